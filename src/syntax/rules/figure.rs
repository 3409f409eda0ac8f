//! The layout of a rule: its premises, its bar, its name and its conclusion.

use super::malformed;
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;
use crate::term::template::Stands;

const DASHES: [char; 9] = ['-', '─', '—', '―', '–', '−', '━', '_', '='];
/// What parts two premises on one line.
const GAPS: &[&str] = &["  ", "\t"];
/// The words that may lead a condition beside a bar.
const LEADS: [&str; 5] = ["if", "where", "when", "provided", "and"];
const RELATIONS: [&str; 12] = ["=", "<:", "≤", "∈", "∉", "≠", "⊢", "|-", "~", "≥", " < ", " > "];

/// A rule, cut into its pieces. Nothing that was written is in none of them.
#[derive(Clone)]
pub(crate) struct Figure<'a> {
    pub premises: Vec<Snippet<'a>>,
    /// The premises that stand beside the bar.
    pub conditions: Vec<Snippet<'a>>,
    pub name: Option<Snippet<'a>>,
    pub conclusion: Snippet<'a>,
    pub has_bar: bool,
}

/// The rules in a paragraph of trimmed lines.
///
/// A line above a bar is a premise, unless it ends in a name, or another line comes between the two
/// and it `stands_alone`.
pub(crate) fn figures<'a>(
    mut lines: &[Snippet<'a>],
    stands_alone: &dyn Fn(Snippet) -> bool,
) -> Vec<Result<Figure<'a>, Diagnostic>> {
    let mut figures = Vec::new();
    while let Some((at, beside)) =
        lines.iter().enumerate().find_map(|(at, &line)| Some((at, beside_a_bar(line)?)))
    {
        let is_apart = |index: usize| {
            Figure::bare(lines[index]).with_final_name().name.is_some()
                || index + 1 < at && stands_alone(lines[index])
        };
        let first = (0..at).take_while(|&index| is_apart(index)).count();
        figures.extend(lines[..first].iter().map(|&line| Ok(Figure::bare(line))));
        figures.push(drawn(&lines[first..at], lines[at], beside, lines.get(at + 1).copied()));
        lines = lines.get(at + 2..).unwrap_or_default();
    }
    figures.extend(lines.iter().map(|&line| Ok(Figure::bare(line))));
    figures
}

pub(crate) fn is_bar(line: Snippet) -> bool {
    beside_a_bar(line).is_some()
}

fn drawn<'a>(
    above: &[Snippet<'a>],
    bar: Snippet<'a>,
    beside: Snippet<'a>,
    below: Option<Snippet<'a>>,
) -> Result<Figure<'a>, Diagnostic> {
    let conclusion = below.ok_or_else(|| {
        malformed("this rule has no conclusion", bar.span, "expected one on the next line")
    })?;
    let mut beside = beside;
    if let Some(second) = beside.words().into_iter().find(|&word| dashes_at(word).is_some()) {
        let is_last = second.span.end() == beside.span.end();
        if !is_last || conclusion.split(GAPS).len() > 1 {
            let message = "two rules stand side by side";
            return Err(malformed(message, second.span, "a second bar")
                .with_help("put one rule below the other, with an empty line between".to_owned()));
        }
        beside = beside.part(0..second.span.start() - beside.span.start()).trimmed();
    }
    let (name, conditions) = name_and_conditions(beside);
    let premises = above.iter().flat_map(|line| line.split(GAPS)).collect();
    Ok(Figure { premises, conditions, name, conclusion, has_bar: true })
}

/// The length of the bar that `text` starts with, if it starts with one.
fn dashes_at(text: Snippet) -> Option<usize> {
    let rest = text.text().trim_start_matches(DASHES);
    let bar = &text.text()[..text.text().len() - rest.len()];
    (bar.chars().count() >= 3 && !rest.starts_with('>')).then_some(bar.len())
}

/// What stands beside the bar, on either side, if the line has one.
fn beside_a_bar(line: Snippet) -> Option<Snippet> {
    if let Some(length) = dashes_at(line) {
        return Some(line.around(0..length).1);
    }
    let (name, rest) = line.first_word();
    (dashes_at(rest) == Some(rest.text().len())).then_some(name)
}

fn name_and_conditions(beside: Snippet) -> (Option<Snippet>, Vec<Snippet>) {
    let words = beside.words();
    let rest_from = |index: usize| words[index].to(beside).trimmed();
    let has_relation = |text: Snippet| RELATIONS.iter().any(|sign| text.text().contains(sign));
    let starts_condition = |&index: &usize| {
        let word = words[index].text().trim_start_matches(['(', '[']);
        let is_about_parts = || words[index + 1..].iter().any(|it| Stands::of(it.text()).is_some());
        let first_name = word.split(|it: char| !it.is_alphanumeric() && it != '\'').next();
        // A name such as `S<:Top` has a sign too, but no space and no bracket before it.
        let is_a_name = index == 0 && !word.contains('=') && has_relation(words[0]);
        let starts_a_claim = index > 0 && has_relation(words[index])
            || first_name.is_some_and(|name| Stands::of(name).is_some()) && !word.contains('-');
        LEADS.contains(&word) && (is_about_parts() || has_relation(rest_from(index)))
            || starts_a_claim && !is_a_name && has_relation(rest_from(index))
    };
    let Some(index) = (0..words.len()).find(starts_condition) else {
        return (unbracketed(beside), Vec::new());
    };
    let name = beside.part(0..words[index].span.start() - beside.span.start()).trimmed();
    let mut conditions = rest_from(index);
    let is_in_brackets =
        conditions.text().starts_with(['(', '[']) && conditions.outer_offsets().count() == 1;
    if is_in_brackets && conditions.text().ends_with([')', ']']) {
        conditions = conditions.inside();
    }
    let conditions = conditions.split(GAPS).into_iter().flat_map(conjuncts).collect();
    (unbracketed(name.strip_suffix(",").unwrap_or(name)), conditions)
}

/// The conditions in `if A = B and C = D`.
fn conjuncts(text: Snippet) -> Vec<Snippet> {
    let (first, rest) = text.first_word();
    let text = if LEADS.contains(&first.text()) && !rest.is_empty() { rest } else { text };
    // In `C is the wider of A and B`, `and` joins two types.
    if text.text().contains(" of ") { vec![text] } else { text.split(&[" and "]) }
}

fn unbracketed(name: Snippet) -> Option<Snippet> {
    let is_around = |it: char| it.is_whitespace() || "()[]".contains(it);
    let end = name.text().trim_end_matches(is_around).len();
    let start = end - name.text()[..end].trim_start_matches(is_around).len();
    (start < end).then(|| name.part(start..end))
}

impl<'a> Figure<'a> {
    /// A line by itself, taken as a conclusion.
    pub fn bare(conclusion: Snippet<'a>) -> Self {
        let (premises, conditions) = (Vec::new(), Vec::new());
        Self { premises, conditions, name: None, conclusion, has_bar: false }
    }

    /// Takes the name in `CONCLUSION  (Name)` out of the conclusion.
    pub fn with_final_name(self) -> Self {
        let text = self.conclusion.text();
        let Some(open) = text.strip_suffix(')').and_then(|rest| rest.rfind('(')) else {
            return self;
        };
        let (rule, name) = (&text[..open], self.conclusion.part(open + 1..text.len() - 1));
        let is_name = name
            .text()
            .starts_with(|it: char| it.is_uppercase() || it.is_numeric() || "βδηιζμ".contains(it))
            && name.text().contains(char::is_alphabetic)
            && !name.text().contains(char::is_whitespace)
            && (Stands::of(name.text()).is_none() || !name.text().is_ascii());
        if self.has_bar || !is_name || !GAPS.iter().any(|gap| rule.ends_with(gap)) {
            return self;
        }
        Self { name: Some(name), conclusion: self.conclusion.part(0..open).trimmed(), ..self }
    }

    /// Takes apart a rule on one line: `CONCLUSION  if PREMISE  and PREMISE  (Name)`.
    pub fn with_inline_premises(self) -> Self {
        let mut figure = self.with_final_name();
        let mut pieces: Vec<Snippet> = Vec::new();
        for piece in figure.conclusion.split(&["  ", "\t", "\n", "\r"]) {
            let (first, rest) = piece.first_word();
            let lead = if pieces.len() > 1 { "and" } else { "if" };
            match pieces.last_mut() {
                Some(last) if first.text() != lead || rest.is_empty() => *last = last.to(piece),
                Some(_) => pieces.push(rest),
                None => pieces.push(piece),
            }
        }
        if let [conclusion, premises @ ..] = &pieces[..] {
            figure.conclusion = *conclusion;
            figure.premises.extend(premises);
        }
        figure
    }

    /// All that must hold, in the order in which it is tried.
    pub fn all_premises(&self) -> Vec<Snippet<'a>> {
        [&self.premises[..], &self.conditions].concat()
    }
}
