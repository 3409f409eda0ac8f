//! Breaking printed text into lines.
//!
//! A general pretty-printer indents without bound, which makes deep programs quadratic in size and
//! pushes them past the last column. This one stops indenting at half the width.

use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) enum Chunk<'a> {
    Text(Cow<'a, str>),
    Space,
    /// A space, or a new line at this indent if its group does not fit on one.
    Break(usize),
    /// A space, or a new line at this indent if the group after it does not fit.
    BreakIfNeeded(usize),
    /// A space on one line, and a new line in a layout.
    Line,
    Begin,
    End,
    /// The next group takes the margin of this one, wherever it starts.
    KeepMargin,
    MarkStart,
    MarkEnd,
}

impl Chunk<'_> {
    pub fn into_owned(self) -> Chunk<'static> {
        match self {
            Self::Text(text) => Chunk::Text(text.into_owned().into()),
            Self::Space => Chunk::Space,
            Self::Break(indent) => Chunk::Break(indent),
            Self::BreakIfNeeded(indent) => Chunk::BreakIfNeeded(indent),
            Self::Line => Chunk::Line,
            Self::Begin => Chunk::Begin,
            Self::End => Chunk::End,
            Self::KeepMargin => Chunk::KeepMargin,
            Self::MarkStart => Chunk::MarkStart,
            Self::MarkEnd => Chunk::MarkEnd,
        }
    }

    pub fn flat(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Space | Self::Line | Self::Break(_) | Self::BreakIfNeeded(_) => " ",
            _ => "",
        }
    }
}

/// The text on one line, and which of its characters are marked.
pub(crate) fn one_line(chunks: &[Chunk]) -> (String, Option<Range<usize>>) {
    let (mut text, mut marked) = (String::new(), None::<Range<usize>>);
    for chunk in chunks {
        match (chunk, &mut marked) {
            (Chunk::MarkStart, None) => marked = Some(text.chars().count()..usize::MAX),
            (Chunk::MarkEnd, Some(range)) if range.end == usize::MAX => {
                range.end = text.chars().count()
            }
            _ => text.push_str(chunk.flat()),
        }
    }
    (text, marked)
}

/// The text in lines, and which of its bytes are marked.
pub(super) fn indented(chunks: &[Chunk], width: usize) -> (String, Option<Range<usize>>) {
    let sizes = group_sizes(chunks);
    let mut page = Page { text: String::new(), column: 0, deepest: width / 2 };
    // For each open group, its margin and whether it fits on the line.
    let mut groups: Vec<(usize, bool)> = Vec::new();
    let (mut keep_margin, mut marked) = (false, None::<Range<usize>>);
    for (index, chunk) in chunks.iter().enumerate() {
        let (margin, fits) = groups.last().copied().unwrap_or((0, false));
        let next_fits = || page.column + 1 + sizes.get(index + 1).unwrap_or(&0) <= width;
        match chunk {
            Chunk::Begin => {
                let margin = if std::mem::take(&mut keep_margin) { margin } else { page.column };
                groups.push((margin, fits || page.column + sizes[index] <= width));
            }
            Chunk::End => drop(groups.pop()),
            Chunk::Line => page.new_line(0),
            Chunk::KeepMargin => keep_margin = true,
            Chunk::MarkStart => marked = Some(page.text.trim_end().len()..usize::MAX),
            Chunk::MarkEnd => marked = marked.map(|it| it.start..page.text.trim_end().len()),
            Chunk::Break(indent) if !fits => page.new_line(margin + indent),
            Chunk::BreakIfNeeded(indent) if !fits && !next_fits() => page.new_line(margin + indent),
            _ => {
                let length = chunk.flat().chars().count();
                // A line may end between any two tokens but those of `.1`, so that is the last resort.
                if matches!(chunk, Chunk::Text(_))
                    && !page.text.ends_with('.')
                    && page.column + length > width
                    && page.column > page.deepest.min(margin + 2)
                {
                    page.new_line(margin + 2);
                }
                page.text.push_str(chunk.flat());
                page.column += length;
            }
        }
    }
    let without_space = |range: Range<usize>| {
        Some(range.end - page.text.get(range.clone())?.trim_start().len()..range.end)
    };
    let marked = marked.and_then(without_space);
    (page.text, marked)
}

struct Page {
    text: String,
    column: usize,
    deepest: usize,
}

impl Page {
    fn new_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end().len());
        self.column = indent.min(self.deepest);
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', self.column));
    }
}

/// At each `Begin`, the width of its group on one line, with the closing brackets after it.
fn group_sizes(chunks: &[Chunk]) -> Vec<usize> {
    /// A longer run of brackets is broken itself, and does not break the group before it.
    const TRAIL: usize = 12;
    let mut sizes = vec![0; chunks.len()];
    let (mut from_end, mut trail, mut ends) = (0, 0, Vec::new());
    for (index, chunk) in chunks.iter().enumerate().rev() {
        let length = chunk.flat().chars().count();
        from_end += length;
        match chunk {
            Chunk::End => ends.push(from_end - TRAIL.min(trail)),
            Chunk::Begin => sizes[index] = from_end - ends.pop().unwrap_or(0),
            Chunk::Line | Chunk::Break(_) | Chunk::BreakIfNeeded(_) => trail = 0,
            _ => trail += length,
        }
    }
    sizes
}
