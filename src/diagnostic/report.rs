//! Drawing an error. This is the one place that calls ariadne.

use ariadne::{Color, Config, Report, ReportKind};

use super::excerpt::Excerpt;
use super::wording::{harmless_lines, wrapped};
use super::{Diagnostic, Label};
use crate::source::Source;

/// What is left of 80 columns beside the margin and "Help: ".
const TEXT_WIDTH: usize = 66;

impl Diagnostic {
    /// Draws the error with the lines of `source` that it points at, in plain text.
    pub fn report(&self, source: &Source) -> String {
        self.draw(source, false)
    }

    /// The same as [`report`](Self::report), in a terminal's colours.
    pub fn colored_report(&self, source: &Source) -> String {
        self.draw(source, true)
    }

    fn draw(&self, source: &Source, color: bool) -> String {
        let source = self.file().unwrap_or(source);
        let mut labels: Vec<&Label> = self.labels().iter().collect();
        labels.sort_by_key(|label| label.span);
        let excerpt = Excerpt::new(source, &labels);
        let name = harmless_lines(source.name());

        // The config comes before the labels, which take their colours from it.
        let mut report = Report::build(ReportKind::Error, (name.as_str(), 0..0))
            .with_config(Config::new().with_color(color))
            .with_code(self.code())
            .with_message(harmless_lines(self.message()));
        for (index, (label, range)) in labels.iter().zip(&excerpt.ranges).enumerate() {
            let primary = label.span == self.span();
            // On one line the rightmost message comes first, so that no arrows cross.
            let line = source.position(label.span.start()).line;
            let rank = excerpt.lines.iter().take_while(|&&(_, number)| number <= line).count();
            let order = (rank * labels.len() - index) as i32;
            report.add_label(
                ariadne::Label::new((name.as_str(), range.clone()))
                    .with_message(harmless_lines(&label.message))
                    .with_color(if primary { Color::Red } else { Color::Blue })
                    .with_order(order),
            );
        }
        // One note, since ariadne would number several.
        if !self.notes().is_empty() {
            report.set_note(wrapped(&harmless_lines(&self.notes().join("\n")), TEXT_WIDTH));
        }
        if let Some(help) = self.help() {
            report.set_help(with_code_unbroken(&harmless_lines(help)));
        }

        let mut drawn = Vec::new();
        let lines = ariadne::Source::from(excerpt.text);
        if report.finish().write((name.as_str(), lines), &mut drawn).is_err() {
            return format!("{self}\n");
        }

        // ariadne sees only the excerpt, so the true places are put in afterwards.
        let position = source.position(self.span().start());
        let seen = format!(" {name}:1:1 ");
        let actual = format!(" {name}:{}:{} ", position.line, position.column);
        let drawn = String::from_utf8_lossy(&drawn).replacen(&seen, &actual, 1);
        let drawn = renumbered(&drawn, &excerpt.lines);
        // Its grey for unlabelled source is too faint on a light background.
        let drawn = drawn.replace("\x1b[38;5;249m", "");
        drawn.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}

/// A report with the true number in the margin of each of `lines`, and room for the longest.
fn renumbered(drawn: &str, lines: &[(usize, usize)]) -> String {
    let (last_index, last) = lines.last().copied().unwrap_or((0, 1));
    let [narrow, wide] = [last_index + 1, last].map(|it| it.to_string().len());
    let mut lines = lines.iter().peekable();
    let (mut report, mut in_frame) = (String::new(), false);
    for line in drawn.lines() {
        // A colour may come before the margin.
        let margin = line.strip_prefix('\x1b').and_then(|it| it.find('m')).map_or(0, |at| at + 2);
        let (colour, rest) = line.split_at(margin);
        in_frame |= rest.trim_start().contains('╭') && rest.starts_with(' ');
        let number = |index: usize| format!(" {:narrow$} │", index + 1);
        report += &match lines.next_if(|(index, _)| in_frame && rest.starts_with(&number(*index))) {
            Some((index, own)) => {
                format!("{colour} {own:wide$} │{}", &rest[number(*index).len()..])
            }
            None if rest.starts_with('─') => {
                format!("{colour}{}{rest}", "─".repeat(wide - narrow))
            }
            None if in_frame => format!("{}{line}", " ".repeat(wide - narrow)),
            None => line.to_owned(),
        };
        report.push('\n');
    }
    report
}

/// Wraps a help text. Short code in it stays on one line, since the reader may copy it.
fn with_code_unbroken(text: &str) -> String {
    // No text of a report has this character, since control characters have been replaced.
    const GLUE: &str = "\0";
    let glued = text.split('`').enumerate().map(|(index, piece)| {
        let is_short_code = index % 2 == 1 && piece.len() < TEXT_WIDTH / 2 && !piece.contains('\n');
        if is_short_code { piece.replace(' ', GLUE) } else { piece.to_owned() }
    });
    wrapped(&Vec::from_iter(glued).join("`"), TEXT_WIDTH).replace(GLUE, " ")
}
