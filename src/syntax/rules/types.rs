//! The types in a typing rule or a rule of subtyping, whose metavariables may stand many times.

use super::{Read, RuleReader, malformed};
use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::term::internal::TEXT;
use crate::term::template::{Node, Piece, Row, Stands};
use crate::term::{Draft, Field, Name, Part, Role, Sort, Term};

impl<'a> RuleReader<'a> {
    pub fn type_pattern(&mut self, text: Snippet<'a>) -> Read<Node> {
        let written = self.parse(text, Sort::Type)?;
        self.type_node(written)
    }

    /// The index of the metavariable for a type, or for a type variable, that has this name.
    pub fn type_metavariable(&mut self, name: &str, span: Span) -> usize {
        let known = self.metavariables.iter().position(|it| it.name == name && it.is_of_a_type());
        known.unwrap_or_else(|| self.add(name, span, Stands::Type, None))
    }

    /// The pattern for a type that has been parsed.
    pub fn type_node(&mut self, written: Term) -> Read<Node> {
        let (construct, span) = (self.tree.construct(written), self.tree.span(written));
        if *construct == TEXT {
            let index = self.named(written, 0);
            return self.deeper(written, |reader| reader.substituted(index, span));
        }
        if construct.is_type_name() {
            let name = self.tree.spelling(self.tree.parts::<Name>(written));
            let help = suggestion(name, self.keywords(Sort::Type));
            let message = format!("there is no type {}", quoted(name));
            let error = Diagnostic::new(Code::UnknownInDefinition, message, span, "not a type");
            return Err(error.with_help(help));
        }
        let drafts = Draft::of(&self.tree, written);
        let pieces =
            self.deeper(written, |reader| reader.type_pieces(construct.parts, &drafts, written))?;
        Ok(Node::Made(construct, pieces))
    }

    fn named(&mut self, term: Term, offset: usize) -> usize {
        let name: Name = self.tree.parts_at(term, offset);
        let spelling = self.tree.spelling(name).to_owned();
        self.type_metavariable(&spelling, name.span)
    }

    fn type_pieces(&mut self, parts: &[Part], drafts: &[Draft], whole: Term) -> Read<Vec<Piece>> {
        let piece = |(part, draft): (&Part, &Draft)| {
            Ok(match (draft, part.role) {
                (Draft::Rows(rows), Role::Rows(columns)) => Piece::Rows(
                    rows.iter()
                        .map(|row| self.type_row(columns, row, whole))
                        .collect::<Read<_>>()?,
                ),
                (&Draft::Leaf(Field::Term(inner), _), _) => Piece::Node(self.type_node(inner)?),
                (&Draft::Leaf(Field::Name(label, _), _), Role::Label) => {
                    Piece::Label(self.tree.names.spelling(label).to_owned())
                }
                (&Draft::Leaf(Field::Name(..), offset), _) => {
                    Piece::Name(self.named(whole, offset))
                }
                _ => Piece::Absent,
            })
        };
        parts.iter().zip(drafts).map(piece).collect()
    }

    fn type_row(&mut self, columns: &[Part], drafts: &[Draft], whole: Term) -> Read<Row> {
        let pieces = self.type_pieces(columns, drafts, whole)?;
        let first = pieces.iter().flat_map(Piece::metavariables).next();
        Ok(Row { pieces, repeats: first.filter(|_| self.repeats(whole, drafts)) })
    }

    /// The metavariable at `span`, with the `[X := A]` that follows it.
    fn substituted(&mut self, index: usize, span: Span) -> Read<Node> {
        let position = self.substitutions.iter().position(|&(start, _)| start == span.end());
        let Some((_, inside)) = position.map(|position| self.substitutions.remove(position)) else {
            return Ok(Node::Metavariable(index, Vec::new()));
        };
        let wrong = || malformed("this is not a substitution", inside.span, "expected `X := A`");
        let (variable, new) = inside.replacement().ok_or_else(wrong)?;
        let variable = self.type_pattern(variable)?.metavariable().ok_or_else(wrong)?;
        Ok(Node::Metavariable(index, vec![(variable, self.type_pattern(new)?)]))
    }
}
