//! What is wrong with the labels of a record or a variant.

use super::Scene;
use crate::diagnostic::wording::{closest, cut, listed, quoted, suggestion, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::term::calculus::RECORD_TYPE;
use crate::term::{Name, Sort, Term};
use crate::types::relation::Step;
use crate::types::store::{Type, Writer};

/// How many labels are tried as misspellings, so that a huge record cannot slow a report.
const COMPARED: usize = 100;
/// How many labels a report lists.
const LISTED: usize = 20;

impl Scene<'_, '_> {
    fn noun_for_labels(&self, whole: Type) -> &'static str {
        if self.types.arguments_of(whole, &RECORD_TYPE).is_some() { "field" } else { "label" }
    }

    fn labels(&self, whole: Type) -> impl Iterator<Item = &str> {
        self.types.names(whole).iter().map(|&label| self.tree.spelling(label))
    }

    pub(super) fn repeated_label(&self, first: Name, again: Name) -> Diagnostic {
        let message = format!("the label {} appears twice", quoted(self.tree.spelling(again)));
        Diagnostic::new(Code::RepeatedVariant, message, again.span, "the second")
            .with_label(first.span, "the first")
    }

    pub(super) fn unknown_label(&self, label: Name, term: Term, whole: Type) -> Diagnostic {
        let (noun, name, written) =
            (self.noun_for_labels(whole), self.tree.spelling(label), self.writer().brief(whole));
        let (subject, found) = match self.tree.construct(term).sort {
            Sort::Type => (written, "the type".into()),
            Sort::Expression => (self.refer(term, "this"), with_article(&written)),
        };
        let all: Vec<String> = self.labels(whole).take(LISTED).map(quoted).collect();
        let help = suggestion(name, self.labels(whole)).unwrap_or_else(|| match all.is_empty() {
            true => format!("it has no {noun}s at all"),
            false => format!("it has {}", cut(&listed(&all, "and"), 120)),
        });
        Diagnostic::new(
            Code::UnknownLabel,
            format!("{subject} has no {noun} {}", quoted(name)),
            label.span,
            format!("no such {noun}"),
        )
        .with_label(self.tree.span(term), found)
        .with_help(help)
    }

    pub(super) fn missing_arm(&self, label: Name, term: Term, whole: Type) -> Diagnostic {
        let message =
            format!("missing arm: there is none for {}", quoted(self.tree.spelling(label)));
        let place = self.keyword_span().unwrap_or(self.tree.span(self.running.term));
        Diagnostic::new(Code::WrongArms, message, place, "this lacks an arm")
            .with_label(self.tree.span(term), with_article(&self.writer().brief(whole)))
            .with_label(label.span, "the label is declared here")
    }

    /// Says which label one of the types of the `last` step lacks.
    pub(super) fn with_odd_label(
        &self,
        error: Diagnostic,
        writer: &mut Writer,
        last: Step,
        label: Name,
        is_extra: bool,
    ) -> Diagnostic {
        let (has, lacks) =
            if is_extra { (last.actual, last.expected) } else { (last.expected, last.actual) };
        let (noun, name) = (self.noun_for_labels(has), self.tree.spelling(label));
        let note = format!(
            "{} has the {noun} {}, and {} does not",
            writer.brief(has),
            quoted(name),
            writer.brief(lacks)
        );
        let known = self.types.places(has);
        let strangers = self.types.names(lacks).iter().filter(|it| !known.contains_key(&it.symbol));
        let slip =
            strangers.take(COMPARED).find(|&&it| closest(name, [self.tree.spelling(it)]).is_some());
        let error = error.with_note(note);
        match slip {
            Some(&slip) => {
                let (wrong, right) = if is_extra { (label, slip) } else { (slip, label) };
                let [wrong, right] = [wrong, right].map(|it| quoted(self.tree.spelling(it)));
                error.with_help(format!("is {wrong} a slip for {right}?"))
            }
            None if is_extra && !self.fit.has_subtyping() => error
                .with_help(format!("without subtyping, the two must have the very same {noun}s")),
            None => error,
        }
    }
}
