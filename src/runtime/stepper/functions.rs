//! The reductions of calls, bindings and recursion.

use rustc_hash::FxHashSet;

use super::Stepper;
use super::rule::{Reduced, Reduct, Rule};
use crate::runtime::Order;
use crate::runtime::fault::{self, Fault};
use crate::term::constructs::*;
use crate::term::internal::VARIANT;
use crate::term::rows::{Parameters, RecursiveFunction};
use crate::term::{Annotation, Datum, Name, Term};

pub(super) const CONSTRUCT: Rule =
    Rule { name: "Construct", result: "a variant that holds e2, if e1 is a constructor" };

pub(super) fn call(stepper: &mut Stepper, term: Term) -> Reduced {
    let (function, arguments): (Term, Vec<Term>) = stepper.tree.parts(term);
    if !stepper.is_function(function) {
        return Err(Fault::Wrong { operand: 0, wanted: fault::FUNCTION });
    }
    if stepper.tree.is(function, &VARIANT) {
        let (tag, arity, mut fields): (Name, Datum, Vec<Term>) = stepper.tree.parts(function);
        let [field] = arguments[..] else { return Err(Fault::Arity { takes: 1 }) };
        fields.push(field);
        return Ok(CONSTRUCT.gives(stepper.tree.add(
            &VARIANT,
            stepper.tree.span(term),
            (tag, arity, fields),
        )));
    }
    let (parameters, _, body): (Parameters, Annotation, Term) = stepper.tree.parts(function);
    if parameters.len() != arguments.len() {
        return Err(Fault::Arity { takes: parameters.len() });
    }
    Ok(stepper
        .passed(parameters.into_iter().map(|(name, _)| name).zip(arguments).collect(), body)
        .into())
}

pub(super) fn bind(stepper: &mut Stepper, term: Term) -> Reduced {
    let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = stepper.tree.parts(term);
    Ok(stepper
        .passed(bindings.into_iter().map(|(name, _, value)| (name, value)).collect(), body)
        .into())
}

pub(super) const UNROLL_REC: Rule =
    Rule { name: "Unroll", result: "e1, with this form put for x, if e2 is x" };

pub(super) fn rec(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, annotation, value, body): (Name, Annotation, Term, Term) = stepper.tree.parts(term);
    let span = stepper.tree.span(term);
    if stepper.placed_early.contains(&name.symbol) {
        stepper.store[&name.symbol] = stepper.named(name.symbol, value);
        return Ok(body.into());
    }
    let is_shared = stepper.semantics.order == Order::ByNeed && !stepper.is_value(value);
    if is_shared || stepper.is_assigned_in(name, &[value, body]) {
        let held = if is_shared { stepper.share(name, value, true) } else { value };
        let replacement = match stepper.is_assigned_in(name, &[value, body]) {
            true => stepper.stored(name, held),
            false => (name.symbol, held),
        };
        let place: Name = stepper.tree.parts(if is_shared { held } else { replacement.1 });
        stepper.store[&place.symbol] = stepper.substitute(value, &[replacement]);
        return Ok(stepper.substitute(body, &[replacement]).into());
    }
    let itself = stepper.variable(name);
    let is_recursive = stepper.free(value).contains_key(&name.symbol);
    let meaning = if is_recursive {
        stepper.tree.add(&REC, span, (name, annotation, value, itself))
    } else {
        value
    };
    let replacement = [(name.symbol, meaning)];
    let unrolls =
        stepper.tree.is(body, &VARIABLE) && stepper.tree.parts::<Name>(body).symbol == name.symbol;
    let term = stepper.substitute(if unrolls { value } else { body }, &replacement);
    Ok(Reduct { term, rule: unrolls.then_some(&UNROLL_REC) })
}

pub(super) fn fix(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, annotation, value): (Name, Annotation, Term) = stepper.tree.parts(term);
    if stepper.is_assigned_in(name, &[value]) {
        let itself = stepper.variable(name);
        return Ok(stepper
            .tree
            .add(&REC, stepper.tree.span(term), (name, annotation, value, itself))
            .into());
    }
    Ok(stepper.substitute(value, &[(name.symbol, term)]).into())
}

pub(super) const UNROLL_LETREC: Rule =
    Rule { name: "Unroll", result: "the function f, with this form put for f, if e2 is f" };

pub(super) fn letrec(stepper: &mut Stepper, term: Term) -> Reduced {
    let (functions, body): (Vec<RecursiveFunction>, Term) = stepper.tree.parts(term);
    let span = stepper.tree.span(term);
    let as_value = |(_, parameters, result, value): &RecursiveFunction| {
        stepper.tree.add(&FUNCTION, span, (parameters.clone(), *result, *value))
    };
    let values: Vec<Term> = functions.iter().map(as_value).collect();
    let names: Vec<Name> = functions.iter().map(|&(name, ..)| name).collect();
    let mut assigned = FxHashSet::default();
    for &part in values.iter().chain([&body]) {
        assigned.extend(
            stepper.free(part).iter().filter(|(_, assigned)| **assigned).map(|(&symbol, _)| symbol),
        );
    }

    if names.iter().any(|name| assigned.contains(&name.symbol)) {
        let first = stepper.store.len();
        let replacements: Vec<_> =
            names.iter().zip(&values).map(|(&name, &value)| stepper.stored(name, value)).collect();
        for index in first..stepper.store.len() {
            stepper.store[index] = stepper.substitute(stepper.store[index], &replacements);
        }
        return Ok(stepper.substitute(body, &replacements).into());
    }
    let wanted = stepper.tree.is(body, &VARIABLE).then(|| stepper.tree.parts::<Name>(body).symbol);
    let unrolled =
        names.iter().rposition(|name| Some(name.symbol) == wanted).map(|index| values[index]);
    let result = unrolled.unwrap_or(body);
    let (free, mut replacements) = (stepper.free(result), Vec::new());
    for name in names.into_iter().filter(|name| free.contains_key(&name.symbol)) {
        if stepper.is_out_of_memory() {
            return Err(Fault::Memory);
        }
        let itself = stepper.variable(name);
        replacements
            .push((name.symbol, stepper.tree.add(&LETREC, span, (functions.clone(), itself))));
    }
    let term = stepper.substitute(result, &replacements);
    Ok(Reduct { term, rule: unrolled.and(Some(&UNROLL_LETREC)) })
}
