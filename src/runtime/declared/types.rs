//! Reductions that look at types: what can be told of them before a program runs.

use std::collections::BTreeSet;

use super::{Declared, Reduction};
use crate::term::constructs::VARIABLE;
use crate::term::template::{Met, Node, Piece, paired};
use crate::term::{Field, Sort, Term, Tree};

/// Whether a written type fits a piece of a left side. Returns `None` if that rests on a part of it which
/// only a run will know.
fn fits(piece: &Piece, met: Met, tree: &Tree) -> Option<bool> {
    let Piece::Node(Node::Made(construct, pieces)) = piece else { return Some(true) };
    match met.field {
        _ if construct.sort != Sort::Type => Some(true),
        Field::Term(written) if tree.is(written, &VARIABLE) => None,
        Field::Term(written) if tree.is(written, construct) => {
            let Some(pairs) = paired(pieces, tree, written) else { return Some(false) };
            pairs
                .into_iter()
                .try_fold(true, |all, (piece, met)| Some(fits(piece, met, tree)? && all))
        }
        _ => Some(false),
    }
}

impl Declared {
    /// The offsets of the annotations of `term` that a run must hold against patterns.
    pub fn open_types(&self, tree: &Tree, term: Term) -> BTreeSet<usize> {
        let pairs = self.candidates(tree, term).into_iter().flat_map(|(_, pairs)| pairs);
        let open = pairs.filter(|&(piece, met)| fits(piece, met, tree).is_none());
        open.map(|(_, met)| met.place.1).collect()
    }

    /// The [`candidates`](Self::candidates) that the types of `term` leave a chance of being taken.
    pub fn possible<'a>(
        &'a self,
        tree: &Tree,
        term: Term,
    ) -> Vec<(&'a Reduction, Vec<(&'a Piece, Met)>)> {
        let mut all = self.candidates(tree, term);
        if self.examined_types.is_empty() {
            return all;
        }
        all.retain(|(_, pairs)| pairs.iter().all(|&(it, met)| fits(it, met, tree) != Some(false)));
        let is_sure = |(reduction, pairs): &(&Reduction, Vec<(&Piece, Met)>)| {
            pairs.iter().all(|&(piece, met)| match (piece, piece.metavariable()) {
                (_, Some(index)) => reduction.rewrite.metavariables[index].kind.is_none(),
                (Piece::Node(Node::Made(construct, _)), _) => {
                    construct.sort == Sort::Type && fits(piece, met, tree).is_some()
                }
                _ => true,
            })
        };
        all.truncate(all.iter().position(is_sure).map_or(all.len(), |first| first + 1));
        all
    }
}
