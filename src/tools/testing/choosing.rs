//! Which language a course's file is in. Nothing is run, so no result has a say in that.

use rustc_hash::FxHashSet;

use super::expectation::Expectation;
use super::forms::{leads, words};
use super::racket::mentions;
use super::{Action, TestCase, TestFile};
use crate::language::Language;
use crate::program::Program;
use crate::term::scope::free_names;

/// The least distance of a test that a language cannot read.
const MISS: usize = 100;

impl TestFile {
    /// The language that can read the most of its tests. `path` is the name of the file and its folder.
    pub(crate) fn language<'a>(&self, path: &str, all: &[&'a Language]) -> Option<&'a Language> {
        let (dialect, cases) = (&self.cases.first()?.dialect, &self.cases);
        let used = FxHashSet::from_iter(
            cases.iter().flat_map(|it| words(it.program.text())).map(|it| it.1),
        );
        let is_seen = |clue: &String| {
            dialect.names.iter().map(String::as_str).chain([path]).any(|name| mentions(name, clue))
        };
        // Where the programs have one of the words, the file defines them for a form, as for `delay`.
        let has_clues = |language: &Language| {
            language.clues.iter().any(is_seen)
                && language.clues.iter().all(|it| !used.contains(&it[..]))
        };
        let runs = |case: &TestCase| case.demands.iter().any(|(action, _)| *action == Action::Run);
        let is_untyped = cases.iter().any(runs) && !cases.iter().any(TestCase::needs_types);
        let mut ranked = all.to_vec();
        ranked.sort_by_cached_key(|language| {
            let is_typed = is_untyped && language.engine().is_typed();
            (!has_clues(language), !language.clues.is_empty(), is_typed)
        });
        let variants = all.iter().filter(|language| language.constructs().is_ok());
        let keywords = FxHashSet::from_iter(variants.flat_map(|it| it.engine().keywords()));
        let mut best = (None, usize::MAX);
        for language in ranked {
            let add = |sum, case: &TestCase| {
                Some(sum + case.distance(language, &keywords)).filter(|&it| it < best.1)
            };
            best = cases.iter().try_fold(0, add).map_or(best, |sum| (Some(language), sum));
        }
        best.0
    }
}

impl TestCase {
    fn needs_types(&self) -> bool {
        self.demands.iter().any(|(action, expectation)| {
            *action == Action::Check
                || matches!(expectation, Expectation::Error(failure) if failure.is_of_a_checker())
        })
    }

    /// It is 0 if a language has all the forms and types of this test. `keywords` are those of all languages.
    fn distance(&self, language: &Language, keywords: &FxHashSet<&str>) -> usize {
        let lacks_types = self.needs_types() && !language.engine().is_typed();
        let program = match self.program_in(language) {
            _ if self.expects_bad_syntax() => return 0,
            Ok(program) if !lacks_types => program,
            _ => return 2 * MISS,
        };
        let text = program.text();
        // Of two that cannot read a program, the nearer gets further in it.
        if let Some(error) = language.engine().parse(&program).first() {
            return 2 * MISS - MISS * error.span().start() / text.len().max(1);
        }
        let Ok(Program { tree, root, tables, .. }) = language.program(&program) else {
            return 0;
        };
        let is_a_form = |name: &str| {
            keywords.contains(name)
                || self.dialect.keywords.iter().any(|keyword| keyword == name)
                || words(text).any(|word| word.1 == name && leads(text, word))
        };
        let is_no_type = |(_, expectation): &(_, Expectation)| matches!(expectation, Expectation::Type(it) | Expectation::Instance(it) if it.printed(&tables.notation).is_err());
        let is_predefined = |name: &str| tables.semantics.predefined.iter().any(|it| it.0 == name);
        let mut free = free_names(&tree, root).into_iter().map(|name| tree.names.spelling(name));
        MISS * usize::from(
            free.any(|it| !is_predefined(it) && is_a_form(it))
                || self.demands.iter().any(is_no_type),
        )
    }
}
