//! The report on a clash, once its suspects are known.

use super::Search;
use super::oracle::{Change, Gap, World};
use super::outline::Outline;
use super::ranking::{Suspect, rank};
use crate::diagnostic::wording::{quoted, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::term::Term;
use crate::term::constructs::{CALL, VARIABLE};
use crate::types::relation::{Misfit, Solver};
use crate::types::report::{Clash, Finding, difference, occurrence};
use crate::types::store::{Types, View, Writer};

/// How many other places a report marks, beside one in another definition.
const WITNESSES: usize = 2;
/// A form of up to this many bytes can be marked whole, and still be taken in at a glance.
const SHORT: usize = 40;

impl Search<'_> {
    /// The error for `clash`, with the change that ends it if there is one. Nothing if the `finding`
    /// is right as it stands.
    pub(super) fn blamed(
        &self,
        outline: &Outline,
        finding: &Finding,
        clash: Clash,
        mut suspects: Vec<(Term, Suspect)>,
    ) -> Option<(Diagnostic, Option<(Term, Change)>)> {
        let mended_at =
            |place| suspects.iter().find(|it| it.0 == place).map_or(1, |it| it.1.mended.len());
        let most = suspects.iter().map(|it| it.1.mended.len()).max()?;
        if clash.is_fixed && mended_at(clash.term) == most {
            // Later errors then show a variable for its type, and not a guess.
            let cut =
                suspects.iter().any(|it| it.0 == clash.term).then_some((clash.term, Change::Cut));
            return cut.map(|cut| (finding.error.clone(), Some(cut)));
        }
        for term in [clash.term, clash.parent] {
            if suspects.iter().all(|it| it.0 != term) {
                suspects.push((term, Suspect::noticed(clash)));
            }
        }
        rank(&mut suspects, clash, outline);
        let is_possible = |(term, it): &(Term, Suspect)| it.change.is_some() || *term == clash.term;
        let (term, suspect) = suspects.remove(suspects.iter().position(is_possible)?);
        let is_whole_form = term == clash.parent && term != clash.term;
        suspects.retain(|(_, other)| {
            other
                .mended
                .iter()
                .any(|it| suspect.mended.contains(it) || is_whole_form && *it == clash)
        });
        // What only passes the type on is no witness.
        let around = outline.around(term);
        let is_telling = |it: &Term| match *it == clash.parent {
            true => self.job.tree.is(*it, &CALL),
            false => !around.contains(it),
        };
        let mut others: Vec<Term> = suspects.iter().map(|it| it.0).filter(is_telling).collect();
        // Failing those, the form around it shows where the need comes from.
        let form = around.get(1).filter(|&&it| self.job.tree.span(it).range().len() <= SHORT);
        others.extend(form.filter(|&it| term != clash.term && !others.contains(it)));
        let watched = others.iter().map(|&it| (it, Change::Watched));
        let mut world = self.world(watched.chain([(term, suspect.change.unwrap_or(Change::Cut))]));
        let error = match term == clash.term && !clash.is_with_uses {
            true => finding.error.clone(),
            false => self.misfit(&mut world, term)?.in_rule_of(&finding.error),
        };
        // What is wrong both inside and out is one mistake.
        let change =
            suspect.change.map(|_| (term, if is_whole_form { Change::Hole } else { Change::Cut }));
        Some((self.with_witnesses(error, &world, outline, (term, clash), others), change))
    }

    /// Marks the likeliest of the `others`, each with the type that it has if `blamed` is put right.
    fn with_witnesses(
        &self,
        mut error: Diagnostic,
        world: &World,
        outline: &Outline,
        (blamed, clash): (Term, Clash),
        others: Vec<Term>,
    ) -> Diagnostic {
        let (tree, home) = (self.job.tree, outline.definition(blamed));
        let mut writer = Writer::new(&world.types, self.job.notation, tree);
        // The variables keep the names that the message has given them.
        for Gap { own, needed, .. } in world.gap(blamed).into_iter() {
            _ = [own, needed].map(|it| writer.brief(it));
        }
        let is_elsewhere = |gap: &Gap| outline.definition(gap.term) != home;
        let says_something = |gap: &Gap| {
            let is_short = tree.span(gap.term).range().len() <= SHORT;
            !is_elsewhere(gap) || is_short && matches!(world.types.view(gap.own), View::Apply(..))
        };
        let mut gaps = others.into_iter().filter_map(|it| world.gap(it)).filter(says_something);
        let mut witnesses: Vec<Gap> = gaps.by_ref().take(WITNESSES).collect();
        if !witnesses.iter().any(is_elsewhere) {
            witnesses.extend(gaps.find(is_elsewhere));
        }
        let earlier = error.take_other_labels();
        for gap @ Gap { term, own, .. } in witnesses {
            let (span, r#type) = (tree.span(term), with_article(&writer.brief(own)));
            let form = outline.around(term).get(1).map(|&it| tree.span(it));
            error = if term == clash.parent && tree.is(term, &CALL) {
                error.with_label(span, "the types meet in this call")
            } else if tree.is(term, &VARIABLE) {
                let form = form.filter(|it| is_elsewhere(&gap) && it.range().len() <= SHORT);
                let name = quoted(tree.spelling(tree.parts(term)));
                error.with_label(form.unwrap_or(span), format!("here {name} is {type}"))
            } else {
                error.with_label(span, format!("this is {type}"))
            };
        }
        let room = (WITNESSES + 1).saturating_sub(error.labels().len());
        earlier
            .into_iter()
            .take(room)
            .fold(error, |error, it| error.with_label(it.span, it.message))
    }

    /// Says what `term` is, and what it would have to be.
    fn misfit(&self, world: &mut World, term: Term) -> Option<Diagnostic> {
        let (Gap { own, needed, .. }, mut solver) = (world.gap(term)?, Solver::default());
        let (notation, tree, fit) = (self.job.notation, self.job.tree, &self.job.rules.fit);
        let written = |types: &Types| {
            let mut writer = Writer::new(types, notation, tree);
            [own, needed].map(|it| with_article(&writer.brief(it)))
        };
        // A failed attempt to make the two agree leaves them types that nothing in the program has.
        let [found, wanted] = written(&world.types);
        let misfit = solver.solve(&mut world.types, fit, own, needed, 0).err();
        let mut writer = Writer::new(&world.types, notation, tree);
        let is_as_it_was =
            [own, needed].map(|it| with_article(&writer.brief(it))) == [&*found, &*wanted];
        let subject = notation.refer(tree, term, "this");
        let message =
            format!("{subject} is {found}, but the rest of the program needs {wanted} here");
        let (code, note) = match misfit? {
            Misfit::Occurs(variable, within) => {
                (Code::InfiniteType, Some(occurrence(&mut writer, variable, within)))
            }
            _ => (Code::Mismatch, difference(&mut writer, &solver.failed_path())),
        };
        world.types.undo();
        let note = note.filter(|_| is_as_it_was);
        Some(Diagnostic::new(code, message, tree.span(term), found).with_note(note))
    }
}
