//! Snapshots of what the tools print, and LaTeX that compiles.

use crate::support::{ROOT, assert_compiles_and_fits, gamut};

/// Each command is its flags, and a program for `-e`.
fn transcript(commands: &[(&str, &str)]) -> String {
    let entry = |&(flags, program): &(&str, &str)| {
        let finished = gamut(&flags.split(' ').chain(["-e", program]).collect::<Vec<_>>());
        format!(
            "$ gamut {flags} -e '{program}'\n{}{}[status {}]\n\n",
            finished.output, finished.errors, finished.status
        )
    };
    commands.iter().map(entry).collect()
}

#[test]
fn derive() {
    snapshot!(transcript(&[
        ("derive -l funpp", "{ite btrue 1 2}"),
        ("derive -l trcfae", "{+ 1 {fst 2}}"),
        (
            "derive -l picky-sub --format tree",
            "{with {f : {Int -> Num} {fun {n : Num} : Int 1}} f}"
        ),
        ("derive -l poly", "let f = proc (a) let g = proc (b) a in g in (f 1)"),
        ("derive -l poly", "letrec f(a) = (f a) in f"),
        ("derive -l flang", "1"),
    ]));
}

#[test]
fn infer() {
    snapshot!(transcript(&[
        ("infer -l poly", "let f = proc (a) a in (f f)"),
        ("infer -l inferred", "proc (f) (f f)"),
        ("infer -l picky-inferred", "{fun {b} {if b b 1}}"),
        ("infer -l checked", "1"),
    ]));
}

#[test]
fn step() {
    snapshot!(transcript(&[
        ("step -l rcfae", "{rec {f {fun {n} {if0 n 7 {f 0}}}} {f 0}}"),
        ("step -l rcfae", "{{{fun {f} {fun {free} {f free}}} {fun {a} free}} 1}"),
        ("step -l flang", "{call {call {fun {f} {fun {+} {call f +}}} {fun {a} +}} 1}"),
        ("step -l trcfae --unchecked", "{+ {+ 1 2} {if true false 1}}"),
        ("step -l poly", "let n = 1 in begin set n = 2; pair(n, x) end"),
        ("step -l funpp --fuel 2", "{rec u Num u}"),
    ]));
}

#[test]
fn compare() {
    snapshot!(transcript(&[
        ("compare -l rcfae --with rcfae,trcfae,flang,poly", "{fst {pair 1 {+ true 1}}}"),
        ("compare -l inferred --with flang,checked --verbose", "proc (f) (f f)"),
        ("compare -l rcfae --with rcfae,trcfae --format markdown", "{pair a|b_<c> 1}"),
        ("compare -l rcfae --with rcfae,trcfae --format latex", "{pair a%b_$c 1}"),
    ]));
}

#[test]
fn translate() {
    let cases = [
        ("tree.tvrcfae", "tvrcfae"),
        ("map.funpp", "poly"),
        ("swap.inferred-ext", "checked-ext"),
        ("fib.trcfae", "picky-rec"),
    ];
    snapshot!(
        cases
            .map(|(file, to)| gamut(&["translate", &format!("examples/{file}"), "--to", to]).output)
            .join("\n")
    );
}

#[test]
fn describe() {
    snapshot!(
        ["tvrcfae", "picky-sub", "poly"].map(|name| gamut(&["describe", name]).output).join("\n\n")
    );
}

#[test]
fn a_counterexample_comes_with_its_steps() {
    let finished = gamut(&["fuzz", "rcfae"]);
    assert!(finished.status == 1 && finished.output.contains("✗ stuck"), "{finished:?}");
}

#[test]
fn large_output_is_cut_with_a_note() {
    let sum = format!("{}0{}", "-(1, ".repeat(300), ")".repeat(300));
    for tool in ["derive", "infer", "step"] {
        let [short, whole] = [&[][..], &["--all"]]
            .map(|flag| gamut(&[&[tool, "-l", "inferred", "-e", &sum], flag].concat()).output);
        assert!(short.contains("left out; --all") && !whole.contains("--all"), "{tool}");
        assert!(short.lines().count() < whole.lines().count(), "{tool}");
    }
}

#[test]
fn latex_compiles_and_fits_the_page() {
    let awkward =
        "{with {a_b 1} {with {x% 2} {with {é 3} {with {\\end$&#^~λ漢 4} {+ a_b {< é x%}}}}}}";
    let deep = format!("{}0{}", "-(1, ".repeat(120), ")".repeat(120));
    let wide = format!("list({}1)", "1, ".repeat(400));
    let latex = |command: &[&str]| gamut(&[command, &["--format", "latex"]].concat()).output;
    let handout =
        |table| format!("\\documentclass{{article}}\\begin{{document}}\n{table}\\end{{document}}");
    let classics = std::fs::read_dir(format!("{ROOT}/examples/compare")).unwrap();
    let classics: Vec<String> =
        classics.map(|it| it.unwrap().path().display().to_string()).collect();
    let documents = [
        latex(&["derive", "-l", "picky-explicit", "-e", awkward]),
        latex(&["derive", "-l", "checked", "-e", &deep]),
        latex(&["infer", "-l", "inferred", "-e", &deep]),
        latex(&["infer", "-l", "poly", "-e", "let a_b = proc (c) c in (a_b a_b)"]),
        latex(&["derive", "-l", "poly", "-e", &wide]),
        latex(&["derive", "examples/map.poly"]),
        latex(&["derive", "examples/variance.picky-sub"]),
        handout(latex(&["compare", "-l", "picky-explicit", "-e", awkward])),
        handout(latex(&["compare", "examples/fib.trcfae", "examples/map.poly"])),
        handout(latex(&["compare", "examples/compare/omega.picky-inferred"])),
        handout(latex(&["compare", "-l", "poly", "-e", &wide])),
        handout(latex(
            &[&["compare"], &Vec::from_iter(classics.iter().map(String::as_str))[..]].concat(),
        )),
        latex(&["derive", "examples/fib.trcfae"]),
        latex(&["describe", "poly"]),
        latex(&["describe", "examples/languages/sums.gamut"]),
        latex(&["derive", "examples/two-fruits.tvrcfae"]),
        latex(&["derive", "--all", "-l", "poly", "-e", &wide]),
        latex(&[
            "derive",
            "-l",
            "picky-explicit",
            "-e",
            &format!("{{with {{{0} 1}} {0}}}", "漢W".repeat(90)),
        ]),
    ];
    for (index, document) in documents.iter().enumerate() {
        assert_compiles_and_fits(&format!("latex-{index}"), document);
    }
}

#[test]
fn inference_fits_the_width_of_the_terminal() {
    let program = "let twice = proc (function, argument) (function (function argument)) in \
                   let all = proc (a, b, c, d, e, f) newpair(list(a, b), (c d e f twice)) in all";
    let page = crate::support::gamut(&["infer", "-l", "poly", "-e", program]).output;
    assert!(page.contains("Result") && page.lines().all(|it| it.chars().count() <= 80), "{page}");
}

#[test]
fn the_note_on_what_is_left_out_fits_a_narrow_terminal() {
    let program = "-(1, ".repeat(12) + "0" + &")".repeat(12);
    let arguments = ["infer", "-l", "inferred", "-e", &program];
    let mut command = std::process::Command::new(crate::support::GAMUT);
    let output = command.args(arguments).env("COLUMNS", "50").output().unwrap().stdout;
    let page = String::from_utf8(output).unwrap();
    assert!(page.contains("--all"), "{page}");
    assert!(page.lines().all(|line| line.chars().count() <= 50), "{page}");
}
