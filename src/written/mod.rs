//! Derivations and reductions as people write them, and what is found wrong with them.
//!
//! This reads the layout: which line is a premise of which, and what each line claims, as text.
//! Each engine reads those texts in its own way, and checks the steps.

mod braces;
mod comments;
mod findings;
mod indented;
mod missteps;
mod mistakes;
mod names;
mod phrase;
mod reduction;

pub(crate) use findings::{Findings, NOTICE_LIMIT, Task};
pub(crate) use missteps::{Misstep, Redex};
pub(crate) use mistakes::Mistake;
pub(crate) use names::Names;
pub(crate) use phrase::{Phrase, are_spaced_alike};
pub(crate) use reduction::{Line, Reduction};

use crate::diagnostic::wording::grouped;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source, Span};
use crate::syntax::{TURNSTILES, unreadable};

/// How many steps one piece of work may have.
pub(crate) const STEP_LIMIT: usize = 100_000;

/// What the reader must know of a language to find the layout.
#[derive(Default)]
pub(crate) struct Dialect<'a> {
    pub rules: Vec<&'a str>,
    /// The language's own tokens, which are never taken for a part of the layout.
    pub tokens: Vec<&'a str>,
    /// Whether a phrase can start with `(*`, as a product in Lisp's style does.
    pub opens_with_a_star: bool,
    /// What starts a comment that runs to the end of a line in its programs.
    pub line_comment: Option<&'a str>,
    /// The arrows of its own steps.
    pub arrows: Vec<&'a str>,
}

pub(crate) enum Work {
    Derivation(Derivation),
    Reduction(Reduction),
}

#[derive(Default)]
pub(crate) struct Derivation {
    /// In the order in which they are written, so the conclusion is first.
    pub steps: Vec<Step>,
    pub names: Names,
}

pub(crate) struct Step {
    pub claim: Phrase,
    pub by: By,
    pub premises: Vec<usize>,
}

/// What a step says of its rule.
pub(crate) enum By {
    Nothing,
    /// `by ?`.
    Unfinished,
    Rule(String, Span),
}

impl By {
    fn of(name: Snippet) -> Self {
        let text = name.text();
        let bare = [('(', ')'), ('[', ']')].iter().find_map(|&(open, close)| {
            text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close))
        });
        match bare.unwrap_or(text) {
            "?" => Self::Unfinished,
            rule => Self::Rule(rule.replace(['‐', '‑', '–', '−'], "-"), name.span),
        }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Rule(name, _) = self { Some(name) } else { None }
    }

    /// Whether it names this rule, in any letter case, or names none.
    pub fn allows(&self, rule: &str) -> bool {
        self.name().is_none_or(|name| is_the_same_name(name, rule))
    }
}

fn is_the_same_name(one: &str, other: &str) -> bool {
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

impl Dialect<'_> {
    fn has_rule(&self, name: &str) -> bool {
        self.rules.iter().any(|rule| is_the_same_name(rule, name))
    }

    fn has_token(&self, token: &str) -> bool {
        self.tokens.contains(&token)
    }

    /// Whether what follows the word `by` is the name of a rule, though perhaps a misspelt one.
    fn may_name_a_rule(&self, name: &str) -> bool {
        let is_one_word = !name.is_empty() && !name.contains(char::is_whitespace);
        name == "?" || self.has_rule(name) || is_one_word && !self.has_token("by")
    }

    /// A text without its last `by RULE`, and that.
    fn without_rule<'t>(&self, text: Snippet<'t>) -> (Snippet<'t>, By) {
        let Some(at) = word_offsets(text.text(), "by").last() else { return (text, By::Nothing) };
        let (claim, name) = text.around(at..at + "by".len());
        let is_in_no_bracket = || text.outer_offsets().any(|offset| offset == at);
        match self.has_rule(name.text()) || self.may_name_a_rule(name.text()) && is_in_no_bracket()
        {
            true => (claim, By::of(name)),
            false => (text, By::Nothing),
        }
    }
}

/// Where `word` stands with a space or a closing bracket before it, and a space after it.
fn word_offsets<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    text.match_indices(word).map(|(at, _)| at).filter(move |&at| {
        text[..at].ends_with(|it: char| it.is_whitespace() || ")]}⟩".contains(it))
            && text[at + word.len()..].starts_with(|it: char| it.is_whitespace() || it == '?')
    })
}

impl Work {
    /// A text with no arrow and no rule is a reduction of no steps if it `is_a_term`.
    pub fn read(
        source: &Source,
        dialect: &Dialect,
        is_a_term: impl FnOnce(&Phrase) -> bool,
    ) -> Result<Self, Diagnostic> {
        source.defect().map_or(Ok(()), |defect| Err(unreadable(defect)))?;
        let clean = comments::without_comments(source, dialect)?;
        let text = Snippet::whole(&clean);
        if text.trimmed().is_empty() {
            let (message, label) = ("there is no work here", "expected a judgment or a term");
            return Err(Diagnostic::new(Code::NoProgram, message, Span::default(), label));
        }
        let has_braces = braces::are_in(text, dialect);
        // A long type may go on in a line that starts with an arrow.
        let first = text.trimmed().lines().next().unwrap_or(text);
        let starts_with_a_rule = indented::is_a_tree(text, dialect)
            || dialect
                .without_rule(first.trimmed())
                .1
                .name()
                .is_some_and(|it| dialect.has_rule(it));
        if !has_braces && !starts_with_a_rule && reduction::has_arrows(text, dialect) {
            return Reduction::read(text, dialect).map(Self::Reduction);
        }
        if !has_braces
            && !TURNSTILES.iter().any(|turnstile| text.text().contains(turnstile))
            && let Ok(reduction) = Reduction::read(text, dialect)
            && is_a_term(&reduction.lines[0].term)
        {
            return Ok(Self::Reduction(reduction));
        }
        let (names, rest) = Names::taken_from(text, dialect)?;
        let read = if has_braces { braces::steps } else { indented::steps };
        Ok(Self::Derivation(Derivation { steps: read(Snippet::whole(&rest), dialect)?, names }))
    }
}

/// Adds a step as the last premise of `parent`, and gives its index.
fn add_step(
    steps: &mut Vec<Step>,
    parent: Option<usize>,
    claim: Snippet,
    by: By,
) -> Result<usize, Diagnostic> {
    let index = steps.len();
    if index == STEP_LIMIT {
        return Err(too_many_steps(claim.span));
    }
    match parent {
        Some(parent) => steps[parent].premises.push(index),
        None if index == 0 => {}
        None => {
            let message = "a derivation has one conclusion, but this is a second";
            return Err(malformed(message, claim.span, "this is a premise of no step")
                .with_label(steps[0].claim.span, "the conclusion")
                .with_help("write the conclusion first, and each premise within it".to_owned()));
        }
    }
    steps.push(Step { claim: Phrase::of(claim), by, premises: Vec::new() });
    Ok(index)
}

fn too_many_steps(span: Span) -> Diagnostic {
    let message = format!("written work may have {} steps", grouped(STEP_LIMIT as u64));
    Diagnostic::new(Code::SourceSize, message, span, "this is one too many")
}

fn malformed(message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedWork, message, span, label)
}

/// The text with spaces in these places. Every offset and every line stays where it was.
fn blanked(source: &Source, spans: impl IntoIterator<Item = Span>) -> Source {
    let mut bytes = source.text().as_bytes().to_vec();
    for span in spans {
        let within = bytes[span.range()].iter_mut();
        within.filter(|byte| !b"\r\n".contains(byte)).for_each(|byte| *byte = b' ');
    }
    Source::new(source.name(), String::from_utf8_lossy(&bytes))
}
