//! Loading a language file, with the files that it extends.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::Registry;
use crate::definition::{self, LoadError};
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::language::Language;
use crate::source::{Snippet, Source};

/// The extension of a language file.
pub(crate) const EXTENSION: &str = "gamut";
/// How many files may extend one another in a row.
const CHAIN_LIMIT: usize = 16;

type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> Result<Source, String>;

pub(crate) fn is_file_name(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|it| it.eq_ignore_ascii_case(EXTENSION))
}

impl Registry {
    /// The language that a language file defines, which may extend one of these. It is not registered.
    ///
    /// If it extends a file, `read` is given that file's path, taken as relative to the name of the
    /// source that mentions it. It gives the source, or says why there is none.
    ///
    /// ```
    /// # #[cfg(feature = "trcfae")] {
    /// use gamut::{Limits, Registry};
    ///
    /// let file = "language times extends trcfae\nexpressions\n  {* <e1> <e2>}\n    is multiply";
    /// let times = Registry::built_in().load(&file.into(), |_| Err("no files".into())).unwrap();
    /// assert_eq!(times.run(&"{* 6 7}".into(), &Limits::default()).value.unwrap(), "42");
    /// # }
    /// ```
    pub fn load(
        &self,
        source: &Source,
        mut read: impl FnMut(&Path) -> Result<Source, String>,
    ) -> Result<Language, LoadError> {
        self.load_below(source, &[], &mut read)
    }

    /// `heirs` are the files that extend this one, the nearest last.
    fn load_below(
        &self,
        source: &Source,
        heirs: &[&Source],
        read: ReadFile,
    ) -> Result<Language, LoadError> {
        definition::read(source, |name, as_written| {
            if let Some(language) = self.shared(name.text()) {
                return Ok(language.clone());
            }
            let chain = [heirs, &[source]].concat();
            match (self.parent_file(as_written, &chain, read), self.shelved(name.text())) {
                (Ok(file), _) => self.load_below(&file, &chain, read).map(Arc::new),
                (Err(_), Some(shelved)) => Ok(shelved.clone()),
                (Err(error), None) => {
                    Err(LoadError { source: source.clone(), errors: vec![error] })
                }
            }
        })
    }

    /// The file that the last of `chain` extends.
    fn parent_file(
        &self,
        name: Snippet,
        chain: &[&Source],
        read: ReadFile,
    ) -> Result<Source, Diagnostic> {
        let is_file = is_file_name(name.text());
        let file =
            if is_file { name.text().to_owned() } else { format!("{}.{EXTENSION}", name.text()) };
        let path = beside(Path::new(name.source.name()), &file);
        let parent = read(&path).map_err(|reason| {
            let message = if is_file {
                reason
            } else {
                format!(
                    "there is no language {}, and no file `{file}` beside this one",
                    quoted(name.text())
                )
            };
            let help = suggestion(
                name.text(),
                self.iter().map(Language::name).chain(self.shelved_names()),
            );
            Diagnostic::new(
                Code::UnknownInDefinition,
                message,
                name.span,
                "this cannot be extended",
            )
            .with_help(help)
        })?;
        if let Some(first) =
            chain.iter().position(|heir| heir.text() == parent.text() && !heir.text().is_empty())
        {
            let names: Vec<String> =
                chain[first..].iter().map(|it| format!("`{}`", it.name())).collect();
            let verb = if names.len() == 1 { "extends itself" } else { "extend each other" };
            return Err(Diagnostic::new(
                Code::FaultyDefinition,
                format!("{} {verb}", listed(&names, "and")),
                name.span,
                "this closes the circle",
            ));
        }
        if chain.len() == CHAIN_LIMIT {
            return Err(Diagnostic::new(
                Code::DefinitionSize,
                format!("at most {CHAIN_LIMIT} files may extend one another in a row"),
                name.span,
                "this is one more",
            ));
        }
        Ok(parent)
    }
}

/// The path of `file`, as `neighbour` would name it.
pub(crate) fn beside(neighbour: &Path, file: &str) -> PathBuf {
    let path = neighbour.parent().unwrap_or(Path::new("")).join(file);
    path.components().filter(|it| *it != Component::CurDir).collect()
}
