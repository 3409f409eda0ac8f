//! The steps of a program.

use std::ops::Range;

use super::Extent;
use crate::diagnostic::Diagnostic;
use crate::syntax::{Elidable, Layout};

/// How many reductions are made, unless the limits say otherwise.
pub(crate) const FUEL: u64 = 10_000;
/// How many lines a step takes; and the program, a definition or the value.
const HEIGHT: usize = 8;
pub(crate) const FULL_HEIGHT: usize = 40;
/// How many characters of a step are laid out.
pub(crate) const READ: usize = 4_000;

/// The reductions of a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The program, and then what it became after each reduction.
    pub steps: Vec<Step>,
    /// How many steps were left out, just before the last.
    pub omitted: usize,
    /// Whether any term or store was cut short.
    pub is_cut: bool,
    /// The value, as `run` prints it.
    pub value: Option<String>,
    /// Why the program was rejected, or why its last step has no next.
    pub errors: Vec<Diagnostic>,
}

/// The program at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rule that led here. The first step has none.
    pub rule: Option<String>,
    /// The whole program, on one line.
    pub term: String,
    /// The characters of `term` that are reduced next, or that are stuck.
    pub redex: Option<Range<usize>>,
    /// Each variable and location in the store, with what it holds.
    pub store: Vec<(String, String)>,
    pub(crate) reading: Reading,
}

/// A step for a reader, in which each function that was bound goes by its name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub program: Elidable,
    /// How many lines it may take.
    pub height: usize,
    /// The names that are new here.
    pub definitions: Vec<(String, Elidable)>,
    /// The part of the store that the program can reach.
    pub store: Vec<(String, Elidable)>,
}

impl Reading {
    /// A step that `is_full`, as the first and the last are, may take more lines.
    pub fn of(program: Elidable, is_full: bool, extent: Extent) -> Self {
        let (program, height) = match extent {
            Extent::Whole => (program, usize::MAX),
            _ if is_full => (program, FULL_HEIGHT),
            _ => (program.up_to_the_mark(), HEIGHT),
        };
        Self { program, height, ..Self::default() }
    }

    pub fn laid_out(&self, width: usize) -> Layout {
        self.program.laid_out(width, self.height)
    }
}
