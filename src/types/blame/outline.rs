//! Where the expressions of a program stand to one another.

use rustc_hash::FxHashMap;

use crate::term::{Sort, Term, Tree};

pub(super) struct Outline<'a> {
    pub tree: &'a Tree,
    parents: FxHashMap<Term, Term>,
}

impl<'a> Outline<'a> {
    pub fn new(tree: &'a Tree, root: Term) -> Self {
        let families =
            tree.descendants(root).flat_map(|it| tree.children(it).map(move |part| (part, it)));
        Self { tree, parents: families.collect() }
    }

    pub fn parts(&self, term: Term) -> impl Iterator<Item = Term> {
        self.tree.children(term).filter(|&it| self.tree.construct(it).sort == Sort::Expression)
    }

    /// `term` and all that encloses it, from the inside out.
    pub fn around(&self, term: Term) -> Vec<Term> {
        std::iter::successors(Some(term), |it| self.parents.get(it).copied()).collect()
    }

    /// How many steps up and down the tree lead from one to the other.
    pub fn distance(&self, one: Term, other: Term) -> usize {
        let (ours, theirs) = (self.around(one), self.around(other));
        let shared =
            ours.iter().rev().zip(theirs.iter().rev()).take_while(|(one, other)| one == other);
        ours.len() + theirs.len() - 2 * shared.count()
    }

    /// The outermost definition that holds `term`, or else the body that follows them all.
    pub fn definition(&self, term: Term) -> Term {
        let is_binding =
            |it: Term| self.tree.construct(it).binds() && self.parts(it).nth(1).is_some();
        let mut inward = self.around(term).into_iter().rev().peekable();
        while let Some(outer) = inward.next().filter(|_| inward.peek().is_some()) {
            match inward.peek().copied() {
                _ if !is_binding(outer) => return outer,
                Some(inner) if self.parts(outer).last() != Some(inner) => return inner,
                _ => {}
            }
        }
        term
    }
}
