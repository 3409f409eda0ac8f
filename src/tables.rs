//! What the three traits of a language give: its notation, its typing rules and its semantics.

use crate::diagnostic::Diagnostic;
use crate::runtime::Machine;
use crate::runtime::Semantics;
use crate::source::Source;
use crate::syntax::{Notation, Passage};
use crate::term::constructs::NUMBER_TYPE;
use crate::term::{Sort, Term, Tree};
use crate::types::{Context, Rule, Rules};
use crate::{Runtime, Syntax, TypeSystem};
use std::sync::LazyLock;

/// The three traits together.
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
            if expressions(*meant).any(|construct| {
                !semantics.knows(construct)
                    && rules.rewrite(construct).is_none()
                    && !notation.refuses(construct)
            }) {
                let remedy = "give it one with `Semantics::primitive` or `Semantics::expand`";
                problems.push(format!("the form `{}` has no meaning: {remedy}", form.pattern));
            }
            problems.extend(form.construct.problem());
        }
        problems.dedup();
        problems
    }

    /// A machine that knows the predefined names.
    pub fn machine(&self, tree: &mut Tree) -> Machine {
        let mut machine = Machine::default();
        for &(name, value) in &self.semantics.predefined {
            let value = machine.store(value.into());
            machine.define(tree.names.intern(name), value);
        }
        machine
    }
}
