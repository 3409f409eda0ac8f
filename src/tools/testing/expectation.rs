//! What a test expects, and whether a result meets it.

use std::fmt;

use super::failure::Failure;
use crate::diagnostic::wording::cut;
use crate::runtime::{Inspect, Machine, Shape, Value, ValueWriter};
use crate::syntax::Notation;
use crate::term::{Construct, Datum, Number, Term, Tree};

pub(super) const WIDTH: usize = 200;

#[derive(Clone, Debug)]
pub(super) enum Expectation {
    Value(ExpectedValue),
    Type(ExpectedType),
    Error(Failure),
}

#[derive(Clone, Debug)]
pub(super) enum ExpectedValue {
    /// As the language prints it; or the word for its kind, such as `function`.
    Written(String),
    /// As Scheme has lists and pairs: some elements, and then the empty list or another value.
    List(Vec<Self>, Option<Box<Self>>),
    Variant(String, Box<Self>),
}

#[derive(Clone, Debug)]
pub(super) enum ExpectedType {
    Written(String),
    Made(&'static Construct, Vec<Self>),
}

impl Expectation {
    pub fn described(&self, notation: &Notation) -> String {
        match self {
            Self::Value(value) => format!("the value {}", cut(&value.to_string(), WIDTH)),
            Self::Type(r#type) => format!("the type {}", cut(&r#type.text(notation), WIDTH)),
            Self::Error(failure) => failure.to_string(),
        }
    }
}

impl ExpectedType {
    fn text(&self, notation: &Notation) -> String {
        let mut tree = Tree::default();
        let root = self.added_to(&mut tree);
        notation.print_expanded(&tree, root)
    }

    fn added_to(&self, tree: &mut Tree) -> Term {
        match self {
            Self::Written(text) => tree.text(text),
            Self::Made(construct, arguments) => {
                let arguments: Vec<Term> = arguments.iter().map(|it| it.added_to(tree)).collect();
                tree.add_type(construct, &[], &Vec::from_iter(arguments.into_iter().map(Some)))
            }
        }
    }

    /// The type just as `check` would print it, or why it is none of this language.
    pub fn printed(&self, notation: &Notation) -> Result<String, String> {
        let mut tree = Tree::default();
        let stated = notation.parse_type(&self.text(notation).as_str().into(), &mut tree);
        stated
            .map(|it| notation.canonical(&mut tree, it))
            .map_err(|errors| errors[0].message().to_owned())
    }
}

impl ExpectedValue {
    pub fn is_surely_no_type(&self) -> bool {
        match self {
            Self::Written(text) => Number::read(text).is_some() || text.starts_with('#'),
            _ => true,
        }
    }

    pub fn matches(&self, value: Value, machine: &Machine, writer: &ValueWriter<Machine>) -> bool {
        let shape = machine.shape(value);
        match self {
            Self::Written(text) => {
                names_kind(text, &shape) || is_same_value(text, &writer.whole(value), &shape)
            }
            Self::Variant(tag, field) => matches!(shape, Shape::Variant(found, fields)
                if writer.spelling(found) == tag && matches!(fields[..], [only] if field.matches(only, machine, writer))),
            Self::List(elements, end) => {
                let rest =
                    elements.iter().try_fold(value, |rest, element| match machine.shape(rest) {
                        Shape::Pair(first, rest) | Shape::Cons(first, rest) => {
                            element.matches(first, machine, writer).then_some(rest)
                        }
                        _ => None,
                    });
                rest.is_some_and(|rest| match end {
                    Some(end) => end.matches(rest, machine, writer),
                    None => matches!(machine.shape(rest), Shape::Empty(_)),
                })
            }
        }
    }
}

impl fmt::Display for ExpectedValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Written(text) => formatter.write_str(text),
            Self::Variant(tag, field) => write!(formatter, "({tag} {field})"),
            Self::List(elements, end) => {
                let items = elements
                    .iter()
                    .map(Self::to_string)
                    .chain(end.iter().map(|end| format!(". {end}")));
                write!(formatter, "({})", items.collect::<Vec<_>>().join(" "))
            }
        }
    }
}

fn names_kind(word: &str, shape: &Shape<Value>) -> bool {
    match shape {
        Shape::Function => matches!(word, "function" | "procedure" | "closure" | "#<procedure>"),
        Shape::Cell(_) => matches!(word, "box" | "ref"),
        Shape::Pair(..) => word == "pair",
        Shape::Cons(..) | Shape::Empty(_) => word == "list",
        _ => false,
    }
}

fn is_same_value(expected: &str, printed: &str, shape: &Shape<Value>) -> bool {
    match (expected, Number::read(expected), shape) {
        (_, Some(Ok(number)), Shape::Datum(Datum::Number(_))) => number.to_string() == printed,
        ("#t" | "#true" | "true", _, &Shape::Datum(Datum::Boolean(found))) => found,
        ("#f" | "#false" | "false", _, &Shape::Datum(Datum::Boolean(found))) => !found,
        (_, _, Shape::Datum(Datum::Text(text))) => expected == printed || *expected == **text,
        _ => tokens(expected) == tokens(printed),
    }
}

/// The words and brackets of a text, whatever its spacing and its kinds of bracket.
fn tokens(text: &str) -> Vec<String> {
    let spaced = text
        .replace("->", " -> ")
        .replace(['(', '[', '{'], " ( ")
        .replace([')', ']', '}'], " ) ")
        .replace(',', " ");
    spaced.split_whitespace().map(str::to_owned).collect()
}
