//! The forms and the reductions of `All` and `Some`, with or without bounds.

use gamut::Precedence::Left;
use gamut::prelude::*;

const BINDER: Part = Part::bounded_type_binder("X", "A", &["B"]);

/// The type `B`, for every `X` below `A`. Parts: `X, A, B`.
pub static ALL_TYPE: Construct =
    Construct::type_constructor("All", &[BINDER, Part::annotation("A"), Part::annotation("B")]);

/// The type `B`, for some `X` below `A`. Parts: `X, A, B`.
pub static SOME_TYPE: Construct =
    Construct::type_constructor("Some", &[BINDER, Part::annotation("A"), Part::annotation("B")]);

/// `e`, for every `X` below `A`. Parts: `X, A, e`.
pub static TYPE_FUNCTION: Construct = Construct::expression(
    "type abstraction",
    &[Part::bounded_type_binder("X", "A", &["e"]), Part::annotation("A"), Part::expression("e")],
);

/// `e`, at the type `A`. Parts: `e, A`.
pub static TYPE_CALL: Construct =
    Construct::expression("type application", &[Part::expression("e"), Part::annotation("A")]);

/// `e`, in a package of the type `B` that hides `A`. Parts: `A, e, B`.
pub static PACK: Construct = Construct::expression(
    "package",
    &[Part::annotation("A"), Part::expression("e"), Part::annotation("B")],
);

const OPENING: &[Part] = &[
    Part::type_binder("X", &["e2"]),
    Part::binder("x", &["e2"]),
    Part::expression("e1"),
    Part::expression("e2"),
];

/// Binds `X` and `x` to what the package `e1` holds, for `e2`. Parts: `X, x, e1, e2`.
pub static UNPACK: Construct = Construct::expression("package", OPENING);

/// The same as a command, whose `X` stays in scope to the end.
pub static OPEN: Construct = Construct::expression("package", OPENING);

/// Adds the forms. `binder` is the pattern of a type variable, with a place for its bound or not.
pub fn grammar(base: Grammar, binder: &str) -> Grammar {
    base.synonym("∀", "All")
        .synonym("∃", "Some")
        .form(&format!("All {binder}. <B>"), &ALL_TYPE)
        .form(&format!("{{Some {binder}, <B>}}"), &SOME_TYPE)
        .form(&format!("lambda {binder}. <e>"), &TYPE_FUNCTION)
        .form(&format!("Λ{binder}. <e>"), &TYPE_FUNCTION)
        .form("<e> [<A>]", &TYPE_CALL)
        .at(Left(super::APPLICATION))
        .form("{*<A>, <e>} as <B>", &PACK)
        .printed_as("{*…, <e>}", &PACK)
        .form("let {<X>, <x>} = <e1> in <e2>", &UNPACK)
        .form("{<X>, <x>} = <e1>; <e2>", &OPEN)
        .as_command()
}

/// Has reports suggest these forms where they are forgotten.
pub fn with_advice(rules: Rules) -> Rules {
    rules
        .converting(
            &ALL_TYPE,
            "to be polymorphic, it must start with `lambda X.`",
            "give it a type first: `<e> [T]`",
        )
        .converting(
            &SOME_TYPE,
            "pack it first: `{*T, <e>} as <A>`",
            "unpack it first: `let {X, x} = <e> in …`",
        )
}

/// The reductions, in the forms of `grammar`.
pub fn semantics(grammar: Grammar) -> Semantics {
    let rules = [
        "lambda X. e is a value",
        "{*A, v} as B is a value",
        "(lambda X. e) [A] --> e[X := A]  (Type-call)",
        "let {X, x} = {*A, v} as B in e --> e[X := A, x := v]  (Unpack)",
        "{X, x} = {*A, v} as B; e --> e[X := A, x := v]  (Unpack)",
    ];
    super::semantics().drawn(grammar, rules)
}
