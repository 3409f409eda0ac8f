//! Calculi: the notation, and the search that runs it.

use gamut::tools::{Extent, Session, derive, respond};
use gamut::{ErrorKind, Language, Limits, Registry};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::support::{REGISTRY, ROOT, gamut, language, loaded, result, run};

pub fn calculus(text: &str) -> Language {
    REGISTRY.load(&format!("language l\n{text}").as_str().into(), |_| Err(String::new())).unwrap()
}

/// Each text is a program or a judgment, with its value or the code of its error.
pub fn assert_results(language: &Language, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let outcome = language.run(&(*text).into(), &Limits::default().fuel(1_000_000));
        assert_eq!(result(&outcome), *expected, "{text}: {:?}", outcome.errors);
    }
}

fn shipped() -> Vec<String> {
    let files = std::fs::read_dir(format!("{ROOT}/languages/calculi")).unwrap().flatten();
    files.map(|file| file.path().file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

fn answer(request: Value) -> Value {
    serde_json::from_str(&respond(&REGISTRY, &request.to_string())).unwrap()
}

#[test]
fn each_shipped_calculus_is_found_by_name_and_its_example_holds() {
    let listed = gamut(&["langs", "--json"]).output;
    for name in shipped() {
        assert!(listed.contains(&format!("\"{}\"", language(&name).name())));
        let tested = gamut(&["test", &format!("languages/calculi/{name}.gamut")]);
        assert!(tested.output.ends_with(" passed, 0 failed, 0 skipped\n"), "{tested:?}");
        assert!(!tested.output.starts_with('0') && tested.errors.is_empty(), "{tested:?}");
    }
}

#[test]
fn a_shipped_calculus_gives_way_and_is_no_row_of_a_comparison() {
    let mut registry = Registry::built_in();
    assert!(registry.iter().all(|language| language.name() != "imp"));
    let own = registry.load(&"language copl-ml extends flang".into(), |_| Err(String::new()));
    registry.register(own.unwrap()).unwrap();
    assert_results(registry.get("copl-ml").unwrap(), &[("{* 6 7}", "42")]);
    assert_results(registry.get("copl-eval-ml1").unwrap(), &[("6 * 7", "42")]);
}

#[test]
fn each_rule_is_printed_as_it_is_written_and_reads_back_the_same() {
    let signs = |text: &str| String::from_iter(text.split_whitespace()).replace(">=", "≥");
    for name in shipped() {
        let parent_of = |text: &String| {
            let heading = text.lines().find(|line| line.starts_with("language "))?;
            Some(heading.split_once(" extends ")?.1.to_owned())
        };
        let read = |name: String| {
            std::fs::read_to_string(format!("{ROOT}/languages/calculi/{name}.gamut")).unwrap()
        };
        let files =
            std::iter::successors(Some(read(name.clone())), |text| parent_of(text).map(read));
        let (text, described) =
            (signs(&String::from_iter(files)), answer(json!({"action": "describe", "lang": name})));
        for rule in described["typing_rules"].as_array().unwrap() {
            for claim in rule["premises"].as_array().unwrap().iter().chain([&rule["conclusion"]]) {
                assert!(text.contains(&signs(claim.as_str().unwrap())), "{name}: {claim}");
            }
        }
        let starter = &answer(json!({"action": "starter", "lang": name}))["definition"];
        let again = answer(json!({"action": "describe", "definition": starter}));
        assert_eq!(again["typing_rules"], described["typing_rules"], "{name}: {again}");
    }
}

/// A term that mostly has the type `wanted`, which is `Nat`, `Bool` or `Nat -> Nat`.
fn term(random: &mut TestRng, wanted: usize, scope: &[usize], depth: usize) -> String {
    const TYPES: [&str; 3] = ["Nat", "Bool", "Nat -> Nat"];
    let wanted = if random.random_ratio(1, 40) { random.random_range(0..3) } else { wanted };
    let (other, choice) =
        (random.random_range(0..3), random.random_range(0..if depth == 0 { 2 } else { 6 }));
    // There are three names, so that one often hides another.
    let name = |index: usize| ["a", "b", "c"][index % 3];
    let variable = scope.iter().rposition(|&own| own == wanted).filter(|_| choice == 0);
    let mut part = |wanted, bound: &[usize]| {
        format!("({})", term(random, wanted, &[scope, bound].concat(), depth.saturating_sub(1)))
    };
    match (choice, wanted) {
        _ if let Some(index) = variable => name(index).to_owned(),
        (2, _) => {
            format!("if {} then {} else {}", part(1, &[]), part(wanted, &[]), part(wanted, &[]))
        }
        (3, _) => format!(
            "(lambda {}:{}. {}) {}",
            name(scope.len()),
            TYPES[other],
            part(wanted, &[other]),
            part(other, &[])
        ),
        (4, 0) => format!("succ {}", part(0, &[])),
        (5, 0) => format!("{} {}", part(2, &[]), part(0, &[])),
        (4 | 5, 1) => format!("iszero {}", part(0, &[])),
        (_, 0) => other.to_string(),
        (_, 1) => (other == 0).to_string(),
        _ => format!("lambda {}:Nat. {}", name(scope.len()), part(0, &[0])),
    }
}

#[test]
fn a_simply_typed_calculus_agrees_with_stlc() {
    let (typed, mut random) = (
        loaded("examples/calculi/typed.gamut"),
        TestRng::from_seed(RngAlgorithm::ChaCha, &[3; 32]),
    );
    let mut accepted = 0;
    for count in 0..1_500 {
        let program = term(&mut random, count % 3, &[], 4);
        let (ours, theirs) =
            (typed.run(&program.as_str().into(), &Limits::default()), run("stlc", &program));
        assert!(
            ours.errors.iter().all(|error| error.kind() == ErrorKind::Type),
            "{program}: {:?}",
            ours.errors
        );
        assert_eq!(ours.errors.is_empty(), theirs.errors.is_empty(), "{program}");
        assert_eq!(
            ours.r#type.as_ref().map(|it| it.replace('→', "->")),
            theirs.r#type,
            "{program}"
        );
        if ours.r#type.is_some_and(|it| !it.contains('→')) {
            assert_eq!(ours.value, theirs.value, "{program}");
        }
        accepted += usize::from(ours.errors.is_empty());
    }
    assert!((700..1_400).contains(&accepted), "{accepted}");
}

#[test]
fn substitution_captures_nothing_and_equality_ignores_bound_names() {
    let lambda = calculus(
        "grammar\n  x, y : name\n  e ::= x\n    | λx. e    binds x in e\n    | e e    precedence 9 left
    | let x = e1 in e2    means (λx. e2) e1\n    | e1; e2    precedence 1 right    means (λy. e2) e1
judgments\n  e --> e'\n  e same as e'    gives nothing\n  x new for e    gives x
rules\n  (λx. e) e' --> [x ↦ e']e  (beta)\n  e same as e\n  x new for e  if x ∉ FV(e)",
    );
    assert_results(
        &lambda,
        &[
            ("(λx. λy. x y) y --> ?", "(λx. λy. x y) y --> λy'. y y'"),
            ("(\\x. \\x. x) y --> \\z. z", "(λx. λx. x) y --> λz. z"),
            ("let a = b in a a --> ?", "(λa. a a) b --> b b"),
            ("a; y1 --> ?", "(λy2. y1) a --> y1"),
            ("λa. λb. a same as λb. λa. b", "λa. λb. a same as λb. λa. b"),
            ("λa. λb. a same as λa. λa. a", "E0601"),
            ("λa. b same as λb. b", "E0601"),
            ("? new for x1 x2", "x3 new for x1 x2"),
            ("a new for λb. a", "E0601"),
        ],
    );
}

#[test]
fn sequences_are_built_and_taken_apart() {
    let scheme = calculus(
        "comments ;\ngrammar\n  n : number\n  x : name like a-b?\n  v ::= n | [v, ...]\n    | (lambda (x ...) e)    binds x in e
  e ::= v | x | [e, ...] | (e ...) | (+ e ...) | (last e)
  E ::= □ | (v ... E e ...) | (+ v ... E e ...) | [v, ..., E, e, ...] | (last E)
judgments\n  e --> e'
functions\n  sum(n ...) gives n\n    sum() = 0\n    sum(n n' ...) = n + sum(n' ...)
programs\n  a program is e\n  its value is v  if e -->* v
rules\n  E[((lambda (x ...) e) v ...)] --> E[e[x := v, ...]]  (Call)
  E[(+ n ...)] --> E[sum(n ...)]  (Add)\n  E[(last [v1, ..., v])] --> E[v]  if not v = []  (Last)",
    );
    assert_results(
        &scheme,
        &[
            ("((lambda (a is-b?) [is-b?, (+ a a -1)]) 4 (+)) ; a comment", "[0, 7]"),
            ("((lambda () (last [1, (+ 1 1)])))", "2"),
            ("((lambda (a) a) 1 2)", "E0401"),
            ("(last [[]])", "E0401"),
            ("(+ 1 b)", "E0201"),
        ],
    );
}

#[test]
fn an_abstract_machine_runs_with_a_stack_of_frames() {
    let machine = calculus(
        "grammar\n  n : number\n  e ::= n\n    | e - e    precedence 6 left\n    | e / e    precedence 7 left
  F ::= □ - e | n - □ | □ / e | n / □\n  K ::= F; ...
judgments\n  ⟨e, K⟩ ↦ ⟨e', K'⟩
programs\n  a program is e\n  its value is n  if <e, {}> |->* <n, {}>
rules\n  ⟨e1 - e2, K⟩ ↦ ⟨e1, □ - e2; K⟩  (Push)\n  ⟨e1 / e2, K⟩ ↦ ⟨e1, □ / e2; K⟩  (Push)
  ⟨n, □ - e; K⟩ ↦ ⟨e, n - □; K⟩  (Swap)\n  ⟨n, □ / e; K⟩ ↦ ⟨e, n / □; K⟩  (Swap)
  ⟨n2, n1 - □; K⟩ ↦ ⟨n1 - n2 - 0, K⟩  if n1 < n2  and n1 > n2  (Never)
  ⟨n2, n1 - □; K⟩ ↦ ⟨n, K⟩  if n = n1 - n2  (Subtract)\n  ⟨n2, n1 / □; K⟩ ↦ ⟨n, K⟩  if n = n1 / n2  (Divide)",
    );
    assert_results(&machine, &[("9 - 7 / 2 - -1", "7"), ("1 / (2 - 2)", "E0401")]);
}

#[test]
fn a_small_derivation_is_found_past_a_circular_rule_and_no_other_is_denied() {
    let cases = [
        ("Z is less than S(S(S(S(Z))))", "Z is less than S(S(S(S(Z))))"),
        ("S(Z) is less than Z", "E0507"),
    ];
    assert_results(language("copl-compare-nat1"), &cases);
}

#[test]
#[ignore = "it takes a gigabyte, so only CI runs it"]
fn a_derivation_is_found_past_a_rule_that_climbs_for_ever() {
    let looping = calculus(
        "grammar\n  n ::= Z | S(n)\njudgments\n  n ok    gives nothing
rules\n  S(n) ok  if S(S(n)) ok  (Up)\n  S(n) ok  if n ok  (Down)\n  Z ok  (Zero)",
    );
    let derivation = derive(&"S(S(Z)) ok".into(), &looping, Extent::Whole);
    assert_eq!(
        Vec::from_iter(derivation.judgments.iter().map(|it| it.text())),
        ["S(S(Z)) ok", "S(Z) ok", "Z ok"]
    );
}

#[test]
fn a_shared_premise_is_proved_once_and_a_long_run_keeps_no_past() {
    let nested = format!("{}true{}", "1 + (".repeat(2_000), ")".repeat(2_000));
    let outcome =
        language("copl-eval-ml1-err").run(&nested.as_str().into(), &Limits::default().fuel(50_000));
    assert_eq!(result(&outcome), "error");
    let turns = "i := 0; while i < 30000 do if i < 5 then i := i + 1 else i := i + 1";
    assert_eq!(
        result(&language("imp").run(&turns.into(), &Limits::default().memory(64 << 10))),
        "i = 30000"
    );
    let endless = "let rec f = fun n -> 1 + f n in f 1".into();
    assert_eq!(
        result(&language("copl-eval-ml3").run(&endless, &Limits::default().memory(8 << 20))),
        "E0504"
    );
}

#[test]
fn a_shared_premise_keeps_what_it_gave_in_a_derivation() {
    let program = "if true - 1 then 0 else 4".into();
    let derivation = derive(&program, language("copl-eval-ml1-err"), Extent::Whole);
    assert_eq!(derivation.judgments[1].text(), "true - 1 evalto error");
}

#[test]
#[ignore = "it takes ten seconds and half a gigabyte, so only CI runs it"]
fn long_and_deep_texts_need_no_stack() {
    let closures = (0..1_000).fold("1".to_owned(), |inner, _| format!("(x = {inner})[fun y -> y]"));
    let goal = format!("x = {closures} |- 2 evalto ?");
    assert!(result(&run("copl-eval-ml3", &goal)).ends_with("|- 2 evalto 2"));
    assert_eq!(result(&run("copl-typing-ml4", &["1"; 90_000].join("+"))), "90000");
    assert_eq!(result(&run("imp", &["x := 1"; 30_000].join("; "))), "x = 1");
    assert_eq!(result(&run("imp", &format!("x := {}", "(".repeat(200_000)))), "E0502");
    let sums =
        calculus("grammar\n  n : number\n  e ::= n | e + e\njudgments\n  e ok\nrules\n  e ok");
    assert_results(&sums, &[(&format!("{} ok", ["1"; 3_000].join("+")), "E0111")]);
}

#[test]
fn a_session_and_the_playground_take_a_calculus() {
    let mut session = Session::new(language("f-omega"));
    assert!(session.is_unfinished("(λa:Int.") && !session.is_unfinished("1 + )"));
    assert_eq!(result(&session.evaluate(&"1 + 2".into(), &Limits::default())), "3");
    assert_eq!(
        session.derive(&"⊢ Int :: ?".into(), Extent::Whole).judgments[0].text(),
        "⊢ Int :: *"
    );

    let definition =
        std::fs::read_to_string(format!("{ROOT}/examples/calculi/typed.gamut")).unwrap();
    let ask = |action: &str| {
        answer(json!({"action": action, "definition": definition, "program": "succ 1"}))
    };
    assert_eq!((&ask("check")["type"], &ask("run")["value"]), (&json!("Nat"), &json!("2")));
    assert_eq!(ask("derive")["derivation"]["judgment"], "⊢ succ 1 : Nat");
    assert_eq!(ask("step")["steps"][1]["rule"], "E-Succ");
    assert_eq!(ask("fuzz")["passed"], true);
}

/// An expression of CoPL's ML that is often stuck.
fn ml(random: &mut TestRng, has_names: bool, depth: usize) -> String {
    let (name, last) = (["a", "b"][random.random_range(0..2)], if has_names { 12 } else { 7 });
    let choice = random.random_range(0..if depth == 0 { 2 } else { last });
    let mut part = || format!("({})", ml(random, has_names, depth.saturating_sub(1)));
    match choice {
        0 => depth.to_string(),
        1 if has_names => name.to_owned(),
        1 => (name == "a").to_string(),
        2..5 => format!("{} {} {}", part(), ["+", "*", "-"][choice - 2], part()),
        5 => format!("if {} < {} then {} else {}", part(), part(), part(), part()),
        6 => format!("if {} then {} else {}", part(), part(), part()),
        7 => format!("let {name} = {} in {}", part(), part()),
        8 => format!("(fun {name} -> {}) {}", part(), part()),
        9 => format!("let rec f = fun {name} -> {} in f {}", part(), part()),
        10 => format!("{} :: []", part()),
        _ => format!("match {} with [] -> {} | a :: b -> {}", part(), part(), part()),
    }
}

/// `run` follows the plans of these calculi, and `derive` searches.
#[test]
fn running_and_deriving_give_the_same_answer() {
    let (mut random, mut answers) = (TestRng::from_seed(RngAlgorithm::ChaCha, &[5; 32]), 0);
    for (name, has_names) in [("copl-eval-ml1-err", false), ("copl-eval-ml4", true)] {
        for _ in 0..600 {
            let names = if has_names { "let a = 1 in let b = 2 in " } else { "" };
            let program = format!("{names}{}", ml(&mut random, has_names, 3));
            let derived = derive(&program.as_str().into(), language(name), Extent::UpTo(1));
            let root = derived.judgments.first().filter(|root| root.ok).map(|root| root.text());
            let value = root.as_ref().and_then(|text| text.rsplit(" evalto ").next());
            assert_eq!(run(name, &program).value.as_deref(), value, "{program}");
            answers += usize::from(value.is_some());
        }
    }
    assert!((700..1_150).contains(&answers), "{answers}");
}

#[test]
fn inner_dots_repeat_first() {
    let sets = calculus(
        "grammar\n  n, m : number\n  S ::= {n, ...}\njudgments\n  S ⊆ S'    gives nothing
rules\n  {n, ...} ⊆ {m, ...}  if n ∈ m, ... ...  (Subset)",
    );
    assert_results(&sets, &[("{3, 1} ⊆ {1, 2, 3}", "{3, 1} ⊆ {1, 2, 3}"), ("{4} ⊆ {1}", "E0601")]);
}

#[test]
fn a_search_that_subsumption_keeps_going_still_shows_a_likely_cause() {
    let subsuming = calculus(
        "grammar\n  t ::= 0 | true | succ t\n  T ::= Nat | Bool | Top\njudgments\n  t : T
programs\n  a program is t\n  its type is T  if t : T
rules\n  0 : Nat  (Zero)\n  true : Bool  (True)\n  succ t : Nat  if t : Nat  (Succ)
  t : T  if t : T'  and T = Top  (Sub)",
    );
    let errors = subsuming.run(&"succ true".into(), &Limits::default().fuel(10_000)).errors;
    assert_eq!((errors[0].kind(), errors[0].rule()), (ErrorKind::Limit, Some("Sub")));
    assert_eq!(
        errors[0].notes(),
        ["without that rule, Succ needs `true : Nat`, but it has type `Bool`"]
    );
}

#[test]
fn a_stack_machine_steps_by_rules_that_signs_name() {
    let machine = calculus(
        "grammar\n  n : number\n  i ::= push n | add\n  P ::= i; ...\n  S ::= n :: ...
judgments\n  P, S --> P', S'\nprograms\n  a program is P\n  its value is n  if P, ∅ -->* ∅, n
rules\n  push n; P, S --> P, n :: S  (→push)
  add; P, n1 :: n2 :: S --> P, n :: S  if n = n1 + n2  (+)",
    );
    let trace = gamut::tools::step(
        &"push 1; push 2; add".into(),
        &machine,
        false,
        &Limits::default(),
        Extent::Whole,
    );
    let steps =
        trace.steps.iter().map(|it| format!("{} {}", it.rule.as_deref().unwrap_or(""), it.term));
    assert_eq!(
        Vec::from_iter(steps),
        [" push 1; push 2; add, ∅", "→push push 2; add, 1", "→push add, 2 :: 1", "+ ∅, 3"]
    );
    assert_eq!(trace.steps[2].redex, Some(0..11));
}
