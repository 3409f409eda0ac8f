//! The tools that every language gets. Each gives data, and does no input or output.

mod compare;
pub(crate) mod derive;
pub(crate) mod describe;
mod find;
mod fuzz;
mod infer;
pub(crate) mod json;
pub(crate) mod latex;
mod playground;
mod session;
mod step;
mod testing;
mod translate;

pub use compare::{Row, Verdict, compare};
pub use derive::{Derivation, Judgment, derive};
pub use find::{Difference, find};
pub use fuzz::{Counterexample, FuzzReport, Search, fuzz, programs};
pub use infer::{Inference, InferenceStep, infer};
pub use playground::respond;
pub use session::Session;
pub use step::{Step, Trace, step};
pub use testing::{TestCase, TestFailure, TestFile};
pub use translate::{Translation, translate};

/// How much of a large record a tool keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// About this many entries, with very long terms cut short.
    UpTo(usize),
    /// Everything.
    Whole,
}

impl Extent {
    fn entries(self) -> usize {
        match self {
            Self::UpTo(entries) => entries,
            Self::Whole => usize::MAX,
        }
    }

    /// How many characters of one term or type to keep. Even the whole has a bound, since a term
    /// that shares its parts can be exponentially long.
    fn width(self) -> usize {
        match self {
            Self::UpTo(_) => 4_000,
            Self::Whole => crate::Source::SIZE_LIMIT,
        }
    }
}
