//! Where the parts and the metavariables of a drawing are, in the term that it is running on.

use super::Run;
use crate::term::{Annotation, Field, Name, Role, Term};
use crate::types::rules::drawing::Slot;

impl Run<'_, '_> {
    pub(super) fn entry(&self, index: usize, row: usize) -> usize {
        index * self.width
            + if self.drawing.metavariables[index].rows.is_some() {
                row.min(self.width - 1)
            } else {
                0
            }
    }

    /// The annotation that gives a metavariable, if the program has written it.
    pub(super) fn written(&self, index: usize, row: usize) -> Option<Term> {
        let slot = self
            .drawing
            .annotation(index)
            .filter(|slot| row < self.count(slot.rows()) || slot.rows().is_none())?;
        self.annotation(slot, row).0
    }

    /// Whether a metavariable is the annotation of a binder, in a language that never infers one.
    pub(super) fn is_dynamic(&self, index: usize) -> bool {
        let slot = self.checker.fit.dynamic.and(self.drawing.annotation(index));
        let parts = self.drawing.construct.parts;
        let earlier = slot.map_or(&[][..], |slot| match (parts[slot.part].role, slot.within) {
            (Role::Rows(columns), Some((column, _))) => &columns[..column],
            _ => &parts[..slot.part],
        });
        earlier.last().is_some_and(|part| matches!(part.role, Role::Binder { .. }))
    }

    pub(super) fn annotation(&self, slot: Slot, row: usize) -> Annotation {
        Annotation(if let Field::Term(written) = self.field(slot, row) {
            Some(written)
        } else {
            None
        })
    }

    pub(super) fn name(&self, slot: Slot, row: usize) -> Name {
        self.checker.tree.parts_at(self.term, self.offset(slot, row))
    }

    pub(super) fn field(&self, slot: Slot, row: usize) -> Field {
        self.checker.tree.fields(self.term)[self.offset(slot, row)]
    }

    /// How many rows a part has. What is in no rows is there once.
    pub(super) fn count(&self, part: Option<usize>) -> usize {
        match part.map(|part| self.checker.tree.fields(self.term)[self.start(part)]) {
            Some(Field::Rows(count)) => count as usize,
            _ => 1,
        }
    }

    /// The offset of the first field of a part.
    fn start(&self, part: usize) -> usize {
        let (parts, fields) = (self.drawing.construct.parts, self.checker.tree.fields(self.term));
        parts[..part].iter().fold(0, |offset, part| match (part.role, fields[offset]) {
            (Role::Rows(columns), Field::Rows(count)) => {
                offset + 1 + columns.len() * count as usize
            }
            _ => offset + 1,
        })
    }

    fn offset(&self, slot: Slot, row: usize) -> usize {
        let start = self.start(slot.part);
        match (self.drawing.construct.parts[slot.part].role, slot.within) {
            (Role::Rows(columns), Some((column, own))) => {
                start + 1 + own.unwrap_or(row) * columns.len() + column
            }
            _ => start,
        }
    }
}
