//! The arena that holds terms. It is flat, so that no depth of nesting can overflow a drop.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::names::Names;
use super::{Construct, Datum, Name, Part, Role, Symbol};
use crate::source::Span;

/// How many nodes a program may gain by expansions that repeat their parts.
pub(crate) const EXPANSION_ROOM: usize = 1_000_000;

/// An expression in the program at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(NonZeroU32);

impl Term {
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub(crate) fn at(index: usize) -> Self {
        // Counting from 1 lets an `Option` of it take no more room.
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }
}

/// A node's parts are stored in a row of these, in the order of its construct.
#[derive(Clone, Copy, Debug)]
pub enum Field {
    Term(Term),
    Name(Symbol, Span),
    Datum(u32),
    /// An annotation that is left out.
    Absent,
    /// The number of rows, whose fields follow.
    Rows(u32),
}

/// A field that is not a count of rows, with the part that it fills.
#[derive(Clone, Copy)]
pub(crate) struct Leaf {
    pub part: &'static Part,
    pub field: Field,
    /// Its index among the node's fields.
    pub offset: usize,
    /// The outermost row that it lies in.
    pub row: Option<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    construct: &'static Construct,
    start: u32,
    end: u32,
    span: Span,
}

/// The size of a tree at some moment, to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint(usize, usize, usize);

#[derive(Clone, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    fields: Vec<Field>,
    data: Vec<Datum>,
    pub(crate) names: Names,
    /// The shorthand that a term was written as.
    pub(crate) sugar: FxHashMap<Term, Term>,
}

impl Tree {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.fields[..]) + size_of_val(&self.data[..])
    }

    pub(crate) fn construct(&self, term: Term) -> &'static Construct {
        self.nodes[term.index()].construct
    }

    pub(crate) fn is(&self, term: Term, construct: &'static Construct) -> bool {
        self.construct(term) == construct
    }

    /// Whether any node, reachable or not, passes the test.
    pub(crate) fn any_construct(&self, test: impl Fn(&'static Construct) -> bool) -> bool {
        self.nodes.iter().any(|node| test(node.construct))
    }

    pub(crate) fn span(&self, term: Term) -> Span {
        self.nodes[term.index()].span
    }

    pub(crate) fn fields(&self, term: Term) -> &[Field] {
        let node = self.nodes[term.index()];
        &self.fields[node.start as usize..node.end as usize]
    }

    /// The place of one of a node's fields among all fields.
    pub(crate) fn place(&self, term: Term, offset: usize) -> u32 {
        self.nodes[term.index()].start + offset as u32
    }

    /// A node that prints as `text`.
    pub(crate) fn text(&mut self, text: &str) -> Term {
        let name = self.name(text);
        self.add(&super::internal::TEXT, Span::default(), name)
    }

    pub(super) fn field(&self, place: u32) -> Field {
        self.fields[place as usize]
    }

    /// The subexpressions and written types of `term`.
    pub(crate) fn children(&self, term: Term) -> impl DoubleEndedIterator<Item = Term> {
        self.fields(term).iter().filter_map(|field| match field {
            Field::Term(child) => Some(*child),
            _ => None,
        })
    }

    /// `root` and everything in it, each parent before its children.
    pub(crate) fn descendants(&self, root: Term) -> impl Iterator<Item = Term> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(self.children(term).rev());
            Some(term)
        })
    }

    pub(crate) fn row_counts(&self, term: Term) -> Vec<u32> {
        let count =
            |field: &Field| if let Field::Rows(count) = field { Some(*count) } else { None };
        self.fields(term).iter().filter_map(count).collect()
    }

    pub(crate) fn labels(&self, term: Term) -> Vec<Symbol> {
        let label = |leaf: Leaf| match (leaf.part.role, leaf.field) {
            (Role::Label, Field::Name(label, _)) => Some(label),
            _ => None,
        };
        self.leaves(term).into_iter().filter_map(label).collect()
    }

    /// Whether two terms are written the same.
    pub(crate) fn are_alike(&self, one: Term, other: Term) -> bool {
        let alike = |pair: (&Field, &Field)| match pair {
            (&Field::Term(one), &Field::Term(other)) => {
                super::descend(|| self.are_alike(one, other))
            }
            (Field::Name(one, _), Field::Name(other, _)) => one == other,
            (&Field::Datum(one), &Field::Datum(other)) => self.datum(one) == self.datum(other),
            (Field::Rows(one), Field::Rows(other)) => one == other,
            pair => matches!(pair, (Field::Absent, Field::Absent)),
        };
        self.is(one, self.construct(other))
            && self.fields(one).iter().zip(self.fields(other)).all(alike)
    }

    /// Whether expansions that repeat their parts have made `root` far larger than what was written.
    pub(crate) fn is_overgrown(&self, root: Term) -> bool {
        self.descendants(root).nth(self.len() + EXPANSION_ROOM).is_some()
    }

    pub(crate) fn leaves(&self, term: Term) -> Vec<Leaf> {
        let mut leaves = Vec::with_capacity(self.fields(term).len());
        collect_leaves(self.construct(term).parts, self.fields(term), &mut 0, None, &mut leaves);
        leaves
    }

    pub(crate) fn datum(&self, index: u32) -> &Datum {
        &self.data[index as usize]
    }

    pub(crate) fn add_datum(&mut self, datum: Datum) -> Field {
        self.data.push(datum);
        Field::Datum(self.data.len() as u32 - 1)
    }

    pub(crate) fn spelling(&self, name: Name) -> &str {
        self.names.spelling(name.symbol)
    }

    pub(crate) fn name(&mut self, spelling: &str) -> Name {
        let symbol = self.names.intern(spelling);
        self.made_up(symbol)
    }

    /// A name that is written nowhere.
    pub(crate) fn made_up(&self, symbol: Symbol) -> Name {
        Name { symbol, span: Span::default(), place: u32::MAX }
    }

    pub(crate) fn add_fields(
        &mut self,
        construct: &'static Construct,
        span: Span,
        fields: &[Field],
    ) -> Term {
        let start = self.fields.len() as u32;
        self.fields.extend_from_slice(fields);
        self.nodes.push(Node { construct, start, end: self.fields.len() as u32, span });
        Term::at(self.nodes.len() - 1)
    }

    /// A node like `term`, with other fields.
    pub(crate) fn rebuilt(&mut self, term: Term, fields: &[Field]) -> Term {
        self.add_fields(self.construct(term), self.span(term), fields)
    }

    /// Another node like `term`, with the same children.
    pub(crate) fn copy(&mut self, term: Term) -> Term {
        let fields = self.fields(term).to_vec();
        let copy = self.rebuilt(term, &fields);
        if let Some(&sugar) = self.sugar.get(&term) {
            self.sugar.insert(copy, sugar);
        }
        copy
    }

    /// A copy of all of `term`, from a tree that has the same names.
    pub(crate) fn import(&mut self, from: &Self, term: Term) -> Term {
        let (start, own) = (self.fields.len(), from.fields(term));
        let copy = self.add_fields(from.construct(term), from.span(term), own);
        for (place, field) in (start..).zip(own) {
            self.fields[place] = match *field {
                Field::Term(child) => Field::Term(super::descend(|| self.import(from, child))),
                Field::Datum(index) => self.add_datum(from.datum(index).clone()),
                other => other,
            };
        }
        copy
    }

    /// A copy of all of `term`, which shares no node with it.
    pub(crate) fn deep_copy(&mut self, term: Term) -> Term {
        let copy = self.map_children(term, Self::deep_copy);
        if copy == term { self.copy(term) } else { copy }
    }

    /// `term` with each child replaced, or `term` itself if none changes.
    pub(crate) fn map_children(
        &mut self,
        term: Term,
        mut replace: impl FnMut(&mut Self, Term) -> Term,
    ) -> Term {
        let mut fields = self.fields(term).to_vec();
        let mut changed = false;
        for field in &mut fields {
            if let Field::Term(child) = field {
                let new = super::descend(|| replace(self, *child));
                changed |= new != std::mem::replace(child, new);
            }
        }
        if changed { self.rebuilt(term, &fields) } else { term }
    }

    /// Exchanges the contents of two nodes in place, which every parent of either sees.
    pub(crate) fn swap(&mut self, one: Term, other: Term) {
        self.nodes.swap(one.index(), other.index());
    }

    pub(crate) fn move_to(&mut self, term: Term, span: Span) {
        self.nodes[term.index()].span = span;
    }

    /// Respells the name at `place`, in place.
    pub(crate) fn rename(&mut self, place: u32, new: Symbol) {
        if let Field::Name(symbol, _) = &mut self.fields[place as usize] {
            *symbol = new;
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.nodes.len(), self.fields.len(), self.data.len())
    }

    /// Forgets every node, and keeps the names.
    pub(crate) fn clear(&mut self) {
        self.rewind(Checkpoint(0, 0, 0));
    }

    /// Forgets every node made since the checkpoint.
    pub(crate) fn rewind(&mut self, Checkpoint(nodes, fields, data): Checkpoint) {
        self.nodes.truncate(nodes);
        self.fields.truncate(fields);
        self.data.truncate(data);
        self.sugar.retain(|term, _| term.index() < nodes);
    }
}

fn collect_leaves(
    parts: &'static [Part],
    fields: &[Field],
    next: &mut usize,
    row: Option<u32>,
    leaves: &mut Vec<Leaf>,
) {
    for part in parts {
        let (offset, field) = (*next, fields[*next]);
        *next += 1;
        match (part.role, field) {
            (Role::Rows(columns), Field::Rows(count)) => {
                for _ in 0..count {
                    // A row is known by the offset at which it starts.
                    let row = row.or(Some(*next as u32));
                    collect_leaves(columns, fields, next, row, leaves);
                }
            }
            _ => leaves.push(Leaf { part, field, offset, row }),
        }
    }
}
