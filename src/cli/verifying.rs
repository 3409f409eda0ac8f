//! `gamut verify`.

use super::App;
use super::arguments::Verify;
use super::console::{Done, Stop, refuse_for_a_rule};
use super::views;
use crate::source::Source;
use crate::tools::json;
use crate::written::Task;

impl App<'_> {
    pub(super) fn verify(&self, Verify { input, goal, hint, bounds }: &Verify) -> Done {
        let (work, language) = self.program(input)?;
        let (goal, limits) =
            (goal.as_ref().map(|text| Source::new("--goal", text)), bounds.limits());
        let task = Task { work: &work, goal: goal.as_ref(), wants_a_hint: *hint, limits: &limits };
        let findings = match (language.engine().verify(task), goal) {
            (Ok(findings), _) => findings.sorted(),
            (Err(errors), goal) => {
                refuse_for_a_rule(&errors)?;
                let message = format!("what follows --goal cannot be read in {}", language.name());
                return Err(Stop::Faulty { message, errors, source: goal.unwrap_or(work) });
            }
        };
        refuse_for_a_rule(&findings.errors)?;
        if self.console.json {
            self.console.say(json::findings(language, &findings, &work))?;
        } else {
            self.console.report(&findings.errors, &work);
            self.console.say(views::findings::summary(&findings, &work, self.console.style))?;
        }
        Ok(findings.is_right())
    }
}
