//! Asking the language's own rules what would be so, if some expressions were otherwise.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::term::{Construct, Term};
use crate::types::checker::{Check, Checker, Failure, Listener, RuleBook, Scope};
use crate::types::report::Clash;
use crate::types::rules::Rules;
use crate::types::store::{Type, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// The expression is a hole.
    Hole,
    /// It is checked, but its place takes it for whatever suits.
    Cut,
    /// The same, and neither of those two types is generalised, so that each shows all that later
    /// uses make of it.
    Pinned,
    /// It is as it was, and its type is noted.
    Watched,
}

/// The two types at a cut.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub term: Term,
    pub own: Type,
    pub needed: Type,
    /// The innermost binding of its scope.
    pub innermost: Option<u32>,
}

/// What the rules make of a program with some changes.
pub(super) struct World {
    pub clashes: Vec<Clash>,
    pub gaps: Vec<Gap>,
    pub types: Types,
    pub scope: Scope,
}

impl World {
    pub fn gap(&self, term: Term) -> Option<Gap> {
        self.gaps.iter().find(|gap| gap.term == term).copied()
    }
}

impl Listener for Vec<Clash> {
    fn failed(&mut self, checker: &Checker, failure: Failure) {
        self.extend(Clash::of(checker, &failure));
    }
}

pub(super) struct Altered<'a> {
    rules: &'a Rules,
    changes: FxHashMap<Term, Change>,
    gaps: Mutex<Vec<Gap>>,
}

impl<'a> Altered<'a> {
    pub fn new(rules: &'a Rules, changes: &[(Term, Change)]) -> Self {
        // Of two changes to one term, the first counts.
        let changes = changes.iter().rev().copied().collect();
        Self { rules, changes, gaps: Mutex::default() }
    }

    pub fn gaps(self) -> Vec<Gap> {
        self.gaps.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl RuleBook for Altered<'_> {
    fn rule(&self, construct: &'static Construct) -> Option<(&'static str, &dyn Check)> {
        self.rules.rule(construct).map(|(name, _)| (name, self as _))
    }

    fn is_bidirectional(&self) -> bool {
        self.rules.is_bidirectional()
    }

    fn evaluated_parts(&self, construct: &'static Construct) -> Option<&[&'static str]> {
        self.rules.evaluated_parts(construct)
    }
}

impl Check for Altered<'_> {
    fn check(&self, checker: &mut Checker, term: Term) -> Type {
        let change = self.changes.get(&term).copied();
        let rule = self.rules.rule(checker.tree.construct(term));
        let Some((_, rule)) = rule.filter(|_| change != Some(Change::Hole)) else {
            return Type::ANYTHING;
        };
        let own = rule.check(checker, term);
        let Some(change) = change else { return own };
        let needed = if change == Change::Watched { own } else { checker.fresh() };
        if change == Change::Pinned {
            [own, needed].into_iter().for_each(|it| checker.types.sink(it, 0));
            checker.types.commit();
        }
        let gap = Gap { term, own, needed, innermost: checker.scope.innermost };
        self.gaps.lock().unwrap_or_else(PoisonError::into_inner).push(gap);
        needed
    }
}
