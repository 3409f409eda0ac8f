//! Running one test.

use super::expectation::{Expectation, ExpectedType, WIDTH};
use super::{Action, TestCase, TestFailure};
use crate::diagnostic::wording::{cut, with_article};
use crate::language::Language;
use crate::program::{Outcome, Program};
use crate::runtime::{Limits, ValueWriter};

/// The fuel of each test, unless the limits say otherwise.
const FUEL: u64 = 50_000_000;

impl TestCase {
    /// Runs the test, under a bound on fuel.
    pub fn run(&self, language: &Language, limits: &Limits) -> Result<(), TestFailure> {
        let limits = limits.or_fuel(FUEL);
        for demands in self.demands.chunk_by(|(one, _), (other, _)| one == other) {
            self.try_action(language, &limits, demands)?;
        }
        Ok(())
    }

    /// Whether the program's type is the one `stated`, but for abbreviations, bound names and the
    /// order of labels.
    fn has_type(&self, language: &Language, stated: &str, limits: &Limits) -> bool {
        language.engine().is_the_type(&self.program, &stated.into(), limits) == Ok(true)
    }

    /// `demands` are all of one action, which is carried out once.
    fn try_action(
        &self,
        language: &Language,
        limits: &Limits,
        demands: &[(Action, Expectation)],
    ) -> Result<(), TestFailure> {
        let (tables, mut is_value_met) = (language.tables(), vec![false; demands.len()]);
        let action = demands[0].0;
        let by_the_engine = |_| language.engine().outcome(&self.program, action, limits);
        let failed =
            |errors| language.constructs().map_or_else(by_the_engine, |_| Outcome::failed(errors));
        let outcome = Program::parse(language, &self.program).map_or_else(failed, |program| {
            program.within(limits).inspected(action.into(), |value, machine, tree| {
                let writer = ValueWriter::new(&tables.semantics, &tables.notation, tree, machine);
                for (is_met, (_, expectation)) in is_value_met.iter_mut().zip(demands) {
                    *is_met = matches!(expectation, Expectation::Value(it) if it.matches(value, machine, &writer));
                }
            })
        });
        for ((_, expectation), is_value_met) in demands.iter().zip(is_value_met) {
            let (mut expected, mut skip) = (expectation.described(&tables.notation), None);
            let is_met = match expectation {
                Expectation::Value(value) if language.constructs().is_err() => {
                    is_spelt(&outcome.value, &value.to_string())
                }
                Expectation::Type(ExpectedType::Written(stated))
                    if language.constructs().is_err() =>
                {
                    let checked = || {
                        language.engine().check_against(
                            &self.program,
                            &stated.as_str().into(),
                            limits,
                        )
                    };
                    is_spelt(&outcome.r#type, stated)
                        || checked().is_ok_and(|it| it.errors.is_empty())
                }
                Expectation::Value(_) => is_value_met && outcome.value.is_some(),
                Expectation::Type(r#type) => match r#type.printed(&tables.notation) {
                    Ok(printed) => outcome.r#type.as_ref().is_some_and(|own| {
                        *own == printed || self.has_type(language, &printed, limits)
                    }),
                    Err(problem) => {
                        expected = format!(
                            "{expected}, which is no type of {}: {problem}",
                            language.name()
                        );
                        false
                    }
                },
                Expectation::Error(failure) => {
                    let first = outcome.errors.first().filter(|_| self.is_foreign);
                    skip = first.and_then(|error| failure.accident(error, &self.program));
                    // A course's checker stops at one error, which need not be the first in the text.
                    skip.is_none() && outcome.errors.iter().any(|error| failure.describes(error))
                }
            };
            if !is_met {
                return Err(TestFailure { expected, found: found_in(&outcome, expectation), skip });
            }
        }
        Ok(())
    }
}

/// Whether a result is `expected`, whatever the spaces in the two.
fn is_spelt(result: &Option<String>, expected: &str) -> bool {
    let signs = |text: &str| String::from_iter(text.split_whitespace());
    result.as_deref().is_some_and(|result| signs(result) == signs(expected))
}

fn found_in(outcome: &Outcome, expectation: &Expectation) -> String {
    match (expectation, outcome.errors.first(), &outcome.value, &outcome.r#type) {
        (Expectation::Type(_), _, _, Some(found)) | (_, None, None, Some(found)) => {
            format!("the type {}", cut(found, WIDTH))
        }
        (_, Some(error), ..) => {
            format!("{} error: {error}", with_article(&error.kind().to_string()))
        }
        (Expectation::Type(_), ..) | (_, None, None, None) => {
            "no type, since the language is untyped".into()
        }
        (_, None, Some(value), _) => format!("the value {}", cut(value, WIDTH)),
    }
}
