//! Seeing that a clause cannot apply, without trying it. A choice that is not left keeps no past.
//!
//! Nothing here looks into an unknown, so what it says holds whatever has been found since.

use smallvec::SmallVec;

use super::Search;
use super::answers::{AskedPremise, Goal};
use crate::logic::compile::{Clause, Task};
use crate::logic::grammar::Pattern;
use crate::logic::terms::Term;

/// What the registers of a clause would hold, where that is certain.
pub(super) type Guess<'t> = SmallVec<[Option<&'t Term>; 12]>;

impl<'a> Search<'_, 'a> {
    /// `rest`, from its first clause that may apply.
    pub(super) fn still_possible(&self, goal: &Goal<'a>, rest: &'a [u32]) -> &'a [u32] {
        let entries = goal.entries.borrow();
        let may_apply = |&index: &u32| {
            self.may_apply(&goal.relation.clauses[index as usize], &goal.arguments, Some(&entries))
        };
        &rest[rest.iter().position(may_apply).unwrap_or(rest.len())..]
    }

    pub(super) fn head_may_match(&self, clause: &Clause, arguments: &[Term]) -> bool {
        self.guess(clause, arguments).is_some()
    }

    #[inline]
    fn guess<'t>(&self, clause: &Clause, arguments: &'t [Term]) -> Option<Guess<'t>> {
        let mut guess = Guess::from_elem(None, clause.registers.len());
        let mut parts = clause.shape.iter().zip(arguments);
        parts
            .all(|(pattern, term)| self.may_match(pattern, term, &mut guess, clause))
            .then_some(guess)
    }

    pub(super) fn may_apply(
        &self,
        clause: &Clause,
        arguments: &[Term],
        entries: Option<&[AskedPremise]>,
    ) -> bool {
        let Some(mut guess) = self.guess(clause, arguments) else { return false };
        let value = |guess: &Guess, pattern: &Pattern| match *pattern {
            Pattern::Variable(register) => guess[register].cloned(),
            Pattern::Number(number) => Some(Term::Number(number, 0)),
            Pattern::Name(name) => Some(Term::Name(name, 0)),
            Pattern::Node(..) => None,
        };
        for task in &clause.tasks {
            let may_hold = match task {
                // A failure after this must not let a later clause apply.
                Task::Commit => return true,
                Task::Rename(rename) => {
                    rename.binders.iter().chain(&rename.scopes).for_each(|&it| guess[it] = None);
                    true
                }
                Task::Unequal(one, other) => value(&guess, one)
                    .zip(value(&guess, other))
                    .is_none_or(|(one, other)| !one.is_identical(&other)),
                Task::Compare(comparison, one, other) => {
                    let order = value(&guess, one)
                        .zip(value(&guess, other))
                        .and_then(|(one, other)| one.compared(&other));
                    order.is_none_or(|order| comparison.holds(order))
                }
                Task::Call(relation, patterns) => entries.is_none_or(|entries| {
                    self.may_be_answered(*relation, patterns, entries, &mut guess, clause)
                }),
                _ => true,
            };
            if !may_hold {
                return false;
            }
        }
        true
    }

    /// Whether a premise may hold, given the answers that are known.
    fn may_be_answered<'t>(
        &self,
        index: usize,
        patterns: &[Pattern],
        entries: &'t [AskedPremise],
        guess: &mut Guess<'t>,
        clause: &Clause,
    ) -> bool {
        let relation = &self.relations[index];
        let inputs: Option<SmallVec<[&Term; 4]>> =
            relation.inputs(patterns).map(|it| guess[it.variable()?]).collect();
        let entry = inputs
            .and_then(|inputs| entries.iter().find(|it| it.answers(index, inputs.iter().copied())));
        match entry.map(|entry| &entry.answers[..]) {
            Some([]) => false,
            Some([only]) => {
                let outputs =
                    patterns.iter().zip(&relation.outputs).filter(|(_, is_output)| **is_output);
                outputs
                    .zip(&only.outputs)
                    .all(|((pattern, _), term)| self.may_match(pattern, term, guess, clause))
            }
            _ => true,
        }
    }

    pub(super) fn may_match<'t>(
        &self,
        pattern: &Pattern,
        term: &'t Term,
        guess: &mut Guess<'t>,
        clause: &Clause,
    ) -> bool {
        match (pattern, term) {
            (_, Term::Unknown(_)) => true,
            (&Pattern::Variable(register), _) => match guess[register].replace(term) {
                Some(Term::Node(earlier)) => {
                    term.node().is_some_and(|node| node.form() == earlier.form())
                }
                Some(earlier) => earlier.is_identical(term),
                None => {
                    clause.registers[register].sorts & !self.store.sorts(term) == 0
                        || !term.is_ground()
                }
            },
            (Pattern::Node(form, patterns), Term::Node(node)) if *form == node.form() => {
                // The names under a binder may yet be changed.
                !self.store.grammar.forms[*form].bindings.is_empty()
                    || patterns
                        .iter()
                        .zip(&node.parts)
                        .all(|(pattern, term)| self.may_match(pattern, term, guess, clause))
            }
            (Pattern::Number(one), Term::Number(other, _)) => one == other,
            (Pattern::Name(one), Term::Name(other, _)) => one == other,
            _ => false,
        }
    }
}
