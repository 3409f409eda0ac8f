//! The type variables of a drawing that is running.

use super::{Known, Run};
use crate::term::template::{Node, Piece};
use crate::term::{Annotation, Construct, Role, Term};
use crate::types::checker::Because;
use crate::types::rules::drawing::Slot;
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
        if let (Known::Nothing, Some(binder)) = (self.known[entry], self.drawing.type_binder(index))
        {
            let bound = bound(self);
            let variable = self.checker.type_variable(self.name(binder, row), bound);
            self.known[entry] = Known::Fixed(variable, self.term, Because::Operand);
        }
        self.settle(index, row).0
    }

    /// The type of a pattern that stands for a bound, which a rule or a program may leave out.
    pub(super) fn bound(&mut self, pattern: Option<&Node>, row: usize) -> Type {
        let Some(pattern) = pattern else { return self.checker.bound(Annotation::NONE) };
        if let Some(index) = pattern.metavariable().filter(|_| self.is_unknown(pattern, row)) {
            let (entry, top) = (self.entry(index, row), self.checker.bound(Annotation::NONE));
            self.known[entry] = Known::Fixed(top, self.term, Because::Premise);
        }
        self.build(pattern, row)
    }

    /// The type that the annotation at `slot` writes. It sees the type variables that the form
    /// binds for it, whichever are in the context of the premise that first needs it.
    pub(super) fn annotated(&mut self, slot: Slot, row: usize) -> Type {
        let (drawing, annotation) = (self.drawing, self.annotation(slot, row));
        let binders =
            || (0..drawing.slots.len()).filter_map(|it| Some((it, drawing.type_binder(it)?)));
        if annotation.0.is_none() || binders().next().is_none() {
            return self.checker.annotation(annotation);
        }
        let inside = self.checker.scope.innermost;
        self.checker.scope.pop_to(self.outside);
        for (index, binder) in binders() {
            let Role::TypeBinder { scope, bound } = binder.declared.role else { continue };
            if !scope.contains(&slot.declared.name) || bound == Some(slot.declared.name) {
                continue;
            }
            let is_bound = |it: &Slot| Some(it.declared.name) == bound;
            let bound = drawing.slots.iter().position(|it| it.as_ref().is_some_and(is_bound));
            let bound = bound.map(|index| Node::Metavariable(index, Vec::new()));
            let is_own_row = binder.rows().is_some() && binder.rows() == slot.rows();
            for row in if is_own_row { row..row + 1 } else { 0..self.count(binder.rows()) } {
                let variable =
                    self.variable(index, row, |run| Some(run.bound(bound.as_ref(), row)));
                self.checker.name_type(self.name(binder, row), variable);
            }
        }
        let r#type = self.checker.annotation(annotation);
        self.checker.scope.pop_to(self.outside);
        inside.into_iter().for_each(|innermost| self.checker.scope.reopen(innermost));
        r#type
    }

    /// The type that `constructor` makes by binding the metavariable `index` in its `arguments`.
    pub(super) fn close(
        &mut self,
        constructor: &'static Construct,
        index: usize,
        arguments: &[Piece],
        row: usize,
    ) -> Type {
        let argument = |(position, piece): (usize, &Piece)| match piece.node() {
            Some(node) if constructor.bound() != Some(position + 1) => self.build(node, row),
            bound => self.bound(bound, row),
        };
        let types: Vec<Type> = arguments.iter().enumerate().map(argument).collect();
        let variable = self.variable(index, row, |_| None);
        self.checker.make_binding(constructor, variable, types)
    }

    /// Binds the metavariables of such a type from `actual`, the type of `term`.
    pub(super) fn open(
        &mut self,
        (term, actual): (Term, Type),
        constructor: &'static Construct,
        index: usize,
        arguments: &[Piece],
        row: usize,
    ) {
        let mut parts = self.checker.take_apart(term, actual, constructor, arguments.len());
        let (whole, entry) = (self.checker.types.exposed(actual), self.entry(index, row));
        if matches!(self.known[entry], Known::Nothing) && self.drawing.type_binder(index).is_none()
        {
            let variable = self.checker.types.variable_for(whole);
            self.known[entry] = Known::Fixed(variable, term, Because::Operand);
        }
        let variable =
            self.variable(index, row, |_| constructor.bound().map(|part| parts[part - 1]));
        parts = self.checker.arguments_at(whole, constructor, variable).unwrap_or(parts);
        for (argument, part) in arguments.iter().zip(parts) {
            if let Some(argument) = argument.node() {
                self.equate(term, part, Because::Operand, argument, row);
            }
        }
    }
}
