//! The simply typed rule of each built-in construct.

use super::{Rule, variants};
use crate::term::Term;
use crate::term::constructs::*;
use crate::term::control::*;
use crate::term::rows::RecursiveFunction;
use crate::types::checker::{Because, Checker};
use crate::types::store::Type;

pub(super) fn rules() -> Vec<Rule> {
    [operators(), functions_and_bindings(), pairs_and_lists(), state_and_variants(), control()]
        .into_iter()
        .flatten()
        .collect()
}

fn operators() -> Vec<Rule> {
    let numbers = [&NUMBER_TYPE; 2];
    vec![
        Rule::operator("Num", &NUMBER, [], &NUMBER_TYPE),
        Rule::operator("True", &TRUE, [], &BOOLEAN_TYPE),
        Rule::operator("False", &FALSE, [], &BOOLEAN_TYPE),
        Rule::operator("Add", &ADD, numbers, &NUMBER_TYPE),
        Rule::operator("Subtract", &SUBTRACT, numbers, &NUMBER_TYPE),
        Rule::operator("Multiply", &MULTIPLY, numbers, &NUMBER_TYPE),
        Rule::operator("Divide", &DIVIDE, numbers, &NUMBER_TYPE),
        Rule::operator("Equal", &EQUAL, numbers, &BOOLEAN_TYPE),
        Rule::operator("Less", &LESS, numbers, &BOOLEAN_TYPE),
        Rule::operator("Greater", &GREATER, numbers, &BOOLEAN_TYPE),
        Rule::operator("Zero", &IS_ZERO, [&NUMBER_TYPE], &BOOLEAN_TYPE),
    ]
}

fn functions_and_bindings() -> Vec<Rule> {
    vec![
        Rule::drawn("Var", &VARIABLE, ["Γ(x) = A"], "A"),
        Rule::drawn("Fun", &FUNCTION, ["Γ, x : A ⊢ e : B"], "Function(A, B)"),
        Rule::drawn("Call", &CALL, ["Γ ⊢ e1 : Function(A, B)", "Γ ⊢ e2 : A"], "B"),
        Rule::drawn("Let", &LET, ["Γ ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"], "B"),
        Rule::drawn("Rec", &REC, ["Γ, x : A ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"], "B"),
        Rule::drawn("Fix", &FIX, ["Γ, x : A ⊢ e : A"], "A"),
        Rule::new("Letrec", &LETREC, letrec)
            .premises(["Γ, f : Function(A, B), x : A ⊢ e1 : B", "Γ, f : Function(A, B) ⊢ e2 : C"])
            .gives("C"),
        Rule::drawn("If", &IF, ["Γ ⊢ e1 : Boolean", "Γ ⊢ e2 : A", "Γ ⊢ e3 : A"], "A"),
        Rule::drawn("If0", &IF_ZERO, ["Γ ⊢ e1 : Number", "Γ ⊢ e2 : A", "Γ ⊢ e3 : A"], "A"),
    ]
}

fn pairs_and_lists() -> Vec<Rule> {
    let (a_pair, a_list) = (["Γ ⊢ e : Pair(A, B)"], ["Γ ⊢ e : List(A)"]);
    let arms = ["Γ ⊢ e1 : List(A)", "Γ ⊢ e2 : B", "Γ, t : List(A), h : A ⊢ e3 : B"];
    vec![
        Rule::drawn("Pair", &PAIR, ["Γ ⊢ e1 : A", "Γ ⊢ e2 : B"], "Pair(A, B)"),
        Rule::drawn("First", &FIRST, a_pair, "A"),
        Rule::drawn("Second", &SECOND, a_pair, "B"),
        Rule::drawn("Unpair", &UNPAIR, ["Γ ⊢ e1 : Pair(A, B)", "Γ, x : A, y : B ⊢ e2 : C"], "C"),
        Rule::drawn(
            "Pair-case",
            &PAIR_CASE,
            ["Γ ⊢ e1 : Pair(A, B)", "Γ, y : B, x : A ⊢ e2 : C"],
            "C",
        ),
        Rule::drawn("Empty", &EMPTY, [], "List(A)"),
        Rule::drawn("Cons", &CONS, ["Γ ⊢ e1 : A", "Γ ⊢ e2 : List(A)"], "List(A)"),
        Rule::drawn("List", &LIST, ["Γ ⊢ e : A"], "List(A)"),
        Rule::drawn("Head", &HEAD, a_list, "A"),
        Rule::drawn("Tail", &TAIL, a_list, "List(A)"),
        Rule::drawn("Null", &IS_EMPTY, a_list, "Boolean"),
        Rule::drawn("List-case", &LIST_CASE, arms, "B"),
    ]
}

fn state_and_variants() -> Vec<Rule> {
    vec![
        Rule::drawn("Box", &BOX, ["Γ ⊢ e : A"], "Box(A)"),
        Rule::drawn("Unbox", &UNBOX, ["Γ ⊢ e : Box(A)"], "A"),
        Rule::drawn("Set-box", &SET_BOX, ["Γ ⊢ e1 : Box(A)", "Γ ⊢ e2 : A"], "Void"),
        Rule::drawn("Set-first", &SET_FIRST, ["Γ ⊢ e1 : Pair(A, B)", "Γ ⊢ e2 : A"], "Void"),
        Rule::drawn("Set-second", &SET_SECOND, ["Γ ⊢ e1 : Pair(A, B)", "Γ ⊢ e2 : B"], "Void"),
        Rule::drawn("Set", &SET, ["Γ(x) = A", "Γ ⊢ e : A"], "Void"),
        Rule::new("Begin", &BEGIN, begin)
            .premises(["each e has a type", "Γ ⊢ e : A for the last e"])
            .gives("A"),
        Rule::new("Withtype", &WITH_TYPE, variants::with_type)
            .premises(["t is a new type", "Γ, c : Function(A, t) … ⊢ e : B"])
            .gives("B"),
        Rule::new("Cases", &CASES, variants::cases)
            .premises(["t has the variants c of A …", "Γ ⊢ e1 : t", "Γ, x : A ⊢ e2 : B …"])
            .gives("B"),
    ]
}

/// A continuation never returns, so its result may have any one type.
fn control() -> Vec<Rule> {
    vec![
        Rule::drawn("Let/cc", &LET_CC, ["B is any type", "Γ, x : Function(A, B) ⊢ e : A"], "A"),
        Rule::drawn("Try", &TRY, ["Γ ⊢ e1 : A", "Γ, x : Number ⊢ e2 : A"], "A"),
        Rule::drawn("Raise", &RAISE, ["Γ ⊢ e : Number"], "A"),
        Rule::drawn("Blame", &BLAME, ["Γ ⊢ e : B"], "A"),
    ]
}

fn letrec(checker: &mut Checker, functions: Vec<RecursiveFunction>, body: Term) -> Type {
    checker.recursive_functions(&functions);
    checker.infer(body)
}

impl Checker<'_> {
    /// Binds and checks the functions of a [`LETREC`], each at one type, and gives those types.
    pub fn recursive_functions(&mut self, functions: &[RecursiveFunction]) -> Vec<Type> {
        let mut signatures = Vec::new();
        for (name, parameters, result, _) in functions {
            let types: Vec<Type> =
                parameters.iter().map(|&(_, annotation)| self.annotation(annotation)).collect();
            let result = self.annotation(*result);
            let whole = self.make(&FUNCTION_TYPE, types.iter().copied().chain([result]));
            self.bind(*name, whole);
            signatures.push((types, result, whole));
        }
        for ((_, parameters, annotation, body), (types, result, _)) in
            functions.iter().zip(&signatures)
        {
            self.scoped(|checker| {
                for (&(name, _), &parameter) in parameters.iter().zip(types) {
                    checker.bind(name, parameter);
                }
                checker.expect(*body, *result, Because::Annotation(*annotation));
            });
        }
        signatures.into_iter().map(|(.., whole)| whole).collect()
    }
}

fn begin(checker: &mut Checker, steps: Vec<Term>) -> Type {
    let last = steps.into_iter().fold(None, |_, step| Some(checker.infer(step)));
    last.unwrap_or_else(|| checker.make(&VOID_TYPE, []))
}
