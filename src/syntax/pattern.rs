//! Reading the patterns that forms are declared with.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::term::{Construct, Part, Role, Sort};

pub(super) type Keywords = IndexSet<String, FxBuildHasher>;

#[derive(Clone)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// Whether the pattern has a space before it.
    pub spaced: bool,
}

#[derive(Clone)]
pub(crate) enum ItemKind {
    Word(usize),
    Open(char),
    Close(char),
    Slot(Slot),
    /// Starts a new row of the rows at this path. It stands for no text.
    Row(Vec<usize>),
    Optional(Vec<Item>),
    /// Its first item is always a [`ItemKind::Row`].
    Repeat {
        items: Vec<Item>,
        separator: Option<Box<Item>>,
    },
}

#[derive(Clone)]
pub(crate) struct Slot {
    pub part: &'static Part,
    /// The index of the part, after those of the rows that it lies in.
    pub path: Vec<usize>,
    pub may_be_unknown: bool,
    /// What binds less tightly than this needs brackets here.
    pub least: u16,
}

impl Item {
    /// The slots in this item, however deep.
    pub fn slots(&self) -> Vec<&Slot> {
        match &self.kind {
            ItemKind::Slot(slot) => vec![slot],
            ItemKind::Optional(items) | ItemKind::Repeat { items, .. } => {
                items.iter().flat_map(Self::slots).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(super) fn read(
    pattern: &str,
    construct: &'static Construct,
    keywords: &mut Keywords,
) -> Result<Vec<Item>, String> {
    let mut reader = PatternReader { rest: pattern, construct, keywords };
    let items = reader.sequence(None)?;
    let named =
        |part: &Part| items.iter().flat_map(Item::slots).any(|slot| slot.part.name == part.name);
    let needed = |part: &&Part| !matches!(part.role, Role::Annotation) && !named(part);
    if let Some(part) = construct.leaves().into_iter().find(needed) {
        return Err(format!("it leaves out `<{}>`", part.name));
    }
    with_rows(items, &[])
}

/// Fails if the form can start a row and leave one of its names or expressions out.
pub(super) fn fills_its_rows(items: &[Item], construct: &'static Construct) -> Result<(), String> {
    for (position, item) in items.iter().enumerate() {
        let path = match &item.kind {
            ItemKind::Row(path) => path,
            ItemKind::Repeat { items, .. } => {
                fills_its_rows(items, construct)?;
                continue;
            }
            _ => continue,
        };
        let starts_another = |item: &&Item| match &item.kind {
            ItemKind::Repeat { items, .. } => {
                matches!(&items[0].kind, ItemKind::Row(it) if it == path)
            }
            kind => matches!(kind, ItemKind::Row(other) if other == path),
        };
        let own = items[position + 1..].iter().take_while(|item| !starts_another(item));
        let filled: Vec<&str> = own.flat_map(Item::slots).map(|slot| slot.part.name).collect();
        let columns = path.iter().fold(construct.parts, |parts, &index| match parts[index].role {
            Role::Rows(columns) => columns,
            _ => parts,
        });
        let is_lacking = |part: &&Part| {
            !matches!(part.role, Role::Annotation | Role::Label | Role::Rows(_))
                && !filled.contains(&part.name)
        };
        if let Some(lacking) = columns.iter().find(is_lacking) {
            let with = filled.first().unwrap_or(&"…");
            return Err(format!(
                "each `<{with}>` needs its own `<{}>`, repeated with it",
                lacking.name
            ));
        }
    }
    Ok(())
}

/// Why a pattern that can be read does not give `construct` what it needs, if it does not.
pub(crate) fn misfit(pattern: &str, construct: &'static Construct) -> Option<String> {
    let items = read(pattern, construct, &mut Keywords::default()).ok()?;
    let slots = || items.iter().flat_map(Item::slots);
    if let Some(slot) = slots().find(|it| it.may_be_unknown && it.part.sort() != Some(Sort::Type)) {
        return Some(format!("only a type can be `?`, and `<{}>` is none", slot.part.name));
    }
    let plain = items.iter().filter(|item| !matches!(item.kind, ItemKind::Optional(_)));
    let required: Vec<&str> = plain.flat_map(Item::slots).map(|slot| slot.part.name).collect();
    let bound = construct.bound().map(|index| construct.parts[index].name);
    let is_lacking = |part: &&Part| {
        construct.sort == Sort::Type && Some(part.name) != bound && !required.contains(&part.name)
    };
    let lacking = construct.parts.iter().filter(|it| it.sort().is_some()).find(is_lacking);
    let lacking = lacking.map(|part| format!("a type cannot leave out its part `<{}>`", part.name));
    lacking.or(fills_its_rows(&items, construct).err())
}

/// The names in the slots of a pattern, each with where it starts.
pub(crate) fn slots_of(pattern: &str) -> impl Iterator<Item = (usize, &str)> {
    pattern
        .match_indices('<')
        .filter_map(|(at, _)| Some((at + 1, slot_at(&pattern[at..])?.0.trim_end_matches('?'))))
}

/// The parts that each repetition holds, in a pattern for a construct that has no rows.
pub(crate) fn repetitions(
    pattern: &str,
    flat: &'static Construct,
) -> Result<Vec<Vec<&'static str>>, String> {
    let items =
        PatternReader { rest: pattern, construct: flat, keywords: &mut Keywords::default() }
            .sequence(None)?;
    let of_item = |item: &Item| {
        let ItemKind::Repeat { items, .. } = &item.kind else { return None };
        Some(match items.iter().any(|inner| matches!(inner.kind, ItemKind::Repeat { .. })) {
            true => Err("a new form cannot have one repetition inside another".to_owned()),
            false => Ok(item.slots().into_iter().map(|slot| slot.part.name).collect()),
        })
    };
    items.iter().filter_map(of_item).collect()
}

struct PatternReader<'a> {
    rest: &'a str,
    construct: &'static Construct,
    keywords: &'a mut Keywords,
}

impl PatternReader<'_> {
    /// Reads items up to and including `closer`.
    fn sequence(&mut self, closer: Option<char>) -> Result<Vec<Item>, String> {
        let mut items = Vec::new();
        loop {
            let spaced = self.rest.starts_with(char::is_whitespace);
            self.rest = self.rest.trim_start();
            let next = self.rest.chars().next();
            if next.is_none_or(|next| ")]}".contains(next)) {
                if next != closer {
                    return Err("its brackets do not match".into());
                }
                self.rest = self.rest.get(1..).unwrap_or("");
                return Ok(items);
            }
            let unit = self.unit(spaced)?;
            match self.rest.trim_start().strip_prefix("...") {
                Some(rest) => {
                    self.rest = rest;
                    items.push(Item {
                        kind: ItemKind::Repeat { items: unit, separator: None },
                        spaced,
                    });
                }
                None => items.extend(unit),
            }
        }
    }

    /// Reads a word, a slot, or all that is in one pair of brackets.
    fn unit(&mut self, spaced: bool) -> Result<Vec<Item>, String> {
        let item = |kind| Item { kind, spaced };
        if let Some((open, close)) = [('(', ')'), ('[', ']'), ('{', '}')]
            .into_iter()
            .find(|&(open, _)| self.rest.starts_with(open))
        {
            self.rest = &self.rest[1..];
            let mut items = self.sequence(Some(close))?;
            if open == '['
                && let Some(kind) = self.suffix(&mut items)
            {
                return Ok(vec![item(kind)]);
            }
            items.insert(0, item(ItemKind::Open(open)));
            items.push(Item { kind: ItemKind::Close(close), spaced: false });
            return Ok(items);
        }
        if let Some((name, rest)) = slot_at(self.rest) {
            self.rest = rest;
            return Ok(vec![item(ItemKind::Slot(self.slot(name)?))]);
        }
        let ends_word = |&(at, character): &(usize, char)| {
            character.is_whitespace()
                || "()[]{}".contains(character)
                || slot_at(&self.rest[at..]).is_some()
        };
        let end = self.rest.char_indices().find(ends_word).map_or(self.rest.len(), |(at, _)| at);
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        Ok(vec![item(ItemKind::Word(self.keywords.insert_full(word.to_owned()).0))])
    }

    /// Reads the `?`, `...` or `,...` that makes square brackets a group and not text.
    fn suffix(&mut self, items: &mut Vec<Item>) -> Option<ItemKind> {
        if let Some(rest) = self.rest.strip_prefix('?') {
            self.rest = rest;
            return Some(ItemKind::Optional(std::mem::take(items)));
        }
        let (separator, rest) = self.rest.split_once("...")?;
        if separator.len() > 1 || separator.contains([' ', ')', ']', '}']) {
            return None;
        }
        self.rest = rest;
        let separator = (!separator.is_empty()).then(|| {
            let kind = ItemKind::Word(self.keywords.insert_full(separator.to_owned()).0);
            Box::new(Item { kind, spaced: !matches!(separator, "," | ";") })
        });
        Some(ItemKind::Repeat { items: std::mem::take(items), separator })
    }

    fn slot(&self, name: &str) -> Result<Slot, String> {
        let bare = name.trim_end_matches('?');
        let Some((part, path)) = find_part(self.construct.parts, bare) else {
            let parts: Vec<_> =
                self.construct.leaves().iter().map(|it| format!("<{}>", it.name)).collect();
            return Err(format!(
                "`<{bare}>` is not one of its construct's parts ({})",
                parts.join(", ")
            ));
        };
        Ok(Slot { part, path, may_be_unknown: bare != name, least: 0 })
    }
}

/// The name in a `<name>` at the start of `text`, and the text after it.
pub(super) fn slot_at(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.strip_prefix('<')?.split_once('>')?;
    let inside = |character: char| character.is_alphanumeric() || "_-?'".contains(character);
    (name.starts_with(char::is_alphabetic) && name.chars().all(inside)).then_some((name, rest))
}

pub(super) fn find_part(parts: &'static [Part], name: &str) -> Option<(&'static Part, Vec<usize>)> {
    parts.iter().enumerate().find_map(|(index, part)| {
        let (part, mut path) = match part.role {
            Role::Rows(columns) => find_part(columns, name)?,
            _ => (part.name == name).then_some((part, Vec::new()))?,
        };
        path.insert(0, index);
        Some((part, path))
    })
}

/// Marks where each row starts: at each turn of a repetition, and otherwise before the first of
/// its parts. `inside` is the path of the rows that an enclosing repetition has started.
fn with_rows(items: Vec<Item>, inside: &[usize]) -> Result<Vec<Item>, String> {
    let marker = |path: &[usize]| Item { kind: ItemKind::Row(path.to_vec()), spaced: false };
    let mut started: Vec<Vec<usize>> = Vec::new();
    let mut filled: Vec<Vec<usize>> = Vec::new();
    let mut marked = Vec::new();
    for mut item in items {
        let rows = common_rows(&item);
        let mut enclosing = rows.as_slice();
        if let ItemKind::Repeat { items, .. } = &mut item.kind {
            if rows.len() <= inside.len() {
                return Err("it repeats parts that are not in rows".into());
            }
            if items
                .iter()
                .all(|it| matches!(it.kind, ItemKind::Optional(_) | ItemKind::Repeat { .. }))
            {
                return Err("it repeats what may be nothing at all".into());
            }
            *items = [vec![marker(&rows)], with_rows(std::mem::take(items), &rows)?].concat();
            enclosing = &rows[..rows.len() - 1];
        }
        if let ItemKind::Optional(items) = &item.kind {
            let plain = |item: &Item| match &item.kind {
                ItemKind::Slot(slot) => matches!(slot.part.role, Role::Annotation | Role::Label),
                kind => !matches!(kind, ItemKind::Repeat { .. }),
            };
            if !items.iter().all(plain) {
                return Err("only keywords, annotations and labels can be optional".into());
            }
        }
        if let ItemKind::Slot(slot) = &item.kind {
            // Naming a part again starts the next row.
            if filled.contains(&slot.path) {
                if rows.len() <= inside.len() {
                    return Err(format!("it has `<{}>` twice", slot.part.name));
                }
                started.retain(|path| !path.starts_with(&rows));
                filled.retain(|path| !path.starts_with(&rows));
            }
            filled.push(slot.path.clone());
        }
        for length in inside.len() + 1..=enclosing.len() {
            if !started.iter().any(|path| *path == enclosing[..length]) {
                started.push(enclosing[..length].to_vec());
                marked.push(marker(&enclosing[..length]));
            }
        }
        marked.push(item);
    }
    Ok(marked)
}

/// The path of the innermost rows that hold every slot of `item`.
fn common_rows(item: &Item) -> Vec<usize> {
    let rows = item.slots().into_iter().map(|slot| &slot.path[..slot.path.len() - 1]);
    let common = rows.reduce(|one, other| {
        &one[..one.iter().zip(other).take_while(|(one, other)| one == other).count()]
    });
    common.unwrap_or(&[]).to_vec()
}
