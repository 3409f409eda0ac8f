//! The right side of a rewrite, which may use only what the left side has brought in.

use super::{Read, RuleReader, malformed};
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::term::calculus::TYPE_NAME;
use crate::term::constructs::VARIABLE;
use crate::term::internal::TEXT;
use crate::term::scope::regions;
use crate::term::template::{Node, Piece, Row, Stands};
use crate::term::{Draft, Field, Name, Role, Sort, Symbol, Term};

/// What surrounds a part of the right side.
#[derive(Default)]
struct Around {
    /// The names that the right side itself binds here.
    bound: Vec<Symbol>,
    /// Whether it lies in a row that repeats, and the first metavariable that makes it do so.
    row: Option<Option<usize>>,
}

impl<'a> RuleReader<'a> {
    pub fn right_side(&mut self, text: Snippet<'a>, sort: Sort) -> Read<Node> {
        let term = self.parse(text, sort)?;
        self.template(term, &mut Around::default())
    }

    fn template(&mut self, term: Term, around: &mut Around) -> Read<Node> {
        let (construct, span) = (self.tree.construct(term), self.tree.span(term));
        if *construct == VARIABLE || construct.is_type_name() {
            let name: Name = self.tree.parts(term);
            match self.find(self.tree.spelling(name)) {
                Some(index) if self.metavariables[index].stands != Stands::Name => {
                    self.note_use(index, span, around)?;
                    return Ok(Node::Metavariable(
                        index,
                        self.deeper(term, |reader| reader.replacements(index, span, around))?,
                    ));
                }
                None if *construct != VARIABLE && !around.bound.contains(&name.symbol) => {
                    return Err(self.unknown(name));
                }
                _ => {}
            }
        }
        let mut forms = self.spelling.notation().into_iter().flat_map(|it| it.forms_of(construct));
        if forms.any(|form| form.shorthand().is_some()) {
            let label =
                "only the shorthands above it, and forms that are no shorthands, can be used";
            return Err(Diagnostic::new(
                Code::FaultyDefinition,
                "a shorthand cannot mean itself, or one that comes later",
                span,
                label,
            ));
        }
        let drafts = Draft::of(&self.tree, term);
        Ok(Node::Made(
            if *construct == TEXT { &TYPE_NAME } else { construct },
            self.deeper(term, |reader| reader.template_pieces(&drafts, term, around))?,
        ))
    }

    fn template_pieces(
        &mut self,
        drafts: &[Draft],
        term: Term,
        around: &mut Around,
    ) -> Read<Vec<Piece>> {
        let piece = |draft: &Draft| {
            Ok(match *draft {
                Draft::Rows(ref rows) => Piece::Rows(
                    rows.iter().map(|row| self.row(row, term, around)).collect::<Read<_>>()?,
                ),
                Draft::Leaf(Field::Term(inner), offset) => {
                    let outside = around.bound.len();
                    around.bound.extend(self.binders_around(term, offset));
                    Piece::Node(
                        self.template(inner, around).inspect(|_| around.bound.truncate(outside))?,
                    )
                }
                Draft::Leaf(Field::Name(..), offset) => self.name(term, offset, around)?,
                Draft::Leaf(Field::Datum(index), _) => Piece::Datum(self.tree.datum(index).clone()),
                Draft::Leaf(..) => Piece::Absent,
            })
        };
        drafts.iter().map(piece).collect()
    }

    /// The names, of values and of types, that `term` binds for its field at `offset`.
    fn binders_around(&self, term: Term, offset: usize) -> Vec<Symbol> {
        let declared = self.tree.leaves(term).into_iter().filter_map(|leaf| {
            match (leaf.part.role, leaf.field) {
                (Role::TypeName | Role::TypeBinder { .. }, Field::Name(symbol, _)) => Some(symbol),
                _ => None,
            }
        });
        let mut names: Vec<Symbol> = declared.collect();
        for region in regions(&self.tree, term) {
            if let Some(member) = region.members.iter().find(|member| member.offset == offset) {
                names.extend(region.shared.iter().chain(&member.own).map(|binder| binder.symbol));
            }
        }
        names
    }

    fn row(&mut self, drafts: &[Draft], term: Term, around: &mut Around) -> Read<Row> {
        if around.row.is_some() || !self.repeats(term, drafts) {
            return Ok(Row { pieces: self.template_pieces(drafts, term, around)?, repeats: None });
        }
        around.row = Some(None);
        let pieces = self.template_pieces(drafts, term, around)?;
        let repeats = around.row.take().flatten();
        let unrepeated = || {
            malformed(
                "nothing before this ellipsis repeats on the left",
                self.tree.span(term),
                "in this form",
            )
        };
        Ok(Row { pieces, repeats: Some(repeats.ok_or_else(unrepeated)?) })
    }

    fn name(&mut self, term: Term, offset: usize, around: &mut Around) -> Read<Piece> {
        let name: Name = self.tree.parts_at(term, offset);
        let is_label =
            |it: &crate::term::Leaf| it.offset == offset && matches!(it.part.role, Role::Label);
        if self.tree.leaves(term).iter().any(is_label)
            && self.find(self.tree.spelling(name)).is_none()
        {
            return Ok(Piece::Label(self.tree.spelling(name).to_owned()));
        }
        let is_use = self
            .tree
            .leaves(term)
            .iter()
            .any(|it| it.offset == offset && matches!(it.part.role, Role::Reference));
        let (spelling, is_free) =
            (self.tree.spelling(name).to_owned(), is_use && !around.bound.contains(&name.symbol));
        match self.find(&spelling) {
            Some(index) if self.metavariables[index].stands != Stands::Name => Err(malformed(
                format!("{} is not a name", quoted(&spelling)),
                name.span,
                "only a name can stand here",
            )),
            Some(index) if is_free && self.metavariables[index].binder.is_some() => {
                Err(escapes(&spelling, name.span))
            }
            Some(index) => self.note_use(index, name.span, around).map(|()| Piece::Name(index)),
            None if is_free => Err(self.unknown(name)),
            None => Ok(Piece::Local(spelling)),
        }
    }

    fn note_use(&mut self, index: usize, span: Span, around: &mut Around) -> Read<()> {
        let (name, rows) =
            (quoted(&self.metavariables[index].name), self.metavariables[index].rows);
        self.metavariables[index].uses +=
            if around.row.is_some() && rows.is_none() { 2 } else { 1 };
        match (rows, &mut around.row) {
            (None, _) => Ok(()),
            (_, None) => Err(malformed(
                format!("{name} repeats on the left, so it must here too"),
                span,
                "put `...` after this",
            )),
            (_, Some(first)) => {
                match self.metavariables[*first.get_or_insert(index)].rows == rows {
                    true => Ok(()),
                    false => Err(malformed(
                        format!("{name} repeats apart from the others of this row"),
                        span,
                        "give it a row of its own",
                    )),
                }
            }
        }
    }

    /// What is put for each binder of the metavariable at `span`.
    fn replacements(
        &mut self,
        index: usize,
        span: Span,
        around: &mut Around,
    ) -> Read<Vec<(usize, Node)>> {
        let (scope, mut end) = (self.metavariables[index].scope.clone(), span.end());
        let mut replacements: Vec<(usize, Node)> = Vec::new();
        while let Some(position) = self.substitutions.iter().position(|&(start, _)| start == end) {
            let (_, inside) = self.substitutions.remove(position);
            end = inside.span.end() + 1;
            let earlier: Vec<usize> =
                replacements.iter().flat_map(|(_, new)| new.metavariables()).collect();
            for entry in inside.without_ellipsis().split(&[","]) {
                let (name, text) = entry.replacement().ok_or_else(|| {
                    malformed("this is not a substitution", entry.span, "expected `x := v`")
                })?;
                let is_due = |binder: &usize| {
                    (scope.contains(binder) || self.metavariables[*binder].binds_a_type())
                        && replacements.iter().all(|(done, _)| done != binder)
                };
                let binder = self.find(name.text()).filter(is_due).ok_or_else(|| {
                    let message = format!(
                        "{} is not bound in `{}`",
                        quoted(name.text()),
                        self.metavariables[index].name
                    );
                    Diagnostic::new(
                        Code::FaultyDefinition,
                        message,
                        name.span,
                        "so nothing can be put for it",
                    )
                    .with_help(
                        "the `binds` line under a form says where each name is bound".to_owned(),
                    )
                })?;
                if earlier.contains(&binder) {
                    let message = "substitutions are made all at once, and not one after another";
                    self.note_flaw(message, name.span, "an earlier one puts this name in");
                }
                let sort = if self.metavariables[binder].binds_a_type() {
                    Sort::Type
                } else {
                    Sort::Expression
                };
                let (term, outer) = (self.parse(text.without_ellipsis(), sort)?, around.row);
                around.row = self.metavariables[binder].rows.map(|_| Some(binder)).or(outer);
                replacements.push((binder, self.template(term, around)?));
                around.row = outer;
            }
        }
        for &binder in &scope {
            let name = self.metavariables[binder].name.clone();
            if replacements.iter().any(|&(done, _)| done == binder) {
                continue;
            } else if !around.bound.contains(&self.tree.names.intern(&name)) {
                return Err(escapes(&name, span));
            }
            replacements.push((binder, Node::Made(&VARIABLE, vec![Piece::Name(binder)])));
        }
        replacements.sort_by_key(|(binder, _)| scope.iter().position(|it| it == binder));
        Ok(replacements)
    }

    fn unknown(&self, name: Name) -> Diagnostic {
        let (spelling, names) =
            (self.tree.spelling(name), self.metavariables.iter().map(|it| it.name.as_str()));
        let all: Vec<String> = names.clone().map(quoted).collect();
        let keywords = self.keywords(Sort::Expression).chain(self.keywords(Sort::Type));
        let help = suggestion(spelling, names.chain(keywords))
            .or((!all.is_empty()).then(|| format!("the parts are {}", listed(&all, "and"))));
        Diagnostic::new(
            Code::UnknownInDefinition,
            format!("there is no part {}", quoted(spelling)),
            name.span,
            "nothing gives this a meaning",
        )
        .with_help(help)
    }
}

fn escapes(binder: &str, span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FaultyDefinition,
        format!("nothing binds `{binder}` here any more"),
        span,
        format!("this may use `{binder}`"),
    )
    .with_help(format!("put something for it, as in `e[{binder} := v]`, or bind it again"))
}
