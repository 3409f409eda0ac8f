//! Putting a failed parse into words.

use indexmap::IndexSet;

use super::grammar::Style;
use super::state::State;
use super::token::TokenKind;
use super::trie::Edge;
use crate::diagnostic::wording::{cut, listed, one_line, quoted, with_article};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::source::Span;
use crate::term::Sort;

pub(super) const SHOULD_HAVE_ENDED: &str = "the form should have ended before this";

impl<'a> State<'a> {
    /// Reports the phrase that starts at token `start`. The errors from `reported` on are in it.
    pub(super) fn complain(&mut self, sort: Sort, start: usize, reported: usize) {
        let at = self.furthest.position;
        if self.tokens.get(at).is_some_and(|token| matches!(token.kind, TokenKind::Bad)) {
            return;
        }
        let opens = self.notation.style == Style::Brackets && self.tokens[start].closer().is_some();
        let error = if at == start {
            self.no_phrase(sort, start)
        } else if opens
            && at == start + 1
            && !self.furthest.wants(|edge| matches!(edge, Edge::Phrase { .. }))
        {
            self.unknown_form(sort, start)
        } else if opens && self.misspelt_head(sort, start + 1).is_some() {
            // The form was taken for a call, so the errors inside it are not the author's.
            self.errors.truncate(reported);
            self.unknown_form(sort, start)
        } else {
            self.malformed(sort, start)
        };
        self.errors.push(error);
    }

    /// Reports what follows the end of the program.
    pub(super) fn trailing(&self, sort: Sort, at: usize) -> Option<Diagnostic> {
        if matches!(self.tokens[at].kind, TokenKind::Bad) {
            return None;
        }
        let program = self.tokens[0].span.to(self.tokens[at - 1].span);
        let (claim, whole) = match sort {
            Sort::Expression => ("a program is one expression", "this is a whole program"),
            Sort::Type => ("one type is wanted", "this is a whole type"),
        };
        let message = format!("{claim}, but {} follows it", self.found(at));
        let error = Diagnostic::new(Code::Trailing, message, self.datum(at), "this is left over");
        Some(self.with_slip(error.with_label(program, whole), at, 0))
    }

    /// Reports the token at `at`, which follows a whole command.
    pub(super) fn runs_on(&self, start: usize, at: usize, separator: usize) -> Option<Diagnostic> {
        if matches!(self.tokens[at].kind, TokenKind::Bad) {
            return None;
        }
        let separator = &self.notation.keywords[separator];
        let message =
            format!("expected `{separator}` after this command, but found {}", self.found(at));
        let error = Diagnostic::new(Code::Trailing, message, self.datum(at), "this is left over");
        let command = self.tokens[start].span.to(self.tokens[at - 1].span);
        let error = self.with_slip(error.with_label(command, "this is a whole command"), at, start);
        let help = self.wrong_case(start).filter(|_| error.help().is_none());
        Some(error.with_help(help))
    }

    /// Reports an operand that binds too loosely, in the phrase that starts at `outer`.
    pub(super) fn ask_for_brackets(
        &mut self,
        outer: usize,
        operand: std::ops::Range<usize>,
    ) -> Option<()> {
        let span = self.tokens[operand.start].span.to(self.tokens[operand.end - 1].span);
        let before = self.source.slice(Span::new(self.tokens[outer].span.start(), span.start()));
        let (before, inside) = (
            before.rsplit(['\n', '\r']).next().unwrap_or("").trim_start(),
            self.source.slice(span),
        );
        let inside = one_line(&cut(inside, 400), 30);
        let mended = format!("{}({inside})", if before.len() > 30 { "… " } else { before });
        let message = format!("{} needs brackets here", quoted(&inside));
        let error = Diagnostic::new(
            Code::Malformed,
            message,
            span,
            "it binds less tightly than the form around it",
        );
        let text = format!("({})", self.source.slice(span));
        self.errors.push(error.with_fix(Fix { advice: format!("write `{mended}`"), span, text }));
        self.unwinding = self.has_given_up();
        (!self.unwinding).then_some(())
    }

    fn no_phrase(&self, sort: Sort, at: usize) -> Diagnostic {
        let wanted = noun(sort);
        let message = format!("expected {wanted}, found {}", self.found(at));
        Diagnostic::new(
            Code::UnknownForm,
            message,
            self.datum(at),
            format!("{wanted} cannot start with this"),
        )
        .with_fix(self.misspelt_head(sort, at))
    }

    fn unknown_form(&self, sort: Sort, start: usize) -> Diagnostic {
        let head = start + 1;
        let kind = if sort == Sort::Type { "type" } else { "form" };
        let (message, span, label) = match self.tokens[head].kind {
            TokenKind::Close { .. } => (
                "these brackets are empty".into(),
                self.datum(start),
                format!("expected {}", noun(sort)),
            ),
            _ => (
                format!("no {kind} starts with {}", self.found(head)),
                self.datum(head),
                "expected a keyword here".into(),
            ),
        };
        let heads: IndexSet<_> = self.notation.heads(sort).collect();
        let error = Diagnostic::new(Code::UnknownForm, message, span, label);
        match self.misspelt_head(sort, head).or_else(|| self.missing_spaces(head)) {
            Some(fix) => error.with_fix(fix),
            None => {
                error.with_help(format!("the keywords are {}", Vec::from_iter(heads).join(" ")))
            }
        }
    }

    fn malformed(&self, sort: Sort, start: usize) -> Diagnostic {
        let at = self.furthest.position;
        let forms: IndexSet<usize> =
            self.furthest.expected.iter().flat_map(|(_, forms)| forms.iter().copied()).collect();
        // A part that could start here hides the keywords that could, and so their forms.
        let bare_head = self.notation.style == Style::Brackets && at == start + 1;
        let forms = forms.iter().map(|&form| &self.notation.forms[form]);
        let forms: Vec<_> = forms.filter(|form| !bare_head || form.head().is_none()).collect();
        let expected = self.furthest.expected.iter().map(|(edge, _)| *edge);
        let expected = expected.filter(|edge| !bare_head || !edge.is_fixed());
        let expected: IndexSet<String> = expected.map(|edge| self.describe(edge)).collect();
        let expected = listed(&Vec::from_iter(expected), "or");

        let last = forms.last();
        let head =
            last.and_then(|form| form.head()).map(|keyword| &self.notation.keywords[keyword]);
        let is_word = |head: &&String| {
            self.notation.style != Style::Ml || head.starts_with(char::is_alphabetic)
        };
        let subject = match (head.filter(is_word), last) {
            (Some(keyword), _) => format!("`{keyword}`"),
            (None, Some(form)) if sort == Sort::Expression => form.construct.name.into(),
            _ => "type".into(),
        };
        let only_closes = !self.furthest.wants(|edge| !matches!(edge, Edge::Close(_)));
        let label = if only_closes && at < self.tokens.len() {
            SHOULD_HAVE_ENDED.into()
        } else {
            format!("expected {expected}")
        };
        let message =
            format!("in this {subject}, expected {expected} but found {}", self.found(at));
        let mut error = Diagnostic::new(Code::Malformed, message, self.datum(at), label);
        let opener = self.tokens[start].span;
        if self.source.position(opener.start()).line
            != self.source.position(self.datum(at).start()).line
        {
            error = error.with_label(opener, format!("the {subject} starts here"));
        }
        let shapes: Vec<String> =
            forms.iter().map(|form| format!("\n  {}", form.shape())).collect();
        self.with_slip(error, at, start).with_help(format!("the shape is{}", shapes.concat()))
    }

    fn describe(&self, edge: &Edge) -> String {
        match edge {
            Edge::Word(keyword) => format!("`{}`", self.notation.keywords[*keyword]),
            Edge::Close(_) if self.notation.style == Style::Brackets => "a closing bracket".into(),
            Edge::Open(bracket) | Edge::Close(bracket) => format!("`{bracket}`"),
            Edge::Literal(construct) => with_article(construct.name),
            Edge::Phrase { sort, .. } => noun(*sort).into(),
            Edge::TypeName => "a type's name".into(),
            Edge::Label => "a label".into(),
            Edge::Name | Edge::Optional(_) | Edge::Repeat { .. } => "a name".into(),
        }
    }

    fn found(&self, at: usize) -> String {
        if at < self.tokens.len() { quoted(self.text(at)) } else { "the end of the program".into() }
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        self.source.slice(self.tokens[at].span)
    }

    /// The token at `at`, with all that it encloses.
    fn datum(&self, at: usize) -> Span {
        let Some(token) = self.tokens.get(at) else {
            let end = self.tokens[self.tokens.len() - 1].span.end();
            return Span::new(end, end);
        };
        token.span.to(self.tokens[token.closer().unwrap_or(at)].span)
    }
}

pub(super) fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Expression => "an expression",
        Sort::Type => "a type",
    }
}
