//! What the checker writes down when asked: the derivation, and the equations as they are solved.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::checker::Checker;
use super::expectations::Because;
use super::fit::{Misfit, Step, Variance};
use super::store::{Type, Types, View};
use super::writer::Writer;
use crate::term::{Construct, Name, Term, Tree};

/// How long a type may be in an equation.
const TYPE_WIDTH: usize = 200;
/// How many earlier solutions each equation repeats.
const SUBSTITUTION: usize = 100;

/// One line of a derivation. Its premises follow it, one level deeper.
pub(crate) struct Judgment {
    pub depth: usize,
    pub rule: &'static str,
    pub claim: Claim,
    pub ok: bool,
    /// What its place called for, if it is the premise that failed.
    pub needed: Option<Type>,
}

pub(crate) enum Claim {
    Has {
        context: Option<u32>,
        term: Term,
        r#type: Type,
    },
    Relation(Type, &'static str, Type),
    Generalized(Name, Type),
    /// The binder, its scheme, and the instance.
    Instance(Name, Type, Type),
}

/// A step of inference. Types change as it goes on, so these are written down at once.
pub(crate) enum Event {
    Equation {
        term: Term,
        left: String,
        right: String,
        /// The simpler equations that it was taken apart into.
        parts: Vec<String>,
        solved: Vec<(String, String)>,
        /// The variables that were solved last, oldest first.
        substitution: Vec<(String, String)>,
        failure: Option<String>,
    },
    Generalized {
        name: Name,
        scheme: String,
    },
    Instance {
        name: Name,
        scheme: String,
        instance: String,
    },
}

/// What a type variable stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Name(Name),
    Expression(Term),
    /// Some part of the type of this expression.
    Inside(Term),
    /// A generic variable, at this use of a name.
    Instance(Name),
}

#[derive(Default)]
pub(crate) struct Record {
    pub judgments: Vec<Judgment>,
    /// The judgments whose rules are running.
    open: Vec<usize>,
    by_term: FxHashMap<Term, usize>,
    pub events: Vec<Event>,
    /// How many events to keep, and how many there were.
    pub event_limit: usize,
    pub event_count: usize,
    /// The variables that the events mention, with what they are called once they are.
    pub variables: IndexMap<Type, (Meaning, Option<String>), FxBuildHasher>,
    name_counts: FxHashMap<String, usize>,
    solved: Vec<Type>,
    /// For the place of each generalised binder, its variables. An outer binding may later
    /// generalise more of them.
    pub quantified: FxHashMap<u32, Vec<Type>>,
}

impl Record {
    pub fn with_events(event_limit: usize) -> Self {
        Self { event_limit, ..Self::default() }
    }

    pub(super) fn open(&mut self, rule: &'static str, term: Term, context: Option<u32>) {
        self.add(0, rule, Claim::Has { context, term, r#type: Type::ANYTHING });
        self.open.push(self.judgments.len() - 1);
        self.by_term.insert(term, self.judgments.len() - 1);
    }

    pub(super) fn close(&mut self, found: Type) {
        let Some(judgment) = self.open.pop().map(|index| &mut self.judgments[index]) else {
            return;
        };
        let Claim::Has { term, r#type, .. } = &mut judgment.claim else { return };
        *r#type = found;
        if let Some((meaning @ Meaning::Inside(_), _)) = self.variables.get_mut(&found) {
            *meaning = Meaning::Expression(*term);
        }
        if !judgment.ok {
            self.fail();
        }
    }

    pub(super) fn fail(&mut self) {
        if let Some(judgment) = self.judgments.get_mut(self.open.last().copied().unwrap_or(0)) {
            judgment.ok = false;
        }
    }

    fn add(&mut self, below: usize, rule: &'static str, claim: Claim) {
        self.judgments.push(Judgment {
            depth: self.open.len() + below,
            rule,
            claim,
            ok: true,
            needed: None,
        });
    }

    fn has_room(&self) -> bool {
        self.events.len() < self.event_limit
    }

    pub(super) fn made(&mut self, variable: Type, term: Term) {
        if self.has_room() {
            self.variables.entry(variable).or_insert((Meaning::Inside(term), None));
        }
    }

    pub(super) fn bound(&mut self, variable: Type, name: Name) {
        if let Some((meaning @ Meaning::Inside(_), _)) = self.variables.get_mut(&variable) {
            *meaning = Meaning::Name(name);
        }
    }

    fn fail_premise(&mut self, term: Term, needed: Type) {
        if let Some(&index) = self.by_term.get(&term) {
            (self.judgments[index].ok, self.judgments[index].needed) = (false, Some(needed));
        }
    }
}

impl Checker<'_> {
    /// Writes down an equation as it stands before it is solved.
    pub(super) fn state_equation(
        &mut self,
        term: Term,
        actual: Type,
        expected: Type,
        because: Because,
    ) -> Option<Event> {
        let record = self.record.as_mut()?;
        record.event_count += 1;
        if !record.has_room() {
            return None;
        }
        if let Some((meaning @ Meaning::Inside(_), _)) = record.variables.get_mut(&expected) {
            *meaning = Meaning::Expression(term);
        }
        let term = if matches!(because, Because::Annotation(_)) { term } else { self.current.0 };
        let (left, right) = (self.stated(actual), self.stated(expected));
        let (parts, solved, substitution) = Default::default();
        Some(Event::Equation { term, left, right, parts, solved, substitution, failure: None })
    }

    /// A variable by its own name, even if it is solved; any other type as it now stands.
    fn stated(&mut self, of: Type) -> String {
        self.name_variables(of, Meaning::Inside(self.current.0));
        match self.variable_name(of) {
            Some(name) => name,
            None => self.event_writer().cut_to(of, TYPE_WIDTH),
        }
    }

    /// Adds what the solver has just done to the equation, and to the derivation.
    pub(super) fn record_solving(
        &mut self,
        mut equation: Option<Event>,
        term: Term,
        expected: Type,
        outcome: Result<(), Misfit>,
    ) {
        if self.record.is_none() {
            return;
        }
        if let Some(Event::Equation { parts, solved, substitution, failure, .. }) = &mut equation {
            let mut writer = self.event_writer();
            let mut side =
                |of: Type| self.variable_name(of).unwrap_or_else(|| writer.cut_to(of, TYPE_WIDTH));
            let steps = self.solver.steps.iter().skip(1).take(12);
            *parts = steps
                .map(|step| format!("{} = {}", side(step.actual), side(step.expected)))
                .collect();
            *failure =
                outcome.err().zip(self.solver.steps.last()).map(|(misfit, step)| match misfit {
                    Misfit::Clash => format!(
                        "clash: {} is not {}",
                        writer.brief(step.actual),
                        writer.brief(step.expected)
                    ),
                    Misfit::Occurs(variable, within) => {
                        format!(
                            "occurs check: {} occurs in {}",
                            writer.brief(variable),
                            writer.brief(within)
                        )
                    }
                });
            let fresh = if outcome.is_ok() { &self.solver.solved[..] } else { &[] };
            let mut solution =
                |&it: &Type| Some((self.variable_name(it)?, writer.cut_to(it, TYPE_WIDTH)));
            *solved = fresh.iter().filter_map(&mut solution).collect();
            let earlier = self.record.iter().flat_map(|record| {
                &record.solved[record.solved.len().saturating_sub(SUBSTITUTION)..]
            });
            *substitution =
                earlier.filter(|_| outcome.is_ok()).chain(fresh).filter_map(solution).collect();
            let fresh = fresh.to_vec();
            self.record.iter_mut().for_each(|record| record.solved.extend(&fresh));
        }
        self.record_subtyping(outcome.is_ok());
        let Some(record) = &mut self.record else { return };
        record.events.extend(equation);
        if outcome.is_err() {
            record.fail_premise(term, expected);
        }
    }

    /// Adds the steps of a subtyping check as premises, unless the two types are plainly the same.
    fn record_subtyping(&mut self, holds: bool) {
        let differs =
            |step: &Step| match (self.types.view(step.actual), self.types.view(step.expected)) {
                (View::Apply(one, _), View::Apply(other, _)) => one != other,
                _ => false,
            };
        let steps = &self.solver.steps;
        let Some(record) =
            self.record.as_mut().filter(|_| self.fit.has_subtyping() && steps.iter().any(differs))
        else {
            return;
        };
        let (first, mut depths) = (record.judgments.len(), Vec::new());
        for step in steps {
            depths.push(step.parent.map_or(0, |(parent, _)| depths[parent] + 1));
            let rule = if step.direction == Variance::Invariant { "Same" } else { "Sub" };
            let (low, high) = step.ordered();
            record.add(depths[depths.len() - 1], rule, Claim::Relation(low, step.relation(), high));
        }
        let failed = std::iter::successors((!holds).then(|| steps.len() - 1), |&index| {
            Some(steps[index].parent?.0)
        });
        failed.for_each(|index| record.judgments[first + index].ok = false);
    }

    pub(super) fn record_wrong_shape(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
        count: usize,
    ) {
        if self.record.is_some() {
            let arguments: Vec<Type> = (0..count).map(|_| self.fresh()).collect();
            let needed = self.types.apply(constructor, arguments);
            let equation = self.state_equation(term, actual, needed, Because::Operand);
            let outcome = self.solve(term, actual, needed, Because::Operand);
            self.record_solving(equation, term, needed, outcome);
            self.types.undo();
        }
    }

    /// Notes the variables of the names that earlier entries of a REPL generalised.
    pub(super) fn record_earlier_generalizations(&mut self) {
        let Some(record) = &mut self.record else { return };
        for binding in self.scope.values(self.scope.innermost) {
            record
                .quantified
                .insert(binding.name.place, self.types.generic_variables(binding.r#type));
        }
    }

    pub(super) fn record_generalization(&mut self, name: Name, scheme: Type) {
        if let Some(record) = &mut self.record {
            record.quantified.insert(name.place, self.types.generic_variables(scheme));
        }
        self.record_event("Gen", Claim::Generalized(name, scheme), |checker| {
            checker.name_variables(scheme, Meaning::Inside(checker.current.0));
            Event::Generalized { name, scheme: checker.event_writer().scheme(scheme) }
        });
    }

    pub(super) fn record_instance(&mut self, name: Name, scheme: Type, instance: Type) {
        self.record_event("Inst", Claim::Instance(name, scheme, instance), |checker| {
            checker.name_variables(instance, Meaning::Instance(name));
            let mut writer = checker.event_writer();
            Event::Instance {
                name,
                scheme: writer.scheme(scheme),
                instance: writer.cut_to(instance, TYPE_WIDTH),
            }
        });
    }

    fn record_event(
        &mut self,
        rule: &'static str,
        claim: Claim,
        event: impl FnOnce(&mut Self) -> Event,
    ) {
        let Some(record) = &mut self.record else { return };
        record.add(0, rule, claim);
        record.event_count += 1;
        if record.has_room() {
            let event = event(self);
            if let Some(record) = &mut self.record {
                record.events.push(event);
            }
        }
    }

    fn name_variables(&mut self, within: Type, otherwise: Meaning) {
        if let Some(record) = &mut self.record {
            record.name_variables(&self.types, self.tree, within, otherwise);
        }
    }

    fn variable_name(&self, variable: Type) -> Option<String> {
        self.record.as_ref()?.variables.get(&variable)?.1.clone()
    }

    fn event_writer(&self) -> Writer<'_> {
        let mut writer = self.writer();
        self.record.iter().for_each(|record| record.lend_names(&mut writer));
        writer
    }
}

impl Record {
    /// Names the variables in a type as a textbook would: `t_x` for the type of `x`, else `t1`, `t2`…
    pub fn name_variables(&mut self, types: &Types, tree: &Tree, within: Type, otherwise: Meaning) {
        let mut pending = vec![within];
        for _ in 0..TYPE_WIDTH {
            let Some(next) = pending.pop() else { break };
            pending.extend(types.arguments(next).iter().rev());
            for variable in
                [next, types.resolve(next)].into_iter().filter(|&it| types.is_variable(it))
            {
                let entry = self.variables.entry(variable).or_insert((otherwise, None));
                if let (meaning, name @ None) = entry {
                    let stem = match meaning {
                        Meaning::Name(name) => format!("t_{}", tree.spelling(*name)),
                        _ => "t".into(),
                    };
                    let count = self.name_counts.entry(stem.clone()).or_default();
                    *count += 1;
                    *name = Some(match (*count, stem.as_str()) {
                        (count, "t") => format!("t{count}"),
                        (1, _) => stem,
                        (count, _) => format!("{stem}'{count}"),
                    });
                }
            }
        }
    }

    /// Has `writer` call variables what the events call them.
    pub fn lend_names(&self, writer: &mut Writer) {
        writer.names.extend(
            self.variables
                .iter()
                .filter_map(|(&variable, (_, name))| Some((variable, name.clone()?))),
        );
    }
}
