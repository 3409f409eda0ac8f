//! Phrases that stand outside a program: in a test, in a student's answer, or in a step.

use indexmap::IndexSet;

use super::form::Form;
use super::grammar::Style;
use super::notation::Notation;
use super::passage::Passage;
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::term::calculus::TYPE_NAME;
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::TEXT;
use crate::term::{Name, Sort, Term, Tree};

impl Notation {
    /// Reads a type that may hold variables.
    pub fn parse_type(&self, source: &Source, tree: &mut Tree) -> Result<Term, Vec<Diagnostic>> {
        self.parse_claimed_type(source, "", tree)
    }

    /// The same, where the word `blank` is a variable too.
    pub fn parse_claimed_type(
        &self,
        source: &Source,
        blank: &str,
        tree: &mut Tree,
    ) -> Result<Term, Vec<Diagnostic>> {
        let is_variable = |name: &str| {
            let looks_like_one = name.ends_with(|last: char| last.is_ascii_digit())
                || name.chars().count() == 1 && name.starts_with(char::is_alphabetic);
            // Where a program may declare types, only the printer's own names are variables.
            name.starts_with('\'') && name.len() > 1
                || name == blank
                || looks_like_one && !self.has(&NAMED_TYPE) && !self.has_type_variables()
                || name.starts_with("ty") && (0..100).any(|index| self.type_variable(index) == name)
        };
        let mut read = |source: &Source| {
            let placeholders = Some(&is_variable as _);
            self.read(Passage { sort: Sort::Type, placeholders, ..Passage::program(source) }, tree)
        };
        // Scheme's reader makes no difference between brackets.
        let round =
            || source.text().replace(['[', '{'], "(").replace([']', '}'], ")").replace(',', " ");
        read(source).or_else(|errors| match self.has_type_variables() {
            true => Err(errors),
            false => read(&round().as_str().into()).map_err(|_| errors),
        })
    }

    /// Whether programs can name types by variables, as in System F.
    pub fn has_type_variables(&self) -> bool {
        self.has(&TYPE_NAME)
    }

    /// Whether round brackets may stand around any phrase.
    pub fn groups_with_brackets(&self) -> bool {
        self.style == Style::Ml
    }

    /// Whether an expression can start with `(*`.
    pub fn opens_with_a_star(&self) -> bool {
        self.forms()
            .filter_map(Form::head)
            .any(|head| self.keywords[head].starts_with('*') && self.style != Style::Ml)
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
