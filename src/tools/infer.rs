//! Type inference as a textbook shows it, from the language's own rules and the real unifier.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::engine::Extent;
use crate::language::Language;
use crate::program::{Parsed, Program};
use crate::source::{Source, Span};
use crate::term::{Name, Term};
use crate::types::{Line, Meaning, Place, Solving, Working};

/// Each step writes out the substitution so far, which is slow for very many.
const STEP_LIMIT: usize = 2_000;
/// How long an expression may be where it only says which one is meant.
const TERM_WIDTH: usize = 60;

/// How a program's type was inferred.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inference {
    /// Whether the language infers anything. If not, all else but the errors is empty.
    pub infers: bool,
    /// Each type variable, with the name or expression whose type it is.
    pub variables: Vec<(String, String)>,
    /// The equations before any is solved, by expression from the outside in.
    pub equations: Vec<Equation>,
    /// Their solution, one at a time, up to the first that has none.
    pub steps: Vec<InferenceStep>,
    /// How many later steps were left out.
    pub omitted: usize,
    /// The type of an accepted program, in the variables above.
    pub solution: Option<String>,
    /// The same type as `check` prints it.
    pub r#type: Option<String>,
    /// Why the program is rejected.
    pub errors: Vec<Diagnostic>,
}

/// What the rule for an expression says of two types.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equation {
    /// The expression.
    pub term: String,
    /// Where it is written.
    pub span: Span,
    /// One type.
    pub left: String,
    /// `=`, or `<:` under subtyping.
    pub relation: &'static str,
    /// The other.
    pub right: String,
}

impl std::fmt::Display for Equation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} {} {}", self.left, self.relation, self.right)
    }
}

/// The solving of one equation, or a generalisation, or an instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InferenceStep {
    /// `equation`, `generalization` or `instance`.
    pub kind: &'static str,
    /// The expression or name that it came from.
    pub term: String,
    /// Where that is written.
    pub span: Span,
    /// The equation; or the name with its new scheme; or the scheme with its instance.
    pub statement: String,
    /// The equation under the substitution so far, if that changes it.
    pub becomes: Option<String>,
    /// The simpler equations that it was taken apart into.
    pub parts: Vec<String>,
    /// The variables that it solved, each with its solution.
    pub solved: Vec<(String, String)>,
    /// The variables that are solved so far; of very many, the last hundred or so.
    pub substitution: Vec<(String, String)>,
    /// The clash or the failed occurs check, if it has no solution.
    pub failure: Option<String>,
}

/// Checks a program, and gives each equation with how it was solved.
pub fn infer(source: &Source, language: &Language, extent: Extent) -> Inference {
    inference_of(language.program(source), language, extent)
}

pub(super) fn inference_of(parsed: Parsed, language: &Language, extent: Extent) -> Inference {
    match parsed {
        Ok(program) => program.inference(extent),
        Err(errors) => {
            Inference { errors, infers: language.tables().infers(), ..Inference::default() }
        }
    }
}

impl Program<'_> {
    pub(super) fn inference(&self, extent: Extent) -> Inference {
        let infers = self.tables.infers();
        let Some(checked) = self.check(None) else { return Inference::default() };
        let r#type = checked.accepted.then(|| self.writer(&checked).whole(checked.r#type));
        let mut inference =
            Inference { infers, r#type, errors: checked.errors, ..Inference::default() };
        let is_finished = inference.errors.iter().all(|it| it.kind() != ErrorKind::Limit);
        let working =
            (infers && is_finished).then(|| Working::new(self.job(), self.root, &self.context));
        if let Some(mut working) = working.flatten() {
            let limit = extent.entries().min(STEP_LIMIT);
            let mut lines = std::mem::take(&mut working.lines);
            inference.omitted = lines.len().saturating_sub(limit);
            lines.truncate(limit);
            // A line brings in two variables or so.
            let variables = working.variables.iter().take(2 * limit);
            inference.variables =
                variables.map(|(name, it)| (name.clone(), self.explain(*it))).collect();
            inference.equations = self.equations(&mut working, &lines);
            inference.steps = self.solve(&mut working, &lines, &inference.equations);
            match inference.steps.last() {
                Some(last) if last.failure.is_some() => inference.omitted = 0,
                _ if checked.accepted && inference.omitted == 0 => {
                    inference.solution = working.solution()
                }
                _ => {}
            }
        }
        let solution = inference.solution.or_else(|| inference.r#type.clone().filter(|_| infers));
        Inference { solution, ..inference }
    }

    fn briefly(&self, term: Term) -> String {
        self.tables.notation.print(&self.tree, term, TERM_WIDTH)
    }

    fn explain(&self, meaning: Meaning) -> String {
        match meaning {
            Meaning::Name(name) => self.tree.spelling(name).to_owned(),
            Meaning::Expression(term) => self.briefly(term),
            Meaning::Instance(name) => {
                format!("a generic variable of {}, at one use", self.tree.spelling(name))
            }
            Meaning::Inside(term) => format!("part of the type of {}", self.briefly(term)),
        }
    }

    fn equations(&self, working: &mut Working, lines: &[(Place, Line)]) -> Vec<Equation> {
        let mut equations = Vec::new();
        // One wide expression can be the origin of every equation, so it is printed once.
        for own in lines.chunk_by(|one, next| one.0.term == next.0.term) {
            let (term, span) = (self.briefly(own[0].0.term), self.tree.span(own[0].0.term));
            for (_, line) in own {
                let &Line::Equation(left, right, origin) = line else { continue };
                let ([left, right], relation) =
                    ([left, right].map(|it| working.write(it)), working.relation(origin));
                equations.push(Equation { term: term.clone(), span, left, relation, right });
            }
        }
        equations
    }

    fn solve(
        &self,
        working: &mut Working,
        lines: &[(Place, Line)],
        equations: &[Equation],
    ) -> Vec<InferenceStep> {
        let (mut steps, mut equations) = (Vec::new(), equations.iter());
        for (_, line) in lines {
            let of_name = |kind, name: &Name, statement| {
                (kind, self.tree.spelling(*name).to_owned(), name.span, statement)
            };
            let (mut solving, mut becomes) = (Solving::default(), None);
            let (kind, term, span, statement) = match line {
                &Line::Equation(left, right, _) => {
                    let Some(equation) = equations.next() else { break };
                    solving = working.solve(left, right);
                    becomes = Some(solving.sides.join(&format!(" {} ", equation.relation)));
                    ("equation", equation.term.clone(), equation.span, equation.to_string())
                }
                Line::Generalization(name, of, generic) => {
                    let scheme = working.scheme(*of, generic);
                    of_name(
                        "generalization",
                        name,
                        format!("{} : {scheme}", self.tree.spelling(*name)),
                    )
                }
                Line::Instance(name, of, generic, instance) => {
                    let scheme = working.scheme(*of, generic);
                    of_name("instance", name, format!("{scheme} ≥ {}", working.write(*instance)))
                }
            };
            let Solving { parts, solved, failure, .. } = solving;
            let (becomes, has_failed) = (becomes.filter(|it| *it != statement), failure.is_some());
            let substitution = working.substitution();
            steps.push(InferenceStep {
                kind,
                term,
                span,
                statement,
                becomes,
                parts,
                solved,
                substitution,
                failure,
            });
            if has_failed {
                break;
            }
        }
        steps
    }
}
