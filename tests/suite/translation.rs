//! Translating, comparing, and searching for differences.

use gamut::Limits;
use gamut::tools::{Search, Verdict, compare, find, translate};

use crate::support::{gamut, language};

#[test]
fn translations_read_as_a_person_would_write_them() {
    let cases = [
        ("trcfae", "{fun {b : bool} 1}", "flang", "{fun {b} 1}"),
        ("trcfae", "{fun {b : bool} 1}", "inferred", "proc (b : bool) 1"),
        (
            "flang",
            "{fun {f} {call f {< 1 2}}}",
            "picky-rec",
            "{fun {f : {Bool -> Num}} : Num {call f {< 1 2}}}",
        ),
        ("inferred", "proc (a : ?) a", "checked", "proc (a : int) a"),
        ("picky-sub", "{fun {n : Int} : Int n}", "picky-rec", "{fun {n : Num} : Num n}"),
        (
            "rcfae",
            "{if0 1 {+ 2 3} {if false 4 5}}",
            "checked",
            "if zero?(1) then -(2, -3) else if zero?(1) then 4 else 5",
        ),
        (
            "rcfae",
            "{fun {a} {> a {- a 1}}}",
            "flang",
            "{fun {a} {with {first a} {< {- a 1} first}}}",
        ),
        (
            "rcfae",
            "{rec {f {fun {n} {f n}}} 1}",
            "funpp",
            "{with {f {rec f {-> Num Num} {lam n Num {app f n}}}} 1}",
        ),
        (
            "inferred",
            "letrec bool f(n) = (f n) in 1",
            "trcfae",
            "{rec {f : (num -> bool) {fun {n : num} {f n}}} 1}",
        ),
        (
            "funpp",
            "{rec f {-> Num Num} {lam n Num n}}",
            "checked",
            "letrec int f(n : int) = n in f",
        ),
        (
            "funpp",
            "{pair-case {pair 1 2} {a a => a}}",
            "poly",
            "unpair a unused = newpair(1, 2) in a",
        ),
        (
            "poly",
            "car(list(1))",
            "funpp",
            "{list-case {cons 1 {empty Num}} {empty => {rec never Num never}} {cons h t => h}}",
        ),
        (
            "poly",
            "let a = 1 in let a = 2 b = a in b",
            "flang",
            "{with {a 1} {with {value 2} {with {value1 a} {with {a value} {with {b value1} b}}}}}",
        ),
        (
            "flang",
            "{with {in 1} {with {in1 2} {with {+ 3} {- in +}}}}",
            "inferred",
            "let in2 = 1 in let in1 = 2 in let name = 3 in -(in2, name)",
        ),
        ("inferred", "proc (fst) (fst 1)", "rcfae", "{fun {fst1} {fst1 1}}"),
        ("inferred", "-(x, v)", "flang", "{with {x 10} {with {v 5} {- x v}}}"),
        ("flang", "{- x 1}", "inferred", "-(x1, 1)"),
        (
            "funpp",
            "(with* ([a 1] [b {lam f (-> Num Num Num) f}]) a)",
            "funpp",
            "{with* {{a 1} {b {lam f {-> Num Num Num} f}}} a}",
        ),
    ];
    for (from, program, to, expected) in cases {
        let translation = translate(&program.into(), language(from), language(to)).unwrap();
        assert_eq!(Vec::from_iter(translation.text.split_whitespace()).join(" "), expected);
        assert!(!translation.untypable, "{program}");
    }
}

#[test]
fn what_the_target_lacks_is_pointed_at() {
    let cases = [
        ("rcfae", "{+ 1 {fst {pair 1 2}}}", "flang", "{fst {pair 1 2}}"),
        ("flang", "{+ 1 {rec {f {fun {n} n}} 1}}", "picky-explicit", "{rec {f {fun {n} n}} 1}"),
        ("flang", "{- 1 1/2}", "inferred", "1/2"),
        ("poly", "-(1, (proc (a, b) a 1 2))", "inferred", "(proc (a, b) a 1 2)"),
        ("funpp", "{lam items {List Num} 1}", "trcfae", "{List Num}"),
        ("funpp", "{+ 1 {rec u Num u}}", "trcfae", "{rec u Num u}"),
    ];
    for (from, program, to, culprit) in cases {
        let errors = translate(&program.into(), language(from), language(to)).unwrap_err();
        let span = errors[0].labels()[0].span;
        assert_eq!(
            (errors[0].code().as_str(), &program[span.start()..span.end()]),
            ("E0109", culprit)
        );
    }
}

#[test]
fn a_program_that_no_annotations_could_type_is_rejected_not_inexpressible() {
    let program = "{{fun {f} {f f}} {fun {a} 1}}";
    let rows =
        compare(&program.into(), language("rcfae"), [language("trcfae")], &Limits::default())
            .unwrap();
    assert_eq!(rows[0].verdict, Verdict::Rejected);
    assert!(rows[0].reason.as_ref().unwrap().starts_with("no annotations could type it; Call: "));
    assert_eq!(rows[0].unchecked.as_ref().unwrap().value.as_deref(), Some("1"));

    let finished = gamut(&["translate", "--lang", "rcfae", "--to", "trcfae", "-e", program]);
    assert_eq!(
        (finished.status, finished.output.trim_end()),
        (0, rows[0].program.as_ref().unwrap().text())
    );
    assert!(finished.errors.starts_with("warning: no annotations"));
}

#[test]
fn a_search_separates_the_classic_pairs() {
    for (one, other) in [
        ("inferred", "poly"),
        ("inferred", "picky-inferred"),
        ("picky-inferred", "poly"),
        ("rcfae", "trcfae"),
    ] {
        let difference = find(language(one), language(other), &Search::default());
        let verdicts: Vec<Verdict> = difference.rows.iter().map(|row| row.verdict).collect();
        assert!(
            verdicts.contains(&Verdict::Accepted) && verdicts.contains(&Verdict::Rejected),
            "{difference:?}"
        );
        assert!(difference.program.unwrap().text().split_whitespace().count() <= 9);
    }
}

#[test]
fn a_search_spends_no_time_on_forms_that_one_language_lacks() {
    for seed in 1..5 {
        let difference = find(
            language("inferred"),
            language("poly"),
            &Search::default().seed(seed).count(1_000),
        );
        assert!(difference.program.is_some(), "seed {seed}: {difference:?}");
    }
}

#[test]
fn a_search_among_languages_that_agree_says_how_many_it_tried() {
    let difference =
        find(language("checked"), language("checked-ext"), &Search::default().count(400));
    assert!(difference.program.is_none() && difference.tried > 200, "{difference:?}");
}

#[test]
fn a_wrong_annotation_of_a_recursive_function_is_not_lost() {
    for annotation in ["num", "(bool -> num)", "(num -> bool)", "(num -> num)"] {
        let program = format!("{{rec {{f : {annotation} {{fun {{n : num}} n}}}} {{f 1}}}}");
        for target in ["checked", "inferred", "poly", "funpp", "picky-rec"].map(language) {
            let text =
                translate(&program.as_str().into(), language("trcfae"), target).unwrap().text;
            let is_accepted = target.check(&text.as_str().into()).errors.is_empty();
            assert_eq!(is_accepted, annotation == "(num -> num)", "{text}");
        }
    }
}
