//! `gamut test`.

use serde_json::json;

use crate::support::{ROOT, folder, gamut};

fn counts(arguments: &[&str]) -> (i32, serde_json::Value) {
    let finished = gamut(&[&["test", "--json"], arguments].concat());
    let report = finished.json();
    (finished.status, json!([report["passed"], report["failed"], report["skipped"]]))
}

#[test]
fn every_example_gives_what_it_expects() {
    let entries = ["examples", "examples/compare"]
        .map(|folder| std::fs::read_dir(format!("{ROOT}/{folder}")).unwrap());
    let programs = entries
        .into_iter()
        .flatten()
        .filter(|entry| entry.as_ref().unwrap().path().extension().is_some_and(|it| it != "rs"));
    assert_eq!(counts(&["examples"]), (0, json!([programs.count(), 0, 0])));
}

#[test]
fn course_files_are_read_as_they_are() {
    assert_eq!(counts(&["--lang", "flang", "tests/files/homework.rkt"]), (0, json!([8, 0, 2])));
    assert_eq!(counts(&["--lang", "inferred", "tests/files/tests.scm"]), (0, json!([7, 0, 0])));
    let unnamed = gamut(&["test", "tests/files/homework.rkt"]);
    assert!(unnamed.status == 2 && unnamed.errors.contains("parse best as flang"), "{unnamed:?}");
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
