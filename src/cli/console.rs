//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;

use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{harmless, harmless_lines, wrapped};
use crate::source::Source;

/// Why a command ends early.
pub(super) enum Stop {
    /// Wrong usage, or a file that cannot be read.
    Usage(String),
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Whether a command succeeded, if it ran to its end.
pub(super) type Done = Result<bool, Stop>;

pub(super) struct Console {
    pub json: bool,
    pub style: Style,
    colored_reports: bool,
}

/// How text for standard output is to be laid out.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub width: usize,
    colored: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Ink {
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Cyan = 36,
}

impl Style {
    pub fn paint(self, ink: Ink, text: impl Display) -> String {
        if self.colored { format!("\x1b[{}m{text}\x1b[0m", ink as u8) } else { text.to_string() }
    }
}

impl Console {
    pub fn new(json: bool, color: ColorChoice) -> Self {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let colored = |is_terminal: bool| match color {
            ColorChoice::Auto => {
                is_terminal
                    && variable("NO_COLOR").is_none()
                    && variable("TERM").as_deref() != Some("dumb")
            }
            _ => color == ColorChoice::Always,
        };
        let terminal =
            terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        let width =
            variable("COLUMNS").and_then(|columns| columns.parse().ok()).or(terminal).unwrap_or(80);
        let style =
            Style { width: width.clamp(50, 10_000), colored: colored(io::stdout().is_terminal()) };
        Self { json, style, colored_reports: colored(io::stderr().is_terminal()) }
    }

    /// Prints a result, and ends its line.
    pub fn say(&self, text: impl Display) -> io::Result<()> {
        let mut output = io::BufWriter::new(io::stdout().lock());
        writeln!(output, "{text}")?;
        output.flush()
    }

    /// Prints a message that is no result. One that cannot be printed is not worth failing over.
    pub fn warn(&self, kind: &str, message: &str) {
        let message = harmless_lines(message);
        let kind = Style { colored: self.colored_reports, ..self.style }
            .paint(Ink::Red, format!("{kind}:"));
        let _ = writeln!(io::stderr(), "{kind} {}", wrapped(&message, 72));
    }

    /// Prints reports, and says whether there were none.
    pub fn report(&self, errors: &[Diagnostic], source: &Source) -> bool {
        for error in errors {
            let report = if self.colored_reports {
                error.colored_report(source)
            } else {
                error.report(source)
            };
            let _ = io::stderr().write_all(report.as_bytes());
        }
        errors.is_empty()
    }

    /// Prints one of two views of a result: JSON, or else text and then the reports.
    pub fn show(
        &self,
        errors: &[Diagnostic],
        source: &Source,
        json: impl FnOnce() -> serde_json::Value,
        text: impl FnOnce() -> Option<String>,
    ) -> Done {
        if self.json {
            self.say(json())?;
            return Ok(errors.is_empty());
        }
        if let Some(text) = text() {
            self.say(text)?;
        }
        Ok(self.report(errors, source))
    }
}

/// Text from a file, on one line and without what a terminal would act on.
pub(super) fn printable(text: &str) -> String {
    text.chars().map(harmless).collect()
}
