//! The search itself. It keeps the smallest program for each thing that has been exercised, and makes
//! new programs by changing those that it has tried least.

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::coverage::{ASPECTS, Feature, covered, fingerprint};
use super::generator::Generator;
use super::places::places;
use super::trial::{Judge, Trial};
use crate::tables::Tables;
use crate::term::{Term, Tree};
use crate::types::View;

/// One program in this many is grown from nothing, and one change in this many is made blindly.
const FRESH: u32 = 24;
const BLIND: u32 = 8;
/// How often one program is attempted.
const ATTEMPTS: usize = 24;
/// A program of more nodes is not changed again.
const LARGEST: usize = 30;
/// How many cases of one kind are kept.
const CASES: usize = 60;

#[derive(Clone, Copy)]
pub(crate) struct Specimen {
    root: Term,
    pub size: usize,
    /// Whether there is more to its value than a number has, and so it can be put to use.
    is_usable: bool,
    /// The place for which it was kept.
    place: usize,
}

/// Things to choose among, each with how often it has been chosen.
type Tally<T> = IndexMap<u64, (usize, T), FxBuildHasher>;

/// The least tried of a few, in proportion to its `cost`.
fn least_tried<'a, T>(
    tally: &'a mut Tally<T>,
    random: &mut Rng,
    cost: impl Fn(&T) -> usize,
) -> &'a mut T {
    let drawn = [(); 3].map(|()| random.usize(..tally.len()));
    let index = drawn.into_iter().min_by_key(|&it| (tally[it].0 + 1) * cost(&tally[it].1));
    let (tries, chosen) = &mut tally[index.unwrap_or(0)];
    *tries += 1;
    chosen
}

pub(crate) struct Explorer<'a> {
    pub generator: Generator<'a>,
    pub(super) judge: Judge<'a>,
    /// The nodes of the programs that are kept, and those of the latest one.
    bank: Tree,
    latest: (Tree, Option<Specimen>),
    corpus: [Tally<Tally<Specimen>>; ASPECTS],
    /// A program to start from in place of all those.
    focus: Option<Specimen>,
    seen: FxHashSet<u64>,
    /// What it has kept since it last told the others, if there are others.
    news: Option<Vec<Kept>>,
}

/// A program that one explorer has kept, as another can take it.
pub(super) struct Kept {
    text: String,
    entry: Specimen,
    features: Vec<Feature>,
}

impl<'a> Explorer<'a> {
    pub fn new(tables: &'a Tables, seed: u64) -> Self {
        Self {
            generator: Generator::new(tables, seed),
            judge: Judge::new(tables),
            bank: Default::default(),
            latest: Default::default(),
            corpus: Default::default(),
            focus: Default::default(),
            seen: Default::default(),
            news: None,
        }
    }

    pub(super) fn sharing(tables: &'a Tables, seed: u64) -> Self {
        Self { news: Some(Vec::new()), ..Self::new(tables, seed) }
    }

    pub(super) fn take_news(&mut self) -> Vec<Kept> {
        self.news.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(super) fn adopt(&mut self, Kept { text, entry, features }: &Kept) {
        let features =
            Vec::from_iter(features.iter().copied().filter(|it| self.is_improved(it, entry.size)));
        let Generator { tree, tables, .. } = &mut self.generator;
        tree.clear();
        let root =
            (!features.is_empty()).then(|| tables.notation.parse(&text[..].into(), tree).ok());
        tree.sugar.clear();
        // Its places are counted in the tree that it was made as.
        if let Some(root) =
            root.flatten().filter(|&root| tree.descendants(root).count() == entry.size)
        {
            self.keep(Specimen { root, ..*entry }, &features);
        }
    }

    fn is_improved(&self, &(aspect, kind, case, _): &Feature, size: usize) -> bool {
        self.corpus[aspect as usize].get(&kind).is_none_or(|(_, cases)| {
            cases.get(&case).map_or(cases.len() < CASES, |(_, known)| size < known.size)
        })
    }

    /// Keeps the generator's program for each of these features.
    fn keep(&mut self, entry: Specimen, features: &[Feature]) {
        let root = self.bank.import(&self.generator.tree, entry.root);
        for &(aspect, kind, case, place) in features {
            let (_, cases) = self.corpus[aspect as usize].entry(kind).or_default();
            let tries = cases.get(&case).map_or(0, |(tries, _)| tries / 2);
            cases.insert(case, (tries, Specimen { root, place, ..entry }));
        }
    }

    /// Makes and runs a program that is accepted and is new. It is then the generator's.
    pub fn advance(&mut self) -> Option<Trial> {
        (0..ATTEMPTS).find(|_| {
            self.attempt()
                && self.seen.insert(fingerprint(&self.generator.tree, self.generator.root))
        })?;
        let Generator { tree, root, .. } = &mut self.generator;
        let (root, places) = (*root, places(tree, *root));
        let trial = self.judge.trial(tree, &places)?;
        let is_usable = trial
            .checked
            .as_ref()
            .is_none_or(|it| !matches!(it.context.types.view(it.r#type), View::Apply(_, [])));
        let (entry, mut features) = (
            Specimen { root, size: places.len(), is_usable, place: 0 },
            covered(tree, &places, &trial),
        );
        let mut known = FxHashSet::default();
        features.retain(|feature| {
            self.is_improved(feature, entry.size)
                && known.insert((feature.0 as usize, feature.1, feature.2))
        });
        if !features.is_empty() {
            self.keep(entry, &features);
        }
        let Generator { tree, tables, .. } = &self.generator;
        if let Some(news) = self.news.as_mut().filter(|_| !features.is_empty()) {
            news.push(Kept {
                text: tables.notation.print(tree, root, usize::MAX),
                entry,
                features,
            });
        }
        self.latest.0.clear();
        let goes_on = entry.size <= LARGEST && trial.has_ended;
        self.latest.1 =
            goes_on.then(|| Specimen { root: self.latest.0.import(tree, root), ..entry });
        self.generator.note_uses();
        Some(trial)
    }

    fn attempt(&mut self) -> bool {
        let generator = &mut self.generator;
        generator.is_blind = generator.random.u32(..BLIND) == 0;
        // A fault may take several changes, of which only the last shows anything new.
        let goes_on = generator.random.bool();
        let is_made = if let Some(entry) = self.latest.1.filter(|_| goes_on) {
            generator.tree.clear();
            generator.root = generator.tree.import(&self.latest.0, entry.root);
            generator.change(entry.is_usable, entry.place)
        } else if let Some(entry) = self.focus.or_else(|| self.choose()) {
            self.recall(entry);
            self.generator.change(entry.is_usable, entry.place)
        } else {
            let size = self.generator.random.isize(1..10);
            self.generator.grow(size)
        };
        let was_blind = std::mem::take(&mut self.generator.is_blind);
        is_made
            && (!was_blind || !self.generator.tables.rules.typed || self.generator.check().accepted)
    }

    /// Returns `None` if it is time to grow a program anew.
    fn choose(&mut self) -> Option<Specimen> {
        let random = &mut self.generator.random;
        let aspects = self.corpus.iter_mut().filter(|it| !it.is_empty()).collect::<Vec<_>>();
        let kinds = random.choice(aspects).filter(|_| random.u32(..FRESH / 2) > 0)?;
        let cases = least_tried(kinds, random, |_| 1);
        Some(*least_tried(cases, random, |it| it.size * it.size))
    }

    /// Makes a program that was kept the generator's.
    pub fn recall(&mut self, entry: Specimen) {
        self.generator.tree.clear();
        self.generator.root = self.generator.tree.import(&self.bank, entry.root);
    }

    /// From now on, makes only programs that are near this one, and gives its size.
    pub fn stay_near(&mut self, program: &str) -> Option<usize> {
        let Generator { tree, tables, .. } = &mut self.generator;
        let root = tables.notation.parse(&program.into(), tree).ok()?;
        tree.sugar.clear();
        let size = tree.descendants(root).count();
        self.focus =
            Some(Specimen { root: self.bank.import(tree, root), size, is_usable: true, place: 0 });
        Some(size)
    }

    /// For each kind of thing that has been exercised, the programs for its cases, smallest first.
    #[cfg(feature = "cli")]
    pub fn kept(&self) -> Vec<Vec<Specimen>> {
        let cases = |(_, cases): &(usize, Tally<Specimen>)| {
            let mut entries: Vec<Specimen> = cases.values().map(|it| it.1).collect();
            entries.sort_by_key(|it| it.size);
            entries
        };
        self.corpus.iter().flat_map(Tally::values).map(cases).collect()
    }
}
