//! Subsumption as a language file draws it, perhaps with what its expression becomes.

use std::sync::Arc;

use super::drawing::becoming;
use crate::syntax::{Direction, Notation, Pen};
use crate::term::Term;
use crate::term::template::{Metavariable, Node, Rewrite};
use crate::types::checker::Checker;
use crate::types::relation::{Fit, Instance, WrittenClaim, fits};
use crate::types::store::Type;

/// `Γ ⊢ e : A` and `A <: B` give `Γ ⊢ e : B`. The term is the first metavariable.
pub(crate) struct Subsumption {
    pub name: &'static str,
    pub metavariables: Vec<Metavariable>,
    /// Those of the premise and of the conclusion.
    pub directions: [Direction; 2],
    pub fits: WrittenClaim,
    pub becoming: Option<Arc<Rewrite>>,
}

impl Subsumption {
    /// Whether it says what an expression becomes, whatever its two types are.
    pub fn is_for_all_types(&self) -> bool {
        let [from, to] = self.fits.sides.each_ref().map(Node::metavariable);
        self.becoming.is_some() && from.is_some() && to.is_some() && from != to
    }

    /// Says what `term` becomes, if the rule is for its two types.
    pub(super) fn coerce(&self, checker: &mut Checker, term: Term, types: [Type; 2]) -> bool {
        let Some(rewrite) = &self.becoming else { return false };
        let mut instance = Instance::new(&mut checker.types, &self.metavariables);
        let matches =
            self.fits.sides.iter().zip(types).all(|(side, it)| instance.matches(side, it, 0));
        let Instance { found, repeated, .. } = instance;
        let is_equal = |(one, other)| fits(&mut checker.types, &Fit::unification(), one, other);
        let applies = matches && repeated.into_iter().all(is_equal);
        if applies {
            checker.rewrite(becoming(rewrite, term, true, |index| found[index].clone()));
        }
        applies
    }

    /// The premises, and the conclusion.
    pub fn written(&self, notation: &Notation) -> (Vec<String>, String) {
        let pen = Pen::new(notation, &self.metavariables);
        let (term, [from, to]) = (pen.name(0), self.fits.sides.each_ref().map(|it| pen.write(it)));
        let [above, below] = self.directions.map(Direction::mark);
        let becomes: String =
            self.becoming.iter().map(|it| format!(" ⇝ {}", pen.write(&it.right))).collect();
        let premises = vec![
            format!("Γ ⊢ {term} {above} {from}"),
            format!("{from} {} {to}", self.fits.relation.sign()),
        ];
        (premises, format!("Γ ⊢ {term} {below} {to}{becomes}"))
    }
}
