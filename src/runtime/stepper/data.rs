//! The reductions of arithmetic, conditionals, pairs, lists, cells and variants.

use super::Stepper;
use super::rule::{Reduced, Reduct, Rule, meaningless};
use crate::runtime::fault::{self, Fault};
use crate::runtime::primitive::{Comparison, arithmetic_of, calculate};
use crate::runtime::show::{Inspect, Shape};
use crate::term::constructs::*;
use crate::term::internal::{LOCATION, VARIANT};
use crate::term::rows::Arm;
use crate::term::{Annotation, Datum, Field, Name, Term};

impl Stepper<'_> {
    pub(super) fn is_zero(&self, number: Term) -> Result<bool, Fault> {
        Comparison::Equal.apply([self.datum(number), Some(0.into())])
    }

    /// The shape of the first subexpression of `term`.
    fn subject(&self, term: Term) -> Shape<(Term, usize)> {
        self.shape((self.expressions(term)[0].1, 0))
    }

    fn halves(&self, term: Term) -> Result<[Term; 2], Fault> {
        match self.subject(term) {
            Shape::Pair(first, second) => Ok([first.0, second.0]),
            _ => Err(Fault::Wrong { operand: 0, wanted: fault::PAIR }),
        }
    }

    fn head_and_tail(&mut self, term: Term) -> Result<Option<[Term; 2]>, Fault> {
        match self.subject(term) {
            Shape::Cons(head, tail) => Ok(Some([head.0, self.term_of(tail)])),
            Shape::Empty(_) => Ok(None),
            _ => Err(Fault::Wrong { operand: 0, wanted: fault::LIST }),
        }
    }

    fn contents(&self, term: Term) -> Result<Term, Fault> {
        match self.subject(term) {
            Shape::Cell(contents) => Ok(contents.0),
            _ => Err(Fault::Wrong { operand: 0, wanted: fault::CELL }),
        }
    }

    /// Puts the second operand of `term` in one field of what its first, a location, holds.
    fn overwrite(&mut self, term: Term, offset: usize) -> Reduct {
        let (location, value): (Term, Term) = self.tree.parts(term);
        if let Some(Field::Name(symbol, _)) = self.tree.fields(location).first().copied() {
            let mut fields = self.tree.fields(self.store[&symbol]).to_vec();
            fields[offset] = Field::Term(value);
            self.store[&symbol] = self.tree.rebuilt(self.store[&symbol], &fields);
        }
        self.assigned(value, term)
    }

    fn assigned(&mut self, value: Term, redex: Term) -> Reduct {
        if self.semantics.assignment_gives_value {
            value.into()
        } else {
            self.gives(Datum::Void, redex)
        }
    }
}

pub(super) const IF_FALSE: Rule = Rule { name: "If-false", result: "e3, if e1 is false" };

pub(super) const IF_OTHER: Rule = Rule { name: "If0-other", result: "e3, if e1 is another number" };

pub(super) fn conditional(stepper: &mut Stepper, term: Term) -> Reduced {
    let (test, then, otherwise): (Term, Term, Term) = stepper.tree.parts(term);
    let holds = match stepper.datum(test) {
        _ if stepper.tree.is(term, &IF_ZERO) => stepper.is_zero(test)?,
        Some(Datum::Boolean(holds)) => holds,
        _ => return Err(Fault::Wrong { operand: 0, wanted: fault::BOOLEAN }),
    };
    let rule = if stepper.tree.is(term, &IF_ZERO) { &IF_OTHER } else { &IF_FALSE };
    Ok(if holds { then.into() } else { rule.gives(otherwise) })
}

pub(super) fn allocate(stepper: &mut Stepper, term: Term) -> Reduced {
    stepper.locations += 1;
    let symbol = stepper.tree.names.fresh(&format!("ℓ{}", stepper.locations));
    stepper.store.insert(symbol, term);
    let span = stepper.tree.span(term);
    Ok(stepper.tree.add_fields(&LOCATION, span, &[Field::Name(symbol, span)]).into())
}

pub(super) fn unpair(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, one, other, body): (Term, Name, Name, Term) = stepper.tree.parts(term);
    let mut halves = stepper.halves(term)?;
    if stepper.tree.is(term, &PAIR_CASE) {
        halves.reverse();
    }
    Ok(stepper.bound([one, other].into_iter().zip(halves), body).into())
}

pub(super) const CASE_CONS: Rule =
    Rule { name: "Case-cons", result: "e3, with the head and tail of e1 put for h and t" };

pub(super) fn list_case(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, if_empty, rest, first, if_cons): (Term, Term, Name, Name, Term) =
        stepper.tree.parts(term);
    Ok(match stepper.head_and_tail(term)? {
        None => if_empty.into(),
        Some([head, tail]) => {
            CASE_CONS.gives(stepper.bound([(rest, tail), (first, head)], if_cons))
        }
    })
}

pub(super) fn set(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, value): (Name, Term) = stepper.tree.parts(term);
    *stepper.store.get_mut(&name.symbol).ok_or(Fault::Unbound)? = value;
    Ok(stepper.assigned(value, term))
}

pub(super) fn begin(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(match stepper.tree.parts::<Vec<Term>>(term)[..] {
        [] => stepper.gives(Datum::Void, term),
        [last] | [_, last] => last.into(),
        [_, ref rest @ ..] => {
            stepper.tree.add(&BEGIN, stepper.tree.span(term), rest.to_vec()).into()
        }
    })
}

pub(super) fn with_type(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, variants, body): (Name, Vec<(Name, Vec<Annotation>)>, Term) = stepper.tree.parts(term);
    let constructor = |(name, fields): (Name, Vec<Annotation>)| {
        // The binder may have been renamed to avoid a capture, but arms still use the old name.
        let tag = Name { symbol: stepper.tree.names.origin(name.symbol), ..name };
        (
            name,
            stepper.tree.add(
                &VARIANT,
                name.span,
                (tag, Datum::from(fields.len() as i64), Vec::<Term>::new()),
            ),
        )
    };
    let constructors: Vec<_> = variants.into_iter().map(constructor).collect();
    Ok(stepper.bound(constructors, body).into())
}

pub(super) fn cases(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, _, arms): (Name, Term, Vec<Arm>) = stepper.tree.parts(term);
    if let Shape::Variant(tag, fields) = stepper.subject(term)
        && let Some((_, names, body)) = arms
            .into_iter()
            .find(|(arm, names, _)| arm.symbol == tag && names.len() == fields.len())
    {
        return Ok(stepper
            .bound(names.into_iter().zip(fields.into_iter().map(|(field, _)| field)), body)
            .into());
    }
    Err(Fault::Wrong { operand: 0, wanted: fault::VARIANT })
}

pub(super) fn arithmetic(stepper: &mut Stepper, term: Term) -> Reduced {
    let operation = arithmetic_of(stepper.tree.construct(term)).ok_or_else(meaningless)?;
    Ok(stepper.gives(calculate(operation, operands(stepper, term))?, term))
}

pub(super) fn comparison(stepper: &mut Stepper, term: Term) -> Reduced {
    let comparison = Comparison::of(stepper.tree.construct(term)).ok_or_else(meaningless)?;
    Ok(stepper.gives(comparison.apply(operands(stepper, term))?, term))
}

fn operands(stepper: &Stepper, term: Term) -> [Option<Datum>; 2] {
    let (left, right) = stepper.tree.parts(term);
    [left, right].map(|it| stepper.datum(it))
}

pub(super) fn is_zero(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.gives(stepper.is_zero(stepper.tree.parts(term))?, term))
}

pub(super) fn first_part(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.tree.parts::<Term>(term).into())
}

pub(super) fn half<const INDEX: usize>(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.halves(term)?[INDEX].into())
}

pub(super) fn set_half<const INDEX: usize>(stepper: &mut Stepper, term: Term) -> Reduced {
    stepper.halves(term).map(|_| stepper.overwrite(term, INDEX))
}

/// A `cons` onto a list is a value, so one that is a redex has something else for its tail.
pub(super) fn cons(_: &mut Stepper, _: Term) -> Reduced {
    Err(Fault::Wrong { operand: 1, wanted: fault::LIST })
}

pub(super) fn head(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.head_and_tail(term)?.ok_or(Fault::EmptyList)?[0].into())
}

pub(super) fn tail(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.head_and_tail(term)?.ok_or(Fault::EmptyList)?[1].into())
}

pub(super) fn is_empty(stepper: &mut Stepper, term: Term) -> Reduced {
    stepper.head_and_tail(term).map(|parts| stepper.gives(parts.is_none(), term))
}

pub(super) fn unbox(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(stepper.contents(term)?.into())
}

pub(super) fn set_box(stepper: &mut Stepper, term: Term) -> Reduced {
    stepper.contents(term).map(|_| stepper.overwrite(term, 0))
}
