//! Checking each line of a written reduction against the line above it.

use crate::diagnostic::{Code, Diagnostic};
use crate::logic::run::{Run, Start};
use crate::logic::search::Arguments;
use crate::logic::terms::Term;
use crate::source::Span;
use crate::written::{Findings, Line, Misstep, Names, Phrase, Reduction, Task};

struct Verifier<'a, 'b> {
    run: Run<'a>,
    names: Names,
    /// The judgment of the steps whose arrow is not that of another.
    judgment: usize,
    /// The program that is reduced, if that is known.
    program: Option<Term>,
    /// The inputs of each step that come before its state.
    fixed: Vec<Term>,
    /// If the last line was wrong, the inputs of the step that it should have been.
    before_a_mistake: Option<Vec<Term>>,
    task: Task<'b>,
    findings: Findings,
}

pub(super) fn verify(
    mut run: Run,
    Reduction { lines, names, value }: Reduction,
    task: Task,
) -> Result<Findings, Diagnostic> {
    let calculus = run.calculus;
    let arrow = lines.get(1).and_then(|line| calculus.step_with_arrow(&line.arrow));
    let Some(judgment) = arrow.or(calculus.usual_step(&run)) else {
        let (message, label) = ("this calculus has no small steps", "so this cannot be reduced");
        let error = Diagnostic::new(Code::Inexpressible, message, lines[0].term.span, label);
        return Ok(Findings::of_error(error));
    };
    let goal = match task.goal {
        Some(goal) if calculus.small_steps().is_some() => {
            Some(run.read_program(goal).map(Goal::Program)?)
        }
        Some(goal) => Some(run.read_state(goal, judgment).map(Goal::State)?),
        None => None,
    };
    let (findings, fixed) = (Findings::of_a_reduction(), Vec::new());
    let mut verifier = Verifier {
        run,
        names,
        judgment,
        program: None,
        fixed,
        before_a_mistake: None,
        task,
        findings,
    };
    if let Err(error) = verifier.follow(&lines, goal, value.as_ref()) {
        verifier.findings.add(error);
    }
    Ok(verifier.findings)
}

enum Goal {
    Program(Term),
    /// Where a calculus has no programs.
    State(Arguments),
}

impl Verifier<'_, '_> {
    /// The error is one after which nothing more can be checked.
    fn follow(
        &mut self,
        lines: &[Line],
        goal: Option<Goal>,
        value: Option<&Phrase>,
    ) -> Result<(), Diagnostic> {
        let mut above = lines[0].term.span;
        self.run.place_errors_at(above);
        let mut state = Some(self.first_state(&lines[0].term, goal)?);
        self.run.refuel(true);
        for line in &lines[1..] {
            self.run.place_errors_at(line.term.span);
            let next = match line.term.text() {
                "?" => None,
                _ => self.state(&line.term).map_err(|error| self.findings.add(error)).ok(),
            };
            let next = next.filter(|next| next.iter().all(Term::is_ground));
            if line.is_unfinished() || next.is_none() && line.term.text().contains('?') {
                let rule = self.next_rule(state.as_ref())?;
                self.findings.leave(line.term.span, "is not worked out yet", self.task, || rule);
            }
            if let Some((state, next)) = state.as_ref().zip(next.as_ref()) {
                self.check(state, next, above, line)?;
            }
            (state, above) = (next, line.term.span);
        }
        for (place, _) in lines.iter().flat_map(|line| &line.store).take(1) {
            let message = "in a calculus, the store is written as a part of the term".to_owned();
            self.findings.misstatement(place.span, message);
        }
        let rule = self.next_rule(state.as_ref())?;
        self.findings.end(lines, rule.clone(), self.task);
        match value.zip(state) {
            Some((value, state)) => self.check_value(value, &state, rule.is_none()),
            None => Ok(()),
        }
    }

    fn expanded(&mut self, phrase: &Phrase) -> Result<Phrase, Diagnostic> {
        let calculus = self.run.calculus;
        self.names.expanded(phrase, &|it| calculus.needs_brackets(it))
    }

    fn state(&mut self, phrase: &Phrase) -> Result<Arguments, Diagnostic> {
        let phrase = self.expanded(phrase)?;
        self.run.read_state(&phrase.source, self.judgment).map_err(|error| phrase.located(error))
    }

    /// The first line is a state, or else a program, which then gives the state.
    fn first_state(&mut self, first: &Phrase, goal: Option<Goal>) -> Result<Arguments, Diagnostic> {
        let parts = self.run.fixed_parts(self.judgment);
        for (slot, phrase) in parts
            .iter()
            .filter_map(|&(name, slot)| Some((slot, self.names.remove(name)?)))
            .collect::<Vec<_>>()
        {
            let phrase = self.expanded(&phrase)?;
            let part = self.run.read_written(&phrase.source, slot);
            self.fixed.push(part.map_err(|error| phrase.located(error))?);
        }
        let (state, source) = (self.state(first), self.expanded(first)?.source);
        let is_whole = state.is_ok() && self.fixed.len() == parts.len();
        let program = self.run.read_program(&source).ok().filter(|_| !is_whole);
        let written = match (&program, state) {
            (Some(program), _) if self.run.calculus.small_steps().is_some() => {
                self.start(program)?
            }
            (_, state) => self.fixed.iter().cloned().chain(state?).collect(),
        };
        let (mut inputs, width) = (written.clone(), self.width());
        if let Some(goal) = goal {
            inputs = match &goal {
                Goal::Program(program) => self.start(program)?,
                Goal::State(state) => self.fixed.iter().chain(state).cloned().collect(),
            };
            // The parts before the state need not be written, since the goal gives them.
            let count = if is_whole { written.len().min(inputs.len()) } else { width };
            let [own, wanted] = [&written, &inputs].map(|it| &it[it.len().saturating_sub(count)..]);
            if !self.run.are_the_same(own, wanted) {
                self.task
                    .goal
                    .into_iter()
                    .for_each(|it| self.findings.miss_the_goal(first.span, it));
                inputs = if written.len() == inputs.len() { written } else { inputs };
            }
        }
        if inputs.len() != parts.len() + width || !inputs.iter().all(Term::is_ground) {
            let names = Vec::from_iter(parts.iter().map(|(name, _)| format!("`where {name} = …`")));
            let message = "the first line does not say all that a step depends on";
            return Err(Diagnostic::new(
                Code::MalformedWork,
                message,
                first.span,
                "this is not enough",
            )
            .with_help((!names.is_empty()).then(|| format!("add {}", names.join(" and ")))));
        }
        self.fixed = inputs.drain(..parts.len()).collect();
        Ok(inputs)
    }

    fn width(&self) -> usize {
        self.run.calculus.written.declarations[self.judgment].state.unwrap_or(0)
    }

    /// The inputs of a program's first step.
    fn start(&mut self, program: &Term) -> Result<Arguments, Diagnostic> {
        let Some((question, _)) = self.run.calculus.small_steps() else {
            return Ok(Arguments::new());
        };
        self.program = Some(program.clone());
        let span = Span::default();
        Ok(self.run.start(question, program).map_err(|error| error.moved(|_| span))?.inputs)
    }

    fn next_rule(&mut self, state: Option<&Arguments>) -> Result<Option<String>, Diagnostic> {
        let Some(state) = state else { return Ok(None) };
        let inputs = [&self.fixed[..], state].concat();
        Ok(self
            .run
            .next_rule(Start { judgment: self.judgment, inputs: &inputs })?
            .map(str::to_owned))
    }

    fn check(
        &mut self,
        state: &[Term],
        next: &[Term],
        above: Span,
        line: &Line,
    ) -> Result<(), Diagnostic> {
        let declarations = &self.run.calculus.written.declarations;
        let is_alike =
            |&other: &usize| declarations[other].outputs == declarations[self.judgment].outputs;
        let own = self.run.calculus.step_with_arrow(&line.arrow).filter(is_alike);
        let inputs = [&self.fixed[..], state].concat();
        let start = Start { judgment: own.unwrap_or(self.judgment), inputs: &inputs };
        let misstep = match line.skips {
            true => (!self.run.reaches(start, next)?).then_some(Misstep::NeverReached),
            false => self.run.misstep(start, next, &line.by)?,
        };
        self.findings.checked += 1;
        // A line that goes on from where the one above should have been is not to blame.
        let earlier = self.before_a_mistake.take();
        let goes_on = |inputs: &Vec<Term>| self.run.soon_reaches(Start { inputs, ..start }, next);
        if let Some(misstep) = misstep
            && !earlier.as_ref().is_some_and(goes_on)
        {
            self.before_a_mistake = (!matches!(misstep, Misstep::Misnamed(_))).then_some(inputs);
            self.findings.misstep(above, line, misstep);
        }
        Ok(())
    }

    fn check_value(
        &mut self,
        written: &Phrase,
        state: &[Term],
        has_ended: bool,
    ) -> Result<(), Diagnostic> {
        let mut is_right = false;
        if let Some((question, steps)) = self.run.calculus.small_steps().filter(|_| has_ended) {
            let phrase = self.expanded(written)?;
            let stated = self
                .run
                .read_written(&phrase.source, question.slot)
                .map_err(|it| phrase.located(it))?;
            let program = self.program.clone().unwrap_or_else(|| self.run.store.unknown(0));
            // Without the program the value may not be known, but it is mostly a part of the state.
            let values =
                self.run.value_at(steps, &program, state).map_or(state.to_vec(), Vec::from_iter);
            is_right =
                stated.is_ground() && values.iter().any(|it| !self.run.store.clash(it, &stated));
        }
        if !is_right {
            self.findings
                .misstatement(written.span, "this is not the value of the last line".into());
        }
        Ok(())
    }
}
