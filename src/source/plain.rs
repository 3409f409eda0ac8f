//! Undoing what PDFs and slides do to text, and finding each place in the original again.

use std::borrow::Cow;

use super::{Span, is_invisible};

/// What a PDF gives for one symbol, which TeX draws in two pieces or which has a long twin.
const SYMBOLS: [(&str, &str); 13] = [
    ("−→", "⟶"),
    ("–→", "⟶"),
    ("—→", "⟶"),
    ("-→", "⟶"),
    ("=⇒", "⇒"),
    ("⟹", "⇒"),
    ("⇐=", "⇐"),
    ("⟸", "⇐"),
    ("⟼", "↦"),
    ("⋯", "…"),
    ("≔", ":="),
    ("⩽", "≤"),
    ("⩾", "≥"),
];

const LIGATURES: [&str; 7] = ["ff", "fi", "fl", "ffi", "ffl", "st", "st"];

/// A text with plain letters, digits, primes and spaces.
pub(crate) struct Plain<'a> {
    pub text: Cow<'a, str>,
    /// Each replacement: where it is in the plain text, and what it replaced in the original.
    changes: Vec<(Span, Span)>,
}

impl<'a> Plain<'a> {
    /// `keeps` says which characters must stay as they are, given the offset of each.
    pub fn of(original: &'a str, mut keeps: impl FnMut(usize, char) -> bool) -> Self {
        if original.is_ascii() {
            return Self { text: original.into(), changes: Vec::new() };
        }
        let (mut text, mut changes, mut at) = (String::new(), Vec::new(), 0);
        while let Some(character) = original[at..].chars().next() {
            let found = replacement(&original[at..], character).filter(|_| !keeps(at, character));
            let Some((length, plain)) = found else {
                text.push(character);
                at += character.len_utf8();
                continue;
            };
            let new = Span::new(text.len(), text.len() + plain.len());
            changes.push((new, Span::new(at, at + length)));
            text.push_str(&plain);
            at += length;
        }
        Self { text: text.into(), changes }
    }

    /// Where a stretch of the plain text came from.
    pub fn original(&self, span: Span) -> Span {
        let start = self.original_start(span.start());
        let earlier = self.changes.partition_point(|(new, _)| new.start() < span.end());
        let end = self.changes[..earlier]
            .last()
            .map_or(span.end(), |(new, old)| old.end() + span.end().saturating_sub(new.end()));
        Span::new(start, end.max(start))
    }

    pub fn original_start(&self, offset: usize) -> usize {
        let earlier = self.changes.partition_point(|(new, _)| new.start() <= offset);
        match self.changes[..earlier].last() {
            Some((new, old)) if offset < new.end() => old.start(),
            Some((new, old)) => old.end() + offset - new.end(),
            None => offset,
        }
    }

    /// The offset in the plain text of one in the original.
    pub fn offset_of(&self, original: usize) -> usize {
        let earlier = self.changes.partition_point(|(_, old)| old.start() < original);
        self.changes[..earlier]
            .last()
            .map_or(original, |(new, old)| new.end() + original.saturating_sub(old.end()))
    }
}

/// How many bytes at the start of `text` to replace, and with what.
fn replacement(text: &str, first: char) -> Option<(usize, Cow<'static, str>)> {
    if first.is_ascii() && !matches!(first, '-' | '=') {
        return None;
    }
    if let Some((pasted, plain)) = SYMBOLS.iter().find(|(pasted, _)| text.starts_with(pasted)) {
        return Some((pasted.len(), Cow::from(*plain)));
    }
    let plain = match first {
        'ﬀ'..='ﬆ' => LIGATURES[first as usize - 'ﬀ' as usize].into(),
        '₀'..='₉' => (first as u32 - '₀' as u32).to_string().into(),
        '′' | '’' | 'ʹ' => "'".into(),
        '″' => "''".into(),
        '‴' => "'''".into(),
        // An em space is wide enough to part two premises.
        '\u{2003}' => "  ".into(),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => " ".into(),
        _ if is_invisible(first) => "".into(),
        _ => upright(first)?.to_string().into(),
    };
    Some((first.len_utf8(), plain))
}

/// The ordinary letter for an italic, bold, sans-serif or typewriter one. Script, Fraktur and
/// double-struck letters stay, since a book uses them for other things than the ordinary ones.
fn upright(letter: char) -> Option<char> {
    const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
    const DIGITS: &str = "0123456789";
    let (first, alphabet) = match letter as u32 {
        0x1d400..=0x1d49b => (0x1d400, LATIN),
        0x1d5a0..=0x1d6a3 => (0x1d5a0, LATIN),
        0x1d6a8..=0x1d7c9 => (0x1d6a8, GREEK),
        0x1d7e2..=0x1d7ff => (0x1d7e2, DIGITS),
        // The italic `h` was in Unicode before the rest, as Planck's constant.
        0x210e => return Some('h'),
        _ => return None,
    };
    alphabet.chars().nth((letter as usize - first) % alphabet.chars().count())
}
