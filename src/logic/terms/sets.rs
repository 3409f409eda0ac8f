//! Sets. One whose items are all known keeps them in a fixed order, so equal sets are equal terms.

use std::cmp::Ordering;

use smallvec::smallvec;

use super::{NOWHERE, Store, Term};
use crate::logic::grammar::Combination;
use crate::term::descend;

impl Store<'_> {
    pub(super) fn in_order(&self, sequence: &Term) -> Term {
        // A pattern that is only to be printed has dots, and stays as it was written.
        let Some(mut items) = sequence.items() else { return sequence.clone() };
        items.sort_by(|one, other| self.order(one, other));
        items.dedup_by(|one, other| self.order(one, other).is_eq());
        self.sequence(items)
    }

    /// Returns `None` until both are known.
    pub fn combined(&mut self, combination: Combination, sets: [&Term; 2]) -> Option<Term> {
        let [first, second] = sets.map(|set| Some(self.settled(set)).filter(Term::is_ground));
        let items = |set: &Option<Term>| set.as_ref()?.node()?.parts.first()?.items();
        let (mut own, others) = (items(&first)?, items(&second)?);
        self.work -= (own.len() + others.len()) as i64;
        let is_shared = |item: &Term| others.binary_search_by(|it| self.order(it, item)).is_ok();
        match combination {
            Combination::Union => own.extend(others),
            Combination::Intersection => own.retain(is_shared),
            Combination::Difference => own.retain(|item| !is_shared(item)),
        }
        Some(self.node(first?.node()?.form(), smallvec![self.sequence(own)], NOWHERE))
    }

    /// Numbers come first, then names by the alphabet, and then forms as they are declared.
    fn order(&self, one: &Term, other: &Term) -> Ordering {
        let key = |term: &Term| {
            let name = term.name().map(|name| (self.names.spelling(name), name.sort()));
            (term.node().map(|node| node.form()), name, term.integer())
        };
        key(one).cmp(&key(other)).then_with(|| {
            let nodes = one.node().zip(other.node()).filter(|_| !one.is_identical(other));
            let mut pairs =
                nodes.into_iter().flat_map(|(one, other)| one.parts.iter().zip(&other.parts));
            let differs =
                |(one, other)| Some(descend(|| self.order(one, other))).filter(|it| it.is_ne());
            pairs.find_map(differs).unwrap_or(Ordering::Equal)
        })
    }
}
