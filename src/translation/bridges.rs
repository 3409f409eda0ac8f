//! Exact ways to say one built-in construct with others.
//!
//! Each keeps the order of evaluation. They are tried in this order, and may lead to one another.

use crate::term::calculus::*;
use crate::term::constructs::*;
use crate::term::internal::{SHOW, UNKNOWN};
use crate::term::rows::{Parameters, RecursiveFunction};
use crate::term::scope::free_names;
use crate::term::{Annotation, Builder, Construct, Datum, Name, Parts, Term, Tree};

type Bridge = fn(&Builder, Term) -> Option<Term>;

pub(super) static BRIDGES: &[(&Construct, Bridge)] = &[
    (&TRUE, |build, _| Some(build.node(&IS_ZERO, build.number(0)))),
    (&FALSE, |build, _| Some(build.node(&IS_ZERO, build.number(1)))),
    (&IS_ZERO, |build, term| {
        Some(build.node(&EQUAL, (build.parts::<Term>(term), build.number(0))))
    }),
    (&EQUAL, |build, term| {
        Some(build.node(&IS_ZERO, build.node(&SUBTRACT, build.parts::<(Term, Term)>(term))))
    }),
    (&ADD, |build, term| {
        let (left, right): (Term, Term) = build.parts(term);
        let Datum::Number(number) =
            build.look(|tree| tree.is(right, &NUMBER).then(|| tree.parts(right)))?
        else {
            return None;
        };
        Some(build.node(&SUBTRACT, (left, build.number(number.to_i64()?.checked_neg()?))))
    }),
    (&ADD, add),
    (&ADD, |build, term| {
        let (left, right): (Term, Term) = build.parts(term);
        let is_one =
            |it| build.look(|tree| tree.is(it, &NUMBER) && tree.parts::<Datum>(it) == 1.into());
        let (other, _) = [(left, right), (right, left)].into_iter().find(|&(_, it)| is_one(it))?;
        Some(build.node(&SUCCESSOR, other))
    }),
    (&SUCCESSOR, |build, term| {
        Some(build.node(&ADD, (build.parts::<Term>(term), build.number(1))))
    }),
    (&PREDECESSOR, predecessor),
    (&ASCRIBE, ascription),
    (&GREATER, |build, term| mirrored(build, term, &LESS)),
    (&LESS, |build, term| mirrored(build, term, &GREATER)),
    (&IF_ZERO, if_zero),
    (&LET, one_binding_at_a_time),
    (&LET, |build, term| {
        let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = build.parts(term);
        let (parameters, values): (Parameters, Vec<Term>) =
            bindings.into_iter().map(|(name, annotation, it)| ((name, annotation), it)).unzip();
        Some(
            build
                .node(&CALL, (build.node(&FUNCTION, (parameters, Annotation::NONE, body)), values)),
        )
    }),
    (&BEGIN, two_at_a_time),
    (&BEGIN, unused_bindings),
    (&REC, rec_as_letrec),
    (&REC, rec_as_fix),
    (&FIX, fix_as_rec),
    (&FIX, |build, term| {
        let (name, annotation, value): (Name, Annotation, Term) = build.parts(term);
        let function = build.node(&FUNCTION, (vec![(name, annotation)], Annotation::NONE, value));
        Some(build.node(&FIXPOINT, function))
    }),
    (&FIXPOINT, |build, term| {
        let (parameters, _, value): (Parameters, Annotation, Term) =
            build.parts(is_function(build, build.parts(term))?);
        let [(name, annotation)] = parameters[..] else { return None };
        Some(build.node(&FIX, (name, annotation, value)))
    }),
    (&LETREC, letrec_as_rec),
    (&PAIR, |build, term| Some(build.node(&RECORD, numbered::<Term>(build, term)))),
    (&RECORD, |build, term| Some(build.node(&PAIR, halves::<Term>(build, term)?))),
    (&FIRST, |build, term| {
        Some(build.node(&PROJECT, (build.parts::<Term>(term), position(build, 1))))
    }),
    (&SECOND, |build, term| {
        Some(build.node(&PROJECT, (build.parts::<Term>(term), position(build, 2))))
    }),
    (&PROJECT, |build, term| {
        let (record, label): (Term, Name) = build.parts(term);
        let (_, half) = [(1, &FIRST), (2, &SECOND)]
            .into_iter()
            .find(|it| position(build, it.0).symbol == label.symbol)?;
        Some(build.node(half, record))
    }),
    (&DEFINE, |build, term| {
        let (name, value, rest) = build.parts(term);
        Some(build.bind(name, value, rest))
    }),
    (&SHOW, |build, term| {
        let (result, rest) = build.parts(term);
        Some(build.bind(build.fresh("earlier"), result, rest))
    }),
    (&FIRST, |build, term| half(build, term, 0)),
    (&SECOND, |build, term| half(build, term, 1)),
    (&PAIR_CASE, |build, term| swapped_binders(build, term, &UNPAIR)),
    (&UNPAIR, |build, term| swapped_binders(build, term, &PAIR_CASE)),
    (&PAIR_CASE, |build, term| projections(build, term, [&SECOND, &FIRST])),
    (&UNPAIR, |build, term| projections(build, term, [&FIRST, &SECOND])),
    (&LIST, conses),
    (&LIST_CASE, list_tests),
    (&IS_EMPTY, |build, term| {
        list_case(build, term, build.node(&TRUE, ()), |_, _| build.node(&FALSE, ()))
    }),
    (&HEAD, |build, term| list_case(build, term, never(build), |head, _| build.variable(head))),
    (&TAIL, |build, term| list_case(build, term, never(build), |_, tail| build.variable(tail))),
];

/// The same for types. Whatever can be done with a natural can be done with a number.
pub(super) static TYPE_BRIDGES: &[(&Construct, Bridge)] = &[
    (&NATURAL_TYPE, |build, _| Some(build.node(&NUMBER_TYPE, ()))),
    (&PAIR_TYPE, |build, term| Some(build.node(&RECORD_TYPE, numbered::<Annotation>(build, term)))),
    (&RECORD_TYPE, |build, term| Some(build.node(&PAIR_TYPE, halves::<Annotation>(build, term)?))),
];

fn position(build: &Builder, position: u8) -> Name {
    build.edit(|tree| tree.name(&position.to_string()))
}

fn numbered<Half: Parts>(build: &Builder, pair: Term) -> Vec<(Name, Half)> {
    let (first, second) = build.parts(pair);
    vec![(position(build, 1), first), (position(build, 2), second)]
}

fn halves<Half: Parts + Copy>(build: &Builder, record: Term) -> Option<(Half, Half)> {
    let [(one, first), (two, second)] = build.parts::<Vec<(Name, Half)>>(record)[..] else {
        return None;
    };
    ([one, two].map(|it| it.symbol) == [1, 2].map(|it| position(build, it).symbol))
        .then_some((first, second))
}

fn predecessor(build: &Builder, term: Term) -> Option<Term> {
    let name = build.fresh("n");
    let less = build.node(&SUBTRACT, (build.variable(name), build.number(1)));
    Some(build.bind(
        name,
        build.parts(term),
        build.node(&IF_ZERO, (build.variable(name), build.number(0), less)),
    ))
}

fn ascription(build: &Builder, term: Term) -> Option<Term> {
    let ((value, annotation), name): ((Term, Annotation), _) =
        (build.parts(term), build.fresh("it"));
    let identity =
        build.node(&FUNCTION, (vec![(name, annotation)], Annotation::NONE, build.variable(name)));
    Some(build.node(&CALL, (identity, vec![value])))
}

fn add(build: &Builder, term: Term) -> Option<Term> {
    let (left, right): (Term, Term) = build.parts(term);
    Some(build.node(&SUBTRACT, (left, build.node(&SUBTRACT, (build.number(0), right)))))
}

fn mirrored(build: &Builder, term: Term, comparison: &'static Construct) -> Option<Term> {
    let (left, right): (Term, Term) = build.parts(term);
    if build.look(|tree| tree.is(left, &NUMBER) || tree.is(right, &NUMBER)) {
        return Some(build.node(comparison, (right, left)));
    }
    let first = build.fresh("first");
    Some(build.bind(first, left, build.node(comparison, (right, build.variable(first)))))
}

fn if_zero(build: &Builder, term: Term) -> Option<Term> {
    let (test, then, otherwise): (Term, Term, Term) = build.parts(term);
    Some(build.node(&IF, (build.node(&IS_ZERO, test), then, otherwise)))
}

fn one_binding_at_a_time(build: &Builder, term: Term) -> Option<Term> {
    let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = build.parts(term);
    let mut earlier = rustc_hash::FxHashSet::default();
    let captures = bindings.iter().any(|&(name, _, value)| {
        let captures = !earlier.is_empty()
            && build.look(|tree| free_names(tree, value)).iter().any(|it| earlier.contains(it));
        earlier.insert(name.symbol);
        captures
    });
    let nested = |bindings: Vec<_>, body| {
        bindings.into_iter().rfold(body, |body, binding| build.node(&LET, (vec![binding], body)))
    };
    if !captures {
        return Some(nested(bindings, body));
    }
    // A later right side means an outer variable, so all values get other names first.
    let apart = |(name, annotation, value)| {
        let kept = build.fresh("value");
        ((kept, annotation, value), (name, Annotation::NONE, build.variable(kept)))
    };
    let (values, names) = bindings.into_iter().map(apart).unzip();
    Some(nested(values, nested(names, body)))
}

fn two_at_a_time(build: &Builder, term: Term) -> Option<Term> {
    let steps: Vec<Term> = build.parts(term);
    steps.into_iter().rev().reduce(|rest, step| build.node(&BEGIN, vec![step, rest]))
}

fn unused_bindings(build: &Builder, term: Term) -> Option<Term> {
    let (steps, unused): (Vec<Term>, _) = (build.parts(term), build.fresh("unused"));
    steps.into_iter().rev().reduce(|rest, step| build.bind(unused, step, rest))
}

fn is_function(build: &Builder, term: Term) -> Option<Term> {
    build.look(|tree| tree.is(term, &FUNCTION)).then_some(term)
}

fn rec_as_letrec(build: &Builder, term: Term) -> Option<Term> {
    let (name, whole, value, mut body): (Name, Annotation, Term, Term) = build.parts(term);
    let (mut parameters, mut result, value): (Parameters, Annotation, Term) =
        build.parts(is_function(build, value)?);
    let mut places: Vec<_> =
        parameters.iter_mut().map(|(_, own)| own).chain([&mut result]).collect();
    if !build.look(|tree| spread(tree, whole, &mut places)) {
        // The annotation says something else than the function does, so it needs a place of its own.
        let user = build.node(&FUNCTION, (vec![(name, whole)], Annotation::NONE, body));
        body = build.node(&CALL, (user, vec![build.variable(name)]));
    }
    Some(build.node(&LETREC, (vec![(name, parameters, result, value)], body)))
}

/// Fills a function's missing annotations from that of the `whole`, and says if nothing is lost.
fn spread(tree: &Tree, whole: Annotation, places: &mut [&mut Annotation]) -> bool {
    let known = |annotation: Annotation| annotation.0.filter(|&it| !tree.is(it, &UNKNOWN));
    let Some(whole) = known(whole) else { return true };
    if !tree.is(whole, &FUNCTION_TYPE) || tree.children(whole).count() != places.len() {
        return false;
    }
    let mut agree = true;
    for (place, declared) in places.iter_mut().zip(tree.children(whole)) {
        match known(**place) {
            Some(own) => agree &= tree.is(declared, &UNKNOWN) || tree.are_alike(own, declared),
            None => **place = declared.into(),
        }
    }
    agree
}

fn rec_as_fix(build: &Builder, term: Term) -> Option<Term> {
    let (name, annotation, value, body): (Name, Annotation, Term, Term) = build.parts(term);
    Some(build.bind(name, build.node(&FIX, (name, annotation, is_function(build, value)?)), body))
}

fn fix_as_rec(build: &Builder, term: Term) -> Option<Term> {
    let (name, annotation, value): (Name, Annotation, Term) = build.parts(term);
    Some(build.node(&REC, (name, annotation, is_function(build, value)?, build.variable(name))))
}

fn letrec_as_rec(build: &Builder, term: Term) -> Option<Term> {
    let (mut functions, body): (Vec<RecursiveFunction>, Term) = build.parts(term);
    let Some((name, parameters, result, value)) = functions.pop() else { return Some(body) };
    if !functions.is_empty() {
        return None;
    }
    let known = |annotation| Annotation::from(build.written(annotation));
    let types: Vec<Annotation> =
        parameters.iter().map(|&(_, annotation)| known(annotation)).collect();
    let whole = Annotation::from(build.node(&FUNCTION_TYPE, (types, known(result))));
    Some(build.node(&REC, (name, whole, build.node(&FUNCTION, (parameters, result, value)), body)))
}

fn half(build: &Builder, term: Term, which: usize) -> Option<Term> {
    let names = [build.fresh("a"), build.fresh("b")];
    Some(build.node(
        &UNPAIR,
        (build.parts::<Term>(term), names[0], names[1], build.variable(names[which])),
    ))
}

/// The two constructs list their binders in opposite orders, and in each the later one wins.
fn swapped_binders(build: &Builder, term: Term, other: &'static Construct) -> Option<Term> {
    let (pair, hidden, winner, body): (Term, Name, Name, Term) = build.parts(term);
    let hidden = if hidden.symbol == winner.symbol { build.fresh("unused") } else { hidden };
    Some(build.node(other, (pair, winner, hidden, body)))
}

fn projections(build: &Builder, term: Term, halves: [&'static Construct; 2]) -> Option<Term> {
    let (pair, one, other, body): (Term, Name, Name, Term) = build.parts(term);
    let both = build.fresh("both");
    let half = |index: usize| build.node(halves[index], build.variable(both));
    Some(build.bind(both, pair, build.bind(one, half(0), build.bind(other, half(1), body))))
}

fn conses(build: &Builder, term: Term) -> Option<Term> {
    let elements: Vec<Term> = build.parts(term);
    Some(elements.into_iter().rfold(build.node(&EMPTY, Annotation::NONE), |rest, element| {
        build.node(&CONS, (element, rest))
    }))
}

fn list_tests(build: &Builder, term: Term) -> Option<Term> {
    let (list, if_empty, tail, head, if_cons): (Term, Term, Name, Name, Term) = build.parts(term);
    let items = build.fresh("items");
    let of_items = |construct| build.node(construct, build.variable(items));
    let if_cons = build.bind(tail, of_items(&TAIL), build.bind(head, of_items(&HEAD), if_cons));
    Some(build.bind(items, list, build.node(&IF, (of_items(&IS_EMPTY), if_empty, if_cons))))
}

fn list_case(
    build: &Builder,
    term: Term,
    if_empty: Term,
    if_cons: impl Fn(Name, Name) -> Term,
) -> Option<Term> {
    let (head, tail) = (build.fresh("h"), build.fresh("t"));
    Some(
        build.node(
            &LIST_CASE,
            (build.parts::<Term>(term), if_empty, tail, head, if_cons(head, tail)),
        ),
    )
}

/// A language with `list-case` may have no errors, so the head of the empty list is a loop there.
fn never(build: &Builder) -> Term {
    let name = build.fresh("never");
    build.node(&FIX, (name, Annotation::NONE, build.variable(name)))
}
