use gamut::prelude::*;

fn forgets_the_checker(_test: Term, _then: Term, _otherwise: Term) -> Type {
    unimplemented!()
}

fn gives_nothing(_checker: &mut Checker, _pair: Term) {}

fn forgets_the_builder(term: Term) -> Term {
    term
}

fn main() {
    let _ = Rule::new("If", &IF, forgets_the_checker);
    let _ = Rule::new("Fst", &FIRST, gives_nothing);
    let _ = Semantics::standard().expand(&FIRST, forgets_the_builder);
    let _ = Semantics::standard().primitive(&FIRST, |terms: Vec<Term>| terms.is_empty());
}
