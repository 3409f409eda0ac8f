//! What is said about a program that a calculus rejects, and about a calculus that is wrong.

use gamut::Limits;

use crate::support::{REGISTRY, folder, gamut, language};

/// A program that starts with `!!` is run unchecked.
fn reports(name: &str, prelude: &str, programs: [&str; 10]) -> String {
    let report = |program: &str| {
        let source = format!("{prelude}{}", program.trim_start_matches("!! ")).as_str().into();
        let outcome = match program.starts_with("!! ") {
            true => language(name).run_unchecked(&source, &Limits::default()),
            false => language(name).run(&source, &Limits::default().fuel(10_000)),
        };
        format!("----- {program}\n{}", outcome.errors[0].report(&source))
    };
    programs.map(report).concat()
}

#[test]
fn slips_in_imp() {
    let programs = [
        "x := 1; y := z + x",
        "x = 1",
        "x := 1 y := 2",
        "x := 1;",
        "x := true",
        "x := 1; if x then skip else skip",
        "x := 1; if x < 2 then x := 2",
        "x := 1; whlie x < 3 do x := x + 1",
        "x := (1 + 2",
        "i := 0; while i < 3 do s := 1",
    ];
    snapshot!(reports("imp", "", programs));
}

#[test]
fn slips_in_references() {
    let programs = [
        "ref 1 := unit",
        "!3",
        "(λr:Ref Int. r + 1) (ref 0)",
        "(λr:Ref Int. !r) 0",
        "λx:Int. y",
        "λx. x",
        "1 2",
        "λr:Ref Int. (r := 1) + 1",
        "!! (λx:Int. x + 1) (2 + unit)",
        "!! !@l3",
    ];
    snapshot!(reports("references", "", programs));
}

#[test]
fn slips_in_f_omega() {
    let programs = [
        "(λa:Int → Int. a 1) 3",
        "λa:Int Int. a",
        "λa:X. a",
        "(ΛA::*. λa:A. a) 3",
        "(λa:Int. a) [Int]",
        "(ΛF::* ⇒ *. 1) [Int]",
        "ΛF::* ⇒ *. λa:F. a",
        "ΛA::*. λa:A. a + 1",
        "ΛA. λa:A. a",
        "λA:Int. A",
    ];
    snapshot!(reports("f-omega", "", programs));
}

#[test]
fn slips_in_featherweight_java() {
    let classes = "class A extends Object { }  class B extends A { }
class Box extends Object { A item; A get() { return this.item; } }\n";
    let programs = [
        "new Box(new Object())",
        "new Box()",
        "new Box(new A()).tag",
        "new Box(new A()).put()",
        "new Box(new A()).get(new A())",
        "new Missing()",
        "(B) new Box(new A()).item",
        "class C extends Box { Object get() { return this; } } new A()",
        "class C extends A { B f() { return this; } } new A()",
        "class C extends A { A f() { this } } new A()",
    ];
    snapshot!(reports("featherweight-java", classes, programs));
}

#[test]
fn mistakes_in_a_calculus() {
    let file = |grammar: &str, judgments: &str, rules: &str| {
        let start =
            "language l\ngrammar\n  n : number\n  x : name\n  v ::= n\n  e ::= v | x | e + e";
        format!(
            "{start}\n{grammar}\njudgments\n  e ⇓ v\n{judgments}\nrules\n  n ⇓ n  (Num)\n{rules}"
        )
    };
    let files = [
        file("", "", "  x ⇓ w  (Var)"),
        file("", "", "  e ⇓ e  (Same)"),
        file("", "", "  e1 + e2 + e3 ⇓ 0  (Three)"),
        file("", "", "  e1 + e2 ⇓ n  if e1 ⇓ n1  and n = n1 + n2  (Add)"),
        file("", "", "  e1 ⇓ n1 e2 ⇓ n2\n  --- Add\n  e1 + e2 ⇓ n1"),
        file("", "", "  x ⇓ n  if x ⇓ n ...  (Dots)"),
        file("", "  e is closed", ""),
        file("  Γ ::= x, ...\n  S ::= Γ; ...", "", ""),
        file("  T ::= T → T", "", ""),
        file("  p ::= p ... ;", "", ""),
        file("  f ::= let x = e in e    binds x in e", "", ""),
        file("  e ::= e - e", "", ""),
        file("", "", "typing\n  int <: num"),
    ];
    let report = |text: String| {
        REGISTRY.load(&text.as_str().into(), |_| Err(String::new())).unwrap_err().to_string()
    };
    snapshot!(files.map(report).concat());
}

#[test]
fn a_rule_that_can_never_apply_is_warned_of() {
    let text =
        "language l\ngrammar\n  e ::= Z | S(e) | P(e)\njudgments\n  e ok    gives nothing\nrules
  Z ok  (Zero)\n  S(e) ok  if P(e) ok  (Succ)";
    let path = folder("never-applies", &[("l.gamut", text.as_bytes())]).join("l.gamut");
    let finished = gamut(&["derive", "--lang", path.to_str().unwrap(), "-e", "Z ok"]);
    let warning = Vec::from_iter(finished.errors.split_whitespace()).join(" ");
    assert!(finished.status == 0 && warning.contains(":8: Succ can never apply"), "{finished:?}");
}

#[test]
fn the_tools_show_a_calculus() {
    let commands: [&[&str]; 9] = [
        &["derive", "-l", "imp", "-e", "x := 1; y := x + z"],
        &["derive", "-l", "references", "-e", "!(ref unit) + 1"],
        &["derive", "-l", "copl-nat", "-e", "? plus S(Z) is S(S(Z))"],
        &["derive", "-l", "copl-nat", "-e", "S(Z) plus S(Z) is S(Z)"],
        &["step", "-l", "references", "-e", "(λr:Ref Int. r := !r + 1) (ref 4)"],
        &["step", "--unchecked", "-l", "f-omega", "-e", "(1 + 2) + (λa:Int. a)"],
        &["check", "-l", "copl-typing-ml4", "--type", "int -> bool", "-e", "fun x -> x"],
        &[
            "compare",
            "--with",
            "copl-eval-ml1,copl-eval-ml1-err,copl-typing-ml4,imp",
            "-e",
            "1 + true",
        ],
        &["infer", "-l", "imp", "-e", "skip"],
    ];
    let shown = |command: &[&str]| {
        let finished = gamut(command);
        format!(
            "----- {}: {}\n{}{}",
            command.join(" "),
            finished.status,
            finished.output,
            finished.errors
        )
    };
    snapshot!(commands.map(shown).concat());
}

#[test]
fn slips_with_classes() {
    let prelude = "class point extends object field int x\n  \
        method void initialize(a : int) set x = a\n  method int get() x\n";
    let programs = [
        "send new point(1) got()",
        "new point(1, 2)",
        "new point(zero?(1))",
        "class spot extends point method bool get() zero?(0)\n1",
        "class spot extends point method int more() zero?(0)\n1",
        "interface named method int name()\nclass spot extends point implements named\n1",
        "class spot extends point field int y field bool y\n1",
        "proc (p : pont) 1",
        "class spot extends point\ncast new point(1) spot",
        "!! -(send new point(1) get(), new point(2))",
    ];
    snapshot!(reports("eopl-typed-classes", prelude, programs));
}

#[test]
fn slips_with_modules() {
    let prelude = "module m interface [opaque t  zero : t] body [type t = int  zero = 0]\n";
    let programs = [
        "-(from m take zero, 1)",
        "from m take one",
        "from n take zero",
        "module n interface [a : int] body [a = zero?(0)] 1",
        "module n interface [a : int  b : int] body [b = 1  a = 2] 1",
        "module n interface [a : t] body [type t = int  a = 1] 1",
        "module n interface [] body [a = 1  type a = int] 1",
        "module n interface [transparent t = int] body m 1",
        "module n interface [] body (m m) 1",
        "let z = from m take zero in\nmodule m interface [] body [] z",
    ];
    snapshot!(reports("eopl-modules", prelude, programs));
}
