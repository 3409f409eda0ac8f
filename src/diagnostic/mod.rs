//! Errors as data, and their reports.

mod code;
mod excerpt;
mod fix;
mod report;
pub(crate) mod wording;

pub(crate) use code::Code;
pub use code::ErrorKind;
pub(crate) use fix::Fix;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::source::{Source, Span};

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
    rule: Option<Cow<'static, str>>,
    /// Whether a type system with more polymorphism would not have this error.
    wants_polymorphism: bool,
    fix: Option<Fix>,
    file: Option<File>,
}

/// The language file that an error's places are in, if they are not in the program.
#[derive(Clone, Debug)]
struct File(Arc<Source>);

impl PartialEq for File {
    fn eq(&self, other: &Self) -> bool {
        (self.0.name(), self.0.text()) == (other.0.name(), other.0.text())
    }
}

impl Eq for File {}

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
        self.0.rule.as_deref()
    }

    /// The language file that the labels point into, if the program is refused because it needs a
    /// rule that cannot be run as it is written. Otherwise they point into the program.
    pub fn file(&self) -> Option<&Source> {
        self.0.file.as_ref().map(|file| &*file.0)
    }

    pub(crate) fn new(
        code: Code,
        message: impl Into<String>,
        span: Span,
        label: impl Into<String>,
    ) -> Self {
        let labels = vec![Label { span, message: label.into() }];
        let message = message.into();
        Self(Box::new(Details {
            code,
            message,
            labels,
            notes: Vec::new(),
            help: None,
            rule: None,
            wants_polymorphism: false,
            fix: None,
            file: None,
        }))
    }

    /// The same error, as one that a program meets in the file of its language.
    pub(crate) fn in_file(mut self, file: Arc<Source>) -> Self {
        self.0.file = Some(File(file));
        self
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

    pub(crate) fn with_fix(mut self, fix: impl Into<Option<Fix>>) -> Self {
        let Some(fix) = fix.into() else { return self };
        self.add_help(fix.advice.clone());
        self.0.fix = Some(fix);
        self
    }

    pub(crate) fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }

    /// Takes back the fix, and what the help says of it.
    pub(crate) fn without_fix(mut self) -> Self {
        if let Some(Fix { advice, .. }) = self.0.fix.take() {
            let rest = self.0.help.take().unwrap_or_default().replacen(&advice, "", 1);
            self.0.help = Some(rest.trim_start().to_owned()).filter(|it| !it.is_empty());
        }
        self
    }

    pub(crate) fn keeping_fix_if(self, works: impl FnOnce(&Fix) -> bool) -> Self {
        if self.fix().is_none_or(works) { self } else { self.without_fix() }
    }

    /// The same error in another text.
    pub(crate) fn moved(mut self, place: impl Fn(Span) -> Span) -> Self {
        let spans = self.0.labels.iter_mut().map(|it| &mut it.span);
        spans.chain(self.0.fix.as_mut().map(|it| &mut it.span)).for_each(|it| *it = place(*it));
        self
    }

    /// Calls `name` by `other`, wherever it is quoted.
    pub(crate) fn rename(&mut self, name: &str, other: &str) {
        let Details { message, labels, notes, help, .. } = &mut *self.0;
        let texts = [message].into_iter().chain(labels.iter_mut().map(|it| &mut it.message));
        for text in texts.chain(notes).chain(help) {
            *text = text.replace(&wording::quoted(name), &wording::quoted(other));
        }
    }

    pub(crate) fn add_help(&mut self, help: String) {
        self.0.help = Some(match self.0.help.take() {
            Some(earlier) => format!("{earlier}\n{help}"),
            None => help,
        });
    }

    /// Drops each clause of the help that is only of use at a command line.
    pub(crate) fn forget_commands(&mut self) {
        let is_plain = |clause: &&str| !clause.contains("`--") && !clause.contains("`gamut ");
        let line = |line: &str| line.split("; ").filter(is_plain).collect::<Vec<_>>().join("; ");
        let lines =
            self.0.help.iter().flat_map(|it| it.lines()).map(line).filter(|it| !it.is_empty());
        self.0.help = Some(lines.collect::<Vec<_>>().join("\n")).filter(|it| !it.is_empty());
    }

    pub(crate) fn in_rule(mut self, rule: Option<impl Into<Cow<'static, str>>>) -> Self {
        self.0.rule = rule.map(Into::into);
        self
    }

    /// This error in the place of `other`, whose rule and advice still hold.
    pub(crate) fn in_rule_of(mut self, other: &Self) -> Self {
        let help = other.0.help.clone().filter(|_| other.0.wants_polymorphism);
        (self.0.rule, self.0.wants_polymorphism) =
            (other.0.rule.clone(), other.0.wants_polymorphism);
        self.with_help(help)
    }

    pub(crate) fn take_other_labels(&mut self) -> Vec<Label> {
        self.0.labels.split_off(1)
    }

    /// Says that `name` would have to be polymorphic, in a language that `generalizes` or does not.
    pub(crate) fn advise_on_polymorphism(&mut self, name: &str, generalizes: bool) {
        let reason = match generalizes {
            true => {
                ": a parameter is never generalised, nor is a recursive function inside its own definition"
            }
            false => "",
        };
        self.add_help(format!("{} has one type in all its uses{reason}", wording::quoted(name)));
        self.0.wants_polymorphism = true;
    }

    pub(crate) fn wants_polymorphism(&self) -> bool {
        self.0.wants_polymorphism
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

/// Puts errors in source order, with a type error after those inside it, and keeps as many as one report shows.
pub(crate) fn in_order(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| match (error.kind(), error.span()) {
        (ErrorKind::Type, span) => (span.end(), span.range().len()),
        (_, span) => (span.start() + 1, 0),
    });
    // A part that a shorthand repeats has its error in each copy.
    errors.dedup_by(|one, earlier| {
        (one.message(), one.labels()) == (earlier.message(), earlier.labels())
    });
    if errors.len() > ERROR_LIMIT {
        errors.truncate(ERROR_LIMIT);
        let note = format!("there are more errors; a report shows {ERROR_LIMIT}");
        errors[ERROR_LIMIT - 1].0.notes.push(note);
    }
    errors
}
