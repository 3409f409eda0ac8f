//! Testing whether the type system of a variant is sound.

use indexmap::{IndexMap, IndexSet};

use super::generator::Generator;
use super::pictures::Pictures;
use super::trial::Fault;
use super::{Explorer, places, shrunk};
use crate::engine::{Counterexample, FuzzReport, LANES, Search};
use crate::program::Program;
use crate::tables::Tables;
use crate::term::Construct;
use crate::term::constructs::VARIABLE;
use crate::term::scope::free_names;
use crate::types::Rule;

/// How many programs are generated, unless the search says otherwise.
const COUNT: u64 = 60_000;
/// How many programs a lane makes before it sees what the others have kept.
const ROUND: u64 = 40;
/// After a counterexample, so many programs near it are tried, and so many of those shrunk.
const PATIENCE: u64 = 1_500;
const SHRUNK: usize = 12;

/// The share of a search that one thread can do.
struct Lane<'a> {
    explorer: Explorer<'a>,
    pictures: Pictures<'a>,
    generated: u64,
    well_typed: u64,
    /// What is wrong with the picture of each of these rules.
    faulty_pictures: Vec<(&'a str, String)>,
    /// How the explorer's last program goes wrong, if it does.
    fault: Option<Fault>,
}

impl Lane<'_> {
    fn advance(&mut self) {
        self.generated += 1;
        let Some(trial) = self.explorer.advance() else { return };
        self.well_typed += 1;
        let Generator { tree, root, .. } = &mut self.explorer.generator;
        self.faulty_pictures.extend(self.pictures.refuted_by(tree, *root));
        self.fault = trial.fault;
    }

    /// Shrinks its fault, and looks near that for a better one, within `count` programs in all.
    fn best_find(&mut self, tables: &Tables, search: &Search, count: u64) -> Option<Find> {
        let (mut last, mut best, mut least, mut shrinks) =
            (count, None::<Find>, (true, usize::MAX), 0);
        loop {
            let Generator { tree, root, .. } = &self.explorer.generator;
            let rank =
                self.fault.take().map(|fault| (fault.is_hidden, tree.descendants(*root).count()));
            // Shrinking can get caught at a large program, and a find nearby may then do better.
            if let Some(rank) =
                rank.filter(|&rank| rank < least || shrinks < SHRUNK && rank.0 <= least.0)
            {
                shrinks += 1;
                let is_better = |found: &Find| {
                    best.as_ref().is_none_or(|best| {
                        (found.is_hidden, found.size) < (best.is_hidden, best.size)
                    })
                };
                if let Some(found) = Find::shrunk(tables, &self.explorer, rank.0).filter(is_better)
                {
                    least = (
                        found.is_hidden,
                        self.explorer.stay_near(&found.program).unwrap_or(rank.1),
                    );
                    last = count.min(
                        self.generated + if found.is_hidden { 4 * PATIENCE } else { PATIENCE },
                    );
                    best = Some(found);
                }
            }
            if self.generated >= last || search.limits.is_interrupted() {
                return best;
            }
            self.advance();
        }
    }
}

/// Runs programs that the checker accepts, until one goes wrong.
pub(crate) fn test_soundness(tables: &Tables, search: &Search) -> FuzzReport {
    let limits = &search.limits;
    // No search can vouch for a language whose rules are not all run.
    let flaws = Vec::from_iter(tables.flaws().iter().map(|flaw| flaw.message().to_owned()));
    let count = if flaws.is_empty() { search.count.unwrap_or(COUNT) } else { 0 };
    let lane = |index| Lane {
        explorer: Explorer::sharing(tables, search.seed.wrapping_mul(LANES).wrapping_add(index)),
        pictures: Pictures::new(tables),
        generated: 0,
        well_typed: 0,
        faulty_pictures: Vec::new(),
        fault: None,
    };
    let (mut lanes, mut generated) = (Vec::from_iter((0..LANES).map(lane)), 0);
    while generated < count && lanes.iter().all(|it| it.fault.is_none()) && !limits.is_interrupted()
    {
        search.report_progress(generated, count);
        let news = Vec::from_iter(lanes.iter_mut().flat_map(|lane| lane.explorer.take_news()));
        // At first each program brings news, so the rounds are short.
        let round = (generated / 8).clamp(4 * LANES, ROUND * LANES).min(count - generated);
        search.spread(&mut Vec::from_iter(lanes.iter_mut().zip(0..)), |(lane, index)| {
            news.iter().for_each(|kept| lane.explorer.adopt(kept));
            let last = lane.generated + (round + *index) / LANES;
            while lane.generated < last && lane.fault.is_none() && !limits.is_interrupted() {
                lane.advance();
            }
        });
        generated = lanes.iter().map(|lane| lane.generated).sum();
    }
    let finder = lanes.iter_mut().find(|lane| lane.fault.is_some());
    let best =
        finder.and_then(|lane| lane.best_find(tables, search, lane.generated + count - generated));

    let is_used = |construct| {
        let mut choices = lanes.iter().flat_map(|lane| &lane.explorer.generator.choices);
        choices.any(|choice| choice.is_used && choice.form.construct == construct)
    };
    let has_names = !tables.semantics.predefined.is_empty()
        || tables.notation.constructs().into_iter().any(Construct::binds);
    let is_usable = |rule: &&Rule| has_names || *rule.construct != VARIABLE;
    let unused = tables.own_rules().filter(is_usable).filter(|rule| !is_used(rule.construct));
    let refuted =
        IndexMap::<_, _>::from_iter(lanes.iter().flat_map(|it| it.faulty_pictures.clone()));
    FuzzReport {
        generated: lanes.iter().map(|lane| lane.generated).sum(),
        well_typed: lanes.iter().map(|lane| lane.well_typed).sum(),
        unused_rules: IndexSet::<_>::from_iter(unused.map(|it| it.name.to_owned()))
            .into_iter()
            .collect(),
        faulty_pictures: [tables.faulty_pictures(), flaws, refuted.into_values().collect()]
            .concat(),
        counterexample: best.map(|Find { program, description, .. }| Counterexample {
            program,
            fault: description,
            property: None,
            breach: None,
        }),
        tallies: Vec::new(),
    }
}

struct Find {
    is_hidden: bool,
    size: usize,
    program: String,
    description: String,
}

impl Find {
    fn shrunk(tables: &Tables, explorer: &Explorer, may_be_hidden: bool) -> Option<Self> {
        let (Generator { tree, root, .. }, mut latest) = (&explorer.generator, None);
        let (size, program) = shrunk(tables, tree, *root, |Program { tree, root, .. }| {
            let is_closed = tables.rules.typed || free_names(tree, *root).is_empty();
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
