//! `gamut compare`.

use serde_json::{Value, json};

use super::App;
use super::arguments::{Compare, TableFormat};
use super::auditing::has_programs;
use super::console::{Done, Stop, refuse_for_a_rule};
use super::fuzzing::with_progress;
use super::views::comparison::{self, Compared};
use super::views::handout;
use crate::diagnostic::wording::{counted, wrapped};
use crate::language::Language;
use crate::source::Source;
use crate::tools::find as finding;
use crate::tools::{self, json};

impl App<'_> {
    pub(super) fn compare(&self, arguments: &Compare) -> Done {
        if let [one, other] = &arguments.find[..] {
            return self.find_difference(
                self.language(Some(one))?,
                self.language(Some(other))?,
                arguments,
            );
        }
        // A calculus reads the text as it is, so it can stand in for the program's own language.
        let first = arguments.with.first().and_then(|name| self.language(Some(name.trim())).ok());
        let calculus = first.filter(|it| it.constructs().is_err() && self.lang.is_none());
        let files = arguments.files.iter().map(|path| self.program_in(path));
        let texts = arguments.expression.iter().map(|text| Source::new("-e", text)).map(|source| {
            match calculus.filter(|_| source.declared_language().is_none()) {
                Some(calculus) => Ok((source, calculus)),
                None => self.with_language(source, None),
            }
        });
        let programs: Vec<(Source, &Language)> = files.chain(texts).collect::<Result<_, _>>()?;
        if programs.is_empty() {
            return Err(Stop::Usage(
                "no program was given: name files, or use -e TEXT or --find A B".into(),
            ));
        }
        let languages: Vec<&Language> = match &arguments.with[..] {
            [] => self.all_languages(programs.iter().map(|&(_, language)| language)),
            names => names
                .iter()
                .map(|name| self.language(Some(name.trim())))
                .collect::<Result<_, _>>()?,
        };
        let compare = |(source, from): (Source, &Language)| {
            let (rows, mut errors) = match tools::compare(
                &source,
                from,
                languages.iter().copied(),
                &arguments.bounds.limits(),
            ) {
                Ok(rows) => (rows, Vec::new()),
                Err(errors) => (Vec::new(), errors),
            };
            self.registry.advise(from, &source, &mut errors);
            Compared { language: from.name().to_owned(), source, rows, errors }
        };
        let mut programs: Vec<Compared> = programs.into_iter().map(compare).collect();
        for Compared { rows, errors, .. } in &programs {
            refuse_for_a_rule(errors)?;
            rows.iter().try_for_each(|row| refuse_for_a_rule(&row.outcome.errors))?;
        }
        let all_parse = programs.iter().all(|program| program.errors.is_empty());

        if self.console.json {
            let program = |Compared { language, source, rows, errors }: &Compared| json!({"name": source.name(), "lang": language, "rows": json::rows(rows, source), "errors": json::errors(errors, source)});
            self.console
                .say(json!({"programs": programs.iter().map(program).collect::<Value>()}))?;
            return Ok(all_parse);
        }
        programs.retain(|program| self.console.report(&program.errors, &program.source));
        if !programs.is_empty() {
            self.console.say(self.comparison(&programs, arguments))?;
        }
        Ok(all_parse)
    }

    fn comparison(&self, programs: &[Compared], arguments: &Compare) -> String {
        let style = self.console.style;
        let table = match (arguments.format, programs) {
            (TableFormat::Markdown, _) => return handout::markdown(programs, arguments.verbose),
            (TableFormat::Latex, _) => return handout::latex(programs),
            (TableFormat::Text, [only]) => comparison::table(&only.rows, style),
            (TableFormat::Text, _) => comparison::grid(programs, style),
        };
        let details = programs
            .iter()
            .filter(|_| arguments.verbose)
            .map(|program| comparison::details(program, programs.len() > 1, style));
        std::iter::once(table).chain(details).collect::<Vec<_>>().join("\n\n")
    }

    fn find_difference(&self, one: &Language, other: &Language, arguments: &Compare) -> Done {
        has_programs(one).and(has_programs(other))?;
        let (tried, found) = with_progress(&arguments.chance, |search| {
            finding::find_several(one, other, search, arguments.show.into())
        });
        if self.console.json {
            let entry = json::difference;
            let mut answer =
                found.first().map_or(json!({"program": null, "lang": null, "rows": []}), entry);
            (answer["tried"], answer["differences"]) =
                (tried.into(), found.iter().map(entry).collect());
            self.console.say(answer)?;
        } else if !found.is_empty() {
            let shown = |((source, rows), number): ((Source, _), usize)| {
                let title = if arguments.show == 1 {
                    "A difference".into()
                } else {
                    format!("Difference {number}")
                };
                let heading = format!(
                    "{title}, in {}:\n\n{}\n\n",
                    source.name(),
                    super::views::indented(source.text(), 4)
                );
                let compared = Compared {
                    language: source.name().to_owned(),
                    source,
                    rows,
                    errors: Vec::new(),
                };
                let heading =
                    if arguments.format == TableFormat::Text { heading.as_str() } else { "" };
                format!("{heading}{}", self.comparison(&[compared], arguments))
            };
            let fewer = (found.len() < arguments.show.into())
                .then(|| "No other kind of difference was found.".into());
            let fewer = fewer.filter(|_| arguments.format == TableFormat::Text);
            self.console.say(
                found.into_iter().zip(1..).map(shown).chain(fewer).collect::<Vec<_>>().join("\n\n"),
            )?;
        } else {
            let (one, other, tried) =
                (one.name(), other.name(), counted(tried as usize, "program"));
            let message = format!(
                "No difference found: {one} and {other} agree on the {tried} tried that both can express."
            );
            self.console.say(wrapped(&message, self.console.style.width))?;
        }
        Ok(true)
    }
}
