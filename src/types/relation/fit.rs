//! What it means for one type to fit where another is expected, as a language declares it.

use crate::term::{Construct, ConstructMap, Place};
use crate::types::store::View;

/// What it means for a type to fit where another is expected.
///
/// Without type variables, unification is plain equality, so checked languages use it too.
#[derive(Clone, Default)]
#[must_use]
pub struct Fit {
    pub(crate) cycles: bool,
    pub(crate) by_name: bool,
    pub(crate) subtypes: Vec<(&'static Construct, &'static Construct)>,
    pub(crate) top: Option<&'static Construct>,
    pub(crate) variances: ConstructMap<Vec<Variance>>,
    /// Annotations are being guessed, so a type and its subtypes count as one.
    pub(crate) blurred: bool,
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
    pub(super) fn then(self, inner: Self) -> Self {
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

    /// Makes every type a subtype of `top`, which has no arguments.
    pub fn top(self, top: &'static Construct) -> Self {
        Self { top: Some(top), ..self }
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
        (!self.subtypes.is_empty() || self.top.is_some()) && !self.blurred
    }

    /// The widest type that a type without arguments is a subtype of.
    pub(crate) fn widest(&self, construct: &'static Construct) -> &'static Construct {
        let wider = |narrow| {
            self.subtypes.iter().filter(move |(low, _)| *low == narrow).map(|&(_, high)| high)
        };
        wider(construct).find(|&wide| wider(wide).next().is_none()).unwrap_or(construct)
    }

    pub(crate) fn for_guessing(&self) -> Self {
        Self { cycles: false, blurred: true, ..self.clone() }
    }

    /// The variance of each of `count` arguments. The rows of a part share its entry.
    pub(super) fn variances_of(
        &self,
        construct: &'static Construct,
        count: usize,
    ) -> Vec<Variance> {
        let Some(declared) = self.variances.get(construct) else { return Vec::new() };
        let of_place = |place| match place {
            Place::Argument { leaf } => declared.get(leaf).copied().or(Some(Variance::Invariant)),
            Place::Rows(_) => None,
        };
        construct.layout(count).into_iter().filter_map(of_place).collect()
    }

    /// Whether every type fits `expected` in this direction, or `actual` in the other.
    pub(super) fn absorbs(&self, actual: View, expected: View, direction: Variance) -> bool {
        let is_top =
            |view| matches!(view, View::Apply(construct, _) if Some(construct) == self.top);
        match direction {
            Variance::Covariant => is_top(expected),
            Variance::Contravariant => is_top(actual),
            Variance::Invariant => self.blurred && (is_top(actual) || is_top(expected)),
        }
    }

    pub(super) fn relates(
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
