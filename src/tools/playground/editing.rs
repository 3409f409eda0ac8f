//! What the page's two editors show as one types.

use serde_json::{Value, json};

use super::{advised, shortened};
use crate::engine::Highlight;
use crate::language::Language;
use crate::program::{Action, Outcome};
use crate::registry::Registry;
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::tools::json;
use crate::types::{Claim, Record};

/// The tokens of a program, its errors, and the type of each expression and binder.
pub(super) fn analysis(
    registry: &Registry,
    language: &Language,
    source: &Source,
    limits: &Limits,
) -> Value {
    let (mut types, mut outcome) = (Vec::new(), Outcome::default());
    let parsed = language.program(source).map(|program| program.within(limits));
    match parsed.map(|program| (program.check(Some(Record::default())), program)) {
        Err(_) if language.constructs().is_err() => {
            outcome = shortened(language.engine().outcome(source, Action::Check, limits))
        }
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
            // A binder that a shorthand made up is not what is written in its place.
            let binders = checked.context.scope.ever().filter(|binding| {
                source.text().get(binding.name.span.range())
                    == Some(program.tree.spelling(binding.name))
            });
            for binding in binders {
                let mut entry = json::span(binding.name.span);
                entry["type"] = match binding.is_polymorphic() {
                    true => writer.scheme(binding.r#type).into(),
                    false => writer.cut_to(binding.r#type, 100).into(),
                };
                types.push(entry);
            }
            outcome.errors.clone_from(&checked.errors);
        }
    }
    advised(registry, language, source, &mut outcome.errors);
    let mut answer = json::outcome(language, &outcome, source);
    (answer["types"], answer["tokens"]) = (types.into(), tokens(language, source));
    answer["comment"] = language.engine().comment_marks().into();
    answer["declared"] =
        source.declared_language().and_then(|it| registry.get(it)).map(Language::name).into();
    answer
}

fn tokens(language: &Language, source: &Source) -> Value {
    let token = |Highlight { span, class, partner }| json!({"start": span.start(), "end": span.end(), "class": class, "partner": partner.map(Span::start)});
    language.engine().highlights(source).into_iter().map(token).collect()
}

/// The comments of a language file, and the words that start its sections.
pub(super) fn definition_tokens(source: &Source) -> Value {
    let mut start = 0;
    let token = |line: &str| {
        let own = start;
        start += line.len();
        let (length, class) = match line.split(char::is_whitespace).next() {
            _ if line.trim_start().starts_with("//") => (line.trim_end().len(), "comment"),
            word => (word.filter(|it| !it.is_empty())?.len(), "keyword"),
        };
        Some(json!({"start": own, "end": own + length, "class": class, "partner": null}))
    };
    source.text().split_inclusive('\n').filter_map(token).collect()
}
