//! What the page's two editors show as one types.

use serde_json::{Value, json};

use super::{advised, shortened};
use crate::language::Language;
use crate::program::{Outcome, Parsed};
use crate::registry::Registry;
use crate::source::{Source, Span};
use crate::syntax::{Token, TokenKind};
use crate::term::Sort;
use crate::tools::json;
use crate::types::{Claim, Record};

/// The tokens of a program, its errors, and the type of each expression and binder.
pub(super) fn analysis(
    registry: &Registry,
    language: &Language,
    source: &Source,
    parsed: Parsed,
) -> Value {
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
            // A binder that a shorthand made up is not what is written in its place.
            let binders = checked.context.scope.ever().filter(|it| {
                source.text().get(it.name.span.range()) == Some(program.tree.spelling(it.name))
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
    answer["comment"] = language.tables().notation.comment_marks().as_slice().into();
    answer["declared"] =
        source.declared_language().and_then(|it| registry.get(it)).map(Language::name).into();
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
