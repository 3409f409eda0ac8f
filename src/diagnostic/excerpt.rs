//! The lines that a report shows, cut to fit a screen and safe to print.

use std::ops::Range;

use super::{Label, wording::harmless};
use crate::source::{Source, is_invisible};

/// A line up to this many bytes long is shown whole.
const WHOLE_LINE: usize = 100;
/// How many bytes of a longer line are shown on each side of a label's start.
const BEFORE: usize = 24;
const AFTER: usize = 40;

pub(super) struct Excerpt {
    /// The labelled lines, with one empty line wherever others lie between two of them.
    pub text: String,
    /// For each labelled line, its index in `text` and its number in the source.
    pub lines: Vec<(usize, usize)>,
    /// Where each label falls, in characters of `text`.
    pub ranges: Vec<Range<usize>>,
}

impl Excerpt {
    /// `labels` are in source order. One that spans lines is shown by its first line.
    pub fn new(source: &Source, labels: &[&Label]) -> Self {
        let text = source.text();
        let start = |label: &Label| text.floor_char_boundary(label.span.start());
        let lines: Vec<usize> =
            labels.iter().map(|label| source.position(start(label)).line).collect();
        let mut excerpt = Self { text: String::new(), lines: Vec::new(), ranges: Vec::new() };
        let mut done = 0;
        for group in lines.chunk_by(|one, other| one == other) {
            let (index, number) = excerpt.lines.last().copied().unwrap_or((0, group[0]));
            let gap = (group[0] - number).min(2);
            excerpt.text.push_str(&"\n".repeat(gap));
            excerpt.lines.push((index + gap, group[0]));
            let spans: Vec<_> = labels[done..done + group.len()]
                .iter()
                .map(|label| start(label)..text.floor_char_boundary(label.span.end()))
                .collect();
            excerpt.add_line(text, &spans);
            done += group.len();
        }
        excerpt
    }

    fn add_line(&mut self, text: &str, spans: &[Range<usize>]) {
        let first = spans[0].start;
        let line_start = text[..first].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let line_end = text[first..].find(['\n', '\r']).map_or(text.len(), |at| first + at);
        let whole = line_end - line_start <= WHOLE_LINE;
        let (before, after) = if whole { (WHOLE_LINE, WHOLE_LINE) } else { (BEFORE, AFTER) };

        // Each character that is shown, with its offset in the source.
        let mut shown: Vec<(usize, char)> = Vec::new();
        let mut reached = line_start;
        for span in spans {
            let from = text.floor_char_boundary(span.start.saturating_sub(before)).max(reached);
            let to = text.floor_char_boundary(span.start + after).min(line_end).max(from);
            if from > reached {
                shown.push((reached, '…'));
            }
            let characters = text[from..to].char_indices().filter(|&(_, it)| !is_invisible(it));
            shown.extend(characters.map(|(at, character)| (from + at, harmless(character))));
            reached = to;
        }
        // The space gives a label at the very end something to underline.
        shown.push((reached, if reached < line_end { '…' } else { ' ' }));

        let base = self.text.chars().count();
        let column = |offset: usize| shown.partition_point(|&(at, _)| at < offset);
        for span in spans {
            let start = column(span.start).min(shown.len() - 1);
            let end = column(span.end.min(line_end)).max(start + 1);
            self.ranges.push(base + start..base + end);
        }
        self.text.extend(shown.iter().map(|&(_, character)| character));
    }
}
