//! Reducing by the rules that a language declares.

use rustc_hash::FxHashSet;

use super::Stepper;
use crate::runtime::fault::{self, Fault};
use crate::runtime::show::{Inspect, Shape};
use crate::term::constructs::{CONS, EMPTY, NUMBER, PAIR, VARIABLE};
use crate::term::template::{Bindings, Filler, Met, Node, Piece, Rewrite, paired};
use crate::term::{Field, Name, Sort, Symbol, Term, Tree};

impl Stepper<'_> {
    pub(super) fn reduce_as_declared(&mut self, redex: Term) -> Result<(String, Term), Fault> {
        let declared = &self.semantics.declared;
        for (reduction, pairs) in declared.candidates(self.tree, redex) {
            let (rewrite, span) = (&reduction.rewrite, self.tree.span(redex));
            let mut bindings = rewrite.no_bindings();
            if pairs.into_iter().all(|(piece, met)| self.fits(rewrite, piece, met, &mut bindings)) {
                let taken = self.free(redex).keys().copied().collect();
                let reduct =
                    rewrite.right_side(&bindings, span, &mut Substituter { stepper: self, taken });
                return Ok((reduction.name.clone(), reduct));
            }
        }
        let wrong = |(operand, _)| Fault::Wrong { operand, wanted: fault::REDUCIBLE };
        Err(declared.suspect(self.tree, redex).map_or(Fault::Unreduced, wrong))
    }

    fn fits(
        &mut self,
        rewrite: &Rewrite,
        piece: &Piece,
        met: Met,
        bindings: &mut Bindings,
    ) -> bool {
        if let Some(index) = piece.metavariable() {
            bindings[index].push(met);
            let kind = rewrite.metavariables[index].kind;
            return kind.is_none()
                || matches!(met.field, Field::Term(value) if self.kind_of(value) == kind);
        }
        let (&Piece::Node(Node::Made(construct, ref pieces)), Field::Term(value)) =
            (piece, met.field)
        else {
            return !matches!(piece, Piece::Node(_));
        };
        let part = |part| Met { field: Field::Term(part), place: met.place };
        let pairs = match (self.shape((value, 0)), &pieces[..]) {
            (Shape::Datum(found), [Piece::Datum(wanted)]) => {
                return *construct == NUMBER && found == *wanted;
            }
            // A list or a mutable pair need not be written as the pattern is.
            (Shape::Empty(_), _) if *construct == EMPTY && !self.tree.is(value, construct) => {
                return true;
            }
            (Shape::Pair(first, second), [one, other]) if *construct == PAIR => {
                vec![(one, part(first.0)), (other, part(second.0))]
            }
            (Shape::Cons(head, tail), [one, other]) if *construct == CONS => {
                vec![(one, part(head.0)), (other, part(self.term_of(tail)))]
            }
            _ => {
                match paired(pieces, self.tree, value).filter(|_| self.tree.is(value, construct)) {
                    Some(pairs) => pairs,
                    None => return false,
                }
            }
        };
        pairs.into_iter().all(|(piece, met)| self.fits(rewrite, piece, met, bindings))
    }
}

struct Substituter<'a, 'b> {
    stepper: &'a mut Stepper<'b>,
    /// The names that a binder of the right side could capture.
    taken: FxHashSet<Symbol>,
}

impl Filler for Substituter<'_, '_> {
    fn tree(&mut self) -> &mut Tree {
        self.stepper.tree
    }

    fn binder(&mut self, binder: Symbol) -> Symbol {
        if self.taken.insert(binder) { binder } else { self.stepper.tree.names.variation(binder) }
    }

    fn part(
        &mut self,
        mut part: Term,
        _: (Term, usize),
        mut replacements: Vec<(Symbol, Term)>,
    ) -> Term {
        let stepper = &mut *self.stepper;
        let is_type = |tree: &Tree, new| tree.construct(new).sort == Sort::Type;
        for &(name, new) in &replacements {
            if is_type(stepper.tree, new) {
                let work;
                (part, work) = stepper.tree.with_type_for(part, name, new);
                stepper.extra_bytes += 16 * work;
            }
        }
        replacements.retain(|&(_, new)| !is_type(stepper.tree, new));
        // A binder that is only renamed stays a binder, and needs no place in the store.
        if replacements.iter().any(|&(_, new)| stepper.tree.is(new, &VARIABLE)) {
            return stepper.substitute(part, &replacements);
        }
        let span = stepper.tree.span(part);
        stepper.bound(
            replacements
                .into_iter()
                .map(|(symbol, new)| (Name { symbol, span, place: u32::MAX }, new)),
            part,
        )
    }
}
