//! Telling whether an expression is a value as it is written, which a rule asks with `v`.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::term::calculus::{RECORD, TAG, VOID};
use crate::term::constructs::*;
use crate::term::internal::HOLE;
use crate::term::{Field, Role, Term, descend};

/// What has been found so far. Nested rules ask about the same parts again.
#[derive(Default)]
struct Verdicts(FxHashMap<Term, bool>);

impl Checker<'_> {
    /// Whether a search has yet to fill this place, which may then become anything.
    pub(crate) fn is_hole(&self, term: Term) -> bool {
        self.tree.is(term, &HOLE)
    }

    /// A name counts as a value, since one is put for it.
    pub(crate) fn is_written_as_a_value(&mut self, term: Term) -> bool {
        if let Some(&known) = self.state::<Verdicts>().0.get(&term) {
            return known;
        }
        let construct = self.tree.construct(term);
        let rules = self.rules;
        let evaluated = rules.evaluated_parts(construct);
        let is_data = [&PAIR, &CONS, &LIST, &RECORD, &TAG].contains(&construct);
        let verdict = if evaluated.is_some() || is_data {
            self.tree.leaves(term).into_iter().all(|leaf| match (leaf.part.role, leaf.field) {
                (Role::Expression, Field::Term(part))
                    if evaluated.is_none_or(|names| names.contains(&leaf.part.name)) =>
                {
                    descend(|| self.is_written_as_a_value(part))
                }
                _ => true,
            })
        } else {
            construct.is_literal()
                || [&VARIABLE, &TRUE, &FALSE, &FUNCTION, &EMPTY, &VOID, &HOLE].contains(&construct)
        };
        self.state::<Verdicts>().0.insert(term, verdict);
        verdict
    }
}
