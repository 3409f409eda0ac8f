//! Language files: the three tables of a language, as text.

mod changes;
mod coercion;
mod constructs;
mod evaluation;
mod forms;
mod outline;
mod parts;
mod subtyping;
mod typing;

pub(crate) use typing::reads_back;

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::language::Language;
use crate::registry::{Registry, name_problem};
use crate::source::{Snippet, Source};
use crate::syntax::{Notation, Passage, unreadable};
use crate::{Runtime, Syntax};
use changes::Changes;
use outline::Outline;

/// The extension of a language file.
pub(crate) const EXTENSION: &str = "gamut";
const SIZE_LIMIT: usize = 64 << 10;
/// How many files may extend one another in a row.
const CHAIN_LIMIT: usize = 16;

/// The mistakes in a language file. It prints as their reports.
#[derive(Clone)]
#[non_exhaustive]
pub struct LoadError {
    /// The file that they are in, which may be one that the loaded file extends.
    pub source: Source,
    /// In source order.
    pub errors: Vec<Diagnostic>,
}

type Errors = Vec<Diagnostic>;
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
        let located = |errors| LoadError { source: source.clone(), errors: in_order(errors) };
        let plain = without_comments(source).map_err(|error| located(vec![error]))?;
        let outline = Outline::read(&plain).map_err(located)?;
        let parent = match outline.parent {
            None => None,
            Some(name) => Some(match self.shared(name.text()) {
                Some(language) => language.clone(),
                None => {
                    let chain = [heirs, &[source]].concat();
                    let file = self
                        .parent_file(name, &chain, read)
                        .map_err(|error| located(vec![error]))?;
                    Arc::new(self.load_below(&file, &chain, read)?)
                }
            }),
        };
        let name = parent.as_ref().map(|it| it.name().to_owned());
        let mut language = defined(&outline, parent).map_err(located)?;
        language.parent = name;
        Ok(language)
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
            let help = suggestion(name.text(), self.iter().map(Language::name));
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

/// The text with spaces for its comments, so that every place stays where it is.
fn without_comments(source: &Source) -> Result<Source, Diagnostic> {
    if let Some(defect) = source.defect() {
        return Err(unreadable(defect));
    }
    if source.text().len() > SIZE_LIMIT {
        let message = format!("a language file may be at most {} KiB long", SIZE_LIMIT >> 10);
        return Err(Diagnostic::new(
            Code::DefinitionSize,
            message,
            Default::default(),
            "it was not read",
        ));
    }
    let mut text = source.text().to_owned();
    for line in Snippet::whole(source)
        .lines()
        .map(Snippet::trimmed)
        .filter(|line| line.text().starts_with("//"))
    {
        text.replace_range(line.span.range(), &" ".repeat(line.text().len()));
    }
    Ok(Source::new(source.name(), text))
}

/// The values of `results`, with their errors added to `errors`.
fn sifted<T>(
    results: impl IntoIterator<Item = Result<T, Diagnostic>>,
    errors: &mut Errors,
) -> Vec<T> {
    results
        .into_iter()
        .filter_map(|result| result.map_err(|error| errors.push(error)).ok())
        .collect()
}

fn unless(errors: Errors) -> Result<(), Errors> {
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// Each stage stops at its own errors, since the next would only repeat them.
fn defined(outline: &Outline, parent: Option<Arc<Language>>) -> Result<Language, Errors> {
    let at_name = |problem: String| {
        Diagnostic::new(Code::FaultyDefinition, problem, outline.name.span, "in this language")
    };
    unless(name_problem(outline.name.text()).into_iter().map(at_name).collect())?;
    let mut changes = Changes::new(parent, outline)?;
    let forms = forms::read(outline, &mut changes)?;
    let notation = Notation::new(changes.grammar().for_rules());
    forms::read_meanings(&forms, &notation)?;

    let mut errors = typing::read(outline, &notation, &mut changes);
    let lines = evaluation::read(outline, &notation, &mut changes, &mut errors);
    unless(errors)?;

    let (semantics, declarations) = (changes.semantics(), changes.declarations.clone());
    let fault = |(line, declaration): (&Snippet, _)| {
        Some(Diagnostic::new(
            Code::FaultyDefinition,
            semantics.declared.fault_in(declaration, &notation)?,
            line.span,
            "in this rule",
        ))
    };
    let mut errors: Errors = lines.iter().zip(&declarations).filter_map(fault).collect();
    let mut language = Language::new(outline.name.text(), changes);
    errors.extend(forms.iter().filter_map(|form| form.lack(language.tables())));
    unless(errors)?;
    unless(language.tables().problems().into_iter().map(at_name).collect())?;

    for (title, program) in &outline.examples {
        let passage = Passage { span: program.span, ..Passage::program(program.source) };
        language.tables().notation.read(passage, &mut Default::default())?;
        language = language.example(title.text(), &outline::unindented(*program));
    }
    let inherited = outline.parent.map(|parent| format!("a variant of {}", parent.text()));
    Ok(language.summarized(
        &outline.summary.map(|it| it.text().to_owned()).or(inherited).unwrap_or_default(),
    ))
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.errors.iter().try_for_each(|error| formatter.write_str(&error.report(&self.source)))
    }
}

// This is what `?` in `main` and `unwrap` print, so it is the readable form too.
impl fmt::Debug for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for LoadError {}
