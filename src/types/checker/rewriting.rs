//! Rules that say what a term becomes, and the coercions that go where unequal types fit.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Because, Checker};
use crate::source::Span;
use crate::term::internal::{END, OBSERVE};
use crate::term::{Annotation, Builder, Datum, Term};
use crate::types::relation::Fit;
use crate::types::store::Type;

pub(crate) type Coerce = dyn Fn(&mut Checker, Term, Type, Type) + Send + Sync;
type Build = dyn FnOnce(&Builder, Term, &[Annotation]) -> Term;

/// What a term is to become, once its types are known for good.
pub(crate) struct Rewriting {
    pub term: Term,
    pub types: Vec<Type>,
    pub build: Box<Build>,
}

/// What the checker gathers if its program is about to run.
#[derive(Default)]
pub(crate) struct Elaboration {
    pub rewritings: Vec<Rewriting>,
    /// If the expressions are to be observed as they run, where each is and its type.
    pub observed: Option<Vec<(Span, Type)>>,
    /// And then each pair of types of which the first had to fit the second.
    pub fits: Vec<(Type, Type)>,
    /// The parts that the running rules have checked so far, the innermost rule's last.
    uses: IndexMap<Term, Use, FxBuildHasher>,
}

impl Elaboration {
    pub fn new(observes: bool) -> Self {
        Self { observed: observes.then(Vec::new), ..Self::default() }
    }
}

struct Use {
    own: Type,
    wanted: Type,
    /// The later parts that must have one type with it.
    fellows: Vec<Term>,
}

impl Checker<'_> {
    /// Has a checked program run with what `build` makes in the place of `term`. That is given the
    /// term as it was, and `types` as they are written once the whole program has been checked. A
    /// type that is still unknown by then is the type of numbers.
    ///
    /// The parts of `term` may be used too, and stand for what they have become.
    pub fn becomes<const COUNT: usize>(
        &mut self,
        term: Term,
        types: [Type; COUNT],
        build: impl FnOnce(&Builder, Term, [Annotation; COUNT]) -> Term + 'static,
    ) {
        let build = move |builder: &Builder, term, written: &[Annotation]| {
            build(builder, term, std::array::from_fn(|index| written[index]))
        };
        self.rewrite(Rewriting { term, types: types.into(), build: Box::new(build) });
    }

    pub(crate) fn rewrite(&mut self, rewriting: Rewriting) {
        self.gathered.rewrites = true;
        if let Some(elaboration) = &mut self.gathered.elaboration {
            elaboration.rewritings.push(rewriting);
        }
    }

    /// Runs the rule of `term`, and then coerces each part that the rule has used at another type.
    pub(super) fn with_coercions(
        &mut self,
        term: Term,
        rule: impl FnOnce(&mut Self) -> Type,
    ) -> Type {
        let outer = self.gathered.elaboration.as_ref().map_or(0, |it| it.uses.len());
        let own = rule(self);
        self.observe(term, own);
        let rules = self.rules;
        let Some(elaboration) =
            self.gathered.elaboration.as_mut().filter(|_| rules.has_coercions())
        else {
            return own;
        };
        let parts: Vec<(Term, Use)> = elaboration.uses.drain(outer..).collect();
        elaboration.uses.insert(term, Use { own, wanted: own, fellows: Vec::new() });
        for (part, Use { own, wanted, .. }) in parts {
            let are_equal =
                self.solve_by(&Fit::unification(), part, own, wanted, Because::Operand).is_ok();
            self.types.undo();
            if !are_equal {
                rules.coerce(self, part, [own, wanted]);
            }
        }
        own
    }

    fn observe(&mut self, term: Term, own: Type) {
        let Some(Elaboration { observed: Some(observed), rewritings, .. }) =
            &mut self.gathered.elaboration
        else {
            return;
        };
        let number = Datum::from(observed.len() as i64);
        observed.push((self.tree.span(term), own));
        // What a form with a binder gives is a function, or the value of a part.
        if self.tree.construct(term).binds() || self.tree.is(term, &END) {
            return;
        }
        let build = |build: &Builder, term, _: &[Annotation]| build.node(&OBSERVE, (number, term));
        rewritings.push(Rewriting { term, types: Vec::new(), build: Box::new(build) });
    }

    /// Notes that `term`, if `actual` is what the running rule has taken it for so far, is used as `wanted`.
    pub(super) fn use_as(&mut self, term: Term, actual: Type, wanted: Type) {
        let Some(Elaboration { uses, observed, fits, .. }) = &mut self.gathered.elaboration else {
            return;
        };
        fits.extend(observed.as_ref().map(|_| (actual, wanted)));
        let is_meant = |it: &&Use| [it.own, it.wanted].contains(&actual) && it.wanted != wanted;
        let Some(fellows) = uses.get(&term).filter(is_meant).map(|it| it.fellows.clone()) else {
            return;
        };
        for member in fellows.into_iter().chain([term]) {
            uses.entry(member).and_modify(|it| it.wanted = wanted);
        }
    }

    /// Notes that `first` and `later` are both used as `joined`, and as whatever `first` is next.
    pub(super) fn use_alike(&mut self, first: Term, later: Term, joined: Type) {
        let Some(Elaboration { uses, .. }) = &mut self.gathered.elaboration else { return };
        uses.entry(later).and_modify(|it| it.wanted = joined);
        let Some(leader) = uses.get_mut(&first) else { return };
        leader.fellows.push(later);
        let so_far = leader.wanted;
        self.use_as(first, so_far, joined);
    }
}
