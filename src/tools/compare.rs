//! One program under many type systems.

use std::fmt;

use super::translate::translate_term;
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::language::Language;
use crate::program::{Action, Outcome};
use crate::runtime::Limits;
use crate::source::Source;
use crate::translation::Translation;

/// The fuel of each run, unless the limits say otherwise.
const FUEL: u64 = 5_000_000;

/// What a language's checker makes of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It may still fail when it runs.
    Accepted,
    /// The language can say it, and its checker refuses it.
    Rejected,
    /// The language lacks a construct that it uses.
    Inexpressible,
}

/// One language's part in a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The language's name.
    pub language: String,
    /// What its checker says.
    pub verdict: Verdict,
    /// The program in this language. The errors point into it, or if there is none, into the original.
    pub program: Option<Source>,
    /// The type, the value and the errors.
    pub outcome: Outcome,
    /// Why it was not accepted, in one line.
    pub reason: Option<String>,
    /// For a rejected program, what happens if it is run all the same.
    pub unchecked: Option<Outcome>,
    /// Why its value may not be the one that the program has in its own language.
    pub caveat: Option<String>,
}

/// Translates a program into each of `languages`, and has each parse, check and run its own text.
///
/// The errors are those of the program's syntax in its own language.
pub fn compare<'a>(
    source: &Source,
    from: &Language,
    languages: impl IntoIterator<Item = &'a Language>,
    limits: &Limits,
) -> Result<Vec<Row>, Vec<Diagnostic>> {
    let (program, limits) = (from.program(source).ok(), limits.or_fuel(FUEL));
    let languages = Vec::from_iter(languages);
    // One calculus may read a text that another cannot.
    let is_read = |language: &&Language| {
        language.constructs().is_err() && language.engine().parse(source).is_empty()
    };
    if program.is_none()
        && !is_read(&from)
        && (from.constructs().is_ok() || !languages.iter().any(is_read))
    {
        return Err(from.engine().parse(source));
    }
    // What cannot be translated, since either language has no constructs, is read as it is.
    let translated = |to: &Language| match program.as_ref().filter(|_| to.constructs().is_ok()) {
        Some(program) => translate_term(&program.tree, program.root, from, to),
        None => match to.engine().parse(source).first() {
            Some(error) => {
                let message = format!("the text cannot be read ({})", error.message());
                Err(vec![Diagnostic::new(
                    Code::Inexpressible,
                    message,
                    error.span(),
                    "it cannot read this",
                )])
            }
            None => Ok(Translation::verbatim(&source.text()[source.start()..])),
        },
    };
    let row = |to: &Language| match translated(to) {
        Ok(translation) => judged(to, translation, &limits),
        Err(errors) => {
            let verdict = if errors[0].is(Code::Inexpressible) {
                Verdict::Inexpressible
            } else {
                Verdict::Rejected
            };
            let (language, reason) = (to.name().to_owned(), Some(errors[0].message().to_owned()));
            Row {
                language,
                verdict,
                program: None,
                outcome: Outcome::failed(errors),
                reason,
                unchecked: None,
                caveat: None,
            }
        }
    };
    Ok(languages.into_iter().map(row).collect())
}

fn judged(language: &Language, translation: Translation, limits: &Limits) -> Row {
    let source = Source::new(language.name(), translation.text);
    let (mut checked, mut run) = match language.program(&source).map(|it| it.within(limits)) {
        Ok(mut program) => {
            (program.outcome(Action::Check), Some(program.outcome(Action::Evaluate)))
        }
        Err(errors) if language.constructs().is_ok() => (Outcome::failed(errors), None),
        Err(_) => {
            let [checked, run] = [Action::Check, Action::Evaluate]
                .map(|it| language.engine().outcome(&source, it, limits));
            (checked, Some(run))
        }
    };
    for error in checked.errors.iter_mut().chain(run.iter_mut().flat_map(|it| &mut it.errors)) {
        translation.renamed.iter().rev().for_each(|(new, own)| error.rename(new, own));
    }
    // An annotation that was only guessed is not the cause.
    let reason = checked.errors.first_mut().map(|error| match translation.obstacle {
        Some(obstacle) if error.kind() == ErrorKind::Type => {
            let reason = format!("no annotations could type it; {obstacle}");
            *error = error.clone().with_note(format!("the annotations are a guess: {reason}"));
            reason
        }
        _ => {
            error
                .rule()
                .filter(|it| !error.message().starts_with(it))
                .map(|rule| format!("{rule}: "))
                .unwrap_or_default()
                + error.message()
        }
    });
    let (verdict, outcome, unchecked) = match run {
        Some(run) if reason.is_none() => {
            (Verdict::Accepted, Outcome { r#type: checked.r#type, ..run }, None)
        }
        run => (Verdict::Rejected, checked, run),
    };
    Row {
        language: language.name().to_owned(),
        verdict,
        program: Some(source),
        outcome,
        reason,
        unchecked,
        caveat: translation.caveat,
    }
}

impl Row {
    /// Whether the checker caught a bug or refused a program that works, as a sentence.
    pub(crate) fn unchecked_summary(&self) -> Option<String> {
        let run = self.unchecked.as_ref()?;
        Some(match (run.errors.first(), &run.value) {
            (Some(error), _) if error.is_stuck() => {
                format!("unchecked, it goes wrong: {}", error.message())
            }
            (Some(error), _) if error.kind() == ErrorKind::Limit => {
                format!("unchecked, it does not finish: {}", error.message())
            }
            (Some(error), _) => {
                format!("unchecked, it fails, but not on a type: {}", error.message())
            }
            (None, value) => format!(
                "unchecked, it works and gives {}",
                crate::diagnostic::wording::cut(value.as_deref()?, 60)
            ),
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Inexpressible => "inexpressible",
        })
    }
}
