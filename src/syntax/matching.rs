//! Holding a node against a form: whether the form can spell it, and with which pieces.

use super::form::Form;
use super::notation::Notation;
use super::pattern::{Item, ItemKind, Slot};
use crate::term::internal::{TEXT, UNKNOWN};
use crate::term::{Draft, Field, Role, Term, Tree};

/// A row whose parts are this text stands for more rows like the one before it.
pub(super) const MORE_ROWS: &str = "…";

/// One token or part of a node's text.
pub(super) struct Piece<'a> {
    pub kind: &'a ItemKind,
    pub spaced: bool,
    /// What fills it, if it is a slot.
    pub field: Field,
}

/// What a form asks of one annotation.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    /// Its index among the node's fields.
    pub offset: usize,
    pub optional: bool,
    pub may_be_unknown: bool,
}

pub(super) struct Match<'a> {
    pub form: &'a Form,
    /// A [`ItemKind::Repeat`] among them marks where its turns end.
    pub pieces: Vec<Piece<'a>>,
    pub needs: Vec<Need>,
    /// How many written annotations have no place in the form.
    dropped: usize,
    /// How many annotations the form needs and the node lacks.
    lacking: usize,
}

impl Notation {
    /// The form that spells `term` best, whatever its annotations.
    pub(super) fn best_match<'a>(&'a self, tree: &Tree, term: Term) -> Option<Match<'a>> {
        best(self.forms_of(tree.construct(term)), tree, term)
    }

    /// The annotations that this language has a place for in `term`, or `None` if it has no form
    /// with the right rows.
    pub fn needs(&self, tree: &Tree, term: Term) -> Option<Vec<Need>> {
        let readable = self.forms_of(tree.construct(term)).filter(|form| form.is_read());
        Some(best(readable, tree, term)?.needs)
    }

    /// Whether a form has a place for all of this one node, and needs nothing more.
    pub fn can_write(&self, tree: &Tree, term: Term) -> bool {
        let readable = self.forms_of(tree.construct(term)).filter(|form| form.is_read());
        best(readable, tree, term).is_some_and(|it| (it.dropped, it.lacking) == (0, 0))
    }
}

fn best<'a>(forms: impl Iterator<Item = &'a Form>, tree: &Tree, term: Term) -> Option<Match<'a>> {
    let drafts = Draft::of(tree, term);
    forms
        .filter_map(|form| form.matched(tree, term, &drafts))
        .min_by_key(|found| (found.dropped, found.lacking))
}

impl Form {
    fn matched<'a>(&'a self, tree: &Tree, term: Term, drafts: &[Draft]) -> Option<Match<'a>> {
        let (mut rows, mut written) = (0, 0);
        for field in tree.fields(term) {
            match field {
                Field::Rows(count) => rows += *count as usize,
                Field::Absent => {}
                _ => written += 1,
            }
        }
        let found = Match {
            form: self,
            pieces: Vec::new(),
            needs: Vec::new(),
            dropped: written,
            lacking: 0,
        };
        let mut matcher =
            Matcher { tree, drafts, cursors: Vec::new(), rows_left: rows, spaced: None, found };
        matcher.items(&self.items, false)?;
        (matcher.rows_left == 0).then_some(matcher.found)
    }
}

struct Matcher<'a, 'b> {
    tree: &'b Tree,
    drafts: &'b [Draft],
    /// For the rows at each path, how many have been started.
    cursors: Vec<(&'a [usize], usize)>,
    rows_left: usize,
    /// The spacing of a group, which its first piece takes over.
    spaced: Option<bool>,
    found: Match<'a>,
}

impl<'a, 'b> Matcher<'a, 'b> {
    fn items(&mut self, items: &'a [Item], optional: bool) -> Option<()> {
        for item in items {
            match &item.kind {
                ItemKind::Row(path) => self.start_row(path)?,
                ItemKind::Slot(slot) => self.slot(item, slot, optional)?,
                ItemKind::Optional(inner) => self.optional(item, inner)?,
                ItemKind::Repeat { items, separator } => {
                    self.repeat(item, items, separator.as_deref())?
                }
                _ => self.push(item, Field::Absent),
            }
        }
        Some(())
    }

    fn optional(&mut self, item: &Item, inner: &'a [Item]) -> Option<()> {
        let absent = |slot: &Slot| match self.draft(&slot.path) {
            Some(&Draft::Leaf(Field::Name(label, _), _)) => {
                let position = self.started(&slot.path[..slot.path.len() - 1]);
                self.tree.names.spelling(label).parse() == Ok(position)
            }
            draft => matches!(draft, Some(Draft::Leaf(Field::Absent, _))),
        };
        let left_out = item.slots().into_iter().any(absent);
        let (pieces, spaced) = (self.found.pieces.len(), self.spaced);
        self.spaced = spaced.or(Some(item.spaced));
        self.items(inner, true)?;
        if left_out {
            self.found.pieces.truncate(pieces);
            self.spaced = spaced;
        }
        Some(())
    }

    fn repeat(
        &mut self,
        item: &'a Item,
        items: &'a [Item],
        separator: Option<&'a Item>,
    ) -> Option<()> {
        let ItemKind::Row(path) = &items[0].kind else { return None };
        let Draft::Rows(rows) = self.draft(path)? else { return None };
        for turn in 0..rows.len() - self.started(path) {
            let before = self.found.pieces.len();
            if let Some(separator) = separator.filter(|_| turn > 0) {
                self.push(separator, Field::Absent);
            }
            // A turn that starts with punctuation, as `[, <e>]...` does, keeps the group's spacing.
            let punctuated = matches!(items.get(1)?.kind, ItemKind::Word(_));
            self.spaced = self.spaced.or(Some(item.spaced || (turn > 0 && !punctuated)));
            self.items(items, false)?;
            if let Some(dots) = self.found.pieces[before..].iter().position(|it| self.is_more(it)) {
                let dots = Piece { spaced: true, ..self.found.pieces.remove(before + dots) };
                self.found.pieces.splice(before.., [dots]);
            }
        }
        self.found.pieces.push(Piece { kind: &item.kind, spaced: true, field: Field::Absent });
        Some(())
    }

    fn is_more(&self, piece: &Piece) -> bool {
        matches!(piece.field, Field::Term(text)
            if self.tree.is(text, &TEXT) && self.tree.spelling(self.tree.parts(text)) == MORE_ROWS)
    }

    fn slot(&mut self, item: &'a Item, slot: &Slot, optional: bool) -> Option<()> {
        let &Draft::Leaf(field, offset) = self.draft(&slot.path)? else { return None };
        if let Role::Annotation = slot.part.role {
            self.found.needs.push(Need { offset, optional, may_be_unknown: slot.may_be_unknown });
        }
        match field {
            Field::Absent => self.found.lacking += usize::from(!optional),
            // A `?` says nothing, so it counts as placed only where it may be written.
            Field::Term(written) if self.tree.is(written, &UNKNOWN) && !slot.may_be_unknown => {
                self.found.lacking += 1
            }
            _ => self.found.dropped = self.found.dropped.saturating_sub(1),
        }
        self.push(item, field);
        Some(())
    }

    fn push(&mut self, item: &'a Item, field: Field) {
        let spaced = self.spaced.take().unwrap_or(item.spaced);
        self.found.pieces.push(Piece { kind: &item.kind, spaced, field });
    }

    fn start_row(&mut self, path: &'a [usize]) -> Option<()> {
        let Draft::Rows(rows) = self.draft(path)? else { return None };
        let started = Some(self.started(path) + 1).filter(|&started| started <= rows.len())?;
        self.cursors.retain(|(other, _)| !other.starts_with(path));
        self.cursors.push((path, started));
        self.rows_left -= 1;
        Some(())
    }

    fn started(&self, path: &[usize]) -> usize {
        self.cursors.iter().find(|(other, _)| *other == path).map_or(0, |&(_, started)| started)
    }

    /// The part at `path`, in the rows that are being written.
    fn draft(&self, path: &[usize]) -> Option<&'b Draft> {
        let mut draft = self.drafts.get(*path.first()?)?;
        for depth in 1..path.len() {
            let Draft::Rows(rows) = draft else { return None };
            draft = rows.get(self.started(&path[..depth]).checked_sub(1)?)?.get(path[depth])?;
        }
        Some(draft)
    }
}
