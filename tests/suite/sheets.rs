//! `gamut sheet` and `gamut grade`.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::{assert_compiles_and_fits, folder, gamut};

const SHEET: &str = "examples/sheets/week5.md";

fn path(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn scores(student: &Value) -> Vec<f64> {
    student["exercises"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["score"].as_f64().unwrap())
        .collect()
}

/// The message of the first error in each answer to one exercise, or `right`.
fn verdicts(name: &str, exercise: &str, answers: &[&str]) -> Vec<String> {
    let block = format!("```exercise {exercise}\n```\n");
    let copy = String::from_iter(answers.iter().map(|it| format!("{block}```answer\n{it}\n```\n")));
    let files = folder(
        name,
        &[("sheet.md", block.repeat(answers.len()).as_bytes()), ("copy.md", copy.as_bytes())],
    );
    let graded =
        gamut(&["grade", "--json", path(&files.join("sheet.md")), path(&files.join("copy.md"))])
            .json();
    let verdict = |it: &Value| it["errors"][0]["message"].as_str().unwrap_or("right").to_owned();
    graded["students"][0]["exercises"].as_array().unwrap().iter().map(verdict).collect()
}

#[test]
fn the_key_earns_every_point_however_it_is_saved_and_the_handout_none() {
    let (key, handout) =
        (gamut(&["sheet", SHEET, "--key"]).output, gamut(&["sheet", SHEET]).output);
    assert!(!handout.contains("same zero?") && !handout.contains("by With"), "{handout}");
    let utf16: Vec<u8> =
        format!("\u{feff}{key}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let only_answers = String::from_iter(
        key.split("```answer")
            .skip(1)
            .map(|it| format!("```answer{}```\n", it.split("```").next().unwrap())),
    );
    let cheat = handout.replace("{with {one : num 1} {< one 2}}", "1").replacen(
        "```answer",
        "```answer\n⊢ 1 : num",
        1,
    );
    let copies = folder("copies", &[
        ("1-windows.md", key.replace('\n', "\r\n").as_bytes()),
        ("2-utf16.md", &utf16),
        ("3-tildes.md", key.replace("```", "~~~~ ").as_bytes()),
        ("4-word.md", key.replace("```", "‘’’").replace("-->", "—>").replace("  ", "\u{a0}\u{a0}").as_bytes()),
        ("5-answers.md", only_answers.as_bytes()),
        ("6-unclosed.md", key.replace("by Add\n```\n\nDoes this have a type? If so, give the *most general* one.\n\n**Exercise 4** (1 point). Give the type in inferred, or write \"rejected\".", "by Add").as_bytes()),
        ("7-handout.md", handout.as_bytes()),
        ("8-cheat.md", cheat.as_bytes()),
        ("9-binary.pdf", b"%PDF\0\0"),
        (".hidden", b""),
    ]);
    let graded = gamut(&["grade", SHEET, path(&copies), "missing.md", "--json"]);
    let students = graded.json()["students"].as_array().unwrap().clone();
    let totals = Value::from_iter(students.iter().map(|it| it["score"].clone()));
    assert_eq!((graded.status, totals), (0, json!([12, 12, 12, 12, 12, 12, 0, 0, 0, 0])));
    assert_eq!(scores(&students[0]), [3.0, 2.0, 2.0, 1.0, 2.0, 2.0]);
    assert_eq!(students[7]["exercises"][0]["errors"][0]["code"], "E0606");
    assert!(students[8]["problem"].as_str().unwrap().contains("binary"));
    assert!(students[9]["problem"].as_str().unwrap().contains("no such file"));

    let results =
        gamut(&["grade", SHEET, path(&copies.join("1-windows.md")), "--format", "gradescope"])
            .json();
    assert_eq!((&results["score"], &results["tests"][0]["max_score"]), (&12.into(), &3.into()));
    assert_eq!(gamut(&["grade", SHEET, path(&copies), "--format", "gradescope"]).status, 2);
}

#[test]
fn each_kind_of_answer_is_graded() {
    let all = [
        verdicts(
            "type",
            "type inferred\nproc (f) (f 1)",
            &["((int -> t) -> t)", "((int -> int) -> int)", "rejected", "(int ->", ""],
        ),
        verdicts("rejected", "type trcfae\n{+ 1 true}", &["// why\nRejected.", "num"]),
        verdicts(
            "open",
            "type copl-typing-ml4\nfun x -> fun y -> x",
            &["τ1 -> τ2 -> τ1", "τ1 -> τ1 -> τ1", "int -> τ2 -> int", "?"],
        ),
        verdicts(
            "inhabit",
            "inhabit stlc\nA -> A",
            &["lambda a:A. a", "f : A -> A; f", "A = Nat; lambda n:Nat. succ n", "0"],
        ),
        verdicts("closed", "inhabit checked\nint", &["1", "x"]),
        verdicts(
            "step",
            "step trcfae\n{+ {- 5 1} 2}",
            &["{+ {- 5 1} 2}\n-->* 6", "{+ {- 5 1} 2}\n--> {+ 4 2}", "⊢ 1 : num"],
        ),
        verdicts("derive", "derive trcfae\n1", &["⊢ 1 : num by ?", "1"]),
        verdicts(
            "separate",
            "separate poly trcfae",
            &["let f = proc (a) a in (f f)", "1", "list(1)", "(1 1)"],
        ),
    ];
    snapshot!(all.map(|verdicts| verdicts.join("\n")).join("\n\n"));
}

#[test]
fn an_exercise_that_cannot_be_done_is_reported_at_its_line() {
    let said = |text: &str| {
        let files =
            folder("faulty-sheet", &[("sheet.md", format!("# Title\n\n{text}\n").as_bytes())]);
        let finished = gamut(&["sheet", "--json", path(&files.join("sheet.md"))]);
        assert_eq!(finished.status, 2, "{text}");
        let error = &finished.json()["errors"][0];
        format!("{}: {}\n", error["labels"][0]["line"], error["message"].as_str().unwrap())
    };
    let sheets = [
        "```exercise derive trcfae\n{+ 1\n   true}\n```",
        "```exercise derive imp\n⟨skip, ∅⟩ ⇓ x = 1\n```",
        "```exercise derive rcfae\n1\n```",
        "```exercise step rcfae\n{{fun {x} {x x}} {fun {x} {x x}}}\n```",
        "```exercise type trcfae\n{+ 1\n```",
        "```exercise inhabit trcfae\n(num ->\n```",
        "```exercise separate trcfae trcfae\n```",
        "```exercise type trcfae\n1\n```\n```answer\nbool\n```",
        "```exercise drive trcfae\n1\n```",
        "```exercise derive trcfea\n1\n```",
        "```exercise derive none.gamut\n1\n```",
        "```exercise derive trcfae two\n1\n```",
        "```exercise separate poly 3\n```",
        "```exercise derive trcfae\n1",
        "```excercise derive trcfae\n1\n```",
        "> ```exercise derive trcfae\n> 1\n> ```",
        "```answer\n1\n```",
        "````markdown\n```exercise derive trcfae\n1\n```\n````",
    ];
    let said = sheets.map(said).concat();
    snapshot!(said.replace(env!("CARGO_TARGET_TMPDIR"), ""));
}

#[test]
#[ignore = "it is a long search, so only CI runs it"]
fn a_program_is_found_for_the_types_that_courses_ask_about() {
    let exercises = [
        ("system-f", "All X. All Y. (X -> Y) -> X -> Y"),
        ("stlc", "{A, B} -> {B, A}"),
        ("stlc", "(B -> C) -> (A -> B) -> A -> C"),
        ("inferred", "((t -> u) -> (t -> u))"),
        ("trcfae", "((num * bool) -> (bool * num))"),
    ];
    let sheet = String::from_iter(
        exercises.map(|(name, text)| format!("```exercise inhabit {name}\n{text}\n```\n")),
    );
    let files = folder("inhabitants", &[("sheet.md", sheet.as_bytes())]);
    let key = gamut(&["sheet", "--key", path(&files.join("sheet.md"))]);
    assert!(key.status == 0 && !key.output.contains("No program"), "{key:#?}");
}

#[test]
fn no_cell_of_the_spreadsheet_is_a_formula() {
    let files = folder("formulas", &[("=1+1.md", b""), ("@a,\"b\".md", b"")]);
    let sheet = format!("{}/{SHEET}", crate::support::ROOT);
    let mut command = std::process::Command::new(crate::support::GAMUT);
    let arguments = ["grade", "--format", "csv", &sheet, "=1+1.md", "@a,\"b\".md"];
    let output =
        String::from_utf8(command.current_dir(files).args(arguments).output().unwrap().stdout)
            .unwrap();
    let cells = Vec::from_iter(output.lines().map(|line| line.split(",0,12,").next().unwrap()));
    assert_eq!(cells[1..], ["'=1+1.md", "\"'@a,\"\"b\"\".md\""]);
}

#[test]
fn latex_compiles_and_fits_the_page() {
    let prose = format!(
        "# 100% of \\input{{x}} & $5 #1_a^b ~ <i>λ</i> 漢\n\n{}\n\n- one\n  1. `\\end{{document}}`\n     > [link](https://example.org/{})\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\n```\n{}\n```\n\n",
        "word ".repeat(200),
        "x".repeat(150),
        "code ".repeat(40),
    );
    let fib = std::fs::read_to_string("examples/fib.trcfae").unwrap();
    let exercises = format!(
        "```exercise derive trcfae\n{fib}```\n```exercise step trcfae\n{{+ {{- 5 1}} 2}}\n```\n```exercise derive imp\nx := 1; skip\n```\n"
    );
    let files = folder("latex-sheet", &[("sheet.md", (prose + &exercises).as_bytes())]);
    for flags in [&[][..], &["--key"]] {
        let made = gamut(
            &[&["sheet", "--format", "latex", path(&files.join("sheet.md"))], flags].concat(),
        );
        assert_eq!(made.status, 0, "{}", made.errors);
        assert_compiles_and_fits("latex-handout", &made.output);
    }
}
