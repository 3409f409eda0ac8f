//! Reductions, each program laid out with its redex marked underneath.

use unicode_width::UnicodeWidthStr;

use super::cut_note;
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::counted;
use crate::engine::{Extent, FULL_HEIGHT, Trace};
use crate::syntax::{Elidable, Layout};

/// The columns of the arrow before each step.
const MARGIN: usize = 2;
/// How many lines an entry of the store may take.
const ENTRY_HEIGHT: usize = 2;

pub fn lines(trace: &Trace, extent: Extent, style: Style) -> Option<String> {
    let last = trace.steps.len().checked_sub(1)?;
    let ending = match trace.errors.first() {
        Some(error) if error.is_stuck() => "✗ stuck",
        Some(error) if error.kind() == crate::ErrorKind::Limit => "stopped",
        _ => "✗ error",
    };
    let layouts: Vec<Layout> =
        trace.steps.iter().map(|it| it.reading.laid_out(style.width - MARGIN)).collect();
    let (mut lines, mut definitions, mut stored) = (Vec::new(), Vec::new(), None);
    for (index, (step, layout)) in trace.steps.iter().zip(&layouts).enumerate() {
        if index == last && trace.omitted > 0 {
            lines.push(cut_note(
                &format!("{} left out", counted(trace.omitted, "step")),
                extent,
                style,
            ));
        }
        definitions.extend(&step.reading.definitions);
        let rule = match trace.steps.get(index + 1) {
            Some(_) if index + 1 == last && trace.omitted > 0 => "…",
            // A name that is unrolled looks as it did.
            Some(_) if is_unrolling(layout, &layouts[index + 1]) => continue,
            Some(next) => next.rule.as_deref().unwrap_or(""),
            None => ending,
        };
        let arrow = if lines.is_empty() { " " } else { "→" };
        lines.extend(marked(layout, arrow, rule, style));
        let full = if extent == Extent::Whole { usize::MAX } else { FULL_HEIGHT };
        for (name, definition) in definitions.drain(..) {
            lines.push(
                style
                    .paint(Ink::Faint, entry(&format!("where {name} = "), definition, full, style)),
            );
        }
        // The store is told when it changes, and when the redex is about it.
        let before = std::mem::replace(&mut stored, store(&step.reading.store, extent, style));
        let redex = &layout.text[layout.marked.clone().unwrap_or_default()];
        let words = || redex.split(|it: char| it.is_whitespace() || "(){}[],;".contains(it));
        if stored != before
            || step.reading.store.iter().any(|(place, _)| words().any(|it| it == place))
        {
            lines.extend(stored.iter().map(|it| style.paint(Ink::Faint, it)));
        }
    }
    if let Some(value) = trace.value.as_ref().filter(|value| **value != trace.steps[last].term) {
        lines.push(format!("  value: {value}"));
    }
    let is_cut = |line: &String| line.contains('↦') && line.contains('…');
    if extent != Extent::Whole && (layouts.iter().any(|it| it.is_cut) || lines.iter().any(is_cut)) {
        lines.push(cut_note("… stands for what is far from the redex", extent, style));
    }
    Some(lines.join("\n"))
}

fn is_unrolling(layout: &Layout, next: &Layout) -> bool {
    let is_a_name =
        layout.marked.clone().is_some_and(|it| !layout.text[it].contains(char::is_whitespace));
    is_a_name && layout.text == next.text && layout.marked != next.marked
}

/// A term after its label, with its later lines under its first.
fn entry(label: &str, term: &Elidable, height: usize, style: Style) -> String {
    let indent = (MARGIN + label.width()).min(style.width / 2);
    let text = term.laid_out(style.width - indent, height).text;
    format!("{:MARGIN$}{label}{}", "", text.replace('\n', &format!("\n{:indent$}", "")))
}

/// On one line if it fits, and else an entry to a line.
fn store(entries: &[(String, Elidable)], extent: Extent, style: Style) -> Option<String> {
    let height = if extent == Extent::Whole { usize::MAX } else { ENTRY_HEIGHT };
    let each = |first: &str, others: &str| {
        let labels = std::iter::once(first).chain(std::iter::repeat(others));
        let written = |((place, value), label): (&(String, Elidable), &str)| {
            entry(&format!("{label}{place} ↦ "), value, height, style)
        };
        entries.iter().zip(labels).map(written).collect::<Vec<_>>()
    };
    let line = each("store: ", "").iter().map(|it| it.trim_start()).collect::<Vec<_>>().join(", ");
    match !line.contains('\n') && MARGIN + line.width() <= style.width {
        true => (!entries.is_empty()).then(|| format!("{:MARGIN$}{line}", "")),
        false => Some(each("store: ", "       ").join("\n")),
    }
}

/// The program, with carets and the rule under the line on which the redex ends.
fn marked(layout: &Layout, arrow: &str, rule: &str, style: Style) -> Vec<String> {
    let ink = if rule.starts_with('✗') { Ink::Red } else { Ink::Cyan };
    let redex = layout.marked.clone().unwrap_or_default();
    let (mut lines, mut start, mut columns) = (Vec::new(), 0, None::<(usize, usize)>);
    for line in layout.text.split('\n') {
        let within = |at: usize| at.saturating_sub(start).min(line.len());
        let (from, to) = (within(redex.start), within(redex.end));
        let from = from.max(line.len() - line.trim_start().len()).min(to);
        let painted = if from < to { style.paint(ink, &line[from..to]) } else { String::new() };
        lines.push(format!(
            "{:MARGIN$}{}{painted}{}",
            if start == 0 { arrow } else { "" },
            &line[..from],
            &line[to..]
        ));
        start += line.len() + 1;
        if from < to {
            let (left, right) = columns.unwrap_or((usize::MAX, 0));
            let (left, right) =
                *columns.insert((left.min(line[..from].width()), right.max(line[..to].width())));
            if redex.end < start {
                lines
                    .push(style.paint(ink, carets(MARGIN + left, right - left, rule, style.width)));
            }
        }
    }
    lines
}

/// The rule stands after the carets, or else before them, or else in place of the last ones.
fn carets(column: usize, count: usize, rule: &str, width: usize) -> String {
    let excess = (column + count + 1 + rule.width()).saturating_sub(width);
    match excess > 0 && rule.width() < column {
        true => format!("{rule:>0$} {1}", column - 1, "^".repeat(count)),
        false => {
            format!("{:column$}{} {rule}", "", "^".repeat(count.saturating_sub(excess).max(1)))
        }
    }
}
