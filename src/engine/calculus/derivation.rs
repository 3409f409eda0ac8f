//! A proof, or the closest attempt at one, as a list of judgments.

use std::rc::Rc;

use crate::engine::{Derivation, Extent, Judgment};
use crate::logic::Calculus;
use crate::logic::compile::Purpose;
use crate::logic::run::{Aim, Attempt, Goal, Run};
use crate::logic::search::Proof;
use crate::logic::terms::Term;
use crate::logic::text::Printer;
use crate::source::Source;

/// The rule of the judgment that a program has its type or its value.
pub(super) const PROGRAM_RULE: &str = "Program";

impl Calculus {
    /// What stands between the program and its result in that judgment.
    pub(super) fn verb(&self) -> &'static str {
        if self.typing.is_some() { " has type " } else { " has value " }
    }
}

/// One judgment to show.
struct ShownJudgment<'a> {
    depth: usize,
    rule: &'a str,
    claim: Claim,
    holds: bool,
    is_elided: bool,
}

enum Claim {
    /// A goal; and if that is not the one that was needed, the one that was.
    Goal(Goal, Option<Goal>),
    /// A side condition that fails, as it is written.
    Condition(String),
}

pub(super) fn derivation(mut run: Run, source: &Source, extent: Extent) -> Derivation {
    let proved = run
        .read_goal(source)
        .map_err(Into::into)
        .and_then(|(goal, aim)| run.prove(&goal, aim, true));
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    let total = match proved {
        Ok(proof) => {
            let roots = proof.iter().flat_map(|root| {
                match run.calculus.relations[root.clause.relation].purpose {
                    Purpose::Line => root.premises.clone(),
                    _ => vec![root.clone()],
                }
            });
            let roots: Vec<_> = roots.collect();
            // A program may have several judgments, or none. They are then the premises of its own.
            if let Some(line) = proof.filter(|_| roots.len() != 1) {
                let written =
                    |index: usize, slot| run.text(&line.arguments[index], slot, extent.width(0));
                let program = written(0, run.calculus.written.program.as_ref().map(|it| it.0));
                let result = written(1, run.calculus.main_question().map(|it| it.slot));
                let claim = Claim::Condition(format!("{program}{}{result}", run.calculus.verb()));
                entries.push(ShownJudgment {
                    depth: 0,
                    rule: PROGRAM_RULE,
                    claim,
                    holds: true,
                    is_elided: false,
                });
            }
            entries.len()
                + add_proofs(&mut entries, &roots, usize::from(roots.len() != 1), extent.entries())
        }
        Err(failure) => {
            errors.push(failure.error);
            add_attempts(&mut entries, &mut run, &failure.attempts, extent)
        }
    };
    Derivation { errors, ..printed(&run, entries, total, extent) }
}

/// The derivation of each judgment among the premises of a goal that holds.
pub(super) fn of_premises(run: &mut Run, goal: &Goal) -> Vec<Derivation> {
    let (proof, extent) = (run.prove(goal, Aim::Judgment, true), Extent::UpTo(60));
    let derivation = |premise| {
        let mut entries = Vec::new();
        let total = add_proofs(&mut entries, std::slice::from_ref(premise), 0, extent.entries());
        printed(run, entries, total, extent)
    };
    proof.iter().flatten().flat_map(|proof| &proof.premises).map(derivation).collect()
}

/// `total` counts the judgments that were left out too.
fn printed(run: &Run, entries: Vec<ShownJudgment>, total: usize, extent: Extent) -> Derivation {
    let (mut printer, mut written) = (Printer::new(&run.store), 0);
    let judgment = |entry: ShownJudgment| {
        let width = extent.width(written).min(100_000);
        let (mut parts, mut needed, mut span) = (Default::default(), None, None);
        match entry.claim {
            Claim::Condition(text) => parts = (Vec::new(), None, text),
            Claim::Goal(goal, wanted) => {
                run.claim(goal.relation, &goal.arguments)
                    .iter()
                    .for_each(|claim| parts = printer.split(claim, width));
                let output = |it: &Term| printer.text(it, None, width);
                needed = wanted
                    .map(|wanted| Vec::from_iter(run.outputs(&wanted).map(output)).join(", "));
                span = run.place_of_goal(&goal);
            }
        }
        let (context, turnstile, term) = parts;
        written +=
            term.len() + context.iter().map(|it| it.len() + size_of::<String>()).sum::<usize>();
        Judgment {
            depth: entry.depth,
            rule: entry.rule.to_owned(),
            context: turnstile.is_some().then_some(context),
            turnstile: if turnstile.is_some_and(|it| it == "|-") { "|-" } else { "⊢" },
            term,
            relation: "",
            r#type: String::new(),
            ok: entry.holds,
            needed,
            elided: entry.is_elided,
            span,
        }
    };
    let judgments: Vec<Judgment> = entries.into_iter().map(judgment).collect();
    Derivation { omitted: total.saturating_sub(judgments.len()), judgments, errors: Vec::new() }
}

/// Adds as many whole levels of these proofs as `room` allows, and gives the size of them all.
fn add_proofs<'a>(
    entries: &mut Vec<ShownJudgment<'a>>,
    roots: &[Rc<Proof<'a>>],
    depth: usize,
    room: usize,
) -> usize {
    let (mut level, mut count, mut levels) = (Vec::from_iter(roots), 0, 0);
    while !level.is_empty() && (count + level.len() <= room || levels < 2 && depth == 0) {
        (count, levels) = (count + level.len(), levels + 1);
        level = level.iter().flat_map(|proof| &proof.premises).collect();
    }
    let mut pending: Vec<_> = roots.iter().rev().map(|root| (root, 0)).collect();
    while let Some((proof, level)) = pending.pop() {
        let shown = if level + 1 < levels { &proof.premises[..] } else { &[] };
        let goal = Goal { relation: proof.clause.relation, arguments: proof.arguments.clone() };
        let (rule, is_elided) = (&proof.clause.rule.name, shown.is_empty() && proof.size > 0);
        entries.push(ShownJudgment {
            depth: depth + level,
            rule,
            claim: Claim::Goal(goal, None),
            holds: true,
            is_elided,
        });
        pending.extend(shown.iter().rev().map(|premise| (premise, level + 1)));
    }
    roots.iter().fold(0, |all: usize, root| all.saturating_add(root.size).saturating_add(1))
}

/// Adds the way from the root to the failure, with the premises that hold beside it.
fn add_attempts<'a>(
    entries: &mut Vec<ShownJudgment<'a>>,
    run: &mut Run<'a>,
    attempts: &[Attempt<'a>],
    extent: Extent,
) -> usize {
    let relations = &run.calculus.relations;
    let is_shown = |attempt: &Attempt| {
        relations[attempt.goal.relation].purpose == Purpose::Judgment { is_hidden: false }
    };
    let room = (extent.entries() / (2 * attempts.len().max(1))).max(1);
    let skipped =
        attempts.iter().filter(|it| is_shown(it)).count().saturating_sub(extent.entries() / 2);
    let (mut total, mut depth, mut seen) = (0usize, 0, 0);
    for (index, attempt) in attempts.iter().enumerate() {
        // Of a very long way, the root and the end are kept.
        seen += usize::from(is_shown(attempt));
        total = total.saturating_add(usize::from(is_shown(attempt)));
        if (2..=skipped + 1).contains(&seen) {
            entries.iter_mut().take(1).for_each(|root| root.is_elided = true);
            continue;
        }
        if is_shown(attempt) {
            let (rule, goal) = (
                attempt.frame.as_ref().map_or("", |it| &it.clause.rule.name),
                attempt.goal.clone(),
            );
            let claim = match attempt.instead.clone() {
                Some(instead) => Claim::Goal(instead, Some(goal)),
                None => Claim::Goal(goal, None),
            };
            entries.push(ShownJudgment { depth, rule, claim, holds: false, is_elided: false });
            depth += 1;
        }
        let Some(frame) = attempt.frame.as_ref().filter(|_| depth > 0) else { continue };
        let premises = frame.proof.as_ref().map_or(&[][..], |proof| &proof.premises);
        total = total.saturating_add(add_proofs(entries, premises, depth, room));
        let goes_on = |next: &Attempt| {
            is_shown(next) || next.frame.is_some() && relations[next.goal.relation].is_for_dots()
        };
        if !attempts.get(index + 1).is_some_and(goes_on) {
            let claim = Claim::Condition(run.premise_of(frame).trim_matches('`').to_owned());
            entries.push(ShownJudgment { depth, rule: "", claim, holds: false, is_elided: false });
            return total.saturating_add(1);
        }
    }
    total
}
