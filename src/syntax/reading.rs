//! From a source to a term: the lexer, the brackets and the parser in turn.

use super::complaint::noun;
use super::grammar::{Refusal, Trouble};
use super::notation::Notation;
use super::passage::Passage;
use super::token::{Token, TokenKind};
use super::{brackets, lexer, overgrown, parser};
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::source::{Defect, Snippet, Source, Span};
use crate::term::template::is_type_metavariable;
use crate::term::{Construct, Sort, Term, Tree};

impl Notation {
    pub fn parse(&self, source: &Source, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        if let Some(defect) = source.defect() {
            return Err(vec![unreadable(defect)]);
        }
        match self.read(Passage::program(source), tree) {
            Ok(root) => self.refusal_of(tree, root).map_or(Ok(root), |error| Err(vec![error])),
            Err(errors) => match errors.iter().find(|error| error.file().is_some()) {
                Some(refusal) => Err(vec![refusal.clone()]),
                None => Err(errors),
            },
        }
    }

    /// Whether every program that has `construct` is refused.
    pub fn refuses(&self, construct: &'static Construct) -> bool {
        let own = [Trouble::TypingRule(construct), Trouble::Meaning(construct)];
        self.refusals.iter().any(|refusal| own.contains(&refusal.trouble))
    }

    /// The report on a rule that the program needs, and that cannot be run as it is written.
    fn refusal_of(&self, tree: &Tree, root: Term) -> Option<Diagnostic> {
        let is_needed = |refusal: &&Refusal| match refusal.trouble {
            Trouble::TypingRule(construct) | Trouble::Meaning(construct) => {
                tree.descendants(root).any(|term| tree.is(term, construct))
            }
            Trouble::Every => true,
            Trouble::Elsewhere => false,
        };
        self.refusals.iter().find(is_needed).map(|refusal| refusal.error.clone())
    }

    /// Outside a program, a type may lack its outermost brackets.
    pub fn read(&self, passage: Passage, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        let (tokens, errors) = lexer::tokens(self, passage, tree);
        if passage.sort != Sort::Type {
            return self.read_tokens(passage, tokens, errors, tree);
        }
        self.read_tokens(passage, tokens.clone(), errors.clone(), tree).or_else(|first| {
            if !first[0].is(Code::Trailing) {
                return Err(first);
            }
            let at = |offset, kind| [Token { kind, span: Span::new(offset, offset) }];
            let open = at(passage.span.start(), TokenKind::Open { bracket: '(', partner: 0 });
            let close = at(passage.span.end(), TokenKind::Close { bracket: ')' });
            self.read_tokens(passage, [&open, &tokens[..], &close].concat(), errors, tree)
        })
    }

    /// Reads a phrase of a rule, in which a capital stands for any type. It gives one error at most.
    pub fn read_schematic(
        &self,
        text: Snippet,
        sort: Sort,
        blanks: &[Span],
        tree: &mut Tree,
    ) -> Result<Term, Diagnostic> {
        let placeholders = Some(&is_type_metavariable as _);
        let passage = Passage { source: text.source, span: text.span, sort, placeholders, blanks };
        self.read(passage, tree).map_err(|mut errors| errors.remove(0))
    }

    fn read_tokens(
        &self,
        passage: Passage,
        all: Vec<Token>,
        mut errors: Vec<Diagnostic>,
        tree: &mut Tree,
    ) -> Result<Term, Vec<Diagnostic>> {
        let source = passage.source;
        // A comment or a string that never ends has swallowed the brackets that would close.
        let swallows = |error: &Diagnostic| {
            error.is(Code::Unclosed) || source.slice(error.span()).ends_with([')', ']', '}'])
        };
        if errors.iter().any(swallows) {
            return Err(in_order(errors));
        }
        match brackets::matched(all) {
            Err(error) => errors.push(error),
            Ok(matched) if matched.tokens.is_empty() => errors.push(no_program(passage)),
            Ok(matched) => {
                match (parser::parse(self, passage, &matched.tokens, tree), matched.unclosed) {
                    (Ok(root), None) if !tree.sugar.is_empty() && tree.is_overgrown(root) => {
                        errors.push(overgrown(tree.span(root)))
                    }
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

    /// The offset of each `\n` that is in no bracket and no comment.
    #[cfg(feature = "cli")]
    pub fn outer_line_ends(&self, source: &Source) -> Vec<usize> {
        let (tokens, _) = lexer::tokens(self, Passage::program(source), &mut Tree::default());
        let (mut tokens, mut depth, mut reached) = (tokens.into_iter().peekable(), 0usize, 0);
        let is_outside = |&end: &usize| {
            while let Some(token) = tokens.next_if(|token| token.span.start() < end) {
                reached = token.span.end();
                match token.kind {
                    TokenKind::Open { .. } => depth += 1,
                    TokenKind::Close { .. } => depth = depth.saturating_sub(1),
                    _ => {}
                }
            }
            depth == 0 && reached <= end
        };
        source.text().match_indices('\n').map(|(end, _)| end).filter(is_outside).collect()
    }

    /// Every token for an editor to colour, with the span of its partner if it is an opener.
    pub fn highlights(&self, source: &Source) -> Vec<(Token, Option<Span>)> {
        let (all, _) = lexer::tokens(self, Passage::program(source), &mut Tree::default());
        let mut commented =
            brackets::matched(all.clone()).map(|matched| matched.commented).unwrap_or_default();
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

fn no_program(Passage { source, span, sort, placeholders, .. }: Passage) -> Diagnostic {
    let what = if sort == Sort::Type {
        "type"
    } else if placeholders.is_some() {
        "expression"
    } else {
        "program"
    };
    let holds =
        if source.slice(span).trim().is_empty() { "is empty" } else { "holds only comments" };
    let (start, label) =
        (Span::new(span.start(), span.start()), format!("expected {}", noun(sort)));
    Diagnostic::new(Code::NoProgram, format!("the {what} {holds}"), start, label)
}

pub(crate) fn unreadable(defect: Defect) -> Diagnostic {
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
