//! Reductions: a term, and then lines that start with an arrow.

use super::names::starts_a_definition;
use super::{By, Dialect, Names, Phrase, STEP_LIMIT, blanked, malformed, too_many_steps};
use crate::diagnostic::Diagnostic;
use crate::source::{Snippet, Span};

/// These are steps wherever they start a line. Some are what editors make of `-->`.
const LONG_ARROWS: [&str; 7] = ["--->", "-->", "⟶", "—>", "–>", "-→", "−→"];
/// These may also start a later line of a type, which is indented further.
const SHORT_ARROWS: [&str; 2] = ["→", "->"];

pub(crate) struct Reduction {
    /// There is at least one. The first has no arrow.
    pub lines: Vec<Line>,
    pub names: Names,
    /// What a last line `value:` says.
    pub value: Option<Phrase>,
}

pub(crate) struct Line {
    /// Without its star.
    pub arrow: String,
    /// Whether its arrow has a star, and so stands for any number of steps.
    pub skips: bool,
    pub term: Phrase,
    pub by: By,
    /// What the `store:` under it says of each place.
    pub store: Vec<(Phrase, Phrase)>,
}

impl Line {
    pub fn is_unfinished(&self) -> bool {
        self.term.text() == "?" || matches!(self.by, By::Unfinished)
    }
}

/// What a line starts. Any other line goes on with the one above.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// With the length of its arrow.
    Term(usize),
    Definition,
    Store,
    Value,
}

/// The length of the arrow that a line starts with, and whether that is a short one.
fn arrow(line: &str, dialect: &Dialect) -> Option<(usize, bool)> {
    let all = dialect.arrows.iter().chain(&LONG_ARROWS).chain(&SHORT_ARROWS);
    let arrow = all.filter(|&&arrow| line.starts_with(arrow)).max_by_key(|arrow| arrow.len())?;
    let has_a_star = line[arrow.len()..].starts_with('*');
    Some((arrow.len() + usize::from(has_a_star), SHORT_ARROWS.contains(arrow)))
}

pub(super) fn has_arrows(text: Snippet, dialect: &Dialect) -> bool {
    text.trimmed().lines().skip(1).any(|line| arrow(line.trimmed().text(), dialect).is_some())
}

/// Whether a line is the carets that `step` prints under a redex, with the rule on either side.
fn is_marks(line: Snippet, dialect: &Dialect) -> bool {
    let words = line.words();
    let is_carets = |word: &Snippet| word.text().bytes().all(|byte| byte == b'^');
    let Some(carets) = words.iter().position(is_carets) else { return false };
    let is_rule = |word: &Snippet| {
        dialect.has_rule(word.text()) || ["✗", "stuck", "error", "stopped"].contains(&word.text())
    };
    let mut others = words.iter().filter(|word| !is_carets(word));
    (carets == 0 || carets + 1 == words.len())
        && (words[carets].text().len() > 1 || !dialect.has_token("^") || others.all(is_rule))
}

impl Reduction {
    pub(super) fn read(text: Snippet, dialect: &Dialect) -> Result<Self, Diagnostic> {
        let marks = text.lines().filter(|&line| is_marks(line, dialect));
        let unmarked = blanked(text.source, marks.map(|line| line.span));
        let mut reduction = Self { lines: Vec::new(), names: Names::default(), value: None };
        for (start, text) in paragraphs(Snippet::whole(&unmarked), dialect) {
            if let Some(value) = &reduction.value {
                return Err(malformed("nothing may follow the value", text.span, "this does")
                    .with_label(value.span, "the value"));
            }
            match (start, reduction.lines.last_mut()) {
                (Start::Definition, _) => reduction.names.add(text)?,
                (Start::Term(0), None) | (Start::Term(_), Some(_)) => {
                    reduction.add_line(start, text, dialect)?
                }
                (_, None) => {
                    let message = "a reduction starts with a term";
                    return Err(malformed(message, text.span, "there is none before this"));
                }
                (Start::Store, Some(line)) => line.store.extend(entries(text.first_word().1)?),
                (Start::Value, _) => reduction.value = Some(Phrase::of(text.first_word().1)),
            }
        }
        let none = || malformed("there is no term here", Span::default(), "expected one");
        if reduction.lines.is_empty() { Err(none()) } else { Ok(reduction) }
    }

    fn add_line(
        &mut self,
        start: Start,
        text: Snippet,
        dialect: &Dialect,
    ) -> Result<(), Diagnostic> {
        if self.lines.len() > STEP_LIMIT {
            return Err(too_many_steps(text.span));
        }
        let length = if let Start::Term(length) = start { length } else { 0 };
        let (arrow, rest) = (&text.text()[..length], text.around(0..length).1);
        if length == 0 && !self.lines.is_empty() {
            let message = "expected an arrow, such as `-->`";
            return Err(malformed(message, text.span, "this term has none before it"));
        }
        let (term, by) = if length == 0 { (rest, By::Nothing) } else { dialect.without_rule(rest) };
        let term = if term.is_empty() { text.part(0..length) } else { term };
        self.lines.push(Line {
            arrow: arrow.trim_end_matches('*').to_owned(),
            skips: arrow.ends_with('*'),
            term: Phrase::of(term),
            by,
            store: Vec::new(),
        });
        Ok(())
    }
}

/// Each line that starts something, with the lines that go on with it.
fn paragraphs<'t>(text: Snippet<'t>, dialect: &Dialect) -> Vec<(Start, Snippet<'t>)> {
    let arrow_of = |line: Snippet| arrow(line.trimmed().text(), dialect);
    let margin = text.lines().filter(|&line| arrow_of(line).is_some()).map(Snippet::indent).min();
    let (mut found, mut indent) = (Vec::<(Start, Snippet)>::new(), 0);
    for line in text.lines().filter(|line| !line.trimmed().is_empty()) {
        let words = line.trimmed();
        let is_a_step = |&(_, is_short): &(usize, bool)| !is_short || Some(line.indent()) == margin;
        let start = match (arrow_of(line).filter(is_a_step), words.first_word().0.text()) {
            (Some((length, _)), _) => Some(Start::Term(length)),
            _ if starts_a_definition(words, dialect) => Some(Start::Definition),
            (_, "store:") => Some(Start::Store),
            (_, "value:") => Some(Start::Value),
            // The first term may follow the definitions of its names.
            _ => found
                .last()
                .is_none_or(|&(last, _)| last == Start::Definition && line.indent() <= indent)
                .then_some(Start::Term(0)),
        };
        match (start, found.last_mut()) {
            (None, Some((_, last))) => *last = last.to(words),
            (start, _) => {
                found.extend(start.map(|start| (start, words)));
                indent = line.indent();
            }
        }
    }
    found
}

/// The places and the values in `x ↦ 1, y ↦ 2`. A new line may stand for a comma.
fn entries(text: Snippet) -> Result<Vec<(Phrase, Phrase)>, Diagnostic> {
    let all = text.text();
    let signs = ["↦", "|->"].into_iter().flat_map(|sign| all.match_indices(sign));
    let mut signs: Vec<(usize, &str)> = signs.collect();
    signs.sort_unstable();
    let place_before = |at: usize| {
        let end = all[..at].trim_end().len();
        all[..end].trim_end_matches(|it: char| !it.is_whitespace() && it != ',').len()..end
    };
    let places: Vec<_> = signs.iter().map(|&(at, _)| place_before(at)).collect();
    if places.first().map_or(!all.is_empty(), |first| first.start > 0) {
        return Err(malformed("expected `PLACE ↦ VALUE`", text.span, "this does not start so"));
    }
    let ends = places.iter().skip(1).map(|next| next.start).chain([all.len()]);
    let entry = |((place, (at, sign)), end): ((&std::ops::Range<usize>, (usize, &str)), usize)| {
        let value = text.part((at + sign.len()).min(end)..end).trimmed();
        (Phrase::of(text.part(place.clone())), Phrase::of(value.strip_suffix(",").unwrap_or(value)))
    };
    Ok(places.iter().zip(signs).zip(ends).map(entry).collect())
}
