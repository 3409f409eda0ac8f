//! Running a program that is accepted, and holding every value that comes up against its type.

use rustc_hash::FxHashSet;

use super::conformance::{Conformance, Variables};
use super::places::{Place, around};
use crate::runtime::{Limits, Machine, Value, ValueWriter};
use crate::source::Span;
use crate::tables::Tables;
use crate::term::constructs::{FUNCTION, LETREC};
use crate::term::internal::OBSERVE;
use crate::term::{Datum, Term, Tree};
use crate::types::{Checked, Purpose, Type, Writer, elaborated};

const FUEL: u64 = 200;

pub(crate) struct Trial {
    /// Unless the language is untyped.
    pub(super) checked: Option<Checked>,
    pub(super) parts: Vec<Part>,
    /// Whether it gave a value.
    pub has_ended: bool,
    pub(super) fault: Option<Fault>,
}

/// An expression that was checked.
pub(super) struct Part {
    pub place: usize,
    pub r#type: Type,
    pub was_run: bool,
    /// Whether it is inside a function, and so may be run at any instance of its type.
    pub is_delayed: bool,
}

pub(super) struct Fault {
    /// Whether only a part goes wrong, which a run of the whole does not show.
    pub is_hidden: bool,
    pub description: String,
}

pub(super) struct Judge<'a> {
    tables: &'a Tables,
    conformance: Conformance<'a>,
}

impl<'a> Judge<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self { tables, conformance: Conformance::new(tables) }
    }

    /// Returns `None` if the program, whose root is the first of `places`, is rejected.
    pub fn trial(&self, tree: &mut Tree, places: &[Place]) -> Option<Trial> {
        let Tables { notation, rules, semantics, .. } = self.tables;
        let (written, mut root, mut checked) = (places[0].term, places[0].term, None);
        // The program that runs is a copy, in which a node is known by its span.
        for (index, place) in places.iter().enumerate() {
            tree.move_to(place.term, Span::new(index, index));
        }
        if rules.typed {
            let context = self.tables.context(tree);
            let ready = elaborated((rules, notation), tree, root, context, Purpose::Observe);
            (root, checked) = ready.ok().filter(|it| it.1.accepted).map(|it| (it.0, Some(it.1)))?;
        }
        let observed = checked.iter().flat_map(|it| it.elaboration.observed.iter().flatten());
        let part = |&(span, r#type): &(Span, Type)| {
            let place = span.start().min(places.len() - 1);
            let is_delayed =
                around(places, place).any(|(term, offset)| self.delays(tree, term, offset));
            Part { place, r#type, was_run: false, is_delayed }
        };
        let mut parts: Vec<Part> = observed.map(part).collect();
        let mut machine = self.tables.machine(tree);
        let ended = machine.run(semantics, notation, tree, root, &Limits::brief(FUEL));
        let shown = |description| Fault { is_hidden: false, description };
        let mut fault = ended
            .as_ref()
            .err()
            .filter(|it| it.is_stuck())
            .map(|it| shown(format!("it gets stuck: {}", it.message())));
        if let Some(checked) = checked.as_ref().filter(|_| fault.is_none()) {
            let whole = ended
                .as_ref()
                .ok()
                .and_then(|&value| self.misfit_of_whole(&machine, tree, written, value, checked));
            fault = whole
                .map(shown)
                .or_else(|| self.misfit_of_part(&machine, tree, &mut parts, checked));
        }
        Some(Trial { checked, parts, has_ended: ended.is_ok(), fault })
    }

    /// Whether a field of `term` may be run later, or never, and not in its turn.
    fn delays(&self, tree: &Tree, term: Term, offset: usize) -> bool {
        tree.is(term, &FUNCTION)
            || tree.is(term, &LETREC) && offset + 1 < tree.fields(term).len()
            || self.tables.semantics.is_custom(tree.construct(term))
    }

    fn misfit_of_whole(
        &self,
        machine: &Machine,
        tree: &mut Tree,
        root: Term,
        value: Value,
        checked: &Checked,
    ) -> Option<String> {
        let has_commands = self.tables.notation.is_command(tree.construct(root));
        let variables = if has_commands { Variables::Unknown } else { Variables::Empty };
        let value = match self.conformance.holds(
            machine,
            tree,
            (value, checked.r#type),
            checked,
            variables,
        ) {
            false => self.brief(machine, tree, value),
            true if checked.rewrites => return None,
            true => self.conformance.stepped_misfit(tree, root, checked)?,
        };
        Some(self.misfit(tree, "it", &value, checked.r#type, checked))
    }

    fn misfit_of_part(
        &self,
        machine: &Machine,
        tree: &mut Tree,
        parts: &mut [Part],
        checked: &Checked,
    ) -> Option<Fault> {
        let mut seen = FxHashSet::default();
        machine.kept().find_map(|(keeper, value)| {
            let Datum::Number(index) = tree.is(keeper, &OBSERVE).then(|| tree.parts(keeper))?
            else {
                return None;
            };
            let part = &mut parts[index.to_i64()? as usize];
            part.was_run = true;
            let variables = if part.is_delayed { Variables::Unknown } else { Variables::Abstract };
            let is_wrong = seen.insert((part.r#type, value))
                && !self.conformance.holds(machine, tree, (value, part.r#type), checked, variables);
            is_wrong.then(|| {
                let value = self.brief(machine, tree, value);
                Fault {
                    is_hidden: true,
                    description: self.misfit(tree, "a part of it", &value, part.r#type, checked),
                }
            })
        })
    }

    fn brief(&self, machine: &Machine, tree: &Tree, value: Value) -> String {
        ValueWriter::new(&self.tables.semantics, &self.tables.notation, tree, machine).brief(value)
    }

    fn misfit(
        &self,
        tree: &Tree,
        giver: &str,
        value: &str,
        r#type: Type,
        checked: &Checked,
    ) -> String {
        let r#type = Writer::new(&checked.context.types, &self.tables.notation, tree).brief(r#type);
        format!("{giver} gives {value}, which is not a value of its type, {type}")
    }
}
