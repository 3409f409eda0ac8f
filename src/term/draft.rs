//! A node's parts with their rows nested, for code that reaches them in a form's order.

use super::internal::TEXT;
use super::{Construct, Field, Part, Place, Role, Symbol, Term, Tree};
use crate::source::Span;

#[derive(Clone)]
pub(crate) enum Draft {
    /// A field, with its offset if it came from a node.
    Leaf(Field, usize),
    Rows(Vec<Vec<Draft>>),
}

impl Draft {
    /// The parts with nothing filled in.
    pub fn blank(parts: &[Part]) -> Vec<Self> {
        let blank = |part: &Part| match part.role {
            Role::Rows(_) => Self::Rows(Vec::new()),
            _ => Self::Leaf(Field::Absent, 0),
        };
        parts.iter().map(blank).collect()
    }

    pub fn of(tree: &Tree, term: Term) -> Vec<Self> {
        Self::read(tree.construct(term).parts, tree.fields(term), &mut 0)
    }

    fn read(parts: &[Part], fields: &[Field], next: &mut usize) -> Vec<Self> {
        let read = |part: &Part| {
            let (offset, field) = (*next, fields[*next]);
            *next += 1;
            match (part.role, field) {
                (Role::Rows(columns), Field::Rows(count)) => {
                    Self::Rows((0..count).map(|_| Self::read(columns, fields, next)).collect())
                }
                _ => Self::Leaf(field, offset),
            }
        };
        parts.iter().map(read).collect()
    }

    /// Follows a path of part indexes, through the last row at each level.
    pub fn at<'a>(drafts: &'a mut [Self], path: &[usize]) -> Option<&'a mut Self> {
        let (&first, rest) = path.split_first()?;
        let draft = drafts.get_mut(first)?;
        if rest.is_empty() {
            return Some(draft);
        }
        let Self::Rows(rows) = draft else { return None };
        Self::at(rows.last_mut()?, rest)
    }

    /// Starts a blank row in the rows at `path`.
    pub fn add_row(drafts: &mut [Self], parts: &[Part], path: &[usize]) {
        let columns = path.iter().fold(parts, |parts, &index| match parts[index].role {
            Role::Rows(columns) => columns,
            _ => parts,
        });
        if let Some(Self::Rows(rows)) = Self::at(drafts, path) {
            rows.push(Self::blank(columns));
        }
    }

    pub fn flatten(drafts: &[Self], fields: &mut Vec<Field>) {
        for draft in drafts {
            match draft {
                Self::Leaf(field, _) => fields.push(*field),
                Self::Rows(rows) => {
                    fields.push(Field::Rows(rows.len() as u32));
                    rows.iter().for_each(|row| Self::flatten(row, fields));
                }
            }
        }
    }
}

impl Tree {
    /// A written type, from its labels or its binder and its arguments. A bound may be left out.
    pub(crate) fn add_type(
        &mut self,
        construct: &'static Construct,
        names: &[Symbol],
        arguments: &[Option<Term>],
    ) -> Term {
        let (mut names, mut rest) = (names.iter().copied(), arguments.iter().copied());
        let field = |place| match place {
            Place::Rows(count) => Field::Rows(count),
            Place::Name => {
                Field::Name(names.next().unwrap_or_else(|| self.names.intern("_")), Span::default())
            }
            Place::Argument { .. } => rest.next().flatten().map_or(Field::Absent, Field::Term),
        };
        let fields: Vec<Field> = construct.layout(arguments.len()).into_iter().map(field).collect();
        self.add_fields(construct, Span::default(), &fields)
    }

    /// Gives each row whose label is left out its position for one.
    pub(crate) fn number_rows(&mut self, parts: &[Part], drafts: &mut [Draft], whole: Span) {
        for (part, draft) in parts.iter().zip(drafts) {
            let (Role::Rows(columns), Draft::Rows(rows)) = (part.role, draft) else { continue };
            let Some(label) = columns.iter().position(|it| matches!(it.role, Role::Label)) else {
                continue;
            };
            for (row, position) in rows.iter_mut().zip(1usize..) {
                let span = row.iter().find_map(|draft| match *draft {
                    Draft::Leaf(Field::Term(inside), _) => Some(self.span(inside)),
                    _ => None,
                });
                if let Draft::Leaf(field @ Field::Absent, _) = &mut row[label] {
                    *field = Field::Name(
                        self.names.intern(&position.to_string()),
                        span.unwrap_or(whole),
                    );
                }
            }
        }
    }

    /// A node of `construct` with one row of everything, and each part standing as its own name.
    pub(crate) fn sample(&mut self, construct: &'static Construct) -> Term {
        let mut fields = Vec::new();
        self.sample_fields(construct.parts, &mut fields);
        self.add_fields(construct, Span::default(), &fields)
    }

    fn sample_fields(&mut self, parts: &[Part], fields: &mut Vec<Field>) {
        for part in parts {
            let name = self.name(part.name);
            fields.push(match part.role {
                Role::Rows(_) => Field::Rows(1),
                Role::Expression | Role::Annotation => {
                    Field::Term(self.add(&TEXT, name.span, name))
                }
                Role::Literal => self.add_datum(0.into()),
                _ => Field::Name(name.symbol, name.span),
            });
            if let Role::Rows(columns) = part.role {
                self.sample_fields(columns, fields);
            }
        }
    }
}
