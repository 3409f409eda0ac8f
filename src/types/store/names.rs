//! The names in types: labels, abbreviations, and variables that a program binds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Content, Type, Types, View};
use crate::term::calculus::TOP_TYPE;
use crate::term::{Construct, Name, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Rigid {
    pub name: Name,
    /// What it is a subtype of, if that says anything.
    pub bound: Option<Type>,
    /// The first of its bounds that is no variable with a bound.
    exposed: Option<Type>,
    /// How many other types of its name it hides.
    pub hides: u32,
}

/// These are kept beside the nodes, so that a language without them pays nothing.
#[derive(Clone, Default)]
pub(super) struct Namings {
    pub rigid: Vec<Rigid>,
    /// The labels of a constructed type, or what its binder was called.
    names: FxHashMap<Type, Arc<[Name]>>,
    abbreviations: FxHashMap<Type, Name>,
    bases: FxHashMap<Symbol, Type>,
}

impl Types {
    /// A type variable that nothing can solve. It is newer than every other.
    pub(crate) fn rigid(&mut self, name: Name, bound: Option<Type>, hides: u32) -> Type {
        self.level += 1;
        let bound = bound.filter(|&it| self.arguments_of(it, &TOP_TYPE).is_none());
        self.add_rigid(
            Rigid { name, bound, exposed: bound.map(|it| self.exposed(it)), hides },
            self.level,
        )
    }

    fn add_rigid(&mut self, rigid: Rigid, level: u32) -> Type {
        self.namings.rigid.push(rigid);
        self.add(Content::Rigid(self.namings.rigid.len() as u32 - 1), level)
    }

    /// The one base type of this name.
    pub(crate) fn base(&mut self, name: Name) -> Type {
        self.known_base(name.symbol).unwrap_or_else(|| {
            let base = self.add_rigid(Rigid { name, bound: None, exposed: None, hides: 0 }, 0);
            *self.namings.bases.entry(name.symbol).or_insert(base)
        })
    }

    pub(crate) fn known_base(&self, name: Symbol) -> Option<Type> {
        self.namings.bases.get(&name).copied()
    }

    /// What a value of the type can be used as.
    pub(crate) fn exposed(&self, of: Type) -> Type {
        if let View::Rigid(Rigid { exposed: Some(exposed), .. }) = self.view(of) {
            exposed
        } else {
            of
        }
    }

    /// A constructed type with its labels, or with the name of its binder.
    pub(crate) fn apply_named(
        &mut self,
        construct: &'static Construct,
        names: Arc<[Name]>,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        let made = self.apply(construct, arguments);
        self.namings.names.insert(made, names);
        made
    }

    pub(crate) fn names(&self, of: Type) -> &[Name] {
        match self.namings.names.is_empty() {
            true => &[],
            false => self.namings.names.get(&self.resolve(of)).map_or(&[], |names| names),
        }
    }

    pub(crate) fn fields(&self, of: Type) -> impl Iterator<Item = (Name, Type)> {
        self.names(of).iter().copied().zip(self.arguments(of).iter().copied())
    }

    /// For each label of a type, the index of its argument.
    pub(crate) fn places(&self, of: Type) -> FxHashMap<Symbol, usize> {
        self.names(of).iter().enumerate().map(|(index, label)| (label.symbol, index)).collect()
    }

    /// Gives `copy` the names of `original`, and the annotation that wrote it.
    pub(super) fn inherit(&mut self, copy: Type, original: Type) {
        self.node_mut(copy).written = self.node(original).written;
        if let Some(names) = self.namings.names.get(&original) {
            self.namings.names.insert(copy, names.clone());
        }
    }

    /// The same type, to be written as `name`.
    pub(crate) fn abbreviated(&mut self, name: Name, of: Type) -> Type {
        let of = self.resolve(of);
        if matches!(self.view(of), View::Variable | View::Anything) {
            return of;
        }
        let twin = self.add(self.node(of).content, self.node(of).level);
        self.inherit(twin, of);
        self.merge(twin, of);
        self.commit();
        self.namings.abbreviations.insert(twin, name);
        twin
    }

    pub(crate) fn abbreviation(&self, of: Type) -> Option<Name> {
        self.namings.abbreviations.get(&self.resolve(of)).copied()
    }

    /// From now on the type is written out, since its name has come to mean another.
    pub(crate) fn forget_abbreviation(&mut self, of: Type) {
        self.namings.abbreviations.remove(&of);
    }
}
