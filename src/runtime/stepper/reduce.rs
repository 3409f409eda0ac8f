//! Choosing the reduction for a redex. The parts that it needs evaluated are values by now.

use super::catalogue::Needs::{All, Bound, Callee, First, Nothing};
use super::catalogue::{Meaning, rule_name};
use super::control::RESUME;
use super::rule::{Reduced, Reduct, meaningless};
use super::{Focus, Stepper};
use crate::runtime::Order;
use crate::runtime::fault::Fault;
use crate::term::constructs::{CALL, FUNCTION, REC, VARIABLE};
use crate::term::control::{LET_CC, RAISE};
use crate::term::internal::{CONTINUATION, HOLE};
use crate::term::{Construct, Datum, Name, Term};

impl Stepper<'_> {
    /// How many of the `parts` of `term` are evaluated before it is reduced.
    pub(super) fn evaluated_first(&mut self, term: Term, parts: &[(usize, Term)]) -> usize {
        let construct = self.tree.construct(term);
        let is_lazy = self.semantics.order != Order::ByValue;
        match Meaning::of(self.semantics, construct).map_or(All, |it| it.needs) {
            _ if self.semantics.expansions.contains_key(construct) => 0,
            Nothing => 0,
            First => 1,
            Bound if is_lazy => 0,
            Bound => parts.len() - 1,
            Callee if self.is_value(parts[0].1) && !self.is_function(parts[0].1) => 0,
            // A constructor or a continuation needs its one argument in any order.
            Callee if is_lazy && (self.tree.is(parts[0].1, &FUNCTION) || parts.len() != 2) => 1,
            All | Callee => parts.len(),
        }
    }

    pub(super) fn reduce(&mut self, focus: &Focus) -> Result<(String, Term), Fault> {
        match self.semantics.declared.has(self.tree.construct(focus.redex)) {
            true => self.reduce_as_declared(focus.redex),
            false => self.reduce_built_in(focus),
        }
    }

    fn reduce_built_in(&mut self, focus: &Focus) -> Result<(String, Term), Fault> {
        let (term, construct) = (focus.redex, self.tree.construct(focus.redex));
        let reduct = if let Some(expander) = self.semantics.expansions.get(construct) {
            expander.expand(self.tree, term).map_err(Fault::Failed)?.into()
        } else if let Some(primitive) = self.semantics.primitives.get(construct) {
            let operands = self.tree.children(term).map(|it| self.datum(it)).collect();
            self.gives(primitive(operands)?, term)
        } else if *construct == VARIABLE {
            self.look_up(focus)?
        } else {
            (Meaning::of(self.semantics, construct).ok_or_else(meaningless)?.reduce)(self, term)?
        };
        Ok(self.with_its_rule(construct, reduct))
    }

    /// The rule and the whole of the next program, if the redex is one of these.
    pub(super) fn jump(&mut self, focus: &Focus) -> Option<Result<(String, Term), Fault>> {
        let construct = self.tree.construct(focus.redex);
        let reduced = match construct {
            _ if self.semantics.is_custom(construct) => return None,
            _ if *construct == LET_CC => Ok(self.capture(focus).into()),
            _ if *construct == RAISE => self.raise(focus).map(Reduct::from),
            _ if *construct == CALL
                && self.tree.is(self.tree.parts(focus.redex), &CONTINUATION) =>
            {
                self.resume(focus.redex).map(|program| RESUME.gives(program))
            }
            _ => return None,
        };
        Some(reduced.map(|it| self.with_its_rule(construct, it)))
    }

    fn with_its_rule(&self, construct: &'static Construct, reduct: Reduct) -> (String, Term) {
        (rule_name(self.semantics, self.notation, construct, reduct.rule), reduct.term)
    }

    pub(super) fn gives(&mut self, datum: impl Into<Datum>, redex: Term) -> Reduct {
        self.literal(datum.into(), self.tree.span(redex)).into()
    }

    fn look_up(&mut self, focus: &Focus) -> Reduced {
        let name: Name = self.tree.parts(focus.redex);
        if self.shared.contains_key(&name.symbol) && !self.is_value(self.store[&name.symbol]) {
            return Err(Fault::Unfinished);
        }
        let defines = |&(outer, _): &(Term, usize)| {
            self.tree.is(outer, &REC) && self.tree.parts::<Name>(outer).symbol == name.symbol
        };
        match self.store.get(&name.symbol) {
            _ if !self.placed_early.contains(&name.symbol) && focus.context.iter().any(defines) => {
                Err(Fault::Unfinished)
            }
            Some(&value) if self.tree.is(value, &HOLE) => Err(Fault::Unfinished),
            value => Ok((*value.ok_or(Fault::Unbound)?).into()),
        }
    }

    /// Puts values for names in `body`. A name that is assigned goes to the store instead.
    pub(super) fn bound(
        &mut self,
        bindings: impl IntoIterator<Item = (Name, Term)>,
        body: Term,
    ) -> Term {
        let mut replacements = Vec::new();
        for (name, value) in bindings {
            let assigned = self.is_assigned_in(name, &[body]);
            replacements.push(if assigned {
                self.stored(name, value)
            } else {
                (name.symbol, value)
            });
        }
        self.substitute(body, &replacements)
    }
}
