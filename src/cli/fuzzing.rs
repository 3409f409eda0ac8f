//! `gamut fuzz`.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::json;

use super::arguments::{Chance, DerivationFormat, SHOWN};
use super::console::{Done, Ink};
use super::{App, views};
use crate::diagnostic::wording::{counted, grouped, wrapped};
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools::{self, Counterexample, Extent, Search};

/// A search that is over sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(700);

pub(super) fn with_progress<T>(chance: &Chance, search: impl FnOnce(&Search) -> T) -> T {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} programs, {eta} left");
    let bar = ProgressBar::with_draw_target(Some(chance.count), ProgressDrawTarget::stderr());
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let advance = |generated| {
        if bar.elapsed() > PATIENCE {
            bar.set_position(generated);
        }
    };
    let result =
        search(&Search::default().seed(chance.seed).count(chance.count).on_progress(advance));
    bar.finish_and_clear();
    result
}

impl App<'_> {
    pub(super) fn fuzz(&self, name: Option<&str>, chance: &Chance) -> Done {
        let language = self.language(name)?;
        let report = with_progress(chance, |search| tools::fuzz(language, search));
        let found = report.counterexample.as_ref();
        if self.console.json {
            self.console.say(json!({
                "lang": language.name(),
                "seed": chance.seed,
                "generated": report.generated,
                "well_typed": report.well_typed,
                "unused_rules": report.unused_rules,
                "faulty_pictures": report.faulty_pictures,
                "counterexample": found.map(|it| &it.program),
                "fault": found.map(|it| &it.fault),
                "passed": report.passed(),
            }))?;
            return Ok(report.passed());
        }
        report.faulty_pictures.iter().for_each(|fault| self.console.warn("warning", fault));
        let (generated, well_typed) =
            (counted(report.generated as usize, "program"), grouped(report.well_typed));
        self.console.say(format!(
            "{}: {generated} generated from seed {}, {well_typed} well typed.",
            language.name(),
            chance.seed
        ))?;
        let verdict = match (found, &report.unused_rules[..]) {
            (Some(counterexample), _) => return self.show_counterexample(language, counterexample),
            (None, _) if !report.passed() => {
                "Too few were well typed to show anything; try a larger --count.".into()
            }
            (None, []) => "None went wrong, and every typing rule was used.".into(),
            (None, unused) => {
                format!("None went wrong, but no program used these rules: {}.", unused.join(", "))
            }
        };
        self.console.say(wrapped(&verdict, self.console.style.width))?;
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
