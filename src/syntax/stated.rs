//! Types that are stated outside a program: in a test, or as a student's answer.

use indexmap::IndexSet;

use super::notation::Notation;
use super::reading::Passage;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::term::calculus::TYPE_NAME;
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::TEXT;
use crate::term::{Name, Sort, Term, Tree};

impl Notation {
    /// Reads a type that may hold variables.
    pub fn parse_type(&self, source: &Source, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        if self.has(&TYPE_NAME) {
            return self.read(Passage { sort: Sort::Type, ..Passage::program(source) }, tree);
        }
        let is_variable = |name: &str| {
            let looks_like_one = name.ends_with(|last: char| last.is_ascii_digit())
                || name.chars().count() == 1 && name.starts_with(char::is_alphabetic);
            // Where a program may declare types, only the printer's own names are variables.
            name.starts_with('\'') && name.len() > 1
                || looks_like_one && !self.has(&NAMED_TYPE)
                || (0..100).any(|index| self.type_variable(index) == name)
        };
        let mut read = |source: &Source| {
            let placeholders = Some(&is_variable as _);
            self.read(Passage { sort: Sort::Type, placeholders, ..Passage::program(source) }, tree)
        };
        // Scheme's reader makes no difference between brackets.
        let round =
            || source.text().replace(['[', '{'], "(").replace([']', '}'], ")").replace(',', " ");
        read(source).or_else(|errors| read(&round().as_str().into()).map_err(|_| errors))
    }

    /// A stated type just as `check` would print it.
    pub fn canonical(&self, tree: &mut Tree, stated: Term) -> String {
        let mut variables = IndexSet::new();
        let names_one = |term: &Term| tree.is(*term, &TEXT) || tree.is(*term, &CYCLIC_TYPE);
        for term in tree.descendants(stated).filter(names_one).collect::<Vec<_>>() {
            let name: Name = tree.parts(term);
            let new = tree.names.intern(&self.type_variable(variables.insert_full(name.symbol).0));
            tree.rename(name.place, new);
        }
        self.print_expanded(tree, stated)
    }
}
