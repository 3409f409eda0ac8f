//! Evaluation contexts: finding each place where a hole can be, and filling a hole.

use std::rc::Rc;

use super::lookahead::Guess;
use super::{Frame, Search, Solutions};
use crate::logic::compile::Plug;
use crate::logic::grammar::{HOLE, HOLES, Production, Slot, SortId, Sorts, only};
use crate::logic::terms::{NOWHERE, Node, Parts, Store, Term};

/// Terms share parts, so a small one can have more places than any memory holds.
const STEP_LIMIT: i64 = 1 << 23;

/// One step from a node down to a part, or to an item of a part that is a sequence.
struct Step {
    /// The step that led to the node.
    outer: Option<usize>,
    node: Term,
    part: usize,
    item: Option<usize>,
}

/// Places in one term.
#[derive(Default)]
pub(crate) struct Holes {
    steps: Vec<Step>,
    /// The last step to each place, and what stands there. Outer places come first, then from left to right.
    pub places: Vec<(Option<usize>, Term)>,
}

impl Store<'_> {
    /// The places in `whole` where a context of `sort` can have its hole, and whose term is `wanted`.
    /// Terms of a `barren` sort are passed over.
    pub fn holes(
        &self,
        whole: &Term,
        sort: SortId,
        barren: Sorts,
        wanted: impl Fn(&Term) -> bool,
    ) -> Holes {
        let (grammar, mut holes) = (self.grammar, Holes::default());
        let mut pending = vec![(None, whole.clone(), sort)];
        while let Some((outer, term, sort)) = pending.pop() {
            let parts = grammar.tables.parts[sort];
            if self.sorts(&term) & barren != 0
                || holes.steps.len() as i64 > self.work.min(STEP_LIMIT)
            {
                continue;
            }
            if parts & only(HOLES) != 0 && wanted(&term) {
                holes.places.push((outer, term.clone()));
            }
            let Some(node) = term.node() else { continue };
            let mut inner = Vec::new();
            for production in
                grammar.productions_of(node.form()).filter(|it| parts & only(it.sort) != 0)
            {
                inner.extend(self.openings(node, production));
            }
            inner.sort_by_key(|&(part, item, _, sort)| std::cmp::Reverse((part, item, sort)));
            inner.dedup_by_key(|&mut (part, item, _, sort)| (part, item, sort));
            for (part, item, within, sort) in inner {
                pending.push((Some(holes.steps.len()), within, sort));
                holes.steps.push(Step { outer, node: term.clone(), part, item });
            }
        }
        holes
    }

    /// Where one production of a context lets the hole be: the part, the item, its term and its sort.
    fn openings(
        &self,
        node: &Node,
        production: &Production,
    ) -> Vec<(usize, Option<usize>, Term, SortId)> {
        let Some(part) = self.grammar.part_with_hole(production) else { return Vec::new() };
        let mut others = node.parts.iter().zip(&production.slots).enumerate();
        if !others.all(|(index, (term, &slot))| index == part || self.fills(term, slot)) {
            return Vec::new();
        }
        let Slot::Around { before, middle, after } = production.slots[part] else {
            return vec![(part, None, node.parts[part].clone(), production.slots[part].sort())];
        };
        let items = node.parts[part].items().unwrap_or_default();
        let fits = |sort: Option<SortId>| {
            move |item: &&Term| sort.is_some_and(|it| self.has_sort(item, it))
        };
        let last = items.iter().take_while(fits(before)).count();
        let first =
            items.len().saturating_sub(items.iter().rev().take_while(fits(after)).count() + 1);
        let possible = items.iter().enumerate().take(last + 1).skip(first);
        possible.map(|(index, item)| (part, Some(index), item.clone(), middle.item)).collect()
    }

    /// The term that `steps` lead into, with `filler` at the end of the step `last`.
    fn rebuilt(&self, steps: &[Step], mut last: Option<usize>, mut filler: Term) -> Term {
        while let Some(Step { outer, node: Term::Node(node), part, item }) =
            last.map(|it| &steps[it])
        {
            let mut parts = node.parts.clone();
            parts[*part] = match item.zip(parts[*part].items()) {
                Some((index, mut items)) => {
                    items[index] = filler;
                    self.sequence(items)
                }
                None => filler,
            };
            (filler, last) = (self.node(node.form(), parts, node.place), *outer);
        }
        filler
    }

    fn filled(&self, context: &Term, filler: Term) -> Term {
        let has_hole = |term: &Term| self.sorts(term) & self.grammar.tables.contexts != 0;
        let opening = |(part, term): (usize, &Term)| match term.items() {
            Some(items) => {
                items.iter().position(has_hole).map(|it| (part, Some(it), items[it].clone()))
            }
            None => has_hole(term).then(|| (part, None, term.clone())),
        };
        let (mut steps, mut term) = (Vec::new(), context.clone());
        while let Some((part, item, inner)) =
            term.node().and_then(|it| it.parts.iter().enumerate().find_map(opening))
        {
            steps.push(Step { outer: steps.len().checked_sub(1), node: term, part, item });
            term = inner;
        }
        self.rebuilt(&steps, steps.len().checked_sub(1), filler)
    }
}

impl<'a> Search<'_, 'a> {
    pub(super) fn plug(&mut self, frame: &mut Frame<'a>, plug: &Plug) -> Option<bool> {
        let context = self.settled(frame, &plug.context);
        if context.is_ground() {
            let filler = self.build(&plug.filler, &mut frame.registers, frame.clause);
            let whole = self.store.filled(&context, filler);
            return Some(self.fits(frame, &plug.whole, &whole));
        }
        let whole = Some(self.settled(frame, &plug.whole)).filter(Term::is_ground)?;
        let clause = frame.clause;
        let may_fit = |term: &Term| {
            self.may_match(
                &plug.filler,
                term,
                &mut Guess::from_elem(None, clause.registers.len()),
                clause,
            )
        };
        let holes = self.store.holes(&whole, plug.sort, plug.barren, may_fit);
        let count = holes.steps.len() as i64;
        self.store.was_full |= count > STEP_LIMIT;
        self.store.work = if count > STEP_LIMIT { 0 } else { self.store.work - count };
        Some(self.next_hole(frame, plug, Rc::new(holes), 0))
    }

    pub(super) fn next_hole(
        &mut self,
        frame: &mut Frame<'a>,
        plug: &Plug,
        holes: Rc<Holes>,
        index: usize,
    ) -> bool {
        let Some((last, filler)) = holes.places.get(index) else { return false };
        if index + 1 < holes.places.len() {
            self.leave_choice(frame, Solutions::Holes(holes.clone(), index + 1));
        }
        frame.proof.iter_mut().for_each(|proof| proof.focus = Some(filler.clone()));
        self.fits(frame, &plug.filler, filler) && {
            let context = self.store.rebuilt(
                &holes.steps,
                *last,
                self.store.node(HOLE, Parts::new(), NOWHERE),
            );
            self.fits(frame, &plug.context, &context)
        }
    }
}
