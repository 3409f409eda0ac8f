//! A suite as a file that a grader can run without gamut.

use serde_json::{Value, json};

use super::Sample;
use crate::language::Language;
use crate::term::Datum;

pub(crate) fn object(sample: &Sample) -> Value {
    let Sample { program, r#type, value, rejection, .. } = sample;
    json!({"program": program, "type": r#type, "value": value, "rule": rejection.as_ref().map(|it| &it.rule)})
}

/// A string as Scheme writes one, which for these texts is as JSON does.
fn string(text: &str) -> String {
    Value::from(text).to_string()
}

/// A number or a boolean, with the name of its kind.
fn constant(sample: &Sample) -> Option<(&'static str, String)> {
    match sample.datum.as_ref()? {
        Datum::Number(number) => Some(("num", number.to_string())),
        Datum::Boolean(boolean) => Some(("bool", if *boolean { "#t" } else { "#f" }.into())),
        _ => None,
    }
}

pub(crate) fn plai(language: &Language, suite: &[Sample]) -> String {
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
    for sample in suite {
        let program = quoted(&sample.program);
        lines.extend(sample.r#type.iter().map(|stated| {
            format!("(test (suite-typecheck {program}) (parse-type {}))", quoted(stated))
        }));
        lines.extend(
            sample
                .rejection
                .iter()
                .map(|it| format!("(test/exn (suite-typecheck {program}) \"\") ; {}", it.rule)),
        );
        lines.extend(
            constant(sample)
                .map(|(kind, it)| format!("(test (suite-interp {program}) ({kind}V {it}))")),
        );
    }
    lines.join("\n")
}

pub(crate) fn eopl(language: &Language, suite: &[Sample]) -> String {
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
    let list = |answer: &dyn Fn(&Sample) -> Option<String>| {
        let entry = |(sample, number): (&Sample, usize)| {
            let rule = sample.rejection.as_ref().map(|rejection| {
                format!(
                    "-{}",
                    rejection.rule.replace(|it: char| !it.is_alphanumeric(), "-").to_lowercase()
                )
            });
            Some(format!(
                "\n      (test-{number}{} {} {})",
                rule.unwrap_or_default(),
                string(&sample.program),
                answer(sample)?
            ))
        };
        suite.iter().zip(1..).filter_map(entry).collect::<String>()
    };
    let values = list(&|it| constant(it).map(|(_, value)| value));
    let types = list(&|sample| {
        sample
            .r#type
            .as_deref()
            .map(datum)
            .or_else(|| sample.rejection.as_ref().map(|_| "error".into()))
    });
    format!(
        ";; Tests for {}.\n(module tests mzscheme\n  (provide tests-for-run tests-for-check)\n\n  \
         (define tests-for-run\n    '({values}))\n\n  (define tests-for-check\n    '({types})))",
        language.name()
    )
}
