//! Finding the `exercise` and `answer` blocks of a Markdown text.
//!
//! A Markdown parser would do for a sheet, but not for a copy that a word processor has been at.

use crate::source::Snippet;

/// What a fence may be made of: the two of Markdown, and what editors turn a backtick into.
const MARKS: [char; 6] = ['`', '~', '\'', '´', '‘', '’'];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Exercise,
    Answer,
    /// Any other code, in which nothing is looked for.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub role: Role,
    /// What follows its opening fence.
    pub heading: Snippet<'a>,
    pub contents: Snippet<'a>,
    /// With its fences.
    pub whole: Snippet<'a>,
    pub is_closed: bool,
}

#[derive(Clone, Copy)]
struct Fence<'a> {
    mark: char,
    length: usize,
    heading: Snippet<'a>,
}

impl<'a> Fence<'a> {
    /// Some editors put a backslash before each mark.
    fn of(line: Snippet<'a>) -> Option<Self> {
        let line = line.trimmed();
        let rest = line.text().trim_start_matches(|it| it == '\\' || MARKS.contains(&it));
        let end = line.text().len() - rest.len();
        let marks: Vec<char> = line.text()[..end].chars().filter(|&it| it != '\\').collect();
        let heading = line.around(0..end).1;
        // Backticks at both ends make code within a line.
        (marks.len() >= 3 && !heading.text().contains('`')).then(|| Self {
            mark: marks[0],
            length: marks.len(),
            heading,
        })
    }

    fn role(self) -> Role {
        let word = self.heading.first_word().0.text().trim_matches(['{', '.', '}', ':']);
        match word.to_lowercase().as_str() {
            "exercise" => Role::Exercise,
            "answer" => Role::Answer,
            _ => Role::Other,
        }
    }

    fn is_of_markdown(self) -> bool {
        matches!(self.mark, '`' | '~')
    }

    fn closes(self, opener: Self) -> bool {
        self.heading.is_empty()
            && self.length >= opener.length
            && (self.mark == opener.mark || opener.role() != Role::Other)
    }
}

pub(super) fn blocks(text: Snippet) -> Vec<Block> {
    // The block that is open: its fence, and its first line.
    let (mut blocks, mut open) = (Vec::new(), None::<(Fence, Snippet)>);
    let mut close = |(fence, first): (Fence<'_>, Snippet<'_>), end: usize, last: usize| {
        let at = |offset: usize| offset - text.span.start();
        let (heading, whole) = (fence.heading.span, text.part(at(first.span.start())..at(last)));
        let (heading, contents) =
            (Snippet { span: heading, ..text }, text.part(at(first.span.end())..at(end)));
        blocks.push(Block { role: fence.role(), heading, contents, whole, is_closed: last > end });
    };
    for line in text.lines() {
        let (fence, start) = (Fence::of(line), line.span.start());
        match (open, fence) {
            (Some(block), Some(fence)) if fence.closes(block.0) => {
                close(block, start, line.span.end());
                open = None;
            }
            // A block that was left open must not swallow the next exercise.
            (Some(block), Some(fence))
                if fence.role() != Role::Other
                    && fence.length >= block.0.length
                    && fence.mark == block.0.mark =>
            {
                close(block, start, start);
                open = Some((fence, line));
            }
            (Some(block), None) if block.0.role() == Role::Answer && block.0.length == 3 => {
                if let Some(before) = line.trimmed().strip_suffix("```") {
                    close(block, before.span.end(), line.span.end());
                    open = None;
                }
            }
            (None, Some(fence)) if fence.is_of_markdown() || fence.role() != Role::Other => {
                open = Some((fence, line))
            }
            _ => {}
        }
    }
    open.into_iter().for_each(|block| close(block, text.span.end(), text.span.end()));
    blocks
}
