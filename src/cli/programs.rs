//! The commands that take one program.

use serde_json::json;

use super::arguments::{DerivationFormat, InferenceFormat, Input, Run};
use super::console::{Done, Stop};
use super::{App, views};
use crate::engine::{Derivation, Extent, Trace};
use crate::language::Language;
use crate::program::{Action, Answer, Outcome};
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools;
use crate::tools::{Inference, json};

impl App<'_> {
    pub(super) fn run(&self, run: &Run) -> Done {
        let (source, language) = self.program(&run.input)?;
        let evaluate = if run.unchecked { Language::run_unchecked } else { Language::run };
        let outcome = evaluate(language, &source, &run.bounds.limits());
        self.show_outcome(language, &source, outcome, |outcome| {
            lines(outcome, &outcome.value, |it| &it.value)
        })
    }

    pub(super) fn check(&self, input: &Input, stated: Option<&str>, limits: &Limits) -> Done {
        let (source, language) = self.program(input)?;
        let outcome = match stated {
            Some(stated) => {
                checked_against(language, &source, Source::new("--type", stated), limits)?
            }
            None => language.engine().outcome(&source, Action::Check, limits),
        };
        self.show_outcome(language, &source, outcome, |outcome| type_line(language, outcome))
    }

    fn show_outcome(
        &self,
        language: &Language,
        source: &Source,
        mut outcome: Outcome,
        text: impl FnOnce(&Outcome) -> Option<String>,
    ) -> Done {
        self.registry.advise(language, source, &mut outcome.errors);
        self.console.show(
            &outcome.errors,
            source,
            || json::outcome(language, &outcome, source),
            || text(&outcome),
        )
    }

    pub(super) fn translate(&self, input: &Input, to: &str) -> Done {
        let (to, (source, from)) = (self.language(Some(to))?, self.program(input)?);
        from.constructs().and(to.constructs()).map_err(Stop::Usage)?;
        let (translation, mut errors) = match tools::translate(&source, from, to) {
            Ok(translation) => (Some(translation), Vec::new()),
            Err(errors) => (None, errors),
        };
        self.registry.advise(from, &source, &mut errors);
        let warning = translation.as_ref().filter(|it| it.untypable).map(|_| {
            format!("no annotations could type this program in {}; these are the best guess, and its checker refuses them", to.name())
        });
        let (text, caveat) = translation.map(|it| (it.text, it.caveat)).unzip();
        let warnings: Vec<String> = warning.into_iter().chain(caveat.flatten()).collect();
        let warning = (!warnings.is_empty()).then(|| warnings.join("; "));
        let json = || json!({"lang": to.name(), "program": text, "warning": warning, "errors": json::errors(&errors, &source)});
        let done = self.console.show(&errors, &source, json, || text.clone());
        warning
            .iter()
            .filter(|_| !self.console.json)
            .for_each(|warning| self.console.warn("warning", warning));
        done
    }

    pub(super) fn derive(
        &self,
        input: &Input,
        format: DerivationFormat,
        limits: &Limits,
        extent: Extent,
    ) -> Done {
        let (source, language) = self.program(input)?;
        let mut derivation = language.engine().derivation(&source, limits, extent);
        self.registry.advise(language, &source, &mut derivation.errors);
        self.show_derivation(language, &source, &derivation, format, extent)
    }

    pub(super) fn show_derivation(
        &self,
        language: &Language,
        source: &Source,
        derivation: &Derivation,
        format: DerivationFormat,
        extent: Extent,
    ) -> Done {
        let text = || match derivation.judgments[..] {
            [] => derivation.errors.is_empty().then(|| untyped(language, "derivation")),
            _ => Some(views::derivation::drawn(derivation, format, extent, self.console.style)),
        };
        json::with_stack_for(derivation, || {
            self.console.show(
                &derivation.errors,
                source,
                || json::derivation(derivation, source),
                text,
            )
        })
    }

    pub(super) fn infer(&self, input: &Input, format: InferenceFormat, extent: Extent) -> Done {
        let (source, language) = self.program(input)?;
        let mut inference = tools::infer(&source, language, extent);
        self.registry.advise(language, &source, &mut inference.errors);
        self.show_inference(language, &source, &inference, format, extent)
    }

    pub(super) fn show_inference(
        &self,
        language: &Language,
        source: &Source,
        inference: &Inference,
        format: InferenceFormat,
        extent: Extent,
    ) -> Done {
        language.constructs().map_err(Stop::Usage)?;
        let text = || match inference.infers {
            true if format == InferenceFormat::Latex => Some(tools::latex::working(inference)),
            true => views::inference::page(inference, extent, self.console.style),
            false if !language.tables().rules.typed => {
                Some(untyped(language, "inference, and nothing for `derive` to draw"))
            }
            false => Some(format!(
                "{} infers nothing: each type is written, or computed from those that are.\n`gamut derive` shows how.",
                language.name()
            )),
        };
        self.console.show(&inference.errors, source, || json::inference(inference, source), text)
    }

    pub(super) fn step(&self, run: &Run, extent: Extent) -> Done {
        let (source, language) = self.program(&run.input)?;
        let mut trace = tools::step(&source, language, run.unchecked, &run.bounds.limits(), extent);
        self.registry.advise(language, &source, &mut trace.errors);
        if let Some(last) =
            trace.errors.last_mut().filter(|error| error.rule().is_some() && trace.steps.is_empty())
        {
            last.add_help("`--unchecked` steps through it all the same".into());
        }
        self.show_trace(&source, &trace, extent)
    }

    pub(super) fn show_trace(&self, source: &Source, trace: &Trace, extent: Extent) -> Done {
        self.console.show(
            &trace.errors,
            source,
            || json::trace(trace, source, 80),
            || views::trace::lines(trace, extent, self.console.style),
        )
    }
}

fn checked_against(
    language: &Language,
    source: &Source,
    stated: Source,
    limits: &Limits,
) -> Result<Outcome, Stop> {
    if !language.engine().is_typed() {
        return Err(Stop::Usage(format!(
            "{} is untyped, so --type has nothing to test",
            language.name()
        )));
    }
    language.engine().check_against(source, &stated, limits).map_err(|errors| {
        let message = format!("what follows --type is not a type of {}", language.name());
        Stop::Faulty { message, errors, source: stated }
    })
}

/// What `check` prints.
pub(super) fn type_line(language: &Language, outcome: &Outcome) -> Option<String> {
    let untyped = || format!("{} is untyped; the program's syntax is right", language.name());
    let types = lines(outcome, &outcome.r#type, |it| &it.r#type);
    // A judgment in the place of a program is solved.
    let line = types.or(outcome.value.clone()).or((!language.engine().is_typed()).then(untyped));
    line.filter(|_| outcome.errors.is_empty())
}

/// A line for each result, or else that of the `whole` program.
fn lines(
    outcome: &Outcome,
    whole: &Option<String>,
    line: fn(&Answer) -> &Option<String>,
) -> Option<String> {
    let lines: Vec<&str> = outcome.results.iter().filter_map(|it| line(it).as_deref()).collect();
    if lines.is_empty() { whole.clone() } else { Some(lines.join("\n")) }
}

fn untyped(language: &Language, missing: &str) -> String {
    format!(
        "{} is untyped, so there is no {missing}.\n`gamut step` shows how a program runs.",
        language.name()
    )
}
