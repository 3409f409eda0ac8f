//! Types that are stated outside a program: in a test, or as a student's answer.

use indexmap::IndexSet;

use super::notation::Notation;
use super::reading::Passage;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Source;
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::TEXT;
use crate::term::{Name, Sort, Term, Tree};

impl Notation {
    /// Reads a type that may hold variables, and may lack its outermost brackets. The errors come
    /// with the text that they point into.
    pub fn parse_type(
        &self,
        source: Source,
        tree: &mut Tree,
    ) -> Result<Term, (Vec<Diagnostic>, Source)> {
        let is_variable = |name: &str| {
            let looks_like_one = name.ends_with(|last: char| last.is_ascii_digit())
                || name.chars().count() == 1 && name.starts_with(char::is_alphabetic);
            // Where a program may declare types, only the printer's own names are variables.
            name.starts_with('\'') && name.len() > 1
                || looks_like_one && !self.has(&NAMED_TYPE)
                || (0..100).any(|index| self.type_variable(index) == name)
        };
        let mut read = |source: Source| {
            let placeholders = Some(&is_variable as _);
            let passage = Passage { sort: Sort::Type, placeholders, ..Passage::program(&source) };
            self.read(passage, tree).map_err(|errors| (errors, source))
        };
        let round =
            source.text().replace(['[', '{'], "(").replace([']', '}'], ")").replace(',', " ");
        let respelt = |text: String| Source::new(source.name(), text);
        read(source.clone()).or_else(|first| match first.0[0].is(Code::Trailing) {
            true => read(respelt(format!("({round})"))),
            false => read(respelt(round)).map_err(|_| first),
        })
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
