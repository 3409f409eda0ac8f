//! Every typing rule, passing and failing.

use std::collections::BTreeSet;

use gamut::tools::{Extent, derive};

use crate::support::{REGISTRY, gamut, language};

/// A language, a rule, a program that ends in that rule with its type, and a program in which the
/// rule fails. An axiom cannot fail, so there the second program misuses its type.
const CASES: &[(&str, &str, &str, &str, &str)] = &[
    ("trcfae", "Num", "1/2", "num", "{1 2}"),
    ("trcfae", "True", "true", "bool", "{+ true 1}"),
    ("trcfae", "False", "false", "bool", "{+ 1 false}"),
    ("trcfae", "Add", "{+ 1 2}", "num", "{+ 1 true}"),
    ("trcfae", "Subtract", "{- 1 2}", "num", "{- true 1}"),
    ("trcfae", "Equal", "{= 1 2}", "bool", "{= true true}"),
    ("trcfae", "Less", "{< 1 2}", "bool", "{< 1 true}"),
    ("trcfae", "Greater", "{> 1 2}", "bool", "{> true 1}"),
    ("trcfae", "If", "{if true 1 2}", "num", "{if 0 1 2}"),
    ("trcfae", "If", "{if true true false}", "bool", "{if true 1 false}"),
    ("trcfae", "If0", "{if0 0 true false}", "bool", "{if0 true 1 2}"),
    ("trcfae", "Pair", "{pair 1 true}", "(num * bool)", "{pair 1 nothing}"),
    ("trcfae", "Fst", "{fst {pair 1 true}}", "num", "{fst 1}"),
    ("trcfae", "Snd", "{snd {pair 1 true}}", "bool", "{snd true}"),
    ("trcfae", "Call", "{{fun {n : num} true} 1}", "bool", "{{fun {n : num} n} true}"),
    ("trcfae", "With", "{with {b : bool true} b}", "bool", "{with {b : bool 1} b}"),
    (
        "trcfae",
        "Rec",
        "{rec {f : (num -> bool) {fun {n : num} {f n}}} f}",
        "(num -> bool)",
        "{rec {f : num true} 1}",
    ),
    (
        "picky-rec",
        "Fun",
        "{fun {n : Num} : Bool {< n 1}}",
        "{Num -> Bool}",
        "{fun {n : Num} : Bool n}",
    ),
    (
        "picky-inferred",
        "Fun",
        "{fun {f} {call f f}}",
        "{{Rec 'a {'a -> 'b}} -> 'b}",
        "{fun {f} {call f {+ f 1}}}",
    ),
    (
        "tvrcfae",
        "Withtype",
        "{withtype {t {a num}} a}",
        "(num -> t)",
        "{withtype {t {a num} {a bool}} 1}",
    ),
    (
        "tvrcfae",
        "Cases",
        "{withtype {t {a num}} {cases t {a 1} {a {n} n}}}",
        "num",
        "{withtype {t {a num}} {cases t 1 {a {n} n}}}",
    ),
    ("funpp", "Type-var", "{with {a 1} a}", "Num", "a"),
    ("funpp", "Type-num", "1", "Num", "{ite 1 1 1}"),
    ("funpp", "Type-true", "btrue", "Bool", "{fst btrue}"),
    ("funpp", "Type-false", "bfalse", "Bool", "{fst bfalse}"),
    ("funpp", "Type-binop", "{< 1 2}", "Bool", "{< 1 btrue}"),
    ("funpp", "Type-ite", "{ite btrue 1 2}", "Num", "{ite btrue 1 btrue}"),
    ("funpp", "Type-with", "{with* {{a 1} {b {< a a}}} b}", "Bool", "{with* {{a b} {b 1}} a}"),
    (
        "funpp",
        "Type-lam",
        "{lam f {-> Num Num Num} 1}",
        "{-> {-> Num {-> Num Num}} Num}",
        "{lam a Num b}",
    ),
    ("funpp", "Type-app", "{app {lam a Num a} 1}", "Num", "{app 1 1}"),
    ("funpp", "Type-rec", "{rec u Bool u}", "Bool", "{rec u Bool 1}"),
    ("funpp", "Type-pair", "{pair 1 btrue}", "{* Num Bool}", "{pair a 1}"),
    (
        "funpp",
        "Type-pair-case",
        "{pair-case {pair btrue 1} {a a => a}}",
        "Bool",
        "{pair-case 1 {a b => a}}",
    ),
    ("funpp", "Type-fst", "{fst {pair 1 btrue}}", "Num", "{fst 1}"),
    ("funpp", "Type-snd", "{snd {pair 1 btrue}}", "Bool", "{snd 1}"),
    ("funpp", "Type-empty", "{empty Bool}", "{List Bool}", "{+ 1 {empty Num}}"),
    ("funpp", "Type-cons", "{cons 1 {empty Num}}", "{List Num}", "{cons 1 {empty Bool}}"),
    (
        "funpp",
        "Type-list-case",
        "{list-case {empty Num} {empty => 0} {cons h t => h}}",
        "Num",
        "{list-case {empty Num} {empty => 0} {cons h t => t}}",
    ),
    ("picky-sub", "Num", "2.0", "Num", "{with {n : Int 2.0} n}"),
    ("picky-sub", "Add", "{+ 1 2}", "Int", "{with {n : Int {+ 1 0.5}} n}"),
    ("picky-sub", "List", "{list 1 0.5 2}", "{Listof Num}", "{list 1 {list 1}}"),
    ("picky-sub", "First", "{first {list 1}}", "Int", "{first 1}"),
    ("picky-sub", "Rest", "{rest {list 1}}", "{Listof Int}", "{rest {box 1}}"),
    (
        "picky-sub",
        "Box",
        "{with {b : {Boxof Num} {box 1}} b}",
        "{Boxof Num}",
        "{with {b : {Boxof Int} {box 0.5}} b}",
    ),
    ("picky-sub", "Unbox", "{unbox {box 1}}", "Int", "{unbox 1}"),
    ("picky-sub", "Set-box", "{set-box! {box 0.5} 1}", "Void", "{set-box! {box 1} 0.5}"),
    (
        "picky-sub",
        "Sub",
        "{with {f : {Int -> Num} {fun {n : Num} : Int 1}} f}",
        "{Int -> Num}",
        "{with {f : {Num -> Num} {fun {n : Int} : Int 1}} f}",
    ),
    ("checked", "Const", "-3", "int", "(3 3)"),
    ("checked", "Var", "v", "int", "w"),
    ("checked", "Diff", "-(i, x)", "int", "-(1, zero?(1))"),
    ("checked", "Zero", "zero?(1)", "bool", "zero?(zero?(1))"),
    ("checked", "Proc", "proc (b : bool) 1", "(bool -> int)", "proc (b : bool) -(b, 1)"),
    (
        "checked",
        "Letrec",
        "letrec bool f(n : int) = (f n) in f",
        "(int -> bool)",
        "letrec bool f(n : int) = n in f",
    ),
    ("checked-ext", "Let", "let x = zero?(1) y = x in y", "int", "let a = 1 b = a in b"),
    (
        "checked-ext",
        "Call",
        "(proc (a : int, b : bool) b 1 zero?(1))",
        "bool",
        "(proc (a : int) a)",
    ),
    ("checked-ext", "Set", "set x = 1", "void", "set x = zero?(1)"),
    ("checked-ext", "Begin", "begin 1; zero?(1) end", "bool", "begin (1); 2 end"),
    ("checked-ext", "Newpair", "pair(1, zero?(1))", "(pairof int bool)", "pair(a, 1)"),
    ("checked-ext", "Unpair", "unpair a a = pair(1, zero?(1)) in a", "bool", "unpair a b = 1 in a"),
    ("checked-ext", "Left", "left(pair(1, zero?(1)))", "int", "left(1)"),
    ("checked-ext", "Right", "right(pair(1, zero?(1)))", "bool", "right(1)"),
    (
        "checked-ext",
        "Setleft",
        "setleft pair(1, zero?(1)) = 2",
        "void",
        "setleft(pair(zero?(1), 1), 2)",
    ),
    (
        "checked-ext",
        "Setright",
        "setright(pair(zero?(1), 1), 2)",
        "void",
        "setright pair(1, zero?(1)) = 2",
    ),
    (
        "checked-ext",
        "Emptylist",
        "emptylist_listof int",
        "(listof (listof int))",
        "zero?(emptylist[int])",
    ),
    ("checked-ext", "Cons", "cons(1, emptylist_int)", "(listof int)", "cons(1, 2)"),
    ("checked-ext", "Car", "car(list(1))", "int", "car(1)"),
    ("checked-ext", "Cdr", "cdr(list(1))", "(listof int)", "cdr(1)"),
    ("checked-ext", "Null", "null?(list(1))", "bool", "null?(1)"),
    ("checked-ext", "Newref", "newref(1)", "(refto int)", "newref(a)"),
    ("checked-ext", "Deref", "deref(newref(1))", "int", "deref(1)"),
    ("checked-ext", "Setref", "setref(newref(1), 2)", "void", "setref(newref(1), zero?(1))"),
    (
        "inferred",
        "Call",
        "proc (f) proc (a) (f (f a))",
        "((ty1 -> ty1) -> (ty1 -> ty1))",
        "proc (f) (f f)",
    ),
    (
        "poly",
        "Gen",
        "let f = proc () let r = newref(emptylist) in r in pair((f), (f))",
        "(pairof (refto (listof ty1)) (refto (listof ty2)))",
        "let r = newref(emptylist) in let s = r in setref(r, list(deref(s)))",
    ),
    (
        "poly",
        "Gen",
        "let f = proc (a) a in (f f)",
        "(ty1 -> ty1)",
        "let f = (proc (g) g proc (a) a) in (f f)",
    ),
    (
        "poly",
        "Inst",
        "let e = list(emptylist) in pair(e, e)",
        "(pairof (listof (listof ty1)) (listof (listof ty2)))",
        "proc (a) let b = a in pair((b 1), zero?(b))",
    ),
    (
        "poly",
        "Letrec",
        "letrec f(a) = a in pair((f 1), (f f))",
        "(pairof int (ty1 -> ty1))",
        "letrec f(a) = a g(a) = (f a) in begin set f = proc (n) -(n, 1); (g g) end",
    ),
    (
        "poly",
        "Let",
        "let f = proc (a) a in begin set f = f; (f 1) end",
        "int",
        "let f = proc (a) a in begin set f = f; (f f) end",
    ),
    ("stlc", "T-Nat", "1", "Nat", "1 2"),
    ("stlc", "T-Float", "1.5", "Float", "succ 1.5"),
    ("stlc", "T-String", "\"\"", "String", "succ \"\""),
    ("stlc", "T-True", "true", "Bool", "succ true"),
    ("stlc", "T-False", "false", "Bool", "succ false"),
    ("stlc", "T-Unit", "unit", "Unit", "succ unit"),
    ("stlc", "T-Var", "lambda n:Nat. n", "Nat -> Nat", "n"),
    ("stlc", "T-Abs", "lambda n:A. 1", "A -> Nat", "lambda n:Nat. n n"),
    ("stlc", "T-App", "(lambda n:Nat. n) 1", "Nat", "(lambda n:Nat. n) true"),
    ("stlc", "T-If", "if true then 1 else 2", "Nat", "if true then 1 else true"),
    ("stlc-sub", "T-If", "if true then 1 else true", "Top", "if 1 then 1 else 2"),
    ("stlc", "T-Let", "let n = 1 in n", "Nat", "let n = n in 1"),
    ("stlc", "T-Letrec", "letrec n:Nat = n in n", "Nat", "letrec n:Nat = true in n"),
    ("stlc-sub", "T-Letrec", "letrec n:Top = 1 in n", "Nat", "letrec n:Top = succ n in n"),
    ("stlc", "T-Succ", "succ 1", "Nat", "succ true"),
    ("stlc", "T-Pred", "pred 1", "Nat", "pred true"),
    ("stlc", "T-IsZero", "iszero 1", "Bool", "iszero true"),
    ("stlc-sub", "T-Fix", "fix (lambda n:Top. 1)", "Nat", "fix (lambda n:Nat. n as Top)"),
    ("stlc", "T-TimesFloat", "timesfloat 1.0 2.0", "Float", "timesfloat 1 2.0"),
    ("stlc", "T-Proj", "{a=1}.a", "Nat", "{a=1}.b"),
    ("stlc", "T-Ascribe", "1 as Nat", "Nat", "1 as Bool"),
    ("stlc", "T-Seq", "(unit; 1)", "Nat", "(1; 1)"),
    ("stlc", "T-Rcd", "{1, a=true}", "{Nat, a:Bool}", "{1, 1=true}"),
    ("stlc", "T-Variant", "<a=1> as <a:Nat>", "<a:Nat>", "<b=1> as <a:Nat>"),
    ("stlc", "T-Case", "case <a=1> as <a:Nat> of <a=n> ==> n", "Nat", "case 1 of <a=n> ==> n"),
    ("stlc", "Define", "n = 1; n", "Nat", "n = n; 1"),
    ("stlc", "Declare", "n : A; n", "A", "n : A; succ n"),
    ("stlc", "Abbreviate", "T = Nat; 1 as T", "T", "T = Bool; 1 as T"),
    (
        "system-fsub",
        "Declare-type",
        "X<:Nat; lambda x:X. succ x",
        "X -> Nat",
        "X; lambda x:X. succ x",
    ),
    ("stlc", "Result", "true; 1", "Nat", "1 1; 1"),
    ("stlc-rec", "T-Fld", "fold [Rec X. Nat] 1", "Rec X. Nat", "fold [Rec X. X] 1"),
    ("stlc-rec", "T-Unfld", "unfold [Rec X. {X}]", "(Rec X. {X}) -> {Rec X. {X}}", "unfold [Nat]"),
    ("system-f", "T-TAbs", "lambda X. 1", "All X. Nat", "lambda X. lambda x:X. succ x"),
    ("system-f", "T-TApp", "(lambda X. 1) [Bool]", "Nat", "1 [Bool]"),
    (
        "system-fsub",
        "T-Pack",
        "{*Nat, 1} as {Some X<:Nat, X}",
        "{Some X<:Nat, X}",
        "{*Top, 1} as {Some X<:Nat, X}",
    ),
    (
        "system-f",
        "T-Unpack",
        "p : {Some X, X}; let {Y, y} = p in 1",
        "Nat",
        "p : {Some X, X}; let {Y, y} = p in y",
    ),
    ("system-f", "Open", "p : {Some X, X}; {Y, y} = p; y", "Y", "{Y, y} = 1; y"),
    ("stlc-sub", "Sub-Top", "1 as Top", "Top", "{1, 2} as {Top, Bool}"),
    ("system-fsub", "Sub-Bound", "X<:Nat; x : X; x as Nat", "Nat", "X<:Nat; x : X; x as Bool"),
    (
        "gradual",
        "Consistent",
        "{{fun {f} {f 1}} 2}",
        "?",
        "{with {f : (? -> num) {fun {a} {< a 1}}} 0}",
    ),
];

#[test]
fn each_rule_passes_and_fails() {
    for &(name, rule, good, r#type, bad) in CASES {
        let derivation = derive(&good.into(), language(name), Extent::Whole);
        assert_eq!(derivation.errors, [], "{good}");
        assert_eq!(derivation.judgments[0].r#type, r#type, "{good}");
        assert!(
            derivation.judgments.iter().any(|it| it.rule == rule && it.ok),
            "{good} does not use {rule}"
        );

        let derivation = derive(&bad.into(), language(name), Extent::Whole);
        assert!(!derivation.errors.is_empty() && !derivation.judgments[0].ok, "{bad}");
        assert!(
            rule == "Inst"
                || rule == "Gen"
                || derivation.judgments.iter().any(|it| it.rule == rule),
            "{bad} does not use {rule}"
        );
    }
}

#[test]
fn every_rule_of_every_language_has_a_case() {
    let tested: BTreeSet<&str> = CASES.iter().map(|case| case.1).collect();
    for language in REGISTRY.iter() {
        for rule in gamut(&["describe", language.name(), "--json"]).json()["typing_rules"]
            .as_array()
            .unwrap()
        {
            // A coercion is in no derivation, and has tests of its own.
            let name = rule["name"].as_str().unwrap();
            assert!(tested.contains(name) || name == "Coerce", "{language:?}: {rule}");
        }
    }
}

#[test]
fn independent_errors_all_appear_and_none_causes_another() {
    let cases = [
        ("trcfae", "{+ {+ 1 true} {fst 2}}", 2),
        ("trcfae", "{pair {+ 1} {if 1 2}}", 2),
        ("trcfae", "{+ {{fst unknown} 1} {if true 1 false}}", 2),
        ("trcfae", "{with {n : num true} {+ n n}}", 1),
        ("trcfae", "{+ 1 \"open}", 1),
        ("tvrcfae", "{{fun {a : nothing} {+ a {fst a}}} 1}", 1),
        ("inferred", "let id = proc (a) a in if (id zero?(0)) then (id 1) else 0", 1),
        ("checked", "let a = -(1 2) in zero?()", 2),
        ("poly", "let f = (1 2) in pair((f 1), -(f, 1))", 1),
    ];
    for (name, program, count) in cases {
        assert_eq!(language(name).check(&program.into()).errors.len(), count, "{program}");
    }
}
