//! A value in one machine word.

use std::cmp::Ordering;

use crate::term::{Arithmetic, Term};

/// A value, told by its lowest bits:
///
/// | Bits | Above them |
/// |---|---|
/// | `0` | an integer of 63 bits, so that integers add and compare as they are |
/// | `11` | a float, but for two bits of its exponent; see [`Value::float`] |
/// | `01` | three more bits of a [`Kind`], and then a payload |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Value(i64);

const KIND_BITS: u32 = 5;
const KIND_MASK: i64 = (1 << KIND_BITS) - 1;

/// Added to a float, this makes the second and third bit of every common exponent `11`.
const FLOAT_BIAS: u64 = (3 << 60) + (1 << 59);
/// This brings those two bits round to the bottom.
const FLOAT_ROTATION: u32 = 4;

/// What a value is that is no small number. The payload of the first five is a heap address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Kind {
    /// A header with the entry and the arity, and then the captured values.
    Closure = 1,
    Pair = 5,
    Cons = 9,
    Cell = 13,
    /// A header with the variant and the number of fields, and then the fields.
    Variant = 17,
    /// An index among the strings, and the numbers that do not fit a word.
    External = 21,
    /// The empty list, with its annotation if it was written with one.
    Empty = 25,
    Constant = 29,
}

impl Value {
    pub(super) const FALSE: Self = Self::tagged(Kind::Constant, 0);
    pub(super) const TRUE: Self = Self::tagged(Kind::Constant, 1);
    pub(super) const VOID: Self = Self::tagged(Kind::Constant, 2);
    /// What a recursive binding holds until its right side has finished.
    pub(super) const UNFINISHED: Self = Self::tagged(Kind::Constant, 3);

    pub(super) const fn tagged(kind: Kind, payload: usize) -> Self {
        Self((payload as i64) << KIND_BITS | kind as i64)
    }

    pub(super) fn boolean(boolean: bool) -> Self {
        Self::tagged(Kind::Constant, usize::from(boolean))
    }

    pub(super) fn small(integer: i64) -> Option<Self> {
        integer.checked_mul(2).map(Self)
    }

    /// A float in a word, if its own bits can serve as the tag. That is so from about 1e-38 to
    /// 1e38, and for zero, the infinities and NaN.
    pub(super) fn float(float: f64) -> Option<Self> {
        let word = float.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        (word & 3 == 3).then_some(Self(word as i64))
    }

    pub(super) fn tiny(integer: i32) -> Self {
        Self(i64::from(integer) << 1)
    }

    pub(super) fn empty(annotation: Option<Term>) -> Self {
        Self::tagged(Kind::Empty, annotation.map_or(0, |written| written.index() + 1))
    }

    /// An annotation, which a declared value keeps only to print it.
    pub(super) fn written(annotation: Term) -> Self {
        Self::tagged(Kind::Constant, Self::UNFINISHED.payload() + 1 + annotation.index())
    }

    pub(super) fn as_written(self) -> Option<Term> {
        self.payload()
            .checked_sub(Self::UNFINISHED.payload() + 1)
            .filter(|_| self.is(Kind::Constant))
            .map(Term::at)
    }

    /// Two numbers in the guise of an integer, which the collector leaves alone.
    pub(super) fn header(high: u32, low: u32) -> Self {
        Self(i64::from(high) << 32 | i64::from(low) << 1)
    }

    pub(super) fn unpack(self) -> (u32, u32) {
        ((self.0 >> 32) as u32, self.0 as u32 >> 1)
    }

    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 & KIND_MASK == kind as i64
    }

    pub(super) fn is_small_number(self) -> bool {
        self.0 & 3 != 1
    }

    pub(super) fn is_list(self) -> bool {
        self.is(Kind::Cons) || self.is(Kind::Empty)
    }

    pub(super) fn is_on_heap(self) -> bool {
        self.0 & 3 == 1 && self.0 & KIND_MASK <= Kind::Variant as i64
    }

    pub(super) fn payload(self) -> usize {
        (self.0 as u64 >> KIND_BITS) as usize
    }

    pub(super) fn moved_to(self, address: usize) -> Self {
        Self((address as i64) << KIND_BITS | self.0 & KIND_MASK)
    }

    pub(super) fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    pub(super) fn as_float(self) -> Option<f64> {
        let bits = (self.0 as u64).rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS);
        (self.0 & 3 == 3).then_some(f64::from_bits(bits))
    }

    /// Both words, if both values are small integers.
    fn both_small(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0, other.0))
    }

    /// The float that this acts as beside another float. An exact zero does not act as `0.0` does.
    #[inline(always)]
    pub(super) fn as_operand(self) -> Option<f64> {
        self.as_float().or_else(|| {
            std::hint::cold_path();
            i32::try_from(self.as_small()?).ok().filter(|&integer| integer != 0).map(f64::from)
        })
    }

    /// The result of `operation`, if the operands and the result each fit a word.
    #[inline(always)]
    pub(super) fn calculate(self, operation: Arithmetic, other: Self) -> Option<Self> {
        if let Some((left, right)) = self.both_small(other) {
            return match operation {
                Arithmetic::Add => left.checked_add(right).map(Self),
                Arithmetic::Subtract => left.checked_sub(right).map(Self),
                Arithmetic::Multiply => left.checked_mul(right >> 1).map(Self),
                Arithmetic::Divide => None,
            };
        }
        std::hint::cold_path();
        Self::float(operation.on_floats(self.as_operand()?, other.as_operand()?))
    }

    #[inline(always)]
    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        if let Some((left, right)) = self.both_small(other) {
            return Some(left.cmp(&right));
        }
        std::hint::cold_path();
        // Zeros of all kinds compare alike.
        let float = |value: Self| if value.0 == 0 { Some(0.0) } else { value.as_operand() };
        float(self)?.partial_cmp(&float(other)?)
    }
}
