//! Which of the places that would mend a clash is most likely to be the mistake.
//!
//! The signs and their weights were fitted to students' programs; `docs/errors.md` has the method.

use super::oracle::{Change, Gap, World};
use super::outline::Outline;
use crate::term::constructs::{FUNCTION_TYPE, VARIABLE};
use crate::term::{Construct, Term};
use crate::types::relation::{Fit, Solver};
use crate::types::report::Clash;
use crate::types::store::{Type, Types, View};

/// An expression whose own type is not the one that the rest of the program needs of it.
#[derive(Default)]
pub(super) struct Suspect {
    /// The change that shows those two types, unless there is none that mends anything.
    pub change: Option<Change>,
    pub mended: Vec<Clash>,
    pub mends_all: bool,
    /// Each type's constructor, and its number of arguments.
    own: Option<(&'static Construct, usize)>,
    needed: Option<(&'static Construct, usize)>,
    holds_what_is_needed: bool,
}

/// A suspect, as it stands to the clash.
struct Case<'a> {
    suspect: &'a Suspect,
    term: Term,
    clash: Clash,
    outline: &'a Outline<'a>,
    is_last: bool,
}

type Sign = (i32, fn(&Case) -> bool);

const SIGNS: [Sign; 14] = [
    // Where it is.
    (-11, |it| it.outline.definition(it.term) != it.outline.definition(it.clash.term)),
    (-4, |it| it.outline.tree.span(it.term).start() >= it.outline.tree.span(it.clash.term).end()),
    (-3, |it| it.is_last),
    (2, |it| it.outline.distance(it.term, it.clash.term) > 6),
    (3, |it| it.term == it.clash.term && it.clash.is_argument),
    // The form whose rule failed does not fit its own place either.
    (7, |it| it.term == it.clash.parent && it.suspect.change.is_some()),
    (4, |it| it.suspect.mends_all),
    // What it is. If the types differ only inside, so does the mistake.
    (-1, |it| it.outline.tree.is(it.term, &VARIABLE)),
    (-3, |it| it.suspect.has_one_shape() && !it.outline.tree.is(it.term, &VARIABLE)),
    (3, |it| matches!(it.suspect.own, Some((_, 0)))),
    (-2, |it| it.suspect.change.is_some() && it.suspect.needed.is_none()),
    // An argument is missing, or there is one layer too many.
    (3, |it| is_function(it.suspect.own) && !is_function(it.suspect.needed)),
    (-2, |it| is_function(it.suspect.own) && is_function(it.suspect.needed)),
    (2, |it| it.suspect.holds_what_is_needed),
];

fn is_function(shape: Option<(&'static Construct, usize)>) -> bool {
    shape.is_some_and(|(construct, _)| *construct == FUNCTION_TYPE)
}

impl Suspect {
    /// Nothing if the two types at `term` agree after all, as they may where it is generalised.
    pub fn new(
        term: Term,
        change: Change,
        world: World,
        before: &[Clash],
        fit: &Fit,
    ) -> Option<(Term, Self)> {
        let Gap { own, needed, .. } = world.gap(term)?;
        let World { clashes, mut types, .. } = world;
        let agree = Solver::default().solve(&mut types, fit, own, needed, 0).is_ok();
        types.undo();
        let suspect = Self {
            change: Some(change),
            mended: before.iter().copied().filter(|it| !clashes.contains(it)).collect(),
            mends_all: clashes.is_empty(),
            own: types.shape(own),
            needed: types.shape(needed),
            holds_what_is_needed: holds(&types, own, needed),
        };
        (!agree).then_some((term, suspect))
    }

    /// A place where `clash` was noticed, though no other type for it alone would mend that.
    pub fn noticed(clash: Clash) -> Self {
        Self { mended: vec![clash], ..Self::default() }
    }

    fn has_one_shape(&self) -> bool {
        matches!((self.own, self.needed), (Some((own, 1..)), Some((needed, _))) if own == needed)
    }
}

/// Whether `part` is written somewhere near the top of `whole`, below its root.
fn holds(types: &Types, whole: Type, part: Type) -> bool {
    fn are_alike(types: &Types, one: Type, other: Type, depth: usize) -> bool {
        match (types.view(one), types.view(other)) {
            (View::Apply(ours, own), View::Apply(theirs, fellows)) if depth > 0 => {
                ours == theirs
                    && own
                        .iter()
                        .zip(fellows)
                        .take(4)
                        .all(|(&one, &other)| are_alike(types, one, other, depth - 1))
            }
            _ => types.resolve(one) == types.resolve(other),
        }
    }
    let mut pending = types.arguments(whole).to_vec();
    let parts =
        std::iter::from_fn(|| pending.pop().inspect(|&it| pending.extend(types.arguments(it))));
    parts.take(64).any(|it| are_alike(types, it, part, 4))
}

/// Puts the likeliest first, and of two that are as likely, the shorter.
pub(super) fn rank(suspects: &mut [(Term, Suspect)], clash: Clash, outline: &Outline) {
    let (span, home) = (|term| outline.tree.span(term), outline.definition(clash.term));
    let near = suspects
        .iter()
        .filter(|(term, it)| it.change.is_some() && outline.definition(*term) == home);
    let last =
        near.map(|&(term, _)| term).max_by_key(|&it| (span(it).end(), span(it).range().len()));
    suspects.sort_by_cached_key(|&(term, ref suspect)| {
        let case = Case { suspect, term, clash, outline, is_last: Some(term) == last };
        let score: i32 =
            SIGNS.iter().filter(|(_, holds)| holds(&case)).map(|(weight, _)| weight).sum();
        (-score, span(term).range().len(), span(term).start())
    });
}
