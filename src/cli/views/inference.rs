//! Inference as a page of a textbook.

use unicode_width::UnicodeWidthStr;

use super::{cut_note, padded};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, cut, wrapped};
use crate::engine::Extent;
use crate::tools::{Equation, Inference, InferenceStep};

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
            format!("{}\n  which, with its variables renamed, is\n", after("  ", solution, style))
        };
        sections.push(format!("{}\n\n{renamed}{}", heading("Result"), after("  ", r#type, style)));
    }
    (!sections.is_empty()).then(|| sections.join("\n\n"))
}

/// `text` after `margin`, over as many lines as the width asks for.
fn after(margin: &str, text: &str, style: Style) -> String {
    let hanging = format!("\n{}", " ".repeat(margin.width() + 2));
    let fits = margin.width() + text.width() <= style.width;
    let room = if fits { usize::MAX } else { style.width.saturating_sub(margin.width() + 2) };
    format!("{margin}{}", wrapped(text, room).replace('\n', &hanging))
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
        after(&format!("  {term} {:4}. ", index + 1), &equation.to_string(), style)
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
    let margin = |label: &str| format!("{:MARGIN$}{label:9}", "");
    let (start, statement) = match (number, step.kind) {
        (Some(number), _) => (format!("{number:3}. "), step.statement.clone()),
        (_, "instance") => {
            (" ".repeat(MARGIN), format!("instance of {}: {}", step.term, step.statement))
        }
        _ => (" ".repeat(MARGIN), format!("generalise {}", step.statement)),
    };
    let mut lines = vec![after(&start, &statement, style)];
    let longest = if extent == Extent::Whole { usize::MAX } else { style.width - MARGIN - 9 };
    let mut add = |label: &str, items: &[String]| {
        let labels = std::iter::once(label).chain(std::iter::repeat(""));
        lines.extend(
            labels
                .zip(items)
                .map(|(label, item)| after(&margin(label), &cut(item, longest), style)),
        );
    };
    let written = |(variable, it): &(String, String)| format!("{variable} = {it}");
    add("becomes", step.becomes.as_slice());
    add("splits", &step.parts);
    if let Some(failure) = &step.failure {
        let (margin, failure) =
            (margin("fails"), after(&margin("fails"), &format!("✗ {failure}"), style));
        lines.push(format!("{margin}{}", style.paint(Ink::Red, &failure[margin.len()..])));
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
