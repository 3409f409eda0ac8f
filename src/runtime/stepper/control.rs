//! The reductions that look at the context of their redex, or put another in its place.

use super::reduce::Reduced;
use super::{Focus, Stepper, catalogue};
use crate::runtime::fault::{Blame, Fault};
use crate::term::constructs::CALL;
use crate::term::control::{LET_CC, RAISE, TRY};
use crate::term::internal::{CONTINUATION, HOLE};
use crate::term::{Annotation, Name, Term};

impl Stepper<'_> {
    /// The rule and the whole of the next program, if the redex is one of these.
    pub(super) fn jump(&mut self, focus: &Focus) -> Option<Result<(String, Term), Fault>> {
        let construct = self.tree.construct(focus.redex);
        let reduced = match construct {
            _ if self.semantics.is_custom(construct) => return None,
            _ if *construct == LET_CC => Ok((0, self.capture(focus))),
            _ if *construct == RAISE => self.raise(focus).map(|program| (0, program)),
            _ if *construct == CALL
                && self.tree.is(self.tree.parts(focus.redex), &CONTINUATION) =>
            {
                self.resume(focus.redex).map(|program| (2, program))
            }
            _ => return None,
        };
        let name = |rule| catalogue::rule_name(self.semantics, self.notation, construct, rule);
        Some(reduced.map(|(rule, program)| (name(rule), program)))
    }

    /// No form spells a continuation, so it goes by a name, and the store shows it with a hole.
    fn capture(&mut self, Focus { context, redex }: &Focus) -> Term {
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

    fn resume(&mut self, call: Term) -> Result<Term, Fault> {
        let (continuation, arguments): (Term, Vec<Term>) = self.tree.parts(call);
        let [value] = arguments[..] else { return Err(Fault::Arity { takes: 1 }) };
        let context = self.continuations[&self.tree.parts::<Name>(continuation).symbol].clone();
        Ok(self.plug(&context, value))
    }

    fn raise(&mut self, Focus { context, redex }: &Focus) -> Result<Term, Fault> {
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
