//! `gamut test`.

use serde_json::json;

use crate::support::{REGISTRY, ROOT, folder, gamut};

fn counts(arguments: &[&str]) -> (i32, serde_json::Value) {
    let finished = gamut(&[&["test", "--json"], arguments].concat());
    let report = finished.json();
    (finished.status, json!([report["passed"], report["failed"], report["skipped"]]))
}

#[test]
fn every_example_gives_what_it_expects() {
    let entries = ["examples", "examples/compare", "examples/first"]
        .map(|folder| std::fs::read_dir(format!("{ROOT}/{folder}")).unwrap());
    let is_a_language = |it: &std::ffi::OsStr| REGISTRY.get(&it.to_string_lossy()).is_some();
    let paths = entries.into_iter().flatten().map(|it| it.unwrap().path());
    let programs = paths.filter(|it| it.extension().is_some_and(is_a_language));
    let files = ["languages", "calculi"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(format!("{ROOT}/examples/{folder}")).unwrap());
    let in_files: usize = files
        .map(|it| {
            std::fs::read_to_string(it.unwrap().path()).unwrap().matches("\nexample ").count()
        })
        .sum();
    assert_eq!(counts(&["examples"]), (0, json!([programs.count() + in_files, 0, 0])));
}

#[test]
fn course_files_are_read_as_they_are() {
    assert_eq!(counts(&["--lang", "flang", "tests/files/homework.rkt"]), (0, json!([8, 0, 2])));
    assert_eq!(counts(&["--lang", "inferred", "tests/files/tests.scm"]), (0, json!([7, 0, 0])));
    assert_eq!(counts(&["tests/files/homework.rkt"]), (0, json!([8, 0, 2])));
}

#[test]
fn the_forms_of_plai_plait_and_rackunit_are_read() {
    let finished = gamut(&["test", "--lang", "rcfae", "tests/files/interpreter.rkt"]);
    assert!(finished.output.ends_with("\n14 passed, 0 failed, 6 skipped\n"), "{finished:?}");
    snapshot!(finished.output);
    assert_eq!(counts(&["--lang", "funpp", "tests/files/checker.rkt"]), (0, json!([9, 0, 1])));
}

#[test]
fn a_list_of_tests_may_have_any_name_and_three_or_four_fields() {
    assert_eq!(counts(&["--lang", "poly", "tests/files/suite.scm"]), (0, json!([6, 0, 2])));
}

#[test]
fn each_wrong_answer_in_a_course_file_fails() {
    let wrong = r#"
        (test (interp (parse '{pair 1 2}) mt-env) (pairV (numV 2) (numV 1)))
        (test (interp (parse '1) mt-env) 'function)
        (test (typecheck (parse '{fun {a : num} true}) mt-env) (arrowT (boolT) (numT)))
        (test (typecheck (parse '1) mt-env) #f)
        (test (typecheck (parse '1) mt-env) 'nmu)
        (test/exn (interp (parse '{if true 1 false}) mt-env) "")
        (check-false (run "true"))
        (define test-list '((value "1" num 2) (type "1" bool 1) (short "{pair 1 2}" (1 2))))"#;
    let file = folder("wrong-answers", &[("wrong.rkt", wrong.as_bytes())]);
    assert_eq!(counts(&["--lang", "trcfae", file.to_str().unwrap()]), (1, json!([0, 10, 0])));
}

#[test]
fn types_are_compared_as_types() {
    let right: [(&str, &[u8]); 5] = [
        ("curried.funpp", b"; expect-type: {-> Num Num Num}\n{lam a Num {lam b Num a}}"),
        ("bare.checked", b"% expect-type: int -> int\nproc (a : int) a"),
        ("synonym.picky-rec", b"; expect-type: Number\n1"),
        ("renamed.poly", b"% expect-type: (tvar9 -> listof tvar9)\nproc (a) list(a)"),
        (
            "cyclic.picky-inferred",
            b"; expect-type: {{Rec 'r {'r -> 's}} -> 's}\n{fun {a} {call a a}}",
        ),
    ];
    assert_eq!(counts(&[folder("right-types", &right).to_str().unwrap()]), (0, json!([5, 0, 0])));
    let wrong: [(&str, &[u8]); 3] = [
        ("swapped.tvrcfae", b"; expect-type: (u1 -> u2)\n{withtype {u1 {p num}} {withtype {u2 {q num}} {fun {a : u2} {p 0}}}}"),
        ("starless.trcfae", b"; expect-type: (num num)\n{pair 1 2}"),
        ("instance.poly", b"% expect-type: int -> int\nproc (a) a"),
    ];
    assert_eq!(counts(&[folder("wrong-types", &wrong).to_str().unwrap()]), (1, json!([0, 3, 0])));
}

#[test]
fn every_file_that_is_passed_over_is_listed_and_fails_nothing() {
    let files: [(&str, &[u8]); 6] = [
        (".hidden.rkt", b"(test (run \"1\") 2)"),
        ("binary.rkt", b"\0\x01"),
        ("broken.rkt", b"; (test (run \"1\") 1)\n(define (half"),
        ("good.rkt", b"(test (run \"1\") 1)\n(test (parse \"1\") 1)"),
        ("library.rkt", b"(define two 2)"),
        ("notes.txt", b"to do"),
    ];
    let finished =
        gamut(&["test", "--json", "-l", "flang", folder("mixed", &files).to_str().unwrap()]);
    let report = finished.json();
    let lines: Vec<_> =
        report["ignored"].as_array().unwrap().iter().map(|it| &it["line"]).collect();
    assert_eq!((finished.status, json!(lines)), (0, json!([1, 1, 2, 1, 1])));
    assert_eq!(
        [&report["skips"][0]["line"], &report["skips"][0]["reason"]],
        [&json!(2), &json!("it tests the parser")]
    );
}

#[test]
fn a_file_in_another_language_gets_a_hint() {
    let hints = |language| {
        gamut(&["test", "--json", "-l", language, "tests/files/checker.rkt"]).json()["hints"]
            .clone()
    };
    assert!(hints("poly")[0]["reason"].as_str().unwrap().ends_with("they parse best as funpp"));
    assert_eq!(hints("funpp"), json!([]));
}

#[test]
fn deep_and_circular_racket_is_no_trouble() {
    let deep = format!("{}1{}", "(list ".repeat(50_000), ")".repeat(50_000));
    let text = format!(
        "(define a b) (define b a) (define c `{{+ ,c ,c}}) (define (f p) (f p))
         (test (run a) 1) (test (run c) 1) (test (f '1) 1) (test (run '1) {deep}) (test (run '1) '{}1) (test (run '1) 1)",
        "'".repeat(50_000)
    );
    let file = folder("circular", &[("circular.rkt", text.as_bytes())]);
    assert_eq!(counts(&["--lang", "flang", file.to_str().unwrap()]), (1, json!([1, 1, 4])));
}

#[test]
fn a_failure_shows_its_place_and_a_loop_fails_alone() {
    let finished = gamut(&["test", "--lang", "flang", "--fuel", "1000", "tests/files/failing.rkt"]);
    assert_eq!(finished.status, 1);
    snapshot!(finished.output);
}

#[test]
fn wrong_expectations_fail() {
    let files: [(&str, &[u8]); 7] = [
        ("value.flang", b"; expect: 1.0\n1"),
        ("type.poly", b"% expect-type: (t1 -> t2)\nproc (a) a"),
        ("kind.trcfae", b"; expect-error: runtime\n{1 1}"),
        ("misspelt.flang", b"; expect-eror: type\n1"),
        ("unclosed.rkt", b"(test (run \"1\") => 1"),
        ("silent.flang", b"1"),
        ("notes.txt", b"not a program"),
    ];
    assert_eq!(counts(&[folder("wrong", &files).to_str().unwrap()]), (1, json!([0, 5, 1])));
}

#[test]
fn finding_no_tests_is_a_failure() {
    assert_eq!(counts(&[folder("no-tests", &[]).to_str().unwrap()]), (1, json!([0, 0, 0])));
}

/// What `test --json` says of a file of this text, with no `--lang` unless the flags have one.
fn report_on(name: &str, text: &str, flags: &[&str]) -> serde_json::Value {
    let file = folder(&format!("course-{name}"), &[(name, text.as_bytes())]).join(name);
    gamut(&[&["test", "--json", file.to_str().unwrap()], flags].concat()).json()
}

fn lines(report: &serde_json::Value, key: &str) -> Vec<u64> {
    report[key].as_array().unwrap().iter().map(|it| it["line"].as_u64().unwrap()).collect()
}

#[test]
fn each_dialect_is_found_by_name_and_its_example_holds() {
    assert_eq!(counts(&["languages/dialects"]).0, 0);
    for file in std::fs::read_dir(format!("{ROOT}/languages/dialects")).unwrap().flatten() {
        let name = file.path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert_eq!(crate::support::language(&name).name(), name);
    }
    let bare = crate::support::extended("checked", "evaluation\n  no names are predefined");
    assert_eq!(bare.check(&"x".into()).errors[0].code(), "E0201");
}

#[test]
fn the_language_goes_by_forms_and_clues_and_not_by_what_passes() {
    let strict = "(test (interp (parse `{{lambda {x} 1} {+ 1 {lambda {y} y}}}) mt-env) (numV 1))";
    let shared =
        "(define tests-for-run '((a \"let a = 1 in begin (proc (b) set b = 2 a); a end\" 2)))";
    for (name, text, language, passed) in [
        ("strict.rkt", strict, "curly", 0),
        ("waits.rkt", &format!("(define-type Thunk [waiting])\n{strict}"), "curly-lazy", 1),
        ("values.scm", shared, "inferred-ext", 0),
        ("by-reference.scm", shared, "eopl-by-reference", 1),
        (
            "typed.rkt",
            "(test (typecheck (parse `{lambda {[x : ?]} {+ x 1}})) (arrowT (numT) (numT)))",
            "curly-inferred",
            1,
        ),
        ("boxes.rkt", "(test (run \"{openbox {newbox 1}}\") 1)", "fae-boxes", 1),
        (
            "class.scm",
            "(eqv? (run \"class a extends object method m(x, y) x 3\") 3)",
            "eopl-classes",
            1,
        ),
    ] {
        let report = report_on(name, text, &[]);
        assert_eq!(
            json!([report["languages"][0]["lang"], report["passed"]]),
            json!([language, passed])
        );
    }
}

#[test]
fn a_form_that_is_lacking_passes_no_test_of_an_error() {
    let text = "(define (parse s) (cond [(s-exp-match? `{swap ANY ANY} s) 1]))
        (test (interp (parse `{twice 4}) mt-env) (numV 8))
        (test/exn (interp (parse `{twice y}) mt-env) \"free variable\")
        (test/exn (interp (parse `{swap y z}) mt-env) \"free variable\")
        (test/exn (interp (parse `{+ nothing 1}) mt-env) \"not a list\")
        (test/exn (interp (parse `{missing 1}) mt-env) \"free variable\")
        (test (interp (parse `{if0 0 1 missing}) mt-env) (numV 1))
        (define (check text) (well-formed? (parse text)))
        (check-false (check `{1 2}))
        (test (interp (parse `1) (surprise)) (numV 1))";
    let report = report_on("lacking.rkt", text, &["--lang", "curly"]);
    assert_eq!(lines(&report, "passes"), [6, 7]);
    assert_eq!(lines(&report, "skips"), [3, 4, 5, 9, 10]);
}

#[test]
fn trees_environments_and_comparisons_are_read() {
    // Each odd line is right, and each even one is wrong.
    let text = "(test (eval (App (Fun 'x (NumTE) (Add (Id 'x) (Num 1))) (Num 2)) (mtSub)) (NumV 3))
        (test (eval (Sub (Num 1) (Num 2)) (mtSub)) (NumV 1))
        (test (typecheck (fun (list 'a 'b) (list (numTE) (boolTE)) (id 'b)) (mtEnv)) (arrowT (list (numT) (boolT)) (boolT)))
        (test (typecheck (with 'a (boolTE) (num 1) (id 'a)) (mtEnv)) (numT))
        (test (eval (Id 'x) (aSub 'x (NumV 1) (aSub 'x (NumV 2) (mtSub)))) (NumV 1))
        (test (typecheck (Id 'x) (aBind 'x (BoolT) (mtEnv))) (NumT))
        (test (eval (Add (Num 1) (Num 1)) (mtSub)) (eval (Num 2) (mtSub)))
        (test (eval (Add (Num 1) (Num 1)) (mtSub)) (eval (Num 3) (mtSub)))
        (equal? (eval (Num 1) (mtSub)) (NumV 1))
        (check-true (equal? (eval (Num 1) (mtSub)) (NumV 2)))";
    let report = report_on("trees.rkt", text, &[]);
    assert_eq!(lines(&report, "passes"), [1, 3, 5, 7, 9], "{report}");
    assert_eq!(lines(&report, "failures"), [2, 4, 6, 8, 10]);
    let functions = "(test (run \"{f 2 3}\" \"{deffun {f a b} {- a b}}\") -1)";
    assert_eq!(report_on("functions.rkt", functions, &[])["passed"], 1);
}
