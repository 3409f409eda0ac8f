//! Which binder each name refers to, worked out from what constructs declare.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constructs::VARIABLE;
use super::{Construct, Field, Name, Role, Symbol, Term, Tree, descend};

/// The subexpressions that fill one part of a node, and the names that the node binds for them.
pub(crate) struct Region {
    /// Binders that reach every member.
    pub shared: Vec<Name>,
    pub members: Vec<Member>,
}

pub(crate) struct Member {
    pub term: Term,
    /// Its index among the node's fields.
    pub offset: usize,
    /// Binders of its own row, which hide the shared ones.
    pub own: Vec<Name>,
}

/// The subexpressions of `term`, grouped so that a node with many rows costs linear time.
pub(crate) fn regions(tree: &Tree, term: Term) -> Vec<Region> {
    if tree.children(term).next().is_none() && !tree.construct(term).binds() {
        return Vec::new();
    }
    let leaves = tree.leaves(term);
    let parts = tree.construct(term).leaves();
    let expressions = parts.iter().filter(|part| matches!(part.role, Role::Expression));
    let region = |part: &&super::Part| {
        let filled = || leaves.iter().filter(|leaf| leaf.part.name == part.name);
        let in_rows = filled().any(|leaf| leaf.row.is_some());
        let mut shared = Vec::new();
        let mut by_row: FxHashMap<u32, Vec<Name>> = FxHashMap::default();
        for leaf in &leaves {
            if let (Role::Binder { scope, every_row }, Field::Name(symbol, span)) =
                (leaf.part.role, leaf.field)
                && scope.contains(&part.name)
            {
                let binder = Name { symbol, span, place: tree.place(term, leaf.offset) };
                match leaf.row {
                    Some(row) if in_rows && !every_row => {
                        by_row.entry(row).or_default().push(binder)
                    }
                    _ => shared.push(binder),
                }
            }
        }
        let member = |leaf: &super::Leaf| {
            let Field::Term(term) = leaf.field else { return None };
            let own = leaf.row.and_then(|row| by_row.get(&row).cloned()).unwrap_or_default();
            Some(Member { term, offset: leaf.offset, own })
        };
        Region { members: filled().filter_map(member).collect(), shared }
    };
    expressions.map(region).collect()
}

/// The names that `term` itself uses, not counting its subexpressions.
pub(crate) fn uses(tree: &Tree, term: Term) -> impl Iterator<Item = Name> {
    tree.leaves(term).into_iter().filter_map(move |leaf| match (leaf.part.role, leaf.field) {
        (Role::Reference, Field::Name(symbol, span)) => {
            Some(Name { symbol, span, place: tree.place(term, leaf.offset) })
        }
        _ => None,
    })
}

/// One use of a name.
pub(crate) struct Reference {
    pub term: Term,
    pub name: Name,
    /// The place of its binder, unless it is free.
    pub binder: Option<u32>,
}

pub(crate) fn references(tree: &Tree, root: Term) -> Vec<Reference> {
    references_to(tree, root, &|_| true)
}

/// The same for some names. Nodes that have none of them are passed through at little cost.
fn references_to(tree: &Tree, root: Term, is_wanted: &dyn Fn(Symbol) -> bool) -> Vec<Reference> {
    let mut resolver =
        Resolver { tree, is_wanted, binders: FxHashMap::default(), found: Vec::new() };
    resolver.visit(root);
    resolver.found
}

/// The names that are free in `root`, each once, in order of appearance.
pub(crate) fn free_names(tree: &Tree, root: Term) -> Vec<Symbol> {
    let mut seen = FxHashSet::default();
    let free = references(tree, root).into_iter().filter(|reference| reference.binder.is_none());
    free.map(|reference| reference.name.symbol).filter(|&symbol| seen.insert(symbol)).collect()
}

/// The names that are bound around `target`, which lies somewhere in `root`.
pub(crate) fn visible_at(tree: &Tree, root: Term, target: Term) -> Vec<Symbol> {
    let mut parents = FxHashMap::default();
    for parent in tree.descendants(root).take_while(|&term| term != target) {
        parents.extend(tree.children(parent).map(|child| (child, parent)));
    }
    let (mut names, mut child) = (Vec::new(), target);
    while let Some(&parent) = parents.get(&child) {
        for region in regions(tree, parent) {
            if let Some(member) = region.members.iter().find(|member| member.term == child) {
                names.extend(member.own.iter().chain(&region.shared).map(|binder| binder.symbol));
            }
        }
        child = parent;
    }
    names
}

/// Whether a construct may assign to a name: any use other than a plain variable counts.
pub(crate) fn assigns(construct: &Construct) -> bool {
    *construct != VARIABLE
        && construct.parts.iter().any(|part| matches!(part.role, Role::Reference))
}

/// The places of the binders in `root` that are the target of an assignment.
pub(crate) fn assigned_binders(tree: &Tree, root: Term) -> FxHashSet<u32> {
    if !tree.any_construct(assigns) {
        return FxHashSet::default();
    }
    let assignments = tree.descendants(root).filter(|&it| assigns(tree.construct(it)));
    let names: FxHashSet<Symbol> =
        assignments.flat_map(|it| uses(tree, it)).map(|it| it.symbol).collect();
    let references = references_to(tree, root, &|it| names.contains(&it)).into_iter();
    references
        .filter(|it| !tree.is(it.term, &VARIABLE))
        .filter_map(|reference| reference.binder)
        .collect()
}

struct Resolver<'a> {
    tree: &'a Tree,
    is_wanted: &'a dyn Fn(Symbol) -> bool,
    binders: FxHashMap<Symbol, Vec<u32>>,
    found: Vec<Reference>,
}

impl Resolver<'_> {
    fn visit(&mut self, term: Term) {
        let tree = self.tree;
        let is_wanted =
            |it: &Field| matches!(*it, Field::Name(symbol, _) if (self.is_wanted)(symbol));
        if !tree.fields(term).iter().any(is_wanted) {
            return tree.children(term).for_each(|it| descend(|| self.visit(it)));
        }
        for name in uses(tree, term).filter(|it| (self.is_wanted)(it.symbol)) {
            let binder = self.binders.get(&name.symbol).and_then(|places| places.last().copied());
            self.found.push(Reference { term, name, binder });
        }
        for region in regions(self.tree, term) {
            self.under(&region.shared, |resolver| {
                for member in &region.members {
                    resolver.under(&member.own, |resolver| descend(|| resolver.visit(member.term)));
                }
            });
        }
    }

    fn under(&mut self, binders: &[Name], visit: impl FnOnce(&mut Self)) {
        for binder in binders {
            self.binders.entry(binder.symbol).or_default().push(binder.place);
        }
        visit(self);
        for binder in binders {
            self.binders.entry(binder.symbol).or_default().pop();
        }
    }
}
