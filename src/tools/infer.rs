//! Type inference as a textbook shows it, from the record of the real unifier.

use rustc_hash::FxHashMap;

use super::Extent;
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::program::{Parsed, Program};
use crate::source::{Source, Span};
use crate::term::Term;
use crate::types::{Event, Meaning, Record};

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
    /// What the checker did, in its order.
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

/// One equation, generalisation or instance.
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
    inference_of(Program::parse(language, source), language, extent)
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
        let Some(mut checked) =
            self.check(infers.then(|| Record::with_events(extent.entries().min(STEP_LIMIT))))
        else {
            return Inference::default();
        };
        let r#type = checked.accepted.then(|| self.writer(&checked).whole(checked.r#type));
        let mut inference =
            Inference { infers, r#type, errors: checked.errors.clone(), ..Inference::default() };
        let Some(mut record) = checked.record.take() else { return inference };

        record.name_variables(
            &checked.context.types,
            &self.tree,
            checked.r#type,
            Meaning::Inside(self.root),
        );
        let mut writer = self.writer(&checked);
        record.lend_names(&mut writer);
        inference.solution = checked.accepted.then(|| writer.whole(checked.r#type));
        // One wide expression can be the origin of every equation.
        let mut printed = FxHashMap::default();
        let mut print = |term: Term| {
            printed
                .entry(term)
                .or_insert_with(|| self.tables.notation.print(&self.tree, term, TERM_WIDTH))
                .clone()
        };
        for (meaning, name) in record.variables.values() {
            let meaning = match *meaning {
                Meaning::Name(name) => self.tree.spelling(name).to_owned(),
                Meaning::Expression(term) => print(term),
                Meaning::Instance(name) => {
                    format!("a generic variable of {}, at one use", self.tree.spelling(name))
                }
                Meaning::Inside(term) => format!("part of the type of {}", print(term)),
            };
            inference.variables.extend(name.clone().map(|name| (name, meaning)));
        }

        inference.omitted = record.event_count - record.events.len();
        let mut so_far = Vec::new();
        for event in record.events {
            let (kind, term, span, statement) = match &event {
                Event::Equation { term, left, right, .. } => {
                    ("equation", print(*term), self.tree.span(*term), format!("{left} = {right}"))
                }
                Event::Generalized { name, scheme } => {
                    let spelling = self.tree.spelling(*name);
                    (
                        "generalization",
                        spelling.to_owned(),
                        name.span,
                        format!("{spelling} : {scheme}"),
                    )
                }
                Event::Instance { name, scheme, instance } => (
                    "instance",
                    self.tree.spelling(*name).to_owned(),
                    name.span,
                    format!("{scheme} ≥ {instance}"),
                ),
            };
            let (mut parts, mut solved, mut failure) = Default::default();
            if let Event::Equation {
                parts: found, solved: new, substitution, failure: fault, ..
            } = event
            {
                so_far = if fault.is_none() { substitution } else { so_far };
                (parts, solved, failure) = (found, new, fault);
            }
            inference.steps.push(InferenceStep {
                kind,
                term,
                span,
                statement,
                parts,
                solved,
                substitution: so_far.clone(),
                failure,
            });
        }
        inference
    }
}
