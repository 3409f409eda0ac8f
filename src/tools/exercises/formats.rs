//! A suite as a file that a grader can run without gamut.

use serde_json::{Value, json};

use super::Exercise;
use crate::language::Language;
use crate::term::Datum;

pub(crate) fn object(exercise: &Exercise) -> Value {
    let Exercise { program, r#type, value, rejection, .. } = exercise;
    json!({"program": program, "type": r#type, "value": value, "rule": rejection.as_ref().map(|it| &it.rule)})
}

/// A string as Scheme writes one, which for these texts is as JSON does.
fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// A number or a boolean, with the name of its kind.
fn constant(exercise: &Exercise) -> Option<(&'static str, String)> {
    match exercise.datum.as_ref()? {
        Datum::Number(number) => Some(("num", number.to_string())),
        Datum::Boolean(boolean) => Some(("bool", if *boolean { "#t" } else { "#f" }.into())),
        _ => None,
    }
}

pub(crate) fn plai(language: &Language, suite: &[Exercise]) -> String {
    let tables = language.tables();
    let quoted = |text: &str| {
        if tables.notation.has_bracketed_forms() { format!("'{text}") } else { string(text) }
    };
    let mut lines = vec![
        "#lang plai".to_owned(),
        format!(";; Tests for {}. Change these lines to suit the homework.", language.name()),
        "(require \"homework.rkt\")".into(),
    ];
    if language.engine().is_typed() {
        lines.push("(define (suite-typecheck program) (typecheck (parse program) mt-env))".into());
    }
    lines.extend([
        "(define (suite-interp program) (interp (parse program) mt-env))".into(),
        String::new(),
    ]);
    for exercise in suite {
        let program = quoted(&exercise.program);
        lines.extend(
            exercise.r#type.iter().map(|it| {
                format!("(test (suite-typecheck {program}) (parse-type {}))", quoted(it))
            }),
        );
        lines.extend(
            exercise
                .rejection
                .iter()
                .map(|it| format!("(test/exn (suite-typecheck {program}) \"\") ; {}", it.rule)),
        );
        lines.extend(
            constant(exercise)
                .map(|(kind, it)| format!("(test (suite-interp {program}) ({kind}V {it}))")),
        );
    }
    lines.join("\n")
}

pub(crate) fn eopl(language: &Language, suite: &[Exercise]) -> String {
    // The book writes a type as a datum, which not every language's types are.
    let datum = |text: &str| {
        let is_plain = text.chars().all(|it| it.is_alphanumeric() || " ()->*".contains(it));
        if is_plain
            && (text.starts_with('(') && !language.tables().notation.has_commands()
                || !text.contains(' '))
        {
            text.to_owned()
        } else {
            string(text)
        }
    };
    let list = |answer: &dyn Fn(&Exercise) -> Option<String>| {
        let entry = |(exercise, number): (&Exercise, usize)| {
            let rule = exercise.rejection.as_ref().map(|it| {
                format!(
                    "-{}",
                    it.rule.replace(|it: char| !it.is_alphanumeric(), "-").to_lowercase()
                )
            });
            Some(format!(
                "\n      (test-{number}{} {} {})",
                rule.unwrap_or_default(),
                string(&exercise.program),
                answer(exercise)?
            ))
        };
        suite.iter().zip(1..).filter_map(entry).collect::<String>()
    };
    let values = list(&|it| constant(it).map(|(_, value)| value));
    let types = list(&|it| {
        it.r#type.as_deref().map(datum).or_else(|| it.rejection.as_ref().map(|_| "error".into()))
    });
    format!(
        ";; Tests for {}.\n(module tests mzscheme\n  (provide tests-for-run tests-for-check)\n\n  \
         (define tests-for-run\n    '({values}))\n\n  (define tests-for-check\n    '({types})))",
        language.name()
    )
}
