//! Tokens.

use crate::source::Span;
use crate::term::{Construct, Field, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum TokenKind {
    /// `partner` is the index of the closing token, once brackets are matched.
    Open {
        bracket: char,
        partner: u32,
    },
    Close {
        bracket: char,
    },
    /// A keyword, a name, both, or stray punctuation.
    Word {
        symbol: Symbol,
        keyword: Option<u16>,
        is_name: bool,
        /// Whether its spelling makes it a type's, as a capital does in the ML style.
        names_a_type: bool,
    },
    /// A name that stands for any type, where types are written outside a program.
    Placeholder {
        symbol: Symbol,
        names_a_type: bool,
    },
    Literal {
        construct: &'static Construct,
        value: u32,
        /// A form may have a number as one of its tokens.
        keyword: Option<u16>,
    },
    Comment,
    /// `#;`, which makes a comment of the next datum.
    DatumComment,
    /// Text that the lexer has already reported.
    Bad,
}

impl Token {
    pub fn names_a_type(&self) -> bool {
        matches!(
            self.kind,
            TokenKind::Word { names_a_type: true, .. }
                | TokenKind::Placeholder { names_a_type: true, .. }
        )
    }

    pub fn keyword(&self) -> Option<usize> {
        match self.kind {
            TokenKind::Word { keyword, .. } | TokenKind::Literal { keyword, .. } => {
                keyword.map(usize::from)
            }
            _ => None,
        }
    }

    pub fn name(&self) -> Option<Symbol> {
        match self.kind {
            TokenKind::Word { symbol, is_name: true, .. }
            | TokenKind::Placeholder { symbol, .. } => Some(symbol),
            _ => None,
        }
    }

    pub fn is_placeholder(&self) -> bool {
        matches!(self.kind, TokenKind::Placeholder { .. })
    }

    /// The index of the token that closes this one.
    pub fn closer(&self) -> Option<usize> {
        match self.kind {
            TokenKind::Open { partner, .. } => Some(partner as usize),
            _ => None,
        }
    }

    /// What this token puts in a node.
    pub fn field(&self) -> Field {
        match self.kind {
            TokenKind::Word { symbol, .. } | TokenKind::Placeholder { symbol, .. } => {
                Field::Name(symbol, self.span)
            }
            TokenKind::Literal { value, .. } => Field::Datum(value),
            _ => Field::Absent,
        }
    }
}
