//! Parts that wait. Each becomes a function of the names that are bound around it, and `e[x := v]` a
//! call of that function.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::term::calculus::VOID;
use crate::term::constructs::{CALL, FUNCTION, LET, VARIABLE};
use crate::term::internal::BY_NAME;
use crate::term::rows::Parameters;
use crate::term::scope::regions;
use crate::term::{Annotation, Field, Name, Symbol, Term};

/// A part that is not evaluated first.
#[derive(Clone)]
pub(super) struct Waiting {
    /// The binders around it, each with whether it is passed by name.
    binders: Vec<(Name, bool)>,
    /// The function that it has become, unless it is still to be put in place.
    pub function: Option<Term>,
}

impl Lowering<'_> {
    /// Notes the parts of `term` that are not among those `evaluated`, and gives them.
    pub(super) fn note_waiting(
        &mut self,
        term: Term,
        is_evaluated: impl Fn(usize) -> bool,
        are_functions: bool,
    ) -> Vec<(usize, Term)> {
        let (construct, leaves) = (self.tree.construct(term), self.tree.leaves(term));
        let start = self.tree.place(term, 0);
        let is_by_name = |binder: &Name| {
            let leaf =
                leaves.binary_search_by_key(&((binder.place - start) as usize), |it| it.offset);
            leaf.is_ok_and(|index| {
                self.semantics.declared.by_name.contains(&(construct, leaves[index].part.name))
            })
        };
        let mut parts = Vec::new();
        for region in regions(self.tree, term) {
            for member in region.members.iter().filter(|member| !is_evaluated(member.offset)) {
                let binders = region
                    .shared
                    .iter()
                    .chain(&member.own)
                    .map(|it| (*it, is_by_name(it)))
                    .collect();
                self.waiting.insert(
                    (term, member.offset),
                    Waiting { binders, function: are_functions.then_some(member.term) },
                );
                parts.push((member.offset, member.term));
            }
        }
        parts
    }

    /// The parameters that a waiting part takes, and the part as the body under them.
    fn abstracted(&mut self, place: (Term, usize), mut body: Term) -> (Parameters, Term) {
        let mut parameters = Vec::new();
        for (mut binder, is_by_name) in self.waiting[&place].binders.clone().into_iter().rev() {
            if is_by_name {
                let (name, thunk) = self.fresh("thunk", binder.span);
                body = self.tree.add(
                    &BY_NAME,
                    self.tree.span(body),
                    (std::mem::replace(&mut binder, name), thunk, body),
                );
            }
            parameters.insert(0, (binder, Annotation::NONE));
        }
        (parameters, body)
    }

    /// The function that `body` only passes `binders` on to. A loop that wrapped it anew at each
    /// turn would take quadratic time.
    fn passed_on(&self, binders: &[(Name, bool)], body: Term) -> Option<Term> {
        let (function, arguments): (Term, Vec<Term>) =
            self.calls.contains(&body).then(|| self.tree.parts(body))?;
        let is_binder = |(&(binder, is_by_name), &argument): (&(Name, bool), &Term)| {
            let is_delayed = self.delays.contains(&argument);
            let inside =
                self.tree.children(argument).next().filter(|_| is_delayed).unwrap_or(argument);
            is_delayed == is_by_name
                && self.tree.is(inside, &VARIABLE)
                && self.tree.parts::<Name>(inside).symbol == binder.symbol
        };
        (binders.len() == arguments.len() && binders.iter().zip(&arguments).all(is_binder))
            .then_some(function)
    }

    fn delayed(&mut self, argument: Term) -> Term {
        self.passed_on(&[], argument).unwrap_or_else(|| {
            let delay = self.tree.add(
                &FUNCTION,
                self.tree.span(argument),
                (Parameters::new(), Annotation::NONE, argument),
            );
            self.delays.insert(delay);
            delay
        })
    }

    pub(super) fn as_function(&mut self, place: (Term, usize), part: Term) -> Term {
        if let Some(function) = self.passed_on(&self.waiting[&place].binders, part) {
            return function;
        }
        let (parameters, body) = self.abstracted(place, part);
        self.tree.add(&FUNCTION, self.tree.span(part), (parameters, Annotation::NONE, body))
    }

    /// The fields of `term`, with a function for each part that waits.
    pub(super) fn with_functions(&mut self, term: Term) -> Vec<Field> {
        let (mut fields, evaluated) = (
            self.tree.fields(term).to_vec(),
            self.semantics.declared.evaluated_first(self.tree, term),
        );
        for (offset, part) in self.note_waiting(term, |it| evaluated.contains(&it), false) {
            fields[offset] = Field::Term(self.as_function((term, offset), part));
        }
        fields
    }

    /// `part` where a right side uses it, with values for its binders if it has waited.
    pub(super) fn resumed(
        &mut self,
        part: Term,
        place: (Term, usize),
        replacements: Vec<(Symbol, Term)>,
    ) -> Term {
        let Some(Waiting { binders, function }) = self.waiting.get(&place).cloned() else {
            return part;
        };
        let (span, replacements) = (self.tree.span(part), FxHashMap::from_iter(replacements));
        let mut arguments = Vec::new();
        for (binder, is_by_name) in binders {
            let argument = replacements
                .get(&binder.symbol)
                .copied()
                .unwrap_or_else(|| self.tree.add(&VOID, span, ()));
            arguments.push(if is_by_name { self.delayed(argument) } else { argument });
        }
        if let Some(function) = function {
            let call = self.tree.add(&CALL, span, (function, arguments));
            self.calls.insert(call);
            return call;
        }
        let (parameters, body) = self.abstracted(place, part);
        let bindings: Vec<_> = parameters
            .into_iter()
            .zip(arguments)
            .map(|((name, none), it)| (name, none, it))
            .collect();
        if bindings.is_empty() { body } else { self.tree.add(&LET, span, (bindings, body)) }
    }
}
