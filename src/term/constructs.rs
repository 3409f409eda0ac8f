//! The constructs that the checker and the machine already know.
//!
//! A language gets one by giving it a form. The letters are the names of its parts, and a rule
//! takes them in the order given; `[…]` is a `Vec` of rows.

use super::{Construct, Part};

const ONE: &[Part] = &[Part::expression("e")];
const TWO: &[Part] = &[Part::expression("e1"), Part::expression("e2")];
const THREE: &[Part] = &[Part::expression("e1"), Part::expression("e2"), Part::expression("e3")];

/// The name `x`. Every grammar has it. Parts: `x`.
pub static VARIABLE: Construct = Construct::expression("name", &[Part::variable("x")]);

/// The number `n`. Every grammar has it. Parts: `n`.
pub static NUMBER: Construct = Construct::expression("number", &[Part::literal("n")]);

/// The true boolean.
pub static TRUE: Construct = Construct::expression("true", &[]);

/// The false boolean.
pub static FALSE: Construct = Construct::expression("false", &[]);

/// A function of the parameters `x : A`, with result type `B` and body `e`.
/// Parts: `[x, A], B, e`.
pub static FUNCTION: Construct = Construct::expression(
    "function",
    &[
        Part::rows(&[Part::binder("x", &["e"]), Part::annotation("A")]),
        Part::annotation("B"),
        Part::expression("e"),
    ],
);

/// A call of `e1` with the arguments `e2`. Parts: `e1, [e2]`.
pub static CALL: Construct =
    Construct::expression("call", &[Part::expression("e1"), Part::rows(&[Part::expression("e2")])]);

/// Binds each `x : A` to its `e1`, in parallel, for `e2`. Parts: `[x, A, e1], e2`.
pub static LET: Construct = Construct::expression(
    "local binding",
    &[
        Part::rows(&[Part::binder("x", &["e2"]), Part::annotation("A"), Part::expression("e1")]),
        Part::expression("e2"),
    ],
);

/// Binds `x : A` to `e1`, for `e1` itself and for `e2`. Reading `x` too early is an error.
/// Parts: `x, A, e1, e2`.
pub static REC: Construct = Construct::expression(
    "recursion",
    &[
        Part::binder("x", &["e1", "e2"]),
        Part::annotation("A"),
        Part::expression("e1"),
        Part::expression("e2"),
    ],
);

/// Means `e`, with this whole term put for `x : A`. Parts: `x, A, e`.
pub static FIX: Construct = Construct::expression(
    "recursion",
    &[Part::binder("x", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// Mutually recursive functions `f`, each with parameters `x : A`, result type `B` and body `e1`,
/// for `e2`. Parts: `[f, [x, A], B, e1], e2`.
pub static LETREC: Construct = Construct::expression(
    "recursion",
    &[
        Part::rows(&[
            Part::recursive_binder("f", &["e1", "e2"]),
            Part::rows(&[Part::binder("x", &["e1"]), Part::annotation("A")]),
            Part::annotation("B"),
            Part::expression("e1"),
        ]),
        Part::expression("e2"),
    ],
);

/// `e2` if `e1` is true, and `e3` if it is false.
pub static IF: Construct = Construct::expression("conditional", THREE);

/// `e2` if `e1` is zero, and `e3` if it is another number.
pub static IF_ZERO: Construct = Construct::expression("conditional", THREE);

/// The sum of `e1` and `e2`.
pub static ADD: Construct = Construct::expression("addition", TWO);

/// `e1` less `e2`.
pub static SUBTRACT: Construct = Construct::expression("subtraction", TWO);

/// The product of `e1` and `e2`.
pub static MULTIPLY: Construct = Construct::expression("multiplication", TWO);

/// `e1` divided by `e2`.
pub static DIVIDE: Construct = Construct::expression("division", TWO);

/// Whether the numbers `e1` and `e2` are equal.
pub static EQUAL: Construct = Construct::expression("comparison for equality", TWO);

/// Whether `e1` is less than `e2`.
pub static LESS: Construct = Construct::expression("comparison by size", TWO);

/// Whether `e1` is greater than `e2`.
pub static GREATER: Construct = Construct::expression("comparison by size", TWO);

/// Whether `e` is zero.
pub static IS_ZERO: Construct = Construct::expression("test for zero", ONE);

/// A new pair of `e1` and `e2`.
pub static PAIR: Construct = Construct::expression("pairs", TWO);

/// The first half of the pair `e`.
pub static FIRST: Construct = Construct::expression("pairs", ONE);

/// The second half of the pair `e`.
pub static SECOND: Construct = Construct::expression("pairs", ONE);

/// Binds `x` and `y` to the halves of the pair `e1`, for `e2`. If they are one name, `y` wins.
/// Parts: `e1, x, y, e2`.
pub static UNPAIR: Construct = Construct::expression(
    "pairs",
    &[
        Part::expression("e1"),
        Part::binder("x", &["e2"]),
        Part::binder("y", &["e2"]),
        Part::expression("e2"),
    ],
);

/// As [`UNPAIR`], but `x` wins, so its part comes after that of `y`. Parts: `e1, y, x, e2`.
pub static PAIR_CASE: Construct = Construct::expression(
    "pairs",
    &[
        Part::expression("e1"),
        Part::binder("y", &["e2"]),
        Part::binder("x", &["e2"]),
        Part::expression("e2"),
    ],
);

/// Puts `e2` in the first half of the pair `e1`.
pub static SET_FIRST: Construct = Construct::expression("mutable pairs", TWO);

/// Puts `e2` in the second half of the pair `e1`.
pub static SET_SECOND: Construct = Construct::expression("mutable pairs", TWO);

/// The empty list of `A`s. Parts: `A`.
pub static EMPTY: Construct = Construct::expression("empty list", &[Part::annotation("A")]);

/// The list `e2` with `e1` in front.
pub static CONS: Construct = Construct::expression("list constructor", TWO);

/// The list of the elements `e`. Parts: `[e]`.
pub static LIST: Construct =
    Construct::expression("lists", &[Part::rows(&[Part::expression("e")])]);

/// The first element of the list `e`.
pub static HEAD: Construct = Construct::expression("lists", ONE);

/// The list `e` without its first element.
pub static TAIL: Construct = Construct::expression("lists", ONE);

/// Whether the list `e` is empty.
pub static IS_EMPTY: Construct = Construct::expression("lists", ONE);

/// `e2` if the list `e1` is empty; otherwise `e3`, with its head as `h` and its tail as `t`.
/// If they are one name, `h` wins. Parts: `e1, e2, t, h, e3`.
pub static LIST_CASE: Construct = Construct::expression(
    "lists",
    &[
        Part::expression("e1"),
        Part::expression("e2"),
        Part::binder("t", &["e3"]),
        Part::binder("h", &["e3"]),
        Part::expression("e3"),
    ],
);

/// A new mutable cell that holds `e`.
pub static BOX: Construct = Construct::expression("references", ONE);

/// What the cell `e` holds.
pub static UNBOX: Construct = Construct::expression("references", ONE);

/// Puts `e2` in the cell `e1`.
pub static SET_BOX: Construct = Construct::expression("references", TWO);

/// Assigns `e` to the variable `x`. Parts: `x, e`.
pub static SET: Construct =
    Construct::expression("assignment", &[Part::variable("x"), Part::expression("e")]);

/// Evaluates each `e` in turn, and gives the last value. Parts: `[e]`.
pub static BEGIN: Construct =
    Construct::expression("sequencing", &[Part::rows(&[Part::expression("e")])]);

/// Declares the type `t`, with variants `c` whose fields have the types `A`, for `e`.
///
/// Each `c` is bound to a constructor that takes the fields one call at a time.
/// Parts: `t, [c, [A]], e`.
pub static WITH_TYPE: Construct = Construct::expression(
    "variants",
    &[
        Part::type_name("t"),
        Part::rows(&[Part::binder("c", &["e"]), Part::rows(&[Part::annotation("A")])]),
        Part::expression("e"),
    ],
);

/// Takes `e1`, of type `t`, apart: the arm for its variant `c` binds the fields `x` for `e2`.
/// Parts: `t, e1, [c, [x], e2]`.
pub static CASES: Construct = Construct::expression(
    "variants",
    &[
        Part::type_name("t"),
        Part::expression("e1"),
        Part::rows(&[
            Part::tag("c"),
            Part::rows(&[Part::binder("x", &["e2"])]),
            Part::expression("e2"),
        ]),
    ],
);

/// The type of numbers.
pub static NUMBER_TYPE: Construct = Construct::type_constructor("Number", &[]);

/// The type of booleans.
pub static BOOLEAN_TYPE: Construct = Construct::type_constructor("Boolean", &[]);

/// The type of an expression that is run only for its effect.
pub static VOID_TYPE: Construct = Construct::type_constructor("Void", &[]);

/// The type of functions from the `A`s to `B`. Parts: `[A], B`.
pub static FUNCTION_TYPE: Construct = Construct::type_constructor(
    "Function",
    &[Part::rows(&[Part::annotation("A")]), Part::annotation("B")],
);

/// The type of pairs of an `A` and a `B`. Parts: `A, B`.
pub static PAIR_TYPE: Construct =
    Construct::type_constructor("Pair", &[Part::annotation("A"), Part::annotation("B")]);

/// The type of lists of `A`s. Parts: `A`.
pub static LIST_TYPE: Construct = Construct::type_constructor("List", &[Part::annotation("A")]);

/// The type of cells that hold an `A`. Parts: `A`.
pub static BOX_TYPE: Construct = Construct::type_constructor("Box", &[Part::annotation("A")]);

/// The type `t` that a [`WITH_TYPE`] declared. Parts: `t`.
pub static NAMED_TYPE: Construct = Construct::type_constructor("Named", &[Part::type_name("t")]);

/// The type `A`, in which `t` stands for the whole. It is only ever printed. Parts: `t, A`.
pub static CYCLIC_TYPE: Construct =
    Construct::type_constructor("Rec", &[Part::type_name("t"), Part::annotation("A")]);
