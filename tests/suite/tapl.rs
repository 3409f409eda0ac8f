//! The languages of Pierce's book, and each tool on them.

use gamut::prelude::*;
use gamut::tools::{Extent, Search, derive, find, step, translate};
use gamut::{ErrorKind, Limits};

use crate::support::{Variant, gamut, gamut_with_input, language, result, run};

fn type_of(name: &str, program: &str) -> String {
    let outcome = language(name).check(&program.into());
    outcome.r#type.unwrap_or_else(|| outcome.errors[0].code())
}

#[test]
fn each_expression_has_a_result() {
    let program = "1; b = true; {b, unit}; T = Nat; c = 2;";
    assert_eq!(gamut(&["run", "-l", "fullsimple", "-e", program]).output, "1\n{true, unit}\n");
    assert_eq!(gamut(&["check", "-l", "stlc", "-e", program]).output, "Nat\n{Bool, Unit}\n");
    let json = gamut(&["run", "--json", "-l", "stlc", "-e", program]).json();
    assert_eq!((&json["type"], &json["value"]), (&"{Bool, Unit}".into(), &"{true, unit}".into()));
    assert_eq!(json["results"][0], serde_json::json!({"type": "Nat", "value": "1"}));

    let none = run("stlc", "b = true;");
    assert_eq!((none.r#type, none.value, none.errors), (None, None, vec![]));
    let failed = gamut(&["run", "-l", "stlc", "-e", "1; n : Nat; succ n; 3"]);
    assert_eq!((failed.status, failed.output.as_str()), (1, "1\n"));
}

#[test]
fn tokens() {
    for (program, value) in [
        ("{{1, {2, 3}}}.1.2.1", "2"),
        ("(λx:Float.1.5) 2.0", "1.5"),
        ("(\\x':Nat→Nat. x' 1) (λ_:Nat.7)", "7"),
        ("/* /* 1 */ */ \"a\\\"\\n\\\\\"", "\"a\\\"\\n\\\\\""),
        ("timesfloat 2.0 50000000000000000000000.0", "100000000000000000000000.0"),
        ("{2=true, 1=0}", "{2=true, 1=0}"),
        ("<a=<b=1> as <b:Nat>> as <a:<b:Nat>>", "<a=<b=1>>"),
        ("lambda _:Nat. _", "E0201"),
        ("\"\\q\"", "E0103"),
        ("{1 2,}", "E0106"),
    ] {
        assert_eq!(result(&run("stlc", program)), value, "{program}");
    }
}

#[test]
fn a_fixed_point_is_developed_only_where_it_is_read() {
    let lazy =
        "f = lambda x:Nat. if true then 5 else x; apply = lambda g:Nat -> Nat. fix g; apply f";
    assert_eq!(result(&run("stlc", lazy)), "5");
    let strict = "f = lambda x:Nat. (lambda y:Nat. 5) x; fix f".into();
    assert_eq!(result(&language("stlc").run(&strict, &Limits::default().fuel(1_000))), "E0507");
}

#[test]
fn types_print_as_they_are_written() {
    for (name, program, printed) in [
        ("stlc", "T = Nat -> Nat; lambda f:T. {f, f 1}", "T -> {T, Nat}"),
        ("stlc", "T = Nat; n = 1 as T; T = Bool; {n, true as T}", "{Nat, T}"),
        ("stlc-sub", "if true then {a=1, true} else {b=1, false}", "{2:Bool}"),
        ("system-f", "lambda f:(All X. X) -> (All X. X). 0", "((All X. X) -> All X. X) -> Nat"),
        ("system-f", "lambda X. lambda X. lambda x:X. x", "All X. All X. X -> X"),
        ("system-f", "lambda X. lambda x:X. lambda X. x", "All X. X -> All X1. X"),
        ("system-f", "(lambda X. lambda A. lambda x:X. x) [A]", "All A1. A -> A"),
        (
            "system-fsub",
            "lambda X<:Top. lambda Y. lambda Z<:X. 0",
            "All X<:Top. All Y. All Z<:X. Nat",
        ),
    ] {
        assert_eq!(type_of(name, program), printed, "{program}");
    }
}

#[test]
fn joins_and_meets() {
    for (then, otherwise, join) in [
        ("{Some X, {a:X}}", "{Some X, {b:X}}", "Top"),
        ("{Some X, {a:X, b:X}}", "{Some Y, {b:Y}}", "{Some Y, {b:Y}}"),
        ("{a:Nat} -> Nat", "{a:Bool} -> Nat", "Top"),
        ("{a:Top, c:Nat} -> Nat", "{a:Bool, b:Nat} -> Bool", "{a:Bool, c:Nat, b:Nat} -> Top"),
        ("All X<:Nat. {X, X}", "All Y<:Nat. {Y, Nat, Y}", "All X<:Nat. {X, Nat}"),
        ("All X<:Nat. Nat", "All X<:Bool. Nat", "Top"),
        ("{P, P}", "{Q, Nat}", "{B, Top}"),
    ] {
        let program = format!("B; P<:B; Q<:B; p : {then}; q : {otherwise}; if true then p else q");
        assert_eq!(type_of("system-fsub", &program), join, "{then} and {otherwise}");
    }
}

#[test]
fn a_variable_is_used_as_its_bound_but_is_not_it() {
    let package = "lambda X<:{Some Y, Y}. ";
    assert_eq!(type_of("system-fsub", &format!("{package}{{*Nat, 0}} as X")), "E0302");
    let opened = format!("{package}lambda p:X. let {{Y, y}} = p in 0");
    assert_eq!(type_of("system-fsub", &opened), "All X<:{Some Y, Y}. X -> Nat");
}

#[test]
fn a_stated_type_is_compared_as_a_type() {
    let status = |name, stated, program| {
        gamut(&["check", "-l", name, "--type", stated, "-e", program]).status
    };
    assert_eq!(status("system-f", "All Y. Y -> Y", "lambda X. lambda x:X. x"), 0);
    assert_eq!(status("stlc", "{b:T, a:Nat}", "T = Bool; {a=1, b=true}"), 0);
    assert_eq!(status("stlc", "{a:Nat}", "{a=1, b=true}"), 1);
    assert_eq!(status("stlc-sub", "{a:Nat}", "{a=1, b=true}"), 0);

    let test = |stated: &str| {
        let text = format!("/* expect-type: {stated} */ {{a=1, b=true}}");
        let folder = crate::support::folder("stated", &[("t.stlc-sub", text.as_bytes())]);
        gamut(&["test", folder.to_str().unwrap()]).status
    };
    assert_eq!((test("{b:Bool, a:Nat}"), test("{a:Nat}")), (0, 1));
}

#[test]
fn reports() {
    let report = |(name, program): (&str, &str)| {
        format!(
            "----- {name}\n{program}\n\n{}\n",
            gamut(&["run", "-l", name, "-e", program]).errors
        )
    };
    let cases = [
        ("stlc", "succ succ 0;"),
        ("stlc", "one = 1\ntwo = succ one;"),
        ("stlc", "f = lambda n:Nat. n\nf 3;"),
        ("stlc", "if true than 1 else 2;\nlambda n. n;\nlambda n:nat. n;"),
        ("stlc", "{width=1, height=2}.hieght;"),
        ("stlc", "(lambda r:{width:Nat}. 1) {widht=1};"),
        ("stlc", "(lambda r:{a:Nat}. 1) {a=1, b=2};"),
        ("stlc", "Option = <none:Unit, some:Nat>;\nlambda o:Option. case o of <some=n> ==> n;"),
        ("stlc", "lambda o:<none:Unit, some:Nat>. case o of <some=n> ==> n | <nnoe=u> ==> 0;"),
        ("stlc-sub", "(lambda f:{a:Nat} -> Top. 0) (lambda r:{a:Nat, b:Nat}. r.b);"),
        (
            "stlc-rec",
            "L = Rec X. <nil:Unit, next:X>;\nlambda l:L. case l of <nil=u> ==> 0 | <next=n> ==> 1;",
        ),
        ("stlc-rec", "S = Rec X. {Nat, Unit -> X};\nlambda s:S. {0, lambda _:Unit. s} as S;"),
        ("system-f", "id = lambda X. lambda x:X. x;\nid 0;"),
        ("system-f", "lambda X. lambda x:X. lambda X. (lambda y:X. y) x;"),
        ("system-f", "let {X, p} = {*Nat, 0} as {Some X, X} in p;"),
        ("system-fsub", "(lambda X<:{a:Nat}. 0) [{b:Nat}];"),
        ("system-fsub", "(lambda X. lambda x:X. x) as All X<:Nat. X -> X;"),
    ];
    snapshot!(cases.map(report).concat());
}

#[test]
fn a_derivation_has_type_variables_and_subtyping() {
    let program = "lambda X<:{a:Nat, b:Nat}. lambda x:X. x as {a:Top}".into();
    let judgments = derive(&program, language("system-fsub"), Extent::Whole).judgments;
    let variable = judgments.iter().find(|it| it.rule == "T-Var").unwrap();
    assert_eq!(variable.context.as_deref().unwrap(), ["X <: {a:Nat, b:Nat}", "x : X"]);
    let steps = judgments.iter().filter(|it| it.relation == "<:");
    assert_eq!(Vec::from_iter(steps.map(|it| it.rule.as_str())), ["Sub-Bound", "Sub", "Sub-Top"]);
}

#[test]
fn steps_put_types_for_variables_and_capture_nothing() {
    let last = |program: &str| {
        let trace =
            step(&program.into(), language("system-f"), false, &Limits::default(), Extent::Whole);
        trace.steps.last().unwrap().term.clone()
    };
    assert_eq!(last("(lambda X. lambda Y. lambda x:X. x) [Y]"), "lambda Y1. lambda x:Y. x");
    assert_eq!(last("(lambda f:Y -> Y. lambda Y. f) (lambda y:Y. y)"), "lambda Y1. lambda y:Y. y");
    let unpack = "let {X, n} = {*Nat, 3} as {Some X, X} in (lambda u:Unit. lambda b:Bool. (lambda x:X. b) n) unit";
    assert_eq!(last(unpack), "lambda b:Bool. (lambda x:Nat. b) 3");
}

#[test]
fn translation_keeps_naturals_apart_from_numbers() {
    let crossed = |from, program: &str, to| {
        translate(&program.into(), language(from), language(to))
            .map_or_else(|errors| errors[0].message().to_owned(), |it| result(&run(to, &it.text)))
    };
    assert_eq!(crossed("stlc", "T = Nat; n = pred 0 as T; {succ n, true}.1", "trcfae"), "1");
    assert_eq!(crossed("rcfae", "{snd {pair true {{fun {My-n} {+ My-n 1}} 2}}}", "system-f"), "3");
    assert_eq!(crossed("rcfae", "{- 1 2}", "stlc"), "stlc has no subtraction");
    assert_eq!(crossed("stlc", "T = Nat; lambda n:T. unit", "trcfae"), "trcfae has no void");
    assert_eq!(crossed("rcfae", "-1", "stlc"), "stlc has only natural numbers");
    assert_eq!(crossed("trcfae", "{fun {n : num} n}", "stlc"), "stlc has no type `num`");
    assert_eq!(crossed("stlc", "lambda fold:Top. fold", "stlc-rec"), "<function>");
    assert_eq!(crossed("rcfae", "{with {λx 1} λx}", "stlc"), "1");
    assert_eq!(crossed("stlc", "Λ = Nat; 1 as Λ", "system-f"), "1");
    assert_eq!(crossed("stlc", "(lambda x:Top. x) 1", "stlc-sub"), "E0301");
    assert_eq!(
        crossed("system-fsub", "lambda X<:Nat. 0", "system-f"),
        "system-f has no bounds on type variables"
    );
}

#[test]
fn one_line_tells_subtyping_from_none() {
    let difference = find(language("stlc"), language("stlc-sub"), &Search::default().count(300));
    let program = difference.program.unwrap();
    assert!(!program.text().contains('\n'), "{}", program.text());
    assert_eq!(language("stlc").check(&program).errors[0].kind(), ErrorKind::Type);
}

#[test]
fn the_repl_keeps_what_commands_bind() {
    let input = "T = Nat -> Nat;\nf = lambda g:T. lambda n:Nat. if iszero n then 7 else g (pred n);\n\
        fix f 3; :let\n1; fix f 3;\n:let y succ 2\n{C, c} = {*Nat, y} as {Some X, X};\n:type lambda d:C. c\n";
    let expected =
        "f = <function> : T -> Nat -> Nat\n1 : Nat\n7 : Nat\ny = 3 : Nat\nc = 3 : C\nC -> C\n";
    assert_eq!(gamut_with_input(&["repl", "-l", "system-f"], input).output, expected);
}

#[test]
fn a_later_built_in_gives_way_to_a_registered_name() {
    let own =
        |name| Language::new(name, Variant::of(gamut::languages::trcfae::Trcfae)).summarized("own");
    let mut registry = Registry::built_in();
    registry.register(own("STLC")).unwrap();
    registry.register(own("mine").also_called("fullsub").also_called("system-f")).unwrap();
    for name in ["stlc", "fullsub", "system-f"] {
        assert_eq!(registry.get(name).unwrap().summary(), "own", "{name}");
    }
    assert_eq!(registry.get("stlc-sub").unwrap().name(), "stlc-sub");
    assert!(registry.register(own("stlc")).is_err() && registry.register(own("poly")).is_err());
}
