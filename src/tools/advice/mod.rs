//! Stating the cause of an error from what all the languages have, with a fix that has been tried.

mod edits;
mod indentation;
mod names;
mod repairs;
mod search;
mod text;
mod vocabulary;

use std::cell::Cell;

use super::translate::translate_term;
use crate::diagnostic::wording::listed;
use crate::diagnostic::{Code, Diagnostic, ErrorKind, Fix};
use crate::language::Language;
use crate::program::Program;
use crate::registry::Registry;
use crate::source::{Source, Span};
use crate::term::Field;
use crate::term::scope::{free_names, references};
use crate::types::Breach;
use vocabulary::Vocabulary;

/// Other languages are asked about a text of up to this many bytes, and fixes are tried on it.
const LONGEST: usize = 32 << 10;
/// How many steps of checking all the fixes that are tried may take.
const STEPS: usize = 5_000_000;
/// How much of a mended form is shown.
const SHOWN: usize = 60;

/// The advice to write `text`, which has a line of its own if it is long.
fn to_write(text: &str) -> String {
    if text.len() < SHOWN / 2 { format!("write `{text}`") } else { format!("write\n  {text}") }
}

struct Adviser<'a> {
    language: &'a Language,
    vocabulary: Vocabulary<'a>,
    /// The names that are bound around the program.
    known: &'a [&'a str],
    steps_left: Cell<usize>,
}

impl Registry {
    /// Improves the `errors` that `language` has found in `source`, as the command line does. A fix
    /// stays only if it works, and a form or a keyword of another of these languages is named as such.
    pub fn advise(&self, language: &Language, source: &Source, errors: &mut Vec<Diagnostic>) {
        self.advise_within(language, source, &[], errors);
    }

    pub(crate) fn advise_within(
        &self,
        language: &Language,
        source: &Source,
        known: &[&str],
        errors: &mut Vec<Diagnostic>,
    ) {
        let is_mistake = |error: &&Diagnostic| {
            !matches!(error.kind(), ErrorKind::Runtime | ErrorKind::Limit)
                && !error.is(Code::Inexpressible)
                && error.file().is_none()
        };
        let Some(first) = errors.first().filter(is_mistake) else { return };
        if source.text().len() - source.start() > LONGEST || language.constructs().is_err() {
            return;
        }
        let adviser =
            Adviser { language, vocabulary: Vocabulary::of(self), known, steps_left: STEPS.into() };
        if first.kind() == ErrorKind::Syntax {
            *errors = adviser.mended(source, std::mem::take(errors));
            let parsers = self.parsers_of(source);
            if !parsers.is_empty() && !parsers.contains(&language.name()) {
                errors[0].add_help(format!("this program parses as {}", listed(&parsers, "or")));
            }
            return;
        }
        adviser.explain_names(source, errors);
        adviser.repair_types(source, errors);
        // Asking the others is slow, and none generalises more than a language that does at all.
        if let Some(error) = errors.iter_mut().find(|it| it.wants_polymorphism())
            && !language.tables().rules.generalizes(&language.tables().notation)
            && let others @ [_, ..] = &self.acceptors_of(language, source)[..]
        {
            let verb = if others.len() == 1 { "accepts" } else { "accept" };
            error.add_help(format!(
                "{} {verb} this program; `gamut compare` shows how",
                listed(others, "and")
            ));
        }
    }

    /// The names of the languages in which `source` has no syntax error, unless that is only because
    /// they take another language's keywords for unbound names.
    pub(crate) fn parsers_of(&self, source: &Source) -> Vec<&str> {
        let vocabulary = Vocabulary::of(self);
        let parses = |language: &&Language| {
            let is_short = source.text().len() - source.start() <= LONGEST;
            let parsed = is_short.then(|| language.program(source));
            parsed.and_then(Result::ok).is_some_and(|Program { tree, root, .. }| {
                free_names(&tree, root)
                    .into_iter()
                    .all(|it| !vocabulary.has(tree.names.spelling(it)))
            })
        };
        self.iter().filter(parses).map(Language::name).collect()
    }

    /// The names of the languages that find a type for the program before it runs.
    fn acceptors_of(&self, own: &Language, source: &Source) -> Vec<&str> {
        let Ok(Program { tree, root, .. }) = own.program(source) else { return Vec::new() };
        // Shorthands can make a short text a large program.
        if tree.descendants(root).nth(LONGEST).is_some() {
            return Vec::new();
        }
        let accepts = |other: &&Language| {
            let rules = &other.tables().rules;
            let text = (rules.typed && rules.fit.dynamic.is_none())
                .then(|| translate_term(&tree, root, own, other));
            text.and_then(Result::ok).is_some_and(|translation| {
                other.program(&Source::new("", translation.text)).is_ok_and(|it| it.is_accepted())
            })
        };
        self.iter().filter(accepts).map(Language::name).collect()
    }
}

impl Adviser<'_> {
    /// How many errors of syntax are left after `fix`.
    fn errors_after(&self, source: &Source, fix: &Fix) -> usize {
        self.language.program(&fix.applied(source)).err().map_or(0, |errors| errors.len())
    }

    /// Whether the text that `fix` writes has no error of syntax, whatever is wrong around it.
    fn reads(&self, source: &Source, fix: &Fix) -> bool {
        let written = Span::new(fix.span.start(), fix.span.start() + fix.text.len());
        let errors = self.language.program(&fix.applied(source)).err().unwrap_or_default();
        errors.iter().all(|it| !written.contains(it.span()))
    }

    /// Each expression whose typing rule fails, with the part of it that is at fault.
    fn refused_in(&self, program: &Program) -> Vec<(Span, Span)> {
        if !self.can_check() || self.accepts(program) {
            return Vec::new();
        }
        let tree = &program.tree;
        let places = |Breach { term, part, .. }| match part.map(|it| tree.fields(term)[it]) {
            Some(Field::Term(culprit)) => (tree.span(term), tree.span(culprit)),
            _ => (tree.span(term), tree.span(term)),
        };
        program.breaches().into_iter().map(places).collect()
    }

    fn can_check(&self) -> bool {
        self.steps_left.get() > 0
    }

    /// Whether the checker accepts `program`. The steps that it takes count against all the advice.
    fn accepts(&self, program: &Program) -> bool {
        let Some(checked) = program.bare_check() else { return true };
        self.steps_left.update(|it| it.saturating_sub(program.job().steps_taken(&checked)));
        checked.accepted
    }

    /// Where a program uses a name that nothing binds.
    fn unbound_in(&self, program: &Program) -> Vec<Span> {
        let predefined = program.tables.semantics.predefined.iter().map(|it| it.0);
        let known: Vec<&str> = predefined.chain(self.known.iter().copied()).collect();
        let free =
            references(&program.tree, program.root).into_iter().filter(|it| it.binder.is_none());
        free.filter(|it| !known.contains(&program.tree.spelling(it.name)))
            .map(|it| it.name.span)
            .collect()
    }
}
