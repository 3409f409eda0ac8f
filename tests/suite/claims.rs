//! `fuzz`, `generate`, `audit` and `compare --find` for calculi, and the faults that the shelf's properties catch.

#[path = "../../benches/mutants/faults.rs"]
mod faults;

use gamut::tools::{Search, fuzz};
use serde_json::{Value, json};

use crate::support::{Finished, ROOT, folder, gamut, gamut_with_input};

/// Runs a command on a calculus of these lines, which comes after the command's name.
fn on_a_file(command: &str, text: &str, flags: &[&str]) -> Finished {
    let key =
        text.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    let file =
        folder(&format!("properties-{key}"), &[("own.gamut", text.as_bytes())]).join("own.gamut");
    gamut(&[&[command, file.to_str().unwrap()], flags].concat())
}

#[test]
#[ignore = "it takes a minute, so only CI runs it"]
fn each_calculus_with_properties_passes_and_has_a_fault_that_they_catch() {
    let list = std::fs::read_to_string(format!("{ROOT}/tests/suite/faults.txt")).unwrap();
    let (faults, folder) = (faults::faults(&list), format!("{ROOT}/languages/calculi"));
    for fault in &faults {
        let found = fuzz(&fault.planted(&folder), &Search::default()).counterexample;
        assert!(
            found.is_some_and(|it| it.property.is_some()),
            "{}: {}",
            fault.name,
            fault.description
        );
    }
    for path in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if std::fs::read_to_string(&path).unwrap().contains("\nproperties") {
            assert!(faults.iter().any(|fault| fault.name == name), "{name} has no fault");
            let report = fuzz(crate::support::language(name), &Search::default().count(40_000));
            assert!(report.passed(), "{name}: {report:?}");
        }
    }
}

#[test]
fn a_counterexample_is_shown_with_its_premises_and_its_cause() {
    let files = [
        "language own extends typed-arithmetic\nrules\n  if t1 then t2 else t3 : T  if t1 : Bool  and t2 : T  (T-If)\n",
        "language own extends pcf\nwithout E-Fix\n",
        "language own extends copl-typing-ml4\nrules\n  Γ |- e1 + e2 : int  if Γ |- e1 : int  (T-Plus)\n",
    ];
    let shown = files.map(|file| on_a_file("fuzz", file, &[]));
    assert!(shown.iter().all(|it| it.status == 1));
    snapshot!(shown.map(|it| it.output).join("\n"));
    assert_eq!(on_a_file("fuzz", files[1], &["--json"]).json()["property"], "Progress");
}

#[test]
fn a_search_that_is_cut_short_is_no_evidence() {
    let grammar = "language own\ngrammar\n  e ::= Z | S(e)\njudgments\n  e even  gives nothing\n  e far  gives nothing\n";
    let rules = "rules\n  Z even\n  S(S(e)) even  if e even\n  e far  if S(e) far\n  e far  if e = Z  and e ≠ Z\n";
    let verdict = |property: &str| {
        let found = on_a_file(
            "fuzz",
            &format!("{grammar}{rules}properties\n  {property}\n"),
            &["--json", "--count", "3000"],
        );
        json!([
            found.status,
            found.json()["counterexample"],
            found.json()["properties"][0]["set_aside"] != 0
        ])
    };
    assert_eq!(verdict("e far  if e even"), json!([1, null, true]));
    assert_eq!(verdict("e even  if S(S(e)) even"), json!([0, null, false]));
    assert_eq!(verdict("S(e) even  if e even"), json!([1, "Z", false]));
    assert_eq!(gamut(&["fuzz", "copl-nat"]).status, 2);
}

#[test]
fn threads_change_no_result() {
    for name in ["references", "poly"] {
        let alone = fuzz(crate::support::language(name), &Search::default().seed(3).count(2_500));
        let together = gamut(&["fuzz", name, "--json", "--seed", "3", "--count", "2500"]).json();
        assert_eq!(
            json!([alone.well_typed, alone.unused_rules]),
            json!([together["well_typed"], together["unused_rules"]])
        );
    }
}

#[test]
fn a_program_is_found_that_is_affine_and_not_linear() {
    let found = gamut(&["compare", "--find", "linear", "affine", "--json"]).json();
    assert_eq!((&found["lang"], &found["program"]), (&"affine".into(), &"λx:Unit. unit".into()));
    let found = gamut(&["compare", "--find", "lexical-scope", "dynamic-scope", "--json"]).json();
    assert_ne!(found["rows"][0]["value"], found["rows"][1]["value"], "{found}");
}

#[test]
fn a_suite_has_the_answers_of_its_calculus() {
    assert_suite_is_right("records");
}

#[test]
#[ignore = "it is a long search, so only CI runs it"]
fn a_suite_has_the_answers_of_a_larger_calculus() {
    assert_suite_is_right("pcf");
    assert_suite_is_right("featherweight-java");
}

fn assert_suite_is_right(name: &str) {
    let suite = gamut(&["generate", name, "--count", "30", "--json"]).json();
    let programs = suite["programs"].as_array().unwrap();
    assert_eq!(programs.iter().filter(|it| it["rule"].is_string()).count(), 15, "{suite}");
    for entry in programs {
        let checked =
            crate::support::language(name).check(&entry["program"].as_str().unwrap().into());
        assert_eq!(Value::from(checked.r#type), entry["type"], "{entry}");
    }
}

#[cfg(unix)]
#[test]
fn an_audit_names_the_rule_that_a_checker_gets_wrong() {
    let faulty =
        "language own extends typed-arithmetic\nrules\n  iszero t : Bool  if t : T  (T-IsZero)\n";
    let file = folder("audited-calculus", &[("own.gamut", faulty.as_bytes())]).join("own.gamut");
    let script = format!(
        "while read -r it; do '{}' check -l '{}' -e \"$it\" 2>/dev/null || echo error; done",
        crate::support::GAMUT,
        file.display()
    );
    let found =
        gamut(&["audit", "typed-arithmetic", "--json", "--count", "60", "--", "sh", "-c", &script])
            .json();
    let entries = Value::from_iter(
        found["disagreements"].as_array().unwrap().iter().map(|it| it["rule"].clone()),
    );
    assert_eq!(entries, json!(["T-IsZero"]), "{found}");
}

#[test]
fn a_hoare_derivation_is_checked_and_its_caveat_is_given() {
    let work = |post| {
        format!(
            "{{x = 1}} x := x + 1 {{{post}}}  by H-Consequence\n  {{x + 1 = 2}} x := x + 1 {{x = 2}}  by H-Assign"
        )
    };
    let verify = |post| gamut_with_input(&["verify", "-l", "hoare", "-"], work(post));
    assert!(verify("1 < x").status == 0 && verify("1 < x").output.contains("only tested"));
    assert_eq!(verify("2 < x").status, 1);
}

#[test]
fn what_is_still_unknown_is_generalised() {
    let program = "let k = fun x -> fun y -> x in if k true 1 then k 1 [] else 2";
    let key =
        gamut(&["derive", "--format", "indented", "-l", "copl-poly-typing-ml4", "-e", program]);
    let checked = gamut_with_input(&["verify", "-l", "copl-poly-typing-ml4", "-"], &key.output);
    assert_eq!((key.status, checked.status), (0, 0), "{key:?}{checked:?}");
    let r#type = |program| crate::support::run("hindley-milner", program).r#type;
    assert_eq!(r#type("let f = fun x -> x in f f 1"), Some("int".into()));
    assert_eq!(r#type("fun x -> let y = x in y (); y 1"), None);
}
