//! Solving one equation between types, or one claim of subtyping.

mod search;

pub(crate) use search::is_plain;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Fit, Goal, Variance};
use crate::term::{Construct, Name, Symbol};
use crate::types::store::{Content, Halt, Provenance, Rigid, Type, Types, View, Writer};
use search::{FIRST_DEPTH, Search};

/// How many steps of checking one use of a language's own rule counts as.
const OWN_RULE_COST: usize = 50;
/// A bound or a language's own rule can lead to ever larger goals. One claim that uses any may take
/// so many steps, and so many more for each type that there was before it.
const UNFOLDING_STEPS: usize = 400_000;
const STEPS_FOR_EACH_TYPE: usize = 4;

/// One pair of types that were held against each other.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub actual: Type,
    pub expected: Type,
    /// Covariant if `actual` must be the subtype.
    pub direction: Variance,
    /// The step that this is a premise of.
    pub parent: Option<usize>,
    /// Which argument of each of that step's types these are, if they are.
    pub places: Option<[u32; 2]>,
    /// What a derivation calls it, if it is one of subtyping.
    pub rule: &'static str,
    /// One bit for each written rule that is a link already in the chain that this ends.
    pub(super) links: u64,
    /// Whether no written rule may be tried for it.
    pub(super) is_built_in: bool,
}

impl Step {
    pub fn new(actual: Type, expected: Type, direction: Variance) -> Self {
        Self {
            actual,
            expected,
            direction,
            parent: None,
            places: None,
            rule: "Sub",
            links: 0,
            is_built_in: false,
        }
    }

    /// The step that `narrow` is below `wide`, with its sides as this one has them.
    pub(super) fn for_pair(&self, narrow: Type, wide: Type) -> Self {
        let (actual, expected) = Self::new(narrow, wide, self.direction).ordered();
        Self::new(actual, expected, self.direction)
    }

    /// The type that must be the subtype, and then the other.
    pub fn ordered(&self) -> (Type, Type) {
        match self.direction {
            Variance::Contravariant => (self.expected, self.actual),
            _ => (self.actual, self.expected),
        }
    }

    pub fn relation(&self) -> &'static str {
        if self.direction == Variance::Invariant { "=" } else { "<:" }
    }

    pub fn claim(&self, writer: &mut Writer) -> String {
        let (low, high) = self.ordered();
        format!("{} {} {}", writer.brief(low), self.relation(), writer.brief(high))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Misfit {
    Clash,
    /// The first type is a variable that the second contains.
    Occurs(Type, Type),
    /// One of the two types has this label, and the other lacks it.
    Label {
        label: Name,
        is_extra: bool,
    },
}

impl Misfit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Clash => "clash",
            Self::Occurs(..) => "occurs check",
            Self::Label { is_extra: true, .. } => "extra label",
            Self::Label { .. } => "missing label",
        }
    }
}

/// The solving of one equation. Its buffers are reused from one to the next.
#[derive(Default)]
pub(crate) struct Solver {
    /// The steps taken, each before those of its arguments. After a failure, the last one failed.
    pub steps: Vec<Step>,
    /// The variables that were solved or joined to others.
    pub solved: Vec<Type>,
    pub(super) pending: Vec<Step>,
    pub(super) assumed: IndexSet<(Type, Type), FxBuildHasher>,
    search: Search,
    /// How many more steps the claim may take, and the rule that last made it a new goal.
    steps_left: usize,
    pub(super) unfolding: &'static str,
}

/// Whether `actual` could stand for `expected`. Neither is changed.
pub(crate) fn fits(types: &mut Types, fit: &Fit, actual: Type, expected: Type) -> bool {
    let fits = Solver::default().solve(types, fit, actual, expected, 0).is_ok();
    types.undo();
    fits
}

impl Solver {
    /// Makes `actual` fit `expected`. The caller commits or undoes what this changes in `types`.
    pub fn solve(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        actual: Type,
        expected: Type,
        equation: u32,
    ) -> Result<(), Misfit> {
        let direction = if fit.has_subtyping() { Variance::Covariant } else { Variance::Invariant };
        let first = Step::new(actual, expected, direction);
        self.steps_left = UNFOLDING_STEPS + STEPS_FOR_EACH_TYPE * types.len();
        if !fit.is_searched() {
            return self.round(types, fit, first, equation);
        }
        self.search = Search::default();
        let (start, mut depth) = (types.mark(), FIRST_DEPTH);
        loop {
            self.search.restart(depth);
            let outcome = self.round(types, fit, first, equation);
            if outcome.is_ok() || !self.search.was_cut || !types.spend(0) {
                return outcome;
            }
            types.undo_to(start);
            depth *= 2;
        }
    }

    fn round(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        first: Step,
        equation: u32,
    ) -> Result<(), Misfit> {
        self.steps.clear();
        self.solved.clear();
        self.pending.clear();
        if !self.assumed.is_empty() {
            self.assumed = IndexSet::default();
        }
        self.pending.push(first);
        while let Some(step) = self.pending.pop() {
            if !types.spend(4) {
                break;
            }
            self.steps_left = self.steps_left.saturating_sub(1);
            self.steps.push(step);
            if let Err(misfit) = self.take(types, fit, step, equation) {
                self.backtrack(types, fit, misfit)?;
            }
            self.close_choices();
        }
        Ok(())
    }

    /// Stops checking if `rule`, which is about to make new goals, seems to do so for ever.
    pub(super) fn note_unfolding(&mut self, types: &mut Types, rule: &'static str) {
        if self.steps_left == 0 {
            types.halt(Halt::Loop(if self.search.was_cut { self.unfolding } else { rule }));
        }
    }

    fn take(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        step: Step,
        equation: u32,
    ) -> Result<(), Misfit> {
        let (actual, expected) = (types.resolve(step.actual), types.resolve(step.expected));
        if types.class(actual) == types.class(expected) {
            return Ok(());
        }
        let is_settled = |it| !matches!(types.view(it), View::Variable | View::Anything);
        if !is_settled(actual) || !is_settled(expected) {
            self.search.accidents += 1;
        } else if let Some(outcome) = self.by_the_language(types, fit, step) {
            return outcome;
        }
        match (types.view(actual), types.view(expected)) {
            (View::Anything, _) | (_, View::Anything) => Ok(()),
            (View::Variable, View::Variable) => {
                let level = types.node(actual).level.min(types.node(expected).level);
                let kept = types.merge(expected, actual);
                types.edit(kept).level = level;
                self.solved.push(if kept == actual { expected } else { actual });
                Ok(())
            }
            (View::Variable, _) => {
                self.assign(types, fit, actual, expected, Provenance { equation, was_actual: true })
            }
            (_, View::Variable) => self.assign(
                types,
                fit,
                expected,
                actual,
                Provenance { equation, was_actual: false },
            ),
            (found, wanted) if fit.is_dynamic(found) || fit.is_dynamic(wanted) => Ok(()),
            (found, wanted) if fit.absorbs(found, wanted, step.direction) => {
                self.name_step("Sub-Top");
                Ok(())
            }
            (View::Named(one), View::Named(other)) if fit.by_name && one.symbol == other.symbol => {
                Ok(())
            }
            (View::Bound(one, _), View::Bound(other, _)) if one == other => Ok(()),
            (View::Apply(one, _), View::Apply(other, _))
                if one == other || fit.relates(one, other, step.direction) =>
            {
                self.by_arguments(types, fit, Step { actual, expected, ..step }, [one, other])
            }
            _ => match types.view(step.ordered().0) {
                View::Rigid(Rigid { bound: Some(bound), .. })
                    if step.direction != Variance::Invariant =>
                {
                    self.name_step("Sub-Bound");
                    self.note_unfolding(types, "Sub-Bound");
                    self.add_premise(step, (bound, step.ordered().1));
                    Ok(())
                }
                _ => Err(Misfit::Clash),
            },
        }
    }

    fn name_step(&mut self, rule: &'static str) {
        self.steps.last_mut().into_iter().for_each(|step| step.rule = rule);
    }

    fn add_premise(&mut self, step: Step, (narrow, wide): (Type, Type)) {
        let parent = Some(self.steps.len() - 1);
        self.pending.push(Step { parent, ..step.for_pair(narrow, wide) });
    }

    /// What the language's own rules make of the step. Returns `None` if none is for it.
    fn by_the_language(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        step: Step,
    ) -> Option<Result<(), Misfit>> {
        if let Some(doubt) = fit.doubt_about(types, step.ordered(), true) {
            types.halt(Halt::Refusal(doubt));
        }
        if step.direction == Variance::Invariant {
            return None;
        }
        let searched =
            (!step.is_built_in && fit.is_searched()).then(|| self.choose(types, fit, step));
        searched.flatten().or_else(|| self.by_own_rule(types, fit, step).then_some(Ok(())))
    }

    /// Whether one of the rules that the language has in Rust has taken the step.
    fn by_own_rule(&mut self, types: &mut Types, fit: &Fit, step: Step) -> bool {
        let (narrow, wide) = step.ordered();
        for rule in &fit.rules {
            let mut goal = Goal { narrow, wide, types, premises: Vec::new() };
            if (rule.applies)(&mut goal) {
                self.name_step(rule.name);
                // Its premises may grow without end, and each is kept.
                goal.types.spend(OWN_RULE_COST);
                self.note_unfolding(goal.types, rule.name);
                if self.assumed.insert((narrow, wide)) {
                    goal.premises.into_iter().rev().for_each(|it| self.add_premise(step, it));
                }
                return true;
            }
        }
        false
    }

    fn by_arguments(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        step: Step,
        [one, other]: [&'static Construct; 2],
    ) -> Result<(), Misfit> {
        let Step { actual, expected, direction, .. } = step;
        let counts = [actual, expected].map(|it| types.arguments(it).len());
        let labelled = (one == other && one.is_labelled())
            .then(|| paired_labels(types, fit, step, one))
            .transpose()?;
        if counts[0] != counts[1] && labelled.is_none() {
            return if one != other && counts.contains(&0) { Ok(()) } else { Err(Misfit::Clash) };
        }
        // Taking the pair for granted ends cycles, and keeps shared types from being walked twice.
        let is_equality = direction == Variance::Invariant && fit.dynamic.is_none();
        if counts == [0, 0] || !is_equality && !self.assumed.insert(step.ordered()) {
            return Ok(());
        }
        let wider = if direction == Variance::Covariant { other } else { one };
        let variances = fit.variances_of(wider, counts[0]);
        let opened = (direction != Variance::Invariant && one.binds_a_type()).then(|| {
            let variable = types.variable_for(step.ordered().1);
            [actual, expected].map(|it| types.opened(it, variable))
        });
        let [ours, theirs] = match &opened {
            Some([ours, theirs]) => [&ours[..], theirs],
            None => [actual, expected].map(|it| types.arguments(it)),
        };
        for index in (0..labelled.as_ref().map_or(counts[0], Vec::len)).rev() {
            let places @ [own, fellow] = labelled.as_ref().map_or([index; 2], |all| all[index]);
            let direction =
                variances.get(own).map_or(Variance::Invariant, |&it| direction.then(it));
            self.pending.push(Step {
                parent: Some(self.steps.len() - 1),
                places: Some(places.map(|it| it as u32)),
                ..Step::new(ours[own], theirs[fellow], direction)
            });
        }
        if is_equality {
            types.merge(actual, expected);
        }
        Ok(())
    }

    fn assign(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        variable: Type,
        solution: Type,
        provenance: Provenance,
    ) -> Result<(), Misfit> {
        if types.is_loose(solution) {
            return Err(Misfit::Clash);
        } else if fit.cycles {
            types.sink(solution, types.node(variable).level);
            types.may_cycle = true;
        } else if let Some(obstacle) = types.obstacle(variable, solution) {
            return Err(if obstacle == variable {
                Misfit::Occurs(variable, solution)
            } else {
                Misfit::Clash
            });
        }
        types.edit(variable).content = Content::Solved(solution, provenance);
        self.solved.push(variable);
        Ok(())
    }

    /// The steps from the whole types down to the pair that failed.
    pub fn failed_path(&self) -> Vec<Step> {
        let outward =
            std::iter::successors(self.steps.last(), |step| Some(&self.steps[step.parent?]));
        let mut path: Vec<Step> = outward.copied().collect();
        path.reverse();
        path
    }
}

/// The places of each label that both types have, if they may differ in the others.
fn paired_labels(
    types: &mut Types,
    fit: &Fit,
    step: Step,
    construct: &'static Construct,
) -> Result<Vec<[usize; 2]>, Misfit> {
    let (ours, theirs) = (types.places(step.actual), types.places(step.expected));
    types.spend(ours.len() + theirs.len());
    let width = step.direction.then(fit.width_of(construct));
    let is_free = |allowed| width == allowed || fit.blurred && fit.widths.contains_key(construct);
    let lacks =
        |places: &FxHashMap<Symbol, usize>, label: &&Name| !places.contains_key(&label.symbol);
    let missing = types
        .names(step.expected)
        .iter()
        .find(|it| lacks(&ours, it))
        .filter(|_| !is_free(Variance::Contravariant));
    let extra = types
        .names(step.actual)
        .iter()
        .find(|it| lacks(&theirs, it))
        .filter(|_| !is_free(Variance::Covariant));
    match missing.or(extra) {
        Some(&label) => Err(Misfit::Label { label, is_extra: missing.is_none() }),
        None => {
            let both = |(place, label): (usize, &Name)| Some([*ours.get(&label.symbol)?, place]);
            Ok(types.names(step.expected).iter().enumerate().filter_map(both).collect())
        }
    }
}
