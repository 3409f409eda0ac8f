//! Slips in how a function is called or given its parameters.

use super::{Edit, Scene};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::constructs::*;
use crate::tools::advice::repairs::takes_a_type;

impl Scene<'_> {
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
            is_a_guess: false,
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

    /// `(car l)`, where that is written `car(l)`.
    pub(super) fn keyword_inside_brackets(&self, opener: usize) -> Option<Edit> {
        let is_a_call = !self.notation.has_bracketed_forms() && !self.text.is_applied(opener + 1);
        let construct = self.construct_at(opener + 1).filter(|_| is_a_call)?;
        let text = self.spelt(construct, self.text.elements(opener).get(1..)?)?;
        let (whole, keyword) = (self.text.group(opener), opener + 1..opener + 2);
        let message = format!(
            "{} is a keyword, and is not called as a function is",
            quoted(self.text.word(opener + 1))
        );
        let splices = vec![(self.text.span(&whole), text)];
        Some(self.edit(message, (keyword, "this goes before the brackets"), &whole, splices))
    }

    /// `zero?(f 1)`, where the call needs brackets of its own.
    pub(super) fn bare_call(&self, opener: usize, at: usize) -> Option<Edit> {
        let [open, .., close] = &self.notation.frame(&CALL)[..] else { return None };
        let function = self.text.datum_before(at).filter(|it| !self.is_keyword(it.start))?;
        let arguments =
            std::iter::successors(self.text.datum_from(at), |it| self.text.datum_from(it.end));
        let call =
            function.start..arguments.take_while(|it| self.text.word(it.start) != ",").last()?.end;
        let splices = vec![(self.before(&call), open.clone()), (self.after(&call), close.clone())];
        let form = self.text.datum_before(self.text.partner(opener) + 1)?;
        let message = "a call needs brackets of its own".into();
        Some(self.edit(message, (call, "this has none"), &form, splices).guessed())
    }

    /// `{n}`, where a call must have an argument.
    pub(super) fn call_of_nothing(&self, opener: usize) -> Option<Edit> {
        let [only] = &self.text.elements(opener)[..] else { return None };
        let whole = self.text.group(opener);
        let splices = vec![(self.text.span(&whole), self.text.slice(only).into())];
        let message = "brackets make a call, and this one has no argument".into();
        Some(self.edit(message, (whole.clone(), "it needs no brackets"), &whole, splices).guessed())
    }

    /// `id Nat`, where a type is given in a form of its own.
    pub(super) fn bare_type_argument(&self, at: usize) -> Option<Edit> {
        let form = self.notation.constructs().into_iter().find(|it| takes_a_type(it))?;
        let parts = [self.text.datum_before(at)?, self.text.datum_from(at)?];
        let text = self.notation.applied(form, &parts.clone().map(|it| self.text.slice(&it)));
        let whole = parts[0].start..parts[1].end;
        let splices = vec![(self.text.span(&whole), text)];
        let message = format!("a type is passed as in `{}`", self.notation.schematic(form));
        Some(self.edit(message, (parts[1].clone(), "this is a type"), &whole, splices).guessed())
    }

    /// `let f(n) = …`, where the form binds only a name. `at` is the bracket.
    pub(super) fn parameters_after_name(&self, at: usize) -> Option<Edit> {
        let (keyword, parameters) = (at.checked_sub(2)?, self.text.group(at));
        let is_so = *self.construct_at(keyword)? == LET
            && self.text.opens(at)
            && self.text.word(parameters.end) == "=";
        let function = self.notation.keyword_of(&FUNCTION).filter(|_| is_so)?;
        let home = keyword..parameters.end + 1;
        let old = Span::new(self.text.tokens[at - 1].span.end(), self.text.span(&home).end());
        let splices = vec![(old, format!(" = {function} {}", self.text.slice(&parameters)))];
        let message = format!("{} takes no parameters", quoted(self.text.word(keyword)));
        let edit = self.edit(message, (parameters, "these belong to a function"), &home, splices);
        Some(Edit { is_whole: false, ..edit })
    }
}
