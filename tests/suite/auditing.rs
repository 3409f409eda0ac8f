//! `audit` and `generate`. The other implementations here are shell scripts around gamut itself.

#![cfg(unix)]

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{Finished, GAMUT, finish, gamut};

fn scratch(name: &str, text: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path.to_string_lossy().into_owned()
}

fn audit(flags: &[&str], script: &str) -> Finished {
    gamut(&[&["audit"], flags, &["--", "sh", "-c", script]].concat())
}

/// A script that answers as `gamut COMMAND` does in this language, but for the `cases` that go first.
fn answering(command: &str, language: &str, cases: &str) -> String {
    let usual =
        format!("'{GAMUT}' {command} -l '{language}' -e \"$line\" 2>/dev/null || echo error");
    format!("while read -r line; do case \"$line\" in {cases} *) {usual};; esac; done")
}

fn entries(finished: &Finished, key: &str) -> Vec<String> {
    let disagreements = finished.json()["disagreements"].as_array().unwrap().clone();
    disagreements.iter().map(|it| it[key].as_str().unwrap().to_owned()).collect()
}

#[test]
fn each_bug_is_one_entry_with_its_rule() {
    let rules = "language own extends trcfae\ntyping\n  G |- e1 : bool    G |- e2 : A    G |- e3 : B\n  --- If\n  \
        G |- {if e1 e2 e3} : A\n\n  G |- e : (A * B)\n  --- Snd\n  G |- {snd e} : A\n";
    let script = answering("check", &scratch("two-bugs.gamut", rules), "");
    let finished = audit(&["trcfae", "--count", "200"], &script);
    assert_eq!(finished.status, 1);
    snapshot!(finished.output);
}

#[test]
fn types_are_compared_as_types() {
    let renamed = answering("check", "poly", "").replace(
        "|| echo error",
        "| sed 's/ty\\([0-9]\\)/a\\1/g; s/ -> /->/g' | grep . || echo error",
    );
    let finished = audit(&["poly", "--count", "80"], &renamed);
    assert_eq!(
        (finished.status, finished.output.trim()),
        (0, "poly: 80 programs tried, and yours agrees on all.")
    );
    // An instance of the type is not the type.
    let finished = audit(&["poly", "--count", "80", "--json"], &renamed.replace("a\\1", "int"));
    assert!(entries(&finished, "expected").iter().any(|it| it.contains("ty1")), "{finished:?}");
}

#[test]
fn an_interpreter_is_audited_by_its_values() {
    let script = answering("run", "rcfae", "'{- '*) echo 77;;");
    let finished = audit(&["rcfae", "--values", "--count", "80", "--json"], &script);
    assert_eq!(
        (entries(&finished, "rule"), entries(&finished, "found")),
        (vec!["subtraction".into()], vec!["77".into()])
    );
}

#[test]
fn a_breakdown_is_a_finding_and_leaves_no_process() {
    let marker = scratch("sleepers", "");
    let cases = format!(
        "*'{{fst '*) echo boom >&2; exit 3;; *'{{snd '*) sleep 60 & echo $! >> '{marker}'; wait;; \
         *'{{if0 '*) yes;; *'{{> '*) echo '(numT';;"
    );
    let script = answering("check", "trcfae", &cases);
    let finished = audit(&["trcfae", "--count", "24", "--timeout", "1", "--json"], &script);
    let found = entries(&finished, "found").join("\n");
    for words in
        ["exit status: 3), saying \"boom\"", "no answer in 1 s", "more than one", "`(numT`"]
    {
        assert!(found.contains(words), "{words}: {found}");
    }
    assert_all_ended(&marker);
}

fn state_of(process: &str) -> String {
    finish(Command::new("ps").args(["-o", "stat=", "-p", process]), b"").output.trim().to_owned()
}

/// The file lists processes that were asleep.
fn assert_all_ended(marker: &str) {
    let sleepers = std::fs::read_to_string(marker).unwrap();
    assert!(!sleepers.is_empty());
    assert!(!state_of(&std::process::id().to_string()).is_empty(), "`ps` lists no process");
    for sleeper in sleepers.lines() {
        // One that has ended is not listed, or is a zombie that its new parent has yet to reap.
        assert!(matches!(state_of(sleeper).chars().next(), None | Some('Z')), "{sleeper} lives on");
    }
}

#[test]
fn an_audit_that_is_told_to_end_leaves_no_process() {
    for signal in ["TERM", "HUP"] {
        let marker = scratch("terminated", "");
        let script = format!(
            "read line; echo error; read line; sleep 60 & echo $! > '{marker}'; kill -{signal} $PPID; wait"
        );
        let finished = audit(&["trcfae", "--count", "10", "--timeout", "50"], &script);
        assert!(finished.status == 1 && finished.output.contains("interrupted"), "{finished:?}");
        assert_all_ended(&marker);
    }
}

#[test]
fn a_command_that_never_answers_is_wrong_usage() {
    let missing = gamut(&["audit", "trcfae", "--", "no-such-command"]);
    assert!(missing.status == 2 && missing.errors.contains("cannot be started"), "{missing:?}");
    let silent = audit(&["trcfae", "--count", "10"], "echo 'no such module' >&2");
    assert!(silent.status == 2 && silent.errors.contains("no such module"), "{silent:?}");
}

#[test]
fn a_suite_is_read_back_in_each_format() {
    for (name, format) in [
        ("trcfae", "rkt"),
        ("poly", "scm"),
        ("picky-sub", "scm"),
        ("system-f", "jsonl"),
        ("flang", "rkt"),
    ] {
        let suite = gamut(&["generate", name, "--count", "60", "--format", format]).output;
        let tally =
            gamut(&["test", "--json", "-l", name, &scratch(&format!("{name}.{format}"), &suite)])
                .json();
        assert!(
            tally["passed"].as_u64() >= Some(55) && tally["failed"] == 0 && tally["skipped"] == 0,
            "{name}: {tally}"
        );
    }
    let wrong = scratch(
        "WRONG.JSONL",
        "{\"program\": \"1\", \"type\": \"bool\"}\r{\"program\": \"1\", \"rule\": \"Num\"}\n",
    );
    assert_eq!(gamut(&["test", "--json", "-l", "trcfae", &wrong]).json()["failed"], 2);
}

#[test]
fn a_suite_fails_each_premise_and_half_of_it_is_well_typed() {
    let suite = gamut(&["generate", "trcfae"]).output;
    let lines: Vec<Value> = suite.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let programs: HashSet<_> = lines.iter().map(|it| it["program"].as_str().unwrap()).collect();
    let rules: Vec<&str> = lines.iter().filter_map(|it| it["rule"].as_str()).collect();
    assert_eq!((programs.len(), rules.len()), (100, 50));
    for (rule, premises) in [
        ("Var", 1),
        ("Add", 2),
        ("If", 2),
        ("If0", 2),
        ("Call", 2),
        ("With", 1),
        ("Rec", 1),
        ("Snd", 1),
    ] {
        assert!(rules.iter().filter(|&&it| it == rule).count() >= premises, "{rule}: {rules:?}");
    }
}

#[test]
fn several_differences_are_found_and_those_that_work_come_first() {
    let found = gamut(&[
        "compare", "--find", "rcfae", "trcfae", "--show", "3", "--count", "1500", "--json",
    ])
    .json();
    let differences = found["differences"].as_array().unwrap();
    let programs: HashSet<_> =
        differences.iter().map(|it| it["program"].as_str().unwrap()).collect();
    assert_eq!((programs.len(), &found["program"]), (3, &differences[0]["program"]));
    assert_eq!(found["rows"][1]["unchecked"]["goes_wrong"], false);
}

#[test]
fn differences_do_not_differ_only_in_an_operator() {
    let twins = "examples/languages/twins.gamut";
    let found = gamut(&["compare", "--find", twins, "trcfae", "--show", "3", "--json"]).json();
    let brackets = |it: &serde_json::Value| {
        it["program"].as_str().unwrap().replace(|it| !"{ }".contains(it), "")
    };
    let shapes: HashSet<_> =
        found["differences"].as_array().unwrap().iter().map(brackets).collect();
    assert_eq!(shapes.len(), 3, "{found}");
}

#[test]
#[ignore = "it is a long search, so only CI runs it"]
fn a_wrong_join_is_found_and_named_after_its_rule() {
    let script = answering("check", "stlc-sub", "'if true then'*'{a:'*'{b:'*) echo Top;;");
    let finished = audit(&["stlc-sub", "--count", "200", "--json"], &script);
    assert_eq!(entries(&finished, "rule"), ["T-If"], "{finished:?}");
}

#[test]
fn a_wrong_acceptance_comes_first_and_a_dialect_last() {
    let long = "and so on ".repeat(40);
    let cases = format!(
        "*'{{if0 '*) echo 'error: cannot parse, {long}';; *'{{snd '*) echo skip;; '{{fst '*) echo ok;;"
    );
    let script = answering("check", "trcfae", &cases)
        .replace("|| echo error", "| sed 's/.*/((&))/' | grep . || echo error");
    let finished = audit(&["trcfae", "--count", "100", "--json"], &script);
    assert_eq!(entries(&finished, "rule"), ["Fst", "If0"], "{finished:?}");
    assert!(entries(&finished, "message")[1].contains(long.trim()));
    assert_ne!(finished.json()["declined"], 0);
    let spared = audit(&["trcfae", "--count", "60", "--without", "if0,Fst"], &script);
    assert_eq!(spared.status, 0, "{spared:?}");
    assert_eq!(audit(&["trcfae", "--without", "while"], &script).status, 2);
}

#[test]
fn neither_a_late_line_nor_old_state_is_blamed_on_a_rule() {
    let late = answering("check", "trcfae", "")
        .replace("|| echo error", "|| { echo error; sleep 0.03; echo error again; }");
    let finished = audit(&["trcfae", "--count", "20", "--json"], &late);
    assert!(finished.json()["stopped"].as_str().unwrap().contains("out of step"), "{finished:?}");
    assert_eq!((finished.status, entries(&finished, "rule").len()), (1, 0));
    let tired = answering("check", "trcfae", "")
        .replace("do case", "do n=$((n + 1)); [ $n -gt 15 ] && line=x; case");
    let finished = audit(&["trcfae", "--count", "20", "--json"], &tired);
    assert!(finished.status == 1 && finished.json()["unconfirmed"] != 0, "{finished:?}");
    assert_eq!(entries(&finished, "rule").len(), 0);
}

#[test]
fn a_suite_is_written_as_the_books_parsers_read_it() {
    let suite = |name| gamut(&["generate", name, "--count", "300"]).output;
    let inferred = suite("inferred");
    assert_eq!(
        inferred.matches("proc (").count(),
        inferred.matches(" : ").count() - inferred.matches("letrec").count()
    );
    assert!(["(i, ", "(v, ", "(x, "].iter().any(|predefined| inferred.contains(predefined)));
    let programs = suite("system-f");
    let programs =
        Vec::from_iter(programs.lines().filter_map(|line| line.split("\",\"type").next()));
    assert!(
        programs.iter().any(|it| it.contains("-> (All"))
            && !programs.iter().any(|it| it.contains("-> All"))
    );
}
