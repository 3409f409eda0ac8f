//! Cutting a text into the tokens of a calculus, the longest at each place.

use std::ops::Range;

use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::grammar::{
    Grammar, Mode, SortId, Sorts, TokenId, is_greek, is_word_character, members, only,
};
use crate::source::{Plain, Snippet, Span};

/// With what the parser keeps for each, this many take about a gigabyte.
const TOKEN_LIMIT: usize = 2_000_000;

/// What a token is, besides the declared tokens that it may spell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Leaf {
    Nothing,
    Number,
    /// A name of any of these sorts.
    Name(Sorts),
    Metavariable(SortId),
    /// The `?` that asks for a part of a goal.
    Question,
}

pub(crate) struct Token<'a> {
    /// Where it is in the plain text.
    range: Range<u32>,
    pub spells: &'a [TokenId],
    pub leaf: Leaf,
}

pub(crate) struct Lexed<'a> {
    pub grammar: &'a Grammar,
    pub mode: Mode,
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
    snippet: Snippet<'a>,
    plain: Plain<'a>,
}

impl<'a> Lexed<'a> {
    /// A token that is nothing at all is kept, so that the parser can say what it expected there.
    pub fn new(grammar: &'a Grammar, snippet: Snippet<'a>, mode: Mode) -> Self {
        let plain = Plain::of(snippet.text(), |_, _| false);
        let mut lexed =
            Self { grammar, mode, tokens: Vec::new(), comments: Vec::new(), snippet, plain };
        let (comment, mut at) = (grammar.comment_sign().filter(|_| mode != Mode::Rule), 0);
        while lexed.tokens.len() <= TOKEN_LIMIT {
            let rest = lexed.plain.text[at..].trim_start();
            at = lexed.plain.text.len() - rest.len();
            if rest.is_empty() {
                break;
            }
            if comment.is_some_and(|sign| rest.starts_with(sign)) {
                let end = at + rest.find(['\n', '\r']).unwrap_or(rest.len());
                lexed.comments.push(lexed.located(at..end));
                at = end;
                continue;
            }
            let (length, spells, leaf) = lexed.next_token(rest);
            lexed.tokens.push(Token { range: at as u32..(at + length) as u32, spells, leaf });
            at += length;
        }
        lexed
    }

    fn next_token(&self, rest: &str) -> (usize, &'a [TokenId], Leaf) {
        let declared = self.declared(rest);
        let (length, spells, is_reserved) = declared.unwrap_or((0, &[], false));
        let starts_greek = rest.starts_with(is_greek);
        match self.leaf(rest) {
            // `λ0` starts with `λ`, but `μ1` is one metavariable.
            Some((_, Leaf::Name(_))) if is_reserved && starts_greek => {
                (length, spells, Leaf::Nothing)
            }
            Some((longer, leaf)) if longer > length => (longer, &[], leaf),
            Some((same, Leaf::Name(_) | Leaf::Question)) if same == length && is_reserved => {
                (length, spells, Leaf::Nothing)
            }
            Some((same, leaf)) if same == length => (length, spells, leaf),
            _ if length > 0 => (length, spells, Leaf::Nothing),
            _ => (word_length(rest).max(rest.ceil_char_boundary(1)), &[], Leaf::Nothing),
        }
    }

    /// The longest declared token here, and whether it is spelt as it was declared.
    fn declared(&self, rest: &str) -> Option<(usize, &'a [TokenId], bool)> {
        let grammar = self.grammar;
        let spellings = grammar.spellings.by_start.get(&rest.chars().next()?)?;
        let spelling = spellings.iter().find(|spelling| {
            let cuts_a_word = |after: &str| {
                spelling.text.ends_with(is_word_character) && after.starts_with(is_word_character)
            };
            rest.strip_prefix(&spelling.text).is_some_and(|after| !cuts_a_word(after))
                && spelling.tokens.iter().any(|&token| grammar.tokens[token] <= self.mode)
        })?;
        let is_own = |&token: &TokenId| {
            grammar.spelling(token) == spelling.text && grammar.tokens[token] <= self.mode
        };
        Some((spelling.text.len(), &spelling.tokens, spelling.tokens.iter().any(is_own)))
    }

    fn leaf(&self, rest: &str) -> Option<(usize, Leaf)> {
        let grammar = self.grammar;
        let unsigned =
            rest.strip_prefix(['-', '−', '–']).filter(|_| !self.subtracts()).unwrap_or(rest);
        let after = unsigned.trim_start_matches(|it: char| it.is_ascii_digit());
        if after.len() < unsigned.len() {
            let is_a_number = grammar.tables.numbers != 0 && !after.starts_with(is_word_character);
            return is_a_number.then_some((rest.len() - after.len(), Leaf::Number));
        }
        if matches!(self.mode, Mode::Goal | Mode::Work) && rest.starts_with(grammar.question_mark())
        {
            return Some((grammar.question_mark().len(), Leaf::Question));
        }
        let (mut longest, mut sorts) = (0, 0);
        for sort in grammar.declared_sorts() {
            let may_stand = |&length: &usize| {
                self.mode != Mode::Rule
                    || grammar.constants.contains(&(rest[..length].to_owned(), sort))
            };
            let length = grammar.sorts[sort].kind.length_in(rest);
            match length.map(|length| self.before_a_token(rest, length)).filter(may_stand) {
                Some(length) if length > longest => (longest, sorts) = (length, only(sort)),
                Some(length) if length == longest => sorts |= only(sort),
                _ => {}
            }
        }
        let word = &rest[..word_length(rest)];
        let names = if word.len() == longest { sorts } else { 0 };
        // `derive` numbers each part that could be anything. Where a name could stand, it is a name.
        let is_schematic = |sort: SortId| {
            word.ends_with(|it: char| it.is_ascii_digit())
                && grammar.slot_of(sort).sequence().is_none()
                && members(names).all(|it| grammar.sorts_of(it) & grammar.sorts_of(sort) == 0)
        };
        match (self.mode >= Mode::Work).then(|| grammar.metavariable_sort(word)).flatten() {
            Some(sort)
                if self.mode == Mode::Work && word.len() >= longest && is_schematic(sort) =>
            {
                Some((word.len(), Leaf::Name(names | only(sort))))
            }
            Some(sort) if self.mode == Mode::Rule && word.len() > longest => {
                Some((word.len(), Leaf::Metavariable(sort)))
            }
            _ => (longest > 0).then_some((longest, Leaf::Name(sorts))),
        }
    }

    /// The length of a name without its last sign, if that starts a longer token, as in `a->b`.
    fn before_a_token(&self, rest: &str, length: usize) -> usize {
        let stem = rest[..length].strip_suffix(|it| !is_word_character(it) && it != '"');
        let is_cut =
            |start: &usize| self.declared(&rest[*start..]).is_some_and(|it| start + it.0 > length);
        stem.map(str::len).filter(|&start| start > 0).filter(is_cut).unwrap_or(length)
    }

    /// Whether a `-` here would be an operator, and not a sign.
    fn subtracts(&self) -> bool {
        let is_an_operator = self.grammar.tokens.get("-").is_some_and(|&mode| mode <= self.mode)
            && (self.grammar.spellings.subtracts || self.mode == Mode::Rule);
        let ends_an_operand = |last: &Token| {
            last.leaf != Leaf::Nothing
                || last.spells.iter().any(|&token| {
                    self.grammar.spellings.ends_a_form[token] || self.grammar.spelling(token) == ")"
                })
        };
        is_an_operator && self.tokens.last().is_some_and(ends_an_operand)
    }

    pub fn text(&self, index: usize) -> &str {
        let Range { start, end } = self.tokens[index].range;
        &self.plain.text[start as usize..end as usize]
    }

    pub fn is(&self, index: usize, token: TokenId) -> bool {
        self.tokens.get(index).is_some_and(|it| it.spells.contains(&token))
    }

    fn located(&self, range: Range<usize>) -> Span {
        self.snippet.part(self.plain.original(Span::new(range.start, range.end)).range()).span
    }

    /// Where these tokens are in the source. Past the last, that is the empty place after it.
    pub fn span(&self, tokens: Range<usize>) -> Span {
        let end_of =
            |count: usize| self.tokens[..count].last().map_or(0, |it| it.range.end as usize);
        let end = end_of(tokens.end.min(self.tokens.len()));
        let start = self.tokens.get(tokens.start).map_or(end, |it| it.range.start as usize);
        self.located(start.min(end)..end)
    }

    /// The faults that need no parser to be seen.
    pub fn fault(&self) -> Option<Diagnostic> {
        if self.tokens.len() > TOKEN_LIMIT {
            let (message, span) = (
                "a text may have at most 2,000,000 tokens",
                self.span(TOKEN_LIMIT..TOKEN_LIMIT + 1),
            );
            return Some(Diagnostic::new(Code::SourceSize, message, span, "this is one too many"));
        }
        let is_nothing = |token: &Token| token.leaf == Leaf::Nothing && token.spells.is_empty();
        let index = self.tokens.iter().position(is_nothing).filter(|_| self.mode == Mode::Rule)?;
        let (word, span) = (self.text(index), self.span(index..index + 1));
        if !word.starts_with(char::is_alphabetic) {
            let message = format!("no form has the token {}", quoted(word));
            return Some(Diagnostic::new(Code::BadToken, message, span, "not in the grammar"));
        }
        let sorts = self.grammar.declared_sorts().flat_map(|sort| &self.grammar.sorts[sort].names);
        let names: Vec<&str> = sorts.map(String::as_str).collect();
        let tokens = self.grammar.tokens.keys().map(String::as_str).filter(|_| word.len() > 3);
        let help = suggestion(word, tokens).unwrap_or(format!(
            "the metavariables are {}, with any digits and primes; `grammar` declares more",
            names.join(", ")
        ));
        let message =
            format!("{} is not a declared metavariable, or a token of any form", quoted(word));
        Some(
            Diagnostic::new(Code::UnknownInDefinition, message, span, "not declared")
                .with_help(help),
        )
    }
}

/// The length of the word that `text` starts with. That of a Greek letter has no other letters.
pub(crate) fn word_length(text: &str) -> usize {
    let rest = match text.strip_prefix(is_greek) {
        Some(rest) if rest.starts_with('_') => rest.trim_start_matches(is_word_character),
        Some(rest) => rest.trim_start_matches(|it: char| it.is_ascii_digit() || it == '\''),
        None if text.starts_with('\'') => text,
        None => text.trim_start_matches(is_word_character),
    };
    text.len() - rest.len()
}

impl Grammar {
    /// What starts a comment in a program, unless a form has taken that.
    pub fn comment_sign(&self) -> Option<&str> {
        self.comment.as_deref().or((!self.tokens.contains_key("//")).then_some("//"))
    }

    /// What asks for a part of a goal.
    pub fn question_mark(&self) -> &'static str {
        if self.tokens.contains_key("?") { "??" } else { "?" }
    }
}
