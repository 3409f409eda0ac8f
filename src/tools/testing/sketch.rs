//! A program that a test gives as a tree, or with an environment, and so in no language's syntax.

use super::expectation::ExpectedType;
use crate::language::Language;
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::NUMBER;
use crate::term::{Construct, Datum, Field, Number, Role, Term, Tree, descend};
use crate::translation::completed;

#[derive(Clone, Debug)]
pub(super) enum Sketch {
    /// A part that is written out.
    Text(String),
    Number(String),
    Node(&'static Construct, Vec<Piece>),
}

/// A field of a node.
#[derive(Clone, Debug)]
pub(super) enum Piece {
    Term(Sketch),
    Name(String),
    Type(Option<ExpectedType>),
    Rows(usize),
}

struct Writer<'a> {
    notation: &'a Notation,
    tree: Tree,
    /// Whether an annotation matters, as it does to a checker.
    keeps_types: bool,
}

impl Sketch {
    /// Its text in a language. The error is what that language has no form for.
    pub fn written_in(&self, language: &Language, keeps_types: bool) -> Result<String, String> {
        let tables = language.constructs().map_err(|_| "trees".to_owned())?;
        let mut writer = Writer { notation: &tables.notation, tree: Tree::default(), keeps_types };
        let root = writer.term(self)?;
        Ok(completed(&mut writer.tree, root, tables))
    }
}

impl Writer<'_> {
    fn term(&mut self, sketch: &Sketch) -> Result<Term, String> {
        let (construct, pieces) = match sketch {
            Sketch::Text(text) => {
                let source = text.as_str().into();
                let parsed = self.notation.parse(&source, &mut self.tree);
                let keywords = || Vec::from_iter(self.notation.keywords());
                return parsed
                    .map_err(|errors| super::forms::culprit(&source, &errors[0], &keywords()));
            }
            Sketch::Number(text) => {
                let number = Number::read(text).and_then(Result::ok);
                let number = number.filter(|it| self.notation.has_number(it)).ok_or(text)?;
                return Ok(self.tree.add(&NUMBER, Span::default(), Datum::Number(number)));
            }
            Sketch::Node(construct, pieces) => (*construct, pieces),
        };
        let fields =
            descend(|| pieces.iter().map(|it| self.field(it)).collect::<Result<Vec<_>, _>>())?;
        let term = self.tree.add_fields(construct, Span::default(), &fields);
        let needs = self.notation.needs(&self.tree, term).ok_or(construct.name)?;
        let is_dropped = |leaf: &crate::term::Leaf| {
            matches!((leaf.part.role, leaf.field), (Role::Annotation, Field::Term(_)))
                && needs.iter().all(|need| need.offset != leaf.offset)
        };
        match self.keeps_types && self.tree.leaves(term).iter().any(is_dropped) {
            true => Err(format!("{} with a type", construct.name)),
            false => Ok(term),
        }
    }

    fn field(&mut self, piece: &Piece) -> Result<Field, String> {
        Ok(match piece {
            Piece::Term(sketch) => Field::Term(self.term(sketch)?),
            Piece::Name(name) if !self.notation.can_name(name) => return Err(name.clone()),
            Piece::Name(name) => Field::Name(self.tree.name(name).symbol, Span::default()),
            Piece::Rows(count) => Field::Rows(*count as u32),
            Piece::Type(None) => Field::Absent,
            Piece::Type(Some(r#type)) => {
                let text = r#type.text(self.notation);
                match self.notation.parse_type(&text.as_str().into(), &mut self.tree) {
                    Ok(term) => Field::Term(term),
                    Err(_) if self.keeps_types => return Err(text),
                    Err(_) => Field::Absent,
                }
            }
        })
    }
}
