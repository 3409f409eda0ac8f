//! How tightly forms bind, and so where an operand needs brackets.

use super::pattern::{Item, ItemKind};
use crate::term::Sort;

/// How tightly a form binds. A higher level binds more tightly.
///
/// An operand is a part at either end of the pattern. One that binds less tightly than its form
/// needs brackets, and so does one of the same level, except on the side that is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precedence {
    /// `a - b - c` is `(a - b) - c`.
    Left(u8),
    /// `A -> B -> C` is `A -> (B -> C)`.
    Right(u8),
    /// `a < b < c` is an error, and so is `succ succ 0`.
    Neither(u8),
}

/// The level of what never needs brackets.
pub(super) const CLOSED: u16 = u16::MAX;

/// How a form stands among its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub level: u16,
    /// The least level of the operand that it starts with, and of those that it ends with.
    pub left: Option<u16>,
    pub right: Option<u16>,
}

impl Standing {
    pub const CLOSED: Self = Self { level: CLOSED, left: None, right: None };

    /// Tells each operand among `items` its least level. Unless it is told otherwise, a form that
    /// ends in an operand reaches as far to the right as it can.
    pub fn assign(
        items: &mut [Item],
        sort: Sort,
        precedence: Option<Precedence>,
    ) -> Result<Self, String> {
        let first = items.iter().position(|it| !matches!(it.kind, ItemKind::Row(_))).unwrap_or(0);
        let Some((head, rest)) = items[first..].split_first_mut() else { return Ok(Self::CLOSED) };
        let (is_infix, last) = (operand(head, sort).is_some(), last_operands(rest, sort));
        let (level, left, right) = match precedence {
            Some(Precedence::Left(level)) => (u16::from(level), 0, 1),
            Some(Precedence::Right(level)) => (level.into(), 1, 0),
            Some(Precedence::Neither(level)) => (level.into(), 1, 1),
            None if is_infix => {
                return Err("it starts with an operand, so it needs a precedence".into());
            }
            None if last.is_empty() => return Ok(Self::CLOSED),
            None => (0, 0, 0),
        };
        let (left, right) = (level + left, level + right);
        if let (ItemKind::Slot(slot), true) = (&mut head.kind, is_infix) {
            slot.least = left;
        }
        demand(rest, &last, right);
        Ok(Self { level, left: is_infix.then_some(left), right: last.first().map(|_| right) })
    }

    /// Whether it would take an operator of this level that came after it into its last operand.
    pub fn swallows(self, level: u16) -> bool {
        self.right.is_some_and(|least| least <= level)
    }
}

fn operand(item: &Item, sort: Sort) -> Option<&'static str> {
    match &item.kind {
        ItemKind::Slot(slot) if slot.part.sort() == Some(sort) => Some(slot.part.name),
        _ => None,
    }
}

/// The parts that `items` end with.
fn last_operands(items: &[Item], sort: Sort) -> Vec<&'static str> {
    let written = items.iter().rev().filter(|it| !matches!(it.kind, ItemKind::Row(_)));
    match items.last().map(|last| &last.kind) {
        Some(ItemKind::Repeat { items, .. }) => last_operands(items, sort),
        _ => written.map_while(|it| operand(it, sort)).collect(),
    }
}

fn demand(items: &mut [Item], parts: &[&str], least: u16) {
    for item in items {
        match &mut item.kind {
            ItemKind::Slot(slot) if parts.contains(&slot.part.name) => slot.least = least,
            ItemKind::Repeat { items, .. } => demand(items, parts, least),
            _ => {}
        }
    }
}
