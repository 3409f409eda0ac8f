//! Doing the tasks of a frame, each as soon as what it needs is known.

use std::rc::Rc;

use super::answers::Plan;
use super::operations::key_of;
use super::sampling::GUESSES;
use super::{Alternative, Arguments, Frame, Leniency, Next, Search, Solutions, Stop};
use crate::logic::compile::{Purpose, Task};
use crate::logic::grammar::{Pattern, members};
use crate::logic::terms::{NOWHERE, Term};

/// How far a membership looks ahead for another item that may fit, to spare itself a choice.
const ITEMS_AHEAD: usize = 64;

pub(super) enum Flow {
    Holds(bool),
    Waits,
    Asks(usize, Arguments),
}

impl<'a> Search<'_, 'a> {
    pub(super) fn after_task(&mut self, frame: Rc<Frame<'a>>, holds: bool) -> Next<'a> {
        if !holds {
            return self.fail(Some(&frame));
        }
        self.note_progress(1);
        Ok(Some(frame))
    }

    /// Does tasks until one asks a premise or fails, or none is left.
    pub(super) fn advance(&mut self, mut frame: Rc<Frame<'a>>) -> Next<'a> {
        let own = Rc::make_mut(&mut frame);
        while own.pending != 0 {
            let flow = match self.first_ready(own, false)? {
                Flow::Waits => self.first_ready(own, true)?,
                flow => flow,
            };
            match flow {
                Flow::Holds(true) => self.note_progress(1),
                Flow::Holds(false) => return self.fail(Some(&frame)),
                Flow::Asks(relation, arguments) => {
                    return self.call_from(frame, relation, arguments);
                }
                Flow::Waits if self.store.work <= 0 => return Ok(None),
                Flow::Waits if self.sampling.is_some() => {
                    if !self.store.spend() || !self.guess_for(own, GUESSES) {
                        return Ok(None);
                    }
                }
                Flow::Waits => {
                    let pending = own.pending;
                    return Err(Stop::Unknown(frame, pending));
                }
            }
        }
        Ok(Some(frame))
    }

    /// Some tasks would rather wait for more to be known. They go ahead as a `last_resort`.
    #[inline]
    fn first_ready(&mut self, frame: &mut Frame<'a>, last_resort: bool) -> Result<Flow, Stop<'a>> {
        let (pending, clause) = (frame.pending, frame.clause);
        let mut left = pending;
        while left != 0 {
            let index = left.trailing_zeros() as usize;
            if left != pending && matches!(clause.tasks[index], Task::Commit) {
                break;
            }
            left &= left - 1;
            (frame.current, frame.pending) = (index, pending & !(1 << index));
            match self.perform(frame, &clause.tasks[index], last_resort)? {
                Flow::Waits => {}
                flow => return Ok(flow),
            }
        }
        frame.pending = pending;
        Ok(Flow::Waits)
    }

    /// The term of a pattern, with all that has been found put in.
    #[inline]
    pub(super) fn settled(&mut self, frame: &mut Frame<'a>, pattern: &Pattern) -> Term {
        let term = self.build(pattern, &mut frame.registers, frame.clause);
        if term.is_ground() || term.is_unknown() {
            return term;
        }
        let term = self.store.settled(&term);
        pattern.variable().into_iter().for_each(|it| frame.registers[it] = Some(term.clone()));
        term
    }

    #[inline]
    pub(super) fn fits(&mut self, frame: &mut Frame<'a>, pattern: &Pattern, term: &Term) -> bool {
        self.matches(pattern, term, &mut frame.registers, frame.clause)
    }

    fn perform(
        &mut self,
        frame: &mut Frame<'a>,
        task: &Task,
        last_resort: bool,
    ) -> Result<Flow, Stop<'a>> {
        let holds = match task {
            Task::Call(relation, patterns) => {
                return Ok(self.ask(frame, *relation, patterns, last_resort));
            }
            Task::Take(pattern) => Some(self.take_premise(frame, pattern, 0)),
            Task::Give(register, pattern) => {
                let wanted = frame.registers[*register].as_ref().map(Term::resolved);
                wanted
                    .filter(|it| last_resort || !it.is_unknown())
                    .map(|it| self.fits(frame, pattern, &it))
            }
            Task::Equal(one, other) => {
                let is_set =
                    |pattern: &Pattern| pattern.variable().map(|it| frame.registers[it].is_some());
                let swaps = is_set(one) == Some(false) || is_set(other) == Some(true);
                let (built, matched) = if swaps { (other, one) } else { (one, other) };
                let term = self.build(built, &mut frame.registers, frame.clause);
                Some(self.fits(frame, matched, &term))
            }
            Task::Unequal(one, other) => {
                let (one, other) = (self.settled(frame, one), self.settled(frame, other));
                let differ = self.store.clash(&one, &other);
                (differ || one.is_ground() && other.is_ground() || one.is_identical(&other))
                    .then_some(differ)
            }
            Task::Compare(comparison, one, other) => {
                let (one, other) = (self.settled(frame, one), self.settled(frame, other));
                one.compared(&other).map(|order| comparison.holds(order))
            }
            Task::Compute(operation, operands, result) => {
                let value = self.compute(frame, *operation, operands, last_resort)?;
                value.map(|value| value.is_some_and(|value| self.fits(frame, result, &value)))
            }
            Task::Member(item, sequence) => {
                let sequence = self.build(sequence, &mut frame.registers, frame.clause);
                sequence.has_length().then(|| {
                    let item = self.build(item, &mut frame.registers, frame.clause);
                    let sequence = self.stirred(sequence);
                    self.next_item(frame, item, sequence)
                })
            }
            Task::Absent(item, sequence, is_by_key) => {
                self.absent(frame, item, sequence, *is_by_key)
            }
            Task::Append(first, second, whole) => self.append(frame, [first, second, whole]),
            Task::Plug(plug) => self.plug(frame, plug),
            Task::Rename(rename) => Some(self.rename(frame, rename, 0)),
            Task::Commit => {
                self.cut_to(frame.height);
                Some(true)
            }
            Task::Suppose => {
                self.suppositions += 1;
                Some(true)
            }
            Task::Refute => {
                self.suppositions -= 1;
                Some(false)
            }
        };
        Ok(holds.map_or(Flow::Waits, Flow::Holds))
    }

    fn ask(
        &mut self,
        frame: &mut Frame<'a>,
        index: usize,
        patterns: &[Pattern],
        last_resort: bool,
    ) -> Flow {
        let relation = &self.relations[index];
        let is_ready = match relation.purpose {
            // While premises are still to be written, a side condition could only guess.
            Purpose::Judgment { .. } => self.given.leniency != Leniency::Missing,
            Purpose::Line | Purpose::Check => true,
            Purpose::Function
                if last_resort && self.sampling.as_ref().is_some_and(|it| it.runs_functions) =>
            {
                true
            }
            Purpose::Function | Purpose::Not => {
                relation.inputs(patterns).all(|it| self.is_known(frame, it))
            }
            Purpose::Each(columns) => patterns[..columns]
                .iter()
                .any(|column| self.build(column, &mut frame.registers, frame.clause).has_length()),
        };
        match is_ready.then(|| self.plan(frame, index, patterns)) {
            Some(Plan::Ask(arguments)) => Flow::Asks(index, arguments),
            Some(Plan::Known(holds)) => Flow::Holds(holds),
            None => Flow::Waits,
        }
    }

    fn is_known(&mut self, frame: &mut Frame<'a>, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(_) => self.settled(frame, pattern).is_ground(),
            _ => pattern.parts().iter().all(|part| self.is_known(frame, part)),
        }
    }

    pub(super) fn leave_choice(&mut self, frame: &Frame<'a>, solutions: Solutions) {
        self.push_choice(Alternative::Solutions(Rc::new(frame.clone()), solutions));
    }

    pub(super) fn next_solution(&mut self, frame: &mut Frame<'a>, solutions: Solutions) -> bool {
        match (solutions, &frame.clause.tasks[frame.current]) {
            (Solutions::Items(item, sequence), _) => self.next_item(frame, item, sequence),
            (Solutions::Answers(entry, index), _) => self.next_answer(frame, entry, index),
            (Solutions::Cuts(items, length), Task::Append(first, second, _)) => {
                self.next_cut(frame, [first, second], items, length)
            }
            (Solutions::Holes(holes, index), Task::Plug(plug)) => {
                self.next_hole(frame, plug, holes, index)
            }
            (Solutions::Premises(next), Task::Take(pattern)) => {
                self.take_premise(frame, pattern, next)
            }
            (Solutions::Names(passed), Task::Rename(rename)) => self.rename(frame, rename, passed),
            (Solutions::Guesses(left), _) => self.guess_for(frame, left),
            _ => unreachable!("a choice is left by the task that it comes back to"),
        }
    }

    /// Unifies `item` with the last item of `sequence` that may be it.
    fn next_item(&mut self, frame: &mut Frame<'a>, item: Term, mut sequence: Term) -> bool {
        while let Some([earlier, last]) = sequence.node().map(|node| &node.parts[..]) {
            let (earlier, last) = (earlier.resolved(), last.clone());
            if !self.store.clash(&item, &last) {
                let mut ahead = earlier.items_from_last().enumerate();
                if ahead
                    .any(|(count, other)| count >= ITEMS_AHEAD || !self.store.clash(&item, &other))
                {
                    self.leave_choice(frame, Solutions::Items(item.clone(), earlier));
                }
                return self.store.unify(&item, &last);
            }
            sequence = earlier;
        }
        false
    }

    fn absent(
        &mut self,
        frame: &mut Frame<'a>,
        pattern: &Pattern,
        sequence: &Pattern,
        is_by_key: bool,
    ) -> Option<bool> {
        let sequence = self.settled(frame, sequence);
        let items = || {
            let items = sequence.items()?;
            Some(if is_by_key { items.iter().map(key_of).collect() } else { items })
        };
        let (grammar, item) = (self.store.grammar, self.settled(frame, pattern));
        if let Term::Unknown(unknown) = &item
            && let Some(sort) = members(unknown.sorts).find(|&sort| grammar.is_name(sort))
        {
            let name = Term::Name(self.store.fresh_name(grammar.sort_name(sort), sort), NOWHERE);
            if self.given.later.is_empty() {
                return Some(self.store.bind(unknown, name));
            }
            // Written work may choose any name that is not in use.
            let taken = items()?;
            let written = self.new_names().into_iter().rev().map(|it| Term::Name(it, NOWHERE));
            let free = written.filter(|name| taken.iter().all(|it| !it.is_identical(name)));
            let choices = self.store.sequence([name].into_iter().chain(free));
            return Some(self.next_item(frame, item.clone(), choices));
        }
        let items = items()?;
        match items.iter().find(|other| !self.store.clash(&item, other)) {
            Some(other) => (item.is_ground() && other.is_ground()).then_some(false),
            None => Some(true),
        }
    }

    fn append(&mut self, frame: &mut Frame<'a>, patterns: [&Pattern; 3]) -> Option<bool> {
        let [first, second, whole] =
            patterns.map(|it| self.build(it, &mut frame.registers, frame.clause));
        if let Some(items) = second.items() {
            self.store.work -= items.len() as i64;
            // Taking a whole apart in this way finds the first part too.
            let joined = self.store.pushed(first, items);
            return Some(self.store.unify(&joined, &whole));
        }
        let items: Rc<[Term]> = whole.items()?.into();
        Some(match first.items().map(|known| known.len()) {
            Some(length) => {
                length <= items.len()
                    && self.cut_at(frame, [patterns[0], patterns[1]], &items, length)
            }
            None => self.next_cut(frame, [patterns[0], patterns[1]], items, 0),
        })
    }

    fn next_cut(
        &mut self,
        frame: &mut Frame<'a>,
        parts: [&Pattern; 2],
        items: Rc<[Term]>,
        length: usize,
    ) -> bool {
        if length < items.len() {
            self.leave_choice(frame, Solutions::Cuts(items.clone(), length + 1));
        }
        self.cut_at(frame, parts, &items, length)
    }

    fn cut_at(
        &mut self,
        frame: &mut Frame<'a>,
        parts: [&Pattern; 2],
        items: &[Term],
        length: usize,
    ) -> bool {
        self.store.work -= items.len() as i64;
        parts.into_iter().zip([&items[..length], &items[length..]]).all(|(pattern, own)| {
            let sequence = self.store.sequence(own.iter().cloned());
            self.fits(frame, pattern, &sequence)
        })
    }
}
