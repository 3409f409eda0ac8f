//! Patterns against terms, and terms from patterns.

use super::Search;
use crate::logic::compile::Clause;
use crate::logic::grammar::Pattern;
use crate::logic::terms::{NOWHERE, Store, Term};

impl Store<'_> {
    /// The term of a pattern, resolved. A register that is still empty gets an unknown.
    pub fn build(
        &mut self,
        pattern: &Pattern,
        registers: &mut [Option<Term>],
        clause: &Clause,
    ) -> Term {
        match *pattern {
            Pattern::Variable(register) => match &registers[register] {
                Some(term) => term.resolved(),
                None => registers[register]
                    .insert(self.unknown(clause.registers[register].sorts))
                    .clone(),
            },
            Pattern::Number(number) => Term::Number(number, NOWHERE),
            Pattern::Name(name) => Term::Name(name, NOWHERE),
            Pattern::Node(form, ref parts) => {
                let parts = parts.iter().map(|part| self.build(part, registers, clause)).collect();
                self.node(form, parts, NOWHERE)
            }
        }
    }
}

impl Search<'_, '_> {
    #[inline]
    pub(super) fn build(
        &mut self,
        pattern: &Pattern,
        registers: &mut [Option<Term>],
        clause: &Clause,
    ) -> Term {
        self.store.build(pattern, registers, clause)
    }

    /// Unifies a pattern with a term, and builds only what the term does not have.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        term: &Term,
        registers: &mut [Option<Term>],
        clause: &Clause,
    ) -> bool {
        match (pattern, term) {
            (&Pattern::Variable(register), _) => match &registers[register] {
                Some(known) => self.store.unify(known, term),
                None => {
                    let term = registers[register].insert(term.resolved());
                    self.store.constrain(term, clause.registers[register].sorts)
                }
            },
            (_, Term::Unknown(_)) => match term.resolved() {
                Term::Unknown(unknown) => {
                    let built = self.build(pattern, registers, clause);
                    self.store.bind(&unknown, built)
                }
                known => self.matches(pattern, &known, registers, clause),
            },
            (Pattern::Node(form, patterns), Term::Node(node)) if *form == node.form() => {
                let renamed;
                let mut parts = &node.parts;
                if !self.store.grammar.forms[*form].bindings.is_empty() {
                    let known = |part: usize| registers[patterns[part].variable()?].clone();
                    let Some(own) = self.store.with_binders(node, known) else { return false };
                    renamed = own;
                    parts = &renamed;
                }
                patterns
                    .iter()
                    .zip(parts)
                    .all(|(pattern, term)| self.matches(pattern, term, registers, clause))
            }
            (Pattern::Number(one), Term::Number(other, _)) => one == other,
            (Pattern::Name(one), Term::Name(other, _)) => one == other,
            _ => false,
        }
    }
}
