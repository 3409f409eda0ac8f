//! The reduction rules. The parts that a rule needs evaluated are values by now.

use rustc_hash::FxHashSet;

use super::{Focus, Stepper, calculus, catalogue, control, store};
use crate::runtime::Order;
use crate::runtime::fault::{self, Fault};
use crate::runtime::primitive::{Comparison, arithmetic_of, calculate};
use crate::runtime::show::{Inspect, Shape};
use crate::term::calculus::*;
use crate::term::constructs::*;
use crate::term::control::*;
use crate::term::internal::{HOLE, LOCATION, NEEDED, SHOW, VARIANT};
use crate::term::rows::{Arm, Parameters, RecursiveFunction};
use crate::term::{Annotation, Construct, Datum, Field, Name, Term};

use Needs::{All, Bound, Callee, First, Nothing};

/// Which of the construct's rules applied, and what the redex becomes.
pub(super) type Reduced = Result<(usize, Term), Fault>;
type Rule = fn(&mut Stepper, Term) -> Reduced;

/// Which subexpressions must be values before a rule applies.
#[derive(Clone, Copy)]
enum Needs {
    Nothing,
    First,
    All,
    /// The function; and then, if it is one, the arguments.
    Callee,
    /// Those that names are bound to, which are all but the last.
    Bound,
}

static RULES: &[(&Construct, Needs, Rule)] = &[
    (&CALL, Callee, call),
    (&LET, Bound, bind),
    (&REC, Bound, rec),
    (&FIX, Nothing, fix),
    (&LETREC, Nothing, letrec),
    (&IF, First, conditional),
    (&IF_ZERO, First, conditional),
    (&IS_ZERO, All, |stepper, term| {
        stepper.is_zero(stepper.tree.parts(term)).map(|zero| stepper.gives(zero, term))
    }),
    (&PAIR, All, allocate),
    (&FIRST, All, |stepper, term| Ok((0, stepper.halves(term)?[0]))),
    (&SECOND, All, |stepper, term| Ok((0, stepper.halves(term)?[1]))),
    (&UNPAIR, First, unpair),
    (&PAIR_CASE, First, unpair),
    (&SET_FIRST, All, |stepper, term| stepper.halves(term).map(|_| stepper.overwrite(term, 0))),
    (&SET_SECOND, All, |stepper, term| stepper.halves(term).map(|_| stepper.overwrite(term, 1))),
    (&CONS, All, |_, _| Err(Fault::Wrong { operand: 1, wanted: fault::LIST })),
    (&HEAD, All, |stepper, term| Ok((0, stepper.head_and_tail(term)?.ok_or(Fault::EmptyList)?[0]))),
    (&TAIL, All, |stepper, term| Ok((0, stepper.head_and_tail(term)?.ok_or(Fault::EmptyList)?[1]))),
    (&IS_EMPTY, All, |stepper, term| {
        stepper.head_and_tail(term).map(|parts| stepper.gives(parts.is_none(), term))
    }),
    (&LIST_CASE, First, list_case),
    (&BOX, All, allocate),
    (&UNBOX, All, |stepper, term| Ok((0, stepper.contents(term)?))),
    (&SET_BOX, All, |stepper, term| stepper.contents(term).map(|_| stepper.overwrite(term, 0))),
    (&SET, All, set),
    (&BEGIN, First, begin),
    (&WITH_TYPE, Nothing, with_type),
    (&CASES, First, cases),
    (&SUCCESSOR, All, calculus::successor),
    (&PREDECESSOR, All, calculus::predecessor),
    (&ASCRIBE, All, |stepper, term| Ok((0, stepper.tree.parts(term)))),
    (&FIXPOINT, All, calculus::fixpoint),
    (&PROJECT, All, calculus::project),
    (&CASE, First, calculus::case),
    (&DEFINE, Bound, calculus::define),
    (&DECLARE, Nothing, calculus::declare),
    (&ABBREVIATE, Nothing, calculus::rest),
    (&DECLARE_TYPE, Nothing, calculus::rest),
    (&SHOW, First, calculus::show),
    (&TRY, First, |stepper, term| Ok((0, stepper.tree.parts(term)))),
    (&BLAME, All, control::blame),
    (&NEEDED, All, store::keep),
];

impl Stepper<'_> {
    /// How many of the `parts` of `term` are evaluated before it is reduced.
    pub(super) fn evaluated_first(&mut self, term: Term, parts: &[(usize, Term)]) -> usize {
        let construct = self.tree.construct(term);
        let own = RULES
            .iter()
            .find(|(known, ..)| *known == construct && !self.semantics.is_custom(construct));
        let is_lazy = self.semantics.order != Order::ByValue;
        match own.map_or(All, |&(_, needs, _)| needs) {
            _ if self.semantics.expansions.contains_key(construct) || *construct == LET_CC => 0,
            Nothing => 0,
            First => 1,
            Bound if is_lazy => 0,
            Bound => parts.len() - 1,
            Callee if self.is_value(parts[0].1) && !self.is_function(parts[0].1) => 0,
            // A constructor or a continuation needs its one argument in any order.
            Callee if is_lazy && (self.tree.is(parts[0].1, &FUNCTION) || parts.len() != 2) => 1,
            All | Callee => parts.len(),
        }
    }

    pub(super) fn reduce(&mut self, focus: &Focus) -> Result<(String, Term), Fault> {
        match self.semantics.declared.has(self.tree.construct(focus.redex)) {
            true => self.reduce_as_declared(focus.redex),
            false => self.reduce_built_in(focus),
        }
    }

    fn reduce_built_in(&mut self, focus: &Focus) -> Result<(String, Term), Fault> {
        let (term, construct) = (focus.redex, self.tree.construct(focus.redex));
        let data: Vec<_> = self.tree.children(term).map(|operand| self.datum(operand)).collect();
        let two = || [data[0].clone(), data[1].clone()];
        let (rule, reduct) = if let Some(expander) = self.semantics.expansions.get(construct) {
            (0, expander.expand(self.tree, term).map_err(Fault::Failed)?)
        } else if let Some(primitive) = self.semantics.primitives.get(construct) {
            self.gives(primitive(data)?, term)
        } else if let Some(operation) = arithmetic_of(construct) {
            self.gives(calculate(operation, two())?, term)
        } else if let Some(comparison) = Comparison::of(construct) {
            self.gives(comparison.apply(two())?, term)
        } else if *construct == VARIABLE {
            self.look_up(focus)?
        } else {
            let rule = RULES.iter().find(|(known, ..)| *known == construct);
            rule.ok_or_else(|| Fault::Failed("the language gives this no meaning".into()))?.2(
                self, term,
            )?
        };
        Ok((catalogue::rule_name(self.semantics, self.notation, construct, rule), reduct))
    }

    pub(super) fn gives(&mut self, datum: impl Into<Datum>, redex: Term) -> (usize, Term) {
        (0, self.literal(datum.into(), self.tree.span(redex)))
    }

    fn look_up(&mut self, focus: &Focus) -> Reduced {
        let name: Name = self.tree.parts(focus.redex);
        if self.shared.contains_key(&name.symbol) && !self.is_value(self.store[&name.symbol]) {
            return Err(Fault::Unfinished);
        }
        let defines = |&(outer, _): &(Term, usize)| {
            self.tree.is(outer, &REC) && self.tree.parts::<Name>(outer).symbol == name.symbol
        };
        match self.store.get(&name.symbol) {
            _ if !self.placed_early.contains(&name.symbol) && focus.context.iter().any(defines) => {
                Err(Fault::Unfinished)
            }
            Some(&value) if self.tree.is(value, &HOLE) => Err(Fault::Unfinished),
            value => Ok((0, *value.ok_or(Fault::Unbound)?)),
        }
    }

    /// Puts values for names in `body`. A name that is assigned goes to the store instead.
    pub(super) fn bound(
        &mut self,
        bindings: impl IntoIterator<Item = (Name, Term)>,
        body: Term,
    ) -> Term {
        let mut replacements = Vec::new();
        for (name, value) in bindings {
            let assigned = self.is_assigned_in(name, &[body]);
            replacements.push(if assigned {
                self.stored(name, value)
            } else {
                (name.symbol, value)
            });
        }
        self.substitute(body, &replacements)
    }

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
    fn overwrite(&mut self, term: Term, offset: usize) -> (usize, Term) {
        let (location, value): (Term, Term) = self.tree.parts(term);
        if let Some(Field::Name(symbol, _)) = self.tree.fields(location).first().copied() {
            let mut fields = self.tree.fields(self.store[&symbol]).to_vec();
            fields[offset] = Field::Term(value);
            self.store[&symbol] = self.tree.rebuilt(self.store[&symbol], &fields);
        }
        self.assigned(value, term)
    }

    fn assigned(&mut self, value: Term, redex: Term) -> (usize, Term) {
        if self.semantics.assignment_gives_value {
            (0, value)
        } else {
            self.gives(Datum::Void, redex)
        }
    }
}

fn call(stepper: &mut Stepper, term: Term) -> Reduced {
    let (function, arguments): (Term, Vec<Term>) = stepper.tree.parts(term);
    if !stepper.is_function(function) {
        return Err(Fault::Wrong { operand: 0, wanted: fault::FUNCTION });
    }
    if stepper.tree.is(function, &VARIANT) {
        let (tag, arity, mut fields): (Name, Datum, Vec<Term>) = stepper.tree.parts(function);
        let [field] = arguments[..] else { return Err(Fault::Arity { takes: 1 }) };
        fields.push(field);
        return Ok((1, stepper.tree.add(&VARIANT, stepper.tree.span(term), (tag, arity, fields))));
    }
    let (parameters, _, body): (Parameters, Annotation, Term) = stepper.tree.parts(function);
    if parameters.len() != arguments.len() {
        return Err(Fault::Arity { takes: parameters.len() });
    }
    Ok((
        0,
        stepper.passed(parameters.into_iter().map(|(name, _)| name).zip(arguments).collect(), body),
    ))
}

fn bind(stepper: &mut Stepper, term: Term) -> Reduced {
    let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = stepper.tree.parts(term);
    Ok((
        0,
        stepper.passed(bindings.into_iter().map(|(name, _, value)| (name, value)).collect(), body),
    ))
}

fn rec(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, annotation, value, body): (Name, Annotation, Term, Term) = stepper.tree.parts(term);
    let span = stepper.tree.span(term);
    if stepper.placed_early.contains(&name.symbol) {
        stepper.store[&name.symbol] = stepper.named(name.symbol, value);
        return Ok((0, body));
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
        return Ok((0, stepper.substitute(body, &[replacement])));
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
    Ok((usize::from(unrolls), stepper.substitute(if unrolls { value } else { body }, &replacement)))
}

fn fix(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, annotation, value): (Name, Annotation, Term) = stepper.tree.parts(term);
    if stepper.is_assigned_in(name, &[value]) {
        let itself = stepper.variable(name);
        return Ok((
            0,
            stepper.tree.add(&REC, stepper.tree.span(term), (name, annotation, value, itself)),
        ));
    }
    Ok((0, stepper.substitute(value, &[(name.symbol, term)])))
}

fn letrec(stepper: &mut Stepper, term: Term) -> Reduced {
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
        return Ok((0, stepper.substitute(body, &replacements)));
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
    Ok((usize::from(unrolled.is_some()), stepper.substitute(result, &replacements)))
}

fn conditional(stepper: &mut Stepper, term: Term) -> Reduced {
    let (test, then, otherwise) = stepper.tree.parts(term);
    let holds = match stepper.datum(test) {
        _ if stepper.tree.is(term, &IF_ZERO) => stepper.is_zero(test)?,
        Some(Datum::Boolean(holds)) => holds,
        _ => return Err(Fault::Wrong { operand: 0, wanted: fault::BOOLEAN }),
    };
    Ok(if holds { (0, then) } else { (1, otherwise) })
}

fn allocate(stepper: &mut Stepper, term: Term) -> Reduced {
    stepper.locations += 1;
    let symbol = stepper.tree.names.fresh(&format!("ℓ{}", stepper.locations));
    stepper.store.insert(symbol, term);
    let span = stepper.tree.span(term);
    Ok((0, stepper.tree.add_fields(&LOCATION, span, &[Field::Name(symbol, span)])))
}

fn unpair(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, one, other, body): (Term, Name, Name, Term) = stepper.tree.parts(term);
    let mut halves = stepper.halves(term)?;
    if stepper.tree.is(term, &PAIR_CASE) {
        halves.reverse();
    }
    Ok((0, stepper.bound([one, other].into_iter().zip(halves), body)))
}

fn list_case(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, if_empty, rest, first, if_cons): (Term, Term, Name, Name, Term) =
        stepper.tree.parts(term);
    Ok(match stepper.head_and_tail(term)? {
        None => (0, if_empty),
        Some([head, tail]) => (1, stepper.bound([(rest, tail), (first, head)], if_cons)),
    })
}

fn set(stepper: &mut Stepper, term: Term) -> Reduced {
    let (name, value): (Name, Term) = stepper.tree.parts(term);
    *stepper.store.get_mut(&name.symbol).ok_or(Fault::Unbound)? = value;
    Ok(stepper.assigned(value, term))
}

fn begin(stepper: &mut Stepper, term: Term) -> Reduced {
    Ok(match stepper.tree.parts::<Vec<Term>>(term)[..] {
        [] => stepper.gives(Datum::Void, term),
        [last] | [_, last] => (0, last),
        [_, ref rest @ ..] => (0, stepper.tree.add(&BEGIN, stepper.tree.span(term), rest.to_vec())),
    })
}

fn with_type(stepper: &mut Stepper, term: Term) -> Reduced {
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
    Ok((0, stepper.bound(constructors, body)))
}

fn cases(stepper: &mut Stepper, term: Term) -> Reduced {
    let (_, _, arms): (Name, Term, Vec<Arm>) = stepper.tree.parts(term);
    if let Shape::Variant(tag, fields) = stepper.subject(term)
        && let Some((_, names, body)) = arms
            .into_iter()
            .find(|(arm, names, _)| arm.symbol == tag && names.len() == fields.len())
    {
        return Ok((
            0,
            stepper.bound(names.into_iter().zip(fields.into_iter().map(|(field, _)| field)), body),
        ));
    }
    Err(Fault::Wrong { operand: 0, wanted: fault::VARIANT })
}
