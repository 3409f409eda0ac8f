//! From a source to a term: the lexer, the brackets and the parser in turn.

use super::notation::Notation;
use super::token::{Token, TokenKind};
use super::{brackets, lexer, parser};
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::source::{Defect, Source, Span};
use crate::term::{Term, Tree};

impl Notation {
    pub fn parse(&self, source: &Source, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        if let Some(defect) = source.defect() {
            return Err(vec![unreadable(defect)]);
        }
        let (all, mut errors) = lexer::tokens(self, source, tree);
        // A comment or a string that never ends has swallowed the brackets that would close.
        let swallows = |error: &Diagnostic| {
            error.is(Code::Unclosed) || source.slice(error.span()).ends_with([')', ']', '}'])
        };
        if errors.iter().any(swallows) {
            return Err(in_order(errors));
        }
        let matched = brackets::matched(&all);
        drop(all);
        match matched {
            Err(error) => errors.push(error),
            Ok(matched) if matched.tokens.is_empty() => errors.push(no_program(source)),
            Ok(matched) => {
                match (parser::parse(self, source, &matched.tokens, tree), matched.unclosed) {
                    (Ok(root), None) if errors.is_empty() => return Ok(root),
                    (parsed, None) => errors.extend(parsed.err().into_iter().flatten()),
                    (parsed, Some(unclosed)) => {
                        errors.push(with_likely_place(unclosed, parsed.err(), source))
                    }
                }
            }
        }
        Err(in_order(errors))
    }

    /// Whether a text holds only spaces and comments.
    #[cfg(feature = "cli")]
    pub fn is_blank(&self, source: &Source) -> bool {
        self.parse(source, &mut Tree::default()).is_err_and(|errors| errors[0].is(Code::NoProgram))
    }

    /// Every token for an editor to colour, with the span of its partner if it is an opener.
    pub fn highlights(&self, source: &Source) -> Vec<(Token, Option<Span>)> {
        let (all, _) = lexer::tokens(self, source, &mut Tree::default());
        let mut commented =
            brackets::matched(&all).map(|matched| matched.commented).unwrap_or_default();
        commented.sort_by_key(|span| std::cmp::Reverse(span.start()));
        let mut highlights: Vec<(Token, Option<Span>)> = Vec::new();
        let mut openers = Vec::new();
        for mut token in all {
            while commented.pop_if(|span| span.end() <= token.span.start()).is_some() {}
            if commented.last().is_some_and(|span| span.contains(token.span)) {
                token.kind = TokenKind::Comment;
            }
            match token.kind {
                TokenKind::Open { .. } => openers.push(highlights.len()),
                TokenKind::Close { .. } => {
                    if let Some(opener) = openers.pop() {
                        highlights[opener].1 = Some(token.span);
                    }
                }
                _ => {}
            }
            highlights.push((token, None));
        }
        highlights
    }
}

/// Counting blames the outermost bracket, but the first form that runs on shows where one is missing.
fn with_likely_place(
    unclosed: Diagnostic,
    errors: Option<Vec<Diagnostic>>,
    source: &Source,
) -> Diagnostic {
    let Some(first) = errors.into_iter().flatten().next() else { return unclosed };
    if first.is(Code::Nesting) {
        return first;
    }
    let runs_on = first.is(Code::Malformed) && !source.slice(first.span()).is_empty();
    if runs_on && first.labels()[0].message == super::complaint::SHOULD_HAVE_ENDED {
        return unclosed
            .with_label(first.span(), "a closing bracket is probably missing before this");
    }
    unclosed
}

fn no_program(source: &Source) -> Diagnostic {
    let start = Span::new(source.start(), source.start());
    let blank = source.text()[source.start()..].trim().is_empty();
    let message = if blank { "the program is empty" } else { "the program holds only comments" };
    Diagnostic::new(Code::NoProgram, message, start, "expected an expression")
}

fn unreadable(defect: Defect) -> Diagnostic {
    let (code, message) = match defect {
        Defect::TooLarge => (
            Code::SourceSize,
            format!("a program may be at most {} MiB long", Source::SIZE_LIMIT >> 20),
        ),
        Defect::Binary => {
            (Code::NotText, "this is binary data, not text: it holds NUL bytes".into())
        }
        Defect::Malformed => (
            Code::NotText,
            "this text is not in the encoding that its byte-order mark names".into(),
        ),
    };
    let help =
        (code == Code::NotText).then(|| "save the program as plain text, in UTF-8".to_owned());
    Diagnostic::new(code, message, Span::default(), "it was not read").with_help(help)
}
