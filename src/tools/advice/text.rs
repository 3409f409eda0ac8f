//! A text that need not parse, as words and brackets.

use std::ops::Range;

use crate::source::{Source, Span};
use crate::syntax::{Notation, Token, TokenKind};

pub(super) struct Text<'a> {
    pub source: &'a Source,
    pub tokens: Vec<Token>,
    /// For each bracket, its partner; for any other token, itself.
    partners: Vec<usize>,
}

/// Tokens that stand together, by their indexes.
pub(super) type Run = Range<usize>;

impl<'a> Text<'a> {
    pub fn new(notation: &Notation, source: &'a Source) -> Self {
        let all = notation.highlights(source).into_iter().map(|(token, _)| token);
        let tokens: Vec<Token> = all.filter(|it| !matches!(it.kind, TokenKind::Comment)).collect();
        let (mut partners, mut open) = (Vec::from_iter(0..tokens.len()), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Open { .. } => open.push(index),
                TokenKind::Close { .. } if let Some(opener) = open.pop() => {
                    (partners[opener], partners[index]) = (index, opener)
                }
                _ => {}
            }
        }
        Self { source, tokens, partners }
    }

    /// The first token that does not end before `offset`, or else the number of tokens.
    pub fn at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.span.end() <= offset)
    }

    pub fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| self.source.slice(token.span))
    }

    pub fn span(&self, run: &Run) -> Span {
        self.tokens[run.start].span.to(self.tokens[run.end - 1].span)
    }

    pub fn slice(&self, run: &Run) -> &'a str {
        self.source.slice(self.span(run))
    }

    pub fn partner(&self, at: usize) -> usize {
        self.partners.get(at).copied().unwrap_or(at)
    }

    pub fn opens(&self, at: usize) -> bool {
        self.partner(at) > at
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|it| matches!(it.kind, TokenKind::Word { .. }))
    }

    /// Whether the token at `at` is a word that is written against a bracket, as in `f(x)`.
    pub fn is_applied(&self, at: usize) -> bool {
        self.is_word(at)
            && self.opens(at + 1)
            && self.tokens[at].span.end() == self.tokens[at + 1].span.start()
    }

    /// The word or the brackets that start at `at`, unless the enclosing ones end there.
    pub fn datum_from(&self, at: usize) -> Option<Run> {
        let is_there =
            self.tokens.get(at).is_some_and(|it| !matches!(it.kind, TokenKind::Close { .. }));
        is_there.then(|| at..self.partner(at + usize::from(self.is_applied(at))) + 1)
    }

    pub fn datum_before(&self, end: usize) -> Option<Run> {
        let start = self.partner(end.checked_sub(1)?);
        let applied = start.checked_sub(1).filter(|&it| self.is_applied(it));
        (start < end && !matches!(self.tokens[end - 1].kind, TokenKind::Open { .. }))
            .then(|| applied.unwrap_or(start)..end)
    }

    /// What stands in the brackets that open at `opener`, without any commas.
    pub fn elements(&self, opener: usize) -> Vec<Run> {
        let all = std::iter::successors(self.datum_from(opener + 1), |it| self.datum_from(it.end));
        all.filter(|it| self.word(it.start) != ",").collect()
    }

    /// The openers of the brackets around the token at `at`, from the inside out.
    pub fn around(&self, at: usize) -> impl Iterator<Item = usize> {
        (0..at.min(self.tokens.len()))
            .rev()
            .filter(move |&it| self.opens(it) && self.partner(it) >= at)
    }

    pub fn group(&self, opener: usize) -> Run {
        opener..self.partner(opener) + 1
    }
}
