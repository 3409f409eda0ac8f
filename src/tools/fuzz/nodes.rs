//! Making one node of a form, with holes for its subterms and random names and literals.

use std::rc::Rc;

use fastrand::Rng;

use crate::language::Tables;
use crate::source::Span;
use crate::syntax::{Form, Item, ItemKind, Notation};
use crate::term::calculus::TYPE_NAME;
use crate::term::internal::HOLE;
use crate::term::{Draft, Field, Name, Part, Role, Term, Tree};

/// The names in scope, in groups that were bound together.
#[derive(Clone, Default)]
pub(super) struct InScope {
    groups: Vec<Rc<[Name]>>,
    types: Vec<Name>,
}

impl InScope {
    pub fn with(&self, binders: &[Name]) -> Self {
        let new = (!binders.is_empty()).then(|| binders.into());
        Self { groups: self.groups.iter().cloned().chain(new).collect(), types: self.types.clone() }
    }

    pub fn with_types(mut self, binders: Vec<Name>) -> Self {
        self.types.extend(binders);
        self
    }

    pub fn type_count(&self) -> usize {
        self.types.len()
    }

    pub fn names(&self) -> Vec<Name> {
        self.groups.concat()
    }

    pub fn len(&self) -> usize {
        self.groups.iter().map(|group| group.len()).sum()
    }
}

pub(super) struct NodeMaker<'a> {
    notation: &'a Notation,
    infers: bool,
    random: Rng,
    binders: usize,
    /// The names that the arms of this node are to be for, last first.
    tags: Vec<Name>,
    /// The labels that the rows of this node are to have, last first.
    labels: Vec<&'static str>,
    /// Whether to give every repetition one turn, and to write every annotation.
    plain: bool,
    /// Whether this program may have several bindings or arguments in one form, or none.
    rows_vary: bool,
}

impl<'a> NodeMaker<'a> {
    pub fn new(tables: &'a Tables, seed: u64) -> Self {
        Self {
            notation: &tables.notation,
            infers: tables.rules.fit.dynamic.is_none(),
            random: Rng::with_seed(seed),
            binders: 0,
            tags: Vec::new(),
            labels: Vec::new(),
            plain: false,
            rows_vary: false,
        }
    }

    pub fn restart(&mut self) {
        self.binders = 0;
        self.rows_vary = self.random.u32(0..3) == 0;
    }

    /// A node that shows the form's shape, whether or not its names are bound.
    pub fn sample(&mut self, tree: &mut Tree, form: &Form) -> Term {
        let scope = InScope::default().with(&[tree.name("a")]);
        self.plain = true;
        let node = self.node(tree, form, &scope);
        self.plain = false;
        node.unwrap_or_else(|| tree.add(&HOLE, Span::default(), ()))
    }

    /// Nothing if the form needs a name and none is in scope.
    pub fn node(&mut self, tree: &mut Tree, form: &Form, scope: &InScope) -> Option<Term> {
        self.tags.clear();
        if form.construct.leaves().iter().any(|part| matches!(part.role, Role::Tag)) {
            let group = self.recent(&scope.groups)?;
            self.tags.extend(group.iter().rev());
        }
        let has_labels =
            form.construct.leaves().iter().any(|part| matches!(part.role, Role::Label));
        if has_labels {
            // Few labels, and mostly in one order, so that two types often agree.
            self.labels = vec!["d", "c", "b", "a"];
            if self.random.u32(0..3) == 0 {
                self.labels.swap(2, 3);
            }
        }
        let mut drafts = Draft::blank(form.construct.parts);
        self.items(tree, form, &form.items, scope, &mut drafts)?;
        if has_labels {
            tree.number_rows(form.construct.parts, &mut drafts, Span::default());
        }
        let mut fields = Vec::new();
        Draft::flatten(&drafts, &mut fields);
        Some(tree.add_fields(form.construct, Span::default(), &fields))
    }

    fn items(
        &mut self,
        tree: &mut Tree,
        form: &Form,
        items: &[Item],
        scope: &InScope,
        drafts: &mut [Draft],
    ) -> Option<()> {
        let has_row = |drafts: &mut [Draft], path| matches!(Draft::at(drafts, path), Some(Draft::Rows(rows)) if !rows.is_empty());
        for item in items {
            match &item.kind {
                ItemKind::Slot(slot) => {
                    *Draft::at(drafts, &slot.path)? =
                        Draft::Leaf(self.field(tree, form, slot.part, scope)?, 0)
                }
                ItemKind::Row(path) => Draft::add_row(drafts, form.construct.parts, path),
                ItemKind::Optional(inner)
                    if item.slots().is_empty()
                        || self.plain
                        || self.random.u32(0..8) < self.eighths(form, item) =>
                {
                    self.items(tree, form, inner, scope, drafts)?;
                }
                ItemKind::Repeat { items, .. } => {
                    let ItemKind::Row(path) = &items[0].kind else { return None };
                    let turns = match self.random.u32(0..16) {
                        _ if item
                            .slots()
                            .iter()
                            .any(|slot| matches!(slot.part.role, Role::Tag)) =>
                        {
                            self.tags.len()
                        }
                        _ if self.plain => 1,
                        0..8 if has_row(drafts, path) => 0,
                        _ if !self.rows_vary
                            && !item
                                .slots()
                                .iter()
                                .any(|it| matches!(it.part.role, Role::Label)) =>
                        {
                            1
                        }
                        0 => 0,
                        1..11 => 1,
                        _ => 2,
                    };
                    (0..turns).try_for_each(|_| self.items(tree, form, items, scope, drafts))?;
                }
                _ => {}
            }
        }
        Some(())
    }

    fn field(
        &mut self,
        tree: &mut Tree,
        form: &Form,
        part: &Part,
        scope: &InScope,
    ) -> Option<Field> {
        let name = match part.role {
            Role::Literal => {
                return Some(
                    tree.add_datum(self.random.choice(self.notation.samples(form.construct))?),
                );
            }
            Role::Reference => *self.recent(&scope.names())?,
            Role::Tag => self.tags.pop()?,
            Role::Label => tree.name(self.labels.pop()?),
            Role::TypeName
                if *form.construct == TYPE_NAME
                    && !scope.types.is_empty()
                    && self.random.u32(0..16) > 0 =>
            {
                *self.random.choice(&scope.types)?
            }
            // A free name is a base type, which a binder of that name must not capture.
            Role::TypeName if *form.construct == TYPE_NAME => tree.name("Y"),
            Role::TypeBinder { .. } => {
                tree.name(if scope.types.is_empty() == (self.random.u32(0..4) > 0) {
                    "X"
                } else {
                    "Y"
                })
            }
            // Few names, so that declarations often share one.
            Role::TypeName => tree.name(if self.random.u32(0..6) == 0 { "u" } else { "t" }),
            Role::Binder { .. } if scope.len() > 0 && self.random.u32(0..12) == 0 => {
                *self.recent(&scope.names())?
            }
            Role::Binder { .. } => self.new_name(tree),
            _ => return Some(Field::Term(tree.add(&HOLE, Span::default(), ()))),
        };
        Some(Field::Name(name.symbol, name.span))
    }

    /// How often an optional part of a form is written. Most annotations are best left to inference.
    fn eighths(&self, form: &Form, optional: &Item) -> u32 {
        match optional.slots()[0].part.role {
            Role::Label => 7,
            _ if form.construct.bound().is_some() || !self.infers => 4,
            _ => 1,
        }
    }

    fn new_name(&mut self, tree: &mut Tree) -> Name {
        loop {
            let spelling = plain_name(self.binders);
            self.binders += 1;
            if self.notation.can_name(&spelling) {
                return tree.name(&spelling);
            }
        }
    }

    /// One of `items`, and more often a later one.
    fn recent<'b, T>(&mut self, items: &'b [T]) -> Option<&'b T> {
        let mut draw = || self.random.usize(0..items.len().max(1));
        items.get(draw().max(draw()))
    }
}

/// `a`, `b`, `c` and so on, without the letters that types are named by.
pub(super) fn plain_name(index: usize) -> String {
    const LETTERS: &[u8] = b"abcdefghjkmnpqrs";
    let letter = char::from(LETTERS[index % LETTERS.len()]);
    match index / LETTERS.len() {
        0 => letter.to_string(),
        round => format!("{letter}{round}"),
    }
}
