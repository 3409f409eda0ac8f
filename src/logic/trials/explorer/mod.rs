//! Making instances. Most new ones are small changes to those that have been kept.

mod traits;

use std::hash::BuildHasher;
use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Claim, Verdict};
use crate::logic::Calculus;
use crate::logic::grammar::Pattern;
use crate::logic::run::Run;
use crate::logic::search::{Arguments, Bound, Options, Sampling, TRIAL_WORK};
use crate::logic::terms::{Dice, NOWHERE, Stock, Store, Term};
use crate::runtime::Limits;
use traits::{ASPECTS, Traits};

pub(crate) type Instance = Arguments;

/// An instance of more nodes is not tested.
const LARGEST: usize = 90;
/// How many rules one try at an instance may take. To start again is better than to go on.
const FUEL: i64 = 1_200;
/// What a try costs beside its searches, in rules.
const OVERHEAD: u64 = 50;
/// An instance that the rules made is worth this many from the grammar, which are mostly trivial.
const RULES_WORTH: u64 = 5;
/// How far a derivation may go past the depth that was aimed at, to make what its place needs.
const OVERDRAFT: usize = 6;

/// An instance that belongs to no store, so that it can go to another thread.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Kept {
    size: usize,
    parts: Vec<Pattern>,
}

impl Kept {
    fn recalled(&self, store: &mut Store) -> Instance {
        self.parts.iter().map(|pattern| store.instance(pattern, &|_| None, NOWHERE)).collect()
    }
}

#[derive(Default)]
pub(crate) struct Corpus {
    by_trait: [IndexMap<u64, Arc<Kept>, FxBuildHasher>; ASPECTS],
    /// The hash of each instance that has been tested, with whether the claim was seen to hold of it.
    seen: FxHashMap<u64, bool>,
    /// The relation and the number of each clause that such an instance has used.
    pub clauses: FxHashSet<(usize, usize)>,
    /// What it has cost to fill holes from the grammar and by the rules, and what has come of each.
    ledgers: [Ledger; 2],
}

#[derive(Clone, Copy, Default)]
struct Ledger {
    spent: u64,
    held: u64,
}

impl Ledger {
    fn plus(self, other: Self) -> Self {
        Self { spent: self.spent + other.spent, held: self.held + other.held }
    }
}

impl Corpus {
    fn is_improved_by(&self, aspect: usize, r#trait: u64, kept: &Kept) -> bool {
        self.by_trait[aspect].get(&r#trait).is_none_or(|known| kept.size < known.size)
    }

    fn offer(&mut self, aspect: usize, r#trait: u64, kept: &Arc<Kept>) {
        if self.is_improved_by(aspect, r#trait, kept) {
            self.by_trait[aspect].insert(r#trait, kept.clone());
        }
    }

    /// Takes the instances that another has kept, to make more from.
    pub fn learn_from(&mut self, other: &Self) {
        for (aspect, by_trait) in other.by_trait.iter().enumerate() {
            by_trait.iter().for_each(|(&r#trait, kept)| self.offer(aspect, r#trait, kept));
        }
    }

    pub fn absorb(&mut self, other: Self) {
        self.learn_from(&other);
        self.seen.extend(other.seen);
        self.clauses.extend(other.clauses);
        for (own, other) in self.ledgers.iter_mut().zip(other.ledgers) {
            *own = own.plus(other);
        }
    }

    /// How many different instances the claim was seen to hold of, and how many were set aside.
    pub fn counts(&self) -> (u64, u64) {
        let held = self.seen.values().filter(|&&holds| holds).count();
        (held as u64, (self.seen.len() - held) as u64)
    }
}

pub(crate) struct Explorer<'a> {
    pub run: Run<'a>,
    pub claim: &'a Claim,
    pub random: Rng,
    /// What it has kept itself. Others may have more.
    pub own: Corpus,
    /// How many rules it has tried.
    pub spent: u64,
    /// How many instances it has made again that the claim holds of.
    pub repeats: u64,
    /// The last of the claim's parts, where those are prescribed.
    pub wanted: Vec<Term>,
    pub(super) stock: &'a Stock,
    pub(super) traits: Traits,
    latest: Option<Arc<Kept>>,
}

impl<'a> Explorer<'a> {
    pub fn new(calculus: &'a Calculus, claim: &'a Claim, limits: &Limits, seed: u64) -> Self {
        let stock = calculus.stock.get_or_init(|| Stock::new(&calculus.written.grammar));
        let mut run = Run::new(calculus, limits);
        run.refuel(true);
        run.store.names = stock.names.clone();
        let (own, traits) = (Corpus::default(), Traits::default());
        let (random, wanted) = (Rng::with_seed(seed), Vec::new());
        Self { run, claim, random, own, spent: 0, repeats: 0, wanted, stock, traits, latest: None }
    }

    /// Makes an instance that neither it nor the `others` have tested, and tests it.
    pub fn advance(&mut self, others: &Corpus) -> Option<(Instance, Verdict)> {
        let [grammar, rules] = [0, 1].map(|way| self.own.ledgers[way].plus(others.ledgers[way]));
        // Some rules, such as those of an algorithm, run backwards badly. They then get less time.
        let rules_are_better = (RULES_WORTH * rules.held) as f64 * grammar.spent as f64
            >= grammar.held as f64 * rules.spent as f64;
        let by_rules = match rules_are_better {
            true => rules.spent <= 8 * grammar.spent,
            false => 2 * rules.spent <= grammar.spent,
        };
        let before = self.spent;
        let tested = self.test_a_new_one(others, by_rules);
        self.spent += OVERHEAD;
        let ledger = &mut self.own.ledgers[usize::from(by_rules)];
        ledger.spent += self.spent - before;
        ledger.held += u64::from(matches!(tested, Some((_, Verdict::Holds))));
        tested
    }

    fn test_a_new_one(&mut self, others: &Corpus, by_rules: bool) -> Option<(Instance, Verdict)> {
        let mut known = self.candidate(others, by_rules)?;
        let kept = self.kept(&known[..self.claim.taken])?;
        let instance = kept.recalled(&mut self.run.store);
        known[..instance.len()].clone_from_slice(&instance);
        let hash = FxBuildHasher.hash_one(&kept);
        if let Some(&holds) = self.own.seen.get(&hash).or(others.seen.get(&hash)) {
            self.repeats += u64::from(holds);
            return None;
        }
        let verdict = self.judge(&known);
        match verdict {
            Verdict::Vacuous => return None,
            Verdict::SetAside => drop(self.own.seen.insert(hash, false)),
            Verdict::Holds => {
                self.own.seen.insert(hash, true);
                self.own.clauses.extend(&self.traits.clauses);
                let (traits, kept) =
                    (self.traits_of(&instance), self.latest.insert(Arc::new(kept)));
                for (aspect, r#trait) in traits {
                    if others.is_improved_by(aspect as usize, r#trait, kept) {
                        self.own.offer(aspect as usize, r#trait, kept);
                    }
                }
            }
            Verdict::Fails(_) => {}
        }
        Some((instance, verdict))
    }

    fn candidate(&mut self, others: &Corpus, by_rules: bool) -> Option<Arguments> {
        let (seed, turn) = (self.random.u64(..), self.random.u32(..10));
        let parent = self.parent(others).filter(|_| turn >= 2);
        let mut dice = Dice::new(self.stock, seed, parent.as_deref().unwrap_or_default());
        let (open, depth) = match parent {
            Some(parent) => {
                let donor = self.parent(others)?;
                let mut changed = self.changed(&parent, &donor, &mut dice)?;
                // The rules may have to find other parts again, now that one has changed.
                if by_rules && changed.len() > 1 && self.random.u32(..3) > 0 {
                    for ((new, old), part) in changed.iter_mut().zip(&parent).zip(&self.claim.parts)
                    {
                        if new.is_identical(old) && self.random.bool() {
                            *new = self.run.store.unknown(part.shape.sorts);
                        }
                    }
                }
                (changed, self.random.usize(0..3))
            }
            None => {
                let parts = self.claim.parts[..self.claim.taken].iter();
                let open =
                    Instance::from_iter(parts.map(|it| self.run.store.unknown(it.shape.sorts)));
                match turn {
                    0 => (
                        self.with_a_pattern(&open, &mut dice).unwrap_or(open),
                        self.random.usize(0..4),
                    ),
                    _ => (open, self.random.usize(1..5)),
                }
            }
        };
        match by_rules && !open.iter().all(Term::is_ground) {
            true => self.sampled(&open, &mut dice, depth),
            false => self.filled(&open, &mut dice, 1 + depth * depth),
        }
    }

    /// An instance to change. A fault may take several changes, of which only the last shows anything new.
    pub fn parent(&mut self, others: &Corpus) -> Option<Instance> {
        let aspects = self.own.by_trait.iter().zip(&others.by_trait);
        let (own, others) =
            self.random.choice(Vec::from_iter(aspects.filter(|it| it.0.len() + it.1.len() > 0)))?;
        let count = others.len() + own.len();
        let at = |index: usize| {
            if index < others.len() { &others[index] } else { &own[index - others.len()] }
        };
        let latest = self.latest.as_ref().filter(|it| 3 * it.size < LARGEST);
        let kept = match (self.random.u32(..3), latest) {
            (0, Some(latest)) => latest,
            // A trait that came late is rare, and what lies next to it has hardly been tried.
            (0 | 1, _) => {
                at(count - ((count as f64).powf(self.random.f64()) as usize).clamp(1, count))
            }
            _ => [(); 2]
                .map(|()| at(self.random.usize(..count)))
                .into_iter()
                .min_by_key(|it| it.size)?,
        };
        Some(kept.recalled(&mut self.run.store))
    }

    /// An instance with one change that no rule has had a say in. It is seldom still right.
    pub fn near_miss(&mut self) -> Option<Instance> {
        let nobody = Corpus::default();
        let (parent, donor) = (self.parent(&nobody)?, self.parent(&nobody)?);
        let mut dice = Dice::new(self.stock, self.random.u64(..), &parent);
        let changed = self.changed(&parent, &donor, &mut dice)?;
        self.filled(&changed, &mut dice, 1)
    }

    /// Has the rules find what is unknown in an instance, and gives all of the claim's parts.
    pub(super) fn sampled(
        &mut self,
        open: &[Term],
        dice: &mut Dice<'a>,
        depth: usize,
    ) -> Option<Arguments> {
        self.run.offer_names(&[]);
        let (making, mut found) = (self.claim.making, None);
        let arguments = self.arguments(making, &[open, &self.wanted].concat());
        self.run.store.work = FUEL * TRIAL_WORK;
        let search = self.run.search(Bound::Open(depth + OVERDRAFT), Options::default());
        search.sampling(Sampling::new(dice, depth)).each_solution(
            making,
            &arguments,
            |solution, _| {
                found = Some(solution);
                false
            },
        );
        self.end_search(FUEL);
        let (mut found, size) = (found?, dice.random.usize(1..=1 + 3 * depth));
        let instance = self.filled(&found[..open.len()], dice, size)?;
        found.iter_mut().for_each(|part| *part = self.run.store.settled(part));
        found[..open.len()].clone_from_slice(&instance);
        Some(found)
    }

    /// Fills what is unknown in an instance from the grammar.
    pub(super) fn filled(
        &mut self,
        open: &[Term],
        dice: &mut Dice,
        size: usize,
    ) -> Option<Instance> {
        let store = &mut self.run.store;
        store.work = FUEL * TRIAL_WORK;
        let fill = |(term, part): (&Term, &super::claims::Part)| {
            let filled = dice.fill(store, term, part.shape, size).then(|| store.settled(term))?;
            (filled.is_ground() && store.constrain(&filled, part.shape.sorts)).then_some(filled)
        };
        let instance = open.iter().zip(&self.claim.parts).map(fill).collect();
        store.trail.clear();
        instance
    }

    /// Returns `None` if it is too large.
    fn kept(&self, instance: &[Term]) -> Option<Kept> {
        let mut size = 0;
        let parts =
            instance.iter().map(|term| self.pattern(term, &mut size)).collect::<Option<_>>()?;
        Some(Kept { size, parts })
    }

    fn pattern(&self, term: &Term, size: &mut usize) -> Option<Pattern> {
        *size += 1;
        Some(match *term {
            _ if *size > LARGEST => return None,
            Term::Number(number, _) => Pattern::Number(number),
            Term::Name(name, _) => Pattern::Name(self.stock.stand_in(name)),
            _ => {
                let parts = term.node()?.parts.iter().map(|part| self.pattern(part, size));
                Pattern::Node(term.node()?.form(), parts.collect::<Option<_>>()?)
            }
        })
    }
}
