//! The report on a clash, once the verdict is known.

use super::Search;
use super::oracle::{Change, Gap, World};
use super::outline::Outline;
use super::suspect::depth_of_difference;
use super::verdict::Verdict;
use crate::diagnostic::wording::{quoted, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::Term;
use crate::term::constructs::{CALL, VARIABLE};
use crate::types::relation::{Misfit, Solver};
use crate::types::report::{difference, occurrence};
use crate::types::store::{View, Writer};

/// How many places a report marks, beside one in another definition.
const LABELS: usize = 3;
/// In another definition, only a form of up to this many bytes is marked.
const SHORT: usize = 40;

impl Search<'_> {
    /// The error for `verdict`, in the place of the one that was `found` at the clash.
    pub(super) fn report(
        &self,
        verdict: &Verdict,
        found: &Diagnostic,
        outline: &Outline,
    ) -> Option<Diagnostic> {
        let &Verdict { clash, blamed, change, is_certain, ref witnesses } = verdict;
        if is_certain && witnesses.is_empty() {
            return Some(found.clone());
        }
        let watched = Vec::from_iter(witnesses.iter().map(|&it| (it, Change::Watched)));
        let with = |change| [&watched[..], &[(blamed, change)]].concat();
        let mut mended = self.world(with(change.unwrap_or(Change::Cut)));
        let as_written = self.world_of(&with(Change::Watched));
        let mut error = match blamed == clash.term && !clash.is_with_uses {
            true => found.clone(),
            false => self.misfit(&mut mended, &as_written, blamed)?.in_rule_of(found),
        };
        let own = error.take_other_labels().into_iter().map(|it| (it.span, it.message));
        let others = self.witnesses(verdict, [&mended, &as_written], outline);
        let labels = match is_certain {
            true => self.beside_the_reason(verdict, own.collect(), others),
            false => {
                let room = (LABELS - 1).saturating_sub(others.len());
                others.into_iter().chain(own.take(room)).collect()
            }
        };
        Some(
            labels
                .into_iter()
                .fold(error, |error, (span, message)| error.with_label(span, message)),
        )
    }

    /// The labels of the annotation or the operator that settled the blame, and then `witnesses`.
    fn beside_the_reason(
        &self,
        verdict: &Verdict,
        mut labels: Vec<(Span, String)>,
        witnesses: Vec<(Span, String)>,
    ) -> Vec<(Span, String)> {
        let form = self.job.tree.span(verdict.clash.parent);
        for (span, message) in witnesses {
            let is_there = |own: Span| own == span || span == form && own.start() == form.start();
            // If the form may be the mistake, the label of its operator grows to cover it.
            if let Some(label) = labels.iter_mut().find(|it| is_there(it.0)) {
                label.0 = span;
            } else if labels.len() < LABELS - 1 {
                labels.push((span, message));
            }
        }
        labels
    }

    /// Labels for the likeliest witnesses, with the types that they have once the mistake is mended.
    fn witnesses(
        &self,
        verdict: &Verdict,
        [mended, as_written]: [&World; 2],
        outline: &Outline,
    ) -> Vec<(Span, String)> {
        let (tree, home) = (self.job.tree, outline.definition(verdict.blamed));
        let mut writer = Writer::new(&mended.types, self.job.notation, tree);
        // The variables keep the names that the message has given them.
        for Gap { own, needed, .. } in mended.gap(verdict.blamed).into_iter() {
            _ = [own, needed].map(|it| writer.brief(it));
        }
        let is_short = |span: &Span| span.range().len() <= SHORT;
        let is_elsewhere = |gap: &Gap| outline.definition(gap.term) != home;
        let says_something = |gap: &Gap| {
            let is_known = matches!(mended.types.view(gap.own), View::Apply(..));
            !is_elsewhere(gap) || is_short(&tree.span(gap.term)) && is_known
        };
        let mut gaps =
            verdict.witnesses.iter().filter_map(|&it| mended.gap(it)).filter(says_something);
        let mut chosen: Vec<Gap> = gaps.by_ref().take(LABELS - 1).collect();
        if !chosen.iter().any(is_elsewhere) {
            chosen.extend(gaps.find(is_elsewhere));
        }
        let meeting = [verdict.clash.parent, outline.whole_call(verdict.clash.parent)];
        let label = |gap @ Gap { term, own, .. }| {
            let span = tree.span(term);
            let is_unknown = mended.types.shape(own).is_none();
            if tree.is(term, &CALL) && (is_unknown || meeting.contains(&term)) {
                return (span, "the types meet in this call".into());
            } else if meeting.contains(&term) {
                let form = self.job.notation.keyword_of(tree.construct(term));
                return (
                    span,
                    format!("the types meet in this {}", form.map_or("form".into(), quoted)),
                );
            }
            let verb = if mended.differs_at(term, as_written) { "would be" } else { "is" };
            let r#type = with_article(&writer.brief(own));
            if !tree.is(term, &VARIABLE) {
                return (span, format!("this {verb} {type}"));
            }
            let form = outline.parent(term).map(|it| tree.span(it));
            let form = form.filter(|it| is_elsewhere(&gap) && is_short(it));
            let name = quoted(tree.spelling(tree.parts(term)));
            (form.unwrap_or(span), format!("here {name} {verb} {type}"))
        };
        chosen.into_iter().map(label).collect()
    }

    /// Says what `term` is, and what it would have to be.
    fn misfit(&self, world: &mut World, as_written: &World, term: Term) -> Option<Diagnostic> {
        let (Gap { own, needed, .. }, mut solver) = (world.gap(term)?, Solver::default());
        let (notation, tree, fit) = (self.job.notation, self.job.tree, &self.job.rules.fit);
        let written = |writer: &mut Writer| [own, needed].map(|it| with_article(&writer.brief(it)));
        let both @ [found, wanted] = &written(&mut Writer::new(&world.types, notation, tree));
        let subject = notation.refer(tree, term, "this");
        // As the program stands, this very place may be what gave the expression its type.
        let (message, label) = match world.differs_at(term, as_written) {
            true => (
                format!(
                    "{subject} is used as {wanted} here, but the rest of the program makes it {found}"
                ),
                format!("used as {wanted}"),
            ),
            false => (
                format!("{subject} is {found}, but the rest of the program needs {wanted} here"),
                found.clone(),
            ),
        };
        let misfit = solver.solve(&mut world.types, fit, own, needed, 0).err();
        let mut writer = Writer::new(&world.types, notation, tree);
        // The failed attempt may have solved variables. A note would then show types that nothing has.
        let is_as_it_was = written(&mut writer) == *both;
        let (code, note) = match misfit? {
            Misfit::Occurs(variable, within) => {
                (Code::InfiniteType, Some(occurrence(&mut writer, variable, within)))
            }
            _ => (Code::Mismatch, difference(&mut writer, &solver.failed_path())),
        };
        world.types.undo();
        let note = note.filter(|_| is_as_it_was);
        Some(Diagnostic::new(code, message, tree.span(term), label).with_note(note))
    }
}

impl World {
    /// Whether the type of `term` here contradicts its type in `other`.
    fn differs_at(&self, term: Term, other: &World) -> bool {
        self.gap(term).zip(other.gap(term)).is_some_and(|(ours, theirs)| {
            depth_of_difference((&self.types, ours.own), (&other.types, theirs.own)).is_some()
        })
    }
}
