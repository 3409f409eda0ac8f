//! A suite of small programs with their answers. Those that are well typed use every rule, and each
//! of the others fails exactly one premise.

pub(crate) mod formats;
mod hard;
mod texts;

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Diagnostic};
use crate::engine::Search;
use crate::engine::variant::fuzzing::{Explorer, binders_around, key, places, rename_in_order};
use crate::language::Language;
use crate::program::{Action, Outcome, Program};
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::syntax::Need;
use crate::tables::Tables;
use crate::term::constructs::VARIABLE;
use crate::term::internal::{SHOW, UNKNOWN};
use crate::term::{Datum, Field, Sort, Symbol, Term, Tree};
use crate::types::Breach;

/// How many programs are explored, and how many near misses attempted, however short the suite.
const EXPLORED: usize = 5_000;
const ATTEMPTED: usize = 20_000;
/// One program in so many is a hard case, if the language has that many.
const HARD_SHARE: usize = 4;

pub(crate) struct Sample {
    /// On one line.
    pub program: String,
    pub r#type: Option<String>,
    /// As it is printed, unless it holds a function or a cell.
    pub value: Option<String>,
    pub datum: Option<Datum>,
    /// Why it is rejected.
    pub rejection: Option<Rejection>,
    /// Whether it is accepted, and then fails as it runs.
    pub fails: bool,
    /// From the outside in.
    pub forms: Vec<Form>,
}

pub(crate) struct Form {
    pub key: u64,
    pub rule: String,
    pub has_parts: bool,
    pub is_expression: bool,
    pub binds: bool,
}

pub(crate) struct Rejection {
    pub rule: String,
    /// The way in which that fails.
    pub kind: u64,
    /// Where two types differ only inside: the constructor, and the argument.
    pub inside: Option<(&'static str, Option<u32>)>,
    /// Whether a written type is wrong in itself, whichever form holds it.
    pub is_in_a_type: bool,
    pub error: Diagnostic,
}

impl Sample {
    /// Returns `None` if the program has a mistake of syntax, or more than one of types.
    pub fn of(language: &Language, text: &str) -> Option<Self> {
        let Ok(tables) = language.constructs() else { return texts::sample(language, text) };
        let source = Source::new("", &plainly(tables, text)?);
        let mut program = language.program(&source).ok()?.within(&Limits::brief(1_000));
        let (tree, breaches) = (&program.tree, program.breaches());
        // A list of commands must have one answer, as it gets one line.
        (!tree.descendants(program.root).any(|term| tree.is(term, &SHOW))).then_some(())?;
        let form = |term| {
            let (own, has_parts) = (tree.construct(term), tree.children(term).next().is_some());
            let rule = tables.rules.of(own).map_or(own.name, |rule| rule.name).to_owned();
            Form {
                key: key(own),
                rule,
                has_parts,
                is_expression: own.sort == Sort::Expression,
                binds: own.binds_a_name_or_a_type(),
            }
        };
        let forms: Vec<_> = tree.descendants(program.root).map(form).collect();
        let Outcome { r#type, value, datum, mut errors, .. } = match breaches[..] {
            [] => Outcome {
                r#type: program.outcome(Action::Check).r#type,
                ..program.outcome(Action::Run)
            },
            [_] => program.outcome(Action::Check),
            _ => return None,
        };
        let fails =
            breaches.is_empty() && errors.iter().any(|it| it.kind() != crate::ErrorKind::Limit);
        let rejection = match breaches.first() {
            Some(&Breach { rule, kind, inside, .. }) => {
                let (error, tree) = (errors.drain(..).next()?, &program.tree);
                let holds_it = |term| {
                    tree.construct(term).sort == Sort::Type
                        && tree.span(term).contains(error.span())
                };
                let is_in_a_type = inside.is_none()
                    && !error.is(Code::Mismatch)
                    && tree.descendants(program.root).any(holds_it);
                Some(Rejection { rule: rule.into(), kind, inside, is_in_a_type, error })
            }
            None => None,
        };
        let is_opaque = |value: &String| {
            value.match_indices('<').any(|(at, _)| {
                value[at + 1..]
                    .split_once('>')
                    .is_some_and(|(word, _)| word.chars().all(char::is_alphabetic))
            })
        };
        let value = value.filter(|it| !is_opaque(it));
        Some(Self {
            program: source.text().to_owned(),
            r#type,
            value,
            datum,
            rejection,
            fails,
            forms,
        })
    }
}

/// A program as a book's own parser reads it: with each `?`, and with brackets after an operator.
/// There is none if a field has a number for its label, and that is not its position.
fn plainly(tables: &Tables, text: &str) -> Option<String> {
    let source = text.into();
    let Program { mut tree, root, .. } = Program::read(tables, &source).ok()?;
    for term in Vec::from_iter(tree.descendants(root)) {
        let is_misplaced = |(label, position): (&Symbol, usize)| {
            tree.names.spelling(*label).parse().is_ok_and(|number: usize| number != position)
        };
        let has_rows = !tree.row_counts(term).is_empty();
        (!has_rows || !tree.labels(term).iter().zip(1..).any(is_misplaced)).then_some(())?;
        let (needs, mut fields) = (tables.notation.needs(&tree, term), tree.fields(term).to_vec());
        let is_left_out =
            |need: &Need| need.may_be_unknown && matches!(fields[need.offset], Field::Absent);
        let left_out = Vec::from_iter(needs.into_iter().flatten().filter(is_left_out));
        if !left_out.is_empty() {
            let unknown = Field::Term(tree.add(&UNKNOWN, Span::default(), ()));
            left_out.iter().for_each(|need| fields[need.offset] = unknown);
            let filled = tree.rebuilt(term, &fields);
            tree.swap(term, filled);
        }
    }
    Some(on_one_line(&tables.notation.lay_out_strictly(&tree, root)))
}

/// The forms that a suite is to do without.
#[derive(Default)]
pub(crate) struct Ban(Vec<u64>);

impl Ban {
    /// Each word is a keyword or the name of a rule. The error is one that is neither.
    pub fn of<'a>(language: &Language, words: &'a [String]) -> Result<Self, &'a str> {
        let keys = |word: &'a String| {
            let rules = language
                .engine()
                .rule_names()
                .into_iter()
                .filter(|it| it.eq_ignore_ascii_case(word));
            let forms = language.tables().notation.forms_called(word).into_iter();
            let keys = Vec::from_iter(rules.map(key).chain(forms.map(|form| key(form.construct))));
            if keys.is_empty() { Err(word.as_str()) } else { Ok(keys) }
        };
        Ok(Self(words.iter().map(keys).collect::<Result<Vec<_>, _>>()?.concat()))
    }

    pub fn allows(&self, sample: &Sample) -> bool {
        !sample
            .forms
            .iter()
            .any(|form| self.0.contains(&form.key) || self.0.contains(&key(&form.rule[..])))
    }
}

/// Up to `count` different programs, the smallest first. If `has_misses`, about half are ill typed.
pub(crate) fn samples(
    language: &Language,
    search: &Search,
    count: usize,
    has_misses: bool,
    ban: &Ban,
) -> Vec<Sample> {
    let (is_typed, seed) = (language.engine().is_typed(), search.seed);
    let ([accepted, rejected], spare) = match language.constructs() {
        Ok(tables) => kinds(tables, seed, count, has_misses),
        Err(_) => (texts::kinds(language, seed, count, has_misses && is_typed), Vec::new()),
    };
    let mut seen = FxHashSet::default();
    let mut new = |text: String| {
        Sample::of(language, &text).filter(|it| ban.allows(it) && seen.insert(it.program.clone()))
    };
    let (accepted, tables) = (Vec::from_iter(in_turns(accepted)), language.tables());
    let crowded = accepted.iter().take(count).flat_map(|text| hard::crowded(tables, text));
    let hard = if language.constructs().is_ok() {
        [hard::joins(tables), vec![crowded.collect()]].concat()
    } else {
        Vec::new()
    };
    let hard =
        in_turns(hard).filter_map(&mut new).filter(|it| has_misses || it.rejection.is_none());
    let (misses, hard): (Vec<_>, Vec<_>) =
        hard.take(count / HARD_SHARE).partition(|it| it.rejection.is_some());
    let mut suite = misses;
    let misses = in_turns(rejected).filter_map(&mut new).filter(|it| it.rejection.is_some());
    suite.extend(misses.take(count / 2 - suite.len()));
    // An untyped language has an answer only for what does not get stuck.
    let has_answer = |it: &Sample| it.rejection.is_none() && (is_typed || it.value.is_some());
    let wanted = count - suite.len();
    let candidates = accepted.into_iter().chain(spare).filter_map(new).filter(has_answer);
    let (mut used, mut later) = (FxHashSet::default(), Vec::new());
    for sample in candidates.take(wanted.max(EXPLORED / 4)) {
        let is_new = sample.forms.iter().filter(|form| used.insert(form.key)).count() > 0;
        if is_new { suite.push(sample) } else { later.push(sample) }
    }
    suite.extend(hard.into_iter().filter(has_answer).chain(later));
    suite.truncate(count);
    suite.sort_by_key(|it| it.forms.len());
    suite
}

/// The programs that are accepted and those that are not, by their kinds, and more of the first.
fn kinds(
    tables: &Tables,
    seed: u64,
    count: usize,
    has_misses: bool,
) -> ([Vec<Vec<String>>; 2], Vec<String>) {
    let mut random = Rng::with_seed(seed);
    let mut explorer = Explorer::new(tables, seed);
    let mut spare = Vec::new();
    for _ in 0..EXPLORED.max(if tables.rules.typed { 2 } else { 8 } * count) {
        if explorer.advance().is_some_and(|it| it.has_ended) && spare.len() < 2 * count {
            spare.push(written(tables, &mut explorer));
        }
    }
    let mut accepted = Vec::new();
    for entries in explorer.kept() {
        let text = |entry| {
            explorer.recall(entry);
            written(tables, &mut explorer)
        };
        accepted.push(Vec::from_iter(entries.into_iter().map(text)));
    }
    random.shuffle(&mut accepted);
    let rejected = match has_misses && tables.rules.typed {
        true => near_misses(tables, &mut explorer, &mut random, ATTEMPTED.max(4 * count)),
        false => Vec::new(),
    };
    ([accepted, rejected], spare)
}

/// The first of each kind, then the second of each, and so on.
fn in_turns(kinds: Vec<Vec<String>>) -> impl Iterator<Item = String> {
    let mut turns: Vec<(usize, String)> =
        kinds.into_iter().flat_map(|it| it.into_iter().enumerate()).collect();
    turns.sort_by_key(|(turn, _)| *turn);
    turns.into_iter().map(|(_, text)| text)
}

/// The generator's program, with its names in the order of the alphabet.
fn written(tables: &Tables, explorer: &mut Explorer) -> String {
    let generator = &mut explorer.generator;
    rename_in_order(&mut generator.tree, generator.root);
    on_one_line(&tables.notation.lay_out(&generator.tree, generator.root))
}

pub(super) fn on_one_line(program: &str) -> String {
    program.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

/// For each premise of each rule, programs that fail it alone. Each way to fail it comes before any repeats.
fn near_misses(
    tables: &Tables,
    explorer: &mut Explorer,
    random: &mut Rng,
    attempts: usize,
) -> Vec<Vec<String>> {
    let (kept, mut found) = (explorer.kept(), IndexMap::<_, Vec<_>, FxBuildHasher>::default());
    for entries in kept.iter().cycle().take(attempts) {
        explorer.recall(entries[random.usize(..entries.len()).min(random.usize(..entries.len()))]);
        let generator = &mut explorer.generator;
        if !generator.change_blindly() {
            continue;
        }
        let [breach] = generator.breaches()[..] else { continue };
        let (tree, root) = (&generator.tree, generator.root);
        // A name that is unbound just where a form's binder does not reach says most about scope.
        let scope = tree.is(breach.term, &VARIABLE).then(|| scope_of(tree, root, breach.term));
        let kind = key((
            tree.construct(breach.term).name,
            breach.rule,
            breach.kind,
            breach.part.map(|it| it.min(8)),
            scope,
        ));
        let case = (breach.inside, breach.clash);
        let size = tree.descendants(root).count();
        found.entry((breach.rule, kind)).or_default().push((size, case, written(tables, explorer)));
    }
    found.values_mut().for_each(|misses| misses.sort());
    found.sort_by(|_, one, _, other| one[0].0.cmp(&other[0].0));
    // A short suite has a premise of each rule before it has two of one.
    let mut counts = FxHashMap::<&str, usize>::default();
    let ranked = found
        .into_iter()
        .map(|((rule, _), it)| (*counts.entry(rule).and_modify(|it| *it += 1).or_default(), it));
    let mut kinds: Vec<_> = ranked.collect();
    kinds.sort_by_key(|(rank, _)| *rank);
    let ordered = |(_, misses): (_, Vec<(usize, (_, _), String)>)| {
        let (mut places, mut cases) = (FxHashSet::default(), FxHashSet::default());
        let ranked = misses
            .into_iter()
            .map(|(_, case, text)| ((!places.insert(case.0), !cases.insert(case)), text));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        IndexSet::<_>::from_iter(ranked.into_iter().map(|(_, text)| text)).into_iter().collect()
    };
    kinds.into_iter().map(ordered).collect()
}

fn scope_of(tree: &Tree, root: Term, variable: Term) -> u64 {
    let places = places(tree, root);
    let around = places
        .iter()
        .position(|it| it.term == variable)
        .map(|it| binders_around(tree, &places, it));
    around.filter(|&(_, count)| count == 1).map_or(0, |(binders, _)| binders)
}
