//! The derivation, which the checker writes down when it is asked to.

use rustc_hash::FxHashMap;

use super::{Because, Checker};
use crate::term::{Construct, Name, Term};
use crate::types::relation::{Step, Variance};
use crate::types::store::{Type, View};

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
        /// `:`, or else `⇐` or `⇒`.
        relation: &'static str,
        r#type: Type,
    },
    Relation(Type, &'static str, Type),
    Generalized(Name, Type),
    /// The binder, its scheme, and the instance.
    Instance(Name, Type, Type),
}

#[derive(Default)]
pub(crate) struct Record {
    pub judgments: Vec<Judgment>,
    /// The judgments whose rules are running.
    open: Vec<usize>,
    by_term: FxHashMap<Term, usize>,
    /// For the place of each generalised binder, its variables. An outer binding may later
    /// generalise more of them.
    pub quantified: FxHashMap<u32, Vec<Type>>,
}

impl Record {
    pub(crate) fn open(
        &mut self,
        rule: &'static str,
        term: Term,
        relation: &'static str,
        context: Option<u32>,
    ) {
        self.add(0, rule, Claim::Has { context, term, relation, r#type: Type::ANYTHING });
        self.open.push(self.judgments.len() - 1);
        self.by_term.insert(term, self.judgments.len() - 1);
    }

    pub(crate) fn close(&mut self, found: Type) {
        let Some(judgment) = self.open.pop().map(|index| &mut self.judgments[index]) else {
            return;
        };
        let Claim::Has { r#type, .. } = &mut judgment.claim else { return };
        *r#type = found;
        if !judgment.ok {
            self.fail();
        }
    }

    pub(crate) fn fail(&mut self) {
        if let Some(judgment) = self.judgments.get_mut(self.open.last().copied().unwrap_or(0)) {
            judgment.ok = false;
        }
    }

    pub(crate) fn add(&mut self, below: usize, rule: &'static str, claim: Claim) {
        self.judgments.push(Judgment {
            depth: self.open.len() + below,
            rule,
            claim,
            ok: true,
            needed: None,
        });
    }
}

impl Checker<'_> {
    /// Adds what the solver has just done, to see if `term` fits `expected`.
    pub(crate) fn record_solving(&mut self, term: Term, expected: Type, holds: bool) {
        self.record_subtyping(holds);
        if let Some(record) = self.gathered.record.as_mut().filter(|_| !holds)
            && let Some(&index) = record.by_term.get(&term)
        {
            (record.judgments[index].ok, record.judgments[index].needed) = (false, Some(expected));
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
        let Some(record) = self.gathered.record.as_mut().filter(|_| {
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
        let record =
            self.gathered.record.as_mut().filter(|_| infers && self.rules.is_bidirectional());
        record.map(|record| record.open("Switch", term, "⇐", self.scope.innermost)).is_some()
    }

    pub(crate) fn record_wrong_shape(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
        count: usize,
    ) {
        if self.gathered.record.is_some() && !constructor.binds_a_type() {
            let arguments: Vec<Type> = (0..count).map(|_| self.fresh()).collect();
            let needed = self.types.apply(constructor, arguments);
            let holds = self.solve(term, actual, needed, Because::Operand).is_ok();
            self.record_solving(term, needed, holds);
            self.types.undo();
        }
    }

    /// Notes the variables of the names that earlier entries of a REPL generalised.
    pub(crate) fn record_earlier_generalizations(&mut self) {
        let Some(record) = &mut self.gathered.record else { return };
        for binding in self.scope.values(self.scope.innermost) {
            record
                .quantified
                .insert(binding.name.place, self.types.generic_variables(binding.r#type));
        }
    }

    pub(crate) fn record_generalization(&mut self, name: Name, scheme: Type) {
        if let Some(record) = &mut self.gathered.record {
            record.quantified.insert(name.place, self.types.generic_variables(scheme));
            record.add(0, "Gen", Claim::Generalized(name, scheme));
        }
    }
}
