//! Cutting text into lexemes, in each lexical style.

use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::grammar::Style;
use super::notation::Notation;
use crate::source::Span;
use crate::term::Number;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lexeme {
    Comment,
    UnclosedComment,
    DatumComment,
    Bracket,
    Quoted,
    Literal,
    Atom,
    /// A dot and the atom before or after it, which are cut together so that no float is read.
    Dotted,
}

const QUOTES: [char; 3] = ['"', '“', '”'];

type Characters<'a, 'b> = InputRef<'a, 'b, &'a str, extra::Default>;

/// `literal_length` is given the rest of the text. In a rule, a name may have primes in any style.
pub(super) fn lexer<'a>(
    notation: &'a Notation,
    literal_length: &'a dyn Fn(&str) -> Option<usize>,
    is_in_a_rule: bool,
) -> impl Parser<'a, &'a str, Vec<(Lexeme, Span)>> {
    let literal = custom(move |input: &mut Characters<'a, '_>| {
        let rest = rest(input);
        skip(input, &rest[..literal_length(rest).ok_or(EmptyErr::default())?])
    });
    // A keyword such as `let*` would otherwise be cut after the name that it starts with.
    let mixed = custom(move |input: &mut Characters<'a, '_>| {
        let rest = rest(input);
        let starting =
            notation.mixed_keywords.iter().filter(|word| rest.starts_with(word.as_str()));
        skip(input, starting.max_by_key(|word| word.len()).ok_or(EmptyErr::default())?)
    });
    let quoted = one_of(QUOTES).then(none_of("\"“”\r\n").repeated()).then(one_of(QUOTES).or_not());
    let own_style = match notation.style {
        Style::Brackets => bracket_style().boxed(),
        Style::Words => word_style(notation, is_in_a_rule).boxed(),
        Style::Ml => ml_style(notation, is_in_a_rule).boxed(),
    };
    let blanks = any().filter(|it: &char| it.is_whitespace()).repeated();
    let lexeme = choice((
        one_of(['(', ')', '[', ']', '{', '}']).to(Lexeme::Bracket),
        literal.to(Lexeme::Literal),
        quoted.to(Lexeme::Quoted),
        mixed.to(Lexeme::Atom),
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

fn block_comment<'a>([first, second]: [char; 2]) -> impl Parser<'a, &'a str, Lexeme> + Clone {
    // Counting, where recursion would be the obvious way, lets comments nest without bound.
    just([first, second]).ignore_then(custom(move |input: &mut Characters<'a, '_>| {
        let mut depth = 1;
        while depth > 0 {
            match (input.next(), input.peek()) {
                (None, _) => return Ok(Lexeme::UnclosedComment),
                pair if pair == (Some(first), Some(second)) => depth += 1,
                pair if pair == (Some(second), Some(first)) => depth -= 1,
                _ => continue,
            }
            input.skip();
        }
        Ok(Lexeme::Comment)
    }))
}

fn bracket_style<'a>() -> impl Parser<'a, &'a str, Lexeme> + Clone {
    let atom = any().filter(|&it: &char| in_atom(it)).repeated().at_least(1);
    choice((
        line_comment(';'),
        block_comment(['#', '|']),
        just("#;").to(Lexeme::DatumComment),
        atom.to(Lexeme::Atom),
    ))
}

fn word_style<'a>(
    notation: &'a Notation,
    has_primes: bool,
) -> impl Parser<'a, &'a str, Lexeme> + Clone {
    let dash = one_of(['-', '−', '–']);
    let digits = any().filter(char::is_ascii_digit).repeated().at_least(1);
    // A decimal is read whole, so that the error about it can name it.
    let number = dash.or_not().then(digits).then(just('.').then(digits).or_not());
    let arrow = dash.then(just('>'));
    let plain = any()
        .filter(move |&it: &char| it != '-' && in_name(it) || has_primes && it == '\'')
        .ignored();
    let continues = plain.or(dash.then_ignore(just('>').not()).ignored());
    let starts = move |&it: &char| it.is_alphabetic() || has_primes && it == '\'';
    let name = any().filter(starts).then(continues.repeated());
    let atom = choice((
        name.ignored(),
        number.ignored(),
        arrow.ignored(),
        keyword(notation),
        any().ignored(),
    ));
    line_comment('%').or(atom.to(Lexeme::Atom))
}

fn ml_style<'a>(
    notation: &'a Notation,
    has_variables: bool,
) -> impl Parser<'a, &'a str, Lexeme> + Clone {
    let digits = any().filter(char::is_ascii_digit).repeated().at_least(1);
    let continues = any().filter(|&it: &char| in_ml_name(it));
    let lone = custom(move |input: &mut Characters<'a, '_>| {
        notation.starts_with_a_symbol(rest(input)).then(|| input.skip()).ok_or(EmptyErr::default())
    });
    let starts =
        |test: fn(char) -> bool| any().filter(move |&it| test(it)).then(continues.repeated());
    let variable = starts(|it| it == '\'').filter(move |_| has_variables);
    let name = starts(|it| it.is_alphabetic() || it == '_').ignored().or(variable.ignored());
    let dotted =
        starts(char::is_uppercase).then(just('.')).ignored().or(just('.').then(digits).ignored());
    let number = digits.then(just('.').then(digits).or_not());
    let arrow = one_of(['−', '–']).then(just('>'));
    let atom = choice((
        name.ignored(),
        number.ignored(),
        arrow.ignored(),
        keyword(notation),
        any().ignored(),
    ));
    choice((
        block_comment(['/', '*']),
        lone.to(Lexeme::Atom),
        dotted.to(Lexeme::Dotted),
        atom.to(Lexeme::Atom),
    ))
}

/// The longest keyword that starts here.
fn keyword<'a>(notation: &'a Notation) -> impl Parser<'a, &'a str, ()> + Clone {
    custom(move |input: &mut Characters<'a, '_>| {
        let rest = rest(input);
        let starts_alike =
            notation.spellings().filter(|word| word.bytes().next() == rest.bytes().next());
        let matching = starts_alike.filter(|word| rest.starts_with(word));
        skip(input, matching.max_by_key(|word| word.len()).ok_or(EmptyErr::default())?)
    })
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

fn in_ml_name(character: char) -> bool {
    character == '\'' || in_name(character) && !matches!(character, '-' | '?')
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
            Self::Ml => {
                text.starts_with(|it: char| it.is_alphabetic() || it == '_')
                    && text.chars().all(in_ml_name)
            }
        }
    }
}

/// What Racket would read this token as, if that is something that no language here has.
pub(super) fn forbidden(text: &str) -> Option<&'static str> {
    match text.chars().next()? {
        '\'' | '`' | ',' | '‘' | '’' => Some("quotes are not part of this language"),
        '#' => Some("a name cannot start with `#`"),
        '.' if text.len() == 1 => Some("a dot cannot stand alone"),
        _ => None,
    }
}
