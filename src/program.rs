//! One program on its way through the stages: text, term, type, value.

use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::{Inspect, Limits, Machine, Shape, Value, ValueWriter};
use crate::source::{Position, Snippet, Source};
use crate::tables::Tables;
use crate::term::internal::{END, PROBE};
use crate::term::{Datum, Term, Tree};
use crate::types::{Breach, Checked, Context, Demand, Job, Purpose, Record, Writer, elaborated};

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
    /// Where a program is a list of commands, the answer for each expression among them, as far as
    /// the program came. The type and the value above are those of the last.
    pub results: Vec<Answer>,
}

/// What became of one expression among a program's commands.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Its type, if a checker accepted it.
    pub r#type: Option<String>,
    /// Its value, if it was run.
    pub value: Option<String>,
}

impl Outcome {
    pub(crate) fn failed(errors: Vec<Diagnostic>) -> Self {
        Self { errors, ..Self::default() }
    }
}

/// What is to be done with a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Check,
    /// Checks it, and runs it if it is accepted.
    Run,
    RunUnchecked,
    /// Runs it whatever its type, and takes a result of any kind.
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

pub(crate) fn without_constructs(why: String, source: &Source) -> Diagnostic {
    let span = Snippet::program(source).trimmed().span;
    Diagnostic::new(Code::Inexpressible, why, span, "nothing was done with this")
}

impl<'a> Program<'a> {
    pub fn read(tables: &'a Tables, source: &'a Source) -> Parsed<'a> {
        let mut tree = Tree::default();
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
        self.tables.rules.typed.then(|| self.explained(self.job(), record))
    }

    /// Whether the checker accepts it, without a word of why not.
    pub fn is_accepted(&self) -> bool {
        self.bare_check().is_none_or(|it| it.accepted)
    }

    /// A check that stops at the first failure and words no error, unless the language is untyped.
    pub fn bare_check(&self) -> Option<Checked> {
        let job = Job { purpose: Purpose::Verdict, ..self.job() };
        self.tables.rules.typed.then(|| job.check(self.root, self.context.clone(), None))
    }

    pub fn breaches(&self) -> Vec<Breach> {
        self.job().breaches(self.root, self.context.clone())
    }

    /// Does the job. Where the place of an error is not plain, a run may show what comes of it.
    pub fn explained(&self, job: Job, record: Option<Record>) -> Checked {
        let mut checked = job.check(self.root, self.context.clone(), record);
        if let (true, [first, ..]) = (checked.was_searched, &mut checked.errors[..]) {
            let Tables { notation, semantics, .. } = self.tables;
            let (mut tree, limits) = (self.tree.clone(), Limits::brief(10_000));
            let ended = self
                .tables
                .machine(&mut tree)
                .run(semantics, notation, &mut tree, self.root, &limits);
            if let Some(fault) = ended.err().filter(|it| it.is_stuck() && !it.is(Code::UnboundName))
            {
                let Position { line, column, .. } = self.source.position(fault.span().start());
                let note = format!(
                    "run unchecked, the program goes wrong at {line}:{column}: {}",
                    fault.message()
                );
                *first = first.clone().with_note(note);
            }
        }
        checked
    }

    pub fn writer<'b>(&'b self, checked: &'b Checked) -> Writer<'b> {
        Writer::new(&checked.context.types, &self.tables.notation, &self.tree)
    }

    pub fn outcome(&mut self, action: Action) -> Outcome {
        self.inspected(action, |_, _, _| {})
    }

    /// The outcome, after `inspect` has seen the value if there is one.
    pub fn inspected(
        &mut self,
        action: Action,
        inspect: impl FnOnce(Value, &Machine, &Tree),
    ) -> Outcome {
        let outcome = match action {
            Action::Check => return self.checked_for(Demand::Nothing),
            Action::Evaluate => {
                return self.evaluated(Outcome::default(), self.is_rewritten(), inspect);
            }
            Action::RunUnchecked => self.evaluated(Outcome::default(), false, inspect),
            Action::Run => match self.verdict(Demand::Runnable) {
                Ok((typed, is_rewritten)) => self.evaluated(typed, is_rewritten, inspect),
                Err(errors) => return Outcome::failed(errors),
            },
        };
        self.with_a_permitted_value(outcome)
    }

    /// Checks the program, and makes `demand` of its type.
    pub fn checked_for(&self, demand: Demand) -> Outcome {
        self.verdict(demand).map_or_else(Outcome::failed, |(typed, _)| typed)
    }

    /// The types of an accepted program, and whether its rules rewrite it before it runs.
    fn verdict(&self, demand: Demand) -> Result<(Outcome, bool), Vec<Diagnostic>> {
        if !self.tables.rules.typed {
            return Ok((Outcome::default(), false));
        }
        let checked = self.explained(Job { demand, ..self.job() }, None);
        if checked.accepted {
            Ok((self.typed(&checked), checked.rewrites))
        } else {
            Err(checked.errors)
        }
    }

    /// Whether it is accepted, and its rules rewrite it, as they do to put in casts.
    fn is_rewritten(&self) -> bool {
        self.bare_check().is_some_and(|it| it.accepted && it.rewrites)
    }

    /// Runs the program, and adds what comes of that to `outcome`.
    fn evaluated(
        &mut self,
        outcome: Outcome,
        is_rewritten: bool,
        inspect: impl FnOnce(Value, &Machine, &Tree),
    ) -> Outcome {
        let (written, mut machine) = (self.root, self.tables.machine(&mut self.tree));
        let ready = if is_rewritten { self.elaborate() } else { Ok(()) };
        let last = ready.and_then(|()| self.run_on(&mut machine));
        self.root = written;
        let result = last.map(|last| self.last_result(&machine, last));
        if let Ok(Some(value)) = result {
            inspect(value, &machine, &self.tree);
        }
        self.described(outcome, &machine, result)
    }

    /// In a language whose programs must end in a number, any other value becomes an error.
    fn with_a_permitted_value(&self, mut outcome: Outcome) -> Outcome {
        if self.tables.semantics.only_numbers
            && !matches!(outcome.datum, Some(Datum::Number(_)))
            && let Some(value) = outcome.value.take()
        {
            let message =
                format!("a program must end in a number, but this gives {}", quoted(&value));
            let span = self.tree.span(self.root);
            outcome.errors.push(Diagnostic::new(Code::ProgramValue, message, span, "not a number"));
            outcome.datum = None;
        }
        outcome
    }

    /// Makes an accepted program what its rules say that it becomes.
    pub fn elaborate(&mut self) -> Result<(), Diagnostic> {
        let Tables { rules, notation, .. } = self.tables;
        let context = self.context.clone();
        (self.root, _) =
            elaborated((rules, notation), &mut self.tree, self.root, context, Purpose::Elaborate)?;
        Ok(())
    }

    /// Checks the program, and readies it to run if it is accepted.
    pub fn accept(&mut self) -> Result<Option<Checked>, Vec<Diagnostic>> {
        match self.check(None) {
            Some(checked) if !checked.accepted => Err(checked.errors),
            Some(checked) if checked.rewrites => {
                self.elaborate().map(|()| Some(checked)).map_err(|error| vec![error])
            }
            checked => Ok(checked),
        }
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

    /// Whether the program ends with an expression, and not with another command.
    fn ends_in_a_result(&self) -> bool {
        let last = self.tables.notation.spine(&self.tree, self.root).pop();
        last.is_some_and(|last| !self.tree.is(last, &END) && !self.tree.is(last, &PROBE))
    }

    pub fn last_result(&self, machine: &Machine, last: Value) -> Option<Value> {
        if self.ends_in_a_result() { Some(last) } else { machine.results().last() }
    }

    /// The types of a program that was accepted.
    pub fn typed(&self, checked: &Checked) -> Outcome {
        let all = checked.results.iter().chain(self.ends_in_a_result().then_some(&checked.r#type));
        let answer = |&it| Answer { r#type: Some(self.writer(checked).whole(it)), value: None };
        let mut results: Vec<Answer> = all.map(answer).collect();
        let r#type = match self.tables.notation.has_commands() {
            true => results.last().and_then(|last| last.r#type.clone()),
            false => results.pop().and_then(|only| only.r#type),
        };
        Outcome { r#type, results, ..Outcome::default() }
    }

    /// `outcome`, with what a run came to.
    pub fn described(
        &self,
        mut outcome: Outcome,
        machine: &Machine,
        result: Result<Option<Value>, Diagnostic>,
    ) -> Outcome {
        let writer =
            ValueWriter::new(&self.tables.semantics, &self.tables.notation, &self.tree, machine);
        let mut values: Vec<String> = machine.results().map(|value| writer.whole(value)).collect();
        match result {
            Ok(Some(value)) => {
                outcome.value = Some(writer.whole(value));
                outcome.datum =
                    if let Shape::Datum(datum) = machine.shape(value) { Some(datum) } else { None };
            }
            Ok(None) => {}
            Err(error) => outcome.errors.push(error),
        }
        if self.tables.notation.has_commands() {
            values.extend(outcome.value.clone().filter(|_| self.ends_in_a_result()));
            outcome.results.resize(values.len(), Answer::default());
            outcome
                .results
                .iter_mut()
                .zip(values)
                .for_each(|(answer, value)| answer.value = Some(value));
        }
        outcome
    }
}
