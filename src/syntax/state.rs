//! What the parser keeps as it goes: the parts that it has read, and where it has failed.

use super::grammar::Style;
use super::notation::Notation;
use super::pattern::{Item, ItemKind};
use super::token::Token;
use super::trie::{Branch, Edge, Forms, Reading};
use crate::diagnostic::wording::grouped;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::{Source, Span};
use crate::term::constructs::VARIABLE;
use crate::term::internal::HOLE;
use crate::term::{Draft, Field, Part, Sort, Term, Tree};

/// A browser has a stack of its own for calls, which cannot be made to grow.
pub(crate) const NESTING_LIMIT: usize = if cfg!(target_family = "wasm") { 250 } else { 100_000 };

#[derive(Clone, Copy)]
pub(super) enum Capture {
    Field(Field),
    /// An optional or repeated group was there, or there once more.
    More,
    Done,
}

pub(super) struct State<'a> {
    pub notation: &'a Notation,
    pub type_forms: &'a Forms,
    pub source: &'a Source,
    pub tokens: &'a [Token],
    pub tree: &'a mut Tree,
    /// The furthest place where a token did not fit, and the one before that.
    pub furthest: Failure<'a>,
    pub earlier: Failure<'a>,
    pub errors: Vec<Diagnostic>,
    pub captures: Vec<Capture>,
    /// Room for the fields of the node that is being built.
    pub fields: Vec<Field>,
    pub depth: usize,
    /// The height of the tallest part that the phrase at hand has so far.
    pub tallest: usize,
    /// The least level of the next phrase, and the token at which the one around it starts.
    pub least: u16,
    pub outer_start: usize,
    /// An error was reported, and nothing may match until a bracket is found to resume after.
    pub unwinding: bool,
}

impl<'a> State<'a> {
    pub fn forms(&self, sort: Sort) -> &'a Forms {
        if sort == Sort::Type { self.type_forms } else { &self.notation.expressions }
    }

    /// Goes one phrase deeper, unless that is too deep.
    pub fn enter(&mut self, start: usize) -> Option<()> {
        self.has_room(0, start).map(|()| self.depth += 1)
    }

    /// Whether a tree of this height may stand here. Operators build one without going deeper.
    pub fn has_room(&mut self, height: usize, start: usize) -> Option<()> {
        if self.depth + height <= NESTING_LIMIT {
            return Some(());
        }
        let message =
            format!("a program may nest at most {} levels deep", grouped(NESTING_LIMIT as u64));
        self.errors.push(Diagnostic::new(
            Code::Nesting,
            message,
            self.tokens[start].span,
            "this is deeper",
        ));
        self.unwinding = true;
        None
    }

    /// The branch by which the token at `at` goes on from an operand, in a form of the `least` level.
    pub fn sequel(&self, sort: Sort, at: usize, least: u16) -> Option<&'a Branch> {
        let (sequels, token) = (&self.forms(sort).sequels, self.tokens.get(at)?);
        let is_next = |branch: &&Branch| match branch.edge {
            Edge::Phrase { sort, .. } => self.forms(sort).trie.starts(token, sort, self.notation),
            _ => branch.edge.takes(token, self.notation),
        };
        let is_tight = |&form: &usize| self.notation.forms[form].standing.level >= least;
        sequels
            .branches
            .iter()
            .find(is_next)
            .filter(|it| !self.unwinding && it.forms.iter().any(is_tight))
    }

    /// Whether it is no use to go on after the errors so far.
    pub fn has_given_up(&self) -> bool {
        self.errors.len() > ERROR_LIMIT || self.errors.last().is_some_and(|it| it.is(Code::Nesting))
    }

    pub fn note_failure(&mut self, here: usize, edge: &'a Edge, forms: &'a [usize]) {
        if here > self.furthest.position {
            std::mem::swap(&mut self.furthest, &mut self.earlier);
            self.furthest.position = here;
            self.furthest.expected.clear();
        }
        if here == self.furthest.position {
            self.furthest.expected.push((edge, forms));
        }
    }

    /// Reports the phrase at `start`, and gives the closing bracket to resume after, if it has one.
    pub fn fail(&mut self, sort: Sort, start: usize, reported: usize) -> Option<usize> {
        if !self.unwinding {
            self.complain(sort, start, reported);
        }
        self.unwinding = true;
        if self.has_given_up() {
            return None;
        }
        let trie = &self.forms(sort).trie;
        let branch = &trie.branches[trie.branch_for(&self.tokens[start], self.notation)?];
        let ends_with_bracket = |&form: &usize| {
            matches!(
                self.notation.forms[form].items.last(),
                Some(Item { kind: ItemKind::Close(_), .. })
            )
        };
        let closer = self.tokens[start..].iter().take(2).find_map(Token::closer)?;
        self.unwinding =
            closer < self.furthest.position || !branch.forms.iter().all(ends_with_bracket);
        (!self.unwinding).then_some(closer)
    }

    /// Replaces the captures from `captured` on by the node that `reading` makes of them.
    pub fn complete(&mut self, reading: &Reading, captured: usize, tokens: std::ops::Range<usize>) {
        let term = self.build(reading, captured, tokens);
        self.captures.truncate(captured);
        self.push(term);
    }

    pub fn push(&mut self, term: Term) {
        self.captures.push(Capture::Field(Field::Term(term)));
    }

    fn build(
        &mut self,
        reading: &Reading,
        captured: usize,
        tokens: std::ops::Range<usize>,
    ) -> Term {
        let form = &self.notation.forms[reading.form];
        let span: Span = self.tokens[tokens.start].span.to(self.tokens[tokens.end - 1].span);
        if let Some(refusal) = form.refusal() {
            self.errors.push(refusal.clone());
            return self.tree.add(&HOLE, span, ());
        }
        let mut drafts = Draft::blank(form.construct.parts);
        replay(
            &reading.items,
            form.construct.parts,
            &mut self.captures[captured..].iter(),
            &mut drafts,
        );
        self.tree.number_rows(form.construct.parts, &mut drafts, span);
        self.fields.clear();
        Draft::flatten(&drafts, &mut self.fields);
        if self.notation.style == Style::Ml
            && *form.construct == VARIABLE
            && self.source.slice(span) == "_"
        {
            let error = Diagnostic::new(
                Code::UnboundName,
                "`_` binds nothing",
                span,
                "so it cannot be used",
            );
            self.errors.push(error.with_help("give the binding a name".to_owned()));
        }
        let written = self.tree.add_fields(form.construct, span, &self.fields);
        let Some(Ok(expanded)) = form.shorthand().map(|it| it.expand(self.tree, written)) else {
            return written;
        };
        if expanded > written {
            self.tree.sugar.insert(expanded, written);
        }
        expanded
    }
}

/// Puts what was captured into the parts that the completed form names.
fn replay(
    items: &[Item],
    parts: &[Part],
    captures: &mut std::slice::Iter<Capture>,
    drafts: &mut [Draft],
) {
    for item in items {
        match &item.kind {
            ItemKind::Slot(slot) => {
                if let (Some(&Capture::Field(field)), Some(draft)) =
                    (captures.next(), Draft::at(drafts, &slot.path))
                {
                    *draft = Draft::Leaf(field, 0);
                }
            }
            ItemKind::Row(path) => Draft::add_row(drafts, parts, path),
            ItemKind::Optional(items) => {
                if let Some(Capture::More) = captures.next() {
                    replay(items, parts, captures, drafts);
                }
            }
            ItemKind::Repeat { items, .. } => {
                while let Some(Capture::More) = captures.next() {
                    replay(items, parts, captures, drafts);
                }
            }
            ItemKind::Word(_) | ItemKind::Open(_) | ItemKind::Close(_) => {}
        }
    }
}

/// What the forms that had come so far wanted at one token.
#[derive(Default)]
pub(super) struct Failure<'a> {
    pub position: usize,
    pub expected: Vec<(&'a Edge, &'a [usize])>,
}

impl Failure<'_> {
    pub fn wants(&self, test: impl Fn(&Edge) -> bool) -> bool {
        self.expected.iter().any(|(edge, _)| test(edge))
    }
}
