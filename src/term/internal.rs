//! Constructs that tools make for themselves, and that no form spells.

use super::{Construct, Part};

/// A missing expression or type. Its type fits anywhere.
pub(crate) static HOLE: Construct = Construct::expression("□", &[]);

/// An annotation written `?`.
pub(crate) static UNKNOWN: Construct = Construct::type_constructor("?", &[]);

/// Text to print as it is, such as a type variable.
pub(crate) static TEXT: Construct = Construct::type_constructor("text", &[Part::type_name("t")]);

/// Marks the place where a REPL keeps the bindings that are in scope.
pub(crate) static PROBE: Construct = Construct::expression("…", &[]);

/// The value of an assignment.
pub(crate) static VOID: Construct = Construct::expression("void", &[]);

/// A place in the stepper's store.
pub(crate) static LOCATION: Construct = Construct::expression("location", &[Part::tag("l")]);

/// The variant `c`, which needs `n` fields, with those that it has been given so far.
pub(crate) static VARIANT: Construct = Construct::expression(
    "variant",
    &[Part::tag("c"), Part::literal("n"), Part::rows(&[Part::expression("e")])],
);
