//! The type variables of a drawing that is running.

use super::{Known, Run};
use crate::term::{Annotation, Term};
use crate::types::checker::Because;
use crate::types::rules::drawing::Pattern;
use crate::types::store::Type;

impl Run<'_, '_> {
    /// The type variable that a metavariable is. If it is none yet, it becomes the form's own.
    pub(super) fn variable(
        &mut self,
        index: usize,
        row: usize,
        bound: impl FnOnce(&mut Self) -> Option<Type>,
    ) -> Type {
        let entry = self.entry(index, row);
        if let (Known::Nothing, Some(binder)) =
            (self.known[entry], self.drawing.metavariables[index].binder)
        {
            let bound = bound(self);
            let variable = self.checker.type_variable(self.name(binder, row), bound);
            self.known[entry] = Known::Fixed(variable, self.term, Because::Operand);
        }
        self.settle(index, row).0
    }

    /// The type of a pattern that stands for a bound, which a program may leave out.
    pub(super) fn bound(&mut self, pattern: &Pattern, row: usize) -> Type {
        if let Pattern::Metavariable(index) = *pattern
            && self.is_unknown(pattern, row)
        {
            let (entry, top) = (self.entry(index, row), self.checker.bound(Annotation::NONE));
            self.known[entry] = Known::Fixed(top, self.term, Because::Premise);
        }
        self.build(pattern, row)
    }

    /// Binds the metavariables of a type that binds, from `actual`, the type of `term`.
    pub(super) fn open(&mut self, term: Term, actual: Type, pattern: &Pattern, row: usize) {
        let Pattern::Binding(constructor, index, arguments) = pattern else { return };
        let mut parts = self.checker.take_apart(term, actual, constructor, arguments.len());
        let (whole, entry) = (self.checker.types.exposed(actual), self.entry(*index, row));
        if matches!(self.known[entry], Known::Nothing)
            && self.drawing.metavariables[*index].binder.is_none()
        {
            let variable = self.checker.types.variable_for(whole);
            self.known[entry] = Known::Fixed(variable, term, Because::Operand);
        }
        let variable =
            self.variable(*index, row, |_| constructor.bound().map(|part| parts[part - 1]));
        parts = self.checker.arguments_at(whole, constructor, variable).unwrap_or(parts);
        for (argument, part) in
            arguments.iter().zip(parts).filter(|(it, _)| **it != Pattern::Unbounded)
        {
            self.equate(term, part, Because::Operand, argument, row);
        }
    }
}
