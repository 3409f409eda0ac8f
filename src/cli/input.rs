//! Reading programs, and finding their languages.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::App;
use super::arguments::Input;
use super::console::Stop;
use crate::definition::LoadError;
use crate::diagnostic::wording::{closest, listed, quoted};
use crate::language::Language;
use crate::languages::FEATURES;
use crate::registry::{EXTENSION, beside, is_file_name};
use crate::source::Source;

/// Reads a file, or standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Source, Stop> {
    let name = if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    // One byte more than a file may have is enough to refuse it.
    let mut take =
        |reader: &mut dyn Read| reader.take(Source::FILE_LIMIT as u64 + 1).read_to_end(&mut bytes);
    let read = if path == Path::new("-") {
        take(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| take(&mut file))
    };
    read.map_err(|error| unreadable(path, &error))?;
    Ok(Source::decode(name, &bytes))
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Stop {
    let name = path.display().to_string();
    let reason = match error.kind() {
        _ if path.is_dir() && error.kind() != io::ErrorKind::PermissionDenied => {
            "it is a folder, not a file".into()
        }
        io::ErrorKind::NotFound
            if name.starts_with(['{', '(']) || name.contains(' ') && path.extension().is_none() =>
        {
            "there is no such file; to give the program itself, put -e before it".into()
        }
        io::ErrorKind::NotFound => "there is no such file".into(),
        _ => error.to_string(),
    };
    Stop::Usage(format!("cannot read `{name}`: {reason}"))
}

impl<'a> App<'a> {
    /// The program that the arguments give, and its language.
    pub(super) fn program(&self, input: &Input) -> Result<(Source, &'a Language), Stop> {
        match (&input.file, &input.expression) {
            (Some(path), _) => self.program_in(path),
            (_, Some(text)) => self.with_language(Source::new("-e", text), None),
            _ => Err(Stop::Usage(
                "no program was given: name a file, or - for standard input, or use -e TEXT".into(),
            )),
        }
    }

    pub(super) fn program_in(&self, path: &Path) -> Result<(Source, &'a Language), Stop> {
        if is_file_name(&path.to_string_lossy()) {
            let name = path.display();
            return Err(Stop::Usage(format!(
                "`{name}` defines a language, and is no program; give it as --lang {name}"
            )));
        }
        self.with_language(read(path)?, path.extension().and_then(|it| it.to_str()))
    }

    pub(super) fn with_language(
        &self,
        source: Source,
        extension: Option<&str>,
    ) -> Result<(Source, &'a Language), Stop> {
        let extension =
            extension.filter(|name| self.registry.get(name).is_some() || is_feature(name));
        let declared = declared_language(&source);
        let language =
            self.find(self.lang.as_deref().or(declared.as_deref()).or(extension), Some(&source))?;
        Ok((source, language))
    }

    /// The language of a language file. Files with the same texts give the very same one.
    pub(super) fn load(&self, path: &Path) -> Result<&'static Arc<Language>, Stop> {
        let source = read(path)?;
        let mut texts = vec![source.text().to_owned()];
        let loaded = self.registry.load(&source, |parent| match read(parent) {
            Ok(parent) => Ok(parent).inspect(|it: &Source| texts.push(it.text().to_owned())),
            Err(stop) => Err(stop.to_string()),
        });
        let language = loaded.map_err(|LoadError { source, errors }| Stop::Faulty {
            message: format!("the language file `{}` cannot be loaded", path.display()),
            errors,
            source,
        })?;
        for warning in language
            .calculus
            .iter()
            .flat_map(|it| &it.warnings)
            .filter(|_| !self.loaded.borrow().contains_key(&texts))
        {
            self.console.warn("warning", warning);
        }
        // It must last as long as the registry's languages do, which is until the process ends.
        Ok(*self
            .loaded
            .borrow_mut()
            .entry(texts)
            .or_insert_with(|| Box::leak(Box::new(Arc::new(language)))))
    }

    /// The language that an argument names, or else the one that `--lang` does.
    pub(super) fn language(&self, name: Option<&str>) -> Result<&'a Language, Stop> {
        self.find(name.or(self.lang.as_deref()), None)
    }

    fn find(&self, name: Option<&str>, source: Option<&Source>) -> Result<&'a Language, Stop> {
        if let Some(language) = name.and_then(|name| self.registry.get(name)) {
            return Ok(language);
        }
        if let Some(file) = name.filter(|name| is_file_name(name)) {
            return Ok(self.load(Path::new(file))?);
        }
        let names: Vec<&str> = self.registry.iter().map(Language::name).collect();
        let calculi: Vec<&str> = self.registry.shelved_names().collect();
        let mut lines = vec![match name {
            Some(name) if is_feature(name) => {
                format!("{} is not in this build; the Cargo feature `{}` brings it", quoted(name), name.to_lowercase())
            }
            Some(name) => {
                let file = format!("{name}.{EXTENSION}");
                let near = Path::new(&file).is_file().then_some(&file[..]).or(closest(name, names.iter().chain(&calculi).copied())).map(|near| format!("; did you mean `{near}`?"));
                format!("there is no language {}{}", quoted(name), near.unwrap_or_default())
            }
            None if source.is_some() => "the program's language is not known: give --lang NAME, a first line `#lang NAME`, or the language's name as the file's extension".into(),
            None => "no language was given: use --lang NAME".into(),
        }];
        lines.push(if names.is_empty() {
            "This build has no languages.".into()
        } else {
            format!("The languages are {}.", listed(&names, "and"))
        });
        lines.extend(
            (!calculi.is_empty()).then(|| "`gamut langs` lists the calculi too.".to_owned()),
        );
        let absent: Vec<&str> =
            FEATURES.iter().copied().filter(|feature| !names.contains(feature)).collect();
        if !absent.is_empty() && !name.is_some_and(is_feature) {
            lines.push(format!(
                "Cargo features of the same names bring {}.",
                listed(&absent, "and")
            ));
        }
        if let Some(parsers @ [_, ..]) =
            source.map(|source| self.registry.parsers_of(source)).as_deref()
        {
            lines.push(format!("This program parses as {}.", listed(parsers, "or")));
        }
        Err(Stop::Usage(lines.join("\n")))
    }
}

/// What a program's `#lang` line names. A file is found from the program's own folder.
pub(super) fn declared_language(source: &Source) -> Option<String> {
    let name = source.declared_language()?;
    Some(if is_file_name(name) {
        beside(Path::new(source.name()), name).display().to_string()
    } else {
        name.to_owned()
    })
}

pub(super) fn is_feature(name: &str) -> bool {
    FEATURES.iter().any(|feature| feature.eq_ignore_ascii_case(name))
}
