//! Running the premises of a drawing, in order.

use super::{Known, Run};
use crate::syntax::{Direction, Relation};
use crate::term::constructs::{NUMBER, VARIABLE};
use crate::term::template::{Node, Stands};
use crate::term::{Field, Sort};
use crate::types::checker::{Because, Failure};
use crate::types::rules::drawing::{Assumed, Claim, Premise};

impl Run<'_, '_> {
    pub(super) fn premises(&mut self) {
        // Premises with one context share its bindings, as they do on the board.
        let mut shared: Option<&[Assumed]> = Some(&[]);
        for Premise { claim, rows } in &self.drawing.premises {
            let context = if let Claim::Has { context, .. } = claim { &context[..] } else { &[] };
            let differs_by_row = rows.is_some() && context.iter().any(|it| !it.is_every_row);
            for row in 0..self.count(*rows) {
                if shared != Some(context) || differs_by_row {
                    self.checker.scope.pop_to(self.outside);
                    context.iter().for_each(|assumed| self.assume(assumed, row));
                    shared = (!differs_by_row).then_some(context);
                }
                self.claim(claim, row);
            }
        }
    }

    fn assume(&mut self, Assumed { binder, r#type, is_every_row }: &Assumed, row: usize) {
        let slot = self.drawing.slot(*binder);
        for row in if *is_every_row { 0..self.count(slot.rows()) } else { row..row + 1 } {
            let name = self.name(slot, row);
            match (r#type, self.drawing.type_binder(*binder)) {
                (Some(r#type), None) => {
                    let r#type = self.build(r#type, row);
                    self.checker.bind(name, r#type);
                }
                (bound, _) => {
                    let variable =
                        self.variable(*binder, row, |run| Some(run.bound(bound.as_ref(), row)));
                    self.checker.name_type(name, variable);
                }
            }
        }
    }

    fn claim(&mut self, claim: &Claim, row: usize) {
        match claim {
            Claim::Has { subject, direction, r#type, .. } => {
                self.has(*subject, *direction, r#type, row)
            }
            Claim::Lookup(name, pattern) => {
                let name = self.name(self.drawing.slot(*name), row);
                let r#type = match *self.drawing.construct == VARIABLE {
                    true => self.checker.lookup(name),
                    false => self.checker.lookup_for_assignment(name),
                };
                self.equate(self.term, r#type, Because::AssignedTo(name), pattern, row);
            }
            Claim::Annotated(slot, pattern) => {
                let (annotation, r#type) =
                    (self.annotation(*slot, row), self.annotated(*slot, row));
                let place = annotation.0.unwrap_or(self.term);
                self.equate(place, r#type, Because::Annotation(annotation), pattern, row);
            }
            Claim::Restricted(index) => self.restricted(*index, row),
            Claim::Related(Relation::Equal, [one, other]) => self.equal(one, other, row),
            Claim::Related(_, [narrow, wide]) => {
                let (actual, (expected, because)) =
                    (self.build(narrow, row), self.expectation(wide, row));
                let term = self.source(narrow, row);
                let is_bare = term == self.source(wide, row)
                    || self.checker.tree.construct(term).sort == Sort::Type;
                self.checker.require(
                    term,
                    actual,
                    expected,
                    if is_bare { Because::Premise } else { because },
                );
            }
            Claim::Apart(variable, within) => self.apart(variable, within, row),
            Claim::Wider(result, both, _) => {
                let typed = both.each_ref().map(|it| (self.source(it, row), self.build(it, row)));
                let (first, alike) = (typed[0].0, self.drawing.alike);
                let wider = self.checker.join(alike, typed);
                self.equate(first, wider, Because::AgreesWith(first, alike), result, row);
            }
            Claim::Any(pattern) => {
                self.build(pattern, row);
            }
        }
    }

    fn has(&mut self, subject: usize, direction: Direction, r#type: &Node, row: usize) {
        let Field::Term(subject) = self.field(self.drawing.slot(subject), row) else { return };
        if direction != Direction::Check && self.is_open(r#type, row) {
            let actual = self.checker.infer(subject);
            return self.conform(subject, actual, r#type, row);
        }
        let (expected, because) = self.expectation(r#type, row);
        if direction == Direction::Infer {
            let actual = self.checker.infer(subject);
            self.checker.require(subject, actual, expected, because);
        } else {
            self.checker.expect(subject, expected, because);
        }
    }

    fn restricted(&mut self, index: usize, row: usize) {
        let Field::Term(part) = self.field(self.drawing.slot(index), row) else { return };
        let metavariable = &self.drawing.metavariables[index];
        let (holds, kind) = match metavariable.stands {
            Stands::Number => {
                (self.checker.is(part, &NUMBER) || self.checker.is_hole(part), "a number")
            }
            _ => (self.checker.is_written_as_a_value(part), "a value"),
        };
        if !holds {
            let message = format!(
                "the rule has `{}` here, so this must be {kind} already",
                metavariable.name
            );
            let place = (self.checker.span(part), "this still has to be evaluated");
            self.checker.reject_at(&message, &[place]);
        }
    }

    fn equal(&mut self, one: &Node, other: &Node, row: usize) {
        let (known, open) = if self.is_unknown(one, row) { (other, one) } else { (one, other) };
        let (r#type, because) = self.expectation(known, row);
        let term = self.source(known, row);
        // Where types only have to be consistent to fit, `=` asks for more than that they fit.
        if self.checker.fit.dynamic.is_some() && !self.is_open(open, row) {
            let (expected, because) = self.expectation(open, row);
            return self.checker.require_equal(term, r#type, expected, because);
        }
        self.equate(term, r#type, because, open, row);
    }

    fn apart(&mut self, variable: &Node, within: &Node, row: usize) {
        let (variable, actual) = (self.build(variable, row), self.build(within, row));
        if self.checker.types.mentions(actual, variable) {
            let term = self.source(within, row);
            let unknown = self.checker.report(Failure::Escape { term, actual, variable });
            if let Some(index) = within.metavariable() {
                let entry = self.entry(index, row);
                self.known[entry] = Known::Fixed(unknown, term, Because::Operand);
            }
        }
    }
}
