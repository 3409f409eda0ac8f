//! A typing rule as it is drawn, in a form that can be run and drawn again.
//!
//! Premises run in order. The first appearance of a metavariable binds it, and a later one is an
//! expectation, whose reason is where it was bound.

mod becoming;
mod neutral;
mod patterns;
mod read;
mod run;
mod verify;
mod write;

pub(super) use neutral::{neutral_type, read_neutral};
pub(crate) use read::{COLONS, TURNSTILES, read};

use std::sync::Arc;

use crate::term::{Construct, Role};
use becoming::Becoming;

#[derive(Clone)]
pub(crate) struct Drawing {
    construct: &'static Construct,
    /// The term of the conclusion, field by field.
    subject: Vec<Cell>,
    metavariables: Vec<Metavariable>,
    premises: Vec<Premise>,
    result: Pattern,
    direction: Direction,
    /// The number of rows that a part must have, where the rule is not for any number.
    row_counts: Vec<(usize, usize)>,
    /// What a report calls the parts that must have one type.
    alike: &'static str,
    becoming: Option<Arc<Becoming>>,
}

/// Which way the type of a judgment goes.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// `:`, which checks against a type that is known by then, and else infers one.
    Either,
    Check,
    Infer,
}

#[derive(Clone)]
enum Cell {
    Rows(u32),
    Absent,
    Part(Slot, String),
    Annotation(Slot, Pattern),
}

/// A place in the term that a rule is for.
#[derive(Clone, Copy, PartialEq)]
struct Slot {
    /// The index of the construct's part.
    part: usize,
    /// If that part is rows: the column, and the row unless every row is meant.
    within: Option<(usize, Option<usize>)>,
}

#[derive(Clone)]
struct Metavariable {
    name: String,
    annotation: Option<Slot>,
    /// The type binder of the form that it is.
    binder: Option<Slot>,
    /// The part for each of whose rows it stands for a type of its own.
    rows: Option<usize>,
}

#[derive(Clone, PartialEq)]
enum Pattern {
    Metavariable(usize),
    Made(&'static Construct, Vec<Pattern>),
    /// One row of a constructor's arguments. It repeats if its metavariables do.
    Row(Vec<Pattern>),
    /// A constructor that binds the metavariable with this index.
    Binding(&'static Construct, usize, Vec<Pattern>),
    /// `B[X := A]`, with `X` by its index and then `B` and `A`.
    Substituted(usize, Box<[Pattern; 2]>),
    /// A bound that is left out.
    Unbounded,
}

#[derive(Clone)]
enum Premise {
    /// `Γ, x : A ⊢ e : B`. Beside a type binder stands its bound.
    Has {
        bound: Vec<(Slot, Pattern)>,
        subject: Slot,
        direction: Direction,
        r#type: Pattern,
    },
    /// `Γ(x) = A`
    Lookup(Slot, Pattern),
    /// The conclusion has this pattern in the place of an annotation.
    Annotated(Slot, Pattern),
    Equal(Pattern, Pattern),
    /// `A <: B` or `A ~ B`, with its sign.
    Subtype(Pattern, Pattern, &'static str),
    /// `C is the wider of A and B`, with the word that it has for "wider".
    Wider(Pattern, [Pattern; 2], &'static str),
    /// `X ∉ A`
    Apart(Pattern, Pattern),
    /// `A is any type`
    Any(Pattern),
}

impl Direction {
    fn of(mark: &str) -> Self {
        match mark.trim() {
            "⇐" | "<=" => Self::Check,
            "⇒" | "=>" => Self::Infer,
            _ => Self::Either,
        }
    }

    fn mark(self) -> &'static str {
        match self {
            Self::Either => ":",
            Self::Check => "⇐",
            Self::Infer => "⇒",
        }
    }
}

impl Slot {
    /// The part through whose rows this runs.
    fn rows(self) -> Option<usize> {
        matches!(self.within, Some((_, None))).then_some(self.part)
    }
}

impl Pattern {
    /// Each metavariable, with whether it lies in a row of a constructor's arguments.
    fn visit(&self, in_row: bool, found: &mut impl FnMut(usize, bool)) {
        match self {
            Self::Metavariable(index) => found(*index, in_row),
            Self::Made(_, inside) => inside.iter().for_each(|it| it.visit(in_row, found)),
            Self::Row(inside) => inside.iter().for_each(|it| it.visit(true, found)),
            Self::Binding(_, variable, inside) => {
                found(*variable, in_row);
                inside.iter().for_each(|it| it.visit(in_row, found))
            }
            Self::Substituted(variable, both) => {
                found(*variable, in_row);
                both.iter().for_each(|it| it.visit(in_row, found))
            }
            Self::Unbounded => {}
        }
    }
}

impl Drawing {
    /// The rule for a construct whose parts are a literal, or one expression for each of `operands`.
    pub fn operator(
        construct: &'static Construct,
        operands: &[&'static Construct],
        result: &'static Construct,
    ) -> Self {
        let (plain, slot) =
            (|it| Pattern::Made(it, Vec::new()), |part| Slot { part, within: None });
        let parts = || construct.parts.iter().enumerate();
        let expressions = parts().filter(|(_, part)| matches!(part.role, Role::Expression));
        let premise = |((index, _), &it)| Premise::Has {
            bound: Vec::new(),
            subject: slot(index),
            direction: Direction::Either,
            r#type: plain(it),
        };
        Self {
            construct,
            subject: parts()
                .map(|(index, part)| Cell::Part(slot(index), part.name.to_owned()))
                .collect(),
            metavariables: Vec::new(),
            premises: expressions.zip(operands).map(premise).collect(),
            result: plain(result),
            direction: Direction::Either,
            row_counts: Vec::new(),
            alike: "operands",
            becoming: None,
        }
    }

    /// The part through whose rows a metavariable of `patterns` runs, if one does.
    fn rows_of<'a>(&self, patterns: impl IntoIterator<Item = &'a Pattern>) -> Option<usize> {
        let mut rows = None;
        for pattern in patterns {
            pattern.visit(false, &mut |index, in_row| {
                rows = rows.or(self.metavariables[index].rows.filter(|_| !in_row))
            });
        }
        rows
    }

    /// The part for each of whose rows `premise` must hold.
    fn repetition(&self, premise: &Premise) -> Option<usize> {
        match premise {
            Premise::Has { subject: slot, .. }
            | Premise::Lookup(slot, _)
            | Premise::Annotated(slot, _) => slot.rows(),
            Premise::Equal(one, other)
            | Premise::Subtype(one, other, _)
            | Premise::Apart(one, other) => self.rows_of([one, other]),
            Premise::Wider(result, both, _) => self.rows_of(both.iter().chain([result])),
            Premise::Any(pattern) => self.rows_of([pattern]),
        }
    }
}
