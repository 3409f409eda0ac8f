//! `gamut fuzz`.

use super::arguments::{Chance, DerivationFormat, SHOWN};
use super::console::{Done, Ink, Stop, refuse_for_a_rule};
use super::progress::Progress;
use super::{App, views};
use crate::diagnostic::wording::{counted, grouped, wrapped};
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools::{self, Counterexample, Extent, Search};

pub(super) fn with_progress<T>(
    chance: &Chance,
    usual: u64,
    search: impl FnOnce(&Search) -> T,
) -> T {
    let count = chance.count.unwrap_or(usual);
    let progress = Progress::new(count, "programs");
    search(&Search::default().seed(chance.seed).count(count).on_progress(|it| progress.show(it)))
}

impl App<'_> {
    pub(super) fn fuzz(&self, name: Option<&str>, chance: &Chance) -> Done {
        let language = self.language(name)?;
        refuse_for_a_rule(&language.constructs().map_err(Stop::Usage)?.flaws())?;
        let report =
            with_progress(chance, tools::fuzz::COUNT, |search| tools::fuzz(language, search));
        let found = report.counterexample.as_ref();
        if self.console.json {
            let mut answer = tools::json::fuzzing(&report);
            (answer["lang"], answer["seed"]) = (language.name().into(), chance.seed.into());
            self.console.say(answer)?;
            return Ok(report.passed());
        }
        report.faulty_pictures.iter().for_each(|fault| self.console.warn("warning", fault));
        let (generated, well_typed) =
            (counted(report.generated as usize, "program"), grouped(report.well_typed));
        let mut lines = vec![format!(
            "{}: {generated} generated from seed {}, {well_typed} well typed.",
            language.name(),
            chance.seed
        )];
        let unused = report.unused_rules.join(", ");
        match found {
            Some(counterexample) => {
                self.console.say(lines.concat())?;
                return self.show_counterexample(language, counterexample);
            }
            None if report.is_conclusive() => {
                lines.push("None went wrong, and every typing rule was used.".into())
            }
            None if report.passed() => {
                lines.insert(0, format!("Inconclusive: no program used these rules: {unused}."));
                lines.push("None of those went wrong.".into());
            }
            None => lines.insert(
                0,
                "Inconclusive: too few programs were well typed; try a larger --count.".into(),
            ),
        }
        let lines: Vec<String> =
            lines.iter().map(|it| wrapped(it, self.console.style.width)).collect();
        self.console.say(lines.join("\n"))?;
        Ok(report.passed())
    }

    fn show_counterexample(&self, language: &Language, counterexample: &Counterexample) -> Done {
        let (source, style) =
            (Source::new("counterexample", &counterexample.program), self.console.style);
        let verdict = if language.tables().rules.typed { "Unsound" } else { "Untyped" };
        let heading = wrapped(
            &format!("{verdict}: this program is accepted, but {}", counterexample.fault),
            style.width,
        );
        self.console.say(format!(
            "\n{}\n\n{}",
            style.paint(Ink::Red, heading),
            views::indented(source.text(), 4)
        ))?;

        let derivation = tools::derive(&source, language, SHOWN);
        if !derivation.judgments.is_empty() {
            let drawn = views::derivation::drawn(&derivation, DerivationFormat::Text, SHOWN, style);
            self.console
                .say(format!("\n{}\n\n{drawn}", style.paint(Ink::Bold, "Its derivation")))?;
        }
        let extent = Extent::UpTo(12);
        let trace = tools::step(&source, language, false, &Limits::default(), extent);
        let steps = views::trace::lines(&trace, extent, style).unwrap_or_default();
        self.console.say(format!("\n{}\n\n{steps}", style.paint(Ink::Bold, "Its steps")))?;
        Ok(false)
    }
}
