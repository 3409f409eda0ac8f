//! The three tables of inference, as EOPL's section 7.4 sets them.

use super::{COLUMNS, lines, page, typewritten};
use crate::diagnostic::wording::counted;
use crate::tools::Inference;

/// How many entries of a substitution are set beside one equation.
const ENTRIES: usize = 30;

pub(crate) fn working(inference: &Inference) -> String {
    let mut paragraphs = vec![heading("Expression", "Type variable")];
    let variables = inference.variables.iter();
    paragraphs.extend(variables.map(|(name, meaning)| row([meaning.clone()], [name.clone()])));

    paragraphs.push(heading("Expression", "Equations"));
    let mut numbers = 1..;
    for own in inference.equations.chunk_by(|one, next| one.span == next.span) {
        let numbered =
            own.iter().zip(numbers.by_ref()).map(|(it, number)| format!("{number}. {it}"));
        let rows = numbered
            .enumerate()
            .map(|(index, it)| row((index == 0).then(|| own[0].term.clone()), [it]));
        paragraphs.extend(rows);
    }

    paragraphs.push(heading("Equation", "Substitution"));
    let mut numbers = 1..;
    for step in &inference.steps {
        let number = (step.kind == "equation").then(|| numbers.next()).flatten();
        let label = number.map_or(format!("{}:", step.kind), |number| format!("{number}."));
        let left = [format!("{label} {}", step.statement)]
            .into_iter()
            .chain(step.becomes.iter().chain(&step.parts).map(|it| format!("⇒ {it}")));
        let shown =
            if step.substitution.len() > ENTRIES { &step.solved } else { &step.substitution };
        let right: Vec<String> = match &step.failure {
            Some(failure) => vec![failure.clone()],
            None if step.solved.is_empty() => Vec::new(),
            None => shown.iter().take(ENTRIES).map(|(name, it)| format!("{name} = {it}")).collect(),
        };
        paragraphs.push(row(left, right) + "\\smallskip");
    }
    if inference.omitted > 0 {
        paragraphs.push(format!("({} left out)", counted(inference.omitted, "step")));
    }
    if let Some(solution) = &inference.solution {
        paragraphs.extend([heading("Result", ""), row([solution.clone()], [])]);
    }
    page(paragraphs)
}

fn heading(left: &str, right: &str) -> String {
    let [left, right] = [left, right].map(|it| format!("\\textbf{{{it}}}"));
    format!(
        "\\bigskip{}\\par\\nobreak\\smallskip\\hrule\\nobreak\\smallskip",
        beside(&left, &right)
    )
}

/// Two cells of a table, each with a line or more for each of its texts.
fn row(left: impl IntoIterator<Item = String>, right: impl IntoIterator<Item = String>) -> String {
    let cell = |texts: Vec<String>| {
        let broken = texts.iter().flat_map(|text| lines(text, COLUMNS / 2 - 2));
        broken
            .map(|line| format!("\\mbox{{{}}}", typewritten(&line)))
            .collect::<Vec<_>>()
            .join("\\\\")
    };
    beside(&cell(left.into_iter().collect()), &cell(right.into_iter().collect()))
}

/// Boxes, and not a `tabular`, so that a page may end between any two rows.
fn beside(left: &str, right: &str) -> String {
    [left, right].map(|it| format!("\\parbox[t]{{.5\\linewidth}}{{\\strut {it}\\strut}}")).concat()
}
