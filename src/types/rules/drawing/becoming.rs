//! The `⇝ TERM` after a conclusion, which says what the term becomes.

use std::sync::Arc;

use super::Drawing;
use crate::diagnostic::wording::{one_line, quoted};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::syntax::{Notation, RewriteReader};
use crate::term::constructs::VARIABLE;
use crate::term::template::{Met, Node, Piece, Rewrite, Stands, paired};
use crate::term::{Annotation, Builder, Field, Term};
use crate::types::checker::Rewriting;
use crate::types::store::Type;

pub(super) struct Becoming {
    rewrite: Rewrite,
    /// The index of each type that it mentions, in the drawing and in the rewrite.
    pub types: Vec<(usize, usize)>,
    pub text: String,
}

impl Drawing {
    /// Has the term of the conclusion, which is written as `subject`, become `result`.
    pub fn becoming(
        self,
        subject: Snippet,
        result: Snippet,
        notation: &Notation,
    ) -> Result<Self, Diagnostic> {
        let fault = |message: String, label| {
            Err(Diagnostic::new(Code::MalformedDefinition, message, result.span, label))
        };
        if !result.substitutions().is_empty() {
            return fault("only a reduction can substitute".into(), "bind the name again here");
        }
        let mut reader = RewriteReader::new(notation);
        let left = match self.construct {
            _ if *self.construct == VARIABLE => {
                vec![Piece::Name(reader.admit(subject.text(), Stands::Name))]
            }
            _ => match reader.left_side(subject)? {
                Node::Made(_, pieces) => pieces,
                whole => vec![Piece::Node(whole)],
            },
        };
        let admit = |it: &super::Metavariable| reader.admit(&it.name, Stands::Type);
        let all: Vec<usize> = self.metavariables.iter().map(admit).collect();
        let rewrite = reader.rewrite(self.construct, left, result)?;
        let types: Vec<(usize, usize)> = (all.into_iter().enumerate())
            .filter(|&(_, index)| rewrite.metavariables[index].uses > 0)
            .filter(|&(_, index)| rewrite.metavariables[index].stands == Stands::Type)
            .collect();
        let is_many = |&&(own, index): &&(usize, usize)| {
            self.metavariables[own].rows.is_some() && rewrite.metavariables[index].rows.is_none()
        };
        if let Some(&(own, _)) = types.iter().find(is_many) {
            let name = quoted(&self.metavariables[own].name);
            return fault(
                format!("{name} repeats, and is no part of the form"),
                "so this cannot mention it",
            );
        }
        let text = one_line(result.text(), 400);
        Ok(Self { becoming: Some(Arc::new(Becoming { rewrite, types, text })), ..self })
    }

    pub fn rewrites(&self) -> bool {
        self.becoming.is_some()
    }
}

impl Becoming {
    /// `found` has, for each of its types, what that is in each row.
    pub fn rewriting(self: &Arc<Self>, term: Term, found: Vec<Vec<Type>>) -> Rewriting {
        let (becoming, counts) = (self.clone(), Vec::from_iter(found.iter().map(Vec::len)));
        let build = move |build: &Builder, term: Term, mut written: &[Annotation]| {
            let Becoming { rewrite, types, .. } = &*becoming;
            let mut bindings = rewrite.no_bindings();
            let met = |field| Met { field, place: (term, 0) };
            build.edit(|tree| {
                let pairs = match &rewrite.left[..] {
                    // `n` stands for the whole literal.
                    [whole] if rewrite.construct.is_literal() => {
                        vec![(whole, met(Field::Term(term)))]
                    }
                    pieces => paired(pieces, tree, term).unwrap_or_default(),
                };
                for (piece, met) in pairs {
                    piece.metavariable().into_iter().for_each(|index| bindings[index].push(met));
                }
                for (&(_, index), count) in types.iter().zip(counts) {
                    let own = written.split_off(..count).unwrap_or_default();
                    bindings[index] =
                        own.iter().filter_map(|it| it.0).map(Field::Term).map(met).collect();
                }
                let span = tree.span(term);
                rewrite.right_side(&bindings, span, tree)
            })
        };
        Rewriting { term, types: found.concat(), build: Box::new(build) }
    }
}
