//! Test files as courses already write them, and programs that say what they expect.

mod courses;
mod expectation;
mod reader;

use crate::language::Language;
use crate::program::Outcome;
use crate::runtime::Limits;
use crate::source::Source;
use crate::syntax::TokenKind;
use expectation::{Expectation, Failure};

/// The fuel of each test, unless the limits say otherwise.
const FUEL: u64 = 50_000_000;

/// The tests in one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestFile {
    /// Those that can be run.
    pub cases: Vec<TestCase>,
    /// How many there are of other kinds.
    pub skipped: usize,
}

/// One program, with what is expected of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestCase {
    /// The line of the file at which it starts.
    pub line: usize,
    /// Its name, if the file gives it one.
    pub name: Option<String>,
    /// The program.
    pub program: Source,
    action: Action,
    expectations: Vec<Expectation>,
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Check,
    Run,
    RunUnchecked,
}

/// A test that did not go as expected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestFailure {
    /// What was expected.
    pub expected: String,
    /// What came.
    pub found: String,
}

impl TestFile {
    /// Reads the `(test (run "…") => value)` forms of a Racket file, and the `tests-for-run` and
    /// `tests-for-check` lists of an EOPL one. An error is a line, and what is wrong there.
    pub fn from_scheme(source: &Source) -> Result<Self, (usize, String)> {
        if source.defect().is_some() {
            return Err((1, "this is not text, or is too long".into()));
        }
        Ok(courses::tests(&reader::read(source.text())?))
    }

    /// Reads a program's comments `expect: VALUE`, `expect-type: TYPE` and `expect-error: KIND`.
    /// Together they are one test; a program with none counts as skipped.
    pub fn from_program(source: &Source, language: &Language) -> Result<Self, (usize, String)> {
        if let Some(error) = source.defect().and_then(|_| language.check(source).errors.pop()) {
            return Err((1, error.message().to_owned()));
        }
        let (mut expectations, mut first_line) = (Vec::new(), None);
        let tokens = language.tables().notation.highlights(source).into_iter();
        for (comment, _) in tokens.filter(|(token, _)| matches!(token.kind, TokenKind::Comment)) {
            let text: String = crate::syntax::mended(source.slice(comment.span))
                .chars()
                .map(|it| if it.is_whitespace() { ' ' } else { it })
                .collect();
            let text = text
                .strip_suffix("|#")
                .unwrap_or(&text)
                .trim_start_matches([';', '%', '#', '|', ' ']);
            let Some((key, value)) =
                text.split_once(':').map(|(key, value)| (key.trim(), value.trim()))
            else {
                continue;
            };
            let line = || source.position(comment.span.start()).line;
            expectations.push(match key {
                "expect" => Expectation::Value(value.to_owned()),
                "expect-type" => Expectation::Type(value.to_owned()),
                "expect-error" => Expectation::Error(
                    Failure::of_kind(value).map_err(|problem| (line(), problem))?,
                ),
                _ if key.starts_with("expect-") && !key.contains(' ') => {
                    return Err((
                        line(),
                        format!("`{key}` is not one of `expect`, `expect-type` and `expect-error`"),
                    ));
                }
                _ => continue,
            });
            first_line.get_or_insert_with(line);
        }
        let Some(line) = first_line else { return Ok(Self { cases: Vec::new(), skipped: 1 }) };
        let only_types = expectations.iter().all(|it| matches!(it, Expectation::Type(_)));
        let action = if only_types { Action::Check } else { Action::Run };
        Ok(Self {
            cases: vec![TestCase {
                line,
                name: None,
                program: source.clone(),
                action,
                expectations,
            }],
            skipped: 0,
        })
    }
}

impl TestCase {
    /// Runs the test, under a bound on fuel.
    pub fn run(&self, language: &Language, limits: &Limits) -> Result<(), TestFailure> {
        let outcome: Outcome = match self.action {
            Action::Check => language.check(&self.program),
            Action::Run => language.run(&self.program, &limits.or_fuel(FUEL)),
            Action::RunUnchecked => language.run_unchecked(&self.program, &limits.or_fuel(FUEL)),
        };
        match self.expectations.iter().find(|expectation| !expectation.is_met_by(&outcome)) {
            Some(unmet) => {
                Err(TestFailure { expected: unmet.to_string(), found: unmet.found_in(&outcome) })
            }
            None => Ok(()),
        }
    }
}
