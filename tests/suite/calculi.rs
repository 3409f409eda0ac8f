//! Binders, labels, precedence and relations, as a language of one's own uses them.

use std::process::Command;

use gamut::Limits;
use gamut::Precedence::{Left, Right};
use gamut::calculus::*;
use gamut::languages::{stlc::Stlc, trcfae::Trcfae};
use gamut::prelude::*;
use gamut::tools::{Extent, Search, derive, fuzz, step, translate};

use crate::support::{REGISTRY, Variant, finish, loaded, result};

fn answer(language: &Language, program: &str) -> String {
    let outcome = language.run(&program.into(), &Limits::default());
    outcome.r#type.iter().fold(result(&outcome), |value, r#type| format!("{value} : {type}"))
}

fn of_file(text: &str) -> Language {
    REGISTRY.load(&text.into(), |_| Err("no files".into())).unwrap()
}

#[test]
fn a_file_binds_types_and_relates_them() {
    let language = loaded("tests/files/quantified.gamut");
    for (program, expected) in [
        ("{call {at {for t num {fun {n : t} {+ n 1}}} num} 2}", "3 : num"),
        ("{at {for t num 0} top}", "E0301"),
        (
            "{the (all a num (a -> top)) {for b top {fun {n : b} n}}}",
            "<function> : (all a num (a -> top))",
        ),
        ("{the (all a top num) {for b num 0}}", "E0306"),
        ("{any {the (some-of num) {pair 1 2}}}", "1 : num"),
        ("{the (some-of num) {pair 1 {pair 2 3}}}", "E0306"),
    ] {
        assert_eq!(answer(&language, program), expected, "{program}");
    }
    let program = "{at {for t top {fun {n : t} n}} num}".into();
    let last = step(&program, &language, false, &Limits::default(), Extent::Whole).steps.remove(1);
    assert_eq!((last.rule.as_deref(), &*last.term), (Some("Instantiate"), "{fun {n : num} n}"));
    let judgments =
        derive(&"{the (some-of top) {pair 1 2}}".into(), &language, Extent::Whole).judgments;
    assert!(judgments.iter().any(|it| it.rule == "Sub-Pair"));
    let report = fuzz(&language, &Search::default().count(500));
    assert!(report.passed(), "{report:?}");
}

#[test]
fn a_file_changes_a_language_of_the_book() {
    let language = of_file(
        "language wider extends stlc\ntypes\n  Top\n    is top\ncommands\n  check <e1>; <e2>\n    means _ = e1; e2\n\
         typing\n  branches are joined\n\n  A <: Top\n\n  a record may have more fields\n\n  a variant may have fewer labels",
    );
    let either = "check 1; if true then <a={x=1, y=2}> as <a:{x:Nat, y:Nat}> else <b=unit> as <a:{x:Nat}, b:Unit, c:Nat>";
    assert_eq!(answer(&language, either), "<a={x=1, y=2}> : <a:{x:Nat}, b:Unit, c:Nat>");
    let apart = "if true then <a=1> as <a:Nat> else <b=unit> as <b:Unit>";
    assert_eq!(answer(&language, apart), "<a=1> : <a:Nat, b:Unit>");
}

#[test]
fn a_file_checks_in_both_directions() {
    let language = of_file(
        "language both extends trcfae\nwithout fun\nexpressions\n  {fun {<x>} <e>}\n    is function\n  {the <A> <e>}\n    is ascribe\n\
         typing\n  G, x : A |- e <= B\n  ---\n  G |- {fun {x} e} <= (A -> B)",
    );
    assert_eq!(answer(&language, "{{the (num -> num) {fun {n} n}} 1}"), "1 : num");
    assert_eq!(answer(&language, "{fun {n} n}"), "E0310");
    assert_eq!(answer(&language, "{the num {fun {n} n}}"), "E0301");
}

#[test]
fn the_printer_adds_only_the_brackets_that_are_needed() {
    let ml = loaded("examples/languages/mini-ml.gamut");
    for (program, printed) in [
        ("((1 - 2) - (3 - 4)) * (5)", "(1 - 2 - (3 - 4)) * 5"),
        ("((1 :: []) :: ([] :: []))", "(1 :: []) :: [] :: []"),
        (
            "((fun f -> (f (fst (1, 2)))) (fun n -> (n + 1)))",
            "(fun f -> f (fst (1, 2))) (fun n -> n + 1)",
        ),
        ("let l : ((int -> int) list) list = [] in l", "let l : (int -> int) list list = [] in l"),
    ] {
        assert_eq!(translate(&program.into(), &ml, &ml).unwrap().text, printed);
    }
    assert_eq!(answer(&ml, "(1 :: []) :: []"), "(1 :: []) :: [] : int list list");
    assert_eq!(answer(&ml, "1 < 2 < 3"), "E0106");
}

#[test]
fn a_prefix_form_does_not_swallow_an_operator_after_it() {
    let grammar = |grammar: Grammar| {
        grammar.form("<e1> & <e2>", &PAIR).at(Left(0)).form("<A> & <B>", &PAIR_TYPE).at(Right(1))
    };
    let language = Language::new("pairs", Variant::of(Stlc).grammar(grammar));
    let program = "(lambda n:Nat. n) & 1 & (2 & 3);";
    assert_eq!(translate(&program.into(), &language, &language).unwrap().text, program);
}

#[test]
fn mistakes_in_the_new_declarations_are_named() {
    let problem = |language| Registry::new().register(language).unwrap_err().to_string();
    let ml = |change| problem(Language::new("l", Variant::of(Stlc).grammar(change)));
    assert!(ml(|it| it.form("<e1> + <e2>", &ADD)).contains("needs a precedence"));
    assert!(
        ml(|it| it.form("let <x> be <e1>, <e2>", &DEFINE).as_command())
            .contains("ends as every other")
    );
    let brackets =
        Variant::of(Trcfae).grammar(|it| it.form("{* <e1> <e2>}", &MULTIPLY).at(Left(1)));
    assert!(problem(Language::new("l", brackets)).contains("`ml` style"));
}

#[test]
fn inference_does_not_let_a_type_variable_out() {
    let grammar = |grammar: Grammar| grammar.form("fn <x> => <e>", &FUNCTION);
    let language = Language::new(
        "inferring",
        Variant::of(gamut::languages::system_f::SystemF).grammar(grammar),
    );
    assert_eq!(answer(&language, "lambda X. fn x => x as X"), "<function> : All X. X -> X");
    assert_eq!(answer(&language, "fn x => lambda X. x as X"), "E0301");
}

#[test]
fn a_rule_in_rust_binds_a_type_variable() {
    use gamut::languages::system_f::SystemF;
    use gamut::languages::tapl::quantifiers::{ALL_TYPE, TYPE_FUNCTION};

    fn abstraction(checker: &mut Checker, name: Name, _: Annotation, body: Term) -> Type {
        checker.scoped(|checker| {
            let variable = checker.bind_type(name, None);
            let (top, body) = (checker.make(&TOP_TYPE, []), checker.infer(body));
            checker.make_binding(&ALL_TYPE, variable, [top, body])
        })
    }
    let rules = |rules: Rules| rules.with(Rule::new("T-TAbs", &TYPE_FUNCTION, abstraction));
    let language = Language::new("by-function", Variant::of(SystemF).rules(rules));
    assert_eq!(answer(&language, "lambda X. lambda x:X. x"), "<function> : All X. X -> X");
    assert_eq!(answer(&language, "(lambda X. lambda x:X. x) [Nat] 2"), "2 : Nat");
    assert_eq!(answer(&language, "lambda X. lambda x:X. lambda X. x as X"), "E0301");
}

fn example(name: &str, command: &str, program: &str) -> String {
    let arguments = ["run", "-q", "--example", name, "--", command, "-l", name, "-e", program];
    let finished = finish(Command::new(env!("CARGO")).args(arguments), b"");
    format!("----- {program}\n{}{}\n", finished.output, finished.errors)
}

#[test]
fn the_linear_example() {
    let programs = [
        "{split {a b {pair 1 2}} {if true {+ a b} {- b a}}}",
        "{fun {n : num} {+ n n}}",
        "{with {n : num 1} {with {n : num 2} n}}",
        "{fun {n : num} {if true n 0}}",
    ];
    snapshot!(programs.map(|program| example("linear", "run", program)).concat());
}

#[test]
fn the_bidirectional_example() {
    let programs = ["{{the (num -> num) {fun {n} n}} 1}", "{{fun {n} n} 1}"];
    snapshot!(programs.map(|program| example("bidirectional", "derive", program)).concat());
}
