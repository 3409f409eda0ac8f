//! Reports and suggestions that need the language's own spelling, for any stage to use.

use super::grammar::Style;
use super::notation::Notation;
use super::pattern::ItemKind;
use crate::diagnostic::wording::{closest, grouped, quoted};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::source::Span;
use crate::term::constructs::{EQUAL, FALSE, IS_ZERO, SUBTRACT, TRUE};
use crate::term::{Construct, EXPANSION_ROOM, Sort};

/// The error for a program that its expansions make too large.
pub(crate) fn overgrown(span: Span) -> Diagnostic {
    let message = format!(
        "expanding a program may add at most {} nodes to it",
        grouped(EXPANSION_ROOM as u64)
    );
    Diagnostic::new(Code::Expansion, message, span, "this grows by more").with_help(
        "a form that repeats one of its parts doubles the program each time that it is nested"
            .to_owned(),
    )
}

impl Notation {
    /// The error for a name without a binding. `visible` are the names that have one there.
    pub fn unbound(&self, name: &str, span: Span, visible: &[&str]) -> Diagnostic {
        let message = format!("{} is not bound", quoted(name));
        let error =
            Diagnostic::new(Code::UnboundName, message, span, "nothing of this name is in scope");
        if let Some(glued) = visible
            .iter()
            .find(|it| it.strip_prefix(name).is_some_and(|rest| rest.starts_with(':')))
        {
            return error
                .with_help(format!("{} is one name, since no space ends it", quoted(glued)));
        }
        match self.forms().find(|form| form.head().is_some_and(|head| self.keywords[head] == name))
        {
            Some(form) => {
                error.with_help(format!("{} is a keyword only in `{}`", quoted(name), form.shape()))
            }
            None => error.with_fix(self.unbound_fix(name, span, visible)),
        }
    }

    fn unbound_fix(&self, name: &str, span: Span, visible: &[&str]) -> Option<Fix> {
        if let "true" | "false" | "btrue" | "bfalse" = name {
            return self.boolean_fix(name.ends_with("true"), span);
        }
        if let Some((left, right)) = name.rsplit_once('-')
            && visible.contains(&left)
            && (visible.contains(&right) || right.parse::<u64>().is_ok())
            && self.has(&SUBTRACT)
        {
            let text = self.applied(&SUBTRACT, &[left, right]);
            let advice =
                format!("{} is one name; to subtract, write {}", quoted(name), quoted(&text));
            return Some(Fix { advice, span, text });
        }
        let candidates = visible.iter().copied().chain(self.heads(Sort::Expression));
        Some(Fix::respelling(span, closest(name, candidates)?))
    }

    pub(super) fn boolean_fix(&self, value: bool, span: Span) -> Option<Fix> {
        if let Some(keyword) = self.keyword_of(if value { &TRUE } else { &FALSE }) {
            return Some(Fix::respelling(span, keyword));
        }
        let test = [&IS_ZERO, &EQUAL].into_iter().find(|test| self.has(test))?;
        let text = self.applied(test, &[if value { "0" } else { "1" }, "0"]);
        let advice = format!("this language has no boolean literals; `{text}` is {value}");
        Some(Fix { advice, span, text })
    }

    /// A construct as a sentence names it: by its keyword, if it has one.
    pub fn mention(&self, construct: &'static Construct) -> String {
        match self.keyword_of(construct) {
            Some(keyword) => quoted(keyword),
            None if self.is_named_by_its_kind(construct) => format!("this {}", construct.name),
            None => quoted(&self.called(construct)),
        }
    }

    /// What to name a rule of `construct` after: its keyword, or else its form as this language has it.
    pub fn called(&self, construct: &'static Construct) -> String {
        match self.keyword_of(construct) {
            Some(keyword) => keyword.to_owned(),
            None if self.is_named_by_its_kind(construct) => construct.name.to_owned(),
            None => self.schematic(construct),
        }
    }

    /// Whether the construct's own name says what one such term is, as "call" does. Others are named
    /// for a whole feature, as "references" are, or for a sign that a file gave them.
    fn is_named_by_its_kind(&self, construct: &'static Construct) -> bool {
        let is_a_noun =
            construct.name.starts_with(char::is_alphabetic) && !construct.name.ends_with('s');
        is_a_noun && construct.name != "form" || !self.can_print(construct)
    }

    /// The keyword that ends the repeated part of a form, as `in` does.
    pub(super) fn keyword_after_rows(&self, form: usize) -> Option<&str> {
        self.forms[form].items.windows(2).find_map(|pair| match (&pair[0].kind, &pair[1].kind) {
            (ItemKind::Repeat { .. }, ItemKind::Word(keyword)) if self.style == Style::Words => {
                Some(self.keywords[*keyword].as_str())
            }
            _ => None,
        })
    }
}
