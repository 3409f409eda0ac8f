//! The requests of a student who writes a derivation, a reduction, or the answer to an exercise.

use serde_json::{Value, json};

use super::{Request, SEARCH_FUEL};
use crate::diagnostic::Diagnostic;
use crate::engine::Extent;
use crate::language::Language;
use crate::source::Source;
use crate::tools::json;
use crate::tools::sheet::{Kind, Question};
use crate::written::Task;

/// The longest work that is checked, in bytes. It repeats its program many times.
const WORK_LIMIT: usize = 1 << 20;

impl Request<'_> {
    fn work(&self, key: &str) -> Result<Source, String> {
        let text = Some(self.text(key)?).filter(|text| text.len() <= WORK_LIMIT);
        let too_long = || format!("the playground checks work of up to {} MiB", WORK_LIMIT >> 20);
        Ok(Source::new("work", text.ok_or_else(too_long)?))
    }

    /// The first line of work on a program or a judgment, and the rules that it may name.
    pub(super) fn opening(&self, language: &Language, goal: &Source) -> Value {
        let (engine, limits) = (language.engine(), self.limits.clone().fuel(SEARCH_FUEL));
        let line = match self.fields["reduces"] == true {
            true => {
                let first = |unchecked| {
                    engine.trace(goal, unchecked, &limits.clone().fuel(0), Extent::Whole)
                };
                let trace = Some(first(false))
                    .filter(|it| !it.steps.is_empty())
                    .unwrap_or_else(|| first(true));
                trace.steps.first().map(|step| step.term.clone()).ok_or(trace.errors)
            }
            false => engine.opening(goal, &limits),
        };
        let errors = json::errors(line.as_ref().err().map_or(&[], Vec::as_slice), goal);
        json!({"line": line.ok(), "rules": engine.rule_names(), "errors": errors})
    }

    pub(super) fn verification(&self, language: &Language, goal: &Source) -> Result<Value, String> {
        let (work, wants_a_hint) = (self.work("work")?, self.fields["hint"] == true);
        let goal = Some(goal).filter(|goal| !goal.text().trim().is_empty());
        let task = Task {
            work: &work,
            goal,
            wants_a_hint,
            limits: &self.limits.clone().fuel(SEARCH_FUEL),
        };
        let unreadable =
            |errors: Vec<Diagnostic>| format!("the goal cannot be read: {}", errors[0].message());
        let mut findings = language.engine().verify(task).map_err(unreadable)?.sorted();
        findings.errors.iter_mut().for_each(Diagnostic::forget_commands);
        let missing = findings.missing.iter().map(|(span, premises)| {
            json!({"line": work.position(span.start()).line, "premises": premises})
        });
        let mut answer = json::findings(language, &findings, &work);
        answer["missing"] = missing.collect();
        Ok(answer)
    }

    /// Grades the `answer` to an exercise, as `gamut grade` would.
    pub(super) fn grading(&self) -> Result<Value, String> {
        let kind = Kind::named(self.text("kind")?).ok_or("there is no such kind of exercise")?;
        let dialects = self.fields["languages"].as_array().map_or(&[][..], Vec::as_slice);
        let ends = dialects.first().zip(dialects.last()).ok_or("the request needs `languages`")?;
        let [first, second] = [ends.0, ends.1]
            .map(|fields| Request { fields, limits: self.limits.clone(), ..*self }.language());
        let (text, answer) = (self.work("question")?, self.work("answer")?);
        let question = Question { kind, languages: [&*first?, &*second?], text: &text };
        let mut errors = question.faults(&answer, &self.limits.clone().fuel(SEARCH_FUEL));
        errors.iter_mut().for_each(Diagnostic::forget_commands);
        Ok(json!({"ok": errors.is_empty(), "errors": json::errors(&errors, &answer)}))
    }
}
