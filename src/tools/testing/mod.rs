//! Test files as courses already write them, and programs that say what they expect.

#[cfg(feature = "cli")]
mod choosing;
mod expectation;
mod failure;
mod forms;
mod racket;
mod running;
mod sketch;

#[cfg(feature = "cli")]
pub(crate) use racket::mentions_tests;

use std::sync::Arc;

use crate::language::Language;
use crate::program::Action;
use crate::source::Source;
use expectation::{Expectation, ExpectedType, ExpectedValue};
use failure::Failure;
use forms::Dialect;
use sketch::Sketch;

/// The tests in one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TestFile {
    /// Those that can be run.
    pub cases: Vec<TestCase>,
    /// How many there are of other kinds.
    pub skipped: usize,
    /// The line of each of those, and why it cannot be run.
    pub skips: Vec<(usize, String)>,
}

/// One program, with what is expected of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestCase {
    /// The line of the file at which it starts.
    pub line: usize,
    /// Its name, if the file gives it one.
    pub name: Option<String>,
    /// The program, as the file has it.
    pub program: Source,
    /// What is run in its place, if it is a tree or has an environment.
    sketch: Option<Sketch>,
    /// Whether the file's answer says more than is compared.
    pub(crate) is_partial: bool,
    dialect: Arc<Dialect>,
    demands: Vec<(Action, Expectation)>,
    /// Whether it was written for a course's interpreter, whose dialect may not be the language's.
    is_foreign: bool,
}

/// A test that did not go as expected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestFailure {
    /// What was expected.
    pub expected: String,
    /// What came.
    pub found: String,
    /// Why the test shows nothing either way, if it should count as skipped.
    pub skip: Option<String>,
    /// The form that the language lacks, if that is the cause.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) lacking: Option<String>,
}

impl TestFile {
    /// Reads the tests of a Racket or Scheme file: the forms of `pl`, plai, plait and rackunit, and
    /// EOPL's lists. An error is a line, and what is wrong there.
    pub fn from_scheme(source: &Source) -> Result<Self, (usize, String)> {
        if source.defect().is_some() {
            return Err((1, "this is not text, or is too long".into()));
        }
        racket::tests(source.text())
    }

    /// Reads a program's comments `expect: VALUE`, `expect-type: TYPE` and `expect-error: KIND`.
    /// Together they are one test; a program with none counts as skipped.
    pub fn from_program(source: &Source, language: &Language) -> Result<Self, (usize, String)> {
        if let Some(error) = source.defect().and_then(|_| language.check(source).errors.pop()) {
            return Err((1, error.message().to_owned()));
        }
        let (mut expectations, mut first_line) = (Vec::new(), None);
        let engine = language.engine();
        for comment in engine.highlights(source).into_iter().filter(|it| it.class == "comment") {
            let text: String = crate::syntax::mended(source.slice(comment.span))
                .chars()
                .map(|it| if it.is_whitespace() { ' ' } else { it })
                .collect();
            let text = text
                .strip_suffix("|#")
                .or(text.strip_suffix("*/").filter(|_| text.starts_with("/*")))
                .unwrap_or(&text);
            let text = engine
                .comment_marks()
                .iter()
                .find_map(|mark| text.strip_prefix(mark))
                .unwrap_or(text)
                .trim_start_matches([';', '%', '#', '|', '/', '*', ' ']);
            let Some((key, value)) =
                text.split_once(':').map(|(key, value)| (key.trim().to_lowercase(), value.trim()))
            else {
                continue;
            };
            let line = || source.position(comment.span.start()).line;
            expectations.push(match key.as_str() {
                "expect" => Expectation::Value(ExpectedValue::Written(value.to_owned())),
                "expect-type" => Expectation::Type(ExpectedType::Written(value.to_owned())),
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
        let only_types = expectations.iter().all(|it| matches!(it, Expectation::Type(_)));
        let action = if only_types { Action::Check } else { Action::Run };
        let demands = expectations.into_iter().map(|expectation| (action, expectation)).collect();
        let case = first_line.map(|line| TestCase {
            program: source.clone(),
            is_foreign: false,
            is_partial: false,
            ..TestCase::of_course(line, None, "", demands)
        });
        Ok(Self::of([(1, case.ok_or("it has no `expect:` comment".into()))]))
    }

    /// The examples of a language file, each read as a program is.
    #[cfg(feature = "cli")]
    pub(crate) fn from_examples(
        file: &Source,
        language: &Language,
    ) -> Result<Self, (usize, String)> {
        let mut headings = (1..)
            .zip(file.text().lines())
            .filter(|(_, line)| line.trim_start().starts_with("example"));
        let mut found = Vec::new();
        for (title, program) in &language.examples {
            let heading = headings.next().map_or(1, |(line, _)| line);
            let own = Self::from_program(&Source::new(file.name(), program), language)
                .map_err(|(line, fault)| (heading + line, fault))?;
            found.extend(own.cases.into_iter().map(|case| {
                (heading, Ok(TestCase { line: heading, name: Some(title.clone()), ..case }))
            }));
            found.extend(own.skips.into_iter().map(|(_, reason)| (heading, Err(reason))));
        }
        Ok(Self::of(found))
    }

    /// Reads the JSON lines that `generate` writes.
    #[cfg(feature = "cli")]
    pub(crate) fn from_json_lines(source: &Source) -> Result<Self, (usize, String)> {
        let case = |(line, text): (usize, &str)| {
            let entry: serde_json::Value =
                serde_json::from_str(text).map_err(|_| (line, "this line is not JSON".into()))?;
            let [program, r#type, value, rule] =
                ["program", "type", "value", "rule"].map(|key| entry[key].as_str());
            let case = TestCase::answered(
                line,
                program.ok_or((line, "this line has no `program`".into()))?,
                r#type,
                value,
                rule.is_some(),
            );
            Ok((
                line,
                Some(case)
                    .filter(|it| !it.demands.is_empty())
                    .ok_or("it has no `type`, `value` or `rule`".into()),
            ))
        };
        let lines = crate::source::Snippet::whole(source).lines().map(|it| it.text());
        let lines = (1..).zip(lines).filter(|(_, text)| !text.trim().is_empty());
        lines.map(case).collect::<Result<Vec<_>, _>>().map(Self::of)
    }

    /// Each line with its test, or with why that is skipped.
    fn of(found: impl IntoIterator<Item = (usize, Result<TestCase, String>)>) -> Self {
        let mut file = Self::default();
        for (line, test) in found {
            match test {
                Ok(case) => file.cases.push(case),
                Err(reason) => file.skips.push((line, reason)),
            }
        }
        Self { skipped: file.skips.len(), ..file }
    }
}

impl TestCase {
    fn of_course(
        line: usize,
        name: Option<String>,
        program: &str,
        demands: Vec<(Action, Expectation)>,
    ) -> Self {
        let (program, dialect) = (Source::new("test", program), Arc::default());
        let is_partial =
            demands.iter().any(|(_, it)| matches!(it, Expectation::Error(Failure::Any(_))));
        Self { line, name, program, sketch: None, is_partial, dialect, demands, is_foreign: true }
    }

    /// The text to give to a language. The error is what that has no form for.
    fn program_in(&self, language: &Language) -> Result<Source, String> {
        let Some(sketch) = &self.sketch else { return Ok(self.program.clone()) };
        let is_checked = self.demands.iter().any(|(action, _)| *action != Action::Evaluate);
        let text = sketch.written_in(language, is_checked && language.engine().is_typed())?;
        Ok(Source::new("test", text))
    }

    fn expects_an_error(&self) -> bool {
        self.demands.iter().any(|(_, expectation)| matches!(expectation, Expectation::Error(_)))
    }

    /// A test of whichever of these answers are given.
    #[cfg(feature = "cli")]
    pub(crate) fn answered(
        line: usize,
        program: &str,
        r#type: Option<&str>,
        value: Option<&str>,
        is_rejected: bool,
    ) -> Self {
        let demands = [
            r#type.map(|it| (Action::Check, Expectation::Type(ExpectedType::Written(it.into())))),
            is_rejected.then_some((Action::Check, Expectation::Error(Failure::NoType))),
            value.map(|written| {
                (Action::Evaluate, Expectation::Value(ExpectedValue::Written(written.into())))
            }),
        ];
        Self {
            is_foreign: false,
            ..Self::of_course(line, None, program, demands.into_iter().flatten().collect())
        }
    }

    /// Whether its program is a text with no mistake of syntax on purpose.
    #[cfg(feature = "cli")]
    pub(crate) fn is_meant_to_parse(&self) -> bool {
        self.sketch.is_none() && !self.expects_bad_syntax()
    }

    #[cfg(feature = "cli")]
    fn expects_bad_syntax(&self) -> bool {
        self.demands
            .iter()
            .any(|(_, it)| matches!(it, Expectation::Error(failure) if failure.is_of_syntax()))
    }
}
