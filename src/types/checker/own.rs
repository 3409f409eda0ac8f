//! What a rule needs to keep an account of its own, as one for linear types does.

use super::{Checker, Failure, Space};
use crate::source::Span;
use crate::term::{Field, Name, Term};
use crate::types::store::Type;

impl Checker<'_> {
    /// The one `State` of this check, which starts as its default.
    pub fn state<State: Default + 'static>(&mut self) -> &mut State {
        let place = self.states.iter().position(|state| state.is::<State>()).unwrap_or_else(|| {
            self.states.push(Box::new(State::default()));
            self.states.len() - 1
        });
        self.states[place]
            .downcast_mut()
            .unwrap_or_else(|| unreachable!("it was found by its type"))
    }

    /// The expression whose rule is running.
    pub fn term(&self) -> Term {
        self.running.term
    }

    /// Where `term` is written.
    pub fn span(&self, term: Term) -> Span {
        self.tree.span(term)
    }

    /// The parts of `term` that are names, in order.
    pub fn names(&self, term: Term) -> Vec<Name> {
        let fields = self.tree.fields(term).iter().enumerate();
        let names = fields.filter(|(_, field)| matches!(field, Field::Name(..)));
        names.map(|(offset, _)| self.tree.parts_at(term, offset)).collect()
    }

    /// The binder that a use of `name` here refers to.
    pub fn binder(&mut self, name: Name) -> Option<Name> {
        self.scope.find(Space::Values, name.symbol).map(|binding| binding.name)
    }

    /// How `name` is spelt.
    pub fn spelling(&self, name: Name) -> &str {
        self.tree.spelling(name)
    }

    /// A type in the language's syntax, cut to fit in a sentence.
    pub fn written(&self, of: Type) -> String {
        self.writer().brief(of)
    }

    /// As [`reject`](Self::reject), with something to say of each of several places. The first is
    /// to blame.
    pub fn reject_at(&mut self, message: &str, places: &[(Span, &str)]) -> Type {
        self.report(Failure::Rejected { message, places })
    }
}
