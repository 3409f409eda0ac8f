//! The text of a language file as its rules are read: with plain characters, and without comments.

use std::sync::Arc;

use super::SIZE_LIMIT;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Plain, Snippet, Source};
use crate::syntax::{slots_of, unreadable};

pub(super) struct Text<'a> {
    pub original: &'a Source,
    plain: Plain<'a>,
}

/// What a line is, as far as its comments go.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// A summary, a title or a path, in which `//` may be a part of a word.
    Prose,
    Pattern,
    /// A line of an example, which has the comments of its own language.
    Program,
    Other,
}

impl<'a> Text<'a> {
    pub fn new(original: &'a Source) -> Result<Self, Diagnostic> {
        if let Some(defect) = original.defect() {
            return Err(unreadable(defect));
        }
        let text = original.text();
        if text.len() > SIZE_LIMIT {
            let message = format!("a language file may be at most {} KiB long", SIZE_LIMIT >> 10);
            return Err(Diagnostic::new(
                Code::DefinitionSize,
                message,
                Default::default(),
                "it was not read",
            ));
        }
        let is_in_a_string = |at: usize, _| {
            let start = text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1);
            is_quoted(&text[start..], at - start)
        };
        Ok(Self { original, plain: Plain::of(text, is_in_a_string) })
    }

    /// The plain text with spaces for its comments, so that every place stays where it is.
    ///
    /// If a form has `//` as an operator, as an inherited one does where `inherits_slashes`, a
    /// comment after other text needs two spaces before it.
    pub fn without_comments(&self, inherits_slashes: bool) -> Source {
        let source = Source::new(self.original.name(), self.plain.text.clone());
        let lines = classified(&source);
        let is_an_operator = |&(kind, line): &(Line, Snippet)| {
            let end = comment_in(line.text(), kind, false).unwrap_or(line.text().len());
            kind == Line::Pattern && line.text()[..end].contains("//")
                || line.text()[..end].contains("\"//\"")
        };
        let needs_a_gap = inherits_slashes || lines.iter().any(is_an_operator);
        let mut text = source.text().to_owned();
        for (kind, line) in lines {
            if let Some(start) = comment_in(line.text(), kind, needs_a_gap) {
                let comment = line.part(start..line.text().len());
                text.replace_range(comment.span.range(), &" ".repeat(comment.text().len()));
            }
        }
        Source::new(source.name(), text)
    }

    /// A piece of the plain text as the file has it.
    pub fn as_written(&self, piece: Snippet) -> Snippet<'a> {
        Snippet { source: self.original, span: self.plain.original(piece.span) }
    }

    /// An error in the plain text, with its places in the file.
    pub fn located(&self, error: Diagnostic) -> Diagnostic {
        error.moved(|span| self.plain.original(span))
    }

    /// The same, to be reported to a program that needs the rule.
    pub fn flaw(&self, error: Diagnostic) -> Diagnostic {
        let note = "this cannot be run as it is written, so a program that needs it is refused";
        self.located(error).with_note(note.to_owned()).in_file(Arc::new(self.original.clone()))
    }
}

/// Whether the byte at `offset` is between two double quotes of the line that `text` starts with.
fn is_quoted(text: &str, offset: usize) -> bool {
    let mut later = text[offset..].chars().take_while(|it| !matches!(it, '\n' | '\r'));
    text[..offset].matches('"').count() % 2 == 1 && later.any(|it| it == '"')
}

fn classified(source: &Source) -> Vec<(Line, Snippet<'_>)> {
    let (mut lines, mut margin, mut section) = (Vec::new(), None, String::new());
    for line in Snippet::whole(source).lines().filter(|line| !line.trimmed().is_empty()) {
        let first = line.trimmed().first_word().0.text().trim_end_matches(':').to_lowercase();
        let is_heading =
            !first.starts_with("//") && line.indent() <= *margin.get_or_insert(line.indent());
        let is_clause = super::outline::CLAUSES.contains(&first.as_str());
        if is_heading {
            section = first;
        }
        let kind = match section.as_str() {
            "example" if !is_heading => Line::Program,
            "comments" => Line::Program,
            "example" | "summary" | "language" => Line::Prose,
            "types" | "expressions" | "commands" if !is_heading && !is_clause => Line::Pattern,
            _ => Line::Other,
        };
        lines.push((kind, line.trimmed()));
    }
    lines
}

/// Where the comment of a trimmed line starts.
fn comment_in(line: &str, kind: Line, needs_a_gap: bool) -> Option<usize> {
    let starts_one = |&at: &usize| {
        let (before, after) = (&line[..at], &line[at + 2..]);
        let has_a_gap = before.ends_with("  ") || before.ends_with('\t');
        match kind {
            _ if at == 0 => true,
            Line::Program => false,
            _ if is_quoted(line, at) => false,
            Line::Prose => has_a_gap || before.ends_with(' ') && !needs_a_gap,
            Line::Pattern => !is_part_of_a_pattern(before, after),
            Line::Other => has_a_gap || !needs_a_gap,
        }
    };
    line.match_indices("//").map(|(at, _)| at).find(starts_one)
}

/// Whether a `//` between these two texts is an operator of the form.
fn is_part_of_a_pattern(before: &str, after: &str) -> bool {
    let is_in_brackets =
        before.matches(['(', '[', '{']).count() > before.matches([')', ']', '}']).count();
    let is_in_a_sign =
        before.ends_with(|it: char| it.is_ascii_punctuation() && !")]}>.?".contains(it));
    let new_part =
        slots_of(after).find(|(_, name)| slots_of(before).all(|(_, known)| known != *name));
    let goes_on = new_part.is_some_and(|(at, _)| {
        after[..at - 1].trim().is_empty()
            || !before.ends_with("  ") && !before.trim_end().ends_with([')', ']', '}'])
    });
    is_in_brackets || is_in_a_sign || goes_on
}
