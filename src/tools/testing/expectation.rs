//! What a test expects, and whether a result meets it.

use std::fmt;

use super::failure::Failure;
use crate::diagnostic::wording::cut;
use crate::runtime::{Inspect, Machine, Shape, Value, ValueWriter};
use crate::syntax::Notation;
use crate::term::calculus::RECORD;
use crate::term::{Construct, Datum, Number, Term, Tree};

pub(super) const WIDTH: usize = 200;

#[derive(Clone, Debug)]
pub(super) enum Expectation {
    Value(ExpectedValue),
    Type(ExpectedType),
    /// A type that the program can be given, though its own may be more general.
    Instance(ExpectedType),
    /// The value of another program.
    SameAs(Box<super::TestCase>),
    Error(Failure),
}

#[derive(Clone, Debug)]
pub(super) enum ExpectedValue {
    /// As the language prints it; or the word for its kind, such as `function`.
    Written(String),
    /// As Scheme has lists and pairs: some elements, and then the empty list or another value.
    List(Vec<Self>, Option<Box<Self>>),
    /// With its tag, unless the course knows that only by its position.
    Variant(Option<String>, Box<Self>),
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
            Self::SameAs(other) => format!("the value of {}", cut(other.program.text(), WIDTH)),
            Self::Type(r#type) | Self::Instance(r#type) => {
                format!("the type {}", cut(&r#type.text(notation), WIDTH))
            }
            Self::Error(failure) => failure.to_string(),
        }
    }
}

impl ExpectedType {
    pub fn text(&self, notation: &Notation) -> String {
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
                let is_a_record =
                    matches!(shape, Shape::Declared(model, _) if writer.is_made_by(model, &RECORD));
                let printed = writer.whole(value);
                let is_its_form = matches!(shape, Shape::Declared(..))
                    && tokens(&printed)
                        .get(1)
                        .is_some_and(|it| it.rsplit('-').next() == Some(text));
                is_its_form
                    || is_a_record && text == "record"
                    || names_kind(text, &shape)
                    || is_same_value(text, &printed, &shape)
            }
            Self::Variant(tag, field) => matches!(shape, Shape::Variant(found, fields)
                if tag.as_ref().is_none_or(|tag| writer.spelling(found) == tag) && matches!(fields[..], [only] if field.matches(only, machine, writer))),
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

impl ExpectedValue {
    /// The same for a calculus, whose values are only known as they are printed.
    pub fn is_printed_as(&self, printed: &str) -> bool {
        let plain = |text: &str| {
            let (all, mut plain) = (tokens(text), String::new());
            for (index, token) in all.iter().enumerate() {
                let is_a_constructor = all.get(index + 1).is_some_and(|next| next == "(")
                    && token.starts_with(char::is_alphabetic);
                plain += match &token[..] {
                    "#t" | "#true" => "true",
                    "#f" | "#false" => "false",
                    "<function>" | "procedure" => "function",
                    "emptylist" => "( )",
                    _ if is_a_constructor && matches!(self, Self::List(..)) => continue,
                    other => other,
                };
                plain.push(' ');
            }
            plain
        };
        let expected = self.to_string();
        is_spelt(printed, &expected) || plain(printed) == plain(&expected)
    }
}

/// Whether two texts are the same but for their spaces.
pub(super) fn is_spelt(one: &str, other: &str) -> bool {
    String::from_iter(one.split_whitespace()) == String::from_iter(other.split_whitespace())
}

impl fmt::Display for ExpectedValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Written(text) => formatter.write_str(text),
            Self::Variant(tag, field) => {
                write!(formatter, "({} {field})", tag.as_deref().unwrap_or("variant"))
            }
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
