//! Repairs to the types that a program writes: annotations, type arguments and type parameters.

use indexmap::IndexSet;

use super::site::Site;
use super::{Kind, Repair};
use crate::diagnostic::wording::quoted;
use crate::term::calculus::{ASCRIBE, NATURAL_TYPE, TYPE_NAME};
use crate::term::constructs::NUMBER_TYPE;
use crate::term::internal::UNKNOWN;
use crate::term::{Construct, Role, Sort, Term};
use crate::types::{Job, Purpose};

/// How many annotations are inferred anew, and how many types are tried as an argument.
const FEW: usize = 8;
/// An inferred annotation may have this many nodes.
const ROOM: usize = 40;

/// Whether `construct` applies an expression to a type.
pub(in crate::tools::advice) fn takes_a_type(construct: &Construct) -> bool {
    let roles = Vec::from_iter(construct.parts.iter().map(|it| it.role));
    matches!(roles[..], [Role::Expression, Role::Annotation]) && *construct != ASCRIBE
}

impl Site<'_> {
    /// For each annotation near the error, the type that inference finds in its place.
    pub(super) fn with_other_annotations(&self, definitions: &[Term]) -> Vec<Repair> {
        let forms = self.near.iter().chain(definitions);
        let parts = forms.flat_map(|&form| self.tree.children(form));
        let annotations: IndexSet<Term> = parts.filter(|&it| self.is_a_type(it)).collect();
        let repair = |written: Term| {
            let text = self.inferred_for(written)?;
            let cause = format!("the annotation {} does not fit", quoted(self.text(written)));
            Some(Repair::new(Kind::Annotation, cause, self.tree.span(written), text))
        };
        annotations.into_iter().take(FEW).filter_map(repair).collect()
    }

    fn is_a_type(&self, term: Term) -> bool {
        self.tree.construct(term).sort == Sort::Type && !self.tree.span(term).range().is_empty()
    }

    fn inferred_for(&self, written: Term) -> Option<String> {
        let (mut tree, program) = (self.tree.clone(), self.program);
        let unknown = tree.add(&UNKNOWN, tree.span(written), ());
        tree.swap(written, unknown);
        let job = Job { purpose: Purpose::Guess, tree: &tree, ..program.job() };
        let guess = job.check(program.root, program.context.clone(), None);
        // Where nothing asks for a type, any would do, and none is the one that was meant.
        let found = *guess.unknowns.get(&written)?;
        guess.context.types.shape(found)?;
        let has_only_naturals = !self.notation.has(&NUMBER_TYPE);
        let spelt = |construct: &'static Construct| match has_only_naturals {
            true if *construct == NUMBER_TYPE => &NATURAL_TYPE,
            _ => construct,
        };
        let inferred =
            guess.context.types.as_annotation(found, &spelt, &mut tree, &mut { ROOM })?;
        Some(self.notation.print_expanded(&tree, inferred))
    }

    /// `term` applied to a type that the program writes, or to one of the language's own.
    pub(super) fn with_a_type_argument(&self, term: Term) -> Vec<Repair> {
        let Some(form) = self.notation.constructs().into_iter().find(|it| takes_a_type(it)) else {
            return Vec::new();
        };
        let written = self.tree.descendants(self.program.root).filter(|&it| self.is_a_type(it));
        let written = IndexSet::<_>::from_iter(written.map(|it| self.text(it).to_owned()));
        let own = self.notation.type_constructors().filter(|it| it.parts.is_empty());
        let own = own.map(|it| self.notation.applied(it, &[]));
        let applied = |argument: String| {
            let text = self.notation.applied(form, &[&self.operand(term), &argument]);
            self.replacing(term, (form, text), Kind::Wrapping, "this type would fit")
        };
        own.chain(written.into_iter().take(FEW)).map(applied).collect()
    }

    /// `term` under a binder for a type variable that it mentions.
    pub(super) fn with_a_type_parameter(&self, term: Term) -> Vec<Repair> {
        let is_an_abstraction = |construct: &&Construct| {
            let expressions =
                construct.parts.iter().filter(|it| matches!(it.role, Role::Expression));
            construct.sort == Sort::Expression
                && construct.binds_a_type()
                && !construct.binds()
                && expressions.count() == 1
        };
        let forms = self.notation.forms().filter(|it| !it.is_command()).map(|it| it.construct);
        let Some(form) = forms.into_iter().find(is_an_abstraction) else { return Vec::new() };
        let names = self.tree.descendants(term).filter(|&it| self.tree.is(it, &TYPE_NAME));
        let bound = |name: &str| {
            let text = self.notation.applied_without_types(form, &[name, self.text(term)]);
            self.replacing(term, (form, text), Kind::Wrapping, format!("nothing binds `{name}`"))
        };
        let names = IndexSet::<_>::from_iter(names.map(|it| self.text(it)));
        names.into_iter().take(FEW).map(bound).collect()
    }
}
