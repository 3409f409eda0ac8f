//! Language files: the three tables of a language, as text.

mod calculus;
mod changes;
mod constructs;
mod evaluation;
mod forms;
mod outline;
mod parts;
mod subsumption;
mod subtyping;
mod text;
mod typing;

pub(crate) use constructs::is_declared;
pub(crate) use typing::reads_back;

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::Syntax;
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::language::{Language, Tables};
use crate::registry::{Registry, name_problem};
use crate::source::{Snippet, Source};
use crate::syntax::{Notation, Passage, Refusal, Trouble};
use crate::term::template::Node;
use changes::Changes;
use outline::Outline;
use text::Text;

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
        let failure = |errors| LoadError { source: source.clone(), errors: in_order(errors) };
        let text = Text::new(source).map_err(|error| failure(vec![error]))?;
        let located =
            |errors: Errors| failure(errors.into_iter().map(|it| text.located(it)).collect());
        // What is a comment depends on the inherited forms, so the first line is read by itself.
        let plain = text.without_comments(false);
        let parent = match outline::title(&plain).map_err(|error| located(vec![error]))?.1 {
            None => None,
            Some(name) => Some(match self.shared(name.text()) {
                Some(language) => language.clone(),
                None => {
                    let chain = [heirs, &[source]].concat();
                    match (
                        self.parent_file(text.as_written(name), &chain, read),
                        self.shelved(name.text()),
                    ) {
                        (Ok(file), _) => Arc::new(self.load_below(&file, &chain, read)?),
                        (Err(_), Some(calculus)) => calculus.clone(),
                        (Err(error), None) => return Err(failure(vec![error])),
                    }
                }
            }),
        };
        let has_slashes = |parent: &Arc<Language>| {
            let is_a_token = parent
                .calculus
                .as_ref()
                .is_some_and(|it| it.written.grammar.tokens.contains_key("//"));
            is_a_token || parent.engine().keywords().iter().any(|it| it.contains("//"))
        };
        let plain = text.without_comments(parent.as_ref().is_some_and(has_slashes));
        let outline = Outline::read(&plain).map_err(located)?;
        let name = parent.as_ref().map(|it| it.name().to_owned());
        let mut language = defined(&outline, &text, parent).map_err(located)?;
        language.parent = name;
        language.clues = outline.clues.iter().map(|clue| clue.text().to_lowercase()).collect();
        for (&(title, program), &body) in outline.examples.iter().zip(&outline.example_bodies) {
            let program = example(&language, &text, program, body).map_err(failure)?;
            language = language.example(text.as_written(title).text(), &program);
        }
        let inherited = outline.parent.map(|parent| format!("a variant of {}", parent.text()));
        let summary = outline.summary.map(|it| text.as_written(it).text().to_owned());
        Ok(language.summarized(&summary.or(inherited).unwrap_or_default()))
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

/// The values of `results`, with their errors added to `errors`.
fn keep_values<T>(
    results: impl IntoIterator<Item = Result<T, Diagnostic>>,
    errors: &mut Errors,
) -> Vec<T> {
    results
        .into_iter()
        .filter_map(|result| result.map_err(|error| errors.push(error)).ok())
        .collect()
}

fn fail_if_any(errors: Errors) -> Result<(), Errors> {
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// The program of an example. `body` is that with the comments around it.
fn example(
    language: &Language,
    text: &Text,
    program: Snippet,
    body: Snippet,
) -> Result<String, Errors> {
    let Some(Tables { notation, .. }) = language.engine().constructs() else {
        let mut whole = text
            .original
            .with_text(text.original.text()[..text.as_written(program).span.end()].to_owned());
        whole.start_at(text.as_written(program).span.start());
        fail_if_any(language.engine().parse(&whole))?;
        let has_slashes = language.engine().comment_marks() == ["//"];
        return Ok(
            outline::unindented(text.as_written(body), has_slashes).trim_end().to_owned() + "\n"
        );
    };
    let passage = Passage { span: program.span, ..Passage::program(program.source) };
    let errors = notation.read(passage, &mut Default::default()).err().into_iter().flatten();
    fail_if_any(errors.filter(|it| it.file().is_none()).map(|it| text.located(it)).collect())?;
    Ok(outline::unindented(text.as_written(program), false))
}

/// Whether a file is a calculus. It may then have none of the sections of a variant, and a variant
/// none of its sections.
fn is_a_calculus(outline: &Outline, parent: Option<&Language>) -> Result<bool, Errors> {
    let has = |names: &[&str]| outline.headings.iter().find(|(it, _)| names.contains(&it.as_str()));
    let is_one = parent.map_or(has(&["grammar"]).is_some(), |parent| parent.calculus.is_some());
    let Some((_, heading)) =
        has(if is_one { &outline::VARIANT_HEADINGS } else { &calculus::HEADINGS })
    else {
        return Ok(is_one);
    };
    let (kind, why) = match (is_one, parent) {
        (true, _) => {
            ("variant", "a calculus has `grammar`, `judgments` and `rules` in its place".to_owned())
        }
        (false, Some(parent)) => {
            ("calculus", format!("this file extends {}, which is not one", parent.name()))
        }
        (false, None) => ("calculus", "a calculus needs a `grammar` section".to_owned()),
    };
    let message = format!("only a {kind} has a section {}", quoted(heading.text()));
    Err(vec![outline::malformed(message, *heading, "not in this kind of file").with_help(why)])
}

/// Each stage stops at its own errors, since the next would only repeat them.
fn defined(
    outline: &Outline,
    text: &Text,
    parent: Option<Arc<Language>>,
) -> Result<Language, Errors> {
    let at_name = |problem: String| {
        Diagnostic::new(Code::FaultyDefinition, problem, outline.name.span, "in this language")
    };
    fail_if_any(name_problem(outline.name.text()).into_iter().map(at_name).collect())?;
    if is_a_calculus(outline, parent.as_deref())? {
        let calculus =
            calculus::defined(outline, parent.as_ref().and_then(|it| it.calculus.as_ref()))?;
        return Ok(Language::of_calculus(outline.name.text(), calculus));
    }
    let mut changes = Changes::new(parent, outline)?;
    let forms = forms::read(outline, text, &mut changes)?;
    let advised = |mut errors: Errors| {
        let advice = forms.iter().find_map(forms::Form::letter_advice);
        errors
            .first_mut()
            .zip(advice)
            .into_iter()
            .for_each(|(first, advice)| first.add_help(advice));
        errors
    };
    let notation = Notation::new(changes.grammar().for_rules());
    forms::read_meanings(&forms, &notation).map_err(advised)?;

    let mut errors = typing::read(outline, text, &notation, &mut changes);
    let lines = evaluation::read(outline, text, &notation, &mut changes, &mut errors);
    fail_if_any(errors).map_err(advised)?;

    let tables = Tables::new(&changes);
    let fault = |(line, declaration): (&Snippet, _)| {
        let message = tables.semantics.declared.fault_in(declaration, &notation)?;
        Some(Diagnostic::new(Code::FaultyDefinition, message, line.span, "in this rule"))
    };
    let mut errors: Errors = lines.iter().zip(&changes.declarations).filter_map(fault).collect();
    let mut refusals = Vec::new();
    let languages =
        Vec::from_iter(changes.parent().map(Language::tables).into_iter().chain([&tables]));
    for (form, (trouble, error)) in
        forms.iter().filter_map(|form| Some((form, form.lack(&tables)?)))
    {
        // The rules of its twin were once taken for its own, and such a file must go on loading.
        match form.has_a_twin(&languages) {
            true => refusals.push(Refusal { trouble, error: text.flaw(error) }),
            false => errors.push(error),
        }
    }
    fail_if_any(errors)?;
    changes.refusals.extend(refusals);
    let passed_on = refusals_passed_on(&changes.grammar().refusals, &tables);
    let is_complete = changes.refusals.is_empty() && passed_on.is_empty();
    changes.refusals.extend(passed_on);
    let language = Language::new(outline.name.text(), changes);
    let language = if is_complete { language.with_tables(tables) } else { language };
    fail_if_any(language.tables().problems().into_iter().map(at_name).collect())?;
    Ok(language)
}

/// A form that reduces to one whose meaning is refused needs that meaning too.
fn refusals_passed_on(known: &[Refusal], tables: &Tables) -> Vec<Refusal> {
    let reductions = tables.semantics.declared.reductions.values().flatten().map(|it| &it.rewrite);
    let rewrites = tables.own_rules().filter_map(|rule| tables.rules.rewrite(rule.construct));
    let (rewrites, mut all) = (Vec::from_iter(reductions.chain(rewrites)), known.to_vec());
    let mut next = 0;
    while let Some(Refusal { trouble, error }) = all.get(next).cloned() {
        for rewrite in &rewrites {
            let mut needs = false;
            rewrite.right.visit(&mut |node| {
                needs |= matches!(node, Node::Made(made, _) if trouble == Trouble::Meaning(made));
            });
            let own = Trouble::Meaning(rewrite.construct);
            if needs && all.iter().all(|refusal| refusal.trouble != own) {
                all.push(Refusal { trouble: own, error: error.clone() });
            }
        }
        next += 1;
    }
    all.split_off(known.len())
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
