//! Checking each step of a written derivation by itself, against what is written for its premises.

use super::super::derivation::PROGRAM_RULE;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::logic::run::{Aim, Claimed, Goal, Run, Verdict};
use crate::logic::terms::Term;
use crate::source::Source;
use crate::written::{By, Derivation, Dialect, Findings, Mistake, Phrase, Task};

/// A judgment that has been read.
struct Claim {
    goal: Goal,
    /// It as one term. That a program has its type or its value is no term of the calculus.
    term: Option<Term>,
    /// Whether a `?` follows it.
    is_marked: bool,
}

struct Verifier<'a, 'b> {
    run: Run<'a>,
    work: Derivation,
    dialect: &'b Dialect<'b>,
    task: Task<'b>,
    findings: Findings,
}

pub(super) fn verify(
    mut run: Run,
    work: Derivation,
    dialect: &Dialect,
    task: Task,
) -> Result<Findings, Diagnostic> {
    let goal = task.goal.map(|source| run.read_goal(source)).transpose()?;
    run.refuel(true);
    let mut verifier = Verifier { run, work, dialect, task, findings: Findings::default() };
    let root = verifier.read(0);
    if let (Some(root), Some((goal, _)), Some(source)) = (&root, &goal, task.goal) {
        match verifier.concludes(root, goal) {
            Ok(true) => {}
            Ok(false) => verifier.findings.miss_the_goal(verifier.work.steps[0].claim.span, source),
            Err(limit) => verifier.findings.add(limit),
        }
    }
    // A judgment is kept only from the check of the step below it until its own.
    let mut pending = vec![(0, root)];
    while let Some((index, claim)) = pending.pop().filter(|_| !verifier.findings.is_cut_short()) {
        let indexes = verifier.work.steps[index].premises.clone();
        let premises: Vec<_> = indexes.iter().map(|&index| verifier.read(index)).collect();
        if let Some(claim) = claim {
            verifier.check(index, &claim, &premises);
        }
        pending.extend(indexes.into_iter().zip(premises).rev());
    }
    Ok(verifier.findings)
}

impl Verifier<'_, '_> {
    /// Reports a judgment that cannot be read.
    fn read(&mut self, index: usize) -> Option<Claim> {
        let (calculus, Derivation { steps, names }) = (self.run.calculus, &mut self.work);
        (!self.findings.is_cut_short()).then_some(())?;
        let expanded = names.expanded(&steps[index].claim, &|it| calculus.needs_brackets(it));
        let claim = expanded.and_then(|phrase| {
            self.claim(&phrase, index).or_else(|error| {
                let unmarked =
                    phrase.without_question_mark().filter(|_| error.kind() != ErrorKind::Limit);
                let claim = self.claim(&unmarked.ok_or(error)?, index)?;
                Ok(Claim { is_marked: true, ..claim })
            })
        });
        claim.map_err(|error| self.findings.add(error)).ok()
    }

    fn claim(&mut self, phrase: &Phrase, index: usize) -> Result<Claim, Diagnostic> {
        match self.run.read_judgment(&phrase.source).map(|it| (self.run.goal_of(&it), it)) {
            Ok((Some(goal), term)) => Ok(Claim { goal, term: Some(term), is_marked: false }),
            Ok(_) => unreachable!("a judgment is a node of a judgment's form"),
            Err(error) => {
                let goal = (index == 0).then(|| self.program_claim(phrase.text())).flatten();
                let claim = goal.map(|goal| Claim { goal, term: None, is_marked: false });
                claim.ok_or_else(|| phrase.located(error))
            }
        }
    }

    /// Reads `PROGRAM has type TYPE`, which a program with several judgments concludes.
    fn program_claim(&mut self, text: &str) -> Option<Goal> {
        let question = self.run.calculus.main_question()?;
        let (program, result) = text.rsplit_once(self.run.calculus.verb())?;
        let program = self.run.read_program(&Source::from(program)).ok()?;
        let result = self.run.read_written(&Source::from(result), question.slot).ok()?;
        Some(Goal { relation: question.whole, arguments: [program, result].into_iter().collect() })
    }

    fn concludes(&mut self, root: &Claim, goal: &Goal) -> Result<bool, Diagnostic> {
        self.run.place_errors_at(self.work.steps[0].claim.span);
        if root.goal.relation == goal.relation {
            let own =
                Vec::from_iter(root.goal.arguments.iter().map(|it| self.run.store.renewed(it)));
            return Ok(self.run.are_the_same(&own, &goal.arguments));
        }
        // The goal is a program if it is about a line under `programs`, whose premise the root must be.
        let is_a_program =
            self.run.calculus.main_question().is_some_and(|it| it.whole == goal.relation);
        let Some(term) = root.term.as_ref().filter(|_| is_a_program) else { return Ok(false) };
        let premises = std::slice::from_ref(term);
        let verdict =
            self.run.check_step(&Claimed { conclusion: goal, premises, by: &By::Nothing })?;
        Ok(matches!(verdict, Verdict::Right { .. }))
    }

    fn check(&mut self, index: usize, claim: &Claim, premises: &[Option<Claim>]) {
        let Self { run, work, findings, .. } = self;
        let step = &work.steps[index];
        run.place_errors_at(step.claim.span);
        let has_blanks = !claim.goal.arguments.iter().all(Term::is_ground);
        let has_no_rule = step.by.name().is_none();
        let is_unproved = matches!(step.by, By::Unfinished)
            || has_no_rule && (claim.is_marked || has_blanks && premises.is_empty());
        if is_unproved || has_blanks || claim.is_marked {
            let lack = if is_unproved { "has no rule yet" } else { "has a `?` to fill in" };
            findings.leave(step.claim.span, lack, self.task, || first_rule(run, &claim.goal));
        }
        // A step is not blamed for a premise that cannot be read.
        let terms = premises.iter().map(|premise| premise.as_ref()?.term.clone());
        let Some(premises) = terms.collect::<Option<Vec<Term>>>().filter(|_| !is_unproved) else {
            return;
        };
        let is_the_programs = claim.term.is_none() && step.by.allows(PROGRAM_RULE);
        let by = if is_the_programs { &By::Nothing } else { &step.by };
        findings.checked += 1;
        let declarations = &run.calculus.written.declarations;
        let rules = run.calculus.relations[claim.goal.relation].clauses.iter().map(|it| &it.rule);
        for rule in rules.filter(|rule| by.name().is_none() || by.allows(&rule.name)) {
            let asked = rule.patterns().filter_map(|it| run.store.grammar.relation_of(it));
            for caveat in asked.filter_map(|relation| declarations[relation].caveat.as_ref()) {
                if findings.remarks.iter().all(|(_, remark)| remark != caveat) {
                    findings.remarks.push((step.claim.span, caveat.clone()));
                }
            }
        }
        match run.check_step(&Claimed { conclusion: &claim.goal, premises: &premises, by }) {
            Ok(Verdict::Right { is_in_order: true }) => {}
            Ok(Verdict::Right { .. }) => findings.remark_on_order(work, index),
            Ok(Verdict::Wrong(mut mistake, note)) => {
                match &mut mistake {
                    Mistake::Premise { index, .. } | Mistake::Extra(index) => {
                        *index = step.premises[*index]
                    }
                    Mistake::Misnamed(rule) if claim.term.is_none() => *rule = PROGRAM_RULE.into(),
                    _ => {}
                }
                findings.blame((work, self.dialect), index, mistake, note);
            }
            Err(limit) => findings.add(limit),
        }
    }
}

/// The rule at the root of a derivation of `goal`, if one is found.
fn first_rule(run: &mut Run, goal: &Goal) -> Option<String> {
    let arguments = goal.arguments.iter().map(|it| run.store.renewed(it)).collect();
    let work = run.store.work;
    let proof = run.prove(&Goal { arguments, ..*goal }, Aim::Judgment, true);
    (run.store.work, run.store.was_full) = (work, false);
    let clause = proof.ok()??.clause;
    let is_a_judgment = run.calculus.relations[clause.relation].is_judgment();
    Some(if is_a_judgment { clause.rule.name.clone() } else { PROGRAM_RULE.into() })
}
