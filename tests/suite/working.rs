//! The working that `infer` and `step` show.

use gamut::tools::{Extent, infer};

use crate::properties::mixed_programs;
use crate::support::{REGISTRY, extended, gamut, language};

#[test]
fn the_equations_are_the_books() {
    let program = "proc (f) proc (x) -((f 3), (f x))";
    let answer = gamut(&["infer", "--json", "-l", "inferred", "-e", program]).json();
    let each = |key: &str, write: fn(&serde_json::Value) -> String| {
        answer[key]
            .as_array()
            .unwrap()
            .iter()
            .map(write)
            .collect::<Vec<_>>()
            .join("; ")
            .replace('"', "")
    };
    assert_eq!(each("variables", |it| it["variable"].to_string()), "t_f; t_x; t0; t1; t2; t3; t4");
    assert_eq!(
        each("equations", |it| format!("{} = {}", it["left"], it["right"])),
        "t0 = (t_f -> t1); t1 = (t_x -> t2); t3 = int; t4 = int; t2 = int; t_f = (int -> t3); t_f = (t_x -> t4)"
    );
}

/// A type with its variables numbered in the order of their first use.
fn renamed(r#type: &str) -> String {
    let mut seen = Vec::new();
    let is_variable = |word: &str| {
        word.starts_with("t_") || word.starts_with('t') && word.ends_with(char::is_numeric)
    };
    let piece = |piece: &str| {
        let word = piece.trim_end_matches([' ', '(', ')', '{', '}', '.']).to_owned();
        if !is_variable(&word) {
            return piece.to_owned();
        }
        if !seen.contains(&word) {
            seen.push(word.clone());
        }
        piece.replace(&word, &format!("#{:?}", seen.iter().position(|it| *it == word)))
    };
    r#type.split_inclusive([' ', '(', ')', '{', '}', '.']).map(piece).collect()
}

#[test]
fn solving_the_equations_gives_the_checkers_verdict_and_type() {
    let own = extended("exceptions.gamut", "");
    let (mut solved, mut failed) = (0, 0);
    for language in REGISTRY.iter().chain([&own]) {
        for source in mixed_programs(language, 150) {
            let inference = infer(&source, language, Extent::Whole);
            if !inference.infers {
                break;
            }
            let (text, errors) = (source.text(), language.check(&source).errors);
            if errors.iter().any(|it| it.kind() != gamut::ErrorKind::Type) {
                continue;
            }
            let fails = inference.steps.iter().any(|it| it.failure.is_some());
            assert_eq!(fails, !errors.is_empty(), "{text}");
            // A cyclic type can be written in more than one way.
            if let (Some(solution), Some(r#type)) = (inference.solution, inference.r#type)
                && language.name() != "picky-inferred"
            {
                assert_eq!(renamed(&solution), renamed(&r#type), "{text}");
            }
            *if fails { &mut failed } else { &mut solved } += 1;
        }
    }
    assert!(solved > 500 && failed > 50, "{solved} and {failed}");
}

#[test]
fn a_long_inference_is_cut() {
    let program = format!("proc (n) {}n{}", "-(".repeat(300), ", 1)".repeat(300));
    let inference = infer(&program.as_str().into(), language("inferred"), Extent::UpTo(50));
    assert_eq!(
        (inference.equations.len(), inference.steps.len(), inference.omitted),
        (50, 50, 551)
    );
    assert_eq!(inference.solution.as_deref(), Some("(int -> int)"));
}

fn steps(name: &str, program: &str) -> String {
    let output = gamut(&["step", "-l", name, "-e", program]).output;
    assert!(output.lines().all(|line| line.chars().count() <= 80), "{output}");
    output
}

#[test]
fn functions_keep_their_names() {
    snapshot!(
        [
            steps("poly", "letrec even(n) = if zero?(n) then 1 else (odd -(n, 1)) odd(n) = if zero?(n) then 0 else (even -(n, 1)) in (even 1)"),
            // Two functions of one name, and a binder that would seem to capture one.
            steps("rcfae", "{with {f {fun {a} a}} {with {f {fun {b} {f b}}} {{fun {h} {fun {f} {h f}}} f}}}"),
            steps("system-f", "id = lambda X. lambda x:X. x; id [Nat] 0; id [Bool] true;"),
        ]
        .join("\n")
    );
}

#[test]
fn a_deep_step_shows_what_is_near_its_redex() {
    let program = "{rec {sum {fun {n} {if0 n 0 {+ n {sum {- n 1}}}}}} {sum 35}}";
    let output = steps("rcfae", program);
    assert_eq!(output.matches("where sum =").count(), 1);
    assert!(output.split('→').all(|step| step.lines().count() <= 10), "{output}");
    assert!(output.contains("→ … {+") && output.contains("{sum 0}"), "{output}");

    // The JSON's `term` is still the whole program.
    let answer = gamut(&["step", "--json", "-l", "rcfae", "-e", program]).json();
    let step = &answer["steps"][100];
    let term = step["term"].as_str().unwrap();
    assert_eq!(gamut(&["run", "-l", "rcfae", "-e", term]).output, "630\n");
    assert!(term.contains("{rec") && !step["reading"]["text"].as_str().unwrap().contains("{rec"));
}
