//! The checker: it runs the rules, keeps the scope and the record for them, and tells a listener
//! of each failure.

mod annotations;
mod because;
mod equations;
mod expectations;
mod failure;
mod labels;
mod names;
mod own;
mod record;
mod rewriting;
mod scope;
mod stated;
mod type_variables;
mod values;

pub use because::Because;
pub(crate) use because::Cause;
pub(crate) use equations::{Equations, Line, Meaning, Origin, Place};
pub(crate) use failure::{Failure, Listener};
pub(crate) use record::{Claim, Record};
pub(crate) use rewriting::{Coerce, Elaboration, Rewriting};
pub(crate) use scope::{Binding, Generality, Scope, Space};

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::relation::{Fit, Solver};
use super::store::{Type, Types, Writer};
use crate::syntax::Notation;
use crate::term::internal::{HOLE, PROBE};
use crate::term::{Construct, Name, Parts, Term, Tree, descend};

/// What checking starts from, and what a REPL keeps from one entry to the next.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub types: Types,
    pub scope: Scope,
    /// Why each equation that solved a variable was wanted, by its number.
    pub causes: Vec<Cause>,
}

/// Each variant of a type, with the types of its fields.
pub(crate) type Variants = Rc<[(Name, Vec<Type>)]>;

/// One rule, as the checker sees it.
pub(crate) trait Check: Send + Sync {
    fn check(&self, checker: &mut Checker, term: Term) -> Type;

    /// Whether it concludes `⇐`, and so needs to be given a type.
    fn is_given_its_type(&self) -> bool {
        false
    }
}

pub(crate) trait RuleBook {
    /// The name and the check of the rule for `construct`.
    fn rule(&self, construct: &'static Construct) -> Option<(&'static str, &dyn Check)>;

    /// Whether derivations tell checking from inferring.
    fn is_bidirectional(&self) -> bool;

    /// The parts that are values if `construct` is one, if the language declares that it is.
    fn evaluated_parts(&self, construct: &'static Construct) -> Option<&[&'static str]>;

    fn has_coercions(&self) -> bool {
        false
    }

    /// Says what a term becomes where its own type fits the second, but is not equal to it.
    fn coerce(&self, _: &mut Checker, _: Term, _: [Type; 2]) {}
}

/// Answers a rule's questions about the parts of its term, in the place of their own rules.
pub(crate) trait Guide {
    fn answer(&self, checker: &mut Checker, term: Term, expected: Option<Type>) -> Type;
}

/// What stays the same while a program is checked.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub rules: &'a dyn RuleBook,
    pub fit: &'a Fit,
    pub notation: &'a Notation,
    pub tree: &'a Tree,
    /// Checking stops soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Whether to generalise even what the language restricts, to see if that is to blame.
    pub unrestricted: bool,
}

/// What a typing rule works with.
///
/// A rule asks for the types of its parts and says what it expects of them. The checker finds the
/// rule for each part, solves the equations, and records the derivation and the errors. A failed
/// expectation does not stop the rule: it goes on as if all were well.
pub struct Checker<'a> {
    rules: &'a dyn RuleBook,
    interrupt: Option<&'a AtomicBool>,
    unrestricted: bool,
    /// Without one, checking stops at the first failure.
    listener: Option<&'a mut dyn Listener>,
    /// There is one if a written derivation is being checked.
    pub(crate) guide: Option<&'a dyn Guide>,
    pub(crate) notation: &'a Notation,
    pub(crate) tree: &'a Tree,
    pub(crate) fit: &'a Fit,
    pub(crate) types: Types,
    pub(crate) scope: Scope,
    pub(crate) causes: Vec<Cause>,
    pub(crate) solver: Solver,
    pub(crate) variants: FxHashMap<Type, Variants>,
    /// The whole program, and the places of its binders that are assigned, once a rule has asked.
    assigned: (Term, OnceCell<FxHashSet<u32>>),
    pub(crate) running: Running,
    pub(crate) failed: bool,
    /// Where the work ran out, or was interrupted.
    pub(crate) stopped_at: Option<Term>,
    /// How many binders enclose the part of an annotation that is being read.
    binder_depth: u32,
    pub(crate) gathered: Gathered,
    pub(crate) commands: Commands,
    /// What the language's rules keep.
    states: Vec<Box<dyn Any>>,
}

/// The state of the rule that is running. Each rule starts with its own.
#[derive(Clone, Copy)]
pub(crate) struct Running {
    pub term: Term,
    /// The type that its place calls for.
    pub expected: Option<Type>,
    /// The constructor of the type that it has last taken apart.
    pub taken_apart: Option<&'static Construct>,
    /// Whether it has reported an error itself.
    is_broken: bool,
}

impl Running {
    fn on(term: Term, expected: Option<Type>) -> Self {
        Self { term, expected, taken_apart: None, is_broken: false }
    }
}

/// What is noted on the way for a tool. What is optional is there only if the tool asks for it.
#[derive(Default)]
pub(crate) struct Gathered {
    /// The derivation, for `derive`.
    pub record: Option<Record>,
    /// The equations, for `infer`.
    pub equations: Option<Equations>,
    /// The variable that each `?` stood for, for `translate`.
    pub unknowns: FxHashMap<Term, Type>,
    /// Whether a rule has said what a term becomes, and what that is.
    pub rewrites: bool,
    pub elaboration: Option<Elaboration>,
}

/// What a list of commands, or an entry of the REPL, leaves behind.
#[derive(Default)]
pub(crate) struct Commands {
    /// The innermost binding at a [`PROBE`].
    pub probed: Option<Binding>,
    /// What follows the last command, and the scope there or at a [`PROBE`].
    pub ending: Option<Term>,
    pub scope_at_end: Option<u32>,
    /// The types of the expressions among the commands.
    pub results: Vec<Type>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        Setting { rules, fit, notation, tree, interrupt, unrestricted }: Setting<'a>,
        root: Term,
        Context { mut types, scope, causes }: Context,
        record: Option<Record>,
        listener: Option<&'a mut dyn Listener>,
    ) -> Self {
        // About what a small program needs, which spares searches many small reallocations.
        types.reserve(tree.len().min(256));
        let ending = notation.has_commands().then(|| notation.spine(tree, root).pop()).flatten();
        let mut checker = Self {
            rules,
            interrupt,
            unrestricted,
            listener,
            guide: None,
            notation,
            tree,
            fit,
            types,
            scope,
            causes,
            solver: Solver::default(),
            variants: FxHashMap::default(),
            assigned: (root, OnceCell::new()),
            running: Running::on(root, None),
            failed: false,
            stopped_at: None,
            binder_depth: 0,
            gathered: Gathered { record, ..Gathered::default() },
            commands: Commands { ending, ..Commands::default() },
            states: Vec::new(),
        };
        checker.record_earlier_generalizations();
        checker
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The type of `term`, by the language's rule for it.
    pub fn infer(&mut self, term: Term) -> Type {
        self.infer_toward(term, None)
    }

    pub(crate) fn infer_toward(&mut self, term: Term, expected: Option<Type>) -> Type {
        if self.stopped_at.is_some() || self.failed && self.listener.is_none() {
            return Type::ANYTHING;
        }
        match self.guide {
            Some(guide) => guide.answer(self, term, expected),
            None => self.apply_rule(term, expected),
        }
    }

    /// The type of `term` as the rules find it, with no guide and no word of what fails. Rules that
    /// keep an account of their own must see every part.
    pub(crate) fn infer_quietly(&mut self, term: Term) -> Type {
        let outer = (
            self.guide.take(),
            self.listener.take(),
            self.gathered.record.take(),
            self.running.is_broken,
        );
        let failed = std::mem::take(&mut self.failed);
        let r#type = self.infer(term);
        (self.guide, self.listener, self.gathered.record, self.running.is_broken) = outer;
        self.failed = failed;
        r#type
    }

    /// What checking would start from here.
    pub(crate) fn context(&self) -> Context {
        Context {
            types: self.types.clone(),
            scope: self.scope.clone(),
            causes: self.causes.clone(),
        }
    }

    pub(crate) fn apply_rule(&mut self, term: Term, expected: Option<Type>) -> Type {
        if self.commands.ending == Some(term) {
            self.commands.scope_at_end = self.scope.innermost;
        }
        let Some((name, rule)) = self.rules.rule(self.tree.construct(term)) else {
            return self.ruleless(term);
        };
        if let Some(record) = self.gathered.record.as_mut().filter(|_| self.guide.is_none()) {
            let arrow = if rule.is_given_its_type() { "⇐" } else { "⇒" };
            let relation = if self.rules.is_bidirectional() { arrow } else { ":" };
            record.open(name, term, relation, self.scope.innermost);
        }
        let outer = std::mem::replace(&mut self.running, Running::on(term, expected));
        let run = |checker: &mut Self| checker.scoped(|it| descend(|| rule.check(it, term)));
        let mut r#type = match (&self.gathered.elaboration, &self.gathered.equations) {
            (Some(_), _) => self.with_coercions(term, run),
            (_, Some(_)) => self.with_equations(term, run),
            _ => run(self),
        };
        // What was inferred from a failed premise is a guess, and must not cause another error.
        if self.running.is_broken && self.types.has_variables(r#type) {
            r#type = Type::ANYTHING;
        }
        if !self.types.spend(1) || self.is_interrupted() {
            self.stopped_at.get_or_insert(term);
            self.fail();
        }
        self.running = outer;
        if let Some(record) = &mut self.gathered.record {
            record.close(r#type);
        }
        r#type
    }

    fn ruleless(&mut self, term: Term) -> Type {
        if self.tree.is(term, &PROBE) {
            self.commands.probed = self.scope.values(self.scope.innermost).next().copied();
            self.commands.scope_at_end = self.scope.innermost;
        } else if !self.tree.is(term, &HOLE) {
            self.reject(term, "the language has no typing rule for this");
        }
        Type::ANYTHING
    }

    /// A new type variable.
    pub fn fresh(&mut self) -> Type {
        self.variable_for(Meaning::Inside(self.running.term))
    }

    /// The type that a constructor makes of its arguments. A function's result comes last.
    pub fn make(
        &mut self,
        constructor: &'static Construct,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        self.types.apply(constructor, arguments)
    }

    /// The arguments of `whole`, if it is known to be made by `constructor`.
    pub fn arguments(&self, whole: Type, constructor: &'static Construct) -> Option<Vec<Type>> {
        self.types.arguments_of(whole, constructor)
    }

    /// Whether `term` is a node of `construct`.
    pub fn is(&self, term: Term, construct: &'static Construct) -> bool {
        self.tree.is(term, construct)
    }

    /// The parts of `term`, if it is a node of `construct` and `P` are that construct's parts.
    pub fn parts<P: Parts>(&self, term: Term, construct: &'static Construct) -> Option<P> {
        (self.is(term, construct) && construct.takes::<P>("").is_ok())
            .then(|| self.tree.parts(term))
    }

    /// Reports that `term` breaks a side condition, and gives a type that causes no further errors.
    pub fn reject(&mut self, term: Term, message: &str) -> Type {
        self.report(Failure::Rejected { message, places: &[(self.tree.span(term), "here")] })
    }

    /// Fails the running rule, and gives a type that causes no further errors.
    pub(crate) fn report(&mut self, failure: Failure) -> Type {
        self.fail();
        self.running.is_broken = true;
        if let Some(listener) = self.listener.take() {
            listener.failed(self, failure);
            self.listener = Some(listener);
        }
        Type::ANYTHING
    }

    pub(crate) fn rule_name(&self) -> Option<&'static str> {
        self.rules.rule(self.tree.construct(self.running.term)).map(|(name, _)| name)
    }

    fn fail(&mut self) {
        self.failed = true;
        if let Some(record) = &mut self.gathered.record {
            record.fail();
        }
    }

    pub(crate) fn writer(&self) -> Writer<'_> {
        Writer::new(&self.types, self.notation, self.tree)
    }
}
