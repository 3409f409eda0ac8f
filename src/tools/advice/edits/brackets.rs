//! Slips of grouping: brackets too many, too few or out of place, and forms with too many parts.

use super::{Edit, Scene};
use crate::diagnostic::wording::quoted;
use crate::source::Span;
use crate::term::Construct;
use crate::term::constructs::FUNCTION;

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
    pub(super) fn construct_at(&self, at: usize) -> Option<&'static Construct> {
        Some(self.notation.vocabulary().find(|it| Some(it.0) == self.keyword_at(at))?.1)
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
        let start = (0..at).rev().find(|&it| self.keyword_at(it) == Some(keyword))?;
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
}
