//! From one written rule to its clause.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Clause, Compiler, Operation, Plug, Purpose, Register, Rename, Task};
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

    /// Whether a premise is one that a written step has, perhaps once for each of some rows.
    fn is_written(&self, premise: &Pattern) -> bool {
        match premise.form().map(|form| self.grammar.role(form)) {
            Some(Role::Judgment(relation)) => {
                let purpose = self.compiler.relations[relation].purpose;
                self.is_checking && purpose == Purpose::Judgment { is_hidden: false }
            }
            Some(Role::Fixed(EACH)) => self.is_written(&premise.parts()[0]),
            _ => false,
        }
    }

    fn premise(&mut self, premise: &Pattern) {
        self.origin = premise.clone();
        let task = match (premise.form().map(|form| self.grammar.role(form)), premise.parts()) {
            (Some(Role::Judgment(_)), _) if self.is_written(premise) => {
                Task::Take(self.pure(premise))
            }
            (Some(Role::Judgment(relation)), parts) => Task::Call(relation, self.all_pure(parts)),
            (Some(Role::Fixed(EACH)), [inner]) => return self.each(inner, None),
            (Some(Role::Fixed(NOT)), [inner]) => self.negation(inner),
            (Some(Role::Builtin(Builtin::Equal)), [left, right]) => {
                let (computed, other) =
                    if self.is_computed(left) { (left, right) } else { (right, left) };
                let other = self.pure(other);
                return self.equate(computed, other);
            }
            // A new location needs no list of the old ones, which would take as long as the store is.
            (Some(Role::Builtin(Builtin::Absent)), [item, Pattern::Node(keys, sequence)])
                if self.grammar.role(*keys) == Role::Builtin(Builtin::Keys) =>
            {
                Task::Absent(self.pure(item), self.pure(&sequence[0]), true)
            }
            (Some(Role::Builtin(builtin)), [left, right]) => {
                let (left, right) = (self.pure(left), self.pure(right));
                match builtin {
                    Builtin::Compare(comparison) => Task::Compare(comparison, left, right),
                    Builtin::Member => Task::Member(left, right),
                    Builtin::Absent => Task::Absent(left, right, false),
                    Builtin::Subset => Task::Compute(UNION, vec![left, right.clone()], right),
                    Builtin::Element { set, is_denied } => {
                        let items = self.spare();
                        self.add(Task::Equal(right, Pattern::Node(set, vec![items.clone()])));
                        if is_denied {
                            Task::Absent(left, items, false)
                        } else {
                            Task::Member(left, items)
                        }
                    }
                    _ => Task::Unequal(left, right),
                }
            }
            _ => unreachable!("the parser reads nothing else as a premise"),
        };
        self.add(task);
    }

    /// How many levels of sequences a metavariable stands for here.
    fn levels(&self, metavariable: usize) -> usize {
        self.usage[&metavariable]
            .0
            .saturating_sub(self.rows.iter().filter(|&&it| it == metavariable).count())
    }

    fn is_computed(&self, pattern: &Pattern) -> bool {
        let pattern = self.grammar.bare(pattern);
        match (pattern.form().map(|form| self.grammar.role(form)), pattern.parts()) {
            (Some(Role::Fixed(EACH)), [Pattern::Variable(item)]) => self.levels(*item) == 0,
            (Some(Role::Builtin(Builtin::Replacement { .. })), _) => false,
            // A set of several items can be built, but no one order is right to take it apart in.
            (_, [items]) if pattern.form().is_some_and(|it| self.grammar.forms[it].is_a_set) => {
                match (items.form(), items.parts()) {
                    (Some(PUSH), [earlier, _]) => earlier.form() != Some(EMPTY),
                    (form, _) => form != Some(EMPTY),
                }
            }
            (role, _) => matches!(
                role,
                Some(Role::Fixed(APPEND | EACH) | Role::Function(_) | Role::Builtin(_))
            ),
        }
    }

    fn all_pure(&mut self, written: &[Pattern]) -> Vec<Pattern> {
        written.iter().map(|part| self.pure(part)).collect()
    }

    /// A pattern that only matches, with a task added for each part that is computed.
    fn pure(&mut self, written: &Pattern) -> Pattern {
        match self.grammar.bare(written) {
            computed if self.is_computed(computed) => {
                let result = self.spare();
                // A call or a lookup that fails is reported by itself, and not as its whole premise.
                let role = computed.form().map(|form| self.grammar.role(form));
                let outer = self.origin.clone();
                if !self.is_checking
                    && matches!(role, Some(Role::Function(_) | Role::Builtin(Builtin::Lookup)))
                {
                    self.origin = computed.clone();
                }
                self.equate(computed, result.clone());
                self.origin = outer;
                result
            }
            Pattern::Variable(metavariable) => Pattern::Variable(self.register(*metavariable)),
            Pattern::Node(EACH, item) => self.pure(&item[0]),
            Pattern::Node(form, parts) => Pattern::Node(*form, self.all_pure(parts)),
            constant => constant.clone(),
        }
    }

    /// Adds the tasks that make `result` equal to a written phrase.
    fn equate(&mut self, written: &Pattern, result: Pattern) {
        let written = self.grammar.bare(written);
        let Some(form) = written.form().filter(|_| self.is_computed(written)) else {
            let pattern = self.pure(written);
            return self.add(Task::Equal(result, pattern));
        };
        if form == EACH {
            return self.each(&written.parts()[0], Some(result));
        }
        let (role, mut parts) = (self.grammar.role(form), self.all_pure(written.parts()));
        match role {
            Role::Builtin(Builtin::Substitute { is_reversed: true }) => parts.reverse(),
            Role::Builtin(Builtin::Update { is_reversed: true, .. }) => parts.swap(1, 2),
            _ => {}
        }
        let task = match role {
            Role::Function(relation) => Task::Call(relation, [parts, vec![result]].concat()),
            Role::Builtin(Builtin::Plug) => {
                let sort = self.context_sort(&written.parts()[0]);
                let barren = self.grammar.barren_sorts(parts[1].form());
                Task::Plug(Plug {
                    sort,
                    filler: parts.remove(1),
                    context: parts.remove(0),
                    whole: result,
                    barren,
                })
            }
            Role::Builtin(builtin) => Task::Compute(operation(builtin), parts, result),
            Role::Phrase => {
                let sets = [parts, vec![Pattern::Node(EMPTY, Vec::new())]];
                Task::Compute(UNION, sets.map(|parts| Pattern::Node(form, parts)).into(), result)
            }
            _ => Task::Append(parts.remove(0), parts.remove(0), result),
        };
        self.add(task);
    }

    /// A sort of contexts that has all that `context` may be.
    fn context_sort(&self, context: &Pattern) -> SortId {
        let grammar = self.grammar;
        if let Some(metavariable) = context.variable() {
            return grammar.metavariable(metavariable).1;
        }
        let own = context.form().into_iter().flat_map(|form| grammar.productions_of(form));
        let sorts = own.map(|it| it.sort).filter(|&sort| grammar.tables.contexts & only(sort) != 0);
        sorts.min_by_key(|&sort| grammar.sorts_of(sort).count_ones()).unwrap_or(HOLES)
    }

    /// Adds a premise with dots; or an item with dots, whose sequence is `items`.
    fn each(&mut self, body: &Pattern, items: Option<Pattern>) {
        // The innermost dots take their levels first. These dots repeat what has a level left.
        let mut repeated = Vec::new();
        body.visit(0, &mut |inner, dots| {
            repeated.extend(inner.variable().filter(|&it| self.levels(it) > dots))
        });
        let (columns, shared): (Vec<usize>, Vec<usize>) =
            body.variables().into_iter().partition(|it| repeated.contains(it));
        let (width, rows) =
            (columns.len() + usize::from(items.is_some()), [&self.rows[..], &columns].concat());
        let relation =
            self.compiler.add_relation(Purpose::Each(width), vec![false; width + shared.len()]);

        let mut none = self.helper(relation, rows.clone());
        let gives: Vec<_> =
            (0..width).filter_map(|_| none.output(Pattern::Node(EMPTY, Vec::new()))).collect();
        none.variables(&shared).into_iter().for_each(|it| none.input(it));
        gives.into_iter().for_each(|give| none.add(give));
        none.finish();

        let mut more = self.helper(relation, rows.clone());
        let (mut lasts, item) = (more.variables(&columns), items.as_ref().map(|_| more.spare()));
        lasts.extend(item.clone());
        let mut arguments = Vec::new();
        for last in lasts {
            let earlier = more.spare();
            let give = more.output(Pattern::Node(PUSH, vec![earlier.clone(), last]));
            give.into_iter().for_each(|give| more.add(give));
            arguments.push(earlier);
        }
        for variable in more.variables(&shared) {
            more.input(variable.clone());
            arguments.push(variable);
        }
        more.add(Task::Call(relation, arguments));
        match item {
            Some(item) => more.equate(body, item),
            None => more.premise(body),
        }
        more.finish();

        let arguments = [self.variables(&columns), Vec::from_iter(items), self.variables(&shared)];
        self.add(Task::Call(relation, arguments.concat()));
    }

    fn negation(&mut self, premise: &Pattern) -> Task {
        let uses = premise.uses();
        let is_shared =
            |index: &usize| uses.iter().filter(|&it| it == index).count() < self.usage[index].1;
        let shared: Vec<usize> = premise.variables().into_iter().filter(is_shared).collect();
        let relation = self.compiler.add_relation(Purpose::Not, vec![false; shared.len()]);
        for has_a_solution in [true, false] {
            let mut helper = self.helper(relation, self.rows.clone());
            helper.is_checking = false;
            helper.variables(&shared).into_iter().for_each(|it| helper.input(it));
            if has_a_solution {
                helper.add(Task::Suppose);
                helper.premise(premise);
                helper.add(Task::Commit);
                helper.add(Task::Refute);
            }
            helper.finish();
        }
        Task::Call(relation, self.variables(&shared))
    }
}

fn operation(builtin: Builtin) -> Operation {
    match builtin {
        Builtin::Arithmetic(operator) => Operation::Arithmetic(operator),
        Builtin::Combine(combination) => Operation::Combine(combination),
        Builtin::Length => Operation::Length,
        Builtin::Lookup => Operation::Lookup,
        Builtin::Update { item, .. } => Operation::Update(item),
        Builtin::Keys => Operation::Keys,
        Builtin::FreeNames => Operation::FreeNames,
        Builtin::OwnNames => Operation::OwnNames,
        _ => Operation::Substitute,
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
