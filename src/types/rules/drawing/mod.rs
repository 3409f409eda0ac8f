//! A typing rule as it is drawn, in a form that can be run and drawn again.
//!
//! Premises run in order. The first appearance of a metavariable binds it, and a later one is an
//! expectation, whose reason is where it was bound.

mod becoming;
mod binders;
mod read;
mod rows;
mod run;
mod write;

pub(super) use becoming::becoming;
pub(crate) use read::Reader as DrawingReader;

use std::sync::Arc;

use crate::syntax::{Direction, Relation};
use crate::term::template::{Metavariable, Node, Piece, Rewrite};
use crate::term::{Construct, Part, Role};

#[derive(Clone)]
pub(crate) struct Drawing {
    construct: &'static Construct,
    /// The term of the conclusion, part by part.
    subject: Vec<Piece>,
    metavariables: Vec<Metavariable>,
    /// For each metavariable, the place in that term which gives it, if one does.
    slots: Vec<Option<Slot>>,
    premises: Vec<Premise>,
    result: Node,
    direction: Direction,
    /// The number of rows that a part must have, where the rule is not for any number.
    row_counts: Vec<(usize, usize)>,
    /// What a report calls the parts that must have one type.
    alike: &'static str,
    /// What runs in the place of the term.
    becoming: Option<Arc<Rewrite>>,
}

/// A place in the term that a rule is for.
#[derive(Clone, Copy)]
struct Slot {
    declared: &'static Part,
    /// The index of the construct's part.
    part: usize,
    /// If that part is rows: the column, and the row unless every row is meant.
    within: Option<(usize, Option<usize>)>,
}

#[derive(Clone)]
struct Premise {
    claim: Claim,
    /// The part for each of whose rows it must hold.
    rows: Option<usize>,
}

/// What a premise says. A number in it is the index of a metavariable.
#[derive(Clone)]
enum Claim {
    /// `Γ, x : A ⊢ e : B`
    Has {
        context: Vec<Assumed>,
        subject: usize,
        direction: Direction,
        r#type: Node,
    },
    /// `Γ(x) = A`
    Lookup(usize, Node),
    /// The conclusion has this pattern in the place of an annotation.
    Annotated(Slot, Node),
    /// The conclusion has `v` or `n` for this part.
    Restricted(usize),
    Related(Relation, [Node; 2]),
    /// `C is the wider of A and B`, with the word that it has for "wider".
    Wider(Node, [Node; 2], &'static str),
    /// `X ∉ A`
    Apart(Node, Node),
    /// `A is any type`
    Any(Node),
}

/// A binder that a premise adds to the context, with its type or its bound.
#[derive(Clone, PartialEq)]
struct Assumed {
    binder: usize,
    r#type: Option<Node>,
    /// Whether the binder of every row is added, and not only that of the premise's own.
    is_every_row: bool,
}

impl Slot {
    /// The part through whose rows this runs.
    fn rows(self) -> Option<usize> {
        matches!(self.within, Some((_, None))).then_some(self.part)
    }
}

impl Drawing {
    /// The place of a metavariable that is a part of the form.
    fn slot(&self, index: usize) -> Slot {
        self.slots[index].unwrap_or_else(|| unreachable!("the reader takes only parts for this"))
    }

    /// The annotation of the form that a metavariable is.
    fn annotation(&self, index: usize) -> Option<Slot> {
        self.slots[index].filter(|slot| matches!(slot.declared.role, Role::Annotation))
    }

    /// The type binder of the form that a metavariable is.
    fn type_binder(&self, index: usize) -> Option<Slot> {
        self.slots[index].filter(|slot| matches!(slot.declared.role, Role::TypeBinder { .. }))
    }

    pub fn becoming(&self) -> Option<&Rewrite> {
        self.becoming.as_deref()
    }
}
