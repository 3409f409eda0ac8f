//! Standard output and standard error.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};

use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{harmless, harmless_lines, wrapped};
use crate::source::Source;

/// Why a command ends early.
pub(super) enum Stop {
    /// Wrong usage, or a file that cannot be read.
    Usage(String),
    /// Mistakes in a text that is not the program.
    Faulty {
        message: String,
        errors: Vec<Diagnostic>,
        source: Source,
    },
    Output(io::Error),
}

impl Display for Stop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Usage(message) | Self::Faulty { message, .. } => formatter.write_str(message),
            Self::Output(error) => write!(formatter, "cannot write the output: {error}"),
        }
    }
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
    closed: Cell<bool>,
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

/// Makes `--color` hold for all that is printed from now on, clap's help and errors too.
pub(super) fn choose_color(choice: clap::ColorChoice) {
    ColorChoice::write_global(match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    });
}

fn is_colored(stream: &impl RawStream) -> bool {
    AutoStream::choice(stream) != ColorChoice::Never
}

/// Plain text goes past anstream, which would take control characters out of a program's strings.
fn write(mut stream: impl RawStream + AsLockedWrite, colored: bool, text: &str) -> io::Result<()> {
    if colored {
        return AutoStream::always(stream).write_all(text.as_bytes());
    }
    stream.write_all(text.as_bytes())
}

impl Console {
    pub fn new(json: bool) -> Self {
        let terminal =
            terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        let columns = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let width = columns.or(terminal).unwrap_or(80).clamp(50, 10_000);
        let style = Style { width, colored: is_colored(&io::stdout()) };
        Self { json, style, colored_reports: is_colored(&io::stderr()), closed: Cell::new(false) }
    }

    /// Prints a result, and ends its line. A closed pipe is no error, so that the command still
    /// comes to its own exit status.
    pub fn say(&self, text: impl Display) -> io::Result<()> {
        match write(io::stdout(), self.style.colored, &format!("{text}\n")) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed.set(true),
            written => written?,
        }
        Ok(())
    }

    /// Whether the reader of standard output has gone.
    pub fn is_closed(&self) -> bool {
        self.closed.get()
    }

    /// Prints a message that is no result. One that cannot be printed is not worth failing over.
    pub fn warn(&self, kind: &str, message: &str) {
        let message = harmless_lines(message);
        let kind = Style { colored: self.colored_reports, ..self.style }
            .paint(Ink::Red, format!("{kind}:"));
        let _ = write(
            io::stderr(),
            self.colored_reports,
            &format!("{kind} {}\n", wrapped(&message, 72)),
        );
    }

    /// Says why a command ended early.
    pub fn explain(&self, stop: Stop) {
        let message = stop.to_string();
        let mut object = serde_json::json!({"error": message});
        if let Stop::Faulty { errors, source, .. } = stop {
            object["file"] = source.name().into();
            object["errors"] = crate::tools::json::errors(&errors, &source);
            self.report(if self.json { &[] } else { &errors }, &source);
        }
        self.warn("error", &message);
        if self.json {
            let _ = self.say(object);
        }
    }

    /// Prints reports, and says whether there were none.
    pub fn report(&self, errors: &[Diagnostic], source: &Source) -> bool {
        for error in errors {
            let report = if self.colored_reports {
                error.colored_report(source)
            } else {
                error.report(source)
            };
            let _ = write(io::stderr(), self.colored_reports, &report);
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
        refuse_for_a_rule(errors)?;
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

/// Ends the command if any of `errors` is about a rule of the language's file.
pub(super) fn refuse_for_a_rule(errors: &[Diagnostic]) -> Result<(), Stop> {
    let Some(source) = errors.iter().find_map(Diagnostic::file) else { return Ok(()) };
    Err(Stop::Faulty {
        message: format!(
            "this needs a rule of `{}` that cannot be run as it is written",
            source.name()
        ),
        errors: errors.iter().filter(|error| error.file().is_some()).cloned().collect(),
        source: source.clone(),
    })
}

/// Text from a file, on one line and without what a terminal would act on.
pub(super) fn printable(text: &str) -> String {
    text.chars().map(harmless).collect()
}

/// A flag that each of these signals now sets, in place of ending the process.
pub(super) fn caught(signals: &[std::ffi::c_int]) -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    for &signal in signals {
        // A signal that cannot be caught ends the process as before, which is no reason not to start.
        let _ = signal_hook::flag::register(signal, flag.clone());
    }
    flag
}
