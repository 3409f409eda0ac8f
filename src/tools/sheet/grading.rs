//! Whether an answer is right. No report gives the right one away.

use super::{Kind, Question};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::program::{Action, Program};
use crate::runtime::Limits;
use crate::source::{Snippet, Source, Span};
use crate::term::calculus::{ABBREVIATE, DECLARE};
use crate::term::scope::references;
use crate::term::{Name, Term};
use crate::tools::{Verdict, compare};
use crate::written::Task;

/// The answer for a program that has no type.
pub(super) const REJECTED: &str = "rejected";
/// The fuel for each side of a `separate`, whose runs do not matter.
const SEPARATING_FUEL: u64 = 200_000;

fn wrong(message: impl Into<String>, span: Span, label: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::new(Code::WrongAnswer, message, span, label)]
}

impl Question<'_> {
    /// What is wrong with an answer. The errors point into it.
    pub fn faults(self, answer: &Source, limits: &Limits) -> Vec<Diagnostic> {
        let answer = &without_comments(answer);
        let whole = Snippet::program(answer).trimmed();
        match self.kind {
            _ if whole.is_empty() => wrong("there is no answer", whole.span, "this is empty"),
            Kind::Derive | Kind::Step => self.faults_of_work(answer, limits),
            Kind::Type => self.faults_of_a_type(whole, limits),
            Kind::Inhabit => self.faults_of_an_inhabitant(whole, limits),
            Kind::Separate => self.faults_of_a_separation(whole, limits),
        }
    }

    fn faults_of_work(self, work: &Source, limits: &Limits) -> Vec<Diagnostic> {
        let whole = Snippet::program(work).trimmed().span;
        let task = Task { work, goal: Some(self.text), wants_a_hint: false, limits };
        let Ok(findings) = self.languages[0].engine().verify(task).map(|it| it.sorted()) else {
            return wrong("this is not the kind of work that is asked for", whole, "here");
        };
        match (findings.unfinished.first(), findings.skips) {
            _ if !findings.errors.is_empty() => findings.errors,
            _ if findings.is_a_reduction && self.kind == Kind::Derive => {
                wrong("a derivation is asked for", whole, "this is a reduction")
            }
            _ if !findings.is_a_reduction && self.kind == Kind::Step => {
                wrong("reductions are asked for", whole, "this is a derivation")
            }
            (Some(&(span, lack)), _) => {
                wrong("the answer is unfinished", span, &format!("this {lack}"))
            }
            (_, Some(span)) => wrong("each step must be written", span, "`-->*` skips to this"),
            _ => Vec::new(),
        }
    }

    fn faults_of_a_type(self, answer: Snippet, limits: &Limits) -> Vec<Diagnostic> {
        let engine = self.languages[0].engine();
        let is_right = match answer.text().trim_end_matches('.').eq_ignore_ascii_case(REJECTED) {
            true => is_a_rejection(&engine.outcome(self.text, Action::Check, limits).errors),
            false => match engine.is_the_type(self.text, answer.source, limits) {
                Ok(is_right) => is_right,
                Err(errors) => return errors,
            },
        };
        let message = "this is not what the type checker makes of the program";
        if is_right { Vec::new() } else { wrong(message, answer.span, "this answer") }
    }

    fn faults_of_an_inhabitant(self, answer: Snippet, limits: &Limits) -> Vec<Diagnostic> {
        let language = self.languages[0];
        let errors = match language.engine().check_against(answer.source, self.text, limits) {
            Ok(outcome) => outcome.errors,
            Err(_) => {
                wrong("the exercise's type cannot be read", answer.span, "so this is not graded")
            }
        };
        let program = language.program(answer.source).ok().filter(|_| errors.is_empty());
        match program.and_then(|program| self.assumption_in(&program)) {
            Some((name, span)) => {
                wrong("the program must be closed", span, &format!("it assumes {}", quoted(&name)))
            }
            None => errors,
        }
    }

    /// A name that a program takes for granted, or to which it gives a meaning of its own choice.
    pub(super) fn assumption_in(
        self,
        Program { tree, root, .. }: &Program,
    ) -> Option<(String, Span)> {
        let is_in_the_type = |name: Name| {
            self.text
                .text()
                .split(|it: char| !it.is_alphanumeric())
                .any(|it| it == tree.spelling(name))
        };
        let is_assumed = |&term: &Term| {
            tree.is(term, &DECLARE)
                || tree.is(term, &ABBREVIATE) && is_in_the_type(tree.parts(term))
        };
        let declared =
            tree.descendants(*root).find(is_assumed).map(|term| tree.parts::<Name>(term));
        let free = references(tree, *root).into_iter().find(|it| it.binder.is_none());
        declared.or(free.map(|it| it.name)).map(|name| (tree.spelling(name).to_owned(), name.span))
    }

    fn faults_of_a_separation(self, answer: Snippet, limits: &Limits) -> Vec<Diagnostic> {
        let ([first, second], limits) = (self.languages, limits.or_fuel(SEPARATING_FUEL));
        let own = first.engine().outcome(answer.source, Action::Check, &limits).errors;
        if !own.is_empty() {
            return own;
        }
        let rows = compare(answer.source, first, [second], &limits).unwrap_or_default();
        let Some(row) = rows.first() else {
            return wrong("this cannot be read", answer.span, "here");
        };
        let (name, reason) = (second.name(), row.reason.as_deref().unwrap_or_default());
        let message = match row.verdict {
            Verdict::Rejected if is_a_rejection(&row.outcome.errors) => return Vec::new(),
            Verdict::Accepted => format!("{name} accepts this too"),
            _ => format!(
                "the type checker of {name} must reject it, but it does not get that far: {reason}"
            ),
        };
        wrong(message, answer.span, "this does not separate the two")
    }
}

/// Whether a checker has said no. A limit or a syntax error is no verdict.
pub(super) fn is_a_rejection(errors: &[Diagnostic]) -> bool {
    let is_a_verdict = |it: &Diagnostic| matches!(it.kind(), ErrorKind::Type | ErrorKind::Unbound);
    errors.first().is_some_and(|first| is_a_verdict(first) && first.file().is_none())
}

/// Any answer may have lines that start with `//`, whatever comments its language has.
fn without_comments(answer: &Source) -> Source {
    let blanked = |line: &str| match line.trim_start().starts_with("//") {
        true => line
            .bytes()
            .map(|it| if b"\r\n".contains(&it) { char::from(it) } else { ' ' })
            .collect(),
        false => line.to_owned(),
    };
    Source::new(
        answer.name(),
        String::from_iter(answer.text().split_inclusive(['\n', '\r']).map(blanked)),
    )
}
