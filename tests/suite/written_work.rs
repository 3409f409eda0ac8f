//! `gamut verify`: what it accepts beyond the tools' own output, and what it says of mistakes.

use crate::support::{Finished, folder, gamut, gamut_with_input};

fn verify(name: &str, work: &str, flags: &[&str]) -> Finished {
    gamut_with_input(&[&["verify", "--lang", name, "-"], flags].concat(), work)
}

fn assert_right(name: &str, works: &[&str]) {
    for work in works {
        let finished = verify(name, work, &[]);
        assert_eq!(finished.status, 0, "{work}\n{}{}", finished.errors, finished.output);
    }
}

/// Each error's line, code and message, and then what is printed besides.
fn said(name: &str, works: &[&str]) -> String {
    let one = |work: &&str| {
        let (finished, found) = (verify(name, work, &[]), verify(name, work, &["--json"]).json());
        assert_eq!(finished.status, 1, "{work}");
        let line = |error: &serde_json::Value| {
            let more = error["notes"].as_array().unwrap().iter().chain([&error["help"]]);
            let more =
                String::from_iter(more.filter_map(|it| Some(format!("\n     {}", it.as_str()?))));
            let (code, message) =
                (error["code"].as_str().unwrap(), error["message"].as_str().unwrap());
            format!("  {}: {code} {message}{more}\n", error["labels"][0]["line"])
        };
        let errors = String::from_iter(found["errors"].as_array().unwrap().iter().map(line));
        format!("----- {name}\n{work}\n=\n{errors}{}", finished.output)
    };
    works.iter().map(one).collect()
}

#[test]
fn any_correct_derivation_is_accepted() {
    assert_right(
        "inferred",
        &[
            "⊢ proc (a) a : (int -> int) by Proc\n  a : int ⊢ a : int by Var",
            "|- proc (a) a : (t -> t)\n  a : t |- a : t",
            "|- proc (a) a : ('b -> 'b) by proc { a : 'b |- a : 'b by VAR {}; }",
            "x : int ⊢ x : int",
            "⊢ x : int",
            "f : (int -> bool), a : int ⊢ (f a) : bool\n  a : int, f : (int -> bool) ⊢ f : (int -> bool)\n  G ⊢ a : int\nwhere G = f : (int -> bool), a : int",
            "a : bool ⊢ proc (a) a : (int -> int)\n  a : int ⊢ a : int",
        ],
    );
    assert_right(
        "poly",
        &[
            "⊢ let f = proc (a) a in (f 1) : int\n  ⊢ proc (a) a : (t -> t)\n    a : t ⊢ a : t\n  f : ∀u. (u -> u) ⊢ (f 1) : int\n    f : forall w. (w -> w) ⊢ f : (int -> int)\n    f : ∀u. (u -> u) ⊢ 1 : int",
            "⊢ let f = proc (a) a in f : (int -> int)\n  ⊢ proc (a) a : (int -> int)\n    a : int ⊢ a : int\n  f : (int -> int) ⊢ f : (int -> int)",
        ],
    );
    assert_right("stlc-sub", &[
        "⊢ {a=0} : Top by T-Sub\n  ⊢ {a=0} : {a:Nat}\n    ⊢ 0 : Nat\n  {a:Nat} <: Top by Sub-Top",
        "Top -> Nat <: Nat -> Top by Sub\n  Nat <: Top\n  Nat <: Top",
        "⊢ I 0 : Nat\n  ⊢ \\y:Nat. y : T\n    x:Nat ⊢ x : Nat\n  ⊢ 0 : Nat\nwhere I = lambda x:Nat. x\nwhere T = Nat -> Nat".replace('\\', "λ").as_str(),
    ]);
    assert_right(
        "examples/languages/mini-ml.gamut",
        &["⊢ fun x -> x : 'a -> 'a\n  x : 'a ⊢ x : 'a"],
    );
    assert_right(
        "copl-eval-ml1",
        &[
            "(* a (* nested *) comment *) 3 +\n  5 evalto 8 by e-plus { // more\n3 evalto 3 by E-Int {}; 5 evalto 5 by E-Int {};\n3 plus 5 is 8 by B-Plus {}; };",
            "N * 2 evalto 4\n  N evalto 2\n    1 evalto 1\n    1 evalto 1\n    1 plus 1 is 2\n  2 evalto 2\n  2 times 2 is 4\nwhere N = 1 + 1",
        ],
    );
    assert_right(
        "references",
        &[
            "x : Unit; ∅ ⊢ λx:Int. x : Int → Int\n  x : Unit, other : Int; ∅ ⊢ other : Int",
            "∅; ∅ ⊢ λx:Int. x : Int → Int\n  y : Int; ∅ ⊢ y : Int",
        ],
    );
}

#[test]
fn any_correct_reduction_is_accepted() {
    assert_right(
        "trcfae",
        &[
            "{+ {- 5 1} 2}\n--> {+ 4 2}  by subtract\n→ 6\nvalue: 6",
            "{+ {- 5 1} {- 3 1}}\n-->* {+ 4 2}\n-->* {+ 4 2}\n--> 6",
            "{{fun {a : num} {fun {b : num} a}} 1}\n--> {fun {z : num} 1}",
            "where I = {fun {n : num} n}\n{I {I 1}}\n--> {I 1}\n--> 1",
            "5",
        ],
    );
    assert_right("picky-sub", &["{unbox {box 1}}\n--> {unbox l1}\n  store: l1 ↦ {box 1}\n--> 1"]);
    assert_right("references", &["!(ref 1)\n--> !@cell | @cell = 1 by E-Ref\n-->* 1 | @cell = 1"]);
    // These rules let either operand go first.
    assert_right(
        "copl-reduce-nat-exp",
        &["(Z + Z) + (Z + Z)\n---> (Z + Z) + Z\n---> Z + Z\n---> Z by R-Plus"],
    );
}

#[test]
fn mistakes_in_the_derivations_of_variants() {
    let trcfae = said(
        "trcfae",
        &[
            "⊢ {+ 1 2} : num by Subtract\n  ⊢ 1 : num by Num\n  ⊢ 2 : num by Num",
            "⊢ {+ 1 2} : num by Ad\n  ⊢ 1 : num by Num\n  ⊢ 2 : num by Num",
            "⊢ {+ 1 2} : bool by Add\n  ⊢ 1 : num by Num\n  ⊢ 2 : num by Num",
            "⊢ {+ 1 2} : num by Add\n  ⊢ 1 : num by Num",
            "⊢ {+ 1 2} : num by Add\n  ⊢ 1 : num by Num\n  ⊢ 3 : num by Num",
            "⊢ {+ 1 2} : num by Add\n  ⊢ 1 : num by Num\n  ⊢ 2 : num by Num\n  ⊢ true : bool by True",
            "⊢ {+ 1 true} : num by Add\n  ⊢ 1 : num by Num\n  ⊢ true : num by True",
            "⊢ {+ 1 true} : num by Add\n  ⊢ 1 : num by Num\n  ⊢ true : bool by True",
            "⊢ {1 2} : num by Call\n  ⊢ 1 : num by Num\n  ⊢ 2 : num by Num",
            "⊢ {fun {n : num} {+ n 1}} : (num -> num) by Fun\n  n : bool ⊢ {+ n 1} : num by Add\n    n : bool ⊢ n : bool by Var\n    n : bool ⊢ 1 : num by Num",
            "⊢ {fun {n : num} {+ 2 1}} : (num -> num) by Fun\n  ⊢ {+ 2 1} : num by Add\n    ⊢ 2 : num by Num\n    ⊢ 1 : num by Num",
            "⊢ y : num by Var",
            "n : num, n : bool ⊢ n : num by Var",
            "Γ ⊢ 1 : num by Num",
            "⊢ {+ 1 2} : num by Add\n  ⊢ 1 : nmu by Num\n  ⊢ 2 : bool by Num",
            "⊢ {+ 1 2} : num by Add\n    ⊢ 1 : num by Num\n  ⊢ 2 : num by Num",
            "⊢ 1 : num by Num\n⊢ 2 : num by Num",
            "{+ 1 2} --> 3",
            "⊢ {+ 1 2} : num by Add\n  ⊢ 2 : num ?\n  ⊢ 1 : ? by Num",
        ],
    );
    let poly = said(
        "poly",
        &[
            "y : t ⊢ let f = y in f : int by Let\n  y : t ⊢ y : t by Var\n  y : t, f : ∀t. t ⊢ f : int by Var",
            "⊢ let r = newref(emptylist) in 1 : int by Let\n  ⊢ newref(emptylist) : (refto (listof t))\n    ⊢ emptylist : (listof t)\n  r : ∀t. (refto (listof t)) ⊢ 1 : int",
            "⊢ proc (a) a : (t -> u) by Proc\n  a : t ⊢ a : u by Var",
        ],
    );
    let subtyping = said(
        "stlc-sub",
        &[
            "⊢ (lambda x:Top. x) 0 : Top by T-App\n  ⊢ lambda x:Top. x : Top -> Top\n    x : Top ⊢ x : Top\n  ⊢ 0 : Nat",
            "x : Top ⊢ x : Nat by T-Sub\n  x : Top ⊢ x : Top\n  Top <: Nat",
        ],
    );
    let quantifiers = said(
        "system-f",
        &[
            "⊢ lambda X. lambda x:X. x : All X. X -> X\n  X ⊢ lambda x:X. x : X -> X\n    x : X, X ⊢ x : X",
        ],
    );
    snapshot!([trcfae, poly, subtyping, quantifiers].concat());
}

#[test]
fn mistakes_in_the_derivations_of_calculi() {
    let operands = "7 evalto 7 by E-Int {};\n2 evalto 2 by E-Int {};";
    let copl = said(
        "copl-eval-ml1",
        &[
            &format!("7 - 2 evalto 4 by E-Minus {{\n{operands}\n7 minus 2 is 5 by B-Minus {{}} }}"),
            &format!("7 - 2 evalto 4 by E-Minus {{\n{operands}\n7 minus 2 is 4 by B-Minus {{}} }}"),
            &format!("7 - 2 evalto 5 by E-Plus {{\n{operands}\n7 minus 2 is 5 by B-Minus {{}} }}"),
            &format!("7 - 2 evalto 5 by E-Minus {{\n{operands} }}"),
            &format!("7 evalto 7 by E-Int {{\n{operands} }}"),
            "7 - 2 evalto 5 by E-Minus {\n7 evalto 7 ?;\n2 evalto ? by ?;\n? minus 2 is 5 by ? }",
            "3 evalto 4 by E-Int {}",
            "3 evalto 3 by B-Plus {}",
            "3 evalto 3 by E-Int {",
            "3 evalto evalto 3 by E-Int {}",
        ],
    );
    let imp = said(
        "imp",
        &[
            "⟨x, x = 1⟩ ⇓ 2 by Var",
            "⟨x := 1, ∅⟩ ⇓ x = 2 by Assign\n  ⟨1, ∅⟩ ⇓ 1",
            "⟨skip; skip, x = 1⟩ ⇓ x = 1 by Seq\n  ⟨skip, x = 1⟩ ⇓ x = 1\n  ⟨skip, ∅⟩ ⇓ ∅",
        ],
    );
    let references = said(
        "references",
        &[
            "x : Unit; ∅ ⊢ λx:Int. x : Int → Int by T-Abs\n  x : Unit, x : Int; ∅ ⊢ x : Int by T-Var",
            "y : Int; ∅ ⊢ λx:Unit. y : Unit → Unit by T-Abs\n  y : Int, y : Unit; ∅ ⊢ y : Unit by T-Var",
        ],
    );
    snapshot!([copl, imp, references].concat());
}

#[test]
fn mistakes_in_reductions() {
    let trcfae = said(
        "trcfae",
        &[
            "{+ {- 5 1} {- 3 1}}\n--> {+ {- 5 1} 2}\n--> {+ 4 2}\n--> 6",
            "{+ {- 5 1} {- 3 1}}\n--> {+ 3 {- 3 1}}\n--> {+ 3 2}\n--> 6",
            "{+ {- 5 1} {- 3 1}}\n--> {+ 3 {- 3 1}}\n--> {+ 4 2}\n--> 6",
            "{+ {- 5 1} {- 3 1}}\n--> {+ 4 2}\n--> 6 by Subtract\n--> 6",
            "{+ 1 2}\n--> {+ 1 2}\n-->* 4",
            "{with {f : (num -> num) {fun {n : num} n}} {f 1}}\n--> {f 1}",
            "{with {f : (num -> num) {fun {n : num} n}} {f 1}}\n--> {f 1}\n  where f = f",
            "{+ {- 5 1} 2}\n--> ?\n--> 6",
            "{+ 1 2}\n--> 3\nvalue: 4",
            "{+ 1 2}",
        ],
    );
    let capture =
        said("rcfae", &["{{fun {x} {fun {y} x}} {fun {z} y}}\n--> {fun {y} {fun {z} y}}"]);
    let store = said(
        "picky-sub",
        &["{unbox {box 1}}\n--> {unbox ℓ1}\n  store: ℓ1 ↦ {box 2}, ℓ2 ↦ 3\n--> 1"],
    );
    let calculus = said(
        "references",
        &[
            "(1 + 2) + (3 + 4)\n--> (1 + 2) + 7 | ∅\n--> 3 + 7 | ∅\n--> 11 | ∅",
            "(1 + 2) + 3\n--> 6 | ∅",
            "(λx:Int. λy:Int. x) (λz:Int. y)\n--> λy:Int. λz:Int. y | ∅",
            "ref 1 | @a = 2\n--> @a | @a = 2, @a = 1",
        ],
    );
    snapshot!([trcfae, capture, store, calculus].concat());
}

#[test]
fn the_work_must_be_about_its_goal() {
    let status = |name, work, goal| verify(name, work, &["--goal", goal]).status;
    assert_eq!(status("trcfae", "⊢ 1 : num", "1"), 0);
    assert_eq!(status("trcfae", "n : num ⊢ n : num", "n : num |- n : ?"), 0);
    assert_eq!(status("trcfae", "⊢ 1 : num", "2"), 1);
    assert_eq!(status("trcfae", "n : num ⊢ n : num", "n"), 1);
    assert_eq!(status("trcfae", "⊢ 1 : num", "|- 1 : bool"), 1);
    assert_eq!(status("trcfae", "⊢ 1 : num", "{1"), 2);
    assert_eq!(status("trcfae", "{+ 1 2}\n--> 3", "{+ 2 1}"), 1);
    assert_eq!(status("imp", "⟨skip, ∅⟩ ⇓ ∅", "skip"), 0);
    assert_eq!(status("imp", "⟨skip, x = 1⟩ ⇓ x = 1", "skip"), 1);
    assert_eq!(status("imp", "⟨skip, x = 1⟩ ⇓ x = 1", "⟨skip, x = 1⟩ ⇓ ?"), 0);
    assert_eq!(status("imp", "⟨x := 1, x = 5⟩\n--> ⟨skip, x = 1⟩", "x := 1"), 1);
    // Only with a goal must a reduction go on to the end.
    let partial = "{+ {- 5 1} 2}\n--> {+ 4 2}";
    assert_eq!(
        (verify("trcfae", partial, &[]).status, status("trcfae", partial, "{+ {- 5 1} 2}")),
        (0, 1)
    );
}

#[test]
fn a_hint_names_one_rule_and_is_given_only_when_asked_for() {
    for (name, work, rule) in [
        ("trcfae", "⊢ {+ 1 {- 2 3}} : num by Add\n  ⊢ 1 : num ?\n  ⊢ {- 2 3} : num ?", "Num"),
        ("trcfae", "{+ 1 {- 2 3}}\n--> ?", "Subtract"),
        ("copl-eval-ml1", "if 1 < 2 then 3 else 4 evalto ?", "E-IfT"),
    ] {
        let found = verify(name, work, &["--json", "--hint"]).json();
        assert_eq!(
            (&found["hint"]["rule"], &found["errors"]),
            (&rule.into(), &serde_json::json!([]))
        );
        let plain = verify(name, work, &[]);
        assert!(plain.status == 1 && !(plain.output + &plain.errors).contains(rule));
    }
}

#[test]
fn premises_in_another_order_are_right_but_are_remarked_on() {
    for (name, work) in [
        ("trcfae", "⊢ {+ 1 2} : num\n  ⊢ 2 : num\n  ⊢ 1 : num"),
        ("copl-eval-ml1", "1 + 2 evalto 3\n  1 plus 2 is 3\n  2 evalto 2\n  1 evalto 1"),
    ] {
        let found = verify(name, work, &["--json"]).json();
        assert_eq!((&found["ok"], &found["remarks"][0]["line"]), (&true.into(), &1.into()));
    }
}

#[test]
fn a_limit_is_never_a_pass() {
    let kind = |name: &str, work: &str, flags: &[&str]| {
        let finished = verify(name, work, &[flags, &["--json"]].concat());
        assert_eq!(finished.status, 1, "{work:.100}");
        finished.json()["errors"][0]["kind"].clone()
    };
    let omega = "{{fun {x} {x x}} {fun {x} {x x}}}";
    assert_eq!(kind("rcfae", &format!("{omega}\n-->* 1"), &["--fuel", "500"]), "limit");
    assert_eq!(kind("imp", "while true do skip\n-->* ⟨skip, ∅⟩", &["--fuel", "5000"]), "limit");
    let doubling =
        String::from_iter((1..60).map(|it| format!("where G{it} = G{0}, G{0}\n", it - 1)));
    assert_eq!(
        kind("trcfae", &format!("G59 ⊢ 1 : num\nwhere G0 = x : num\n{doubling}"), &[]),
        "limit"
    );
    assert_eq!(
        kind("trcfae", &format!("⊢ 1 : num\n{}", " ⊢ 1 : num\n".repeat(100_000)), &[]),
        "limit"
    );
    assert_eq!(kind("trcfae", "G ⊢ 1 : num\nwhere G = G, x : num", &[]), "syntax");
}

#[test]
fn a_line_that_cannot_be_read_leaves_the_store_whole() {
    let work = "newpair(newref(1), newref(2))\n--> newpair(ℓ1,\n--> newpair(ℓ1, ℓ2)\n--> 1";
    assert_eq!(verify("inferred-ext", work, &[]).status, 1);
}

#[test]
fn a_derivation_may_be_as_deep_as_it_is_long() {
    let calculus = "language chain\ngrammar\n  n : number\njudgments\n  count n  gives nothing\nrules\n  count 0  (Zero)\n  count n  if count n1  and n = n1 + 1  (More)\n";
    let file = folder("chain", &[("chain.gamut", calculus.as_bytes())]).join("chain.gamut");
    let steps =
        String::from_iter((1..30_000).rev().map(|count| format!("count {count} by More {{\n")));
    let work = format!("{steps}count 0 by Zero {{}}{}", "}".repeat(29_999));
    assert_eq!(verify(file.to_str().unwrap(), &work, &["--json"]).json()["checked"], 30_000);
}

#[test]
fn a_variant_derives_a_judgment_too() {
    let derived = gamut(&[
        "derive",
        "--format",
        "indented",
        "-l",
        "inferred",
        "-e",
        "a : bool |- proc (b) a : (int -> bool)",
    ]);
    let expected =
        "a : bool ⊢ proc (b) a : (int -> bool)  by Proc\n  a : bool, b : int ⊢ a : bool  by Var\n";
    assert_eq!(derived.output, expected);
}
