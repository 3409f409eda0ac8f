//! Solving one equation between types, or one claim of subtyping.

use rustc_hash::FxHashSet;

use super::{Fit, Variance};
use crate::types::store::{Content, Provenance, Type, Types, View, Writer};

/// One pair of types that were held against each other.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub actual: Type,
    pub expected: Type,
    /// Covariant if `actual` must be the subtype.
    pub direction: Variance,
    /// The step whose arguments these are, and which of them.
    pub parent: Option<(usize, usize)>,
}

impl Step {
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
}

/// The solving of one equation. Its buffers are reused from one to the next.
#[derive(Default)]
pub(crate) struct Solver {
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
        equation: u32,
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
            self.take(types, fit, step, equation)?;
        }
        Ok(())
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
            (found, wanted) if fit.absorbs(found, wanted, step.direction) => Ok(()),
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
        provenance: Provenance,
    ) -> Result<(), Misfit> {
        if fit.cycles {
            types.sink(solution, types.node(variable).level);
            types.may_cycle = true;
        } else if types.occurs(variable, solution) {
            return Err(Misfit::Occurs(variable, solution));
        }
        types.edit(variable).content = Content::Solved(solution, provenance);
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
