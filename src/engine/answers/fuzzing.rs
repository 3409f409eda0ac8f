//! How a search for programs is set up, and what it comes to.

use super::Derivation;
use crate::runtime::Limits;

/// How many shares a search has. That is fixed, so that the number of threads changes no result.
pub(crate) const LANES: u64 = 8;
/// Fewer well-typed programs than this show nothing.
const ENOUGH: u64 = 50;

pub(crate) type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// How a search for a program goes. The same seed and count give the same result.
#[derive(Default)]
#[must_use]
pub struct Search<'a> {
    pub(crate) seed: u64,
    /// Each kind of search has its own default.
    pub(crate) count: Option<u64>,
    /// It is told how far the search is, and how far it goes.
    pub(crate) progress: Option<Box<dyn Fn(u64, u64) + 'a>>,
    /// Does jobs at the same time. Without it they are done in turn.
    pub(crate) threads: Option<fn(Vec<Job>)>,
    /// Only their interrupt counts.
    pub(crate) limits: Limits,
}

impl<'a> Search<'a> {
    /// Sets the seed of the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many programs to generate at most.
    pub fn count(self, count: u64) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Has `report` called now and then with how many programs have been generated.
    pub fn on_progress(self, report: impl Fn(u64) + 'a) -> Self {
        Self { progress: Some(Box::new(move |generated, _| report(generated))), ..self }
    }

    pub(crate) fn report_progress(&self, generated: u64, count: u64) {
        self.progress.iter().for_each(|report| report(generated, count));
    }

    pub(crate) fn spread<Lane: Send>(&self, lanes: &mut [Lane], work: impl Fn(&mut Lane) + Sync) {
        let work = &work;
        let jobs = lanes.iter_mut().map(|lane| Box::new(move || work(lane)) as Job);
        match self.threads {
            Some(threads) => threads(jobs.collect()),
            None => jobs.for_each(|job| job()),
        }
    }
}

/// What fuzzing a language came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FuzzReport {
    /// How many programs were generated; for a calculus, how often it tried for an instance.
    pub generated: u64,
    /// How many of them the checker accepted, and so were run; or how many instances were decided.
    pub well_typed: u64,
    /// The typing rules that none of those used.
    pub unused_rules: Vec<String>,
    /// What is wrong with the pictures of rules that are functions.
    pub faulty_pictures: Vec<String>,
    /// A program that shows the type system to be unsound.
    pub counterexample: Option<Counterexample>,
    /// For a calculus, one for each claim.
    pub(crate) tallies: Vec<Tally>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub property: Option<String>,
    /// How many different instances the claim holds of, and how often one of those came again.
    pub held: u64,
    pub repeats: u64,
    /// How many instances had a search that was cut short.
    pub set_aside: u64,
}

impl Tally {
    /// A claim that has few instances in all has been tested enough once those keep coming.
    pub fn is_enough(&self) -> bool {
        self.held >= ENOUGH || self.held > self.set_aside && self.repeats >= ENOUGH * self.held
    }
}

impl FuzzReport {
    /// Whether enough programs were run for the lack of a counterexample to mean something.
    pub fn passed(&self) -> bool {
        let is_enough = match self.tallies[..] {
            [] => self.well_typed >= ENOUGH,
            _ => self.tallies.iter().all(Tally::is_enough),
        };
        self.counterexample.is_none() && is_enough
    }

    /// Whether it found a counterexample, or else passed with every rule used.
    pub fn is_conclusive(&self) -> bool {
        self.counterexample.is_some() || self.passed() && self.unused_rules.is_empty()
    }
}

/// A program that is accepted and goes wrong, or an instance of which a property does not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The program, shrunk. An instance of several parts has a line `NAME = PHRASE` for each.
    pub program: String,
    /// How it goes wrong.
    pub fault: String,
    /// The name of the property, if it is one that a calculus states.
    pub property: Option<String>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) breach: Option<Breach>,
}

/// How a property fails.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Breach {
    /// Each metavariable of its premises, with its phrase.
    pub values: Vec<(String, String)>,
    pub premises: Vec<Derivation>,
    /// Why each alternative of its conclusion does not hold.
    pub reasons: Vec<String>,
}
