//! Whether a value is of the type that its program was given.

use rustc_hash::FxHashMap;

use crate::runtime::{Inspect, Limits, Machine, Shape, Stepper, Value};
use crate::source::Span;
use crate::tables::Tables;
use crate::term::calculus::{RECORD, RECORD_TYPE, TAG, VARIANT_TYPE, VOID};
use crate::term::constructs::*;
use crate::term::internal::HOLE;
use crate::term::{Construct, Datum, Field, Role, Term, Tree};
use crate::types::{Checked, Context, Demand, Job, Type, View};

/// How many parts of a value are looked at. It may be cyclic.
const PARTS: usize = 200;

static BUILT_IN: [&Construct; 7] =
    [&NUMBER_TYPE, &BOOLEAN_TYPE, &VOID_TYPE, &FUNCTION_TYPE, &PAIR_TYPE, &LIST_TYPE, &BOX_TYPE];

/// Which values the variables in a type may stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variables {
    /// None: each could have been any type, and no value is of every type.
    Empty,
    /// The same for those that are inferred. One that the program binds has been given some type.
    Abstract,
    Unknown,
}

pub(super) struct Conformance<'a> {
    tables: &'a Tables,
    /// The language's own type constructors whose values are known. Any value may stand for one of the others.
    known: Vec<&'static Construct>,
    /// Whether the checker must accept what a program steps to, if the language is sound.
    preserves: bool,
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
        Self { tables, known, preserves: tables.rules.preserves_types(&tables.notation) }
    }

    pub fn holds(
        &self,
        machine: &Machine,
        program: &mut Tree,
        typed: (Value, Type),
        checked: &Checked,
        variables: Variables,
    ) -> bool {
        let is_closed = variables == Variables::Empty;
        let mut pending = vec![typed];
        for _ in 0..PARTS {
            let Some((value, r#type)) = pending.pop() else { break };
            let types = &checked.context.types;
            if let (View::Apply(construct, _), shape) = (types.view(r#type), machine.shape(value))
                && (*construct == RECORD_TYPE || *construct == VARIANT_TYPE)
            {
                let Shape::Declared(model, parts) = shape else { return false };
                let held: FxHashMap<_, _> = program.labels(model).into_iter().zip(parts).collect();
                let known = pending.len();
                pending.extend(
                    types
                        .fields(r#type)
                        .filter_map(|(label, of)| Some(((*held.get(&label.symbol)?)?, of))),
                );
                let (form, count) = if *construct == RECORD_TYPE {
                    (&RECORD, types.names(r#type).len())
                } else {
                    (&TAG, 1)
                };
                if !program.is(model, form) || pending.len() - known != count {
                    return false;
                }
                continue;
            }
            let (construct, arguments) =
                match (checked.context.types.view(r#type), machine.shape(value)) {
                    (View::Anything, _) | (View::Named(_), Shape::Variant(..)) => continue,
                    (View::Rigid(_), _) if !is_closed => continue,
                    (View::Variable, _) if variables == Variables::Unknown => continue,
                    (View::Apply(construct, _), shape)
                        if let Some(has) = self.tables.semantics.members.get(construct) =>
                    {
                        match shape {
                            Shape::Datum(datum) if has(&datum) => continue,
                            _ => return false,
                        }
                    }
                    (View::Apply(construct, _), _)
                        if !BUILT_IN.contains(&construct) && !self.known.contains(&construct) =>
                    {
                        continue;
                    }
                    (View::Apply(construct, arguments), _) => (construct, arguments),
                    _ => return false,
                };
            let (wanted, parts) = match machine.shape(value) {
                Shape::Datum(Datum::Boolean(_)) => (&BOOLEAN_TYPE, vec![]),
                Shape::Datum(Datum::Void) => (&VOID_TYPE, vec![]),
                Shape::Datum(Datum::Number(_)) if *construct == NUMBER_TYPE => continue,
                Shape::Declared(..) if !is_closed && !checked.context.types.is_ground(r#type) => {
                    continue;
                }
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
                    || (is_closed || checked.context.types.is_ground(r#type))
                        && !self.is_typed_so(machine, program, value, r#type, checked)
                {
                    return false;
                }
                continue;
            }
            pending.extend(parts.into_iter().zip(arguments.iter().copied()));
        }
        true
    }

    /// The value that the stepper makes of the program, if that is not of the program's type.
    ///
    /// Only it shows what has become of the types inside a function, so it is asked where types bind.
    pub fn stepped_misfit(&self, tree: &mut Tree, root: Term, checked: &Checked) -> Option<String> {
        const STEPS: u64 = 60;
        let Tables { notation, semantics, .. } = self.tables;
        let binds = |term| tree.construct(term).binds_a_type();
        if !self.preserves
            || notation.is_command(tree.construct(root))
            || !tree.descendants(root).any(binds)
        {
            return None;
        }
        let mut stepper = Stepper::new(semantics, notation, tree, root, &Limits::brief(STEPS));
        while let Some(focus) = stepper.focus() {
            stepper.step(&focus).ok()?;
        }
        let value = Some(stepper.term).filter(|_| stepper.store.is_empty())?;
        let is_small = tree.descendants(value).nth(10 * PARTS).is_none();
        (is_small && !self.has_type(tree, value, checked.r#type, checked))
            .then(|| notation.print(tree, value, 80))
    }

    /// The language's own rules say which types a literal or a declared value has.
    fn is_typed_so(
        &self,
        machine: &Machine,
        tree: &mut Tree,
        value: Value,
        r#type: Type,
        checked: &Checked,
    ) -> bool {
        let term = self.as_term(machine, value, tree, &mut { PARTS });
        self.has_type(tree, term, r#type, checked)
    }

    fn has_type(&self, tree: &Tree, term: Term, r#type: Type, checked: &Checked) -> bool {
        let context = Context { types: checked.context.types.clone(), ..Context::default() };
        let job = Job::new(&self.tables.rules, &self.tables.notation, tree);
        Job { demand: Demand::Fits(r#type), ..job }.check(term, context, None).accepted
    }

    /// `value` as it could be written, with a hole for each annotation, for what cannot be written,
    /// and for what there is no `room` for.
    fn as_term(&self, machine: &Machine, value: Value, tree: &mut Tree, room: &mut usize) -> Term {
        let span = Span::default();
        let hole = tree.add(&HOLE, span, ());
        *room = room.saturating_sub(1);
        match machine.shape(value) {
            _ if *room == 0 => hole,
            Shape::Datum(Datum::Boolean(boolean)) => {
                tree.add(if boolean { &TRUE } else { &FALSE }, span, ())
            }
            Shape::Datum(Datum::Void) => tree.add(&VOID, span, ()),
            Shape::Datum(datum) => literal(self.tables, datum, tree).unwrap_or(hole),
            Shape::Pair(first, second) => {
                let [first, second] =
                    [first, second].map(|half| self.as_term(machine, half, tree, room));
                tree.add(&PAIR, span, (first, second))
            }
            // A hidden form needs no typing rule, and then may be of any type.
            Shape::Declared(model, _) if self.tables.rules.of(tree.construct(model)).is_none() => {
                hole
            }
            Shape::Declared(model, parts) => {
                let (construct, mut fields) = (tree.construct(model), tree.fields(model).to_vec());
                let kept = tree.leaves(model).into_iter().filter(|leaf| leaf.part.sort().is_some());
                for (leaf, part) in kept.zip(parts) {
                    let is_shown = matches!(leaf.part.role, Role::Expression)
                        && !self.tables.semantics.declared.waits(construct, leaf.part);
                    let shown =
                        part.filter(|_| is_shown).map(|it| self.as_term(machine, it, tree, room));
                    fields[leaf.offset] = Field::Term(shown.unwrap_or(hole));
                }
                tree.add_fields(construct, span, &fields)
            }
            _ => hole,
        }
    }
}

fn literal(tables: &Tables, datum: Datum, tree: &mut Tree) -> Option<Term> {
    Some(tree.add(tables.notation.literal_for(&datum)?, Span::default(), datum))
}
