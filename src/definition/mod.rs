//! Language files: the three tables of a language, as text.

mod calculus;
mod changes;
mod evaluation;
mod forms;
mod outline;
mod parts;
mod starter;
mod subsumption;
mod subtyping;
mod text;
mod typing;

pub(crate) use starter::starter;

use std::fmt;
use std::sync::Arc;

use crate::Syntax;
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::language::{Language, name_problem};
use crate::source::{Snippet, Source};
use crate::syntax::{Notation, Passage, Refusal, Trouble};
use crate::tables::Tables;
use crate::term::template::Node;
use changes::Changes;
use outline::Outline;
use text::Text;

const SIZE_LIMIT: usize = 64 << 10;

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

/// The language that a file defines. `find` gives the one that it extends, from that name as it is
/// read and as it is written.
pub(crate) fn read(
    source: &Source,
    find: impl FnOnce(Snippet, Snippet) -> Result<Arc<Language>, LoadError>,
) -> Result<Language, LoadError> {
    let failure = |errors| LoadError { source: source.clone(), errors: in_order(errors) };
    let text = Text::new(source).map_err(|error| failure(vec![error]))?;
    let located = |errors: Errors| failure(errors.into_iter().map(|it| text.located(it)).collect());
    // What is a comment depends on the inherited forms, so the first line is read by itself.
    let plain = text.without_comments(false);
    let (_, extended) = outline::title(&plain).map_err(|error| located(vec![error]))?;
    let parent = extended.map(|name| find(name, text.as_written(name))).transpose()?;
    let has_slashes = |parent: &Arc<Language>| {
        let is_a_token =
            parent.calculus.as_ref().is_some_and(|it| it.written.grammar.tokens.contains_key("//"));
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
        has(if is_one { &outline::VARIANT_HEADINGS } else { &outline::CALCULUS_HEADINGS })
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
