//! `gamut test`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::App;
use super::console::{Done, Ink, Stop, printable};
use super::input::{is_feature, read, unreadable};
use crate::diagnostic::wording::{cut, listed, one_line};
use crate::language::Language;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools::{TestCase, TestFile};

#[derive(Default)]
struct Tally {
    passed: usize,
    skipped: usize,
    failures: Vec<Failure>,
}

struct Failure {
    file: String,
    line: usize,
    name: Option<String>,
    /// The program, unless it is the whole file.
    program: Option<String>,
    expected: String,
    found: String,
}

fn is_scheme(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["rkt", "scm", "ss"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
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
        let Tally { passed, skipped, failures } = tally;
        let failed = failures.len();
        if self.console.json {
            let failure = |Failure { file, line, name, program, expected, found }| json!({"file": file, "line": line, "name": name, "program": program, "expected": expected, "found": found});
            let failures: Value = failures.into_iter().map(failure).collect();
            self.console.say(json!({"passed": passed, "failed": failed, "skipped": skipped, "failures": failures}))?;
        } else {
            failures.iter().try_for_each(|failure| self.console.say(self.described(failure)))?;
            self.console.say(format!("{passed} passed, {failed} failed, {skipped} skipped"))?;
        }
        if passed + failed == 0 {
            self.console.warn("error", "no tests were found");
        }
        Ok(passed > 0 && failed == 0)
    }

    fn described(&self, failure: &Failure) -> String {
        let name =
            failure.name.as_ref().map(|name| format!(" {}", cut(name, 60))).unwrap_or_default();
        let program = failure.program.as_ref().map(|text| one_line(text, 200));
        let lines = [
            ("program", program.as_ref()),
            ("expected", Some(&failure.expected)),
            ("found", Some(&failure.found)),
        ];
        let lines = lines
            .into_iter()
            .filter_map(|(label, text)| Some(format!("  {label:9} {}\n", printable(text?))));
        let place = printable(&format!("{}:{}{name}", failure.file, failure.line));
        format!(
            "{} {place}\n{}",
            self.console.style.paint(Ink::Red, "FAIL"),
            lines.collect::<String>()
        )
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
            return if is_named || self.holds_tests(path) {
                self.test_file(path, limits, tally)
            } else {
                Ok(())
            };
        }
        let entries = std::fs::read_dir(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|error| unreadable(path, &error))?;
        entries.sort_by_key(std::fs::DirEntry::file_name);
        for entry in entries {
            let (path, is_hidden) =
                (entry.path(), entry.file_name().to_string_lossy().starts_with('.'));
            // A link to a folder could lead round in a circle.
            if !is_hidden && (path.is_file() || path.is_dir() && !path.is_symlink()) {
                self.test_path(&path, false, limits, tally)?;
            }
        }
        Ok(())
    }

    fn holds_tests(&self, path: &Path) -> bool {
        let is_language = |name: &str| self.registry.get(name).is_some() || is_feature(name);
        let says_so = |source: Source| match source.declared_language() {
            Some(name) => is_language(name),
            None => {
                self.lang.is_some()
                    && source.text().contains("expect")
                    && path.extension().is_none_or(|it| it != "md")
            }
        };
        is_scheme(path)
            || path.extension().and_then(|it| it.to_str()).is_some_and(is_language)
            || read(path).is_ok_and(says_so)
    }

    fn test_file(&self, path: &Path, limits: &Limits, tally: &mut Tally) -> Result<(), Stop> {
        let (tests, language) = if is_scheme(path) {
            let source = read(path)?;
            let tests = TestFile::from_scheme(&source);
            let cases = tests.as_ref().map_or(&[][..], |tests| &tests.cases);
            let language =
                if cases.is_empty() { None } else { Some(self.language_of_cases(&source, cases)?) };
            (tests, language)
        } else {
            let (source, language) = self.program_in(path)?;
            (TestFile::from_program(&source, language), Some(language))
        };
        let file = || path.display().to_string();
        let tests = tests.unwrap_or_else(|(line, found)| {
            tally.failures.push(Failure {
                file: file(),
                line,
                name: None,
                program: None,
                expected: "a readable test file".into(),
                found,
            });
            TestFile::default()
        });
        tally.skipped += tests.skipped;
        for (case, language) in tests.cases.into_iter().zip(language.into_iter().cycle()) {
            let Err(failure) = case.run(language, limits) else {
                tally.passed += 1;
                continue;
            };
            let program = is_scheme(path).then(|| case.program.text().to_owned());
            tally.failures.push(Failure {
                file: file(),
                line: case.line,
                name: case.name,
                program,
                expected: failure.expected,
                found: failure.found,
            });
        }
        Ok(())
    }

    /// A course's file names Racket's language, not ours, so it needs `--lang`.
    fn language_of_cases(&self, source: &Source, cases: &[TestCase]) -> Result<&'a Language, Stop> {
        if let Some(language) = self
            .lang
            .as_deref()
            .or(source.declared_language())
            .and_then(|name| self.registry.get(name))
        {
            return Ok(language);
        }
        let parsers: Vec<&str> = cases
            .iter()
            .take(50)
            .flat_map(|case| self.registry.parsers_of(&case.program))
            .collect();
        let score = |name: &&str| parsers.iter().filter(|parser| *parser == name).count();
        let names: Vec<&str> = self.registry.iter().map(Language::name).collect();
        let best = names.iter().map(score).max().unwrap_or(0);
        let likely: Vec<&str> =
            names.iter().copied().filter(|name| best > 0 && score(name) == best).collect();
        let hint = if likely.is_empty() {
            String::new()
        } else {
            format!("\nThey parse best as {}.", listed(&likely, "or"))
        };
        Err(Stop::Usage(format!(
            "the tests in `{}` need --lang NAME\nThe languages are {}.{hint}",
            source.name(),
            listed(&names, "and")
        )))
    }
}
