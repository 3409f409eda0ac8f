//! Derivations in the style of CoPL: `JUDGMENT by RULE { PREMISE; PREMISE }`.

use super::{By, Dialect, Step, add_step, malformed, word_offsets};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};

/// No rule has a longer name, and a search for its end must not take long.
const NAME_LIMIT: usize = 200;

/// Whether the first rule in the text has braces after it.
pub(super) fn are_in(text: Snippet, dialect: &Dialect) -> bool {
    let is_in_no_bracket = |at: usize| text.outer_offsets().find(|&it| it >= at) == Some(at);
    let mut rules = word_offsets(text.text(), "by").filter_map(|at| {
        let (name, rest) = rule_after(text, at);
        let is_a_rule = dialect.has_rule(name.text())
            || dialect.may_name_a_rule(name.text()) && is_in_no_bracket(at);
        is_a_rule.then_some((name, rest))
    });
    rules.next().is_some_and(|(name, rest)| {
        // On the next line, a brace could also open a term.
        let is_on_its_line = !name.between(rest).text().contains(['\n', '\r']);
        let inside = rest.text().strip_prefix('{');
        inside.is_some_and(|inside| is_on_its_line || inside.starts_with(['}', '\n', '\r']))
    })
}

/// The name after the `by` at this offset, and the text after that.
fn rule_after(text: Snippet, at: usize) -> (Snippet, Snippet) {
    let rest = after(text, at + "by".len());
    let near = &rest.text()[..rest.text().floor_char_boundary(NAME_LIMIT)];
    let end = near.find(['{', '}', ';', '\n', '\r']).unwrap_or(near.len());
    (rest.part(0..end).trimmed(), after(rest, end))
}

/// The text from an offset on, without the spaces at its start.
fn after(text: Snippet, offset: usize) -> Snippet {
    let rest = text.text()[offset..].trim_start();
    text.part(text.text().len() - rest.len()..text.text().len())
}

pub(super) fn steps(text: Snippet, dialect: &Dialect) -> Result<Vec<Step>, Diagnostic> {
    // The steps whose premises are being read, each with its opening brace.
    let (mut steps, mut open) = (Vec::new(), Vec::<(usize, Span)>::new());
    let mut rest = text.trimmed();
    while let Some(first) = rest.text().chars().next() {
        if first == '}' && open.pop().is_none() {
            let (message, span) = ("this `}` closes nothing", rest.part(0..1).span);
            return Err(Diagnostic::new(Code::WrongCloser, message, span, "one too many"));
        }
        if matches!(first, '}' | ';') {
            rest = after(rest, 1);
            continue;
        }
        let (claim, by);
        (claim, by, rest) = judgment(rest, dialect)?;
        let index = add_step(&mut steps, open.last().map(|&(index, _)| index), claim, by)?;
        if rest.text().starts_with('{') {
            open.push((index, rest.part(0..1).span));
            rest = after(rest, 1);
        }
    }
    match open.pop() {
        Some((_, brace)) => {
            Err(Diagnostic::new(Code::Unclosed, "this `{` is never closed", brace, "opened here"))
        }
        None => Ok(steps),
    }
}

/// The judgment that `text` starts with, its rule, and what follows.
fn judgment<'t>(
    text: Snippet<'t>,
    dialect: &Dialect,
) -> Result<(Snippet<'t>, By, Snippet<'t>), Diagnostic> {
    let (all, mut depth, mut end) = (text.text(), 0usize, text.text().len());
    let ends_a_step = |rest: Snippet| rest.is_empty() || rest.text().starts_with([';', '}']);
    for (at, character) in all.char_indices() {
        match character {
            '}' if depth == 0 => {
                end = at;
                break;
            }
            '(' | '[' | '{' | '⟨' => depth += 1,
            ')' | ']' | '}' | '⟩' => depth = depth.saturating_sub(1),
            '?' if depth == 0 && ends_a_step(after(text, at + 1)) => {
                return Ok((text.part(0..at + 1), By::Nothing, after(text, at + 1)));
            }
            'b' if is_the_word_by(all, at) => {
                let (name, rest) = rule_after(text, at);
                let is_a_rule = dialect.has_rule(name.text())
                    || depth == 0 && dialect.may_name_a_rule(name.text());
                if is_a_rule && (rest.text().starts_with('{') || ends_a_step(rest)) {
                    return Ok((text.part(0..at).trimmed(), By::of(name), rest));
                }
            }
            _ => {}
        }
    }
    let (message, span) = ("this judgment has no rule", text.part(0..end).trimmed().span);
    Err(malformed(message, span, "expected `by RULE { … }` after this")
        .with_help("`by ?` marks a step that is not done yet".to_owned()))
}

fn is_the_word_by(text: &str, at: usize) -> bool {
    let start = text.floor_char_boundary(at.saturating_sub(1));
    let near = &text[start..text.ceil_char_boundary(at + "by ".len())];
    word_offsets(near, "by").next().is_some()
}
