//! The reductions of naturals, records, labelled variants, fixed points and commands.

use super::Stepper;
use super::rule::Reduced;
use crate::runtime::fault::{self, Fault};
use crate::runtime::primitive::calculate;
use crate::term::calculus::{RECORD, TAG};
use crate::term::constructs::FUNCTION;
use crate::term::internal::HOLE;
use crate::term::rows::Parameters;
use crate::term::{Annotation, Arithmetic, Name, Term};

pub(super) fn successor(stepper: &mut Stepper, term: Term) -> Reduced {
    by_one(stepper, term, Arithmetic::Add)
}

pub(super) fn predecessor(stepper: &mut Stepper, term: Term) -> Reduced {
    match stepper.is_zero(stepper.tree.parts(term))? {
        true => Ok(stepper.gives(0, term)),
        false => by_one(stepper, term, Arithmetic::Subtract),
    }
}

fn by_one(stepper: &mut Stepper, term: Term, operation: Arithmetic) -> Reduced {
    let result = calculate(operation, [stepper.datum(stepper.tree.parts(term)), Some(1.into())])?;
    Ok(stepper.gives(result, term))
}

pub(super) fn fixpoint(stepper: &mut Stepper, term: Term) -> Reduced {
    let function: Term = stepper.tree.parts(term);
    if !stepper.tree.is(function, &FUNCTION) {
        return Err(Fault::Wrong { operand: 0, wanted: fault::FUNCTION });
    }
    let (parameters, _, body): (Parameters, Annotation, Term) = stepper.tree.parts(function);
    let [(name, _)] = parameters[..] else { return Err(Fault::Arity { takes: parameters.len() }) };
    Ok(stepper.bound([(name, term)], body).into())
}

pub(super) fn project(stepper: &mut Stepper, term: Term) -> Reduced {
    let (record, label): (Term, Name) = stepper.tree.parts(term);
    let fields: Option<Vec<(Name, Term)>> =
        stepper.tree.is(record, &RECORD).then(|| stepper.tree.parts(record));
    let field = fields.into_iter().flatten().find(|(own, _)| own.symbol == label.symbol);
    field.map(|(_, value)| value.into()).ok_or(Fault::Wrong { operand: 0, wanted: fault::RECORD })
}

pub(super) fn case(stepper: &mut Stepper, term: Term) -> Reduced {
    let (subject, arms): (Term, Vec<(Name, Name, Term)>) = stepper.tree.parts(term);
    if stepper.tree.is(subject, &TAG)
        && let (label, contents) = stepper.tree.parts::<(Name, Term)>(subject)
        && let Some((_, name, body)) = arms.into_iter().find(|(own, ..)| own.symbol == label.symbol)
    {
        return Ok(stepper.bound([(name, contents)], body).into());
    }
    Err(Fault::Wrong { operand: 0, wanted: fault::VARIANT })
}

pub(super) fn define(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, value, rest): (Name, Term, Term) = stepper.tree.parts(term);
    Ok(stepper.passed(vec![(name, value)], rest).into())
}

pub(super) fn declare(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, _, rest): (Name, Annotation, Term) = stepper.tree.parts(term);
    let nothing = stepper.tree.add(&HOLE, name.span, ());
    let replacement = stepper.stored(name, nothing);
    Ok(stepper.substitute(rest, &[replacement]).into())
}

/// The name of a type stays as it is written, since no reduction looks at it.
pub(super) fn rest(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.tree.parts::<(Name, Annotation, Term)>(term).2.into())
}

pub(super) fn show(stepper: &mut Stepper, term: Term) -> Reduced {
    let (result, rest): (Term, Term) = stepper.tree.parts(term);
    stepper.shown = Some(result);
    Ok(rest.into())
}
