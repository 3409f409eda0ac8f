//! The JSON views that the command line and the playground share. Keys may be added, never removed.

use serde_json::{Value, json};

use super::{Inference, Row};
use crate::diagnostic::Diagnostic;
use crate::engine::{Derivation, DrawnRule, FULL_HEIGHT, FuzzReport, Reading, Trace, fold};
use crate::language::Language;
use crate::program::{Answer, Outcome};
use crate::source::{Source, Span};
use crate::syntax::{Elidable, Layout};
use crate::written::{Findings, NOTICE_LIMIT};

pub(crate) fn errors(errors: &[Diagnostic], source: &Source) -> Value {
    let error = |error: &Diagnostic| {
        let source = error.file().unwrap_or(source);
        let labels = error.labels().iter().map(|label| {
            let (position, span) = (source.position(label.span.start()), label.span);
            json!({"line": position.line, "column": position.column, "start": span.start(), "end": span.end(), "message": label.message})
        });
        let mut object = json!({
            "kind": error.kind().to_string(),
            "code": error.code(),
            "message": error.message(),
            "labels": labels.collect::<Value>(),
            "help": error.help(),
            "fix": error.fix().map(|fix| json!({"start": fix.span.start(), "end": fix.span.end(), "text": fix.text})),
            "notes": error.notes(),
            "rule": error.rule(),
            "report": error.report(source),
        });
        if let Some(file) = error.file() {
            object["file"] = file.name().into();
        }
        object
    };
    errors.iter().map(error).collect()
}

pub(crate) fn span(span: Span) -> Value {
    json!({"start": span.start(), "end": span.end()})
}

pub(crate) fn outcome(language: &Language, outcome: &Outcome, source: &Source) -> Value {
    let mut object =
        json!({"lang": language.name(), "type": outcome.r#type, "value": outcome.value});
    if language.tables().notation.has_commands() {
        let answer = |it: &Answer| json!({"type": it.r#type, "value": it.value});
        object["results"] = outcome.results.iter().map(answer).collect();
    }
    object["errors"] = errors(&outcome.errors, source);
    object
}

pub(crate) fn findings(language: &Language, findings: &Findings, work: &Source) -> Value {
    let line = |span: &Span| work.position(span.start()).line;
    let unfinished = findings.unfinished.iter().take(NOTICE_LIMIT).map(|(span, _)| line(span));
    let remarks = findings.remarks.iter().take(NOTICE_LIMIT);
    json!({
        "lang": language.name(),
        "ok": findings.is_right(),
        "checked": findings.checked,
        "unfinished": findings.unfinished.len(),
        "unfinished_lines": unfinished.collect::<Value>(),
        "remarks": remarks.map(|(span, it)| json!({"line": line(span), "message": it})).collect::<Value>(),
        "hint": findings.hint.as_ref().map(|(span, rule)| json!({"line": line(span), "rule": rule})),
        "errors": errors(&findings.errors, work),
    })
}

pub(crate) fn rows(rows: &[Row], original: &Source) -> Value {
    let row = |row: &Row| {
        let source = row.program.as_ref().unwrap_or(original);
        let unchecked = row.unchecked.as_ref().map(|run| {
            let goes_wrong = run.errors.first().is_some_and(Diagnostic::is_stuck);
            json!({"value": run.value, "errors": errors(&run.errors, source), "goes_wrong": goes_wrong, "summary": row.unchecked_summary()})
        });
        json!({
            "lang": row.language,
            "verdict": row.verdict.to_string(),
            "program": row.program.as_ref().map(Source::text),
            "type": row.outcome.r#type,
            "value": row.outcome.value,
            "errors": errors(&row.outcome.errors, source),
            "reason": row.reason,
            "unchecked": unchecked,
            "caveat": row.caveat,
        })
    };
    rows.iter().map(row).collect()
}

pub(crate) fn difference((source, verdicts): &(Source, Vec<Row>)) -> Value {
    json!({"program": source.text(), "lang": source.name(), "rows": rows(verdicts, source)})
}

pub(crate) fn fuzzing(report: &FuzzReport) -> Value {
    let found = report.counterexample.as_ref();
    json!({
        "generated": report.generated,
        "well_typed": report.well_typed,
        "unused_rules": report.unused_rules,
        "faulty_pictures": report.faulty_pictures,
        "counterexample": found.map(|it| &it.program),
        "fault": found.map(|it| &it.fault),
        "property": found.and_then(|it| it.property.as_ref()),
        "properties": Value::from_iter(report.tallies.iter().map(|it| json!({"name": it.property, "held": it.held, "set_aside": it.set_aside}))),
        "passed": report.passed(),
        "conclusive": report.is_conclusive(),
    })
}

/// The value nests as deep as the derivation does, so printing and dropping it need a stack to match.
pub(crate) fn derivation(derivation: &Derivation, source: &Source) -> Value {
    let root = fold(&derivation.judgments, |judgment, premises| {
        let mut node = json!({
            "rule": judgment.rule,
            "judgment": judgment.text(),
            "context": judgment.context,
            "term": judgment.term,
            "relation": Some(judgment.relation).filter(|it| !it.is_empty()),
            "type": Some(&judgment.r#type).filter(|_| !judgment.relation.is_empty()),
            "ok": judgment.ok,
            "needed": judgment.needed,
            "elided": judgment.elided,
            "span": judgment.span.map(span),
        });
        // Moved in afterwards, since `json!` would copy them at every level.
        node["premises"] = Value::Array(premises);
        node
    });
    let mut whole = json!({"derivation": null, "omitted": derivation.omitted, "errors": errors(&derivation.errors, source)});
    whole["derivation"] = root.unwrap_or_default();
    whole
}

/// Runs `work` with enough stack for the JSON of `derivation`.
pub(crate) fn with_stack_for<T>(derivation: &Derivation, work: impl FnOnce() -> T) -> T {
    let depth = derivation.judgments.iter().map(|judgment| judgment.depth).max().unwrap_or(0);
    let needed = (256 << 10) + depth * 4096;
    stacker::maybe_grow(needed, needed, work)
}

fn pairs(pairs: &[(String, String)], [first, second]: [&str; 2]) -> Value {
    pairs.iter().map(|(one, other)| json!({first: one, second: other})).collect()
}

pub(crate) fn inference(inference: &Inference, source: &Source) -> Value {
    let equations = inference.equations.iter().map(|equation| {
        json!({"term": equation.term, "span": span(equation.span), "left": equation.left, "relation": equation.relation, "right": equation.right})
    });
    let steps = inference.steps.iter().map(|step| {
        json!({
            "kind": step.kind,
            "term": step.term,
            "span": span(step.span),
            "statement": step.statement,
            "becomes": step.becomes,
            "parts": step.parts,
            "solved": pairs(&step.solved, ["variable", "type"]),
            "substitution": pairs(&step.substitution, ["variable", "type"]),
            "failure": step.failure,
        })
    });
    json!({
        "infers": inference.infers,
        "variables": pairs(&inference.variables, ["variable", "stands_for"]),
        "equations": equations.collect::<Value>(),
        "steps": steps.collect::<Value>(),
        "omitted": inference.omitted,
        "solution": inference.solution,
        "type": inference.r#type,
        "errors": errors(&inference.errors, source),
    })
}

fn reading(reading: &Reading, width: usize) -> Value {
    let Layout { text, marked, .. } = reading.laid_out(width);
    let characters = |bytes: usize| text[..bytes].chars().count();
    let redex = marked.map(|it| json!({"from": characters(it.start), "to": characters(it.end)}));
    let entries = |entries: &[(String, Elidable)], keys| {
        let entry =
            |(name, it): &(String, Elidable)| (name.clone(), it.laid_out(width, FULL_HEIGHT).text);
        pairs(&entries.iter().map(entry).collect::<Vec<_>>(), keys)
    };
    let definitions = entries(&reading.definitions, ["name", "term"]);
    json!({"text": text, "redex": redex, "definitions": definitions, "store": entries(&reading.store, ["place", "value"])})
}

/// `width` is that to which each step is laid out.
pub(crate) fn trace(trace: &Trace, source: &Source, width: usize) -> Value {
    let steps = trace.steps.iter().map(|step| {
        let redex = step.redex.as_ref().map(|redex| json!({"from": redex.start, "to": redex.end}));
        let store = pairs(&step.store, ["place", "value"]);
        json!({"rule": step.rule, "term": step.term, "redex": redex, "store": store, "reading": reading(&step.reading, width)})
    });
    let errors = errors(&trace.errors, source);
    json!({"steps": steps.collect::<Value>(), "omitted": trace.omitted, "cut": trace.is_cut, "value": trace.value, "errors": errors})
}

pub(crate) fn language(language: &Language) -> Value {
    let mut object = json!({"name": language.name(), "summary": language.summary(), "taught_in": language.taught_in});
    for (heading, feature) in language.tables().features() {
        object[heading] = language.constructs().map_or("rules".to_owned(), |_| feature).into();
    }
    object["kind"] = language.constructs().map_or("calculus", |_| "variant").into();
    object
}

pub(crate) fn examples(language: &Language) -> Value {
    pairs(&language.examples, ["title", "program"])
}

pub(crate) fn description(language: &Language) -> Value {
    let (description, mut object) = (language.engine().description(), self::language(language));
    object["grammar"] = description
        .grammar
        .iter()
        .map(|(name, forms)| json!({"name": name, "forms": forms}))
        .collect();
    let drawn = |rule: &DrawnRule| json!({"name": rule.name, "premises": rule.premises, "conclusion": rule.conclusion});
    object["typing_rules"] = description.typing_rules.iter().map(drawn).collect();
    object["properties"] = description.properties.iter().map(drawn).collect();
    object["listings"] = description
        .listings
        .iter()
        .map(|(it, lines)| json!({"heading": it, "lines": lines}))
        .collect();
    object["evaluation_rules"] = (description.reductions.iter())
        .map(|(name, from, to)| json!({"name": name, "from": from, "to": to}))
        .collect();
    object["values"] = description.values.into();
    object["faulty_pictures"] = description.faults.into();
    object["errors"] = errors(&language.tables().flaws(), &"".into());
    object["remarks"] = description.remarks.into();
    object["examples"] = examples(language);
    object
}
