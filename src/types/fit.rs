//! What it means for one type to fit where another is expected: unification and subtyping.

use rustc_hash::FxHashSet;

use super::expectations::Cause;
use super::store::{Shape, Type, Types, View};
use crate::term::{Construct, ConstructMap, Place};

/// What it means for a type to fit where another is expected.
///
/// Without type variables, unification is plain equality, so checked languages use it too.
#[derive(Clone, Default)]
#[must_use]
pub struct Fit {
    pub(crate) cycles: bool,
    pub(crate) by_name: bool,
    pub(crate) subtypes: Vec<(&'static Construct, &'static Construct)>,
    pub(crate) variances: ConstructMap<Vec<Variance>>,
    /// Annotations are being guessed, so a type and its subtypes count as one.
    blurred: bool,
}

/// How the subtyping of a type follows from that of one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variance {
    /// In the same direction.
    Covariant,
    /// In the opposite direction.
    Contravariant,
    /// Not at all: the arguments must be equal.
    Invariant,
}

impl Variance {
    fn then(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Invariant, _) | (_, Self::Invariant) => Self::Invariant,
            _ if self == inner => Self::Covariant,
            _ => Self::Contravariant,
        }
    }
}

impl Fit {
    /// Two types fit if their variables can be solved to make them equal, with the occurs check.
    pub fn unification() -> Self {
        Self::default()
    }

    /// Drops the occurs check, so that a type may contain itself.
    pub fn allowing_cycles(self) -> Self {
        Self { cycles: true, ..self }
    }

    /// Makes declared types of one name equal, as some courses do, though it is unsound.
    pub fn comparing_names(self) -> Self {
        Self { by_name: true, ..self }
    }

    /// Lets the types of one constructor stand where those of another are expected. This is
    /// transitive. If both have arguments, those are compared by the variance of the wider one.
    pub fn subtype(mut self, narrow: &'static Construct, wide: &'static Construct) -> Self {
        let with_itself = |own,
                           other: &dyn Fn(
            &(&'static Construct, &'static Construct),
        ) -> Option<&'static Construct>| {
            self.subtypes.iter().filter_map(other).chain([own]).collect::<Vec<_>>()
        };
        let below = with_itself(narrow, &|&(low, high)| (high == narrow).then_some(low));
        let above = with_itself(wide, &|&(low, high)| (low == wide).then_some(high));
        self.subtypes
            .extend(below.iter().flat_map(|&low| above.iter().map(move |&high| (low, high))));
        self
    }

    /// Gives the variance of each part of a type constructor. Without it they are invariant.
    pub fn variance(
        mut self,
        constructor: &'static Construct,
        parts: impl IntoIterator<Item = Variance>,
    ) -> Self {
        self.variances.insert(constructor, parts.into_iter().collect());
        self
    }

    pub(crate) fn has_subtyping(&self) -> bool {
        !self.subtypes.is_empty() && !self.blurred
    }

    /// The widest type that a type without arguments is a subtype of.
    pub(crate) fn widest(&self, construct: &'static Construct) -> &'static Construct {
        let wider = |narrow| {
            self.subtypes.iter().filter(move |(low, _)| *low == narrow).map(|&(_, high)| high)
        };
        wider(construct).find(|&wide| wider(wide).next().is_none()).unwrap_or(construct)
    }

    pub(super) fn for_guessing(&self) -> Self {
        Self { cycles: false, blurred: true, ..self.clone() }
    }

    /// The variance of each of `count` arguments. The rows of a part share its entry.
    fn variances_of(&self, construct: &'static Construct, count: usize) -> Vec<Variance> {
        let Some(declared) = self.variances.get(construct) else { return Vec::new() };
        let of_place = |place| match place {
            Place::Argument { leaf } => declared.get(leaf).copied().or(Some(Variance::Invariant)),
            Place::Rows(_) => None,
        };
        construct.layout(count).into_iter().filter_map(of_place).collect()
    }

    fn relates(
        &self,
        actual: &'static Construct,
        expected: &'static Construct,
        direction: Variance,
    ) -> bool {
        match direction {
            _ if self.blurred => self.widest(actual) == self.widest(expected),
            Variance::Covariant => self.subtypes.contains(&(actual, expected)),
            Variance::Contravariant => self.subtypes.contains(&(expected, actual)),
            Variance::Invariant => false,
        }
    }
}

/// One pair of types that were held against each other.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub actual: Type,
    pub expected: Type,
    /// Covariant if `actual` must be the subtype.
    pub direction: Variance,
    /// The step whose arguments these are, and which of them.
    pub parent: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub(super) enum Misfit {
    Clash,
    /// The first type is a variable that the second contains.
    Occurs(Type, Type),
}

/// The solving of one equation. Its buffers are reused from one to the next.
#[derive(Default)]
pub(super) struct Solver {
    /// The steps taken, each before those of its arguments. After a failure, the last one failed.
    pub steps: Vec<Step>,
    /// The variables that were solved or joined to others.
    pub solved: Vec<Type>,
    pending: Vec<Step>,
    assumed: FxHashSet<(Type, Type)>,
}

impl Solver {
    /// Makes `actual` fit `expected`. The caller commits or undoes what this changes in `types`.
    pub fn solve(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        actual: Type,
        expected: Type,
        cause: Cause,
    ) -> Result<(), Misfit> {
        self.steps.clear();
        self.solved.clear();
        self.pending.clear();
        if !self.assumed.is_empty() {
            self.assumed = FxHashSet::default();
        }
        let direction = if fit.has_subtyping() { Variance::Covariant } else { Variance::Invariant };
        self.pending.push(Step { actual, expected, direction, parent: None });
        while let Some(step) = self.pending.pop() {
            if !types.spend(4) {
                break;
            }
            self.steps.push(step);
            self.take(types, fit, step, cause)?;
        }
        Ok(())
    }

    fn take(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        step: Step,
        cause: Cause,
    ) -> Result<(), Misfit> {
        let (actual, expected) = (types.resolve(step.actual), types.resolve(step.expected));
        if types.class(actual) == types.class(expected) {
            return Ok(());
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
                self.assign(types, fit, actual, expected, Cause { fixed_own_type: true, ..cause })
            }
            (_, View::Variable) => self.assign(types, fit, expected, actual, cause),
            (View::Named(one), View::Named(other)) if fit.by_name && one.symbol == other.symbol => {
                Ok(())
            }
            (View::Apply(one, ours), View::Apply(other, theirs))
                if one == other || fit.relates(one, other, step.direction) =>
            {
                if ours.len() != theirs.len() {
                    let only_one_has_any = one != other && ours.len().min(theirs.len()) == 0;
                    return if only_one_has_any { Ok(()) } else { Err(Misfit::Clash) };
                }
                if ours.is_empty() {
                    return Ok(());
                }
                // Taking the pair for granted ends cycles, and keeps shared types from being walked twice.
                let (low, high) = if step.direction == Variance::Covariant {
                    (actual, expected)
                } else {
                    (expected, actual)
                };
                if step.direction != Variance::Invariant && !self.assumed.insert((low, high)) {
                    return Ok(());
                }
                let wider = if step.direction == Variance::Covariant { other } else { one };
                let variances = fit.variances_of(wider, ours.len());
                for index in (0..ours.len()).rev() {
                    let direction = variances
                        .get(index)
                        .map_or(Variance::Invariant, |&it| step.direction.then(it));
                    let parent = Some((self.steps.len() - 1, index));
                    self.pending.push(Step {
                        actual: ours[index],
                        expected: theirs[index],
                        direction,
                        parent,
                    });
                }
                if step.direction == Variance::Invariant {
                    types.merge(actual, expected);
                }
                Ok(())
            }
            _ => Err(Misfit::Clash),
        }
    }

    fn assign(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        variable: Type,
        solution: Type,
        cause: Cause,
    ) -> Result<(), Misfit> {
        if types.sink(solution, types.node(variable).level, (!fit.cycles).then_some(variable)) {
            return Err(Misfit::Occurs(variable, solution));
        }
        types.may_cycle |= fit.cycles;
        types.causes.push(cause);
        types.edit(variable).shape = Shape::Solved(solution, types.causes.len() as u32 - 1);
        self.solved.push(variable);
        Ok(())
    }

    /// The steps from the whole types down to the pair that failed.
    pub fn failed_path(&self) -> Vec<Step> {
        let outward =
            std::iter::successors(self.steps.last(), |step| Some(&self.steps[step.parent?.0]));
        let mut path: Vec<Step> = outward.copied().collect();
        path.reverse();
        path
    }
}
