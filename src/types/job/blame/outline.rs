//! Where the expressions of a program stand to one another.

use rustc_hash::FxHashMap;

use crate::term::constructs::CALL;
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

    pub fn parent(&self, term: Term) -> Option<Term> {
        self.parents.get(&term).copied()
    }

    /// The function of `call`, if it is a call.
    fn function_of(&self, call: Term) -> Option<Term> {
        self.parts(call).next().filter(|_| self.tree.is(call, &CALL))
    }

    pub fn is_called(&self, term: Term) -> bool {
        self.parent(term).and_then(|it| self.function_of(it)) == Some(term)
    }

    pub fn is_an_argument(&self, term: Term) -> bool {
        self.parent(term).and_then(|it| self.function_of(it)).is_some_and(|it| it != term)
    }

    /// The `f` of `((f a) b)`.
    pub fn callee(&self, call: Term) -> Term {
        std::iter::successors(Some(call), |&it| self.function_of(it)).last().unwrap_or(call)
    }

    /// `((f a) b)`, for its `f` or its `(f a)`.
    pub fn whole_call(&self, term: Term) -> Term {
        let outer = |&it: &Term| self.parent(it).filter(|_| self.is_called(it));
        std::iter::successors(Some(term), outer).last().unwrap_or(term)
    }

    /// `term` and all that encloses it, from the inside out.
    pub fn around(&self, term: Term) -> Vec<Term> {
        std::iter::successors(Some(term), |&it| self.parent(it)).collect()
    }

    /// How many steps up and down the tree lead from one to the other.
    pub fn distance(&self, one: Term, other: Term) -> usize {
        let (ours, theirs) = (self.around(one), self.around(other));
        let shared =
            ours.iter().rev().zip(theirs.iter().rev()).take_while(|(one, other)| one == other);
        ours.len() + theirs.len() - 2 * shared.count()
    }

    /// Where the [definition](Self::definition) around `term` starts, with the names that it binds.
    pub fn start_of_definition(&self, term: Term) -> usize {
        let definition = self.definition(term);
        let form = self.parent(definition).filter(|&it| self.parts(it).last() != Some(definition));
        self.tree.span(form.unwrap_or(definition)).start()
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
