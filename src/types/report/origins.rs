//! Tracing a type that does not fit back to the annotation, use or binding that made it so.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Scene, Suspicion};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::source::Span;
use crate::term::Term;
use crate::types::checker::{Because, Binding, Generality};
use crate::types::relation::Step;
use crate::types::store::{Type, Writer};

/// How many of the last steps to a clash are looked at for a variable that two uses share.
const INNERMOST_STEPS: usize = 8;
/// How far a report looks, in bindings and in the nodes of each type.
const SEARCH_LIMIT: usize = 500;

impl Scene<'_, '_> {
    /// Labels where each side of the clash came from, unless a label covers that place already.
    pub(super) fn with_origins(
        &self,
        mut error: Diagnostic,
        writer: &mut Writer,
        term: Term,
        path: &[Step],
    ) -> Diagnostic {
        for side in [|step: &Step| step.expected, |step: &Step| step.actual] {
            let origin = self.origin(writer, term, path.iter().map(side));
            let is_news = |span: Span| {
                !error.span().contains(span)
                    && error.labels()[1..]
                        .iter()
                        .all(|it| !it.span.contains(span) && !span.contains(it.span))
            };
            if let Some((span, label)) = origin.filter(|(span, _)| is_news(*span)) {
                error = error.with_label(span, label);
            }
        }
        error
    }

    /// The use or the annotation behind the innermost of `types` that has one.
    pub(super) fn origin(
        &self,
        writer: &mut Writer,
        blamed: Term,
        types: impl DoubleEndedIterator<Item = Type>,
    ) -> Option<(Span, String)> {
        types.rev().find_map(|r#type| {
            self.cause_label(writer, r#type, Some(self.tree.span(blamed))).or_else(|| {
                let span = self.tree.span(self.types.node(self.types.resolve(r#type)).written?);
                (!span.range().is_empty())
                    .then(|| (span, format!("{} comes from this annotation", writer.brief(r#type))))
            })
        })
    }

    /// The earlier use that solved `variable`, if it lies outside `blamed`.
    pub(super) fn cause_label(
        &self,
        writer: &mut Writer,
        variable: Type,
        blamed: Option<Span>,
    ) -> Option<(Span, String)> {
        let (_, provenance) = self.types.solution(variable)?;
        let cause = self.causes[provenance.equation as usize];
        let span = self.tree.span(cause.term);
        if blamed.is_some_and(|blamed| blamed.contains(span)) {
            return None;
        }
        let fixed = writer.brief(cause.expected);
        Some(match cause.because {
            _ if provenance.was_actual => (
                span,
                format!("this use fixed the type of {} as {fixed}", self.refer(cause.term, "this")),
            ),
            Because::ArgumentOf(function) => {
                let label = format!(
                    "this call fixed the parameter of {} as {fixed}",
                    self.refer(function, "the function")
                );
                let call = self.tree.span(cause.parent);
                (
                    if blamed.is_some_and(|blamed| call.contains(blamed)) { span } else { call },
                    label,
                )
            }
            _ => (span, format!("this fixed the type as {fixed}")),
        })
    }

    /// The types on a way from `within` down to `sought`, as they are written in their parents.
    pub(super) fn route(&self, within: Type, sought: Type) -> Vec<Type> {
        let mut parents = FxHashMap::from_iter([(within, None)]);
        let mut pending = VecDeque::from([within]);
        while let Some(next) = pending.pop_front().filter(|_| parents.len() < SEARCH_LIMIT) {
            if self.types.class(next) == self.types.class(sought) {
                return std::iter::successors(Some(next), |it| parents[it]).collect();
            }
            for &argument in self.types.arguments(next) {
                parents.entry(argument).or_insert_with(|| {
                    pending.push_back(argument);
                    Some(next)
                });
            }
        }
        Vec::new()
    }

    /// Notes it if the clash is between two uses of a name that can have only one type.
    pub(super) fn with_single_type(&self, error: Diagnostic, path: &[Step]) -> Diagnostic {
        let sides =
            path.iter().rev().take(INNERMOST_STEPS).flat_map(|step| [step.expected, step.actual]);
        let variables: Vec<Type> = sides.filter(|&it| self.types.is_variable(it)).collect();
        let shares = |binding: &&Binding| {
            binding.uses > 1
                && binding.generality != Generality::Polymorphic
                && variables.iter().any(|&variable| self.was_open(binding, variable))
        };
        let suspects: Vec<Binding> = self
            .scope
            .values(self.scope.innermost)
            .take(SEARCH_LIMIT)
            .filter(shares)
            .copied()
            .collect();
        // The outermost restriction is the cause of any that it passed on to other names.
        let restricted = suspects.iter().rev().find_map(|binding| match binding.generality {
            Generality::Restricted(reason) => Some((binding, reason)),
            _ => None,
        });
        if let Some((binding, reason)) = restricted {
            let name = quoted(self.tree.spelling(binding.name));
            let note = format!(
                "the value restriction: {name} is not generalised, because {reason}. So all its uses share one type."
            );
            let blamed =
                error.clone().with_label(binding.name.span, "not generalised").with_note(note);
            self.suspicion.set(Some(Suspicion::Restriction(blamed)));
        } else {
            self.suspicion.set(suspects.first().map(|it| Suspicion::SingleType(it.name)));
        }
        error
    }

    /// Whether `variable` is part of the binding's type, and was not solved until after it was bound.
    fn was_open(&self, binding: &Binding, variable: Type) -> bool {
        let later = self
            .types
            .solution(variable)
            .is_none_or(|(_, it)| it.equation >= binding.causes_before);
        later && !self.route(binding.r#type, variable).is_empty()
    }
}
