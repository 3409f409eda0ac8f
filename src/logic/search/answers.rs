//! Sharing premises between the rules for one goal.
//!
//! While other rules may still apply, a premise is asked with its outputs left open, and its answers
//! are kept with the goal. A later rule that has the same premise only looks them up.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::{Alternative, Arguments, Frame, Proof, Search, Solutions};
use crate::logic::compile::{Relation, Task};
use crate::logic::grammar::Pattern;
use crate::logic::terms::{Term, Weight};

/// Both lists are searched from end to end, so they are kept short.
const ENTRY_LIMIT: usize = 16;
const ANSWER_LIMIT: usize = 64;

pub(super) struct Goal<'a> {
    pub relation: &'a Relation,
    pub arguments: Arguments,
    pub entries: RefCell<SmallVec<[AskedPremise<'a>; 1]>>,
    _weight: Weight,
}

/// One premise, with its answers.
pub(super) struct AskedPremise<'a> {
    relation: usize,
    inputs: Arguments,
    pub answers: SmallVec<[Answer<'a>; 1]>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Complete,
    /// It had an answer that could not be kept.
    Spoiled,
}

#[derive(Clone)]
pub(super) struct Answer<'a> {
    pub outputs: Outputs,
    proof: Option<Rc<Proof<'a>>>,
    progress: u64,
}

type Outputs = SmallVec<[Term; 1]>;

/// A premise that is being solved for an entry.
#[derive(Clone)]
pub(super) struct Awaited {
    entry: usize,
    outputs: Outputs,
    /// How many choices there were, and how far the search was, when it was asked.
    height: usize,
    progress: u64,
}

/// How a premise is to be solved.
pub(super) enum Plan {
    /// It was looked up, and it holds or it does not.
    Known(bool),
    Ask(Arguments),
}

impl<'a> Goal<'a> {
    pub fn new(relation: &'a Relation, arguments: Arguments) -> Self {
        Self {
            relation,
            arguments,
            entries: RefCell::default(),
            _weight: Weight::new(size_of::<Self>()),
        }
    }

    /// A rule has failed altogether, so each of its premises has given all of its answers.
    pub fn complete_all(&self) {
        let mut entries = self.entries.borrow_mut();
        entries
            .iter_mut()
            .filter(|it| it.state == State::Open)
            .for_each(|it| it.state = State::Complete);
    }
}

impl AskedPremise<'_> {
    pub fn answers<'t>(&self, relation: usize, inputs: impl Iterator<Item = &'t Term>) -> bool {
        self.state == State::Complete
            && self.relation == relation
            && self.inputs.iter().zip(inputs).all(|(one, other)| one.is_spelt_like(other, 4))
    }
}

impl<'a> Search<'_, 'a> {
    /// Looks a premise up, or gives the arguments with which to ask it.
    pub(super) fn plan(
        &mut self,
        frame: &mut Frame<'a>,
        index: usize,
        patterns: &[Pattern],
    ) -> Plan {
        let (relation, clause) = (&self.relations[index], frame.clause);
        let mut arguments = Arguments::new();
        let Some(goal) = frame.goal.clone().filter(|_| relation.is_moded) else {
            arguments
                .extend(patterns.iter().map(|it| self.build(it, &mut frame.registers, clause)));
            return Plan::Ask(arguments);
        };
        let inputs: Arguments = relation
            .inputs(patterns)
            .map(|it| self.build(it, &mut frame.registers, clause))
            .collect();
        let known =
            goal.entries.borrow().iter().position(|entry| entry.answers(index, inputs.iter()));
        if let Some(entry) = known {
            return Plan::Known(self.next_answer(frame, entry, 0));
        }
        let entry = goal.entries.borrow().len();
        let is_shared = entry < ENTRY_LIMIT
            && self.other_clauses(frame).is_some()
            && inputs.iter().all(Term::is_ground);
        let (mut given, mut outputs) = (inputs.iter().cloned(), Outputs::new());
        for (pattern, &is_output) in patterns.iter().zip(&relation.outputs) {
            arguments.extend(match is_output {
                false => given.next(),
                true if is_shared => {
                    outputs.push(self.store.unknown(0));
                    outputs.last().cloned()
                }
                true => Some(self.build(pattern, &mut frame.registers, clause)),
            });
        }
        if is_shared {
            goal.entries.borrow_mut().push(AskedPremise {
                relation: index,
                inputs,
                answers: SmallVec::new(),
                state: State::Open,
            });
            frame.awaited = Some(Awaited {
                entry,
                outputs,
                height: self.choices.len(),
                progress: self.progress,
            });
        }
        Plan::Ask(arguments)
    }

    /// The clauses that are still to be tried for the goal of a frame.
    fn other_clauses(&self, frame: &Frame<'a>) -> Option<&'a [u32]> {
        match &self.choices.get(frame.height)?.alternative {
            Alternative::Clauses { goal, rest, .. } if Rc::ptr_eq(goal, frame.goal.as_ref()?) => {
                Some(rest)
            }
            _ => None,
        }
    }

    /// Keeps an answer, and says whether it suits the frame. An answer that came before gives `None`.
    pub(super) fn receive(
        &mut self,
        frame: &mut Frame<'a>,
        awaited: Awaited,
        proof: Option<Rc<Proof<'a>>>,
    ) -> Option<bool> {
        let outputs: Outputs =
            awaited.outputs.iter().map(|output| self.store.settled(output)).collect();
        let proof = proof.map(|proof| self.settled_proof(proof));
        let answer =
            Answer { outputs, proof, progress: self.progress.saturating_sub(awaited.progress) };
        let goal = frame.goal.clone()?;
        let mut entries = goal.entries.borrow_mut();
        let entry = &mut entries[awaited.entry];
        if !answer.outputs.iter().all(Term::is_ground) || entry.answers.len() >= ANSWER_LIMIT {
            entry.state = State::Spoiled;
        } else {
            let mut is_equal = |known: &Answer| {
                known
                    .outputs
                    .iter()
                    .zip(&answer.outputs)
                    .all(|(one, other)| self.store.unify(one, other))
            };
            if entry.answers.iter().any(&mut is_equal) {
                return None;
            }
            entry.answers.push(answer.clone());
            // With no output, there is no other answer to come back for.
            if answer.outputs.is_empty() {
                self.cut_to(awaited.height);
            }
            if entry.state == State::Open && self.choices.len() <= awaited.height {
                entry.state = State::Complete;
            }
        }
        drop(entries);
        let holds = self.accept(frame, answer);
        if holds {
            self.drop_hopeless_clauses(frame, &goal);
        }
        Some(holds)
    }

    fn settled_proof(&mut self, mut proof: Rc<Proof<'a>>) -> Rc<Proof<'a>> {
        if !proof.is_settled {
            let own = Rc::make_mut(&mut proof);
            own.arguments.iter_mut().for_each(|term| *term = self.store.settled(term));
            let premises = std::mem::take(&mut own.premises).into_iter();
            own.premises =
                crate::term::descend(|| premises.map(|it| self.settled_proof(it)).collect());
            own.is_settled = true;
        }
        proof
    }

    /// Tries an answer that was kept, and leaves a choice if there are more.
    pub(super) fn next_answer(
        &mut self,
        frame: &mut Frame<'a>,
        entry: usize,
        index: usize,
    ) -> bool {
        let Some(goal) = frame.goal.clone() else { return false };
        let entries = goal.entries.borrow();
        let Some(answer) = entries[entry].answers.get(index).cloned() else { return false };
        if index + 1 < entries[entry].answers.len() {
            self.leave_choice(frame, Solutions::Answers(entry, index + 1));
        }
        self.note_progress(answer.progress);
        self.accept(frame, answer)
    }

    fn accept(&mut self, frame: &mut Frame<'a>, answer: Answer<'a>) -> bool {
        let clause = frame.clause;
        let Task::Call(relation, patterns) = &clause.tasks[frame.current] else { return false };
        let wanted = patterns
            .iter()
            .zip(&self.relations[*relation].outputs)
            .filter(|(_, is_output)| **is_output);
        let holds = wanted
            .zip(&answer.outputs)
            .all(|((it, _), term)| self.matches(it, term, &mut frame.registers, clause));
        self.attach(frame, answer.proof.filter(|_| holds));
        holds
    }

    /// Drops the choice of another clause, if the answers so far rule all of them out.
    fn drop_hopeless_clauses(&mut self, frame: &Frame<'a>, goal: &Goal<'a>) {
        let rest = self.other_clauses(frame).filter(|_| self.choices.len() == frame.height + 1);
        if rest.is_some_and(|rest| self.still_possible(goal, rest).is_empty()) {
            self.cut_to(frame.height);
        }
    }
}
