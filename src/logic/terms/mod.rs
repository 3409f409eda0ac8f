//! The terms of a search. Each node knows its sorts and its free names, so that neither is looked for.

mod binding;
mod names;
mod random;
mod sets;
mod store;
mod unify;
mod weight;

pub(crate) use binding::{Bound, names_in};
pub(crate) use names::Names;
pub(crate) use random::{Dice, Shape, Stock};
pub(crate) use store::{FarFind, Store};
pub(crate) use weight::Weight;

use std::cell::RefCell;
use std::rc::Rc;

use dashu_base::BitTest;
use dashu_int::IBig;
use smallvec::{SmallVec, smallvec};

use super::grammar::{EACH, EMPTY, FormId, Name, PUSH, Sorts};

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
