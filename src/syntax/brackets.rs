//! Matching brackets with a stack, before any form is parsed.

use super::token::{Token, TokenKind};
use crate::diagnostic::wording::counted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub(super) struct Matched {
    /// The tokens without comments. Each opener has a partner, made up at the end if need be.
    pub tokens: Vec<Token>,
    /// What `#;` has made a comment of.
    pub commented: Vec<Span>,
    pub unclosed: Option<Diagnostic>,
}

/// One level of brackets, with the `#;`s in it that still wait for their datum.
struct Level {
    opener: usize,
    waiting: Vec<(usize, Span)>,
}

/// The tokens that are kept move down in place, since a large program has millions.
pub(super) fn matched(mut tokens: Vec<Token>) -> Result<Matched, Diagnostic> {
    let end = tokens.last().map_or(0, |last| last.span.end());
    let (mut commented, mut kept) = (Vec::new(), 0);
    let mut levels: Vec<Level> = Vec::new();
    let mut waiting: Vec<(usize, Span)> = Vec::new();
    for index in 0..tokens.len() {
        let token = tokens[index];
        match token.kind {
            TokenKind::Comment => continue,
            TokenKind::DatumComment => {
                waiting.push((kept, token.span));
                continue;
            }
            TokenKind::Open { .. } => {
                levels.push(Level { opener: kept, waiting: std::mem::take(&mut waiting) })
            }
            TokenKind::Close { bracket } => {
                nothing_waits(&waiting)?;
                let level =
                    levels.pop().ok_or_else(|| stray(bracket, token.span, &tokens[..kept]))?;
                let wanted = close(&mut tokens[..kept], level.opener);
                if wanted != bracket {
                    return Err(mismatched(wanted, bracket, tokens[level.opener].span, token.span));
                }
                waiting = level.waiting;
            }
            _ => {}
        }
        (tokens[kept], kept) = (token, kept + 1);
        if let Some((start, marker)) = waiting.pop() {
            kept = start;
            commented.push(marker.to(token.span));
        }
    }
    nothing_waits(&waiting)?;
    tokens.truncate(kept);

    let mut unclosed = None;
    for level in levels.iter().rev() {
        let bracket = close(&mut tokens, level.opener);
        unclosed
            .get_or_insert_with(|| never_closed(bracket, tokens[level.opener].span, levels.len()));
        tokens.push(Token { kind: TokenKind::Close { bracket }, span: Span::new(end, end) });
    }
    Ok(Matched { tokens, commented, unclosed })
}

/// Makes the next token the partner of `opener`, and gives the bracket that it should be.
fn close(tokens: &mut [Token], opener: usize) -> char {
    let next = tokens.len() as u32;
    let TokenKind::Open { bracket, partner } = &mut tokens[opener].kind else { return ')' };
    *partner = next;
    match bracket {
        '{' => '}',
        '[' => ']',
        _ => ')',
    }
}

fn nothing_waits(waiting: &[(usize, Span)]) -> Result<(), Diagnostic> {
    waiting.last().map_or(Ok(()), |&(_, span)| {
        Err(Diagnostic::new(
            Code::BadToken,
            "`#;` has nothing to comment out",
            span,
            "no datum follows this",
        ))
    })
}

fn never_closed(closer: char, opener: Span, count: usize) -> Diagnostic {
    let error = Diagnostic::new(
        Code::Unclosed,
        "this bracket is never closed",
        opener,
        format!("this needs a `{closer}`"),
    );
    error.with_note(
        (count > 1).then(|| format!("{} are open at the end", counted(count, "bracket"))),
    )
}

fn mismatched(wanted: char, found: char, opener: Span, closer: Span) -> Diagnostic {
    let message = format!("this bracket must close with `{wanted}`, not `{found}`");
    Diagnostic::new(Code::WrongCloser, message, opener, "opened here")
        .with_label(closer, format!("closed by `{found}` here"))
}

fn stray(bracket: char, span: Span, before: &[Token]) -> Diagnostic {
    let error = Diagnostic::new(
        Code::WrongCloser,
        format!("this `{bracket}` closes nothing"),
        span,
        "no bracket is open here",
    );
    match before
        .iter()
        .find(|token| token.closer().is_some_and(|closer| closer + 1 == before.len()))
    {
        Some(opener) => error.with_label(opener.span, "this one is closed already"),
        None => error,
    }
}
