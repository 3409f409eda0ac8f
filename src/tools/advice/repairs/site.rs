//! The expressions near an error, and how to write new text in the place of one.
//!
//! A repair is made of the program's own text, so that it keeps the comments and the layout.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Kind, Repair};
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::{CALL, FUNCTION, VARIABLE};
use crate::term::scope::{references, visible_at};
use crate::term::{Construct, Field, Sort, Term, Tree};

/// How many of the forms around the blamed expression are near it.
const REACH: usize = 4;
/// How many parts of each of those are, and how many of the names in scope are tried.
const FEW: usize = 8;

pub(super) struct Site<'a> {
    pub program: &'a Program<'a>,
    pub tree: &'a Tree,
    pub notation: &'a Notation,
    pub error: &'a Diagnostic,
    /// The expressions near the blamed one that the error marks.
    pub marked: Vec<Term>,
    /// The blamed expression, and those around and beside it.
    pub near: Vec<Term>,
    parents: FxHashMap<Term, Term>,
}

impl<'a> Site<'a> {
    pub fn new(program: &'a Program<'a>, error: &'a Diagnostic) -> Self {
        let (tree, notation) = (&program.tree, &program.tables.notation);
        let all = Vec::from_iter(tree.descendants(program.root));
        let parents = all.iter().flat_map(|&it| tree.children(it).map(move |child| (child, it)));
        let smallest_around = |span: Span| {
            let around = all.iter().filter(|&&it| is_expression(tree, it));
            let around = around.filter(|&&it| tree.span(it).contains(span));
            around.min_by_key(|&&it| tree.span(it).range().len()).copied()
        };
        let marked = error.labels().iter().filter_map(|it| smallest_around(it.span)).collect();
        let parents = parents.collect();
        let mut site = Self { program, tree, notation, error, marked, near: Vec::new(), parents };
        // The other marks may be in code that is right, where an edit would only hide the mistake.
        let around = site.marked.iter().take(1).flat_map(|&it| site.around(it).take(REACH));
        let beside = around.flat_map(|it| [it].into_iter().chain(tree.children(it).take(FEW)));
        let near: IndexSet<Term> = beside.filter(|&it| site.is_written(it)).collect();
        site.marked.retain(|it| near.contains(it));
        site.near = near.into_iter().collect();
        site
    }

    /// Every edit that might remove the error.
    pub fn repairs(&self) -> Vec<Repair> {
        let mut repairs = Vec::new();
        for &term in &self.near {
            repairs.extend(self.regrouped(term));
            repairs.extend(self.with_operands_swapped(term));
            repairs.extend(self.with_fewer_arguments(term));
            repairs.extend(self.with_a_sibling(term));
        }
        let definitions = self.definitions();
        for &term in self.near.iter().chain(&definitions) {
            repairs.extend(self.with_parameters_swapped(term));
            repairs.extend(self.with_fewer_parameters(term));
            repairs.extend(self.with_another_parameter(term));
        }
        for &term in &self.marked {
            repairs.extend(self.wrapped(term).into_iter().chain(self.unwrapped(term)));
            repairs.extend(self.with_a_type_argument(term));
            repairs.extend(self.with_another_argument(term));
        }
        repairs.extend(self.near.iter().take(1).flat_map(|&it| self.with_another_name(it)));
        repairs.extend(definitions.iter().flat_map(|&it| self.with_a_type_parameter(it)));
        repairs.extend(self.with_other_annotations(&definitions));
        repairs
    }

    pub fn parent(&self, term: Term) -> Option<Term> {
        self.parents.get(&term).copied()
    }

    /// `term`, and the forms that it lies in, from the inside out.
    pub fn around(&self, term: Term) -> impl Iterator<Item = Term> {
        std::iter::successors(Some(term), |&it| self.parent(it))
    }

    /// Whether `term` is an expression with a text of its own, and no part of an expansion.
    pub fn is_written(&self, term: Term) -> bool {
        let span = self.tree.span(term);
        let is_alone = || self.tree.children(term).all(|it| self.tree.span(it) != span);
        is_expression(self.tree, term) && !self.tree.sugar.contains_key(&term) && is_alone()
    }

    /// The forms that bind the names near the error, and the expressions that they bind them to.
    fn definitions(&self) -> Vec<Term> {
        let tree = self.tree;
        let used = references(tree, self.program.root).into_iter();
        let places = used.filter(|it| self.near.contains(&it.term)).filter_map(|it| it.binder);
        let definition = |place: u32| {
            let (form, offset) = tree.descendants(self.program.root).find_map(|form| {
                let offset = place.checked_sub(tree.place(form, 0))? as usize;
                (offset < tree.fields(form).len()).then_some((form, offset))
            })?;
            let value = tree.fields(form)[offset..].iter().find_map(|field| match *field {
                Field::Term(value) if is_expression(tree, value) => Some(value),
                _ => None,
            });
            Some([form].into_iter().chain(value))
        };
        let places: IndexSet<u32> = places.collect();
        places.into_iter().take(FEW).filter_map(definition).flatten().collect()
    }

    /// The names that the program binds around `term`, the innermost first.
    pub fn names_at(&self, term: Term) -> Vec<&str> {
        let names = IndexSet::<_>::from_iter(visible_at(self.tree, self.program.root, term));
        names.into_iter().take(2 * FEW).map(|it| self.tree.names.spelling(it)).collect()
    }

    pub fn is_a_name(&self, term: Term) -> bool {
        self.tree.is(term, &VARIABLE)
    }

    pub fn text(&self, term: Term) -> &str {
        self.program.source.slice(self.tree.span(term))
    }

    /// The span of `term`, with any brackets that do nothing but group it.
    pub fn grouped(&self, term: Term) -> Span {
        let (text, mut span) = (self.program.source.text(), self.tree.span(term));
        while self.is_loose_as_an_argument(&FUNCTION)
            && let Some(before) = text[..span.start()].trim_end().strip_suffix('(')
            && let Some(after) = text[span.end()..].trim_start().strip_prefix(')')
        {
            span = Span::new(before.len(), text.len() - after.len());
        }
        span
    }

    /// The text of `term`, in brackets if it would need them as an argument.
    pub fn operand(&self, term: Term) -> String {
        self.as_an_operand(self.tree.construct(term), self.text(term))
    }

    pub fn as_an_operand(&self, construct: &'static Construct, text: &str) -> String {
        if self.is_loose_as_an_argument(construct) { format!("({text})") } else { text.to_owned() }
    }

    fn is_loose_as_an_argument(&self, construct: &'static Construct) -> bool {
        self.notation.is_loose(&CALL, "e2", || Some(construct))
    }

    /// The repair that puts `text`, which is a `construct`, in the place of `term`.
    pub fn replacing(
        &self,
        term: Term,
        (construct, text): (&'static Construct, String),
        kind: Kind,
        cause: impl Into<String>,
    ) -> Repair {
        let span = self.tree.span(term);
        let is_tight = self.parent(term).is_some_and(|parent| {
            let leaves = self.tree.leaves(parent);
            let own = leaves.iter().find(|it| matches!(it.field, Field::Term(it) if it == term));
            let outer = self.tree.construct(parent);
            own.is_some_and(|it| self.notation.is_loose(outer, it.part.name, || Some(construct)))
        });
        let text = if is_tight && self.grouped(term) == span { format!("({text})") } else { text };
        Repair::new(kind, cause.into(), span, text)
    }

    /// The repair in which the texts at two places in `form` change places.
    pub fn swapping(
        &self,
        form: Term,
        [one, other]: [Span; 2],
        kind: Kind,
        cause: String,
    ) -> Option<Repair> {
        let (span, source) = (self.tree.span(form), self.program.source);
        (one.end() <= other.start() && span.contains(one) && span.contains(other)).then_some(())?;
        let pieces = [
            Span::new(span.start(), one.start()),
            other,
            Span::new(one.end(), other.start()),
            one,
            Span::new(other.end(), span.end()),
        ];
        Some(Repair::new(kind, cause, span, pieces.map(|it| source.slice(it)).concat()))
    }

    /// A call of `function` with all these `arguments` at once.
    pub fn call(&self, function: &str, arguments: &[String]) -> String {
        self.notation.applied_to_rows(&CALL, &[function], arguments)
    }
}

fn is_expression(tree: &Tree, term: Term) -> bool {
    tree.construct(term).sort == Sort::Expression
}
