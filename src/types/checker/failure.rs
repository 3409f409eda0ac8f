//! The ways in which checking fails, as data.

use super::{Because, Binding, Checker, Variants};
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
    Rejected {
        term: Term,
        message: &'a str,
    },
}

/// Hears of each failure at once, since types change as checking goes on.
pub(crate) trait Listener {
    fn failed(&mut self, checker: &Checker, failure: Failure);
}
