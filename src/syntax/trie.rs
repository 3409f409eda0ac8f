//! Merging forms that begin alike, so that no token is parsed twice.

use super::grammar::Style;
use super::notation::Notation;
use super::pattern::{Item, ItemKind};
use super::token::{Token, TokenKind};
use crate::term::{Construct, Role, Sort};

/// What a form expects next, without the part that it will fill.
#[derive(PartialEq)]
pub(super) enum Edge {
    Word(usize),
    Open(char),
    Close(char),
    Name,
    Literal(&'static Construct),
    Phrase { sort: Sort, may_be_unknown: bool },
    Optional(Vec<Edge>),
    Repeat { edges: Vec<Edge>, separator: Option<Box<Edge>> },
}

#[derive(Default)]
pub(super) struct Trie {
    /// Those that start with a fixed token come first, so a keyword wins over a name.
    pub branches: Vec<Branch>,
    /// The form that may end here.
    pub complete: Option<usize>,
}

pub(super) struct Branch {
    pub edge: Edge,
    /// The forms that go this way.
    pub forms: Vec<usize>,
    pub next: Trie,
}

impl Trie {
    /// Adds a form, or gives the earlier one that reads the same text.
    pub fn insert(&mut self, form: usize, edges: Vec<Edge>) -> Result<(), usize> {
        let mut trie = self;
        for edge in edges {
            let index = trie.branches.iter().position(|branch| branch.edge == edge);
            if index.is_none()
                && let Some(rival) = trie.branches.iter().find(|it| it.edge.rivals(&edge))
            {
                return Err(rival.forms[0]);
            }
            let index = index.unwrap_or_else(|| {
                let place = if edge.is_fixed() {
                    trie.branches.partition_point(|it| it.edge.is_fixed())
                } else {
                    trie.branches.len()
                };
                trie.branches
                    .insert(place, Branch { edge, forms: Vec::new(), next: Trie::default() });
                place
            });
            trie.branches[index].forms.push(form);
            trie = &mut trie.branches[index].next;
        }
        match trie.complete {
            Some(earlier) => return Err(earlier),
            None => trie.complete = Some(form),
        }
        Ok(())
    }

    /// The index of the branch that starts with exactly `token`.
    pub fn branch_for(&self, token: &Token, notation: &Notation) -> Option<usize> {
        self.branches.iter().position(|branch| branch.edge.takes(token, notation))
    }
}

impl Edge {
    pub fn all(items: &[Item], construct: &'static Construct, style: Style) -> Vec<Self> {
        items.iter().filter_map(|item| Self::of(item, construct, style)).collect()
    }

    fn of(item: &Item, construct: &'static Construct, style: Style) -> Option<Self> {
        Some(match &item.kind {
            ItemKind::Row(_) => return None,
            ItemKind::Word(keyword) => Self::Word(*keyword),
            ItemKind::Open(_) if style == Style::Brackets => Self::Open('{'),
            ItemKind::Close(_) if style == Style::Brackets => Self::Close('}'),
            ItemKind::Open(bracket) => Self::Open(*bracket),
            ItemKind::Close(bracket) => Self::Close(*bracket),
            ItemKind::Slot(slot) => match slot.part.role {
                Role::Expression => Self::Phrase { sort: Sort::Expression, may_be_unknown: false },
                Role::Annotation => {
                    Self::Phrase { sort: Sort::Type, may_be_unknown: slot.may_be_unknown }
                }
                Role::Literal => Self::Literal(construct),
                _ => Self::Name,
            },
            ItemKind::Optional(items) => Self::Optional(Self::all(items, construct, style)),
            ItemKind::Repeat { items, separator } => Self::Repeat {
                edges: Self::all(items, construct, style),
                separator: separator
                    .as_ref()
                    .and_then(|it| Self::of(it, construct, style))
                    .map(Box::new),
            },
        })
    }

    /// Whether this is one fixed token. Those are tried before parts are.
    pub fn is_fixed(&self) -> bool {
        matches!(self, Self::Word(_) | Self::Open(_) | Self::Close(_))
    }

    pub fn is_one_token(&self) -> bool {
        self.is_fixed() || matches!(self, Self::Name | Self::Literal(_))
    }

    /// Whether this edge is exactly the one token given.
    pub fn takes(&self, token: &Token, notation: &Notation) -> bool {
        let same = |wanted: char, found| notation.style == Style::Brackets || wanted == found;
        match (self, token.kind) {
            (Self::Word(keyword), _) => token.keyword() == Some(*keyword),
            (Self::Open(wanted), TokenKind::Open { bracket, .. })
            | (Self::Close(wanted), TokenKind::Close { bracket }) => same(*wanted, bracket),
            (Self::Name, _) => token.name().is_some(),
            (Self::Literal(wanted), TokenKind::Literal { construct, .. }) => *wanted == construct,
            _ => false,
        }
    }

    /// Whether two different edges could start with the same name, so that the parser could not
    /// choose between them without going back.
    fn rivals(&self, other: &Self) -> bool {
        let open_ended = |edge: &Self| {
            let mut edge = edge;
            while let Self::Optional(edges) | Self::Repeat { edges, .. } = edge {
                let Some(first) = edges.first() else { return false };
                edge = first;
            }
            matches!(edge, Self::Name | Self::Phrase { .. })
        };
        open_ended(self) && open_ended(other)
    }
}
