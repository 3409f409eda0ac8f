//! A value in one machine word.

use crate::term::Term;

/// An integer of 63 bits, shifted left by one; or else a [`Kind`] in the low four bits, and a
/// payload above. Integers therefore add and compare as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Value(i64);

/// What a value that is not a small integer is. The payload of the first five is a heap address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Kind {
    /// A header with the entry and the arity, and then the captured values.
    Closure = 1,
    Pair = 3,
    Cons = 5,
    Cell = 7,
    /// A header with the variant and the number of fields, and then the fields.
    Variant = 9,
    /// An index among the big numbers, floats and strings.
    External = 11,
    /// The empty list, with its annotation if it was written with one.
    Empty = 13,
    Constant = 15,
}

impl Value {
    pub(super) const FALSE: Self = Self::tagged(Kind::Constant, 0);
    pub(super) const TRUE: Self = Self::tagged(Kind::Constant, 1);
    pub(super) const VOID: Self = Self::tagged(Kind::Constant, 2);
    /// What a recursive binding holds until its right side has finished.
    pub(super) const UNFINISHED: Self = Self::tagged(Kind::Constant, 3);

    pub(super) const fn tagged(kind: Kind, payload: usize) -> Self {
        Self((payload as i64) << 4 | kind as i64)
    }

    pub(super) fn boolean(boolean: bool) -> Self {
        Self::tagged(Kind::Constant, usize::from(boolean))
    }

    pub(super) fn small(integer: i64) -> Option<Self> {
        integer.checked_mul(2).map(Self)
    }

    pub(super) fn tiny(integer: i32) -> Self {
        Self(i64::from(integer) << 1)
    }

    pub(super) fn empty(annotation: Option<Term>) -> Self {
        Self::tagged(Kind::Empty, annotation.map_or(0, |written| written.index() + 1))
    }

    /// Two numbers in the guise of an integer, which the collector leaves alone.
    pub(super) fn header(high: u32, low: u32) -> Self {
        Self(i64::from(high) << 32 | i64::from(low) << 1)
    }

    pub(super) fn unpack(self) -> (u32, u32) {
        ((self.0 >> 32) as u32, self.0 as u32 >> 1)
    }

    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 & 15 == kind as i64
    }

    pub(super) fn is_list(self) -> bool {
        self.is(Kind::Cons) || self.is(Kind::Empty)
    }

    pub(super) fn is_on_heap(self) -> bool {
        self.0 & 1 == 1 && self.0 & 15 <= Kind::Variant as i64
    }

    pub(super) fn payload(self) -> usize {
        (self.0 as u64 >> 4) as usize
    }

    pub(super) fn moved_to(self, address: usize) -> Self {
        Self((address as i64) << 4 | self.0 & 15)
    }

    pub(super) fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    /// Both words, if both values are small integers.
    fn both_small(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0, other.0))
    }

    pub(super) fn add(self, other: Self) -> Option<Self> {
        self.both_small(other).and_then(|(left, right)| left.checked_add(right)).map(Self)
    }

    pub(super) fn subtract(self, other: Self) -> Option<Self> {
        self.both_small(other).and_then(|(left, right)| left.checked_sub(right)).map(Self)
    }

    pub(super) fn multiply(self, other: Self) -> Option<Self> {
        self.both_small(other).and_then(|(left, right)| left.checked_mul(right >> 1)).map(Self)
    }

    pub(super) fn compare(self, other: Self) -> Option<std::cmp::Ordering> {
        self.both_small(other).map(|(left, right)| left.cmp(&right))
    }
}
