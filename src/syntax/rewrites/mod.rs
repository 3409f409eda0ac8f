//! Reading the two sides of a shorthand or a reduction, in the language's own syntax.

mod left;
mod right;

use super::notation::Notation;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::term::template::{Metavariable, Piece, Rewrite};
use crate::term::{Construct, Draft, Field, Sort, Term, Tree};

/// How large one side may be once its shorthands are expanded, and how deep.
const LARGEST: usize = 5_000;
const DEEPEST: usize = 100;

type Read<T> = Result<T, Diagnostic>;

pub(crate) struct RewriteReader<'a> {
    notation: &'a Notation,
    tree: Tree,
    pub metavariables: Vec<Metavariable>,
    /// The ellipses and the `[x := v]`s that no part has claimed yet. Each of those is with the
    /// offset of its bracket.
    ellipses: Vec<Span>,
    substitutions: Vec<(usize, Snippet<'a>)>,
    depth: usize,
}

fn malformed(message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, span, label)
}

impl<'a> RewriteReader<'a> {
    pub fn new(notation: &'a Notation) -> Self {
        let (tree, metavariables, ellipses, substitutions) = Default::default();
        Self { notation, tree, metavariables, ellipses, substitutions, depth: 0 }
    }

    /// The rewrite of a left side that this has read, to `text`.
    pub fn rewrite(
        mut self,
        construct: &'static Construct,
        left: Vec<Piece>,
        text: Snippet<'a>,
    ) -> Read<Rewrite> {
        let right = self.right_side(text, construct.sort)?;
        self.nothing_is_left()?;
        Ok(Rewrite { metavariables: self.metavariables, construct, left, right })
    }

    /// Parses `text` without its ellipses and substitutions, and keeps those for the parts to claim.
    fn parse(&mut self, text: Snippet<'a>, sort: Sort) -> Read<Term> {
        let groups = text.substitutions();
        let mut blanks: Vec<Span> = groups.iter().map(|group| group.span).collect();
        let mut ellipses = text.ellipses();
        ellipses.retain(|&dots| !blanks.iter().any(|group| group.contains(dots)));
        blanks.extend(&ellipses);
        self.ellipses.extend(ellipses);
        self.substitutions.extend(groups.iter().map(|it| (it.span.start(), it.inside())));
        let term = self.notation.read_schematic(text, sort, &blanks, &mut self.tree)?;
        if self.tree.descendants(term).nth(LARGEST).is_some() {
            return Err(too_large(text.span));
        }
        Ok(term)
    }

    fn deeper<T>(&mut self, term: Term, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == DEEPEST {
            return Err(too_large(self.tree.span(term)));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// Whether an ellipsis follows `row`, a row of `term`. That ellipsis is then claimed.
    fn repeats(&mut self, term: Term, row: &[Draft]) -> bool {
        let span_of = |field: &Field| match *field {
            Field::Term(part) => Some(self.tree.span(part)),
            Field::Name(_, span) => Some(span),
            _ => None,
        };
        let mut fields = Vec::new();
        Draft::flatten(row, &mut fields);
        let Some(end) = fields.iter().filter_map(span_of).map(Span::end).max() else {
            return false;
        };
        let later = self
            .tree
            .fields(term)
            .iter()
            .filter_map(span_of)
            .map(Span::start)
            .filter(|&start| start >= end);
        // With no closing bracket, a form ends before its own ellipsis.
        let limit = later.min().unwrap_or(self.tree.span(term).end().max(end + 2));
        let found = self.ellipses.iter().position(|dots| (end..limit).contains(&dots.start()));
        found.map(|index| self.ellipses.remove(index)).is_some()
    }

    pub fn nothing_is_left(&self) -> Read<()> {
        if let Some(&dots) = self.ellipses.first() {
            return Err(malformed(
                "this ellipsis follows nothing that the form can repeat",
                dots,
                "here",
            ));
        }
        self.substitutions.first().map_or(Ok(()), |(_, inside)| {
            Err(malformed(
                "a substitution goes right after a metavariable, on the right of a reduction",
                inside.span,
                "as in `e[x := v]`",
            ))
        })
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.metavariables.iter().position(|it| it.name == name)
    }
}

fn too_large(span: Span) -> Diagnostic {
    let message = format!("one side of a rule may have at most {LARGEST} nodes, {DEEPEST} deep");
    Diagnostic::new(
        Code::DefinitionSize,
        message,
        span,
        "this has more, once its shorthands are expanded",
    )
}
