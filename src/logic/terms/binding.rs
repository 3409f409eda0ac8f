//! Bound and free names, and substitution without capture.

use smallvec::SmallVec;

use super::{NOWHERE, Node, Parts, Store, Term};
use crate::logic::grammar::{Binding, FormId, Name, Sorts, only};
use crate::term::descend;

/// The names that one part of a form binds. There is mostly one.
pub(crate) type Bound = SmallVec<[Name; 2]>;

/// Every name in a term, free or not, from left to right.
pub(crate) fn names_in(term: &Term) -> Bound {
    Binding { binder: 0, scopes: Vec::new(), sorts: Sorts::MAX, operands: Vec::new() }.names(term)
}

impl Binding {
    /// The names that a binder binds, from left to right.
    pub fn names(&self, binder: &Term) -> Bound {
        let (mut names, mut pending) = (Bound::new(), Parts::from_elem(binder.clone(), 1));
        while let Some(term) = pending.pop().map(|term| term.resolved()) {
            names.extend(self.name_in(&term));
            let Some(node) = term.node() else { continue };
            let own = (0..node.parts.len()).rev().filter(|&it| !self.is_an_operand(node, it));
            pending.extend(own.map(|it| node.parts[it].clone()));
        }
        names
    }

    fn name_in(&self, term: &Term) -> Option<Name> {
        term.name().filter(|name| self.sorts & only(name.sort()) != 0)
    }

    fn is_an_operand(&self, node: &Node, part: usize) -> bool {
        self.operands.contains(&(node.form(), part))
    }
}

impl Store<'_> {
    /// The phrases within a node, but for its binders' names, each with the names that are bound in it.
    fn scopes(&self, form: FormId, parts: &[Term]) -> SmallVec<[(Term, Bound); 3]> {
        let (bindings, mut scopes) = (&self.grammar.forms[form].bindings, SmallVec::new());
        for (index, part) in parts.iter().enumerate() {
            let reaching = bindings.iter().filter(|binding| binding.scopes.contains(&index));
            let bound = Bound::from_iter(reaching.flat_map(|it| it.names(&parts[it.binder])));
            let Some(binding) = bindings.iter().find(|binding| binding.binder == index) else {
                scopes.push((part.clone(), bound));
                continue;
            };
            let mut pending = Parts::from_elem(part.clone(), 1);
            while let Some(term) = pending.pop().map(|term| term.resolved()) {
                let Some(row) = term.node() else {
                    scopes.extend(binding.name_in(&term).is_none().then(|| (term, bound.clone())));
                    continue;
                };
                let own = &self.grammar.forms[row.form()].bindings;
                for (index, part) in row.parts.iter().enumerate() {
                    if !binding.is_an_operand(row, index) {
                        pending.push(part.clone());
                    } else if own.iter().all(|it| it.binder != index) {
                        let own = own.iter().filter(|it| it.scopes.contains(&index));
                        let names = own.flat_map(|it| it.names(&row.parts[it.binder]));
                        scopes.push((part.clone(), bound.iter().copied().chain(names).collect()));
                    }
                }
            }
        }
        scopes
    }

    pub(super) fn free_under_binders(&self, form: FormId, parts: &[Term]) -> u64 {
        self.scopes(form, parts).iter().fold(0, |free, (part, bound)| {
            let bound = bound.iter().fold(0, |all, it| all | it.bit());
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
            let scopes = self.scopes(node.form(), &node.parts).into_iter();
            pending
                .extend(scopes.filter(|(_, bound)| !bound.contains(&name)).map(|(part, _)| part));
        }
        false
    }

    /// Adds the free names of a term that are not yet in `found`.
    pub fn free_names(&mut self, term: &Term, bound: &mut Vec<Name>, found: &mut Vec<Name>) {
        let term = term.resolved();
        let name = term.name().filter(|name| self.grammar.is_name(name.sort()));
        found.extend(name.filter(|name| !bound.contains(name) && !found.contains(name)));
        let may_have_some = !term.is_ground() || term.free() != 0;
        let Some(node) = term.node().filter(|_| may_have_some && self.spend()) else { return };
        for (part, names) in self.scopes(node.form(), &node.parts) {
            let outer = bound.len();
            bound.extend(names);
            descend(|| self.free_names(&part, bound, found));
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
        let mut renames = Vec::new();
        for binding in &form.bindings {
            let bound = binding.names(&node.parts[binding.binder]);
            for &scope in &binding.scopes {
                lists[scope].retain(|(old, _)| !bound.contains(old));
            }
            for name in bound {
                let captures = binding.scopes.iter().any(|&scope| {
                    let mut pairs = lists[scope].iter();
                    pairs.any(|(old, new)| {
                        self.is_free(name, new) && self.is_free(*old, &node.parts[scope])
                    })
                });
                if captures {
                    let pair = (name, Term::Name(self.names.variant_of(name), NOWHERE));
                    binding.scopes.iter().for_each(|&scope| lists[scope].push(pair.clone()));
                    renames.push((binding.binder, pair));
                }
            }
        }
        let part = |(index, (part, pairs)): (usize, (&Term, Vec<_>))| {
            let Some(binding) = form.bindings.iter().find(|binding| binding.binder == index) else {
                return self.substituted(part, &pairs);
            };
            let own = renames.iter().filter(|(binder, _)| *binder == index).map(|it| it.1.clone());
            self.rebound(binding, part, &Vec::from_iter(own), &pairs)
        };
        node.parts.iter().zip(lists).enumerate().map(part).collect()
    }

    /// A binder with its own names changed by `renames`, and with `pairs` put into all the rest.
    pub fn rebound(
        &mut self,
        binding: &Binding,
        binder: &Term,
        renames: &[(Name, Term)],
        pairs: &[(Name, Term)],
    ) -> Term {
        let binder = binder.resolved();
        let Some(node) = binder.node().filter(|_| self.spend()) else {
            let pairs = if binding.name_in(&binder).is_some() { renames } else { pairs };
            return self.substituted(&binder, pairs);
        };
        let is_a_row = (0..node.parts.len()).any(|part| binding.is_an_operand(node, part));
        let mut parts =
            if is_a_row { self.substituted_parts(node, pairs) } else { node.parts.clone() };
        for index in (0..parts.len()).filter(|&it| !binding.is_an_operand(node, it)) {
            parts[index] = descend(|| self.rebound(binding, &node.parts[index], renames, pairs));
        }
        self.node(node.form(), parts, node.place)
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
            let [old, new] = [&parts[binding.binder], &binder].map(|it| binding.names(it));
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
            let within = if binding.scopes.contains(&binding.binder) { &pairs[..] } else { &[] };
            parts[binding.binder] = self.rebound(binding, &parts[binding.binder], &pairs, within);
            for &scope in binding.scopes.iter().filter(|&&scope| scope != binding.binder) {
                parts[scope] = self.substituted(&parts[scope], &pairs);
            }
        }
        Some(parts)
    }
}
