//! Languages in text files.

use gamut::tools::{Extent, Search, fuzz, programs, step};
use gamut::{Language, Limits, LoadError};

use crate::support::{REGISTRY, ROOT, folder, gamut, gamut_with_input, loaded, result};

fn load(text: &str) -> Result<Language, LoadError> {
    REGISTRY.load(&gamut::Source::new("l.gamut", text), |_| Err("there is no such file".into()))
}

fn assert_results(language: &Language, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        assert_eq!(
            result(&language.run(&(*program).into(), &Limits::default().fuel(100_000_000))),
            *expected,
            "{program}"
        );
    }
}

const FILES: [&str; 4] = [
    "examples/languages/sums.gamut",
    "examples/languages/curly-typed.gamut",
    "tests/files/loops.gamut",
    "tests/files/own.gamut",
];

#[test]
fn declared_values_print_as_themselves_and_reductions_may_loop() {
    assert_results(
        &loaded("tests/files/loops.gamut"),
        &[
            (
                "let n = 3 s = 0 in begin while not(zero?(n)) do seq(set s = sum(s, n, 10), set n = -(n, 1)); s end",
                "36",
            ),
            ("let n = 11000000 in while not(zero?(n)) do set n = -(n, 1)", "0"),
            ("times(1000, 3)", "3000"),
            (
                "list(just(nothing[int]), nothing[maybe int])",
                "list(just(nothing[int]), nothing[maybe int])",
            ),
            ("let d = delay(-(x, 1)) in newpair(d, force(d))", "newpair(delay(…), 9)"),
            (
                "(repeat f : (int -> int) = proc (n : int) if zero?(n) then 0 else sum(n, (f -(n, 1))) 4)",
                "10",
            ),
            ("match 1 with nothing => 1 | just y => y", "E0302"),
        ],
    );
    assert_results(
        &loaded("tests/files/own.gamut"),
        &[
            (
                "{let {[a : top 1] [b : int 2]} {swap {left (int | top) b}}}",
                "{right (top | (int | top)) 2}",
            ),
            ("{app {lam {f : (int -> top)} 1} {lam {a : top} 2}}", "1"),
            ("{app {lam {f : (top -> top)} 1} {lam {a : int} 2}}", "E0306"),
            ("{left int 1}", "E0302"),
        ],
    );
}

#[test]
fn the_machine_and_the_stepper_agree_and_fuzz_reaches_every_rule() {
    let limits = Limits::default().fuel(300);
    for language in FILES.map(loaded) {
        let report = fuzz(&language, &Search::default().count(600));
        assert!(report.passed() && report.unused_rules.is_empty(), "{language:?}: {report:?}");
        let mut compared = 0;
        for program in programs(&language, 7).take(300) {
            let (run, trace) = (
                language.run(&program, &limits),
                step(&program, &language, false, &limits, Extent::UpTo(2)),
            );
            if [&run.errors, &trace.errors]
                .iter()
                .all(|errors| errors.iter().all(|it| it.code() != "E0507"))
            {
                assert_eq!(run.value, trace.value, "{}", program.text());
                compared += 1;
            }
        }
        assert!(compared > 200, "{language:?}: {compared}");
    }
}

#[test]
fn fuzz_holds_a_declared_value_against_its_type() {
    let sums = std::fs::read_to_string(format!("{ROOT}/examples/languages/sums.gamut")).unwrap();
    for (right, wrong) in [
        ("--> e3[y := v]", "--> e3[y := 0]"),
        ("Γ, y : B", "Γ, y : A"),
        ("--> e2[x := v]", "--> {inl B v}"),
    ] {
        let report = fuzz(&load(&sums.replace(right, wrong)).unwrap(), &Search::default());
        assert!(report.counterexample.is_some(), "{wrong}");
    }
}

#[test]
fn a_shorthand_captures_nothing_and_may_repeat() {
    let file = "language l extends rcfae
without with
expressions
  {let {[<x> <e1>]} <e2>}
    is let
  {first-of <e1> <e2>}
    means {let {[a e1]}
            {let {[b e2]} a}}
  {second-of <e1> <e2>}
    means {first-of e2 e1}
  {all <e> ...}
    is list
  {each <e1> <e2> ...}
    means {let {[f e1]} {all {f e2} ...}}";
    assert_results(
        &load(file).unwrap(),
        &[
            ("{let {[a 1]} {second-of a {+ a 1}}}", "2"),
            ("{let {[a 1]} {first-of 5 {fst {pair a a}}}}", "5"),
            ("{let {[f 3]} {each {fun {n} {+ n n}} 1 f}}", "{all 2 6}"),
            ("{with {a 1} a}", "E0106"),
        ],
    );
}

#[test]
fn a_file_chooses_how_types_fit() {
    let accepts = |parent: &str, line: &str, program: &str| {
        let language = load(&format!("language l extends {parent}\ntyping\n  {line}")).unwrap();
        [language.check(&program.into()), REGISTRY.get(parent).unwrap().check(&program.into())]
            .map(|it| it.errors.is_empty())
    };
    assert_eq!(accepts("inferred", "types may be cyclic", "proc (f) (f f)"), [true, false]);
    assert_eq!(
        accepts("picky-inferred", "types are finite", "{fun {f} {call f f}}"),
        [false, true]
    );
    assert_eq!(accepts("trcfae", "bool <: num", "{+ true 1}"), [true, false]);
    assert_eq!(accepts("trcfae", "nothing is checked", "{1 1}"), [true, false]);
    let twice = "{withtype {t {a num}} {withtype {t {b num}} {if true {a 1} {b 1}}}}";
    assert_eq!(accepts("tvrcfae", "declared types are compared by name", twice), [true, false]);
}

#[test]
fn a_starting_file_is_the_language_that_it_starts_from() {
    for parent in REGISTRY.iter() {
        let file = gamut(&["describe", parent.name(), "--format", "gamut"]).output;
        let copy = load(&file).unwrap();
        assert_eq!(file.contains("\n  Γ ⊢ "), parent.check(&"1".into()).r#type.is_some(), "{file}");
        for program in programs(parent, 1).take(60) {
            // Most of these are ill typed.
            let spoilt = program.text().replacen('1', "x", 1).as_str().into();
            assert_eq!(copy.check(&program), parent.check(&program), "{}", program.text());
            assert_eq!(copy.check(&spoilt), parent.check(&spoilt), "{}", spoilt.text());
        }
    }
}

#[test]
fn a_file_goes_wherever_a_language_is_named() {
    let utf16: Vec<u8> = "\u{feff}language child extends base.gamut\r\nexpressions\r\n\t{sq <e>}\r\n\t\tmeans {* e e}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&str, &[u8]); 5] = [
        (
            "base.gamut",
            b"language base extends trcfae\rexpressions\r  {* <e1> <e2>}\r    is multiply\r",
        ),
        ("child.gamut", &utf16),
        ("nine.txt", b"#lang child.gamut\n; expect: 9\n{sq 3}"),
        ("one.gamut", b"language one extends two.gamut"),
        ("two.gamut", b"language two extends one"),
    ];
    let folder = folder("language-files", &files);
    let [base, child, nine, one] = ["base.gamut", "child.gamut", "nine.txt", "one.gamut"]
        .map(|it| folder.join(it).display().to_string());
    assert_eq!(gamut(&[&nine]).output, "9\n");
    assert_eq!(gamut(&["test", &nine]).status, 0);
    assert_eq!(gamut(&["translate", &nine, "--to", &base]).output, "{* 3 3}\n");
    assert!(gamut(&["compare", &nine]).output.lines().any(|line| line.starts_with("child ")));
    assert_eq!(
        gamut(&["compare", "--json", &nine, "--with", &format!("{base},flang")]).json()["programs"]
            [0]["rows"][0]["value"],
        "9"
    );
    let found =
        gamut(&["compare", "--json", "--find", "trcfae", "examples/languages/twins.gamut"]).json();
    assert!(found["program"].as_str().unwrap().contains("pair"), "{found}");
    assert!(
        gamut_with_input(
            &["repl", "-l", "flang"],
            format!(":lang {child}\n:let a 4\n:lang {child}\n{{sq a}}")
        )
        .output
        .ends_with("16 : num\n")
    );

    let circle = gamut(&["describe", "--json", &one]);
    assert!(
        circle.status == 2
            && circle.json()["errors"][0]["message"]
                .as_str()
                .unwrap()
                .ends_with("extend each other")
    );
    assert_eq!(circle.json()["errors"][0]["labels"][0]["column"], 22);
}

#[test]
fn a_rule_cannot_give_an_opened_variable_another_bound() {
    let with = |bound| {
        load(&format!(
            "language l extends system-fsub\ntyping\n  G |- e1 : {{Some X<:C, A}}   G, X{bound}, x : A |- e2 : B   X ∉ B\n  \
             --- Unpack\n  G |- let {{X, x}} = e1 in e2 : B\n"
        ))
    };
    assert!(with(" <: C").is_ok());
    for wrong in [" <: Nat", ""] {
        assert!(with(wrong).unwrap_err().to_string().contains("must keep its bound"));
    }
}

#[test]
fn a_mistake_is_reported_where_it_is() {
    let form = "expressions\n  {bind <x> <e1> <e2>}\n    binds x in e2\n";
    let rule =
        "typing\n  G |- e1 : A   G, x : A |- e2 : B\n  --- Bind\n  G |- {bind x e1 e2} : B\n";
    let whole = format!(
        "language l extends trcfae\n{form}{rule}evaluation\n  {{bind x v e}} --> e[x := v]\n"
    );
    assert!(load(&whole).is_ok());
    let slips = [
        ("language l", "langauge l"),
        ("trcfae", "trcfea"),
        ("expressions", "without fnu\nexpressions"),
        ("expressions", "expresions"),
        ("<e1> <e2>}", "<body> <e2>}"),
        ("<e1> <e2>}", "<e1> <e2>"),
        ("binds x in e2", "bind x in e2"),
        ("binds x in e2", "binds x in e3"),
        ("binds x in e2", "binds x in e1, x in e2"),
        ("\n    binds x in e2", ""),
        ("binds x in e2", "is lett"),
        ("binds x in e2", "is add"),
        ("binds x in e2", "means {+ e1 e3}"),
        ("binds x in e2", "means {bind x e2 e1}"),
        ("binds x in e2", "binds x in e2\n  {if <e1> <e2> <e3>}"),
        (rule, ""),
        ("|- e1 : A", "|- e9 : A"),
        ("|- e1 : A", "|- e1 : nmu"),
        ("|- e1 : A", "|- e1  : A"),
        ("e1 e2} : B", "e1 e2} : C"),
        ("{bind x e1 e2} :", "{bnid x e1 e2} :"),
        ("{bind x e1 e2} :", "{bind x 1 e2} :"),
        ("  --- Bind\n", ""),
        ("evaluation\n  {bind x v e} --> e[x := v]", ""),
        ("e[x := v]", "e"),
        ("e[x := v]", "e[y := v]"),
        ("e[x := v]", "e[x := v2]"),
        ("x v e} --> e[x := v]", "x {fst v} e} --> v"),
        ("-->", "->"),
    ];
    let report = |(right, wrong)| {
        format!(
            "{right:?} becomes {wrong:?}\n{}\n",
            load(&whole.replacen(right, wrong, 1)).unwrap_err()
        )
    };
    snapshot!(slips.map(report).concat());
}

#[test]
fn a_file_cannot_grow_without_bound() {
    let code = |text: &str| load(text).unwrap_err().errors[0].code();
    assert_eq!(code(&format!("language l\n{}", "// more\n".repeat(9_000))), "E0510");
    let doubling: String = (1..40)
        .map(|n| format!("  {{d{n} <e>}}\n    means {{d{0} {{d{0} e}}}}\n", n - 1))
        .collect();
    assert_eq!(
        code(&format!(
            "language l extends rcfae\nexpressions\n  {{d0 <e>}}\n    means {{+ e e}}\n{doubling}"
        )),
        "E0510"
    );
    let deep = format!("{}e{}", "{fst ".repeat(5_000), "}".repeat(5_000));
    assert_eq!(
        code(&format!("language l extends rcfae\nexpressions\n  {{d <e>}}\n    means {deep}")),
        "E0510"
    );
    assert_eq!(
        code("language l\nexpressions\n  {f <e> ...}\nevaluation\n  {f v ...} --> {f 0 v ...}"),
        "E0312"
    );
}
