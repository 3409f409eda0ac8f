//! Running the rules backwards: they are tried in a random order, and what they wait for is guessed.
//!
//! What this finds is only a candidate. A name that is chosen late may hide another, and a side
//! condition that cannot be told is passed over. An ordinary search has the last word.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::{Alternative, Arguments, Frame, Next, Search, Solutions, TRIAL_WORK};
use crate::logic::compile::{Clause, Operation, Purpose, Relation, Task};
use crate::logic::grammar::{Pattern, members};
use crate::logic::terms::{Dice, NOWHERE, Shape, Term, Unknown};

/// How often one guess is taken back for another.
pub(super) const GUESSES: usize = 3;

pub(crate) struct Sampling<'s, 'a> {
    pub dice: &'s mut Dice<'a>,
    /// From this depth on, it prefers the rules with the fewest premises.
    depth: usize,
    /// Whether a premise keeps its first proof. A failure then goes back further, and sooner.
    pub(super) keeps_first_proofs: bool,
    /// Whether a function is run backwards too, in place of a guess at its arguments.
    pub(super) runs_functions: bool,
    /// Picks the rules that this instance favours or avoids, so that some get to meet often.
    taste: u64,
}

impl<'s, 'a> Sampling<'s, 'a> {
    pub fn new(dice: &'s mut Dice<'a>, depth: usize) -> Self {
        let random = &mut dice.random;
        let (keeps_first_proofs, runs_functions) = (random.u32(..3) > 0, random.u32(..4) > 0);
        Self { depth, keeps_first_proofs, runs_functions, taste: random.u64(..), dice }
    }

    fn weight(&self, clause: &Clause, relations: &[Relation], depth: usize) -> f64 {
        let grows = |task: &&Task| match **task {
            Task::Call(own, _) => {
                own == clause.relation
                    || !matches!(relations[own].purpose, Purpose::Function | Purpose::Not)
            }
            _ => false,
        };
        let looks_up =
            |task: &Task| matches!(task, Task::Member(..) | Task::Compute(Operation::Lookup, ..));
        let usual = match clause.tasks.iter().filter(grows).count() {
            0 if clause.tasks.iter().any(looks_up) => 0.8,
            0 => 0.2,
            _ if depth < self.depth => 1.0,
            premises => 0.01_f64.powi(premises as i32),
        };
        let liking = FxBuildHasher.hash_one((self.taste, clause.relation, clause.number)) % 11;
        usual * [0.03, 0.03, 0.03, 5.0].get(liking as usize).unwrap_or(&1.0)
    }
}

impl<'a> Search<'_, 'a> {
    /// The clauses to try for a goal, the first last, unless they are to be tried as always.
    pub(super) fn shuffled(
        &mut self,
        relation: &'a Relation,
        arguments: &[Term],
        parent: Option<&Frame>,
        depth: usize,
    ) -> Option<Vec<&'a Clause>> {
        let sampling = self.sampling.as_ref()?;
        let is_backwards = relation.purpose == Purpose::Function
            && relation.inputs(arguments).any(|input| !self.store.settled(input).is_ground());
        (relation.is_judgment() || is_backwards).then_some(())?;
        self.store.work -= 2 * TRIAL_WORK;
        let is_in_a_circle = parent.is_some_and(|parent| parent.clause.is_circular);
        let candidates = relation.index.candidates(arguments).iter();
        let weighted = (candidates.map(|&index| &relation.clauses[index as usize]))
            .filter(|it| !(it.is_circular && is_in_a_circle) && self.head_may_match(it, arguments))
            .map(|clause| (sampling.weight(clause, self.relations, depth), clause));
        let weighted = Vec::from_iter(weighted);
        let mut order = Vec::from_iter(self.sampling.as_mut()?.dice.in_random_order(weighted));
        order.reverse();
        Some(order)
    }

    pub(super) fn try_shuffled(
        &mut self,
        mut rest: Vec<&'a Clause>,
        arguments: Arguments,
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    ) -> Next<'a> {
        let Some(clause) = rest.pop() else { return Ok(None) };
        // Only a goal that is still to be made up counts for the depth.
        let is_open = |input: &Term| {
            let mut parts =
                input.node().filter(|_| !input.is_sequence()).into_iter().flat_map(|it| &it.parts);
            input.is_unknown() || parts.any(|part| part.resolved().is_unknown())
        };
        let deeper =
            depth + usize::from(self.relations[clause.relation].inputs(&arguments).any(is_open));
        if !rest.is_empty() {
            let (arguments, parent) = (arguments.clone(), parent.clone());
            self.push_choice(Alternative::Shuffled { rest, arguments, parent, depth });
        }
        self.enter(clause, &arguments, None, parent, deeper)
    }

    /// The items of a sequence that a member is to be taken from, in the order to try them.
    pub(super) fn stirred(&mut self, sequence: Term) -> Term {
        let Some(sampling) = &mut self.sampling else { return sequence };
        let mut items = sequence.items().unwrap_or_default();
        sampling.dice.random.shuffle(&mut items);
        self.store.sequence(items)
    }

    /// Makes something known that the first waiting task needs. `left` other guesses may follow.
    pub(super) fn guess_for(&mut self, frame: &mut Frame<'a>, left: usize) -> bool {
        frame.current = frame.pending.trailing_zeros() as usize;
        let task = &frame.clause.tasks[frame.current];
        let is_a_denial = match *task {
            Task::Call(relation, _) => self.relations[relation].purpose == Purpose::Not,
            _ => matches!(task, Task::Unequal(..) | Task::Absent(..)),
        };
        if is_a_denial {
            frame.pending &= frame.pending - 1;
            return true;
        }
        let needs = task.needs(self.relations);
        let terms = Vec::from_iter(needs.iter().map(|pattern| self.settled(frame, pattern)));
        if left > 0 {
            self.leave_choice(frame, Solutions::Guesses(left - 1));
        }
        if let Some([unknown, likely]) = self.likely_value(task, &terms) {
            return self.store.unify(&unknown, &likely);
        }
        let mut open = Vec::new();
        for (index, (pattern, term)) in needs.iter().zip(&terms).enumerate() {
            let is_passed_over =
                matches!(task, Task::Plug(_)) && index == usize::from(terms[1].is_unknown());
            if !is_passed_over {
                self.add_unknowns(term, self.shape_of(frame, pattern, index), &mut open);
            }
        }
        // A length or a name is often all that a task lacks, and leaves the most to the rules.
        let grammar = self.store.grammar;
        let rank = |(unknown, shape): &(Rc<Unknown>, Shape)| {
            (shape.levels == 0, !members(unknown.sorts).any(|sort| grammar.is_name(sort)))
        };
        let (Some((unknown, shape)), Some(Sampling { dice, .. })) =
            (open.into_iter().min_by_key(rank), &mut self.sampling)
        else {
            return false;
        };
        let size = dice.random.usize(1..5);
        match shape.levels {
            0 => dice.fill(self.store, &Term::Unknown(unknown), shape, size),
            _ => dice.begin(self.store, &unknown, shape, size),
        }
    }

    /// For a lookup, one of the keys that there are; and for a comparison, a number near the other.
    fn likely_value(&mut self, task: &Task, terms: &[Term]) -> Option<[Term; 2]> {
        let random = &mut self.sampling.as_mut()?.dice.random;
        match (task, terms) {
            (Task::Compute(Operation::Lookup, ..), [sequence, key]) if key.is_unknown() => {
                let item = random.choice(sequence.items()?)?;
                Some([key.clone(), item.node()?.parts.first()?.resolved()])
                    .filter(|it| it[1].is_ground())
            }
            (Task::Compare(comparison, ..), [one, other]) => {
                let (unknown, known, side) = match (one, other) {
                    (&Term::Number(known, _), unknown) => (unknown, known, -1),
                    (unknown, &Term::Number(known, _)) => (unknown, known, 1),
                    _ => return None,
                };
                let distances =
                    Vec::from_iter((-4..=4).filter(|it: &i64| comparison.holds(it.cmp(&0))));
                Some([
                    unknown.clone(),
                    Term::Number(known.saturating_add(side * random.choice(distances)?), NOWHERE),
                ])
            }
            _ => None,
        }
    }

    /// What the need at `index` of a frame's current task may be.
    fn shape_of(&self, frame: &Frame, need: &Pattern, index: usize) -> Shape {
        let is_a_sequence = match frame.clause.tasks[frame.current] {
            Task::Call(relation, _) => self.relations[relation].is_for_dots(),
            Task::Compute(Operation::Lookup | Operation::Update(_) | Operation::Keys, ..) => {
                index == 0
            }
            ref task => matches!(task, Task::Member(..) | Task::Append(..)),
        };
        let register = need.variable().map(|register| frame.clause.registers[register]);
        let (sorts, levels) = register.map_or((0, 0), |register| (register.sorts, register.levels));
        Shape { sorts, levels: levels.max(usize::from(is_a_sequence)) }
    }

    fn add_unknowns(&mut self, term: &Term, shape: Shape, all: &mut Vec<(Rc<Unknown>, Shape)>) {
        match term {
            Term::Unknown(unknown) => all.push((unknown.clone(), shape)),
            Term::Node(node) if !node.is_ground && self.store.spend() => {
                for (index, part) in node.parts.iter().enumerate() {
                    let shape = self.store.grammar.shape_of_part(node, index, shape);
                    crate::term::descend(|| self.add_unknowns(part, shape, all));
                }
            }
            _ => {}
        }
    }
}
