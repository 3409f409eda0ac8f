//! The names of types in a term: which are free, and putting a type for one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Field, Name, Role, Symbol, Term, Tree, descend};

impl Tree {
    /// The type binders of `term` whose scope holds the field at `offset`.
    pub(crate) fn type_binders_around(&self, term: Term, offset: usize) -> Vec<Name> {
        if !self.construct(term).binds_a_type() {
            return Vec::new();
        }
        let leaves = self.leaves(term);
        let part = leaves.iter().find(|leaf| leaf.offset == offset).map_or("", |it| it.part.name);
        let reaches =
            |role| matches!(role, Role::TypeBinder { scope, .. } if scope.contains(&part));
        let binders = leaves.iter().filter(|leaf| reaches(leaf.part.role));
        binders.map(|leaf| self.parts_at(term, leaf.offset)).collect()
    }

    /// The name that `term` is, if it is that of a type.
    fn type_name(&self, term: Term) -> Option<Symbol> {
        self.construct(term).is_type_name().then(|| self.parts::<Name>(term).symbol)
    }

    /// The names of types that occur free in `root`, though a node may be shared.
    fn free_type_names(&self, root: Term, known: &mut FreeTypeNames) -> FxHashSet<Symbol> {
        if let Some(free) = known.get(&root) {
            return free.clone();
        }
        let mut free = FxHashSet::from_iter(self.type_name(root));
        for (offset, &field) in self.fields(root).iter().enumerate() {
            let Field::Term(child) = field else { continue };
            let mut inner = descend(|| self.free_type_names(child, known));
            for binder in self.type_binders_around(root, offset) {
                inner.remove(&binder.symbol);
            }
            free.extend(inner);
        }
        known.insert(root, free.clone());
        free
    }

    /// `term` with a new name for its `binder`.
    fn renamed(&mut self, term: Term, binder: Name) -> Term {
        let fresh = Name { symbol: self.names.variation(binder.symbol), ..binder };
        let variable = self.add(&super::calculus::TYPE_NAME, binder.span, fresh);
        let mut fields = self.fields(term).to_vec();
        for (offset, field) in fields.iter_mut().enumerate() {
            match field {
                Field::Name(symbol, _) if self.place(term, offset) == binder.place => {
                    *symbol = fresh.symbol
                }
                Field::Term(child) if self.type_binders_around(term, offset).contains(&binder) => {
                    *child = self.with_type_for(*child, binder.symbol, variable).0
                }
                _ => {}
            }
        }
        self.rebuilt(term, &fields)
    }

    /// `term`, with a new name for its type binder if that would capture one that is free in `incoming`.
    pub(crate) fn clear_of(
        &mut self,
        term: Term,
        incoming: &[Term],
        known: &mut FreeTypeNames,
    ) -> Term {
        let mut binders =
            (0..self.fields(term).len()).flat_map(|offset| self.type_binders_around(term, offset));
        let captor = binders.find(|binder| {
            incoming.iter().any(|&it| self.free_type_names(it, known).contains(&binder.symbol))
        });
        captor.map_or(term, |captor| self.renamed(term, captor))
    }

    /// `term` with the type `new` put for `name`, and how many nodes that has looked at. A binder
    /// that would capture is renamed.
    pub(crate) fn with_type_for(&mut self, term: Term, name: Symbol, new: Term) -> (Term, usize) {
        let mut known = FreeTypeNames::default();
        let incoming = self.free_type_names(new, &mut known);
        let mut substitution =
            Substitution { tree: self, name, new, incoming, done: FxHashMap::default() };
        (substitution.apply(term), substitution.done.len() + known.len())
    }
}

pub(crate) type FreeTypeNames = FxHashMap<Term, FxHashSet<Symbol>>;

struct Substitution<'a> {
    tree: &'a mut Tree,
    name: Symbol,
    new: Term,
    incoming: FxHashSet<Symbol>,
    done: FxHashMap<Term, Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, term: Term) -> Term {
        if self.tree.type_name(term) == Some(self.name) {
            return self.new;
        }
        if let Some(&done) = self.done.get(&term) {
            return done;
        }
        let (mut fields, mut captors) = (self.tree.fields(term).to_vec(), Vec::new());
        let mut is_changed = false;
        for (offset, field) in fields.iter_mut().enumerate() {
            let Field::Term(child) = field else { continue };
            let binders = self.tree.type_binders_around(term, offset);
            if binders.iter().all(|binder| binder.symbol != self.name) {
                let new = descend(|| self.apply(*child));
                if new != std::mem::replace(child, new) {
                    is_changed = true;
                    captors.extend(binders.iter().filter(|it| self.incoming.contains(&it.symbol)));
                }
            }
        }
        let result = match captors.first() {
            Some(&captor) => {
                let renamed = self.tree.renamed(term, captor);
                self.apply(renamed)
            }
            None if is_changed => self.tree.rebuilt(term, &fields),
            None => term,
        };
        self.done.insert(term, result);
        result
    }
}
