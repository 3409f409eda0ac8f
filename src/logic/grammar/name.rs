//! A name in a phrase or in a rule.

use super::{Grammar, SortId, Sorts};

/// Two names of different sorts are different, however they are spelt.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub index: u32,
    sort: u8,
}

impl Name {
    /// The bit that all names share but the first few.
    pub const SHARED_BIT: u64 = 1 << 63;

    pub fn new(index: usize, sort: SortId) -> Self {
        Self { index: index as u32, sort: sort as u8 }
    }

    pub fn sort(self) -> SortId {
        self.sort.into()
    }

    #[inline]
    pub fn sorts(self, grammar: &Grammar) -> Sorts {
        grammar.sorts_of(self.sort())
    }

    /// Its bit in a node's summary of free names.
    pub fn bit(self) -> u64 {
        1 << self.index.min(63)
    }
}
