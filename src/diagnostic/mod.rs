//! Errors as data, and their reports.

mod code;
mod excerpt;
mod report;
pub(crate) mod wording;

pub(crate) use code::Code;
pub use code::ErrorKind;

use std::fmt;

use crate::source::Span;

/// How many errors one run reports.
pub(crate) const ERROR_LIMIT: usize = 20;

/// One error in a program: what is wrong, where, and what may mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    code: Code,
    message: String,
    labels: Vec<Label>,
    notes: Vec<String>,
    help: Option<String>,
    rule: Option<&'static str>,
}

/// A place that an error points at.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The text that is meant.
    pub span: Span,
    /// What it has to do with the error.
    pub message: String,
}

impl Diagnostic {
    /// The stage at which the program failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.code.kind()
    }

    /// The stable code, such as `E0301`.
    pub fn code(&self) -> String {
        format!("E{:04}", self.0.code as u16)
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The places involved. There is always one, and the first is to blame.
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// Further explanation.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// A suggestion.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The name of the typing rule that failed.
    pub fn rule(&self) -> Option<&str> {
        self.0.rule
    }

    pub(crate) fn new(
        code: Code,
        message: impl Into<String>,
        span: Span,
        label: impl Into<String>,
    ) -> Self {
        let labels = vec![Label { span, message: label.into() }];
        let message = message.into();
        Self(Box::new(Details { code, message, labels, notes: Vec::new(), help: None, rule: None }))
    }

    /// Adds a label, unless that place has one.
    pub(crate) fn with_label(mut self, span: Span, message: impl Into<String>) -> Self {
        if self.0.labels.iter().all(|label| label.span != span) {
            self.0.labels.push(Label { span, message: message.into() });
        }
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<Option<String>>) -> Self {
        self.0.notes.extend(note.into());
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<Option<String>>) -> Self {
        if let Some(help) = help.into() {
            self.add_help(help);
        }
        self
    }

    pub(crate) fn add_help(&mut self, help: String) {
        self.0.help = Some(match self.0.help.take() {
            Some(earlier) => format!("{earlier}\n{help}"),
            None => help,
        });
    }

    pub(crate) fn in_rule(mut self, rule: Option<&'static str>) -> Self {
        self.0.rule = rule;
        self
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.0.code == code
    }

    pub(crate) fn span(&self) -> Span {
        self.0.labels[0].span
    }

    /// Whether a run ended in a way that a sound type system rules out.
    pub(crate) fn is_stuck(&self) -> bool {
        matches!(self.0.code, Code::WrongValue | Code::WrongCall | Code::UnboundName)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{}] {}", self.code(), self.message())
    }
}

impl std::error::Error for Diagnostic {}

/// Puts errors in source order, and keeps as many as one report shows.
pub(crate) fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| error.span().start());
    if errors.len() > ERROR_LIMIT {
        errors.truncate(ERROR_LIMIT);
        let note = format!("there are more errors; a report shows {ERROR_LIMIT}");
        errors[ERROR_LIMIT - 1].0.notes.push(note);
    }
    errors
}
