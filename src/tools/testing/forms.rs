//! Telling a form that a language lacks from a mistake that a test has on purpose.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::language::Language;
use crate::program::Action;
use crate::runtime::Limits;
use crate::source::Source;

/// How many words before a syntax error may be the keyword that the language lacks.
const NEARBY_WORDS: usize = 3;
/// How many of a file's other programs are tried to see whether a word is a form.
const WITNESSES: usize = 20;
const WITNESS_FUEL: u64 = 100_000;

/// What the rest of a course's file shows of its dialect.
#[derive(Debug, Default)]
pub(super) struct Dialect {
    /// The words that its parser quotes.
    pub keywords: Vec<String>,
    /// The names that it defines or gives to tests, and that of its `#lang`.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub names: Vec<String>,
    /// The programs that are meant to have an answer, each with what is done to it.
    pub programs: Vec<(Source, Action)>,
}

impl Dialect {
    /// Whether `word`, at which `language` stumbles, is meant to be a form.
    pub fn has_form(&self, word: &str, language: &Language) -> bool {
        let stumbles = |(program, action): &(Source, Action)| {
            let (engine, limits) = (language.engine(), Limits::default().fuel(WITNESS_FUEL));
            engine.outcome(program, *action, &limits).errors.first().is_some_and(|error| {
                matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Unbound)
                    && culprit(program, error, &engine.keywords()) == word
            })
        };
        let has_the_word =
            |(program, _): &&(Source, _)| words(program.text()).any(|it| it.1 == word);
        self.keywords.iter().any(|keyword| keyword == word)
            || self.programs.iter().filter(has_the_word).take(WITNESSES).any(stumbles)
    }
}

/// Each word of a program, with where it starts.
pub(super) fn words(text: &str) -> impl DoubleEndedIterator<Item = (usize, &str)> {
    let words = text.split(|it: char| it.is_whitespace() || "()[]{},;".contains(it));
    words.filter(|word| !word.is_empty()).map(|it| (it.as_ptr().addr() - text.as_ptr().addr(), it))
}

/// Whether a word stands where the name of a form does: `{word …}`, or `word(…)`.
pub(super) fn leads(text: &str, (start, word): (usize, &str)) -> bool {
    text[..start].trim_end().ends_with(['{', '(']) || text[start + word.len()..].starts_with('(')
}

/// The word that is most likely at fault in an error.
pub(super) fn culprit(source: &Source, error: &Diagnostic, keywords: &[&str]) -> String {
    let (text, start) = (source.text(), error.span().start());
    let is_a_word = |word: &str| crate::Number::read(word).is_none();
    let mut earlier = words(text).rev().filter(|&(at, word)| at <= start + 1 && is_a_word(word));
    let nearest = earlier.next();
    let unknown = nearest.into_iter().chain(earlier).take(NEARBY_WORDS).find(|&(at, word)| {
        !keywords.contains(&word) && word.len() > 1 && (at < start || leads(text, (at, word)))
    });
    let found = unknown.filter(|_| error.kind() == ErrorKind::Syntax).or(nearest);
    found.map_or(source.slice(error.span()), |(_, word)| word).to_owned()
}
