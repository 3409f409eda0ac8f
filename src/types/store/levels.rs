//! Levels: the occurs check, generalisation and instantiation, none of which scans the environment.
//!
//! Each variable starts at a level above all earlier ones, and sinks to the level of any older
//! variable that comes to contain it. What is still above the level at which a `let` began is
//! therefore not in the environment. Constructed types keep a bound on the levels inside them, so
//! each traversal skips what it cannot affect.

use rustc_hash::FxHashMap;

use super::{Content, Node, Type, Types, View};
use crate::term::descend;

const GENERIC: u32 = u32::MAX;
/// A copy takes memory as well as time, so it counts as this many steps.
pub(super) const COPY_COST: usize = 16;

/// A moment in checking. Type variables made after it can be generalised, unless they have since
/// been unified with older ones.
#[derive(Clone, Copy, Debug)]
pub struct Level(pub(crate) u32);

impl Level {
    /// The moment before any variable was made.
    pub const OUTERMOST: Self = Self(0);
}

impl Types {
    /// What keeps `variable` from being `within`, if anything: itself, or a rigid variable that is
    /// newer, and so would leave its scope. All that is there sinks to the variable's level.
    pub(crate) fn obstacle(&mut self, variable: Type, within: Type) -> Option<Type> {
        let (level, mut found) = (self.node(variable).level, None);
        self.relevel(within, level, level, &mut |part, node| {
            let escapes = matches!(node.content, Content::Rigid(_)) && node.level > level;
            found = found.or((part == variable || escapes).then_some(part));
        });
        found
    }

    /// Sinks the variables in `within` to `level`.
    pub(crate) fn sink(&mut self, within: Type, level: u32) {
        self.relevel(within, level.saturating_add(1), level, &mut |_, _| {});
    }

    /// Makes generic the variables in `within` that are newer than `since`.
    pub(crate) fn generalize(&mut self, within: Type, since: Level) {
        self.relevel(within, since.0 + 1, GENERIC, &mut |_, _| {});
        self.commit();
    }

    /// Moves each part at level `from` or above to level `to`, and shows it to `moved`.
    fn relevel(&mut self, within: Type, from: u32, to: u32, moved: &mut impl FnMut(Type, &Node)) {
        self.visit += 1;
        self.move_part(within, from, to, moved);
    }

    fn move_part(&mut self, part: Type, from: u32, to: u32, moved: &mut impl FnMut(Type, &Node)) {
        let part = self.resolve(part);
        let (node, visit) = (self.node(part), self.visit);
        if node.level < from || node.visit == visit || !self.spend(1) {
            return;
        }
        moved(part, self.node(part));
        let node = self.edit(part);
        node.visit = visit;
        if !matches!(node.content, Content::Rigid(_)) {
            node.level = to;
        }
        let View::Apply(_, arguments) = self.view(part) else { return };
        for index in 0..arguments.len() {
            let argument = self.arguments(part)[index];
            self.spend(1);
            descend(|| self.move_part(argument, from, to, moved));
        }
        self.node_mut(part).level = self.highest_level(self.arguments(part));
    }

    pub(crate) fn is_generic(&self, of: Type) -> bool {
        self.node(self.resolve(of)).level == GENERIC
    }

    /// The first generic variables of `scheme`, as many as a person would read.
    pub(crate) fn generic_variables(&self, scheme: Type) -> Vec<Type> {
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
    pub(crate) fn instantiate(&mut self, scheme: Type) -> Type {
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
        let copy = self.add(Content::Anything, GENERIC - 1);
        copies.insert(original, copy);
        for argument in &mut arguments {
            *argument = descend(|| self.copy(*argument, copies));
        }
        let (content, level) = self.application(construct, arguments);
        let loose = self.node(original).loose;
        let node = self.node_mut(copy);
        (node.content, node.level, node.loose) = (content, level, loose);
        self.inherit(copy, original);
        copy
    }
}
