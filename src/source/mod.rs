//! Program text: decoding it, and naming places in it.

mod decode;
mod plain;
mod snippet;
mod span;

pub(crate) use decode::Defect;
pub(crate) use plain::Plain;
pub(crate) use snippet::Snippet;
pub use span::{Position, Span};

/// The text of one program, with the name that reports call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    defect: Option<Defect>,
    /// Where the program starts: after a `#lang` line, or after earlier entries of a REPL.
    start: usize,
    declared: Option<Span>,
}

impl Source {
    /// The size of the longest text that is read, in bytes.
    pub(crate) const SIZE_LIMIT: usize = 16 << 20;

    /// No file longer than this decodes to a text within the limit, even from UTF-16.
    pub(crate) const FILE_LIMIT: usize = 2 * Self::SIZE_LIMIT + 2;

    /// Takes text that is already decoded. A byte-order mark is dropped.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        let defect = Defect::of(&text);
        if defect.is_some() {
            text = String::new();
        }
        let (declared, start) = language_line(&text).unzip();
        Self { name: name.into(), text, defect, start: start.unwrap_or(0), declared }
    }

    /// Decodes a file: UTF-8, UTF-16 with a byte-order mark, or else Windows-1252.
    ///
    /// Bytes that are not text give a source whose every use reports just that.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        match decode::text(bytes) {
            Ok(text) => Self::new(name, text),
            Err(defect) => Self { defect: Some(defect), ..Self::new(name, "") },
        }
    }

    /// The name that reports show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which spans point into.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name on a first line `#lang NAME`.
    pub fn declared_language(&self) -> Option<&str> {
        self.declared.map(|span| self.slice(span))
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        Position::of(&self.text, offset)
    }

    /// The same source, after an edit in its newest entry.
    pub(crate) fn with_text(&self, text: String) -> Self {
        let mut edited = Self::new(self.name(), text);
        edited.start = self.start;
        edited
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    pub(crate) fn defect(&self) -> Option<Defect> {
        self.defect
    }

    pub(crate) fn start(&self) -> usize {
        self.start
    }

    /// Makes the text from `offset` on the program.
    pub(crate) fn start_at(&mut self, offset: usize) {
        self.start = offset;
    }

    /// Makes `entry` the program. Earlier text stays, so that old spans keep their meaning.
    pub(crate) fn continue_with(&mut self, entry: &Source) {
        self.continue_after("", entry);
    }

    /// The same, with a `command` before the entry on its line. This gives where that starts.
    pub(crate) fn continue_after(&mut self, command: &str, entry: &Source) -> usize {
        if !self.text.is_empty() && !self.text.ends_with('\n') {
            self.text.push('\n');
        }
        let line_start = self.text.len();
        self.text.push_str(command);
        self.start = self.text.len() + entry.start;
        self.defect = entry.defect;
        self.text.push_str(&entry.text);
        line_start
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self::new("program", text)
    }
}

/// Whether a character takes no room, as those that come along from slides and web pages.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{ad}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// The name on a leading `#lang` line, and where that line ends.
fn language_line(text: &str) -> Option<(Span, usize)> {
    let blank = |character: char| character.is_whitespace() || is_invisible(character);
    let rest = text.trim_start_matches(blank).strip_prefix("#lang")?;
    let line = rest.split(['\n', '\r']).next()?;
    if line.starts_with(|character| !blank(character)) {
        return None;
    }
    let end = text.len() - rest.len() + line.len();
    let words = line.trim_start_matches(blank);
    let name = words.split([';', '%']).next()?.trim_end_matches(blank);
    let start = end - words.len();
    Some((Span::new(start, start + name.len()), end))
}
