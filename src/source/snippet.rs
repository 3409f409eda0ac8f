//! A piece of a text that remembers where it came from, for readers that work by splitting.

use std::ops::Range;

use super::{Source, Span, is_invisible};

#[derive(Clone, Copy)]
pub(crate) struct Snippet<'a> {
    pub source: &'a Source,
    pub span: Span,
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_invisible(character)
}

impl<'a> Snippet<'a> {
    /// The name and what is put for it, in `x := v`, `x ↦ v` or `v/x`.
    pub fn replacement(self) -> Option<(Self, Self)> {
        let is_a_name = |name: &str| {
            name.starts_with(['x', 'y', 'z', 'f', 'X', 'Y', 'Z'])
                && name[1..].chars().all(|it| it.is_ascii_digit() || it == '\'')
        };
        let slashed = self.cut(&["/"]).filter(|(new, it)| !new.is_empty() && is_a_name(it.text()));
        self.cut(&[":=", "↦"]).or(slashed.map(|(new, name)| (name, new)))
    }

    pub fn whole(source: &'a Source) -> Self {
        Self { source, span: Span::new(0, source.text().len()) }
    }

    /// A source without its `#lang` line, or a session's earlier entries.
    pub fn program(source: &'a Source) -> Self {
        Self::whole(source).part(source.start()..source.text().len())
    }

    pub fn text(self) -> &'a str {
        self.source.slice(self.span)
    }

    pub fn is_empty(self) -> bool {
        self.span.range().is_empty()
    }

    /// These bytes of it, as they are.
    pub fn part(self, range: Range<usize>) -> Self {
        Self {
            span: Span::new(self.span.start() + range.start, self.span.start() + range.end),
            ..self
        }
    }

    pub fn trimmed(self) -> Self {
        let end = self.text().trim_end_matches(is_blank).len();
        self.part(end - self.text()[..end].trim_start_matches(is_blank).len()..end)
    }

    /// What stands before and after these bytes, each trimmed.
    pub fn around(self, range: Range<usize>) -> (Self, Self) {
        (self.part(0..range.start).trimmed(), self.part(range.end..self.text().len()).trimmed())
    }

    /// From the start of this to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { span: self.span.to(last.span), ..self }
    }

    /// From the end of this to the start of `later`.
    pub fn between(self, later: Self) -> Self {
        Self { span: Span::new(self.span.end(), later.span.start()), ..self }
    }

    /// It, without the brackets at its two ends.
    pub fn inside(self) -> Self {
        self.part(1..self.text().len() - 1)
    }

    /// The outermost `[… := …]`s.
    pub fn substitutions(self) -> Vec<Self> {
        let (mut groups, mut openers): (Vec<Self>, _) = (Vec::new(), Vec::new());
        for (at, bracket) in self.text().match_indices(['[', ']']) {
            if bracket == "[" {
                openers.push(at);
            } else if let Some(start) =
                openers.pop().filter(|&start| self.part(start + 1..at).replacement().is_some())
            {
                let group = self.part(start..at + 1);
                groups.retain(|inner| !group.span.contains(inner.span));
                groups.push(group);
            }
        }
        groups
    }

    /// The first word, and the rest.
    pub fn first_word(self) -> (Self, Self) {
        let end = self.text().find(is_blank).unwrap_or(self.text().len());
        self.around(end..end)
    }

    /// The columns before the text of a line.
    pub fn indent(self) -> usize {
        let margin = &self.text()[..self.trimmed().span.start() - self.span.start()];
        margin.chars().map(|it| if it == '\t' { 8 } else { usize::from(it.is_whitespace()) }).sum()
    }

    /// Each run of characters between spaces.
    pub fn words(self) -> Vec<Self> {
        let (mut words, mut rest) = (Vec::new(), self.trimmed());
        while !rest.is_empty() {
            let word;
            (word, rest) = rest.first_word();
            words.push(word);
        }
        words
    }

    pub fn strip_suffix(self, suffix: &str) -> Option<Self> {
        Some(self.part(0..self.text().strip_suffix(suffix)?.len()).trimmed())
    }

    /// Each line, untrimmed. One ends with LF, CRLF or CR.
    pub fn lines(self) -> impl Iterator<Item = Self> {
        let (text, mut start) = (self.text(), 0);
        text.split(['\n', '\r']).filter_map(move |line| {
            let range = start..start + line.len();
            start = range.end + 1;
            let is_within_crlf = line.is_empty()
                && text[..range.start].ends_with('\r')
                && text[range.start..].starts_with('\n');
            (!is_within_crlf).then(|| self.part(range))
        })
    }

    /// The offset of each character that is in no bracket.
    pub fn outer_offsets(self) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        self.text().char_indices().filter_map(move |(at, character)| {
            let is_outer = depth == 0;
            match character {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            is_outer.then_some(at)
        })
    }

    /// Each way to cut it in two at one of `marks` that is in no bracket.
    pub fn cuts(self, marks: &[&str]) -> impl Iterator<Item = (Self, Self)> {
        self.outer_offsets().filter_map(move |at| {
            let mark = marks.iter().find(|mark| self.text()[at..].starts_with(**mark))?;
            Some(self.around(at..at + mark.len()))
        })
    }

    pub fn cut(self, marks: &[&str]) -> Option<(Self, Self)> {
        self.cuts(marks).next()
    }

    /// What stands between the `marks` that are in no bracket, unless that is nothing.
    pub fn split(self, marks: &[&str]) -> Vec<Self> {
        let (mut pieces, mut rest) = (Vec::new(), self);
        while let Some((piece, after)) = rest.cut(marks) {
            pieces.push(piece);
            rest = after;
        }
        pieces.push(rest.trimmed());
        pieces.retain(|piece| !piece.is_empty());
        pieces
    }

    /// Where each `...` or `…` is, with any separator before it.
    pub fn ellipses(self) -> Vec<Span> {
        let text = self.text();
        let with_separator = |(at, dots): (usize, &str)| {
            let start = text[..at].trim_end().strip_suffix([',', ';', '|']).map_or(at, str::len);
            self.part(start..at + dots.len()).span
        };
        let mut all: Vec<Span> =
            text.match_indices("...").chain(text.match_indices("…")).map(with_separator).collect();
        all.sort();
        all
    }

    /// It, without an ellipsis at its end.
    pub fn without_ellipsis(self) -> Self {
        let last = self.ellipses().pop().filter(|dots| dots.end() == self.span.end());
        last.map_or(self, |dots| self.part(0..dots.start() - self.span.start()).trimmed())
    }
}
