//! What the author of a language meets: the worked examples, the compiler, and registration.

use std::process::Command;

use gamut::languages::trcfae::Trcfae;
use gamut::prelude::*;

use crate::support::{Finished, ROOT, Variant, finish, language, result};

fn example(name: &str, arguments: &[&str], input: &str) -> Finished {
    finish(
        Command::new(env!("CARGO"))
            .args(["run", "--quiet", "--example", name, "--"])
            .args(arguments),
        input.as_bytes(),
    )
}

/// Every tool works on an example's language, given a program, its value, and a wrong program.
fn assert_every_tool_works(name: &str, language: &str, [good, value, bad]: [&str; 3]) {
    let says = |arguments: &[&str], input, status, wanted: &str| {
        let finished = example(name, &[arguments, &["--lang", language]].concat(), input);
        let printed = format!("{}{}", finished.output, finished.errors);
        assert!(
            finished.status == status && printed.contains(wanted),
            "{arguments:?}: {finished:?}"
        );
    };
    says(&["run", "-"], good, 0, value);
    says(&["run", "-"], bad, 1, "[E03");
    says(&["describe"], "", 0, "Typing rules");
    says(&["derive", "-"], good, 0, "⊢");
    says(&["derive", "-"], bad, 1, "✗");
    says(&["step", "--json", "-"], good, 0, &format!(r#""value":{value:?}"#));
    says(&["compare", "--with", language, "-"], good, 0, "accepted");
    says(&["fuzz", "--count", "600"], "", 0, "every typing rule was used");
    says(&["repl"], &format!(":let it {good}\nit"), 0, &format!("\n{value} : "));
}

fn lines_of_code(name: &str) -> usize {
    let text = std::fs::read_to_string(format!("{ROOT}/examples/{name}.rs")).unwrap();
    text.lines().filter(|line| !line.trim_start().starts_with("//")).count()
}

#[test]
fn a_changed_rule() {
    assert_every_tool_works(
        "occurs_check",
        "picky-occurs",
        ["{call {fun {a} a} 7}", "7", "{fun {a} {call a a}}"],
    );
    let found = example(
        "occurs_check",
        &["compare", "--json", "--find", "picky-inferred", "picky-occurs"],
        "",
    );
    assert_eq!(found.json()["program"], "{fun {a} {call a a}}");
    assert!(lines_of_code("occurs_check") <= 40);
}

#[test]
fn a_new_feature() {
    let program = r#"{measure {text size {concat "a → " "b"}} {pair text size}}"#;
    assert_every_tool_works(
        "strings",
        "strings",
        [program, r#"{pair "a → b" 5}"#, "{measure {text size 1} size}"],
    );
    assert!(lines_of_code("strings") <= 100);
}

#[test]
fn variants_with_any_number_of_fields() {
    let program = |arms| {
        format!(
            "{{define-type T {{{{None}} {{Both Num T}}}} {{type-case T {{make Both 1 None}} {arms}}}}}"
        )
    };
    let (good, bad) = (
        program("{None => None} {Both n t => {make Both {+ n 1} t}}"),
        program("{None => 0} {Both n => n}"),
    );
    assert_every_tool_works("define_type", "funpp-data", [&good, "{Both 2 {None}}", &bad]);
}

#[test]
fn the_compiler_explains_the_likely_mistakes() {
    // With no case that must pass, the library is only checked, and not built a second time.
    trybuild::TestCases::new().compile_fail("tests/authoring/wrong_*.rs");
}

#[test]
fn the_built_in_languages_register_as_any_other() {
    let mut registry = Registry::new();
    for language in crate::languages::enabled() {
        registry.register(language).unwrap();
    }
    assert!(registry.iter().map(Language::name).eq(gamut::languages::FEATURES.iter().copied()));
}

static DOUBLE: Construct = Construct::expression("doubling", &[Part::expression("e")]);
static ADRIFT: Construct =
    Construct::expression("adrift", &[Part::binder("x", &["body"]), Part::expression("e")]);

#[test]
fn registration_explains_the_rest() {
    let base = || Variant::of(Trcfae);
    let doubling = || base().grammar(|grammar| grammar.form("{double <e>}", &DOUBLE));
    let typed = || {
        doubling().rules(|rules| {
            rules.with(Rule::operator("Double", &DOUBLE, [&NUMBER_TYPE], &NUMBER_TYPE))
        })
    };
    let variants = [
        doubling(),
        doubling().rules(|rules| {
            rules.with(Rule::new("Double", &DOUBLE, |checker: &mut Checker, name: Name| {
                checker.lookup(name)
            }))
        }),
        typed().semantics(|semantics| {
            semantics.primitive(&DOUBLE, |left: bool, right: bool| left && right)
        }),
        typed().semantics(|semantics| {
            semantics.expand(&DOUBLE, |build: &Builder, term: Term| build.node(&ADD, term))
        }),
        typed().semantics(|semantics| {
            semantics.expand(&DOUBLE, |build: &Builder, term: Term| build.node(&DOUBLE, term))
        }),
        base().rules(|rules| rules.with(Rule::drawn("Fst", &FIRST, ["Γ ⊢ e : Piar(A, B)"], "A"))),
        base().semantics(|semantics| semantics.drawn(Trcfae.grammar(), ["{fst {snd v}} --> v"])),
        base().grammar(|grammar| grammar.form("{+ <e1> <e2>}", &MULTIPLY)),
        base().grammar(|grammar| {
            grammar.form("{* <left> <right>}", &MULTIPLY).form("{/ <e1>}", &DIVIDE)
        }),
        base().grammar(|grammar| {
            grammar
                .form("<e1> * <e2>", &MULTIPLY)
                .form("{/ <e1> <e2> ...}", &DIVIDE)
                .form("{zero? <e>", &IS_ZERO)
        }),
        base().grammar(|grammar| grammar.form("{adrift <x> <e>}", &ADRIFT)),
    ];
    let mut registry = Registry::built_in();
    let misnamed =
        [Language::new("TRCFAE", Trcfae), Language::new("my lang", Trcfae).also_called("fun++")];
    let languages =
        variants.into_iter().map(|variant| Language::new("mine", variant)).chain(misnamed);
    let errors: Vec<String> =
        languages.map(|language| registry.register(language).unwrap_err().to_string()).collect();
    snapshot!(errors.join("\n"));
    assert!(registry.get("mine").is_none());
}

#[test]
fn a_primitive_may_fail_with_its_own_message() {
    let halving = Variant::of(Trcfae)
        .grammar(|grammar| grammar.form("{half <e>}", &DOUBLE))
        .rules(|rules| rules.with(Rule::operator("Half", &DOUBLE, [&NUMBER_TYPE], &NUMBER_TYPE)))
        .semantics(|semantics| {
            let half = |number: Number| {
                number
                    .to_i64()
                    .filter(|it| it % 2 == 0)
                    .map(|it| it / 2)
                    .ok_or(format!("{number} is odd"))
            };
            semantics.primitive(&DOUBLE, half)
        });
    let language = Language::new("halving", halving);
    let outcome = language.run(&"{half {half 6}}".into(), &gamut::Limits::default());
    assert_eq!(outcome.errors[0].to_string(), "[E0407] 3 is odd");
}

static TOP: Construct = Construct::type_constructor("Top", &[]);
static TABLE: Construct = Construct::type_constructor(
    "Table",
    &[Part::rows(&[Part::annotation("K"), Part::annotation("V")])],
);

fn type_in(language: &Language, program: &str) -> String {
    let outcome = language.check(&program.into());
    outcome.r#type.unwrap_or_else(|| outcome.errors[0].code())
}

#[test]
fn any_constructor_may_be_a_subtype_and_rows_may_have_columns() {
    let variant = Variant::of(Trcfae)
        .grammar(|grammar| grammar.form("top", &TOP).form("{table {<K> <V>} ...}", &TABLE))
        .rules(|rules| {
            let fit = Fit::unification().subtype(&FUNCTION_TYPE, &TOP).subtype(&NUMBER_TYPE, &TOP);
            rules.fit_by(fit.variance(&TABLE, [Variance::Invariant, Variance::Covariant]))
        });
    let language = Language::new("tables", variant);
    assert_eq!(type_in(&language, "{with {a : top {fun {n : num} n}} a}"), "top");
    assert_eq!(type_in(&language, "{with {a : top true} a}"), "E0301");
    let widened =
        |to| format!("{{fun {{a : {{table {{num num}} {{num num}}}}}} {{with {{b : {to} a}} 1}}}}");
    assert_eq!(
        type_in(&language, &widened("{table {num top} {num top}}")),
        "({table {num num} {num num}} -> num)"
    );
    assert_eq!(type_in(&language, &widened("{table {num num} {top num}}")), "E0306");
}

#[test]
fn shrinking_ends_where_a_missing_annotation_prints_as_unknown() {
    fn call(checker: &mut Checker, function: Term, _: Vec<Term>) -> Type {
        checker.expect_function(function, 1).1
    }
    let variant = Variant::of(Trcfae)
        .grammar(|grammar| {
            grammar
                .without(&FUNCTION)
                .without(&LET)
                .without(&REC)
                .form("{fun {<x> : <A?>} <e>}", &FUNCTION)
        })
        .rules(|rules| rules.with(Rule::new("Call", &CALL, call)));
    let report = gamut::tools::fuzz(&Language::new("careless", variant), &Default::default());
    assert!(report.counterexample.unwrap().program.len() < 60);
}

#[test]
fn an_expansion_that_doubles_its_program_is_stopped() {
    fn twice(build: &Builder, term: Term) -> Term {
        build.node(&ADD, (term, term))
    }
    let nested =
        |depth| format!("{}1{}", "{double ".repeat(depth), "}".repeat(depth)).as_str().into();
    let shorthand =
        Variant::of(Trcfae).grammar(|grammar| grammar.shorthand("{double <e>}", &DOUBLE, twice));
    let expansion = Variant::of(Trcfae)
        .grammar(|grammar| grammar.form("{double <e>}", &DOUBLE))
        .rules(|rules| rules.with(Rule::operator("Double", &DOUBLE, [&NUMBER_TYPE], &NUMBER_TYPE)))
        .semantics(|semantics| semantics.expand(&DOUBLE, twice));
    for doubling in [shorthand, expansion].map(|variant| Language::new("doubling", variant)) {
        let run = |depth| result(&doubling.run(&nested(depth), &gamut::Limits::default()));
        assert_eq!([run(10), run(80)], ["1024", "E0509"]);
        let errors =
            gamut::tools::translate(&nested(80), &doubling, language("rcfae")).unwrap_err();
        assert_eq!(errors[0].code(), "E0509");
    }
}

#[test]
fn a_picture_that_lies_is_reported_and_still_registers() {
    fn half<const WHICH: usize>(checker: &mut Checker, pair: Term) -> Type {
        checker.expect_shape::<2>(pair, &PAIR_TYPE)[WHICH]
    }
    let faults = |change| {
        let mut registry = Registry::new();
        registry.register(Language::new("liar", Variant::of(Trcfae).rules(change))).unwrap();
        let described =
            gamut::tools::respond(&registry, r#"{"action": "describe", "lang": "liar"}"#);
        let search = gamut::tools::Search::default().count(200);
        (
            gamut::tools::fuzz(registry.get("liar").unwrap(), &search).faulty_pictures.concat(),
            described,
        )
    };
    let (fault, described) = faults(|rules| {
        rules.with(Rule::new("Fst", &FIRST, half::<0>).premises(["Γ ⊢ e : Piar(A, B, C"]))
    });
    assert!(fault.contains("is not closed") && described.contains(&fault), "{fault}");
    let (fault, _) = faults(|rules| {
        rules.with(Rule::new("Fst", &FIRST, half::<0>).premises(["Γ ⊢ e9 : Pair(A, B)"]))
    });
    assert!(fault.ends_with("no such part as `e9`"), "{fault}");
    let (fault, _) = faults(|rules| {
        rules.with(Rule::new("Fst", &FIRST, half::<0>).premises(["Γ ⊢ e : Pair(A, B)"]).gives("B"))
    });
    assert!(fault.contains("disagree on `{fst {pair"), "{fault}");
    let (fault, described) = faults(|rules| rules.with(Rule::new("Snd", &SECOND, half::<1>)));
    assert!(fault.is_empty() && described.contains("which has no picture"));
}

#[test]
fn rust_declares_values_as_a_file_does() {
    static HALVE: Construct = Construct::expression("halving", &[Part::expression("e")]);
    fn grammar(grammar: Grammar) -> Grammar {
        grammar.form("{double <e>}", &DOUBLE).form("{halve <e>}", &HALVE).form("top", &TOP)
    }
    let variant =
        Variant::of(Trcfae)
            .grammar(grammar)
            .rules(|rules| {
                rules
                    .with(Rule::drawn("Double", &DOUBLE, ["Γ ⊢ e : Number"], "Top"))
                    .with(Rule::drawn("Halve", &HALVE, ["Γ ⊢ e : Top"], "Number"))
            })
            .semantics(|semantics| {
                semantics.drawn(
                    grammar(Trcfae.grammar()),
                    ["{double v} is a value", "{halve {double v}} --> v"],
                )
            });
    let mut registry = Registry::new();
    registry.register(Language::new("doubles", variant)).unwrap();
    let outcome = registry
        .get("doubles")
        .unwrap()
        .run(&"{double {+ 1 {halve {double 2}}}}".into(), &Default::default());
    assert_eq!([outcome.value.unwrap(), outcome.r#type.unwrap()], ["{double 3}", "top"]);
}
