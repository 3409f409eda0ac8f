//! Whether an exercise can be done, and an answer to it.

use super::grading::{REJECTED, is_a_rejection};
use super::reading::malformed;
use super::{Exercise, Kind, Question};
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::engine::variant::fuzzing::inhabitant;
use crate::engine::{Extent, Search, Trace, Wish};
use crate::program::Action;
use crate::runtime::Limits;
use crate::source::Source;
use crate::syntax::Elidable;
use crate::tools::find::find_several;

/// The columns of a step, beside its arrow.
const WIDTH: usize = 72;
/// How many differences between two languages are looked at for one that goes the right way.
const DIFFERENCES: usize = 3;
/// How many programs of a calculus are looked at for one of some type.
const CANDIDATES: usize = 200;

type Found = Result<Option<String>, Vec<Diagnostic>>;

impl Exercise<'_> {
    /// An answer that earns the points: the sheet's own, or one that is worked out. If that takes a
    /// search, there is none unless it `may_search`. The errors point into the sheet.
    pub fn answer(&self, question: Question, may_search: bool, limits: &Limits) -> Found {
        let within = |phrase: &crate::written::Phrase, errors: Vec<Diagnostic>, note: &str| {
            Vec::from_iter(
                errors.into_iter().map(|it| phrase.located(it).with_note(note.to_owned())),
            )
        };
        let note = format!("so the exercise on line {} cannot be done", self.line);
        let worked_out =
            question.worked_out(limits).map_err(|it| within(&self.question, it, &note));
        if let Some(key) = &self.key {
            let is_unreadable =
                |errors: &Vec<Diagnostic>| errors.iter().any(|it| it.kind() == ErrorKind::Syntax);
            worked_out.err().filter(is_unreadable).map_or(Ok(()), Err)?;
            let errors = question.faults(&key.source, limits);
            let errors = within(key, errors, "so the sheet's own answer is wrong");
            return if errors.is_empty() {
                Ok(Some(key.text().trim_matches(['\n', '\r']).into()))
            } else {
                Err(errors)
            };
        }
        let is_right =
            |answer: &String| question.faults(&Source::new("", answer), limits).is_empty();
        let found = match worked_out? {
            Some(answer) => Some(answer).filter(is_right),
            None if may_search => question.searched().into_iter().find(is_right),
            None => return Ok(None),
        };
        let help = "if there is one, put it in an `answer` block after the exercise".to_owned();
        let none =
            malformed("no answer to this exercise was found", self.heading, "it may have none");
        found.map(Some).ok_or_else(|| vec![none.with_help(help)])
    }
}

impl Question<'_> {
    /// The answer, unless it has to be searched for. The errors point into the question.
    fn worked_out(self, limits: &Limits) -> Found {
        let (engine, text) = (self.languages[0].engine(), self.text);
        let whole = crate::source::Snippet::whole(text);
        let untyped = || {
            let message = format!("{} is untyped", self.languages[0].name());
            vec![Diagnostic::new(
                Code::MalformedSheet,
                message,
                whole.span,
                "nothing here has a type",
            )]
        };
        match self.kind {
            Kind::Derive => match engine.derivation(text, limits, Extent::Whole) {
                derivation if !derivation.errors.is_empty() => Err(derivation.errors),
                derivation if derivation.judgments.is_empty() => Err(untyped()),
                derivation => Ok(Some(derivation.indented().0)),
            },
            Kind::Step => {
                let is_rejected =
                    is_a_rejection(&engine.outcome(text, Action::Check, limits).errors);
                let trace = engine.trace(text, is_rejected, limits, Extent::Whole);
                let has_no_end = trace.errors.iter().any(|it| it.kind() == ErrorKind::Limit);
                if trace.steps.is_empty() || has_no_end {
                    Err(trace.errors)
                } else {
                    Ok(Some(reductions(&trace)))
                }
            }
            Kind::Type | Kind::Inhabit if !engine.is_typed() => Err(untyped()),
            Kind::Type => match engine.outcome(text, Action::Check, limits) {
                outcome if is_a_rejection(&outcome.errors) => Ok(Some(REJECTED.into())),
                outcome if outcome.errors.is_empty() => {
                    Ok(Some(outcome.r#type.unwrap_or_default()))
                }
                outcome => Err(outcome.errors),
            },
            Kind::Inhabit => engine.is_the_type(&Source::new("", ""), text, limits).map(|_| None),
            Kind::Separate => Ok(None),
        }
    }

    /// Programs that may be answers.
    fn searched(self) -> Vec<String> {
        let [first, second] = self.languages;
        if self.kind == Kind::Inhabit && first.constructs().is_err() {
            let wish = Wish { stated: Some(self.text), ..Wish::default() };
            let mut programs = Vec::from_iter(first.engine().programs(wish).take(CANDIDATES));
            programs.sort_by_key(String::len);
            return programs;
        } else if self.kind == Kind::Inhabit {
            return Vec::from_iter(inhabitant(first.tables(), self.text, |program| {
                self.assumption_in(program).is_none()
            }));
        }
        let mut found = find_several(first, second, &Search::default(), 1).1;
        if found.iter().any(|(program, _)| program.name() != first.name()) {
            found = find_several(first, second, &Search::default(), DIFFERENCES).1;
        }
        found.into_iter().map(|(program, _)| program.text().to_owned()).collect()
    }
}

/// Steps as `verify` reads them.
fn reductions(trace: &Trace) -> String {
    let laid_out = |label: String, term: &Elidable| {
        let margin = format!("\n{:1$}", "", label.chars().count().min(WIDTH / 2));
        label + &term.laid_out(WIDTH - margin.len(), usize::MAX).text.replace('\n', &margin)
    };
    let (mut lines, mut last, mut stored) = (Vec::new(), None, Vec::new());
    for step in &trace.steps {
        let reading = &step.reading;
        // A name that is unrolled looks as it did.
        if last.replace(reading.program.text()) != last || step.rule.as_deref() != Some("Unroll") {
            lines.push(match &step.rule {
                Some(rule) => format!("{}  by {rule}", laid_out("--> ".into(), &reading.program)),
                None => laid_out(String::new(), &reading.program),
            });
        }
        lines.extend(
            reading
                .definitions
                .iter()
                .map(|(name, it)| laid_out(format!("    where {name} = "), it)),
        );
        let store = Vec::from_iter(
            reading.store.iter().map(|(place, it)| laid_out(format!("    store: {place} ↦ "), it)),
        );
        if store != stored {
            lines.extend(store.iter().cloned());
            stored = store;
        }
    }
    lines.join("\n")
}
