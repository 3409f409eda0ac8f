//! Checking written work against the rules of a calculus.

mod derivation;
mod reduction;

use super::derivation::PROGRAM_RULE;
use crate::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::logic::Calculus;
use crate::logic::grammar::{Mode, Slot, Symbol};
use crate::logic::run::{Aim, Claimed, Run, Verdict};
use crate::logic::terms::Term;
use crate::logic::text::{Parser, Printer};
use crate::runtime::Limits;
use crate::source::{Snippet, Source};
use crate::written::{By, Dialect, Findings, Mistake, Phrase, Task, Work};

/// `calculus` has its checks. The error is one in the text of the goal.
pub(super) fn verify(calculus: &Calculus, task: Task) -> Result<Findings, Diagnostic> {
    let (mut run, dialect) = (Run::new(calculus, task.limits), calculus.dialect());
    let is_a_term = |phrase: &Phrase| {
        let mut steps = calculus.usual_step(&run).into_iter();
        run.read_judgment(&phrase.source).is_err()
            && steps.any(|judgment| run.read_state(&phrase.source, judgment).is_ok())
    };
    match Work::read(task.work, &dialect, is_a_term) {
        Ok(Work::Derivation(work)) => derivation::verify(run, work, &dialect, task),
        Ok(Work::Reduction(work)) => reduction::verify(run, work, task),
        Err(error) => Ok(Findings::of_error(error)),
    }
}

/// `calculus` has its checks.
pub(super) fn opening(
    calculus: &Calculus,
    goal: &Source,
    limits: &Limits,
) -> Result<String, Diagnostic> {
    let mut run = Run::new(calculus, limits);
    let (goal, aim) = run.read_goal(goal)?;
    let asked = |run: &Run, term: &Term| Printer::asking(&run.store).text(term, None, usize::MAX);
    if aim == Aim::Judgment {
        return Ok(run
            .claim(goal.relation, &goal.arguments)
            .map(|it| asked(&run, &it))
            .unwrap_or_default());
    }
    run.refuel(true);
    Ok(match run.check_step(&Claimed { conclusion: &goal, premises: &[], by: &By::Nothing })? {
        Verdict::Wrong(Mistake::Missing(premises), _) if premises.len() == 1 => premises.concat(),
        _ => {
            [asked(&run, &goal.arguments[0]), asked(&run, &goal.arguments[1])].join(calculus.verb())
        }
    })
}

impl Calculus {
    fn dialect(&self) -> Dialect<'_> {
        let grammar = &self.written.grammar;
        let tokens = grammar.tokens.iter().filter(|(_, mode)| **mode < Mode::Rule);
        let opens_with_a_star = |form| {
            let spelling = |symbol: &Symbol| match *symbol {
                Symbol::Token(token) => grammar.spelling(token),
                _ => " ",
            };
            let text: String = grammar.symbols(form).iter().map(spelling).collect();
            text.starts_with('*') || text.contains("(*")
        };
        let mut declared = grammar.productions.iter().filter(|it| it.is_declared());
        let arrows = (0..self.written.declarations.len()).filter_map(|it| self.arrow_of(it));
        Dialect {
            rules: self.rule_names().into_iter().chain([PROGRAM_RULE]).collect(),
            tokens: tokens.map(|(token, _)| token.as_str()).collect(),
            opens_with_a_star: declared.any(|it| opens_with_a_star(it.form)),
            line_comment: grammar.comment_sign(),
            arrows: arrows.filter(|arrow| !arrow.ends_with('*')).collect(),
        }
    }

    /// The judgment of the steps that `step` shows, or else the first that is a step.
    fn usual_step(&self, run: &Run) -> Option<usize> {
        let first = || (0..self.written.declarations.len()).find(|&it| run.is_a_step(it));
        self.small_steps().map(|(_, steps)| steps.judgment).or_else(first)
    }

    /// Whether a text is one phrase, and is still that phrase in round brackets.
    fn needs_brackets(&self, phrase: &Phrase) -> bool {
        let grammar = &self.written.grammar;
        let sorts = grammar.declared_sorts().filter(|&it| grammar.slot_of(it).sequence().is_none());
        let slots: Vec<Slot> = sorts.map(Slot::One).collect();
        let inner_length = |source: &Source| {
            let mut parser = Parser::new(grammar, Snippet::whole(source), Mode::Goal).ok()?;
            let (_, tree) = parser.read(&slots).ok()?;
            Some(parser.span(tree).range().len())
        };
        let bracketed = Source::new("", format!("({})", phrase.text()));
        inner_length(&phrase.source).is_some_and(|own| inner_length(&bracketed) == Some(own))
    }
}
