//! Terms with metavariables: the two sides of a shorthand, or of a reduction.

use rustc_hash::FxHashMap;

use super::{Construct, Datum, Draft, Field, Symbol, Term, Tree};
use crate::source::Span;

pub(crate) const PRIMES: &str = "'′’";

/// What a metavariable stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stands {
    Expression,
    Value,
    Number,
    Type,
    Name,
}

impl Stands {
    /// A metavariable is one letter, and then any digits and primes.
    pub fn of(name: &str) -> Option<Self> {
        let mut letters = name.chars();
        let first = letters.next().filter(|first| first.is_alphabetic())?;
        letters.all(|it| it.is_numeric() || PRIMES.contains(it)).then_some(match first {
            'e' => Self::Expression,
            'v' => Self::Value,
            'n' => Self::Number,
            _ if first.is_uppercase() || "τσραβ".contains(first) => Self::Type,
            _ => Self::Name,
        })
    }
}

pub(crate) fn is_type_metavariable(name: &str) -> bool {
    Stands::of(name) == Some(Stands::Type)
}

/// What a reduction can ask of a built-in value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Number,
    Boolean,
    Function,
    Pair,
    List,
}

impl ValueKind {
    pub const ALL: [(&str, Self); 5] = [
        ("number", Self::Number),
        ("boolean", Self::Boolean),
        ("function", Self::Function),
        ("pair", Self::Pair),
        ("list", Self::List),
    ];
}

pub(crate) struct Metavariable {
    pub name: String,
    pub stands: Stands,
    /// The one kind of value that it stands for, as `n` does.
    pub kind: Option<ValueKind>,
    /// If it stands for one thing in each of some rows, a number that tells those rows from others.
    pub rows: Option<usize>,
    /// If it is a binder, the construct and the part that it is.
    pub binder: Option<(&'static Construct, &'static str)>,
    /// The binders in whose scope it stands.
    pub scope: Vec<usize>,
    /// How often the right side has it. More than once may be counted as twice.
    pub uses: usize,
}

impl Metavariable {
    pub fn binds_a_type(&self) -> bool {
        let is_own = |(construct, name): (&Construct, &str)| {
            construct.parts.iter().any(|it| it.name == name && it.names_a_type())
        };
        self.binder.is_some_and(is_own)
    }
}

pub(crate) enum Node {
    /// With what is put for each of its binders.
    Metavariable(usize, Vec<(usize, Node)>),
    Made(&'static Construct, Vec<Piece>),
}

pub(crate) enum Piece {
    Node(Node),
    Name(usize),
    /// A name of the template's own, which is made anew at each use.
    Local(String),
    /// A label, which stays as it is written.
    Label(String),
    Datum(Datum),
    Absent,
    Rows(Vec<Row>),
}

pub(crate) struct Row {
    pub pieces: Vec<Piece>,
    /// A metavariable for each of whose values the row is there.
    pub repeats: Option<usize>,
}

/// What one metavariable has met: a field of a node, at an offset.
#[derive(Clone, Copy)]
pub(crate) struct Met {
    pub field: Field,
    pub place: (Term, usize),
}

/// For each metavariable, what it has met in each row.
pub(crate) type Bindings = Vec<Vec<Met>>;

/// Each piece with the field of `term` that is in its place, if their rows agree.
pub(crate) fn paired<'a>(
    pieces: &'a [Piece],
    tree: &Tree,
    term: Term,
) -> Option<Vec<(&'a Piece, Met)>> {
    fn pair<'a>(
        pieces: &'a [Piece],
        drafts: &[Draft],
        term: Term,
        pairs: &mut Vec<(&'a Piece, Met)>,
    ) -> Option<()> {
        for (piece, draft) in pieces.iter().zip(drafts) {
            match (piece, draft) {
                (Piece::Rows(wanted), Draft::Rows(found)) => {
                    let more = wanted.last().filter(|last| last.repeats.is_some());
                    let fixed = &wanted[..wanted.len() - usize::from(more.is_some())];
                    if found.len() < fixed.len() {
                        return None;
                    }
                    for (index, drafts) in found.iter().enumerate() {
                        pair(&fixed.get(index).or(more)?.pieces, drafts, term, pairs)?;
                    }
                }
                (_, &Draft::Leaf(field, offset)) => {
                    pairs.push((piece, Met { field, place: (term, offset) }))
                }
                _ => return None,
            }
        }
        Some(())
    }
    let mut pairs = Vec::new();
    pair(pieces, &Draft::of(tree, term), term, &mut pairs).map(|()| pairs)
}

impl Piece {
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        match self {
            Self::Node(node) => node.visit(visit),
            Self::Rows(rows) => {
                rows.iter().flat_map(|row| &row.pieces).for_each(|piece| piece.visit(visit))
            }
            _ => {}
        }
    }

    pub fn metavariable(&self) -> Option<usize> {
        match *self {
            Self::Node(Node::Metavariable(index, _)) | Self::Name(index) => Some(index),
            _ => None,
        }
    }
}

impl Node {
    /// Visits this node and every node in it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Metavariable(_, replacements) => {
                replacements.iter().for_each(|(_, it)| it.visit(visit))
            }
            Self::Made(_, pieces) => pieces.iter().for_each(|piece| piece.visit(visit)),
        }
    }
}

/// A form with metavariables for its parts, and what it becomes.
pub(crate) struct Rewrite {
    pub metavariables: Vec<Metavariable>,
    pub construct: &'static Construct,
    pub left: Vec<Piece>,
    pub right: Node,
}

/// Says what the metavariables of a right side become.
pub(crate) trait Filler {
    fn tree(&mut self) -> &mut Tree;

    /// The name under which the right side binds what `binder` did on the left.
    fn binder(&mut self, binder: Symbol) -> Symbol {
        binder
    }

    /// `part`, which was met at `place`, with each term put for its name.
    fn part(
        &mut self,
        part: Term,
        _place: (Term, usize),
        _replacements: Vec<(Symbol, Term)>,
    ) -> Term {
        part
    }

    /// Is given each node of the right side, once its parts are done.
    fn made(&mut self, node: Term) -> Term {
        node
    }
}

/// A shorthand only moves its parts.
impl Filler for Tree {
    fn tree(&mut self) -> &mut Tree {
        self
    }
}

impl Rewrite {
    pub fn no_bindings(&self) -> Bindings {
        vec![Vec::new(); self.metavariables.len()]
    }

    pub fn substitutes_a_type(&self) -> bool {
        let mut found = false;
        self.right.visit(&mut |node| {
            found |= matches!(node, Node::Metavariable(_, replacements)
                if replacements.iter().any(|&(binder, _)| self.metavariables[binder].binds_a_type()));
        });
        found
    }

    /// What the shorthand `written` stands for.
    pub fn expand(&self, tree: &mut Tree, written: Term) -> Option<Term> {
        let mut bindings = self.no_bindings();
        for (piece, met) in paired(&self.left, tree, written)? {
            bindings[piece.metavariable()?].push(met);
        }
        let span = tree.span(written);
        Some(self.right_side(&bindings, span, tree))
    }

    pub fn right_side(&self, bindings: &Bindings, span: Span, filler: &mut dyn Filler) -> Term {
        let (locals, binders) = Default::default();
        let mut instance = Instance { rewrite: self, bindings, span, filler, locals, binders };
        let field = instance.node(&self.right, 0);
        instance.term(field)
    }
}

struct Instance<'a> {
    rewrite: &'a Rewrite,
    bindings: &'a Bindings,
    span: Span,
    filler: &'a mut dyn Filler,
    locals: FxHashMap<&'a str, Symbol>,
    binders: FxHashMap<(Term, usize), Symbol>,
}

impl<'a> Instance<'a> {
    fn met(&self, index: usize, row: usize) -> Option<Met> {
        self.bindings[index]
            .get(if self.rewrite.metavariables[index].rows.is_some() { row } else { 0 })
            .copied()
    }

    /// Only an annotation can have been left out.
    fn term(&mut self, field: Field) -> Term {
        match field {
            Field::Term(term) => term,
            _ => self.filler.tree().add(&super::internal::UNKNOWN, self.span, ()),
        }
    }

    fn node(&mut self, node: &'a Node, row: usize) -> Field {
        let (index, substitutions) = match node {
            Node::Metavariable(index, substitutions) => (*index, substitutions),
            Node::Made(construct, pieces) => {
                let mut fields = Vec::new();
                self.pieces(pieces, row, &mut fields);
                if construct.sort == super::Sort::Type && !construct.binds_a_type() {
                    for field in fields.iter_mut().filter(|field| matches!(field, Field::Absent)) {
                        *field = Field::Term(self.term(*field));
                    }
                }
                let made = self.filler.tree().add_fields(construct, self.span, &fields);
                return Field::Term(self.filler.made(made));
            }
        };
        let Some(Met { field: Field::Term(part), place }) = self.met(index, row) else {
            return Field::Absent;
        };
        let (all, mut replacements) = (&self.rewrite.metavariables, Vec::new());
        for (binder, replacement) in substitutions {
            let is_for_every_row =
                all[*binder].rows.is_some() && all[*binder].rows != all[index].rows;
            for row in if is_for_every_row { 0..self.bindings[*binder].len() } else { row..row + 1 }
            {
                if let Some(Met { field: Field::Name(symbol, _), .. }) = self.met(*binder, row) {
                    let replacement = self.node(replacement, row);
                    replacements.push((symbol, self.term(replacement)));
                }
            }
        }
        Field::Term(self.filler.part(part, place, replacements))
    }

    fn pieces(&mut self, pieces: &'a [Piece], row: usize, fields: &mut Vec<Field>) {
        for piece in pieces {
            let field = match piece {
                Piece::Node(node) => self.node(node, row),
                Piece::Name(index) => self.name(*index, row),
                Piece::Local(stem) => {
                    let names = &mut self.filler.tree().names;
                    Field::Name(
                        *self.locals.entry(stem).or_insert_with(|| names.fresh(stem)),
                        self.span,
                    )
                }
                Piece::Label(label) => {
                    Field::Name(self.filler.tree().names.intern(label), self.span)
                }
                Piece::Datum(datum) => self.filler.tree().add_datum(datum.clone()),
                Piece::Absent => Field::Absent,
                Piece::Rows(rows) => {
                    let turns = |it: &Row| {
                        it.repeats.map_or(row..row + 1, |index| 0..self.bindings[index].len())
                    };
                    let all: Vec<_> =
                        rows.iter().flat_map(|it| turns(it).map(move |row| (it, row))).collect();
                    fields.push(Field::Rows(all.len() as u32));
                    all.into_iter().for_each(|(it, row)| self.pieces(&it.pieces, row, fields));
                    continue;
                }
            };
            fields.push(field);
        }
    }

    fn name(&mut self, index: usize, row: usize) -> Field {
        match self.met(index, row) {
            Some(Met { field: Field::Name(symbol, span), place })
                if self.rewrite.metavariables[index].binder.is_some() =>
            {
                Field::Name(
                    *self.binders.entry(place).or_insert_with(|| self.filler.binder(symbol)),
                    span,
                )
            }
            Some(met) => met.field,
            None => Field::Name(self.filler.tree().names.fresh("x"), self.span),
        }
    }
}
