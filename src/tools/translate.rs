//! Writing a program in another language.

use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::program::without_constructs;
use crate::source::Source;
use crate::term::{Term, Tree};
use crate::translation::{Translation, translated};

/// Writes a program of one language in another, or lays it out again in its own.
///
/// The errors are those of its syntax, or they point at what `to` has no way to say.
pub fn translate(
    source: &Source,
    from: &Language,
    to: &Language,
) -> Result<Translation, Vec<Diagnostic>> {
    let program = from.program(source)?;
    to.constructs().map_err(|why| vec![without_constructs(why, source)])?;
    translate_term(&program.tree, program.root, from, to)
}

pub(super) fn translate_term(
    tree: &Tree,
    root: Term,
    from: &Language,
    to: &Language,
) -> Result<Translation, Vec<Diagnostic>> {
    translated(tree, root, from.tables(), to.tables(), to.name())
}
