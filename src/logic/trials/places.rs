//! The places in an instance, and what is in scope at each.

use super::{Explorer, Instance};
use crate::logic::grammar::Name;
use crate::logic::terms::{NOWHERE, Shape, Store, Term};
use crate::term::descend;

#[derive(Clone)]
pub(super) struct Place {
    pub term: Term,
    pub shape: Shape,
    /// The index of the place around it, and which part of that it is. At the top, which part of the instance.
    pub parent: Option<usize>,
    pub part: usize,
}

impl Explorer<'_> {
    /// Outer places come before those within them.
    pub(super) fn places(&self, instance: &[Term]) -> Vec<Place> {
        let roots = instance.iter().zip(&self.claim.parts).enumerate();
        let roots = roots.map(|(part, (term, own))| Place {
            term: term.clone(),
            shape: own.shape,
            parent: None,
            part,
        });
        let (mut places, mut next) = (Vec::from_iter(roots), 0);
        while let Some(Place { term, shape, .. }) = places.get(next).cloned() {
            for (node, (part, inner)) in term
                .node()
                .into_iter()
                .flat_map(|it| std::iter::repeat(it).zip(it.parts.iter().enumerate()))
            {
                let shape = self.run.store.grammar.shape_of_part(node, part, shape);
                places.push(Place { term: inner.clone(), shape, parent: Some(next), part });
            }
            next += 1;
        }
        places
    }

    pub(super) fn replaced(
        &self,
        instance: &[Term],
        places: &[Place],
        mut index: usize,
        mut new: Term,
    ) -> Instance {
        while let Some((outer, node)) =
            places[index].parent.and_then(|it| Some((it, places[it].term.node()?)))
        {
            let mut parts = node.parts.clone();
            parts[places[index].part] = new;
            (index, new) = (outer, self.run.store.node(node.form(), parts, NOWHERE));
        }
        let mut instance = Instance::from(instance);
        instance[places[index].part] = new;
        instance
    }

    /// Whether `other` may stand in the place.
    pub(super) fn suits(&self, place: &Place, other: &Place) -> bool {
        place.shape.levels == other.shape.levels
            && place.shape.sorts & !self.run.store.sorts(&other.term) == 0
    }

    /// The names that are bound around a place, the innermost first, each with the place that binds it.
    pub(super) fn scope(&self, places: &[Place], index: usize) -> Vec<(Name, usize)> {
        let (mut scope, mut inner) = (Vec::new(), index);
        while let Some((outer, node)) =
            places[inner].parent.and_then(|it| Some((it, places[it].term.node()?)))
        {
            let bindings = self.run.store.grammar.forms[node.form()].bindings.iter();
            for binding in bindings.filter(|it| it.scopes.contains(&places[inner].part)) {
                scope.extend(
                    binding.names(&node.parts[binding.binder]).iter().map(|&it| (it, outer)),
                );
            }
            inner = outer;
        }
        scope
    }

    /// If the place has a name that is bound, the place that binds it.
    pub(super) fn binding_of(&self, places: &[Place], index: usize) -> Option<usize> {
        let grammar = self.run.store.grammar;
        let name = places[index]
            .term
            .name()
            .filter(|name| name.sorts(grammar) != places[index].shape.sorts)?;
        self.scope(places, index).into_iter().find(|(own, _)| *own == name).map(|(_, outer)| outer)
    }
}

impl Store<'_> {
    /// `term` with `new` wherever it has the phrase `old`.
    pub(super) fn with_all_replaced(&self, term: &Term, old: &Term, new: &Term) -> Term {
        match term.node() {
            _ if term.is_spelt_like(old, usize::MAX) => new.clone(),
            Some(node) => {
                let parts = descend(|| {
                    node.parts.iter().map(|it| self.with_all_replaced(it, old, new)).collect()
                });
                self.node(node.form(), parts, NOWHERE)
            }
            None => term.clone(),
        }
    }
}
