//! Making an instance smaller, for as long as it still shows something.

use super::{Explorer, Instance};
use crate::logic::terms::{Dice, NOWHERE, Term};

/// When no plain change helps, so many random ones are tried before the instance counts as small.
const PATIENCE: usize = 400;

impl Explorer<'_> {
    /// How many nodes an instance has, and then how large its numbers and how late its names are.
    pub fn size_of(&self, instance: &[Term]) -> (usize, u64) {
        let places = self.places(instance);
        let weight = |term: &Term| match *term {
            Term::Number(number, _) => number.unsigned_abs().min(99) * 2 + u64::from(number < 0),
            Term::Name(name, _) => 1 + u64::from(name.index),
            _ => 0,
        };
        (places.len(), places.iter().map(|place| weight(&place.term)).sum())
    }

    pub fn shrunk(
        &mut self,
        mut instance: Instance,
        shows: &mut dyn FnMut(&mut Self, &[Term]) -> bool,
    ) -> Instance {
        'smaller: loop {
            let (size, places) = (self.size_of(&instance), self.places(&instance).len());
            for turn in 0..places + PATIENCE {
                let candidates = match turn < places {
                    true => self.simpler_at(&instance, turn),
                    false => Vec::from_iter(self.changed_at_random(&instance)),
                };
                for candidate in candidates {
                    let mut parts = candidate.iter().zip(&self.claim.parts);
                    if parts.all(|(term, part)| part.shape.sorts & !self.run.store.sorts(term) == 0)
                        && self.size_of(&candidate) < size
                        && !self.run.limits.is_interrupted()
                        && shows(self, &candidate)
                    {
                        instance = candidate;
                        continue 'smaller;
                    }
                }
            }
            return instance;
        }
    }

    /// The instance with a leaf or a smaller phrase of its own at one place, or wherever that phrase stands.
    fn simpler_at(&mut self, instance: &[Term], index: usize) -> Vec<Instance> {
        let places = self.places(instance);
        let (place, store) = (&places[index], &mut self.run.store);
        let mut simpler = match place.term {
            Term::Number(..) => vec![Term::Number(0, NOWHERE), Term::Number(1, NOWHERE)],
            _ => Vec::new(),
        };
        for seed in 0..4 {
            let leaf = store.unknown(place.shape.sorts);
            store.work = i64::MAX;
            let is_filled = Dice::new(self.stock, seed, &[]).fill(store, &leaf, place.shape, 0);
            simpler.extend(is_filled.then(|| store.settled(&leaf)));
        }
        store.trail.clear();
        let others = places.iter().skip(index + 1).filter(|other| self.suits(place, other));
        simpler.extend(others.rev().map(|other| other.term.clone()));
        let both_ways = |new: Term| {
            let everywhere =
                instance.iter().map(|it| self.run.store.with_all_replaced(it, &place.term, &new));
            let everywhere = (place.shape.levels == 0).then(|| everywhere.collect());
            [Some(self.replaced(instance, &places, index, new)), everywhere]
        };
        simpler.into_iter().flat_map(both_ways).flatten().collect()
    }

    /// Several parts often have to change together, and the rules know how.
    fn changed_at_random(&mut self, instance: &[Term]) -> Option<Instance> {
        let (mut open, mut dice) =
            (Instance::from(instance), Dice::new(self.stock, self.random.u64(..), &[]));
        for _ in 0..self.random.usize(1..4) {
            let places = self.places(&open);
            let index = self.random.choice(0..places.len())?;
            let inner = Vec::from_iter(
                places.iter().skip(index + 1).filter(|it| self.suits(&places[index], it)),
            );
            let new = match self.random.choice(inner).filter(|_| self.random.bool()) {
                Some(inner) => inner.term.clone(),
                None => self.run.store.unknown(places[index].shape.sorts),
            };
            open = self.replaced(&open, &places, index, new);
        }
        let depth = self.random.usize(0..3);
        Some(self.sampled(&open, &mut dice, depth)?[..instance.len()].into())
    }
}
