//! The variables that live in the store, and how a reader sees them.
//!
//! By need, an argument waits there until its first use evaluates it. It is shown as a binding
//! around the program, so each step is still a program with the same value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::Reduced;
use super::{Focus, Stepper};
use crate::runtime::Order;
use crate::source::Span;
use crate::term::constructs::*;
use crate::term::control::{LET_CC, TRY};
use crate::term::internal::{HOLE, NEEDED};
use crate::term::{Annotation, Name, Symbol, Term, descend};

/// A moment of evaluation, as it is shown.
pub(crate) struct State {
    pub program: Term,
    /// A node of its own, since the redex itself may be shared with other places. Its span is
    /// [`Span::NOWHERE`], by which it can be found again in whatever is made of the program.
    pub redex: Option<Term>,
    pub store: Vec<(Symbol, Term)>,
}

/// The search for the shared variables that a program still needs.
#[derive(Default)]
struct Reach {
    /// What those that are being evaluated have come to.
    under_way: FxHashMap<Symbol, Term>,
    seen: FxHashSet<Symbol>,
    /// Each after those that it needs, unless they need one another.
    found: Vec<(Symbol, Term)>,
}

impl Stepper<'_> {
    /// Makes a variable in the store, and gives the replacement that makes `name` refer to it.
    pub(super) fn stored(&mut self, name: Name, value: Term) -> (Symbol, Term) {
        let taken =
            self.store.contains_key(&name.symbol) || self.free_in_program.contains(&name.symbol);
        let symbol = if taken { self.tree.names.variation(name.symbol) } else { name.symbol };
        self.store.insert(symbol, value);
        (name.symbol, self.variable(Name { symbol, ..name }))
    }

    /// Puts arguments, which in a lazy language need not be values, for names in `body`.
    pub(super) fn passed(&mut self, mut bindings: Vec<(Name, Term)>, body: Term) -> Term {
        for (name, argument) in &mut bindings {
            if self.semantics.order == Order::ByNeed
                && self.shared_name(*argument).is_none()
                && !self.is_value(*argument)
            {
                *argument = self.share(*name, *argument, false);
            }
        }
        self.bound(bindings, body)
    }

    /// A variable that stands for `term`, by need.
    pub(super) fn share(&mut self, name: Name, term: Term, is_recursive: bool) -> Term {
        let (_, variable) = self.stored(name, term);
        self.shared.insert(self.tree.parts::<Name>(variable).symbol, is_recursive);
        variable
    }

    fn shared_name(&self, term: Term) -> Option<Name> {
        let name: Name = self.tree.is(term, &VARIABLE).then(|| self.tree.parts(term))?;
        self.shared.contains_key(&name.symbol).then_some(name)
    }

    /// The evaluation of what `term` stands for, if it is a shared variable that has no value yet.
    ///
    /// One that `rec` has bound cannot be needed inside its own evaluation, which is in the `context`.
    pub(super) fn needed(&mut self, term: Term, context: &[(Term, usize)]) -> Option<Term> {
        let name = self.shared_name(term)?;
        let waiting = self.store[&name.symbol];
        let is_own = |&(outer, _): &(Term, usize)| {
            self.tree.is(outer, &NEEDED) && self.tree.parts::<Name>(outer).symbol == name.symbol
        };
        let is_under_way = self.shared[&name.symbol] && context.iter().any(is_own);
        if is_under_way || self.is_value(waiting) || self.is_out_of_memory() {
            return None;
        }
        Some(self.tree.add(&NEEDED, name.span, (name, waiting)))
    }

    /// A value that mentions a `rec`'s name can get out before the `rec` is done, and a continuation
    /// can finish it twice. Where that is so, the name must be a variable in the store.
    pub(super) fn with_binder_in_store(&mut self, term: Term) -> Option<Term> {
        let name: Name =
            (self.tree.is(term, &REC) && self.has_effects()).then(|| self.tree.parts(term))?;
        if self.placed_early.contains(&name.symbol) {
            return None;
        }
        let unique = self.tree.names.variation(name.symbol);
        self.place_early(unique);
        Some(self.rewritten(term, &[], &|binder| (binder.place == name.place).then_some(unique)))
    }

    /// Gives the binder of a `rec` its place in the store, which is empty as yet.
    pub fn place_early(&mut self, name: Symbol) {
        self.placed_early.insert(name);
        self.store.insert(name, self.tree.add(&HOLE, Span::default(), ()));
    }

    fn has_effects(&self) -> bool {
        [&SET, &SET_BOX, &SET_FIRST, &SET_SECOND, &LET_CC, &TRY]
            .into_iter()
            .any(|construct| self.notation.can_print(construct))
    }

    pub fn state(&mut self, focus: Option<&Focus>) -> State {
        let (mut reach, mut program) = (Reach::default(), self.term);
        let redex = focus.map(|focus| {
            let copy = self.tree.copy(focus.redex);
            let copy = self.named_like(focus.redex, copy);
            program = copy;
            if self.tree.is(copy, &NEEDED) {
                program = self.set_aside(copy, &mut reach);
            }
            let marked = program;
            self.tree.move_to(marked, Span::NOWHERE);
            for &frame in focus.context.iter().rev() {
                program = self.plug(&[frame], program);
                if self.tree.is(program, &NEEDED) {
                    program = self.set_aside(program, &mut reach);
                }
            }
            marked
        });
        let is_listed = |(name, _): &(Symbol, Term)| !self.shared.contains_key(name);
        let entries = self.store.iter().map(|(&name, &it)| (name, it)).filter(is_listed);
        let mut store = if self.has_effects() { entries.collect() } else { Vec::new() };
        if self.shared.is_empty() {
            return State { program, redex, store };
        }
        // What the store's entries need must be listed beside them, and so must a circle of several.
        store.iter().for_each(|&(_, term)| self.reach(term, &mut reach));
        let mut listed = reach.found.len();
        self.reach(program, &mut reach);
        let places: FxHashMap<Symbol, usize> =
            reach.found.iter().enumerate().map(|(place, &(name, _))| (name, place)).collect();
        for (place, &(_, term)) in reach.found.iter().enumerate() {
            let last = self.free(term).keys().filter_map(|it| places.get(it)).copied().max();
            listed = listed.max(last.filter(|&last| last > place).map_or(0, |last| last + 1));
        }
        store.extend(reach.found.drain(..listed));
        for (symbol, term) in reach.found.into_iter().rev() {
            let (span, name) = (Span::default(), self.tree.made_up(symbol));
            program = match self.free(term).contains_key(&symbol) {
                true => self.tree.add(&REC, span, (name, Annotation::NONE, term, program)),
                false => self.tree.add(&LET, span, (vec![(name, Annotation::NONE, term)], program)),
            };
        }
        State { program, redex, store }
    }

    /// The variable that `needed` is evaluating, whose binding is to show how far that has come.
    fn set_aside(&mut self, needed: Term, reach: &mut Reach) -> Term {
        let (name, so_far): (Name, Term) = self.tree.parts(needed);
        reach.under_way.entry(name.symbol).or_insert(so_far);
        self.variable(name)
    }

    fn reach(&mut self, term: Term, reach: &mut Reach) {
        for &symbol in self.free(term).keys() {
            if self.shared.contains_key(&symbol) && reach.seen.insert(symbol) {
                let held = reach.under_way.get(&symbol).copied().unwrap_or(self.store[&symbol]);
                descend(|| self.reach(held, reach));
                reach.found.push((symbol, held));
            }
        }
    }
}

/// The first use of a shared variable has its value, which the others will now find.
pub(super) fn keep(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, value): (Name, Term) = stepper.tree.parts(term);
    stepper.store[&name.symbol] = value;
    Ok(value.into())
}
