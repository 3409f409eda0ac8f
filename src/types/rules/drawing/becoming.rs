//! The `⇝ TERM` after a conclusion, which says what the term becomes.

use std::sync::Arc;

use crate::term::template::{Met, Piece, Rewrite, Stands, paired};
use crate::term::{Annotation, Builder, Field, Term};
use crate::types::checker::Rewriting;
use crate::types::store::Type;

/// Has `term` become the right side of `rewrite`. `types_of` gives, for each metavariable that
/// stands for a type and is needed, what it is in each row.
///
/// If `is_whole`, the left side is one metavariable, which stands for the term itself.
pub(in crate::types::rules) fn becoming(
    rewrite: &Arc<Rewrite>,
    term: Term,
    is_whole: bool,
    mut types_of: impl FnMut(usize) -> Vec<Type>,
) -> Rewriting {
    let all = rewrite.metavariables.iter().enumerate();
    let needed = all.filter(|(_, it)| it.stands == Stands::Type && it.uses > 0);
    let found: Vec<(usize, Vec<Type>)> =
        needed.map(|(index, _)| (index, types_of(index))).collect();
    let types = found.iter().flat_map(|(_, types)| types).copied().collect();
    let rewrite = rewrite.clone();
    let build = move |build: &Builder, term: Term, mut written: &[Annotation]| {
        let mut bindings = rewrite.no_bindings();
        let met = |field| Met { field, place: (term, 0) };
        build.edit(|tree| {
            let pairs: Vec<(&Piece, Met)> = match is_whole {
                true => rewrite.left.iter().map(|whole| (whole, met(Field::Term(term)))).collect(),
                false => paired(&rewrite.left, tree, term).unwrap_or_default(),
            };
            for (piece, met) in pairs {
                piece.metavariable().into_iter().for_each(|index| bindings[index].push(met));
            }
            for (index, types) in &found {
                let own = written.split_off(..types.len()).unwrap_or_default();
                bindings[*index] =
                    own.iter().filter_map(|it| it.0).map(Field::Term).map(met).collect();
            }
            let span = tree.span(term);
            rewrite.right_side(&bindings, span, tree)
        })
    };
    Rewriting { term, types, build: Box::new(build) }
}
