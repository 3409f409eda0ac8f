//! Seeded properties that hold of every language.

use gamut::tools::{Extent, Verdict, compare, programs, step, translate};
use gamut::{ErrorKind, Language, Limits, Outcome, Source};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{REGISTRY, language};

fn limits() -> Limits {
    Limits::default().fuel(2_000)
}

fn hit_a_limit(errors: &[gamut::Diagnostic]) -> bool {
    errors.iter().any(|error| error.kind() == ErrorKind::Limit)
}

/// Well-typed programs, and each again with one name or number changed, which often breaks it.
pub fn mixed_programs(language: &Language, count: usize) -> impl Iterator<Item = Source> {
    let mut random = fastrand::Rng::with_seed(7);
    programs(language, 1).take(count).flat_map(move |source| {
        let text = source.text();
        let alone = |&(at, _): &(usize, &str)| {
            text[..at].ends_with([' ', '('])
                && text[at + 1..].starts_with([' ', ')', '}', ',', '\n'])
        };
        let atoms: Vec<_> =
            text.match_indices(['a', 'b', 'c', 'd', 'e', '0', '1', '2']).filter(alone).collect();
        let changed = random.choice(atoms).map(|(at, _)| {
            let other = ["a", "b", "c", "0", "x"][random.usize(0..5)];
            Source::from(format!("{}{other}{}", &text[..at], &text[at + 1..]).as_str())
        });
        [source].into_iter().chain(changed)
    })
}

#[test]
fn printing_then_parsing_gives_the_same_term() {
    for language in REGISTRY.iter() {
        for source in programs(language, 2).take(150) {
            // The generator printed a term. Equal text again means that parsing gave that term back,
            // and an accepted program means that the text is what the checker had seen.
            let again = translate(&source, language, language)
                .unwrap_or_else(|errors| panic!("{}: {errors:?}", source.text()));
            assert_eq!(again.text, source.text());
            assert_eq!(language.check(&source).errors, []);
            assert!(
                source.text().lines().all(|line| line.chars().count() <= 80),
                "{}",
                source.text()
            );
        }
    }
}

/// Has both evaluators run programs of `language`, and counts the values and the failures.
pub fn assert_agreement(language: &Language, unchecked: bool, count: usize) -> (usize, usize) {
    let (mut values, mut failures) = (0, 0);
    for source in mixed_programs(language, count) {
        let run = match unchecked {
            true => language.run_unchecked(&source, &limits()),
            false => language.run(&source, &limits()),
        };
        let trace =
            step(&source, language, unchecked, &Limits::default().fuel(300), Extent::UpTo(2));
        // That a result must be a number is a demand of `run` alone.
        if hit_a_limit(&trace.errors) || run.errors.iter().any(|error| error.code() == "E0406") {
            continue;
        }
        // Both must blame one place for a cast. Another fault may have been moved by a substitution.
        let summary = |errors: &[gamut::Diagnostic]| {
            let of = |it: &gamut::Diagnostic| {
                (it.code(), (it.code() == "E0408").then(|| it.labels()[0].clone()))
            };
            errors.iter().map(of).collect::<Vec<_>>()
        };
        assert_eq!(
            (&trace.value, summary(&trace.errors)),
            (&run.value, summary(&run.errors)),
            "{language:?}\n{}",
            source.text()
        );
        values += usize::from(run.value.is_some());
        failures += usize::from(run.errors.iter().any(|error| error.kind() != ErrorKind::Syntax));
    }
    (values, failures)
}

#[test]
fn the_stepper_and_the_machine_agree() {
    for language in REGISTRY.iter() {
        let (values, failures) = assert_agreement(language, true, 300);
        assert!(
            values >= 50 && failures >= 10,
            "{language:?}: {values} values, {failures} failures"
        );
    }
}

#[test]
fn every_step_can_be_pasted_back() {
    for language in ["funpp", "trcfae", "rcfae"].map(language) {
        let mut lines = 0;
        for source in programs(language, 3).take(200) {
            let trace = step(&source, language, false, &Limits::default().fuel(60), Extent::Whole);
            for line in trace.steps.iter().filter(|_| trace.value.is_some()) {
                let pasted = language.run(&line.term.as_str().into(), &limits());
                assert_eq!(
                    pasted.value,
                    trace.value,
                    "{}\n{}\n{:?}",
                    source.text(),
                    line.term,
                    pasted.errors
                );
                lines += 1;
            }
        }
        assert!(lines >= 200, "{language:?}: {lines}");
    }
}

/// A value's numbers, booleans and functions in order, however its language spells data.
fn contents(outcome: &Outcome) -> Option<Vec<&str>> {
    let words = outcome.value.as_ref()?.split(|it: char| "{}(), ".contains(it));
    let plain = words
        .map(|word| word.trim_start_matches('b'))
        .map(|word| if word == "<ref>" { "<box>" } else { word });
    Some(
        plain
            .filter(|word| {
                word.starts_with(|it: char| it.is_ascii_digit() || it == '<')
                    || ["true", "false"].contains(word)
                    || word.parse::<f64>().is_ok()
            })
            .collect(),
    )
}

#[test]
fn a_translation_that_runs_gives_the_same_value() {
    for from in REGISTRY.iter() {
        let mut compared = vec![0; REGISTRY.iter().count()];
        // Each series starts with small programs, which distant languages can express.
        let short = |seed| programs(from, seed).filter(|it| it.text().len() < 150);
        for source in (0..10).flat_map(|seed| short(seed).take(12)).chain(short(10).take(130)) {
            let rows = compare(&source, from, REGISTRY.iter(), &limits()).unwrap();
            let original = &rows.iter().find(|row| row.language == from.name()).unwrap().outcome;
            for (row, compared) in rows
                .iter()
                .zip(&mut compared)
                .filter(|(row, _)| row.verdict != Verdict::Inexpressible)
            {
                let context = format!(
                    "{from:?} to {}:\n{}\n{}",
                    row.language,
                    source.text(),
                    row.program.as_ref().unwrap().text()
                );
                let run = row.unchecked.as_ref().unwrap_or(&row.outcome);
                assert!(
                    row.outcome.errors.iter().all(|error| error.kind() != ErrorKind::Syntax),
                    "{context}"
                );
                // Where types are missing, a cast may fail though nothing would have gone wrong.
                let is_blamed =
                    |it: &Outcome| it.errors.iter().any(|error| error.code() == "E0408");
                if is_blamed(original) || is_blamed(run) {
                    continue;
                }
                if original.value.is_some() || run.value.is_some() && !hit_a_limit(&original.errors)
                {
                    assert_eq!(contents(run), contents(original), "{context}");
                    *compared += 1;
                }
            }
        }
        assert!(compared.iter().all(|&count| count >= 3), "{from:?}: {compared:?}");
    }
}

/// Text that is close enough to a program to get past the lexer.
fn token_soup() -> impl Strategy<Value = String> {
    let tokens = "{ } ( ) [ ] { } ( ) : -> , ; = ? * #; #| |# \" % + - x y 1 1/2 1e9 → é \u{200b} \r \n \u{1b} with fun rec call if \
        cases withtype lam app empty with* => num Num let in proc letrec setleft begin end list emptylist_ int pairof #lang \
        lambda λ X Nat . .1 < > <: ==> | as case of fix fold All Some Rec /* */ _ \\";
    let token = prop::sample::select(tokens.split(' ').collect::<Vec<_>>());
    prop::collection::vec((token, prop::sample::select(vec!["", " ", " "])), 0..24)
        .prop_map(|pairs| pairs.into_iter().flat_map(<[&str; 2]>::from).collect())
}

fn assert_is_handled(source: &Source) {
    for language in REGISTRY.iter() {
        let outcome = language.run(source, &limits());
        // A program of definitions alone has neither.
        let has_commands = language.check(&"T = Nat;".into()).errors.is_empty();
        assert!(
            outcome.value.is_some() == outcome.errors.is_empty()
                || has_commands && outcome.value.is_none()
        );
        for error in outcome.errors {
            let report = error.report(source);
            assert!(report.contains(&error.code()) && !report.contains('\u{1b}'), "{report}");
            assert!(
                error
                    .labels()
                    .iter()
                    .all(|label| source.text().get(label.span.start()..label.span.end()).is_some())
            );
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_text_causes_a_panic(text in token_soup()) {
        assert_is_handled(&text.as_str().into());
    }

    #[test]
    fn no_bytes_cause_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        assert_is_handled(&Source::decode("bytes", &bytes));
    }
}
