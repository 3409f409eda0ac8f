//! Splitting a phrase into a pattern that only matches, and tasks for the parts that are computed.

use super::{Builder, UNION};
use crate::logic::compile::{Operation, Plug, Task};
use crate::logic::grammar::{
    APPEND, Builtin, EACH, EMPTY, HOLES, PUSH, Pattern, Role, SortId, only,
};

impl Builder<'_, '_> {
    pub(super) fn is_computed(&self, pattern: &Pattern) -> bool {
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

    pub(super) fn all_pure(&mut self, written: &[Pattern]) -> Vec<Pattern> {
        written.iter().map(|part| self.pure(part)).collect()
    }

    /// A pattern that only matches, with a task added for each part that is computed.
    pub(super) fn pure(&mut self, written: &Pattern) -> Pattern {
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
    pub(super) fn equate(&mut self, written: &Pattern, result: Pattern) {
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
