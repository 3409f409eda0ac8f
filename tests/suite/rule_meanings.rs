//! A rule of a language file runs as it is written, or the programs that need it are refused.

use gamut::tools::translate;
use gamut::{Language, Limits};

use crate::support::{extended, folder, gamut, language, result};

fn assert_results(language: &Language, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        let outcome = language.run(&(*program).into(), &Limits::default());
        assert_eq!(result(&outcome), *expected, "{program}");
    }
}

/// Whether `narrow` fits where `wide` is expected, in a language that extends `trcfae`.
fn fits(language: &Language, narrow: &str, wide: &str) -> bool {
    let program = format!("{{fun {{x : {narrow}}} {{with {{y : {wide} x}} 0}}}}");
    let errors = language.check(&program.as_str().into()).errors;
    assert!(errors.iter().all(|error| error.code().starts_with("E03")), "{errors:?}");
    errors.is_empty()
}

#[test]
fn a_repeated_name_can_be_bound_in_every_row() {
    let mutual = extended(
        "trcfae",
        "expressions
  {letrec {{<f> : <A> <e1>} ...} <e2>}
    binds f in every e1, f in e2
typing
  Γ, f : A ... ⊢ e1 : A ...    Γ, f : A ... ⊢ e2 : B
  --- Letrec
  Γ ⊢ {letrec {{f : A e1} ...} e2} : B
evaluation
  {letrec {} e2} --> e2
  {letrec {{f : A e} {g : C e1} ...} e2} --> {rec {f : A {letrec {{g : C e1} ...} e}} {letrec {{g : C e1} ...} e2}}",
    );
    let parity = "{letrec {{even : (num -> bool) {fun {n : num} {if0 n true {odd {- n 1}}}}}
                           {odd : (num -> bool) {fun {n : num} {if0 n false {even {- n 1}}}}}}
                    {odd 7}}";
    let hiding = "{with {a : bool true} {letrec {{a : num 2} {b : num 1}} {if a 1 2}}}";
    assert_results(&mutual, &[(parity, "true"), (hiding, "E0301")]);
}

#[test]
fn a_form_is_known_by_its_whole_pattern() {
    let forms = "expressions\n  {pick left <e1> <e2>}\n  {pick 2 <e1> <e2>}\nevaluation\n";
    let rules = |one, other| {
        format!("{forms}  {{pick left e1 e2}} --> {one}\n  {{pick 2 e1 e2}} --> {other}")
    };
    let picks = extended("rcfae", &rules("e1", "e2"));
    assert_results(&picks, &[("{pick left 1 2}", "1"), ("{pick 2 1 2}", "2"), ("{+ 2 2}", "4")]);
    let program = "{pick left 1 2}".into();
    assert!(translate(&program, &picks, language("rcfae")).is_err());
}

#[test]
fn subtyping_is_reflexive_tries_every_rule_and_chains_them() {
    let unions = extended(
        "trcfae",
        "types\n  (U <A> <B>)\n  (one <A>)\n  (two <A>)\n  (three <A>)\ntyping
  (U A B) <: C  if A <: C  and B <: C
  A <: (U B C)  if A <: B
  A <: (U B C)  if A <: C
  (one A) <: (two B)  if A <: B
  (two A) <: (three B)  if A <: B",
    );
    let holds = [
        ("(U num bool)", "(U num bool)"),
        ("(U num bool)", "(U bool num)"),
        ("bool", "(U num bool)"),
        ("(one num)", "(three (U bool num))"),
    ];
    for (narrow, wide) in holds {
        assert!(fits(&unions, narrow, wide), "{narrow} <: {wide}");
    }
    for (narrow, wide) in [("(U num bool)", "num"), ("(three num)", "(one num)")] {
        assert!(!fits(&unions, narrow, wide), "{narrow} <: {wide}");
    }
}

#[test]
fn every_premise_of_subtyping_counts() {
    let rule =
        "typing\n  bool <: num\n\n  A <: C    B <: D    C <: D\n  --- Pair\n  (A * B) <: (C * D)";
    let pairs = extended("trcfae", rule);
    assert!(fits(&pairs, "(bool * bool)", "(bool * num)"));
    assert!(!fits(&pairs, "(bool * bool)", "(num * bool)"));
}

#[test]
fn a_rule_that_loops_is_named() {
    let rule = "types\n  (U <A>)\ntyping\n  (U (U A)) <: B\n  --- Grow\n  (U A) <: B";
    let errors = extended("trcfae", rule).check(&"{fun {x : (U num)} {+ x 1}}".into()).errors;
    assert!(errors[0].report(&"".into()).contains("Grow"), "{errors:?}");
}

#[test]
fn a_value_metavariable_and_a_condition_beside_the_bar_restrict_a_rule() {
    let restricted = "typing\n  Γ, X ⊢ v : A\n  --- T-TAbs\n  Γ ⊢ lambda X. v : All X. A";
    let restricted = extended("system-f", restricted);
    let accepts = |program: &str| restricted.check(&program.into()).errors.is_empty();
    assert!(accepts("lambda X. lambda x:X. x") && !accepts("lambda X. (lambda x:Nat. x) 1"));

    let rule =
        "typing\n  Γ ⊢ e1 : A    Γ ⊢ e2 : B\n  --- Pair  if A = B\n  Γ ⊢ {pair e1 e2} : (A * B)";
    let cases = [("{fst {pair 1 2}}", "1"), ("{pair 1 true}", "E0304")];
    assert_results(&extended("trcfae", rule), &cases);
}

#[test]
fn only_the_programs_that_need_a_faulty_line_are_refused() {
    let text =
        b"language l\nsyntax ml\nexpressions\n  let <x> <x> ... = <e1> in <e2>\n    is let\n";
    let path = folder("refusal", &[("l.gamut", text)]).join("l.gamut");
    let path = path.to_str().unwrap();
    assert_eq!(gamut(&["run", "-l", path, "-e", "7"]).output, "7\n");
    let needing = ["-l", path, "-e", "let f y = 1 in f"];
    let commands = [
        [&["run"], &needing[..]].concat(),
        [&["step"], &needing[..]].concat(),
        [&["compare"], &needing[..]].concat(),
        vec!["fuzz", path],
        vec!["generate", path],
    ];
    for command in commands {
        let refused = gamut(&command);
        assert!(refused.status == 2 && refused.errors.contains("l.gamut:4:"), "{refused:?}");
    }
    assert!(gamut(&["describe", path]).errors.contains("l.gamut:4:"));
}

#[test]
fn a_pasted_file_is_the_same_as_a_clean_one() {
    let described = |name, text: &str| {
        let path = folder(name, &[("l.gamut", text.as_bytes())]).join("l.gamut");
        let finished = gamut(&["describe", path.to_str().unwrap()]);
        assert_eq!((finished.status, &*finished.errors), (0, ""));
        finished.output
    };
    let clean = "language l extends trcfae\nexpressions\n  {first <e1> <e'>}\ntyping
  Γ ⊢ e1 : A    Γ ⊢ e' : B\n  --- First\n  Γ ⊢ {first e1 e'} : A\nevaluation
  {first v1 v'} --> v1";
    let pasted =
        "Language l extends trcfae\nExpressions // new\n  {ﬁrst <e₁> <e′>} // of two\nTyping
  Gamma ⊢ 𝑒₁\u{a0}: 𝐴    Gamma ⊢ e′ : B\n  First ———\n  Gamma |- {ﬁrst e₁ e′} : A\nEvaluation:
  {ﬁrst v₁ v′} −→ v₁ // the other is dropped";
    assert_eq!(described("pasted", pasted), described("clean", clean));
}

#[test]
fn slashes_stay_an_operator_where_a_form_has_them() {
    let form = "expressions\n  {// <e1> <e2>}  // subtracts\n    is subtract";
    assert_results(&extended("rcfae", form), &[("{// 5 3}", "2")]);
}

#[test]
fn a_binding_by_need_that_was_left_is_forced_again() {
    let forms = "expressions\n  {raise <e>}\n    is raise\n  {try <e1> <x> <e2>}\n    is try\n";
    let lazy = extended("rcfae", &format!("{forms}evaluation\n  arguments are passed by need"));
    assert_results(&lazy, &[("{rec {t {raise 3}} {+ {try t e e} {try t e e}}}", "6")]);
}

#[test]
fn a_gradual_loop_needs_no_space_and_blame_names_the_side() {
    let gradual = language("gradual");
    for last in ["0", "{pair 1 2}", "{fun {x} x}"] {
        let program =
            format!("{{rec {{f {{fun {{n}} {{if0 n {last} {{f {{- n 1}}}}}}}}}} {{f 300000}}}}");
        let outcome = gradual.run(&program.as_str().into(), &Limits::default().memory(1 << 20));
        assert!(outcome.errors.is_empty(), "{last}: {:?}", outcome.errors);
    }
    let note = |program: &str| {
        gradual.run(&program.into(), &Limits::default()).errors[0].notes().join(" ")
    };
    let function = note("{with {g {fun {x} true}} {with {f : (num -> num) g} {f 1}}}");
    let caller = note("{with {f {fun {x : num} x}} {f true}}");
    assert!(function.starts_with("the function is at fault"), "{function}");
    assert!(caller.starts_with("the caller is at fault"), "{caller}");
}
