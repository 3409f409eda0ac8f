//! Slips of grouping: brackets too many, too few or out of place, and forms with too many parts.

use super::{Edit, Scene};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::Construct;
use crate::term::constructs::*;

/// How many parts a missing pair of brackets may be around.
const MOST_PARTS: usize = 4;

fn one_each(construct: &Construct, keyword: &str) -> String {
    match *construct == FUNCTION {
        true => "a function has one parameter, so nest one for each".into(),
        false => format!("`{keyword}` binds one name, so nest one for each"),
    }
}

impl Scene<'_> {
    /// The construct whose keyword is at `at`.
    fn construct_at(&self, at: usize) -> Option<&'static Construct> {
        Some(self.notation.vocabulary().find(|it| it.0 == self.text.word(at))?.1)
    }

    /// `f(x)`, where the error is at the name or at the bracket.
    pub(super) fn call_after_name(&self, at: usize) -> Option<Edit> {
        let enclosing = self.text.around(at).next().and_then(|it| it.checked_sub(1));
        let mut names = (0..3).filter_map(|back| at.checked_sub(back)).chain(enclosing);
        let name = names.find(|&it| self.text.is_applied(it) && !self.is_keyword(it))?;
        let [open, .., close] = &self.notation.frame(&CALL)[..] else { return None };
        let arguments =
            self.text.elements(name + 1).into_iter().map(|it| format!(" {}", self.text.slice(&it)));
        let text = format!("{open}{}{}{close}", self.text.word(name), String::from_iter(arguments));
        let (whole, message) =
            (self.text.datum_from(name)?, "a function goes inside the brackets of its call");
        let splices = vec![(self.text.span(&whole), text)];
        Some(self.edit(message.into(), (name..name + 1, "this is outside them"), &whole, splices))
    }

    /// `{[a 1] [b 2]}`, where the names stand in one pair of brackets. `at` is the first inner one.
    pub(super) fn fewer_brackets(&self, at: usize) -> Option<Edit> {
        let (keyword, outer) = (at.checked_sub(2)?, at - 1);
        let construct =
            self.construct_at(keyword).filter(|it| it.binds() && self.text.opens(outer))?;
        let rows = self.text.elements(outer);
        rows.iter().all(|it| self.text.opens(it.start)).then_some(())?;
        let brackets = rows.iter().flat_map(|it| [it.start, it.end - 1]);
        let splices = brackets.map(|it| (self.text.tokens[it].span, String::new())).collect();
        let (message, label) = match rows.len() {
            1 => (
                format!("{} has only one pair of brackets here", quoted(self.text.word(keyword))),
                "this has two",
            ),
            _ => (one_each(construct, self.text.word(keyword)), "this has several"),
        };
        Some(self.edit(message, (self.text.group(outer), label), &self.form_of(keyword), splices))
    }

    /// `{fun x x}`, where a bracket must follow the keyword.
    pub(super) fn more_brackets(&self, at: usize) -> Vec<Edit> {
        let keyword = at.checked_sub(1).filter(|_| !self.text.opens(at));
        let frame = keyword.and_then(|it| self.construct_at(it)).map(|it| self.notation.frame(it));
        let pairs = [("{", "}"), ("(", ")"), ("[", "]")];
        let pair = frame.and_then(|frame| pairs.into_iter().find(|it| frame[0].ends_with(it.0)));
        let Some((open, close)) = pair else { return Vec::new() };
        let parts =
            std::iter::successors(self.text.datum_from(at), |it| self.text.datum_from(it.end));
        let edit = |last: std::ops::Range<usize>| {
            let (inside, form) = (at..last.end, self.form_of(at - 1));
            let splices =
                vec![(self.before(&inside), open.into()), (self.after(&inside), close.into())];
            let message = format!("{} needs brackets around this", quoted(self.text.word(at - 1)));
            self.edit(
                message,
                (inside, "it has none"),
                &(form.start..form.end.max(last.end)),
                splices,
            )
        };
        parts.take(MOST_PARTS).map(edit).collect()
    }

    /// The brackets that open at `opener` should end before the error at `at`, or after what follows it.
    pub(super) fn moved_bracket(&self, opener: usize, at: usize) -> Option<Edit> {
        let (closer, outer) = (self.text.partner(opener), self.text.around(opener).next()?);
        let (span, bracket) = (self.text.tokens[closer].span, self.text.word(closer));
        let (message, splices) = match at == closer {
            true => {
                let next = self.text.datum_from(at + 1)?;
                ("early", vec![(span, String::new()), (self.after(&next), bracket.into())])
            }
            false => {
                ("late", vec![(self.after(&(at - 1..at)), bracket.into()), (span, String::new())])
            }
        };
        let (message, place) = (format!("this bracket closes too {message}"), closer..closer + 1);
        Some(self.edit(message, (place, "it is out of place"), &self.text.group(outer), splices))
    }

    /// A second parameter or binding at `at`, in a form that has one.
    pub(super) fn one_binder_each(&self, at: usize, construct: &'static Construct) -> Option<Edit> {
        let keyword =
            self.notation.keyword_of(construct).filter(|_| !self.notation.repeats(construct, 0))?;
        let [open, .., middle, close] = &self.notation.frame(construct)[..] else { return None };
        let name = at + usize::from(self.text.word(at) == ",");
        self.text.tokens.get(name)?.name()?;
        let start = (0..at).rev().find(|&it| self.text.word(it) == keyword)?;
        let brackets = self.text.around(at).next().filter(|&it| it > start);
        let home = match close.is_empty() {
            true => start..brackets.map_or(name, |it| self.text.partner(it)) + 1,
            false => self.form_of(start),
        };
        let gap =
            Span::new(self.text.tokens[at - 1].span.end(), self.text.tokens[name].span.start());
        let splices = vec![(gap, format!("{middle}{open}")), (self.after(&home), close.clone())];
        let edit = self.edit(
            one_each(construct, keyword),
            (name..name + 1, "this is a second"),
            &home,
            splices,
        );
        home.contains(&at).then_some(Edit { is_whole: !close.is_empty(), ..edit })
    }

    /// `{f x}`, where a call needs its keyword.
    pub(super) fn call_keyword(&self, opener: usize) -> Option<Edit> {
        let (keyword, head) = (self.notation.keyword_of(&CALL)?, self.text.datum_from(opener + 1)?);
        let is_name = self.text.is_word(head.start)
            && !self.is_keyword(head.start)
            && !self.is_foreign(head.start);
        let message = format!("a call starts with `{keyword}`");
        (is_name || self.text.opens(head.start)).then(|| Edit {
            error: Diagnostic::new(
                Code::UnknownForm,
                message,
                self.text.span(&head),
                "expected a keyword here",
            ),
            home: self.text.span(&self.text.group(opener)),
            is_whole: true,
            splices: vec![(self.before(&head), format!("{keyword} "))],
        })
    }

    /// `{f 1 2}` or `{+ 1 2 3}`, where those take two parts.
    pub(super) fn two_operands_each(&self, opener: usize) -> Option<Edit> {
        let head =
            opener.checked_sub(1).filter(|&it| self.text.is_applied(it)).unwrap_or(opener + 1);
        let named =
            self.construct_at(head).filter(|it| [&CALL, &ADD, &SUBTRACT, &MULTIPLY].contains(it));
        let is_bare_call = !self.is_keyword(head) && self.notation.keyword_of(&CALL).is_none();
        let construct = named.or(is_bare_call.then_some(&CALL))?;
        let operands =
            self.text.elements(opener).split_off(usize::from(named.is_some() && head > opener));
        let [first, second, third, ..] = &operands[..] else { return None };
        let [open, .., close] = &self.notation.frame(construct)[..] else { return None };
        let splices = vec![(self.before(first), open.clone()), (self.after(second), close.clone())];
        let message = match *construct == CALL {
            true => "a function takes one argument, so give it one at a time".into(),
            false => format!("{} takes two operands", quoted(self.text.word(head))),
        };
        let form = opener.min(head)..self.text.partner(opener) + 1;
        Some(self.edit(message, (third.clone(), "this is one too many"), &form, splices))
    }
}
