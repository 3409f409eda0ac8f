//! Checking one written step: its premises are given, and the search only matches them.

use super::{Frame, Search, Solutions};
use crate::logic::grammar::{Name, Pattern};
use crate::logic::terms::{NOWHERE, Store, Term};

/// How many premises that are not written a rule may ask for.
const SPARE_PREMISES: usize = 200;

/// How far the written premises may be from those of the rule.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Leniency {
    #[default]
    Exact,
    /// Some may be left over.
    Extra,
    /// The rule may ask for more.
    Missing,
}

/// What is written of a step. In any other search it is empty.
#[derive(Default)]
pub(crate) struct Given {
    /// Each premise, with an unknown that becomes the moment at which it is taken. To go back on
    /// that unknown is to give the premise back.
    premises: Vec<(Term, Term)>,
    /// How many of those are written. The others are wholly unknown, and stand for missing ones.
    count: usize,
    pub leniency: Leniency,
    /// The inputs of the step, and all else that is written of it.
    pub earlier: Vec<Term>,
    pub later: Vec<Term>,
}

impl Given {
    pub fn new(store: &mut Store, written: &[Term], leniency: Leniency) -> Self {
        let mut claims: Vec<Term> = written.iter().map(|it| store.renewed(it)).collect();
        let later = claims.clone();
        let spare = if leniency == Leniency::Missing { SPARE_PREMISES } else { 0 };
        claims.extend((0..spare).map(|_| store.unknown(0)));
        let premises = claims.into_iter().map(|claim| (claim, store.unknown(0))).collect();
        Self { premises, count: written.len(), leniency, earlier: Vec::new(), later }
    }

    fn moment(&self, index: usize) -> Option<i64> {
        if let Term::Number(moment, _) = self.premises[index].1.resolved() {
            Some(moment)
        } else {
            None
        }
    }

    /// The indexes of the written premises that the rule has not taken.
    pub fn untaken(&self) -> impl Iterator<Item = usize> {
        (0..self.count).filter(|&index| self.moment(index).is_none())
    }

    pub fn is_satisfied(&self) -> bool {
        self.leniency == Leniency::Extra || self.untaken().next().is_none()
    }

    pub fn is_in_order(&self) -> bool {
        (0..self.count).map(|index| self.moment(index)).is_sorted()
    }

    /// What the rule asked for beyond the written premises.
    pub fn missing(&self) -> impl Iterator<Item = &Term> {
        let taken = (self.count..self.premises.len()).take_while(|&it| self.moment(it).is_some());
        taken.map(|index| &self.premises[index].0)
    }
}

impl<'a> Search<'_, 'a> {
    /// Matches a premise of the rule against the first written one, from `start` on, that it may be.
    pub(super) fn take_premise(
        &mut self,
        frame: &mut Frame<'a>,
        pattern: &Pattern,
        start: usize,
    ) -> bool {
        let (given, wanted) = (self.given, self.build(pattern, &mut frame.registers, frame.clause));
        // To try a twin of the premise that has just failed would only take factorial time.
        let failed =
            start.checked_sub(1).map(|it| &given.premises[it].0).filter(|it| it.is_ground());
        let mut left = (start..given.premises.len()).filter(|&it| given.moment(it).is_none());
        let Some(index) = left.find(|&index| {
            let claim = &given.premises[index].0;
            !self.store.clash(&wanted, claim)
                && failed.is_none_or(|failed| !claim.is_ground() || self.store.clash(failed, claim))
        }) else {
            return false;
        };
        if index < given.count && index + 1 < given.premises.len() {
            self.leave_choice(frame, Solutions::Premises(index + 1));
        }
        self.store.work -= (index - start) as i64 / 8;
        self.tried += 1;
        let (claim, mark) = &given.premises[index];
        self.store.unify(mark, &Term::Number(self.tried as i64, NOWHERE))
            && self.store.unify(&wanted, claim)
    }

    /// The names that the step brings in: those in what is written of it that its inputs lack.
    pub(super) fn new_names(&mut self) -> Vec<Name> {
        let mut names = Vec::new();
        let mut add = |terms: &[Term]| {
            terms.iter().for_each(|it| self.store.free_names(it, &mut Vec::new(), &mut names));
            names.len()
        };
        let old = add(&self.given.earlier);
        add(&self.given.later);
        names.split_off(old)
    }
}
