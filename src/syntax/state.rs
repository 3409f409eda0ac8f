//! What the parser keeps as it goes: the parts that it has read, and where it has failed.

use super::complaint::Failure;
use super::notation::Notation;
use super::pattern::{Item, ItemKind};
use super::token::Token;
use super::trie::{Edge, Forms, Reading};
use crate::diagnostic::wording::grouped;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::source::{Source, Span};
use crate::term::{Draft, Field, Part, Sort, Term, Tree};

const NESTING_LIMIT: usize = 100_000;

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
    pub depth: usize,
    /// An error was reported, and nothing may match until a bracket is found to resume after.
    pub unwinding: bool,
}

impl<'a> State<'a> {
    pub fn forms(&self, sort: Sort) -> &'a Forms {
        if sort == Sort::Type { self.type_forms } else { &self.notation.expressions }
    }

    /// Goes one phrase deeper, unless that is too deep.
    pub fn enter(&mut self, start: usize) -> Option<()> {
        if self.depth <= NESTING_LIMIT {
            self.depth += 1;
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
        if self.errors.len() > ERROR_LIMIT
            || self.errors.last().is_some_and(|it| it.is(Code::Nesting))
        {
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

    pub fn build(
        &mut self,
        reading: &Reading,
        captured: usize,
        tokens: std::ops::Range<usize>,
    ) -> Term {
        let form = &self.notation.forms[reading.form];
        let span: Span = self.tokens[tokens.start].span.to(self.tokens[tokens.end - 1].span);
        let mut drafts = Draft::blank(form.construct.parts);
        replay(
            &reading.items,
            form.construct.parts,
            &mut self.captures[captured..].iter(),
            &mut drafts,
        );
        let mut fields = Vec::new();
        Draft::flatten(&drafts, &mut fields);
        let written = self.tree.add_fields(form.construct, span, &fields);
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
