//! The left side of a rewrite, which brings in its metavariables.

use super::{Read, RuleReader, malformed};
use crate::diagnostic::wording::{listed, quoted};
use crate::source::{Snippet, Span};
use crate::term::constructs::VARIABLE;
use crate::term::internal::TEXT;
use crate::term::scope::regions;
use crate::term::template::{Node, Piece, Row, Stands, ValueKind};
use crate::term::{Construct, Draft, Field, Name, Part, Role, Sort, Term};

impl<'a> RuleReader<'a> {
    /// The left side of a shorthand, in which each part is the metavariable of its name.
    pub fn parts(&mut self, parts: &[Part], rows: Option<usize>) -> Vec<Piece> {
        let piece = |(position, part): (usize, &Part)| {
            let stands = match part.role {
                Role::Rows(columns) => {
                    let repeats = Some(self.metavariables.len());
                    return Piece::Rows(vec![Row {
                        pieces: self.parts(columns, Some(position)),
                        repeats,
                    }]);
                }
                Role::Expression => Stands::Expression,
                Role::Annotation => Stands::Type,
                _ => Stands::Name,
            };
            let index = self.add(part.name, Span::default(), stands, rows);
            if stands == Stands::Name {
                Piece::Name(index)
            } else {
                Piece::Node(Node::Metavariable(index, Vec::new()))
            }
        };
        parts.iter().enumerate().map(piece).collect()
    }

    /// The left side of a reduction.
    pub fn left_side(&mut self, text: Snippet<'a>) -> Read<Node> {
        let term = self.parse(text, Sort::Expression)?;
        self.pattern(term, None)
    }

    /// Has the value `subject`, of the left side, stand for only one kind.
    pub fn restrict(&mut self, subject: Snippet, kind: Snippet) -> Read<()> {
        let known = ValueKind::ALL.into_iter().find(|(name, _)| *name == kind.text());
        let (_, known) = known.ok_or_else(|| {
            let label = format!("expected {}", listed(&ValueKind::ALL.map(|it| it.0), "or"));
            malformed(format!("{} is no kind of value", quoted(kind.text())), kind.span, &label)
        })?;
        let found = self.find(subject.text()).map(|index| &mut self.metavariables[index]);
        let value = found.filter(|it| it.stands == Stands::Value).ok_or_else(|| {
            malformed("a condition is about a `v` of the left side", subject.span, "this is none")
        })?;
        if value.kind.replace(known).is_some_and(|earlier| earlier != known) {
            self.note_flaw("no value is of two kinds", kind.span, "it has another kind already");
        }
        Ok(())
    }

    fn introduce(
        &mut self,
        Name { symbol, span, .. }: Name,
        allowed: &[Stands],
        rows: Option<usize>,
    ) -> Read<usize> {
        let name = self.tree.names.spelling(symbol).to_owned();
        if self.find(&name).is_some() {
            return Err(malformed(
                format!("{} stands twice on the left", quoted(&name)),
                span,
                "give this one another name",
            ));
        }
        let stands = Stands::of(&name)
            .filter(|it| allowed.contains(it) || allowed == [Stands::Name])
            .ok_or_else(|| {
                let label = if allowed == [Stands::Name] {
                    "a name is one letter, such as `x`"
                } else {
                    "`e` is any expression, `v` a value and `n` a number"
                };
                malformed(
                    format!("{} is no metavariable for this place", quoted(&name)),
                    span,
                    label,
                )
            })?;
        Ok(self.add(
            &name,
            span,
            if allowed == [Stands::Name] { Stands::Name } else { stands },
            rows,
        ))
    }

    fn pattern(&mut self, term: Term, rows: Option<usize>) -> Read<Node> {
        let (construct, span) = (self.tree.construct(term), self.tree.span(term));
        if *construct == VARIABLE || *construct == TEXT {
            let allowed: &[Stands] = if *construct == TEXT {
                &[Stands::Type]
            } else {
                &[Stands::Expression, Stands::Value, Stands::Number]
            };
            return Ok(Node::Metavariable(
                self.introduce(self.tree.parts(term), allowed, rows)?,
                Vec::new(),
            ));
        }
        if construct.leaves().iter().any(|part| matches!(part.role, Role::Label)) {
            return Err(malformed("a reduction cannot look at labels", span, "this form has one"));
        }
        if construct.sort == Sort::Type && (construct.is_type_name() || construct.binds_a_type()) {
            return Err(malformed(
                "a reduction cannot look at the name of a type, or under its binder",
                span,
                "write a metavariable here, such as `A`",
            ));
        }
        if self.tree.sugar.contains_key(&term) {
            return Err(malformed(
                "a shorthand is gone before evaluation begins",
                span,
                "this form has `means`",
            ));
        }
        let drafts = Draft::of(&self.tree, term);
        let pieces = self.deeper(term, |reader| {
            reader.pattern_pieces(construct, construct.parts, &drafts, term, rows)
        })?;
        self.note_scopes(term)?;
        Ok(Node::Made(construct, pieces))
    }

    fn pattern_pieces(
        &mut self,
        construct: &'static Construct,
        parts: &'static [Part],
        drafts: &[Draft],
        term: Term,
        rows: Option<usize>,
    ) -> Read<Vec<Piece>> {
        let mut pieces = Vec::new();
        for (position, (part, draft)) in parts.iter().zip(drafts).enumerate() {
            pieces.push(match (draft, part.role) {
                (Draft::Rows(written), Role::Rows(columns)) => {
                    let mut all = Vec::new();
                    for (index, row) in written.iter().enumerate() {
                        let may_repeat =
                            self.depth == 1 && rows.is_none() && index + 1 == written.len();
                        let repeats = (may_repeat && self.repeats(term, row))
                            .then_some(self.metavariables.len());
                        let pieces = self.pattern_pieces(
                            construct,
                            columns,
                            row,
                            term,
                            repeats.map(|_| position).or(rows),
                        )?;
                        all.push(Row { pieces, repeats });
                    }
                    Piece::Rows(all)
                }
                (&Draft::Leaf(Field::Term(inner), _), _) => Piece::Node(self.pattern(inner, rows)?),
                (&Draft::Leaf(Field::Name(..), offset), role) => {
                    let index =
                        self.introduce(self.tree.parts_at(term, offset), &[Stands::Name], rows)?;
                    self.metavariables[index].binder =
                        matches!(role, Role::Binder { .. } | Role::TypeBinder { .. })
                            .then_some((construct, part.name));
                    Piece::Name(index)
                }
                (&Draft::Leaf(Field::Datum(index), _), _) => {
                    Piece::Datum(self.tree.datum(index).clone())
                }
                _ => Piece::Absent,
            });
        }
        Ok(pieces)
    }

    /// Notes which binders reach each part of `term`, whose parts have been brought in.
    pub fn note_scopes(&mut self, term: Term) -> Read<()> {
        for region in regions(&self.tree, term) {
            for member in &region.members {
                let scope: Vec<usize> = region
                    .shared
                    .iter()
                    .chain(&member.own)
                    .filter_map(|&it| self.find(self.tree.spelling(it)))
                    .collect();
                let part = (self.tree.is(member.term, &VARIABLE)
                    || self.tree.is(member.term, &TEXT))
                .then(|| self.find(self.tree.spelling(self.tree.parts(member.term))))
                .flatten();
                match part
                    .map(|index| &mut self.metavariables[index])
                    .filter(|it| it.stands == Stands::Expression)
                {
                    Some(part) => part.scope = scope,
                    None if scope.is_empty() => {}
                    None => return Err(under_a_binder(self.tree.span(member.term))),
                }
            }
        }
        Ok(())
    }
}

fn under_a_binder(span: Span) -> crate::Diagnostic {
    malformed(
        "a part in the scope of a binder cannot be evaluated first",
        span,
        "write `e` here, for any expression",
    )
}
