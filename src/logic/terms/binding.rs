//! Bound and free names, and substitution without capture.

use smallvec::SmallVec;

use super::{NOWHERE, Name, Node, Parts, Store, Term};
use crate::logic::grammar::{Binding, FormId, Sorts, only};
use crate::term::descend;

/// The names that one part of a form binds. There is mostly one.
pub(crate) type Bound = SmallVec<[Name; 2]>;

/// The names of these sorts in a binder, from left to right.
pub(crate) fn names_in(binder: &Term, sorts: Sorts) -> Bound {
    let (mut names, mut pending) = (Bound::new(), Parts::from_elem(binder.clone(), 1));
    while let Some(term) = pending.pop().map(|term| term.resolved()) {
        names.extend(term.name().filter(|name| sorts & only(name.sort()) != 0));
        pending.extend(term.node().into_iter().flat_map(|node| node.parts.iter().rev().cloned()));
    }
    names
}

impl Binding {
    /// The binder, and the parts that it reaches.
    fn parts(&self) -> impl Iterator<Item = usize> {
        [self.binder].into_iter().chain(self.scopes.iter().copied())
    }
}

impl Store<'_> {
    /// The names that are bound in one part of a node, or that are that part.
    fn bound_in(&self, form: FormId, parts: &[Term], part: usize) -> Bound {
        let bindings = self.grammar.forms[form].bindings.iter();
        let reaching = bindings.filter(|binding| binding.parts().any(|it| it == part));
        reaching.flat_map(|binding| names_in(&parts[binding.binder], binding.sorts)).collect()
    }

    pub(super) fn free_under_binders(&self, form: FormId, parts: &[Term]) -> u64 {
        parts.iter().enumerate().fold(0, |free, (index, part)| {
            let bound = self.bound_in(form, parts, index).iter().fold(0, |all, it| all | it.bit());
            free | part.free() & (!bound | Name::SHARED_BIT)
        })
    }

    /// False only if the name is surely not free in the term.
    #[inline]
    pub fn may_mention(term: &Term, name: Name) -> bool {
        !term.is_ground() || term.free() & name.bit() != 0 && term.newest() >= name.index
    }

    /// Whether a name is free in the known parts of a term.
    pub fn is_free(&mut self, name: Name, term: &Term) -> bool {
        let mut pending = Parts::from_elem(term.clone(), 1);
        while let Some(term) = pending.pop().map(|term| term.resolved()) {
            if !Self::may_mention(&term, name) || !self.spend() {
                continue;
            }
            if term.name() == Some(name) || term.is_ground() && name.bit() != Name::SHARED_BIT {
                return true;
            }
            let Some(node) = term.node() else { continue };
            let is_open =
                |&index: &usize| !self.bound_in(node.form(), &node.parts, index).contains(&name);
            pending.extend((0..node.parts.len()).filter(is_open).map(|it| node.parts[it].clone()));
        }
        false
    }

    /// Adds the free names of a term that are not yet in `found`.
    pub fn free_names(&mut self, term: &Term, bound: &mut Vec<Name>, found: &mut Vec<Name>) {
        let term = term.resolved();
        found.extend(term.name().filter(|name| !bound.contains(name) && !found.contains(name)));
        let may_have_some = !term.is_ground() || term.free() != 0;
        let Some(node) = term.node().filter(|_| may_have_some && self.spend()) else { return };
        for (index, part) in node.parts.iter().enumerate() {
            let outer = bound.len();
            bound.extend(self.bound_in(node.form(), &node.parts, index));
            descend(|| self.free_names(part, bound, found));
            bound.truncate(outer);
        }
    }

    /// Puts each term for its name, all at once. An unknown part stays as it is.
    pub fn substituted(&mut self, term: &Term, pairs: &[(Name, Term)]) -> Term {
        let term = term.resolved();
        if !pairs.iter().any(|&(name, _)| Self::may_mention(&term, name)) || !self.spend() {
            return term;
        }
        match &term {
            &Term::Name(name, place) => match pairs.iter().find(|(old, _)| *old == name) {
                // A name that only changes its spelling is still where it was written.
                Some(&(_, Term::Name(new, NOWHERE))) => Term::Name(new, place),
                Some((_, new)) => new.clone(),
                None => term,
            },
            Term::Node(node) => {
                let parts = descend(|| self.substituted_parts(node, pairs));
                self.node(node.form(), parts, node.place)
            }
            _ => term,
        }
    }

    fn substituted_parts(&mut self, node: &Node, pairs: &[(Name, Term)]) -> Parts {
        let form = &self.grammar.forms[node.form()];
        if form.bindings.is_empty() && form.name_parts == 0 {
            return node.parts.iter().map(|part| self.substituted(part, pairs)).collect();
        }
        let for_part = |index: usize| {
            let fits = |(old, new): &&(Name, Term)| {
                form.name_parts & only(index) == 0
                    || new.name().is_some_and(|it| it.sort() == old.sort())
            };
            pairs.iter().filter(fits).cloned().collect::<Vec<_>>()
        };
        let mut lists: Vec<_> = (0..node.parts.len()).map(for_part).collect();
        for binding in &form.bindings {
            let bound = names_in(&node.parts[binding.binder], binding.sorts);
            binding.parts().for_each(|part| lists[part].retain(|(old, _)| !bound.contains(old)));
            for name in bound {
                let captures = binding.scopes.iter().any(|&scope| {
                    let mut pairs = lists[scope].iter();
                    pairs.any(|(old, new)| {
                        self.is_free(name, new) && self.is_free(*old, &node.parts[scope])
                    })
                });
                if captures {
                    let new = Term::Name(self.names.variant_of(name), NOWHERE);
                    binding.parts().for_each(|part| lists[part].push((name, new.clone())));
                }
            }
        }
        node.parts.iter().zip(lists).map(|(part, pairs)| self.substituted(part, &pairs)).collect()
    }

    /// The parts of a node, with its bound names changed to those of the `wanted` binders. There are
    /// none if that would capture a name.
    pub fn with_binders(
        &mut self,
        node: &Node,
        wanted: impl Fn(usize) -> Option<Term>,
    ) -> Option<Parts> {
        let mut parts = node.parts.clone();
        for binding in &self.grammar.forms[node.form()].bindings {
            let Some(binder) = wanted(binding.binder) else { continue };
            let [old, new] =
                [&parts[binding.binder], &binder].map(|it| names_in(it, binding.sorts));
            let are_alike = old.iter().map(|it| it.sort()).eq(new.iter().map(|it| it.sort()));
            if old == new || !are_alike {
                continue;
            }
            for &name in new.iter().filter(|name| !old.contains(name)) {
                if binding.scopes.iter().any(|&scope| self.is_free(name, &parts[scope])) {
                    return None;
                }
            }
            let pairs: Vec<_> =
                old.into_iter().zip(new.into_iter().map(|it| Term::Name(it, NOWHERE))).collect();
            binding.parts().for_each(|part| parts[part] = self.substituted(&parts[part], &pairs));
        }
        Some(parts)
    }
}
