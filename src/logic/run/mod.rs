//! Putting a program or a goal to a calculus, within limits.

mod checking;
mod explanation;
mod following;
mod limits;
mod reasons;
mod steps;
mod wording;

use std::rc::Rc;

use super::grammar::{JUDGMENTS, Mode, Role, Slot};
use super::search::{Arguments, Bound, Given, Options, Proof, Search, Stop, WORK_PER_RULE};
use super::terms::{NOWHERE, Store, Term, Weight};
use super::text::{Parser, Printer};
use super::{Calculus, Question};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::source::{Snippet, Source, Span};
use crate::syntax::unreadable;
pub(crate) use checking::{Claimed, Verdict};
pub(crate) use explanation::Attempt;
pub(crate) use following::Start;

/// How many rules a search for a type or a derivation may try, unless the limits say otherwise.
const SEARCH_FUEL: u64 = 12_000_000;
/// The most bytes that such a search may hold. An endless one is mostly endless in depth too.
const SEARCH_MEMORY: usize = 1 << 30;

#[derive(Clone)]
pub(crate) struct Goal {
    pub relation: usize,
    pub arguments: Arguments,
}

/// What a goal is asked for, which decides the kind of its error and how long it may take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    Type,
    Value,
    Judgment,
}

/// How a search ended, if no limit stopped it.
enum Solved<'a> {
    /// With the proof, if that was to be kept.
    Holds(Option<Rc<Proof<'a>>>),
    /// With the bound under which every way was seen to fail.
    Fails(Bound),
}

/// Why a goal has no solution.
pub(crate) struct Failure<'a> {
    pub error: Diagnostic,
    /// The rules that came closest, from the root up.
    pub attempts: Vec<Attempt<'a>>,
}

impl From<Diagnostic> for Failure<'_> {
    fn from(error: Diagnostic) -> Self {
        Self { error, attempts: Vec::new() }
    }
}

/// A text under a calculus.
pub(crate) struct Run<'a> {
    pub calculus: &'a Calculus,
    pub store: Store<'a>,
    pub limits: Limits,
    /// The place of an error that has no better one.
    whole: Span,
    /// The bytes that were held before it began.
    baseline: usize,
    /// What is written of the step that is being checked.
    given: Given,
}

impl<'a> Run<'a> {
    pub fn new(calculus: &'a Calculus, limits: &Limits) -> Self {
        let (baseline, store) = (Weight::held(), Store::new(&calculus.written.grammar));
        let (limits, whole, given) = (limits.clone(), Span::default(), Given::default());
        Self { calculus, store, limits, whole, baseline, given }
    }

    fn parser<'s>(&self, source: &'s Source, mode: Mode) -> Result<Parser<'s>, Diagnostic>
    where
        'a: 's,
    {
        source.defect().map_or(Ok(()), |defect| Err(unreadable(defect)))?;
        let text = Snippet::program(source);
        Parser::new(self.store.grammar, text, mode)
    }

    /// Reads a phrase. The error comes with how far the text could be read.
    fn read(
        &mut self,
        source: &Source,
        slot: Slot,
        mode: Mode,
    ) -> Result<Term, (Diagnostic, usize)> {
        let mut parser = self.parser(source, mode).map_err(|error| (error, 0))?;
        let term = parser.read(&[slot]).and_then(|(_, tree)| parser.term(tree, &mut self.store));
        term.map_err(|error| {
            let progress = if error.is(Code::Ambiguous) { usize::MAX } else { parser.progress() };
            (error, progress)
        })
    }

    pub fn read_program(&mut self, source: &Source) -> Result<Term, Diagnostic> {
        let Some((slot, _)) = self.calculus.written.program else {
            let help = "`gamut derive` takes a judgment, with `?` for what is to be found";
            return Err(lacking(source, "programs", "`a program is`").with_help(help.to_owned()));
        };
        let program = self.read(source, slot, Mode::Program).map_err(|(error, _)| error)?;
        self.whole = self.store.span_of(&program).unwrap_or_default();
        Ok(program)
    }

    /// Lets a rule that makes a new name take one of those in these terms.
    pub fn offer_names(&mut self, terms: &[Term]) {
        self.given.later = terms.to_vec();
    }

    /// Makes `span` the place of the errors that have no better one.
    pub fn place_errors_at(&mut self, span: Span) {
        self.whole = span;
    }

    /// Reads a phrase that is not in the program's source, such as a type that is expected.
    pub fn read_apart(&mut self, source: &Source, slot: Slot) -> Result<Term, Diagnostic> {
        let known = self.store.places.len();
        let term = self.read(source, slot, Mode::Goal).map_err(|(error, _)| error);
        self.store.places[known..].fill(Span::NOWHERE);
        term
    }

    /// Reads a judgment, or else a program, and gives the goal whose derivation is wanted.
    pub fn read_goal(&mut self, source: &Source) -> Result<(Goal, Aim), Diagnostic> {
        let (error, progress) = match self.read(source, Slot::One(JUDGMENTS), Mode::Goal) {
            Ok(Term::Node(node))
                if let Role::Judgment(relation) = self.store.grammar.role(node.form()) =>
            {
                self.whole = self.store.places[node.place as usize];
                return Ok((
                    Goal { relation, arguments: node.parts.iter().cloned().collect() },
                    Aim::Judgment,
                ));
            }
            Ok(_) => unreachable!("a judgment is a node of a judgment's form"),
            Err(failure) => failure,
        };
        let calculus = self.calculus;
        let aim = if calculus.typing.is_some() { Aim::Type } else { Aim::Value };
        let (Some((slot, _)), Some(question)) =
            (&calculus.written.program, calculus.main_question())
        else {
            return Err(error);
        };
        match self.read(source, *slot, Mode::Program) {
            Ok(program) => {
                self.whole = self.store.span_of(&program).unwrap_or_default();
                let arguments = Arguments::from_iter([program, self.store.unknown(0)]);
                Ok((Goal { relation: question.whole, arguments }, aim))
            }
            Err((own, further)) => Err(if further >= progress { own } else { error }),
        }
    }

    /// The program's type, which must be `stated` if that is given.
    pub fn r#type(
        &mut self,
        question: &Question,
        program: &Term,
        stated: Option<Term>,
    ) -> Result<Term, Diagnostic> {
        let result = stated.unwrap_or_else(|| self.store.unknown(0));
        let goal = Goal {
            relation: question.whole,
            arguments: [program.clone(), result.clone()].into_iter().collect(),
        };
        self.prove(&goal, Aim::Type, false).map(|_| result).map_err(|failure| failure.error)
    }

    pub fn value(&mut self, question: &'a Question, program: &Term) -> Result<Term, Diagnostic> {
        if question.steps.is_some() {
            let mut stepping = self.start(question, program)?;
            while self.step(&mut stepping, false)? {}
            return self.finish(&stepping).map_err(|(error, _)| error);
        }
        let result = self.store.unknown(0);
        let goal = Goal {
            relation: question.whole,
            arguments: [program.clone(), result.clone()].into_iter().collect(),
        };
        self.prove(&goal, Aim::Value, false).map(|_| result).map_err(|failure| failure.error)
    }

    /// Solves a goal with new fuel, or explains why it has no solution.
    pub fn prove(
        &mut self,
        goal: &Goal,
        aim: Aim,
        keeps_proof: bool,
    ) -> Result<Option<Rc<Proof<'a>>>, Failure<'a>> {
        let is_bounded = aim != Aim::Value || keeps_proof;
        self.refuel(is_bounded);
        let names = self.store.names.clone();
        let solved = self.solve(goal, Options { keeps_proof, ..Options::default() }, is_bounded);
        match solved.map_err(|limit| self.with_closest_try(limit, goal, aim))? {
            Solved::Holds(proof) => Ok(proof),
            Solved::Fails(bound) => {
                self.store.names = names;
                self.refuel(is_bounded);
                Err(self.explain(goal, aim, bound))
            }
        }
    }

    fn fuel(&self, is_bounded: bool) -> Option<u64> {
        self.limits.fuel.or(is_bounded.then_some(SEARCH_FUEL))
    }

    fn memory(&self, is_bounded: bool) -> usize {
        let is_default = self.limits.memory == Limits::default().memory;
        if is_bounded && is_default { SEARCH_MEMORY } else { self.limits.memory }
    }

    pub fn refuel(&mut self, is_bounded: bool) {
        let fuel = self.fuel(is_bounded).and_then(|fuel| i64::try_from(fuel).ok());
        self.store.work = fuel.unwrap_or(i64::MAX).saturating_add(1).saturating_mul(WORK_PER_RULE);
        (self.store.ceiling, self.store.was_full) =
            (self.baseline.saturating_add(self.memory(is_bounded)), false);
    }

    pub(super) fn search(&mut self, bound: Bound, options: Options) -> Search<'_, 'a> {
        let (relations, setting) = (&self.calculus.relations, (&self.limits, &self.given));
        Search::new(&mut self.store, relations, setting, bound, options)
    }

    /// One round of search. If it fails, all that it found is taken back.
    fn round(
        &mut self,
        goal: &Goal,
        bound: Bound,
        options: Options,
    ) -> (Result<Option<Rc<Proof<'a>>>, Stop<'a>>, Option<u64>) {
        let mark = self.store.trail.len();
        let mut search = self.search(bound, options);
        let (result, furthest) = (search.solve(goal.relation, &goal.arguments), search.furthest);
        drop(search);
        match result {
            Ok(_) | Err(Stop::Halted(_) | Stop::Unknown(..)) => self.store.trail.truncate(mark),
            Err(_) => self.store.undo_to(mark),
        }
        (result, furthest.map(|it| it.number))
    }

    /// Searches until there is an answer. The error is a limit.
    fn solve(
        &mut self,
        goal: &Goal,
        options: Options,
        is_bounded: bool,
    ) -> Result<Solved<'a>, Diagnostic> {
        let mut reserve =
            if is_bounded && self.limits.fuel.is_none() { self.store.work / 2 } else { 0 };
        self.store.work -= reserve;
        let solved = self.rounds(goal, options, is_bounded, &mut reserve);
        self.store.work += reserve;
        solved
    }

    /// Rules such as transitivity are allowed a little more in each round. If that does not end, the
    /// fuel in `reserve` is used for rounds of growing depth.
    fn rounds(
        &mut self,
        goal: &Goal,
        options: Options,
        is_bounded: bool,
        reserve: &mut i64,
    ) -> Result<Solved<'a>, Diagnostic> {
        let (mut bound, mut looping, mut first_limit) = (Bound::Circles(1), None, None);
        loop {
            bound = match (self.round(goal, bound, options).0, bound) {
                (Ok(proof), _) => return Ok(Solved::Holds(proof)),
                (Err(Stop::Exhausted(None)), _) => return Ok(Solved::Fails(bound)),
                (Err(Stop::Exhausted(clause)), Bound::Circles(count)) => {
                    looping = clause;
                    Bound::Circles(count + 1)
                }
                (Err(Stop::Exhausted(_)), Bound::Depth(depth) | Bound::Open(depth)) => {
                    Bound::Depth(depth + 1 + depth / 4)
                }
                (Err(Stop::Limit(clause)), _) => {
                    let error = first_limit
                        .take()
                        .unwrap_or_else(|| self.out_of_bounds(looping, clause, is_bounded));
                    if *reserve == 0 || self.limits.is_interrupted() {
                        return Err(error);
                    }
                    (self.store.work, self.store.was_full) = (std::mem::take(reserve), false);
                    first_limit = Some(error);
                    Bound::Depth(1)
                }
                (Err(Stop::Unknown(frame, pending)), _) => {
                    return Err(self.never_known(&frame, pending));
                }
                (Err(Stop::TooManyDigits | Stop::Halted(_)), _) => {
                    let message = "a number has grown beyond 1,000,000 digits";
                    return Err(Diagnostic::new(
                        Code::Digits,
                        message,
                        self.whole,
                        "while this was run",
                    ));
                }
            };
        }
    }

    /// A goal of a judgment or of a function, as a term that can be printed.
    pub fn claim(&self, relation: usize, arguments: &[Term]) -> Option<Term> {
        let declaration = self.calculus.written.declarations.get(relation)?;
        let count = self.store.grammar.productions_of(declaration.form).next()?.slots.len();
        Some(self.store.node(
            declaration.form,
            arguments[..count].iter().map(Term::resolved).collect(),
            NOWHERE,
        ))
    }

    pub fn text(&self, term: &Term, slot: Option<Slot>, limit: usize) -> String {
        Printer::new(&self.store).text(term, slot, limit)
    }
}

/// The error for a tool that needs a line under `programs` which the calculus does not have.
pub(crate) fn lacking(source: &Source, what: &str, line: &str) -> Diagnostic {
    let span = Snippet::program(source).trimmed().span;
    Diagnostic::new(
        Code::Inexpressible,
        format!("this calculus has no {what}"),
        span,
        "nothing can be done with this",
    )
    .with_note(format!("its file has no line {line} under `programs`"))
}
