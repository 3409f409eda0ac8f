//! The tools that only put one question to a language's engine.

use crate::engine::{Derivation, Extent, FuzzReport, Search, Trace, Wish};
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;

/// Checks a program, and gives the derivation with its final types. In a calculus the text may also
/// be any judgment, with `?` for what is to be found.
pub fn derive(source: &Source, language: &Language, extent: Extent) -> Derivation {
    language.engine().derivation(source, &Limits::default(), extent)
}

/// Evaluates a program by substitution. Unless `unchecked`, it must be accepted first.
pub fn step(
    source: &Source,
    language: &Language,
    unchecked: bool,
    limits: &Limits,
    extent: Extent,
) -> Trace {
    language.engine().trace(source, unchecked, limits, extent)
}

/// Runs programs that `language` accepts, until one gets stuck on a type fault or gives a value
/// that is not of its type. For a calculus that states properties, it tests those.
pub fn fuzz(language: &Language, search: &Search) -> FuzzReport {
    language.engine().fuzz(search)
}

/// An endless supply of random programs that `language` accepts, for tests and exercises.
///
/// It ends early only if the checker accepts next to nothing.
pub fn programs(language: &Language, seed: u64) -> impl Iterator<Item = Source> {
    let texts = language.engine().programs(Wish { seed, ..Wish::default() });
    texts.map(|text| Source::new(language.name(), text))
}
