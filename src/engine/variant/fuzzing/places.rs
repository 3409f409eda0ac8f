//! The places of a program, and what is in scope at each.

use std::rc::Rc;

use crate::term::scope::regions;
use crate::term::{Field, Name, Term, Tree};

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub term: Term,
    /// The index of the place around it, and which of that node's fields this is.
    pub parent: Option<(usize, usize)>,
}

/// Every node of a program, each after its parent.
pub(crate) fn places(tree: &Tree, root: Term) -> Vec<Place> {
    let mut places = Vec::with_capacity(32);
    places.push(Place { term: root, parent: None });
    let mut index = 0;
    while let Some(&Place { term, .. }) = places.get(index) {
        for (offset, field) in tree.fields(term).iter().enumerate() {
            if let &Field::Term(term) = field {
                places.push(Place { term, parent: Some((index, offset)) });
            }
        }
        index += 1;
    }
    places
}

/// The nodes around a place from the inside out, each with the field that leads to it.
pub(crate) fn around(places: &[Place], index: usize) -> impl Iterator<Item = (Term, usize)> {
    let outward = std::iter::successors(places[index].parent, |&(index, _)| places[index].parent);
    outward.map(|(index, offset)| (places[index].term, offset))
}

/// The names in scope, in groups that were bound together.
#[derive(Clone, Default)]
pub(super) struct InScope {
    pub groups: Vec<Rc<[Name]>>,
    pub types: Vec<Name>,
}

impl InScope {
    pub fn at(tree: &Tree, places: &[Place], index: usize) -> Self {
        let around: Vec<_> = around(places, index).collect();
        around
            .into_iter()
            .rfold(Self::default(), |scope, (term, offset)| scope.inside(tree, term, offset))
    }

    pub fn with(mut self, binder: Name) -> Self {
        self.groups.push([binder].into());
        self
    }

    /// This, with what `term` binds for one of its fields.
    pub fn inside(mut self, tree: &Tree, term: Term, offset: usize) -> Self {
        if !tree.fields(term).iter().any(|it| matches!(it, Field::Name(..))) {
            return self;
        }
        self.types.extend(tree.type_binders_around(term, offset));
        for region in regions(tree, term) {
            if let Some(member) = region.members.iter().find(|it| it.offset == offset) {
                let groups = [&region.shared, &member.own].into_iter().filter(|it| !it.is_empty());
                self.groups.extend(groups.map(|it| it[..].into()));
            }
        }
        self
    }

    /// From the outermost to the innermost.
    pub fn names(&self) -> impl DoubleEndedIterator<Item = Name> + Clone {
        self.groups.iter().flat_map(|group| group.iter().copied())
    }
}
