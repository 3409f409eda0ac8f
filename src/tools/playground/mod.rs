//! The one function that the playground's page talks to.

mod editing;
mod practice;
mod shown;

use std::sync::Arc;

use serde_json::{Value, json};

use super::asking::{fuzz, step};
use super::find::find_several;
use super::infer::inference_of;
use super::translate::translate;
use super::{Row, compare, json, latex};
use crate::definition::LoadError;
use crate::diagnostic::wording::cut;
use crate::diagnostic::{Code, Diagnostic};
use crate::engine::{Extent, Search};
use crate::language::Language;
use crate::program::{Answer, Outcome};
use crate::registry::Registry;
use crate::runtime::Limits;
use crate::source::Source;

const PROGRAM_LIMIT: usize = 64 << 10;
const MEMORY: usize = 64 << 20;
const RUN_FUEL: u64 = 20_000_000;
/// For each language of a comparison.
const COMPARE_FUEL: u64 = 1_000_000;
/// For a type or a derivation in a calculus.
const SEARCH_FUEL: u64 = 1_000_000;
const STEP_FUEL: u64 = 2_000;
const EXTENT: Extent = Extent::UpTo(400);
/// How many programs are generated to test soundness, and to find a difference.
const FUZZED: u64 = 20_000;
const COMPARED: u64 = 4_000;
const VALUE_WIDTH: usize = 10_000;

/// Answers one JSON request with one JSON object, under fixed bounds on size, fuel and memory.
///
/// A request has an `action`, and what that needs: mostly a `program`, and a `lang` or else the
/// `definition` of one. `docs/playground.md` lists them. A request that cannot be served gives
/// `{"error": "…"}`.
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

struct Request<'a> {
    registry: &'a Registry,
    fields: &'a Value,
    limits: Limits,
}

fn answer(registry: &Registry, fields: &Value, limits: Limits) -> Result<String, String> {
    let request = Request { registry, fields, limits };
    let action = request.text("action")?;
    if action == "languages" {
        let entry = |it: &Language| json!({"name": it.name(), "summary": it.summary(), "taught_in": it.taught_in, "examples": json::examples(it)});
        return Ok(
            json!({"languages": registry.everything().map(entry).collect::<Value>()}).to_string()
        );
    }
    if action == "grade" {
        return Ok(request.grading()?.to_string());
    }
    if let Some((source, loaded)) = request.definition().filter(|_| action == "define") {
        let errors = &match &loaded {
            Ok(language) => language.tables().flaws(),
            Err(failure) => failure.errors.clone(),
        };
        let (name, summary) = loaded.as_ref().ok().map(|it| (it.name(), it.summary())).unzip();
        let tokens = editing::definition_tokens(&source);
        return Ok(json!({"name": name, "summary": summary, "tokens": tokens, "errors": json::errors(errors, &source)}).to_string());
    }
    let language = request.language()?;
    match request.about_language(action, &language)? {
        Some(answer) => Ok(answer.to_string()),
        None => request.about_program(action, &language),
    }
}

impl Request<'_> {
    fn text(&self, key: &str) -> Result<&str, String> {
        self.fields[key].as_str().ok_or(format!("the request needs a string `{key}`"))
    }

    fn named(&self, key: &str) -> Result<&Arc<Language>, String> {
        let name = self.text(key)?;
        let language = self.registry.shared(name).or_else(|| self.registry.shelved(name));
        language.ok_or(format!("there is no language `{}`", cut(name, 40)))
    }

    /// The language file of the request, and what it loads as. It may extend one of the `files`.
    fn definition(&self) -> Option<(Source, Result<Language, LoadError>)> {
        let source = Source::new(
            self.text("file").unwrap_or("language"),
            self.fields["definition"].as_str()?,
        );
        let loaded = self.registry.load(&source, |path| {
            let name = path.display().to_string();
            let text = self.fields["files"][&name].as_str().ok_or("the playground has no files")?;
            Ok(Source::new(name, text))
        });
        Some((source, loaded))
    }

    fn language(&self) -> Result<Arc<Language>, String> {
        let Some((_, loaded)) = self.definition() else { return self.named("lang").cloned() };
        loaded.map(Arc::new).map_err(|LoadError { errors, .. }| {
            format!(
                "the language has a mistake: {}",
                errors.first().map_or("", Diagnostic::message)
            )
        })
    }

    fn search(&self, count: u64) -> Search<'static> {
        let mut search = Search::default().count(count);
        search.limits = self.limits.clone();
        search
    }

    /// Returns `None` if the action is not one of these.
    fn about_language(&self, action: &str, language: &Language) -> Result<Option<Value>, String> {
        Ok(Some(match action {
            "describe" => json::description(language),
            "starter" => {
                json!({"definition": crate::definition::starter(language, language.name()) + "\n"})
            }
            "fuzz" => json::fuzzing(&fuzz(language, &self.search(FUZZED))),
            "find" => {
                let parent = language.parent.as_deref().and_then(|it| self.registry.get(it));
                let parent = parent.ok_or("this language extends no other")?;
                let (tried, mut found) = find_several(language, parent, &self.search(COMPARED), 3);
                found.iter_mut().flat_map(|(_, rows)| rows).for_each(shorten_row);
                json!({"parent": parent.name(), "tried": tried, "differences": found.iter().map(json::difference).collect::<Value>()})
            }
            _ => return Ok(None),
        }))
    }

    fn about_program(&self, action: &str, language: &Language) -> Result<String, String> {
        let (Self { registry, fields, limits }, text) = (self, self.text("program")?);
        if text.len() > PROGRAM_LIMIT {
            return Err(format!(
                "the playground takes programs of up to {} KiB",
                PROGRAM_LIMIT >> 10
            ));
        }
        let (source, unchecked) = (Source::from(text), fields["unchecked"] == true);
        let parsed = || language.program(&source).map(|program| program.within(limits));
        let advise = |errors: &mut Vec<Diagnostic>| advised(registry, language, &source, errors);
        let failure = |mut errors: Vec<Diagnostic>| {
            advise(&mut errors);
            json!({"errors": json::errors(&errors, &source)})
        };
        let ran = || {
            let run = if unchecked { Language::run_unchecked } else { Language::run };
            shortened(run(language, &source, &limits.clone().fuel(RUN_FUEL)))
        };
        let answer = match action {
            "check" => editing::analysis(registry, language, &source, &limits.clone().fuel(SEARCH_FUEL)),
            "run" => {
                let mut outcome = ran();
                advise(&mut outcome.errors);
                json::outcome(language, &outcome, &source)
            }
            "compare" => {
                let own = (fields["definition"].is_string() || language.constructs().is_err()).then_some(language);
                let wanted = own.into_iter().chain(registry.iter()).take_while(|_| !limits.is_interrupted());
                compare(&source, language, wanted, &limits.clone().fuel(COMPARE_FUEL)).map_or_else(failure, |mut rows| {
                    rows.iter_mut().for_each(shorten_row);
                    json!({"rows": json::rows(&rows, &source), "errors": []})
                })
            }
            "translate" => translate(&source, language, self.named("to")?).map_or_else(failure, |translation| {
                json!({"program": translation.text, "untypable": translation.untypable, "caveat": translation.caveat, "errors": []})
            }),
            "derive" => {
                let mut derivation = language.engine().derivation(&source, &limits.clone().fuel(SEARCH_FUEL), EXTENT);
                advise(&mut derivation.errors);
                return Ok(json::with_stack_for(&derivation, || {
                    let mut answer = json::derivation(&derivation, &source);
                    answer["latex"] = latex::document(&shown::part_of(&derivation, fields)).into();
                    answer.to_string()
                }));
            }
            "infer" => {
                let mut inference = inference_of(parsed(), language, Extent::UpTo(200));
                advise(&mut inference.errors);
                json::inference(&inference, &source)
            }
            "step" => {
                let mut trace = step(&source, language, unchecked, &limits.clone().fuel(STEP_FUEL), EXTENT);
                advise(&mut trace.errors);
                // The machine is far quicker, and may show that the run was only long.
                if trace.errors.iter().any(|it| it.is(Code::Fuel))
                    && let Outcome { value: value @ Some(_), .. } = ran()
                {
                    (trace.value, trace.errors) = (value, Vec::new());
                }
                let width = fields["width"].as_u64().map_or(80, |it| it.clamp(30, 200) as usize);
                let mut answer = json::trace(&trace, &source, width);
                answer["repeats"] = shown::repeats(&trace).into();
                answer
            }
            "begin" => self.opening(language, &source),
            "verify" => self.verification(language, &source)?,
            _ => return Err(format!("there is no action `{}`", cut(action, 40))),
        };
        Ok(answer.to_string())
    }
}

/// The advice that the command line gives, but for what only it could follow.
fn advised(
    registry: &Registry,
    language: &Language,
    source: &Source,
    errors: &mut Vec<Diagnostic>,
) {
    registry.advise(language, source, errors);
    errors.iter_mut().for_each(Diagnostic::forget_commands);
}

fn shorten_row(row: &mut Row) {
    for outcome in std::iter::once(&mut row.outcome).chain(&mut row.unchecked) {
        *outcome = shortened(std::mem::take(outcome));
        outcome.errors.iter_mut().for_each(Diagnostic::forget_commands);
    }
}

fn shortened(outcome: Outcome) -> Outcome {
    let short = |text: Option<String>| text.map(|text| cut(&text, VALUE_WIDTH));
    let answer = |it: Answer| Answer { value: short(it.value), r#type: short(it.r#type) };
    let results = outcome.results.into_iter().map(answer).collect();
    Outcome { value: short(outcome.value), r#type: short(outcome.r#type), results, ..outcome }
}
