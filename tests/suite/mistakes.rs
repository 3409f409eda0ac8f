//! Reports point at the mistake, and their fixes work.

use gamut::tools::{programs, respond};
use serde_json::{Value, json};

use crate::support::{REGISTRY, gamut};

fn errors(name: &str, program: &str) -> Vec<Value> {
    let request = json!({"action": "check", "lang": name, "program": program});
    let answer: Value = serde_json::from_str(&respond(&REGISTRY, &request.to_string())).unwrap();
    answer["errors"].as_array().unwrap().clone()
}

fn range(place: &Value) -> std::ops::Range<usize> {
    let [start, end] = ["start", "end"].map(|key| place[key].as_u64().unwrap() as usize);
    start..end
}

fn fixed(program: &str, error: &Value) -> Option<String> {
    let (mut program, text) = (program.to_owned(), error["fix"]["text"].as_str()?);
    program.replace_range(range(&error["fix"]), text);
    Some(program)
}

#[test]
fn the_blame_goes_to_the_likeliest_place() {
    let cases = [
        // The first branch is wrong, though the clash is met in the second.
        (
            "letrec twice(l) = if null?(l) then 0 else cons(car(l), cons(car(l), (twice cdr(l)))) in twice",
            "0",
        ),
        // The outer form of a recursive function does not fit its own call.
        (
            "letrec count(l) = if null?(l) then 0 else cons(1, (count cdr(l))) in (count list(1))",
            "0",
        ),
        ("let add = proc (a) proc (b) -(a, -(0, b)) in zero?((add 1))", "(add 1)"),
        // An annotation or an operator settles it.
        ("let f = proc (n : int) n in (f zero?(0))", "zero?(0)"),
        ("proc (l) -(null?(l), 1)", "null?(l)"),
    ];
    for (program, blamed) in cases {
        let errors = errors("poly", program);
        assert_eq!(errors.len(), 1, "{program}");
        assert_eq!(&program[range(&errors[0]["labels"][0])], blamed, "{program}");
    }
}

#[test]
fn a_report_shows_both_types_and_the_run_that_goes_wrong() {
    let program =
        "letrec evens(n) =\n  if zero?(n)\n  then 0\n  else cons(n, (evens -(n, 2)))\nin (evens 4)";
    snapshot!(gamut(&["check", "-l", "poly", "-e", program]).errors);
}

#[test]
fn one_slip_gives_one_error_and_its_fix() {
    let cases = [
        ("rcfae", "{lambda {n} n}", "{fun {n} n}"),
        ("trcfae", "{+ 1, 2}", "{+ 1 2}"),
        ("rcfae", "{call {fun {n} n} 1}", "{{fun {n} n} 1}"),
        ("rcfae", "{+ 1 2 3}", "{+ {+ 1 2} 3}"),
        ("rcfae", "{1 + 2}", "{+ 1 2}"),
        ("rcfae", "{fun {a b} a}", "{fun {a} {fun {b} a}}"),
        ("rcfae", "{wiht {a 1} a}", "{with {a 1} a}"),
        ("trcfae", "{fun {a : Num} a}", "{fun {a : num} a}"),
        ("flang", "{with {f {fun {a} a}} {f 1}}", "{with {f {fun {a} a}} {call f 1}}"),
        ("checked", "let n = 1 in n - 1", "let n = 1 in -(n, 1)"),
        ("checked", "let f = proc (n : int) n in f(1)", "let f = proc (n : int) n in (f 1)"),
        ("checked", "proc (f : int -> int) 1", "proc (f : (int -> int)) 1"),
    ];
    for (name, program, mended) in cases {
        let errors = errors(name, program);
        assert_eq!(errors.len(), 1, "{program}");
        assert_eq!(fixed(program, &errors[0]).as_deref(), Some(mended));
    }
}

#[test]
fn a_language_file_gets_the_same_help() {
    let language = "examples/languages/curly.gamut";
    let errors = gamut(&["run", "-l", language, "-e", "{fun {n} n}"]).errors;
    assert!(errors.contains("this language writes `fun` as `lambda`"), "{errors}");
}

#[test]
fn advice_keeps_a_refusal_and_offers_no_fix_that_fails() {
    let (mut random, mut fixes) = (fastrand::Rng::with_seed(3), 0);
    for language in REGISTRY.iter() {
        for source in programs(language, 5).take(40) {
            let mut words: Vec<&str> =
                source.text().split_inclusive([' ', '(', ')', '{', '}']).collect();
            let (one, other) = (random.usize(..words.len()), random.usize(..words.len()));
            if random.bool() {
                words[one] = ""
            } else {
                words.swap(one, other)
            }
            let program = words.concat();
            let (plain, advised) =
                (language.check(&program.as_str().into()), errors(language.name(), &program));
            assert_eq!(plain.errors.is_empty(), advised.is_empty(), "{program}");
            if let [error] = &advised[..]
                && let Some(mended) = fixed(&program, error)
            {
                let left = errors(language.name(), &mended);
                assert!(left.iter().all(|it| it["kind"] != "syntax"), "{program} as {mended}");
                fixes += 1;
            }
        }
    }
    assert!(fixes >= 10, "{fixes}");
}
