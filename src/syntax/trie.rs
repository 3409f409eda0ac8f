//! Merging forms that begin alike, so that no token is parsed twice.

use super::form::{Form, Position};
use super::grammar::Style;
use super::pattern::{Item, ItemKind};
use crate::term::{Construct, Role, Sort};

/// What a form expects next, without the part that it will fill.
#[derive(PartialEq)]
pub(super) enum Edge {
    Word(usize),
    Open(char),
    Close(char),
    Name,
    /// Where the style tells it from other names.
    TypeName,
    Label,
    Literal(&'static Construct),
    Phrase {
        sort: Sort,
        may_be_unknown: bool,
        least: u16,
    },
    Optional(Vec<Edge>),
    Repeat {
        edges: Vec<Edge>,
        separator: Option<Box<Edge>>,
    },
}

#[derive(Default)]
pub(super) struct Trie {
    /// Those that start with a fixed token come first, so a keyword wins over a name.
    pub branches: Vec<Branch>,
    /// The reading that may end here.
    pub complete: Option<usize>,
    /// The branch for each keyword, and the indexes of those that start with none.
    pub by_keyword: Vec<Option<u16>>,
    pub others: Vec<u16>,
}

pub(super) struct Branch {
    pub edge: Edge,
    /// The forms that go this way.
    pub forms: Vec<usize>,
    pub next: Trie,
}

/// One way to read a form.
pub(super) struct Reading {
    pub form: usize,
    position: Position,
    pub construct: &'static Construct,
    pub items: Vec<Item>,
}

/// All the forms of one sort.
#[derive(Default)]
pub(super) struct Forms {
    pub trie: Trie,
    /// The forms that go on from an operand.
    pub sequels: Trie,
    pub readings: Vec<Reading>,
}

enum Clash {
    /// This form starts too much alike.
    Form(usize),
    /// This reading is of the very same text.
    Reading(usize),
}

impl Forms {
    /// This also gives each form that was left out, with the earlier one that it clashes with.
    pub fn merged(mut readings: Vec<Reading>, style: Style) -> (Self, Vec<(usize, usize)>) {
        let (mut clashes, mut unrolled) = (Vec::new(), Vec::new());
        'again: loop {
            let (mut trie, mut sequels) = (Trie::default(), Trie::default());
            for (index, Reading { form, construct, items, position }) in readings.iter().enumerate()
            {
                let mut edges = Edge::all(items, construct, style);
                let Err(rival) = (match position {
                    Position::Start => trie.insert(index, *form, edges),
                    Position::AfterOperand => sequels.insert(index, *form, edges.split_off(1)),
                    Position::Command => {
                        edges.truncate(edges.len() - 2);
                        trie.insert(index, *form, edges)
                    }
                }) else {
                    continue;
                };
                let (form, rival) = (
                    *form,
                    match rival {
                        Clash::Form(rival) => rival,
                        Clash::Reading(earlier) => readings[earlier].form,
                    },
                );
                // `(<A> ... -> <B>)` can share its start with `(<A> * <B>)` once its first turn stands apart.
                let may_unroll = |reading: &Reading| {
                    [form, rival].contains(&reading.form)
                        && !unrolled.contains(&reading.form)
                        && reading.unrolled().is_some()
                };
                match readings.iter().position(may_unroll) {
                    Some(at) => {
                        unrolled.push(readings[at].form);
                        readings.splice(at..=at, readings[at].unrolled().into_iter().flatten());
                    }
                    None => {
                        clashes.push((form, rival));
                        readings.retain(|it| it.form != form);
                    }
                }
                continue 'again;
            }
            trie.index();
            sequels.index();
            return (Self { trie, sequels, readings }, clashes);
        }
    }
}

impl Reading {
    pub fn of(index: usize, Form { construct, items, position, .. }: &Form) -> Self {
        Self { form: index, position: *position, construct, items: items.clone() }
    }

    /// The same, as one reading without its first repetition and one with at least one turn of it.
    fn unrolled(&self) -> Option<[Self; 2]> {
        let at = self.items.iter().position(|item| matches!(item.kind, ItemKind::Repeat { .. }))?;
        let ItemKind::Repeat { items: turn, separator: None } = &self.items[at].kind else {
            return None;
        };
        let (before, after) = self.items.split_at(at);
        Some(
            [[before, &after[1..]].concat(), [before, turn, after].concat()]
                .map(|items| Self { items, ..*self }),
        )
    }
}

impl Trie {
    fn insert(&mut self, reading: usize, form: usize, edges: Vec<Edge>) -> Result<(), Clash> {
        let mut trie = self;
        for edge in edges {
            let index = trie.branches.iter().position(|branch| branch.edge == edge);
            if index.is_none()
                && let Some(rival) = trie.branches.iter().find(|it| it.edge.rivals(&edge))
            {
                return Err(Clash::Form(rival.forms[0]));
            }
            let index = index.unwrap_or_else(|| {
                let place = if edge.is_fixed() {
                    trie.branches.partition_point(|it| it.edge.is_fixed())
                } else {
                    trie.branches.len()
                };
                trie.branches
                    .insert(place, Branch { edge, forms: Vec::new(), next: Trie::default() });
                place
            });
            trie.branches[index].forms.push(form);
            trie = &mut trie.branches[index].next;
        }
        match trie.complete {
            Some(earlier) => return Err(Clash::Reading(earlier)),
            None => trie.complete = Some(reading),
        }
        Ok(())
    }

    /// The readings that end where another goes on with a phrase, as `fold [T]` does.
    pub fn open_ended(&self) -> Vec<usize> {
        let goes_on = self.branches.iter().any(|it| matches!(it.edge, Edge::Phrase { .. }));
        let inner = self.branches.iter().flat_map(|branch| branch.next.open_ended());
        self.complete.filter(|_| goes_on).into_iter().chain(inner).collect()
    }

    /// Readies [`branch_for`](Self::branch_for), once every form is in.
    fn index(&mut self) {
        for (branch, index) in self.branches.iter_mut().zip(0..) {
            branch.next.index();
            let Edge::Word(keyword) = branch.edge else {
                self.others.push(index);
                continue;
            };
            self.by_keyword.resize(self.by_keyword.len().max(keyword + 1), None);
            self.by_keyword[keyword] = Some(index);
        }
    }
}

impl Edge {
    pub fn all(items: &[Item], construct: &'static Construct, style: Style) -> Vec<Self> {
        items.iter().filter_map(|item| Self::of(item, construct, style)).collect()
    }

    fn of(item: &Item, construct: &'static Construct, style: Style) -> Option<Self> {
        Some(match &item.kind {
            ItemKind::Row(_) => return None,
            ItemKind::Word(keyword) => Self::Word(*keyword),
            ItemKind::Open(_) if style == Style::Brackets => Self::Open('{'),
            ItemKind::Close(_) if style == Style::Brackets => Self::Close('}'),
            ItemKind::Open(bracket) => Self::Open(*bracket),
            ItemKind::Close(bracket) => Self::Close(*bracket),
            ItemKind::Slot(slot) => match slot.part.role {
                _ if let Some(sort) = slot.part.sort() => {
                    Self::Phrase { sort, may_be_unknown: slot.may_be_unknown, least: slot.least }
                }
                _ if slot.part.names_a_type() && style == Style::Ml => Self::TypeName,
                Role::Literal => Self::Literal(construct),
                Role::Label => Self::Label,
                _ => Self::Name,
            },
            ItemKind::Optional(items) => Self::Optional(Self::all(items, construct, style)),
            ItemKind::Repeat { items, separator } => Self::Repeat {
                edges: Self::all(items, construct, style),
                separator: separator
                    .as_ref()
                    .and_then(|it| Self::of(it, construct, style))
                    .map(Box::new),
            },
        })
    }

    /// Whether this is one fixed token. Those are tried before parts are.
    pub fn is_fixed(&self) -> bool {
        matches!(self, Self::Word(_) | Self::Open(_) | Self::Close(_))
    }

    pub fn is_one_token(&self) -> bool {
        self.is_fixed()
            || matches!(self, Self::Name | Self::TypeName | Self::Label | Self::Literal(_))
    }

    /// Whether two different edges could start with the same name, so that the parser could not
    /// choose between them without going back.
    fn rivals(&self, other: &Self) -> bool {
        use Edge::{Label, Name, Phrase, TypeName};
        matches!(
            (self.first(), other.first()),
            (Name | Label | Phrase { .. }, Name | Label | Phrase { .. })
                | (TypeName, Phrase { sort: Sort::Type, .. })
                | (Phrase { sort: Sort::Type, .. } | TypeName, TypeName)
        )
    }

    fn first(&self) -> &Self {
        match self {
            Self::Optional(edges) | Self::Repeat { edges, .. } => {
                edges.first().map_or(self, Self::first)
            }
            _ => self,
        }
    }
}
