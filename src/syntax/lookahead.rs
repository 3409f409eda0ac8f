//! Which way through the forms a token leads.

use super::grammar::Style;
use super::notation::Notation;
use super::token::{Token, TokenKind};
use super::trie::{Edge, Trie};
use crate::term::Sort;
use crate::term::constructs::NUMBER;

impl Trie {
    /// Whether a form starts with `token`.
    pub fn starts(&self, token: &Token, sort: Sort, notation: &Notation) -> bool {
        self.branch_for(token, notation).is_some()
            || token.is_placeholder() && (sort == Sort::Type || notation.style != Style::Ml)
    }

    /// The index of the branch that starts with exactly `token`.
    pub fn branch_for(&self, token: &Token, notation: &Notation) -> Option<usize> {
        let own = token.keyword().and_then(|keyword| *self.by_keyword.get(keyword)?);
        let takes = |&index: &u16| self.branches[usize::from(index)].edge.takes(token, notation);
        own.or_else(|| self.others.iter().copied().find(takes)).map(usize::from)
    }
}

impl Edge {
    /// Whether this edge is exactly the one token given.
    #[inline]
    pub fn takes(&self, token: &Token, notation: &Notation) -> bool {
        let same = |wanted: char, found| notation.style == Style::Brackets || wanted == found;
        match (self, token.kind) {
            (Self::Word(keyword), _) => token.keyword() == Some(*keyword),
            (Self::Open(wanted), TokenKind::Open { bracket, .. })
            | (Self::Close(wanted), TokenKind::Close { bracket }) => same(*wanted, bracket),
            (Self::Label, TokenKind::Literal { construct, .. }) => *construct == NUMBER,
            (Self::Name | Self::Label, _) => token.name().is_some() && !token.names_a_type(),
            (Self::TypeName, _) => token.name().is_some() && token.names_a_type(),
            (Self::Literal(wanted), TokenKind::Literal { construct, .. }) => *wanted == construct,
            _ => false,
        }
    }
}
