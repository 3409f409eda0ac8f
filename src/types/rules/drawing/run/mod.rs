//! Running a drawing on a term.

mod binders;
mod places;
mod premises;

use super::{Drawing, becoming};
use crate::syntax::Direction;
use crate::term::constructs::FUNCTION_TYPE;
use crate::term::template::{Node, Piece};
use crate::term::{Annotation, Term};
use crate::types::checker::{Because, Check, Checker, Failure};
use crate::types::store::{Type, View};

/// What is known of a metavariable.
#[derive(Clone, Copy)]
enum Known {
    Nothing,
    /// It is the type of this expression, and nothing rests on it yet, so it may still widen.
    Found(Type, Term),
    /// It is settled, with the expression that it came from, and the reason to expect it elsewhere.
    Fixed(Type, Term, Because),
}

struct Run<'a, 'b> {
    drawing: &'a Drawing,
    checker: &'a mut Checker<'b>,
    term: Term,
    /// The innermost binding around the term.
    outside: Option<u32>,
    /// `width` entries for each metavariable, which is as many as there are rows.
    known: Vec<Known>,
    width: usize,
}

impl Check for Drawing {
    fn check(&self, checker: &mut Checker, term: Term) -> Type {
        let outside = checker.scope.innermost;
        let mut run = Run { drawing: self, checker, term, outside, known: Vec::new(), width: 1 };
        if self.row_counts.iter().any(|&(part, count)| run.count(Some(part)) != count) {
            return run
                .checker
                .reject(term, "the typing rule for this form is for another number of parts");
        }
        run.width = self.metavariables.iter().map(|it| run.count(it.rows)).fold(1, usize::max);
        run.known = vec![Known::Nothing; run.width * self.metavariables.len()];
        if self.is_given_its_type() && !run.take_given_type() {
            return Type::ANYTHING;
        }
        run.premises();
        let result = run.build(&self.result, 0);
        run.unused_annotations();
        if let Some(rewrite) = &self.becoming {
            let rewriting = becoming(rewrite, term, self.construct.is_literal(), |index| {
                let rows = 0..run.count(self.metavariables[index].rows);
                rows.map(|row| run.settle(index, row).0).collect()
            });
            run.checker.rewrite(rewriting);
        }
        result
    }

    fn is_given_its_type(&self) -> bool {
        self.direction == Direction::Check
    }
}

impl Run<'_, '_> {
    /// Binds the metavariables of the result from the type that the term is checked against.
    fn take_given_type(&mut self) -> bool {
        let (given, result) = (self.checker.expected(), &self.drawing.result);
        let is_possible = |&given: &Type| match (result, self.checker.types.view(given)) {
            (Node::Made(own, _), View::Apply(other, _)) => *own == other,
            _ => true,
        };
        let Some(possible) = given.filter(is_possible) else {
            self.checker.report(Failure::Unguided { given });
            return false;
        };
        self.equate(self.term, possible, Because::Operand, result, 0);
        for known in &mut self.known {
            if let Known::Fixed(.., because) = known {
                *because = Because::Operand;
            }
        }
        true
    }

    /// Whether `pattern` is a metavariable, or a constructor of different ones, that a type can
    /// still bind or widen. Any other pattern is an expectation.
    fn is_open(&self, pattern: &Node, row: usize) -> bool {
        let is_open = |index| {
            !matches!(self.known[self.entry(index, row)], Known::Fixed(..))
                && self.written(index, row).is_none()
                && !self.is_dynamic(index)
        };
        let arguments = match pattern {
            Node::Metavariable(..) => return pattern.metavariable().is_some_and(is_open),
            Node::Made(_, pieces) if let [Piece::Name(_), arguments @ ..] = &pieces[..] => {
                return arguments.iter().filter_map(Piece::node).any(|it| self.is_unknown(it, row));
            }
            Node::Made(_, arguments) => arguments,
        };
        let leaves = || {
            arguments.iter().flat_map(|argument| {
                let rows = if let Piece::Rows(rows) = argument { &rows[..] } else { &[] };
                let inside = rows.iter().flat_map(|row| &row.pieces);
                argument.node().into_iter().chain(inside.filter_map(Piece::node))
            })
        };
        let is_own = |(position, leaf): (usize, &Node)| {
            leaf.metavariable().is_some_and(is_open)
                && !leaves().take(position).any(|it| it == leaf)
        };
        leaves().next().is_some() && leaves().enumerate().all(is_own)
    }

    fn is_unknown(&self, pattern: &Node, row: usize) -> bool {
        let is_found = |index| matches!(self.known[self.entry(index, row)], Known::Found(..));
        self.is_open(pattern, row) && !pattern.metavariable().is_some_and(is_found)
    }

    /// Binds the metavariables of an open `pattern` from `actual`, the type of `term`.
    fn conform(&mut self, term: Term, actual: Type, pattern: &Node, row: usize) {
        let (constructor, arguments) = match pattern {
            Node::Made(constructor, pieces)
                if let [Piece::Name(index), rest @ ..] = &pieces[..] =>
            {
                return self.open((term, actual), constructor, *index, rest, row);
            }
            Node::Made(constructor, arguments) => (constructor, arguments),
            &Node::Metavariable(index, _) => {
                let entry = self.entry(index, row);
                self.known[entry] = match self.known[entry] {
                    Known::Found(earlier, model) => Known::Found(
                        self.checker.join(self.drawing.alike, [(model, earlier), (term, actual)]),
                        model,
                    ),
                    _ => Known::Found(actual, term),
                };
                return;
            }
        };
        let mut entries = Vec::new();
        self.each_argument(arguments, row, &mut |run, argument, row| {
            entries.extend(argument.metavariable().map(|index| run.entry(index, row)));
        });
        let parts = self.checker.take_apart(term, actual, constructor, entries.len());
        for (position, (&entry, mut part)) in entries.iter().zip(parts).enumerate() {
            let is_parameter = **constructor == FUNCTION_TYPE && position + 1 < entries.len();
            let because =
                if is_parameter { Because::ArgumentOf(term) } else { Because::ContentsOf(term) };
            // Where the two disagree, neither can be trusted to be what was meant.
            if let Known::Found(found, owner) = self.known[entry]
                && !self.checker.require(owner, found, part, because)
            {
                part = Type::ANYTHING;
            }
            self.known[entry] = Known::Fixed(part, term, because);
        }
    }

    /// Makes `pattern` stand for exactly `actual`, which came from `term`.
    fn equate(&mut self, term: Term, actual: Type, because: Because, pattern: &Node, row: usize) {
        match *pattern {
            Node::Metavariable(index, _) if self.is_unknown(pattern, row) => {
                let entry = self.entry(index, row);
                self.known[entry] = Known::Fixed(actual, term, because);
            }
            Node::Made(wanted, _) if self.is_open(pattern, row) => {
                // A variable may be used as its bound, but is not equal to it.
                let actual = match self.checker.types.view(actual) {
                    View::Rigid(_) => {
                        self.checker.report(Failure::WrongShape { term, actual, wanted, count: 1 })
                    }
                    _ => actual,
                };
                self.conform(term, actual, pattern, row)
            }
            _ => {
                let (expected, reason) = self.expectation(pattern, row);
                if self.checker.require(term, actual, expected, reason)
                    && self.checker.fit.has_subtyping()
                {
                    self.checker.require(self.source(pattern, row), expected, actual, because);
                }
            }
        }
    }

    fn expectation(&mut self, pattern: &Node, row: usize) -> (Type, Because) {
        match pattern.metavariable() {
            Some(index) => self.settle(index, row),
            None => (self.build(pattern, row), Because::Operand),
        }
    }

    /// The expression that a report about `pattern` should point at.
    fn source(&self, pattern: &Node, row: usize) -> Term {
        let Some(index) = pattern.metavariable() else { return self.term };
        match self.known[self.entry(index, row)] {
            Known::Found(_, term) | Known::Fixed(_, term, _) => term,
            Known::Nothing => self.written(index, row).unwrap_or(self.term),
        }
    }

    fn build(&mut self, pattern: &Node, row: usize) -> Type {
        match pattern {
            Node::Metavariable(index, put) => {
                let own = self.settle(*index, row).0;
                put.iter().fold(own, |within, (variable, new)| {
                    let new = self.build(new, row);
                    let variable = self.variable(*variable, row, |_| None);
                    self.checker.types.substituted(within, variable, new)
                })
            }
            Node::Made(constructor, pieces)
                if let [Piece::Name(index), rest @ ..] = &pieces[..] =>
            {
                self.close(constructor, *index, rest, row)
            }
            Node::Made(constructor, arguments) => {
                let mut types = Vec::new();
                self.each_argument(arguments, row, &mut |run, argument, row| {
                    types.push(run.build(argument, row))
                });
                self.checker.make(constructor, types)
            }
        }
    }

    fn each_argument(
        &mut self,
        arguments: &[Piece],
        row: usize,
        visit: &mut impl FnMut(&mut Self, &Node, usize),
    ) {
        for argument in arguments {
            let Piece::Rows(rows) = argument else {
                argument.node().into_iter().for_each(|it| visit(self, it, row));
                continue;
            };
            for own in rows {
                let count =
                    own.repeats.map(|index| self.count(self.drawing.metavariables[index].rows));
                for row in count.map_or(row..row + 1, |count| 0..count) {
                    own.pieces.iter().filter_map(Piece::node).for_each(|it| visit(self, it, row));
                }
            }
        }
    }

    /// The type of a metavariable, which from now on cannot change.
    fn settle(&mut self, index: usize, row: usize) -> (Type, Because) {
        let entry = self.entry(index, row);
        let (r#type, term, because) = match self.known[entry] {
            Known::Fixed(r#type, _, because) => return (r#type, because),
            Known::Found(r#type, term) => (r#type, term, Because::AgreesWith(term, "parts")),
            Known::Nothing if self.drawing.type_binder(index).is_some() => {
                return (self.variable(index, row, |_| None), Because::Operand);
            }
            Known::Nothing => {
                let annotation = Annotation(self.written(index, row));
                let r#type = match self.drawing.annotation(index).filter(|_| annotation.0.is_some())
                {
                    Some(slot) => self.annotated(slot, row),
                    None => self.checker.annotation(annotation),
                };
                (r#type, annotation.0.unwrap_or(self.term), Because::Annotation(annotation))
            }
        };
        self.known[entry] = Known::Fixed(r#type, term, because);
        (r#type, because)
    }

    /// An annotation must be well formed, even if the rule has no use for it.
    fn unused_annotations(&mut self) {
        for index in 0..self.drawing.slots.len() {
            let Some(slot) = self.drawing.annotation(index) else { continue };
            for row in 0..self.count(slot.rows()) {
                if self.written(index, row).is_some() {
                    self.settle(index, row);
                }
            }
        }
    }
}
