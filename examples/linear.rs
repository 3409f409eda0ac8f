//! Linear types: each variable is used exactly once.
//!
//!     cargo run --example linear -- --lang linear -e '{fun {x : num} {+ x x}}'

use std::collections::HashMap;

use gamut::languages::trcfae::Trcfae;
use gamut::prelude::*;

/// For each binder that has been used, its use.
#[derive(Clone, Default)]
struct Uses(HashMap<Name, Name>);

type Inherited<'a> = &'a dyn Fn(&mut Checker) -> Type;

struct Linear;

impl Syntax for Linear {
    fn grammar(&self) -> Grammar {
        let wasteful = [&REC, &IF_ZERO, &FIRST, &SECOND].into_iter();
        wasteful
            .fold(Trcfae.grammar(), Grammar::without)
            .form("{split {<x> <y> <e1>} <e2>}", &UNPAIR)
    }
}

impl TypeSystem for Linear {
    fn rules(&self) -> Rules {
        let branches = ["Γ ⊢ e1 : Boolean", "Γ ⊢ e2 : A", "Γ ⊢ e3 : A", "both use the same names"];
        let rules = Trcfae.rules().with(Rule::new("If", &IF, conditional).premises(branches));
        let rules = rules.around(&VARIABLE, "x is not used yet", first_use);
        [&FUNCTION, &LET, &UNPAIR]
            .into_iter()
            .fold(rules, |rules, it| rules.around(it, "each name is used", all_used))
    }
}

impl Runtime for Linear {}

fn first_use(checker: &mut Checker, inherited: Inherited) -> Type {
    let name = checker.names(checker.term())[0];
    if let Some(binder) = checker.binder(name)
        && let Some(earlier) = checker.state::<Uses>().0.insert(binder, name)
    {
        let message = format!("`{}` is used twice", checker.spelling(name));
        checker.reject_at(&message, &[(name.span(), "used again"), (earlier.span(), "first used")]);
    }
    inherited(checker)
}

fn all_used(checker: &mut Checker, inherited: Inherited) -> Type {
    let result = inherited(checker);
    for binder in checker.names(checker.term()) {
        if checker.state::<Uses>().0.remove(&binder).is_none() {
            let message = format!("`{}` is never used", checker.spelling(binder));
            checker.reject_at(&message, &[(binder.span(), "bound here")]);
        }
    }
    result
}

fn conditional(checker: &mut Checker, test: Term, then: Term, otherwise: Term) -> Type {
    let boolean = checker.make(&BOOLEAN_TYPE, []);
    checker.expect(test, boolean, Because::Operand);
    let (before, first) = (checker.state::<Uses>().clone(), checker.infer(then));
    let (ours, second) = (std::mem::replace(checker.state(), before), checker.infer(otherwise));
    let (Uses(ours), Uses(theirs)) = (ours, checker.state::<Uses>().clone());
    let is_lone =
        |(binder, _): &(&Name, _)| ours.contains_key(binder) != theirs.contains_key(binder);
    if let Some(place) = ours.iter().chain(&theirs).filter(is_lone).map(|it| it.1.span()).min() {
        checker.reject_at("only one branch uses this name", &[(place, "used here")]);
    }
    checker.state::<Uses>().0.extend(ours);
    checker.join("branches", [(then, first), (otherwise, second)])
}

fn main() -> Result<std::process::ExitCode, gamut::RegistrationError> {
    let mut registry = Registry::built_in();
    registry.register(Language::new("linear", Linear).summarized("each name is used once"))?;
    Ok(gamut::cli::main(registry))
}
