//! The ways in which a step of a reduction is wrong, in words. None of them gives the right step.

use std::ops::Range;

use super::{By, Findings, Line};
use crate::diagnostic::wording::{counted, cut};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// How many characters of a term a message shows.
const WIDTH: usize = 50;

pub(crate) enum Misstep {
    /// The step is right, and this is its rule.
    Misnamed(String),
    /// The line is reached, but only after several steps.
    Skips(Option<usize>),
    /// It says what the line above does.
    Unchanged,
    /// The line above takes no step.
    AfterTheEnd,
    /// No number of steps leads to it.
    NeverReached,
    /// It is none of the several steps that can be taken.
    NoneOfThem,
    /// It is not the one step that can be taken. The text is how the line is printed.
    Differs(Redex, String),
}

/// A step as it is printed: the term, which of its characters are reduced, and the next term.
pub(crate) struct Redex {
    pub term: String,
    pub characters: Range<usize>,
    pub next: String,
}

impl Findings {
    /// Reports `line`, which should follow from the term at `above`.
    pub fn misstep(&mut self, above: Span, line: &Line, misstep: Misstep) {
        let wrong = |message: &str| {
            Diagnostic::new(Code::WrongReduction, message, line.term.span, "this does not follow")
                .with_label(above, "from this")
        };
        let error = match misstep {
            Misstep::Misnamed(rule) => {
                let name = if let By::Rule(_, span) = line.by { span } else { line.term.span };
                let message = format!("this step is right, but its rule is {rule}");
                Diagnostic::new(Code::WrongRule, message, line.term.span, "this does follow")
                    .with_label(name, "but not by this")
            }
            Misstep::Skips(count) => {
                let count = count.map_or("more than one step".into(), |it| counted(it, "step"));
                wrong(&format!("it takes {count} to get here"))
                    .with_help("write each step, or join them with `-->*`".to_owned())
            }
            Misstep::Unchanged => wrong("nothing has been reduced"),
            Misstep::AfterTheEnd => wrong("no step can be taken from the line above"),
            Misstep::NeverReached => wrong("no number of steps leads here"),
            Misstep::NoneOfThem => wrong("this is not one step from the line above"),
            Misstep::Differs(redex, written) => match redex.captured_in(&written) {
                Some(name) => wrong(&format!("`{name}` is captured by a binder of the same name"))
                    .with_help("rename the binder before you substitute".to_owned()),
                None => wrong(&redex.complaint(&written)),
            },
        };
        self.add(error);
    }

    /// Reports what a line `store:` or `value:` says wrongly.
    pub fn misstatement(&mut self, span: Span, message: String) {
        self.add(Diagnostic::new(Code::WrongReduction, message, span, "this is not so"));
    }
}

impl Redex {
    /// The name that the step had to change, if `written` is wrong only in not having done so.
    fn captured_in<'t>(&self, written: &'t str) -> Option<&'t str> {
        let (right, written) = (words(&self.next), words(written));
        (right.clone().count() == written.clone().count()).then_some(())?;
        let is_renamed = |&(new, old): &(&str, &str)| {
            new.trim_end_matches(|it: char| it == '\'' || it.is_ascii_digit()) == old
                && old.starts_with(char::is_alphabetic)
        };
        let changed: Vec<_> = right.zip(written).filter(|(new, old)| new != old).collect();
        let &(new, old) = changed.first().filter(|_| changed.iter().all(is_renamed))?;
        words(&self.term).all(|word| word != new).then(|| old.trim_start_matches('λ'))
    }

    /// Says how `written` goes wrong, from which part of the term it has changed.
    fn complaint(&self, written: &str) -> String {
        let [before, after] = [&self.term[..], written].map(|it| Vec::from_iter(it.chars()));
        let Range { start, end } = self.characters;
        let end = end.min(before.len());
        let redex = cut(&String::from_iter(&before[start.min(end)..end]), WIDTH);
        let (keeps_up_to, keeps_from) = (
            |end: usize| after.starts_with(&before[..end]),
            |start: usize| after.ends_with(&before[start.min(before.len())..]),
        );
        // The step may change a store as well, and then more than the redex is at stake.
        let is_local = self.next.ends_with(&String::from_iter(&before[end..]));
        if keeps_up_to(end) && end < before.len() {
            format!("the left part, `{redex}`, is reduced first")
        } else if keeps_from(start) && start > 0 {
            format!("the right part, `{redex}`, is reduced first")
        } else if is_local && keeps_up_to(start.min(end)) && keeps_from(end) {
            let changed = after.get(start..after.len().saturating_sub(before.len() - end));
            match changed.map(String::from_iter).filter(|it| it.chars().count() <= WIDTH) {
                Some(changed) => format!("`{redex}` does not step to `{changed}`"),
                None => format!("this is not what `{redex}` steps to"),
            }
        } else {
            format!("this is not what comes of reducing `{redex}`")
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|it: char| !it.is_alphanumeric() && it != '\'')
}
