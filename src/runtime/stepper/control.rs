//! The reductions that look at the context of their redex, or put another in its place.

use super::rule::{Reduced, Rule};
use super::{Focus, Stepper};
use crate::runtime::fault::{Blame, Fault};
use crate::term::control::TRY;
use crate::term::internal::{CONTINUATION, HOLE};
use crate::term::{Annotation, Name, Term};

pub(super) const RESUME: Rule = Rule {
    name: "Resume",
    result: "the whole program becomes e1 with e2 in its hole, if e1 is a continuation",
};

impl Stepper<'_> {
    /// No form spells a continuation, so it goes by a name, and the store shows it with a hole.
    pub(super) fn capture(&mut self, Focus { context, redex }: &Focus) -> Term {
        let (name, _, body): (Name, Annotation, Term) = self.tree.parts(*redex);
        let (symbol, hole) =
            (self.tree.names.variation(name.symbol), self.tree.add(&HOLE, name.span, ()));
        let shown = self.plug(context, hole);
        self.store.insert(symbol, shown);
        self.continuations.insert(symbol, context.clone());
        self.extra_bytes += size_of_val(&context[..]);
        let continuation = self.tree.add(&CONTINUATION, name.span, Name { symbol, ..name });
        let body = self.bound([(name, continuation)], body);
        self.plug(context, body)
    }

    pub(super) fn resume(&mut self, call: Term) -> Result<Term, Fault> {
        let (continuation, arguments): (Term, Vec<Term>) = self.tree.parts(call);
        let [value] = arguments[..] else { return Err(Fault::Arity { takes: 1 }) };
        let context = self.continuations[&self.tree.parts::<Name>(continuation).symbol].clone();
        Ok(self.plug(&context, value))
    }

    pub(super) fn raise(&mut self, Focus { context, redex }: &Focus) -> Result<Term, Fault> {
        let catches = |&(outer, _): &(Term, usize)| {
            self.tree.is(outer, &TRY) && !self.semantics.is_custom(&TRY)
        };
        let depth = context.iter().rposition(catches).ok_or(Fault::Uncaught)?;
        let (_, value): (Annotation, Term) = self.tree.parts(*redex);
        let (_, name, handler): (Term, Name, Term) = self.tree.parts(context[depth].0);
        let handler = self.bound([(name, value)], handler);
        Ok(self.plug(&context[..depth], handler))
    }
}

pub(super) fn blame(stepper: &mut Stepper, term: Term) -> Reduced {
    let Annotation(written) = stepper.tree.parts(term);
    let wanted = written.map_or("?".into(), |it| stepper.writer().brief((it, 0)));
    Err(Fault::Cast(Blame { origin: stepper.tree.span(term), wanted, site: None, party: None }))
}
