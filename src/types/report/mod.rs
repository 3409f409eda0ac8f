//! Putting the checker's failures into words.

mod arms;
mod binders;
mod labels;
mod mismatch;
mod names;
mod origins;

use std::cell::Cell;
use std::ops::Deref;

use super::checker::{Checker, Failure, Listener};
use super::rules::Rules;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::Source;

pub(super) struct Reporter<'a> {
    source: &'a Source,
    rules: &'a Rules,
    /// Says whether the language ever generalises.
    generalizes: &'a dyn Fn() -> bool,
    pub errors: Vec<Diagnostic>,
    /// Errors that a restriction may have caused, by index, with how they read if it did.
    suspected: Vec<(usize, Diagnostic)>,
}

/// The checker at the moment of a failure.
struct Scene<'a, 'b> {
    checker: &'a Checker<'b>,
    reporter: &'a Reporter<'a>,
    /// How the error reads if a restriction caused it.
    suspicion: Cell<Option<Diagnostic>>,
}

impl<'a> Deref for Scene<'_, 'a> {
    type Target = Checker<'a>;

    fn deref(&self) -> &Checker<'a> {
        self.checker
    }
}

impl<'a> Reporter<'a> {
    pub fn new(source: &'a Source, rules: &'a Rules, generalizes: &'a dyn Fn() -> bool) -> Self {
        Self { source, rules, generalizes, errors: Vec::new(), suspected: Vec::new() }
    }

    /// Blames a restriction for each error that is gone from those found with nothing restricted.
    pub fn confirm_suspicions(&mut self, unrestricted: impl FnOnce() -> Vec<Diagnostic>) {
        if self.suspected.is_empty() {
            return;
        }
        let unrestricted = unrestricted();
        for (index, blamed) in std::mem::take(&mut self.suspected) {
            if unrestricted.iter().all(|error| error.span() != blamed.span()) {
                self.errors[index] = blamed;
            }
        }
    }
}

impl Listener for Reporter<'_> {
    fn failed(&mut self, checker: &Checker, failure: Failure) {
        // Errors are found out of source order, so more are kept than a report shows.
        if self.errors.len() >= 5 * ERROR_LIMIT {
            return;
        }
        let scene = Scene { checker, reporter: self, suspicion: Cell::new(None) };
        let (error, suspicion) = (scene.error(failure), scene.suspicion.take());
        let rule = checker
            .rule_name()
            .filter(|_| !error.is(Code::ProgramType) && !error.is(Code::NotAsStated));
        self.suspected.extend(suspicion.map(|blamed| (self.errors.len(), blamed.in_rule(rule))));
        self.errors.push(error.in_rule(rule));
    }
}

impl Scene<'_, '_> {
    fn error(&self, failure: Failure) -> Diagnostic {
        match failure {
            Failure::Misfit { term, because, misfit } => self.misfit(term, because, misfit),
            Failure::NotAsStated { program, own, misfit } => {
                self.not_as_stated(program, own, misfit)
            }
            Failure::WrongShape { term, actual, wanted, count } => {
                self.wrong_shape(term, actual, wanted, count)
            }
            Failure::Unbound(name) => self.unbound(name),
            Failure::UnboundType(name) => self.unbound_type(name),
            Failure::AssignedScheme { name, binding } => self.assigned_scheme(name, binding),
            Failure::RepeatedVariant { first, again } => self.repeated_variant(first, again),
            Failure::WrongArm { name, variants, arms, index } => {
                self.wrong_arm(name, variants, arms, index)
            }
            Failure::RepeatedLabel { first, again } => self.repeated_label(first, again),
            Failure::UnknownLabel { label, term, whole } => self.unknown_label(label, term, whole),
            Failure::MissingArm { label, term, whole } => self.missing_arm(label, term, whole),
            Failure::Escape { term, actual, variable } => self.escape(term, actual, variable),
            Failure::Unguided { given } => self.unguided(given),
            Failure::Rejected { message, places } => {
                let (span, label) =
                    places.first().copied().unwrap_or((self.tree.span(self.current.0), "here"));
                let error = Diagnostic::new(Code::Rejected, message, span, label);
                places.iter().fold(error, |error, &(span, label)| error.with_label(span, label))
            }
        }
    }
}
