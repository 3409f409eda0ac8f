//! `gamut test`.

use std::path::{Path, PathBuf};

use super::App;
use super::console::{Done, Stop};
use super::input::{declared_language, is_feature, read, unreadable};
use super::views::tally::{Failure, Remark, Tally};
use crate::definition::is_file_name;
use crate::diagnostic::wording::listed;
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools::testing::mentions_tests;
use crate::tools::{TestCase, TestFile};

/// How many of a file's programs are tried in every language, to find the one that they are in.
const SAMPLE: usize = 50;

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
        if tally.passed + tally.failures.len() == 0 {
            let none = if tally.skips.is_empty() {
                "no tests were found"
            } else {
                "every test was skipped"
            };
            self.console.warn("error", none);
        }
        Ok(tally.passed > 0 && tally.failures.is_empty())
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
                tally.failures.push(Failure { place, name: None, program: None, expected });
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
        let language =
            own_language.map_or_else(|| self.language_of_cases(&source, &tests.cases), Ok)?;
        tally.hints.extend(
            self.better_language(language, &tests.cases)
                .map(|hint| Remark::new(path, tests.cases[0].line, &hint)),
        );
        let first_skip = tally.skips.len() - tests.skips.len();
        for case in tests.cases {
            let Err(failure) = case.run(language, limits) else {
                tally.passed += 1;
                continue;
            };
            match failure.skip {
                Some(reason) => tally.skips.push(Remark::new(path, case.line, &reason)),
                None => tally.failures.push(Failure {
                    place: Remark::new(path, case.line, &failure.found),
                    program: own_language.is_none().then(|| case.program.text().to_owned()),
                    name: case.name,
                    expected: failure.expected,
                }),
            }
        }
        tally.skips[first_skip..].sort_by_key(|skip| skip.line);
        Ok(())
    }

    /// Says so if most of `cases` do not parse in `language`, and names those that they parse in.
    fn better_language(&self, language: &Language, cases: &[TestCase]) -> Option<String> {
        let meant_to_parse = || cases.iter().filter(|case| !case.expects_bad_syntax());
        let unread: Vec<_> = meant_to_parse()
            .filter(|case| !language.engine().parse(&case.program).is_empty())
            .collect();
        let (count, total) = (unread.len(), meant_to_parse().count());
        (2 * count > total).then(|| {
            let advice = match self.best_readers(meant_to_parse()) {
                best if best.is_empty() || best.contains(&language.name()) => {
                    "no other language reads more of them".into()
                }
                best => format!("they parse best as {}", listed(&best, "or")),
            };
            format!(
                "of its programs, {count} of {total} do not parse as {}; {advice}",
                language.name()
            )
        })
    }

    /// The languages that parse the most of `cases`.
    fn best_readers<'b>(&self, cases: impl Iterator<Item = &'b TestCase>) -> Vec<&'a str> {
        let cases: Vec<&TestCase> = cases.collect();
        let sample = cases.iter().step_by(cases.len().div_ceil(SAMPLE).max(1));
        let parsers: Vec<&str> =
            sample.flat_map(|case| self.registry.parsers_of(&case.program)).collect();
        let score = |name: &&str| parsers.iter().filter(|parser| *parser == name).count();
        let names = || self.registry.iter().map(Language::name);
        let best = names().map(|name| score(&name)).max().unwrap_or(0);
        names().filter(|name| best > 0 && score(name) == best).collect()
    }

    /// A course's file names Racket's language, not ours, so it needs `--lang`.
    fn language_of_cases(&self, source: &Source, cases: &[TestCase]) -> Result<&'a Language, Stop> {
        let declared = declared_language(source)
            .filter(|name| is_file_name(name) || self.registry.get(name).is_some());
        if let Some(name) = self.lang.as_deref().or(declared.as_deref()) {
            return self.language(Some(name));
        }
        let names: Vec<&str> = self.registry.iter().map(Language::name).collect();
        let hint = match &self.best_readers(cases.iter())[..] {
            [] => String::new(),
            likely => format!("\nThey parse best as {}.", listed(likely, "or")),
        };
        Err(Stop::Usage(format!(
            "the tests in `{}` need --lang NAME\nThe languages are {}.{hint}",
            source.name(),
            listed(&names, "and")
        )))
    }
}
