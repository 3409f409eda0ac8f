//! The ways in which checking fails, as data.

use super::{Because, Binding, Checker, Variants};
use crate::source::Span;
use crate::term::rows::Arm;
use crate::term::{Construct, Name, Term};
use crate::types::relation::Misfit;
use crate::types::store::Type;

pub(crate) enum Failure<'a> {
    /// The solver has just failed, and still holds its steps.
    Misfit {
        term: Term,
        because: Because,
        misfit: Misfit,
    },
    /// The same, for a type that was stated for the program. `own` is how its own was written.
    NotAsStated {
        program: Term,
        own: &'a str,
        misfit: Misfit,
    },
    WrongShape {
        term: Term,
        actual: Type,
        wanted: &'static Construct,
        count: usize,
    },
    Unbound(Name),
    UnboundType(Name),
    AssignedScheme {
        name: Name,
        binding: Binding,
    },
    RepeatedVariant {
        first: Name,
        again: Name,
    },
    /// The arms for the type `name` are its variants only up to `index`.
    WrongArm {
        name: Name,
        variants: &'a Variants,
        arms: &'a [Arm],
        index: usize,
    },
    RepeatedLabel {
        first: Name,
        again: Name,
    },
    /// `whole`, the type of `term`, lacks the label.
    UnknownLabel {
        label: Name,
        term: Term,
        whole: Type,
    },
    /// No arm is for this label of `whole`, the type of `term`.
    MissingArm {
        label: Name,
        term: Term,
        whole: Type,
    },
    /// `actual`, the type of `term`, mentions a variable whose scope ends.
    Escape {
        term: Term,
        actual: Type,
        variable: Type,
    },
    /// The rule at hand must be given a type, and was given none, or this one that it cannot have.
    Unguided {
        given: Option<Type>,
    },
    Rejected {
        message: &'a str,
        places: &'a [(Span, &'a str)],
    },
}

/// Hears of each failure at once, since types change as checking goes on.
pub(crate) trait Listener {
    fn failed(&mut self, checker: &Checker, failure: Failure);
}
