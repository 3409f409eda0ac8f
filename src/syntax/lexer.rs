//! Cutting text into a flat list of tokens, in either lexical style.
//!
//! Pasted characters are mended token by token, so that spans point into the original.

use std::borrow::Cow;

use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::grammar::Style;
use super::notation::Notation;
use super::reading::{Passage, Placeholders};
use super::token::{Token, TokenKind};
use crate::diagnostic::wording::{grouped, quoted};
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::{Source, Span, is_invisible};
use crate::term::constructs::NUMBER;
use crate::term::template::PRIMES;
use crate::term::{Construct, DIGIT_LIMIT, Datum, Field, Number, NumberError, Tree};

#[derive(Clone, Copy, PartialEq)]
enum Lexeme {
    Comment,
    UnclosedComment,
    DatumComment,
    Bracket,
    Quoted,
    Literal,
    Atom,
}

const QUOTES: [char; 3] = ['"', '“', '”'];

type Characters<'a, 'b> = InputRef<'a, 'b, &'a str, extra::Default>;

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
    let primes = if passage.placeholders.is_some() { PRIMES } else { "" };
    let lexemes = lexer(notation, primes).parse(&text).into_output().unwrap_or_default();
    let placeholders = passage.placeholders;
    let mut reader = TokenReader {
        notation,
        source,
        placeholders,
        tree,
        tokens: Vec::new(),
        errors: Vec::new(),
    };
    for (lexeme, span) in lexemes {
        reader.add(lexeme, Span::new(base + span.start(), base + span.end()));
    }
    (reader.tokens, reader.errors)
}

/// `primes` may stand in a name, beside what the style allows.
fn lexer<'a>(
    notation: &'a Notation,
    primes: &'a str,
) -> impl Parser<'a, &'a str, Vec<(Lexeme, Span)>> {
    let literal = custom(move |input: &mut Characters<'a, '_>| {
        let rest = rest(input);
        let found = notation.literals.iter().find_map(|literal| literal.scan(rest));
        skip(input, &rest[..found.ok_or(EmptyErr::default())?.1])
    });
    let quoted = one_of(QUOTES).then(none_of("\"“”\r\n").repeated()).then(one_of(QUOTES).or_not());
    let own_style = match notation.style {
        Style::Brackets => bracket_style().boxed(),
        Style::Words => word_style(notation, primes).boxed(),
    };
    let blanks = any().filter(|&it: &char| it.is_whitespace() || is_invisible(it)).repeated();
    let lexeme = choice((
        one_of(['(', ')', '[', ']', '{', '}']).to(Lexeme::Bracket),
        literal.to(Lexeme::Literal),
        quoted.to(Lexeme::Quoted),
        own_style,
    ))
    .map_with(|lexeme, extra| {
        let span: SimpleSpan = extra.span();
        (lexeme, Span::new(span.start, span.end))
    });
    blanks.ignore_then(lexeme.then_ignore(blanks).repeated().collect())
}

fn line_comment<'a>(marker: char) -> impl Parser<'a, &'a str, Lexeme> + Clone {
    just(marker).then(none_of("\r\n").repeated()).to(Lexeme::Comment)
}

fn bracket_style<'a>() -> impl Parser<'a, &'a str, Lexeme> + Clone {
    // Counting, where recursion would be the obvious way, lets comments nest without bound.
    let block_comment = just("#|").ignore_then(custom(|input: &mut Characters<'a, '_>| {
        let mut depth = 1;
        while depth > 0 {
            match (input.next(), input.peek()) {
                (None, _) => return Ok(Lexeme::UnclosedComment),
                (Some('#'), Some('|')) => depth += 1,
                (Some('|'), Some('#')) => depth -= 1,
                _ => continue,
            }
            input.skip();
        }
        Ok(Lexeme::Comment)
    }));
    let atom = any().filter(|&it: &char| in_atom(it)).repeated().at_least(1);
    choice((
        line_comment(';'),
        block_comment,
        just("#;").to(Lexeme::DatumComment),
        atom.to(Lexeme::Atom),
    ))
}

fn word_style<'a>(
    notation: &'a Notation,
    primes: &'a str,
) -> impl Parser<'a, &'a str, Lexeme> + Clone {
    let invisible = any().filter(|&it: &char| is_invisible(it)).repeated();
    let dash = one_of(['-', '−', '–']).then(invisible);
    let digits = any().filter(char::is_ascii_digit).then(invisible).repeated().at_least(1);
    // A decimal is read whole, so that the error about it can name it.
    let number = dash.or_not().then(digits).then(just('.').then(digits).or_not());
    let arrow = dash.then(just('>'));
    let plain = any().filter(|&it: &char| it != '-' && (in_name(it) || is_invisible(it))).ignored();
    let continues = plain.or(dash.then_ignore(just('>').not()).ignored());
    let name = any()
        .filter(|it: &char| it.is_alphabetic())
        .then(continues.or(one_of(primes).ignored()).repeated());
    let punctuation = custom(move |input: &mut Characters<'a, '_>| {
        let rest = rest(input);
        let starts_alike =
            notation.keywords.iter().filter(|word| word.bytes().next() == rest.bytes().next());
        let matching = starts_alike.filter(|word| rest.starts_with(word.as_str()));
        skip(input, matching.max_by_key(|word| word.len()).ok_or(EmptyErr::default())?)
    });
    let atom =
        choice((name.ignored(), number.ignored(), arrow.ignored(), punctuation, any().ignored()));
    line_comment('%').or(atom.to(Lexeme::Atom))
}

fn rest<'a>(input: &mut Characters<'a, '_>) -> &'a str {
    let here = input.cursor();
    input.slice_from(&here..)
}

fn skip(input: &mut Characters, text: &str) -> Result<(), EmptyErr> {
    text.chars().for_each(|_| input.skip());
    Ok(())
}

fn in_atom(character: char) -> bool {
    !character.is_whitespace()
        && !matches!(character, '(' | ')' | '[' | ']' | '{' | '}' | ';' | '"')
}

fn in_name(character: char) -> bool {
    let accent = matches!(character, '\u{300}'..='\u{36f}');
    character.is_alphanumeric() || accent || matches!(character, '_' | '-' | '?')
}

/// Undoes what slides and PDFs do to program text.
pub(crate) fn mended(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::new();
    for character in text.chars().filter(|&it| !is_invisible(it)) {
        match character {
            '→' => plain.push_str("->"),
            '⇒' => plain.push_str("=>"),
            '−' | '–' => plain.push('-'),
            'ﬁ' => plain.push_str("fi"),
            'ﬂ' => plain.push_str("fl"),
            _ => plain.push(character),
        }
    }
    plain.into()
}

impl Style {
    /// Whether `text` is one token with the spelling of a name.
    pub(super) fn is_name(self, text: &str) -> bool {
        match self {
            Self::Brackets => {
                text.chars().all(in_atom)
                    && forbidden(text).is_none()
                    && Number::read(text).is_none()
            }
            Self::Words => text.starts_with(char::is_alphabetic) && text.chars().all(in_name),
        }
    }
}

/// What Racket would read this token as, if that is something that no language here has.
fn forbidden(text: &str) -> Option<&'static str> {
    match text.chars().next()? {
        '\'' | '`' | ',' | '‘' | '’' => Some("quotes are not part of this language"),
        '#' => Some("a name cannot start with `#`"),
        '.' if text.len() == 1 => Some("a dot cannot stand alone"),
        _ => None,
    }
}

struct TokenReader<'a> {
    notation: &'a Notation,
    source: &'a Source,
    placeholders: Option<Placeholders<'a>>,
    tree: &'a mut Tree,
    tokens: Vec<Token>,
    errors: Vec<Diagnostic>,
}

impl TokenReader<'_> {
    fn add(&mut self, lexeme: Lexeme, span: Span) {
        let text = self.source.slice(span);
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
                self.bad(error.with_help("end it with `|#`".to_owned()))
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
                found.map_or(TokenKind::Bad, |(construct, datum)| self.literal(construct, datum))
            }
            Lexeme::Atom => return self.atom(&mended(text), span),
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
        let style = self.notation.style;
        let kind = if let Some(number) = Number::read(text) {
            self.number(number, text, span)
        } else if let Some(control) = text.chars().find(|it| it.is_control()) {
            let message = format!(
                "the control character U+{:04X} cannot be part of a program",
                control as u32
            );
            self.bad(Diagnostic::new(Code::BadToken, message, span, "remove it"))
        } else if self.placeholders.is_some_and(|stands_for_a_type| stands_for_a_type(text))
            && !self.notation.keywords.contains(text)
        {
            TokenKind::Placeholder { symbol: self.tree.names.intern(text) }
        } else if let Some(reason) = forbidden(text).filter(|_| style == Style::Brackets) {
            let help = match text {
                "#t" | "#f" | "#true" | "#false" => {
                    self.notation.boolean_advice(text.starts_with("#t"))
                }
                "#lang" => Some("a `#lang` line must be the first line".into()),
                _ => None,
            };
            let message = format!("{} cannot be read", quoted(text));
            self.bad(Diagnostic::new(Code::BadToken, message, span, reason).with_help(help))
        } else {
            let keyword = self.notation.keywords.get_index_of(text);
            let reserved = keyword.is_some_and(|keyword| self.notation.reserved[keyword]);
            let is_name = !reserved
                && (style == Style::Brackets
                    || style.is_name(text.trim_end_matches(|it| PRIMES.contains(it))));
            let symbol = self.tree.names.intern(text);
            TokenKind::Word { symbol, keyword: keyword.map(|index| index as u16), is_name }
        };
        self.tokens.push(Token { kind, span });
    }

    fn number(&mut self, number: Result<Number, NumberError>, text: &str, span: Span) -> TokenKind {
        let (code, message, label) = match number {
            Ok(number) if self.notation.has_number(&number) => {
                return self.literal(&NUMBER, number.into());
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

    fn literal(&mut self, construct: &'static Construct, datum: Datum) -> TokenKind {
        match self.tree.add_datum(datum) {
            Field::Datum(value) => TokenKind::Literal { construct, value },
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
