//! Repairs to calls and functions: the order, the number and the grouping of their arguments.

use super::site::Site;
use super::{Kind, Repair};
use crate::diagnostic::Code;
use crate::diagnostic::wording::quoted;
use crate::source::Span;
use crate::term::constructs::{CALL, CONS, FUNCTION, LETREC, PAIR, SET_BOX};
use crate::term::rows::RecursiveFunction;
use crate::term::{Annotation, Name, Term};

/// A call or a function with more arguments than this is left as it is.
const MOST: usize = 6;

/// Each two of `count` things, neighbours first.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    let count = if count > MOST { 0 } else { count };
    (1..count).flat_map(move |gap| (0..count - gap).map(move |first| (first, first + gap)))
}

impl Site<'_> {
    /// What `term` calls in the end, and the arguments of each call on the way: `((f a) b c)` gives
    /// `f` and `[[a], [b, c]]`.
    fn spine(&self, mut term: Term) -> (Term, Vec<Vec<Term>>) {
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

    pub(super) fn with_parameters_swapped(&self, term: Term) -> Vec<Repair> {
        let functions = match self.tree.construct(term) {
            construct if *construct == FUNCTION => {
                let subject = self.notation.keyword_of(&FUNCTION).map_or("function".into(), quoted);
                vec![(format!("this {subject}"), Vec::new(), term)]
            }
            construct if *construct == LETREC => {
                let own = |(name, parameters, _, body): RecursiveFunction| {
                    (quoted(self.tree.spelling(name)), parameters, body)
                };
                self.tree.parts::<Vec<RecursiveFunction>>(term).into_iter().map(own).collect()
            }
            _ => Vec::new(),
        };
        let callee =
            self.parent(term).filter(|&it| self.tree.is(it, &CALL)).map(|it| self.spine(it).0);
        let (kind, verb) = match callee.filter(|&it| it != term).map(|it| self.tree.span(it)) {
            Some(callee) if callee == self.error.span() => (Kind::PassedParameterOrder, "has"),
            _ => (Kind::ParameterOrder, "may have"),
        };
        let mut repairs = Vec::new();
        for (subject, mut parameters, mut body) in functions.into_iter().take(MOST) {
            while self.tree.is(body, &FUNCTION) && parameters.len() <= MOST {
                let (own, _, inner): (Vec<(Name, Annotation)>, Annotation, Term) =
                    self.tree.parts(body);
                parameters.extend(own);
                body = inner;
            }
            let place = |index: usize| match parameters[index] {
                (name, Annotation(Some(written))) => name.span.to(self.grouped(written)),
                (name, _) => name.span,
            };
            repairs.extend(pairs(parameters.len()).filter_map(|(one, other)| {
                let cause = format!("{subject} {verb} its parameters the wrong way round");
                self.swapping(term, [place(one), place(other)], kind, cause)
            }));
        }
        repairs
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
        for name in self.names_at(term) {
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
