//! `gamut compare`.

use serde_json::{Value, json};

use super::App;
use super::arguments::{Compare, TableFormat};
use super::console::{Done, Stop};
use super::fuzzing::with_progress;
use super::views::comparison::{self, Compared};
use super::views::handout;
use crate::diagnostic::wording::{counted, wrapped};
use crate::language::Language;
use crate::source::Source;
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
        let files = arguments.files.iter().map(|path| self.program_in(path));
        let texts = arguments
            .expression
            .iter()
            .map(|text| self.with_language(Source::new("-e", text), None));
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
        let difference = with_progress(&arguments.chance, |search| tools::find(one, other, search));
        let (program, tried) = (difference.program.as_ref(), difference.tried);
        if self.console.json {
            let rows = program.map_or(json!([]), |source| json::rows(&difference.rows, source));
            self.console.say(json!({"program": program.map(Source::text), "lang": program.map(Source::name), "rows": rows, "tried": tried}))?;
        } else if let Some(source) = difference.program {
            let heading = format!(
                "The smallest difference found, in {}:\n\n{}\n\n",
                source.name(),
                super::views::indented(source.text(), 4)
            );
            let compared = Compared {
                language: source.name().to_owned(),
                source,
                rows: difference.rows,
                errors: Vec::new(),
            };
            let heading = if arguments.format == TableFormat::Text { heading.as_str() } else { "" };
            self.console.say(format!("{heading}{}", self.comparison(&[compared], arguments)))?;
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
