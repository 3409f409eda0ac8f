//! The one pattern language: terms and types with metavariables, as every kind of rule has them.

use rustc_hash::FxHashMap;

use super::constructs::FUNCTION;
use super::{Construct, Datum, Draft, Field, Role, Symbol, Term, Tree};
use crate::source::Span;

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
        letters.all(|it| it.is_numeric() || it == '\'').then_some(match first {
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

#[derive(Clone)]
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
    fn role(&self) -> Option<Role> {
        let (construct, name) = self.binder?;
        construct.leaves().into_iter().find(|part| part.name == name).map(|part| part.role)
    }

    pub fn binds_a_type(&self) -> bool {
        matches!(self.role(), Some(Role::TypeBinder { .. }))
    }

    /// Whether it stands for a type, or for a type variable that a form binds.
    pub fn is_of_a_type(&self) -> bool {
        self.stands == Stands::Type || self.binds_a_type()
    }

    /// Whether it is a binder in rows that reaches the parts of every row, and not only its own.
    pub fn reaches_every_row(&self) -> bool {
        matches!(self.role(), Some(Role::Binder { every_row: true, .. }))
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Node {
    /// With what is put for each of its binders.
    Metavariable(usize, Vec<(usize, Node)>),
    Made(&'static Construct, Vec<Piece>),
}

#[derive(Clone, PartialEq)]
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

#[derive(Clone, PartialEq)]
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

    pub fn node(&self) -> Option<&Node> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    pub fn metavariable(&self) -> Option<usize> {
        match *self {
            Self::Node(Node::Metavariable(index, _)) | Self::Name(index) => Some(index),
            _ => None,
        }
    }

    /// Every metavariable in it, from left to right.
    pub fn metavariables(&self) -> Vec<usize> {
        match self {
            Self::Node(node) => node.metavariables(),
            Self::Name(index) => vec![*index],
            Self::Rows(rows) => {
                rows.iter().flat_map(|row| &row.pieces).flat_map(Self::metavariables).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Node {
    /// Its index, if it is a metavariable with no substitution.
    pub fn metavariable(&self) -> Option<usize> {
        match self {
            Self::Metavariable(index, replacements) if replacements.is_empty() => Some(*index),
            _ => None,
        }
    }

    /// Every metavariable in it, from left to right.
    pub fn metavariables(&self) -> Vec<usize> {
        match self {
            Self::Metavariable(index, replacements) => {
                let put = replacements
                    .iter()
                    .flat_map(|(binder, new)| std::iter::once(*binder).chain(new.metavariables()));
                std::iter::once(*index).chain(put).collect()
            }
            Self::Made(_, pieces) => pieces.iter().flat_map(Piece::metavariables).collect(),
        }
    }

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

    /// Is told of each parameter of a function that the right side makes.
    fn parameter(&mut self, _parameter: Symbol) {}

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

    /// Whether each metavariable stands for what that of `other` does, whatever it is called.
    pub fn has_the_metavariables_of(&self, other: &Self) -> bool {
        let kind = |it: &Metavariable| (it.stands, it.kind);
        self.metavariables.iter().map(kind).eq(other.metavariables.iter().map(kind))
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
        let mut instance = Instance {
            rewrite: self,
            bindings,
            span,
            filler,
            locals: Default::default(),
            binders: Default::default(),
        };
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
                for piece in pieces {
                    self.pieces(std::slice::from_ref(piece), row, &mut fields);
                    if **construct == FUNCTION && matches!(piece, Piece::Rows(_)) {
                        self.note_parameters(&fields);
                    }
                }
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
            let is_for_every_row = all[*binder].rows.is_some()
                && (all[*binder].rows != all[index].rows || all[*binder].reaches_every_row());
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

    fn note_parameters(&mut self, fields: &[Field]) {
        for field in fields {
            if let Field::Name(parameter, _) = *field {
                self.filler.parameter(parameter);
            }
        }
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
                    let turns = |template: &Row| {
                        template.repeats.map_or(row..row + 1, |index| 0..self.bindings[index].len())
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
