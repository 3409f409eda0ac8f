//! The one function that the playground's page talks to.

use serde_json::{Value, json};

use super::derive::derivation_of;
use super::infer::inference_of;
use super::{Extent, compare, json, latex, step, translate};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::cut;
use crate::language::Language;
use crate::program::{Answer, Outcome, Parsed, Program};
use crate::registry::Registry;
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::syntax::{Token, TokenKind};
use crate::term::Sort;
use crate::types::{Claim, Record};

const PROGRAM_LIMIT: usize = 64 << 10;
const MEMORY: usize = 64 << 20;
const RUN_FUEL: u64 = 20_000_000;
/// For each language of a comparison.
const COMPARE_FUEL: u64 = 1_000_000;
const STEP_FUEL: u64 = 2_000;
const EXTENT: Extent = Extent::UpTo(400);
const VALUE_WIDTH: usize = 10_000;

/// Answers one JSON request with one JSON object, under fixed bounds on size, fuel and memory.
///
/// A request has an `action`, and as that needs them a `lang`, a `program`, a `to`, an
/// `unchecked` and a `width` for steps. The actions are `languages`, `describe`, `check`, `run`, `compare`, `translate`,
/// `derive`, `infer` and `step`. A request that cannot be served gives `{"error": "…"}`.
pub fn respond(registry: &Registry, request: &str) -> String {
    respond_within(registry, request, Limits::default())
}

/// The same, with `limits` that may interrupt the work.
pub(crate) fn respond_within(registry: &Registry, request: &str, limits: Limits) -> String {
    let request =
        serde_json::from_str(request).map_err(|error| format!("the request is not JSON: {error}"));
    request
        .and_then(|request| answer(registry, &request, limits.memory(MEMORY)))
        .unwrap_or_else(|error| json!({"error": error}).to_string())
}

fn answer(registry: &Registry, request: &Value, limits: Limits) -> Result<String, String> {
    let text = |key: &str| {
        request
            .get(key)
            .and_then(Value::as_str)
            .ok_or(format!("the request needs a string `{key}`"))
    };
    let named = |key| {
        text(key).and_then(|name| {
            registry.get(name).ok_or(format!("there is no language `{}`", cut(name, 40)))
        })
    };
    let action = text("action")?;
    if action == "languages" {
        let entry = |it: &Language| json!({"name": it.name(), "summary": it.summary(), "examples": json::examples(it)});
        return Ok(json!({"languages": registry.iter().map(entry).collect::<Value>()}).to_string());
    }
    let language = named("lang")?;
    if action == "describe" {
        return Ok(json::description(language).to_string());
    }
    if text("program")?.len() > PROGRAM_LIMIT {
        return Err(format!(
            "the playground takes programs of up to {} KiB; the command line takes larger ones",
            PROGRAM_LIMIT >> 10
        ));
    }
    let source = Source::from(text("program")?);
    let unchecked = request["unchecked"] == true;
    let parsed = || Program::parse(language, &source).map(|program| program.within(&limits));
    let wanted = registry.iter().take_while(|_| !limits.is_interrupted());
    let failure = |errors: Vec<Diagnostic>| json!({"errors": json::errors(&errors, &source)});
    let answer = match action {
        "check" => analysis(registry, language, &source, parsed()),
        "run" => {
            let run = if unchecked { Language::run_unchecked } else { Language::run };
            let mut outcome = shortened(run(language, &source, &limits.clone().fuel(RUN_FUEL)));
            registry.advise(language, &source, &mut outcome.errors);
            json::outcome(language, &outcome, &source)
        }
        "compare" => compare(&source, language, wanted, &limits.clone().fuel(COMPARE_FUEL))
            .map_or_else(failure, |mut rows| {
                for row in &mut rows {
                    row.outcome = shortened(std::mem::take(&mut row.outcome));
                    row.unchecked = row.unchecked.take().map(shortened);
                }
                json!({"rows": json::rows(&rows, &source), "errors": []})
            }),
        "translate" => translate(&source, language, named("to")?).map_or_else(
            failure,
            |it| json!({"program": it.text, "untypable": it.untypable, "caveat": it.caveat, "errors": []}),
        ),
        "derive" => {
            let derivation = derivation_of(parsed(), EXTENT);
            return Ok(json::with_stack_for(&derivation, || {
                let mut answer = json::derivation(&derivation, &source);
                answer["latex"] = latex::document(&derivation).into();
                answer.to_string()
            }));
        }
        "infer" => json::inference(&inference_of(parsed(), language, Extent::UpTo(200)), &source),
        "step" => json::trace(
            &step(&source, language, unchecked, &limits.clone().fuel(STEP_FUEL), EXTENT),
            &source,
            request["width"].as_u64().map_or(80, |it| it.clamp(30, 200) as usize),
        ),
        _ => return Err(format!("there is no action `{}`", cut(action, 40))),
    };
    Ok(answer.to_string())
}

fn shortened(outcome: Outcome) -> Outcome {
    let short = |text: Option<String>| text.map(|text| cut(&text, VALUE_WIDTH));
    let answer = |it: Answer| Answer { value: short(it.value), r#type: short(it.r#type) };
    let results = outcome.results.into_iter().map(answer).collect();
    Outcome { value: short(outcome.value), r#type: short(outcome.r#type), results, ..outcome }
}

/// What an editor shows as one types: the tokens, the errors, and the type of each expression.
fn analysis(registry: &Registry, language: &Language, source: &Source, parsed: Parsed) -> Value {
    let (mut types, mut outcome) = (Vec::new(), Outcome::default());
    match parsed.map(|program| (program.check(Some(Record::default())), program)) {
        Err(errors) => outcome.errors = errors,
        Ok((None, _)) => {}
        Ok((Some(checked), program)) => {
            let mut writer = program.writer(&checked);
            // The variables of the whole type are named first, as they are when it is printed alone.
            writer.whole(checked.r#type);
            if checked.accepted {
                outcome = shortened(program.typed(&checked));
            }
            for judgment in checked.record.iter().flat_map(|record| &record.judgments) {
                if let Claim::Has { term, r#type, .. } = judgment.claim {
                    let mut entry = json::span(program.tree.span(term));
                    entry["type"] = writer.cut_to(r#type, 100).into();
                    types.push(entry);
                }
            }
            outcome.errors.clone_from(&checked.errors);
        }
    }
    registry.advise(language, source, &mut outcome.errors);
    let mut answer = json::outcome(language, &outcome, source);
    (answer["types"], answer["tokens"]) = (types.into(), tokens(language, source));
    answer
}

fn tokens(language: &Language, source: &Source) -> Value {
    let notation = &language.tables().notation;
    let types: Vec<&str> = notation.heads(Sort::Type).collect();
    let token = |(token, partner): (Token, Option<Span>)| {
        let text = source.slice(token.span);
        let class = match token.kind {
            TokenKind::Open { .. } | TokenKind::Close { .. } => "bracket",
            _ if token.names_a_type() => "type",
            TokenKind::Word { keyword: Some(_), .. } if types.contains(&text) => "type",
            TokenKind::Word { keyword: Some(_), .. } => "keyword",
            TokenKind::Word { .. } | TokenKind::Placeholder { .. } | TokenKind::Bad => "name",
            TokenKind::Literal { .. } => "literal",
            TokenKind::Comment | TokenKind::DatumComment => "comment",
        };
        json!({"start": token.span.start(), "end": token.span.end(), "class": class, "partner": partner.map(|it| it.start())})
    };
    notation.highlights(source).into_iter().map(token).collect()
}
