//! Choosing among the suspects of a clash: one to blame, and a few to mark beside it.

use super::oracle::Change;
use super::outline::Outline;
use super::ranking::rank;
use super::suspect::Suspect;
use crate::term::Term;
use crate::term::constructs::CALL;
use crate::types::report::Clash;

/// A form of up to this many bytes can be marked around the blamed place, and still be read as one.
const LINE: usize = 80;

pub(super) struct Verdict {
    pub clash: Clash,
    pub blamed: Term,
    /// The change that shows the type which its place needs, if there is one.
    pub change: Option<Change>,
    /// Whether an annotation or an operator left no doubt about the place.
    pub is_certain: bool,
    /// Other places where the mistake may be, the likeliest first.
    pub witnesses: Vec<Term>,
}

impl Verdict {
    /// Returns `None` if there are no `suspects`.
    pub fn on(clash: Clash, mut suspects: Vec<(Term, Suspect)>, outline: &Outline) -> Option<Self> {
        let most = suspects.iter().map(|(_, suspect)| suspect.mended.len()).max()?;
        let at_the_clash = suspects.iter().find(|(term, _)| *term == clash.term);
        let is_certain = clash.is_fixed && at_the_clash.map_or(1, |it| it.1.mended.len()) == most;
        let has_rivals = suspects.iter().any(|(term, _)| *term != clash.term);
        for term in meeting_places(clash, &suspects, outline) {
            if suspects.iter().all(|(other, _)| *other != term) {
                suspects.push((term, Suspect::noticed(clash)));
            }
        }
        rank(&mut suspects, clash, outline);
        let can_be_blamed = |(term, suspect): &(Term, Suspect)| {
            *term == clash.term || suspect.change.is_some() && !is_certain
        };
        let (blamed, suspect) = suspects.remove(suspects.iter().position(can_be_blamed)?);

        let is_of_the_same_mistake = |other: &Suspect| {
            let is_shared = |it: &Clash| suspect.mended.contains(it);
            other.mended.iter().any(is_shared)
                || blamed == clash.parent && other.mended.contains(&clash)
        };
        let (tree, around) = (outline.tree, outline.around(blamed));
        let is_worth_marking = |&term: &Term| {
            let is_half_a_call = tree.is(term, &CALL) && outline.is_called(term);
            let is_too_wide = around.contains(&term)
                && tree.span(term).range().len() > LINE
                && !(tree.is(term, &CALL) && term == outline.whole_call(clash.parent));
            !is_half_a_call && !is_too_wide && (has_rivals || !is_certain)
        };
        suspects.retain(|(_, other)| is_of_the_same_mistake(other));
        let ranked = suspects.iter().map(|(term, _)| *term);
        // Failing those, the form around it shows where the need comes from.
        let form = outline.parent(blamed).filter(|_| blamed != clash.term);
        let witnesses = indexmap::IndexSet::<_>::from_iter(ranked.chain(form));
        let witnesses = witnesses.into_iter().filter(is_worth_marking).collect();
        Some(Self { clash, blamed, change: suspect.change, is_certain, witnesses })
    }

    /// The change after which the mistake causes no more errors, if there is one.
    pub fn remedy(&self) -> Option<(Term, Change)> {
        // A form that is wrong both inside and out is one mistake.
        let is_whole_form = self.blamed == self.clash.parent && self.blamed != self.clash.term;
        self.change.map(|_| (self.blamed, if is_whole_form { Change::Hole } else { Change::Cut }))
    }
}

/// Where the clash shows, and the calls nearby that have a suspect for their function or an argument.
fn meeting_places(clash: Clash, suspects: &[(Term, Suspect)], outline: &Outline) -> Vec<Term> {
    let home = outline.definition(clash.term);
    let forms = suspects.iter().filter_map(|(term, _)| outline.parent(*term)).chain([clash.parent]);
    let calls = forms.filter(|&it| outline.tree.is(it, &CALL) && outline.definition(it) == home);
    [clash.term, clash.parent].into_iter().chain(calls.map(|it| outline.whole_call(it))).collect()
}
