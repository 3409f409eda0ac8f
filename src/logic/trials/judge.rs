//! Whether a claim holds of one instance. Nothing here is random, and no search that is cut short counts.

use super::Verdict;
use super::{Conclusion, Explorer};
use crate::logic::search::{Arguments, Bound, Options, Stop, TRIAL_WORK};
use crate::logic::terms::{Dice, Term};

/// How many rules one search may try. Instances are small, so a longer one is most likely endless.
const FUEL: i64 = 3_000;
/// How many solutions of the premises are tested, such as the states of one run.
const SOLUTIONS: usize = 24;
const STEPS: usize = 150;
/// How often in a row a rule such as transitivity may be used.
const CIRCLES: usize = 2;

/// The solutions that a search found, and whether it saw that there is no other.
struct Found {
    solutions: Vec<Arguments>,
    is_complete: bool,
}

impl Explorer<'_> {
    /// `known` has the parts that an instance has, and may have a candidate for each of the others.
    pub fn judge(&mut self, known: &[Term]) -> Verdict {
        let claim = self.claim;
        self.traits.clear();
        self.run.offer_names(&[]);
        let mut found = self.solutions(claim.premises, &known[..claim.taken], SOLUTIONS);
        if found.solutions.is_empty() && !found.is_complete && known.len() > claim.taken {
            found.solutions = self.solutions(claim.premises, known, 1).solutions;
        }
        if found.solutions.is_empty() {
            return if found.is_complete { Verdict::Vacuous } else { Verdict::SetAside };
        }
        for solution in found.solutions {
            // Each part that a solution leaves open gets a smallest phrase.
            let Some(solution) = self.filled(&solution, &mut Dice::new(self.stock, 0, &[]), 0)
            else {
                return Verdict::SetAside;
            };
            // Where a rule makes a new name, it may take one that the premises have made.
            self.run.offer_names(&solution);
            match self.concludes(&solution) {
                Some(true) => {}
                // What was left unknown has been filled in, so the premises are asked once more.
                Some(false) if self.first(claim.premises, &solution).flatten().is_some() => {
                    return Verdict::Fails(solution);
                }
                _ => return Verdict::SetAside,
            }
        }
        Verdict::Holds
    }

    /// Returns `None` if that cannot be told.
    fn concludes(&mut self, solution: &[Term]) -> Option<bool> {
        let Conclusion::OneOf(relations) = &self.claim.conclusion else {
            return self.runs(&solution[0]);
        };
        let mut verdict = Some(false);
        for &relation in relations {
            match self.first(relation, solution) {
                Some(Some(_)) => return Some(true),
                Some(None) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    fn runs(&mut self, program: &Term) -> Option<bool> {
        let program = std::slice::from_ref(program);
        let Some(question) = self.run.calculus.evaluations.first() else { return Some(true) };
        let Some(steps) = &question.steps else {
            return Some(self.first(question.whole, program)?.is_some());
        };
        let Some(start) = self.first(steps.start, program)? else { return Some(false) };
        let mut inputs = Arguments::from(&start[1..]);
        let state = inputs.len() - steps.width;
        for _ in 0..STEPS {
            match self.first(steps.judgment, &inputs)? {
                Some(step) => inputs[state..].clone_from_slice(&step[state + steps.width..]),
                None => {
                    return Some(
                        self.first(steps.finish, &[program, &inputs[state..]].concat())?.is_some(),
                    );
                }
            }
        }
        None
    }

    /// The first solution, if there is one. Returns `None` if that cannot be told.
    pub(super) fn first(&mut self, relation: usize, known: &[Term]) -> Option<Option<Arguments>> {
        let Found { mut solutions, is_complete } = self.solutions(relation, known, 1);
        solutions.pop().map(Some).or(is_complete.then_some(None))
    }

    /// Solves for the arguments that follow the `known` ones.
    fn solutions(&mut self, relation: usize, known: &[Term], most: usize) -> Found {
        let mut found = Found { solutions: Vec::new(), is_complete: false };
        for circles in 1..=CIRCLES {
            let arguments = self.arguments(relation, known);
            self.run.store.work = FUEL * TRIAL_WORK;
            let traits = &mut self.traits;
            let mut search = self.run.search(Bound::Circles(circles), Options::default());
            let mut noted = 0;
            let stop = search.each_solution(relation, &arguments, |solution, used| {
                // Solutions share most of their clauses, so only the new ones are noted.
                traits.note(&used[usize::min(noted, used.len()).saturating_sub(2)..]);
                noted = used.len();
                found.solutions.push(solution);
                found.solutions.len() < most
            });
            found.is_complete = matches!(stop, Some(Stop::Exhausted(None)));
            let was_bound = matches!(stop, Some(Stop::Exhausted(Some(_))));
            drop((stop, search));
            self.end_search(FUEL);
            if !was_bound || !found.solutions.is_empty() {
                break;
            }
        }
        found
    }

    pub(super) fn arguments(&mut self, relation: usize, known: &[Term]) -> Arguments {
        let count = self.run.calculus.relations[relation].outputs.len();
        known
            .iter()
            .cloned()
            .chain((known.len()..count).map(|_| self.run.store.unknown(0)))
            .collect()
    }

    /// Takes back what a search that had this `fuel` has found, and counts what it has used.
    pub(super) fn end_search(&mut self, fuel: i64) {
        let store = &mut self.run.store;
        store.undo_to(0);
        self.spent += (fuel - store.work.max(0) / TRIAL_WORK) as u64;
        (store.work, store.was_full) = (fuel * TRIAL_WORK, false);
    }
}
