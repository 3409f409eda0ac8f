//! Finding the rules that came closest to a goal, and the premise at which they failed.
//!
//! A first search notes which of its failures had derived the most. A second runs just as the first
//! did, and halts there with all of its frames.

use std::rc::Rc;

use super::{Aim, Failure, Goal, Run};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::compile::{Clause, Task};
use crate::logic::search::{Arguments, Bound, Frame, Options, Stop};
use crate::logic::terms::Term;
use crate::source::Span;

/// How many nodes of a term that a rule built are looked at for a place in the program.
const PLACES_TRIED: usize = 50;

/// A goal on the way to a failure, with the rule that was being tried for it, if any applied.
pub(crate) struct Attempt<'a> {
    pub goal: Goal,
    pub frame: Option<Rc<Frame<'a>>>,
    /// The goal with the outputs that it does have, if it failed only because others were wanted.
    pub instead: Option<Goal>,
    /// Those of these outputs that are at fault. One that would have done, such as a store, is not.
    pub(super) wrong: Vec<Term>,
}

impl<'a> Attempt<'a> {
    pub(super) fn task(&self) -> Option<&'a Task> {
        self.frame.as_ref().and_then(|frame| frame.clause.tasks.get(frame.current))
    }
}

/// The input of a goal that it is about: the longest in the source that is no sequence.
pub(super) fn subject_of(run: &Run, goal: &Goal) -> Option<Term> {
    if let Some(code) =
        run.code_of(goal.relation, &goal.arguments).filter(|_| run.is_a_step(goal.relation))
    {
        return Some(code);
    }
    let inputs = run.calculus.relations[goal.relation].inputs(&goal.arguments).map(Term::resolved);
    let phrases = inputs.filter(|input| !input.is_sequence() && !input.is_unknown());
    phrases.min_by_key(|phrase| {
        std::cmp::Reverse(run.store.span_of(phrase).map_or(0, |span| span.range().len()))
    })
}

impl<'a> Run<'a> {
    pub(super) fn explain(&mut self, goal: &Goal, aim: Aim, bound: Bound) -> Failure<'a> {
        let inputs_are_known =
            self.calculus.relations[goal.relation].inputs(&goal.arguments).all(Term::is_ground);
        let holding = (aim == Aim::Judgment && inputs_are_known)
            .then(|| self.with_open_outputs(goal, bound))
            .flatten();
        let holding = holding
            .and_then(|it| self.claim(it.relation, &it.arguments))
            .map(|it| self.quoted(&it));
        self.refuel(aim != Aim::Value);
        let attempts = self.closest(goal, bound);
        let note = holding
            .filter(|_| attempts.len() > 1)
            .map(|holding| format!("what does hold is {holding}"));
        Failure { error: self.worded(&attempts, aim).with_note(note), attempts }
    }

    /// A search that a circular rule kept going has no verdict, but its first round shows a likely cause.
    pub(super) fn with_closest_try(
        &mut self,
        limit: Diagnostic,
        goal: &Goal,
        aim: Aim,
    ) -> Diagnostic {
        let mut clauses = self.calculus.relations.iter().flat_map(|relation| &relation.clauses);
        let is_to_blame = |it: &Clause| it.is_circular && limit.rule() == Some(&it.rule.name);
        if aim != Aim::Type || !limit.is(Code::Fuel) || !clauses.any(is_to_blame) {
            return limit;
        }
        self.refuel(true);
        let attempts = self.closest(goal, Bound::Circles(0));
        let closest = self.worded(&attempts, aim);
        let has_a_cause = attempts.len() > 1;
        limit.with_note(has_a_cause.then(|| format!("without that rule, {}", closest.message())))
    }

    pub(super) fn closest(&mut self, goal: &Goal, bound: Bound) -> Vec<Attempt<'a>> {
        let mut attempts = self.way_to_the_failure(goal, bound);
        // A failure that the file has words for is not looked into.
        let has_words = |&index: &usize| self.complaint_of(&attempts[index].goal).is_some();
        if let Some(index) = (1..attempts.len()).find(has_words) {
            attempts.truncate(index + 1);
            attempts[index].frame = None;
        }
        self.find_what_holds(&mut attempts, bound);
        attempts
    }

    /// Each goal from the root to the failure at which the most had been derived.
    pub(super) fn way_to_the_failure(&mut self, goal: &Goal, bound: Bound) -> Vec<Attempt<'a>> {
        let (names, work) = (self.store.names.clone(), self.store.work);
        let options = Options { explains: true, ..Options::default() };
        let halts_at = self.round(goal, bound, options).1;
        (self.store.names, self.store.work) = (names, work);
        let mut next =
            match self.round(goal, bound, Options { keeps_proof: true, halts_at, ..options }).0 {
                Err(Stop::Halted(frame)) => frame,
                _ => None,
            };
        let asked = next.as_ref().map_or(Some(goal.clone()), |frame| self.asked_by(frame));
        let mut attempts = Vec::from_iter(asked.map(|goal| Attempt {
            goal,
            frame: None,
            instead: None,
            wrong: Vec::new(),
        }));
        while let Some(frame) = next {
            next = frame.parent.clone();
            let arguments =
                frame.proof.as_ref().map(|proof| proof.arguments.clone()).unwrap_or_default();
            attempts.push(Attempt {
                goal: Goal { relation: frame.clause.relation, arguments },
                frame: Some(frame),
                instead: None,
                wrong: Vec::new(),
            });
        }
        attempts.reverse();
        self.store.work = work;
        attempts
    }

    /// The goal that a frame's current task is, if it is one.
    pub(super) fn asked_by(&mut self, frame: &Frame<'a>) -> Option<Goal> {
        let Task::Call(relation, patterns) = frame.clause.tasks.get(frame.current)? else {
            return None;
        };
        let mut registers = frame.registers.clone();
        let arguments =
            patterns.iter().map(|it| self.store.build(it, &mut registers, frame.clause)).collect();
        Some(Goal { relation: *relation, arguments })
    }

    /// The innermost attempt whose rule is about a certain kind of phrase; else the outermost rule.
    pub(super) fn anchor(&self, attempts: &[Attempt]) -> Option<usize> {
        let is_a_rule = |attempt: &Attempt| {
            attempt.frame.is_some() && self.calculus.relations[attempt.goal.relation].is_judgment()
        };
        let is_directed = |attempt: &Attempt| {
            is_a_rule(attempt) && attempt.frame.as_ref().is_some_and(|it| it.clause.is_directed)
        };
        let outermost = || {
            attempts
                .iter()
                .position(is_a_rule)
                .or(attempts.iter().position(|it| it.frame.is_some()))
        };
        attempts.iter().rposition(is_directed).or_else(outermost)
    }

    /// The attempt whose task is the premise at which the one at `index` is: a premise with dots is
    /// at one of its rows.
    pub(super) fn row_of(&self, attempts: &[Attempt], index: usize) -> usize {
        let is_a_row = |attempt: &&Attempt| {
            attempt.frame.is_some() && self.calculus.relations[attempt.goal.relation].is_for_dots()
        };
        index + attempts[index + 1..].iter().take_while(is_a_row).count()
    }

    /// Asks the failed premise, or else the goal of its rule, with open outputs. If that has an
    /// answer, the attempts end there.
    fn find_what_holds(&mut self, attempts: &mut Vec<Attempt<'a>>, bound: Bound) {
        let anchor = self.anchor(attempts);
        let premise = anchor.map_or(0, |anchor| self.row_of(attempts, anchor) + 1);
        let is_only_a_passer = |run: &Self, outer: &Goal, inner: &Goal| {
            let outputs = |goal: &Goal| Vec::from_iter(run.outputs(goal).map(Term::resolved));
            let (own, passed) = (outputs(outer), outputs(inner));
            let subjects = subject_of(run, outer).zip(subject_of(run, inner));
            outer.relation == inner.relation
                && own.iter().zip(&passed).all(|(own, passed)| own.is_identical(passed))
                && (own.iter().all(Term::is_unknown)
                    || subjects.is_some_and(|(one, other)| one.is_the_same_occurrence(&other)))
        };
        for mut index in [Some(premise), anchor]
            .into_iter()
            .flatten()
            .filter(|&it| it < attempts.len())
            .collect::<Vec<_>>()
        {
            let Some(answer) = self.with_open_outputs(&attempts[index].goal, bound) else {
                continue;
            };
            // A rule that only passes the wish on is not the one that wished.
            while index > 0
                && is_only_a_passer(self, &attempts[index - 1].goal, &attempts[index].goal)
            {
                index -= 1;
            }
            let mut instead = attempts[index].goal.clone();
            let places = instead
                .arguments
                .iter_mut()
                .zip(&self.calculus.relations[instead.relation].outputs);
            places
                .filter(|(_, is_output)| **is_output)
                .zip(self.outputs(&answer))
                .for_each(|((it, _), found)| *it = found.clone());
            let pairs =
                Vec::from_iter(self.outputs(&attempts[index].goal).zip(self.outputs(&answer)));
            let (wrong, right): (Vec<_>, Vec<_>) =
                pairs.into_iter().partition(|(wanted, found)| self.store.clash(wanted, found));
            let wrong = if wrong.is_empty() { right } else { wrong };
            attempts[index].wrong = wrong.into_iter().map(|(_, found)| found.clone()).collect();
            attempts.truncate(index + 1);
            (attempts[index].frame, attempts[index].instead) = (None, Some(instead));
            return;
        }
    }

    pub fn outputs<'g>(&self, goal: &'g Goal) -> impl Iterator<Item = &'g Term> + use<'g, 'a> {
        let outputs = &self.calculus.relations[goal.relation].outputs;
        goal.arguments
            .iter()
            .zip(outputs)
            .filter(|(_, is_output)| **is_output)
            .map(|(term, _)| term)
    }

    fn with_open_outputs(&mut self, goal: &Goal, bound: Bound) -> Option<Goal> {
        let is_open = |output: &Term| matches!(output.resolved(), Term::Unknown(unknown) if unknown.sorts == 0);
        let is_a_step = self.is_a_step(goal.relation)
            && self.outputs(goal).all(|it| it.resolved().is_unknown());
        if self.outputs(goal).all(is_open) || is_a_step {
            return None;
        }
        let outputs = &self.calculus.relations[goal.relation].outputs;
        let open = |(term, &is_output): (&Term, &bool)| {
            if is_output { self.store.unknown(0) } else { term.clone() }
        };
        let arguments: Arguments = goal.arguments.iter().zip(outputs).map(open).collect();
        let open = Goal { relation: goal.relation, arguments };
        self.round(&open, bound, Options::default()).0.ok().map(|_| open)
    }

    /// Where a term is written, or else the first of its parts that is.
    pub fn place_of(&self, term: &Term) -> Option<Span> {
        let mut pending = std::collections::VecDeque::from([term.resolved()]);
        for _ in 0..PLACES_TRIED {
            let term = pending.pop_front()?;
            if let Some(span) = self.store.span_of(&term).filter(|span| !span.range().is_empty()) {
                return Some(span);
            }
            pending.extend(term.node().iter().flat_map(|node| &node.parts).map(Term::resolved));
        }
        None
    }

    /// Where the phrase that a goal is about is written.
    pub fn place_of_goal(&self, goal: &Goal) -> Option<Span> {
        self.place_of(&subject_of(self, goal)?)
    }

    /// Whether a rule of small steps failed only at finding its redex, or a step of a part.
    pub(super) fn is_only_looking(&self, attempt: &Attempt) -> bool {
        let origin = attempt
            .frame
            .as_ref()
            .and_then(|it| Some((it.clause.origins.get(it.current)?, &it.clause.rule.conclusion)));
        match attempt.task() {
            Some(Task::Call(relation, _)) if self.is_a_step(*relation) => true,
            Some(Task::Plug(_) | Task::Append(..)) => {
                origin.is_some_and(|(origin, conclusion)| origin == conclusion)
            }
            _ => false,
        }
    }
}
