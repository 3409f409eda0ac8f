//! Making a flat list of tokens of the lexemes of a text.
//!
//! Pasted characters are made plain before the text is cut, but spans point into the original.

use std::borrow::Cow;

use chumsky::Parser;

use super::grammar::Style;
use super::lexemes::{Lexeme, forbidden, lexer};
use super::notation::Notation;
use super::passage::{Passage, Placeholders};
use super::token::{Token, TokenKind};
use crate::diagnostic::wording::{grouped, quoted};
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::{Plain, Source, Span};
use crate::term::constructs::NUMBER;
use crate::term::{Construct, DIGIT_LIMIT, Datum, Field, Number, NumberError, Tree};

/// Every token of the passage, comments included, and the errors among them.
pub(super) fn tokens(
    notation: &Notation,
    passage: Passage,
    tree: &mut Tree,
) -> (Vec<Token>, Vec<Diagnostic>) {
    let (source, base) = (passage.source, passage.span.start());
    let mut text = Cow::from(source.slice(passage.span));
    for blank in passage.blanks.iter().filter(|&&blank| passage.span.contains(blank)) {
        text.to_mut().replace_range(
            blank.start() - base..blank.end() - base,
            &" ".repeat(blank.range().len()),
        );
    }
    // What a keyword has, the language means as it is.
    let is_own = |_, character: char| {
        !character.is_ascii() && notation.spellings().any(|word| word.contains(character))
    };
    let plain = Plain::of(&text, is_own);
    let literal_length = |rest: &str| {
        // A string stays as it is, so a literal is read from the original.
        let offset = plain.text.len() - rest.len();
        let start = plain.original_start(offset);
        let (_, length) = notation.literals.iter().find_map(|it| it.scan(&text[start..]))?;
        Some(plain.offset_of(start + length) - offset).filter(|&length| length > 0)
    };
    let lexer = lexer(notation, &literal_length, passage.placeholders.is_some());
    let lexemes = lexer.parse(&plain.text).into_output().unwrap_or_default();
    let placeholders = passage.placeholders;
    let mut reader = TokenReader {
        notation,
        source,
        plain: &plain,
        base,
        placeholders,
        tree,
        tokens: Vec::with_capacity(lexemes.len()),
        errors: Vec::new(),
    };
    for (lexeme, span) in lexemes {
        reader.add(lexeme, span);
    }
    (reader.tokens, reader.errors)
}

/// `text` with plain letters, and with the ASCII spelling of each arrow and dash.
pub(crate) fn mended(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    with_ascii_arrows(&Plain::of(text, |_, _| false).text).into_owned().into()
}

fn with_ascii_arrows(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    text.replace('→', "->").replace('⇒', "=>").replace(['−', '–'], "-").into()
}

struct TokenReader<'a> {
    notation: &'a Notation,
    source: &'a Source,
    /// The passage as it is cut, and where it starts in the source.
    plain: &'a Plain<'a>,
    base: usize,
    placeholders: Option<Placeholders<'a>>,
    tree: &'a mut Tree,
    tokens: Vec<Token>,
    errors: Vec<Diagnostic>,
}

impl TokenReader<'_> {
    /// The place in the source of a stretch of the plain text.
    fn original(&self, cut: Span) -> Span {
        let span = self.plain.original(cut);
        Span::new(self.base + span.start(), self.base + span.end())
    }

    fn add(&mut self, lexeme: Lexeme, cut: Span) {
        let (text, span) = (&self.plain.text[cut.range()], self.original(cut));
        let kind = match lexeme {
            Lexeme::Comment => TokenKind::Comment,
            Lexeme::DatumComment => TokenKind::DatumComment,
            Lexeme::UnclosedComment => {
                let opener = Span::new(span.start(), span.start() + 2);
                let error = Diagnostic::new(
                    Code::Unclosed,
                    "this comment never ends",
                    opener,
                    "opened here",
                );
                let closer: String = self.source.slice(opener).chars().rev().collect();
                self.bad(error.with_help(format!("end it with `{closer}`")))
            }
            Lexeme::Bracket => match text.chars().next() {
                Some(bracket @ ('(' | '[' | '{')) => TokenKind::Open { bracket, partner: 0 },
                bracket => TokenKind::Close { bracket: bracket.unwrap_or(')') },
            },
            Lexeme::Quoted => self.bad_string(span),
            Lexeme::Literal => {
                let rest = &self.source.text()[span.start()..];
                let mut literals = self.notation.literals.iter();
                let found =
                    literals.find_map(|literal| Some((literal.construct, literal.scan(rest)?.0)));
                found.map_or(TokenKind::Bad, |(construct, datum)| {
                    self.literal(construct, datum, None)
                })
            }
            Lexeme::Atom => return self.atom(&with_ascii_arrows(text), span),
            Lexeme::Dotted => {
                let middle = if text.starts_with('.') { cut.start() + 1 } else { cut.end() - 1 };
                self.add(Lexeme::Atom, Span::new(cut.start(), middle));
                return self.add(Lexeme::Atom, Span::new(middle, cut.end()));
            }
        };
        self.tokens.push(Token { kind, span });
    }

    fn atom(&mut self, text: &str, span: Span) {
        // `emptylist_int` is two keywords.
        if let Some((prefix, rest)) = self.notation.glued_keywords(text) {
            let raw = self.source.slice(span);
            let middle = span.start() + raw.find('_').map_or(0, |at| at + 1);
            self.atom(prefix, Span::new(span.start(), middle));
            return self.atom(rest, Span::new(middle, span.end()));
        }
        let (style, mut synonyms) = (self.notation.style, self.notation.synonyms.iter());
        let text = synonyms.find(|(other, _)| other == text).map_or(text, |(_, keyword)| keyword);
        let names_a_type = style == Style::Ml && text.starts_with(char::is_uppercase);
        let keyword = self.notation.keywords.get_index_of(text);
        let kind = if let Some(number) = Number::read(text) {
            self.number(number, text, keyword, span)
        } else if let Some(control) = text.chars().find(|it| it.is_control()) {
            let message = format!(
                "the control character U+{:04X} cannot be part of a program",
                control as u32
            );
            self.bad(Diagnostic::new(Code::BadToken, message, span, "remove it"))
        } else if self.placeholders.is_some_and(|stands_for_a_type| stands_for_a_type(text))
            && (keyword.is_none() || text == "?")
        {
            TokenKind::Placeholder { symbol: self.tree.names.intern(text), names_a_type }
        } else if let Some(reason) =
            forbidden(text).filter(|_| style == Style::Brackets && keyword.is_none())
        {
            let help = match text {
                "#t" | "#f" | "#true" | "#false" => self
                    .notation
                    .boolean_fix(text.starts_with("#t"), Span::default())
                    .map(|it| it.advice),
                "#lang" => Some("a `#lang` line must be the first line".into()),
                _ => None,
            };
            let message = format!("{} cannot be read", quoted(text));
            self.bad(Diagnostic::new(Code::BadToken, message, span, reason).with_help(help))
        } else {
            let reserved = keyword.is_some_and(|keyword| self.notation.reserved[keyword]);
            let is_name = !reserved
                && match style {
                    Style::Brackets => keyword.is_none() || forbidden(text).is_none(),
                    _ => style.is_name(text.trim_end_matches('\'')),
                };
            let symbol = self.tree.names.intern(text);
            TokenKind::Word {
                symbol,
                keyword: keyword.map(|index| index as u16),
                is_name,
                names_a_type,
            }
        };
        self.tokens.push(Token { kind, span });
    }

    fn number(
        &mut self,
        number: Result<Number, NumberError>,
        text: &str,
        keyword: Option<usize>,
        span: Span,
    ) -> TokenKind {
        let (code, message, label) = match number {
            Ok(number) if self.notation.has_number(&number) => {
                return self.literal(&NUMBER, number.into(), keyword);
            }
            Ok(_) => (
                Code::BadToken,
                format!("{} is not an integer", quoted(text)),
                "this language has only integers",
            ),
            Err(NumberError::DivisionByZero) => (
                Code::BadToken,
                format!("{} is not a number", quoted(text)),
                "its denominator is zero",
            ),
            Err(NumberError::TooManyDigits) => {
                let limit = grouped(DIGIT_LIMIT as u64);
                (
                    Code::Digits,
                    format!("an exact number may have at most {limit} digits"),
                    "this has more",
                )
            }
        };
        self.bad(Diagnostic::new(code, message, span, label))
    }

    fn literal(
        &mut self,
        construct: &'static Construct,
        datum: Datum,
        keyword: Option<usize>,
    ) -> TokenKind {
        let keyword = keyword.map(|index| index as u16);
        match self.tree.add_datum(datum) {
            Field::Datum(value) => TokenKind::Literal { construct, value, keyword },
            _ => TokenKind::Bad,
        }
    }

    fn bad_string(&mut self, span: Span) -> TokenKind {
        let sample = self.notation.literals.iter().find_map(|literal| literal.samples.last());
        let (message, label) = match sample {
            Some(sample) => {
                ("this literal cannot be read", format!("one is written like {sample}"))
            }
            None => ("this language has no strings", "a string".into()),
        };
        self.bad(Diagnostic::new(Code::BadToken, message, span, label))
    }

    fn bad(&mut self, error: Diagnostic) -> TokenKind {
        if self.errors.len() <= ERROR_LIMIT {
            self.errors.push(error);
        }
        TokenKind::Bad
    }
}
