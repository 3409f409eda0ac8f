//! Constructs that tools make for themselves, and that no form spells.

use super::{Construct, Part};

/// A missing expression or type. Its type fits anywhere.
pub(crate) static HOLE: Construct = Construct::expression("□", &[]);

/// An annotation written `?`.
pub(crate) static UNKNOWN: Construct = Construct::type_constructor("?", &[]);

/// Text to print as it is, such as a type variable.
pub(crate) static TEXT: Construct = Construct::type_constructor("text", &[Part::type_name("t")]);

/// The words of a text that cannot be parsed, each as a name. Such texts can still be compared.
pub(crate) static WORDS: Construct =
    Construct::expression("words", &[Part::rows(&[Part::expression("e")])]);

/// Marks the place where a REPL keeps the bindings that are in scope.
pub(crate) static PROBE: Construct = Construct::expression("…", &[]);

/// A place in the stepper's store.
pub(crate) static LOCATION: Construct = Construct::expression("location", &[Part::tag("l")]);

/// A continuation, by its place there.
pub(crate) static CONTINUATION: Construct =
    Construct::expression("continuation", &[Part::tag("l")]);

/// `e`, whose value is to be kept for the other uses of the name `x` in that store.
pub(crate) static NEEDED: Construct =
    Construct::expression("name", &[Part::tag("x"), Part::expression("e")]);

/// The variant `c`, which needs `n` fields, with those that it has been given so far.
pub(crate) static VARIANT: Construct = Construct::expression(
    "variant",
    &[Part::tag("c"), Part::literal("n"), Part::rows(&[Part::expression("e")])],
);

/// Evaluates each `e`, and goes on with the `e2` of the first arm whose patterns `p` fit them. A
/// pattern is a value in which each name stands for any. `s` is the index of the term to blame.
pub(crate) static MATCH: Construct = Construct::expression(
    "reduction",
    &[
        Part::literal("s"),
        Part::rows(&[Part::expression("e")]),
        Part::rows(&[Part::rows(&[Part::expression("p")]), Part::expression("e2")]),
    ],
);

/// The pattern `p`, which fits only the kind of value with the index `n`.
pub(crate) static OF_KIND: Construct =
    Construct::expression("kind", &[Part::literal("n"), Part::expression("p")]);

/// `e`, whose value is kept under the number `n`, for a search to hold against its type.
pub(crate) static OBSERVE: Construct =
    Construct::expression("observation", &[Part::literal("n"), Part::expression("e")]);

/// The index of the term of the program whose reductions are under way.
pub(crate) static ORIGIN: Construct = Construct::expression("origin", &[]);

/// `e2`, which only checks the value `x` of `e1`, and then gives it back.
pub(crate) static CHECKED: Construct = Construct::expression(
    "check",
    &[Part::binder("x", &["e2"]), Part::expression("e1"), Part::expression("e2")],
);

/// `e`, in which the function and its caller have changed places, as far as blame goes.
pub(crate) static FOR_THE_CALLER: Construct =
    Construct::expression("argument", &[Part::expression("e")]);

/// `e2`, in which each use of `x` calls `e1`, a function of no arguments.
pub(crate) static BY_NAME: Construct = Construct::expression(
    "binding by name",
    &[Part::binder("x", &["e2"]), Part::expression("e1"), Part::expression("e2")],
);

/// An expression in brackets, and a type in brackets. Both are gone once they are read.
pub(crate) static GROUP: Construct = Construct::expression("bracket", &[Part::expression("e")]);
pub(crate) static TYPE_GROUP: Construct =
    Construct::type_constructor("bracket", &[Part::annotation("A")]);

/// The command that has `e1` for a result, before the rest `e2`.
pub(crate) static SHOW: Construct =
    Construct::expression("list of results", &[Part::expression("e1"), Part::expression("e2")]);

/// The rest after a last command that is no expression.
pub(crate) static END: Construct = Construct::expression("(no more commands)", &[]);
