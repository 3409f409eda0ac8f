//! Entering a rule for a goal, and coming back from it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::answers::Goal;
use super::{Alternative, Arguments, Bound, Frame, Next, Proof, Search, Use};
use crate::logic::compile::{Clause, Purpose};
use crate::logic::terms::{Term, Weight};

/// After this many rules, only the levels of a proof that are nearest to its root are kept.
const WHOLE_PROOF: u64 = 400_000;
const TOP_LEVELS: usize = 12;
/// A search that is to halt keeps this many levels of rules that have nothing left to do.
const KEPT_LEVELS: usize = 2_000;

impl<'a> Search<'_, 'a> {
    /// Tries the clauses of a relation. The arguments are resolved.
    pub(super) fn call(
        &mut self,
        relation: usize,
        arguments: Arguments,
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    ) -> Next<'a> {
        let relation = &self.relations[relation];
        if self.sampling.is_some()
            && let Some(order) = self.shuffled(relation, &arguments, parent.as_deref(), depth)
        {
            return self.try_shuffled(order, arguments, parent, depth);
        }
        let candidates = relation.index.candidates(&arguments);
        let clause = |index: u32| &relation.clauses[index as usize];
        if let [only] = candidates {
            return self.enter(clause(*only), &arguments, None, parent, depth);
        }
        let may_apply = |index: &u32| self.may_apply(clause(*index), &arguments, None);
        let Some(first) = candidates.iter().position(may_apply) else {
            let fits = |index: &&u32| {
                self.options.explains && self.head_may_match(clause(**index), &arguments)
            };
            return match candidates.iter().find(fits) {
                Some(&closest) => self.enter(clause(closest), &arguments, None, parent, depth),
                None => self.fail(parent.as_ref()),
            };
        };
        let later = &candidates[first + 1..];
        let Some(second) = later.iter().position(may_apply) else {
            return self.enter(clause(candidates[first]), &arguments, None, parent, depth);
        };
        let goal = Rc::new(Goal::new(relation, arguments));
        self.enter_before(clause(candidates[first]), &later[second..], goal, parent, depth)
    }

    /// Goes on with the `rest` of the clauses, after one has failed.
    pub(super) fn try_others(
        &mut self,
        goal: Rc<Goal<'a>>,
        rest: &'a [u32],
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    ) -> Next<'a> {
        goal.complete_all();
        let rest = if self.options.explains { rest } else { self.still_possible(&goal, rest) };
        let Some((&first, later)) = rest.split_first() else { return Ok(None) };
        let later = self.still_possible(&goal, later);
        self.enter_before(&goal.relation.clauses[first as usize], later, goal, parent, depth)
    }

    fn enter_before(
        &mut self,
        clause: &'a Clause,
        rest: &'a [u32],
        goal: Rc<Goal<'a>>,
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    ) -> Next<'a> {
        let height = self.choices.len();
        if !rest.is_empty() {
            self.push_choice(Alternative::Clauses {
                goal: goal.clone(),
                rest,
                parent: parent.clone(),
                depth,
            });
        }
        self.enter(clause, &goal.arguments, Some((&goal, height)), parent, depth)
    }

    pub(super) fn enter(
        &mut self,
        clause: &'a Clause,
        arguments: &[Term],
        goal: Option<(&Rc<Goal<'a>>, usize)>,
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    ) -> Next<'a> {
        self.charge()?;
        let is_a_rule = self.relations[clause.relation].is_judgment();
        let (depth, limit) = match self.bound {
            Bound::Circles(limit) if is_a_rule => {
                (if clause.is_circular { depth + 1 } else { 0 }, limit)
            }
            Bound::Circles(limit) | Bound::Open(limit) => (depth, limit),
            Bound::Depth(limit) => (depth + usize::from(is_a_rule), limit),
        };
        if depth > limit {
            self.cut_short = Some(clause);
            return Ok(None);
        }
        let mut registers = SmallVec::from_elem(None, clause.registers.len());
        let mut parts = clause.head.iter().zip(arguments);
        if !parts.all(|(pattern, term)| self.matches(pattern, term, &mut registers, clause)) {
            return self.fail(parent.as_ref());
        }
        self.latest = Some(clause).filter(|_| !clause.rule.name.is_empty()).or(self.latest);
        self.note_progress(1);
        if let Some(used) = self.used.as_mut().filter(|_| self.sampling.is_none()) {
            let outline = arguments.iter().fold(0, |all, term| outline(term, all, 2));
            used.push(Use { clause, outline, key: None });
        }
        let proof = self.options.keeps_proof.then(|| {
            let level =
                parent.as_ref().and_then(|it| it.proof.as_ref()).map_or(0, |it| it.level + 1);
            let (arguments, _weight) =
                (arguments.iter().cloned().collect(), Weight::new(size_of::<Proof>()));
            Box::new(Proof {
                clause,
                arguments,
                premises: Vec::new(),
                size: 0,
                focus: None,
                level,
                is_settled: false,
                _weight,
            })
        });
        // An axiom needs no frame of its own.
        if let (true, None, Some(_)) = (clause.tasks.is_empty(), &proof, &parent) {
            return parent.map_or(Ok(None), |parent| self.resume(parent, None));
        }
        Ok(Some(Rc::new(Frame {
            clause,
            registers,
            pending: u64::MAX.unbounded_shr(u64::BITS - clause.tasks.len() as u32),
            current: 0,
            parent,
            height: goal.map_or(self.choices.len(), |(_, height)| height),
            asked_at: (0, None),
            depth,
            goal: goal.map(|(goal, _)| goal.clone()),
            awaited: None,
            proof,
            _weight: Weight::new(size_of::<Frame>()),
        })))
    }

    /// Asks a premise of `frame`. If that is its last task, the frame is not kept.
    pub(super) fn call_from(
        &mut self,
        mut frame: Rc<Frame<'a>>,
        relation: usize,
        arguments: Arguments,
    ) -> Next<'a> {
        let (own, is_done) =
            (Rc::make_mut(&mut frame), |it: &Frame| it.pending == 0 && it.awaited.is_none());
        let depth = own.depth;
        own.asked_at = (self.choices.len(), self.furthest);
        if is_done(own) && own.proof.is_none() {
            let parent = own.parent.take();
            drop(frame);
            return self.call(relation, arguments, parent, depth);
        }
        let is_far_up = own.proof.as_ref().is_some_and(|proof| proof.level > KEPT_LEVELS);
        if is_far_up && self.options.halts_at.is_some() && is_done(own) {
            while let Some(parent) =
                own.parent.take_if(|parent| is_done(parent) && parent.parent.is_some())
            {
                own.parent.clone_from(&parent.parent);
            }
        }
        self.call(relation, arguments, Some(frame), depth)
    }

    pub(super) fn leave(&mut self, mut frame: Rc<Frame<'a>>) -> Next<'a> {
        let own = Rc::make_mut(&mut frame);
        let (parent, proof) = (own.parent.take(), own.proof.take());
        drop(frame);
        parent.map_or(Ok(None), |parent| self.resume(parent, proof.map(Rc::from)))
    }

    /// Goes on with a frame whose premise has been proved.
    fn resume(&mut self, mut frame: Rc<Frame<'a>>, proof: Option<Rc<Proof<'a>>>) -> Next<'a> {
        let own = Rc::make_mut(&mut frame);
        if self.options.explains {
            self.forgive(own);
        } else if self.sampling.as_ref().is_some_and(|it| it.keeps_first_proofs) {
            self.cut_to(own.asked_at.0);
        }
        let holds = match own.awaited.take() {
            Some(awaited) => match self.receive(own, awaited, proof) {
                Some(holds) => holds,
                None => return Ok(None),
            },
            None => {
                self.attach(own, proof);
                true
            }
        };
        self.after_task(frame, holds)
    }

    /// Adds the proof of a premise to that of its rule, if a derivation shows such a premise.
    pub(super) fn attach(&self, frame: &mut Frame<'a>, premise: Option<Rc<Proof<'a>>>) {
        let (Some(proof), Some(premise)) = (&mut frame.proof, premise) else { return };
        let is_kept = self.tried < WHOLE_PROOF || proof.level < TOP_LEVELS;
        let (size, shown) = match self.relations[premise.clause.relation].purpose {
            Purpose::Judgment { is_hidden: false } => {
                (premise.size.saturating_add(1), vec![premise])
            }
            Purpose::Each(_) => {
                (premise.size, std::mem::take(&mut Rc::unwrap_or_clone(premise).premises))
            }
            _ => return,
        };
        proof.size = proof.size.saturating_add(size);
        match proof.premises.is_empty() {
            _ if !is_kept => {}
            true => proof.premises = shown,
            false => proof.premises.extend(shown),
        }
    }
}

/// Adds the form of a term to a hash, and that of its last part for as many `levels`.
fn outline(term: &Term, hash: u64, levels: usize) -> u64 {
    let term = term.resolved();
    let Some(node) = term.node().filter(|_| !term.is_sequence()) else { return hash };
    let hash = hash.wrapping_mul(31).wrapping_add(node.form() as u64);
    node.parts.last().filter(|_| levels > 1).map_or(hash, |last| outline(last, hash, levels - 1))
}
