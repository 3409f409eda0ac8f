//! Continuations, exceptions and the orders of evaluation, on the machine and in steps.

use gamut::languages::trcfae::Trcfae;
use gamut::prelude::*;
use gamut::tools::{Extent, Search, compare, fuzz, programs, step, translate};
use gamut::{Limits, Source};

use crate::properties::assert_agreement;
use crate::support::{Variant, extended, gamut, language, loaded, result};

const CURLY: &str = "examples/languages/curly.gamut";
const EXCEPTIONS: &str = "examples/languages/exceptions.gamut";
const LAZY: &str = "examples/languages/lazy.gamut";
const HANDLERS: &str = "expressions\n {raise <e>}\n  is raise\n {try <e1> <x> <e2>}\n  is try\n";

fn passing(parent: &str, order: &str) -> Language {
    extended(parent, &format!("evaluation\n arguments are passed by {order}"))
}

/// What both evaluators make of a program.
fn agreed(language: &Language, program: &str) -> String {
    let (source, limits) = (Source::from(program), Limits::default().fuel(100_000));
    let trace = step(&source, language, true, &limits, Extent::UpTo(2));
    let stepped = trace.errors.first().map(|error| error.code()).or(trace.value);
    let run = result(&language.run_unchecked(&source, &limits));
    assert_eq!(stepped.as_ref(), Some(&run), "{program}");
    run
}

#[test]
fn the_stepper_and_the_machine_agree_in_every_order() {
    let mut all = Vec::from([CURLY, EXCEPTIONS, LAZY].map(loaded));
    all.push(extended("curly", HANDLERS));
    for parent in ["curly", "exceptions", "funpp", "sums", "stlc"] {
        all.extend(["name", "need"].map(|order| passing(parent, order)));
    }
    for language in all {
        let (values, failures) = assert_agreement(&language, true, 200);
        assert!(
            values >= 50 && failures >= 3,
            "{language:?}: {values} values, {failures} failures"
        );
    }
}

#[test]
fn continuations_come_back_with_their_handlers_and_their_cells() {
    let both = extended("curly", HANDLERS);
    let counting = |body: &str| format!("{{let {{[n {{box 0}}]}} {body}}}");
    let again = "{if {= {set-box! n {+ {unbox n} 1}} 3} {unbox n} {k k}}";
    let cases = [
        (counting(&format!("{{+ 10 {{let {{[k {{let/cc c c}}]}} {again}}}}}")), "13"),
        // The handler had been left, and is entered again by the continuation.
        ("{let {[k {try {let {[r {let/cc c {pair 0 c}}]} {if0 {fst r} r {raise 5}}} e {pair e 0}}]} {if0 {fst k} {{snd k} {pair 1 1}} {fst k}}}".into(), "5"),
        // A jump out of a `try` leaves its handler behind.
        ("{try {+ {let/cc k {try {k 1} e 100}} {raise 2}} e e}".into(), "2"),
        ("{+ 1 {let/cc k {raise 2}}}".into(), "E0409"),
        // A function that was made the first time sees what `letrec` is given the second time.
        ("{letrec {[x {let/cc k {pair k {lambda {} x}}}]} {let {[old {snd x}]} {{fst x} {pair {lambda {y} {snd {old}}} 7}}}}".into(), "7"),
        ("{{let/cc k {letrec {[x {k {lambda {} x}}]} 0}}}".into(), "E0405"),
        ("{let/cc k {k 1 2}}".into(), "E0402"),
    ];
    for (program, expected) in cases {
        assert_eq!(agreed(&both, &program), expected, "{program}");
    }
}

#[test]
fn a_jump_on_each_turn_costs_fuel_and_memory_in_proportion() {
    let both = extended("curly", HANDLERS);
    let turns = [
        "{let/cc k {f {- n 1}}}",
        "{f {let/cc k {k {- n 1}}}}",
        "{f {try {raise n} e {- e 1}}}",
        "{+ 0 {let/cc k {f {- n 1}}}}",
        "{+ {f {- n 1}} {let/cc k {k 0}}}",
        "{try {f {- n 1}} e e}",
    ];
    for (index, turn) in turns.into_iter().enumerate() {
        let program =
            format!("{{letrec {{[f {{lambda {{n}} {{if0 n 7 {turn}}}}}]}} {{f 200000}}}}");
        let memory = if index < 3 { 1 << 20 } else { 64 << 20 };
        let outcome =
            both.run(&program.as_str().into(), &Limits::default().fuel(2_000_000).memory(memory));
        assert_eq!(result(&outcome), "7", "{program}");
    }
}

const ENDLESS_CAPTURES: &str = "{letrec {[f {lambda {} {+ 1 {let/cc k {f}}}}]} {f}}";

#[test]
#[ignore = "it takes a gigabyte, so only CI runs it"]
fn captured_calls_count_as_pending() {
    assert_eq!(result(&loaded(CURLY).run(&ENDLESS_CAPTURES.into(), &Limits::default())), "E0503");
}

#[test]
fn captured_calls_count_toward_memory_and_fuel() {
    let (curly, deep) = (loaded(CURLY), Source::from(ENDLESS_CAPTURES));
    assert_eq!(result(&curly.run(&deep, &Limits::default().memory(1 << 20))), "E0504");
    // Each turn is one call, and then a hundred thousand returns.
    let returns = "{let {[again {box 0}]} {letrec {[f {lambda {n} {if0 n {let/cc k {begin {set-box! again k} 0}} {+ 1 {f {- n 1}}}}}]} {begin {f 100000} {{unbox again} 0}}}}";
    assert_eq!(result(&curly.run(&returns.into(), &Limits::default().fuel(1_000_000))), "E0507");
}

#[test]
fn typed_languages_stay_sound_with_control() {
    let typed = extended("trcfae", &format!("{HANDLERS} {{let/cc <x> <e>}}\n  is let-cc"));
    assert_eq!(
        typed.check(&"{+ 1 {let/cc k {if {k 2} 3 {raise 4}}}}".into()).r#type.unwrap(),
        "num"
    );
    assert_eq!(result(&typed.check(&"{+ 1 {let/cc k {+ 2 {k true}}}}".into())), "E0301");
    let report = fuzz(&typed, &Search::default().count(800));
    assert!(report.passed() && report.unused_rules.is_empty(), "{report:?}");
}

#[test]
fn the_order_says_how_often_an_argument_is_evaluated() {
    let program = |uses: &str| {
        format!(
            "{{let {{[n {{box 0}}]}} {{{{lambda {{x}} {{begin {uses} {{unbox n}}}}}} {{set-box! n {{+ {{unbox n}} 1}}}}}}}}"
        )
    };
    let [value, name, need] = ["value", "name", "need"].map(|order| passing("curly", order));
    let counts = |language| ["0", "x x x"].map(|uses| agreed(language, &program(uses)));
    // By name, even the box is made anew at each use.
    assert_eq!([&value, &name, &need].map(counts), [["1", "1"], ["0", "0"], ["0", "1"]]);
    let twice = "let r = 0 in let twice = proc (a) begin a; a; r end in (twice set r = -(r, 1))";
    let counts =
        ["value", "name", "need"].map(|order| agreed(&passing("exceptions", order), twice));
    assert_eq!(counts, ["-1", "-2", "-1"]);
    assert_eq!(agreed(&loaded(LAZY), "{rec {x {+ x 1}} x}"), "E0405");
}

#[test]
fn a_file_can_declare_lazy_data() {
    let streams = extended(
        "lazy",
        "expressions
           {cell <e1> <e2>}
           {head <e>}
           {tail <e>}
         \nevaluation
           {cell e1 e2} is a value
           {head {cell e1 e2}} --> e1
           {tail {cell e1 e2}} --> e2",
    );
    let program = "{rec {from {fun {n} {cell n {call from {+ n 1}}}}} {rec {ones {cell 1 ones}}
      {+ {head {tail {tail {call from 5}}}} {head {tail ones}}}}}";
    assert_eq!(agreed(&streams, program), "8");
}

#[test]
fn a_lazy_step_is_a_program_with_the_same_value() {
    for language in [passing("rcfae", "need"), passing("rcfae", "name"), passing("trcfae", "need")]
    {
        let mut lines = 0;
        for source in programs(&language, 3).take(200) {
            let trace = step(&source, &language, false, &Limits::default().fuel(60), Extent::Whole);
            for line in trace.steps.iter().filter(|it| trace.value.is_some() && it.store.is_empty())
            {
                let pasted = step(
                    &line.term.as_str().into(),
                    &language,
                    false,
                    &Limits::default(),
                    Extent::UpTo(2),
                );
                assert_eq!(pasted.value, trace.value, "{}\n{}", source.text(), line.term);
                lines += 1;
            }
        }
        assert!(lines >= 300, "{language:?}: {lines}");
    }
}

#[test]
fn steps_read_as_the_users_own_program() {
    let programs = [
        (LAZY, "{with {a {+ 1 2}} {call {fun {b} {+ b b}} {* a 2}}}"),
        (CURLY, "{+ 1 {let/cc k {* 100 {k 2}}}}"),
        (EXCEPTIONS, "try -(1, raise 7) catch (m) -(m, 2)"),
        ("stlc-rec", "(lambda f:Nat -> Rec X. Nat. f 0) (fold [Rec X. Nat])"),
        ("stlc", "letrec f:Nat -> Nat = lambda n:Nat. n in f"),
    ];
    let steps =
        programs.map(|(language, it)| gamut(&["step", "--lang", language, "-e", it]).output);
    snapshot!(steps.join("\n"));
}

#[test]
fn the_steps_of_an_expansion_have_only_the_forms_of_the_language() {
    static DOUBLE: Construct = Construct::expression("doubling", &[Part::expression("e")]);
    fn doubled(build: &Builder, operand: Term) -> Term {
        let name = build.fresh("n");
        let sum = build.node(&ADD, (build.variable(name), build.variable(name)));
        build.bind(name, operand, build.node(&UNBOX, build.node(&BOX, sum)))
    }
    let variant = |grammar| {
        Variant::of(Trcfae)
            .grammar(grammar)
            .rules(|it| it.with(Rule::operator("Double", &DOUBLE, [&NUMBER_TYPE], &NUMBER_TYPE)))
            .semantics(|it| it.expand(&DOUBLE, doubled))
    };
    let with_let = variant(|it| it.form("{double <e>}", &DOUBLE));
    let without_let = variant(|it| it.without(&LET).form("{double <e>}", &DOUBLE));
    let terms = [with_let, without_let].map(|variant| {
        let language = Language::new("doubles", variant);
        let trace =
            step(&"{- {double 4} 1}".into(), &language, false, &Limits::default(), Extent::Whole);
        trace.steps.into_iter().map(|step| step.term).collect::<Vec<_>>().join("  →  ")
    });
    assert_eq!(terms[0], "{- {double 4} 1}  →  {- {with {n : num 4} …} 1}  →  {- 8 1}  →  7");
    assert_eq!(terms[1], "{- {double 4} 1}  →  {- {{fun {n : num} …} 4} 1}  →  {- 8 1}  →  7");
}

#[test]
fn a_translation_between_orders_says_that_the_value_may_differ() {
    let (lazy, source) = (loaded(LAZY), Source::from("{with {a {/ 1 0}} 2}"));
    let caveat = translate(&source, language("flang"), &lazy).unwrap().caveat.unwrap();
    assert_eq!(caveat, "lazy passes arguments by need, not by value, so the value may differ");
    let rows = compare(&source, &lazy, [&lazy, language("flang")], &Limits::default()).unwrap();
    let told = rows.iter().map(|row| (result(&row.outcome), row.caveat.is_some()));
    assert_eq!(told.collect::<Vec<_>>(), [("2".into(), false), ("E0403".into(), true)]);
    let with = format!("flang,{LAZY}");
    snapshot!(gamut(&["compare", "--lang", "flang", "--with", &with, "-e", source.text()]).output);
}
