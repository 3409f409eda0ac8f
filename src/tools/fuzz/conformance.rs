//! Whether a value is of the type that its program was given.

use crate::language::Tables;
use crate::runtime::{Inspect, Machine, Shape, Value};
use crate::source::Span;
use crate::term::constructs::*;
use crate::term::{Construct, Datum, Term, Tree};
use crate::types::{Checked, Context, Job, Type, View};

/// How many parts of a value are looked at. It may be cyclic.
const PARTS: usize = 200;

pub(super) struct Conformance<'a> {
    tables: &'a Tables,
    /// The type constructors whose values are known. Any value may stand for one of the others.
    known: Vec<&'static Construct>,
}

impl<'a> Conformance<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        let mut known = vec![
            &NUMBER_TYPE,
            &BOOLEAN_TYPE,
            &VOID_TYPE,
            &FUNCTION_TYPE,
            &PAIR_TYPE,
            &LIST_TYPE,
            &BOX_TYPE,
        ];
        let literals = tables.notation.constructs().into_iter().filter(|it| it.is_literal());
        for datum in literals.flat_map(|literal| tables.notation.samples(literal)) {
            let Some((tree, literal)) = as_literal(tables, datum) else { continue };
            let checked = Job::new(&tables.rules, &tables.notation, &tree).check(
                literal,
                Context::default(),
                None,
            );
            if let View::Apply(construct, _) = checked.context.types.view(checked.r#type) {
                known.push(construct);
            }
        }
        Self { tables, known }
    }

    pub fn holds(&self, machine: &Machine, value: Value, checked: &Checked) -> bool {
        let mut pending = vec![(value, checked.r#type)];
        for _ in 0..PARTS {
            let Some((value, r#type)) = pending.pop() else { break };
            let (construct, arguments) =
                match (checked.context.types.view(r#type), machine.shape(value)) {
                    (View::Anything, _) | (View::Named(_), Shape::Variant(..)) => continue,
                    (View::Apply(construct, _), _) if !self.known.contains(&construct) => continue,
                    (View::Apply(construct, arguments), _) => (construct, arguments),
                    // A variable could have been any type, and no value is of every type.
                    _ => return false,
                };
            let (wanted, parts) = match machine.shape(value) {
                Shape::Datum(Datum::Boolean(_)) => (&BOOLEAN_TYPE, vec![]),
                Shape::Datum(Datum::Void) => (&VOID_TYPE, vec![]),
                Shape::Datum(datum) if self.literal_fits(datum.clone(), r#type, checked) => {
                    continue;
                }
                Shape::Datum(_) | Shape::Variant(..) => return false,
                Shape::Function => (&FUNCTION_TYPE, vec![]),
                Shape::Empty(_) => (&LIST_TYPE, vec![]),
                Shape::Cell(contents) => (&BOX_TYPE, vec![contents]),
                Shape::Pair(first, second) => (&PAIR_TYPE, vec![first, second]),
                Shape::Cons(head, tail) => {
                    pending.push((tail, r#type));
                    (&LIST_TYPE, vec![head])
                }
            };
            if construct != wanted {
                return false;
            }
            pending.extend(parts.into_iter().zip(arguments.iter().copied()));
        }
        true
    }

    /// The language's own rule for literals says which types a plain value has.
    fn literal_fits(&self, datum: Datum, r#type: Type, checked: &Checked) -> bool {
        as_literal(self.tables, datum).is_none_or(|(tree, literal)| {
            let context = Context { types: checked.context.types.clone(), ..Context::default() };
            Job::new(&self.tables.rules, &self.tables.notation, &tree)
                .has_type(literal, r#type, context)
        })
    }
}

fn as_literal(tables: &Tables, datum: Datum) -> Option<(Tree, Term)> {
    let mut tree = Tree::default();
    let literal = tree.add(tables.notation.literal_for(&datum)?, Span::default(), datum);
    Some((tree, literal))
}
