//! What a language's own rule of subtyping works with.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::term::Construct;
use crate::types::store::{Type, Types};

/// The claim that one type is a subtype of another. See [`Fit::rule`](crate::Fit::rule).
pub struct Goal<'a> {
    /// The type that must be the subtype.
    pub narrow: Type,
    /// The type that it must fit.
    pub wide: Type,
    pub(super) types: &'a mut Types,
    pub(super) premises: Vec<(Type, Type)>,
}

#[derive(Clone)]
pub(crate) struct OwnRule {
    pub name: &'static str,
    pub picture: &'static str,
    pub(super) applies: Arc<dyn Fn(&mut Goal) -> bool + Send + Sync + RefUnwindSafe>,
}

impl Goal<'_> {
    /// The arguments of `whole`, if it is made by `constructor`.
    pub fn arguments(&self, whole: Type, constructor: &'static Construct) -> Option<Vec<Type>> {
        self.types.arguments_of(whole, constructor)
    }

    /// The type that a constructor makes of its arguments.
    pub fn make(
        &mut self,
        constructor: &'static Construct,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        self.types.apply(constructor, arguments)
    }

    /// Adds the premise `narrow <: wide`.
    pub fn needs(&mut self, narrow: Type, wide: Type) {
        self.premises.push((narrow, wide));
    }
}
