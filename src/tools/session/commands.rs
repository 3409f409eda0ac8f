//! The entries of a language whose programs are commands.

use rustc_hash::FxHashMap;

use super::Session;
use super::definitions::{binders, chained};
use crate::diagnostic::Diagnostic;
use crate::program::{Outcome, Program};
use crate::runtime::{Inspect, Limits, Machine, Shape, Value, ValueWriter};
use crate::term::calculus::{DECLARE, DEFINE};
use crate::term::constructs::{LIST, VARIABLE};
use crate::term::internal::{END, PROBE, SHOW};
use crate::term::{Name, Term};
use crate::types::Checked;

impl Session<'_> {
    /// Runs an entry of commands, and keeps all that they bind. With a `name`, it defines that.
    pub(super) fn run_commands(&mut self, name: Option<Name>, limits: &Limits) -> Outcome {
        let mut machine = self.machine.clone();
        let finished = self.with_program(|program| {
            program.limits = limits.clone();
            let mut commands = program.as_commands(name);
            let checked = program.accept()?;
            let bound = program.run_and_keep(&mut machine).map_err(|error| vec![error])?;
            let typed = checked.as_ref().map(|it| program.typed(it)).unwrap_or_default();
            let outcome = program.described(typed, &machine, Ok(machine.results().last()));
            commands.retain(|&command| !program.tree.is(command, &SHOW));
            Ok((outcome, commands, program.lines(&bound, &machine, checked.as_ref()), checked))
        });
        self.bound.clear();
        finished.flatten().map_or_else(Outcome::failed, |(outcome, commands, lines, checked)| {
            machine.tidy();
            (self.machine, self.bound) = (machine, lines);
            self.commands.extend(commands);
            if let Some(checked) = checked {
                self.context = checked.context;
            }
            outcome
        })
    }
}

impl Program<'_> {
    /// Makes a command of the last expression too, and has the program end in a probe.
    fn as_commands(&mut self, name: Option<Name>) -> Vec<Term> {
        let (tree, span) = (&mut self.tree, Default::default());
        let (mut commands, probe) =
            (self.tables.notation.spine(tree, self.root), tree.add(&PROBE, span, ()));
        let last = commands.pop().filter(|&last| !tree.is(last, &END));
        commands.extend(last.map(|last| match name {
            Some(name) => tree.add(&DEFINE, span, (name, last, probe)),
            None => tree.add(&SHOW, span, (last, probe)),
        }));
        self.root = chained(tree, &commands, probe);
        commands
    }

    /// Runs the commands, has `machine` keep what they bind, and gives each name that has a value.
    fn run_and_keep(&mut self, machine: &mut Machine) -> Result<Vec<(Name, Value)>, Diagnostic> {
        let tree = &mut self.tree;
        let mut commands = self.tables.notation.spine(tree, self.root);
        commands.pop();
        let all = commands
            .iter()
            .flat_map(|&it| binders(tree, it).into_iter().map(move |name| (name, it)));
        let visible: indexmap::IndexMap<_, _> =
            all.map(|(name, command)| (name.symbol, (name, command))).collect();
        let (declared, valued): (Vec<_>, Vec<_>) =
            visible.into_values().partition(|&(_, it)| tree.is(it, &DECLARE));
        let values: Vec<Term> =
            valued.iter().map(|&(name, _)| tree.add(&VARIABLE, name.span, name)).collect();
        let list = tree.add(&LIST, Default::default(), values);
        let probed = std::mem::replace(&mut self.root, chained(tree, &commands, list));
        let (mut rest, mut bound) = (self.run_on(machine)?, Vec::new());
        self.root = probed;
        for (name, _) in valued {
            let Shape::Cons(value, tail) = machine.shape(rest) else { break };
            machine.define(name.symbol, value);
            bound.push((name, value));
            rest = tail;
        }
        declared.into_iter().for_each(|(name, _)| machine.declare(name.symbol));
        Ok(bound)
    }

    /// `x = 1 : Nat`, for each name.
    fn lines(
        &self,
        bound: &[(Name, Value)],
        machine: &Machine,
        checked: Option<&Checked>,
    ) -> Vec<String> {
        let writer =
            ValueWriter::new(&self.tables.semantics, &self.tables.notation, &self.tree, machine);
        let scopes = checked.iter().map(|checked| &checked.context.scope);
        let types: FxHashMap<_, _> = scopes
            .flat_map(|it| it.values(it.innermost))
            .map(|it| (it.name.span, it.r#type))
            .collect();
        let line = |&(name, value): &(Name, Value)| {
            let r#type = checked
                .zip(types.get(&name.span))
                .map(|(checked, &it)| format!(" : {}", self.writer(checked).whole(it)));
            format!(
                "{} = {}{}",
                self.tree.spelling(name),
                writer.whole(value),
                r#type.unwrap_or_default()
            )
        };
        bound.iter().map(line).collect()
    }
}
