//! What the tools give, as text for a terminal.

pub(super) mod comparison;
pub(super) mod derivation;
pub(super) mod findings;
pub(super) mod grades;
pub(super) mod handout;
pub(super) mod inference;
pub(super) mod languages;
pub(super) mod sheet;
pub(super) mod tally;
pub(super) mod trace;
pub(super) mod trials;

use unicode_width::UnicodeWidthStr;

use super::console::{Ink, Style};
use crate::diagnostic::wording::wrapped;
use crate::engine::Extent;

pub(super) fn indented(text: &str, indent: usize) -> String {
    text.lines()
        .map(|line| format!("{:indent$}{line}", "").trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

/// `text`, with spaces after it to fill `width` columns.
fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// Columns without borders, each line at most `width` long.
fn table(rows: impl IntoIterator<Item = Vec<String>>, width: usize) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(comfy_table::presets::NOTHING).add_rows(rows);
    table
        .set_content_arrangement(comfy_table::ContentArrangement::Dynamic)
        .set_width(width as u16 + 2);
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    table.trim_fmt()
}

/// Says that output was cut, and how to get all of it.
fn cut_note(what: &str, extent: Extent, style: Style) -> String {
    let remedy = if extent == Extent::Whole {
        "there is too much to show"
    } else {
        "--all shows everything"
    };
    style.paint(Ink::Faint, wrapped(&format!("({what}; {remedy})"), style.width))
}
