//! What the tools ask of a language, and the two engines that answer.
//!
//! A variant is built on constructs, and has the checker and the machine. A calculus has only its
//! rules, which a search runs as they are written.

mod answers;
pub(crate) mod calculus;
pub(crate) mod variant;

pub use answers::*;

use crate::diagnostic::Diagnostic;
use crate::program::{Action, Outcome};
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::tables::Tables;
use crate::written::{Findings, Task};

/// A token, as an editor colours it.
pub(crate) struct Highlight {
    pub span: Span,
    /// `bracket`, `type`, `keyword`, `name`, `literal` or `comment`.
    pub class: &'static str,
    /// The other bracket of its pair.
    pub partner: Option<Span>,
}

/// What random programs are wanted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wish<'a> {
    pub seed: u64,
    /// A type that they should have, and whether some should only just have none. A variant has
    /// searches of its own for those.
    pub stated: Option<&'a Source>,
    pub has_misses: bool,
}

pub(crate) trait Engine {
    /// The errors in the syntax of a text.
    fn parse(&self, source: &Source) -> Vec<Diagnostic>;

    fn outcome(&self, source: &Source, action: Action, limits: &Limits) -> Outcome;

    /// Checks that a program has the type `stated`. The errors are those of that text.
    fn check_against(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<Outcome, Vec<Diagnostic>>;

    fn derivation(&self, source: &Source, limits: &Limits, extent: Extent) -> Derivation;

    fn trace(&self, source: &Source, unchecked: bool, limits: &Limits, extent: Extent) -> Trace;

    /// Checks a written derivation or reduction. The errors are those of the goal's own text.
    fn verify(&self, task: Task) -> Result<Findings, Vec<Diagnostic>>;

    /// The conclusion of a derivation for a program or a judgment, with `?` for what is to be found.
    fn opening(&self, goal: &Source, limits: &Limits) -> Result<String, Vec<Diagnostic>>;

    /// Whether `stated` is the very type that `check` gives a program, whatever its variables are
    /// called. The errors are those of that text.
    fn is_the_type(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<bool, Vec<Diagnostic>>;

    /// The names of the rules that a written derivation may use, each once.
    fn rule_names(&self) -> Vec<&str>;

    fn description(&self) -> Description;

    /// Tests that the language is sound, or has the properties that it claims.
    fn fuzz(&self, search: &Search) -> FuzzReport;

    /// Random programs that it accepts. They end only if it has next to no more.
    fn programs(&self, wish: Wish) -> Box<dyn Iterator<Item = String> + '_>;

    /// The size and the text of a smallest program near this one that still `shows` something.
    fn shrunk(&self, program: &str, shows: &mut dyn FnMut(&str) -> bool) -> (usize, String);

    fn is_typed(&self) -> bool;

    fn keywords(&self) -> Vec<&str>;

    fn highlights(&self, source: &Source) -> Vec<Highlight>;

    /// What starts a comment.
    fn comment_marks(&self) -> Vec<&str>;

    /// What `infer` and `translate` work on.
    fn constructs(&self) -> Option<&Tables>;
}
