//! How much of a derivation or a trace is kept.

/// How much of a large record a tool keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// About this many entries, with very long terms cut short.
    UpTo(usize),
    /// Everything that memory can reasonably hold.
    Whole,
}

impl Extent {
    pub(crate) fn entries(self) -> usize {
        match self {
            Self::UpTo(entries) => entries,
            Self::Whole => 50_000,
        }
    }

    /// How many characters of one term or type to keep, after `written` bytes of earlier ones. Even
    /// the whole has bounds, since a record can be quadratic in its program and a term exponential.
    pub(crate) fn width(self, written: usize) -> usize {
        match self {
            Self::UpTo(_) => 4_000,
            Self::Whole if self.is_generous(written) => 4 << 20,
            Self::Whole => 100,
        }
    }

    /// Whether to keep every binding of a context, and every place of a store.
    pub(crate) fn is_generous(self, written: usize) -> bool {
        self == Self::Whole && written < 16 << 20
    }
}
