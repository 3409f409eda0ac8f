//! Whether a value is of the type that its program was given.

use crate::language::Tables;
use crate::runtime::{Inspect, Machine, Shape, Value};
use crate::source::Span;
use crate::term::constructs::*;
use crate::term::internal::HOLE;
use crate::term::{Construct, Datum, Field, Role, Term, Tree};
use crate::types::{Checked, Context, Demand, Job, Type, View};

/// How many parts of a value are looked at. It may be cyclic.
const PARTS: usize = 200;

static BUILT_IN: [&Construct; 7] =
    [&NUMBER_TYPE, &BOOLEAN_TYPE, &VOID_TYPE, &FUNCTION_TYPE, &PAIR_TYPE, &LIST_TYPE, &BOX_TYPE];

pub(super) struct Conformance<'a> {
    tables: &'a Tables,
    /// The language's own type constructors whose values are known. Any value may stand for one of the others.
    known: Vec<&'static Construct>,
}

impl<'a> Conformance<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        let mut known = Vec::new();
        let constructs = tables.notation.constructs();
        let mut tree = Tree::default();
        let data = constructs
            .iter()
            .filter(|it| it.is_literal())
            .flat_map(|it| tables.notation.samples(it));
        let mut samples: Vec<Term> =
            data.filter_map(|datum| literal(tables, datum, &mut tree)).collect();
        for construct in constructs.into_iter().filter(|it| tables.semantics.declared.is_value(it))
        {
            let sample = tree.sample(construct);
            samples.push(tree.map_children(sample, |tree, _| tree.add(&HOLE, Span::default(), ())));
        }
        for sample in samples {
            let checked = Job::new(&tables.rules, &tables.notation, &tree).check(
                sample,
                Context::default(),
                None,
            );
            if let View::Apply(construct, _) = checked.context.types.view(checked.r#type) {
                known.push(construct);
            }
        }
        Self { tables, known }
    }

    pub fn holds(
        &self,
        machine: &Machine,
        program: &Tree,
        value: Value,
        checked: &Checked,
    ) -> bool {
        let mut pending = vec![(value, checked.r#type)];
        for _ in 0..PARTS {
            let Some((value, r#type)) = pending.pop() else { break };
            let (construct, arguments) =
                match (checked.context.types.view(r#type), machine.shape(value)) {
                    (View::Anything, _) | (View::Named(_), Shape::Variant(..)) => continue,
                    (View::Apply(construct, _), _)
                        if !BUILT_IN.contains(&construct) && !self.known.contains(&construct) =>
                    {
                        continue;
                    }
                    (View::Apply(construct, arguments), _) => (construct, arguments),
                    // A variable could have been any type, and no value is of every type.
                    _ => return false,
                };
            let (wanted, parts) = match machine.shape(value) {
                Shape::Datum(Datum::Boolean(_)) => (&BOOLEAN_TYPE, vec![]),
                Shape::Datum(Datum::Void) => (&VOID_TYPE, vec![]),
                Shape::Datum(_) | Shape::Declared(..)
                    if self.is_typed_so(machine, program, value, r#type, checked) =>
                {
                    continue;
                }
                Shape::Datum(_) | Shape::Declared(..) | Shape::Written(_) | Shape::Variant(..) => {
                    return false;
                }
                Shape::Function => (&FUNCTION_TYPE, vec![]),
                Shape::Empty(_) => (&LIST_TYPE, vec![]),
                Shape::Cell(contents) => (&BOX_TYPE, vec![contents]),
                Shape::Pair(first, second) => (&PAIR_TYPE, vec![first, second]),
                Shape::Cons(head, tail) => {
                    pending.push((tail, r#type));
                    (&LIST_TYPE, vec![head])
                }
            };
            // A language may give a built-in value a type of its own.
            if construct != wanted {
                if BUILT_IN.contains(&construct)
                    || !self.is_typed_so(machine, program, value, r#type, checked)
                {
                    return false;
                }
                continue;
            }
            pending.extend(parts.into_iter().zip(arguments.iter().copied()));
        }
        true
    }

    /// The language's own rules say which types a literal or a declared value has.
    fn is_typed_so(
        &self,
        machine: &Machine,
        program: &Tree,
        value: Value,
        r#type: Type,
        checked: &Checked,
    ) -> bool {
        let mut tree = Tree::default();
        let term = self.as_term(machine, program, value, &mut tree);
        let context = Context { types: checked.context.types.clone(), ..Context::default() };
        let job = Job::new(&self.tables.rules, &self.tables.notation, &tree);
        Job { demand: Demand::Fits(r#type), ..job }.check(term, context, None).accepted
    }

    /// `value` as it could be written, with a hole for each annotation and for what cannot be.
    fn as_term(&self, machine: &Machine, program: &Tree, value: Value, tree: &mut Tree) -> Term {
        let span = Span::default();
        let hole = tree.add(&HOLE, span, ());
        let part = |part, tree: &mut Tree| self.as_term(machine, program, part, tree);
        let (construct, halves) = match machine.shape(value) {
            _ if tree.len() > PARTS => return hole,
            Shape::Datum(Datum::Boolean(boolean)) => {
                return tree.add(if boolean { &TRUE } else { &FALSE }, span, ());
            }
            Shape::Datum(datum) => return literal(self.tables, datum, tree).unwrap_or(hole),
            Shape::Pair(first, second) => (&PAIR, [first, second]),
            Shape::Declared(model, parts) => {
                let (construct, mut parts) = (program.construct(model), parts.into_iter());
                let mut fields = program.fields(model).to_vec();
                for leaf in program.leaves(model) {
                    fields[leaf.offset] = match (leaf.part.role, leaf.field) {
                        (_, Field::Name(symbol, _)) => {
                            Field::Name(tree.names.intern(program.names.spelling(symbol)), span)
                        }
                        (role, _) => {
                            let is_shown = matches!(role, Role::Expression)
                                && !self.tables.semantics.declared.waits(construct, leaf.part);
                            Field::Term(
                                parts
                                    .next()
                                    .flatten()
                                    .filter(|_| is_shown)
                                    .map_or(hole, |it| part(it, tree)),
                            )
                        }
                    };
                }
                return tree.add_fields(construct, span, &fields);
            }
            _ => return hole,
        };
        let halves = halves.map(|half| Field::Term(part(half, tree)));
        tree.add_fields(construct, span, &halves)
    }
}

fn literal(tables: &Tables, datum: Datum, tree: &mut Tree) -> Option<Term> {
    Some(tree.add(tables.notation.literal_for(&datum)?, Span::default(), datum))
}
