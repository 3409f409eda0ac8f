//! INFERRED with let-polymorphism: Algorithm W, with the value restriction.

use gamut::languages::eopl::{self, Annotations};
use gamut::prelude::*;

/// The definition of `poly`.
pub struct Poly;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("poly", Poly)
        .summarized("inferred-ext with let-polymorphism and the value restriction")
        .taught_in(&format!("{}, exercises 7.28 to 7.30", eopl::COURSE))
}

impl Syntax for Poly {
    fn grammar(&self) -> Grammar {
        eopl::extended_grammar(Annotations::Optional)
    }
}

impl TypeSystem for Poly {
    fn rules(&self) -> Rules {
        let bind = Rule::new("Let", &LET, bind)
            .premises([
                "Γ ⊢ e1 : A",
                "Γ, x : S ⊢ e2 : B",
                "S = gen(Γ, A) if e1 is a value and x is never set, else A",
            ])
            .gives("B");
        let letrec = Rule::new("Letrec", &LETREC, letrec)
            .premises([
                "Γ, f : Function(A, B), x : A ⊢ e1 : B",
                "Γ, f : S ⊢ e2 : C",
                "S = gen(Γ, Function(A, B)) if f is never set",
            ])
            .gives("C");
        let variable =
            Rule::new("Var", &VARIABLE, |checker: &mut Checker, name: Name| checker.lookup(name))
                .premises(["Γ(x) = S", "A is an instance of S"]);
        eopl::rules().with(bind).with(letrec).with(variable)
    }
}

impl Runtime for Poly {
    fn semantics(&self) -> Semantics {
        eopl::semantics()
    }
}

const ASSIGNED: &str = "it is the target of a `set`";
const NOT_A_VALUE: &str = "its right side is not a value, and so may make a reference or a pair";

fn bind(checker: &mut Checker, bindings: Vec<(Name, Annotation, Term)>, body: Term) -> Type {
    let outside = checker.level();
    let types: Vec<Type> = bindings
        .iter()
        .map(|&(_, annotation, value)| checker.annotated(annotation, value))
        .collect();
    for ((name, _, value), of) in bindings.into_iter().zip(types) {
        if checker.is_assigned(name) {
            checker.bind_restricted(name, of, outside, ASSIGNED);
        } else if is_value(checker, value) {
            checker.bind_generalized(name, of, outside);
        } else {
            checker.bind_restricted(name, of, outside, NOT_A_VALUE);
        }
    }
    checker.infer(body)
}

type Function = (Name, Vec<(Name, Annotation)>, Annotation, Term);

fn letrec(checker: &mut Checker, functions: Vec<Function>, body: Term) -> Type {
    let outside = checker.level();
    let types = checker.scoped(|checker| checker.recursive_functions(&functions));
    let typed = || functions.iter().map(|&(name, ..)| name).zip(types.iter().copied());
    // An assigned function holds its variables back first, since the others may share them.
    checker.scoped(|checker| {
        for (name, of) in typed() {
            if checker.is_assigned(name) {
                checker.bind_restricted(name, of, outside, ASSIGNED);
            }
        }
    });
    for (name, of) in typed() {
        if checker.is_assigned(name) {
            checker.bind_restricted(name, of, outside, ASSIGNED);
        } else {
            checker.bind_generalized(name, of, outside);
        }
    }
    checker.infer(body)
}

/// Whether evaluating `term` can make nothing that is mutable. A pair is mutable, so it is no value.
fn is_value(checker: &Checker, term: Term) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if let Some(elements) = checker.parts::<Vec<Term>>(term, &LIST) {
            pending.extend(elements);
        } else if let Some((head, tail)) = checker.parts::<(Term, Term)>(term, &CONS) {
            pending.extend([head, tail]);
        } else if ![&NUMBER, &VARIABLE, &FUNCTION, &EMPTY]
            .into_iter()
            .any(|construct| checker.is(term, construct))
        {
            return false;
        }
    }
    true
}
