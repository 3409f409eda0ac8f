//! `gamut sheet`, and reading a sheet for the other commands.

use std::path::Path;

use serde_json::{Value, json};

use super::arguments::{Handout, SheetFormat};
use super::console::{Done, Stop, refuse_for_a_rule};
use super::views::sheet::Ready;
use super::{App, input, views};
use crate::diagnostic::{Code, Diagnostic};
use crate::language::Language;
use crate::registry::{beside, is_file_name};
use crate::runtime::Limits;
use crate::source::{Snippet, Source};
use crate::tools::sheet::{Exercise, Question, Sheet};

fn faulty(source: &Source, errors: Vec<Diagnostic>) -> Stop {
    let message = format!("the sheet `{}` has a mistake", source.name());
    refuse_for_a_rule(&errors).err().unwrap_or(Stop::Faulty {
        message,
        errors,
        source: source.clone(),
    })
}

/// What a sheet calls a language, with a file found from the sheet's own folder.
fn located(name: Snippet) -> String {
    match is_file_name(name.text()) {
        true => beside(Path::new(name.source.name()), name.text()).display().to_string(),
        false => name.text().to_owned(),
    }
}

impl App<'_> {
    pub(super) fn sheet(&self, Handout { sheet, key, format, bounds }: &Handout) -> Done {
        let limits = bounds.limits();
        self.with_sheet(sheet, true, &limits, |sheet, exercises| {
            let markdown = || views::sheet::markdown(sheet, exercises, *key);
            self.console.say(
                match format {
                    _ if self.console.json => {
                        self.for_the_page(sheet, exercises, *key)?.to_string()
                    }
                    SheetFormat::Markdown => markdown(),
                    SheetFormat::Latex => views::sheet::latex(sheet, exercises, *key, &limits),
                }
                .trim_end(),
            )?;
            Ok(true)
        })
    }

    /// Reads a sheet and checks that each exercise can be done, as far as that needs no search
    /// unless it `may_search`.
    pub(super) fn with_sheet<T>(
        &self,
        path: &Path,
        may_search: bool,
        limits: &Limits,
        work: impl FnOnce(&Sheet, &[Ready]) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let source = input::read(path)?;
        let sheet = Sheet::read(&source).map_err(|errors| faulty(&source, errors))?;
        let (mut ready, mut errors) = (Vec::<Ready>::new(), Vec::new());
        for exercise in &sheet.exercises {
            let Some(languages) = self.languages_of(exercise, &mut errors)? else { continue };
            let question =
                Question { kind: exercise.kind, languages, text: &exercise.question.source };
            // A search takes seconds, so one that the sheet repeats is made once.
            let is_the_same = |earlier: &&Ready| {
                (earlier.exercise.heading.text(), earlier.question.text.text())
                    == (exercise.heading.text(), question.text.text())
            };
            let known = ready
                .iter()
                .find(is_the_same)
                .filter(|it| exercise.key.is_none() && it.exercise.key.is_none());
            match known.map_or_else(
                || exercise.answer(question, may_search, limits),
                |it| Ok(it.answer.clone()),
            ) {
                Ok(answer) => ready.push(Ready { exercise, question, answer }),
                Err(own) => errors.extend(own),
            }
        }
        if errors.is_empty() { work(&sheet, &ready) } else { Err(faulty(&source, errors)) }
    }

    /// A language that does not exist is a mistake in the sheet: it is added to `errors`, and this
    /// returns `None`. A mistake in a language's own file stops the command.
    fn languages_of(
        &self,
        exercise: &Exercise,
        errors: &mut Vec<Diagnostic>,
    ) -> Result<Option<[&Language; 2]>, Stop> {
        let mut languages = Vec::new();
        for &name in &exercise.languages {
            match self.language(Some(&located(name))) {
                Ok(language) => languages.push(language),
                Err(Stop::Usage(message)) => {
                    let message = message.lines().next().unwrap_or_default();
                    errors.push(Diagnostic::new(
                        Code::MalformedSheet,
                        message,
                        name.span,
                        "named here",
                    ));
                    return Ok(None);
                }
                Err(other) => return Err(other),
            }
        }
        Ok(Some([languages[0], languages[languages.len() - 1]]))
    }

    /// A sheet as the page reads it. A language that is a file comes along, with those that it extends.
    pub(super) fn for_the_page(
        &self,
        sheet: &Sheet,
        exercises: &[Ready],
        key: bool,
    ) -> Result<Value, Stop> {
        let language = |&name: &Snippet| {
            if !is_file_name(name.text()) {
                return Ok(json!({"lang": name.text()}));
            }
            let (own, mut files) =
                (input::read(Path::new(&located(name)))?, serde_json::Map::new());
            let own = Source::new(name.text(), own.text());
            let parent = |path: &Path| {
                let from_here = beside(Path::new(name.source.name()), &path.to_string_lossy());
                let parent = input::read(&from_here).map_err(|stop| stop.to_string())?;
                files.insert(path.display().to_string(), parent.text().into());
                Ok(Source::new(path.display().to_string(), parent.text()))
            };
            drop(self.registry.load(&own, parent));
            Ok(json!({"definition": own.text(), "file": name.text(), "files": files}))
        };
        let languages = |ready: &Ready| {
            ready.exercise.languages.iter().map(language).collect::<Result<Value, Stop>>()
        };
        let languages = exercises.iter().map(languages).collect::<Result<_, _>>()?;
        Ok(views::sheet::json(sheet, exercises, languages, key))
    }
}
