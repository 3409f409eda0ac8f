//! The plain values that literals denote and primitives work on.

use std::sync::Arc;

use super::Number;

/// A value without parts: what a literal denotes, and what a primitive takes and gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Datum {
    /// A number.
    Number(Number),
    /// A boolean.
    Boolean(bool),
    /// A string, or any other literal that a language keeps as text.
    Text(Arc<str>),
    /// The value of an expression that is run only for its effect.
    Void,
}

impl From<Number> for Datum {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Datum {
    fn from(integer: i64) -> Self {
        Self::Number(integer.into())
    }
}

impl From<bool> for Datum {
    fn from(boolean: bool) -> Self {
        Self::Boolean(boolean)
    }
}

impl From<String> for Datum {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<&str> for Datum {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}
