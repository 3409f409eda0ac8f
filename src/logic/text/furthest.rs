//! What the parser notes as it fails, for the report.

use crate::logic::grammar::{SortId, TokenId};

/// What was expected at the furthest token that the parser came to.
#[derive(Default)]
pub(super) struct Furthest {
    pub at: usize,
    pub tokens: Vec<TokenId>,
    pub sorts: Vec<SortId>,
    /// The productions that were under way, each with the token at which it starts.
    pub productions: Vec<(usize, usize)>,
    /// A bracket that could have been closed here.
    pub opener: Option<usize>,
    pub could_end: bool,
}

impl Furthest {
    fn reach(&mut self, at: usize) -> Option<&mut Self> {
        if at > self.at {
            *self = Self { at, ..Self::default() };
        }
        (at == self.at).then_some(self)
    }

    pub fn expect_token(&mut self, at: usize, token: TokenId, production: usize, start: usize) {
        self.reach(at).into_iter().for_each(|furthest| furthest.tokens.push(token));
        self.within(at, production, start);
    }

    pub fn within(&mut self, at: usize, production: usize, start: usize) {
        self.reach(at).into_iter().for_each(|it| it.productions.push((production, start)));
    }

    pub fn expect_sort(&mut self, at: usize, sort: SortId) {
        self.reach(at).into_iter().for_each(|furthest| furthest.sorts.push(sort));
    }

    pub fn expect_closer(&mut self, at: usize, opener: usize) {
        self.reach(at).into_iter().for_each(|furthest| furthest.opener = Some(opener));
    }

    pub fn expect_end(&mut self, at: usize) {
        self.reach(at).into_iter().for_each(|furthest| furthest.could_end = true);
    }
}
