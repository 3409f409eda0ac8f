//! Following the [plans](crate::logic::compile::Plan) of relations that are functions.
//!
//! It gives the answer that the search would, several times sooner, but no derivation and no reason.

use std::borrow::Cow;

use super::{Arguments, Search, Stop, WORK_PER_RULE};
use crate::logic::compile::{Plan, Relation, Step, Value};
use crate::logic::terms::{NOWHERE, Parts, Store, Term, Weight};

/// What a cell holds until it is filled.
const BLANK: Term = Term::Number(0, NOWHERE);

/// A goal that is under way.
#[derive(Clone, Copy)]
struct Level<'a> {
    relation: &'a Relation,
    /// The rule that is being tried, and those after it.
    rules: &'a [u32],
    /// The index of that rule's next step.
    next: usize,
    /// Where its cells start.
    base: usize,
    /// A bit for the first cell of each step that has been taken, and of each of those that failed.
    taken: u64,
    failed: u64,
}

impl<'a> Level<'a> {
    fn new(relation: &'a Relation, cells: &[Term], base: usize) -> Self {
        let rules = relation.index.candidates_by_inputs(&cells[base..]);
        Self { relation, rules, next: 0, base, taken: 0, failed: 0 }
    }

    fn plan(&self) -> Option<&'a Plan> {
        Some(&self.relation.plans.as_ref()?[*self.rules.first()? as usize])
    }

    fn go_on_if(&mut self, holds: bool) {
        match holds {
            true => self.next += 1,
            false => (self.rules, self.next) = (&self.rules[1..], 0),
        }
    }

    #[inline(always)]
    fn fill(&self, cells: &mut Vec<Term>, cell: usize, term: Term) {
        while cells.len() < self.base + cell {
            cells.push(BLANK);
        }
        match cells.get_mut(self.base + cell) {
            Some(known) => *known = term,
            None => cells.push(term),
        }
    }
}

/// A cell, or a part of one.
#[inline(always)]
fn peek<'t>(value: &Value, cells: &'t [Term]) -> Option<&'t Term> {
    match value {
        Value::Cell(cell) => Some(&cells[*cell]),
        Value::Part(cell, path) => {
            path.iter().try_fold(&cells[*cell], |whole, &index| Some(&whole.node()?.parts[index]))
        }
        _ => None,
    }
}

impl Store<'_> {
    #[inline(always)]
    fn look<'t>(&self, value: &Value, cells: &'t [Term]) -> Cow<'t, Term> {
        peek(value, cells).map_or_else(|| Cow::Owned(self.make(value, cells)), Cow::Borrowed)
    }

    #[inline(always)]
    fn get(&self, value: &Value, cells: &[Term]) -> Term {
        peek(value, cells).map_or_else(|| self.make(value, cells), Term::clone)
    }

    fn make(&self, value: &Value, cells: &[Term]) -> Term {
        match value {
            Value::Number(number) => Term::Number(*number, NOWHERE),
            Value::Name(name) => Term::Name(*name, NOWHERE),
            Value::Node(form, values) => {
                let mut parts = Parts::new();
                values.iter().for_each(|value| parts.push(self.get(value, cells)));
                self.node(*form, parts, NOWHERE)
            }
            _ => unreachable!("a step has seen that the whole has this part"),
        }
    }
}

impl<'a> Search<'_, 'a> {
    /// Solves a goal whose relation has plans, and whose inputs are ground.
    pub(super) fn solve_directly(
        &mut self,
        relation: &'a Relation,
        arguments: &[Term],
    ) -> Result<(), Stop<'a>> {
        self.charge()?;
        let found = self.follow_plans(relation, relation.inputs(arguments).cloned().collect())?;
        let wanted = arguments.iter().zip(&relation.outputs).filter(|(_, is_output)| **is_output);
        let holds = found.is_some_and(|found| {
            wanted.zip(&found).all(|((one, _), other)| self.store.unify(one, other))
        });
        match holds {
            _ if self.store.work <= 0 => Err(Stop::Limit(None)),
            true => Ok(()),
            false => Err(Stop::Exhausted(None)),
        }
    }

    fn follow_plans(
        &mut self,
        relation: &'a Relation,
        mut cells: Vec<Term>,
    ) -> Result<Option<Vec<Term>>, Stop<'a>> {
        let (mut level, mut outer) = (Level::new(relation, &cells, 0), Vec::<Level>::new());
        let mut terms = Vec::new();
        'goals: loop {
            let plan = 'rules: loop {
                let Some(plan) = level.plan() else { break None };
                while let Some(step) = plan.steps.get(level.next) {
                    if let &Step::Ask(cell, asked, ref inputs) = step
                        && level.taken & 1 << cell == 0
                    {
                        let mut start = cells.len();
                        for input in inputs {
                            let term = self.store.get(input, &cells[level.base..]);
                            cells.push(term);
                        }
                        self.charge_for(&level, || {
                            size_of_val(&cells[..]) + size_of_val(&outer[..])
                        })?;
                        if plan.ends_by_asking && level.next + 1 == plan.steps.len() {
                            cells.drain(level.base..start);
                            start = level.base;
                        } else {
                            outer.push(level);
                        }
                        level = Level::new(&self.relations[asked], &cells, start);
                        continue 'goals;
                    }
                    let holds = self.take(step, &mut level, &mut cells)?;
                    level.go_on_if(holds);
                    if !holds {
                        continue 'rules;
                    }
                }
                break Some(plan);
            };
            // The goal has its outputs, or no rule is left for it.
            for output in plan.map_or(&[][..], |plan| &plan.outputs) {
                terms.push(self.store.get(output, &cells[level.base..]));
            }
            cells.truncate(level.base);
            let Some(asker) = outer.pop() else { return Ok(plan.map(|_| terms)) };
            level = asker;
            if let Some(&Step::Ask(cell, ..)) = level.plan().map(|plan| &plan.steps[level.next]) {
                level.taken |= 1 << cell;
                level.failed |= u64::from(plan.is_none()) << cell;
                while let Some(term) = terms.pop() {
                    level.fill(&mut cells, cell + terms.len(), term);
                }
            }
            level.go_on_if(plan.is_some());
        }
    }

    #[inline]
    fn charge_for(
        &mut self,
        level: &Level<'a>,
        stacks: impl Fn() -> usize,
    ) -> Result<(), Stop<'a>> {
        self.store.work -= WORK_PER_RULE;
        self.tried += 1;
        let mut is_over = self.store.work <= 0;
        if self.tried.is_multiple_of(256) {
            let _stacks = Weight::new(2 * stacks());
            is_over |= self.store.is_full() || self.limits.is_interrupted();
        }
        if is_over {
            Err(Stop::Limit(level.rules.first().map(|&it| &level.relation.clauses[it as usize])))
        } else {
            Ok(())
        }
    }

    /// Takes a step that asks nothing new, and says whether it holds.
    #[inline(always)]
    fn take(
        &mut self,
        step: &Step,
        level: &mut Level<'a>,
        cells: &mut Vec<Term>,
    ) -> Result<bool, Stop<'a>> {
        let (store, own) = (&mut *self.store, &cells[level.base..]);
        Ok(match step {
            Step::HasForm(value, form) => {
                peek(value, own).and_then(Term::node).is_some_and(|node| node.form() == *form)
            }
            Step::HasSorts(value, known) => {
                known.sorts & !store.sorts(&store.look(value, own)) == 0
            }
            Step::Same(one, other, is_wanted) => {
                let (one, other) = (store.look(one, own), store.look(other, own));
                *is_wanted
                    == (one.is_identical(&other)
                        || one.node().is_some() && store.unify(&one, &other))
            }
            Step::Compare(comparison, one, other) => store
                .look(one, own)
                .compared(&store.look(other, own))
                .is_some_and(|it| comparison.holds(it)),
            Step::Compute(cell, operation, values) if level.taken & 1 << cell == 0 => {
                let result = match &values[..] {
                    [one, other] => {
                        store.apply(*operation, &[store.get(one, own), store.get(other, own)])
                    }
                    _ => store.apply(
                        *operation,
                        &Arguments::from_iter(values.iter().map(|it| store.get(it, own))),
                    ),
                };
                let result = result?.flatten();
                level.taken |= 1 << cell;
                level.failed |= u64::from(result.is_none()) << cell;
                result.map(|term| level.fill(cells, *cell, term)).is_some()
            }
            Step::Compute(cell, ..) | Step::Ask(cell, ..) => level.failed & 1 << cell == 0,
            Step::Commit => {
                level.rules = &level.rules[..1];
                true
            }
        })
    }
}
