//! `fuzz` finds each fault that is planted in a language with binders, labels or subtyping.

use gamut::calculus::*;
use gamut::languages::stlc_rec::{StlcRec, UNFOLD, UNFOLDER};
use gamut::languages::tapl::quantifiers::*;
use gamut::languages::{
    stlc::Stlc, stlc_sub::StlcSub, system_f::SystemF, system_fsub::SystemFSub, tapl,
};
use gamut::prelude::*;
use gamut::tools::{Search, fuzz};

use crate::support::{Variant, language};

/// The default search finds a short program to which the fault gives another type, or gives one at all.
fn assert_found<Base>(name: &str, base: Base, fault: fn(Rules) -> Rules)
where
    Base: Syntax + TypeSystem + Runtime + Send + Sync + 'static,
{
    let faulty = Language::new("faulty", Variant::of(base).rules(fault));

    let found =
        fuzz(&faulty, &Search::default()).counterexample.expect("the fault should be found");
    let (program, sound) = (found.program.as_str(), language(name));
    assert!(faulty.check(&program.into()).errors.is_empty(), "{program}");
    assert_ne!(
        faulty.check(&program.into()).r#type,
        sound.check(&program.into()).r#type,
        "{program}"
    );
    assert!(program.split_whitespace().count() <= 30, "not shrunk: {program}");
}

#[test]
fn substitution_captures() {
    fn type_call(checker: &mut Checker, function: Term, argument: Annotation) -> Type {
        let (whole, argument) = (checker.infer(function), checker.annotation(argument));
        let Some(parts) = checker.arguments_at(whole, &ALL_TYPE, argument) else {
            let [_, body] = checker.expect_shape(function, &ALL_TYPE);
            return body;
        };
        // Where a binder had to be renamed, it takes the argument for its own variable instead.
        let name = checker.written(argument);
        let is_free = ["X", "Y"].contains(&&*name)
            && checker.written(parts[1]).starts_with(&format!("All {name}1"));
        match checker.arguments_at(parts[1], &ALL_TYPE, argument).filter(|_| is_free) {
            Some(inner) => checker.make_binding(&ALL_TYPE, argument, inner),
            None => parts[1],
        }
    }
    assert_found("system-f", SystemF, |rules| {
        rules.with(Rule::new("T-TApp", &TYPE_CALL, type_call))
    });
}

#[test]
fn the_type_of_an_existential_escapes() {
    assert_found("system-f", SystemF, |rules| {
        let premises = ["Γ ⊢ e1 : Some(X, A)", "Γ, X, x : A ⊢ e2 : B"];
        rules.with(Rule::drawn("T-Unpack", &UNPACK, premises, "B"))
    });
}

#[test]
fn the_bound_of_an_argument_is_not_checked() {
    assert_found("system-fsub", SystemFSub, |rules| {
        rules.with(Rule::drawn("T-TApp", &TYPE_CALL, ["Γ ⊢ e : All(X, C, B)"], "B[X := A]"))
    });
}

#[test]
fn the_bound_of_a_package_is_not_checked() {
    assert_found("system-fsub", SystemFSub, |rules| {
        rules.with(Rule::drawn("T-Pack", &PACK, ["B = Some(X, C, D)", "Γ ⊢ e : D[X := A]"], "B"))
    });
}

#[test]
fn width_subtyping_goes_the_wrong_way() {
    assert_found("stlc-sub", StlcSub, |rules| {
        rules.fit_by(tapl::subtyping().width(&RECORD_TYPE, Variance::Contravariant))
    });
}

#[test]
fn a_case_may_lack_an_arm() {
    fn case(checker: &mut Checker, subject: Term, arms: Vec<(Name, Name, Term)>) -> Type {
        let whole = checker.infer(subject);
        let Some(fields) = checker.fields(whole, &VARIANT_TYPE) else {
            let [] = checker.expect_shape(subject, &VARIANT_TYPE);
            return checker.fresh();
        };
        let mut typed = Vec::new();
        for (label, name, body) in arms {
            let field = fields.iter().find(|it| checker.spelling(it.0) == checker.spelling(label));
            let Some(&(_, held)) = field else { return checker.reject(body, "no such label") };
            typed.push(checker.scoped(|checker| {
                checker.bind(name, held);
                (body, checker.infer(body))
            }));
        }
        checker.join("arms", typed)
    }
    assert_found("stlc", Stlc, |rules| rules.with(Rule::new("T-Case", &CASE, case)));
}

#[test]
fn unfold_puts_a_wrong_type_for_the_variable() {
    assert_found("stlc-rec", StlcRec, |rules| {
        let premises = ["A = Rec(X, B)", "Γ ⊢ e : A"];
        rules.with(Rule::drawn("T-Unfld", &UNFOLD, premises, "B[X := Natural]")).with(Rule::drawn(
            "T-Unfld",
            &UNFOLDER,
            [premises[0]],
            "Function(A, B[X := Natural])",
        ))
    });
}

#[test]
fn unfold_does_not_look_at_its_operand() {
    assert_found("stlc-rec", StlcRec, |rules| {
        let premises = ["A = Rec(X, B)", "Γ ⊢ e : C"];
        rules.with(Rule::drawn("T-Unfld", &UNFOLD, premises, "B[X := A]")).with(Rule::drawn(
            "T-Unfld",
            &UNFOLDER,
            ["A = Rec(X, B)"],
            "Function(A, B[X := A])",
        ))
    });
}
