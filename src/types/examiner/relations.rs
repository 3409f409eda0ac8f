//! The premises that are not about terms.
//!
//! Where a rule needed one type to fit another that it is not equal to, that must be written. The
//! lines that `derive` prints for generalising and instantiating are side conditions, and need not be.

use super::Examiner;
use super::claims::{Claim, Meaning};
use super::steps::Frame;
use crate::types::checker::{self, Because, Checker, Failure, Record};
use crate::types::store::Type;
use crate::written::{By, Mistake, are_spaced_alike};

/// A claim that the solver has proved, with those that it took for that.
struct Proved {
    rule: &'static str,
    sign: &'static str,
    sides: [Type; 2],
    premises: Vec<usize>,
}

/// The relations in a record, and the indexes of those that are premises of the step itself.
fn proved_in(record: &Record) -> (Vec<Proved>, Vec<usize>) {
    let (mut all, mut roots, mut open) = (Vec::<Proved>::new(), Vec::new(), Vec::<usize>::new());
    for judgment in &record.judgments {
        let checker::Claim::Relation(low, sign, high) = judgment.claim else { continue };
        let index = all.len();
        open.truncate(judgment.depth);
        open.last().map_or(&mut roots, |&parent| &mut all[parent].premises).push(index);
        open.push(index);
        all.push(Proved { rule: judgment.rule, sign, sides: [low, high], premises: Vec::new() });
    }
    (all, roots)
}

impl Examiner<'_> {
    /// What is wrong with these premises of a step whose rule has run without a failure.
    pub(super) fn side_premises(
        &self,
        checker: &mut Checker,
        frame: &Frame,
        record: &Record,
    ) -> Option<Mistake> {
        if frame.has_a_false_relation {
            return None;
        }
        let mut relations = Vec::new();
        for &index in &self.work.steps[frame.index].premises {
            match &self.read[index] {
                Some(Claim::Relation(..)) => relations.push(index),
                Some(Claim::Typing(_)) | None => {}
                Some(claim) => match self.condition(checker, frame, record, claim) {
                    Some(rule) => self.check_leaf(index, rule),
                    None => return Some(Mistake::Extra(index)),
                },
            }
        }
        let (mut all, mut roots) = proved_in(record);
        // It does no harm to say that the type of a premise fits itself.
        for &(_, _, own) in frame.used.iter().filter(|_| checker.fit.has_subtyping()) {
            roots.push(all.len());
            all.push(Proved { rule: "Sub", sign: "<:", sides: [own; 2], premises: Vec::new() });
        }
        let has_blanks =
            frame.used.iter().any(|it| self.shown(checker, it.2).contains(self.claims.blank));
        self.relations(checker, &all, &roots, &relations).filter(|_| !has_blanks)
    }

    /// Blames the premise that claims what the rule has just failed to show, if there is one.
    pub(super) fn refutes_a_relation(&self, checker: &Checker, failure: &Failure) -> bool {
        let running = self.state.borrow().frames.last().map(|frame| frame.index);
        let (Failure::Misfit { .. }, Some(index), Some(asked)) =
            (failure, running, checker.solver.steps.first())
        else {
            return false;
        };
        let sides = [asked.actual, asked.expected].map(|side| self.shown(checker, side));
        let claims_it = |&&premise: &&usize| match self.read[premise] {
            Some(Claim::Relation(low, _, high)) => {
                let mut pairs = [low, high].into_iter().zip(&sides);
                pairs.all(|(own, side)| are_spaced_alike(&self.claims.types[own].text, side))
            }
            _ => false,
        };
        let Some(&premise) = self.work.steps[index].premises.iter().find(claims_it) else {
            return false;
        };
        self.refute(premise);
        let mut state = self.state.borrow_mut();
        state.frames.last_mut().into_iter().for_each(|frame| frame.has_a_false_relation = true);
        true
    }

    fn refute(&self, index: usize) {
        self.state.borrow_mut().findings.checked += 1;
        self.blame(index, Mistake::False);
    }

    /// The rule of a line about a scheme, if the step bears it out.
    fn condition(
        &self,
        checker: &mut Checker,
        frame: &Frame,
        record: &Record,
        claim: &Claim,
    ) -> Option<&'static str> {
        match *claim {
            Claim::Generalization(entry) => {
                let premises =
                    frame.used.iter().filter_map(|it| self.read[it.0].as_ref()?.typing());
                let mut bound = premises.flat_map(|premise| {
                    &premise.context[frame.context.len().min(premise.context.len())..]
                });
                bound.any(|&own| self.are_the_same_entry(checker, entry, own)).then_some("Gen")
            }
            Claim::Instance(ref scheme, written) => record.judgments.iter().find_map(|judgment| {
                let checker::Claim::Instance(name, _, instance) = judgment.claim else {
                    return None;
                };
                let entries = frame.context.iter().map(|&entry| &self.claims.entries[entry]);
                let Meaning::Value(own) =
                    &entries.rev().find(|it| it.name.symbol == name.symbol)?.meaning
                else {
                    return None;
                };
                (self.are_the_same_scheme(checker, scheme, own)
                    && self.agrees(checker, instance, written))
                .then_some("Inst")
            }),
            _ => None,
        }
    }

    fn check_leaf(&self, index: usize, rule: &str) {
        let step = &self.work.steps[index];
        self.state.borrow_mut().findings.checked += 1;
        match step.premises.first() {
            Some(&premise) => self.blame(index, Mistake::Extra(premise)),
            None if !step.by.allows(rule) => self.blame(index, Mistake::Misnamed(rule.into())),
            None => {}
        }
    }

    /// Holds the `written` relations against the `wanted` ones, and checks each that is among them.
    fn relations(
        &self,
        checker: &mut Checker,
        all: &[Proved],
        wanted: &[usize],
        written: &[usize],
    ) -> Option<Mistake> {
        let (mut wanted, mut extra) = (wanted.to_vec(), None);
        for &index in written {
            let Some(Claim::Relation(low, sign, high)) = self.read[index] else {
                extra = extra.or(self.read[index].as_ref().map(|_| index));
                continue;
            };
            let is_it = |&proved: &usize| {
                let Proved { sides, sign: own, .. } = all[proved];
                let mut is_written = |[one, other]: [Type; 2]| {
                    self.agrees(checker, one, low) && self.agrees(checker, other, high)
                };
                own == sign
                    && (is_written(sides) || sign != "<:" && is_written([sides[1], sides[0]]))
            };
            match wanted.iter().position(is_it) {
                Some(position) => crate::term::descend(|| {
                    self.relation(checker, all, wanted.remove(position), index)
                }),
                None => extra = extra.or(Some(index)),
            }
        }
        wanted.retain(|&it| !checker.make_equal(all[it].sides[0], all[it].sides[1]));
        let text = |&proved: &usize| {
            let [low, high] = all[proved].sides.map(|side| self.shown(checker, side));
            format!("{low} {} {high}", all[proved].sign)
        };
        let missing: Vec<String> = wanted.iter().map(text).collect();
        match (extra, missing.first()) {
            (Some(index), Some(wanted)) => {
                let written = self.work.steps[index].claim.text().to_owned();
                Some(Mistake::Premise { index, wanted: wanted.clone(), written })
            }
            (Some(index), None) => Some(Mistake::Extra(index)),
            (None, _) => (!missing.is_empty()).then_some(Mistake::Missing(missing)),
        }
    }

    /// Checks the step at `index`, which claims what has been `proved`.
    fn relation(&self, checker: &mut Checker, all: &[Proved], proved: usize, index: usize) {
        let (step, Proved { rule, premises, .. }) = (&self.work.steps[index], &all[proved]);
        let has_blanks = matches!(self.read[index], Some(Claim::Relation(low, _, high))
            if self.claims.types[low].has_blanks || self.claims.types[high].has_blanks);
        let is_marked = step.by.name().is_none()
            && step.claim.text().ends_with(" ?")
            && self.claims.blank == "?";
        if has_blanks || is_marked || matches!(step.by, By::Unfinished) {
            let findings = &mut self.state.borrow_mut().findings;
            return findings
                .leave(step.claim.span, "has no rule yet", self.task, || Some((*rule).into()));
        }
        self.state.borrow_mut().findings.checked += 1;
        match (self.relations(checker, all, premises, &step.premises), step.by.allows(rule)) {
            (None, true) => {}
            (None, false) => self.blame(index, Mistake::Misnamed((*rule).into())),
            (Some(_), false) => self.blame(index, Mistake::OtherForm(None)),
            (Some(mistake), true) => self.blame(index, mistake),
        }
    }

    /// Checks a derivation whose conclusion is that one type fits another.
    pub(super) fn lone_relation(&self, checker: &mut Checker) {
        let Some(Claim::Relation(low, sign, high)) = self.read[0] else { return };
        let sides = [low, high].map(|side| self.build(checker, side, &[]));
        let own = if checker.fit.dynamic.is_some() { "~" } else { "<:" };
        checker.gathered.record = Some(Record::default());
        if sign != own
            || checker.solve(self.claims.nothing, sides[0], sides[1], Because::Premise).is_err()
        {
            return self.refute(0);
        }
        checker.record_solving(self.claims.nothing, sides[1], true);
        let (mut all, _) = proved_in(&checker.gathered.record.take().unwrap_or_default());
        let rule = if sign == "~" { "Consistent" } else { "Sub" };
        all.push(Proved { rule, sign, sides, premises: Vec::new() });
        self.relation(checker, &all, 0, 0);
    }
}
