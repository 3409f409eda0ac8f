//! What it means for one type to fit where another is expected, as a language declares it.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::goal::{Goal, OwnRule};
use super::written::{Doubt, WrittenRule};
use crate::diagnostic::Diagnostic;
use crate::term::calculus::TOP_TYPE;
use crate::term::{Construct, ConstructMap, Place};
use crate::types::store::{Type, Types, View};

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
    pub(crate) dynamic: Option<&'static Construct>,
    pub(crate) variances: ConstructMap<Vec<Variance>>,
    pub(crate) widths: ConstructMap<Variance>,
    /// The constructors whose types are joined part by part.
    pub(crate) joined: Vec<&'static Construct>,
    pub(crate) rules: Vec<OwnRule>,
    /// The rules that language files draw, and those of them that cannot be run.
    pub(crate) written: Vec<Arc<WrittenRule>>,
    pub(crate) doubts: Vec<Doubt>,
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

    /// Makes `dynamic`, which has no arguments, consistent with every type, and has consistent types
    /// fit. It can be taken apart as any type can, and is the type of a binder that has none
    /// written. Branches take the more precise of their types, part by part.
    ///
    /// That is sound only with casts: see [`Rules::coercing`](crate::Rules::coercing).
    pub fn dynamic(self, dynamic: &'static Construct) -> Self {
        Self { dynamic: Some(dynamic), ..self }
    }

    /// Gives the variance of each annotation of a type constructor. Without it they are invariant.
    ///
    /// Under a binder, the variable has the bound of the wider type.
    pub fn variance(
        mut self,
        constructor: &'static Construct,
        parts: impl IntoIterator<Item = Variance>,
    ) -> Self {
        self.variances.insert(constructor, parts.into_iter().collect());
        self
    }

    /// Lets a labelled type have more labels than a supertype does, as a record may, if this is
    /// [`Variance::Covariant`]; or fewer, as a variant may, if it is [`Variance::Contravariant`].
    pub fn width(mut self, constructor: &'static Construct, variance: Variance) -> Self {
        self.widths.insert(constructor, variance);
        self
    }

    /// Gives branches the least type above them all, though it may be none of theirs. Two types of
    /// one of these constructors are joined part by part, as its variance and its width say.
    pub fn joining(mut self, constructors: impl IntoIterator<Item = &'static Construct>) -> Self {
        self.joined.extend(constructors);
        self
    }

    /// Adds a rule of subtyping, which is tried before the others. `applies` says whether it is for
    /// the goal at hand, and adds its premises. `describe` shows the `picture`.
    ///
    /// ```
    /// use gamut::prelude::*;
    ///
    /// let fit = Fit::unification().rule("Sub-Box", "Box(A) <: List(B) if A <: B", |goal| {
    ///     let both = goal.arguments(goal.narrow, &BOX_TYPE).zip(goal.arguments(goal.wide, &LIST_TYPE));
    ///     both.map(|(held, listed)| goal.needs(held[0], listed[0])).is_some()
    /// });
    /// ```
    pub fn rule(
        mut self,
        name: &'static str,
        picture: &'static str,
        applies: impl Fn(&mut Goal) -> bool + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.rules.push(OwnRule { name, picture, applies: Arc::new(applies) });
        self
    }

    pub(crate) fn has_subtyping(&self) -> bool {
        let is_plain = self.subtypes.is_empty() && self.widths.is_empty() && self.rules.is_empty();
        let is_doubted = self.doubts.iter().any(|doubt| !doubt.is_always_needed);
        (!is_plain || self.top.is_some() || self.is_searched() || is_doubted) && !self.blurred
    }

    /// Whether a claim may have to be tried in more than one way.
    pub(crate) fn is_searched(&self) -> bool {
        self.written.iter().any(|rule| rule.is_searched)
    }

    /// The report on a rule for two such types that cannot be run.
    pub(super) fn doubt_about(
        &self,
        types: &Types,
        (low, high): (Type, Type),
        always: bool,
    ) -> Option<Diagnostic> {
        let fits = |doubt: &Doubt, [one, other]: [Type; 2]| {
            doubt.heads[0].fits(types.view(one)) && doubt.heads[1].fits(types.view(other))
        };
        let is_about = |doubt: &&Doubt| {
            doubt.is_always_needed == always
                && (fits(doubt, [low, high]) || always && fits(doubt, [high, low]))
        };
        self.doubts.iter().find(is_about).map(|doubt| doubt.error.clone())
    }

    pub(crate) fn is_dynamic(&self, view: View) -> bool {
        matches!(view, View::Apply(construct, _) if Some(construct) == self.dynamic)
    }

    pub(crate) fn width_of(&self, construct: &'static Construct) -> Variance {
        self.widths.get(construct).copied().unwrap_or(Variance::Invariant)
    }

    /// The narrowest type without arguments that two constructors are both declared to be below.
    pub(super) fn least_above(
        &self,
        one: &'static Construct,
        other: &'static Construct,
    ) -> Option<&'static Construct> {
        let is_above = |low, high| self.subtypes.contains(&(low, high));
        let common = || {
            self.subtypes.iter().map(|&(_, high)| high).filter(|&high| {
                high.parts.is_empty() && is_above(one, high) && is_above(other, high)
            })
        };
        common().find(|&low| common().all(|high| high == low || is_above(low, high)))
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
            Place::Rows(_) | Place::Name => None,
        };
        construct.layout(count).into_iter().filter_map(of_place).collect()
    }

    /// Whether every type fits `expected` in this direction, or `actual` in the other.
    pub(super) fn absorbs(&self, actual: View, expected: View, direction: Variance) -> bool {
        let is_top = |view| matches!(view, View::Apply(construct, _) if Some(construct) == self.top || *construct == TOP_TYPE);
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
