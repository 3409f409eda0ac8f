//! Testing whether a type system is sound, on programs that its own checker helps to grow.

mod choices;
mod conformance;
mod generator;
mod nodes;
mod pictures;
mod shrink;

pub(super) use generator::Generator;
pub(super) use shrink::shrunk;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::language::{Language, Tables};
use crate::program::Program;
use crate::runtime::{Limits, ValueWriter};
use crate::source::Source;
use crate::term::internal::OBSERVE;
use crate::term::{Datum, Term, Tree};
use crate::types::{Purpose, Writer, elaborated};
use conformance::Conformance;
use pictures::Pictures;

/// Fewer well-typed programs than this show nothing.
const ENOUGH: u64 = 50;
/// After a counterexample larger than this, so many more programs are tried.
const SMALL: usize = 20;
const PATIENCE: u64 = 1_500;
/// The sizes of the programs, in turn. Long ones reach faults that need several steps in order.
const SIZES: [usize; 8] = [4, 28, 8, 36, 12, 28, 18, 36];

/// How a search for a program goes. The same seed and count give the same result.
#[must_use]
pub struct Search<'a> {
    pub(crate) seed: u64,
    pub(crate) count: u64,
    progress: Option<Box<dyn Fn(u64) + 'a>>,
}

impl Default for Search<'_> {
    fn default() -> Self {
        Self { seed: 0, count: 3_000, progress: None }
    }
}

impl<'a> Search<'a> {
    /// Sets the seed of the random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many programs to generate at most.
    pub fn count(self, count: u64) -> Self {
        Self { count, ..self }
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
    let (mut generator, conformance) =
        (Generator::new(tables, search.seed), Conformance::new(tables));
    let mut report = FuzzReport {
        generated: 0,
        well_typed: 0,
        unused_rules: Vec::new(),
        faulty_pictures: tables.faulty_pictures(),
        counterexample: None,
    };
    let (mut used, mut sizes) = (FxHashSet::default(), SIZES.into_iter().cycle());
    let mut pictures = Pictures::new(language);
    let (mut last, mut least) = (search.count, usize::MAX);
    while report.generated < last {
        search.report_progress(report.generated);
        report.generated += 1;
        let Some(root) = sizes.next().and_then(|size| generator.grow(size)) else { continue };
        let Some(fault) = try_program(tables, &conformance, &mut generator.tree, root) else {
            continue;
        };
        report.well_typed += 1;
        report.faulty_pictures.extend(pictures.refuted_by(&mut generator.tree, root));
        used.extend(generator.tree.descendants(root).map(|term| generator.tree.construct(term)));
        // A program shows only one value, and the fault may be in that of one of its variables.
        let fault = fault.or_else(|| {
            let mut verdicts = generator.other_results().into_iter().map(|result| {
                generator.end_with(result);
                try_program(tables, &conformance, &mut generator.tree, root)
            });
            verdicts.next().filter(|all| *all != Some(None))?;
            verdicts.find_map(Option::flatten)
        });
        if fault.is_some() {
            let mut latest = fault;
            let (size, program) = shrunk(
                language,
                &generator.tree,
                root,
                |Program { tree, root, .. }: &mut Program| {
                    let is_closed = tables.rules.typed
                        || crate::term::scope::free_names(tree, *root).is_empty();
                    let fault = try_program(tables, &conformance, tree, *root)
                        .flatten()
                        .filter(|_| is_closed);
                    fault.map(|fault| latest = Some(fault)).is_some()
                },
            );
            if size < least {
                (least, report.counterexample) =
                    (size, latest.map(|fault| Counterexample { program, fault }));
            }
            // Shrinking can get caught at a large program, and another find may then do better.
            last = last.min(report.generated + if size > SMALL { PATIENCE } else { 0 });
        }
    }
    let unused: IndexSet<_> = tables
        .own_rules()
        .filter(|rule| !used.contains(rule.construct))
        .map(|rule| rule.name.to_owned())
        .collect();
    FuzzReport { unused_rules: unused.into_iter().collect(), ..report }
}

fn limits() -> Limits {
    Limits::default().fuel(500).memory(4 << 20)
}

/// Nothing if the program is rejected, and otherwise how it goes wrong, if it does.
fn try_program(
    tables: &Tables,
    conformance: &Conformance,
    tree: &mut Tree,
    written: Term,
) -> Option<Option<String>> {
    let Tables { notation, rules, semantics } = tables;
    let (mut root, mut checked) = (written, None);
    if rules.typed {
        let context = tables.context(tree);
        let ready = elaborated((rules, notation), tree, root, context, Purpose::Observe);
        (root, checked) = ready.ok().filter(|it| it.1.accepted).map(|it| (it.0, Some(it.1)))?;
    }
    let mut machine = tables.machine(tree);
    let ended = machine.run(semantics, notation, tree, root, &limits());
    if let Err(error) = &ended
        && error.is_stuck()
    {
        return Some(Some(format!("it gets stuck: {}", error.message())));
    }
    let Some(checked) = checked else { return Some(None) };
    let misfit = |tree: &Tree, giver: &str, value: String, r#type| {
        let r#type = Writer::new(&checked.context.types, notation, tree).brief(r#type);
        format!("{giver} gives {value}, which is not a value of its type, {type}")
    };
    let brief =
        |tree: &Tree, value| ValueWriter::new(semantics, notation, tree, &machine).brief(value);
    let has_commands = notation.is_command(tree.construct(written));
    if let Ok(value) = ended {
        if !conformance.holds(&machine, tree, (value, checked.r#type), &checked, !has_commands) {
            return Some(Some(misfit(tree, "it", brief(tree, value), checked.r#type)));
        }
        if !checked.rewrites
            && let Some(value) = conformance.stepped_misfit(tree, written, &checked)
        {
            return Some(Some(misfit(tree, "it", value, checked.r#type)));
        }
    }
    let observed = checked.elaboration.observed.as_deref().unwrap_or_default();
    let mut seen = FxHashSet::default();
    Some(machine.kept().find_map(|(keeper, value)| {
        let Datum::Number(index) = tree.is(keeper, &OBSERVE).then(|| tree.parts(keeper))? else {
            return None;
        };
        let (_, r#type) = observed[index.to_i64()? as usize];
        (seen.insert((r#type, value))
            && !conformance.holds(&machine, tree, (value, r#type), &checked, false))
        .then(|| misfit(tree, "a part of it", brief(tree, value), r#type))
    }))
}

/// An endless supply of random programs that `language` accepts, for tests and exercises.
///
/// It ends early only if the checker accepts next to nothing.
pub fn programs(language: &Language, seed: u64) -> impl Iterator<Item = Source> {
    let mut generator = Generator::new(language.tables(), seed);
    let mut sizes = SIZES.into_iter().cycle();
    std::iter::from_fn(move || {
        let root = (0..1_000).find_map(|_| generator.grow(sizes.next()?))?;
        Some(Source::new(
            language.name(),
            language.tables().notation.lay_out(&generator.tree, root),
        ))
    })
}
