//! A derivation with bars, as in class, or as an indented tree.

use unicode_width::UnicodeWidthStr;

use super::{cut_note, padded};
use crate::cli::arguments::DerivationFormat;
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, cut, wrapped};
use crate::engine::{Contexts, Derivation, Extent, Judgment, fold};
use crate::tools::latex;

/// The columns between two premises.
const GAP: usize = 3;
/// Bars wider than this are of use to no one, and take time and space quadratic in their depth.
const WIDEST_BARS: usize = 5_000;

pub fn drawn(
    derivation: &Derivation,
    format: DerivationFormat,
    extent: Extent,
    style: Style,
) -> String {
    let omitted = (derivation.omitted > 0)
        .then(|| format!("{} left out", counted(derivation.omitted, "judgment")));
    if format == DerivationFormat::Latex {
        let note = omitted.map(|omitted| format!("% {omitted}; --all shows everything\n"));
        return note.unwrap_or_default() + latex::document(derivation).trim_end();
    }
    if format == DerivationFormat::Indented {
        let (text, is_cut) = derivation.indented();
        let note = omitted.or(is_cut.then(|| "the rest is left out".into()));
        return text
            + &note.map(|it| format!("\n{}", cut_note(&it, extent, style))).unwrap_or_default();
    }
    let mut contexts = Contexts::default();
    derivation.judgments.iter().for_each(|judgment| drop(contexts.abbreviated(judgment)));
    let room = match format {
        DerivationFormat::Bars => WIDEST_BARS,
        DerivationFormat::Tree => 0,
        _ => style.width,
    };
    let (drawing, is_cut) = match bars(&derivation.judgments, &mut contexts, room) {
        Some(lines) => (lines.join("\n"), false),
        None => tree(
            &derivation.judgments,
            &mut contexts,
            if extent == Extent::Whole { usize::MAX } else { style.width },
        ),
    };
    let drawing = drawing.replace('✗', &style.paint(Ink::Red, '✗'));
    let longest = if extent == Extent::Whole { usize::MAX } else { 3 * style.width };
    let definitions = contexts
        .definitions()
        .iter()
        .map(|it| wrapped(&cut(it, longest), style.width - 5).replace('\n', "\n     "))
        .collect::<Vec<_>>();
    let note = omitted
        .or(is_cut.then(|| "long lines are cut".into()))
        .map(|what| cut_note(&what, extent, style));
    let parts = [drawing, definitions.join("\n"), note.unwrap_or_default()];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// Says so after the premise that failed.
fn complaint(judgment: &Judgment) -> String {
    judgment.needed.as_ref().map(|needed| format!(", but needs {needed}")).unwrap_or_default()
}

fn rule(judgment: &Judgment) -> String {
    format!("{}{}", judgment.rule, if judgment.ok { "" } else { " ✗" }).trim_start().to_owned()
}

/// A subtree as lines of one width, its conclusion first.
struct Block {
    lines: Vec<String>,
    width: usize,
    /// The columns of its conclusion.
    conclusion: std::ops::Range<usize>,
}

/// The lines of the drawing, if it is at most `room` wide.
fn bars(judgments: &[Judgment], contexts: &mut Contexts, room: usize) -> Option<Vec<String>> {
    let root = fold(judgments, |judgment, premises: Vec<Option<Block>>| {
        let mut premises: Vec<Block> = premises.into_iter().collect::<Option<_>>()?;
        premises.extend(judgment.elided.then(|| Block {
            lines: vec!["⋮".into()],
            width: 1,
            conclusion: 0..1,
        }));
        let conclusion = judgment.written(&contexts.abbreviated(judgment), &judgment.term)
            + &complaint(judgment);
        let fits = premises.iter().map(|premise| premise.width).sum::<usize>() <= room;
        fits.then(|| concluded(&side_by_side(&premises), &conclusion, &rule(judgment)))
            .filter(|block| block.width <= room)
    });
    Some(root??.lines.iter().rev().map(|line| line.trim_end().to_owned()).collect())
}

fn side_by_side(blocks: &[Block]) -> Block {
    let height = blocks.iter().map(|block| block.lines.len()).max().unwrap_or(0);
    let line = |index| {
        let cells = blocks
            .iter()
            .map(|block| padded(block.lines.get(index).map_or("", String::as_str), block.width));
        cells.collect::<Vec<_>>().join(&" ".repeat(GAP))
    };
    let width = blocks.iter().map(|block| block.width + GAP).sum::<usize>().saturating_sub(GAP);
    let start = blocks.first().map_or(0, |first| first.conclusion.start);
    let end = blocks.last().map_or(0, |last| width - last.width + last.conclusion.end);
    Block { lines: (0..height).map(line).collect(), width, conclusion: start..end }
}

/// Puts a bar under the premises' own conclusions, and centres the new one under it.
fn concluded(above: &Block, conclusion: &str, rule: &str) -> Block {
    let (length, spanned) = (conclusion.width(), above.conclusion.len());
    let bar = length.max(spanned);
    let overhang = (bar - spanned) / 2;
    let shift = overhang.saturating_sub(above.conclusion.start);
    let bar_start = above.conclusion.start + shift - overhang;
    let start = bar_start + (bar - length) / 2;
    let at = |column: usize, text: &str| format!("{:column$}{text}", "");
    let own = [at(start, conclusion), at(bar_start, &format!("{} {rule}", "─".repeat(bar)))];
    let width = own[1].width().max(shift + above.width);
    Block {
        lines: own.into_iter().chain(above.lines.iter().map(|line| at(shift, line))).collect(),
        width,
        conclusion: start..start + length,
    }
}

/// The root first, and each premise indented under what it supports; and whether a line was cut.
fn tree(judgments: &[Judgment], contexts: &mut Contexts, width: usize) -> (String, bool) {
    /// Deeper lines are not indented further, and show their depth as a number.
    const DEEPEST: usize = 12;
    let (mut is_last, mut seen) = (vec![false; judgments.len()], Vec::new());
    for (index, judgment) in judgments.iter().enumerate().rev() {
        seen.resize(judgment.depth + 1, false);
        is_last[index] = !std::mem::replace(&mut seen[judgment.depth], true);
    }
    let (mut lines, mut open, mut is_cut) = (Vec::new(), Vec::new(), false);
    for (judgment, is_last) in judgments.iter().zip(is_last) {
        open.truncate(judgment.depth);
        let mut prefix: String =
            open.iter().take(DEEPEST).skip(1).map(|&open| if open { "│ " } else { "  " }).collect();
        match judgment.depth {
            0 => {}
            1..=DEEPEST => prefix.push_str(if is_last { "└ " } else { "├ " }),
            depth => prefix.push_str(&format!("{depth}: ")),
        }
        open.push(!is_last);
        let context = contexts.abbreviated(judgment);
        let more = if judgment.elided { " ⋮" } else { "" };
        let line = |term: &str| {
            format!(
                "{prefix}[{}] {}{}{more}",
                rule(judgment),
                judgment.written(&context, term),
                complaint(judgment)
            )
        };
        let term = cut(&judgment.term, width.saturating_sub(line("").width()).max(12));
        // The root's type is the result, and a complaint is the point, so neither is ever cut.
        let whole = line(&term);
        let shown = if judgment.depth == 0 || judgment.needed.is_some() {
            whole.clone()
        } else {
            cut(&whole, width)
        };
        is_cut |= term != judgment.term || shown != whole;
        lines.push(shown);
    }
    (lines.join("\n"), is_cut)
}
