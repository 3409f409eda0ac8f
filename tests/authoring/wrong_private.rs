use gamut::prelude::*;

fn peeks(checker: &mut Checker, _name: Name) -> Type {
    checker.types.variable()
}

fn main() {
    let _ = Rule::new("Var", &VARIABLE, peeks);
    let _ = gamut::term::Tree::default();
}
