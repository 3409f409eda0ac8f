//! The variable convention: a bound name that is free elsewhere in the goal is changed first.

use super::{Frame, Search, Solutions};
use crate::logic::compile::Rename;
use crate::logic::grammar::{Name, only};
use crate::logic::terms::{Bound, NOWHERE, Parts, Term};

/// What one use of the convention may choose from, and must avoid.
struct Occasion<'r> {
    rename: &'r Rename,
    /// The names that a written step brings in, and those of them that are still to be had.
    written: Vec<Name>,
    offered: Vec<Name>,
    others: Parts,
}

impl<'a> Search<'_, 'a> {
    /// A written step chooses its own new names, of which the first `passed` have been tried.
    pub(super) fn rename(&mut self, frame: &mut Frame<'a>, rename: &Rename, passed: usize) -> bool {
        let binders = rename.binders.iter().flat_map(|&it| &frame.registers[it]);
        let bound: Bound = binders.flat_map(|it| rename.binding.names(it)).collect();
        let written = if rename.is_chosen { self.new_names() } else { Vec::new() };
        let is_new =
            |name: &&Name| !bound.contains(name) && rename.binding.sorts & only(name.sort()) != 0;
        let offered: Vec<Name> = written.iter().filter(is_new).skip(passed).copied().collect();
        if offered.len() > 1 && bound.iter().any(|name| !written.contains(name)) {
            self.leave_choice(frame, Solutions::Names(passed + 1));
        }
        let others = rename.others.iter().flat_map(|&it| frame.registers[it].clone()).collect();
        let own = || rename.binders.iter().chain(&rename.scopes);
        let mut terms = Vec::from_iter(own().map(|&register| frame.registers[register].clone()));
        let mut occasion = Occasion { rename, written, offered, others };
        if self.rename_rows(&mut occasion, &mut terms, rename.dots) {
            own().zip(terms).for_each(|(&register, term)| frame.registers[register] = term);
        }
        true
    }

    /// `terms` are the binders and then the scopes. It says whether any name was changed.
    fn rename_rows(
        &mut self,
        occasion: &mut Occasion,
        terms: &mut [Option<Term>],
        dots: usize,
    ) -> bool {
        if dots == 0 {
            return self.rename_one(occasion, terms);
        }
        let mut columns = Vec::from_iter(terms.iter().map(|term| term.as_ref()?.items()));
        let mut has_changed = false;
        for index in 0..columns.iter().flatten().map(Vec::len).min().unwrap_or(0) {
            let mut row =
                Vec::from_iter(columns.iter().map(|it| Some(it.as_ref()?[index].clone())));
            has_changed |= self.rename_rows(occasion, &mut row, dots - 1);
            for (column, term) in columns.iter_mut().flatten().zip(row.into_iter().flatten()) {
                column[index] = term;
            }
        }
        for (term, column) in terms.iter_mut().zip(columns).filter(|_| has_changed) {
            *term = column.map(|items| self.store.sequence(items)).or(term.take());
        }
        has_changed
    }

    fn rename_one(&mut self, occasion: &mut Occasion, terms: &mut [Option<Term>]) -> bool {
        let Occasion { rename: Rename { binding, binders, .. }, written, offered, others } =
            occasion;
        let (binders, scopes) = terms.split_at_mut(binders.len());
        let mut pairs = Vec::new();
        for name in binders.iter().flatten().flat_map(|binder| binding.names(binder)) {
            // A name that the step brings in may still be that of another binder of the same form.
            if written.contains(&name) && !others.iter().any(|it| it.name() == Some(name)) {
                continue;
            }
            let new = match offered.iter().position(|it| it.sort() == name.sort()) {
                Some(index) => offered.remove(index),
                None if others.iter().any(|it| self.store.is_free(name, it)) => {
                    self.store.names.variant_of(name)
                }
                None => continue,
            };
            pairs.push((name, Term::Name(new, NOWHERE)));
        }
        if pairs.is_empty() {
            return false;
        }
        let within = if binding.scopes.contains(&binding.binder) { &pairs[..] } else { &[] };
        for binder in binders.iter_mut().flatten() {
            *binder = self.store.rebound(binding, binder, &pairs, within);
        }
        scopes.iter_mut().flatten().for_each(|it| *it = self.store.substituted(it, &pairs));
        true
    }
}
