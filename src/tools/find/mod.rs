//! Searching for small programs on which two type systems disagree.

mod texts;

use indexmap::{IndexMap, IndexSet};

use super::compare::{Row, compare};
use super::translate::translate_term;
use crate::engine::Search;
use crate::engine::variant::fuzzing::{Explorer, shrunk};
use crate::language::Language;
use crate::program::{Action, Program};
use crate::runtime::Limits;
use crate::source::Source;
use crate::term::scope::free_names;
use crate::term::{Term, Tree};

/// How many programs are generated, unless the search says otherwise.
const COUNT: u64 = 10_000;
/// Once there are enough finds, this many more programs are tried in the hope of better ones.
const PATIENCE: u64 = 1_500;
/// How many finds are shrunk for each that is wanted, beside those that are smaller already.
const SHRUNK: usize = 20;

/// What a search for a difference between two languages came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// How many programs were tried that one language accepts and the other can express.
    pub tried: u64,
    /// The best found that the other rejects. The source is named after its language.
    pub program: Option<Source>,
    /// Both verdicts on that program.
    pub rows: Vec<Row>,
}

/// Looks for a program that one language accepts and the other rejects, though both can express it.
/// One that works when it is run unchecked is the best, and then the smallest.
pub fn find(one: &Language, other: &Language, search: &Search) -> Difference {
    let (tried, found) = find_several(one, other, search, 1);
    let (program, rows) = found.into_iter().next().unzip();
    Difference { tried, program, rows: rows.unwrap_or_default() }
}

/// How a rival takes a program that it rejects.
#[derive(Clone, Copy)]
struct Refusal {
    /// Whether the program fails when it is run all the same.
    fails: bool,
    /// The rule, and the way in which it fails. Finds that share them teach the same thing.
    reason: (&'static str, u64),
}

struct Find {
    /// Whether it fails when it is run, and its size. The least is the best.
    rank: (bool, usize),
    /// How many parts each node has, sorted. Programs that share it look alike, as `a + b` and `b - a` do.
    shape: Vec<usize>,
    program: Source,
}

/// How many programs were tried, and up to `wanted` of different shapes that are rejected for different
/// reasons, the best first.
pub(crate) fn find_several(
    one: &Language,
    other: &Language,
    search: &Search,
    wanted: usize,
) -> (u64, Vec<(Source, Vec<Row>)>) {
    let (tried, found) = match one.constructs().and(other.constructs()) {
        Ok(_) => differences(one, other, search, wanted),
        Err(_) => texts::differences(one, other, search, wanted),
    };
    let with_rows = |(side, source): (usize, Source)| {
        let rows =
            compare(&source, [one, other][side], [one, other], &Limits::default().fuel(100_000));
        (source, rows.unwrap_or_default())
    };
    (tried, found.into_iter().take(wanted).map(with_rows).collect())
}

/// Each program comes with the index of its language.
fn differences(
    one: &Language,
    other: &Language,
    search: &Search,
    wanted: usize,
) -> (u64, Vec<(usize, Source)>) {
    let mut sides = [(one, other), (other, one)].map(|(own, rival)| {
        let mut explorer = Explorer::new(own.tables(), search.seed);
        explorer
            .generator
            .keep_forms(|tree, sample| translate_term(tree, sample, own, rival).is_ok());
        (own, rival, explorer)
    });
    let (mut tried, mut last, mut shrinks) = (0, search.count.unwrap_or(COUNT), 0);
    let mut finds = IndexMap::<_, Find>::new();
    for index in 0.. {
        if index >= last || search.limits.is_interrupted() {
            break;
        }
        search.report_progress(index, search.count.unwrap_or(COUNT));
        let (own, rival, explorer) = &mut sides[index as usize % 2];
        let Some(_) = explorer.advance() else { continue };
        let (tree, root) = (&explorer.generator.tree, explorer.generator.root);
        let Some(verdict) = refusal(tree, root, own, rival) else { continue };
        tried += 1;
        let Some(first) = verdict else { continue };
        let known = finds.get(&(index % 2, first.reason)).map(|it| it.rank);
        if known.is_some_and(|best| {
            shrinks >= SHRUNK * wanted && best <= (first.fails, tree.descendants(root).count())
        }) {
            continue;
        }
        shrinks += 1;
        let mut latest = first;
        let (size, text) = shrunk(own.tables(), tree, root, |program| {
            let is_fit =
                program.is_accepted() && free_names(&program.tree, program.root).is_empty();
            let found = is_fit
                .then(|| refusal(&program.tree, program.root, own, rival))
                .flatten()
                .flatten();
            found
                .filter(|it| it.fails <= first.fails && it.reason == first.reason)
                .map(|it| latest = it)
                .is_some()
        });
        if known.is_none_or(|it| (latest.fails, size) < it) {
            let program = Source::new(own.name(), text);
            let (rank, shape) = ((latest.fails, size), shape_of(own, &program));
            finds.insert((index % 2, latest.reason), Find { rank, shape, program });
        }
        let working = finds.values().filter(|it| !it.rank.0).map(|it| &it.shape);
        if IndexSet::<_>::from_iter(working).len() >= wanted {
            last = last.min(index + PATIENCE);
        }
    }
    finds.sort_by(|_, one, _, other| one.rank.cmp(&other.rank));
    let mut shapes = IndexSet::new();
    finds.retain(|&(side, _), it| shapes.insert((side, it.shape.clone())));
    (tried, finds.into_iter().map(|((side, _), find)| (side as usize, find.program)).collect())
}

fn shape_of(language: &Language, source: &Source) -> Vec<usize> {
    let Ok(Program { tree, root, .. }) = language.program(source) else {
        return Vec::new();
    };
    let mut shape: Vec<usize> =
        tree.descendants(root).map(|it| tree.children(it).count()).collect();
    shape.sort_unstable();
    shape
}

/// Returns `None` if `rival` cannot express the program, and else how it rejects it, if it does.
fn refusal(tree: &Tree, root: Term, own: &Language, rival: &Language) -> Option<Option<Refusal>> {
    let source = Source::new("", translate_term(tree, root, own, rival).ok()?.text);
    let mut program = rival.program(&source).ok()?.within(&Limits::brief(1_000));
    let Some(breach) = program.breaches().into_iter().next() else { return Some(None) };
    let reason = (breach.rule, breach.kind);
    Some(Some(Refusal { fails: !program.outcome(Action::RunUnchecked).errors.is_empty(), reason }))
}
