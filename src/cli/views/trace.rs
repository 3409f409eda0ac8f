//! Reductions, one program to a line, each with its redex marked underneath.

use unicode_width::UnicodeWidthStr;

use super::cut_note;
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, cut};
use crate::tools::{Extent, Step, Trace};

/// How many characters of a line are shown, unless the whole is asked for.
const LINE: usize = 1_000;

pub fn lines(trace: &Trace, extent: Extent, style: Style) -> Option<String> {
    let limit = if extent == Extent::Whole { usize::MAX } else { LINE };
    let last = trace.steps.len().checked_sub(1)?;
    let ending = match trace.errors.first() {
        Some(error) if error.is_stuck() => "✗ stuck",
        Some(error) if error.kind() == crate::ErrorKind::Limit => "stopped",
        _ => "✗ error",
    };
    let mut lines = Vec::new();
    for (index, step) in trace.steps.iter().enumerate() {
        if index == last && trace.omitted > 0 {
            lines.push(cut_note(
                &format!("{} left out", counted(trace.omitted, "step")),
                extent,
                style,
            ));
        }
        let rule = match trace.steps.get(index + 1) {
            Some(_) if index + 1 == last && trace.omitted > 0 => "…",
            Some(next) => next.rule.as_deref().unwrap_or(""),
            None => ending,
        };
        lines.extend(marked(step, rule, limit, style));
        if !step.store.is_empty() {
            let entries: Vec<String> =
                step.store.iter().map(|(place, value)| format!("{place} ↦ {value}")).collect();
            lines.push(
                style.paint(Ink::Faint, format!("  store: {}", cut(&entries.join(", "), limit))),
            );
        }
    }
    if let Some(value) = trace.value.as_ref().filter(|value| **value != trace.steps[last].term) {
        lines.push(format!("  value: {value}"));
    }
    if trace.is_cut || trace.steps.iter().any(|step| step.term.chars().nth(limit).is_some()) {
        lines.push(cut_note("long lines are cut", extent, style));
    }
    Some(lines.join("\n"))
}

/// The program, and under it the redex with the rule that reduces it.
fn marked(step: &Step, rule: &str, limit: usize, style: Style) -> Vec<String> {
    let piece = |range: std::ops::Range<usize>| {
        step.term.chars().take(range.end).skip(range.start).collect::<String>()
    };
    let ink = if rule.starts_with('✗') { Ink::Red } else { Ink::Cyan };
    let Some(range) = step.redex.clone() else { return vec![cut(&step.term, limit)] };
    let (before, redex, after) =
        (piece(0..range.start), piece(range.clone()), piece(range.end..usize::MAX));
    let line = match step.term.chars().nth(limit) {
        Some(_) => cut(&step.term, limit),
        None => format!("{before}{}{after}", style.paint(ink, &redex)),
    };
    // Under a line that wraps, carets would point at the wrong place, so the redex is quoted.
    let mark = match step.term.width() <= style.width {
        true => format!("{}{} {rule}", " ".repeat(before.width()), "^".repeat(redex.width())),
        false => cut(&format!("  ^ {rule}: {redex}"), style.width),
    };
    vec![line, style.paint(ink, mark)]
}
