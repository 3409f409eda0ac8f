//! Snapshots of reports, each beside its program.

use crate::support::gamut;

fn reports(cases: &[(&str, &str)]) -> String {
    let report = |&(name, program): &(&str, &str)| {
        let finished = gamut(&["run", "--lang", name, "-e", program]);
        assert_eq!((finished.status, finished.output.as_str()), (1, ""), "{program}");
        format!("----- {name}\n{}\n\n{}\n", program.replace('\u{1b}', "<ESC>"), finished.errors)
    };
    cases.iter().map(report).collect()
}

#[test]
fn brace_syntax() {
    snapshot!(reports(&[
        ("flang", "{with {twice {fun {n} {+ n n}}}\n  {twice 4}}"),
        ("funpp", "{{lam n Num n} 1 2}"),
        ("trcfae", "{wiht {n : num 1} n}"),
        ("picky-explicit", "{fun {n:Num} n}"),
        ("picky-explicit", "{fun {n : num} n}"),
        ("picky-rec", "{with {n 1}\n  n}"),
        ("trcfae", "{with {n : num {+ 1 2}\n  n}"),
        ("trcfae", "{+ 1 (- 2 3}}"),
        ("trcfae", "{+ 1 2}}"),
        ("rcfae", "{pair #t {pair \"text\" 3/0}}"),
        ("flang", "{+ 1 \u{1b}[31m]}"),
    ]));
}

#[test]
fn eopl_syntax() {
    snapshot!(reports(&[
        ("checked", "let n = 1\n-(n, 1)"),
        ("poly", "let n = 1\nn"),
        ("inferred", "let f = proc (n) n in f(1)"),
        ("inferred", "-(x-1, true)"),
        ("inferred", "x - 1"),
        ("checked", "proc (n) n"),
        ("checked", "let a = 1 b = 2 in a"),
        ("checked", "proc (then : int) 1.5"),
        ("checked", "if zero?(1) thne 2 else 3"),
    ]));
}

#[test]
fn types() {
    snapshot!(reports(&[
        ("trcfae", "{with {count : num 1}\n  {if cuont count false}}"),
        (
            "trcfae",
            "{with {f : (num -> (num * (bool * num)))\n        {fun {n : num} {pair n {pair n n}}}}\n  f}"
        ),
        ("picky-inferred", "{fun {n}\n  {if n\n    {+ n 1}\n    0}}"),
        ("picky-explicit", "{< 1 2}"),
        ("checked-ext", "let f = proc (a : int, b : int) a\nin (f 1)"),
        ("inferred", "proc (f) proc (g)\n  let a = (f g)\n  in (g f)"),
        (
            "poly",
            "let f = proc (a) a\nin begin set f = proc (n) -(n, 1);\n         (f zero?(0)) end"
        ),
        ("poly", "proc (f)\n  pair((f 1),\n       (f zero?(0)))"),
        ("picky-sub", "{with {f : {Num -> Num} {fun {n : Int} : Int n}} 1}"),
    ]));
}

#[test]
fn variants() {
    let with_arms = |arms| {
        format!(
            "{{withtype {{shape {{dot num}} {{line num}}}}\n  {{cases shape {{dot 1}} {arms}}}}}"
        )
    };
    let arms =
        ["{dot {n} n}", "{line {n} n} {dot {n} n}", "{dot {n} n} {lien {n} n}"].map(with_arms);
    let mut cases: Vec<_> = arms.iter().map(|program| ("tvrcfae", program.as_str())).collect();
    cases.push(("tvrcfae", "{withtype {shape {dot num}} {fun {s : shpae} s}}"));
    cases.push(("tvrcfae", include_str!("../../examples/two-fruits.tvrcfae")));
    snapshot!(reports(&cases));
}

#[test]
fn runtime() {
    snapshot!(reports(&[
        ("flang", "{with {size 0} {/ 10 size}}"),
        ("flang", "{with {size 0} {+ szie 1}}"),
        ("flang", "{fun {n} n}"),
        ("rcfae", "{{fun {f} {f 1}} {pair 2 true}}"),
        ("trcfae", "{rec {n : num {+ n 1}} n}"),
        ("poly", "car(cdr(list(1)))"),
    ]));
}

#[test]
fn the_value_restriction_is_blamed_only_when_it_is_the_cause() {
    let blames = |program| {
        gamut(&["check", "--lang", "poly", "-e", program]).errors.contains("value restriction")
    };
    assert!(blames("let f = (proc (g) g proc (a) a) in begin (f 1); (f zero?(0)) end"));
    assert!(!blames(
        "let f = (proc (g) g proc (a) a) in begin (f zero?(1)); -((f zero?(0)), 1) end"
    ));
    assert!(!blames("let r = newref(1) in begin deref(r); setref(r, zero?(0)) end"));
}
