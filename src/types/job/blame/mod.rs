//! Finding the expression that is most likely to be the mistake, where types are inferred.
//!
//! Unification notices a clash at the last of the places that cause it. Each of the others is found
//! by asking the language's own rules whether the clash would go, were that place of another type.

mod edits;
mod oracle;
mod outline;
mod ranking;
mod suspect;
mod verdict;
mod wording;

use std::cell::{Cell, LazyCell, OnceCell};

use super::Job;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::term::constructs::{FUNCTION_TYPE, VARIABLE};
use crate::term::scope::references;
use crate::term::{Name, Term};
use crate::types::checker::{Context, Setting};
use crate::types::relation::fits;
use crate::types::report::{Clash, Finding, Reporter, Suspicion};
use oracle::{Altered, Change, World};
use outline::Outline;
use suspect::Suspect;
use verdict::Verdict;

/// The search for one program may check this many nodes in all.
const WORK: usize = 45_000;
/// It also ends after this many steps, since a small program can have huge types.
const STEPS: usize = 5_000_000;

pub(super) struct Search<'a> {
    job: Job<'a>,
    source: &'a Source,
    root: Term,
    context: Context,
    /// The places that have been blamed so far, which then cause no more errors.
    changes: Vec<(Term, Change)>,
    size: usize,
    work_left: Cell<usize>,
    steps: Cell<usize>,
}

impl<'a> Search<'a> {
    pub fn new(job: Job<'a>, source: &'a Source, root: Term, context: Context) -> Self {
        let size = job.tree.descendants(root).take(WORK).count();
        let (work_left, steps) = (Cell::new(WORK), Cell::new(0));
        Self { job, source, root, context, changes: Vec::new(), size, work_left, steps }
    }

    /// The errors for what a plain check has found, and whether any took a search.
    pub fn errors(mut self, mut findings: Vec<Finding>) -> (Vec<Diagnostic>, bool) {
        let (mut errors, mut settled) = (Vec::new(), Vec::<(Clash, Option<Diagnostic>)>::new());
        let (infers, outline) = (self.job.rules.infers(self.job.notation), OnceCell::new());
        let mut searched = false;
        self.confirm(&mut findings);
        while let Some((finding, clash)) = (findings.iter().filter(|_| infers && self.has_work()))
            .find_map(|finding| {
                Some((
                    finding,
                    finding.clash.filter(|clash| settled.iter().all(|it| it.0 != *clash))?,
                ))
            })
        {
            let outline = outline.get_or_init(|| Outline::new(self.job.tree, self.root));
            let clashes: Vec<Clash> = findings.iter().filter_map(|it| it.clash).collect();
            let suspects = if finding.is_explained {
                Vec::new()
            } else {
                self.suspects(outline, clash, &clashes)
            };
            let verdict = Verdict::on(clash, suspects, outline);
            let error = verdict.as_ref().and_then(|it| self.report(it, &finding.error, outline));
            searched |= error.as_ref().is_some_and(|it| *it != finding.error)
                && verdict.as_ref().is_some_and(|it| !it.is_certain);
            match (error, verdict.and_then(|it| it.remedy())) {
                (Some(error), Some(remedy)) => {
                    errors.push(error);
                    self.changes.push(remedy);
                    findings = self.findings(false);
                    self.confirm(&mut findings);
                }
                (error, _) => settled.push((clash, error)),
            }
        }
        let own = |finding: Finding| {
            let better = settled.iter_mut().find(|it| Some(it.0) == finding.clash);
            better.and_then(|(_, error)| error.take()).unwrap_or(finding.error)
        };
        errors.extend(findings.into_iter().map(own));
        (errors, searched)
    }

    fn has_work(&self) -> bool {
        self.work_left.get() >= self.size && self.steps.get() < STEPS
    }

    fn setting<'b>(&'b self, rules: &'b Altered, unrestricted: bool) -> Setting<'b> {
        self.work_left.set(self.work_left.get().saturating_sub(self.size));
        Setting { rules, unrestricted, ..self.job.setting() }
    }

    fn findings(&self, unrestricted: bool) -> Vec<Finding> {
        let (rules, mut reporter) = (
            Altered::new(self.job.rules, &self.changes),
            Reporter::new(self.source, self.job.rules),
        );
        let setting = self.setting(&rules, unrestricted);
        self.job.run(setting, self.root, self.context.clone(), None, Some(&mut reporter));
        reporter.findings
    }

    /// What would be so with these changes too.
    fn world(&self, more: impl IntoIterator<Item = (Term, Change)>) -> World {
        self.world_of(&Vec::from_iter(more.into_iter().chain(self.changes.iter().copied())))
    }

    fn world_of(&self, changes: &[(Term, Change)]) -> World {
        let (rules, mut clashes) = (Altered::new(self.job.rules, changes), Vec::new());
        let setting = self.setting(&rules, false);
        let checked =
            self.job.run(setting, self.root, self.context.clone(), None, Some(&mut clashes));
        self.steps.update(|it| it + self.job.steps_taken(&checked));
        let Context { types, scope, .. } = checked.context;
        World { clashes, gaps: rules.gaps(), types, scope }
    }

    /// The expressions at which a cut leaves fewer than all the `clashes`. Only one at which a hole
    /// does so can hold any, and those nearest to `clash` are tried first.
    fn suspects(&self, outline: &Outline, clash: Clash, clashes: &[Clash]) -> Vec<(Term, Suspect)> {
        let mends = |world: &World| world.clashes.len() < clashes.len();
        let (mut suspects, around) = (Vec::new(), outline.around(clash.parent));
        let mut pending: Vec<Term> =
            around.iter().rev().flat_map(|&it| outline.parts(it).chain([it])).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(term) = pending.pop().filter(|_| self.has_work()) {
            let is_around = around.contains(&term);
            if !seen.insert(term) || self.changes.iter().any(|it| it.0 == term) {
                continue;
            }
            if !is_around && outline.parts(term).next().is_some() {
                if !mends(&self.world([(term, Change::Hole)])) {
                    continue;
                }
                pending.extend(outline.parts(term));
            }
            let cut = self.world([(term, Change::Cut)]);
            if mends(&cut) {
                let pinned = self.world([(term, Change::Pinned)]);
                let change =
                    if pinned.clashes == cut.clashes { Change::Pinned } else { Change::Cut };
                let world = if change == Change::Pinned { pinned } else { cut };
                let fit = &self.job.rules.fit;
                let suspect = Suspect::new((term, change), world, clashes, outline, fit);
                suspects.extend(suspect.map(|it| (term, it)));
            }
        }
        suspects
    }

    /// Adds to each finding what it suspects, if taking that away would mend it.
    fn confirm(&self, findings: &mut [Finding]) {
        let unrestricted = LazyCell::new(|| self.findings(true));
        for finding in findings {
            match finding.suspicion.take() {
                Some(Suspicion::Restriction(blamed))
                    if self.marks_an_earlier_entry(&blamed)
                        || unrestricted.iter().all(|it| it.error.span() != blamed.span()) =>
                {
                    (finding.error, finding.is_explained) = (blamed, true);
                }
                Some(Suspicion::SingleType(name))
                    if self.has_work()
                        && finding
                            .clash
                            .is_some_and(|it| self.is_mended_by_polymorphism(name, it)) =>
                {
                    let generalizes = self.job.rules.generalizes(self.job.notation);
                    finding.error.advise_on_polymorphism(self.job.tree.spelling(name), generalizes);
                    finding.is_explained = !generalizes;
                }
                _ => {}
            }
        }
    }

    /// What an earlier entry of a session has bound cannot be checked again without its restriction.
    fn marks_an_earlier_entry(&self, error: &Diagnostic) -> bool {
        error.labels().last().is_some_and(|it| it.span.end() <= self.source.start())
    }

    /// Whether `clash` goes if each use of the binder `name` has a type of its own, where those are
    /// all of one shape and each could be that of the name.
    fn is_mended_by_polymorphism(&self, name: Name, clash: Clash) -> bool {
        let tree = self.job.tree;
        let uses = references(tree, self.root).into_iter().filter(|reference| {
            reference
                .binder
                .map_or(reference.name.symbol == name.symbol, |place| place == name.place)
                && tree.is(reference.term, &VARIABLE)
        });
        let uses: rustc_hash::FxHashSet<Term> = uses.map(|it| it.term).collect();
        let World { clashes, mut gaps, mut types, .. } =
            self.world(uses.iter().map(|&it| (it, Change::Cut)));
        gaps.retain(|gap| uses.contains(&gap.term));
        let mut shapes = gaps.iter().filter_map(|gap| types.shape(gap.needed));
        let (first, second) = (shapes.next(), shapes.next());
        let is_one_shape =
            second.is_some() && first == second && shapes.all(|it| Some(it) == first);
        let is_instance =
            |gap: &oracle::Gap| fits(&mut types, &self.job.rules.fit, gap.own, gap.needed);
        // Where definitions are generalised, the name is a parameter. Few mean one to be polymorphic,
        // unless it is a function.
        let is_plausible = first.is_some_and(|(shape, _)| *shape == FUNCTION_TYPE)
            || !self.job.rules.generalizes(self.job.notation);
        is_one_shape && is_plausible && !clashes.contains(&clash) && gaps.iter().all(is_instance)
    }
}
