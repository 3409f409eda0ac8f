//! The suite of a calculus, from the programs that its rules make.

use indexmap::{IndexMap, IndexSet};

use super::{EXPLORED, Form, Rejection, Sample};
use crate::diagnostic::ErrorKind;
use crate::engine::variant::fuzzing::key;
use crate::engine::{Extent, Wish};
use crate::language::Language;
use crate::program::Action;
use crate::runtime::Limits;
use crate::source::Source;

/// Its forms are the rules of its derivation, or of as much of one as it has.
pub(super) fn sample(language: &Language, text: &str) -> Option<Sample> {
    let (engine, source, limits) =
        (language.engine(), Source::new("", text), Limits::default().fuel(5_000));
    let mut checked = engine.outcome(&source, Action::Check, &limits);
    let error = checked.errors.pop();
    if error
        .as_ref()
        .is_some_and(|error| matches!(error.kind(), ErrorKind::Limit | ErrorKind::Syntax))
    {
        return None;
    }
    let judgments = engine.derivation(&source, &limits, Extent::UpTo(200)).judgments;
    let form = |(index, own): (usize, &crate::tools::Judgment)| {
        let has_parts = judgments.get(index + 1).is_some_and(|next| next.depth > own.depth);
        Form {
            key: key(&own.rule),
            rule: own.rule.clone(),
            has_parts,
            is_expression: true,
            binds: false,
        }
    };
    let forms = Vec::from_iter(judgments.iter().enumerate().map(form));
    let run = if error.is_none() {
        engine.outcome(&source, Action::Evaluate, &limits)
    } else {
        Default::default()
    };
    let rejection = error.map(|error| {
        let last = judgments.iter().rfind(|judgment| !judgment.ok && !judgment.rule.is_empty());
        let rule = error.rule().or(last.map(|it| &it.rule[..])).unwrap_or_default().to_owned();
        Rejection { rule, kind: 0, inside: None, is_in_a_type: false, error }
    });
    let fails = run
        .errors
        .iter()
        .any(|error| matches!(error.kind(), ErrorKind::Runtime | ErrorKind::Unbound));
    (!forms.is_empty()).then(|| Sample {
        program: text.to_owned(),
        r#type: checked.r#type,
        value: run.value,
        datum: None,
        rejection,
        fails,
        forms,
    })
}

/// The programs that are accepted, by the rules that they use, and those that are not, by the rule that fails.
pub(super) fn kinds(
    language: &Language,
    seed: u64,
    count: usize,
    has_misses: bool,
) -> [Vec<Vec<String>>; 2] {
    let programs = language.engine().programs(Wish { seed, has_misses, stated: None });
    let mut kinds = [(); 2].map(|()| IndexMap::<u64, Vec<(usize, String)>>::new());
    for text in IndexSet::<String>::from_iter(programs.take(EXPLORED.max(4 * count) / 2)) {
        let Some(Sample { forms, rejection, .. }) = sample(language, &text) else { continue };
        let kind = match &rejection {
            Some(rejection) => key((&rejection.rule, rejection.error.code())),
            None => key(Vec::from_iter(forms.iter().take(2).map(|form| form.key))),
        };
        kinds[usize::from(rejection.is_some())].entry(kind).or_default().push((text.len(), text));
    }
    let smallest_first = |mut programs: Vec<(usize, String)>| {
        programs.sort();
        Vec::from_iter(programs.into_iter().map(|(_, text)| text))
    };
    kinds.map(|kinds| kinds.into_values().map(smallest_first).collect())
}
