//! What a REPL keeps from one entry to the next.

mod commands;
mod definitions;

use super::Inference;
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::engine::{Derivation, Extent};
use crate::language::Language;
use crate::program::{Outcome, Program, without_constructs};
use crate::runtime::{Limits, Machine};
use crate::source::{Source, Span};
use crate::term::calculus::FIXPOINT;
use crate::term::constructs::VARIABLE;
use crate::term::internal::PROBE;
use crate::term::{Builder, Name, Term, Tree};
use crate::types::Context;
use definitions::{after_those_needed, binders, chained, enclosed};

/// A series of entries in one language, in which later ones see what earlier ones defined.
///
/// An entry that fails changes nothing: no type, and no value in the store.
pub struct Session<'a> {
    language: &'a Language,
    /// Every entry so far, since an error may point into an earlier one.
    source: Source,
    tree: Tree,
    context: Context,
    machine: Machine,
    definitions: Vec<(Name, Term)>,
    /// The same, in a language whose programs are commands.
    commands: Vec<Term>,
    /// A line for each name that the last entry's commands bound.
    pub(crate) bound: Vec<String>,
}

impl<'a> Session<'a> {
    /// A session with no definitions.
    pub fn new(language: &'a Language) -> Self {
        let (tables, mut tree) = (language.tables(), Tree::default());
        let (context, mut machine) = (tables.context(&mut tree), tables.machine(&mut tree));
        if tables.notation.has(&FIXPOINT) {
            machine.expect_fixpoints();
        }
        Self {
            language,
            source: Source::new("repl", ""),
            tree,
            context,
            machine,
            definitions: Vec::new(),
            commands: Vec::new(),
            bound: Vec::new(),
        }
    }

    /// The text that the errors of all entries point into.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The names that have been defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let bound = self.commands.iter().flat_map(|&command| binders(&self.tree, command));
        self.definitions
            .iter()
            .map(|&(name, _)| name)
            .chain(bound)
            .map(|name| self.tree.spelling(name))
    }

    /// A line for each name in scope, the oldest first, with its type as it now stands.
    #[cfg(feature = "cli")]
    pub(crate) fn environment(&self) -> Vec<String> {
        let (tables, Context { types, scope, .. }) = (self.language.tables(), &self.context);
        let line = |name: &str| {
            let mut bindings = scope.values(scope.innermost).filter(|_| tables.rules.typed);
            let Some(binding) = bindings.find(|it| self.tree.spelling(it.name) == name) else {
                return name.to_owned();
            };
            let mut writer = crate::types::Writer::new(types, &tables.notation, &self.tree);
            format!("{name} : {}", writer.scheme(binding.r#type))
        };
        let predefined = tables.semantics.predefined.iter().map(|it| it.0);
        indexmap::IndexSet::<_>::from_iter(predefined.chain(self.names()))
            .into_iter()
            .map(line)
            .collect()
    }

    /// Whether `text` only lacks its end, so that more lines could make it an expression.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let stops_short = |error: &Diagnostic| {
            error.is(Code::Unclosed) || error.is(Code::Malformed) && error.span().range().is_empty()
        };
        let errors = self.language.engine().parse(&text.into());
        !errors.is_empty() && errors.iter().all(stops_short)
    }

    /// How many of the lines of `text` make its first entry, if they are enough for one. Each line
    /// ends with `\n`. This parses only a few of the beginnings of `text`.
    #[cfg(feature = "cli")]
    pub(crate) fn lines_of_entry(&self, text: &str) -> Option<usize> {
        let ends = self.language.tables().notation.outer_line_ends(&text.into());
        let end = *ends.get(ends.partition_point(|&end| self.is_unfinished(&text[..end])))?;
        Some(text[..=end].matches('\n').count())
    }

    /// Checks and runs an expression of any type.
    pub fn evaluate(&mut self, entry: &Source, limits: &Limits) -> Outcome {
        self.source.continue_with(entry);
        match self.language.constructs() {
            Ok(_) => self.run(None, limits),
            Err(_) => self.language.run(&self.source, limits),
        }
    }

    /// Binds `name` for later entries, by the language's own rule for a local binding.
    pub fn define(&mut self, name: &str, entry: &Source, limits: &Limits) -> Outcome {
        let start = self.source.continue_after(&format!(":let {name} "), entry) + ":let ".len();
        let span = Span::new(start, start + name.len());
        if !self.language.tables().notation.can_name(name) {
            let message = format!("{} cannot be a name in {}", quoted(name), self.language.name());
            return Outcome::failed(vec![Diagnostic::new(
                Code::Malformed,
                message,
                span,
                "expected a name",
            )]);
        }
        let name = Name { span, ..self.tree.name(name) };
        self.run(Some(name), limits)
    }

    /// The type of an expression, which is not run.
    pub fn check(&mut self, entry: &Source) -> Outcome {
        self.source.continue_with(entry);
        if self.language.constructs().is_err() {
            return self.language.check(&self.source);
        }
        self.with_program(|program| program.outcome(crate::program::Action::Check))
            .unwrap_or_else(Outcome::failed)
    }

    /// The derivation of an expression, with the definitions in its context.
    pub fn derive(&mut self, entry: &Source, extent: Extent) -> Derivation {
        self.source.continue_with(entry);
        if self.language.constructs().is_err() {
            return super::derive(&self.source, self.language, extent);
        }
        self.with_program(|program| program.derivation(extent))
            .unwrap_or_else(|errors| Derivation { errors, ..Derivation::default() })
    }

    /// The inference of an expression's type, with the definitions in its context.
    pub fn infer(&mut self, entry: &Source, extent: Extent) -> Inference {
        self.source.continue_with(entry);
        self.with_program(|program| program.inference(extent))
            .unwrap_or_else(|errors| Inference { errors, ..Inference::default() })
    }

    /// An expression as a whole program, with the definitions that it needs bound around it as they
    /// were first written. Assignments by other entries are not part of it.
    pub fn closed(&mut self, entry: &Source) -> Result<Source, Vec<Diagnostic>> {
        self.source.continue_with(entry);
        let Ok(tables) = self.language.constructs() else { return Ok(entry.clone()) };
        let definitions = self.definitions.clone();
        let commands = self.commands.clone();
        let text = self.with_program(|Program { tree, root, .. }| {
            let whole = enclosed(tree, &definitions, *root);
            let whole = after_those_needed(tree, &commands, whole);
            crate::translation::completed(tree, whole, tables)
        })?;
        Ok(Source::new("repl", text))
    }

    fn run(&mut self, name: Option<Name>, limits: &Limits) -> Outcome {
        if self.language.tables().notation.has_commands() {
            return self.run_commands(name, limits);
        }
        let mut machine = self.machine.clone();
        let finished = self.with_program(|program| {
            program.limits = limits.clone();
            let value = program.root;
            if let Some(name) = name {
                let build = Builder::new(&mut program.tree, name.span);
                program.root = build.bind(name, value, build.node(&PROBE, ()));
            }
            let checked = program.accept()?;
            if let Some(name) = name {
                let variable = program.tree.add(&VARIABLE, name.span, name);
                program.root = chained(&mut program.tree, &[program.root], variable);
            }
            let result = program.run_on(&mut machine).map_err(|error| vec![error])?;
            let r#type = checked.as_ref().map(|checked| {
                match checked.context.types.is_generic(checked.r#type) {
                    true => program.writer(checked).scheme(checked.r#type),
                    false => program.writer(checked).whole(checked.r#type),
                }
            });
            Ok((
                program.described(
                    Outcome { r#type, ..Outcome::default() },
                    &machine,
                    Ok(Some(result)),
                ),
                value,
                result,
                checked,
            ))
        });
        let (outcome, term, value, checked) = match finished.flatten() {
            Ok(finished) => finished,
            Err(errors) => return Outcome::failed(errors),
        };
        if let Some(name) = name {
            machine.define(name.symbol, value);
            self.definitions.push((name, term));
        }
        machine.tidy();
        self.machine = machine;
        if let Some(checked) = checked {
            self.context = checked.context;
        }
        outcome
    }

    /// Parses the newest entry into the session's tree.
    fn with_program<T>(
        &mut self,
        work: impl FnOnce(&mut Program) -> T,
    ) -> Result<T, Vec<Diagnostic>> {
        let tables = self
            .language
            .constructs()
            .map_err(|why| vec![without_constructs(why, &self.source)])?;
        let root = tables.notation.parse(&self.source, &mut self.tree)?;
        let mut program = Program {
            tables,
            source: &self.source,
            tree: std::mem::take(&mut self.tree),
            root,
            context: self.context.clone(),
            limits: Limits::default(),
        };
        let result = work(&mut program);
        self.tree = program.tree;
        Ok(result)
    }
}
