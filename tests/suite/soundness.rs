//! `fuzz` passes every built-in typed language, and finds each fault that is planted in one.

use gamut::languages::{checked_ext, funpp, picky_sub, poly, trcfae, tvrcfae};
use gamut::prelude::*;
use gamut::tools::{Search, fuzz};

use crate::support::{REGISTRY, Variant, gamut, language};

#[test]
fn a_short_search_finds_no_fault_in_a_built_in_language() {
    for language in typed_languages() {
        let report = fuzz(language, &Search::default().count(300));
        assert!(report.passed() && report.well_typed >= 280, "{language:?}: {report:?}");
    }
}

fn typed_languages() -> impl Iterator<Item = &'static Language> {
    REGISTRY.iter().filter(|language| language.check(&"1".into()).r#type.is_some())
}

#[test]
#[ignore = "it is a long search, so only CI runs it"]
fn the_built_in_typed_languages_are_sound() {
    let mut count = 0;
    for language in typed_languages() {
        let report = fuzz(language, &Search::default().count(3_000));
        assert!(report.passed(), "{language:?}: {report:?}");
        assert!(report.well_typed >= 2_900 && report.is_conclusive(), "{language:?}: {report:?}");
        assert_eq!(report.unused_rules, [""; 0], "{language:?}");
        assert_eq!(report.faulty_pictures, [""; 0], "{language:?}");
        count += 1;
    }
    assert_eq!(count, 18);
}

#[test]
fn an_untyped_language_gets_stuck() {
    assert!(fuzz(language("rcfae"), &Search::default()).counterexample.is_some());
}

#[test]
fn too_few_programs_are_no_success() {
    let report = fuzz(language("trcfae"), &Search::default().count(5));
    assert!(report.counterexample.is_none() && !report.passed());
    assert!(!report.unused_rules.is_empty());
    let output = gamut(&["fuzz", "stlc", "--count", "52"]).output;
    assert!(output.starts_with("Inconclusive: no program used these rules: "), "{output}");
}

/// A search finds a small program that the faulty language accepts and the sound one
/// rejects, or gives another type.
fn assert_found<Base>(name: &str, base: Base, fault: fn(Rules) -> Rules, longest: usize)
where
    Base: Syntax + TypeSystem + Runtime + Send + Sync + 'static,
{
    let faulty = Language::new("faulty", Variant::of(base).rules(fault));

    let report = fuzz(&faulty, &Search::default());
    let program = report.counterexample.expect("the fault should be found").program;
    let source = program.as_str().into();
    assert!(faulty.check(&source).errors.is_empty(), "{program}");
    assert_ne!(faulty.check(&source).r#type, language(name).check(&source).r#type, "{program}");
    assert!(program.split_whitespace().count() <= longest, "not shrunk: {program}");
}

#[test]
fn if_ignores_its_else_branch() {
    fn conditional(checker: &mut Checker, test: Term, then: Term, _: Term) -> Type {
        let boolean = checker.make(&BOOLEAN_TYPE, []);
        checker.expect(test, boolean, Because::Operand);
        checker.infer(then)
    }
    assert_found(
        "trcfae",
        trcfae::Trcfae,
        |rules| rules.with(Rule::new("If", &IF, conditional)),
        4,
    );
}

#[test]
fn a_call_ignores_the_type_of_its_argument() {
    fn call(checker: &mut Checker, function: Term, arguments: Vec<Term>) -> Type {
        let (_, result) = checker.expect_function(function, arguments.len());
        checker.infer(arguments[0]);
        result
    }
    assert_found("trcfae", trcfae::Trcfae, |rules| rules.with(Rule::new("Call", &CALL, call)), 9);
}

#[test]
fn rec_trusts_its_annotation() {
    fn rec(
        checker: &mut Checker,
        name: Name,
        annotation: Annotation,
        value: Term,
        body: Term,
    ) -> Type {
        let claimed = checker.annotation(annotation);
        checker.bind(name, claimed);
        checker.infer(value);
        checker.infer(body)
    }
    assert_found("trcfae", trcfae::Trcfae, |rules| rules.with(Rule::new("Rec", &REC, rec)), 8);
}

#[test]
fn cons_ignores_its_head() {
    fn cons(checker: &mut Checker, head: Term, tail: Term) -> Type {
        checker.infer(head);
        let [element] = checker.expect_shape(tail, &LIST_TYPE);
        checker.make(&LIST_TYPE, [element])
    }
    assert_found("funpp", funpp::Funpp, |rules| rules.with(Rule::new("Cons", &CONS, cons)), 5);
}

type Bindings = Vec<(Name, Annotation, Term)>;

/// A `let` that generalises, since the given level, each name that is not assigned and whose right
/// side passes the test.
fn generalize(
    checker: &mut Checker,
    bindings: Bindings,
    body: Term,
    since: Level,
    test: fn(&Checker, Term) -> bool,
) -> Type {
    let outside = checker.level();
    let types: Vec<Type> = bindings.iter().map(|&(.., value)| checker.infer(value)).collect();
    for ((name, _, value), of) in bindings.into_iter().zip(types) {
        if test(checker, value) && !checker.is_assigned(name) {
            checker.bind_generalized(name, of, since);
        } else {
            checker.bind_restricted(name, of, outside, "it is restricted");
        }
    }
    checker.infer(body)
}

#[test]
fn there_is_no_value_restriction() {
    fn bind(checker: &mut Checker, bindings: Bindings, body: Term) -> Type {
        let outside = checker.level();
        generalize(checker, bindings, body, outside, |_, _| true)
    }
    assert_found("poly", poly::Poly, |rules| rules.with(Rule::new("Let", &LET, bind)), 20);
}

#[test]
fn a_name_that_is_assigned_is_generalised() {
    fn bind(checker: &mut Checker, bindings: Bindings, body: Term) -> Type {
        let outside = checker.level();
        let types: Vec<Type> = bindings.iter().map(|&(.., value)| checker.infer(value)).collect();
        for ((name, _, value), of) in bindings.into_iter().zip(types) {
            match checker.is(value, &FUNCTION) || checker.is(value, &EMPTY) {
                true => checker.bind_generalized(name, of, outside),
                false => checker.bind_restricted(name, of, outside, "it is restricted"),
            }
        }
        checker.infer(body)
    }
    let fault = |rules: Rules| rules.with(Rule::new("Let", &LET, bind));
    let faulty = Language::new("faulty", Variant::of(poly::Poly).rules(fault));
    for seed in 1..3 {
        let found = fuzz(&faulty, &Search::default().seed(seed)).counterexample;
        assert!(found.is_some_and(|it| it.program.contains("set")), "seed {seed}");
    }
}

#[test]
fn a_variable_that_is_free_in_the_environment_is_generalised() {
    fn bind(checker: &mut Checker, bindings: Bindings, body: Term) -> Type {
        let is_value =
            |checker: &Checker, value| checker.is(value, &VARIABLE) || checker.is(value, &FUNCTION);
        generalize(checker, bindings, body, Level::OUTERMOST, is_value)
    }
    assert_found("poly", poly::Poly, |rules| rules.with(Rule::new("Let", &LET, bind)), 20);
}

#[test]
fn boxes_are_covariant() {
    let fault = |rules: Rules| {
        rules.fit_by(picky_sub::subtyping().variance(&BOX_TYPE, [Variance::Covariant]))
    };
    assert_found("picky-sub", picky_sub::PickySub, fault, 26);
}

#[test]
fn function_arguments_are_covariant() {
    let fault = |rules: Rules| {
        rules.fit_by(picky_sub::subtyping().variance(&FUNCTION_TYPE, [Variance::Covariant; 2]))
    };
    assert_found("picky-sub", picky_sub::PickySub, fault, 26);
}

#[test]
fn declared_types_are_compared_by_name() {
    assert_found(
        "tvrcfae",
        tvrcfae::Tvrcfae,
        |rules| rules.fit_by(Fit::unification().comparing_names()),
        24,
    );
}

#[test]
fn a_call_counts_as_a_value() {
    fn bind(checker: &mut Checker, bindings: Bindings, body: Term) -> Type {
        let outside = checker.level();
        let is_value = |checker: &Checker, value| {
            [&VARIABLE, &FUNCTION, &CALL].into_iter().any(|it| checker.is(value, it))
        };
        generalize(checker, bindings, body, outside, is_value)
    }
    assert_found("poly", poly::Poly, |rules| rules.with(Rule::new("Let", &LET, bind)), 20);
}

#[test]
fn every_number_is_an_integer() {
    let fault =
        |rules: Rules| rules.with(Rule::operator("Num", &NUMBER, [], &picky_sub::INTEGER_TYPE));
    assert_found("picky-sub", picky_sub::PickySub, fault, 1);
}

#[test]
fn the_first_of_two_parameters_of_one_name_counts() {
    fn function(
        checker: &mut Checker,
        parameters: Vec<(Name, Annotation)>,
        _: Annotation,
        body: Term,
    ) -> Type {
        let mut types: Vec<Type> = parameters.iter().map(|it| checker.annotation(it.1)).collect();
        parameters.iter().zip(&types).rev().for_each(|(it, &of)| checker.bind(it.0, of));
        types.push(checker.infer(body));
        checker.make(&FUNCTION_TYPE, types)
    }
    let fault = |rules: Rules| rules.with(Rule::new("Proc", &FUNCTION, function));
    assert_found("checked-ext", checked_ext::CheckedExt, fault, 14);
}

#[test]
fn the_second_function_of_a_letrec_is_not_checked() {
    type Function = (Name, Vec<(Name, Annotation)>, Annotation, Term);
    fn letrec(checker: &mut Checker, functions: Vec<Function>, body: Term) -> Type {
        for (name, parameters, result, _) in functions.iter().skip(1) {
            let written = parameters.iter().map(|it| it.1).chain([*result]);
            let types: Vec<Type> = written.map(|it| checker.annotation(it)).collect();
            let whole = checker.make(&FUNCTION_TYPE, types);
            checker.bind(*name, whole);
        }
        // Of two with one name, the later is the one that runs.
        let hidden = |name| {
            functions.iter().skip(1).any(|it| checker.spelling(it.0) == checker.spelling(name))
        };
        let first = usize::from(functions.first().is_some_and(|it| !hidden(it.0)));
        checker.recursive_functions(&functions[..first]);
        checker.infer(body)
    }
    let fault = |rules: Rules| rules.with(Rule::new("Letrec", &LETREC, letrec));
    assert_found("checked-ext", checked_ext::CheckedExt, fault, 16);
}

#[test]
fn an_arm_is_bound_at_the_type_of_another_variant() {
    fn cases(
        checker: &mut Checker,
        _: Name,
        subject: Term,
        arms: Vec<(Name, Vec<Name>, Term)>,
    ) -> Type {
        let Some(first) = arms.first() else { return checker.reject(subject, "no arms") };
        let constructor = checker.lookup(first.0);
        let Some(&[field, declared]) = checker.arguments(constructor, &FUNCTION_TYPE).as_deref()
        else {
            return checker.reject(subject, "no constructor");
        };
        checker.expect(subject, declared, Because::Operand);
        let typed = arms.iter().map(|(_, names, body)| {
            checker.scoped(|checker| {
                names.iter().for_each(|&name| checker.bind(name, field));
                (*body, checker.infer(*body))
            })
        });
        let typed: Vec<_> = typed.collect();
        checker.join("arms", typed)
    }
    // The sound rule goes first, to hold the arms against the variants.
    let fault = |rules: Rules| {
        rules.around(&CASES, "", |checker, sound| {
            sound(checker);
            let (name, subject, arms) = checker.parts(checker.term(), &CASES).unwrap();
            cases(checker, name, subject, arms)
        })
    };
    let faulty = Language::new("faulty", Variant::of(tvrcfae::Tvrcfae).rules(fault));
    let found =
        fuzz(&faulty, &Search::default()).counterexample.expect("the fault should be found");
    assert!(
        found.program.contains("cases") && found.fault.contains("not a value of its type"),
        "{found:?}"
    );
}
