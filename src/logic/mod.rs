//! Calculi: any grammar and any judgments, run as they are written.
//!
//! Each folder uses only those before it: `grammar`, `terms`, `text`, `compile`, `search`, then
//! `run`, which puts the questions and explains the answers, and `trials`, which tests properties.

pub(crate) mod compile;
pub(crate) mod grammar;
pub(crate) mod rules;
pub(crate) mod run;
pub(crate) mod search;
pub(crate) mod terms;
pub(crate) mod text;
pub(crate) mod trials;

use std::sync::{Arc, OnceLock};

use compile::{Compiler, Purpose, Relation};
use grammar::{FormId, Grammar, Pattern, Role, Slot, Symbol};
use rules::{Property, Rule};
use trials::Claim;

/// A judgment or a function.
#[derive(Clone)]
pub(crate) struct Declaration {
    pub form: FormId,
    pub purpose: Purpose,
    pub outputs: Vec<bool>,
    /// How many parts its state has, if it is a step from one state to another.
    pub state: Option<usize>,
    /// The judgment of which it is any number of steps, if no file declared it.
    pub repeats: Option<usize>,
    /// What a reader must know of a derivation that rests on it.
    pub caveat: Option<String>,
    pub complaint: Option<Complaint>,
}

/// What a file wants said where a judgment does not hold, or a function has no result.
#[derive(Clone)]
pub(crate) struct Complaint {
    /// Some words, each time with the part that follows them.
    pub pieces: Vec<(String, usize)>,
    pub end: String,
}

/// What a program's type or value is.
#[derive(Clone)]
pub(crate) struct Line {
    pub result: Pattern,
    pub slot: Slot,
    pub premises: Vec<Pattern>,
}

/// All that the files of a calculus say.
#[derive(Clone, Default)]
pub(crate) struct Written {
    pub grammar: Grammar,
    pub declarations: Vec<Declaration>,
    /// With the equations of functions.
    pub rules: Vec<Arc<Rule>>,
    pub properties: Vec<Property>,
    pub program: Option<(Slot, Pattern)>,
    pub types: Vec<Line>,
    pub values: Vec<Line>,
}

/// A line under `programs`, as relations whose first argument is the program.
pub(crate) struct Question {
    pub slot: Slot,
    /// Gives the result, by a search for all of its premises.
    pub whole: usize,
    pub steps: Option<Steps>,
}

pub(crate) struct Steps {
    /// Gives the inputs of the first step.
    pub start: usize,
    /// Gives the result, and takes the parts of the last state too.
    pub finish: usize,
    pub judgment: usize,
    /// How many parts the state has. They are the last of the inputs, and all of the outputs.
    pub width: usize,
    /// What the last state must be.
    pub end: Vec<Pattern>,
}

pub(crate) struct Calculus {
    pub written: Written,
    pub relations: Vec<Relation>,
    pub typing: Option<Question>,
    pub evaluations: Vec<Question>,
    /// One for each property.
    pub claims: Vec<Claim>,
    /// That a program which has a type is not stuck.
    pub claim_of_programs: Option<Claim>,
    stock: OnceLock<terms::Stock>,
    /// What is odd about its files, but does not keep them from running.
    pub warnings: Vec<String>,
    /// For each relation, one that checks a written use of each of its rules. Only a calculus that
    /// was made [`with_checks`](Self::with_checks) has them.
    pub checks: Vec<Vec<usize>>,
}

impl Calculus {
    pub fn new(written: Written) -> Self {
        Self::compiled(written, false)
    }

    /// The same calculus, ready to check written steps. Other tools need not wait for that.
    pub fn with_checks(&self) -> Self {
        Self::compiled(self.written.clone(), true)
    }

    /// The first line `its value is` that has small steps.
    pub fn small_steps(&self) -> Option<(&Question, &Steps)> {
        self.evaluations.iter().find_map(|question| Some((question, question.steps.as_ref()?)))
    }

    /// The arrow of a judgment that is a step from one state to another.
    pub fn arrow_of(&self, judgment: usize) -> Option<&str> {
        let (grammar, own) = (&self.written.grammar, &self.written.declarations[judgment]);
        let symbols = grammar.symbols(own.form);
        match symbols[own.state.and(grammar.arrow_in(symbols))?.0] {
            Symbol::Token(token) => Some(grammar.spelling(token)),
            _ => None,
        }
    }

    pub fn step_with_arrow(&self, arrow: &str) -> Option<usize> {
        (0..self.written.declarations.len()).find(|&it| self.arrow_of(it) == Some(arrow))
    }

    /// The line whose derivation is that of a program: for its type, or else for its value.
    pub fn main_question(&self) -> Option<&Question> {
        self.typing.as_ref().or(self.evaluations.first())
    }

    fn compiled(written: Written, has_checks: bool) -> Self {
        let mut compiler = Compiler::new(&written);
        let mut questions = |lines: &[Line], name: &str| -> Vec<Question> {
            let lines = lines.iter().zip(written.program.iter().cycle());
            lines
                .map(|(line, (_, program))| written.question(&mut compiler, name, program, line))
                .collect()
        };
        let (types, evaluations) =
            (questions(&written.types, "its type"), questions(&written.values, "its value"));
        let checks = if has_checks { compiler.add_all_checks() } else { Vec::new() };
        let claims =
            (0..written.properties.len()).map(|it| written.claim(&mut compiler, it)).collect();
        let claim_of_programs = written.claim_of_programs(&mut compiler);
        let (relations, typing) = (compiler.finish(), types.into_iter().next());
        Self {
            written,
            relations,
            typing,
            evaluations,
            claims,
            claim_of_programs,
            stock: OnceLock::new(),
            warnings: Vec::new(),
            checks,
        }
    }
}

impl Written {
    fn question(
        &self,
        compiler: &mut Compiler,
        name: &str,
        program: &Pattern,
        line: &Line,
    ) -> Question {
        let mut relation = |inputs: &[Pattern], outputs: &[Pattern], premises: &[Pattern]| {
            let conclusion = Pattern::Node(
                grammar::NOT,
                [std::slice::from_ref(program), inputs, outputs].concat(),
            );
            let rule = Rule { name: format!("`{name}`"), premises: premises.to_vec(), conclusion };
            compiler.add_line(rule, 1 + inputs.len())
        };
        let repeated =
            |(index, premise): (usize, &Pattern)| match self.grammar.role(premise.form()?) {
                Role::Judgment(own) => {
                    Some((index, self.declarations[own].repeats?, self.declarations[own].state?))
                }
                _ => None,
            };
        let result = std::slice::from_ref(&line.result);
        let whole = relation(&[], result, &line.premises);
        let Some((index, judgment, width)) = line.premises.iter().enumerate().find_map(repeated)
        else {
            return Question { slot: line.slot, whole, steps: None };
        };
        let (mut others, parts) = (line.premises.clone(), line.premises[index].parts());
        others.remove(index);
        let (inputs, end) = parts.split_at(parts.len() - width);
        let (start, finish) =
            (relation(&[], inputs, &others[..index]), relation(end, result, &others));
        let steps = Some(Steps { start, finish, judgment, width, end: end.to_vec() });
        Question { slot: line.slot, whole, steps }
    }
}
