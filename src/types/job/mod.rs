//! One run of the checker, for some purpose.

mod blame;

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::checker::Commands;
use super::checker::Gathered;
use super::checker::{
    Because, Checker, Context, Elaboration, Equations, Failure, Listener, Record, RuleBook, Setting,
};
use super::relation::{Fit, Variance};
use super::report::{Finding, Reporter};
use super::rules::{AsDrawn, Rules};
use super::store::{Halt, Type};
use crate::diagnostic::wording::grouped;
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::source::{Source, Span};
use crate::syntax::Notation;
use crate::term::constructs::FUNCTION;
use crate::term::internal::PROBE;
use crate::term::{Annotation, Builder, Construct, Term, Tree};
use blame::Search;

/// Checking may take this many steps, and this many more for each node of the program.
const WORK_LIMIT: usize = 50_000_000;
const WORK_FOR_EACH_NODE: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub rules: &'a Rules,
    pub notation: &'a Notation,
    pub tree: &'a Tree,
    pub purpose: Purpose<'a>,
    pub demand: Demand,
    /// Checking stops soon after this is set.
    pub interrupt: Option<&'a AtomicBool>,
}

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// Only the verdict and the type, so that checking stops at the first error.
    Verdict,
    /// The same, with the picture of this construct's rule run in place of its function.
    Picture(&'static Construct),
    /// The types of the `?`s, for a translation.
    Guess,
    /// The equations of inference.
    Equations,
    /// What the terms of an accepted program become.
    Elaborate,
    /// The same, and that each keeps its values for a search to look at.
    Observe,
    /// Every error, in words.
    Report(&'a Source),
}

/// What is asked of the type of the whole program.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    Nothing,
    /// What the language asks of a program that is about to run.
    Runnable,
    /// That it may stand for this written type, or that it is that very type.
    Stated(Term),
    Equal(Term),
    /// That it fits this type of the context.
    Fits(Type),
}

pub(crate) struct Checked {
    pub context: Context,
    pub r#type: Type,
    pub accepted: bool,
    pub errors: Vec<Diagnostic>,
    /// Whether it took a search to say where an error is.
    pub was_searched: bool,
    pub record: Option<Record>,
    pub equations: Equations,
    /// The type of each expression among the commands, but for one that ends the program.
    pub results: Vec<Type>,
    /// The variable that each `?` stood for.
    pub unknowns: FxHashMap<Term, Type>,
    /// Whether the program may have to be [`elaborated`](super::elaborated) before it runs.
    pub rewrites: bool,
    pub elaboration: Elaboration,
}

/// Lets checking go on past a failure, and says nothing of it.
struct Unheard;

impl Listener for Unheard {
    fn failed(&mut self, _: &Checker, _: Failure) {}
}

impl<'a> Job<'a> {
    pub fn new(rules: &'a Rules, notation: &'a Notation, tree: &'a Tree) -> Self {
        Self {
            rules,
            notation,
            tree,
            purpose: Purpose::Verdict,
            demand: Demand::Nothing,
            interrupt: None,
        }
    }

    pub fn check(self, root: Term, context: Context, record: Option<Record>) -> Checked {
        let (rules, setting) = (self.rules, self.setting());
        let source = match self.purpose {
            // A value has narrower parts than its program had, and only true joins are sure to narrow too.
            Purpose::Verdict
                if matches!(self.demand, Demand::Fits(_)) && !rules.fit.joined.is_empty() =>
            {
                let fit = rules.fit.clone().joining(rules.fit.variances.keys().copied());
                return self.run(Setting { fit: &fit, ..setting }, root, context, record, None);
            }
            Purpose::Verdict | Purpose::Elaborate | Purpose::Observe => {
                return self.run(setting, root, context, record, None);
            }
            Purpose::Picture(construct) => {
                return self.run(
                    Setting { rules: &AsDrawn(rules, construct), ..setting },
                    root,
                    context,
                    record,
                    None,
                );
            }
            Purpose::Guess => {
                let setting = Setting { fit: &rules.fit.for_guessing(), ..setting };
                return self.run(setting, root, context, record, Some(&mut Unheard));
            }
            Purpose::Equations => {
                return self.run(setting, root, context, record, Some(&mut Unheard));
            }
            Purpose::Report(source) => source,
        };
        let mut reporter = Reporter::new(source, rules);
        let checked = self.run(setting, root, context.clone(), record, Some(&mut reporter));
        if checked.errors.iter().any(|error| error.file().is_some()) {
            return checked;
        }
        // A demand is made only of a program that has a type, so it is no part of a search.
        let plain = Job { demand: Demand::Nothing, ..self };
        let is_ill_typed = || {
            matches!(self.demand, Demand::Nothing)
                || !plain.run(setting, root, context.clone(), None, None).accepted
        };
        let (errors, was_searched) =
            match checked.errors.is_empty() && !checked.accepted && is_ill_typed() {
                true => Search::new(plain, source, root, context).errors(reporter.findings),
                false => (reporter.findings.into_iter().map(|it| it.error).collect(), false),
            };
        Checked { errors: in_order([errors, checked.errors].concat()), was_searched, ..checked }
    }

    /// `context`, with the type that is written as `stated` in it.
    #[cfg(feature = "cli")]
    pub fn with_type(self, stated: Term, context: Context) -> (Context, Type) {
        let mut checker = Checker::new(self.setting(), stated, context, None, None);
        checker.types.work_left = self.budget() as i64;
        let r#type = checker.claimed(stated, &[]);
        (checker.context(), r#type)
    }

    /// Why no types for the `?`s would do, in one line.
    pub fn obstacle(self, root: Term, context: Context) -> Option<String> {
        let (fit, nowhere) = (self.rules.fit.for_guessing(), Source::new("", ""));
        let mut reporter = Reporter::new(&nowhere, self.rules);
        self.run(Setting { fit: &fit, ..self.setting() }, root, context, None, Some(&mut reporter));
        let Finding { error, clash, .. } = reporter.findings.into_iter().next()?;
        let rule = error.rule().map(|rule| format!("{rule}: ")).unwrap_or_default();
        let form = clash
            .map(|it| self.notation.refer(self.tree, it.parent, ""))
            .filter(|it| !it.is_empty());
        let place = form.map(|form| format!("in {form}, ")).unwrap_or_default();
        Some(format!("{rule}{place}{}", error.message()))
    }

    pub(super) fn setting(self) -> Setting<'a> {
        let Self { rules, notation, tree, interrupt, .. } = self;
        Setting { rules, fit: &rules.fit, notation, tree, interrupt, unrestricted: false }
    }

    pub(super) fn budget(self) -> usize {
        WORK_LIMIT + WORK_FOR_EACH_NODE * self.tree.len()
    }

    pub fn steps_taken(self, checked: &Checked) -> usize {
        self.budget().saturating_sub(checked.context.types.work_left.max(0) as usize)
    }

    /// Why a checker did not come to its end, if it did not.
    pub(super) fn stop(self, checker: &mut Checker, root: Term) -> Option<Diagnostic> {
        let halted = checker.types.halted.take();
        checker.failed |= halted.is_some();
        checker.stopped_at.or(halted.as_ref().map(|_| root)).map(|term| match halted {
            Some(Halt::Refusal(error)) => error,
            Some(Halt::Loop(rule)) => looping(self.tree.span(term), rule),
            None => stopped(self.tree.span(term), self.budget(), checker.is_interrupted()),
        })
    }

    /// The only error that this gives is that of having been stopped.
    pub(super) fn run<'b>(
        self,
        setting: Setting<'b>,
        root: Term,
        context: Context,
        record: Option<Record>,
        listener: Option<&'b mut dyn Listener>,
    ) -> Checked {
        let mut checker = Checker::new(setting, root, context, record, listener);
        (checker.types.work_left, checker.types.halted) = (self.budget() as i64, None);
        checker.gathered.elaboration =
            matches!(self.purpose, Purpose::Elaborate | Purpose::Observe)
                .then(|| Elaboration::new(matches!(self.purpose, Purpose::Observe)));
        checker.gathered.equations =
            matches!(self.purpose, Purpose::Equations).then(Equations::default);
        let r#type = match self.demand {
            Demand::Fits(expected) => checker.expect(root, expected, Because::Program),
            _ => checker.infer(root),
        };
        checker
            .commands
            .scope_at_end
            .into_iter()
            .for_each(|innermost| checker.scope.reopen(innermost));
        match (self.demand, self.rules.program_type) {
            _ if checker.failed => {}
            (Demand::Runnable, Some(wanted)) => {
                let wanted = checker.make(wanted, []);
                checker.require(root, r#type, wanted, Because::Program);
            }
            (Demand::Stated(stated), _) => {
                checker.require_stated(root, r#type, stated, self.rules.fit.clone())
            }
            (Demand::Equal(stated), _) => {
                checker.require_stated(root, r#type, stated, Fit::unification())
            }
            _ => {}
        }
        let stop = self.stop(&mut checker, root);
        let Checker { types, scope, causes, failed, gathered, commands, .. } = checker;
        let Gathered { record, equations, unknowns, rewrites, elaboration } = gathered;
        let Commands { probed, results, .. } = commands;
        Checked {
            context: Context { types, scope, causes },
            r#type: probed.map_or(r#type, |binding| binding.r#type),
            accepted: !failed,
            errors: Vec::from_iter(stop),
            was_searched: false,
            record,
            equations: equations.unwrap_or_default(),
            results,
            unknowns,
            rewrites: rewrites || self.rules.has_coercions(),
            elaboration: elaboration.unwrap_or_default(),
        }
    }
}

fn looping(span: Span, rule: &'static str) -> Diagnostic {
    let message = format!(
        "a question of subtyping never ends: {rule} leads to one new question after another"
    );
    let help = match rule {
        "Sub-Bound" => {
            "this can happen where the bounds of two quantifiers may differ, as in full F-sub"
        }
        _ => {
            "the premises of a rule of subtyping should be about smaller types than its conclusion"
        }
    };
    Diagnostic::new(Code::CheckingWork, message, span, "it was given up here")
        .with_help(help.to_owned())
        .in_rule(Some(rule))
}

fn stopped(span: Span, budget: usize, is_interrupted: bool) -> Diagnostic {
    if is_interrupted {
        return Diagnostic::new(
            Code::Interrupted,
            "checking was interrupted",
            span,
            "it had come this far",
        );
    }
    let message =
        format!("type checking takes more than its limit of {} steps", grouped(budget as u64));
    Diagnostic::new(Code::CheckingWork, message, span, "it ran out here")
        .with_help("look for a type that doubles in size at each binding".to_owned())
}

impl Rules {
    /// Whether the checker may have to find the type of a parameter.
    pub(crate) fn infers(&self, notation: &Notation) -> bool {
        self.typed && self.fit.dynamic.is_none() && notation.leaves_types_out()
    }

    /// Whether types bind, and a sound checker is sure to accept a program again after a step. That
    /// may drop an annotation that gave a direction, or narrow a type where it is invariant.
    pub(crate) fn preserves_types(&self, notation: &Notation) -> bool {
        let narrows = |construct: &'static Construct| {
            let parts = construct.leaves().into_iter().filter(|part| part.sort().is_some()).count();
            let declared = self.fit.variances.get(construct).map_or(&[][..], Vec::as_slice);
            let varies = |index| declared.get(index).is_some_and(|&it| it != Variance::Invariant);
            (0..parts).all(|index| varies(index) || construct.bound() == Some(index + 1))
        };
        notation.type_constructors().any(Construct::binds_a_type)
            && !self.is_bidirectional()
            && (!self.fit.has_subtyping()
                || !self.fit.joined.is_empty() && notation.type_constructors().all(narrows))
    }

    /// Whether the rule for local bindings generalises, which is found by trying it on the identity.
    pub(crate) fn generalizes(&self, notation: &Notation) -> bool {
        let mut tree = Tree::default();
        let build = Builder::new(&mut tree, Span::default());
        let name = build.fresh("x");
        let parameters = vec![(name, Annotation::NONE)];
        let identity = build.node(&FUNCTION, (parameters, Annotation::NONE, build.variable(name)));
        let program = build.bind(name, identity, build.node(&PROBE, ()));
        let checked = Job::new(self, notation, &tree).check(program, Context::default(), None);
        checked.context.types.is_generic(checked.r#type)
    }
}
