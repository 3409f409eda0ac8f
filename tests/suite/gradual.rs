//! Meaning that depends on types: casts, blame, and what rules make of their terms.

use gamut::calculus::ASCRIBE;
use gamut::languages::gradual::{self, Gradual};
use gamut::languages::trcfae::Trcfae;
use gamut::prelude::*;
use gamut::tools::{Extent, Search, Session, fuzz, programs, step};
use gamut::{Limits, Outcome, Source};

use crate::properties::assert_agreement;
use crate::support::{Variant, extended, gamut, language, loaded, result, run};

fn limits() -> Limits {
    Limits::default().fuel(20_000)
}

/// The text under each label of the first error.
fn places<'a>(program: &'a str, outcome: &Outcome) -> Vec<&'a str> {
    let labels = outcome.errors[0].labels().iter();
    labels.map(|label| &program[label.span.start()..label.span.end()]).collect()
}

#[test]
fn a_failed_cast_blames_its_expression_and_then_shows_the_call() {
    let cases: [(&str, &[&str]); 7] = [
        ("{with {d true} {+ 1 d}}", &["d"]),
        ("{{fun {x} {if x 1 2}} 3}", &["x", "{{fun {x} {if x 1 2}} 3}"]),
        ("{with {p {pair 1 true}} {with {q : (num * num) p} 0}}", &["p"]),
        ("{with {f {fun {n : num} n}} {f true}}", &["{fun {n : num} n}", "{f true}"]),
        ("{with {f {fun {n} n}} {with {g : (num -> bool) f} {pair 0 {g 1}}}}", &["f", "{g 1}"]),
        // The call is in tail position, in a function that is called in tail position.
        ("{with {f {fun {n : num} n}} {{fun {g} {g true}} f}}", &["{fun {n : num} n}", "{g true}"]),
        // Of two casts of one shape, the second fails, and deep in its type.
        (
            "{with {a {pair 1 {pair 2 {pair 3 {pair 4 {pair 5 6}}}}}} {with {b {pair 1 {pair 2 {pair 3 {pair 4 {pair 5 true}}}}}}
               {with {f : ((num * (num * (num * (num * (num * num))))) -> num) {fun {p} 0}} {+ {f a} {f b}}}}}",
            &["b"],
        ),
    ];
    for (program, expected) in cases {
        let outcome = run("gradual", program);
        assert_eq!(
            (result(&outcome).as_str(), &places(program, &outcome)[..]),
            ("E0408", expected)
        );
    }
    snapshot!(gamut(&["examples/blame.gradual"]).errors);
}

#[test]
fn a_fully_annotated_program_behaves_as_in_trcfae() {
    for source in programs(language("trcfae"), 11).take(400) {
        let [own, theirs] = ["gradual", "trcfae"].map(|it| language(it).run(&source, &limits()));
        assert_eq!(own, theirs, "{}", source.text());
        let steps =
            step(&source, language("gradual"), false, &limits().fuel(1), Extent::UpTo(2)).steps;
        assert!(!steps[0].term.contains("cast"), "{}", steps[0].term);
    }
}

/// Each way to put `?` for one written type, or for one part of one.
fn loosened(text: &str) -> Vec<String> {
    let end_of = |start: usize| {
        let mut depth = 0;
        let closes = |it: char| {
            depth += i32::from(it == '(') - i32::from(it == ')');
            depth == 0
        };
        start + text[start..].find(closes).unwrap() + 1
    };
    let bases =
        ["num", "bool"].map(|it| text.match_indices(it).map(|(at, it)| (at, at + it.len())));
    let compound = text.match_indices('(').map(|(at, _)| (at, end_of(at)));
    let ranges = bases.into_iter().flatten().chain(compound);
    ranges.map(|(start, end)| format!("{}?{}", &text[..start], &text[end..])).collect()
}

#[test]
fn replacing_an_annotation_by_the_dynamic_type_keeps_a_value() {
    let (gradual, mut kept) = (language("gradual"), 0);
    for source in programs(language("trcfae"), 12).take(300).chain(programs(gradual, 12).take(400))
    {
        let Some(value) = gradual.run(&source, &limits()).value else { continue };
        for looser in loosened(source.text()) {
            let outcome = gradual.run(&looser.as_str().into(), &limits());
            assert_eq!(result(&outcome), value, "{}\n{looser}", source.text());
            kept += 1;
        }
    }
    assert!(kept >= 1_000, "{kept}");
}

#[test]
fn no_checked_program_is_stuck_and_both_evaluators_blame_alike() {
    let (gradual, mut blamed) = (language("gradual"), 0);
    for source in programs(gradual, 13).take(1_000) {
        let code = result(&gradual.run(&source, &limits()));
        assert!(!["E0401", "E0402", "E0201"].contains(&code.as_str()), "{}", source.text());
        blamed += usize::from(code == "E0408");
    }
    assert!(blamed >= 30, "{blamed}");
    let files = ["tests/files/casts.gamut", "examples/languages/coercions.gamut"].map(loaded);
    for language in files.iter().chain([gradual]) {
        let (values, _) = assert_agreement(language, false, 300);
        assert!(values >= 200, "{language:?}: {values}");
    }
    for language in &files {
        let report = fuzz(language, &Search::default().count(800));
        assert!(report.passed(), "{language:?}: {report:?}");
    }
}

/// `gradual` without the cast around one part of one form.
struct Careless(&'static Construct, usize);

impl Syntax for Careless {
    fn grammar(&self) -> Grammar {
        Gradual.grammar()
    }
}

impl TypeSystem for Careless {
    fn rules(&self) -> Rules {
        let Self(form, part) = *self;
        Gradual.rules().coercing("", move |checker, term, own, wanted| {
            let whole = checker.term();
            let parts = [
                checker.parts::<Term>(whole, form).map(|it| vec![it]),
                checker.parts(whole, form).map(|(one, other)| vec![one, other]),
                checker.parts(whole, form).map(|(test, one, other)| vec![test, one, other]),
                checker.parts::<(Term, Vec<Term>)>(whole, form).map(|it| vec![it.0, it.1[0]]),
                checker.parts::<(Name, Annotation, Term, Term)>(whole, form).map(|it| vec![it.2]),
                (checker.parts::<(Vec<(Name, Annotation, Term)>, Term)>(whole, form))
                    .map(|it| vec![it.0[0].2]),
            ];
            if parts.into_iter().flatten().all(|parts| parts[part] != term) {
                gradual::cast(checker, term, own, wanted);
            }
        })
    }
}

impl Runtime for Careless {
    fn semantics(&self) -> Semantics {
        Gradual.semantics()
    }
}

#[test]
#[ignore = "it is a long search, so only CI runs it"]
fn fuzz_misses_no_cast_that_is_left_out() {
    let forms = [
        (&ADD, 2),
        (&LESS, 2),
        (&IF, 3),
        (&IF_ZERO, 3),
        (&CALL, 2),
        (&FIRST, 1),
        (&LET, 1),
        (&REC, 1),
    ];
    for (form, parts) in forms {
        for part in 0..parts {
            let careless = Language::new("careless", Careless(form, part));
            let report = fuzz(&careless, &Search::default());
            let program =
                report.counterexample.unwrap_or_else(|| panic!("{form:?}, {part}")).program;
            assert_eq!(result(&run("gradual", &program)), "E0408", "{program}");
        }
    }
}

#[test]
fn every_element_is_cast_to_what_the_last_one_makes_precise() {
    let casts = loaded("tests/files/casts.gamut");
    for (elements, blamed) in [("n b 1", "b"), ("b n 1", "b")] {
        let program = format!("{{with {{n 1}} {{with {{b true}} {{list {elements}}}}}}}");
        assert_eq!(places(&program, &casts.run(&program.as_str().into(), &limits())), [blamed]);
    }
}

#[test]
fn a_part_that_a_shorthand_repeats_is_cast_in_each_place() {
    let twice = extended("gradual", "expressions\n {both <e>}\n  means {pair {+ e 1} {if e 1 2}}");
    let outcome = twice.run(&"{with {d 5} {both d}}".into(), &limits());
    assert_eq!(outcome.errors[0].message(), "a cast failed: `5` does not have type `bool`");
}

#[test]
fn a_session_keeps_the_casts_of_its_definitions() {
    let mut session = Session::new(language("gradual"));
    session.define("f", &"{fun {n : num} {+ n 1}}".into(), &limits());
    assert_eq!(result(&session.evaluate(&"{f 1}".into(), &limits())), "2");
    let outcome = session.evaluate(&"{f true}".into(), &limits());
    assert_eq!(places(session.source().text(), &outcome), ["{fun {n : num} {+ n 1}}", "{f true}"]);
}

#[test]
fn a_rule_in_rust_says_what_its_term_becomes() {
    // An ascription is true if it changes nothing.
    fn is_exact(checker: &mut Checker, inside: Term, annotation: Annotation) -> Type {
        let (own, stated) = (checker.infer(inside), checker.annotation(annotation));
        let answer = if checker.fits(own, stated) { &TRUE } else { &FALSE };
        checker.becomes(checker.term(), [], move |build, _, []| {
            build.node(&BEGIN, vec![inside, build.node(answer, ())])
        });
        checker.make(&BOOLEAN_TYPE, [])
    }
    let variant = Variant::of(Trcfae)
        .grammar(|it| it.form("{has <e> <A>}", &ASCRIBE))
        .rules(|it| it.with(Rule::new("Has", &ASCRIBE, is_exact)));
    let (language, source) = (
        Language::new("has", variant),
        Source::from("{pair {has {has 1 bool} bool} {has 1 bool}}"),
    );
    assert_eq!(result(&language.run(&source, &limits())), "{pair true false}");
    assert_eq!(result(&language.run_unchecked(&source, &limits())), "{pair 1 1}");
}

#[test]
fn steps_and_derivations_show_the_casts() {
    let program = ["--lang", "gradual", "-e", "{{fun {x} {+ x 1}} 2}"];
    let shown = ["step", "derive"].map(|it| gamut(&[&[it], &program[..]].concat()).output);
    snapshot!(shown.concat());
}

#[test]
fn long_programs_and_deep_types_are_cast_in_proportion() {
    let sum = format!("{{with {{d 1}} {}0{}}}", "{+ d ".repeat(20_000), "}".repeat(20_000));
    assert_eq!(result(&run("gradual", &sum)), "20000");
    let (r#type, value) = (["(num * ", "num", ")"], ["{pair 1 ", "2", "}"]);
    let [r#type, value] =
        [r#type, value].map(|[open, last, close]| open.repeat(5_000) + last + &close.repeat(5_000));
    let there_and_back = format!("{{with {{d {value}}} {{with {{p : {type} d}} {{fst p}}}}}}");
    assert_eq!(result(&run("gradual", &there_and_back)), "1");
}
