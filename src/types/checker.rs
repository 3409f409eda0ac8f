//! The checker: it runs the rules, and keeps the errors and the record for them.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

use super::expectations::Because;
use super::fit::{Fit, Solver};
use super::record::Record;
use super::rules::Rules;
use super::scope::{Binding, Scope, Space};
use super::store::{Type, Types, View};
use super::variants::Variants;
use super::writer::Writer;
use crate::diagnostic::wording::grouped;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT, in_order};
use crate::source::Source;
use crate::syntax::Notation;
use crate::term::constructs::NAMED_TYPE;
use crate::term::internal::{HOLE, PROBE, UNKNOWN};
use crate::term::scope::assigned_binders;
use crate::term::{Annotation, Construct, Parts, Term, Tree, descend};

/// Checking may take this many steps, and this many more for each node of the program.
const WORK_LIMIT: usize = 50_000_000;
const WORK_FOR_EACH_NODE: usize = 100;

/// What checking starts from, and what a REPL keeps from one entry to the next.
#[derive(Clone, Default)]
pub(crate) struct Context {
    pub types: Types,
    pub scope: Scope,
}

/// One run of the checker.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub rules: &'a Rules,
    pub notation: &'a Notation,
    pub tree: &'a Tree,
    /// Without a source, checking stops at the first error and does not put it into words.
    pub source: Option<&'a Source>,
    pub demand: Demand,
    /// Checking stops soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Whether the aim is to find the types of the `?`s, for a translation.
    pub guessing: bool,
    /// Whether to generalise even what the language restricts, to see if that is to blame.
    pub unrestricted: bool,
}

/// What is asked of the type of the whole program.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    Nothing,
    /// What the language asks of a program that is about to run.
    Runnable,
    Stated(Term),
}

pub(crate) struct Checked {
    pub context: Context,
    pub r#type: Type,
    pub accepted: bool,
    pub errors: Vec<Diagnostic>,
    pub record: Option<Record>,
    /// The variable that each `?` stood for.
    pub unknowns: FxHashMap<Term, Type>,
}

/// What a typing rule works with.
///
/// A rule asks for the types of its parts and says what it expects of them. The checker finds the
/// rule for each part, solves the equations, and records the derivation and the errors. A failed
/// expectation does not stop the rule: it goes on as if all were well.
pub struct Checker<'a> {
    pub(super) job: Job<'a>,
    pub(super) tree: &'a Tree,
    pub(super) fit: &'a Fit,
    pub(super) types: Types,
    pub(super) scope: Scope,
    pub(super) solver: Solver,
    pub(super) variants: FxHashMap<Type, Variants>,
    /// The expression whose rule is running, and the type that its place calls for.
    pub(super) current: (Term, Option<Type>),
    pub(super) assigned: FxHashSet<u32>,
    pub(super) record: Option<Record>,
    /// Errors that a restriction may have caused, by index, with how they read if it did.
    pub(super) suspected: Vec<(usize, Diagnostic)>,
    pub(super) errors: Vec<Diagnostic>,
    failed: bool,
    /// Whether the running rule itself has reported an error.
    rule_broke: bool,
    exhausted_at: Option<Term>,
    unknowns: FxHashMap<Term, Type>,
    probed: Option<Binding>,
}

impl<'a> Job<'a> {
    /// A check that gives only its verdict and the type.
    pub fn new(rules: &'a Rules, notation: &'a Notation, tree: &'a Tree) -> Self {
        Self {
            rules,
            notation,
            tree,
            source: None,
            demand: Demand::Nothing,
            interrupt: None,
            guessing: false,
            unrestricted: false,
        }
    }

    pub fn check(self, root: Term, context: Context, record: Option<Record>) -> Checked {
        let start = (self.source.is_some() && !self.unrestricted).then(|| context.clone());
        let blurred = self.guessing.then(|| self.rules.fit.for_guessing());
        let budget = WORK_LIMIT + WORK_FOR_EACH_NODE * self.tree.len();
        let mut checker =
            Checker::new(self, blurred.as_ref().unwrap_or(&self.rules.fit), root, context, record);
        checker.types.work_left = budget as i64;
        checker.record_earlier_generalizations();

        let r#type = checker.infer(root);
        match (self.demand, self.rules.program_type) {
            _ if checker.failed => {}
            (Demand::Runnable, Some(wanted)) => {
                let wanted = checker.make(wanted, []);
                checker.require(root, r#type, wanted, Because::Program);
            }
            (Demand::Stated(stated), _) => checker.require_stated(root, r#type, stated),
            _ => {}
        }
        if let Some(term) = checker.exhausted_at.filter(|_| self.is_interrupted()) {
            let (message, span) = ("checking was interrupted", self.tree.span(term));
            checker.errors.push(Diagnostic::new(
                Code::Interrupted,
                message,
                span,
                "it had come this far",
            ));
        } else if let Some(term) = checker.exhausted_at {
            let message = format!(
                "type checking takes more than its limit of {} steps",
                grouped(budget as u64)
            );
            let error = Diagnostic::new(
                Code::CheckingWork,
                message,
                self.tree.span(term),
                "it ran out here",
            );
            checker.errors.push(
                error.with_help("look for a type that doubles in size at each binding".to_owned()),
            );
        }
        if let Some(start) = start.filter(|_| !checker.suspected.is_empty()) {
            checker.confirm_suspicions(
                &Job { unrestricted: true, ..self }.check(root, start, None).errors,
            );
        }
        if let Some(binding) = checker.probed {
            checker.scope.push(
                Space::Values,
                binding.name,
                binding.r#type,
                binding.generality,
                binding.causes_before,
            );
        }
        Checked {
            context: Context { types: checker.types, scope: checker.scope },
            r#type: checker.probed.map_or(r#type, |binding| binding.r#type),
            accepted: !checker.failed,
            errors: in_order(checker.errors),
            record: checker.record,
            unknowns: checker.unknowns,
        }
    }

    fn is_interrupted(self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether `term` has a type that fits `expected`, which is a type of `context`.
    pub fn has_type(self, term: Term, expected: Type, context: Context) -> bool {
        let mut checker = Checker::new(self, &self.rules.fit, term, context, None);
        checker.types.work_left = WORK_LIMIT as i64;
        checker.expect(term, expected, Because::Program);
        !checker.failed
    }
}

impl<'a> Checker<'a> {
    fn new(
        job: Job<'a>,
        fit: &'a Fit,
        root: Term,
        mut context: Context,
        record: Option<Record>,
    ) -> Self {
        // About what a small program needs, which spares searches many small reallocations.
        context.types.reserve(job.tree.len().min(256));
        Self {
            job,
            tree: job.tree,
            fit,
            types: context.types,
            scope: context.scope,
            solver: Solver::default(),
            variants: FxHashMap::default(),
            current: (root, None),
            assigned: assigned_binders(job.tree, root),
            record,
            suspected: Vec::new(),
            errors: Vec::new(),
            failed: false,
            rule_broke: false,
            exhausted_at: None,
            unknowns: FxHashMap::default(),
            probed: None,
        }
    }

    /// The type of `term`, by the language's rule for it.
    pub fn infer(&mut self, term: Term) -> Type {
        self.infer_toward(term, None)
    }

    pub(super) fn infer_toward(&mut self, term: Term, expected: Option<Type>) -> Type {
        if self.exhausted_at.is_some()
            || (self.failed && self.job.source.is_none() && !self.job.guessing)
        {
            return Type::ANYTHING;
        }
        let construct = self.tree.construct(term);
        let Some((rule, Ok(check))) = self.job.rules.of(construct).map(|rule| (rule, &rule.check))
        else {
            return self.ruleless(term);
        };
        if let Some(record) = &mut self.record {
            record.open(rule.name, term, self.scope.innermost);
        }
        let outer = std::mem::replace(&mut self.current, (term, expected));
        let outer_broke = std::mem::take(&mut self.rule_broke);
        let mut r#type = self.scoped(|checker| descend(|| check(checker, term)));
        // What was inferred from a failed premise is a guess, and must not cause another error.
        if std::mem::replace(&mut self.rule_broke, outer_broke) && self.types.has_variables(r#type)
        {
            r#type = Type::ANYTHING;
        }
        if !self.types.spend(1) || self.job.is_interrupted() {
            self.exhausted_at.get_or_insert(term);
            self.fail();
        }
        self.current = outer;
        if let Some(record) = &mut self.record {
            record.close(r#type);
        }
        r#type
    }

    fn ruleless(&mut self, term: Term) -> Type {
        if self.tree.is(term, &PROBE) {
            self.probed = self.scope.values(self.scope.innermost).next().copied();
        } else if !self.tree.is(term, &HOLE) {
            self.reject(term, "the language has no typing rule for this");
        }
        Type::ANYTHING
    }

    /// The type that an annotation writes, or a new variable if it is left out or is `?`.
    pub fn annotation(&mut self, annotation: Annotation) -> Type {
        let Some(written) = annotation.0 else { return self.fresh() };
        let (tree, construct) = (self.tree, self.tree.construct(written));
        if *construct == UNKNOWN {
            let variable = self.fresh();
            self.unknowns.insert(written, variable);
            variable
        } else if *construct == HOLE {
            Type::ANYTHING
        } else if *construct == NAMED_TYPE {
            self.named_type(tree.parts(written))
        } else {
            let arguments: Vec<Type> =
                tree.children(written).map(|it| descend(|| self.annotation(it.into()))).collect();
            let r#type = self.types.apply(construct, arguments);
            self.types.node_mut(r#type).written = Some(written);
            r#type
        }
    }

    /// The type of `term`, which must fit its annotation if it has one.
    pub fn annotated(&mut self, annotation: Annotation, term: Term) -> Type {
        if annotation.0.is_none() {
            return self.infer(term);
        }
        let r#type = self.annotation(annotation);
        self.expect(term, r#type, Because::Annotation(annotation));
        r#type
    }

    /// A new type variable.
    pub fn fresh(&mut self) -> Type {
        let variable = self.types.variable();
        if let Some(record) = &mut self.record {
            record.made(variable, self.current.0);
        }
        variable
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
        match self.types.view(whole) {
            View::Apply(construct, arguments) if construct == constructor => {
                Some(arguments.to_vec())
            }
            _ => None,
        }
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
        self.report(|checker| {
            Diagnostic::new(Code::Rejected, message, checker.tree.span(term), "here")
        })
    }

    /// Fails the running rule. The error is put into words only if someone will read it.
    pub(super) fn report(&mut self, explain: impl FnOnce(&mut Self) -> Diagnostic) -> Type {
        self.fail();
        self.rule_broke = true;
        // Errors are found out of source order, so more are kept than a report shows.
        if self.job.source.is_some() && self.errors.len() < 5 * ERROR_LIMIT {
            let error = explain(self);
            let rule = self
                .rule_name()
                .filter(|_| !error.is(Code::ProgramType) && !error.is(Code::NotAsStated));
            self.errors.push(error.in_rule(rule));
        }
        Type::ANYTHING
    }

    pub(super) fn rule_name(&self) -> Option<&'static str> {
        self.job.rules.of(self.tree.construct(self.current.0)).map(|rule| rule.name)
    }

    fn fail(&mut self) {
        self.failed = true;
        if let Some(record) = &mut self.record {
            record.fail();
        }
    }

    pub(super) fn writer(&self) -> Writer<'_> {
        Writer::new(&self.types, self.job.notation, self.tree)
    }
}
