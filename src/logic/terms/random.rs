//! Filling the unknown parts of a term with random phrases of the grammar.

use std::rc::Rc;

use fastrand::Rng;

use super::{NOWHERE, Names, Node, Parts, Store, Term, Unknown, names_in};
use crate::logic::grammar::{Name, *};
use crate::term::descend;

/// How many names each sort has. Few are enough, and make it likely that two meet.
const NAMES_PER_SORT: usize = 6;
const CROWDED_NAMES: usize = 2;
const NUMBERS: [i64; 12] = [0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 7, -1];
const STRINGS: [&str; 3] = ["\"\"", "\"a\"", "\"bc\""];
const LENGTHS: [usize; 8] = [0, 0, 1, 1, 1, 2, 2, 3];
/// A phrase may have to be of several sorts at once, and is drawn this often in the hope of that.
const DRAWS: usize = 4;

/// What may stand in some place of a term.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The sorts of the phrase, or of the innermost items.
    pub sorts: Sorts,
    /// How many levels of sequences are around those.
    pub levels: usize,
}

impl Grammar {
    pub fn shape_of(&self, slot: Slot) -> Shape {
        Shape { sorts: self.sorts_of(slot.sort()), levels: usize::from(slot.sequence().is_some()) }
    }

    /// The shape of one part of a node, by the production of its form that allows the most there.
    pub fn shape_of_part(&self, node: &Node, part: usize, whole: Shape) -> Shape {
        if node.form() == PUSH {
            return Shape { levels: whole.levels.max(1) - part, ..whole };
        }
        let shapes = self.productions_of(node.form()).map(|it| self.shape_of(it.slots[part]));
        let of_terms = shapes.filter(|shape| self.context_in(shape.sorts).is_none());
        of_terms
            .min_by_key(|shape| shape.sorts.count_ones())
            .unwrap_or(Shape { levels: 0, ..whole })
    }

    fn context_in(&self, sorts: Sorts) -> Option<SortId> {
        members(sorts & self.tables.contexts).next()
    }
}

/// One way to begin a phrase.
#[derive(Clone, Copy)]
enum Start {
    Number,
    Name(SortId),
    /// With the height of its lowest phrase.
    Form(usize, usize),
}

/// What random phrases of one grammar are made from.
pub(crate) struct Stock {
    /// A table that has all the names below.
    pub names: Names,
    by_sort: Vec<Vec<Name>>,
    starts: Vec<Vec<Start>>,
}

impl Stock {
    pub fn new(grammar: &Grammar) -> Self {
        let (mut names, mut taken) = (Names::new(grammar), Vec::new());
        let names_of = |(sort, own): (SortId, &Sort)| {
            let Kind::Name(shape) = &own.kind else {
                let strings = STRINGS.iter().filter(|_| own.kind == Kind::Text);
                return strings.map(|string| names.name(string, sort)).collect();
            };
            let is_free = |it: &String| !grammar.tokens.contains_key(it) && !taken.contains(it);
            let spellings = shape.spellings(&own.names[0]).filter(is_free).take(NAMES_PER_SORT);
            let spellings = Vec::from_iter(spellings);
            taken.extend(spellings.clone());
            spellings.iter().map(|spelling| names.name(spelling, sort)).collect()
        };
        let by_sort = grammar.sorts.iter().enumerate().map(names_of).collect();

        let (count, mut heights) = (grammar.sorts.len(), vec![usize::MAX; grammar.sorts.len()]);
        let mut starts = Vec::new();
        // Each round finds the heights of at least one more sort.
        for _ in 0..=count {
            starts = Vec::from_iter((0..count).map(|sort| starts_of(grammar, sort, &heights)));
            heights = starts.iter().map(|own| lowest(own)).collect();
        }
        Self { names, by_sort, starts }
    }

    /// The name itself if the stock has it, and else one of its sort that the stock does have.
    pub fn stand_in(&self, name: Name) -> Name {
        let own = &self.by_sort[name.sort()];
        let is_stocked = (name.index as usize) < self.names.count();
        if is_stocked { name } else { own[own.len() - 1 - name.index as usize % 3] }
    }
}

fn starts_of(grammar: &Grammar, sort: SortId, heights: &[usize]) -> Vec<Start> {
    let parts = grammar.tables.parts[sort];
    let leaves = members(parts).filter_map(|part| match grammar.sorts[part].kind {
        Kind::Number => Some(Start::Number),
        Kind::Name(_) | Kind::Text => Some(Start::Name(part)),
        _ => None,
    });
    let forms = grammar.productions.iter().enumerate().filter_map(|(index, own)| {
        let height = |slot: &Slot| match slot {
            Slot::Many(_) => 1,
            _ => heights[slot.sort()].saturating_add(1),
        };
        let is_own = parts & only(own.sort) != 0 && grammar.role(own.form) == Role::Phrase;
        is_own.then(|| Start::Form(index, own.slots.iter().map(height).max().unwrap_or(0)))
    });
    leaves.chain(forms).collect()
}

fn height(start: &Start) -> usize {
    if let Start::Form(_, height) = start { *height } else { 0 }
}

fn lowest(starts: &[Start]) -> usize {
    starts.iter().map(height).min().unwrap_or(usize::MAX)
}

/// The random choices for one instance.
pub(crate) struct Dice<'a> {
    pub random: Rng,
    stock: &'a Stock,
    /// Whether binders share a few names, so that they hide and capture one another.
    is_crowded: bool,
    /// The names that the instance has, and those that are bound around the place being filled.
    used: Vec<Name>,
    scope: Vec<Name>,
}

impl<'a> Dice<'a> {
    pub fn new(stock: &'a Stock, seed: u64, around: &[Term]) -> Self {
        let mut random = Rng::with_seed(seed);
        let used = around.iter().flat_map(names_in).collect();
        Self { is_crowded: random.u32(..4) == 0, random, stock, used, scope: Vec::new() }
    }

    /// Makes `term` ground, with about `size` nodes for each unknown. It is false if no phrase fits.
    pub fn fill(&mut self, store: &mut Store, term: &Term, shape: Shape, size: usize) -> bool {
        match term.resolved() {
            Term::Unknown(unknown) => {
                self.begin(store, &unknown, shape, size)
                    && self.fill_parts(store, &term.resolved(), shape, Some(size))
            }
            known => self.fill_parts(store, &known, shape, None),
        }
    }

    /// The parts of a node that was just begun share its `size`.
    fn fill_parts(
        &mut self,
        store: &mut Store,
        term: &Term,
        shape: Shape,
        size: Option<usize>,
    ) -> bool {
        let Some(node) = term.node().filter(|node| !node.is_ground) else { return true };
        let (grammar, count) = (store.grammar, node.parts.len());
        let bindings = &grammar.forms[node.form()].bindings;
        let binders = bindings.iter().map(|binding| binding.binder);
        store.spend()
            && binders.chain(0..count).all(|part| {
                let outer = self.scope.len();
                for binding in bindings.iter().filter(|it| it.scopes.contains(&part)) {
                    self.scope.extend(binding.names(&node.parts[binding.binder]));
                }
                let most = size.map_or(3, |size| 2 * size.saturating_sub(1) / count.max(2));
                let (own, size) =
                    (grammar.shape_of_part(node, part, shape), self.random.usize(most / 2..=most));
                let is_filled = descend(|| self.fill(store, &node.parts[part], own, size));
                self.scope.truncate(outer);
                is_filled
            })
    }

    /// Gives an unknown its outermost form, or its length.
    pub fn begin(
        &mut self,
        store: &mut Store,
        unknown: &Rc<Unknown>,
        shape: Shape,
        size: usize,
    ) -> bool {
        let sorts = if unknown.sorts == 0 { shape.sorts } else { unknown.sorts };
        if shape.levels > 0 {
            let length = if size == 0 { 0 } else { LENGTHS[self.random.usize(..LENGTHS.len())] };
            let items = Vec::from_iter((0..length).map(|_| store.unknown(sorts)));
            return store.bind(unknown, store.sequence(items));
        }
        let grammar = store.grammar;
        let Some(sort) = members(sorts).max_by_key(|&it| grammar.tables.above[it].count_ones())
        else {
            return false;
        };
        (0..DRAWS).any(|_| {
            let start = match grammar.is_name(sort) {
                true => Some(Term::Name(self.new_name(sort), NOWHERE)),
                false => self.start(store, sort, size),
            };
            start.is_some_and(|start| store.bind(unknown, start))
        })
    }

    fn start(&mut self, store: &mut Store, sort: SortId, size: usize) -> Option<Term> {
        let starts = &self.stock.starts[sort];
        let lowest = lowest(starts);
        let weight = |start: &Start| match *start {
            _ if size <= 1 && height(start) > lowest => 0.0,
            _ if size > 2 && height(start) == lowest => 0.1,
            Start::Name(own) if self.scope.iter().any(|name| name.sort() == own) => 4.0,
            Start::Name(_) if size == 0 => 1e-6,
            Start::Name(_) => 0.5,
            _ => 1.0,
        };
        let weighted = Vec::from_iter(starts.iter().map(|start| (weight(start), *start)));
        Some(match self.in_random_order(weighted).next()? {
            Start::Number if size == 0 => Term::Number(0, NOWHERE),
            Start::Number => Term::Number(*self.random.choice(&NUMBERS)?, NOWHERE),
            Start::Name(sort) => Term::Name(self.old_name(store.grammar, sort), NOWHERE),
            Start::Form(production, _) => self.node(store, &store.grammar.productions[production]),
        })
    }

    /// A node whose parts are unknown, but for the names that it only mentions.
    pub fn node(&mut self, store: &mut Store, production: &Production) -> Term {
        let grammar = store.grammar;
        let bindings = &grammar.forms[production.form].bindings;
        let part = |(index, slot): (usize, &Slot)| match *slot {
            Slot::One(sort)
                if grammar.is_name(sort) && bindings.iter().all(|it| it.binder != index) =>
            {
                Term::Name(self.old_name(grammar, sort), NOWHERE)
            }
            Slot::Around { before, middle, after } => {
                let [before, after] = [before, after].map(|it| it.filter(|_| self.random.bool()));
                let sorts = [before, Some(middle.item), after].into_iter().flatten();
                let items = Vec::from_iter(sorts.map(|sort| store.unknown(grammar.sorts_of(sort))));
                store.sequence(items)
            }
            _ => store.unknown(grammar.sorts_of(slot.sort())),
        };
        let parts: Parts = production.slots.iter().enumerate().map(part).collect();
        store.node(production.form, parts, NOWHERE)
    }

    pub fn new_name(&mut self, sort: SortId) -> Name {
        let own = &self.stock.by_sort[sort];
        let unused = own.iter().find(|name| !self.is_crowded && !self.used.contains(name));
        let name = *unused.unwrap_or_else(|| &own[self.random.usize(..CROWDED_NAMES)]);
        self.used.push(name);
        name
    }

    /// A name that is in scope, or else is likely to be known.
    fn old_name(&mut self, grammar: &Grammar, sort: SortId) -> Name {
        let constants = grammar.constants.iter().enumerate();
        let constants = constants.map(|(index, &(_, sort))| Name::new(index, sort));
        let known = Vec::from_iter(self.used.iter().copied().chain(constants));
        for (names, odds) in [(&self.scope, 20), (&known, 5)] {
            let own = Vec::from_iter(names.iter().filter(|name| name.sort() == sort));
            if let Some(&name) = self.random.choice(own).filter(|_| self.random.u32(..odds) > 0) {
                return name;
            }
        }
        let name = self.stock.by_sort[sort][self.random.usize(..CROWDED_NAMES)];
        self.used.push(name);
        name
    }

    /// The items that have some weight. The heavier one is, the sooner it is likely to come.
    pub fn in_random_order<T>(
        &mut self,
        mut items: Vec<(f64, T)>,
    ) -> impl Iterator<Item = T> + use<T> {
        items.retain(|(weight, _)| *weight > 0.0);
        items.iter_mut().for_each(|(weight, _)| *weight = -self.random.f64().ln() / *weight);
        items.sort_by(|one, other| one.0.total_cmp(&other.0));
        items.into_iter().map(|(_, item)| item)
    }
}
