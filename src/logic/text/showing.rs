//! A written pattern as a term, with values for some of its metavariables and names for the rest.

use super::Printer;
use crate::logic::grammar::{
    APPEND, Builtin, EACH, Grammar, Kind, Name, Pattern, Role, Slot, SortId,
};
use crate::logic::rules::Rule;
use crate::logic::terms::{NOWHERE, Parts, Place, Store, Term};

impl Store<'_> {
    /// The new nodes are at `place`.
    pub fn instance(
        &mut self,
        pattern: &Pattern,
        value: &dyn Fn(usize) -> Option<Term>,
        place: Place,
    ) -> Term {
        let (form, parts) = match *pattern {
            Pattern::Number(number) => return Term::Number(number, place),
            Pattern::Name(name) => return Term::Name(name, place),
            Pattern::Variable(index) => {
                let (name, sort) = self.grammar.metavariable(index);
                return value(index).unwrap_or_else(|| self.symbol(name, sort));
            }
            Pattern::Node(form, ref parts) => (form, parts),
        };
        if form == EACH
            && let Some(rows) = self.rows(&parts[0], value, place)
        {
            return rows;
        }
        let parts: Parts = parts.iter().map(|part| self.instance(part, value, place)).collect();
        match (form == APPEND).then(|| parts[1].items()).flatten() {
            Some(items) => self.pushed(parts[0].clone(), items),
            None => self.node(form, parts, place),
        }
    }

    /// An item with dots, once for each value of the metavariables that repeat in it.
    fn rows(
        &mut self,
        item: &Pattern,
        value: &dyn Fn(usize) -> Option<Term>,
        place: Place,
    ) -> Option<Term> {
        let column = |index: usize| {
            let is_a_sequence =
                self.grammar.slot_of(self.grammar.metavariable(index).1).sequence().is_some();
            Some((index, value(index).filter(|_| !is_a_sequence)?.items()?))
        };
        let columns: Vec<(usize, Vec<Term>)> =
            item.variables().into_iter().filter_map(column).collect();
        let count = columns.iter().map(|(_, items)| items.len()).min()?;
        let row = |row: usize| {
            let in_row = |index: usize| match columns.iter().find(|(own, _)| *own == index) {
                Some((_, items)) => Some(items[row].clone()),
                None => value(index),
            };
            self.instance(item, &in_row, place)
        };
        let items: Vec<Term> = (0..count).map(row).collect();
        Some(self.sequence(items))
    }

    /// A term that prints as `text`, and stands where a phrase of `sort` can.
    pub fn symbol(&mut self, text: &str, sort: SortId) -> Term {
        Term::Name(self.names.name(text, sort), NOWHERE)
    }

    /// A name that has never been used. It is spelt like `metavariable` if its sort allows that.
    pub fn fresh_name(&mut self, metavariable: &str, sort: SortId) -> Name {
        let stem = metavariable.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
        let stem = match &self.grammar.sorts[sort].kind {
            Kind::Name(shape) if shape.length_in(stem) != Some(stem.len()) => &shape.sample,
            _ => stem,
        };
        self.names.fresh(stem, sort, 0)
    }
}

impl Grammar {
    /// A pattern of a rule, as it would be written.
    pub fn written(&self, pattern: &Pattern, slot: Option<Slot>) -> String {
        let mut store = Store::new(self);
        let term = store.instance(pattern, &|_| None, NOWHERE);
        Printer::new(&store).text(&term, slot, usize::MAX)
    }

    /// A rule with its bar, or an equation on its lines, for the note of a report.
    pub fn figure(&self, rule: &Rule) -> String {
        let is_an_equation =
            rule.conclusion.form().is_some_and(|it| self.role(it) == Role::Builtin(Builtin::Equal));
        let (premises, conclusion) = (
            rule.premises.iter().map(|it| self.written(it, None)),
            self.written(&rule.conclusion, None),
        );
        let lines: Vec<String> = match is_an_equation
            || !matches!(rule.conclusion.form().map(|it| self.role(it)), Some(Role::Judgment(_)))
        {
            true => is_an_equation
                .then_some(conclusion)
                .into_iter()
                .chain(premises.map(|it| format!("  if {it}")))
                .collect(),
            false => {
                let premises: Vec<String> = premises.collect();
                let width = premises
                    .iter()
                    .chain([&conclusion])
                    .map(|it| it.chars().count())
                    .max()
                    .unwrap_or(0);
                [premises, vec![format!("{} {}", "─".repeat(width.min(44)), rule.name), conclusion]]
                    .concat()
            }
        };
        Vec::from_iter(lines.iter().map(|line| format!("  {line}"))).join("\n")
    }
}
