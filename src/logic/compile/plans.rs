//! Plans for the relations that are functions of their inputs, as most rules of evaluation are.
//!
//! Such a relation needs no unknowns and no choices. Each of its rules becomes a list of steps on
//! known values, and rules that may apply to one goal keep the result of a common premise in one cell.

use super::{Clause, Operation, Purpose, Relation, Task};
use crate::logic::Written;
use crate::logic::grammar::{
    Comparison, FormId, Grammar, Kind, Name, PUSH, Pattern, Slot, Sorts, members,
};

/// A goal keeps which of its cells are filled as the bits of one word.
const CELL_LIMIT: usize = u64::BITS as usize;

#[derive(Clone, PartialEq)]
pub(crate) enum Value {
    /// The first cells are the inputs. The others are the results of steps.
    Cell(usize),
    /// A cell, and the index of each part on the way down from it.
    Part(usize, Vec<usize>),
    Number(i64),
    Name(Name),
    Node(FormId, Vec<Value>),
}

impl Value {
    /// There is none if the value is still to be built.
    fn part(&self, index: usize) -> Option<Self> {
        match self {
            Self::Cell(cell) => Some(Self::Part(*cell, vec![index])),
            Self::Part(cell, path) => Some(Self::Part(*cell, [&path[..], &[index]].concat())),
            _ => None,
        }
    }
}

pub(crate) enum Step {
    HasForm(Value, FormId),
    HasSorts(Value, Known),
    /// Whether the two must be equal, or must not be.
    Same(Value, Value, bool),
    Compare(Comparison, Value, Value),
    /// Each of these two fills the cells from the one given, unless an earlier rule has.
    Compute(usize, Operation, Vec<Value>),
    Ask(usize, usize, Vec<Value>),
    Commit,
}

/// What is known of a value before the search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Known {
    pub sorts: Sorts,
    /// Whether it is surely no sequence. An empty one has every sort.
    is_single: bool,
}

pub(crate) struct Plan {
    pub steps: Vec<Step>,
    pub outputs: Vec<Value>,
    /// Whether its outputs are those of its last step, which asks a premise.
    pub ends_by_asking: bool,
}

/// What has been given a cell: a relation or an operation, with its operands.
type Cells = Vec<(Result<usize, Operation>, Vec<Value>, usize)>;

struct Planner<'a> {
    written: &'a Written,
    relations: &'a [Relation],
    clause: &'a Clause,
    cells: &'a mut Cells,
    registers: Vec<Option<Value>>,
    /// The nodes that have been taken apart, which need not be built again.
    matched: Vec<(Pattern, Value)>,
    steps: Vec<Step>,
}

/// Gives plans to each relation that is a function, and that asks only such relations.
pub(super) fn add_plans(written: &Written, relations: &mut [Relation]) {
    for index in 0..relations.len() {
        relations[index].plans = plans_of(written, relations, &relations[index]);
    }
    let asks_another = |relation: &Relation, relations: &[Relation]| {
        let mut steps = relation.plans.iter().flatten().flat_map(|plan| &plan.steps);
        steps
            .any(|step| matches!(step, Step::Ask(_, asked, _) if relations[*asked].plans.is_none()))
    };
    while let Some(index) = relations.iter().position(|it| asks_another(it, relations)) {
        relations[index].plans = None;
    }
}

fn plans_of(written: &Written, relations: &[Relation], relation: &Relation) -> Option<Vec<Plan>> {
    matches!(relation.purpose, Purpose::Judgment { .. } | Purpose::Function | Purpose::Line)
        .then_some(())?;
    relation.clauses.iter().all(|clause| !clause.is_circular).then_some(())?;
    let plan = |clause: &Clause, cells: &mut Cells| {
        let registers = vec![None; clause.registers.len()];
        Planner {
            written,
            relations,
            clause,
            cells,
            registers,
            matched: Vec::new(),
            steps: Vec::new(),
        }
        .plan()
    };
    let (grammar, clauses) = (&written.grammar, &relation.clauses);
    let alone: Vec<Plan> =
        clauses.iter().map(|it| plan(it, &mut Cells::new())).collect::<Option<_>>()?;
    let head = |index: usize| {
        let steps = &alone[index].steps;
        &steps[..steps
            .iter()
            .take_while(|it| !matches!(it, Step::Ask(..) | Step::Compute(..)))
            .count()]
    };
    // Rules whose heads may fit one goal are in one group, which has cells of its own.
    let mut groups: Vec<usize> = (0..clauses.len()).collect();
    let pairs =
        || (0..clauses.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    for (earlier, later) in
        pairs().filter(|&(one, other)| !exclude(grammar, head(one), head(other)))
    {
        let (kept, merged) = (groups[earlier], groups[later]);
        groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
    }
    let mut cells = vec![Cells::new(); clauses.len()];
    let plans = clauses.iter().zip(&groups).map(|(clause, &group)| plan(clause, &mut cells[group]));
    let plans: Vec<Plan> = plans.collect::<Option<_>>()?;
    let agree = |(one, other): (usize, usize)| {
        groups[one] != groups[other]
            || plans[one].outputs == plans[other].outputs
            || exclude(grammar, &plans[one].steps, &plans[other].steps)
    };
    (relation.purpose == Purpose::Function || pairs().all(agree)).then_some(plans)
}

/// Whether no goal can pass both lists of steps.
fn exclude(grammar: &Grammar, one: &[Step], other: &[Step]) -> bool {
    let mut pairs = one.iter().flat_map(|own| other.iter().map(move |other| (own, other)));
    pairs.any(|(one, other)| contradicts(grammar, one, other) || contradicts(grammar, other, one))
}

fn contradicts(grammar: &Grammar, one: &Step, other: &Step) -> bool {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let is_constant = |value: &Value| matches!(value, Value::Number(_) | Value::Name(_));
    match (one, other) {
        (Step::HasForm(value, form), Step::HasForm(same, other)) => value == same && form != other,
        (Step::HasForm(value, form), Step::HasSorts(same, known))
            if value == same && *form > PUSH =>
        {
            let possible =
                grammar.productions_of(*form).fold(0, |all, it| all | grammar.sorts_of(it.sort));
            known.sorts & !possible != 0
        }
        (Step::HasSorts(value, own), Step::HasSorts(same, other))
            if value == same && own.is_single =>
        {
            members(own.sorts).any(|sort| other.sorts & !grammar.tables.overlaps[sort] != 0)
        }
        (Step::Same(left, right, true), Step::Same(first, second, false)) => {
            (left, right) == (first, second) || (left, right) == (second, first)
        }
        (Step::Same(value, own, true), Step::Same(same, other, true)) => {
            value == same && own != other && is_constant(own) && is_constant(other)
        }
        (Step::Compare(own, left, right), Step::Compare(other, first, second)) => {
            let orders = [Less, Equal, Greater].into_iter().filter(|&order| own.holds(order));
            (left, right) == (first, second) && !orders.clone().any(|order| other.holds(order))
                || (left, right) == (second, first)
                    && !orders.clone().any(|it| other.holds(it.reverse()))
        }
        _ => false,
    }
}

impl Planner<'_> {
    /// There is none if the clause needs more than known values.
    fn plan(mut self) -> Option<Plan> {
        let (clause, relation) = (self.clause, &self.relations[self.clause.relation]);
        let parts = Vec::from_iter(clause.shape.iter().enumerate());
        for (cell, &(part, pattern)) in relation.inputs(&parts).enumerate() {
            self.fit(pattern, Value::Cell(cell), self.declared(clause.relation, part))?;
        }
        let mut waiting: Vec<&Task> =
            clause.tasks.iter().filter(|it| !matches!(it, Task::Give(..))).collect();
        while !waiting.is_empty() {
            let has_its_turn = |(index, task): (usize, &&Task)| match task {
                Task::Commit => index == 0,
                Task::Call(asked, _) if self.relations[*asked].is_judgment() => true,
                Task::Equal(one, other) => self.value(one).or(self.value(other)).is_some(),
                _ => task.needs(self.relations).into_iter().all(|it| self.value(it).is_some()),
            };
            let index = waiting.iter().enumerate().position(has_its_turn)?;
            waiting[..index].iter().all(|it| !matches!(it, Task::Commit)).then_some(())?;
            self.add(waiting.remove(index))?;
        }
        let outputs =
            clause.shape.iter().zip(&relation.outputs).filter(|(_, is_output)| **is_output);
        let outputs: Vec<Value> =
            outputs.map(|(pattern, _)| self.value(pattern)).collect::<Option<_>>()?;
        let ends_by_asking = matches!(self.steps.last(), Some(&Step::Ask(cell, asked, _))
            if !outputs.is_empty() && outputs.iter().cloned().eq((cell..cell + self.relations[asked].output_count()).map(Value::Cell)));
        Some(Plan { steps: self.steps, outputs, ends_by_asking })
    }

    /// What its declaration says of a part of a relation.
    fn declared(&self, relation: usize, part: usize) -> Known {
        let form = self.written.declarations.get(relation).map(|declaration| declaration.form);
        form.map_or_else(Known::default, |form| self.part_of(form, part))
    }

    fn part_of(&self, form: FormId, part: usize) -> Known {
        let grammar = &self.written.grammar;
        let known = |slot: &Slot| match slot {
            Slot::Around { .. } => Known::default(),
            _ => {
                Known { sorts: grammar.sorts_of(slot.sort()), is_single: slot.sequence().is_none() }
            }
        };
        let each = grammar.productions_of(form).filter_map(|it| it.slots.get(part)).map(known);
        each.reduce(|one, other| Known { sorts: one.sorts & other.sorts, ..one })
            .unwrap_or_default()
    }

    fn value(&self, pattern: &Pattern) -> Option<Value> {
        Some(match pattern {
            Pattern::Variable(register) => self.registers[*register].clone()?,
            Pattern::Number(number) => Value::Number(*number),
            Pattern::Name(name) => Value::Name(*name),
            Pattern::Node(form, parts) => match self.matched.iter().find(|(it, _)| it == pattern) {
                Some((_, value)) if !parts.is_empty() => value.clone(),
                _ => Value::Node(*form, self.values(parts.iter())?),
            },
        })
    }

    fn values<'p>(&self, patterns: impl Iterator<Item = &'p Pattern>) -> Option<Vec<Value>> {
        patterns.map(|pattern| self.value(pattern)).collect()
    }

    /// Adds the steps that match a value against a pattern.
    fn fit(&mut self, pattern: &Pattern, value: Value, known: Known) -> Option<()> {
        match *pattern {
            Pattern::Variable(register) => {
                // The sort is tested even where equality would show it, since it tells rules apart.
                let sorts = self.clause.registers[register].sorts;
                let has_sorts = || Step::HasSorts(value.clone(), Known { sorts, ..known });
                self.steps.extend((sorts & !known.sorts != 0).then(has_sorts));
                match self.registers[register].clone() {
                    Some(earlier) => self.steps.push(Step::Same(value, earlier, true)),
                    None => self.registers[register] = Some(value),
                }
            }
            Pattern::Node(form, ref parts) => {
                // A binder whose name is known already would have to be renamed.
                let mut binders = self.written.grammar.forms[form]
                    .bindings
                    .iter()
                    .flat_map(|it| parts[it.binder].uses());
                (binders.all(|it| self.registers[it].is_none())
                    && !matches!(value, Value::Node(..)))
                .then_some(())?;
                self.steps.push(Step::HasForm(value.clone(), form));
                for (index, part) in parts.iter().enumerate() {
                    let known = if form == PUSH {
                        Known { is_single: index == 1, ..known }
                    } else {
                        self.part_of(form, index)
                    };
                    self.fit(part, value.part(index)?, known)?;
                }
                self.matched.push((pattern.clone(), value));
            }
            _ => self.steps.push(Step::Same(value, self.value(pattern)?, true)),
        }
        Some(())
    }

    /// The first cell for the results of a relation or an operation.
    fn cell(
        &mut self,
        source: Result<usize, Operation>,
        operands: &[Value],
        width: usize,
    ) -> Option<usize> {
        let relation = &self.relations[self.clause.relation];
        let mut cell = relation.outputs.len() - relation.output_count();
        for (known, own, width) in self.cells.iter() {
            if (known, &own[..]) == (&source, operands) {
                return Some(cell);
            }
            cell += width;
        }
        self.cells.push((source, operands.to_vec(), width));
        (cell + width <= CELL_LIMIT).then_some(cell)
    }

    fn add(&mut self, task: &Task) -> Option<()> {
        let step = match task {
            Task::Commit => Step::Commit,
            Task::Unequal(one, other) => Step::Same(self.value(one)?, self.value(other)?, false),
            Task::Compare(comparison, one, other) => {
                Step::Compare(*comparison, self.value(one)?, self.value(other)?)
            }
            Task::Equal(one, other) => match (self.value(one), self.value(other)) {
                (Some(one), Some(other)) => Step::Same(one, other, true),
                (Some(value), None) => return self.fit(other, value, Known::default()),
                (None, value) => return self.fit(one, value?, Known::default()),
            },
            Task::Compute(operation, operands, result) => {
                let operands = self.values(operands.iter())?;
                let cell = self.cell(Err(*operation), &operands, 1)?;
                self.steps.push(Step::Compute(cell, *operation, operands));
                let numbers = Known { sorts: self.written.grammar.tables.numbers, is_single: true };
                let has_strings = self.written.grammar.sorts.iter().any(|it| it.kind == Kind::Text);
                let known = if matches!(operation, Operation::Arithmetic(_)) && !has_strings {
                    numbers
                } else {
                    Known::default()
                };
                return self.fit(result, Value::Cell(cell), known);
            }
            Task::Call(asked, patterns) => {
                let relation = &self.relations[*asked];
                let inputs = self.values(relation.inputs(patterns))?;
                let first = self.cell(Ok(*asked), &inputs, relation.output_count().max(1))?;
                self.steps.push(Step::Ask(first, *asked, inputs));
                let outputs = (0..patterns.len()).filter(|&part| relation.outputs[part]);
                return (first..).zip(outputs).try_for_each(|(cell, part)| {
                    self.fit(&patterns[part], Value::Cell(cell), self.declared(*asked, part))
                });
            }
            _ => return None,
        };
        self.steps.push(step);
        Some(())
    }
}
