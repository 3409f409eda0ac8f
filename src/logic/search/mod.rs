//! The search for a derivation: rules in order, premises from left to right, with backtracking.
//!
//! A frame is one use of a rule. Frames and choices are on the heap, so depth costs no stack. A
//! choice keeps the frames that it may come back to, and a frame that it shares is copied on write.

mod answers;
mod calls;
mod contexts;
mod direct;
mod given;
mod lookahead;
mod matching;
mod operations;
mod renaming;
mod sampling;
mod tasks;

use std::rc::Rc;

use smallvec::SmallVec;

use super::compile::{Clause, Relation};
use super::grammar::Name;
use super::terms::{Store, Term, Weight};
use crate::runtime::Limits;
use crate::term::descend;
use answers::{Awaited, Goal};
use contexts::Holes;
pub(crate) use given::{Given, Leniency};
pub(crate) use sampling::Sampling;

/// How many visits to the nodes of terms count as trying one rule.
pub(crate) const WORK_PER_RULE: i64 = 64;

/// The same in a trial. Its rules are charged less, since it must give up sooner on a term that grows.
pub(crate) const TRIAL_WORK: i64 = 8;

pub(crate) type Arguments = SmallVec<[Term; 4]>;

/// One use of a clause.
pub(crate) struct Use<'a> {
    pub clause: &'a Clause,
    /// A hash of the outermost forms in its goal, or in what it has looked up.
    pub outline: u64,
    /// If this is not its start, the key that it has looked up or set.
    pub key: Option<Name>,
}

/// A derivation.
#[derive(Clone)]
pub(crate) struct Proof<'a> {
    pub clause: &'a Clause,
    pub arguments: Arguments,
    pub premises: Vec<Rc<Proof<'a>>>,
    /// How many judgments it has above its own, with those that were not kept.
    pub size: usize,
    /// What stood in the hole, if the rule took a context apart.
    pub focus: Option<Term>,
    /// How far it is from the root.
    level: usize,
    /// Whether all that was found has been put into it, so that no backtracking can change it.
    is_settled: bool,
    _weight: Weight,
}

impl Drop for Proof<'_> {
    fn drop(&mut self) {
        descend(|| self.premises.clear());
    }
}

#[derive(Clone)]
pub(crate) struct Frame<'a> {
    pub clause: &'a Clause,
    pub registers: SmallVec<[Option<Term>; 10]>,
    /// A bit for each task that is left, and the index of the one that is under way.
    pending: u64,
    pub current: usize,
    pub parent: Option<Rc<Frame<'a>>>,
    /// How many choices there were before its goal was tried.
    height: usize,
    /// How many choices there were when it asked its current premise, and the furthest failure then.
    asked_at: (usize, Option<Furthest>),
    /// How much of the [`Bound`] is used up.
    depth: usize,
    /// Its goal, if other rules might apply to that.
    goal: Option<Rc<Goal<'a>>>,
    awaited: Option<Awaited>,
    pub proof: Option<Box<Proof<'a>>>,
    _weight: Weight,
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut parent) = next {
            next = Rc::get_mut(&mut parent).and_then(|frame| frame.parent.take());
        }
    }
}

/// The frame to go on with. There is none after a failure.
type Next<'a> = Result<Option<Rc<Frame<'a>>>, Stop<'a>>;

struct Choice<'a> {
    alternative: Alternative<'a>,
    /// The state to go back to.
    trail: usize,
    age: u64,
    progress: u64,
    suppositions: usize,
    used: usize,
    /// If it is within a goal that has been proved, the height from which all choices up to it are.
    proved_from: Option<usize>,
}

enum Alternative<'a> {
    /// The other clauses for a goal.
    Clauses { goal: Rc<Goal<'a>>, rest: &'a [u32], parent: Option<Rc<Frame<'a>>>, depth: usize },
    /// The same in a random order, the next one last.
    Shuffled {
        rest: Vec<&'a Clause>,
        arguments: Arguments,
        parent: Option<Rc<Frame<'a>>>,
        depth: usize,
    },
    /// The other solutions of a frame's current task.
    Solutions(Rc<Frame<'a>>, Solutions),
}

enum Solutions {
    /// Of a membership: the item that is sought, and the part of the sequence that is left.
    Items(Term, Term),
    /// Of cutting a sequence in two: its items, and the next length of the first part.
    Cuts(Rc<[Term]>, usize),
    Holes(Rc<Holes>, usize),
    /// Of a premise that was solved for an earlier rule: its entry, and the next answer.
    Answers(usize, usize),
    /// Of a premise that is written out: the next of those to try.
    Premises(usize),
    /// Of the new name for a binder: how many of the written names to pass over.
    Names(usize),
    /// Of a guess: how many more may follow the next.
    Guesses(usize),
}

/// What keeps one round of a search from going on for ever.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    /// At most this many [circular](Clause::is_circular) rules, one directly above another.
    Circles(usize),
    Depth(usize),
    /// At most this many goals, one above another, that are still to be made up.
    Open(usize),
}

pub(crate) enum Stop<'a> {
    /// Every way has failed. If the bound was in the way of some, this is a rule that it stopped.
    Exhausted(Option<&'a Clause>),
    /// The fuel or the memory is used up, or the search was interrupted, while it tried this rule.
    Limit(Option<&'a Clause>),
    TooManyDigits,
    /// All the tasks that this frame has left need something that is not known.
    Unknown(Rc<Frame<'a>>, u64),
    /// It has come to the failure at which it was to halt, in this frame or else at the root.
    Halted(Option<Rc<Frame<'a>>>),
}

/// What a search does beyond finding a solution.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options {
    pub keeps_proof: bool,
    /// Whether it tries even a rule that is sure to fail, to see how far that comes.
    pub explains: bool,
    /// The number of the failure at which it halts.
    pub halts_at: Option<u64>,
    /// How many solutions it passes over.
    pub skips: usize,
}

pub(crate) struct Search<'s, 'a> {
    store: &'s mut Store<'a>,
    relations: &'a [Relation],
    limits: &'s Limits,
    given: &'s Given,
    options: Options,
    bound: Bound,
    choices: Vec<Choice<'a>>,
    /// The age of the first unknown that it made.
    first_age: u64,
    /// How many rules were tried, and the last one of a judgment.
    tried: u64,
    latest: Option<&'a Clause>,
    cut_short: Option<&'a Clause>,
    /// How much has been derived on the way to here.
    progress: u64,
    /// How many premises under `not` are under way.
    suppositions: usize,
    failures: u64,
    /// Whether it is looking for another proof of a goal that had one.
    is_retrying: bool,
    pub furthest: Option<Furthest>,
    /// The clauses on the way to here, if those are wanted.
    used: Option<Vec<Use<'a>>>,
    sampling: Option<Sampling<'s, 'a>>,
}

/// The failure at which the most had been derived.
#[derive(Clone, Copy)]
pub(crate) struct Furthest {
    progress: u64,
    /// How many failures there had been, with it.
    pub number: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        store: &'s mut Store<'a>,
        relations: &'a [Relation],
        (limits, given): (&'s Limits, &'s Given),
        bound: Bound,
        options: Options,
    ) -> Self {
        store.watermark = store.age;
        Self {
            first_age: store.age,
            store,
            relations,
            limits,
            given,
            options,
            bound,
            choices: Vec::new(),
            tried: 0,
            latest: None,
            cut_short: None,
            progress: 0,
            suppositions: 0,
            failures: 0,
            is_retrying: false,
            furthest: None,
            used: None,
            sampling: None,
        }
    }

    pub fn sampling(self, sampling: Sampling<'s, 'a>) -> Self {
        Self { sampling: Some(sampling), ..self }
    }

    /// Gives each solution and its clauses to `wants_more`, and says what else ended the search.
    pub fn each_solution(
        &mut self,
        relation: usize,
        arguments: &[Term],
        mut wants_more: impl FnMut(Arguments, &[Use<'a>]) -> bool,
    ) -> Option<Stop<'a>> {
        self.used = Some(Vec::new());
        let mut next = self.call(relation, arguments.iter().map(Term::resolved).collect(), None, 0);
        loop {
            if let Err(stop) = next.and_then(|next| self.go_on(next)) {
                return Some(stop);
            }
            let solution = arguments.iter().map(|it| self.store.settled(it)).collect();
            if self.store.work <= 0 {
                return Some(Stop::Limit(self.latest));
            } else if !wants_more(solution, self.used.as_deref().unwrap_or_default()) {
                return None;
            }
            next = Ok(None);
        }
    }

    /// Finds the first solution. What it has found for unknowns stays, whether or not there is one.
    pub fn solve(
        &mut self,
        relation: usize,
        arguments: &[Term],
    ) -> Result<Option<Rc<Proof<'a>>>, Stop<'a>> {
        let arguments: Arguments = arguments.iter().map(Term::resolved).collect();
        let (own, Options { keeps_proof, explains, .. }) =
            (&self.relations[relation], self.options);
        let wants_only_the_answer =
            !keeps_proof && !explains && matches!(self.bound, Bound::Circles(_));
        if wants_only_the_answer
            && own.plans.is_some()
            && own.inputs(&arguments).all(Term::is_ground)
        {
            return self.solve_directly(own, &arguments).map(|()| None);
        }
        let next = self.call(relation, arguments, None, 0)?;
        self.go_on(next)
    }

    fn go_on(
        &mut self,
        mut next: Option<Rc<Frame<'a>>>,
    ) -> Result<Option<Rc<Proof<'a>>>, Stop<'a>> {
        loop {
            // A walk that was given up has a wrong result, which must not be used.
            if self.store.work <= 0 {
                return Err(Stop::Limit(self.latest));
            }
            next = match next {
                Some(frame) if frame.pending != 0 => self.advance(frame)?,
                Some(frame) if frame.parent.is_some() => self.leave(frame)?,
                Some(_) if !self.given.is_satisfied() => None,
                Some(_) if self.options.skips > 0 => {
                    self.options.skips -= 1;
                    None
                }
                Some(frame) => return Ok(frame.proof.clone().map(Rc::from)),
                None => self.backtrack()?,
            };
        }
    }

    /// Counts a failure, which is that of the current task of `frame`.
    fn fail(&mut self, frame: Option<&Rc<Frame<'a>>>) -> Next<'a> {
        if self.options.explains && self.suppositions == 0 && !self.is_retrying {
            self.failures += 1;
            if self.furthest.is_none_or(|furthest| self.progress > furthest.progress) {
                self.furthest = Some(Furthest { progress: self.progress, number: self.failures });
            }
            if self.options.halts_at == Some(self.failures) {
                return Err(Stop::Halted(frame.cloned()));
            }
        }
        Ok(None)
    }

    /// A premise of `frame` is proved, so no failure within it, earlier or later, is the cause.
    fn forgive(&mut self, frame: &Frame) {
        let (height, furthest) = frame.asked_at;
        let mut above = self.choices.len();
        while above > height {
            above = self.choices[above - 1].proved_from.replace(height).unwrap_or(above - 1);
        }
        if !self.is_retrying {
            self.furthest = furthest;
        }
    }

    fn note_progress(&mut self, amount: u64) {
        if self.suppositions == 0 {
            self.progress = self.progress.saturating_add(amount);
        }
    }

    fn push_choice(&mut self, alternative: Alternative<'a>) {
        let (trail, age) = (self.store.trail.len(), self.store.age);
        let Self { progress, suppositions, .. } = *self;
        let proved_from = self.is_retrying.then_some(self.choices.len());
        let used = self.used.as_ref().map_or(0, Vec::len);
        self.choices.push(Choice {
            alternative,
            trail,
            age,
            progress,
            suppositions,
            used,
            proved_from,
        });
        self.store.watermark = age;
    }

    /// Drops the choices from `height` on, and the past that only they needed.
    fn cut_to(&mut self, height: usize) {
        let Some(trail) = self.choices.get(height).map(|choice| choice.trail) else { return };
        self.choices.truncate(height);
        self.store.watermark = self.choices.last().map_or(self.first_age, |choice| choice.age);
        self.store.tidy_trail(trail);
    }

    fn backtrack(&mut self) -> Next<'a> {
        let choice = self.choices.pop().ok_or(Stop::Exhausted(self.cut_short))?;
        self.store.undo_to(choice.trail);
        self.store.watermark = self.choices.last().map_or(self.first_age, |choice| choice.age);
        (self.progress, self.suppositions) = (choice.progress, choice.suppositions);
        self.is_retrying = choice.proved_from.is_some();
        self.used.iter_mut().for_each(|used| used.truncate(choice.used));
        match choice.alternative {
            Alternative::Shuffled { rest, arguments, parent, depth } => {
                self.try_shuffled(rest, arguments, parent, depth)
            }
            Alternative::Clauses { goal, rest, parent, depth } => {
                self.try_others(goal, rest, parent, depth)
            }
            Alternative::Solutions(mut frame, solutions) => {
                self.store.spend();
                let holds = self.next_solution(Rc::make_mut(&mut frame), solutions);
                self.after_task(frame, holds)
            }
        }
    }

    /// Charges for one rule. The limits that are slow to look at are looked at now and then.
    fn charge(&mut self) -> Result<(), Stop<'a>> {
        self.store.work -= if self.used.is_some() { TRIAL_WORK } else { WORK_PER_RULE };
        self.tried += 1;
        if self.tried.is_multiple_of(256) {
            let _stacks =
                Weight::new(size_of_val(&self.choices[..]) + size_of_val(&self.store.trail[..]));
            if self.store.is_full() || self.limits.is_interrupted() {
                return Err(Stop::Limit(self.latest));
            }
        }
        Ok(())
    }
}
