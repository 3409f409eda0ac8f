//! Repairs to one expression: a form around it, a form less, a sibling form, or another name.

use super::site::Site;
use super::{Kind, Repair, takes_a_type};
use crate::diagnostic::Code;
use crate::diagnostic::wording::quoted;
use crate::term::constructs::*;
use crate::term::{Construct, Term};

/// Forms with the same parts that are taken for one another.
const SIBLINGS: [&[&Construct]; 5] = [
    &[&IF, &IF_ZERO],
    &[&FIRST, &SECOND, &HEAD, &TAIL],
    &[&PAIR, &CONS],
    &[&BOX, &UNBOX],
    &[&SET_FIRST, &SET_SECOND],
];

impl Site<'_> {
    pub(super) fn with_a_sibling(&self, term: Term) -> Vec<Repair> {
        let construct = self.tree.construct(term);
        let family = SIBLINGS.iter().find(|it| it.contains(&construct));
        let kind = if construct.parts.len() == 1 { Kind::Selector } else { Kind::Sibling };
        let sibling = |&other: &&'static Construct| {
            let [own, new] = [construct, other].map(|it| self.notation.keyword_of(it));
            let (own, new) = own.zip(new).filter(|_| other != construct)?;
            let text = self.text(term).replacen(own, new, 1);
            let cause = format!("the types fit with {} in place of {}", quoted(new), quoted(own));
            Some(self.replacing(term, (other, text), kind, cause))
        };
        family.into_iter().flat_map(|it| it.iter()).filter_map(sibling).collect()
    }

    pub(super) fn wrapped(&self, term: Term) -> Vec<Repair> {
        let (notation, operand) = (self.notation, self.operand(term));
        let read = (&UNBOX, "what the reference holds would fit");
        let listed = (&LIST, "a list of this one element would fit");
        // A constant in a branch is more often a wrong base case than an element.
        let is_a_base_case = self.tree.construct(term).is_literal()
            && self.parent(term).is_some_and(|it| self.tree.construct(it).name == IF.name);
        if is_a_base_case && notation.has(&EMPTY) {
            let empty = (&EMPTY, notation.applied_without_types(&EMPTY, &[]));
            return vec![self.replacing(term, empty, Kind::Wrapping, "the empty list would fit")];
        }
        let wrapped = |(construct, cause): (&'static Construct, &str)| {
            let text = notation.applied(construct, &[&operand]);
            self.replacing(term, (construct, text), Kind::Wrapping, cause)
        };
        [read, listed].into_iter().filter(|it| notation.has(it.0)).map(wrapped).collect()
    }

    /// What `term` holds, where it only wraps that.
    pub(super) fn unwrapped(&self, term: Term) -> Vec<Repair> {
        let unwrapped = |form: Term| {
            let construct = self.tree.construct(form);
            let is_a_wrapper = [&UNBOX, &BOX, &LIST].contains(&construct);
            let inside = match Vec::from_iter(self.tree.children(form))[..] {
                [inside] if is_a_wrapper => inside,
                [inside, _] if takes_a_type(construct) && self.error.is(Code::WrongShape) => inside,
                _ => return None,
            };
            let cause = format!("{} is not needed here", self.notation.mention(construct));
            let bare = (self.tree.construct(inside), self.text(inside).to_owned());
            Some(self.replacing(form, bare, Kind::Wrapping, cause))
        };
        self.around(term).take(2).filter_map(unwrapped).collect()
    }

    pub(super) fn with_another_name(&self, term: Term) -> Vec<Repair> {
        let names = if self.is_a_name(term) { self.names_at(term) } else { Vec::new() };
        let cause = "It is the one name nearby whose type fits";
        let renamed =
            |name: &str| self.replacing(term, (&VARIABLE, name.into()), Kind::OtherName, cause);
        names.into_iter().map(renamed).collect()
    }
}
