//! Testing whether a type system is sound, on programs that its own checker helps to grow.

mod changes;
mod choices;
mod conformance;
mod coverage;
mod explorer;
mod generator;
#[cfg(feature = "cli")]
mod inhabitants;
mod nodes;
mod pictures;
mod places;
mod shrink;
mod trial;

pub(super) use explorer::Explorer;
pub(super) use places::places;
pub(super) use shrink::shrunk;
#[cfg(feature = "cli")]
pub(super) use {
    coverage::binders_around, coverage::key, inhabitants::inhabitant, shrink::rename_in_order,
};

use indexmap::IndexSet;

use crate::language::Language;
use crate::program::Program;
use crate::runtime::Limits;
use crate::source::Source;
use crate::term::Construct;
use crate::term::constructs::VARIABLE;
use crate::term::scope::free_names;
use crate::types::Rule;
use generator::Generator;
use pictures::Pictures;
use trial::Fault;

/// How many programs `fuzz` generates, unless it is told.
pub(crate) const COUNT: u64 = 40_000;
/// Fewer well-typed programs than this show nothing.
const ENOUGH: u64 = 50;
/// After a counterexample, so many programs near it are tried, and so many of those shrunk.
const PATIENCE: u64 = 1_500;
const SHRUNK: usize = 12;

/// How a search for a program goes. The same seed and count give the same result.
#[derive(Default)]
#[must_use]
pub struct Search<'a> {
    pub(crate) seed: u64,
    /// Each kind of search has its own default.
    pub(crate) count: Option<u64>,
    progress: Option<Box<dyn Fn(u64) + 'a>>,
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
        Self { progress: Some(Box::new(report)), ..self }
    }

    pub(super) fn report_progress(&self, generated: u64) {
        self.progress.iter().for_each(|report| report(generated));
    }
}

/// What fuzzing a language came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FuzzReport {
    /// How many programs were generated.
    pub generated: u64,
    /// How many of them the checker accepted, and so were run.
    pub well_typed: u64,
    /// The typing rules that none of those used.
    pub unused_rules: Vec<String>,
    /// What is wrong with the pictures of rules that are functions.
    pub faulty_pictures: Vec<String>,
    /// A program that shows the type system to be unsound.
    pub counterexample: Option<Counterexample>,
}

impl FuzzReport {
    /// Whether enough programs were run for the lack of a counterexample to mean something.
    pub fn passed(&self) -> bool {
        self.counterexample.is_none() && self.well_typed >= ENOUGH
    }

    /// Whether it found a counterexample, or else passed with every rule used.
    pub fn is_conclusive(&self) -> bool {
        self.counterexample.is_some() || self.passed() && self.unused_rules.is_empty()
    }
}

/// A program that is accepted, and goes wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The program, shrunk.
    pub program: String,
    /// How it goes wrong.
    pub fault: String,
}

/// Runs programs that `language` accepts, until one gets stuck on a type fault or gives a value
/// that is not of its type.
pub fn fuzz(language: &Language, search: &Search) -> FuzzReport {
    let tables = language.tables();
    let (mut explorer, mut pictures) =
        (Explorer::new(tables, search.seed), Pictures::new(language));
    let (mut generated, mut well_typed, mut faulty_pictures) = (0, 0, tables.faulty_pictures());
    // No search can vouch for a language whose rules are not all run.
    let flaws = tables.flaws();
    faulty_pictures.extend(flaws.iter().map(|flaw| flaw.message().to_owned()));
    faulty_pictures.extend(language.constructs().err());
    let count = if flaws.is_empty() && language.constructs().is_ok() {
        search.count.unwrap_or(COUNT)
    } else {
        0
    };
    let (mut last, mut best, mut least, mut shrinks) = (count, None::<Find>, (true, usize::MAX), 0);
    while generated < last && !search.limits.is_interrupted() {
        search.report_progress(generated);
        generated += 1;
        let Some(trial) = explorer.advance() else { continue };
        well_typed += 1;
        let Generator { tree, root, .. } = &mut explorer.generator;
        faulty_pictures.extend(pictures.refuted_by(tree, *root));
        let Some(fault) = trial.fault else { continue };
        // Shrinking can get caught at a large program, and a find nearby may then do better.
        let rank = (fault.is_hidden, tree.descendants(*root).count());
        if rank < least || shrinks < SHRUNK && rank.0 <= least.0 {
            shrinks += 1;
            let Some(found) = Find::shrunk(language, &explorer, fault.is_hidden) else { continue };
            if best
                .as_ref()
                .is_none_or(|best| (found.is_hidden, found.size) < (best.is_hidden, best.size))
            {
                least = (found.is_hidden, explorer.stay_near(&found.program).unwrap_or(rank.1));
                last = count.min(generated + if found.is_hidden { 4 * PATIENCE } else { PATIENCE });
                best = Some(found);
            }
        }
    }
    let is_used = |construct| {
        explorer.generator.choices.iter().any(|it| it.is_used && it.form.construct == construct)
    };
    let has_names = !tables.semantics.predefined.is_empty()
        || tables.notation.constructs().into_iter().any(Construct::binds);
    let is_usable = |rule: &&Rule| has_names || *rule.construct != VARIABLE;
    let unused = tables.own_rules().filter(is_usable).filter(|rule| !is_used(rule.construct));
    let unused_rules =
        IndexSet::<_>::from_iter(unused.map(|rule| rule.name.to_owned())).into_iter().collect();
    let counterexample =
        best.map(|it| Counterexample { program: it.program, fault: it.description });
    FuzzReport { generated, well_typed, unused_rules, faulty_pictures, counterexample }
}

struct Find {
    is_hidden: bool,
    size: usize,
    program: String,
    description: String,
}

impl Find {
    fn shrunk(language: &Language, explorer: &Explorer, may_be_hidden: bool) -> Option<Self> {
        let (Generator { tree, root, .. }, mut latest) = (&explorer.generator, None);
        let (size, program) = shrunk(language, tree, *root, |Program { tree, root, .. }| {
            let is_closed = language.tables().rules.typed || free_names(tree, *root).is_empty();
            let places = places(tree, *root);
            let fault = explorer.judge.trial(tree, &places).and_then(|it| it.fault);
            let fault = fault.filter(|it| is_closed && (may_be_hidden || !it.is_hidden));
            fault.map(|fault| latest = Some(fault)).is_some()
        });
        latest.map(|Fault { is_hidden, description }| Self {
            is_hidden,
            size,
            program,
            description,
        })
    }
}

/// An endless supply of random programs that `language` accepts, for tests and exercises.
///
/// It ends early only if the checker accepts next to nothing.
pub fn programs(language: &Language, seed: u64) -> impl Iterator<Item = Source> {
    let mut explorer = Explorer::new(language.tables(), seed);
    let mut sizes = std::iter::repeat_n(1, 30).chain([3, 16, 8, 24, 12].into_iter().cycle());
    std::iter::from_fn(move || {
        // Most should run to a value, and the search by itself keeps to small ones.
        let (wanted, may_fail) = (
            sizes.next().filter(|_| language.constructs().is_ok())?,
            explorer.generator.random.u32(0..6) == 0,
        );
        (0..1_000).find(|tries| {
            let runs = explorer.advance().is_some_and(|it| it.has_ended || may_fail);
            let Generator { tree, root, .. } = &explorer.generator;
            runs && tree.descendants(*root).count() + tries / 4 >= wanted
        })?;
        let Generator { tree, root, .. } = &explorer.generator;
        Some(Source::new(language.name(), language.tables().notation.lay_out(tree, *root)))
    })
}
