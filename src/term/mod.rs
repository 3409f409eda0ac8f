//! The tree that all languages share: constructs, names, literals and written types.

mod builder;
mod built_in;
pub mod calculus;
mod construct;
pub mod constructs;
pub mod control;
mod datum;
pub(crate) mod declared;
mod draft;
pub(crate) mod equivalence;
pub(crate) mod internal;
mod names;
mod number;
mod parts;
pub(crate) mod rows;
pub(crate) mod scope;
pub(crate) mod template;
mod tree;
mod type_names;

pub(crate) use builder::Expander;
pub use builder::{Builder, Expansion};
pub(crate) use built_in::{built_in, built_in_types};
pub use construct::{Construct, Part};
pub(crate) use construct::{ConstructMap, Place, Role, Sort};
pub use datum::Datum;
pub(crate) use draft::Draft;
pub use names::Name;
pub(crate) use names::Symbol;
pub use number::Number;
pub(crate) use number::{Arithmetic, BIT_LIMIT, DIGIT_LIMIT, NumberError};
pub(crate) use parts::for_each_arity;
pub use parts::{Annotation, Parts};
pub use tree::Term;
pub(crate) use tree::{EXPANSION_ROOM, Field, Leaf, Tree};
pub(crate) use type_names::FreeTypeNames;

/// Runs one level of a recursion over a tree, on a new stack segment if this one is nearly full.
#[inline]
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
