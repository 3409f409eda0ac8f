//! Checking one written step of a derivation, and finding what is wrong with one that fails.

use super::{Attempt, Goal, Run, Solved};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::compile::{Clause, Task};
use crate::logic::grammar::{JUDGMENTS, Mode, Pattern, Role, Slot};
use crate::logic::search::{Bound, Frame, Given, Leniency, Options};
use crate::logic::terms::{NOWHERE, Term};
use crate::logic::text::Printer;
use crate::source::Source;
use crate::written::{By, Mistake};

/// How many characters of a judgment are compared, to show where two differ.
const WIDTH: usize = 20_000;

/// A step as it is written. An unknown in it is a `?`.
pub(crate) struct Claimed<'c> {
    pub conclusion: &'c Goal,
    pub premises: &'c [Term],
    pub by: &'c By,
}

pub(crate) enum Verdict {
    Right {
        is_in_order: bool,
    },
    /// With a note. The index of a premise is that among the step's own.
    Wrong(Mistake, Option<String>),
}

impl<'a> Run<'a> {
    /// Reads a phrase of written work.
    pub fn read_written(&mut self, source: &Source, slot: Slot) -> Result<Term, Diagnostic> {
        let read = self.read(source, slot, Mode::Goal);
        read.or_else(|(error, _)| self.read(source, slot, Mode::Work).map_err(|_| error))
    }

    pub fn read_judgment(&mut self, source: &Source) -> Result<Term, Diagnostic> {
        self.read_written(source, Slot::One(JUDGMENTS))
    }

    pub fn goal_of(&self, judgment: &Term) -> Option<Goal> {
        let node = judgment.node()?;
        let Role::Judgment(relation) = self.store.grammar.role(node.form()) else { return None };
        Some(Goal { relation, arguments: node.parts.iter().cloned().collect() })
    }

    /// The error is a limit.
    pub fn check_step(&mut self, step: &Claimed) -> Result<Verdict, Diagnostic> {
        let count = self.store.names.count();
        let verdict = self.verdict(step, count);
        self.given = Given::default();
        self.store.names.rewind(count);
        verdict
    }

    fn clause_of(&self, check: usize) -> &'a Clause {
        &self.calculus.relations[check].clauses[0]
    }

    /// `count` is how many names there were before this step.
    fn verdict(&mut self, step: &Claimed, count: usize) -> Result<Verdict, Diagnostic> {
        let checks = self.calculus.checks[step.conclusion.relation].iter().copied();
        let (named, others): (Vec<usize>, Vec<usize>) =
            checks.partition(|&check| step.by.allows(&self.clause_of(check).rule.name));
        if self.first_that_fits(&named, step, Leniency::Exact, count)?.is_some() {
            return Ok(Verdict::Right { is_in_order: self.given.is_in_order() });
        }
        if !step.has_blanks()
            && let Some(check) = self.first_that_fits(&others, step, Leniency::Exact, count)?
        {
            return Ok(Verdict::Wrong(
                Mistake::Misnamed(self.clause_of(check).rule.name.clone()),
                None,
            ));
        }
        if self.first_that_fits(&named, step, Leniency::Extra, count)?.is_some() {
            return Ok(Verdict::Wrong(
                Mistake::Extra(self.given.untaken().next().unwrap_or(0)),
                None,
            ));
        }
        if self.first_that_fits(&named, step, Leniency::Missing, count)?.is_some() {
            let mut printer = Printer::asking(&self.store);
            let missing = self.given.missing().map(|it| printer.text(it, None, usize::MAX));
            if let missing @ [_, ..] = &Vec::from_iter(missing)[..] {
                return Ok(Verdict::Wrong(Mistake::Missing(missing.to_vec()), None));
            }
        }
        Ok(self.explained(&named, step, count))
    }

    /// Makes the step what the next search is given, and gives the goal for one of its rules.
    fn give(&mut self, check: usize, step: &Claimed, leniency: Leniency, count: usize) -> Goal {
        self.store.names.rewind(count);
        let arguments = step.conclusion.arguments.iter().map(|it| self.store.renewed(it)).collect();
        let goal = Goal { relation: check, arguments };
        self.given = Given::new(&mut self.store, step.premises, leniency);
        self.given.earlier.extend(self.calculus.relations[check].inputs(&goal.arguments).cloned());
        let outputs = Vec::from_iter(self.outputs(&goal).cloned());
        self.given.later.extend(outputs);
        goal
    }

    fn first_that_fits(
        &mut self,
        checks: &[usize],
        step: &Claimed,
        leniency: Leniency,
        count: usize,
    ) -> Result<Option<usize>, Diagnostic> {
        for &check in checks {
            let goal = self.give(check, step, leniency, count);
            // What a `?` leaves open cannot be checked yet, and is not wrong.
            let is_open = step.has_blanks() || leniency == Leniency::Missing;
            let fits = match self.solve(&goal, Options::default(), true) {
                Err(error) if error.is(Code::Undetermined) && is_open => self.given.is_satisfied(),
                Err(error) if error.is(Code::Undetermined) && leniency == Leniency::Extra => false,
                Err(error)
                    if error.is(Code::Undetermined)
                        && !step.by.allows(&self.clause_of(check).rule.name) =>
                {
                    false
                }
                solved => matches!(solved?, Solved::Holds(_)),
            };
            if fits {
                return Ok(Some(check));
            }
        }
        Ok(None)
    }

    /// Words the failure of whichever of these rules came furthest.
    fn explained(&mut self, checks: &[usize], step: &Claimed, count: usize) -> Verdict {
        let way = |run: &mut Self, check: usize| {
            let goal = run.give(check, step, Leniency::Extra, count);
            run.way_to_the_failure(&goal, Bound::Circles(1))
        };
        let progress = |way: Vec<Attempt>| Some(way.first()?.frame.as_ref()?.current);
        let furthest = checks.iter().rev().max_by_key(|&&check| progress(way(self, check)));
        let Some(&check) = furthest else {
            let mistake = step.by.name().map_or(Mistake::NoRule, |_| Mistake::OtherForm(None));
            return Verdict::Wrong(mistake, None);
        };
        let (rule, grammar, way) =
            (&self.clause_of(check).rule, self.store.grammar, way(self, check));
        let frame = way.first().and_then(|_| way[self.row_of(&way, 0)].frame.as_deref());
        let Some(frame) = frame.filter(|it| it.current < it.clause.tasks.len()) else {
            let form = Mistake::OtherForm(Some(grammar.written(&rule.conclusion, None)));
            return Verdict::Wrong(step.by.name().map_or(Mistake::NoRule, |_| form), None);
        };
        let is_renamed = |task: &Task| {
            let Task::Rename(rename) = task else { return None };
            let binders = rename.binders.iter().flat_map(|&it| &frame.registers[it]);
            binders.flat_map(|it| rename.binding.names(it)).find(|it| it.index as usize >= count)
        };
        let renaming = frame.clause.tasks.iter().find_map(is_renamed).map(|new| {
            let new = self.store.names.spelling(new);
            format!("the bound name is in use already, so it must be changed, as to `{new}`")
        });
        let mistake = self.mistake_at(frame, step);
        let figure = (matches!(mistake, Mistake::Condition(_)) && step.by.name().is_some())
            .then(|| format!("the rule is\n{}", grammar.figure(rule)));
        Verdict::Wrong(mistake, renaming.or(figure))
    }

    fn mistake_at(&mut self, frame: &Frame<'a>, step: &Claimed) -> Mistake {
        let Clause { tasks, origins, rule, .. } = frame.clause;
        let (task, origin) = (&tasks[frame.current], &origins[frame.current]);
        let unquoted = |text: String| text[1..text.len() - 1].to_owned();
        let without_context =
            |run: &Self, claim: &Term| Printer::new(&run.store).split(claim, WIDTH).2;
        if *origin == rule.conclusion {
            let claim = self.claim(step.conclusion.relation, &step.conclusion.arguments);
            return match claim.map(|claim| without_context(self, &claim)) {
                Some(written) => {
                    Mistake::Conclusion { wanted: unquoted(self.instance(frame, origin)), written }
                }
                None => Mistake::OtherForm(None),
            };
        }
        if let Task::Take(_) = task {
            let wanted = self.spelled_out(frame, origin);
            let written = |index: usize| (index, self.text(&step.premises[index], None, WIDTH));
            let closest = Vec::from_iter(self.given.untaken().map(written)).into_iter().rev();
            return match closest.max_by_key(|(_, written)| likeness(&wanted, written)) {
                Some((index, written)) => Mistake::Premise { index, wanted, written },
                None => Mistake::Refusal(format!("it needs the premise `{wanted}`")),
            };
        }
        // A part of a premise that is computed is held against it after that has been taken.
        let taken = tasks.iter().zip(origins).find_map(|(task, own)| match task {
            Task::Take(pattern) if own == origin => Some(pattern),
            _ => None,
        });
        let taken =
            taken.map(|it| self.store.build(it, &mut frame.registers.clone(), frame.clause));
        let index =
            taken.and_then(|it| step.premises.iter().position(|own| !self.store.clash(own, &it)));
        let wanted = unquoted(self.premise_of(frame));
        match index {
            Some(index) => {
                let written = without_context(self, &step.premises[index]);
                Mistake::Premise { index, wanted, written }
            }
            None => Mistake::Condition(wanted),
        }
    }

    /// A phrase of a rule, with all that the frame knows put in.
    fn spelled_out(&mut self, frame: &Frame, pattern: &Pattern) -> String {
        let value = |wanted: usize| {
            let mut registers = frame.clause.registers.iter().zip(&frame.registers);
            let (_, value) = registers.find(|(it, _)| it.metavariable == Some(wanted))?;
            value.as_ref().map(Term::resolved).filter(|it| !it.is_unknown())
        };
        let term = self.store.instance(pattern, &value, NOWHERE);
        self.text(&term, None, WIDTH)
    }
}

impl Claimed<'_> {
    pub fn has_blanks(&self) -> bool {
        !self.conclusion.arguments.iter().chain(self.premises).all(Term::is_ground)
    }
}

/// How many characters two texts share at their starts and at their ends.
fn likeness(one: &str, other: &str) -> usize {
    let is_same = |(one, other): &(char, char)| one == other;
    one.chars().zip(other.chars()).take_while(is_same).count()
        + one.chars().rev().zip(other.chars().rev()).take_while(is_same).count()
}
