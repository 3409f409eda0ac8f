//! Which of the places that would mend a clash is most likely to be the mistake.
//!
//! The signs and their weights were fitted to students' programs; `docs/blame.md` has the method.

use rustc_hash::FxHashMap;

use super::edits::Edits;
use super::outline::Outline;
use super::suspect::Suspect;
use crate::term::constructs::{CALL, LETREC, VARIABLE};
use crate::term::{Construct, Term};
use crate::types::report::Clash;

/// A type of more nodes than this is large.
const SMALL_TYPE: usize = 4;

/// A suspect, as it stands to the clash and to the other suspects.
struct Case<'a> {
    suspect: &'a Suspect,
    term: Term,
    clash: Clash,
    outline: &'a Outline<'a>,
    all: &'a FxHashMap<Term, &'a Suspect>,
    /// The most clashes that any suspect mends.
    most: usize,
}

/// A weight, and the test for whether it counts. A suspect's score is the sum of those that do.
type Sign = (i32, fn(&Case) -> bool);

const SIGNS: [Sign; 26] = [
    // Where it stands to the clash.
    (-15, |it| it.outline.definition(it.term) != it.outline.definition(it.clash.term)),
    (-2, |it| it.outline.distance(it.term, it.clash.term) > 3),
    (3, |it| it.term == it.clash.term && it.clash.is_argument),
    (-3, |it| it.is_the_call_of_the_clash()),
    (-3, |it| !it.would_mend() && it.term != it.clash.term && !it.holds_the_clash()),
    // One mistake is likelier than several.
    (6, |it| it.would_mend() && it.suspect.mended.len() == it.most),
    // What kind of expression it is, and its place in the form around it.
    (-2, |it| it.is(&VARIABLE)),
    (5, |it| it.suspect.is_defined_earlier && !it.has_a_large_type()),
    (4, |it| it.is_a_lone_constant()),
    (-2, |it| it.outline.is_called(it.term)),
    (2, |it| it.outline.is_an_argument(it.term)),
    (-7, |it| it.is_a_recursive_body()),
    // If its two types differ only inside, so does the mistake.
    (-5, |it| it.has_one_shape() && !it.is(&VARIABLE)),
    (-4, |it| it.suspect.depth_of_difference > Some(1)),
    (-3, |it| it.would_mend() && it.suspect.depth_of_difference.is_none()),
    (-3, |it| it.has_a_large_type()),
    (-4, |it| it.suspect.needed.is_basic()),
    // It lacks an argument, has one too many, or has a layer too many.
    (7, |it| it.suspect.own.is_a_function() && !it.suspect.needed.is_a_function()),
    (7, |it| it.is(&CALL) && it.suspect.own.parameters < it.suspect.needed.parameters),
    (2, |it| it.suspect.holds_what_is_needed),
    // A small edit to it would mend the clash. A parameter that nothing uses mends too much by luck.
    (4, |it| it.is(&VARIABLE) && it.suspect.edits.use_idle_name),
    (-3, |it| it.suspect.edits.add_parameter),
    // A small edit to the way in which a function is called would. Its arguments are then right.
    (-6, |it| it.is_passed_to(|edits| edits.apply || edits.add_argument)),
    (3, |case| case.is_a_call_of(|it| it.add_argument || it.drop_argument || it.add_parameter)),
    (-7, |it| it.is_a_call_of(|edits| edits.apply)),
    (-4, |it| it.is_a_call_of(|edits| edits.change_result)),
];

impl Case<'_> {
    fn is(&self, construct: &'static Construct) -> bool {
        self.outline.tree.is(self.term, construct)
    }

    /// Whether another type for it would mend a clash. Otherwise the clash only shows there.
    fn would_mend(&self) -> bool {
        self.suspect.change.is_some()
    }

    fn holds_the_clash(&self) -> bool {
        self.term == self.outline.whole_call(self.clash.parent)
    }

    fn is_the_call_of_the_clash(&self) -> bool {
        self.is(&CALL) && self.holds_the_clash()
    }

    fn has_a_large_type(&self) -> bool {
        self.suspect.own.size > SMALL_TYPE
    }

    /// Whether its two types differ only inside.
    fn has_one_shape(&self) -> bool {
        let Suspect { own, needed, .. } = self.suspect;
        own.size > 1 && own.constructor == needed.constructor
    }

    fn is_a_recursive_body(&self) -> bool {
        self.outline.parent(self.term).is_some_and(|parent| {
            let is_last = self.outline.parts(parent).last() == Some(self.term);
            self.outline.tree.is(parent, &LETREC) && !is_last
        })
    }

    /// Whether it is a constant, and no other type for the form around it would mend the clash.
    fn is_a_lone_constant(&self) -> bool {
        let around = self.outline.parent(self.term).and_then(|it| self.all.get(&it));
        let is_a_constant = self.outline.parts(self.term).next().is_none() && !self.is(&VARIABLE);
        is_a_constant && around.is_none_or(|it| it.change.is_none())
    }

    /// Whether it is an argument of a function whose edits pass `test`.
    fn is_passed_to(&self, test: fn(Edits) -> bool) -> bool {
        let call =
            self.outline.parent(self.term).filter(|_| self.outline.is_an_argument(self.term));
        call.is_some_and(|it| self.calls(it, test))
    }

    /// Whether it is the whole call of such a function.
    fn is_a_call_of(&self, test: fn(Edits) -> bool) -> bool {
        self.is(&CALL) && !self.outline.is_called(self.term) && self.calls(self.term, test)
    }

    fn calls(&self, call: Term, test: fn(Edits) -> bool) -> bool {
        self.all.get(&self.outline.callee(call)).is_some_and(|it| test(it.edits))
    }
}

/// Puts the likeliest first, and of two that are as likely, the shorter.
pub(super) fn rank(suspects: &mut [(Term, Suspect)], clash: Clash, outline: &Outline) {
    let all: FxHashMap<Term, &Suspect> = suspects.iter().map(|(term, it)| (*term, it)).collect();
    let most = all.values().map(|it| it.mended.len()).max().unwrap_or(0);
    let score = |(&term, &suspect): (&Term, &&Suspect)| {
        let case = Case { suspect, term, clash, outline, all: &all, most };
        (term, SIGNS.iter().filter(|(_, holds)| holds(&case)).map(|(weight, _)| weight).sum())
    };
    let scores: FxHashMap<Term, i32> = all.iter().map(score).collect();
    suspects.sort_by_cached_key(|(term, _)| {
        let span = outline.tree.span(*term);
        (-scores[term], span.range().len(), span.start())
    });
}
