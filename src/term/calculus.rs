//! More constructs that the checker and the machine know: those of the typed lambda calculi.
//!
//! They are not in the [`prelude`](crate::prelude), so that their names stay free for a language's
//! own. As in [`constructs`](crate::constructs), `[…]` is a `Vec` of rows.

use super::{Construct, Part};

const ONE: &[Part] = &[Part::expression("e")];
const FIELDS: &[Part] = &[Part::rows(&[Part::label("l"), Part::annotation("A")])];

/// The one value of [`VOID_TYPE`](crate::constructs::VOID_TYPE), which an assignment gives too.
pub static VOID: Construct = Construct::expression("void", &[]);

/// One more than `e`.
pub static SUCCESSOR: Construct = Construct::expression("successor", ONE);

/// One less than `e`, or zero if that is zero.
pub static PREDECESSOR: Construct = Construct::expression("predecessor", ONE);

/// `e`, at the type `A`. Parts: `e, A`.
pub static ASCRIBE: Construct =
    Construct::expression("ascription", &[Part::expression("e"), Part::annotation("A")]);

/// Means the body of the function `e`, with this whole term put for its parameter.
pub static FIXPOINT: Construct = Construct::expression("fixed-point operator", ONE);

/// A record whose field `l` holds `e`. Parts: `[l, e]`.
pub static RECORD: Construct =
    Construct::expression("record", &[Part::rows(&[Part::label("l"), Part::expression("e")])]);

/// The field `l` of the record `e`. Parts: `e, l`.
pub static PROJECT: Construct =
    Construct::expression("projection", &[Part::expression("e"), Part::label("l")]);

/// `e` with the label `l`, as a value of the variant type `A`. Parts: `l, e, A`.
pub static TAG: Construct = Construct::expression(
    "labelled variant",
    &[Part::label("l"), Part::expression("e"), Part::annotation("A")],
);

/// Takes the variant `e1` apart: the arm for its label `l` binds `x` for `e2`.
/// Parts: `e1, [l, x, e2]`.
pub static CASE: Construct = Construct::expression(
    "labelled variant",
    &[
        Part::expression("e1"),
        Part::rows(&[Part::label("l"), Part::binder("x", &["e2"]), Part::expression("e2")]),
    ],
);

/// The command that binds `x` to `e1`, for the rest `e2`. Parts: `x, e1, e2`.
pub static DEFINE: Construct = Construct::expression(
    "definition",
    &[Part::binder("x", &["e2"]), Part::expression("e1"), Part::expression("e2")],
);

/// The command that gives `x` the type `A` and no value, for the rest `e`. Parts: `x, A, e`.
pub static DECLARE: Construct = Construct::expression(
    "declaration",
    &[Part::binder("x", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// The command that makes `X` another name for `A`, in the rest `e`. Parts: `X, A, e`.
pub static ABBREVIATE: Construct = Construct::expression(
    "abbreviation",
    &[Part::type_binder("X", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// The command that makes `X` a type variable below `A`, in the rest `e`. Parts: `X, A, e`.
pub static DECLARE_TYPE: Construct = Construct::expression(
    "type variable",
    &[Part::bounded_type_binder("X", "A", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// The type of the integers from zero up. A translation may widen it to the type of numbers.
pub static NATURAL_TYPE: Construct = Construct::type_constructor("Natural", &[]);

/// The bound of a type variable that is written without one. See [`Fit::top`](crate::Fit::top).
pub static TOP_TYPE: Construct = Construct::type_constructor("Top", &[]);

/// The type of records whose field `l` holds an `A`. Parts: `[l, A]`.
pub static RECORD_TYPE: Construct = Construct::type_constructor("Record", FIELDS);

/// The type of an `A` with the label `l`, for any one of its rows. Parts: `[l, A]`.
pub static VARIANT_TYPE: Construct = Construct::type_constructor("Variant", FIELDS);

/// The type variable or abbreviation `X`; or if there is none, a base type with no values.
/// Parts: `X`.
pub static TYPE_NAME: Construct = Construct::type_constructor("Name", &[Part::type_name("X")]);
