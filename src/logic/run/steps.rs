//! Running a program in small steps: the first step that applies, until none does.

use std::ops::Range;

use super::explanation::subject_of;
use super::{Aim, Goal, Run, Solved};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::grammar::{HOLES, Slot, Sorts, Symbol, members, only};
use crate::logic::search::{Arguments, Bound, Options, Proof};
use crate::logic::terms::{NOWHERE, Term};
use crate::logic::{Question, Steps};

/// A run in small steps, between two of them.
pub(crate) struct Stepping<'a> {
    steps: &'a Steps,
    program: Term,
    /// The inputs of the next step, of which the last are the state.
    pub inputs: Arguments,
    /// The rule that did the work of the last step, and the part that it rewrote.
    pub last: Option<(&'a str, Term)>,
    bound: Bound,
}

impl<'a> Run<'a> {
    pub fn start(
        &mut self,
        question: &'a Question,
        program: &Term,
    ) -> Result<Stepping<'a>, Diagnostic> {
        let Some(steps) = &question.steps else {
            unreachable!("only a line with steps is stepped")
        };
        let count = self.calculus.relations[steps.start].outputs.len() - 1;
        let inputs: Arguments = (0..count).map(|_| self.store.unknown(0)).collect();
        let goal = Goal {
            relation: steps.start,
            arguments: [program.clone()].into_iter().chain(inputs.clone()).collect(),
        };
        self.prove(&goal, Aim::Value, false).map_err(|failure| failure.error)?;
        let inputs = inputs.iter().map(|input| self.store.settled(input)).collect();
        Ok(Stepping {
            steps,
            program: program.clone(),
            inputs,
            last: None,
            bound: Bound::Circles(1),
        })
    }

    fn next_goal(&mut self, stepping: &Stepping) -> Goal {
        let outputs = (0..stepping.steps.width).map(|_| self.store.unknown(0));
        Goal {
            relation: stepping.steps.judgment,
            arguments: stepping.inputs.iter().cloned().chain(outputs).collect(),
        }
    }

    /// Takes a step, if one applies. One that is `watched` has fuel of its own, and says what it did.
    pub fn step(
        &mut self,
        stepping: &mut Stepping<'a>,
        is_watched: bool,
    ) -> Result<bool, Diagnostic> {
        if is_watched {
            self.refuel(true);
        }
        let goal = self.next_goal(stepping);
        let options = Options { keeps_proof: is_watched, ..Options::default() };
        let proof = match self.solve(&goal, options, is_watched)? {
            Solved::Holds(proof) => proof,
            Solved::Fails(bound) => {
                stepping.bound = bound;
                return Ok(false);
            }
        };
        stepping.last = proof.and_then(|proof| self.work_of(&proof));
        let (count, width) = (stepping.inputs.len(), stepping.steps.width);
        for (input, output) in
            stepping.inputs[count - width..].iter_mut().zip(&goal.arguments[count..])
        {
            *input = self.store.settled(output);
        }
        match self.store.is_full() || self.limits.is_interrupted() || self.store.work <= 0 {
            true => Err(self.out_of_bounds(None, None, is_watched)),
            false => Ok(true),
        }
    }

    /// Whether a judgment is a small step. A big one may have the same shape.
    pub fn is_a_step(&self, relation: usize) -> bool {
        let grammar = self.store.grammar;
        self.calculus.written.declarations.get(relation).is_some_and(|declaration| {
            let is_big = |symbol: &Symbol| matches!(*symbol, Symbol::Token(it) if grammar.spelling(it) == "⇓");
            declaration.state.is_some() && !grammar.symbols(declaration.form).iter().any(is_big)
        })
    }

    /// The rule at the top of the congruence rules, and its redex.
    pub(super) fn work_of(&self, mut proof: &Proof<'a>) -> Option<(&'a str, Term)> {
        while let Some(inner) = proof.premises.iter().rfind(|it| self.is_a_step(it.clause.relation))
        {
            proof = inner;
        }
        let redex = proof
            .focus
            .clone()
            .or_else(|| self.code_of(proof.clause.relation, &proof.arguments))?;
        Some((&proof.clause.rule.name, redex))
    }

    /// What is left of the state of a step without its stores and environments.
    pub(super) fn code_of(&self, relation: usize, arguments: &[Term]) -> Option<Term> {
        let width = self.calculus.written.declarations.get(relation)?.state?;
        let state = &arguments[arguments.len() - 2 * width..][..width];
        let code = state.iter().map(Term::resolved).min_by_key(Term::is_sequence)?;
        let is_a_store =
            |slot: &Slot| slot.sequence().is_some_and(|sequence| sequence.sort.is_some());
        let has_a_store = |form| {
            self.store.grammar.productions_of(form).any(|it| it.slots.iter().any(is_a_store))
        };
        let configuration =
            code.node().filter(|node| node.place == NOWHERE && has_a_store(node.form()));
        let inner = configuration
            .and_then(|node| node.parts.iter().map(Term::resolved).find(|it| !it.is_sequence()));
        Some(inner.unwrap_or(code))
    }

    /// The last of the `inputs` of a step as one term, with the symbols of that which are the state.
    pub fn state(&self, judgment: usize, inputs: &[Term]) -> Option<(Term, Range<usize>)> {
        let width = self.calculus.written.declarations[judgment].state?;
        let claim = self.claim(judgment, &[inputs, &inputs[inputs.len() - width..]].concat())?;
        let symbols = self.store.grammar.symbols(claim.node()?.form());
        let (arrow, length) = self.store.grammar.arrow_in(symbols)?;
        Some((claim, arrow - length..arrow))
    }

    /// The parts of a step that come before its state, each with the name of its sort.
    pub fn fixed_parts(&self, judgment: usize) -> Vec<(&'a str, Slot)> {
        let (grammar, own) = (self.store.grammar, &self.calculus.written.declarations[judgment]);
        let slots = grammar.productions_of(own.form).next().map_or(&[][..], |it| &it.slots);
        let named = |&slot: &Slot| {
            let sort = slot.sequence().and_then(|it| it.sort).unwrap_or(slot.sort());
            (grammar.sort_name(sort), slot)
        };
        slots[..slots.len() - 2 * own.state.unwrap_or(0)].iter().map(named).collect()
    }

    /// The value that a last state has. `program` may be unknown.
    pub fn value_at(
        &mut self,
        steps: &Steps,
        program: &Term,
        state: &[Term],
    ) -> Result<Option<Term>, Diagnostic> {
        let result = self.store.unknown(0);
        let arguments = [program].into_iter().chain(state).chain([&result]).cloned().collect();
        self.refuel(true);
        Ok(
            match self.solve(
                &Goal { relation: steps.finish, arguments },
                Options::default(),
                true,
            )? {
                Solved::Holds(_) => Some(result),
                Solved::Fails(_) => None,
            },
        )
    }

    /// The value of a run that has no next step, or why it is stuck and at which part.
    pub fn finish(&mut self, stepping: &Stepping<'a>) -> Result<Term, (Diagnostic, Option<Term>)> {
        let Stepping { steps, program, inputs, .. } = stepping;
        let value = self.value_at(steps, program, &inputs[inputs.len() - steps.width..]);
        value.map_err(|error| (error, None))?.ok_or_else(|| self.stuck(stepping))
    }

    /// Why there is no next step, and the part that is at fault.
    fn stuck(&mut self, stepping: &Stepping<'a>) -> (Diagnostic, Option<Term>) {
        let (grammar, goal) = (self.store.grammar, self.next_goal(stepping));
        let ends = stepping.steps.end.iter().flat_map(|pattern| pattern.uses());
        let sorts = ends
            .map(|it| grammar.metavariable(it).1)
            .filter(|&it| grammar.slot_of(it).sequence().is_none());
        let values: Sorts = sorts.fold(0, |all, sort| all | only(sort));
        self.refuel(true);
        let attempts = self.closest(&goal, stepping.bound);
        let tried =
            attempts.iter().map(|attempt| &attempt.goal).filter(|it| self.is_a_step(it.relation));
        let codes = [&goal]
            .into_iter()
            .chain(tried)
            .filter_map(|it| self.code_of(it.relation, &it.arguments));
        let is_no_value = |term: &Term| self.store.sorts(term) & values == 0;
        let outer = codes.rev().find(is_no_value);
        let within = |outer: &Term| {
            let contexts = members(grammar.tables.contexts & !only(HOLES));
            contexts
                .flat_map(|sort| self.store.holes(outer, sort, values, is_no_value).places)
                .last()
        };
        let culprit = outer.as_ref().and_then(within).map(|(_, term)| term).or(outer);

        let is_at_a_condition =
            |at: &&super::Attempt| at.frame.is_some() && !self.is_only_looking(at);
        let error = match (
            attempts.iter().rfind(|it| it.frame.is_some()).filter(is_at_a_condition),
            &culprit,
        ) {
            (Some(_), _) => self.worded(&attempts, Aim::Value),
            (None, Some(name @ Term::Name(..))) => self.unbound(name),
            (None, culprit) => {
                let text = culprit.as_ref().map_or("this".to_owned(), |it| self.quoted(it));
                let place = culprit.as_ref().and_then(|it| self.place_of(it)).unwrap_or(self.whole);
                let label = match culprit.as_ref().and_then(|it| self.store.span_of(it)) {
                    Some(_) => format!("this has become {text}, which is no result"),
                    None => "a part of that comes from here".to_owned(),
                };
                let message = format!("the program is stuck: no rule takes a step from {text}");
                Diagnostic::new(Code::WrongValue, message, place, label)
                    .with_note(culprit.as_ref().and_then(|it| self.near_misses(goal.relation, it)))
            }
        };
        let focus =
            attempts.iter().rev().find_map(|it| it.frame.as_ref()?.proof.as_ref()?.focus.clone());
        (error, focus.or(culprit).or_else(|| subject_of(self, &goal)))
    }
}
