//! A printed term that can be laid out in a few lines, by leaving out what is far from its mark.

use std::ops::Range;

use super::layout::{Chunk, indented, one_line};

/// How many levels of brackets from the mark are kept, at first and at last.
const RADII: std::ops::RangeInclusive<usize> = 2..=10;
/// A group this short is kept, since `…` would save little.
const SHORT: usize = 14;

#[derive(Clone, Debug, Default)]
pub(crate) struct Elidable(Vec<Chunk<'static>>);

/// Lines of text, and which of its bytes are marked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub text: String,
    pub marked: Option<Range<usize>>,
    pub is_cut: bool,
}

impl Elidable {
    /// Of more than `limit` characters, the rest are left out.
    pub fn new(chunks: Vec<Chunk>, limit: usize) -> Self {
        let (mut kept, mut length, mut skipped) = (Vec::new(), 0, 0);
        for chunk in chunks {
            let was_within = length <= limit;
            length += chunk.flat().chars().count();
            match chunk {
                _ if length <= limit => kept.push(chunk.into_owned()),
                _ if was_within => kept.push(Chunk::Text("…".into())),
                Chunk::Begin => skipped += 1,
                Chunk::End if skipped > 0 => skipped -= 1,
                Chunk::End | Chunk::MarkEnd => kept.push(chunk.into_owned()),
                _ => {}
            }
        }
        Self(kept)
    }

    /// The same without the commands that follow the marked one.
    pub fn up_to_the_mark(mut self) -> Self {
        let start = self.0.iter().position(|it| matches!(it, Chunk::MarkStart));
        let next = start
            .and_then(|start| (start..self.0.len()).find(|&it| matches!(self.0[it], Chunk::Line)));
        if let Some(next) = next {
            let is_open = self.0[next..].iter().any(|it| matches!(it, Chunk::MarkEnd));
            self.0.truncate(next);
            self.0.extend(is_open.then_some(Chunk::MarkEnd));
            self.0.extend([Chunk::Space, Chunk::Text("…".into())]);
        }
        self
    }

    /// All of it, with no line broken that need not be.
    pub fn text(&self) -> String {
        one_line(&self.0).0
    }

    /// Which characters of that text are marked.
    pub fn marked(&self) -> Option<Range<usize>> {
        one_line(&self.0).1
    }

    /// It in `width` columns, and in about `height` lines.
    pub fn laid_out(&self, width: usize, height: usize) -> Layout {
        let (whole, marked) = indented(&self.0, width);
        if whole.lines().count() <= height {
            return Layout { text: whole, marked, is_cut: false };
        }
        let (mut chunks, mut laid_out) = (near(&self.0, *RADII.end()), (whole, marked));
        for radius in RADII.rev() {
            chunks = near(&chunks, radius);
            laid_out = indented(&chunks, width);
            if laid_out.0.lines().count() <= height {
                break;
            }
        }
        lines_around(laid_out, height)
    }
}

/// Each group that is more than `radius` steps from the mark as `…`. A step outward counts half.
fn near(chunks: &[Chunk<'static>], radius: usize) -> Vec<Chunk<'static>> {
    let mark = chunks.iter().position(|it| matches!(it, Chunk::MarkStart)).unwrap_or(0);
    // Where each group ends, how long it is, and the groups that are around the mark.
    let (mut extents, mut open, mut around) = (vec![(0, 0); chunks.len()], Vec::new(), Vec::new());
    let mut length = 0;
    for (index, chunk) in chunks.iter().enumerate() {
        length += chunk.flat().chars().count();
        match chunk {
            _ if index == mark && !open.is_empty() => {
                around = open.iter().map(|&(start, _)| start).collect()
            }
            Chunk::Begin => open.push((index, length)),
            Chunk::End => open
                .pop()
                .into_iter()
                .for_each(|(start, before)| extents[start] = (index, length - before)),
            _ => {}
        }
    }
    let dots = || Chunk::Text("…".into());
    let outer = around.len().checked_sub(2 * radius).filter(|&it| it > 0);
    let (mut index, last) =
        outer.map_or((0, chunks.len()), |it| (around[it], extents[around[it]].0 + 1));
    let mut kept: Vec<_> = outer.into_iter().flat_map(|_| [dots(), Chunk::Space]).collect();
    let mut distances = vec![around.len().div_ceil(2)];
    while index < last {
        let (chunk, (end, length)) = (&chunks[index], extents[index]);
        if let Chunk::Begin = chunk {
            let outward = around.binary_search(&index).ok().map(|it| (around.len() - it) / 2);
            let distance = outward.unwrap_or(distances.last().map_or(0, |it| it + 1));
            if outward.is_none() && distance > radius && length > SHORT {
                kept.extend([Chunk::Begin, dots(), Chunk::End]);
                index = end + 1;
                continue;
            }
            distances.push(if length > SHORT { distance } else { 0 });
        } else if let Chunk::End = chunk {
            distances.pop();
        }
        kept.push(chunk.clone());
        index += 1;
    }
    kept.extend(outer.into_iter().flat_map(|_| [Chunk::Space, dots()]));
    kept
}

/// The last resort, for what is wide and not deep: only the lines where the mark starts.
fn lines_around((text, marked): (String, Option<Range<usize>>), height: usize) -> Layout {
    let starts: Vec<usize> =
        [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let own = starts.partition_point(|&it| it <= marked.as_ref().map_or(0, |it| it.start)) - 1;
    let first = own.saturating_sub(height / 2).min(starts.len().saturating_sub(height));
    let (from, to) = (starts[first], starts.get(first + height).map_or(text.len(), |it| it - 1));
    let (before, after) =
        (if from > 0 { "…\n" } else { "" }, if to < text.len() { " …" } else { "" });
    let moved = |at: usize| at.min(to) - from + before.len();
    let marked = marked.map(|it| moved(it.start)..moved(it.end));
    Layout { text: format!("{before}{}{after}", &text[from..to]), marked, is_cut: true }
}
