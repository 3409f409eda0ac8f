//! The one reader of rules. It cuts a rule into a [`Figure`], each line of a typing rule into a
//! [`Statement`], and each phrase into a pattern, which a [`Pen`] writes again.

mod figure;
mod left;
mod neutral;
mod right;
mod statement;
mod types;
mod writing;

pub(crate) use figure::{Figure, figures, is_bar};
pub(crate) use statement::{
    Assumption, Direction, Relation, Statement, TURNSTILES, is_a_context, run_together,
};
pub(crate) use writing::Pen;

use super::notation::Notation;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::term::template::{Metavariable, Piece, Rewrite, Stands, ValueKind};
use crate::term::{Construct, Draft, Field, Sort, Term, Tree};

/// How large one phrase may be once its shorthands are expanded, and how deep.
const LARGEST: usize = 5_000;
const DEEPEST: usize = 100;

type Read<T> = Result<T, Diagnostic>;

/// How the phrases of a rule are spelt.
#[derive(Clone, Copy)]
pub(crate) enum Spelling<'a> {
    /// In a language's own forms.
    Own(&'a Notation),
    /// As in Rust, where a rule for this construct names these types by their constructors.
    Neutral(&'static Construct, &'a [&'static Construct]),
}

/// Reads the phrases of one rule, which share their metavariables.
pub(crate) struct RuleReader<'a> {
    pub spelling: Spelling<'a>,
    pub tree: Tree,
    pub metavariables: Vec<Metavariable>,
    /// Where each metavariable first stands.
    pub first_uses: Vec<Span>,
    /// What can be read, but would not run as it is written.
    pub flaws: Vec<Diagnostic>,
    /// The ellipses and the `[x := v]`s that no part has claimed yet. Each of those is with the
    /// offset of its bracket.
    ellipses: Vec<Span>,
    substitutions: Vec<(usize, Snippet<'a>)>,
    depth: usize,
}

fn malformed(message: impl Into<String>, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, span, label)
}

impl<'a> Spelling<'a> {
    pub fn notation(self) -> Option<&'a Notation> {
        match self {
            Self::Own(notation) => Some(notation),
            Self::Neutral(..) => None,
        }
    }

    pub fn statement<'b>(self, text: Snippet<'b>) -> Read<Statement<'b>> {
        Statement::read(text, &|phrase, sort| RuleReader::spelt(self).parse(phrase, sort).is_ok())
    }
}

impl<'a> RuleReader<'a> {
    pub fn new(notation: &'a Notation) -> Self {
        Self::spelt(Spelling::Own(notation))
    }

    pub fn spelt(spelling: Spelling<'a>) -> Self {
        Self {
            spelling,
            tree: Tree::default(),
            metavariables: Vec::new(),
            first_uses: Vec::new(),
            flaws: Vec::new(),
            ellipses: Vec::new(),
            substitutions: Vec::new(),
            depth: 0,
        }
    }

    /// The rewrite of a left side that this has read, to `text`.
    pub fn rewrite(
        &mut self,
        construct: &'static Construct,
        left: Vec<Piece>,
        text: Snippet<'a>,
    ) -> Read<Rewrite> {
        let right = self.right_side(text, construct.sort)?;
        self.nothing_is_left()?;
        Ok(Rewrite { metavariables: self.metavariables.clone(), construct, left, right })
    }

    /// Parses `text` without its ellipses and substitutions, and keeps those for the parts to claim.
    pub fn parse(&mut self, text: Snippet<'a>, sort: Sort) -> Read<Term> {
        let groups = text.substitutions();
        let mut blanks: Vec<Span> = groups.iter().map(|group| group.span).collect();
        let mut ellipses = text.ellipses();
        ellipses.retain(|&dots| !blanks.iter().any(|group| group.contains(dots)));
        blanks.extend(&ellipses);
        self.ellipses.extend(ellipses);
        self.substitutions.extend(groups.iter().map(|it| (it.span.start(), it.inside())));
        let term = match self.spelling {
            Spelling::Own(notation) => {
                notation.read_schematic(text, sort, &blanks, &mut self.tree)?
            }
            Spelling::Neutral(..) if sort == Sort::Expression => self.tree.text(text.text()),
            Spelling::Neutral(construct, types) => {
                neutral::neutral_type(text, construct, types, &mut self.tree, DEEPEST)?
            }
        };
        if self.tree.descendants(term).nth(LARGEST).is_some() {
            return Err(too_large(text.span));
        }
        Ok(term)
    }

    /// Brings in a metavariable, and gives its index.
    pub fn add(&mut self, name: &str, span: Span, stands: Stands, rows: Option<usize>) -> usize {
        // No name that an expansion makes up may be taken for this one.
        self.tree.names.intern(name);
        self.first_uses.push(span);
        self.metavariables.push(Metavariable {
            name: name.to_owned(),
            stands,
            kind: (stands == Stands::Number).then_some(ValueKind::Number),
            rows,
            binder: None,
            scope: Vec::new(),
            uses: 0,
        });
        self.metavariables.len() - 1
    }

    /// Notes that what stands at `span` would not run as it is written.
    pub fn note_flaw(&mut self, message: impl Into<String>, span: Span, label: &str) {
        self.flaws.push(malformed(message, span, label));
    }

    fn keywords(&self, sort: Sort) -> impl Iterator<Item = &'a str> {
        self.spelling.notation().into_iter().flat_map(move |notation| notation.heads(sort))
    }

    fn deeper<T>(&mut self, term: Term, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == DEEPEST {
            return Err(too_large(self.tree.span(term)));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// Whether an ellipsis follows `row`, a row of `term`. That ellipsis is then claimed.
    pub fn repeats(&mut self, term: Term, row: &[Draft]) -> bool {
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
                "a substitution goes right after a metavariable, in a type or on the right of a reduction",
                inside.span,
                "as in `B[X := A]` or `e[x := v]`",
            ))
        })
    }

    /// The same as an error to keep for later, so that reading can go on.
    pub fn take_leftover(&mut self) -> Option<Diagnostic> {
        let leftover = self.nothing_is_left().err();
        self.ellipses.clear();
        self.substitutions.clear();
        leftover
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
