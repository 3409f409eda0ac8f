//! What rules do with labelled types, such as those of records.

use rustc_hash::FxHashMap;

use super::{Checker, Failure};
use crate::term::{Construct, Name, Term};
use crate::types::store::{Type, View};

impl Checker<'_> {
    /// The type that a labelled constructor makes of its fields. A label must not be there twice.
    pub fn make_labelled(
        &mut self,
        constructor: &'static Construct,
        fields: impl IntoIterator<Item = (Name, Type)>,
    ) -> Type {
        let (labels, arguments): (Vec<Name>, Vec<Type>) = fields.into_iter().unzip();
        match self.are_distinct(&labels) {
            true => self.types.apply_named(constructor, labels.into(), arguments),
            false => Type::ANYTHING,
        }
    }

    /// The fields of `whole`, if it is known to be made by the labelled `constructor`.
    pub fn fields(
        &self,
        whole: Type,
        constructor: &'static Construct,
    ) -> Option<Vec<(Name, Type)>> {
        let whole = self.types.exposed(whole);
        matches!(self.types.view(whole), View::Apply(own, _) if own == constructor)
            .then(|| self.types.fields(whole).collect())
    }

    pub(crate) fn are_distinct(&mut self, labels: &[Name]) -> bool {
        let mut seen = FxHashMap::default();
        let repeated =
            labels.iter().find_map(|&again| Some((seen.insert(again.symbol, again)?, again)));
        repeated
            .map(|(first, again)| self.report(Failure::RepeatedLabel { first, again }))
            .is_none()
    }

    /// Checks that `actual`, the type of `term`, is made by `constructor`, and gives it if it is.
    pub(crate) fn labelled_type(
        &mut self,
        term: Term,
        actual: Type,
        constructor: &'static Construct,
    ) -> Option<Type> {
        let exposed = self.types.exposed(actual);
        match self.types.view(exposed) {
            View::Apply(own, _) if own == constructor => return Some(exposed),
            View::Anything => Type::ANYTHING,
            _ => self.report(Failure::WrongShape { term, actual, wanted: constructor, count: 0 }),
        };
        None
    }

    /// What `label` is for in `whole`, which is the labelled type of `term`.
    pub(crate) fn field(&mut self, term: Term, whole: Type, label: Name) -> Type {
        let place = self.types.names(whole).iter().position(|it| it.symbol == label.symbol);
        // Comparing two labels is far quicker than a step of unification.
        self.types.spend(place.unwrap_or(self.types.names(whole).len()) / 64);
        match place {
            Some(place) => self.types.arguments(whole)[place],
            None => self.report(Failure::UnknownLabel { label, term, whole }),
        }
    }
}
