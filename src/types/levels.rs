//! Levels: the occurs check, generalisation and instantiation, none of which scans the environment.
//!
//! Each variable starts at a level above all earlier ones, and sinks to the level of any older
//! variable that comes to contain it. What is still above the level at which a `let` began is
//! therefore not in the environment. Constructed types keep a bound on the levels inside them, so
//! each traversal skips what it cannot affect.

use rustc_hash::FxHashMap;

use super::store::{Shape, Type, Types, View};
use crate::term::descend;

const GENERIC: u32 = u32::MAX;
/// A copy takes memory as well as time, so it counts as this many steps.
const COPY_COST: usize = 16;

/// A moment in checking. Type variables made after it can be generalised, unless they have since
/// been unified with older ones.
#[derive(Clone, Copy, Debug)]
pub struct Level(pub(super) u32);

impl Level {
    /// The moment before any variable was made.
    pub const OUTERMOST: Self = Self(0);
}

impl Types {
    /// Sinks the variables in `within` to `level`, and says whether `sought` is among them.
    pub(super) fn sink(&mut self, within: Type, level: u32, sought: Option<Type>) -> bool {
        self.visit += 1;
        self.relevel(within, level + u32::from(sought.is_none() && level != GENERIC), level, sought)
    }

    /// Makes generic the variables in `within` that are newer than `since`.
    pub(super) fn generalize(&mut self, within: Type, since: Level) {
        self.visit += 1;
        self.relevel(within, since.0 + 1, GENERIC, None);
        self.commit();
    }

    /// Moves each variable at level `from` or above to level `to`.
    fn relevel(&mut self, within: Type, from: u32, to: u32, sought: Option<Type>) -> bool {
        let within = self.resolve(within);
        if Some(within) == sought {
            return true;
        }
        let (node, visit) = (self.node(within), self.visit);
        if node.level < from || node.visit == visit || !self.spend(1) {
            return false;
        }
        let node = self.edit(within);
        (node.level, node.visit) = (to, visit);
        let View::Apply(_, arguments) = self.view(within) else { return false };
        for index in 0..arguments.len() {
            let argument = self.arguments(within)[index];
            self.spend(1);
            if descend(|| self.relevel(argument, from, to, sought)) {
                return true;
            }
        }
        self.node_mut(within).level = self.highest_level(self.arguments(within));
        false
    }

    pub(crate) fn is_generic(&self, of: Type) -> bool {
        self.node(self.resolve(of)).level == GENERIC
    }

    /// The first generic variables of `scheme`, as many as a person would read.
    pub(super) fn generic_variables(&self, scheme: Type) -> Vec<Type> {
        let (mut found, mut pending) = (Vec::new(), vec![scheme]);
        for _ in 0..500 {
            let Some(next) = pending.pop().map(|it| self.resolve(it)) else { break };
            pending.extend(self.arguments(next).iter().rev().filter(|&&it| self.is_generic(it)));
            if self.is_variable(next) && self.is_generic(next) && !found.contains(&next) {
                found.push(next);
            }
        }
        found
    }

    /// A copy of `scheme` with a new variable for each generic one. The rest is shared.
    pub(super) fn instantiate(&mut self, scheme: Type) -> Type {
        self.copy(scheme, &mut FxHashMap::default())
    }

    fn copy(&mut self, original: Type, copies: &mut FxHashMap<Type, Type>) -> Type {
        if !self.is_generic(original) {
            return original;
        }
        let original = self.resolve(original);
        if let Some(&copy) = copies.get(&original) {
            return copy;
        }
        if !self.spend(COPY_COST + self.arguments(original).len()) {
            return Type::ANYTHING;
        }
        let View::Apply(construct, arguments) = self.view(original) else {
            let variable = self.variable();
            copies.insert(original, variable);
            return variable;
        };
        // The copy exists before its arguments do, since a cyclic type is among them.
        let mut arguments = arguments.to_vec();
        let copy = self.add(Shape::Anything, GENERIC - 1);
        copies.insert(original, copy);
        for argument in &mut arguments {
            *argument = descend(|| self.copy(*argument, copies));
        }
        let (shape, level) = self.application(construct, arguments);
        let written = self.node(original).written;
        let node = self.node_mut(copy);
        (node.shape, node.level, node.written) = (shape, level, written);
        copy
    }
}
