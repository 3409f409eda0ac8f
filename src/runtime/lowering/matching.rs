//! The reductions of a form as one [`MATCH`], in which a part that is used once needs no function.

use super::Lowering;
use crate::source::Span;
use crate::term::constructs::LET;
use crate::term::internal::{MATCH, OF_KIND};
use crate::term::template::{Bindings, Met, Node, Piece, Rewrite, paired};
use crate::term::{Annotation, Datum, Field, Leaf, Role, Sort, Term};

impl Lowering<'_> {
    pub(super) fn matched(&mut self, term: Term, has_functions: bool) -> Term {
        let (declared, span) = (&self.semantics.declared, self.tree.span(term));
        let (candidates, evaluated) =
            (declared.possible(self.tree, term), declared.evaluated_first(self.tree, term));
        let open_types = declared.open_types(self.tree, term);
        let mut uses = vec![0; self.tree.fields(term).len()];
        for (reduction, pairs) in &candidates {
            for (piece, met) in pairs {
                uses[met.place.1] +=
                    piece.metavariable().map_or(0, |it| reduction.rewrite.metavariables[it].uses);
            }
        }
        let mut shared = Vec::new();
        for (offset, part) in self.note_waiting(term, |it| evaluated.contains(&it), has_functions) {
            if uses[offset] > 1 && !has_functions {
                let (name, variable) = self.fresh("part", span);
                shared.push((name, Annotation::NONE, self.as_function((term, offset), part)));
                self.waiting.entry((term, offset)).and_modify(|it| it.function = Some(variable));
            }
        }
        let mut arms = Vec::new();
        for (reduction, pairs) in candidates {
            let (rewrite, mut patterns) = (&reduction.rewrite, Vec::new());
            let (mut bindings, mut type_patterns) = (rewrite.no_bindings(), Vec::new());
            for (piece, mut met) in pairs {
                let is_open = open_types.contains(&met.place.1);
                if let (Piece::Node(node), true) =
                    (piece, is_open || evaluated.contains(&met.place.1))
                {
                    let pattern = self.pattern(rewrite, node, span);
                    met.field = Field::Term(pattern);
                    if is_open { &mut type_patterns } else { &mut patterns }.push(pattern);
                }
                self.bind(piece, met, &mut bindings);
            }
            patterns.extend(type_patterns);
            arms.push((patterns, rewrite.right_side(&bindings, span, self)));
        }
        let subjects: Vec<Term> =
            evaluated.iter().chain(&open_types).map(|&it| self.tree.parts_at(term, it)).collect();
        let matched =
            self.tree.add(&MATCH, span, (Datum::from(term.index() as i64), subjects, arms));
        self.tree.add(&LET, span, (shared, matched))
    }

    /// A node of a left side as a term, with a new name for each metavariable.
    fn pattern(&mut self, rewrite: &Rewrite, node: &Node, span: Span) -> Term {
        match *node {
            Node::Metavariable(index, _) => {
                let (_, variable) = self.fresh("value", span);
                rewrite.metavariables[index].kind.map_or(variable, |kind| {
                    self.tree.add(&OF_KIND, span, (Datum::from(kind as i64), variable))
                })
            }
            Node::Made(construct, ref pieces) => {
                let mut fields = Vec::new();
                self.pattern_fields(rewrite, pieces, span, &mut fields);
                let pattern = self.tree.add_fields(construct, span, &fields);
                // A built-in value does not keep its annotations.
                if self.semantics.declared.has(construct) || construct.sort == Sort::Type {
                    return pattern;
                }
                let annotations = self
                    .tree
                    .leaves(pattern)
                    .into_iter()
                    .filter(|it| matches!(it.part.role, Role::Annotation));
                annotations.for_each(|leaf| fields[leaf.offset] = Field::Absent);
                self.tree.rebuilt(pattern, &fields)
            }
        }
    }

    fn pattern_fields(
        &mut self,
        rewrite: &Rewrite,
        pieces: &[Piece],
        span: Span,
        fields: &mut Vec<Field>,
    ) {
        for piece in pieces {
            fields.push(match piece {
                Piece::Node(node) => Field::Term(self.pattern(rewrite, node, span)),
                Piece::Name(_) | Piece::Local(_) | Piece::Label(_) => {
                    Field::Name(self.tree.names.fresh("x"), span)
                }
                Piece::Datum(datum) => self.tree.add_datum(datum.clone()),
                Piece::Absent => Field::Absent,
                Piece::Rows(rows) => Field::Rows(rows.len() as u32),
            });
            if let Piece::Rows(rows) = piece {
                rows.iter().for_each(|row| self.pattern_fields(rewrite, &row.pieces, span, fields));
            }
        }
    }

    fn bind(&mut self, piece: &Piece, mut met: Met, bindings: &mut Bindings) {
        match (piece, met.field) {
            (Piece::Node(Node::Made(construct, pieces)), Field::Term(pattern)) => {
                let waits = |it: &Leaf| self.semantics.declared.waits(construct, it.part);
                let waiting: Vec<usize> = self
                    .tree
                    .leaves(pattern)
                    .into_iter()
                    .filter(waits)
                    .map(|it| it.offset)
                    .collect();
                self.note_waiting(pattern, |it| !waiting.contains(&it), true);
                for (piece, met) in paired(pieces, self.tree, pattern).unwrap_or_default() {
                    self.bind(piece, met, bindings);
                }
            }
            (_, Field::Term(pattern)) if self.tree.is(pattern, &OF_KIND) => {
                met.field = Field::Term(self.tree.parts_at(pattern, 1))
            }
            _ => {}
        }
        piece.metavariable().into_iter().for_each(|index| bindings[index].push(met));
    }
}
