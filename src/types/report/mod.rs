//! Putting the checker's failures into words.

mod arms;
mod binders;
mod labels;
mod mismatch;
mod names;
mod origins;

pub(super) use mismatch::{difference, occurrence};

use std::cell::Cell;
use std::ops::Deref;

use super::checker::{Because, Checker, Failure, Listener};
use super::rules::Rules;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::Source;
use crate::term::constructs::FUNCTION_TYPE;
use crate::term::{Name, Term};

pub(super) struct Reporter<'a> {
    source: &'a Source,
    rules: &'a Rules,
    pub findings: Vec<Finding>,
}

/// A failure, in the words that the place where it was noticed suggests.
pub(super) struct Finding {
    pub error: Diagnostic,
    pub clash: Option<Clash>,
    pub suspicion: Option<Suspicion>,
    /// Whether that has been borne out, and is all that there is to say.
    pub is_explained: bool,
}

/// A want of polymorphism that may have caused a failure.
pub(super) enum Suspicion {
    /// With how the error reads if it did.
    Restriction(Diagnostic),
    /// Of this binder.
    SingleType(Name),
}

/// Where the type of `term` did not fit what the rule of `parent` expected.
#[derive(Clone, Copy)]
pub(super) struct Clash {
    pub term: Term,
    pub parent: Term,
    pub is_argument: bool,
    /// Whether an annotation or an operator fixed the expectation, so that nothing was inferred.
    pub is_fixed: bool,
    /// Whether the expectation is only what the uses of a recursive function have made it.
    pub is_with_uses: bool,
}

impl PartialEq for Clash {
    fn eq(&self, other: &Self) -> bool {
        (self.term, self.parent) == (other.term, other.parent)
    }
}

impl Clash {
    pub fn of(checker: &Checker, failure: &Failure) -> Option<Self> {
        let (types, parent) = (&checker.types, checker.running.term);
        let plain =
            |term| Self { term, parent, is_argument: false, is_fixed: false, is_with_uses: false };
        match *failure {
            Failure::Misfit { because: Because::Program, .. } => None,
            Failure::Misfit { term, because, .. } => {
                let path = checker.solver.failed_path();
                let is_written = types.node(types.resolve(path.last()?.expected)).written.is_some();
                let is_inferred = path.iter().any(|step| types.is_variable(step.expected));
                let is_fixed = !is_inferred && (is_written || matches!(because, Because::Operand));
                Some(Self {
                    is_argument: matches!(because, Because::ArgumentOf(_)),
                    is_fixed,
                    is_with_uses: is_inferred && matches!(because, Because::Annotation(_)),
                    ..plain(term)
                })
            }
            Failure::WrongShape { term, actual, wanted, .. } => {
                let is_a_count = types.arguments_of(actual, wanted).is_some();
                Some(Self { is_fixed: *wanted != FUNCTION_TYPE || is_a_count, ..plain(term) })
            }
            _ => None,
        }
    }
}

/// The checker at the moment of a failure.
struct Scene<'a, 'b> {
    checker: &'a Checker<'b>,
    reporter: &'a Reporter<'a>,
    suspicion: Cell<Option<Suspicion>>,
}

impl<'a> Deref for Scene<'_, 'a> {
    type Target = Checker<'a>;

    fn deref(&self) -> &Checker<'a> {
        self.checker
    }
}

impl<'a> Reporter<'a> {
    pub fn new(source: &'a Source, rules: &'a Rules) -> Self {
        Self { source, rules, findings: Vec::new() }
    }
}

impl Listener for Reporter<'_> {
    fn failed(&mut self, checker: &Checker, failure: Failure) {
        // Errors are found out of source order, so more are kept than a report shows.
        if self.findings.len() >= 5 * ERROR_LIMIT {
            return;
        }
        let clash = Clash::of(checker, &failure);
        let scene = Scene { checker, reporter: self, suspicion: Cell::new(None) };
        let error = scene.error(failure);
        let rule = checker
            .rule_name()
            .filter(|_| !error.is(Code::ProgramType) && !error.is(Code::NotAsStated));
        let suspicion = match scene.suspicion.take() {
            Some(Suspicion::Restriction(blamed)) => {
                Some(Suspicion::Restriction(blamed.in_rule(rule)))
            }
            other => other,
        };
        self.findings.push(Finding {
            error: error.in_rule(rule),
            clash,
            suspicion,
            is_explained: false,
        });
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
                    places.first().copied().unwrap_or((self.tree.span(self.running.term), "here"));
                let error = Diagnostic::new(Code::Rejected, message, span, label);
                places.iter().fold(error, |error, &(span, label)| error.with_label(span, label))
            }
        }
    }
}
