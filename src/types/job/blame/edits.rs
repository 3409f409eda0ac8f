//! Which small edits would make an expression fit its place.
//!
//! A cut gives the type that the expression has, and the type that the whole program needs of it.
//! So an edit can be tried on the first type and judged against the second, with no further check.

use super::oracle::{Gap, World};
use crate::term::constructs::FUNCTION_TYPE;
use crate::types::checker::Binding;
use crate::types::relation::{Fit, fits};
use crate::types::store::{Type, Types};

/// How many parameters of a function are looked at, and how many of the names in scope.
const PARAMETERS: usize = 8;
const NAMES: usize = 16;

/// The edits that would mend the clash.
#[derive(Clone, Copy, Default)]
pub(super) struct Edits {
    /// Give the expression its first arguments.
    pub apply: bool,
    /// Put it under a function.
    pub add_parameter: bool,
    /// Call it with one argument more, or one less.
    pub add_argument: bool,
    pub drop_argument: bool,
    /// Leave its arguments as they are, and make another use of its result.
    pub change_result: bool,
    /// Write a name that the same definition binds and never uses.
    pub use_idle_name: bool,
}

/// A type as the parameters of all its calls, and the last result: `a -> b -> c` is `[a, b]` and `c`.
pub(super) struct Signature {
    pub parameters: Vec<Type>,
    result: Type,
}

impl Signature {
    pub fn of(types: &Types, mut result: Type) -> Self {
        let mut parameters = Vec::new();
        while let Some([own @ .., rest]) = types.arguments_of(result, &FUNCTION_TYPE).as_deref()
            && !own.is_empty()
            && parameters.len() + own.len() <= PARAMETERS
        {
            parameters.extend(own);
            result = *rest;
        }
        Self { parameters, result }
    }

    /// The curried type with only those parameters whose index is `kept`.
    fn with(&self, types: &mut Types, kept: impl Fn(usize) -> bool) -> Type {
        let kept = self.parameters.iter().enumerate().filter(|&(index, _)| kept(index));
        kept.rfold(self.result, |rest, (_, &parameter)| {
            types.apply(&FUNCTION_TYPE, [parameter, rest])
        })
    }
}

impl Edits {
    /// Tries each edit at `gap`, whose definition starts at the offset `home`.
    pub fn tried(world: &mut World, gap: Gap, home: usize, fit: &Fit) -> Self {
        let World { types, scope, .. } = world;
        let [own, needed] = [gap.own, gap.needed].map(|it| Signature::of(types, it));
        let [whole_own, whole_needed] = [&own, &needed].map(|it| it.with(types, |_| true));
        let (has, needs) = (own.parameters.len(), needed.parameters.len());
        let apply = (0..has).any(|last| {
            let applied = own.with(types, |it| it > last);
            fits(types, fit, applied, gap.needed)
        });
        let add_parameter = (0..needs).any(|last| {
            let body = needed.with(types, |it| it > last);
            fits(types, fit, gap.own, body)
        });
        let add_argument = (0..has).any(|added| {
            let rest = own.with(types, |it| it != added);
            fits(types, fit, rest, whole_needed)
        });
        let drop_argument = (0..needs).any(|dropped| {
            let rest = needed.with(types, |it| it != dropped);
            fits(types, fit, whole_own, rest)
        });
        let change_result = has > 0 && has == needs && {
            let open = Signature { result: Type::ANYTHING, ..own }.with(types, |_| true);
            fits(types, fit, open, whole_needed)
        };
        let is_idle = |it: &&Binding| it.uses == 0 && it.name.span.start() >= home;
        let use_idle_name = scope.values(gap.innermost).take(NAMES).filter(is_idle).any(|idle| {
            let instance = types.instantiate(idle.r#type);
            fits(types, fit, instance, gap.needed)
        });
        Self { apply, add_parameter, add_argument, drop_argument, change_result, use_idle_name }
    }
}
