//! The constructs that leave an expression early, or come back to one.
//!
//! Like those of [`calculus`](crate::calculus), they are not in the [`prelude`](crate::prelude).

use super::{Construct, Part};

/// Binds `x` to the continuation of this term, for `e`. That is a function of one argument, which
/// may be called any number of times. The term has the type `A`. Parts: `x, A, e`.
pub static LET_CC: Construct = Construct::expression(
    "continuations",
    &[Part::binder("x", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// The value of `e1`; or if that raises a value, `e2` with `x` bound to it. Parts: `e1, x, e2`.
pub static TRY: Construct = Construct::expression(
    "exceptions",
    &[Part::expression("e1"), Part::binder("x", &["e2"]), Part::expression("e2")],
);

/// Gives the value of `e` to the innermost [`TRY`] that is under way. The term has the type `A`.
/// Parts: `A, e`.
pub static RAISE: Construct =
    Construct::expression("exceptions", &[Part::annotation("A"), Part::expression("e")]);

/// Ends the run, because the value of `e` is not an `A`. The report points at the term whose
/// reductions led here, however long ago it was evaluated. Parts: `A, e`.
pub static BLAME: Construct =
    Construct::expression("casts", &[Part::annotation("A"), Part::expression("e")]);
