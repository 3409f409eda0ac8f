//! The tasks for a premise. One with dots or with `not` gets a relation of its own.

use super::{Builder, UNION};
use crate::logic::compile::{Purpose, Task};
use crate::logic::grammar::{Builtin, EACH, EMPTY, NOT, PUSH, Pattern, Role};

impl Builder<'_, '_> {
    /// Whether a premise is one that a written step has, perhaps once for each of some rows.
    pub(super) fn is_written(&self, premise: &Pattern) -> bool {
        match premise.form().map(|form| self.grammar.role(form)) {
            Some(Role::Judgment(relation)) => {
                let purpose = self.compiler.relations[relation].purpose;
                self.is_checking && purpose == Purpose::Judgment { is_hidden: false }
            }
            Some(Role::Fixed(EACH)) => self.is_written(&premise.parts()[0]),
            _ => false,
        }
    }

    pub(super) fn premise(&mut self, premise: &Pattern) {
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

    /// Adds a premise with dots; or an item with dots, whose sequence is `items`.
    pub(super) fn each(&mut self, body: &Pattern, items: Option<Pattern>) {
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
