//! From one written rule to its clause.

mod phrases;
mod premises;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Clause, Compiler, Operation, Purpose, Register, Rename, Task};
use crate::logic::grammar::{Pattern, *};
use crate::logic::rules::Rule;

const UNION: Operation = Operation::Combine(Combination::Union);

/// How a rule uses each metavariable: under how few dots, and how often.
type Usage = FxHashMap<usize, (usize, usize)>;

struct Builder<'b, 'a> {
    compiler: &'b mut Compiler<'a>,
    grammar: &'a Grammar,
    usage: &'b Usage,
    /// The metavariables of which this clause has one row, once for each of the dots around it.
    rows: Vec<usize>,
    /// The premise or the phrase that is being compiled.
    origin: Pattern,
    /// Whether the premises that a derivation shows are written out, and so are not to be proved.
    is_checking: bool,
    clause: Clause,
}

fn usage_in(rule: &Rule) -> Usage {
    let mut usage = Usage::default();
    for pattern in rule.patterns() {
        pattern.visit(0, &mut |inner, dots| {
            let Some(index) = inner.variable() else { return };
            let (least, count) = usage.entry(index).or_insert((dots, 0));
            (*least, *count) = (dots.min(*least), *count + 1);
        });
    }
    usage
}

impl<'a> Compiler<'a> {
    pub(super) fn add_rule(&mut self, rule: &Arc<Rule>) {
        let (grammar, usage) = (&self.calculus.grammar, usage_in(rule));
        let Some(relation) = grammar.relation_of(&rule.conclusion) else { return };
        let mut builder = Builder::new(self, &usage, rule, relation, Vec::new());
        match rule.conclusion.parts() {
            [call, result] if !builder.compiler.relations[relation].is_judgment() => {
                builder.equation(call, result)
            }
            parts => builder.rule(parts),
        }
        builder.finish();
    }

    /// A relation of one rule, whose conclusion is any node of its parts. The first are the inputs.
    pub fn add_line(&mut self, rule: Rule, inputs: usize) -> usize {
        let outputs = (0..rule.conclusion.parts().len()).map(|index| index >= inputs).collect();
        let (relation, usage, rule) =
            (self.add_relation(Purpose::Line, outputs), usage_in(&rule), Arc::new(rule));
        let mut builder = Builder::new(self, &usage, &rule, relation, Vec::new());
        builder.rule(rule.conclusion.parts());
        builder.finish();
        relation
    }

    /// For each rule of a relation, a relation that checks one use of that rule.
    pub(super) fn add_checks(&mut self, original: usize) -> Vec<usize> {
        let clauses = &self.relations[original].clauses;
        let rules: Vec<Arc<Rule>> = clauses.iter().map(|clause| clause.rule.clone()).collect();
        let add_check = |rule: &Arc<Rule>| {
            let (outputs, usage) = (self.relations[original].outputs.clone(), usage_in(rule));
            let relation = self.add_relation(Purpose::Check, outputs);
            let mut builder = Builder::new(self, &usage, rule, relation, Vec::new());
            builder.is_checking = true;
            builder.rule(rule.conclusion.parts());
            builder.finish();
            relation
        };
        rules.iter().map(add_check).collect()
    }
}

impl Grammar {
    /// The judgment of a conclusion or a premise, or the function that an equation defines.
    pub fn relation_of(&self, pattern: &Pattern) -> Option<usize> {
        match self.role(pattern.form()?) {
            Role::Judgment(relation) => Some(relation),
            Role::Builtin(Builtin::Equal) => {
                match self.role(self.bare(&pattern.parts()[0]).form()?) {
                    Role::Function(relation) => Some(relation),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A number, without the node that makes it a sum.
    pub fn bare<'p>(&self, pattern: &'p Pattern) -> &'p Pattern {
        let is_wrapped =
            pattern.form().is_some_and(|it| self.role(it) == Role::Builtin(Builtin::Operand));
        if is_wrapped { &pattern.parts()[0] } else { pattern }
    }
}

impl<'b, 'a> Builder<'b, 'a> {
    fn new(
        compiler: &'b mut Compiler<'a>,
        usage: &'b Usage,
        rule: &Arc<Rule>,
        relation: usize,
        rows: Vec<usize>,
    ) -> Self {
        let clause = Clause {
            rule: rule.clone(),
            relation,
            number: compiler.relations[relation].clauses.len(),
            head: Vec::new(),
            shape: Vec::new(),
            tasks: Vec::new(),
            origins: Vec::new(),
            registers: Vec::new(),
            is_directed: false,
            is_circular: false,
        };
        let grammar = &compiler.calculus.grammar;
        Self {
            compiler,
            grammar,
            usage,
            rows,
            origin: rule.conclusion.clone(),
            is_checking: false,
            clause,
        }
    }

    /// A clause of another relation, for a piece of this rule.
    fn helper(&mut self, relation: usize, rows: Vec<usize>) -> Builder<'_, 'a> {
        let mut helper = Builder::new(self.compiler, self.usage, &self.clause.rule, relation, rows);
        (helper.origin, helper.is_checking) = (self.origin.clone(), self.is_checking);
        helper
    }

    fn finish(self) {
        self.compiler.relations[self.clause.relation].clauses.push(self.clause);
    }

    fn add(&mut self, task: Task) {
        self.clause.tasks.push(task);
        self.clause.origins.push(self.origin.clone());
    }

    fn register(&mut self, metavariable: usize) -> usize {
        let (dots, registers) = (self.levels(metavariable), &mut self.clause.registers);
        registers.iter().position(|it| it.metavariable == Some(metavariable)).unwrap_or_else(|| {
            let shape = self
                .grammar
                .shape_of(self.grammar.slot_of(self.grammar.metavariable(metavariable).1));
            registers.push(Register {
                sorts: shape.sorts,
                levels: shape.levels + dots,
                metavariable: Some(metavariable),
            });
            registers.len() - 1
        })
    }

    fn variables(&mut self, metavariables: &[usize]) -> Vec<Pattern> {
        metavariables.iter().map(|&it| Pattern::Variable(self.register(it))).collect()
    }

    fn spare_register(&mut self) -> usize {
        self.clause.registers.push(Register { sorts: 0, levels: 0, metavariable: None });
        self.clause.registers.len() - 1
    }

    fn spare(&mut self) -> Pattern {
        Pattern::Variable(self.spare_register())
    }

    fn input(&mut self, pattern: Pattern) {
        self.clause.head.push(pattern.clone());
        self.clause.shape.push(pattern);
    }

    /// Adds an output to the head, and gives the task that matches it, if it needs one.
    fn output(&mut self, pattern: Pattern) -> Option<Task> {
        if pattern.variable().is_some() {
            self.input(pattern);
            return None;
        }
        let register = self.spare_register();
        self.clause.head.push(Pattern::Variable(register));
        self.clause.shape.push(pattern.clone());
        Some(Task::Give(register, pattern))
    }

    fn rule(&mut self, parts: &[Pattern]) {
        let (relation, rule) = (self.clause.relation, self.clause.rule.clone());
        let outputs = self.compiler.relations[relation].outputs.clone();
        let (mut gives, mut last) = (Vec::new(), Vec::new());
        for (part, &is_output) in parts.iter().zip(&outputs) {
            let (before, pattern) = (self.clause.tasks.len(), self.pure(part));
            if is_output {
                // What an output computes is of no use until the premises hold.
                last.extend(
                    self.clause.tasks.drain(before..).zip(self.clause.origins.drain(before..)),
                );
                gives.extend(self.output(pattern));
            } else {
                self.input(pattern);
            }
        }
        let inputs: Vec<&Pattern> = self.compiler.relations[relation].inputs(parts).collect();
        self.add_renames(&inputs, &rule.premises);
        gives.into_iter().for_each(|give| self.add(give));
        let first_premise = self.clause.tasks.len();
        // What is written comes first, so that no side condition has to guess it.
        let mut conditions = Vec::new();
        for premise in &rule.premises {
            let before = self.clause.tasks.len();
            self.premise(premise);
            if self.is_checking {
                let own = before..self.clause.tasks.len() - usize::from(self.is_written(premise));
                let Clause { tasks, origins, .. } = &mut self.clause;
                conditions.extend(tasks.drain(own.clone()).zip(origins.drain(own)));
            }
        }
        for (task, origin) in last.into_iter().chain(conditions) {
            self.origin = origin;
            self.add(task);
        }
        let slots =
            rule.conclusion.form().and_then(|form| self.grammar.productions_of(form).next());
        let narrows = |(part, slot): &(&Pattern, &Slot)| match part.variable() {
            Some(index) => {
                self.grammar.sorts_of(self.grammar.metavariable(index).1)
                    != self.grammar.sorts_of(slot.sort())
            }
            None => part.form() != Some(EACH),
        };
        let parts: Vec<_> = parts.iter().zip(slots.into_iter().flat_map(|it| &it.slots)).collect();
        let is_directed = self.compiler.relations[relation].inputs(&parts).any(narrows);
        let asks_again = matches!(self.clause.tasks.get(first_premise), Some(Task::Call(own, _)) if *own == relation);
        (self.clause.is_directed, self.clause.is_circular) =
            (is_directed, !is_directed && asks_again);
    }

    fn equation(&mut self, call: &Pattern, result: &Pattern) {
        let (rule, arguments) = (self.clause.rule.clone(), self.grammar.bare(call).parts());
        for argument in arguments {
            let pattern = self.pure(argument);
            self.input(pattern);
        }
        let output = self.spare();
        self.input(output.clone());
        let body = [&rule.premises[..], std::slice::from_ref(result)].concat();
        self.add_renames(&Vec::from_iter(arguments), &body);
        rule.premises.iter().for_each(|premise| self.premise(premise));
        self.origin = rule.conclusion.clone();
        self.add(Task::Commit);
        self.equate(result, output);
    }

    /// Adds the variable convention for each binder in `inputs` that `body` goes under.
    fn add_renames(&mut self, inputs: &[&Pattern], body: &[Pattern]) {
        let (grammar, mut asked_about, mut binders) = (self.grammar, Vec::new(), Vec::new());
        let is_a_call =
            |form: FormId| matches!(grammar.role(form), Role::Judgment(_) | Role::Function(_));
        for pattern in body {
            pattern.visit(0, &mut |inner, _| {
                asked_about
                    .extend(inner.form().filter(|&form| is_a_call(form)).map(|_| inner.uses()))
            });
        }
        for input in inputs {
            input.visit(0, &mut |inner, dots| {
                binders.extend(
                    inner
                        .form()
                        .iter()
                        .flat_map(|&form| &grammar.forms[form].bindings)
                        .map(|it| (inner.parts(), it, dots)),
                )
            });
        }
        for (parts, binding, dots) in binders {
            let mut binders = Vec::new();
            add_binders(&parts[binding.binder], binding, &mut binders);
            binders.retain(|&binder| {
                grammar.sorts_inside(grammar.metavariable(binder).1) & binding.sorts != 0
            });
            let scopes = binding.scopes.iter().flat_map(|&it| parts[it].variables());
            let scopes = Vec::from_iter(scopes.filter(|it| !binders.contains(it)));
            if !asked_about.iter().flatten().any(|it| scopes.contains(it)) {
                continue;
            }
            let others = inputs.iter().flat_map(|input| input.variables());
            let others: Vec<usize> =
                others.filter(|it| !binders.contains(it) && !scopes.contains(it)).collect();
            let [binders, scopes, others] = [binders, scopes, others]
                .map(|all| all.into_iter().map(|it| self.register(it)).collect());
            let (binding, is_chosen) = (binding.clone(), self.is_checking);
            self.add(Task::Rename(Rename { binding, dots, binders, scopes, others, is_chosen }));
        }
    }

    /// How many levels of sequences a metavariable stands for here.
    fn levels(&self, metavariable: usize) -> usize {
        self.usage[&metavariable]
            .0
            .saturating_sub(self.rows.iter().filter(|&&it| it == metavariable).count())
    }
}

/// Adds the metavariables of a binder that stand where it may have a name of its own.
fn add_binders(binder: &Pattern, binding: &Binding, all: &mut Vec<usize>) {
    all.extend(binder.variable().filter(|variable| !all.contains(variable)));
    for (index, part) in binder.parts().iter().enumerate() {
        if binder.form().is_some_and(|form| !binding.operands.contains(&(form, index))) {
            add_binders(part, binding, all);
        }
    }
}
