//! Testing the claims of a calculus, and making programs of it.

use indexmap::IndexSet;

use super::derivation::of_premises;
use crate::engine::{Breach, Counterexample, FuzzReport, LANES, Search, Tally, Wish};
use crate::logic::Calculus;
use crate::logic::grammar::Pattern;
use crate::logic::run::{Aim, Goal, Run};
use crate::logic::search::Arguments;
use crate::logic::terms::{NOWHERE, Term};
use crate::logic::trials::{Claim, Conclusion, Corpus, Explorer, Instance, Part, Verdict};
use crate::runtime::Limits;

/// How many instances are tried for, and how many rules that may take, unless a count is given.
const COUNT: u64 = 300_000;
const RULES: u64 = 20_000_000;
/// How many tries a lane makes before it sees what the others have kept.
const ROUND: u64 = 100;
/// A supply of programs ends after this many tries in a row without a new one.
const PATIENCE: usize = 3_000;
const WIDTH: usize = 2_000;

/// The share of one round that one thread can do.
#[derive(Default)]
struct Lane {
    seed: u64,
    tries: u64,
    kept: Corpus,
    repeats: u64,
    spent: u64,
    /// How many tries it took to break the claim, if it did.
    broke_after: Option<u64>,
}

impl Lane {
    /// If an instance breaks the claim, gives the explorer that has it, and all of the claim's parts.
    fn run<'a>(
        &mut self,
        calculus: &'a Calculus,
        claim: &'a Claim,
        known: &Corpus,
        limits: &Limits,
    ) -> Option<(Explorer<'a>, Instance)> {
        let mut explorer = Explorer::new(calculus, claim, limits, self.seed);
        let mut turns = (1..=self.tries).take_while(|_| !limits.is_interrupted());
        let broken = turns.find_map(|turn| match explorer.advance(known)? {
            (_, Verdict::Fails(parts)) => Some((turn, parts)),
            _ => None,
        });
        (self.repeats, self.spent) = (explorer.repeats, explorer.spent);
        (self.kept, self.broke_after) =
            (std::mem::take(&mut explorer.own), broken.as_ref().map(|it| it.0));
        broken.map(|(_, instance)| (explorer, instance))
    }
}

impl Calculus {
    /// Its properties; or if it has none, that a typed program is not stuck.
    pub(super) fn claims_to_test(&self) -> Vec<&Claim> {
        let unwritten = self
            .claim_of_programs
            .iter()
            .filter(|_| self.claims.is_empty() && !self.evaluations.is_empty());
        self.claims.iter().chain(unwritten).collect()
    }

    /// Whether two claims have the same premises, as progress and preservation mostly do.
    fn are_twins(&self, one: &Claim, other: &Claim) -> bool {
        let premises = |claim: &Claim| Some(&self.written.properties[claim.property?].premises);
        one.property != other.property
            && premises(one) == premises(other)
            && one.taken == other.taken
    }

    fn name_of(&self, claim: &Claim) -> Option<String> {
        let (index, name) =
            claim.property.map(|index| (index, &self.written.properties[index].name))?;
        Some(if name.is_empty() { format!("Property {}", index + 1) } else { name.clone() })
    }

    pub(super) fn test_claims(&self, search: &Search) -> FuzzReport {
        let (claims, limits, count) =
            (self.claims_to_test(), &search.limits, search.count.unwrap_or(COUNT));
        let mut corpora = Vec::from_iter(claims.iter().map(|_| (Corpus::default(), 0)));
        let mut random = fastrand::Rng::with_seed(search.seed);
        let (mut generated, mut spent, mut counterexample) = (0, 0, None);
        for index in (0..claims.len()).cycle() {
            let is_spent = search.count.is_none() && spent >= RULES;
            if generated >= count || is_spent || counterexample.is_some() || limits.is_interrupted()
            {
                break;
            }
            // A short search still has a turn for each claim.
            let round =
                (ROUND * LANES).min(count.div_ceil(claims.len() as u64)).min(count - generated);
            let lane = |lane| Lane {
                seed: random.u64(..),
                tries: (round + lane) / LANES,
                ..Lane::default()
            };
            let (mut lanes, claim, (corpus, _)) =
                (Vec::from_iter((0..LANES).map(lane)), claims[index], &corpora[index]);
            search.spread(&mut lanes, |lane| drop(lane.run(self, claim, corpus, limits)));
            if let Some(lane) = lanes.iter_mut().find(|lane| lane.broke_after.is_some()) {
                // Terms stay on their thread, so the lane is run again here.
                let broken = lane.run(self, claim, corpus, limits);
                counterexample =
                    broken.and_then(|(explorer, instance)| self.counterexample(explorer, instance));
            }
            for lane in lanes {
                (generated, spent) =
                    (generated + lane.broke_after.unwrap_or(lane.tries), spent + lane.spent);
                let twins =
                    corpora.iter_mut().zip(&claims).filter(|(_, it)| self.are_twins(it, claim));
                twins.for_each(|((corpus, _), _)| corpus.learn_from(&lane.kept));
                corpora[index].1 += lane.repeats;
                corpora[index].0.absorb(lane.kept);
            }
            search.report_progress(
                generated.max(if search.count.is_none() { spent * COUNT / RULES } else { 0 }),
                count,
            );
        }
        let tally = |(claim, (corpus, repeats)): (&&Claim, &(Corpus, u64))| {
            let (held, set_aside) = corpus.counts();
            Tally { property: self.name_of(claim), held, repeats: *repeats, set_aside }
        };
        let tallies = Vec::from_iter(claims.iter().zip(&corpora).map(tally));
        let well_typed =
            tallies.iter().map(|it| it.held).sum::<u64>() + u64::from(counterexample.is_some());
        let unused_rules =
            self.unused_rules(|clause| corpora.iter().any(|it| it.0.clauses.contains(&clause)));
        FuzzReport {
            generated,
            well_typed,
            unused_rules,
            faulty_pictures: Vec::new(),
            counterexample,
            tallies,
        }
    }

    fn unused_rules(&self, is_used: impl Fn((usize, usize)) -> bool) -> Vec<String> {
        let declared = self.written.declarations.iter().zip(&self.relations);
        let written =
            declared.filter(|(own, relation)| relation.is_judgment() && own.repeats.is_none());
        let unused =
            written.flat_map(|(_, it)| &it.clauses).filter(|it| !is_used((it.relation, it.number)));
        IndexSet::<_>::from_iter(unused.map(|clause| clause.rule.name.clone()))
            .into_iter()
            .collect()
    }

    fn counterexample(
        &self,
        mut explorer: Explorer,
        mut parts: Arguments,
    ) -> Option<Counterexample> {
        let claim = explorer.claim;
        explorer.shrunk(parts[..claim.taken].into(), &mut |explorer, instance| {
            let Verdict::Fails(smaller) = explorer.judge(instance) else { return false };
            parts = smaller;
            true
        });
        let mut run = explorer.run;
        let written = |(part, term): (&Part, &Term)| {
            let name = self.written.grammar.written(&part.pattern, Some(part.slot));
            (name, run.text(term, Some(part.slot), WIDTH))
        };
        let values = Vec::from_iter(claim.parts.iter().zip(&parts).map(written));
        let program = match &values[..claim.taken] {
            [(_, only)] => only.clone(),
            several => {
                Vec::from_iter(several.iter().map(|(name, text)| format!("{name} = {text}")))
                    .join("\n")
            }
        };
        let Conclusion::OneOf(relations) = &claim.conclusion else {
            let why = run.value(self.evaluations.first()?, &parts[0]).err()?;
            let fault = why.message().replacen("the program is stuck", "it gets stuck", 1);
            return Some(Counterexample { program, fault, property: None, breach: None });
        };
        let goal = |relation| Goal { relation, arguments: parts.clone() };
        run.offer_names(&parts);
        let premises = of_premises(&mut run, &goal(claim.premises));
        let alternatives =
            relations.iter().zip(&self.written.properties[claim.property?].alternatives);
        let reasons = Vec::from_iter(
            alternatives
                .map(|(&relation, patterns)| why_not(&mut run, claim, &goal(relation), patterns)),
        );
        let breach = Some(Breach { values, premises, reasons: reasons.clone() });
        Some(Counterexample {
            program,
            fault: reasons.join("; "),
            property: self.name_of(claim),
            breach,
        })
    }

    /// Programs that have a type, the one that is wished for if there is one, with any near misses among them.
    pub(super) fn supply<'a>(
        &'a self,
        wish: Wish,
    ) -> Option<impl Iterator<Item = String> + use<'a>> {
        let claim = self.claim_of_programs.as_ref()?;
        let (mut explorer, nobody) =
            (Explorer::new(self, claim, &Limits::default(), wish.seed), Corpus::default());
        if let Some(stated) = wish.stated {
            explorer.wanted = vec![explorer.run.read_apart(stated, claim.parts.get(1)?.slot).ok()?];
        }
        let has_misses = wish.has_misses;
        Some(std::iter::from_fn(move || {
            let program =
                (0..PATIENCE).find_map(|_| match has_misses && explorer.random.bool() {
                    true => explorer.near_miss(),
                    false => explorer.advance(&nobody).map(|(instance, _)| instance),
                })?;
            Some(explorer.run.text(&program[0], Some(claim.parts[0].slot), usize::MAX))
        }))
    }

    pub(super) fn shrunk_program(
        &self,
        program: &str,
        shows: &mut dyn FnMut(&str) -> bool,
    ) -> Option<(usize, String)> {
        let claim = self.claim_of_programs.as_ref()?;
        let mut explorer = Explorer::new(self, claim, &Limits::default(), 0);
        let text = |explorer: &Explorer, it: &[Term]| {
            explorer.run.text(&it[0], Some(claim.parts[0].slot), usize::MAX)
        };
        let start = Arguments::from_elem(explorer.run.read_program(&program.into()).ok()?, 1);
        let mut tried = rustc_hash::FxHashSet::default();
        let smallest = explorer.shrunk(start, &mut |explorer, instance| {
            let program = text(explorer, instance);
            tried.insert(program.clone()) && shows(&program)
        });
        Some((explorer.size_of(&smallest).0, text(&explorer, &smallest)))
    }
}

/// That one alternative of a conclusion does not hold, and why if a rule came close.
fn why_not(run: &mut Run, claim: &Claim, goal: &Goal, patterns: &[Pattern]) -> String {
    let value = |variable| {
        let index = claim.parts.iter().position(|part| part.pattern.uses() == [variable])?;
        Some(goal.arguments[index].clone())
    };
    let mut written = |pattern| {
        let term = run.store.instance(pattern, &value, NOWHERE);
        format!("`{}`", run.text(&term, None, WIDTH))
    };
    let claims = Vec::from_iter(patterns.iter().map(&mut written)).join(" and ");
    let failure = run.prove(goal, Aim::Judgment, false).err();
    let cause = failure.and_then(|it| run.cause(&it.attempts)).map(|cause| format!(": {cause}"));
    let verb = if patterns.len() == 1 { "does not hold" } else { "do not hold together" };
    format!("{claims} {verb}{}", cause.unwrap_or_default())
}
