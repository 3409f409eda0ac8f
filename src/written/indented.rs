//! Derivations with a judgment to a line: indented, or as the tree that `derive` draws.

use super::{By, Dialect, Step, add_step, malformed};
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;

const BRANCHES: [char; 4] = ['│', '├', '└', ' '];

/// Whether each line has its rule in square brackets before its judgment.
pub(super) fn is_a_tree(text: Snippet, dialect: &Dialect) -> bool {
    let first = text.trimmed().lines().next().and_then(bracketed);
    first.is_some_and(|(name, _)| dialect.has_rule(name.text()) || text.text().contains('└'))
}

/// The name and the rest, in `[NAME] JUDGMENT`.
fn bracketed(line: Snippet) -> Option<(Snippet, Snippet)> {
    let end = line.text().find("] ").filter(|_| line.text().starts_with('['))?;
    Some((line.part(1..end), line.around(0..end + 1).1))
}

pub(super) fn steps(text: Snippet, dialect: &Dialect) -> Result<Vec<Step>, Diagnostic> {
    let is_a_tree = is_a_tree(text, dialect);
    // The steps from the conclusion to the last line, each with its indentation.
    let (mut steps, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
    for line in text.lines().filter(|line| !line.trimmed().is_empty()) {
        if ["───", "-----"].iter().any(|bar| line.trimmed().text().starts_with(bar)) {
            let message = "a derivation that is drawn with bars cannot be read";
            let help = "write the conclusion first, and indent each premise under it; \
                        `gamut derive --format indented` shows how";
            return Err(malformed(message, line.trimmed().span, "a bar").with_help(help.to_owned()));
        }
        let (indent, claim, by) = match is_a_tree {
            true => branch(line)?,
            false => {
                let (claim, by) = dialect.without_rule(without_remark(line.trimmed(), dialect));
                (line.indent(), claim, by)
            }
        };
        let closed = std::iter::from_fn(|| open.pop_if(|(own, _)| *own >= indent)).last();
        if let Some((_, sibling)) = closed.filter(|&(own, _)| own > indent && !open.is_empty()) {
            let sibling: &Step = &steps[sibling];
            let message = "it is not clear which step this is a premise of";
            return Err(malformed(message, claim.span, "no line above is indented as this is")
                .with_label(
                    sibling.claim.span,
                    "line it up with this, or with a step outside it",
                ));
        }
        let index = add_step(&mut steps, open.last().map(|&(_, index)| index), claim, by)?;
        open.push((indent, index));
    }
    match steps.is_empty() {
        true => Err(malformed("there is no judgment here", text.part(0..0).span, "expected one")),
        false => Ok(steps),
    }
}

/// A line without a `;` comment after its rule.
fn without_remark<'t>(line: Snippet<'t>, dialect: &Dialect) -> Snippet<'t> {
    let cut = line.cut(&[";"]).filter(|_| dialect.line_comment == Some(";"));
    cut.map_or(line, |(before, _)| before)
}

/// The indentation, the judgment and the rule of a line of a tree. A deep one says its depth.
fn branch(line: Snippet) -> Result<(usize, Snippet, By), Diagnostic> {
    let rest = line.text().trim_start_matches(BRANCHES);
    let margin = line.text().len() - rest.len();
    let numbered = rest.split_once(": ").and_then(|(depth, _)| Some((depth.parse().ok()?, depth)));
    let (indent, start) = match numbered {
        Some((depth, digits)) => (usize::saturating_mul(depth, 2), margin + digits.len() + 1),
        None => (line.text()[..margin].chars().count(), margin),
    };
    let (name, claim) = bracketed(line.around(0..start).1).ok_or_else(|| {
        let label = "this line of the tree does not start so";
        malformed("expected `[RULE] JUDGMENT`", line.trimmed().span, label)
    })?;
    Ok((indent, claim, By::of(name)))
}
