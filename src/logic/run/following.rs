//! Checking one written step of a reduction. Any step that the rules allow is right.

use std::rc::Rc;

use super::{Goal, Run, Solved};
use crate::diagnostic::Diagnostic;
use crate::logic::grammar::Mode;
use crate::logic::search::{Arguments, Given, Options, Proof, WORK_PER_RULE};
use crate::logic::terms::Term;
use crate::logic::text::Printer;
use crate::source::Source;
use crate::syntax::one_line;
use crate::written::{By, Misstep, Redex};

/// How many rules are tried to see whether a wrong step is several right ones.
const SKIPPING_FUEL: i64 = 50_000;
/// How many proofs of a step are looked at, to see whether another step can be taken.
const PROOFS: usize = 8;
/// How many characters of a state are compared, to show where two differ.
const WIDTH: usize = 20_000;

/// A state that a step of `judgment` may be taken from. The state is the last of the inputs.
#[derive(Clone, Copy)]
pub(crate) struct Start<'s> {
    pub judgment: usize,
    pub inputs: &'s [Term],
}

impl<'a> Run<'a> {
    pub fn read_state(
        &mut self,
        source: &Source,
        judgment: usize,
    ) -> Result<Arguments, Diagnostic> {
        let (grammar, own) = (self.store.grammar, &self.calculus.written.declarations[judgment]);
        let (symbols, width) = (grammar.symbols(own.form), own.state.unwrap_or(0));
        let length = grammar.arrow_in(symbols).map_or(0, |(_, length)| length);
        let slots = grammar.productions_of(own.form).next().map_or(&[][..], |it| &it.slots);
        let mut parser = self.parser(source, Mode::Goal)?;
        let parts = parser
            .read_symbols(&symbols[symbols.len() - length..], &slots[slots.len() - width..])?;
        parts.into_iter().map(|tree| parser.term(tree, &mut self.store)).collect()
    }

    /// Whether two lists of terms are equal up to their bound names.
    pub fn are_the_same(&mut self, one: &[Term], other: &[Term]) -> bool {
        one.len() == other.len()
            && one.iter().zip(other).all(|(one, other)| self.store.unify(one, other))
    }

    /// Solves a step to `next`, whose new names may be any that are not in use.
    fn solve_step(
        &mut self,
        Start { judgment, inputs }: Start,
        next: &[Term],
        options: Options,
    ) -> Result<Solved<'a>, Diagnostic> {
        (self.given.earlier, self.given.later) = (inputs.to_vec(), next.to_vec());
        let arguments = inputs.iter().chain(next).cloned().collect();
        let solved = self.solve(&Goal { relation: judgment, arguments }, options, true);
        self.given = Given::default();
        solved
    }

    /// The proof of a step, after the first `skips` of them.
    fn some_step(
        &mut self,
        start: Start,
        skips: usize,
    ) -> Result<Option<Rc<Proof<'a>>>, Diagnostic> {
        let width = self.calculus.written.declarations[start.judgment].state.unwrap_or(0);
        let next: Vec<Term> = (0..width).map(|_| self.store.unknown(0)).collect();
        let options = Options { keeps_proof: true, skips, ..Options::default() };
        Ok(match self.solve_step(start, &next, options)? {
            Solved::Holds(proof) => proof,
            Solved::Fails(_) => None,
        })
    }

    /// The rule that does the work of the next step, if one can be taken.
    pub fn next_rule(&mut self, start: Start) -> Result<Option<&'a str>, Diagnostic> {
        let proof = self.some_step(start, 0)?;
        Ok(proof.map(|proof| self.work_of(&proof).map_or(&proof.clause.rule.name[..], |it| it.0)))
    }

    /// Whether any number of steps leads to `next`.
    pub fn reaches(&mut self, start: Start, next: &[Term]) -> Result<bool, Diagnostic> {
        let declarations = &self.calculus.written.declarations;
        // A file that declares the starred arrow itself says what it means.
        let own = || {
            self.calculus.step_with_arrow(&format!("{}*", self.calculus.arrow_of(start.judgment)?))
        };
        let repeated = declarations.iter().position(|it| it.repeats == Some(start.judgment));
        let start = Start { judgment: repeated.or_else(own).unwrap_or(start.judgment), ..start };
        Ok(matches!(self.solve_step(start, next, Options::default())?, Solved::Holds(_)))
    }

    /// The same, as far as a short search shows.
    pub fn soon_reaches(&mut self, start: Start, next: &[Term]) -> bool {
        let (work, allowed) = (self.store.work, self.store.work.min(SKIPPING_FUEL * WORK_PER_RULE));
        self.store.work = allowed;
        let reaches = self.reaches(start, next).unwrap_or(false);
        (self.store.work, self.store.was_full) = (work - allowed + self.store.work.max(0), false);
        reaches
    }

    /// What is wrong with a single step to `next`, if anything is.
    pub fn misstep(
        &mut self,
        start: Start,
        next: &[Term],
        by: &By,
    ) -> Result<Option<Misstep>, Diagnostic> {
        let mut own = None;
        for skips in 0..PROOFS {
            let options = Options { keeps_proof: true, skips, ..Options::default() };
            let Solved::Holds(Some(proof)) = self.solve_step(start, next, options)? else { break };
            // The rule that does the work will do, and so will each rule that leads to it.
            let chain = std::iter::successors(Some(&proof), |proof| {
                proof.premises.iter().rfind(|it| self.is_a_step(it.clause.relation))
            });
            let names: Vec<&str> = chain.map(|proof| &proof.clause.rule.name[..]).collect();
            if names.iter().any(|name| by.allows(name)) {
                return Ok(None);
            }
            own = own.or(names.last().map(|name| name.to_string()));
        }
        match own {
            Some(rule) => Ok(Some(Misstep::Misnamed(rule))),
            None => self.wrong_step(start, next).map(Some),
        }
    }

    fn wrong_step(&mut self, start: Start, next: &[Term]) -> Result<Misstep, Diagnostic> {
        let Some(first) = self.some_step(start, 0)? else { return Ok(Misstep::AfterTheEnd) };
        let (count, fixed) = (start.inputs.len(), start.inputs.len() - next.len());
        if self.are_the_same(&start.inputs[fixed..], next) {
            return Ok(Misstep::Unchanged);
        }
        if self.soon_reaches(start, next) {
            return Ok(Misstep::Skips(None));
        }
        let right: Vec<Term> =
            first.arguments[count..].iter().map(|it| self.store.settled(it)).collect();
        for skips in 1..PROOFS {
            let Some(other) = self.some_step(start, skips)? else { break };
            let works = self.work_of(&other).zip(self.work_of(&first));
            let is_the_same = |((rule, redex), (own, first)): ((&str, Term), (&str, Term))| {
                rule == own && redex.is_the_same_occurrence(&first)
            };
            if !works.is_some_and(is_the_same) {
                return Ok(Misstep::NoneOfThem);
            }
        }
        let redex = self.work_of(&first).map(|(_, redex)| redex);
        let (term, characters) = self.text_of(start, &start.inputs[fixed..], redex.as_ref());
        let [right, written] = [&right[..], next].map(|state| self.text_of(start, state, None).0);
        let redex = characters.map(|characters| Redex { term, characters, next: right });
        Ok(redex.map_or(Misstep::NoneOfThem, |redex| Misstep::Differs(redex, written)))
    }

    /// A state on one line, and which of its characters are the `marked` part.
    fn text_of(
        &self,
        Start { judgment, inputs }: Start,
        state: &[Term],
        marked: Option<&Term>,
    ) -> (String, Option<std::ops::Range<usize>>) {
        let inputs = [&inputs[..inputs.len() - state.len()], state].concat();
        let stretch =
            |(claim, symbols)| Printer::new(&self.store).stretch(&claim, symbols, marked, WIDTH);
        one_line(&self.state(judgment, &inputs).map(stretch).unwrap_or_default())
    }
}
