//! A language: its definition, with a name and a description.

use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use crate::diagnostic::Diagnostic;
use crate::engine::{Action, Engine};
use crate::logic::Calculus;
use crate::program::Outcome;
use crate::runtime::{Limits, Semantics};
use crate::source::Source;
use crate::syntax::{Grammar, Notation, Passage};
use crate::term::constructs::NUMBER_TYPE;
use crate::term::{Sort, Term, Tree};
use crate::types::{Context, Rule, Rules};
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

pub(crate) trait Definition: Syntax + TypeSystem + Runtime + Send + Sync {
    /// The rules, with their drawings read as `notation` names the types.
    fn linked_rules(&self, notation: &Notation) -> Rules {
        let mut rules = self.rules();
        rules.link(notation.type_constructors(), notation.leaves_types_out());
        rules
    }
}

impl<T: Syntax + TypeSystem + Runtime + Send + Sync> Definition for T {}

/// What the three traits of a language gave.
pub(crate) struct Tables {
    pub notation: Notation,
    pub rules: Rules,
    pub semantics: Semantics,
    /// If steps have forms that programs lack, the notation that reads those too.
    of_steps: Option<LazyLock<Notation, Box<dyn FnOnce() -> Notation + Send>>>,
}

impl Language {
    /// The language that `definition` describes. Its `name` is also its files' extension.
    pub fn new(
        name: &str,
        definition: impl Syntax + TypeSystem + Runtime + Send + Sync + 'static,
    ) -> Self {
        let (summary, aliases, examples, tables) = Default::default();
        Self {
            name: name.to_owned(),
            summary,
            aliases,
            taught_in: None,
            parent: None,
            gives_way: false,
            clues: Vec::new(),
            examples,
            definition: Arc::new(definition),
            tables,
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

impl Tables {
    pub fn new(definition: &dyn Definition) -> Self {
        let notation = Notation::new(definition.grammar());
        let (mut rules, semantics) = (definition.linked_rules(&notation), definition.semantics());
        let values = semantics.declared.values.iter();
        rules.values =
            values.map(|(&construct, value)| (construct, value.evaluated.clone())).collect();
        let of_steps = notation.prints_more_than_it_reads().then(|| {
            let grammar = definition.grammar().for_rules();
            LazyLock::new(Box::new(|| Notation::new(grammar)) as _)
        });
        Self { notation, rules, semantics, of_steps }
    }

    /// Reads a term as a step shows it.
    pub fn parse_step(&self, source: &Source, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        let passage = Passage { placeholders: Some(&|_| false), ..Passage::program(source) };
        self.notation.read(passage, tree).or_else(|errors| match &self.of_steps {
            Some(wider) => wider.read(passage, tree).map_err(|_| errors),
            None => Err(errors),
        })
    }

    /// The context that every program starts in.
    pub fn context(&self, tree: &mut Tree) -> Context {
        let mut context = Context::default();
        for (name, _) in &self.semantics.predefined {
            context.predefine(tree.name(name), &NUMBER_TYPE);
        }
        context
    }

    /// The rules of the constructs that the language can spell.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rule> {
        self.notation.constructs().into_iter().filter_map(|construct| self.rules.of(construct))
    }

    pub fn faulty_pictures(&self) -> Vec<String> {
        let worded = |rule: &Rule| {
            Some(format!("the picture of {} is wrong: {}", rule.name, rule.fault.as_ref()?))
        };
        self.own_rules().filter_map(worded).collect()
    }

    /// The reports on the rules of its files that cannot be run as they are written.
    pub fn flaws(&self) -> Vec<Diagnostic> {
        let errors = self.notation.refusals.iter().map(|refusal| &refusal.error);
        errors.fold(Vec::new(), |mut all, error| {
            all.extend((!all.contains(error)).then(|| error.clone()));
            all
        })
    }

    /// The mistakes in the definition that the compiler could not catch.
    pub fn problems(&self) -> Vec<String> {
        let Self { notation, rules, semantics, .. } = self;
        let mut problems = [&notation.problems[..], &rules.problems, &semantics.problems].concat();
        for form in notation.forms().filter(|form| !notation.refuses(form.construct)) {
            let mut tree = Tree::default();
            let written = tree.sample(form.construct);
            let read = form
                .shorthand()
                .map_or(Ok(written), |shorthand| shorthand.expand(&mut tree, written));
            let meant = read.clone().and_then(|read| semantics.expanded(&mut tree, read));
            let (Ok(read), Ok(meant)) = (read, &meant) else {
                problems.extend(
                    meant
                        .err()
                        .map(|problem| format!("the form `{}` is wrong: {problem}", form.pattern)),
                );
                continue;
            };
            let expressions = |root| {
                tree.descendants(root)
                    .map(|term| tree.construct(term))
                    .filter(|it| it.sort == Sort::Expression)
            };
            if rules.typed
                && expressions(read).any(|it| rules.of(it).is_none() && !notation.refuses(it))
            {
                problems.push(format!(
                    "the form `{}` has no typing rule: add one with `Rules::with`",
                    form.pattern
                ));
            }
            if expressions(*meant).any(|it| {
                !semantics.knows(it) && rules.rewrite(it).is_none() && !notation.refuses(it)
            }) {
                let remedy = "give it one with `Semantics::primitive` or `Semantics::expand`";
                problems.push(format!("the form `{}` has no meaning: {remedy}", form.pattern));
            }
            problems.extend(form.construct.problem());
        }
        problems.dedup();
        problems
    }
}
