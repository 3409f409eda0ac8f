//! Operations on plain values. The machine and the stepper both run these.

use std::cmp::Ordering;

use super::fault::Fault;
use crate::term::constructs::{ADD, DIVIDE, EQUAL, GREATER, LESS, MULTIPLY, SUBTRACT};
use crate::term::{Arithmetic, Construct, Datum, Number, for_each_arity};

/// A type that a [`Primitive`] can take: [`Number`], `bool` or `String`.
#[diagnostic::on_unimplemented(
    message = "a primitive cannot take `{Self}`",
    note = "a primitive takes `Number`, `bool` and `String`"
)]
pub trait Operand: Sized {
    #[doc(hidden)]
    const NOUN: &'static str;
    #[doc(hidden)]
    fn from_datum(datum: Datum) -> Option<Self>;
}

macro_rules! operand {
    ($Type:ty, $noun:literal, $pattern:pat => $value:expr) => {
        impl Operand for $Type {
            const NOUN: &'static str = $noun;

            fn from_datum(datum: Datum) -> Option<Self> {
                if let $pattern = datum { Some($value) } else { None }
            }
        }
    };
}
operand!(Number, "a number", Datum::Number(number) => number);
operand!(bool, "a boolean", Datum::Boolean(boolean) => boolean);
operand!(String, "a string", Datum::Text(text) => text.to_string());

/// A type that a [`Primitive`] can give: anything that converts to a [`Datum`], or a `Result` of
/// that, whose `String` is the message of a runtime error.
#[diagnostic::on_unimplemented(
    message = "a primitive cannot give `{Self}`",
    note = "a primitive gives `Number`, `i64`, `bool`, `String` or `Datum`, or a `Result<_, String>` of one"
)]
pub trait PrimitiveResult {
    #[doc(hidden)]
    fn into_result(self) -> Result<Datum, String>;
}

impl<T: Into<Datum>> PrimitiveResult for T {
    fn into_result(self) -> Result<Datum, String> {
        Ok(self.into())
    }
}

impl<T: Into<Datum>> PrimitiveResult for Result<T, String> {
    fn into_result(self) -> Result<Datum, String> {
        self.map(Into::into)
    }
}

/// A Rust function that is the meaning of a construct.
///
/// It takes the value of each part as an [`Operand`], and gives a [`PrimitiveResult`]. A value of
/// another kind is a type fault, which never reaches it.
#[diagnostic::on_unimplemented(
    message = "this function does not have the signature of a primitive",
    label = "not a primitive",
    note = "a primitive takes a `Number`, `bool` or `String` for each part of its construct",
    note = "it gives `Number`, `i64`, `bool`, `String` or `Datum`, or a `Result<_, String>` of one"
)]
pub trait Primitive<Operands>: Send + Sync + 'static {
    #[doc(hidden)]
    const ARITY: usize;
    /// An operand that is `None` is not a plain value. A wrong one is told by index and noun.
    #[doc(hidden)]
    fn apply(
        &self,
        operands: Vec<Option<Datum>>,
    ) -> Result<Result<Datum, String>, (usize, &'static str)>;
}

macro_rules! primitive {
    ($($Part:ident $part:ident),*) => {
        impl<Function, Output, $($Part: Operand),*> Primitive<($($Part,)*)> for Function
        where
            Function: Fn($($Part),*) -> Output + Send + Sync + 'static,
            Output: PrimitiveResult,
        {
            const ARITY: usize = <[&str]>::len(&[$($Part::NOUN),*]);

            #[allow(unused, reason = "a primitive may have no operands")]
            fn apply(&self, operands: Vec<Option<Datum>>) -> Result<Result<Datum, String>, (usize, &'static str)> {
                let mut operands = operands.into_iter().enumerate();
                $(
                    let (index, datum) = operands.next().unwrap_or_default();
                    let $part = datum.and_then($Part::from_datum).ok_or((index, $Part::NOUN))?;
                )*
                Ok(self($($part),*).into_result())
            }
        }
    };
}
for_each_arity!(primitive);

pub(super) type Operation = dyn Fn(Vec<Option<Datum>>) -> Result<Datum, Fault> + Send + Sync;

pub(super) fn erased<Operands>(primitive: impl Primitive<Operands>) -> Box<Operation> {
    Box::new(move |operands| match primitive.apply(operands) {
        Ok(result) => result.map_err(Fault::Failed),
        Err((operand, wanted)) => Err(Fault::Wrong { operand, wanted }),
    })
}

/// The orderings that a comparison accepts, as bits, so that testing one needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Comparison {
    Less = 0b001,
    Equal = 0b010,
    Greater = 0b100,
}

impl Comparison {
    pub fn of(construct: &Construct) -> Option<Self> {
        let table = [(&EQUAL, Self::Equal), (&LESS, Self::Less), (&GREATER, Self::Greater)];
        table.into_iter().find_map(|(known, comparison)| (known == construct).then_some(comparison))
    }

    #[inline(always)]
    pub fn accepts(self, ordering: Ordering) -> bool {
        self as u8 & (1 << (ordering as i8 + 1)) != 0
    }

    pub fn apply(self, operands: [Option<Datum>; 2]) -> Result<bool, Fault> {
        let [left, right] = numbers(operands)?;
        Ok(left.partial_cmp(&right).is_some_and(|ordering| self.accepts(ordering)))
    }
}

pub(super) fn arithmetic_of(construct: &Construct) -> Option<Arithmetic> {
    let table = [
        (&ADD, Arithmetic::Add),
        (&SUBTRACT, Arithmetic::Subtract),
        (&MULTIPLY, Arithmetic::Multiply),
        (&DIVIDE, Arithmetic::Divide),
    ];
    table.into_iter().find_map(|(known, operation)| (known == construct).then_some(operation))
}

pub(super) fn calculate(
    operation: Arithmetic,
    operands: [Option<Datum>; 2],
) -> Result<Datum, Fault> {
    let [left, right] = numbers(operands)?;
    left.apply(operation, &right).map(Datum::from).map_err(Fault::Number)
}

fn numbers([left, right]: [Option<Datum>; 2]) -> Result<[Number; 2], Fault> {
    let number = |operand, datum: Option<Datum>| {
        datum.and_then(Number::from_datum).ok_or(Fault::Wrong { operand, wanted: Number::NOUN })
    };
    Ok([number(0, left)?, number(1, right)?])
}

/// About how many bytes a plain value takes outside the heap.
pub(super) fn bytes_of(datum: &Datum) -> usize {
    match datum {
        Datum::Number(number) => number.size(),
        Datum::Text(text) => text.len(),
        _ => 0,
    }
}
