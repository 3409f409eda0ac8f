//! The least type above two others, and the greatest below them.

use rustc_hash::FxHashMap;

use super::{Fit, Solver, Variance};
use crate::term::{Construct, descend};
use crate::types::store::{Rigid, Type, Types, View};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    Up,
    Down,
}

struct Lattice<'a> {
    types: &'a mut Types,
    fit: &'a Fit,
    solver: Solver,
    known: FxHashMap<(Type, Type, Way), Option<Type>>,
}

pub(crate) fn join(types: &mut Types, fit: &Fit, one: Type, other: Type) -> Option<Type> {
    Lattice { types, fit, solver: Solver::default(), known: FxHashMap::default() }.bound(
        one,
        other,
        Way::Up,
    )
}

impl Lattice<'_> {
    /// The join of two types, or their meet.
    fn bound(&mut self, one: Type, other: Type, way: Way) -> Option<Type> {
        let key = (
            self.types.class(self.types.resolve(one)),
            self.types.class(self.types.resolve(other)),
            way,
        );
        if key.0 == key.1 || !self.types.spend(20) {
            return Some(one);
        }
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        // A cyclic type meets this entry again, and so ends.
        self.known.insert(key, None);
        let top = self.fit.top.filter(|_| way == Way::Up);
        let found = descend(|| self.proper_bound(one, other, way))
            .or_else(|| Some(self.types.apply(top?, [])));
        self.known.insert(key, found);
        found
    }

    fn proper_bound(&mut self, one: Type, other: Type, way: Way) -> Option<Type> {
        let views = (self.types.view(one), self.types.view(other));
        if let (View::Apply(ours, _), View::Apply(theirs, _)) = views
            && ours == theirs
            && self.fit.joined.contains(&ours)
        {
            return match ours.is_labelled() {
                true => self.by_labels(ours, one, other, way),
                false => self.by_parts(ours, one, other, way),
            };
        }
        for (low, high) in [(one, other), (other, one)] {
            if self.fits(low, high) {
                return Some(if way == Way::Up { high } else { low });
            }
        }
        match (self.types.view(one), self.types.view(other)) {
            _ if way == Way::Down => None,
            (View::Rigid(Rigid { bound: Some(bound), .. }), _) => self.bound(bound, other, way),
            (_, View::Rigid(Rigid { bound: Some(bound), .. })) => self.bound(one, bound, way),
            (View::Apply(ours, _), View::Apply(theirs, _)) => {
                Some(self.types.apply(self.fit.least_above(ours, theirs)?, []))
            }
            _ => None,
        }
    }

    fn fits(&mut self, low: Type, high: Type) -> bool {
        let fits = self.solver.solve(self.types, self.fit, low, high, 0).is_ok();
        self.types.undo();
        fits
    }

    fn part(
        &mut self,
        one: Type,
        other: Type,
        variance: Option<&Variance>,
        way: Way,
    ) -> Option<Type> {
        match (variance, way) {
            (Some(Variance::Covariant), _) => self.bound(one, other, way),
            (Some(Variance::Contravariant), Way::Up) => self.bound(one, other, Way::Down),
            (Some(Variance::Contravariant), Way::Down) => self.bound(one, other, Way::Up),
            _ => (self.fits(one, other) && self.fits(other, one)).then_some(one),
        }
    }

    fn by_parts(
        &mut self,
        construct: &'static Construct,
        one: Type,
        other: Type,
        way: Way,
    ) -> Option<Type> {
        let variable = self.types.variable_for(one);
        let (ours, theirs) = (self.types.opened(one, variable), self.types.opened(other, variable));
        (ours.len() == theirs.len()).then_some(())?;
        let variances = self.fit.variances_of(construct, ours.len());
        let part = |index: usize| self.part(ours[index], theirs[index], variances.get(index), way);
        let parts: Vec<Type> = (0..ours.len()).map(part).collect::<Option<_>>()?;
        Some(match construct.binds_a_type() {
            true => self.types.closed(construct, variable, parts),
            false => self.types.apply(construct, parts),
        })
    }

    fn by_labels(
        &mut self,
        construct: &'static Construct,
        one: Type,
        other: Type,
        way: Way,
    ) -> Option<Type> {
        let (ours, theirs): (Vec<_>, Vec<_>) =
            (self.types.fields(one).collect(), self.types.fields(other).collect());
        let (our_places, their_places) = (self.types.places(one), self.types.places(other));
        let (variance, width) =
            (self.fit.variances_of(construct, 1).pop(), self.fit.width_of(construct));
        let keeps_all = (width == Variance::Covariant) == (way == Way::Down);
        let only_theirs =
            theirs.iter().filter(|(label, _)| !our_places.contains_key(&label.symbol));
        let mut fields = Vec::new();
        for &(label, own) in ours.iter().chain(only_theirs) {
            match our_places.get(&label.symbol).and(their_places.get(&label.symbol)) {
                Some(&place) => {
                    fields.push((label, self.part(own, theirs[place].1, variance.as_ref(), way)?))
                }
                None if width == Variance::Invariant => return None,
                None => fields.extend(keeps_all.then_some((label, own))),
            }
        }
        let (labels, parts): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        Some(self.types.apply_named(construct, labels.into(), parts))
    }
}

/// Two consistent types as one, with each dynamic part replaced by what the other has there. It is
/// `one` itself, if `other` adds nothing.
pub(crate) fn more_precise(types: &mut Types, fit: &Fit, one: Type, other: Type) -> Type {
    match (types.view(one), types.view(other)) {
        (_, theirs) if fit.is_dynamic(theirs) => one,
        (ours, _) if fit.is_dynamic(ours) => other,
        (View::Apply(construct, ours), View::Apply(fellow, theirs))
            if construct == fellow && ours.len() == theirs.len() && types.names(one).is_empty() =>
        {
            let (ours, theirs) = (ours.to_vec(), theirs.to_vec());
            if !types.spend(4) {
                return one;
            }
            let part = |(&ours, theirs)| descend(|| more_precise(types, fit, ours, theirs));
            let parts: Vec<Type> = ours.iter().zip(theirs).map(part).collect();
            if parts == ours { one } else { types.apply(construct, parts) }
        }
        _ => one,
    }
}
