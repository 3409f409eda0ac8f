//! Taking the comments out of written work.

use super::{Dialect, blanked};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, Span};

/// The text with spaces for its comments and its `#lang` line.
pub(super) fn without_comments(source: &Source, dialect: &Dialect) -> Result<Source, Diagnostic> {
    let (text, mut at) = (source.text(), source.start());
    let (mut comments, mut starts_a_line) = (vec![Span::new(0, at)], true);
    let has_slashes = !dialect.has_token("//");
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        // `;` also stands between premises, so there it is a comment only if words follow it.
        let is_own_comment = dialect.line_comment.is_some_and(|mark| {
            rest.starts_with(mark) && (mark != ";" || starts_a_line && !has_a_rule(line_of(rest)))
        });
        let length = if is_own_comment || has_slashes && rest.starts_with("//") {
            line_of(rest).len()
        } else if rest.starts_with("(*") && !dialect.opens_with_a_star {
            block_length(rest).ok_or_else(|| {
                let opener = Span::new(at, at + 2);
                Diagnostic::new(Code::Unclosed, "this comment never ends", opener, "opened here")
                    .with_help("end it with `*)`".to_owned())
            })?
        } else {
            at += string_length(rest).unwrap_or(first.len_utf8());
            starts_a_line = matches!(first, '\n' | '\r') || starts_a_line && first.is_whitespace();
            continue;
        };
        // A lone `;` between two premises is needed no more than a comment is.
        comments.push(Span::new(at, at + length));
        at += length;
    }
    Ok(blanked(source, comments))
}

fn line_of(text: &str) -> &str {
    &text[..text.find(['\n', '\r']).unwrap_or(text.len())]
}

fn has_a_rule(line: &str) -> bool {
    super::word_offsets(line, "by").any(|at| line[at..].contains('{'))
}

/// The length of the string that `text` starts with, in which nothing is a comment.
fn string_length(text: &str) -> Option<usize> {
    let end = text.strip_prefix('"')?.find(['"', '\n', '\r'])? + 1;
    text[end..].starts_with('"').then_some(end + 1)
}

/// The length of the `(* *)` that `text` starts with. These comments nest.
fn block_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
