//! The errors that tests expect.

use std::fmt;

use crate::diagnostic::wording::{cut, quoted, with_article};
use crate::diagnostic::{Code, Diagnostic, ErrorKind};

/// A way to fail.
#[derive(Clone, Debug)]
pub(super) enum Failure {
    /// Any error but a limit, since a loop is not what a test of an error means. It keeps the
    /// course's message.
    Any(String),
    /// A checker's refusal, which may be for a name that is not bound.
    NoType,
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
        } else if names(&["syntax", "parse", "invalid input"]) {
            Self::Kind(ErrorKind::Syntax)
        } else if names(&["no type", "typecheck", "type-error"]) {
            Self::NoType
        } else if names(&["type error", "type mismatch", "unify"]) {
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
            Self::Any(message)
        }
    }

    pub fn is_of_a_checker(&self) -> bool {
        matches!(self, Self::NoType | Self::Kind(ErrorKind::Type))
    }

    pub fn is_of_syntax(&self) -> bool {
        matches!(self, Self::Kind(ErrorKind::Syntax))
            || matches!(self, Self::Code(code) if code.starts_with("E01"))
    }

    /// Why `error` cannot be the one that is meant, if it only shows the program to be in another
    /// dialect. `word` is at fault in it, and `is_a_form` says whether that is meant to be a form.
    pub fn accident(
        &self,
        error: &Diagnostic,
        word: &str,
        is_a_form: impl Fn() -> bool,
    ) -> Option<String> {
        let is_about_a_name = |message: &str| {
            let signs = [
                "found",
                "lookup",
                "defined",
                "free",
                "variable",
                "identifier",
                "bound",
                "binding",
            ];
            message.is_empty()
                || message == word.to_lowercase()
                || signs.iter().any(|it| message.contains(it))
        };
        let is_another = matches!(self, Self::Any(message) if !is_about_a_name(message));
        match error.kind() {
            ErrorKind::Syntax if !self.is_of_syntax() => {
                Some("it expects an error, and its program does not parse".into())
            }
            kind @ (ErrorKind::Syntax | ErrorKind::Unbound)
                if kind == ErrorKind::Unbound && is_another || is_a_form() =>
            {
                Some(format!("it expects another error, and the language has no {}", quoted(word)))
            }
            _ => None,
        }
    }

    pub fn describes(&self, error: &Diagnostic) -> bool {
        match self {
            Self::Any(_) => !matches!(error.kind(), ErrorKind::Limit | ErrorKind::Syntax),
            Self::NoType => matches!(error.kind(), ErrorKind::Type | ErrorKind::Unbound),
            Self::Kind(kind) => error.kind() == *kind,
            Self::Code(code) => error.code() == *code,
            // Any value of the wrong kind has this code, and only one that should be a number is meant.
            Self::Named(..)
                if error.is(Code::WrongValue) && !error.message().contains("number") =>
            {
                false
            }
            Self::Named(_, codes) => codes.iter().any(|&code| error.is(code)),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any(_) => formatter.write_str("an error"),
            Self::NoType => formatter.write_str("a type error"),
            Self::Kind(kind) => write!(formatter, "{} error", with_article(&kind.to_string())),
            Self::Code(code) => write!(formatter, "the error {code}"),
            Self::Named(phrase, _) => formatter.write_str(phrase),
        }
    }
}
