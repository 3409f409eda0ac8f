//! The engine of calculi: what the search finds, as the data of the tools.

mod derivation;
pub(crate) mod description;
mod fuzzing;
mod trace;
mod verifying;

use indexmap::IndexSet;

use super::{Derivation, Description, Engine, Extent, FuzzReport, Highlight, Search, Trace, Wish};
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::logic::Calculus;
use crate::logic::grammar::{Mode, Slot};
use crate::logic::run::{Aim, Run, lacking};
use crate::logic::terms::Term;
use crate::logic::text::{Leaf, Lexed};
use crate::program::{Action, Outcome};
use crate::runtime::Limits;
use crate::source::{Snippet, Source};
use crate::tables::Tables;
use crate::written::{Findings, Task};

/// How many characters of a result are printed. Terms share parts, so one can be exponentially long.
const RESULT_WIDTH: usize = 4 << 20;

impl Calculus {
    fn fill(
        &self,
        outcome: &mut Outcome,
        source: &Source,
        action: Action,
        limits: &Limits,
    ) -> Result<(), Diagnostic> {
        let mut run = Run::new(self, limits);
        let program = match run.read_program(source) {
            Ok(program) => program,
            // A judgment is no program, but to run one can only mean to solve it.
            Err(error) => {
                let (goal, aim) = run.read_goal(source).map_err(|other| {
                    if self.written.program.is_some()
                        && !other.is(Code::Ambiguous)
                        && other.span() <= error.span()
                    {
                        error.clone()
                    } else {
                        other
                    }
                })?;
                (aim == Aim::Judgment).then_some(()).ok_or(error)?;
                run.prove(&goal, aim, false).map_err(|failure| failure.error)?;
                outcome.value = run
                    .claim(goal.relation, &goal.arguments)
                    .map(|it| run.text(&it, None, RESULT_WIDTH));
                return Ok(());
            }
        };
        if let Some(question) =
            self.typing.as_ref().filter(|_| matches!(action, Action::Check | Action::Run))
        {
            let r#type = run.r#type(question, &program, None)?;
            outcome.r#type = Some(written(&run, &r#type, question.slot));
        }
        if action != Action::Check {
            let question = self
                .evaluations
                .first()
                .ok_or_else(|| lacking(source, "way to run a program", "`its value is`"))?;
            let value = run.value(question, &program)?;
            outcome.value = Some(written(&run, &value, question.slot));
        }
        Ok(())
    }
}

fn written(run: &Run, result: &Term, slot: Slot) -> String {
    run.text(result, Some(slot), RESULT_WIDTH)
}

impl Engine for Calculus {
    fn parse(&self, source: &Source) -> Vec<Diagnostic> {
        let mut run = Run::new(self, &Limits::default());
        Vec::from_iter(run.read_program(source).err().and_then(|_| run.read_goal(source).err()))
    }

    fn outcome(&self, source: &Source, action: Action, limits: &Limits) -> Outcome {
        let mut outcome = Outcome::default();
        let error = self.fill(&mut outcome, source, action, limits).err();
        Outcome { errors: Vec::from_iter(error), ..outcome }
    }

    fn check_against(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<Outcome, Vec<Diagnostic>> {
        let mut run = Run::new(self, limits);
        let (program, question) = match (run.read_program(source), &self.typing) {
            (Ok(program), Some(question)) => (program, question),
            (read, _) => {
                return Ok(Outcome::failed(vec![read.err().unwrap_or(lacking(
                    source,
                    "types",
                    "`its type is`",
                ))]));
            }
        };
        let stated = run.read_apart(stated, question.slot).map_err(|error| vec![error])?;
        let wanted = written(&run, &stated, question.slot);
        Ok(match run.r#type(question, &program, Some(stated)) {
            Ok(r#type) => Outcome {
                r#type: Some(written(&run, &r#type, question.slot)),
                ..Outcome::default()
            },
            Err(error) => match self.outcome(source, Action::Check, limits).r#type {
                Some(own) if error.kind() == ErrorKind::Type => {
                    let (message, span) = (
                        format!("the program has type `{own}`, and not `{wanted}`"),
                        run.store.span_of(&program),
                    );
                    Outcome::failed(vec![Diagnostic::new(
                        Code::NotAsStated,
                        message,
                        span.unwrap_or_default(),
                        format!("this has type `{own}`"),
                    )])
                }
                _ => Outcome::failed(vec![error]),
            },
        })
    }

    fn derivation(&self, source: &Source, limits: &Limits, extent: Extent) -> Derivation {
        derivation::derivation(Run::new(self, limits), source, extent)
    }

    fn trace(&self, source: &Source, unchecked: bool, limits: &Limits, extent: Extent) -> Trace {
        let mut trace = Trace::default();
        let error = trace::fill(&mut trace, self, source, unchecked, limits, extent).err();
        Trace { errors: Vec::from_iter(error), ..trace }
    }

    fn verify(&self, task: Task) -> Result<Findings, Vec<Diagnostic>> {
        verifying::verify(&self.with_checks(), task).map_err(|error| vec![error])
    }

    fn opening(&self, goal: &Source, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
        verifying::opening(&self.with_checks(), goal, limits).map_err(|error| vec![error])
    }

    fn is_the_type(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<bool, Vec<Diagnostic>> {
        let mut run = Run::new(self, limits);
        let Some(question) = &self.typing else { return Ok(false) };
        let stated = run.read_written(stated, question.slot).map_err(|error| vec![error])?;
        let own = run.read_program(source).and_then(|program| run.r#type(question, &program, None));
        Ok(own.is_ok_and(|own| stated.is_ground() && run.store.is_renamed(&own, &stated)))
    }

    fn rule_names(&self) -> Vec<&str> {
        let judgments = self.relations.iter().filter(|relation| relation.is_judgment());
        let names = judgments.flat_map(|it| &it.clauses).map(|clause| &clause.rule.name[..]);
        IndexSet::<&str>::from_iter(names).into_iter().collect()
    }

    fn description(&self) -> Description {
        description::description(self)
    }

    fn fuzz(&self, search: &Search) -> FuzzReport {
        self.test_claims(search)
    }

    fn programs(&self, wish: Wish) -> Box<dyn Iterator<Item = String> + '_> {
        Box::new(self.supply(wish).into_iter().flatten())
    }

    fn shrunk(&self, program: &str, shows: &mut dyn FnMut(&str) -> bool) -> (usize, String) {
        self.shrunk_program(program, shows).unwrap_or((usize::MAX, program.to_owned()))
    }

    fn is_typed(&self) -> bool {
        self.typing.is_some()
    }

    fn keywords(&self) -> Vec<&str> {
        let tokens = self.written.grammar.tokens.iter().filter(|(_, mode)| **mode < Mode::Rule);
        tokens
            .map(|(text, _)| text.as_str())
            .filter(|it| it.starts_with(char::is_alphabetic))
            .collect()
    }

    fn highlights(&self, source: &Source) -> Vec<Highlight> {
        let mode = if self.written.program.is_some() { Mode::Program } else { Mode::Goal };
        let text = Snippet::program(source);
        let (lexed, mut all, mut open) =
            (Lexed::new(&self.written.grammar, text, mode), Vec::<Highlight>::new(), Vec::new());
        for (index, token) in lexed.tokens.iter().enumerate() {
            let (span, text, mut partner) = (lexed.span(index..index + 1), lexed.text(index), None);
            let class = match token.leaf {
                _ if ["(", "[", "{", "⟨"].contains(&text) => {
                    open.push(index);
                    "bracket"
                }
                _ if [")", "]", "}", "⟩"].contains(&text) => {
                    partner = open.pop().map(|opener| all[opener].span);
                    "bracket"
                }
                Leaf::Number => "literal",
                Leaf::Name(_) if text.starts_with('"') => "literal",
                Leaf::Nothing if !token.spells.is_empty() => "keyword",
                _ => "name",
            };
            all.push(Highlight { span, class, partner });
        }
        all.extend(lexed.comments.iter().map(|&span| Highlight {
            span,
            class: "comment",
            partner: None,
        }));
        all
    }

    fn comment_marks(&self) -> Vec<&str> {
        Vec::from_iter(self.written.grammar.comment_sign())
    }

    fn constructs(&self) -> Option<&Tables> {
        None
    }
}
