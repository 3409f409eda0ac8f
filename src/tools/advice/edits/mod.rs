//! The kinds of slip in the shape of a program, each as the edit that would undo it.
//!
//! None knows a keyword. They go by what the language's forms are, and by what a word means elsewhere.

mod brackets;
mod calls;
mod operators;
mod words;

pub(super) use words::lacks;

use super::Adviser;
use super::text::{Run, Text};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::{FUNCTION, LET, REC};

/// How many levels of brackets around an error may hold its cause.
const REACH: usize = 3;

#[derive(Clone)]
pub(super) struct Edit {
    /// What to say of the mistake, if this is the first edit in its form.
    pub error: Diagnostic,
    /// The form that it is in, or as much of its start as matters.
    pub home: Span,
    pub is_whole: bool,
    /// Whether the text gives no sign of this slip. It is then told only if the program parses
    /// after it, and nothing is wrong with its form.
    pub is_a_guess: bool,
    /// In the order of the text.
    pub splices: Vec<(Span, String)>,
}

impl Edit {
    fn guessed(self) -> Self {
        Self { is_a_guess: true, ..self }
    }
}

pub(super) struct Scene<'a> {
    pub adviser: &'a Adviser<'a>,
    pub notation: &'a Notation,
    pub text: &'a Text<'a>,
}

impl Scene<'_> {
    /// What might mend an error at the token `at`, the likeliest first.
    pub fn edits(&self, at: usize) -> Vec<Edit> {
        let (opener, mut edits) = (self.text.around(at).next(), Vec::new());
        for word in self.suspects(at) {
            edits.extend(self.joined_words(word).into_iter().chain(self.own_keyword(word)));
        }
        let beside = [at].into_iter().chain(at.checked_sub(1)).chain([at + 1]);
        for operator in beside.filter(|&it| self.text.is_word(it)) {
            edits.extend(self.type_operator(operator));
            edits.extend(self.operator_first(operator));
        }
        edits.extend(opener.and_then(|it| self.comma_in_a_type(it)));
        edits.extend(self.parameters_after_name(at));
        edits.extend(self.call_after_name(at));
        edits.extend(opener.and_then(|it| self.keyword_inside_brackets(it)));
        edits.extend([at].into_iter().chain(opener).filter_map(|it| self.fewer_brackets(it)));
        edits.extend(self.more_brackets(at));
        edits.extend(
            [&FUNCTION, &LET, &REC].into_iter().filter_map(|it| self.one_binder_each(at, it)),
        );
        edits.extend(
            opener.and_then(|it| self.call_keyword(it).or_else(|| self.two_operands_each(it))),
        );
        edits.extend(self.bare_type_argument(at));
        edits.extend(opener.and_then(|it| self.bare_call(it, at)));
        edits.extend(opener.and_then(|it| self.call_of_nothing(it)));
        edits.extend(opener.and_then(|it| self.moved_bracket(it, at)));
        edits
            .extend([at].into_iter().chain(at.checked_sub(1)).filter_map(|it| self.stray_mark(it)));
        edits.extend(self.own_type_words(at));
        edits
    }

    /// The words that may be the cause of an error at `at`.
    pub fn suspects(&self, at: usize) -> Vec<usize> {
        let heads = self.text.around(at).take(REACH).map(|opener| opener + 1);
        let earlier = (1..=2).filter_map(|back| at.checked_sub(back));
        // The parser stops before an operator that it does not know, if that would start a form.
        let next = Some(at + 1).filter(|&it| !self.text.word(it).contains(char::is_alphanumeric));
        let all: indexmap::IndexSet<usize> =
            [at].into_iter().chain(heads).chain(earlier).chain(next).collect();
        all.into_iter().filter(|&it| self.text.is_word(it)).collect()
    }

    pub fn is_keyword(&self, at: usize) -> bool {
        self.text.tokens[at].keyword().is_some()
    }

    /// The keyword that the token at `at` is, or is a synonym of.
    fn keyword_at(&self, at: usize) -> Option<&str> {
        self.notation.keywords().nth(self.text.tokens.get(at)?.keyword()?)
    }

    /// Whether the word at `at` is a name that stands, somewhere, right after a keyword that binds.
    pub fn may_be_bound(&self, at: usize) -> bool {
        let binds = |word| self.notation.vocabulary().any(|(own, it)| own == word && it.binds());
        let is_binder = |place: usize| {
            let before = (0..place).rev().find(|&it| !self.text.opens(it));
            before.is_some_and(|it| binds(self.text.word(it))) || self.text.word(place + 1) == "="
        };
        let word = self.text.word(at);
        self.adviser.known.contains(&word)
            || (0..=at).any(|it| self.text.word(it) == word && is_binder(it))
    }

    /// The form that the word at `at` starts, as far as brackets show it.
    pub fn form_of(&self, at: usize) -> Run {
        match at
            .checked_sub(1)
            .filter(|&it| self.text.opens(it) && self.notation.has_bracketed_forms())
        {
            Some(opener) => self.text.group(opener),
            None => self.text.datum_from(at).unwrap_or(at..at + 1),
        }
    }

    /// `place` is the tokens to point at, with what to say of them.
    fn edit(
        &self,
        message: String,
        place: (Run, &str),
        home: &Run,
        splices: Vec<(Span, String)>,
    ) -> Edit {
        let error = Diagnostic::new(Code::Malformed, message, self.text.span(&place.0), place.1);
        Edit { error, home: self.text.span(home), is_whole: true, is_a_guess: false, splices }
    }

    fn before(&self, run: &Run) -> Span {
        let start = self.text.span(run).start();
        Span::new(start, start)
    }

    fn after(&self, run: &Run) -> Span {
        let end = self.text.span(run).end();
        Span::new(end, end)
    }
}
