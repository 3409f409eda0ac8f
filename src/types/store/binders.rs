//! Types that bind a variable.
//!
//! Under its binder a variable is a number, so types that differ only in their bound names are
//! alike, and substitution cannot capture. A rule sees only rigid variables: a binder is opened
//! with one, and closed over it again.

use rustc_hash::FxHashMap;

use super::levels::COPY_COST;
use super::{Content, Type, Types, View};
use crate::term::{Construct, Name, descend};

#[derive(Clone, Copy)]
enum Change {
    /// Puts this type for the variable of the binder that was taken off.
    Open(Type),
    /// Makes this rigid variable that of a binder that is about to be put on.
    Close(Type, Name),
    /// Puts the second type for the first, a rigid variable.
    Replace(Type, Type),
}

impl Types {
    #[inline]
    pub(super) fn looseness(&self, content: Content) -> u32 {
        match content {
            Content::Bound(index, _) => index + 1,
            Content::Apply { construct, start, end } if start < end => {
                let arguments = self.arguments[start as usize..end as usize].iter().enumerate();
                let outside = |(index, &argument)| match self.node(argument).loose {
                    0 => 0,
                    loose => loose - u32::from(construct.encloses(index)),
                };
                arguments.map(outside).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// Whether it mentions a variable whose binder lies outside it.
    pub(crate) fn is_loose(&self, of: Type) -> bool {
        self.node(of).loose > 0
    }

    /// The arguments of `whole`, with `variable` put for that of its binder.
    pub(crate) fn opened(&mut self, whole: Type, variable: Type) -> Vec<Type> {
        let View::Apply(construct, arguments) = self.view(whole) else { return Vec::new() };
        self.changed_inside(construct, arguments.to_vec(), Change::Open(variable))
    }

    /// A new variable to open `whole` with, of the name and the bound that its binder has.
    pub(crate) fn variable_for(&mut self, whole: Type) -> Type {
        let (View::Apply(construct, arguments), &[name]) = (self.view(whole), self.names(whole))
        else {
            return Type::ANYTHING;
        };
        let bound = construct.bound().and_then(|part| arguments.get(part - 1).copied());
        self.rigid(name, bound, 0)
    }

    /// The type that `construct` makes by binding `variable` in `arguments`.
    pub(crate) fn closed(
        &mut self,
        construct: &'static Construct,
        variable: Type,
        arguments: Vec<Type>,
    ) -> Type {
        let View::Rigid(rigid) = self.view(variable) else { return Type::ANYTHING };
        let arguments =
            self.changed_inside(construct, arguments, Change::Close(variable, rigid.name));
        self.apply_named(construct, [rigid.name].into(), arguments)
    }

    /// `within`, with `new` put for the rigid `variable`.
    pub(crate) fn substituted(&mut self, within: Type, variable: Type, new: Type) -> Type {
        match self.view(variable) {
            View::Rigid(_) => {
                self.changed(within, 0, Change::Replace(variable, new), &mut FxHashMap::default())
            }
            _ => within,
        }
    }

    pub(crate) fn mentions(&mut self, within: Type, variable: Type) -> bool {
        self.substituted(within, variable, Type::ANYTHING) != within
    }

    fn changed_inside(
        &mut self,
        construct: &Construct,
        mut arguments: Vec<Type>,
        change: Change,
    ) -> Vec<Type> {
        let mut done = FxHashMap::default();
        for (index, argument) in arguments.iter_mut().enumerate() {
            if construct.encloses(index) {
                *argument = self.changed(*argument, 0, change, &mut done);
            }
        }
        arguments
    }

    /// Only what the change affects is copied, and what was shared stays so. `depth` counts the
    /// binders that have been passed.
    fn changed(
        &mut self,
        original: Type,
        depth: u32,
        change: Change,
        done: &mut FxHashMap<(Type, u32), Type>,
    ) -> Type {
        let part = self.resolve(original);
        let is_variable = |variable| self.class(part) == self.class(variable);
        match (change, self.view(part)) {
            (Change::Open(_), _) if self.node(part).loose <= depth => return original,
            (Change::Open(new), View::Bound(..)) => return new,
            (Change::Close(old, _) | Change::Replace(old, _), _)
                if self.node(part).level < self.node(old).level =>
            {
                return original;
            }
            (Change::Replace(old, new), _) if is_variable(old) => return new,
            (Change::Close(old, name), _) if is_variable(old) => {
                return self.add(Content::Bound(depth, name.symbol), 0);
            }
            // What is still unknown once the binder is on can no longer come to mention its variable.
            (Change::Close(old, _), View::Variable) => {
                self.node_mut(part).level = self.node(old).level.saturating_sub(1)
            }
            _ => {}
        }
        let View::Apply(construct, arguments) = self.view(part) else { return original };
        let mut arguments = arguments.to_vec();
        // Where a type is cyclic, its second visit finds the original here.
        if let Some(&known) = done.get(&(part, depth)) {
            return if known == part { original } else { known };
        }
        done.insert((part, depth), part);
        if !self.spend(COPY_COST + arguments.len()) {
            return Type::ANYTHING;
        }
        let mut is_changed = false;
        for (index, argument) in arguments.iter_mut().enumerate() {
            let depth = depth + u32::from(construct.encloses(index));
            let new = descend(|| self.changed(*argument, depth, change, done));
            is_changed |= new != std::mem::replace(argument, new);
        }
        if !is_changed {
            return original;
        }
        let copy = self.apply(construct, arguments);
        self.inherit(copy, part);
        done.insert((part, depth), copy);
        copy
    }
}
