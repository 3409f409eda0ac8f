//! Interned names.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Number;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One occurrence of a name in a program. Two occurrences of one spelling are not equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub(crate) symbol: Symbol,
    pub(crate) span: Span,
    /// The field that holds it, which tells two binders of one spelling apart.
    pub(crate) place: u32,
}

impl Name {
    /// Where it is written.
    pub fn span(self) -> Span {
        self.span
    }
}

#[derive(Clone, Default)]
pub struct Names {
    spellings: IndexSet<Box<str>, FxBuildHasher>,
    /// What each made-up name was made from.
    origins: FxHashMap<Symbol, Symbol>,
    /// The last number given to each stem, so that making names stays linear.
    counters: FxHashMap<Symbol, u32>,
}

impl Names {
    pub(crate) fn intern(&mut self, spelling: &str) -> Symbol {
        let known = self.spellings.get_index_of(spelling);
        Symbol(known.unwrap_or_else(|| self.spellings.insert_full(spelling.into()).0) as u32)
    }

    pub(crate) fn spelling(&self, symbol: Symbol) -> &str {
        &self.spellings[symbol.index()]
    }

    /// A name that is used nowhere: `stem`, with a number after it if need be.
    pub(crate) fn fresh(&mut self, stem: &str) -> Symbol {
        let taken = self.spellings.contains(stem);
        let stem = self.intern(stem);
        if taken { self.variation(stem) } else { stem }
    }

    /// A name that is used nowhere, to take the place of `symbol`.
    pub(crate) fn variation(&mut self, symbol: Symbol) -> Symbol {
        let origin = self.origin(symbol);
        loop {
            let counter = self.counters.entry(origin).or_default();
            *counter += 1;
            let stem = &self.spellings[origin.index()];
            let mut spelling = format!("{stem}{counter}");
            // `+` must not become `+1`.
            if Number::read(&spelling).is_some() {
                spelling = format!("{stem}_{counter}");
            }
            if !self.spellings.contains(spelling.as_str()) {
                let made = self.intern(&spelling);
                self.origins.insert(made, origin);
                return made;
            }
        }
    }

    /// The name as the author wrote it, before any renaming.
    pub(crate) fn origin(&self, symbol: Symbol) -> Symbol {
        self.origins.get(&symbol).copied().unwrap_or(symbol)
    }
}
