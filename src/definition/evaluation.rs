//! The `evaluation` section of a language file.

use super::changes::{Changes, SemanticsChange};
use super::outline::{Outline, as_sentence, malformed};
use super::text::Text;
use super::{Errors, keep_values};
use crate::diagnostic::Diagnostic;
use crate::runtime::{Declaration, Order, Semantics, is_a_reduction, read_declaration};
use crate::source::Snippet;
use crate::syntax::{Figure, Notation, Refusal, Trouble, figures};

fn sentences() -> Vec<(String, SemanticsChange)> {
    let passing = |order: Order| -> (String, SemanticsChange) {
        (format!("arguments are passed {}", order.words()), Box::new(move |it| it.passing(order)))
    };
    let mut all = Vec::from(Order::ALL.map(passing));
    all.push((
        "an assignment gives its value".into(),
        Box::new(Semantics::assignments_giving_values),
    ));
    let emptied = |mut semantics: Semantics| {
        semantics.predefined.clear();
        semantics
    };
    all.push(("no names are predefined".into(), Box::new(emptied)));
    all
}

/// Adds the section to `changes`, and gives the line of each declaration.
pub(super) fn read<'a>(
    outline: &Outline<'a>,
    text: &Text,
    notation: &Notation,
    changes: &mut Changes,
    errors: &mut Errors,
) -> Vec<Snippet<'a>> {
    let mut lines = Vec::new();
    let all = outline.evaluation.iter().flat_map(|paragraph| figures(paragraph, &|_| true));
    for figure in keep_values(all, errors) {
        let line = figure.conclusion;
        match add(figure, text, notation, changes) {
            Ok(()) => lines.resize(changes.declarations.len(), line),
            Err(error) => errors.push(error),
        }
    }
    lines
}

fn add(
    figure: Figure,
    text: &Text,
    notation: &Notation,
    changes: &mut Changes,
) -> Result<(), Diagnostic> {
    let line = figure.conclusion;
    if let Some(&premise) = figure.premises.iter().find(|&&premise| is_a_reduction(premise)) {
        let help = "leave this rule out: a part is evaluated first, from left to right, wherever a \
            reduction has `v`, `n` or a value in its place";
        let error =
            malformed("a variant needs no congruence rules", premise, "this premise is a step");
        return Err(error.with_help(help.to_owned()));
    }
    let (known, mut settings): (Vec<String>, Vec<_>) = sentences().into_iter().unzip();
    if let Some(index) = known.iter().position(|it| *it == as_sentence(line) && !figure.has_bar) {
        changes.settings.push(settings.swap_remove(index));
        return Ok(());
    }
    let is_prose = line.text().chars().all(|it| it.is_alphabetic() || " -".contains(it))
        && !line.text().contains("--")
        && !line.text().ends_with("is a value");
    if is_prose {
        let help = format!("the sentences are\n  {}", known.join("\n  "));
        let label = "expected `TERM is a value`, `TERM --> TERM`, or a sentence";
        return Err(malformed("this is no rule of evaluation", line, label).with_help(help));
    }
    let (declaration, mut flaws) = read_declaration(notation, figure)?;
    if let Some(Declaration::Value(new)) = &declaration {
        let differs = |earlier: &Declaration| matches!(earlier, Declaration::Value(it) if it.construct == new.construct && it.evaluated != new.evaluated);
        let second = changes.declarations.iter().any(differs).then(|| {
            malformed(
                "a form can be a value in only one way",
                line,
                "an earlier line says otherwise",
            )
        });
        flaws.extend(second.map(|error| (Some(new.construct), error)));
    }
    for (construct, error) in flaws {
        let trouble = construct.map_or(Trouble::Every, Trouble::Meaning);
        changes.refusals.push(Refusal { trouble, error: text.flaw(error) });
    }
    changes.declarations.extend(declaration);
    Ok(())
}
