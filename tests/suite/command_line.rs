//! The contract that scripts rely on: choosing a language, exit statuses and JSON.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{GAMUT, REGISTRY, finish, folder, gamut, gamut_with_input};

#[test]
fn a_program_comes_from_a_file_standard_input_or_an_argument() {
    assert_eq!(gamut(&["examples/fib.trcfae"]).output, "6765\n");
    assert_eq!(gamut(&["--lang", "checked", "-e", "-(3,1)"]).output, "2\n");
    assert_eq!(gamut(&["--lang", "FUN++", "check", "-e", "btrue"]).output, "Bool\n");
    assert_eq!(gamut_with_input(&["run", "-"], "#lang rcfae\ntrue").output, "true\n");
    assert_eq!(gamut_with_input(&["--lang", "rcfae"], "7").output, "7\n");
}

#[test]
fn the_flag_wins_over_the_first_line_and_that_over_the_extension() {
    let file = folder("choice", &[("one.flang", b"#lang funpp\n1")]).join("one.flang");
    let chosen = |flags: &[&str]| {
        gamut(&[&["check", "--json", file.to_str().unwrap()], flags].concat()).json()["lang"]
            .clone()
    };
    assert_eq!([chosen(&[]), chosen(&["--lang", "poly"])], ["funpp", "poly"]);
}

#[test]
fn wrong_usage_is_status_2_and_names_the_cause() {
    let cases: [(&[&str], &str); 9] = [
        (&["run", "-e", "{lam a Num a}"], "parses as funpp"),
        (&["run", "--lang", "flagn", "-e", "1"], "did you mean `flang`?"),
        (&["run", "missing.flang"], "no such file"),
        (&["run", "--lang", "flang", "examples"], "folder"),
        (&["check", "--lang", "flang"], "no program"),
        (&["chekc"], "did you mean `check`?"),
        (&["chekc", "examples/fib.trcfae"], "did you mean `check`?"),
        (&["run", "--memory", "lots", "-e", "1"], "512M"),
        (&[], "--help"),
    ];
    for (arguments, cause) in cases {
        let finished = gamut(arguments);
        assert!(
            finished.status == 2 && finished.output.is_empty() && finished.errors.contains(cause),
            "{finished:?}"
        );
    }
}

#[test]
fn json_has_the_promised_keys() {
    let finished = gamut(&["run", "--json", "--lang", "trcfae", "-e", "{+ 1 2}"]);
    assert_eq!(
        finished.json(),
        json!({"lang": "trcfae", "type": "num", "value": "3", "errors": []})
    );

    let finished =
        gamut(&["run", "--json", "--lang", "trcfae", "-e", "{with {größe : num 1} gröse}"]);
    assert_eq!((finished.status, finished.errors.as_str()), (1, ""));
    let error = &finished.json()["errors"][0];
    assert_eq!(
        [&error["kind"], &error["code"], &error["message"]],
        ["unbound", "E0201", "`gröse` is not bound"]
    );
    assert_eq!(error["help"], "did you mean `größe`?");
    let label = &error["labels"][0];
    assert_eq!([&label["line"], &label["column"], &label["start"], &label["end"]], [1, 23, 24, 30]);

    let languages = gamut(&["langs", "--json"]).json();
    let variants =
        languages["languages"].as_array().unwrap().iter().filter(|it| it["kind"] == "variant");
    let names = Vec::from_iter(variants.map(|it| it["name"].as_str().unwrap()));
    assert!(names.starts_with(&Vec::from_iter(REGISTRY.iter().map(|it| it.name()))));
    assert!(names.contains(&"curly"));
    assert_eq!(languages["languages"][0]["summary"], "FLANG with rec: untyped");

    let steps = gamut(&["step", "--json", "--lang", "rcfae", "-e", "{+ 1 2}"]).json();
    assert_eq!(
        [&steps["steps"][0]["rule"], &steps["steps"][1]["rule"], &steps["value"]],
        [&json!(null), &json!("Add"), &json!("3")]
    );

    let root =
        &gamut(&["derive", "--json", "--lang", "trcfae", "-e", "{+ 1 true}"]).json()["derivation"];
    assert_eq!(
        [&root["ok"], &root["premises"][0]["ok"], &root["premises"][1]["ok"]],
        [false, true, false]
    );

    let fuzzed = gamut(&["fuzz", "--json", "--lang", "checked", "--count", "80"]).json();
    assert_eq!([&fuzzed["generated"], &fuzzed["counterexample"]], [&json!(80), &json!(null)]);
}

#[test]
fn unchecked_runs_what_the_checker_refuses() {
    let arguments = ["run", "--lang", "trcfae", "-e", "{if true 1 false}"];
    assert_eq!(gamut(&arguments).status, 1);
    assert_eq!(gamut(&[&arguments[..], &["--unchecked"]].concat()).output, "1\n");
}

#[test]
fn colour_is_only_there_when_it_is_wanted() {
    let is_colored = |flags: &[&str]| {
        gamut(&[&["--lang", "flang", "-e", "a"], flags].concat()).errors.contains('\u{1b}')
    };
    assert_eq!(
        [is_colored(&[]), is_colored(&["--color", "never"]), is_colored(&["--color", "always"])],
        [false, false, true]
    );
}

#[test]
fn colour_follows_the_environment_and_reaches_the_help() {
    let is_colored = |arguments: &[&str], variables: &[(&str, &str)]| {
        let mut command = Command::new(GAMUT);
        let finished = finish(
            command.args(arguments).env_remove("NO_COLOR").envs(variables.iter().copied()),
            b"",
        );
        finished.output.contains('\u{1b}') || finished.errors.contains('\u{1b}')
    };
    let forced = [("CLICOLOR_FORCE", "1")];
    assert!(is_colored(&["langs"], &forced) && !is_colored(&["langs", "--color=never"], &forced));
    assert!(is_colored(&["--help", "--color", "always"], &[]) && !is_colored(&["--help"], &[]));
    assert!(is_colored(&["--color=always", "--nonsense"], &[]));
    assert!(!is_colored(&["--color", "never", "--nonsense"], &forced));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly_with_its_own_status() {
    let cases: [(&[&str], i32); 6] = [
        (&["describe", "poly"], 0),
        (&["completions", "bash"], 0),
        (&["examples/fib.trcfae"], 0),
        (&["test", "-l", "flang", "--fuel", "100", "tests/files/failing.rkt"], 1),
        (&["check", "--json", "-l", "trcfae", "-e", "{1 1}"], 1),
        (&["fuzz", "rcfae"], 1),
    ];
    for (arguments, status) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Command::new(GAMUT)
            .args(arguments)
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(status), Vec::new()));
    }
}

#[test]
fn a_stated_type_may_be_an_instance_or_a_supertype() {
    let cases = [
        ("poly", "proc (a) a", "int -> int", 0),
        ("poly", "proc (a) a", "(b -> b)", 0),
        ("poly", "proc (a) a", "(ty1 -> ty2)", 1),
        ("poly", "proc (a) -(a, 1)", "(ty1 -> ty1)", 1),
        ("picky-sub", "{fun {a : Num} : Int 1}", "Int -> Num", 0),
        ("picky-sub", "0.5", "Int", 1),
        ("picky-inferred", "{fun {a} {call a a}}", "{Rec 'a {'a -> Num}}", 0),
        ("tvrcfae", "{withtype {t {one num}} one}", "(num -> t)", 0),
        ("tvrcfae", "{withtype {t {one num}} one}", "(num -> u)", 1),
        ("trcfae", "{1 1}", "num", 1),
        ("trcfae", "1", "nmu", 2),
        ("trcfae", "1", "", 2),
        ("rcfae", "1", "num", 2),
    ];
    for (language, program, stated, status) in cases {
        let finished = gamut(&["check", "-l", language, "--type", stated, "-e", program]);
        assert_eq!(finished.status, status, "{program} : {stated}: {finished:?}");
    }
}

#[test]
fn completions_know_the_commands_and_the_languages() {
    let script = finish(Command::new(GAMUT).args(["completions", "bash"]), b"").output;
    assert!(script.contains("translate") && script.contains("picky-sub"));
}

#[test]
fn tables_and_descriptions_fit_80_columns() {
    let descriptions = REGISTRY.iter().map(|language| gamut(&["describe", language.name()]));
    for finished in descriptions.chain([
        gamut(&["langs"]),
        gamut(&["compare", "examples/map.poly"]),
        gamut(&["compare", "examples/compare/omega.picky-inferred"]),
    ]) {
        assert_eq!(finished.status, 0);
        assert_eq!(finished.output.lines().find(|line| line.chars().count() > 80), None);
    }
}
