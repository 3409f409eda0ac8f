//! `gamut test`.

use std::path::{Path, PathBuf};

use super::App;
use super::console::{Done, Stop};
use super::input::{declared_language, is_feature, read, unreadable};
use super::views::tally::{Failure, Pass, Remark, Tally};
use crate::language::Language;
use crate::registry::is_file_name;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools::TestFile;
use crate::tools::testing::mentions_tests;

fn is_scheme(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["rkt", "scm", "ss"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

fn is_json_lines(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jsonl"))
}

impl<'a> App<'a> {
    pub(super) fn test(&self, paths: &[PathBuf], limits: &Limits) -> Done {
        if self.lang.is_some() {
            self.language(None)?;
        }
        let mut tally = Tally::default();
        for path in paths {
            self.test_path(path, true, limits, &mut tally)?;
        }
        match self.console.json {
            true => self.console.say(tally.json())?,
            false => self.console.say(tally.text(self.console.style))?,
        }
        if tally.passes.len() + tally.failures.len() == 0 {
            let none = if tally.skips.is_empty() {
                "no tests were found"
            } else {
                "every test was skipped"
            };
            self.console.warn("error", none);
        }
        Ok(!tally.passes.is_empty() && tally.failures.is_empty())
    }

    /// A file that was only found in a folder, and not named, is passed over if it is of no known kind.
    fn test_path(
        &self,
        path: &Path,
        is_named: bool,
        limits: &Limits,
        tally: &mut Tally,
    ) -> Result<(), Stop> {
        if !path.is_dir() {
            if is_named || self.holds_tests(path) {
                return self.test_file(path, is_named, limits, tally);
            }
            tally.ignored.push(Remark::new(path, 1, "it is neither a Racket file nor a program"));
            return Ok(());
        }
        let entries = std::fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|error| unreadable(path, &error))?;
        entries.sort_by_key(std::fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            let reason = if entry.file_name().to_string_lossy().starts_with('.') {
                "it is hidden"
            } else if path.is_dir() && path.is_symlink() {
                "it is a link to a folder, which could lead round in a circle"
            } else if !path.is_dir() && !path.is_file() {
                "it is no ordinary file"
            } else {
                self.test_path(&path, false, limits, tally)?;
                continue;
            };
            tally.ignored.push(Remark::new(&path, 1, reason));
        }
        Ok(())
    }

    fn holds_tests(&self, path: &Path) -> bool {
        let is_language = |name: &str| {
            self.registry.get(name).is_some() || is_feature(name) || is_file_name(name)
        };
        let says_so = |source: Source| match source.declared_language() {
            Some(name) => is_language(name),
            None => {
                self.lang.is_some()
                    && source.text().contains("expect")
                    && path.extension().is_none_or(|it| it != "md")
            }
        };
        is_scheme(path)
            || is_json_lines(path) && self.lang.is_some()
            || is_file_name(&path.to_string_lossy())
            || path.extension().and_then(|it| it.to_str()).is_some_and(is_language)
            || read(path).is_ok_and(says_so)
    }

    fn test_file(
        &self,
        path: &Path,
        is_named: bool,
        limits: &Limits,
        tally: &mut Tally,
    ) -> Result<(), Stop> {
        let (source, own_language) = match is_scheme(path) || is_json_lines(path) {
            _ if is_file_name(&path.to_string_lossy()) => (read(path)?, Some(&**self.load(path)?)),
            true => (read(path)?, None),
            false => self.program_in(path).map(|(source, language)| (source, Some(language)))?,
        };
        let tests = match own_language {
            Some(language) if is_file_name(source.name()) => {
                TestFile::from_examples(&source, language)
            }
            Some(language) => TestFile::from_program(&source, language),
            None if is_json_lines(path) => TestFile::from_json_lines(&source),
            None => TestFile::from_scheme(&source),
        };
        let tests = match tests {
            Ok(tests) => tests,
            Err((line, found))
                if is_named
                    || mentions_tests(source.text())
                    || own_language.is_some() && source.defect().is_none() =>
            {
                let (place, expected) =
                    (Remark::new(path, line, &found), "a readable test file".into());
                tally.failures.push(Failure {
                    place,
                    name: None,
                    program: None,
                    expected,
                    lack: None,
                });
                return Ok(());
            }
            Err((line, found)) => {
                tally.ignored.push(Remark::new(
                    path,
                    line,
                    &format!("it shows no tests, and {found}"),
                ));
                return Ok(());
            }
        };
        tally
            .skips
            .extend(tests.skips.iter().map(|(line, reason)| Remark::new(path, *line, reason)));
        if tests.cases.is_empty() {
            tally
                .ignored
                .extend(tests.skips.is_empty().then(|| Remark::new(path, 1, "it holds no tests")));
            return Ok(());
        }
        let named = self.lang.clone().or(declared_language(&source)
            .filter(|name| is_file_name(name) || self.registry.get(name).is_some()));
        let language = match (own_language, named) {
            (Some(language), _) => language,
            (None, Some(name)) => {
                let language = self.language(Some(&name))?;
                let hint = self.better_language(path, language, &tests);
                tally.hints.extend(hint.map(|hint| Remark::new(path, tests.cases[0].line, &hint)));
                language
            }
            (None, None) => {
                let language =
                    self.likely_language(path, &tests).map_or_else(|| self.language(None), Ok)?;
                tally.choices.push(Remark::new(path, 1, language.name()));
                language
            }
        };
        let first_skip = tally.skips.len() - tests.skips.len();
        for case in tests.cases {
            let place = |text: &str| Remark::new(path, case.line, text);
            let Err(failure) = case.run(language, limits) else {
                tally.passes.push(Pass {
                    place: place(""),
                    name: case.name,
                    is_partial: case.is_partial,
                });
                continue;
            };
            match failure.skip {
                Some(reason) => tally.skips.push(place(&reason)),
                None => tally.failures.push(Failure {
                    place: place(&failure.found),
                    program: own_language.is_none().then(|| case.program.text().to_owned()),
                    name: case.name,
                    expected: failure.expected,
                    lack: failure.lacking.map(|form| (language.name().to_owned(), form)),
                }),
            }
        }
        tally.skips[first_skip..].sort_by_key(|skip| skip.line);
        Ok(())
    }

    fn likely_language(&self, path: &Path, tests: &TestFile) -> Option<&'a Language> {
        let path = std::path::absolute(path).unwrap_or(path.to_owned());
        let names = Vec::from_iter(path.iter().rev().take(2).map(|name| name.to_string_lossy()));
        tests.language(&names.join("/"), &Vec::from_iter(self.registry.everything()))
    }

    /// Says so if most of the programs do not parse in `language`, and names the one that they seem to be in.
    fn better_language(
        &self,
        path: &Path,
        language: &Language,
        tests: &TestFile,
    ) -> Option<String> {
        let texts = || tests.cases.iter().filter(|case| case.is_meant_to_parse());
        let unread = |language: &Language| {
            texts().filter(|it| !language.engine().parse(&it.program).is_empty()).count()
        };
        let (count, total) = (unread(language), texts().count());
        (2 * count > total).then(|| {
            let advice = match self.likely_language(path, tests).filter(|best| unread(best) < count)
            {
                Some(best) => format!("they parse best as {}", best.name()),
                None => "no other language reads more of them".into(),
            };
            format!(
                "of its programs, {count} of {total} do not parse as {}; {advice}",
                language.name()
            )
        })
    }
}
