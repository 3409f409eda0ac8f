//! A language: its definition, with a name and a description.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::engine::Engine;
use crate::logic::Calculus;
use crate::program::{Action, Outcome, Parsed, Program, without_constructs};
use crate::runtime::Limits;
use crate::source::Source;
use crate::syntax::Grammar;
use crate::tables::{Definition, Tables};
use crate::types::Rules;
use crate::{Runtime, Syntax, TypeSystem};

/// A language that can check and run programs.
#[must_use]
pub struct Language {
    name: String,
    summary: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) taught_in: Option<String>,
    /// The name of the language that its file extends.
    pub(crate) parent: Option<String>,
    pub(crate) gives_way: bool,
    /// The words that show a course's file to be in this language, where its forms cannot.
    pub(crate) clues: Vec<String>,
    /// Each title, with its program.
    pub(crate) examples: Vec<(String, String)>,
    pub(crate) definition: Arc<dyn Definition>,
    /// Built on first use, so that starting up costs only the language that is asked for.
    tables: OnceLock<Tables>,
    pub(crate) calculus: Option<Calculus>,
}

/// The definition of a language that has no constructs.
struct Nothing;

impl Syntax for Nothing {
    fn grammar(&self) -> Grammar {
        Grammar::brackets()
    }
}

impl TypeSystem for Nothing {
    fn rules(&self) -> Rules {
        Rules::untyped()
    }
}

impl Runtime for Nothing {}

impl Language {
    /// The language that `definition` describes. Its `name` is also its files' extension.
    pub fn new(
        name: &str,
        definition: impl Syntax + TypeSystem + Runtime + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            summary: Default::default(),
            aliases: Default::default(),
            taught_in: None,
            parent: None,
            gives_way: false,
            clues: Vec::new(),
            examples: Default::default(),
            definition: Arc::new(definition),
            tables: Default::default(),
            calculus: None,
        }
    }

    /// Says in one line what the language is.
    pub fn summarized(self, summary: &str) -> Self {
        Self { summary: summary.to_owned(), ..self }
    }

    /// Says which course or book the language comes from.
    pub fn taught_in(self, course: &str) -> Self {
        Self { taught_in: Some(course.to_owned()), ..self }
    }

    /// Adds another name that selects the language.
    pub fn also_called(mut self, alias: &str) -> Self {
        self.aliases.push(alias.to_owned());
        self
    }

    /// Lets a language that is registered later take any of this one's names, so that a registry
    /// can gain it without breaking a crate that has chosen one of them already.
    pub fn giving_way(self) -> Self {
        Self { gives_way: true, ..self }
    }

    /// Adds a program for the playground to offer. `describe` shows the first.
    pub fn example(mut self, title: &str, program: &str) -> Self {
        self.examples.push((title.to_owned(), program.to_owned()));
        self
    }

    /// The name that selects the language.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the language is, in one line.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Parses a program, and finds its type.
    pub fn check(&self, source: &Source) -> Outcome {
        self.engine().outcome(source, Action::Check, &Limits::default())
    }

    /// Checks a program, and runs it if it is accepted.
    pub fn run(&self, source: &Source, limits: &Limits) -> Outcome {
        self.engine().outcome(source, Action::Run, limits)
    }

    /// Runs a program without checking it, which shows whether a rejected one really goes wrong.
    pub fn run_unchecked(&self, source: &Source, limits: &Limits) -> Outcome {
        self.engine().outcome(source, Action::RunUnchecked, limits)
    }

    /// The language of a calculus. It has no constructs, so its three tables are empty.
    pub(crate) fn of_calculus(name: &str, calculus: Calculus) -> Self {
        Self { calculus: Some(calculus), ..Self::new(name, Nothing) }
    }

    pub(crate) fn engine(&self) -> &dyn Engine {
        match &self.calculus {
            Some(calculus) => calculus,
            None => self.tables(),
        }
    }

    /// The tables, or the sentence that says why a tool which needs them cannot be used.
    pub(crate) fn constructs(&self) -> Result<&Tables, String> {
        let why_not = || {
            format!(
                "{} is a calculus, and has none of the constructs that this tool works on",
                self.name
            )
        };
        self.engine().constructs().ok_or_else(why_not)
    }

    /// Reads a program of a language that has constructs.
    pub(crate) fn program<'a>(&'a self, source: &'a Source) -> Parsed<'a> {
        Program::read(
            self.constructs().map_err(|why| vec![without_constructs(why, source)])?,
            source,
        )
    }

    /// Spares it building the tables of its definition again.
    pub(crate) fn with_tables(self, tables: Tables) -> Self {
        Self { tables: tables.into(), ..self }
    }

    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(&*self.definition))
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Language").field(&self.name).finish()
    }
}

pub(crate) fn name_problem(name: &str) -> Option<String> {
    (name.is_empty()
        || name
            .contains(|it: char| it.is_whitespace() || it.is_control() || ".,/\\;%".contains(it)))
    .then(|| format!("`{name}` cannot be a name, since it must also serve as a file extension"))
}
