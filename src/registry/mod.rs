//! The languages that a program may be written in.

mod loading;

#[cfg(feature = "cli")]
pub(crate) use loading::{EXTENSION, beside, is_file_name};

use std::fmt;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use crate::language::Language;
use crate::language::name_problem;
use crate::source::Source;

/// A list of languages, by name.
#[derive(Debug, Default)]
pub struct Registry {
    languages: IndexMap<String, Arc<Language>>,
    /// The languages that ship as files. Each gives way to a language that is registered by its name.
    shelf: Arc<[Shelved]>,
}

#[derive(Debug)]
struct Shelved {
    name: &'static str,
    taught_in: &'static str,
    text: &'static str,
    /// Loaded on first use, so that starting up costs nothing for it.
    language: OnceLock<Option<Arc<Language>>>,
}

/// Why a language could not be registered. It prints as a list of the mistakes in its definition.
#[derive(Clone, PartialEq, Eq)]
pub struct RegistrationError {
    language: String,
    problems: Vec<String>,
}

impl Registry {
    /// No languages.
    pub fn new() -> Self {
        Self::default()
    }

    /// The languages whose Cargo features are on.
    pub fn built_in() -> Self {
        // These are not examined here, which would slow every start. A test registers each of them.
        let named = crate::languages::enabled()
            .into_iter()
            .map(|language| (language.name().to_lowercase(), Arc::new(language)));
        let shelved =
            |&(name, taught_in, text)| Shelved { name, taught_in, text, language: OnceLock::new() };
        Self {
            languages: named.collect(),
            shelf: crate::languages::SHELF.iter().map(shelved).collect(),
        }
    }

    /// Adds a language, unless its name is taken or its definition is incomplete or inconsistent.
    pub fn register(&mut self, language: Language) -> Result<(), RegistrationError> {
        let mut problems = Vec::new();
        for name in names_of(&language) {
            problems.extend(name_problem(name));
            problems.extend(
                self.shared(name)
                    .filter(|it| !it.gives_way)
                    .map(|_| format!("the name `{name}` is taken")),
            );
        }
        problems.extend(language.engine().constructs().into_iter().flat_map(|it| it.problems()));
        if !problems.is_empty() {
            return Err(RegistrationError { language: language.name().to_owned(), problems });
        }
        for name in names_of(&language) {
            self.languages.shift_remove(&name.to_lowercase());
        }
        self.languages.insert(language.name().to_lowercase(), Arc::new(language));
        Ok(())
    }

    /// The language with this name or alias, in any letter case.
    pub fn get(&self, name: &str) -> Option<&Language> {
        self.shared(name).or_else(|| self.shelved(name)).map(Arc::as_ref)
    }

    /// The language that ships as a file under this name.
    pub(crate) fn shelved(&self, name: &str) -> Option<&Arc<Language>> {
        let own = self.shelf.iter().find(|it| it.name.eq_ignore_ascii_case(name))?;
        let load = || {
            // What it extends is built in or on the shelf too, whatever else has taken that name.
            let shelf = Self { shelf: self.shelf.clone(), ..Self::built_in() };
            let source = Source::new(format!("{}.gamut", own.name), own.text);
            Some(Arc::new(
                shelf.load(&source, |_| Err(String::new())).ok()?.taught_in(own.taught_in),
            ))
        };
        own.language.get_or_init(load).as_ref()
    }

    /// The names of the shipped files that no registered language has taken.
    pub(crate) fn shelved_names(&self) -> impl Iterator<Item = &str> {
        self.shelf.iter().map(|it| it.name).filter(|name| self.shared(name).is_none())
    }

    /// The registered languages, and then the shipped files.
    pub(crate) fn everything(&self) -> impl Iterator<Item = &Language> {
        self.iter().chain(self.shelved_names().filter_map(|name| self.get(name)))
    }

    pub(crate) fn shared(&self, name: &str) -> Option<&Arc<Language>> {
        let name = name.to_lowercase();
        let has_alias = |language: &&Arc<Language>| {
            names_of(language).any(|alias| alias.to_lowercase() == name)
        };
        self.languages.get(&name).or_else(|| self.languages.values().rfind(has_alias))
    }

    /// Every language, in the order of registration. Those that ship as files are not among
    /// them, and are found by [`get`](Self::get).
    pub fn iter(&self) -> impl Iterator<Item = &Language> {
        self.languages.values().map(Arc::as_ref)
    }

    /// These languages and perhaps one more, which takes the place of any of its name.
    #[cfg(feature = "cli")]
    pub(crate) fn with(&self, more: Option<Arc<Language>>) -> Self {
        let mut languages = self.languages.clone();
        languages.extend(more.map(|language| (language.name().to_lowercase(), language)));
        Self { languages, shelf: self.shelf.clone() }
    }
}

fn names_of(language: &Language) -> impl Iterator<Item = &str> {
    std::iter::once(language.name()).chain(language.aliases.iter().map(String::as_str))
}

impl fmt::Display for RegistrationError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "the language `{}` cannot be registered:", self.language)?;
        self.problems.iter().try_for_each(|problem| write!(formatter, "\n  - {problem}"))
    }
}

// This is what `?` in `main` and `unwrap` print, so it is the readable form too.
impl fmt::Debug for RegistrationError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for RegistrationError {}
