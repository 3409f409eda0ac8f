//! Repairs to calls: the order, the number and the grouping of their arguments.

use super::site::Site;
use super::{Kind, Repair};
use crate::diagnostic::Code;
use crate::diagnostic::wording::quoted;
use crate::source::Span;
use crate::term::Term;
use crate::term::constructs::{CALL, CONS, PAIR, SET_BOX};

/// A call or a function with more arguments than this is left as it is.
pub(super) const MOST: usize = 6;

/// Each two of `count` things, neighbours first.
pub(super) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    let count = if count > MOST { 0 } else { count };
    (1..count).flat_map(move |gap| (0..count - gap).map(move |first| (first, first + gap)))
}

impl Site<'_> {
    /// What `term` calls in the end, and the arguments of each call on the way: `((f a) b c)` gives
    /// `f` and `[[a], [b, c]]`.
    pub(super) fn spine(&self, mut term: Term) -> (Term, Vec<Vec<Term>>) {
        let mut calls = Vec::new();
        while self.tree.is(term, &CALL) && self.is_written(term) && calls.len() <= MOST {
            let (function, arguments): (Term, Vec<Term>) = self.tree.parts(term);
            calls.insert(0, arguments);
            term = function;
        }
        (term, calls)
    }

    fn operands(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|&it| self.operand(it)).collect()
    }

    fn one_at_a_time(&self, function: Term, arguments: &[String]) -> String {
        arguments.chunks(1).fold(self.operand(function), |called, next| self.call(&called, next))
    }

    /// The same function and arguments, in calls that are nested in another way.
    pub(super) fn regrouped(&self, term: Term) -> Vec<Repair> {
        let (function, calls) = self.spine(term);
        let (arguments, subject) = (self.operands(&calls.concat()), self.subject(function));
        let repair =
            |text, cause: String| self.replacing(term, (&CALL, text), Kind::Grouping, cause);
        let mut repairs = Vec::from_iter(self.with_the_last_argument_moved_in(term));
        if calls.iter().any(|it| it.len() > 1) {
            let cause = format!("{subject} takes its arguments one at a time");
            repairs.push(repair(self.one_at_a_time(function, &arguments), cause));
        }
        if calls.len() > 1 && self.notation.repeats(&CALL, 1) {
            let cause = format!("{subject} takes its arguments all at once");
            repairs.push(repair(self.call(&self.operand(function), &arguments), cause));
        }
        if let [only] = &calls[..]
            && only.is_empty()
        {
            let bare = (self.tree.construct(function), self.text(function).to_owned());
            repairs.push(self.replacing(term, bare, Kind::Grouping, "brackets make a call"));
        }
        repairs
    }

    /// `succ (f 2)` for `succ f 2`, where calls need no brackets.
    fn with_the_last_argument_moved_in(&self, term: Term) -> Option<Repair> {
        self.tree.is(term, &CALL).then_some(())?;
        let (outer, arguments): (Term, Vec<Term>) = self.tree.parts(term);
        let inner = self.tree.children(outer).next_back()?;
        let (start, end) = (self.tree.span(outer).start(), self.grouped(inner));
        (end.end() == self.grouped(outer).end() && start < end.start()).then_some(())?;
        let call = self.call(&self.operand(inner), &self.operands(&arguments));
        let before = self.program.source.slice(Span::new(start, end.start()));
        let text = format!("{before}{}", self.as_an_operand(&CALL, &call));
        let cause = "a call that is an argument needs brackets of its own";
        Some(self.replacing(term, (self.tree.construct(outer), text), Kind::Grouping, cause))
    }

    pub(super) fn with_operands_swapped(&self, term: Term) -> Vec<Repair> {
        let (construct, (function, calls)) = (self.tree.construct(term), self.spine(term));
        let (operands, cause) = if [&CONS, &PAIR, &SET_BOX].contains(&construct) {
            let subject = self.notation.mention(construct);
            (self.tree.children(term).collect(), format!("the operands of {subject}"))
        } else {
            (calls.concat(), format!("two arguments of {}", self.subject(function)))
        };
        let swapped = |(one, other): (usize, usize)| {
            let places = [operands[one], operands[other]].map(|it| self.grouped(it));
            let cause = format!("{cause} may be the wrong way round");
            self.swapping(term, places, Kind::ArgumentOrder, cause)
        };
        pairs(operands.len()).filter_map(swapped).collect()
    }

    /// Leaving an argument out mends many errors by luck, so it is tried only where there are too many.
    pub(super) fn with_fewer_arguments(&self, term: Term) -> Vec<Repair> {
        let (function, calls) = self.spine(term);
        let arguments = self.operands(&calls.concat());
        let is_about_calls = self.error.is(Code::ArgumentCount) || self.error.is(Code::WrongShape);
        if !is_about_calls || !(2..=MOST).contains(&arguments.len()) {
            return Vec::new();
        }
        let without = |index: usize| {
            let mut rest = arguments.clone();
            let cause = format!("{} may be the argument too many", quoted(&rest.remove(index)));
            let text = self.called_as(function, &calls, &rest);
            self.replacing(term, (&CALL, text), Kind::Surplus, cause)
        };
        (0..arguments.len()).rev().map(without).collect()
    }

    /// One more argument, which is a name in scope, in the call that `term` is or heads.
    pub(super) fn with_another_argument(&self, term: Term) -> Vec<Repair> {
        let is_called = |pair: &[Term]| {
            self.tree.is(pair[1], &CALL) && self.tree.children(pair[1]).next() == Some(pair[0])
        };
        let around = Vec::from_iter(self.around(term).take(MOST));
        let term = around[around.windows(2).take_while(|it| is_called(it)).count()];
        let (function, calls) = self.spine(term);
        let arguments = self.operands(&calls.concat());
        if !self.is_a_name(function) || arguments.len() >= MOST {
            return Vec::new();
        }
        let cause = format!("{} may need one more argument", self.subject(function));
        let mut repairs = Vec::new();
        for name in self.names_at(term).into_iter().filter(|&it| it != self.text(function)) {
            for index in (0..=arguments.len()).rev() {
                let mut all = arguments.clone();
                all.insert(index, name.to_owned());
                let call = (&CALL, self.called_as(function, &calls, &all));
                repairs.push(self.replacing(term, call, Kind::MissingArgument, &cause));
            }
        }
        repairs
    }

    /// `function` with other `arguments`, given all at once only if those of its `calls` were.
    fn called_as(&self, function: Term, calls: &[Vec<Term>], arguments: &[String]) -> String {
        let was_at_once = matches!(calls, [only] if only.len() > 1);
        match was_at_once || self.error.is(Code::ArgumentCount) {
            true => self.call(&self.operand(function), arguments),
            false => self.one_at_a_time(function, arguments),
        }
    }

    fn subject(&self, function: Term) -> String {
        if self.is_a_name(function) { quoted(self.text(function)) } else { "this function".into() }
    }
}
