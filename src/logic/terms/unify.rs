//! Making two terms equal, up to bound names and within the sorts of their unknowns.

use std::rc::Rc;

use super::{Node, Parts, Store, Term, Unknown};
use crate::logic::grammar::{PUSH, Slot, SortId, Sorts, members, only};
use crate::term::descend;

impl Store<'_> {
    /// If it fails, some unknowns may have been found. The search takes those back.
    pub fn unify(&mut self, one: &Term, other: &Term) -> bool {
        let (one, other) = (one.resolved(), other.resolved());
        match (&one, &other) {
            _ if one.is_identical(&other) => true,
            (Term::Unknown(older), Term::Unknown(newer)) if older.age < newer.age => {
                self.bind(newer, one.clone())
            }
            (Term::Unknown(unknown), _) => self.bind(unknown, other),
            (_, Term::Unknown(unknown)) => self.bind(unknown, one),
            (Term::Node(one), Term::Node(other)) if one.form == other.form && self.spend() => {
                let renamed = self.with_binders(other, |part| Some(one.parts[part].clone()));
                renamed.is_some_and(|parts| {
                    descend(|| {
                        one.parts.iter().zip(&parts).all(|(one, other)| self.unify(one, other))
                    })
                })
            }
            _ => false,
        }
    }

    /// Whether `named` is `open` with a name of its own for each unknown. If so, they get those names.
    pub fn is_renamed(&mut self, open: &Term, named: &Term) -> bool {
        let (mut pending, mut unknowns) = (vec![open.resolved()], Vec::<Term>::new());
        while let Some(term) = pending.pop().filter(|_| self.spend()) {
            let is_new = term.is_unknown() && unknowns.iter().all(|it| !it.is_identical(&term));
            pending.extend(term.node().iter().flat_map(|node| &node.parts).map(Term::resolved));
            unknowns.extend(is_new.then_some(term));
        }
        let mut names = Vec::new();
        self.free_names(open, &mut Vec::new(), &mut names);
        self.unify(open, named)
            && unknowns.iter().all(|unknown| {
                let name = unknown.resolved().name().filter(|name| !names.contains(name));
                name.map(|name| names.push(name)).is_some()
            })
    }

    /// Whether two terms differ, whatever is found for their unknowns.
    pub fn clash(&mut self, one: &Term, other: &Term) -> bool {
        let (one, other) = (one.resolved(), other.resolved());
        match (&one, &other) {
            _ if one.is_identical(&other) => false,
            (Term::Unknown(unknown), known) | (known, Term::Unknown(unknown)) => {
                known.is_ground() && unknown.sorts & !self.sorts(known) != 0
            }
            (Term::Node(first), Term::Node(second))
                if first.form == second.form && self.spend() =>
            {
                if !self.grammar.forms[first.form()].bindings.is_empty() {
                    return first.is_ground && second.is_ground && !self.unify(&one, &other);
                }
                let mut pairs = first.parts.iter().zip(&second.parts);
                descend(|| pairs.any(|(one, other)| self.clash(one, other)))
            }
            _ => true,
        }
    }

    /// Gives an unknown that has no value yet a resolved term.
    #[inline]
    pub fn bind(&mut self, unknown: &Rc<Unknown>, term: Term) -> bool {
        if !self.constrain(&term, unknown.sorts) || !term.is_ground() && self.occurs(unknown, &term)
        {
            return false;
        }
        self.assign(unknown, term);
        true
    }

    #[inline]
    fn assign(&mut self, unknown: &Rc<Unknown>, term: Term) {
        *unknown.value.borrow_mut() = Some(term);
        if unknown.age < self.watermark {
            self.trail.push(unknown.clone());
        }
    }

    pub fn undo_to(&mut self, mark: usize) {
        for unknown in self.trail.drain(mark..) {
            drop(unknown.value.take());
        }
    }

    pub fn occurs(&mut self, unknown: &Rc<Unknown>, term: &Term) -> bool {
        let mut pending = Parts::from_elem(term.clone(), 1);
        while let Some(term) = pending.pop() {
            match term.resolved() {
                Term::Unknown(other) if Rc::ptr_eq(&other, unknown) => return true,
                Term::Node(node) if !node.is_ground && self.spend() => {
                    pending.extend(node.parts.iter().cloned())
                }
                _ => {}
            }
        }
        false
    }

    /// Makes a resolved term have all of these sorts, if narrowing its unknowns can.
    #[inline]
    pub fn constrain(&mut self, term: &Term, sorts: Sorts) -> bool {
        let missing = sorts & !self.sorts(term);
        missing == 0 || !term.is_ground() && self.narrow(term, missing)
    }

    fn narrow(&mut self, term: &Term, missing: Sorts) -> bool {
        match term {
            Term::Unknown(unknown) => {
                let overlaps = &self.grammar.tables.overlaps;
                members(missing).all(|sort| unknown.sorts & !overlaps[sort] == 0) && {
                    let narrower = self.unknown(unknown.sorts | missing);
                    self.assign(unknown, narrower);
                    true
                }
            }
            Term::Node(_) if !self.spend() => false,
            Term::Node(node) if node.form() == PUSH => {
                descend(|| node.parts.iter().all(|part| self.constrain(&part.resolved(), missing)))
            }
            Term::Node(node) => {
                // A wider sort follows from a narrower one.
                let above = &self.grammar.tables.above;
                let follows = |sort: SortId| {
                    let mut others = members(missing & !only(sort));
                    others.any(|wider| {
                        above[wider] & only(sort) != 0
                            && (above[sort] & only(wider) == 0 || wider < sort)
                    })
                };
                descend(|| members(missing).all(|sort| follows(sort) || self.fit(node, sort)))
            }
            _ => false,
        }
    }

    /// Makes a node a phrase of `sort`, by the first production that can.
    fn fit(&mut self, node: &Node, sort: SortId) -> bool {
        let grammar = self.grammar;
        let (mark, watermark) =
            (self.trail.len(), std::mem::replace(&mut self.watermark, u64::MAX));
        let mut productions = grammar.productions_of(node.form());
        let fits = productions.any(|production| {
            self.undo_to(mark);
            grammar.tables.parts[sort] & only(production.sort) != 0
                && node.parts.iter().zip(&production.slots).all(|(part, &slot)| match slot {
                    Slot::Around { .. } => self.fills(part, slot),
                    _ => self.constrain(&part.resolved(), grammar.sorts_of(slot.sort())),
                })
        });
        self.watermark = watermark;
        self.tidy_trail(mark);
        fits
    }

    /// Forgets the entries from `mark` on that no choice can need.
    pub fn tidy_trail(&mut self, mark: usize) {
        let watermark = self.watermark;
        self.trail.extract_if(mark.., |unknown| unknown.age >= watermark).for_each(drop);
    }
}
