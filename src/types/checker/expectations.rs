//! What rules expect of types.

use super::Because;
use super::Cause;
use super::{Checker, Failure, Origin};
use crate::term::constructs::FUNCTION_TYPE;
use crate::term::{Annotation, Construct, Term};
use crate::types::relation::{Fit, Misfit, join, more_precise};
use crate::types::store::{Type, View};

impl Checker<'_> {
    /// Checks that `term` has a type that fits `expected`, and gives the type that it has.
    pub fn expect(&mut self, term: Term, expected: Type, because: Because) -> Type {
        let switches =
            self.gathered.record.is_some() && self.guide.is_none() && self.record_switch(term);
        let actual = self.infer_toward(term, Some(expected));
        let fits = self.require(term, actual, expected, because);
        if let Some(record) = self.gathered.record.as_mut().filter(|_| switches) {
            record.close(expected);
        }
        if fits { actual } else { Type::ANYTHING }
    }

    /// The type that the expression being checked was [`expect`](Self::expect)ed to have.
    pub fn expected(&self) -> Option<Type> {
        self.running.expected
    }

    /// Checks that `term` is a function of `count` parameters, and gives their types and the result's.
    pub fn expect_function(&mut self, term: Term, count: usize) -> (Vec<Type>, Type) {
        let mut parameters = self.expect_made_by(term, &FUNCTION_TYPE, count + 1);
        let result = parameters.pop().unwrap_or(Type::ANYTHING);
        (parameters, result)
    }

    /// Checks that the type of `term` is made by `constructor`, and gives its arguments.
    pub fn expect_shape<const COUNT: usize>(
        &mut self,
        term: Term,
        constructor: &'static Construct,
    ) -> [Type; COUNT] {
        let arguments = self.expect_made_by(term, constructor, COUNT);
        std::array::from_fn(|index| arguments[index])
    }

    fn expect_made_by(
        &mut self,
        term: Term,
        constructor: &'static Construct,
        count: usize,
    ) -> Vec<Type> {
        let actual = self.infer(term);
        self.take_apart(term, actual, constructor, count)
    }

    /// Checks that `actual`, the type of `term`, is made by `constructor`, and gives its arguments.
    pub(crate) fn take_apart(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
        count: usize,
    ) -> Vec<Type> {
        self.running.taken_apart = Some(constructor);
        // An equation is written for the shape, whatever is known of it already.
        let is_asked = self.gathered.equations.is_some() && !constructor.binds_a_type();
        match if is_asked { View::Variable } else { self.types.view(self.types.exposed(actual)) } {
            View::Apply(found, arguments) if found == constructor && arguments.len() == count => {
                return arguments.to_vec();
            }
            view if matches!(view, View::Variable) || self.fit.is_dynamic(view) => {
                let arguments: Vec<Type> =
                    (0..count).map(|_| self.annotation(Annotation::NONE)).collect();
                let expected = self.types.apply(constructor, arguments.iter().copied());
                self.require(term, actual, expected, Because::Operand);
                return arguments;
            }
            View::Anything => {}
            _ => {
                if let Some(arguments) = self.take_apart_above(term, actual, constructor, count) {
                    return arguments;
                }
                self.record_wrong_shape(term, actual, constructor, count);
                self.report(Failure::WrongShape { term, actual, wanted: constructor, count });
            }
        }
        vec![Type::ANYTHING; count]
    }

    /// The same, where a written rule puts `actual` below some type that `constructor` makes.
    fn take_apart_above(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
        count: usize,
    ) -> Option<Vec<Type>> {
        let has_rules = self.fit.is_searched() || !self.fit.doubts.is_empty();
        (has_rules && !constructor.binds_a_type() && !constructor.is_labelled()).then_some(())?;
        let arguments: Vec<Type> = (0..count).map(|_| self.fresh()).collect();
        let above = self.types.apply(constructor, arguments.iter().copied());
        let fits = self.fits(actual, above) && self.require(term, actual, above, Because::Operand);
        fits.then_some(arguments)
    }

    /// The one type of several expressions, given with their own types; under subtyping, the
    /// widest, or their [join](Fit::joining). `kind` names them in a report, as "branches" does.
    pub fn join(
        &mut self,
        kind: &'static str,
        typed: impl IntoIterator<Item = (Term, Type)>,
    ) -> Type {
        if self.gathered.equations.is_some() && !self.fit.has_subtyping() {
            let joined = self.fresh();
            typed.into_iter().for_each(|(_, own)| self.equate(own, joined, Origin::Premise));
            return joined;
        }
        let mut typed = typed.into_iter();
        let Some((mut model, mut joined)) = typed.next() else { return self.fresh() };
        let (first, mut agreed) = (model, true);
        for (term, own) in typed {
            let unknown = matches!(self.types.view(joined), View::Anything);
            if unknown
                || self.fit.has_subtyping() && !self.fits(own, joined) && self.fits(joined, own)
            {
                self.require(model, joined, own, Because::AgreesWith(term, kind));
                (model, joined) = (term, own);
            } else if self.fit.has_subtyping()
                && !self.fit.joined.is_empty()
                && !self.fits(own, joined)
                && let Some(above) = join(&mut self.types, self.fit, joined, own)
            {
                // Both hold, and a derivation shows how.
                self.require(model, joined, above, Because::AgreesWith(term, kind));
                self.require(term, own, above, Because::AgreesWith(model, kind));
                joined = above;
            } else {
                agreed &= self.require(term, own, joined, Because::AgreesWith(model, kind));
            }
            if self.fit.dynamic.is_some() {
                joined = more_precise(&mut self.types, self.fit, joined, own);
            }
            self.use_alike(first, term, joined);
        }
        if agreed { joined } else { Type::ANYTHING }
    }

    /// Whether `actual` would fit `expected`. Asking solves no variable and reports nothing.
    pub fn fits(&mut self, actual: Type, expected: Type) -> bool {
        let fits = self.solve(self.running.term, actual, expected, Because::Operand).is_ok();
        self.types.undo();
        fits
    }

    /// Checks that `actual`, which `term` was found to have, fits `expected`.
    pub fn require(&mut self, term: Term, actual: Type, expected: Type, because: Because) -> bool {
        if self.gathered.equations.is_some() {
            self.equate(actual, expected, Origin::Premise);
            return true;
        }
        let solved = self.solve(term, actual, expected, because);
        if self.gathered.record.is_some() {
            self.record_solving(term, expected, solved.is_ok());
        }
        match solved {
            Ok(()) => {
                self.types.commit();
                self.use_as(term, actual, expected);
            }
            Err(misfit) => {
                // The report sees what was solved on the way to the clash; later rules do not.
                self.report(Failure::Misfit { term, because, misfit });
                self.types.undo();
            }
        }
        solved.is_ok()
    }

    /// Checks that the two types are equal, whatever else the language lets fit.
    pub(crate) fn require_equal(
        &mut self,
        term: Term,
        actual: Type,
        expected: Type,
        because: Because,
    ) {
        let equality = Fit { cycles: self.fit.cycles, ..Fit::unification() };
        match self.solve_by(&equality, term, actual, expected, because) {
            Ok(()) => self.types.commit(),
            Err(misfit) => {
                self.report(Failure::Misfit { term, because, misfit });
                self.types.undo();
            }
        }
    }

    /// Whether the two types can be made equal, and if so they are. Declared types go by their names.
    pub(crate) fn make_equal(&mut self, one: Type, other: Type) -> bool {
        let equality = Fit { cycles: self.fit.cycles, by_name: true, ..Fit::unification() };
        let are_equal =
            self.solve_by(&equality, self.running.term, one, other, Because::Premise).is_ok();
        if are_equal {
            self.types.commit()
        } else {
            self.types.undo()
        }
        are_equal
    }

    pub(crate) fn solve(
        &mut self,
        term: Term,
        actual: Type,
        expected: Type,
        because: Because,
    ) -> Result<(), Misfit> {
        self.solve_by(self.fit, term, actual, expected, because)
    }

    pub(super) fn solve_by(
        &mut self,
        fit: &Fit,
        term: Term,
        actual: Type,
        expected: Type,
        because: Because,
    ) -> Result<(), Misfit> {
        let outcome =
            self.solver.solve(&mut self.types, fit, actual, expected, self.causes.len() as u32);
        if !self.solver.solved.is_empty() {
            self.causes.push(Cause { term, parent: self.running.term, expected, because });
        }
        outcome
    }
}
