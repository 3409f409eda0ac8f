//! The `evaluation` section of a language file.

use super::changes::{Changes, SemanticsChange};
use super::outline::{Outline, malformed};
use super::{Errors, sifted};
use crate::runtime::{Order, Semantics, read_declaration};
use crate::source::Snippet;
use crate::syntax::Notation;

fn sentences() -> Vec<(String, SemanticsChange)> {
    let passing = |order: Order| -> (String, SemanticsChange) {
        (format!("arguments are passed {}", order.words()), Box::new(move |it| it.passing(order)))
    };
    let mut all = Vec::from(Order::ALL.map(passing));
    all.push((
        "an assignment gives its value".into(),
        Box::new(Semantics::assignments_giving_values),
    ));
    all
}

/// Adds the section to `changes`, and gives the line of each declaration.
pub(super) fn read<'a>(
    outline: &Outline<'a>,
    notation: &Notation,
    changes: &mut Changes,
    errors: &mut Errors,
) -> Vec<Snippet<'a>> {
    let mut read = |line: Snippet<'a>| {
        let (known, mut settings): (Vec<String>, Vec<_>) = sentences().into_iter().unzip();
        if let Some(index) = known.iter().position(|it| it == line.text().trim_end_matches('.')) {
            changes.settings.push(settings.swap_remove(index));
            return Ok(None);
        }
        let is_prose = line.text().chars().all(|it| it.is_alphabetic() || " -".contains(it))
            && !line.text().contains("--")
            && !line.text().ends_with("is a value");
        if is_prose {
            let help = format!("the sentences are\n  {}", known.join("\n  "));
            let label = "expected `TERM is a value`, `TERM --> TERM`, or a sentence";
            return Err(malformed("this is no rule of evaluation", line, label).with_help(help));
        }
        Ok(read_declaration(notation, line)?.map(|it| (line, it)))
    };
    let declared = sifted(outline.evaluation.iter().map(|&line| read(line)), errors);
    let lines;
    (lines, changes.declarations) = declared.into_iter().flatten().unzip();
    lines
}
