//! Sheets of exercises: reading one, finding its key, and grading a student's copy.
//!
//! The page grades single answers, so that alone is built without the command line.

#[cfg(feature = "cli")]
mod copies;
#[cfg(feature = "cli")]
mod fences;
mod grading;
#[cfg(feature = "cli")]
mod keys;
#[cfg(feature = "cli")]
pub(crate) mod prose;
#[cfg(feature = "cli")]
mod reading;

#[cfg(feature = "cli")]
pub(crate) use {
    copies::{Copy, Mark},
    reading::{Exercise, Sheet},
};

use crate::language::Language;
use crate::source::Source;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Derive,
    Step,
    Type,
    Inhabit,
    Separate,
}

impl Kind {
    const ALL: [Self; 5] = [Self::Derive, Self::Step, Self::Type, Self::Inhabit, Self::Separate];

    pub fn name(self) -> &'static str {
        match self {
            Self::Derive => "derive",
            Self::Step => "step",
            Self::Type => "type",
            Self::Inhabit => "inhabit",
            Self::Separate => "separate",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }
}

/// What an exercise asks.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub kind: Kind,
    /// Only `separate` has two that differ.
    pub languages: [&'a Language; 2],
    pub text: &'a Source,
}
