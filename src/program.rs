//! One program on its way through the stages: text, term, type, value.

use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::language::{Language, Tables};
use crate::runtime::{Inspect, Limits, Machine, Shape, Value, ValueWriter};
use crate::source::Source;
use crate::term::{Datum, Term, Tree};
use crate::types::{Checked, Context, Demand, Job, Purpose, Record, Writer};

/// What became of a program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Its type in the language's syntax, if a checker accepted it.
    pub r#type: Option<String>,
    /// Its value in the language's syntax, if it ran to the end.
    pub value: Option<String>,
    /// That value, if it is a number, a boolean or another plain one.
    pub datum: Option<Datum>,
    /// What went wrong, in source order.
    pub errors: Vec<Diagnostic>,
}

impl Outcome {
    pub(crate) fn failed(errors: Vec<Diagnostic>) -> Self {
        Self { errors, ..Self::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Check,
    /// Checks, and asks for this type too.
    CheckAgainst(Term),
    /// With the language's demands on a whole program, as `run` has them.
    Run,
    RunUnchecked,
    /// Runs it, whatever its type and its value.
    Evaluate,
}

pub(crate) struct Program<'a> {
    pub tables: &'a Tables,
    pub source: &'a Source,
    pub tree: Tree,
    pub root: Term,
    /// What is in scope around it.
    pub context: Context,
    pub limits: Limits,
}

/// A program, or the errors in its syntax.
pub(crate) type Parsed<'a> = Result<Program<'a>, Vec<Diagnostic>>;

impl<'a> Program<'a> {
    pub fn parse(language: &'a Language, source: &'a Source) -> Parsed<'a> {
        let (tables, mut tree) = (language.tables(), Tree::default());
        let root = tables.notation.parse(source, &mut tree)?;
        let (context, limits) = (tables.context(&mut tree), Limits::default());
        Ok(Self { tables, source, tree, root, context, limits })
    }

    pub fn within(self, limits: &Limits) -> Self {
        Self { limits: limits.clone(), ..self }
    }

    pub fn job(&self) -> Job<'_> {
        Job {
            purpose: Purpose::Report(self.source),
            interrupt: self.limits.interrupt.as_deref(),
            ..Job::new(&self.tables.rules, &self.tables.notation, &self.tree)
        }
    }

    /// Checks the program, unless its language is untyped.
    pub fn check(&self, record: Option<Record>) -> Option<Checked> {
        self.tables.rules.typed.then(|| self.job().check(self.root, self.context.clone(), record))
    }

    pub fn writer<'b>(&'b self, checked: &'b Checked) -> Writer<'b> {
        Writer::new(&checked.context.types, &self.tables.notation, &self.tree)
    }

    pub fn outcome(&mut self, mode: Mode) -> Outcome {
        self.inspected(mode, |_, _, _| {})
    }

    /// The outcome, after `inspect` has seen the value if there is one.
    pub fn inspected(
        &mut self,
        mode: Mode,
        inspect: impl FnOnce(Value, &Machine, &Tree),
    ) -> Outcome {
        let mut outcome = Outcome::default();
        if self.tables.rules.typed && !matches!(mode, Mode::RunUnchecked | Mode::Evaluate) {
            let demand = match mode {
                Mode::Run => Demand::Runnable,
                Mode::CheckAgainst(stated) => Demand::Stated(stated),
                _ => Demand::Nothing,
            };
            let checked = Job { demand, ..self.job() }.check(self.root, self.context.clone(), None);
            if !checked.accepted {
                return Outcome::failed(checked.errors);
            }
            outcome.r#type = Some(self.writer(&checked).whole(checked.r#type));
        }
        if matches!(mode, Mode::Check | Mode::CheckAgainst(_)) {
            return outcome;
        }
        let mut machine = self.tables.machine(&mut self.tree);
        let result =
            self.run_on(&mut machine).inspect(|&value| inspect(value, &machine, &self.tree));
        outcome = Outcome { r#type: outcome.r#type, ..self.describe(&machine, result) };
        if self.tables.semantics.only_numbers
            && mode != Mode::Evaluate
            && !matches!(outcome.datum, Some(Datum::Number(_)))
            && let Some(value) = outcome.value.take()
        {
            let message =
                format!("a program must end in a number, but this gives {}", quoted(&value));
            outcome.errors.push(Diagnostic::new(
                Code::ProgramValue,
                message,
                self.tree.span(self.root),
                "not a number",
            ));
            outcome.datum = None;
        }
        outcome
    }

    pub fn run_on(&mut self, machine: &mut Machine) -> Result<Value, Diagnostic> {
        machine.run(
            &self.tables.semantics,
            &self.tables.notation,
            &mut self.tree,
            self.root,
            &self.limits,
        )
    }

    pub fn describe(&self, machine: &Machine, result: Result<Value, Diagnostic>) -> Outcome {
        let value = match result {
            Ok(value) => value,
            Err(error) => return Outcome::failed(vec![error]),
        };
        let text =
            ValueWriter::new(&self.tables.semantics, &self.tables.notation, &self.tree, machine)
                .whole(value);
        let datum = if let Shape::Datum(datum) = machine.shape(value) { Some(datum) } else { None };
        Outcome { value: Some(text), datum, ..Outcome::default() }
    }
}

impl Tables {
    /// A machine that knows the predefined names.
    pub fn machine(&self, tree: &mut Tree) -> Machine {
        let mut machine = Machine::default();
        for &(name, value) in &self.semantics.predefined {
            let value = machine.store(value.into());
            machine.define(tree.names.intern(name), value);
        }
        machine
    }
}
