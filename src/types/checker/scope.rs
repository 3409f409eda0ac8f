//! The environment Γ: a stack of bindings, with the visible one of each name at hand.

use crate::term::{Name, Symbol};
use crate::types::store::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    Values,
    Types,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Generality {
    /// One type, since the binder never generalises.
    Single,
    /// One type, since the language declined to generalise, for this reason.
    Restricted(&'static str),
    Polymorphic,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub name: Name,
    pub r#type: Type,
    pub(crate) space: Space,
    pub(crate) generality: Generality,
    /// How many times the name has been looked up.
    pub uses: u32,
    /// How many variables had been solved when it was made.
    pub(crate) causes_before: u32,
    /// The binding that was innermost before this one.
    outer: Option<u32>,
    /// The binding of the same name that this one hides.
    hidden: Option<u32>,
}

impl Binding {
    pub fn is_of_a_type(&self) -> bool {
        self.space == Space::Types
    }

    pub fn is_polymorphic(&self) -> bool {
        self.generality == Generality::Polymorphic
    }
}

/// Bindings are kept after their scope ends, so that a derivation can show each context.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    bindings: Vec<Binding>,
    visible: [Vec<Option<u32>>; 2],
    pub(crate) innermost: Option<u32>,
}

impl Scope {
    pub(crate) fn push(
        &mut self,
        space: Space,
        name: Name,
        r#type: Type,
        generality: Generality,
        causes_before: u32,
    ) {
        let visible = &mut self.visible[space as usize];
        if visible.len() <= name.symbol.index() {
            visible.resize(name.symbol.index() + 1, None);
        }
        let new = self.bindings.len() as u32;
        let hidden = visible[name.symbol.index()].replace(new);
        let outer = self.innermost.replace(new);
        self.bindings.push(Binding {
            name,
            r#type,
            space,
            generality,
            uses: 0,
            causes_before,
            outer,
            hidden,
        });
    }

    /// Ends the scope of every binding made since `innermost` was.
    pub(crate) fn pop_to(&mut self, innermost: Option<u32>) {
        while let Some(index) = self.innermost.filter(|_| self.innermost != innermost) {
            let binding = self.bindings[index as usize];
            self.visible[binding.space as usize][binding.name.symbol.index()] = binding.hidden;
            self.innermost = binding.outer;
        }
    }

    /// Brings back the context whose innermost binding is `target`, which lies inside this one.
    pub(crate) fn reopen(&mut self, target: u32) {
        let outward =
            std::iter::successors(Some(target), |&index| self.bindings[index as usize].outer);
        let hidden: Vec<u32> = outward.take_while(|&index| Some(index) != self.innermost).collect();
        for index in hidden.into_iter().rev() {
            let Binding { space, name, .. } = self.bindings[index as usize];
            self.visible[space as usize][name.symbol.index()] = Some(index);
        }
        self.innermost = Some(target);
    }

    pub(crate) fn find(&mut self, space: Space, symbol: Symbol) -> Option<&mut Binding> {
        let index = (*self.visible[space as usize].get(symbol.index())?)?;
        Some(&mut self.bindings[index as usize])
    }

    /// The bindings that have been made since `mark` was the innermost, the oldest first.
    pub(crate) fn since(&self, mark: Option<u32>) -> Vec<Binding> {
        let outward = std::iter::successors(self.innermost, |&it| self.bindings[it as usize].outer);
        let new = outward.take_while(|&index| Some(index) != mark);
        Vec::from_iter(new).into_iter().rev().map(|index| self.bindings[index as usize]).collect()
    }

    /// Every binding of a value that has been made.
    pub fn ever(&self) -> impl Iterator<Item = &Binding> {
        self.bindings.iter().filter(|it| it.space == Space::Values)
    }

    /// The bindings of a context, from the innermost outward.
    pub fn all(&self, innermost: Option<u32>) -> impl Iterator<Item = &Binding> {
        let at = |index: Option<u32>| Some(&self.bindings[index? as usize]);
        std::iter::successors(at(innermost), move |binding| at(binding.outer))
    }

    pub(crate) fn outward(
        &self,
        innermost: Option<u32>,
        space: Space,
    ) -> impl Iterator<Item = &Binding> {
        self.all(innermost).filter(move |it| it.space == space)
    }

    /// The values that are bound in a context, from the innermost outward.
    pub fn values(&self, innermost: Option<u32>) -> impl Iterator<Item = &Binding> {
        self.outward(innermost, Space::Values)
    }
}
