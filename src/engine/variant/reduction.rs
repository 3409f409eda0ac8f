//! Checking a written reduction against the one way in which a program steps.

use std::collections::VecDeque;

use super::trace::Walk;
use super::track::{Moment, Track};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::engine::{Extent, FUEL};
use crate::program::Program;
use crate::runtime::{Limits, Stepper};
use crate::source::Span;
use crate::syntax::mended;
use crate::tables::Tables;
use crate::term::equivalence::{Readings, Side};
use crate::term::{Term, Tree};
use crate::written::{
    Findings, Line, Misstep, Names, Phrase, Redex, Reduction, Task, are_spaced_alike,
};

/// How many steps in a row may change nothing that is shown, as unrolling a name does.
const UNSEEN_STEPS: usize = 16;
/// How many steps ahead a wrong line is looked for.
const LOOKAHEAD: usize = 30;

struct Verifier<'a> {
    tables: &'a Tables,
    track: Track<'a>,
    work: &'a Reduction,
    task: Task<'a>,
    findings: Findings,
    /// After a wrong line the track goes on from that. These are the moments that it has left.
    abandoned: VecDeque<Moment>,
    /// Whether it has ever done so. A written term may be stuck only for how it was read.
    has_turned: bool,
}

pub(super) fn verify(
    tables: &Tables,
    work: &Reduction,
    task: Task,
) -> Result<Findings, Vec<Diagnostic>> {
    let first = &work.lines[0].term;
    let limits = task.limits.or_fuel(FUEL + 2 * work.lines.len() as u64);
    let mut program = match task.goal {
        Some(goal) => Program::read(tables, goal)?.within(&limits),
        None => match program_of(tables, first, &work.names, &limits) {
            Ok(program) => program,
            Err(error) => {
                return Ok(Findings { errors: vec![error], ..Findings::of_a_reduction() });
            }
        },
    };
    let is_the_program = task.goal.is_none() || {
        let own = program_of(tables, first, &work.names, &limits);
        let side = |tree| Side::new(tree, None);
        own.is_ok_and(|own| {
            side(&program.tree).agrees_with(Side::new(&own.tree, None), [program.root, own.root])
        })
    };
    // A program that is rejected can still be reduced, though without its casts.
    if program.is_accepted() {
        drop(program.accept());
    }
    let mut walk = Walk::new(&mut program, Extent::Whole);
    // `step` shows its first term with the binder of a `rec` renamed already.
    for (place, _) in
        work.lines[0].store.iter().filter(|it| task.goal.is_none() && it.1.text() == "□")
    {
        let name = walk.stepper.tree.names.intern(place.text());
        walk.stepper.place_early(name);
    }
    let track = Track::new(tables, walk, &work.names);
    let (findings, abandoned) = (Findings::of_a_reduction(), VecDeque::new());
    let mut verifier =
        Verifier { tables, track, work, task, findings, abandoned, has_turned: false };
    let mut place = first.span;
    if let Err(limit) = verifier.follow(is_the_program, &mut place) {
        let (message, label) = (limit.message(), "it is not known whether this follows");
        let help = "`--fuel` changes the limit".to_owned();
        let code = if limit.is(Code::Fuel) { Code::Fuel } else { Code::Memory };
        verifier.findings.add(
            Diagnostic::new(code, message, place, label)
                .with_help(limit.is(Code::Fuel).then_some(help)),
        );
    }
    Ok(verifier.findings)
}

/// The first line as a program, with what its names stand for.
fn program_of<'a>(
    tables: &'a Tables,
    first: &'a Phrase,
    names: &Names,
    limits: &Limits,
) -> Result<Program<'a>, Diagnostic> {
    let (source, mut tree) = (&first.source, Tree::default());
    let parsed =
        tables.notation.parse(source, &mut tree).or_else(|errors| match errors[0].file() {
            Some(_) => Err(errors),
            None => tables.parse_step(source, &mut tree).map_err(|_| errors),
        });
    let root = parsed.map_err(|mut errors| first.located(errors.remove(0)))?;
    let is_predefined = |name: &str| tables.semantics.predefined.iter().any(|it| it.0 == name);
    let own = names.iter().filter(|(name, _)| !is_predefined(name));
    let mut stepper = Stepper::new(&tables.semantics, &tables.notation, &mut tree, root, limits);
    let root = with_names(tables, &mut stepper, root, own);
    let (context, limits) = (tables.context(&mut tree), limits.clone());
    Ok(Program { tables, source, tree, root, context, limits })
}

fn with_names<'n>(
    tables: &Tables,
    stepper: &mut Stepper,
    term: Term,
    names: impl Iterator<Item = (&'n str, &'n Phrase)>,
) -> Term {
    let free = crate::term::scope::free_names(stepper.tree, term);
    let definition = |(name, phrase): (&str, &Phrase)| {
        let definition = tables.parse_step(&phrase.source, stepper.tree).ok()?;
        Some((stepper.tree.names.intern(name), definition))
    };
    let definitions: Vec<_> = names.filter(|_| !free.is_empty()).filter_map(definition).collect();
    stepper.with_definitions(term, &definitions)
}

impl Verifier<'_> {
    /// The error is a limit, which was met at `place`.
    fn follow(&mut self, is_the_program: bool, place: &mut Span) -> Result<(), Diagnostic> {
        let (lines, mut is_on_track) = (&self.work.lines, true);
        self.track.reach(0)?;
        let first = self.track.read(lines[0].term.text());
        if let Some(goal) =
            self.task.goal.filter(|_| !is_the_program && !self.track.is_at(first, 0))
        {
            self.findings.miss_the_goal(lines[0].term.span, goal);
            is_on_track = self.turn_to(&lines[0])?;
        } else {
            self.check_store(&lines[0]);
        }
        for (above, line) in lines.iter().zip(&lines[1..]) {
            *place = line.term.span;
            if line.is_unfinished() {
                let rule = if is_on_track { self.next_rule()? } else { None };
                self.findings.leave(line.term.span, "is not worked out yet", self.task, || rule);
            }
            is_on_track = match line.term.text() {
                "?" => {
                    self.track.reach(LOOKAHEAD).ok();
                    self.abandoned = self.track.moments.split_off(1.min(self.track.moments.len()));
                    false
                }
                _ => self.check(above.term.span, line, is_on_track)?,
            };
        }
        if is_on_track {
            let rule = self.next_rule()?;
            self.findings.end(lines, rule.clone(), self.task);
            self.check_value(rule.is_none());
        }
        Ok(())
    }

    /// The index of the first moment that looks different from the present one, if there is any.
    fn next_change(&mut self) -> Result<Option<usize>, Diagnostic> {
        for index in 1..UNSEEN_STEPS {
            if !self.track.reach(index)? {
                return Ok(None);
            } else if self.track.moments[index].text != self.track.moments[0].text {
                return Ok(Some(index));
            }
        }
        Ok(Some(1))
    }

    fn next_rule(&mut self) -> Result<Option<String>, Diagnostic> {
        Ok(self.next_change()?.and_then(|index| self.track.moments[index].step.rule.clone()))
    }

    /// How many moments ahead one written step may lead. Those that change nothing shown come free.
    fn reach_of_a_step(&mut self) -> Result<usize, Diagnostic> {
        let Some(change) = self.next_change()? else { return Ok(self.track.moments.len() - 1) };
        let mut last = change;
        while last < change + UNSEEN_STEPS
            && self.track.reach(last + 1).unwrap_or(false)
            && self.track.moments[last + 1].text == self.track.moments[change].text
        {
            last += 1;
        }
        Ok(last)
    }

    /// Checks a line, and says whether the track is at that line afterwards.
    fn check(&mut self, above: Span, line: &Line, is_on_track: bool) -> Result<bool, Diagnostic> {
        let (written, abandoned) =
            (self.track.read(line.term.text()), std::mem::take(&mut self.abandoned));
        self.findings.checked += usize::from(is_on_track);
        if is_on_track && self.goes_on(above, line, written)? {
            self.check_store(line);
            return Ok(true);
        }
        // A line that goes on from where the one above should have been is not to blame.
        if let Some(moment) = abandoned.into_iter().find(|it| self.track.shows(written, it)) {
            self.track.turn_to(moment.term, moment.store);
            return self.track.reach(0);
        }
        let is_stuck = matches!(self.track.ending, Some(Err(_))) && self.track.moments.len() == 1;
        if let Err(mut errors) = self.tables.parse_step(&line.term.source, &mut Tree::default()) {
            let help =
                "`…` stands for a part that is left out; `gamut step --all` prints all".to_owned();
            let help = line.term.text().contains('…').then_some(help);
            self.findings.add(line.term.located(errors.remove(0)).with_help(help));
        } else if is_on_track && !(self.has_turned && is_stuck) {
            let misstep = self.misstep(line, written)?;
            self.findings.misstep(above, line, misstep);
        }
        self.turn_to(line)
    }

    /// Moves the track to the moment that a line is, if its arrow may lead there.
    fn goes_on(&mut self, above: Span, line: &Line, written: Readings) -> Result<bool, Diagnostic> {
        if line.skips {
            while !self.track.is_at(written, 0) {
                if !self.track.reach(1)? {
                    return Ok(false);
                }
                self.track.moments.pop_front();
            }
            return Ok(true);
        }
        let last = self.reach_of_a_step()?;
        let found: Vec<usize> =
            (1..=last).filter(|&index| self.track.is_at(written, index)).collect();
        let Some(&first) = found.first() else { return Ok(false) };
        let rule =
            |index: usize| self.track.moments[index].step.rule.as_deref().unwrap_or_default();
        let is_named = |&index: &usize| (1..=index).any(|it| line.by.allows(rule(it)));
        let named = found.iter().copied().find(is_named);
        if named.is_none() {
            self.findings.misstep(above, line, Misstep::Misnamed(rule(first).to_owned()));
        }
        self.track.moments.drain(..named.unwrap_or(first));
        Ok(true)
    }

    fn misstep(&mut self, line: &Line, written: Readings) -> Result<Misstep, Diagnostic> {
        if line.skips {
            return Ok(Misstep::NeverReached);
        }
        let Some(change) = self.next_change()? else { return Ok(Misstep::AfterTheEnd) };
        if self.track.is_at(written, 0) {
            return Ok(Misstep::Unchanged);
        }
        self.track.reach(LOOKAHEAD).ok();
        if let Some(later) = (1..self.track.moments.len()).find(|&it| self.track.is_at(written, it))
        {
            let moments = &self.track.moments;
            let count = (1..=later).filter(|&it| moments[it].text != moments[it - 1].text).count();
            return Ok(Misstep::Skips(Some(count)));
        }
        let [before, after] = [change - 1, change].map(|index| &self.track.moments[index]);
        let uses_names = self.work.names.iter().any(|(name, _)| line.term.text().contains(name));
        let (term, characters, next) = match uses_names {
            true => (before.text.clone(), before.step.reading.program.marked(), after.text.clone()),
            false => (before.step.term.clone(), before.step.redex.clone(), after.step.term.clone()),
        };
        Ok(match characters.zip(written[0]) {
            Some((characters, written)) => {
                Misstep::Differs(Redex { term, characters, next }, self.track.printed(written))
            }
            None => Misstep::NoneOfThem,
        })
    }

    /// Makes the track go on from a line that is not on it, and says whether it could.
    fn turn_to(&mut self, line: &Line) -> Result<bool, Diagnostic> {
        self.track.reach(LOOKAHEAD).ok();
        let stepper = &mut self.track.walk.stepper;
        let after = self.track.moments.get(1).or(self.track.moments.front());
        let (store, parsed) = (
            after.map(|it| it.store.clone()),
            self.tables.parse_step(&line.term.source, stepper.tree),
        );
        let store = store.unwrap_or(stepper.store.clone());
        let later = std::mem::replace(&mut stepper.store, store);
        let term =
            parsed.map(|term| with_names(self.tables, stepper, term, self.work.names.iter()));
        let (is_read, term) = (term.is_ok(), term.unwrap_or(stepper.term));
        let store = stepper.store_for(term, later);
        self.abandoned = self.track.turn_to(term, store);
        self.has_turned = true;
        Ok(is_read && self.track.reach(0)?)
    }

    fn check_store(&mut self, line: &Line) {
        let step = self.track.moments[0].step.clone();
        let named = step.reading.store.iter().map(|(place, held)| (place.clone(), held.text()));
        let entries: Vec<(String, String)> = named.chain(step.store.iter().cloned()).collect();
        for (place, value) in line.store.iter().filter(|_| !self.has_turned) {
            let spelt = |name: &str| mended(name).replace('ℓ', "l");
            let own =
                Vec::from_iter(entries.iter().filter(|it| spelt(&it.0) == spelt(place.text())));
            let written = self.track.read(value.text());
            if own.is_empty() {
                self.findings.misstatement(
                    place.span,
                    format!("the store has no {} here", quoted(place.text())),
                );
            } else if !own.into_iter().any(|(_, held)| self.track.is(written, held)) {
                self.findings.misstatement(
                    value.span,
                    format!("this is not what {} holds here", quoted(place.text())),
                );
            }
        }
    }

    fn check_value(&mut self, has_ended: bool) {
        let Some(written) = &self.work.value else { return };
        let own = self
            .track
            .ending
            .as_ref()
            .and_then(|it| it.as_ref().ok()?.as_deref())
            .filter(|_| has_ended);
        if !self.has_turned && !own.is_some_and(|own| are_spaced_alike(own, written.text())) {
            self.findings
                .misstatement(written.span, "this is not the value of the last line".into());
        }
    }
}
