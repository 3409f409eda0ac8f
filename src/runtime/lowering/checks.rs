//! Lowering the forms that only check a value, so that a call inside one can stay a tail call.

use super::Lowering;
use crate::term::constructs::{CALL, IF, IF_ZERO, LET, REC, VARIABLE};
use crate::term::internal::CHECKED;
use crate::term::template::Filler;
use crate::term::{Field, Name, Term};

impl Lowering<'_> {
    /// Returns `None` unless `term` is a check with known types, of what may end in a call.
    pub(super) fn check(&mut self, term: Term) -> Option<Term> {
        let (declared, span) = (&self.semantics.declared, self.tree.span(term));
        declared.checks.contains(self.tree.construct(term)).then_some(())?;
        let mut fields = self.tree.fields(term).to_vec();
        let Some(Field::Term(subject)) = fields.pop() else { return None };
        let is_known = |field: &Field| matches!(*field, Field::Term(it) if self.tree.descendants(it).all(|part| !self.tree.is(part, &VARIABLE)));
        let may_call =
            [&CALL, &IF, &IF_ZERO, &LET, &REC, &CHECKED].contains(&self.tree.construct(subject));
        (may_call && fields.iter().all(is_known)).then_some(())?;
        if let [(only, _)] = &declared.possible(self.tree, term)[..]
            && let Some(value) = only.rewrite.right.metavariable()
            && only.rewrite.metavariables[value].kind.is_none()
        {
            return Some(subject);
        }
        let (name, variable) = self.fresh("value", span);
        fields.push(Field::Term(variable));
        let test = self.tree.rebuilt(term, &fields);
        let test = self.made(test);
        Some(self.tree.add(&CHECKED, span, (name, subject, test)))
    }

    /// Whether `term` is given a parameter of a function that a reduction has made. What it then
    /// blames is the fault of whoever calls that function.
    pub(super) fn is_about_an_argument(&self, term: Term) -> bool {
        let is_a_parameter = |part| {
            self.tree.is(part, &VARIABLE)
                && self.parameters.contains(&self.tree.parts::<Name>(part).symbol)
        };
        self.semantics.declared.blames
            && self.tree.children(term).next_back().is_some_and(is_a_parameter)
    }
}
