//! `gamut fuzz`.

use std::sync::Mutex;

use super::arguments::{Chance, DerivationFormat, SHOWN};
use super::console::{Done, Ink, Stop, refuse_for_a_rule};
use super::progress::Progress;
use super::{App, views};
use crate::diagnostic::wording::{counted, grouped, wrapped};
use crate::engine::{Counterexample, Extent, FuzzReport, Job, Search};
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools;

pub(super) fn with_progress<T>(chance: &Chance, work: impl FnOnce(&Search) -> T) -> T {
    let bar = Progress::new("programs");
    let progress = Some(Box::new(|done, count| bar.show(done, count)) as _);
    work(&Search {
        seed: chance.seed,
        count: chance.count,
        progress,
        threads: Some(on_every_core),
        limits: Limits::default(),
    })
}

fn on_every_core(jobs: Vec<Job>) {
    let cores = std::thread::available_parallelism().map_or(1, usize::from).min(jobs.len());
    let queue = Mutex::new(jobs);
    let work = || std::iter::from_fn(|| queue.lock().ok()?.pop()).for_each(|job| job());
    std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        (1..cores).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}

impl App<'_> {
    pub(super) fn fuzz(&self, name: Option<&str>, chance: &Chance) -> Done {
        let language = self.language(name)?;
        refuse_for_a_rule(&language.tables().flaws())?;
        let report = with_progress(chance, |search| tools::fuzz(language, search));
        if report.tallies.is_empty() && language.constructs().is_err() {
            let name = language.name();
            return Err(Stop::Usage(format!(
                "{name} claims nothing to test: it has no `properties`, and no `programs` that run"
            )));
        }
        let found = report.counterexample.as_ref();
        if self.console.json {
            let mut answer = tools::json::fuzzing(&report);
            (answer["lang"], answer["seed"]) = (language.name().into(), chance.seed.into());
            self.console.say(answer)?;
            return Ok(report.passed());
        }
        if !report.tallies.is_empty() {
            return self.show_trials(language, &report, chance.seed);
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

    fn show_trials(&self, language: &Language, report: &FuzzReport, seed: u64) -> Done {
        let (style, name) = (self.console.style, language.name());
        self.console
            .say(format!("{name}: {} tries from seed {seed}.", grouped(report.generated)))?;
        match &report.counterexample {
            Some(Counterexample { property: Some(property), breach: Some(breach), .. }) => {
                self.console
                    .say(format!("\n{}", views::trials::breach(property, breach, style)))?;
                return Ok(false);
            }
            Some(counterexample) => return self.show_counterexample(language, counterexample),
            None => {}
        }
        let verdict = match &report.unused_rules[..] {
            _ if !report.passed() => "Inconclusive: too few instances were decided. A larger --count may help, unless the premises never hold or the searches never end.".into(),
            [] => "No counterexample was found, and every rule was used.".into(),
            rules => format!("No counterexample was found, but no instance used {}.", rules.join(", ")),
        };
        self.console.say(format!(
            "{}\n{}",
            views::trials::tallies(report),
            wrapped(&verdict, style.width)
        ))?;
        Ok(report.passed())
    }

    fn show_counterexample(&self, language: &Language, counterexample: &Counterexample) -> Done {
        let (source, style) =
            (Source::new("counterexample", &counterexample.program), self.console.style);
        let verdict = if language.engine().is_typed() { "Unsound" } else { "Untyped" };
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
        if let Some(steps) = views::trace::lines(&trace, extent, style) {
            self.console.say(format!("\n{}\n\n{steps}", style.paint(Ink::Bold, "Its steps")))?;
        }
        Ok(false)
    }
}
