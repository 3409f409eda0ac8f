//! The simply typed rule of each built-in construct.

use super::{Because, Checker, Rule, Type, variants};
use crate::term::constructs::*;
use crate::term::rows::{Parameters, RecursiveFunction};
use crate::term::{Annotation, Name, Term};

pub(super) fn rules() -> Vec<Rule> {
    let numbers = [&NUMBER_TYPE; 2];
    let mut rules = vec![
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
    ];
    rules.extend(functions_and_bindings());
    rules.extend(pairs_and_lists());
    rules.extend(state_and_variants());
    rules
}

fn functions_and_bindings() -> [Rule; 9] {
    [
        Rule::new("Var", &VARIABLE, variable).premises(["Γ(x) = A"]).gives("A"),
        Rule::new("Fun", &FUNCTION, function)
            .premises(["Γ, x : A ⊢ e : B"])
            .gives("Function(A, B)"),
        Rule::new("Call", &CALL, call)
            .premises(["Γ ⊢ e1 : Function(A, B)", "Γ ⊢ e2 : A"])
            .gives("B"),
        Rule::new("Let", &LET, bind).premises(["Γ ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"]).gives("B"),
        Rule::new("Rec", &REC, rec).premises(["Γ, x : A ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"]).gives("B"),
        Rule::new("Fix", &FIX, fix).premises(["Γ, x : A ⊢ e : A"]).gives("A"),
        Rule::new("Letrec", &LETREC, letrec)
            .premises(["Γ, f : Function(A, B), x : A ⊢ e1 : B", "Γ, f : Function(A, B) ⊢ e2 : C"])
            .gives("C"),
        Rule::new("If", &IF, conditional)
            .premises(["Γ ⊢ e1 : Boolean", "Γ ⊢ e2 : A", "Γ ⊢ e3 : A"])
            .gives("A"),
        Rule::new("If0", &IF_ZERO, if_zero)
            .premises(["Γ ⊢ e1 : Number", "Γ ⊢ e2 : A", "Γ ⊢ e3 : A"])
            .gives("A"),
    ]
}

fn variable(checker: &mut Checker, name: Name) -> Type {
    checker.lookup(name)
}

fn function(checker: &mut Checker, parameters: Parameters, result: Annotation, body: Term) -> Type {
    let mut types = Vec::new();
    for (name, annotation) in parameters {
        let parameter = checker.annotation(annotation);
        checker.bind(name, parameter);
        types.push(parameter);
    }
    types.push(checker.annotated(result, body));
    checker.make(&FUNCTION_TYPE, types)
}

fn call(checker: &mut Checker, function: Term, arguments: Vec<Term>) -> Type {
    let (parameters, result) = checker.expect_function(function, arguments.len());
    for (argument, parameter) in arguments.into_iter().zip(parameters) {
        checker.expect(argument, parameter, Because::ArgumentOf(function));
    }
    result
}

fn bind(checker: &mut Checker, bindings: Vec<(Name, Annotation, Term)>, body: Term) -> Type {
    let types: Vec<Type> = bindings
        .iter()
        .map(|&(_, annotation, value)| checker.annotated(annotation, value))
        .collect();
    for ((name, ..), of) in bindings.into_iter().zip(types) {
        checker.bind(name, of);
    }
    checker.infer(body)
}

fn rec(checker: &mut Checker, name: Name, annotation: Annotation, value: Term, body: Term) -> Type {
    fix(checker, name, annotation, value);
    checker.infer(body)
}

fn fix(checker: &mut Checker, name: Name, annotation: Annotation, value: Term) -> Type {
    let own = checker.annotation(annotation);
    checker.bind(name, own);
    checker.expect(value, own, Because::Annotation(annotation));
    own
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

fn conditional(checker: &mut Checker, test: Term, then: Term, otherwise: Term) -> Type {
    let boolean = checker.make(&BOOLEAN_TYPE, []);
    checker.expect(test, boolean, Because::Operand);
    branches(checker, then, otherwise)
}

fn if_zero(checker: &mut Checker, test: Term, then: Term, otherwise: Term) -> Type {
    let number = checker.make(&NUMBER_TYPE, []);
    checker.expect(test, number, Because::Operand);
    branches(checker, then, otherwise)
}

fn branches(checker: &mut Checker, then: Term, otherwise: Term) -> Type {
    let typed = [then, otherwise].map(|branch| (branch, checker.infer(branch)));
    checker.join("branches", typed)
}

fn pairs_and_lists() -> [Rule; 12] {
    let (a_pair, a_list) = (["Γ ⊢ e : Pair(A, B)"], ["Γ ⊢ e : List(A)"]);
    let taken_apart = ["Γ ⊢ e1 : Pair(A, B)", "Γ, x : A, y : B ⊢ e2 : C"];
    [
        Rule::new("Pair", &PAIR, pair).premises(["Γ ⊢ e1 : A", "Γ ⊢ e2 : B"]).gives("Pair(A, B)"),
        Rule::new("First", &FIRST, half::<0>).premises(a_pair).gives("A"),
        Rule::new("Second", &SECOND, half::<1>).premises(a_pair).gives("B"),
        Rule::new("Unpair", &UNPAIR, unpair).premises(taken_apart).gives("C"),
        Rule::new("Pair-case", &PAIR_CASE, pair_case).premises(taken_apart).gives("C"),
        Rule::new("Empty", &EMPTY, empty).gives("List(A)"),
        Rule::new("Cons", &CONS, cons)
            .premises(["Γ ⊢ e1 : A", "Γ ⊢ e2 : List(A)"])
            .gives("List(A)"),
        Rule::new("List", &LIST, list).premises(["Γ ⊢ e : A"]).gives("List(A)"),
        Rule::new("Head", &HEAD, head).premises(a_list).gives("A"),
        Rule::new("Tail", &TAIL, tail).premises(a_list).gives("List(A)"),
        Rule::new("Null", &IS_EMPTY, is_empty).premises(a_list).gives("Boolean"),
        Rule::new("List-case", &LIST_CASE, list_case)
            .premises(["Γ ⊢ e1 : List(A)", "Γ ⊢ e2 : B", "Γ, h : A, t : List(A) ⊢ e3 : B"])
            .gives("B"),
    ]
}

fn pair(checker: &mut Checker, first: Term, second: Term) -> Type {
    let halves = [first, second].map(|half| checker.infer(half));
    checker.make(&PAIR_TYPE, halves)
}

fn half<const WHICH: usize>(checker: &mut Checker, pair: Term) -> Type {
    checker.expect_shape::<2>(pair, &PAIR_TYPE)[WHICH]
}

fn unpair(checker: &mut Checker, pair: Term, first: Name, second: Name, body: Term) -> Type {
    let [first_type, second_type] = checker.expect_shape(pair, &PAIR_TYPE);
    checker.bind(first, first_type);
    checker.bind(second, second_type);
    checker.infer(body)
}

fn pair_case(checker: &mut Checker, pair: Term, second: Name, first: Name, body: Term) -> Type {
    let [first_type, second_type] = checker.expect_shape(pair, &PAIR_TYPE);
    checker.bind(second, second_type);
    checker.bind(first, first_type);
    checker.infer(body)
}

fn empty(checker: &mut Checker, annotation: Annotation) -> Type {
    let element = checker.annotation(annotation);
    checker.make(&LIST_TYPE, [element])
}

fn cons(checker: &mut Checker, head: Term, tail: Term) -> Type {
    let first = checker.infer(head);
    let [element] = checker.expect_shape(tail, &LIST_TYPE);
    // Where the two disagree, neither can be trusted to be what was meant.
    let agree = checker.require(head, first, element, Because::ContentsOf(tail));
    checker.make(&LIST_TYPE, [if agree { element } else { Type::ANYTHING }])
}

fn list(checker: &mut Checker, elements: Vec<Term>) -> Type {
    let typed: Vec<_> =
        elements.into_iter().map(|element| (element, checker.infer(element))).collect();
    let element = checker.join("elements", typed);
    checker.make(&LIST_TYPE, [element])
}

fn head(checker: &mut Checker, list: Term) -> Type {
    let [element] = checker.expect_shape(list, &LIST_TYPE);
    element
}

fn tail(checker: &mut Checker, list: Term) -> Type {
    let element = head(checker, list);
    checker.make(&LIST_TYPE, [element])
}

fn is_empty(checker: &mut Checker, list: Term) -> Type {
    head(checker, list);
    checker.make(&BOOLEAN_TYPE, [])
}

fn list_case(
    checker: &mut Checker,
    list: Term,
    if_empty: Term,
    rest: Name,
    first: Name,
    if_cons: Term,
) -> Type {
    let [element] = checker.expect_shape(list, &LIST_TYPE);
    let empty_type = checker.infer(if_empty);
    let list_type = checker.make(&LIST_TYPE, [element]);
    checker.bind(rest, list_type);
    checker.bind(first, element);
    let cons_type = checker.infer(if_cons);
    checker.join("arms", [(if_empty, empty_type), (if_cons, cons_type)])
}

fn state_and_variants() -> [Rule; 9] {
    let a_pair = "Γ ⊢ e1 : Pair(A, B)";
    [
        Rule::new("Box", &BOX, new_box).premises(["Γ ⊢ e : A"]).gives("Box(A)"),
        Rule::new("Unbox", &UNBOX, unbox).premises(["Γ ⊢ e : Box(A)"]).gives("A"),
        Rule::new("Set-box", &SET_BOX, set_box)
            .premises(["Γ ⊢ e1 : Box(A)", "Γ ⊢ e2 : A"])
            .gives("Void"),
        Rule::new("Set-first", &SET_FIRST, set_half::<0>)
            .premises([a_pair, "Γ ⊢ e2 : A"])
            .gives("Void"),
        Rule::new("Set-second", &SET_SECOND, set_half::<1>)
            .premises([a_pair, "Γ ⊢ e2 : B"])
            .gives("Void"),
        Rule::new("Set", &SET, set).premises(["Γ(x) = A", "Γ ⊢ e : A"]).gives("Void"),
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

fn new_box(checker: &mut Checker, contents: Term) -> Type {
    let contents = checker.infer(contents);
    checker.make(&BOX_TYPE, [contents])
}

fn unbox(checker: &mut Checker, cell: Term) -> Type {
    let [contents] = checker.expect_shape(cell, &BOX_TYPE);
    contents
}

fn set_box(checker: &mut Checker, cell: Term, value: Term) -> Type {
    let contents = unbox(checker, cell);
    store(checker, value, contents, Because::ContentsOf(cell))
}

fn set_half<const WHICH: usize>(checker: &mut Checker, pair: Term, value: Term) -> Type {
    let contents = half::<WHICH>(checker, pair);
    store(checker, value, contents, Because::ContentsOf(pair))
}

fn set(checker: &mut Checker, name: Name, value: Term) -> Type {
    let contents = checker.lookup_for_assignment(name);
    store(checker, value, contents, Because::AssignedTo(name))
}

fn store(checker: &mut Checker, value: Term, contents: Type, because: Because) -> Type {
    checker.expect(value, contents, because);
    checker.make(&VOID_TYPE, [])
}

fn begin(checker: &mut Checker, steps: Vec<Term>) -> Type {
    let last = steps.into_iter().fold(None, |_, step| Some(checker.infer(step)));
    last.unwrap_or_else(|| checker.make(&VOID_TYPE, []))
}
