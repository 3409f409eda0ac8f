//! Picky with subtyping: the variance of functions, lists and boxes.

use gamut::languages::picky;
use gamut::prelude::*;

/// The definition of `picky-sub`.
pub struct PickySub;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("picky-sub", PickySub)
        .summarized("picky-rec with subtyping: variance of functions, lists and boxes")
        .taught_in(picky::COURSE)
}

impl Syntax for PickySub {
    fn grammar(&self) -> Grammar {
        picky::annotated_grammar()
            .form("{list <e> <e> ...}", &LIST)
            .form("{first <e>}", &HEAD)
            .form("{rest <e>}", &TAIL)
            .form("{null? <e>}", &IS_EMPTY)
            .form("{box <e>}", &BOX)
            .form("{unbox <e>}", &UNBOX)
            .form("{set-box! <e1> <e2>}", &SET_BOX)
            .form("{begin <e> <e>}", &BEGIN)
            .form("Int", &INTEGER_TYPE)
            .form("Integer", &INTEGER_TYPE)
            .form("Void", &VOID_TYPE)
            .form("{Listof <A>}", &LIST_TYPE)
            .form("{Boxof <A>}", &BOX_TYPE)
            .printed_as("{list}", &EMPTY)
    }
}

impl TypeSystem for PickySub {
    fn rules(&self) -> Rules {
        let integers = ["Γ ⊢ e1 : A", "Γ ⊢ e2 : A", "A is Integer or Number"];
        let branches =
            ["Γ ⊢ e1 : Boolean", "Γ ⊢ e2 : A", "Γ ⊢ e3 : B", "C is the wider of A and B"];
        picky::rules()
            .fit_by(subtyping())
            .with(
                Rule::new("Num", &NUMBER, number)
                    .premises(["A is Integer if n is an exact integer, else Number"]),
            )
            .with(Rule::drawn("If", &IF, branches, "C"))
            .with(Rule::new("Add", &ADD, arithmetic).premises(integers))
            .with(Rule::new("Subtract", &SUBTRACT, arithmetic).premises(integers))
            .with(
                Rule::new("Box", &BOX, new_box)
                    .premises(["Γ ⊢ e : B", "B <: A if Box(A) is expected, else A = B"])
                    .gives("Box(A)"),
            )
            .named(&HEAD, "First")
            .named(&TAIL, "Rest")
    }
}

impl Runtime for PickySub {}

/// The type of exact integers, a subtype of the numbers.
pub static INTEGER_TYPE: Construct = Construct::type_constructor("Integer", &[]);

/// The subtype relation. A box can be written as well as read, so it is invariant.
pub fn subtyping() -> Fit {
    Fit::unification()
        .subtype(&INTEGER_TYPE, &NUMBER_TYPE)
        .variance(&FUNCTION_TYPE, [Variance::Contravariant, Variance::Covariant])
        .variance(&LIST_TYPE, [Variance::Covariant])
        .variance(&BOX_TYPE, [Variance::Invariant])
}

fn number(checker: &mut Checker, value: Datum) -> Type {
    let is_integer = matches!(value, Datum::Number(number) if number.is_integer());
    checker.make(if is_integer { &INTEGER_TYPE } else { &NUMBER_TYPE }, [])
}

fn arithmetic(checker: &mut Checker, left: Term, right: Term) -> Type {
    let (number, integer) = (checker.make(&NUMBER_TYPE, []), checker.make(&INTEGER_TYPE, []));
    let operands = [left, right].map(|operand| checker.expect(operand, number, Because::Operand));
    if operands.into_iter().all(|operand| checker.fits(operand, integer)) {
        integer
    } else {
        number
    }
}

/// A new box has no other name yet, so it may safely take the wider type that its place expects.
fn new_box(checker: &mut Checker, contents: Term) -> Type {
    let expected = checker.expected().and_then(|expected| checker.arguments(expected, &BOX_TYPE));
    let held = match expected.as_deref() {
        Some(&[held]) => {
            checker.expect(contents, held, Because::Operand);
            held
        }
        _ => checker.infer(contents),
    };
    checker.make(&BOX_TYPE, [held])
}
