//! Going on from a term that a person wrote, in which names stand for what steps print so.

use super::Stepper;
use crate::syntax::mended;
use crate::term::calculus::VOID;
use crate::term::constructs::{FALSE, TRUE};
use crate::term::internal::{CONTINUATION, LOCATION};
use crate::term::{Construct, Field, Symbol, Term};

type Store = indexmap::IndexMap<Symbol, Term, rustc_hash::FxBuildHasher>;

impl Stepper<'_> {
    /// `term`, with what each of its free names stands for. Those may use each other, but a
    /// recursive one must be a function that this run has named.
    pub fn with_definitions(&mut self, mut term: Term, definitions: &[(Symbol, Term)]) -> Term {
        let mut plain = definitions.to_vec();
        plain.retain(|&(name, definition)| !self.free(definition).contains_key(&name));
        for _ in 0..plain.len() {
            let next = self.substitute(term, &plain);
            if std::mem::replace(&mut term, next) == next {
                break;
            }
        }
        let free = Vec::from_iter(self.free(term).keys().copied());
        let meanings = free.into_iter().filter_map(|name| Some((name, self.printed_as(name)?)));
        let meanings: Vec<(Symbol, Term)> = meanings.collect();
        self.substitute(term, &meanings)
    }

    /// The store, with the entries of a `later` one too if `term` mentions one that only that has.
    pub fn store_for(&self, term: Term, later: Store) -> Store {
        let is_later = |field: &Field| matches!(field, Field::Name(name, _) if later.contains_key(name) && !self.store.contains_key(name));
        let needs_them =
            self.tree.descendants(term).any(|it| self.tree.fields(it).iter().any(is_later));
        later
            .iter()
            .filter(|_| needs_them)
            .chain(&self.store)
            .map(|(&place, &held)| (place, held))
            .collect()
    }

    /// The function, the place or the constant that is printed as this name.
    fn printed_as(&mut self, name: Symbol) -> Option<Term> {
        let spelling = self.tree.names.spelling(name).to_owned();
        let is_called_so =
            |&&(own, _): &&(Symbol, Term)| mended(self.tree.names.spelling(own)) == spelling;
        if let Some(&(_, function)) =
            self.naming.iter().flat_map(|it| &it.functions).find(is_called_so)
        {
            return Some(function);
        }
        let (span, is_stored) = (Default::default(), self.store.contains_key(&name));
        let place: Option<&'static Construct> = match self.continuations.contains_key(&name) {
            true => Some(&CONTINUATION),
            false => (is_stored && spelling.starts_with('ℓ')).then_some(&LOCATION),
        };
        if let Some(place) = place {
            return Some(self.tree.add_fields(place, span, &[Field::Name(name, span)]));
        }
        let constants = [&TRUE, &FALSE, &VOID].map(|constant| self.tree.add(constant, span, ()));
        constants
            .into_iter()
            .find(|&it| !is_stored && self.notation.print(self.tree, it, usize::MAX) == spelling)
    }
}
