//! An expression whose own type is not the one that the rest of the program needs of it.

use super::edits::{Edits, Signature};
use super::oracle::{Change, World};
use super::outline::Outline;
use crate::term::constructs::VARIABLE;
use crate::term::{Construct, Name, Term};
use crate::types::relation::{Fit, fits};
use crate::types::report::Clash;
use crate::types::store::{Type, Types, View};

/// How many nodes of a type are looked at.
const NODES: usize = 64;

#[derive(Default)]
pub(super) struct Suspect {
    /// The change that shows those two types, unless there is none that mends anything.
    pub change: Option<Change>,
    pub mended: Vec<Clash>,
    pub own: Sketch,
    pub needed: Sketch,
    /// How far below their roots the two types first differ. If they do not, one must contain itself.
    pub depth_of_difference: Option<usize>,
    pub holds_what_is_needed: bool,
    /// Whether it is a name that an earlier definition binds.
    pub is_defined_earlier: bool,
    pub edits: Edits,
}

/// What the ranking knows of a type.
#[derive(Default)]
pub(super) struct Sketch {
    pub constructor: Option<&'static Construct>,
    pub size: usize,
    /// How many arguments it takes, over all its calls.
    pub parameters: usize,
}

impl Sketch {
    fn of(types: &Types, whole: Type) -> Self {
        Self {
            constructor: types.shape(whole).map(|(constructor, _)| constructor),
            size: nodes(types, whole).count(),
            parameters: Signature::of(types, whole).parameters.len(),
        }
    }

    pub fn is_basic(&self) -> bool {
        self.constructor.is_some() && self.size == 1
    }

    pub fn is_a_function(&self) -> bool {
        self.parameters > 0
    }
}

impl Suspect {
    /// Returns `None` if the two types at `term` agree after all, as they may where it is generalised.
    pub fn new(
        (term, change): (Term, Change),
        mut world: World,
        before: &[Clash],
        outline: &Outline,
        fit: &Fit,
    ) -> Option<Self> {
        let (gap, home) = (world.gap(term)?, outline.start_of_definition(term));
        if fits(&mut world.types, fit, gap.own, gap.needed) {
            return None;
        }
        let edits = Edits::tried(&mut world, gap, home, fit);
        let World { clashes, types, scope, .. } = &world;
        let name = outline.tree.is(term, &VARIABLE).then(|| outline.tree.parts::<Name>(term));
        let binding = name
            .and_then(|name| scope.values(gap.innermost).find(|it| it.name.symbol == name.symbol));
        Some(Self {
            change: Some(change),
            mended: before.iter().copied().filter(|it| !clashes.contains(it)).collect(),
            own: Sketch::of(types, gap.own),
            needed: Sketch::of(types, gap.needed),
            holds_what_is_needed: nodes(types, gap.own)
                .skip(1)
                .any(|it| are_alike(types, it, gap.needed)),
            depth_of_difference: depth_of_difference((types, gap.own), (types, gap.needed)),
            is_defined_earlier: binding.is_some_and(|it| it.name.span.start() < home),
            edits,
        })
    }

    /// A place where `clash` shows, though no other type for it alone would mend that.
    pub fn noticed(clash: Clash) -> Self {
        Self { mended: vec![clash], ..Self::default() }
    }
}

/// The first nodes of a type, from its root.
fn nodes(types: &Types, whole: Type) -> impl Iterator<Item = Type> {
    let mut pending = vec![whole];
    let next = move || pending.pop().inspect(|&it| pending.extend(types.arguments(it)));
    std::iter::from_fn(next).take(NODES)
}

/// Whether two types are the same in their first nodes.
fn are_alike(types: &Types, one: Type, other: Type) -> bool {
    nodes(types, one).zip(nodes(types, other)).all(|(one, other)| match types.shape(one) {
        None => types.resolve(one) == types.resolve(other),
        shape => shape == types.shape(other),
    })
}

/// The least depth at which two types have different constructors. Each has a store of its own.
pub(super) fn depth_of_difference(
    (ours, one): (&Types, Type),
    (theirs, other): (&Types, Type),
) -> Option<usize> {
    let mut pending = std::collections::VecDeque::from([(one, other, 0)]);
    for _ in 0..NODES {
        let (one, other, depth) = pending.pop_front()?;
        if let (View::Apply(_, own), View::Apply(_, fellows)) = (ours.view(one), theirs.view(other))
        {
            if ours.shape(one) != theirs.shape(other) {
                return Some(depth);
            }
            pending.extend(own.iter().zip(fellows).map(|(&one, &other)| (one, other, depth + 1)));
        }
    }
    None
}
