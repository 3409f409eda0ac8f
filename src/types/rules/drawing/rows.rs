//! Working out which metavariables, rows and premises of a rule repeat.

use super::read::{Read, Reader};
use super::{Claim, Drawing};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{Direction, Relation};
use crate::term::template::{Node, Piece, Row};

/// How a rule uses one metavariable.
#[derive(Clone, Default)]
struct Usage {
    /// The parts beside whose rows it stands.
    rows: Vec<usize>,
    /// Whether it also stands where only one type can.
    stands_alone: bool,
    is_determined: bool,
    /// Whether it stands before dots, in a type that can have any number of parts.
    is_dotted: bool,
}

/// Where a type stands in a rule.
#[derive(Clone, Copy, PartialEq)]
enum Beside {
    /// Beside a part that is there once.
    One,
    /// Beside each row of the part with this index.
    Rows(usize),
    /// In a side condition, which repeats as its metavariables do.
    Nothing,
}

impl Beside {
    fn of(rows: Option<usize>) -> Self {
        rows.map_or(Self::One, Self::Rows)
    }
}

impl Drawing {
    /// Visits each type, with where it stands and whether the program determines it there.
    fn each_type(&mut self, mut visit: impl FnMut(&mut Node, Beside, bool)) {
        let rows_of = |index: usize| self.slots[index].and_then(|slot| slot.rows());
        for premise in &mut self.premises {
            let (determined, others) = match &mut premise.claim {
                Claim::Has { context, subject, r#type, .. } => {
                    for assumed in context {
                        let beside = Beside::of(rows_of(assumed.binder).or(rows_of(*subject)));
                        assumed.r#type.iter_mut().for_each(|it| visit(it, beside, false));
                    }
                    visit(r#type, Beside::of(rows_of(*subject)), true);
                    continue;
                }
                Claim::Lookup(name, r#type) => {
                    visit(r#type, Beside::of(rows_of(*name)), true);
                    continue;
                }
                Claim::Annotated(slot, r#type) => {
                    visit(r#type, Beside::of(slot.rows()), true);
                    continue;
                }
                Claim::Restricted(_) => continue,
                Claim::Related(Relation::Equal, [one, other]) => (vec![one, other], vec![]),
                Claim::Related(_, [one, other]) | Claim::Apart(one, other) => {
                    (vec![], vec![one, other])
                }
                Claim::Wider(result, [one, other], _) => (vec![result], vec![one, other]),
                Claim::Any(any) => (vec![any], vec![]),
            };
            let own = premise.rows.map_or(Beside::Nothing, Beside::Rows);
            determined.into_iter().for_each(|it| visit(it, own, true));
            others.into_iter().for_each(|it| visit(it, own, false));
        }
        visit(&mut self.result, Beside::One, self.direction == Direction::Check);
    }
}

/// Visits each metavariable with the innermost row of a type that it lies in, and that type's part.
fn each_metavariable<'a>(
    node: &'a Node,
    row: Option<(&'a Row, &'a Node, usize)>,
    visit: &mut impl FnMut(usize, Option<(&'a Row, &'a Node, usize)>),
) {
    let Node::Made(_, pieces) = node else {
        return node.metavariables().into_iter().for_each(|index| visit(index, row));
    };
    for (part, piece) in pieces.iter().enumerate() {
        let inside: Vec<_> = match piece {
            Piece::Rows(rows) => {
                // Dots around a type reach into the rows that it has of its own.
                let nearest =
                    |own: &'a Row| row.filter(|it| it.0.repeats.is_some() && own.repeats.is_none());
                let with_row = |own: &'a Row| {
                    own.pieces.iter().map(move |it| (it, nearest(own).or(Some((own, node, part)))))
                };
                rows.iter().flat_map(with_row).collect()
            }
            _ => vec![(piece, row)],
        };
        for (piece, row) in inside {
            match piece {
                Piece::Node(inner) => each_metavariable(inner, row, visit),
                _ => piece.metavariables().into_iter().for_each(|index| visit(index, row)),
            }
        }
    }
}

impl Reader<'_> {
    pub(super) fn settle_rows(&mut self, infers: bool) -> Read<()> {
        for (index, usage) in self.usages().into_iter().enumerate() {
            self.settle_metavariable(index, &usage, infers)?;
        }
        for index in 0..self.drawing.premises.len() {
            let (claim, written) = (&self.drawing.premises[index].claim, &self.written[index]);
            let (rows, span) = (self.repetition(claim, written.is_dotted), written.span);
            let has_fixed_rows = !self.drawing.row_counts.is_empty();
            if written.is_dotted && rows.is_none() && !has_fixed_rows {
                let message = "these dots follow a premise that is about nothing that repeats";
                self.phrases.note_flaw(message, span, "this holds just once");
            }
            self.drawing.premises[index].rows = rows;
        }
        let rows: Vec<Option<usize>> =
            self.phrases.metavariables.iter().map(|it| it.rows).collect();
        self.drawing.each_type(|node, beside, _| mark_rows(node, beside, &rows));
        Ok(())
    }

    fn usages(&mut self) -> Vec<Usage> {
        let (all, notation) = (&self.phrases.metavariables, self.phrases.spelling.notation());
        let (mut usages, has_dots) = (vec![Usage::default(); all.len()], self.has_dots);
        self.drawing.each_type(|node, beside, determines| {
            each_metavariable(node, None, &mut |index, row| {
                let is_dotted = row.is_some_and(|(row, ..)| row.repeats.is_some());
                let may_repeat =
                    is_dotted || row.is_some() && (!has_dots || all[index].rows.is_some());
                let usage = &mut usages[index];
                usage.rows.extend(if let Beside::Rows(rows) = beside { Some(rows) } else { None });
                usage.stands_alone |= beside == Beside::One && !may_repeat;
                usage.is_determined |= determines;
                usage.is_dotted |= is_dotted
                    && matches!(row, Some((_, Node::Made(r#type, _), part))
                        if notation.is_some_and(|it| it.repeats(r#type, part)));
            })
        });
        usages
    }

    fn settle_metavariable(&mut self, index: usize, usage: &Usage, infers: bool) -> Read<()> {
        let (slot, span) = (self.drawing.slots[index], self.phrases.first_uses[index]);
        let variable = &mut self.phrases.metavariables[index];
        let name = quoted(&variable.name);
        let fault = |message, label| Diagnostic::new(Code::FaultyDefinition, message, span, label);
        if slot.is_none() {
            variable.rows = usage.rows.first().copied().filter(|_| !usage.stands_alone);
        }
        let is_apart = |rows| usage.stands_alone || usage.rows.iter().any(|&it| it != rows);
        if variable.rows.is_some_and(is_apart) && variable.binder.is_none() {
            let message =
                format!("{name} is a type for each row, and is also used apart from those rows");
            return Err(fault(message, "one for each row"));
        }
        if !usage.is_determined && slot.is_none() && !infers {
            let help = format!(
                "give it in the form or in a premise; or, if any type will do, add the premise `{} is any type`",
                variable.name
            );
            return Err(
                fault(format!("nothing determines {name}"), "which type is this?").with_help(help)
            );
        }
        let is_in_a_fixed_row = slot.is_some_and(|slot| slot.within.is_some());
        if usage.is_dotted && variable.rows.is_none() && !is_in_a_fixed_row {
            let message = format!("nothing in the form says how many types {name} stands for");
            self.phrases.note_flaw(message, span, "dots repeat only with the rows of the form");
        }
        Ok(())
    }

    /// The part for each of whose rows `claim` must hold.
    fn repetition(&self, claim: &Claim, is_dotted: bool) -> Option<usize> {
        let mut rows = None;
        match claim {
            Claim::Has { subject: index, .. }
            | Claim::Lookup(index, _)
            | Claim::Restricted(index) => {
                return self.drawing.slot(*index).rows();
            }
            Claim::Annotated(slot, _) => return slot.rows(),
            _ => claim.patterns().into_iter().for_each(|pattern| {
                each_metavariable(pattern, None, &mut |index, row| {
                    let is_spread =
                        row.is_some_and(|(row, ..)| row.repeats.is_some() || !is_dotted);
                    rows = rows.or(self.phrases.metavariables[index].rows.filter(|_| !is_spread));
                })
            }),
        }
        rows
    }
}

/// Has each row of a type repeat if its metavariables do. A row without dots stays single in a
/// premise that holds for each of those rows, as the parameter does in `Γ ⊢ e : (A -> B) ...`.
fn mark_rows(node: &mut Node, beside: Beside, rows: &[Option<usize>]) {
    fn mark(piece: &mut Piece, beside: Beside, rows: &[Option<usize>]) {
        match piece {
            Piece::Node(node) => mark_rows(node, beside, rows),
            Piece::Rows(all) => all.iter_mut().for_each(|row| {
                let mut own = row.pieces.iter().flat_map(Piece::metavariables);
                let first = own.find(|&index| rows[index].is_some());
                let is_spread =
                    |&index: &usize| row.repeats.is_some() || Beside::of(rows[index]) != beside;
                row.repeats = first.filter(is_spread);
                let inside = row.repeats.map_or(beside, |index| Beside::of(rows[index]));
                row.pieces.iter_mut().for_each(|piece| mark(piece, inside, rows));
            }),
            _ => {}
        }
    }
    match node {
        Node::Made(_, pieces) => pieces.iter_mut().for_each(|piece| mark(piece, beside, rows)),
        Node::Metavariable(_, put) => {
            put.iter_mut().for_each(|(_, new)| mark_rows(new, beside, rows))
        }
    }
}
