//! Putting a failed parse into words.

use indexmap::IndexSet;

use super::grammar::Style;
use super::state::State;
use super::token::TokenKind;
use super::trie::Edge;
use crate::diagnostic::wording::{closest, cut, listed, one_line, quoted, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::Sort;
use crate::term::constructs::CALL;

pub(super) const SHOULD_HAVE_ENDED: &str = "the form should have ended before this";

/// What the forms that had come so far wanted at one token.
#[derive(Default)]
pub(super) struct Failure<'a> {
    pub position: usize,
    pub expected: Vec<(&'a Edge, &'a [usize])>,
}

impl Failure<'_> {
    fn wants(&self, test: impl Fn(&Edge) -> bool) -> bool {
        self.expected.iter().any(|(edge, _)| test(edge))
    }
}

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
        Some(error.with_label(program, whole).with_help(self.slip(at, 0)))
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
        let help = self.slip(at, start).or_else(|| self.wrong_case(start));
        Some(error.with_label(command, "this is a whole command").with_help(help))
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
        self.errors.push(error.with_help(format!("write `{mended}`")));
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
        .with_help(self.misspelt_head(sort, at).map(|keyword| format!("did you mean `{keyword}`?")))
    }

    /// A name of the other kind, where a capital tells the two apart.
    fn wrong_case(&self, at: usize) -> Option<String> {
        let token = self
            .tokens
            .get(at)
            .filter(|it| it.name().is_some() && self.notation.style == Style::Ml)?;
        let wants = |sort, name: Edge| {
            self.furthest.position == at
                && self.furthest.wants(|edge| {
                    *edge == name || matches!(edge, Edge::Phrase { sort: own, .. } if *own == sort)
                })
        };
        match token.names_a_type() {
            true if !wants(Sort::Type, Edge::TypeName) => {
                Some(format!("{} starts with a capital, so it names a type", quoted(self.text(at))))
            }
            false if wants(Sort::Type, Edge::TypeName) => {
                Some("the name of a type starts with a capital".into())
            }
            _ => None,
        }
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
        let help =
            (self.misspelt_head(sort, head).map(|keyword| format!("did you mean `{keyword}`?")))
                .or_else(|| self.missing_spaces(head))
                .or_else(|| self.missing_call(start).filter(|_| sort == Sort::Expression))
                .unwrap_or_else(|| format!("the keywords are {}", Vec::from_iter(heads).join(" ")));
        Diagnostic::new(Code::UnknownForm, message, span, label).with_help(help)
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
        error.with_help(self.slip(at, start)).with_help(format!("the shape is{}", shapes.concat()))
    }

    /// A likely cause of the failure at token `at`, in the phrase that begins at `start`.
    fn slip(&self, at: usize, start: usize) -> Option<String> {
        let before = at.checked_sub(1);
        (self.missing_spaces(at).or_else(|| self.missing_spaces(before?)))
            .or_else(|| self.misspelt_keyword(&self.furthest, at))
            .or_else(|| self.reserved_name(at))
            .or_else(|| self.wrong_case(at))
            .or_else(|| self.swallowed_keyword(start, at))
            .or_else(|| self.word_slip(at, start).filter(|_| self.notation.style == Style::Words))
    }

    /// A misspelt keyword between two tokens, which was read as an operand beside another.
    fn swallowed_keyword(&self, start: usize, end: usize) -> Option<String> {
        const REACH: usize = 200;
        let is_new = |&at: &usize| {
            self.tokens[at]
                .name()
                .is_some_and(|name| self.tokens[..at].iter().all(|it| it.name() != Some(name)))
        };
        let near = |at: usize| {
            let keywords =
                self.keywords_wanted(&self.furthest).chain(self.notation.heads(Sort::Expression));
            Some(format!(
                "is {} a slip for `{}`?",
                quoted(self.text(at)),
                closest(self.text(at), keywords)?
            ))
        };
        let stretch = start.max(end.saturating_sub(REACH))..end;
        stretch
            .filter(|_| self.notation.style == Style::Ml)
            .find_map(|at| near(at).filter(|_| is_new(&at)))
    }

    fn word_slip(&self, at: usize, start: usize) -> Option<String> {
        let before = at.checked_sub(1)?;
        (self.misspelt_keyword(&self.earlier, before))
            .or_else(|| self.call_after_name(at).or_else(|| self.call_after_name(start)))
            .or_else(|| {
                Some(format!("did you mean `{}`?", self.misspelt_head(Sort::Expression, before)?))
            })
            .or_else(|| self.missing_keyword(before, start))
            .or_else(|| self.infix(at))
    }

    /// The keyword that the name at `at` resembles, unless the program has used that name before.
    fn misspelt_head(&self, sort: Sort, at: usize) -> Option<&'a str> {
        let name = self.tokens[at].name().filter(|_| self.tokens[at].keyword().is_none())?;
        let keyword = closest(self.text(at), self.notation.heads(sort))?;
        self.tokens[..at].iter().all(|token| token.name() != Some(name)).then_some(keyword)
    }

    fn misspelt_keyword(&self, failure: &Failure, at: usize) -> Option<String> {
        self.tokens.get(at)?.name().filter(|_| failure.position == at)?;
        let mut candidates: Vec<&str> = self.keywords_wanted(failure).collect();
        if failure.wants(|edge| matches!(edge, Edge::Phrase { sort: Sort::Type, .. })) {
            candidates.extend(self.notation.heads(Sort::Type));
        }
        Some(format!("did you mean `{}`?", closest(self.text(at), candidates)?))
    }

    fn keywords_wanted(&self, failure: &Failure) -> impl Iterator<Item = &'a str> {
        let keywords = &self.notation.keywords;
        failure.expected.iter().filter_map(move |(edge, _)| match edge {
            Edge::Word(keyword) => Some(keywords[*keyword].as_str()),
            _ => None,
        })
    }

    /// The name at `at` was taken to start one more binding, where a keyword could have stood.
    fn missing_keyword(&self, at: usize, start: usize) -> Option<String> {
        self.tokens[at].name().filter(|_| at > start + 2)?;
        let mut forms = self.furthest.expected.iter().flat_map(|(_, forms)| forms.iter());
        let keyword = forms.find_map(|&form| self.notation.keyword_after_rows(form))?;
        self.keywords_wanted(&self.furthest).all(|wanted| wanted != keyword).then(|| match closest(
            self.text(at),
            [keyword],
        ) {
            Some(_) => format!("did you mean `{keyword}`?"),
            None => format!("is `{keyword}` missing before {}?", quoted(self.text(at))),
        })
    }

    fn reserved_name(&self, at: usize) -> Option<String> {
        let reserved = self.tokens.get(at)?.keyword().is_some()
            && self.text(at).starts_with(char::is_alphabetic);
        (reserved
            && self.tokens[at].name().is_none()
            && self.furthest.wants(|edge| *edge == Edge::Name))
        .then(|| format!("{} is a keyword, so it cannot be a name", quoted(self.text(at))))
    }

    fn missing_spaces(&self, at: usize) -> Option<String> {
        self.tokens.get(at)?.name().filter(|_| self.tokens[at].keyword().is_none())?;
        let text = self.text(at);
        let marks = [":", "->", "=>", "*"].into_iter();
        let marks =
            marks.filter(|mark| self.notation.keywords.contains(*mark) && text.contains(mark));
        let spaced =
            marks.fold(text.to_owned(), |text, mark| text.replace(mark, &format!(" {mark} ")));
        (spaced != text)
            .then(|| format!("{} is one name; add spaces: {}", quoted(text), quoted(spaced.trim())))
    }

    /// `{f x}` where a call needs its keyword.
    fn missing_call(&self, start: usize) -> Option<String> {
        let elements = self.elements(start);
        let callable =
            matches!(self.tokens[start + 1].kind, TokenKind::Open { .. } | TokenKind::Word { .. });
        let keyword = self
            .notation
            .keyword_of(&CALL)
            .filter(|_| callable && (2..=5).contains(&elements.len()))?;
        Some(format!("a call starts with `{keyword}`:\n  {}", self.call_of(elements)?))
    }

    /// `f(x)`, where `at` is the bracket.
    fn call_after_name(&self, at: usize) -> Option<String> {
        let (name, bracket) = (self.tokens.get(at.checked_sub(1)?)?, self.tokens.get(at)?);
        name.name().and(bracket.closer()).filter(|_| name.span.end() == bracket.span.start())?;
        if let Some(keyword) = self.misspelt_head(Sort::Expression, at - 1) {
            return Some(format!("did you mean `{keyword}`?"));
        }
        let inside = Span::new(bracket.span.end(), self.tokens[bracket.closer()?].span.start());
        let arguments = self.source.slice(inside).replace(", ", " ").replace(',', " ");
        let simple = !arguments.contains('(');
        let arguments = if simple { arguments.as_str() } else { self.source.slice(inside) };
        let call = self.call_of(vec![self.text(at - 1), arguments])?;
        Some(format!("if {} is a function, a call of it is `{call}`", quoted(self.text(at - 1))))
    }

    /// `a - b`, where `at` is the operator.
    fn infix(&self, at: usize) -> Option<String> {
        let keyword = self
            .tokens
            .get(at)?
            .keyword()
            .filter(|_| !self.text(at).starts_with(char::is_alphabetic))?;
        self.tokens.get(at + 1).filter(|next| next.closer().is_none())?;
        let form = self.notation.forms().find(|form| form.head() == Some(keyword))?;
        Some(format!("an operator comes before its operands: `{}`", form.shape()))
    }

    fn call_of(&self, elements: Vec<&str>) -> Option<String> {
        let short = elements.into_iter().map(|text| one_line(text, 30));
        short.reduce(|function, argument| self.notation.applied(&CALL, &[&function, &argument]))
    }

    /// The text of each datum in the brackets that open at `start`.
    fn elements(&self, start: usize) -> Vec<&'a str> {
        let end = self.tokens[start].closer().unwrap_or(start);
        let starts = std::iter::successors(Some(start + 1), |&at| {
            Some(self.tokens.get(at)?.closer().unwrap_or(at) + 1)
        });
        starts.take_while(|&at| at < end).map(|at| self.source.slice(self.datum(at))).collect()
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

    fn text(&self, at: usize) -> &'a str {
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
