//! Inference as a page of a textbook.

use unicode_width::UnicodeWidthStr;

use super::{cut_note, padded};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, cut};
use crate::tools::{Extent, Inference, InferenceStep};

/// A substitution shows this many of its newest entries, unless the whole is asked for.
const ENTRIES: usize = 12;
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
    let entries = if extent == Extent::Whole { usize::MAX } else { ENTRIES };
    if !inference.steps.is_empty() {
        sections.push(heading("Equations"));
        sections.extend(
            inference
                .steps
                .iter()
                .zip(1..)
                .map(|(step, number)| entry(step, number, entries, style)),
        );
    }
    if inference.omitted > 0 {
        sections.push(cut_note(
            &format!("{} left out", counted(inference.omitted, "step")),
            extent,
            style,
        ));
    } else if inference.steps.iter().any(|step| step.substitution.len() > entries) {
        sections.push(cut_note("long substitutions are cut", extent, style));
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

fn entry(step: &InferenceStep, number: usize, entries: usize, style: Style) -> String {
    let origin = match step.kind {
        "equation" => format!("from {}", step.term),
        "instance" => format!("an instance of {}", step.term),
        _ => "generalised".into(),
    };
    let statement = format!("{number:3}. {}", step.statement);
    let column = (statement.width() + 3).max(style.width / 2);
    let mut lines = match column + origin.width() <= style.width {
        true => vec![padded(&statement, column) + &style.paint(Ink::Faint, origin)],
        false => vec![statement, format!("{:MARGIN$}{}", "", style.paint(Ink::Faint, origin))],
    };
    let longest = if entries == ENTRIES { style.width - MARGIN - 9 } else { usize::MAX };
    let mut add = |label: &str, items: &[String]| {
        let labels = std::iter::once(label).chain(std::iter::repeat(""));
        lines.extend(
            labels
                .zip(items)
                .map(|(label, item)| format!("{:MARGIN$}{label:9}{}", "", cut(item, longest))),
        );
    };
    let written = |pairs: &[(String, String)], sign| {
        pairs.iter().map(|(variable, it)| format!("{variable} {sign} {it}")).collect::<Vec<_>>()
    };
    add("splits", &step.parts);
    add("solves", &written(&step.solved, ":="));
    if let Some(failure) = &step.failure {
        lines.push(format!(
            "{:MARGIN$}{:9}{}",
            "",
            "fails",
            style.paint(Ink::Red, format!("✗ {failure}"))
        ));
    } else if !step.solved.is_empty() {
        let hidden = step.substitution.len().saturating_sub(entries);
        add(
            "so far",
            &[
                Vec::from_iter((hidden > 0).then(|| "…".to_owned())),
                written(&step.substitution[hidden..], "="),
            ]
            .concat(),
        );
    } else if step.kind == "equation" {
        add("holds", &["already".into()]);
    }
    lines.join("\n")
}
