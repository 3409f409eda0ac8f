//! Inference as a page of a textbook.

use unicode_width::UnicodeWidthStr;

use super::{cut_note, padded};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, cut};
use crate::tools::{Equation, Extent, Inference, InferenceStep};

/// A longer substitution shows only what a step changes, unless the whole is asked for.
const ENTRIES: usize = 8;
/// The columns before a step's details.
const MARGIN: usize = 5;

pub fn page(inference: &Inference, extent: Extent, style: Style) -> Option<String> {
    let mut sections = Vec::new();
    let heading = |text| style.paint(Ink::Bold, text);
    if !inference.variables.is_empty() {
        let width = inference.variables.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
        let rows = inference.variables.iter().map(|(name, meaning)| {
            cut(&format!("  {}   {meaning}", padded(name, width)), style.width)
        });
        sections.push(format!(
            "{}\n\n{}",
            heading("Type variables"),
            rows.collect::<Vec<_>>().join("\n")
        ));
    }
    if !inference.equations.is_empty() {
        sections.push(heading("Equations"));
        sections.push(equations(&inference.equations, style));
    }
    if !inference.steps.is_empty() {
        sections.push(heading("Solution"));
    }
    let (mut numbers, mut before) = (1.., &[][..]);
    for step in &inference.steps {
        let number = (step.kind == "equation").then(|| numbers.next()).flatten();
        sections.push(entry(step, number, before, extent, style));
        before = &step.substitution;
    }
    if inference.omitted > 0 {
        sections.push(cut_note(
            &format!("{} left out", counted(inference.omitted, "step")),
            extent,
            style,
        ));
    } else if inference.steps.iter().any(|step| is_long(step, extent)) {
        sections.push(cut_note(
            "of a long substitution, only what changes is shown",
            extent,
            style,
        ));
    }
    if let (Some(solution), Some(r#type)) = (&inference.solution, &inference.r#type) {
        let renamed = if solution == r#type {
            String::new()
        } else {
            format!("  {solution}\n  which, with its variables renamed, is\n")
        };
        sections.push(format!("{}\n\n{renamed}  {type}", heading("Result")));
    }
    (!sections.is_empty()).then(|| sections.join("\n\n"))
}

fn is_long(step: &InferenceStep, extent: Extent) -> bool {
    extent != Extent::Whole && step.substitution.len() > ENTRIES
}

/// Each expression once, with its equations beside it.
fn equations(equations: &[Equation], style: Style) -> String {
    let widest =
        equations.iter().map(|it| it.term.width()).max().unwrap_or(0).min(style.width / 2 - 4);
    let line = |(index, equation): (usize, &Equation)| {
        let is_first = index == 0 || equations[index - 1].span != equation.span;
        let term = padded(&cut(if is_first { &equation.term } else { "" }, widest), widest);
        format!("  {term} {:4}. {equation}", index + 1)
    };
    equations.iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
}

fn entry(
    step: &InferenceStep,
    number: Option<usize>,
    before: &[(String, String)],
    extent: Extent,
    style: Style,
) -> String {
    let mut lines = vec![match (number, step.kind) {
        (Some(number), _) => format!("{number:3}. {}", step.statement),
        (_, "instance") => format!("{:MARGIN$}instance of {}: {}", "", step.term, step.statement),
        _ => format!("{:MARGIN$}generalise {}", "", step.statement),
    }];
    let longest = if extent == Extent::Whole { usize::MAX } else { style.width - MARGIN - 9 };
    let mut add = |label: &str, items: &[String]| {
        let labels = std::iter::once(label).chain(std::iter::repeat(""));
        lines.extend(
            labels
                .zip(items)
                .map(|(label, item)| format!("{:MARGIN$}{label:9}{}", "", cut(item, longest))),
        );
    };
    let written = |(variable, it): &(String, String)| format!("{variable} = {it}");
    add("becomes", step.becomes.as_slice());
    add("splits", &step.parts);
    if let Some(failure) = &step.failure {
        let failure = style.paint(Ink::Red, format!("✗ {failure}"));
        lines.push(format!("{:MARGIN$}{:9}{failure}", "", "fails"));
    } else if step.solved.is_empty() {
        add("holds", &Vec::from_iter(number.map(|_| "already".into())));
    } else if is_long(step, extent) {
        let is_changed = |it: &&(String, String)| !before.contains(it) && !step.solved.contains(it);
        add("adds", &step.solved.iter().map(written).collect::<Vec<_>>());
        add(
            "changes",
            &step.substitution.iter().filter(is_changed).map(written).collect::<Vec<_>>(),
        );
    } else {
        add("gives", &step.substitution.iter().map(written).collect::<Vec<_>>());
    }
    lines.join("\n")
}
