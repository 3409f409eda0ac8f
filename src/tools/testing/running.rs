//! Running one test.

use super::expectation::{Expectation, ExpectedType, WIDTH, is_spelt};
use super::forms::{culprit, leads};
use super::{Action, TestCase, TestFailure};
use crate::diagnostic::wording::{cut, quoted, with_article};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::language::Language;
use crate::program::Outcome;
use crate::runtime::{Limits, ValueWriter};
use crate::source::Source;

/// The fuel of each test, unless the limits say otherwise.
const FUEL: u64 = 50_000_000;

/// One test under one language.
struct Trial<'a> {
    case: &'a TestCase,
    language: &'a Language,
    program: Source,
    limits: Limits,
}

impl TestCase {
    /// Runs the test, under a bound on fuel.
    pub fn run(&self, language: &Language, limits: &Limits) -> Result<(), TestFailure> {
        let program = self.program_in(language).map_err(|form| TestFailure {
            expected: self.demands[0].1.described(&language.tables().notation),
            found: format!("that {} has no {}", language.name(), quoted(&form)),
            skip: self.expects_an_error().then(|| {
                format!("it expects another error, and the language has no {}", quoted(&form))
            }),
            lacking: Some(form),
        })?;
        let trial = Trial { case: self, language, program, limits: limits.or_fuel(FUEL) };
        self.demands
            .chunk_by(|(one, _), (other, _)| one == other)
            .try_for_each(|it| trial.try_action(it))
    }
}

impl Trial<'_> {
    /// `demands` are all of one action, which is carried out once.
    fn try_action(&self, demands: &[(Action, Expectation)]) -> Result<(), TestFailure> {
        let (Self { language, program, limits, .. }, action) = (self, demands[0].0);
        let (tables, mut is_value_met) = (language.tables(), vec![false; demands.len()]);
        let outcome = match language.program(program) {
            Ok(program) => program.within(limits).inspected(action, |value, machine, tree| {
                let writer = ValueWriter::new(&tables.semantics, &tables.notation, tree, machine);
                for (is_met, (_, expectation)) in is_value_met.iter_mut().zip(demands) {
                    *is_met = matches!(expectation, Expectation::Value(it) if it.matches(value, machine, &writer));
                }
            }),
            Err(_) => language.engine().outcome(program, action, limits),
        };
        let first = outcome.errors.first().filter(|_| self.case.is_foreign);
        let word = first.map(|error| culprit(program, error, &language.engine().keywords()));
        let first = first.zip(word.as_deref());
        for ((_, expectation), is_value_met) in demands.iter().zip(is_value_met) {
            let (mut expected, mut skip) = (expectation.described(&tables.notation), None);
            let is_met = match expectation {
                Expectation::Value(value) => outcome.value.as_ref().is_some_and(|printed| {
                    is_value_met || language.constructs().is_err() && value.is_printed_as(printed)
                }),
                Expectation::SameAs(other) => {
                    let other = other.program_in(language).ok();
                    let other =
                        other.and_then(|it| language.engine().outcome(&it, action, limits).value);
                    expected += &other.as_ref().map_or(", which has none".into(), |value| {
                        format!(", which is {}", cut(value, WIDTH))
                    });
                    other.is_some() && other == outcome.value
                }
                Expectation::Type(r#type) | Expectation::Instance(r#type) => {
                    let is_exact = matches!(expectation, Expectation::Type(_));
                    self.has_type(&outcome, r#type, is_exact).unwrap_or_else(|problem| {
                        expected +=
                            &format!(", which is no type of {}: {problem}", language.name());
                        false
                    })
                }
                Expectation::Error(failure) => {
                    let is_a_form = |word| self.case.dialect.has_form(word, language);
                    skip = first.and_then(|(error, word)| {
                        failure.accident(error, word, || is_a_form(word))
                    });
                    // A course's checker stops at one error, which need not be the first in the text.
                    skip.is_none() && outcome.errors.iter().any(|error| failure.describes(error))
                }
            };
            if !is_met {
                let lacking = first.filter(|&(error, word)| self.lacks_a_form(error, word));
                let (found, lacking) =
                    (found_in(&outcome, expectation), lacking.map(|it| it.1.to_owned()));
                return Err(TestFailure { expected, found, skip, lacking });
            }
        }
        Ok(())
    }

    fn lacks_a_form(&self, error: &Diagnostic, word: &str) -> bool {
        let is_quoted = || self.case.dialect.keywords.iter().any(|it| it == word);
        match error.kind() {
            ErrorKind::Syntax => true,
            ErrorKind::Unbound => {
                leads(self.program.text(), (error.span().start(), self.program.slice(error.span())))
                    || is_quoted()
            }
            _ => false,
        }
    }

    /// Whether the program's type is the one `stated`, but for abbreviations, bound names and the
    /// order of labels. The error says why that is no type.
    fn has_type(
        &self,
        outcome: &Outcome,
        stated: &ExpectedType,
        is_exact: bool,
    ) -> Result<bool, String> {
        let (Self { program, limits, .. }, engine) = (self, self.language.engine());
        let (stated, is_exact) = match self.language.constructs() {
            Ok(tables) => (stated.printed(&tables.notation)?, is_exact),
            Err(_) => (stated.text(&self.language.tables().notation), false),
        };
        let source = stated.as_str().into();
        Ok(outcome.r#type.as_ref().is_some_and(|own| match is_exact {
            true => *own == stated || engine.is_the_type(program, &source, limits) == Ok(true),
            false => {
                is_spelt(own, &stated)
                    || engine
                        .check_against(program, &source, limits)
                        .is_ok_and(|it| it.errors.is_empty())
            }
        }))
    }
}

fn found_in(outcome: &Outcome, expectation: &Expectation) -> String {
    let wants_a_type = matches!(expectation, Expectation::Type(_) | Expectation::Instance(_));
    match (wants_a_type, outcome.errors.first(), &outcome.value, &outcome.r#type) {
        (true, _, _, Some(found)) | (_, None, None, Some(found)) => {
            format!("the type {}", cut(found, WIDTH))
        }
        (_, Some(error), ..) => {
            format!("{} error: {error}", with_article(&error.kind().to_string()))
        }
        (true, ..) | (_, None, None, None) => "no type, since the language is untyped".into(),
        (_, None, Some(value), _) => format!("the value {}", cut(value, WIDTH)),
    }
}
