//! One judgment or term of written work, as a text that a language's parser can read.

use crate::diagnostic::Diagnostic;
use crate::source::{Snippet, Source, Span};

#[derive(Clone)]
pub(crate) struct Phrase {
    pub source: Source,
    /// Where it is in the work.
    pub span: Span,
    /// Where each text that was put for a name is in `source`, and where the name is in the work.
    pub(super) insertions: Vec<(Span, Span)>,
}

impl Phrase {
    pub fn of(text: Snippet) -> Self {
        Self { source: Source::new("", text.text()), span: text.span, insertions: Vec::new() }
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn snippet(&self) -> Snippet<'_> {
        Snippet::whole(&self.source)
    }

    /// A stretch of the phrase, as a phrase of its own.
    pub fn part(&self, span: Span) -> Self {
        let is_within =
            |(new, _): &&(Span, Span)| new.end() > span.start() && new.start() < span.end();
        let moved = |&(new, name): &(Span, Span)| {
            (Span::new(new.start().saturating_sub(span.start()), new.end() - span.start()), name)
        };
        let insertions = self.insertions.iter().filter(is_within).map(moved).collect();
        Self {
            source: Source::new("", self.source.slice(span)),
            span: self.place(span),
            insertions,
        }
    }

    /// The same without a `?` at its end, if it has one.
    pub fn without_question_mark(&self) -> Option<Self> {
        Some(self.part(self.snippet().strip_suffix("?")?.span))
    }

    /// Where a stretch of the phrase is in the work.
    pub fn place(&self, span: Span) -> Span {
        let offset = |offset: usize, is_the_end: bool| {
            let is_before =
                |(new, _): &(Span, Span)| new.start() + usize::from(is_the_end) <= offset;
            match self.insertions[..self.insertions.partition_point(is_before)].last() {
                Some((new, name)) if offset < new.end() && !is_the_end => name.start(),
                Some((new, name)) => name.end() + offset.saturating_sub(new.end()),
                None => self.span.start() + offset,
            }
        };
        let end = offset(span.end(), true).min(self.span.end());
        Span::new(offset(span.start(), false).min(end), end)
    }

    /// An error in the phrase, as one in the work.
    pub fn located(&self, error: Diagnostic) -> Diagnostic {
        if error.file().is_some() { error } else { error.moved(|span| self.place(span)) }
    }
}

/// Whether two texts differ only in the widths of their spaces.
pub(crate) fn are_spaced_alike(one: &str, other: &str) -> bool {
    one.split_whitespace().eq(other.split_whitespace())
}
