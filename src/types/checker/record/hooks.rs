//! How the checker adds what it does to the record, if it keeps one.

use super::{Claim, Event, Meaning, TYPE_WIDTH};
use crate::term::{Construct, Name, Term};
use crate::types::checker::{Because, Checker};
use crate::types::relation::{Misfit, Step, Variance};
use crate::types::store::{Type, View, Writer};

/// How many earlier solutions each equation repeats.
const SUBSTITUTION: usize = 100;

impl Checker<'_> {
    /// Writes down an equation as it stands before it is solved.
    pub(crate) fn state_equation(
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
    pub(crate) fn record_solving(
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
                    Misfit::Clash | Misfit::Label { .. } => format!(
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

    /// Adds the steps of a check of subtyping or consistency as premises, unless the two types are plainly the same.
    fn record_subtyping(&mut self, holds: bool) {
        let differs =
            |step: &Step| match (self.types.view(step.actual), self.types.view(step.expected)) {
                (View::Apply(one, ours), View::Apply(other, theirs)) => {
                    one != other || one.is_labelled() && ours.len() != theirs.len()
                }
                _ => step.rule != "Sub",
            };
        let steps = &self.solver.steps;
        let Some(record) = self.record.as_mut().filter(|_| {
            (self.fit.has_subtyping() || holds && self.fit.dynamic.is_some())
                && (!holds && self.fit.top.is_some() || steps.iter().any(differs))
        }) else {
            return;
        };
        let (first, mut depths) = (record.judgments.len(), Vec::new());
        for step in steps {
            depths.push(step.parent.map_or(0, |parent| depths[parent] + 1));
            let (rule, relation) = match step.direction {
                Variance::Invariant if self.fit.dynamic.is_some() => ("Consistent", "~"),
                Variance::Invariant => ("Same", "="),
                _ => (step.rule, "<:"),
            };
            let (low, high) = step.ordered();
            record.add(depths[depths.len() - 1], rule, Claim::Relation(low, relation, high));
        }
        let failed =
            std::iter::successors((!holds).then(|| steps.len() - 1), |&index| steps[index].parent);
        failed.for_each(|index| record.judgments[first + index].ok = false);
    }

    /// Opens a judgment `⇐` above `term`, if its own rule concludes `⇒`.
    pub(crate) fn record_switch(&mut self, term: Term) -> bool {
        let infers = self
            .rules
            .rule(self.tree.construct(term))
            .is_some_and(|(_, rule)| !rule.is_given_its_type());
        let record = self.record.as_mut().filter(|_| infers && self.rules.is_bidirectional());
        record.map(|record| record.open("Switch", term, "⇐", self.scope.innermost)).is_some()
    }

    pub(crate) fn record_wrong_shape(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
        count: usize,
    ) {
        if self.record.is_some() && !constructor.binds_a_type() {
            let arguments: Vec<Type> = (0..count).map(|_| self.fresh()).collect();
            let needed = self.types.apply(constructor, arguments);
            let equation = self.state_equation(term, actual, needed, Because::Operand);
            let outcome = self.solve(term, actual, needed, Because::Operand);
            self.record_solving(equation, term, needed, outcome);
            self.types.undo();
        }
    }

    /// Notes the variables of the names that earlier entries of a REPL generalised.
    pub(crate) fn record_earlier_generalizations(&mut self) {
        let Some(record) = &mut self.record else { return };
        for binding in self.scope.values(self.scope.innermost) {
            record
                .quantified
                .insert(binding.name.place, self.types.generic_variables(binding.r#type));
        }
    }

    pub(crate) fn record_generalization(&mut self, name: Name, scheme: Type) {
        if let Some(record) = &mut self.record {
            record.quantified.insert(name.place, self.types.generic_variables(scheme));
        }
        self.record_event("Gen", Claim::Generalized(name, scheme), |checker| {
            checker.name_variables(scheme, Meaning::Inside(checker.current.0));
            Event::Generalized { name, scheme: checker.event_writer().scheme(scheme) }
        });
    }

    pub(crate) fn record_instance(&mut self, name: Name, scheme: Type, instance: Type) {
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
