//! `gamut audit` and `gamut generate`.

use serde_json::{Value, json};

use super::App;
use super::arguments::{Audit, Chance, SuiteFormat};
use super::console::{Done, Ink, Stop, refuse_for_a_rule};
use super::fuzzing::with_progress;
use super::peer::Outsider;
use crate::diagnostic::wording::{counted, quoted, wrapped};
use crate::engine::Search;
use crate::language::Language;
use crate::tools;
use crate::tools::audit;
use crate::tools::audit::Disagreement;
use crate::tools::suite::{Ban, formats, samples};

/// How many programs a suite has, unless it is told; and at most.
const SUITE: u64 = 100;
const LONGEST_SUITE: u64 = 200_000;

fn bounded(chance: &Chance) -> Result<(), Stop> {
    match chance.count {
        Some(0) => Err(Stop::Usage("--count must be at least 1".into())),
        Some(count) if count > LONGEST_SUITE => {
            Err(Stop::Usage("--count can be 200,000 at most".into()))
        }
        _ => Ok(()),
    }
}

pub(super) fn has_programs(language: &Language) -> Result<(), Stop> {
    refuse_for_a_rule(&language.tables().flaws())?;
    let why = || {
        format!(
            "{} has no programs to generate; `a program is`, under `programs`, says what they are",
            language.name()
        )
    };
    let has_some = language.constructs().is_ok() || tools::programs(language, 0).next().is_some();
    has_some.then_some(()).ok_or_else(|| Stop::Usage(why()))
}

fn ban(language: &Language, words: &[String]) -> Result<Ban, Stop> {
    Ban::of(language, words).map_err(|word| {
        let name = language.name();
        Stop::Usage(format!(
            "{name} has no form or rule {}; `gamut describe {name}` lists them",
            quoted(word)
        ))
    })
}

impl App<'_> {
    pub(super) fn generate(
        &self,
        name: Option<&str>,
        format: SuiteFormat,
        without: &[String],
        chance: &Chance,
    ) -> Done {
        let (language, count) = (self.language(name)?, chance.count.unwrap_or(SUITE) as usize);
        bounded(chance)?;
        has_programs(language)?;
        let suite = samples(
            language,
            &Search::default().seed(chance.seed),
            count,
            true,
            &ban(language, without)?,
        );
        let objects = || suite.iter().map(formats::object);
        self.console.say(match format {
            _ if self.console.json => {
                json!({"lang": language.name(), "programs": objects().collect::<Value>()})
                    .to_string()
            }
            SuiteFormat::Jsonl => objects().map(|it| it.to_string()).collect::<Vec<_>>().join("\n"),
            SuiteFormat::Rkt => formats::plai(language, &suite),
            SuiteFormat::Scm => formats::eopl(language, &suite),
        })?;
        if suite.len() < count {
            self.console.warn(
                "warning",
                &format!("only {} could be made", counted(suite.len(), "different program")),
            );
        }
        Ok(true)
    }

    pub(super) fn audit(&self, arguments: &Audit) -> Done {
        let (language, values) = (self.language(arguments.name.as_deref())?, arguments.values);
        bounded(&arguments.chance)?;
        has_programs(language)?;
        if !values && !language.engine().is_typed() {
            return Err(Stop::Usage(format!(
                "{} is untyped; --values holds an interpreter against it",
                language.name()
            )));
        }
        let unusable = |why| {
            Stop::Usage(format!(
                "{} cannot be audited: {why}",
                quoted(&arguments.command.join(" "))
            ))
        };
        let ban = ban(language, &arguments.without)?;
        let mut outsider =
            Outsider::start(&arguments.command, arguments.timeout).map_err(unusable)?;
        let audit = with_progress(&arguments.chance, |search| {
            audit::audit(language, search, values, &ban, &mut outsider)
        });
        let (has_answered, failure) = (outsider.has_answered(), outsider.failure.take());
        drop(outsider);
        if !has_answered {
            let why = failure.unwrap_or_else(|| "it never answers".into());
            return Err(unusable(format!(
                "{why}\nIt must write one line for each line that it reads, and flush it."
            )));
        }
        let agree = audit.disagreements.is_empty()
            && failure.is_none()
            && audit.unconfirmed == 0
            && audit.tried > 0;
        if self.console.json {
            let entry = |disagreement: &Disagreement| {
                json!({
                    "program": disagreement.sample.program, "expected": disagreement.expected(values), "found": disagreement.found,
                    "rule": disagreement.rule, "message": disagreement.sentence(values), "count": disagreement.count,
                })
            };
            let disagreements: Value = audit.disagreements.iter().map(entry).collect();
            self.console.say(json!({"lang": language.name(), "tried": audit.tried, "skipped": audit.skipped, "declined": audit.declined, "unconfirmed": audit.unconfirmed, "stopped": failure, "disagreements": disagreements}))?;
            return Ok(agree);
        }
        let style = self.console.style;
        let mut paragraphs = Vec::new();
        for (it, number) in audit.disagreements.iter().zip(1..) {
            let heading = format!("{number}. {} ({})", it.rule, counted(it.count, "program"));
            let sentence =
                super::views::indented(&wrapped(&it.sentence(values), style.width - 3), 3);
            paragraphs.push(format!(
                "{}\n\n       {}\n\n{sentence}",
                style.paint(Ink::Red, heading),
                it.sample.program
            ));
        }
        let mut summary =
            format!("{}: {} tried, ", language.name(), counted(audit.tried as usize, "program"));
        summary += &match audit.disagreements.len() {
            0 if agree => "and yours agrees on all.".into(),
            0 => "and no disagreement is certain.".into(),
            count => format!("{}.", counted(count, "disagreement")),
        };
        if audit.skipped > 0 {
            summary += &format!(
                " {} like those that broke it down went unsent.",
                counted(audit.skipped as usize, "other")
            );
        }
        if audit.declined > 0 {
            summary += &format!(" Yours skipped {}.", counted(audit.declined as usize, "other"));
        }
        if audit.unconfirmed > 0 && failure.is_none() {
            let answers = counted(audit.unconfirmed as usize, "wrong answer");
            summary += &format!(
                " {answers} did not come again from a fresh process, so yours may keep some state."
            );
        }
        summary.extend(failure.map(|it| format!(" The audit ended early: {it}.")));
        paragraphs.push(wrapped(&summary, style.width));
        self.console.say(paragraphs.join("\n\n"))?;
        Ok(agree)
    }
}
