//! Substitution without capture, for any construct, from the scopes that it declares.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stepper;
use crate::term::constructs::VARIABLE;
use crate::term::scope::{assigns, regions, uses};
use crate::term::{Field, Name, Symbol, Term, descend};

/// The free names of a term, each with whether the term assigns to it.
pub(super) type FreeNames = Rc<BTreeMap<Symbol, bool>>;

impl Stepper<'_> {
    /// These are kept, so that substitution skips what it cannot change, however often it is shared.
    pub(super) fn free(&mut self, term: Term) -> FreeNames {
        if let Some(known) = self.free_names.get(&term) {
            return known.clone();
        }
        let assigned = assigns(self.tree.construct(term));
        let mut free: BTreeMap<Symbol, bool> =
            uses(self.tree, term).map(|name| (name.symbol, assigned)).collect();
        for region in regions(self.tree, term) {
            let shared: FxHashSet<Symbol> =
                region.shared.iter().map(|binder| binder.symbol).collect();
            for member in region.members {
                let inner = descend(|| self.free(member.term));
                // Past the limit the answer is wrong, but the step that asked is never used.
                for (&symbol, &assigned) in inner.iter().take_while(|_| !self.is_out_of_memory()) {
                    if !shared.contains(&symbol)
                        && member.own.iter().all(|binder| binder.symbol != symbol)
                    {
                        *free.entry(symbol).or_default() |= assigned;
                    }
                }
            }
        }
        self.extra_bytes += 160 + 16 * free.len();
        self.free_names.entry(term).or_insert(Rc::new(free)).clone()
    }

    pub(super) fn is_assigned_in(&mut self, name: Name, scope: &[Term]) -> bool {
        scope.iter().any(|&term| self.free(term).get(&name.symbol) == Some(&true))
    }

    /// Puts each term for its name, all at once. Of two with one name, the later counts.
    pub(super) fn substitute(&mut self, term: Term, replacements: &[(Symbol, Term)]) -> Term {
        // Work counts as memory, so that one bound covers both.
        self.extra_bytes += replacements.len();
        if self.is_out_of_memory() {
            return term;
        }
        let free = self.free(term);
        let replacements: Vec<_> =
            replacements.iter().copied().filter(|(symbol, _)| free.contains_key(symbol)).collect();
        let Some(&(name, last)) = replacements.last() else {
            return term;
        };
        if self.tree.is(term, &VARIABLE) {
            return self.named(name, last);
        }
        let term = match self.tree.construct(term).binds_a_type() {
            true => {
                let incoming: Vec<Term> = replacements.iter().map(|&(_, new)| new).collect();
                self.tree.clear_of(term, &incoming, &mut self.free_type_names)
            }
            false => term,
        };
        let incoming: Vec<FreeNames> =
            replacements.iter().map(|&(_, replacement)| self.free(replacement)).collect();
        let mut renamed = FxHashMap::default();
        for region in regions(self.tree, term) {
            for binder in
                region.shared.iter().chain(region.members.iter().flat_map(|member| &member.own))
            {
                if incoming.iter().any(|free| free.contains_key(&binder.symbol)) {
                    renamed
                        .entry(binder.place)
                        .or_insert_with(|| self.tree.names.variation(binder.symbol));
                }
            }
        }
        descend(|| {
            self.rewritten(term, &replacements, &|binder| renamed.get(&binder.place).copied())
        })
    }

    /// `term` with the replacements made inside it, and those of its binders respelt that `rename` says.
    pub(super) fn rewritten(
        &mut self,
        term: Term,
        replacements: &[(Symbol, Term)],
        rename: &dyn Fn(&Name) -> Option<Symbol>,
    ) -> Term {
        let start = self.tree.place(term, 0);
        let mut fields = self.tree.fields(term).to_vec();
        // The target of an assignment is only ever replaced by another name.
        for name in uses(self.tree, term) {
            if let Some(&(_, new)) = replacements
                .iter()
                .rfind(|&&(symbol, new)| symbol == name.symbol && self.tree.is(new, &VARIABLE))
            {
                fields[(name.place - start) as usize] =
                    Field::Name(self.tree.parts::<Name>(new).symbol, name.span);
            }
        }
        for region in regions(self.tree, term) {
            let mut enter = |stepper: &mut Self, outer: &[(Symbol, Term)], binders: &[Name]| {
                let mut inner = outer.to_vec();
                stepper.extra_bytes += inner.len() * (1 + binders.len());
                if stepper.is_out_of_memory() {
                    return Vec::new();
                }
                for binder in binders {
                    inner.retain(|&(symbol, _)| symbol != binder.symbol);
                    if let Some(symbol) = rename(binder) {
                        fields[(binder.place - start) as usize] = Field::Name(symbol, binder.span);
                        inner.push((binder.symbol, stepper.variable(Name { symbol, ..*binder })));
                    }
                }
                inner
            };
            let shared = enter(self, replacements, &region.shared);
            let mut results = Vec::new();
            for member in &region.members {
                if self.is_out_of_memory() {
                    break;
                }
                let own = enter(self, &shared, &member.own);
                results.push((member.offset, self.substitute(member.term, &own)));
            }
            results.into_iter().for_each(|(offset, new)| fields[offset] = Field::Term(new));
        }
        self.tree.rebuilt(term, &fields)
    }

    pub(super) fn variable(&mut self, name: Name) -> Term {
        self.tree.add(&VARIABLE, name.span, name)
    }
}
