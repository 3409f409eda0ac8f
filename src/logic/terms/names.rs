//! Names, and new ones that nothing has used.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Weight;
use crate::logic::grammar::Name;
use crate::logic::grammar::{Grammar, SortId};

#[derive(Clone)]
pub(crate) struct Names {
    spellings: IndexSet<(String, SortId), FxBuildHasher>,
    /// How many new names have been tried for each stem.
    tried: FxHashMap<String, usize>,
    weights: Vec<Weight>,
}

impl Names {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let spellings = grammar.constants.iter().cloned().collect();
        Self { spellings, tried: FxHashMap::default(), weights: Vec::new() }
    }

    pub fn name(&mut self, spelling: &str, sort: SortId) -> Name {
        Name::new(self.spellings.insert_full((spelling.to_owned(), sort)).0, sort)
    }

    pub fn count(&self) -> usize {
        self.spellings.len()
    }

    /// Forgets all but the first `count` names. No term may still have one of the others.
    pub fn rewind(&mut self, count: usize) {
        self.spellings.truncate(count);
        self.tried.clear();
    }

    pub fn has(&self, spelling: &str, sort: SortId) -> bool {
        self.spellings.contains(&(spelling.to_owned(), sort))
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.spellings[name.index as usize].0
    }

    /// One string after another.
    pub fn joined(&mut self, first: Name, second: Name) -> Name {
        let (start, end) = (self.spelling(first), self.spelling(second));
        let text = [start.strip_suffix('"').unwrap_or(start), end.strip_prefix('"').unwrap_or(end)]
            .concat();
        let weight = Weight::new(text.len() + size_of::<(String, [usize; 4])>());
        let (index, is_new) = self.spellings.insert_full((text, first.sort()));
        self.weights.extend(is_new.then_some(weight));
        Name::new(index, first.sort())
    }

    /// How many characters a string has. A backslash and what it escapes are one.
    pub fn length_of(&self, text: Name) -> usize {
        let mut characters = self.spelling(text).chars();
        let next = || characters.next().filter(|&it| it != '\\').or_else(|| characters.next());
        std::iter::from_fn(next).count().saturating_sub(2)
    }

    /// A new name to take the place of `old`: `x'`, `x''`, and then `x3`, `x4`…
    pub fn variant_of(&mut self, old: Name) -> Name {
        let stem =
            self.spelling(old).trim_end_matches(|it: char| it == '\'' || it.is_ascii_digit());
        let stem = stem.to_owned();
        self.fresh(&stem, old.sort(), 2)
    }

    /// A name that has never been used. The first few that are tried end in `primes`.
    pub fn fresh(&mut self, stem: &str, sort: SortId, primes: usize) -> Name {
        let tried = self.tried.entry(stem.to_owned()).or_default();
        loop {
            *tried += 1;
            let suffix = if *tried <= primes { "'".repeat(*tried) } else { tried.to_string() };
            if let (index, true) = self.spellings.insert_full((format!("{stem}{suffix}"), sort)) {
                self.weights.push(Weight::new(size_of::<(String, [usize; 4])>()));
                return Name::new(index, sort);
            }
        }
    }
}
