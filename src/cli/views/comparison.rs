//! Comparisons for a terminal: a table for one program, and a grid for several.

use std::path::Path;

use indexmap::IndexMap;
use unicode_width::UnicodeWidthStr;

use super::{indented, padded};
use crate::cli::console::{Ink, Style, printable};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{cut, listed, one_line, wrapped};
use crate::source::Source;
use crate::tools::{Row, Verdict};

/// The columns of a grid close up to leave a title this much room.
const TITLE: usize = 24;

/// One program, and what became of it.
pub struct Compared {
    pub source: Source,
    pub language: String,
    pub rows: Vec<Row>,
    /// Why it does not parse in its own language.
    pub errors: Vec<Diagnostic>,
}

impl Compared {
    /// What a grid calls the program.
    pub fn title(&self) -> String {
        printable(&match self.source.name() {
            "-e" => one_line(self.source.text(), 40),
            name => Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        })
    }
}

/// The cells of a grid: each one's symbol, its words in a handout, and its meaning.
pub const MARKS: [(char, &str, &str); 6] = [
    ('✓', "yes", "accepted, and gives a value"),
    ('!', "yes, fails", "accepted, but fails or does not finish when it runs"),
    ('✗', "no, wrong", "rejected, and goes wrong if run unchecked"),
    ('○', "no, works", "rejected, though it works if run unchecked"),
    ('?', "no", "rejected; unchecked, it fails in another way or does not finish"),
    ('·', "n/a", "inexpressible"),
];

pub fn mark(row: &Row) -> (char, &'static str, &'static str) {
    MARKS[match (row.verdict, &row.unchecked) {
        (Verdict::Accepted, _) => usize::from(!row.outcome.errors.is_empty()),
        (Verdict::Rejected, Some(run)) if run.errors.iter().any(Diagnostic::is_stuck) => 2,
        (Verdict::Rejected, Some(run)) if run.errors.is_empty() => 3,
        (Verdict::Rejected, _) => 4,
        (Verdict::Inexpressible, _) => 5,
    }]
}

fn ink(row: &Row) -> Ink {
    match row.verdict {
        Verdict::Accepted => Ink::Green,
        Verdict::Rejected => Ink::Red,
        Verdict::Inexpressible => Ink::Faint,
    }
}

/// The value of an accepted program, or why it has none.
pub fn result(row: &Row) -> Option<String> {
    let failure = || {
        row.outcome
            .errors
            .first()
            .map(|error| format!("{} error: {}", error.kind(), error.message()))
    };
    row.outcome
        .value
        .as_deref()
        .map(printable)
        .or_else(failure)
        .filter(|_| row.verdict == Verdict::Accepted)
}

/// The languages that cannot say the program, on a line for each reason.
fn lacks(rows: &[&Row], style: Style) -> Vec<String> {
    let mut by_reason: IndexMap<&str, Vec<&str>> = IndexMap::new();
    for row in rows {
        let reason = row.reason.as_deref().unwrap_or("");
        let lack = reason.strip_prefix(&row.language).unwrap_or(reason).trim_start();
        by_reason.entry(lack.trim_start_matches("has ")).or_default().push(&row.language);
    }
    let line = |(lack, languages): (&str, Vec<&str>)| {
        let text = wrapped(&format!("{lack}: {}", languages.join(", ")), style.width - 4);
        style.paint(Ink::Faint, format!("  {}", text.replace('\n', "\n    ")))
    };
    let heading = (!rows.is_empty()).then(|| style.paint(Ink::Bold, Verdict::Inexpressible));
    heading.into_iter().chain(by_reason.into_iter().map(line)).collect()
}

/// The languages in which the value may differ, on a line for each reason.
fn caveats(rows: &[&Row], style: Style) -> Vec<String> {
    let mut by_reason: IndexMap<&str, Vec<&str>> = IndexMap::new();
    for (row, caveat) in rows.iter().filter_map(|row| Some((row, row.caveat.as_deref()?))) {
        let reason = caveat.strip_prefix(&row.language).unwrap_or(caveat);
        by_reason.entry(reason).or_default().push(&row.language);
    }
    let line = |(reason, languages): (&str, Vec<&str>)| {
        let each = if languages.len() > 1 { "each of " } else { "" };
        let note = format!("note: {each}{}{reason}", listed(&languages, "and"));
        format!("\n{}", wrapped(&note, style.width))
    };
    by_reason.into_iter().map(line).collect()
}

pub fn table(rows: &[Row], style: Style) -> String {
    let (lacking, rows): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| row.verdict == Verdict::Inexpressible);
    let name_width =
        rows.iter().map(|row| row.language.width()).fold("language".len(), usize::max) + 2;
    let verdict_width =
        rows.iter().map(|row| row.verdict.to_string().len()).fold(0, usize::max) + 2;
    let room = style.width.saturating_sub(name_width + verdict_width).max(24);
    let types = rows.iter().filter_map(|row| Some(row.outcome.r#type.as_ref()?.width()));
    let type_width = types.fold("untyped".len(), usize::max).min(room * 3 / 5);

    let header = format!(
        "{:name_width$}{:verdict_width$}{:type_width$}  value",
        "language", "verdict", "type"
    );
    let mut lines = Vec::from_iter((!rows.is_empty()).then(|| style.paint(Ink::Bold, header)));
    for row in &rows {
        let details = match result(row) {
            Some(result) => {
                let r#type = padded(
                    &cut(row.outcome.r#type.as_deref().unwrap_or("untyped"), type_width),
                    type_width,
                );
                let value_room = room - type_width - 2;
                let result = if row.outcome.value.is_some() {
                    cut(&result, value_room)
                } else {
                    wrapped(&result, value_room)
                };
                format!("{type}  {}", result.replace('\n', &format!("\n{:type_width$}  ", "")))
            }
            None => wrapped(
                &row.reason
                    .iter()
                    .cloned()
                    .chain(row.unchecked_summary())
                    .collect::<Vec<_>>()
                    .join("\n"),
                room,
            ),
        };
        let mut start = padded(&row.language, name_width)
            + &style.paint(ink(row), format!("{:verdict_width$}", row.verdict));
        for line in details.lines() {
            lines.push(
                std::mem::replace(&mut start, " ".repeat(name_width + verdict_width))
                    + &cut(line, room),
            );
        }
    }
    lines.extend(caveats(&rows, style));
    lines.extend((!rows.is_empty() && !lacking.is_empty()).then(String::new));
    lines.extend(lacks(&lacking, style));
    lines.join("\n")
}

/// A row for each program. The languages' names stand in a staircase, so that all of them fit.
pub fn grid(programs: &[Compared], style: Style) -> String {
    let languages: Vec<&str> = programs[0].rows.iter().map(|row| row.language.as_str()).collect();
    let width = |gap: &str| {
        let steps = languages
            .iter()
            .enumerate()
            .map(|(index, name)| (1 + gap.len()) * index + name.width());
        steps.max().unwrap_or(0)
    };
    let gap = if width("  ") + TITLE <= style.width { "  " } else { " " };
    let staircase = width(gap);
    let titles: Vec<String> = programs
        .iter()
        .map(|it| cut(&it.title(), style.width.saturating_sub(staircase + 2).max(12)))
        .collect();
    let margin = titles.iter().map(|title| title.width()).max().unwrap_or(0) + 2;

    let mut lines: Vec<String> = (languages.iter().enumerate())
        .map(|(index, name)| format!("{:margin$}{}{name}", "", format!("│{gap}").repeat(index)))
        .collect();
    for (program, title) in programs.iter().zip(&titles) {
        let cells: Vec<String> =
            program.rows.iter().map(|row| style.paint(ink(row), mark(row).0)).collect();
        lines.push(padded(title, margin) + &cells.join(gap));
    }
    lines.push(String::new());
    let is_used =
        |symbol| programs.iter().flat_map(|program| &program.rows).any(|row| mark(row).0 == symbol);
    lines.extend(
        MARKS
            .iter()
            .filter(|(symbol, ..)| is_used(*symbol))
            .map(|(symbol, _, meaning)| format!("{symbol} {meaning}")),
    );
    lines.join("\n")
}

/// Each translation, with its full reports.
pub fn details(program: &Compared, with_title: bool, style: Style) -> String {
    let section = |row: &Row| {
        let title = if with_title { format!("{} in ", program.title()) } else { String::new() };
        let heading =
            style.paint(Ink::Bold, format!("── {title}{}: {}", row.language, row.verdict));
        let text = row.program.as_ref().map(|source| indented(source.text(), 0));
        let reports: String = row
            .outcome
            .errors
            .iter()
            .map(|error| error.report(row.program.as_ref().unwrap_or(&program.source)))
            .collect();
        let facts = [("type", &row.outcome.r#type), ("value", &row.outcome.value)];
        let facts = facts
            .into_iter()
            .filter_map(|(label, text)| Some(format!("{label}: {}", text.as_ref()?)));
        let ending = reports.lines().map(str::to_owned).chain(facts).chain(
            row.unchecked_summary()
                .into_iter()
                .chain(row.caveat.clone())
                .map(|it| wrapped(&it, style.width)),
        );
        [Some(heading), text, Some(ending.collect::<Vec<_>>().join("\n"))]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("\n\n")
    };
    program.rows.iter().map(section).collect::<Vec<_>>().join("\n\n")
}
