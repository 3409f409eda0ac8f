//! The terms of a search. Each node knows its sorts and its free names, so that neither is looked for.

mod binding;
mod names;
mod random;
mod sets;
mod unify;
mod weight;

pub(crate) use binding::{Bound, names_in};
pub(crate) use names::Names;
pub(crate) use random::{Dice, Shape, Stock};
pub(crate) use weight::Weight;

use std::cell::RefCell;
use std::rc::Rc;

use dashu_base::BitTest;
use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use super::grammar::Name;
use super::grammar::{APPEND, EACH, EMPTY, FormId, Grammar, PUSH, Slot, SortId, Sorts, only};
use crate::source::Span;

/// An index into [`Store::places`]. What a rule has built has [`NOWHERE`].
pub(crate) type Place = u32;
pub(crate) const NOWHERE: Place = 0;

pub(crate) type Parts = SmallVec<[Term; 3]>;

#[derive(Clone)]
pub(crate) enum Term {
    Number(i64, Place),
    /// A number that does not fit the other kind.
    Big(Rc<(IBig, Weight)>, Place),
    Name(Name, Place),
    Node(Rc<Node>),
    Unknown(Rc<Unknown>),
}

pub(crate) struct Node {
    form: u32,
    pub place: Place,
    /// The greatest index of a name within it.
    newest: u32,
    /// Whether it had no unknown part when it was built. Only then are the next two exact.
    pub is_ground: bool,
    sorts: Sorts,
    /// The [bits](Name::bit) of its free names.
    free: u64,
    pub parts: Parts,
}

/// A part that unification has yet to find.
pub(crate) struct Unknown {
    value: RefCell<Option<Term>>,
    /// The sorts that its value must have.
    pub sorts: Sorts,
    /// How many unknowns were made before it.
    pub age: u64,
}

impl Node {
    pub fn form(&self) -> FormId {
        self.form as usize
    }
}

impl Term {
    pub fn node(&self) -> Option<&Node> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    pub fn name(&self) -> Option<Name> {
        if let Self::Name(name, _) = self { Some(*name) } else { None }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }

    pub fn is_ground(&self) -> bool {
        match self {
            Self::Node(node) => node.is_ground,
            _ => !self.is_unknown(),
        }
    }

    pub fn place(&self) -> Place {
        match self {
            Self::Number(_, place) | Self::Big(_, place) | Self::Name(_, place) => *place,
            Self::Node(node) => node.place,
            Self::Unknown(_) => NOWHERE,
        }
    }

    pub fn is_sequence(&self) -> bool {
        self.node().is_some_and(|node| node.form() <= EACH)
    }

    /// The term itself, or what was found for it if it was unknown.
    #[inline]
    pub fn resolved(&self) -> Self {
        let Self::Unknown(unknown) = self else { return self.clone() };
        let Some(mut term) = unknown.value.borrow().clone() else { return self.clone() };
        while let Self::Unknown(unknown) = &term {
            let Some(next) = unknown.value.borrow().clone() else { break };
            term = next;
        }
        term
    }

    /// Whether the two are equal at a glance, without a look inside.
    #[inline]
    pub fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(one, _), Self::Number(other, _)) => one == other,
            (Self::Big(one, _), Self::Big(other, _)) => one.0 == other.0,
            (Self::Name(one, _), Self::Name(other, _)) => one == other,
            (Self::Node(one), Self::Node(other)) => {
                Rc::ptr_eq(one, other) || one.form == other.form && one.parts.is_empty()
            }
            (Self::Unknown(one), Self::Unknown(other)) => Rc::ptr_eq(one, other),
            _ => false,
        }
    }

    /// Whether the two are equal, bound names and all, as far as their top `levels` show.
    pub fn is_spelt_like(&self, other: &Self, levels: usize) -> bool {
        self.is_identical(other)
            || self.node().zip(other.node()).is_some_and(|(one, other)| {
                let mut parts = one.parts.iter().zip(&other.parts);
                let mut are_alike =
                    || parts.all(|(one, other)| one.is_spelt_like(other, levels - 1));
                levels > 0 && one.form() == other.form() && crate::term::descend(&mut are_alike)
            })
    }

    /// Whether this is that very occurrence, and not only an equal one.
    pub fn is_the_same_occurrence(&self, other: &Self) -> bool {
        self.is_identical(other) && self.place() == other.place()
    }

    /// The items of a sequence, the last first, as far as they are known.
    pub fn items_from_last(&self) -> impl Iterator<Item = Self> + use<> {
        let mut rest = self.resolved();
        std::iter::from_fn(move || {
            let node = rest.node().filter(|node| node.form() == PUSH)?;
            let (earlier, last) = (node.parts[0].resolved(), node.parts[1].resolved());
            rest = earlier;
            Some(last)
        })
    }

    /// The items of a sequence, if its length is known.
    pub fn items(&self) -> Option<Vec<Self>> {
        let (mut items, mut rest) = (Vec::new(), self.resolved());
        while rest.node()?.form() == PUSH {
            items.push(rest.node()?.parts[1].resolved());
            rest = rest.node()?.parts[0].resolved();
        }
        items.reverse();
        (rest.node()?.form() == EMPTY).then_some(items)
    }

    pub fn has_length(&self) -> bool {
        let mut rest = self.resolved();
        while let Some(node) = rest.node().filter(|node| !node.is_ground) {
            rest = node.parts[0].resolved();
        }
        !rest.is_unknown()
    }

    pub fn integer(&self) -> Option<IBig> {
        match self {
            Self::Number(number, _) => Some((*number).into()),
            Self::Big(big, _) => Some(big.0.clone()),
            _ => None,
        }
    }

    /// The order of two numbers.
    pub fn compared(&self, other: &Self) -> Option<std::cmp::Ordering> {
        match (self, other) {
            (Self::Number(one, _), Self::Number(other, _)) => Some(one.cmp(other)),
            _ => Some(self.integer()?.cmp(&other.integer()?)),
        }
    }

    pub fn of_integer(integer: IBig, place: Place) -> Self {
        match i64::try_from(&integer) {
            Ok(small) => Self::Number(small, place),
            Err(_) => {
                let weight = Weight::new(integer.bit_len() / 8);
                Self::Big(Rc::new((integer, weight)), place)
            }
        }
    }

    fn free(&self) -> u64 {
        match self {
            Self::Name(name, _) => name.bit(),
            Self::Node(node) => node.free,
            _ => 0,
        }
    }

    fn newest(&self) -> u32 {
        match self {
            Self::Name(name, _) => name.index,
            Self::Node(node) => node.newest,
            _ => 0,
        }
    }

    /// Whether dropping it would drop other terms too.
    fn owns_more(&self) -> bool {
        match self {
            Self::Node(node) => Rc::strong_count(node) == 1 && !node.parts.is_empty(),
            Self::Unknown(unknown) => Rc::strong_count(unknown) == 1,
            _ => false,
        }
    }
}

/// Drops terms in a loop, since one may be deeper than any stack.
fn release(first: Term) {
    let mut pending: SmallVec<[Term; 8]> = smallvec![first];
    while let Some(mut term) = pending.pop() {
        match &mut term {
            Term::Node(node) => {
                while let Some(part) = Rc::get_mut(node).and_then(|node| node.parts.pop()) {
                    if part.owns_more() {
                        pending.push(part);
                    }
                }
            }
            Term::Unknown(unknown) => {
                pending.extend(Rc::get_mut(unknown).and_then(|it| it.value.get_mut().take()))
            }
            _ => {}
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        weight::remove(size_of::<Self>() + weight::OVERHEAD);
        while let Some(part) = self.parts.pop() {
            if part.owns_more() {
                release(part);
            }
        }
    }
}

impl Drop for Unknown {
    fn drop(&mut self) {
        weight::remove(size_of::<Self>() + weight::OVERHEAD);
        self.value.get_mut().take().filter(Term::owns_more).into_iter().for_each(release);
    }
}

/// An item that a lookup found far back. A store mostly grows, so the next lookup can stop here.
#[derive(Clone)]
pub(crate) struct FarFind {
    pub sequence: Term,
    /// How many items follow it.
    pub later: usize,
    pub item: Term,
}

/// All that the terms of one text and its searches share.
pub(crate) struct Store<'a> {
    pub grammar: &'a Grammar,
    pub names: Names,
    pub places: Vec<Span>,
    /// The unknowns that were found since a choice that may be taken back.
    pub trail: Vec<Rc<Unknown>>,
    /// The age of the next unknown.
    pub age: u64,
    /// Unknowns of this age or more are newer than every choice, and need no entry in the trail.
    pub watermark: u64,
    /// How many more nodes may be visited. Terms share parts, so one walk can be exponential.
    pub work: i64,
    /// The most bytes that may be held.
    pub ceiling: usize,
    pub was_full: bool,
    pub far_finds: Vec<Option<FarFind>>,
    empty: Term,
}

impl<'a> Store<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self {
            grammar,
            names: Names::new(grammar),
            places: vec![Span::NOWHERE],
            trail: Vec::new(),
            age: 0,
            watermark: u64::MAX,
            work: i64::MAX,
            ceiling: usize::MAX,
            was_full: false,
            far_finds: Vec::new(),
            empty: Self::wrapped(Node {
                form: EMPTY as u32,
                place: NOWHERE,
                newest: 0,
                is_ground: true,
                sorts: Sorts::MAX,
                free: 0,
                parts: Parts::new(),
            }),
        }
    }

    fn wrapped(node: Node) -> Term {
        weight::add(size_of::<Node>() + weight::OVERHEAD);
        Term::Node(Rc::new(node))
    }

    /// Counts one visit, and says whether it may be made.
    #[inline]
    pub fn spend(&mut self) -> bool {
        self.work -= 1;
        if self.work % 1024 == 0 && self.is_full() {
            self.work = 0;
        }
        self.work > 0
    }

    /// Whether more memory is held than may be. It stays so until the next search.
    pub fn is_full(&mut self) -> bool {
        self.was_full |= Weight::held() > self.ceiling;
        self.was_full
    }

    pub fn place(&mut self, span: Span) -> Place {
        self.places.push(span);
        self.places.len() as Place - 1
    }

    pub fn span_of(&self, term: &Term) -> Option<Span> {
        Some(self.places[term.place() as usize]).filter(|&span| span != Span::NOWHERE)
    }

    pub fn unknown(&mut self, sorts: Sorts) -> Term {
        weight::add(size_of::<Unknown>() + weight::OVERHEAD);
        self.age += 1;
        Term::Unknown(Rc::new(Unknown { value: RefCell::new(None), sorts, age: self.age - 1 }))
    }

    /// The sorts that a term surely has. A sequence has those that all of its items have.
    #[inline]
    pub fn sorts(&self, term: &Term) -> Sorts {
        match term {
            Term::Node(node) => node.sorts,
            Term::Number(..) | Term::Big(..) => self.grammar.tables.numbers,
            Term::Name(name, _) => name.sorts(self.grammar),
            Term::Unknown(unknown) => unknown.sorts,
        }
    }

    pub fn has_sort(&self, term: &Term, sort: SortId) -> bool {
        self.sorts(term) & only(sort) != 0
    }

    /// Whether a term surely fits a part of a production.
    #[inline]
    pub fn fills(&self, term: &Term, slot: Slot) -> bool {
        match slot {
            Slot::Around { before, middle, after } => {
                self.is_around(term, [before, after], middle.item)
            }
            _ => self.has_sort(term, slot.sort()),
        }
    }

    fn is_around(&self, term: &Term, [before, after]: [Option<SortId>; 2], middle: SortId) -> bool {
        let items = term.items().unwrap_or_default();
        let are_all = |items: &[Term], sort: Option<SortId>| {
            items.iter().all(|item| sort.is_some_and(|sort| self.has_sort(item, sort)))
        };
        let hole = items.iter().position(|item| self.has_sort(item, middle));
        hole.is_some_and(|at| are_all(&items[..at], before) && are_all(&items[at + 1..], after))
    }

    pub fn node(&self, form: FormId, mut parts: Parts, place: Place) -> Term {
        let (mut is_ground, mut free, mut newest) = (true, 0, 0);
        for part in &parts {
            is_ground &= part.is_ground();
            (free, newest) = (free | part.free(), newest.max(part.newest()));
        }
        let sorts = match form {
            EMPTY => return self.empty.clone(),
            PUSH | APPEND | EACH => parts.iter().fold(Sorts::MAX, |all, it| all & self.sorts(it)),
            _ => {
                let own = &self.grammar.forms[form];
                if !own.bindings.is_empty() {
                    free = self.free_under_binders(form, &parts);
                } else if own.is_a_set && is_ground {
                    parts[0] = self.in_order(&parts[0]);
                }
                self.sorts_of_node(form, &parts)
            }
        };
        Self::wrapped(Node { form: form as u32, place, newest, is_ground, sorts, free, parts })
    }

    #[inline]
    fn sorts_of_node(&self, form: FormId, parts: &[Term]) -> Sorts {
        let mut sorts = 0;
        'productions: for production in self.grammar.productions_of(form) {
            for (part, &slot) in parts.iter().zip(&production.slots) {
                if !self.fills(part, slot) {
                    continue 'productions;
                }
            }
            sorts |= self.grammar.sorts_of(production.sort);
        }
        sorts
    }

    pub fn empty(&self) -> Term {
        self.empty.clone()
    }

    /// `start`, with these items after its own.
    pub fn pushed(&self, start: Term, items: impl IntoIterator<Item = Term>) -> Term {
        items.into_iter().fold(start, |all, item| self.node(PUSH, smallvec![all, item], NOWHERE))
    }

    pub fn sequence(&self, items: impl IntoIterator<Item = Term>) -> Term {
        self.pushed(self.empty(), items)
    }

    /// The term with a new unknown for each of its own, so that a search leaves it as it is.
    pub fn renewed(&mut self, term: &Term) -> Term {
        match term {
            Term::Unknown(unknown) => self.unknown(unknown.sorts),
            Term::Node(node) if !node.is_ground => {
                let parts =
                    crate::term::descend(|| node.parts.iter().map(|it| self.renewed(it)).collect());
                self.node(node.form(), parts, node.place)
            }
            _ => term.clone(),
        }
    }

    /// The term with what has been found in the place of each unknown.
    pub fn settled(&mut self, term: &Term) -> Term {
        let term = term.resolved();
        match term.node() {
            Some(node) if !node.is_ground && self.spend() => {
                let parts =
                    crate::term::descend(|| node.parts.iter().map(|it| self.settled(it)).collect());
                self.node(node.form(), parts, node.place)
            }
            _ => term,
        }
    }
}
