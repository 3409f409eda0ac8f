//! Writing the patterns of a rule again, in the syntax of whichever language has it.

use crate::source::Span;
use crate::syntax::Notation;
use crate::syntax::matching::MORE_ROWS;
use crate::term::constructs::VARIABLE;
use crate::term::template::{Metavariable, Node, Piece};
use crate::term::{Construct, Field, Term, Tree};

#[derive(Clone, Copy)]
pub(crate) struct Pen<'a> {
    pub notation: &'a Notation,
    pub metavariables: &'a [Metavariable],
    /// Says whether to draw the dots of a row, given a metavariable that repeats in it.
    pub shows_dots: &'a dyn Fn(usize) -> bool,
}

impl<'a> Pen<'a> {
    pub fn new(notation: &'a Notation, metavariables: &'a [Metavariable]) -> Self {
        Self { notation, metavariables, shows_dots: &|_| true }
    }

    pub fn write(self, node: &Node) -> String {
        let mut tree = Tree::default();
        let term = self.term(node, &mut tree);
        self.notation.print_expanded(&tree, term)
    }

    /// The same, for a form with these pieces.
    pub fn write_form(self, construct: &'static Construct, pieces: &[Piece]) -> String {
        let mut tree = Tree::default();
        let term = self.made(construct, pieces, &mut tree);
        self.notation.print_expanded(&tree, term)
    }

    pub fn name(self, index: usize) -> &'a str {
        &self.metavariables[index].name
    }

    fn term(self, node: &Node, tree: &mut Tree) -> Term {
        match node {
            Node::Made(construct, pieces) => self.made(construct, pieces, tree),
            Node::Metavariable(index, replacements) => {
                let entries: Vec<String> = replacements
                    .iter()
                    .filter_map(|(binder, new)| self.entry(*binder, new))
                    .collect();
                let name = self.name(*index);
                match &entries[..] {
                    [] => tree.text(name),
                    _ => tree.text(&format!("{name}[{}]", entries.join(", "))),
                }
            }
        }
    }

    /// `x := v`. Returns `None` if `x` is only put for itself, because it is bound again.
    fn entry(self, binder: usize, new: &Node) -> Option<String> {
        let is_itself = matches!(new, Node::Made(construct, pieces)
            if **construct == VARIABLE && *pieces == [Piece::Name(binder)]);
        let dots = if self.metavariables[binder].rows.is_some() { " …" } else { "" };
        (!is_itself).then(|| format!("{} := {}{dots}", self.name(binder), self.write(new)))
    }

    fn made(self, construct: &'static Construct, pieces: &[Piece], tree: &mut Tree) -> Term {
        let with = |as_a_row: bool, tree: &mut Tree| {
            let mut fields = Vec::new();
            self.fields(pieces, as_a_row, tree, &mut fields);
            tree.add_fields(construct, Span::default(), &fields)
        };
        let term = with(true, tree);
        let has_room =
            tree.row_counts(term).is_empty() || self.notation.best_match(tree, term).is_some();
        if has_room { term } else { with(false, tree) }
    }

    /// The dots after a row are a row of their own, so that the printer knows where they go. If the
    /// form has no room for one more, they are written after the row's last part.
    fn fields(self, pieces: &[Piece], as_a_row: bool, tree: &mut Tree, fields: &mut Vec<Field>) {
        for piece in pieces {
            let field = match piece {
                Piece::Node(node) => Field::Term(self.term(node, tree)),
                Piece::Name(index) => {
                    Field::Name(tree.names.intern(self.name(*index)), Span::default())
                }
                Piece::Local(name) | Piece::Label(name) => {
                    Field::Name(tree.names.intern(name), Span::default())
                }
                Piece::Datum(datum) => tree.add_datum(datum.clone()),
                Piece::Absent => Field::Absent,
                Piece::Rows(rows) => {
                    let (count_at, mut count) = (fields.len(), 0);
                    fields.push(Field::Rows(0));
                    for row in rows {
                        let start = fields.len();
                        self.fields(&row.pieces, as_a_row, tree, fields);
                        let is_dotted = row.repeats.is_some_and(self.shows_dots);
                        count += 1 + u32::from(is_dotted && as_a_row);
                        if is_dotted {
                            self.add_dots(start, as_a_row, tree, fields);
                        }
                    }
                    fields[count_at] = Field::Rows(count);
                    continue;
                }
            };
            fields.push(field);
        }
    }

    /// Marks the row whose fields begin at `start`.
    fn add_dots(self, start: usize, as_a_row: bool, tree: &mut Tree, fields: &mut Vec<Field>) {
        if as_a_row {
            for index in start..fields.len() {
                fields.push(match fields[index] {
                    kept @ (Field::Absent | Field::Rows(_)) => kept,
                    _ => Field::Term(tree.text(MORE_ROWS)),
                });
            }
        } else if let Some(Field::Term(last)) = fields.last_mut() {
            *last = tree.text(&format!("{} …", self.notation.print_expanded(tree, *last)));
        }
    }
}
