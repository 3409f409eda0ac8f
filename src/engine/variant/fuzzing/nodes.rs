//! Making one node of a form, with holes for its subterms and random names and literals.

use fastrand::Rng;

use super::places::InScope;
use crate::source::Span;
use crate::syntax::{Form, Item, ItemKind, Notation};
use crate::tables::Tables;
use crate::term::calculus::TYPE_NAME;
use crate::term::internal::HOLE;
use crate::term::{Draft, Field, Name, Part, Role, Term, Tree};

/// How many names can be in scope before one must hide another.
const NAMES: usize = 48;

pub(super) struct NodeMaker<'a> {
    notation: &'a Notation,
    infers: bool,
    random: Rng,
    /// The names to bind, in the order in which they are taken.
    names: Vec<Name>,
    /// Those that this node has bound so far.
    siblings: Vec<Name>,
    /// The names that the arms of this node are to be for, last first.
    tags: Vec<Name>,
    /// The labels that the rows of this node are to have, last first.
    labels: Vec<Name>,
    /// Whether to give every repetition one turn, and to write every annotation.
    plain: bool,
    /// If programs of one type are wanted, the labels of each part of that type. Each type variable
    /// then gets a name of its own, though a search for faults wants them to clash.
    pub aim: Option<Vec<Vec<Name>>>,
}

impl<'a> NodeMaker<'a> {
    pub fn new(tables: &'a Tables, tree: &mut Tree, seed: u64) -> Self {
        let spellings = (0..NAMES).map(plain_name).filter(|it| tables.notation.can_name(it));
        Self {
            notation: &tables.notation,
            infers: tables.rules.fit.dynamic.is_none(),
            random: Rng::with_seed(seed),
            names: spellings.map(|it| tree.name(&it)).collect(),
            siblings: Vec::new(),
            tags: Vec::new(),
            labels: Vec::new(),
            plain: false,
            aim: None,
        }
    }

    /// A node that shows the form's shape, whether or not its names are bound.
    pub fn sample(&mut self, tree: &mut Tree, form: &Form) -> Term {
        let scope = InScope { groups: vec![[tree.name("a")].into()], types: Vec::new() };
        self.plain = true;
        let node = self.node(tree, form, &scope);
        self.plain = false;
        node.unwrap_or_else(|| tree.add(&HOLE, Span::default(), ()))
    }

    /// Returns `None` if the form needs a name and none is in scope.
    pub fn node(&mut self, tree: &mut Tree, form: &Form, scope: &InScope) -> Option<Term> {
        self.tags.clear();
        self.siblings.clear();
        if form.construct.has_part(&|role| matches!(role, Role::Tag)) {
            let group = self.recent(&scope.groups)?;
            self.tags.extend(group.iter().rev());
        }
        let has_labels = form.construct.has_part(&|role| matches!(role, Role::Label));
        if let Some(aim) = self.aim.as_ref().filter(|_| has_labels) {
            self.labels = self.random.choice(aim)?.iter().rev().copied().collect();
            if !form.construct.parts.iter().any(|part| matches!(part.role, Role::Rows(_))) {
                self.random.shuffle(&mut self.labels);
            }
        } else if has_labels {
            // Few labels, and mostly in one order, so that two types often agree.
            self.labels = ["d", "c", "b", "a"].map(|label| tree.name(label)).into();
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
                        _ if self.aim.is_some()
                            && item
                                .slots()
                                .iter()
                                .any(|slot| matches!(slot.part.role, Role::Label)) =>
                        {
                            self.labels.len()
                        }
                        _ if self.plain => 1,
                        0..8 if has_row(drafts, path) => 0,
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
            Role::Reference => *self.recent(&Vec::from_iter(scope.names()))?,
            Role::Tag => self.tags.pop()?,
            Role::Label => self.labels.pop()?,
            Role::TypeName
                if *form.construct == TYPE_NAME
                    && !scope.types.is_empty()
                    && self.random.u32(0..16) > 0 =>
            {
                *self.random.choice(&scope.types)?
            }
            // A free name is a base type, which a binder of that name must not capture.
            Role::TypeName if *form.construct == TYPE_NAME => tree.name("Y"),
            Role::TypeBinder { .. } if self.aim.is_some() => {
                tree.name(["X", "Y", "Z", "W", "V"].get(scope.types.len())?)
            }
            Role::TypeBinder { .. } => {
                tree.name(if scope.types.is_empty() == (self.random.u32(0..4) > 0) {
                    "X"
                } else {
                    "Y"
                })
            }
            // Few names, so that declarations often share one.
            Role::TypeName => tree.name(if self.random.u32(0..6) == 0 { "u" } else { "t" }),
            Role::Binder { .. } => self.new_name(scope)?,
            _ => return Some(Field::Term(tree.add(&HOLE, Span::default(), ()))),
        };
        Some(Field::Name(name.symbol, name.span))
    }

    /// How often an optional part of a form is written. Most annotations are best left to inference.
    fn eighths(&self, form: &Form, optional: &Item) -> u32 {
        match optional.slots()[0].part.role {
            Role::Label => 7 + u32::from(self.aim.is_some()),
            _ if form.construct.bound().is_some() || !self.infers => 4,
            _ => 1,
        }
    }

    /// The first name that hides no other. Names come to be shared by a change to the program.
    fn new_name(&mut self, scope: &InScope) -> Option<Name> {
        let mut taken = scope.names().chain(self.siblings.iter().copied());
        let is_free = |name: &&Name| taken.clone().all(|it| it.symbol != name.symbol);
        let name = self.names.iter().find(is_free).copied().or_else(|| taken.next())?;
        self.siblings.push(name);
        Some(name)
    }

    /// One of `items`, and more often a later one.
    pub fn recent<'b, T>(&mut self, items: &'b [T]) -> Option<&'b T> {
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
