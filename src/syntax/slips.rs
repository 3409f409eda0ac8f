//! The slips of one word that the parser can guess at, from what it wanted where it failed.

use super::grammar::Style;
use super::state::{Failure, State};
use super::trie::Edge;
use crate::diagnostic::wording::{closest, quoted};
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::Span;
use crate::term::Sort;

impl<'a> State<'a> {
    /// Adds a likely cause of the failure at token `at`, in the phrase that begins at `start`.
    pub(super) fn with_slip(&self, error: Diagnostic, at: usize, start: usize) -> Diagnostic {
        let at_hand = (self.missing_spaces(at).or_else(|| self.missing_spaces(at.checked_sub(1)?)))
            .or_else(|| self.misspelt_keyword(&self.furthest, at));
        match (at_hand, self.reserved_name(at).or_else(|| self.wrong_case(at))) {
            (None, Some(help)) => error.with_help(help),
            (fix, _) => error.with_fix(fix.or_else(|| match self.notation.style {
                Style::Ml => self.swallowed_keyword(start, at),
                Style::Words => self.word_slip(at, start),
                Style::Brackets => None,
            })),
        }
    }

    /// A name of the other kind, where a capital tells the two apart.
    pub(super) fn wrong_case(&self, at: usize) -> Option<String> {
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

    /// A misspelt keyword between two tokens, which was read as an operand beside another.
    fn swallowed_keyword(&self, start: usize, end: usize) -> Option<Fix> {
        const REACH: usize = 200;
        let near = |at: usize| {
            let keywords =
                self.keywords_wanted(&self.furthest).chain(self.notation.heads(Sort::Expression));
            let keyword = closest(self.text(at), keywords).filter(|_| self.is_new_name(at))?;
            let advice = format!("is {} a slip for `{keyword}`?", quoted(self.text(at)));
            Some(Fix { advice, span: self.tokens[at].span, text: keyword.into() })
        };
        (start.max(end.saturating_sub(REACH))..end).find_map(near)
    }

    fn word_slip(&self, at: usize, start: usize) -> Option<Fix> {
        let before = at.checked_sub(1)?;
        (self.misspelt_keyword(&self.earlier, before))
            .or_else(|| self.misspelt_head(Sort::Expression, before))
            .or_else(|| self.misspelt_head(Sort::Expression, start.checked_sub(1)?))
            .or_else(|| self.missing_keyword(before, start))
    }

    fn is_new_name(&self, at: usize) -> bool {
        let name = self.tokens[at].name();
        name.is_some() && self.tokens[..at].iter().all(|token| token.name() != name)
    }

    /// The keyword that the name at `at` resembles, unless the program has used that name before.
    pub(super) fn misspelt_head(&self, sort: Sort, at: usize) -> Option<Fix> {
        self.tokens[at].name().filter(|_| self.tokens[at].keyword().is_none())?;
        let keyword = closest(self.text(at), self.notation.heads(sort))?;
        self.is_new_name(at).then(|| Fix::respelling(self.tokens[at].span, keyword))
    }

    fn misspelt_keyword(&self, failure: &Failure, at: usize) -> Option<Fix> {
        self.tokens.get(at)?.name().filter(|_| failure.position == at)?;
        let mut candidates: Vec<&str> = self.keywords_wanted(failure).collect();
        if failure.wants(|edge| matches!(edge, Edge::Phrase { sort: Sort::Type, .. })) {
            candidates.extend(self.notation.heads(Sort::Type));
        }
        Some(Fix::respelling(self.tokens[at].span, closest(self.text(at), candidates)?))
    }

    fn keywords_wanted(&self, failure: &Failure) -> impl Iterator<Item = &'a str> {
        let keywords = &self.notation.keywords;
        failure.expected.iter().filter_map(move |(edge, _)| match edge {
            Edge::Word(keyword) => Some(keywords[*keyword].as_str()),
            _ => None,
        })
    }

    /// The name at `at` was taken to start one more binding, where a keyword could have stood.
    fn missing_keyword(&self, at: usize, start: usize) -> Option<Fix> {
        let span =
            self.tokens[at].name().filter(|_| at > start + 2).and(Some(self.tokens[at].span))?;
        let mut forms = self.furthest.expected.iter().flat_map(|(_, forms)| forms.iter());
        let keyword = forms.find_map(|&form| self.notation.keyword_after_rows(form))?;
        self.keywords_wanted(&self.furthest).all(|wanted| wanted != keyword).then(|| match closest(
            self.text(at),
            [keyword],
        ) {
            Some(_) => Fix::respelling(span, keyword),
            None => Fix {
                advice: format!("is `{keyword}` missing before {}?", quoted(self.text(at))),
                span: Span::new(span.start(), span.start()),
                text: format!("{keyword} "),
            },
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

    pub(super) fn missing_spaces(&self, at: usize) -> Option<Fix> {
        self.tokens.get(at)?.name().filter(|_| self.tokens[at].keyword().is_none())?;
        let name = self.text(at);
        let marks = [":", "->", "=>", "*"].into_iter();
        let marks =
            marks.filter(|mark| self.notation.keywords.contains(*mark) && name.contains(mark));
        let spaced =
            marks.fold(name.to_owned(), |text, mark| text.replace(mark, &format!(" {mark} ")));
        (spaced != name).then(|| Fix {
            advice: format!("{} is one name; add spaces: {}", quoted(name), quoted(spaced.trim())),
            span: self.tokens[at].span,
            text: spaced.trim().into(),
        })
    }
}
