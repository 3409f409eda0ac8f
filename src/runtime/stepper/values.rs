//! Which terms are values, and what they stand for.

use super::Stepper;
use crate::runtime::show::{Inspect, Shape};
use crate::source::Span;
use crate::term::calculus::VOID;
use crate::term::constructs::*;
use crate::term::internal::{CONTINUATION, END, LOCATION, VARIANT};
use crate::term::template::ValueKind;
use crate::term::{Annotation, Datum, Field, Leaf, Name, Sort, Term, descend};

impl Stepper<'_> {
    pub(super) fn is_value(&mut self, term: Term) -> bool {
        let construct = self.tree.construct(term);
        let is_declared = self.semantics.declared.is_value(construct);
        if self.semantics.is_custom(construct) && !is_declared {
            return false;
        }
        let is_data = is_declared
            || self.semantics.declared.is_tuple(construct)
            || *construct == LIST
            || *construct == CONS
            || *construct == PAIR && !self.has_mutable_pairs();
        if !is_data {
            return construct.is_literal()
                || [
                    &TRUE,
                    &FALSE,
                    &VOID,
                    &FUNCTION,
                    &EMPTY,
                    &LOCATION,
                    &CONTINUATION,
                    &VARIANT,
                    &END,
                ]
                .contains(&construct);
        }
        if let Some(&known) = self.known_values.get(&term) {
            return known;
        }
        let parts: Vec<Term> = match is_declared {
            true => self
                .semantics
                .declared
                .evaluated_first(self.tree, term)
                .into_iter()
                .map(|offset| self.tree.parts_at(term, offset))
                .collect(),
            false => self.expressions(term).into_iter().map(|(_, part)| part).collect(),
        };
        let is_value = parts.iter().all(|&part| descend(|| self.is_value(part)))
            && (is_declared
                || *construct != CONS
                || [&EMPTY, &CONS, &LIST].contains(&self.tree.construct(parts[1])));
        self.known_values.insert(term, is_value);
        self.extra_bytes += 16;
        is_value
    }

    pub(super) fn has_mutable_pairs(&self) -> bool {
        self.notation.has(&SET_FIRST) || self.notation.has(&SET_SECOND)
    }

    pub(super) fn is_function(&self, value: Term) -> bool {
        matches!(self.shape((value, 0)), Shape::Function)
    }

    pub(super) fn kind_of(&self, value: Term) -> Option<ValueKind> {
        Some(match self.shape((value, 0)) {
            Shape::Datum(Datum::Number(_)) => ValueKind::Number,
            Shape::Datum(Datum::Boolean(_)) => ValueKind::Boolean,
            Shape::Function => ValueKind::Function,
            Shape::Pair(..) => ValueKind::Pair,
            Shape::Cons(..) | Shape::Empty(_) => ValueKind::List,
            _ => return None,
        })
    }

    pub(super) fn datum(&self, value: Term) -> Option<Datum> {
        match self.shape((value, 0)) {
            Shape::Datum(datum) => Some(datum),
            _ => None,
        }
    }

    pub(super) fn literal(&mut self, datum: Datum, span: Span) -> Term {
        self.extra_bytes += 64 * crate::runtime::primitive::bytes_of(&datum);
        match datum {
            Datum::Boolean(boolean) => {
                self.tree.add(if boolean { &TRUE } else { &FALSE }, span, ())
            }
            Datum::Void => self.tree.add(&VOID, span, ()),
            _ => self.tree.add(self.notation.literal_for(&datum).unwrap_or(&NUMBER), span, datum),
        }
    }

    /// The term for a value that may be only the end of a written list.
    pub(super) fn term_of(&mut self, (value, skipped): (Term, usize)) -> Term {
        if skipped == 0 {
            return value;
        }
        let (span, rest): (Span, Vec<Term>) =
            (self.tree.span(value), self.tree.children(value).skip(skipped).collect());
        if rest.is_empty() {
            self.tree.add(&EMPTY, span, Annotation::NONE)
        } else {
            self.tree.add(&LIST, span, rest)
        }
    }
}

impl Inspect for Stepper<'_> {
    /// A value, and how many of its elements to skip if it is a written list.
    type Handle = (Term, usize);

    fn shape(&self, (value, skipped): Self::Handle) -> Shape<Self::Handle> {
        let (tree, construct) = (&*self.tree, self.tree.construct(value));
        let halves = || {
            let (first, second) = tree.parts(value);
            ((first, 0), (second, 0))
        };
        if construct.sort == Sort::Type {
            Shape::Written(value)
        } else if self.semantics.declared.is_tuple(construct) {
            let kept = tree.leaves(value).into_iter().filter(|it| it.part.sort().is_some());
            let part = |leaf: Leaf| match leaf.field {
                Field::Term(part) => Some((part, 0)),
                _ => None,
            };
            Shape::Declared(value, kept.map(part).collect())
        } else if construct.is_literal() {
            Shape::Datum(tree.parts(value))
        } else if *construct == TRUE || *construct == FALSE {
            Shape::Datum((*construct == TRUE).into())
        } else if *construct == VOID {
            Shape::Datum(Datum::Void)
        } else if *construct == LOCATION {
            self.shape((self.store[&tree.parts::<Name>(value).symbol], 0))
        } else if *construct == BOX {
            Shape::Cell((tree.parts(value), 0))
        } else if *construct == PAIR {
            Shape::Pair(halves().0, halves().1)
        } else if *construct == CONS {
            Shape::Cons(halves().0, halves().1)
        } else if *construct == EMPTY {
            Shape::Empty(tree.parts::<Annotation>(value).0)
        } else if *construct == LIST {
            match tree.fields(value).get(1 + skipped) {
                Some(&Field::Term(element)) => Shape::Cons((element, 0), (value, skipped + 1)),
                _ => Shape::Empty(None),
            }
        } else if *construct == VARIANT {
            let (tag, arity, fields): (Name, Datum, Vec<Term>) = tree.parts(value);
            let is_whole = arity == Datum::from(fields.len() as i64);
            let fields = fields.into_iter().map(|field| (field, 0)).collect();
            if is_whole { Shape::Variant(tag.symbol, fields) } else { Shape::Function }
        } else {
            Shape::Function
        }
    }
}
