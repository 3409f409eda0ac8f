//! A stretch of text that is to be read.

use crate::source::{Source, Span};
use crate::term::Sort;

/// Says which names stand for any type.
pub(crate) type Placeholders<'a> = &'a dyn Fn(&str) -> bool;

/// A stretch of text, and what it should hold.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub source: &'a Source,
    pub span: Span,
    pub sort: Sort,
    /// With these, types are read as they are printed, and not only as programs write them.
    pub placeholders: Option<Placeholders<'a>>,
    /// What to read as spaces.
    pub blanks: &'a [Span],
}

impl<'a> Passage<'a> {
    pub fn program(source: &'a Source) -> Self {
        let span = Span::new(source.start(), source.text().len());
        Self { source, span, sort: Sort::Expression, placeholders: None, blanks: &[] }
    }
}
