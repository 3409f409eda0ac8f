//! What an instance exercises. The smallest instance is kept for each such trait.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::logic::grammar::Name;
use crate::logic::search::Use;
use crate::logic::terms::{Node, Term};
use crate::logic::trials::Explorer;

/// Each aspect gets an equal share of a search, however many traits it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aspect {
    /// One rule of a judgment is used after another.
    Order,
    /// A rule is used for a goal with these forms.
    Goal,
    /// These rules look up or set one key in turn, as they do a cell of a store.
    Key,
    /// What has these forms is looked up for this rule, for the first time or again.
    Entry,
    /// A name is bound by this form, and is used in these.
    Binding,
    /// The same, with two uses.
    Sharing,
}

pub(super) const ASPECTS: usize = Aspect::Sharing as usize + 1;

#[derive(Default)]
pub(in crate::logic::trials) struct Traits {
    all: Vec<(Aspect, u64)>,
    /// The relation and the number of each clause that was used.
    pub clauses: Vec<(usize, usize)>,
    /// The last clause of each relation.
    latest: FxHashMap<usize, usize>,
    /// The last few different clauses that have used each key.
    by_key: FxHashMap<Name, [(usize, usize); 3]>,
}

impl Traits {
    pub fn clear(&mut self) {
        self.all.clear();
        self.clauses.clear();
        self.latest.clear();
        self.by_key.clear();
    }

    fn add(&mut self, aspect: Aspect, of: impl Hash) {
        self.all.push((aspect, FxBuildHasher.hash_one(of)));
    }

    pub fn note(&mut self, used: &[Use]) {
        for Use { clause, outline, key } in used {
            if let Some(key) = key {
                let (users, own) =
                    (self.by_key.entry(*key).or_default(), (clause.relation, clause.number + 1));
                let asker = self.clauses.iter().rev().nth(1);
                let entry = (outline, own, asker, users[2] == own);
                self.all.push((Aspect::Entry, FxBuildHasher.hash_one(entry)));
                *users = if users[2] == own { *users } else { [users[1], users[2], own] };
                self.all.push((Aspect::Key, FxBuildHasher.hash_one(users)));
                continue;
            }
            let (own, earlier) = (
                (clause.relation, clause.number),
                self.latest.insert(clause.relation, clause.number),
            );
            self.add(Aspect::Order, (earlier, own));
            self.add(Aspect::Goal, (outline, own));
            self.clauses.push(own);
        }
    }
}

impl Explorer<'_> {
    /// The traits of the instance that has just been judged.
    pub(super) fn traits_of(&mut self, instance: &[Term]) -> Vec<(Aspect, u64)> {
        let places = self.places(instance);
        let form = |index: usize| places[index].term.node().map(Node::form);
        let position =
            |index: usize| places[index].parent.map(|outer| (form(outer), places[index].part));
        // What a name stands for is mostly a part of its binding form, or the one beside that.
        let beside = |binding: usize| {
            let is_beside = |&other: &usize| match places[other].parent {
                Some(outer) if outer == binding => places[other].part == 1,
                outer => other == binding + 1 && outer == places[binding].parent,
            };
            Vec::from_iter((0..places.len()).filter(is_beside).map(form))
        };
        let uses =
            (0..places.len()).filter_map(|index| Some((self.binding_of(&places, index)?, index)));
        let uses = Vec::from_iter(uses);
        for (count, &(binding, index)) in uses.iter().enumerate() {
            let (own, beside) =
                ((form(binding), position(binding), position(index)), beside(binding));
            self.traits.add(Aspect::Binding, (own, &beside));
            self.traits.add(Aspect::Binding, (own, places[index].parent.and_then(position)));
            for &(_, earlier) in uses[..count].iter().filter(|(other, _)| *other == binding) {
                self.traits
                    .add(Aspect::Sharing, (own, position(earlier), &beside[..beside.len().min(1)]));
            }
        }
        self.traits.all.sort_unstable();
        self.traits.all.dedup();
        self.traits.all.clone()
    }
}
