//! A node's parts as Rust values, which is how rules and expansions see them.

use super::Construct;
use super::construct::rows_type;
use super::{Datum, Field, Name, Term, Tree};
use crate::source::Span;

/// A written type, or the place where a form leaves one out.
#[derive(Clone, Copy, Debug)]
pub struct Annotation(pub(crate) Option<Term>);

impl Annotation {
    /// No written type.
    pub const NONE: Self = Self(None);
}

impl From<Term> for Annotation {
    /// Takes a node that was built from a type constructor.
    fn from(written: Term) -> Self {
        Self(Some(written))
    }
}

/// The Rust types that a construct's parts are passed as: [`Term`], [`Annotation`], [`Name`],
/// [`Datum`], a `Vec` for rows, and tuples of those.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a part of a construct",
    note = "a part is a `Term`, an `Annotation`, a `Name`, a `Datum`, or a `Vec` of rows of those"
)]
pub trait Parts: Stored {}

impl<T: Stored> Parts for T {}

/// The private half of [`Parts`].
///
/// Reading trusts that the signature was held against the construct's, as registration does.
pub trait Stored: Sized {
    fn read(reader: &mut Reader) -> Self;
    fn write(self, tree: &mut Tree, fields: &mut Vec<Field>);
    fn signature() -> Vec<String>;
}

pub struct Reader<'a> {
    pub(super) tree: &'a Tree,
    pub(super) place: u32,
}

impl Reader<'_> {
    fn next(&mut self) -> Field {
        self.place += 1;
        self.tree.field(self.place - 1)
    }
}

impl Stored for Term {
    fn read(reader: &mut Reader) -> Self {
        let Field::Term(term) = reader.next() else { unreachable!("not an expression") };
        term
    }

    fn write(self, _: &mut Tree, fields: &mut Vec<Field>) {
        fields.push(Field::Term(self));
    }

    fn signature() -> Vec<String> {
        vec!["Term".into()]
    }
}

impl Stored for Annotation {
    fn read(reader: &mut Reader) -> Self {
        match reader.next() {
            Field::Term(written) => written.into(),
            _ => Self::NONE,
        }
    }

    fn write(self, _: &mut Tree, fields: &mut Vec<Field>) {
        fields.push(self.0.map_or(Field::Absent, Field::Term));
    }

    fn signature() -> Vec<String> {
        vec!["Annotation".into()]
    }
}

impl Stored for Name {
    fn read(reader: &mut Reader) -> Self {
        let place = reader.place;
        let Field::Name(symbol, span) = reader.next() else { unreachable!("not a name") };
        Self { symbol, span, place }
    }

    fn write(self, _: &mut Tree, fields: &mut Vec<Field>) {
        fields.push(Field::Name(self.symbol, self.span));
    }

    fn signature() -> Vec<String> {
        vec!["Name".into()]
    }
}

impl Stored for Datum {
    fn read(reader: &mut Reader) -> Self {
        let Field::Datum(index) = reader.next() else { unreachable!("not a literal") };
        reader.tree.datum(index).clone()
    }

    fn write(self, tree: &mut Tree, fields: &mut Vec<Field>) {
        fields.push(tree.add_datum(self));
    }

    fn signature() -> Vec<String> {
        vec!["Datum".into()]
    }
}

impl<Row: Stored> Stored for Vec<Row> {
    fn read(reader: &mut Reader) -> Self {
        let Field::Rows(count) = reader.next() else { unreachable!("not rows") };
        (0..count).map(|_| Row::read(reader)).collect()
    }

    fn write(self, tree: &mut Tree, fields: &mut Vec<Field>) {
        fields.push(Field::Rows(self.len() as u32));
        for row in self {
            row.write(tree, fields);
        }
    }

    fn signature() -> Vec<String> {
        vec![rows_type(&Row::signature())]
    }
}

/// Calls a macro once for each number of parts that a construct may have.
macro_rules! for_each_arity {
    ($implement:ident) => {
        $implement!();
        $implement!(A first);
        $implement!(A first, B second);
        $implement!(A first, B second, C third);
        $implement!(A first, B second, C third, D fourth);
        $implement!(A first, B second, C third, D fourth, E fifth);
        $implement!(A first, B second, C third, D fourth, E fifth, F sixth);
    };
}
pub(crate) use for_each_arity;

macro_rules! store_tuple {
    ($($Part:ident $part:ident),*) => {
        #[allow(unused_variables, clippy::unused_unit, reason = "the empty tuple has no parts")]
        impl<$($Part: Stored),*> Stored for ($($Part,)*) {
            fn read(reader: &mut Reader) -> Self {
                ($($Part::read(reader),)*)
            }

            fn write(self, tree: &mut Tree, fields: &mut Vec<Field>) {
                let ($($part,)*) = self;
                $($part.write(tree, fields);)*
            }

            fn signature() -> Vec<String> {
                <[Vec<String>]>::concat(&[$($Part::signature()),*])
            }
        }
    };
}
for_each_arity!(store_tuple);

impl Tree {
    /// The parts of `term`, as the Rust types that its construct calls for.
    pub(crate) fn parts<P: Parts>(&self, term: Term) -> P {
        self.parts_at(term, 0)
    }

    /// The parts that start at one of its fields.
    pub(crate) fn parts_at<P: Parts>(&self, term: Term, offset: usize) -> P {
        P::read(&mut Reader { tree: self, place: self.place(term, offset) })
    }

    pub(crate) fn add(
        &mut self,
        construct: &'static Construct,
        span: Span,
        parts: impl Parts,
    ) -> Term {
        let mut fields = Vec::new();
        parts.write(self, &mut fields);
        self.add_fields(construct, span, &fields)
    }
}
