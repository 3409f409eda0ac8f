//! What a test expects, and whether an outcome meets it.

use std::fmt;

use indexmap::IndexSet;

use crate::diagnostic::wording::{cut, with_article};
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::program::Outcome;
use crate::term::{Datum, Number};

const WIDTH: usize = 200;

#[derive(Clone, Debug)]
pub(super) enum Expectation {
    Value(String),
    Type(String),
    Error(Failure),
}

/// A way to fail.
#[derive(Clone, Debug)]
pub(super) enum Failure {
    /// Any error but a limit, since a loop is not what a test of an error means.
    Any,
    Kind(ErrorKind),
    Code(String),
    /// One of these, as this phrase of a course's interpreter names them.
    Named(&'static str, &'static [Code]),
}

const KINDS: [ErrorKind; 5] =
    [ErrorKind::Syntax, ErrorKind::Unbound, ErrorKind::Type, ErrorKind::Runtime, ErrorKind::Limit];

impl Failure {
    /// Reads what follows `expect-error:`.
    pub fn of_kind(text: &str) -> Result<Self, String> {
        let is_code = text.len() == 5
            && text.strip_prefix('E').is_some_and(|digits| digits.parse::<u16>().is_ok());
        let kind = KINDS.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(text));
        let unknown = || {
            format!(
                "`{}` is not a kind of error: syntax, unbound, type, runtime, limit, or a code",
                cut(text, 40)
            )
        };
        kind.map(Self::Kind).or(is_code.then(|| Self::Code(text.to_owned()))).ok_or_else(unknown)
    }

    /// The failure that the message of a course's interpreter names.
    pub fn of_message(message: &str) -> Self {
        const NOT_A_FUNCTION: &[Code] = &[Code::WrongCall, Code::WrongShape];
        const NOT_A_NUMBER: &[Code] =
            &[Code::WrongValue, Code::ProgramValue, Code::Mismatch, Code::ProgramType];
        let message = message.to_lowercase();
        let names = |phrases: &[&str]| phrases.iter().any(|phrase| message.contains(phrase));
        if names(&["no binding", "free identifier", "free variable", "unbound"]) {
            Self::Kind(ErrorKind::Unbound)
        } else if names(&["syntax"]) {
            Self::Kind(ErrorKind::Syntax)
        } else if names(&["type error", "type mismatch", "no type", "unify"]) {
            Self::Kind(ErrorKind::Type)
        } else if names(&["division by zero", "divide by zero"]) {
            Self::Named("a division by zero", &[Code::DivisionByZero])
        } else if names(&[
            "expects a function",
            "expected a function",
            "not a function",
            "non-function",
        ]) {
            Self::Named("a call of what is not a function", NOT_A_FUNCTION)
        } else if names(&["expects a number", "expected a number", "not a number", "non-number"]) {
            Self::Named("an error about what is not a number", NOT_A_NUMBER)
        } else {
            Self::Any
        }
    }

    fn describes(&self, error: &Diagnostic) -> bool {
        match self {
            Self::Any => error.kind() != ErrorKind::Limit,
            Self::Kind(kind) => error.kind() == *kind,
            Self::Code(code) => error.code() == *code,
            Self::Named(_, codes) => codes.iter().any(|&code| error.is(code)),
        }
    }
}

impl Expectation {
    pub fn is_met_by(&self, outcome: &Outcome) -> bool {
        match self {
            Self::Value(expected) => outcome
                .value
                .as_ref()
                .is_some_and(|value| is_same_value(expected, value, outcome.datum.as_ref())),
            Self::Type(expected) => outcome
                .r#type
                .as_ref()
                .is_some_and(|found| type_tokens(expected) == type_tokens(found)),
            // A course's checker stops at one error, which need not be the first in the text.
            Self::Error(failure) => outcome.errors.iter().any(|error| failure.describes(error)),
        }
    }

    pub fn found_in(&self, outcome: &Outcome) -> String {
        match (self, outcome.errors.first(), &outcome.value, &outcome.r#type) {
            (Self::Type(_), _, _, Some(found)) | (_, None, None, Some(found)) => {
                format!("the type {}", cut(found, WIDTH))
            }
            (_, Some(error), ..) => {
                format!("{} error: {error}", with_article(&error.kind().to_string()))
            }
            (Self::Type(_), ..) | (_, None, None, None) => {
                "no type, since the language is untyped".into()
            }
            (_, None, Some(value), _) => format!("the value {}", cut(value, WIDTH)),
        }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => write!(formatter, "the value {}", cut(value, WIDTH)),
            Self::Type(expected) => write!(formatter, "the type {}", cut(expected, WIDTH)),
            Self::Error(Failure::Any) => formatter.write_str("an error"),
            Self::Error(Failure::Kind(kind)) => {
                write!(formatter, "{} error", with_article(&kind.to_string()))
            }
            Self::Error(Failure::Code(code)) => write!(formatter, "the error {code}"),
            Self::Error(Failure::Named(phrase, _)) => formatter.write_str(phrase),
        }
    }
}

fn is_same_value(expected: &str, value: &str, datum: Option<&Datum>) -> bool {
    match (expected, Number::read(expected), datum) {
        (_, Some(Ok(number)), Some(Datum::Number(_))) => number.to_string() == value,
        ("#t" | "#true" | "true", _, Some(&Datum::Boolean(found))) => found,
        ("#f" | "#false" | "false", _, Some(&Datum::Boolean(found))) => !found,
        (_, _, Some(Datum::Text(_))) => expected == value,
        _ => tokens(expected).eq(tokens(value)),
    }
}

/// The words and brackets of a text, whatever its spacing and its kinds of bracket.
fn tokens(text: &str) -> impl Iterator<Item = String> {
    let spaced = text
        .replace("->", " -> ")
        .replace(['(', '[', '{'], " ( ")
        .replace([')', ']', '}'], " ) ")
        .replace(',', " ");
    spaced.split_whitespace().map(str::to_owned).collect::<Vec<_>>().into_iter()
}

/// The same, with type variables numbered in order, and without the `*`s that EOPL may leave out.
fn type_tokens(text: &str) -> Vec<String> {
    let mut variables = IndexSet::new();
    let numbered = |token: String| match token.starts_with('\'')
        || token.ends_with(|last: char| last.is_ascii_digit())
    {
        true => variables.insert_full(token).0.to_string(),
        false => token,
    };
    tokens(text).filter(|token| token != "*").map(numbered).collect()
}
