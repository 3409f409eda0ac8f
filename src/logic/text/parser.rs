//! A parser for any grammar, which finds each reading of a text.
//!
//! It reads a phrase from its left corner: first what starts with a token, and then each form that
//! takes what has been read as its first operand. Every question is asked once and remembered, and
//! equal trees are one tree, so forms that start alike and sorts that overlap cost nothing extra.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::furthest::Furthest;
use super::{Leaf, Lexed};
use crate::diagnostic::Diagnostic;
use crate::logic::grammar::*;
use crate::source::Snippet;
use crate::syntax::NESTING_LIMIT;
use crate::term::descend;

/// How many trees may be made for each token, and beyond that. Only an ambiguous text needs more.
const TREES_PER_TOKEN: usize = 40;
const SPARE_TREES: usize = 200_000;
/// A text of up to this many tokens is read again with every length of each last operand.
const PATIENT_LIMIT: usize = 2_000;

/// An index into [`Parser::trees`].
pub(crate) type Tree = u32;
type Children = SmallVec<[Tree; 4]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// A token, with its sort if it is a name.
    Leaf(usize, SortId),
    Node {
        form: FormId,
        start: u32,
        children: Children,
    },
}

/// One way to read the tokens from some place up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    sort: SortId,
    pub end: usize,
    pub tree: Tree,
    /// An operator of this level or above would belong to an operand at the right end.
    reach: u16,
    /// The level of its outermost form, if that starts with an operand.
    level: u16,
    /// Two trees for one stretch within it.
    pub rivals: Option<[Tree; 2]>,
}

impl Reading {
    fn closed(sort: SortId, end: usize, tree: Tree) -> Self {
        Self { sort, end, tree, reach: u16::MAX, level: 0, rivals: None }
    }

    fn meet(&mut self, other: Self) {
        let own = (self.tree != other.tree).then_some([self.tree, other.tree]);
        self.rivals = self.rivals.or(other.rivals).or(own);
    }
}

/// A production, as far as it has been read.
#[derive(Clone)]
struct Progress {
    production: usize,
    start: usize,
    children: Children,
    /// Its `end`, `reach` and `rivals` so far.
    reading: Reading,
}

pub(crate) struct Parser<'a> {
    pub lexed: Lexed<'a>,
    pub(super) grammar: &'a Grammar,
    /// Each tree, with its tokens.
    pub(super) trees: IndexMap<Shape, Range<usize>, FxBuildHasher>,
    known: FxHashMap<(Slot, u16, usize), Rc<[Reading]>>,
    /// Whether a last operand is tried at every length, and not only at its longest.
    is_patient: bool,
    depth: usize,
    pub(super) furthest: Furthest,
    /// The first two readings of one stretch that were seen, and where a limit was reached.
    pub(super) first_rivals: Option<[Tree; 2]>,
    pub(super) too_deep: Option<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(grammar: &'a Grammar, text: Snippet<'a>, mode: Mode) -> Result<Self, Diagnostic> {
        let lexed = Lexed::new(grammar, text, mode);
        lexed.fault().map_or(Ok(()), Err)?;
        Ok(Self {
            lexed,
            grammar,
            trees: IndexMap::default(),
            known: FxHashMap::default(),
            is_patient: false,
            depth: 0,
            furthest: Furthest::default(),
            first_rivals: None,
            too_deep: None,
        })
    }

    /// Reads the whole text as the first of `goals` that it can be.
    pub fn read(&mut self, goals: &[Slot]) -> Result<(Slot, Tree), Diagnostic> {
        let all = 0..self.lexed.tokens.len();
        self.either_way(|parser| parser.first_of(goals, all.clone()))
    }

    /// Reads a premise, which may have `not` before it and dots after it.
    pub fn read_premise(&mut self) -> Result<Tree, Diagnostic> {
        self.either_way(|parser| parser.premise(0..parser.lexed.tokens.len()))
    }

    pub(super) fn either_way<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<Option<T>, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if let Some(found) = read(self)? {
            return Ok(found);
        }
        let complaint = self.complaint();
        if self.lexed.tokens.len() > PATIENT_LIMIT {
            return Err(complaint);
        }
        self.is_patient = true;
        self.known.clear();
        match read(self) {
            Err(_) if self.is_overgrown() => Err(complaint),
            found => found?.ok_or(complaint),
        }
    }

    fn premise(&mut self, tokens: Range<usize>) -> Result<Option<Tree>, Diagnostic> {
        let goals = [JUDGMENTS, COMPARISONS, CONDITIONS, SEQUENCE_CONDITIONS].map(Slot::One);
        if let Some((_, tree)) = self.first_of(&goals, tokens.clone())? {
            return Ok(Some(tree));
        }
        // Final dots repeat a premise with `not` only if they are no part of what follows that.
        if tokens.len() > 2
            && self.is_word(tokens.start, "not")
            && let Some((_, inner)) = self.first_of(&goals, tokens.start + 1..tokens.end)?
        {
            return Ok(Some(self.node(NOT, smallvec![inner], tokens)));
        }
        let (form, inner) = match tokens.len() {
            2.. if self.is_word(tokens.end - 1, "...") => (EACH, tokens.start..tokens.end - 1),
            2.. if self.is_word(tokens.start, "not") => (NOT, tokens.start + 1..tokens.end),
            _ => return Ok(None),
        };
        Ok(self.premise(inner)?.map(|inner| self.node(form, smallvec![inner], tokens)))
    }

    fn first_of(
        &mut self,
        goals: &[Slot],
        tokens: Range<usize>,
    ) -> Result<Option<(Slot, Tree)>, Diagnostic> {
        for &goal in goals {
            let readings = self.readings(goal, 0, tokens.start);
            if self.too_deep.is_some() || self.is_overgrown() {
                return Err(self.beyond_limits());
            }
            match readings.iter().find(|reading| reading.end == tokens.end) {
                Some(&Reading { rivals: Some(rivals), .. }) => return Err(self.ambiguity(rivals)),
                Some(reading) => return Ok(Some((goal, reading.tree))),
                None => readings.iter().for_each(|reading| self.furthest.expect_end(reading.end)),
            }
        }
        Ok(None)
    }

    pub(super) fn is_overgrown(&self) -> bool {
        self.trees.len() > SPARE_TREES + TREES_PER_TOKEN * self.lexed.tokens.len().min(SPARE_TREES)
    }

    fn is_word(&self, index: usize, word: &str) -> bool {
        self.grammar.tokens.get_index_of(word).is_some_and(|token| self.lexed.is(index, token))
    }

    fn node(&mut self, form: FormId, children: Children, tokens: Range<usize>) -> Tree {
        self.tree(Shape::Node { form, start: tokens.start as u32, children }, tokens)
    }

    fn tree(&mut self, shape: Shape, tokens: Range<usize>) -> Tree {
        self.trees.insert_full(shape, tokens).0 as Tree
    }

    /// Each reading of a slot from `start` with no bare operator below `least`, the shortest first.
    pub(super) fn readings(&mut self, slot: Slot, least: u16, start: usize) -> Rc<[Reading]> {
        if let Some(known) = self.known.get(&(slot, least, start)) {
            return known.clone();
        }
        if self.depth > NESTING_LIMIT {
            self.too_deep.get_or_insert(start);
        }
        if self.too_deep.is_some() || self.is_overgrown() {
            return Rc::new([]);
        }
        self.depth += 1;
        let found: Rc<[Reading]> = descend(|| match slot {
            Slot::One(sort) => self.phrases(sort, least, start).into(),
            _ => self.sequences(slot, start).into(),
        });
        self.depth -= 1;
        if found.is_empty() {
            self.furthest.expect_sort(start, slot.sort());
        }
        self.known.insert((slot, least, start), found.clone());
        found
    }

    fn phrases(&mut self, goal: SortId, least: u16, start: usize) -> Vec<Reading> {
        let grammar = self.grammar;
        let starts = grammar.tables.starts[goal];
        let (mut pending, mut found) = (self.openings(starts, start), Vec::<Reading>::new());
        // The shortest is extended first, so that by then all of its rivals are known.
        while let Some(shortest) = (0..pending.len()).min_by_key(|&index| pending[index].end) {
            let left = pending.swap_remove(shortest);
            if grammar.is_within(left.sort, goal) {
                match found.last_mut().filter(|last| last.end == left.end) {
                    Some(last) => {
                        last.meet(left);
                        last.reach = last.reach.min(left.reach);
                    }
                    None => found.push(left),
                }
            }
            self.first_rivals = self.first_rivals.or(left.rivals);
            for &index in &grammar.tables.by_operand {
                let production = &grammar.productions[index];
                let least = if grammar.is_within(production.sort, goal) { least } else { 0 };
                if self.may_use(production, starts)
                    && self.takes(production, left, least)
                    && !self.is_overgrown()
                {
                    let reading = Reading { reach: u16::MAX, ..left };
                    let progress = Progress {
                        production: index,
                        start,
                        children: smallvec![left.tree],
                        reading,
                    };
                    self.go_on(progress, 1, &mut pending);
                }
            }
        }
        found
    }

    fn may_use(&self, production: &Production, starts: Sorts) -> bool {
        let is_for_rules =
            || matches!(self.grammar.role(production.form), Role::Builtin(_) | Role::Function(_));
        starts & only(production.sort) != 0 && (self.lexed.mode == Mode::Rule || !is_for_rules())
    }

    /// Whether a production may have `left` as its first operand.
    fn takes(&self, production: &Production, left: Reading, least: u16) -> bool {
        let grammar = self.grammar;
        let may_follow = match grammar.symbols(production.form).get(1) {
            Some(&Symbol::Token(token)) => {
                !production.conflicts[0] || self.lexed.is(left.end, token)
            }
            Some(Symbol::Part) if production.conflicts[0] => {
                !self.is_an_operator(left.end, production.sort)
            }
            _ => true,
        };
        let binds = match production.precedence {
            _ if !production.conflicts[0] => true,
            Some(Precedence { level, side }) => {
                least <= level && level < left.reach && (side == Side::Left || left.level != level)
            }
            None => left.reach > 0,
        };
        grammar.is_within(left.sort, production.slots[0].sort()) && binds && may_follow
    }

    /// Whether a token joins two operands. Then `a - b` is not `a` applied to `- b`.
    fn is_an_operator(&self, index: usize, sort: SortId) -> bool {
        let grammar = self.grammar;
        grammar.tables.by_operand.iter().map(|&it| &grammar.productions[it]).any(|production| {
            matches!(grammar.symbols(production.form), &[_, Symbol::Token(token), Symbol::Part] if self.lexed.is(index, token))
                && production.conflicts[0]
                && grammar.is_within(production.sort, sort)
        })
    }

    /// The readings that do not start with an operand.
    fn openings(&mut self, starts: Sorts, start: usize) -> Vec<Reading> {
        let (grammar, mut found) = (self.grammar, Vec::new());
        let (spells, leaf) = self
            .lexed
            .tokens
            .get(start)
            .map_or((&[][..], Leaf::Nothing), |it| (it.spells, it.leaf));
        for sort in members(starts).filter(|&sort| sort >= FIRST_DECLARED) {
            let own = match leaf {
                Leaf::Number if grammar.sorts[sort].kind == Kind::Number => HOLES,
                Leaf::Name(sorts) if sorts & only(sort) != 0 => sort,
                Leaf::Metavariable(own) if own == sort => HOLES,
                Leaf::Question => HOLES,
                _ => continue,
            };
            found.push(Reading::closed(
                sort,
                start + 1,
                self.tree(Shape::Leaf(start, own), start..start + 1),
            ));
        }
        let by_token = spells.iter().flat_map(|&token| &grammar.tables.by_token[token]);
        for &production in by_token.chain(&grammar.tables.by_sequence) {
            if self.may_use(&grammar.productions[production], starts) {
                let reading = Reading::closed(HOLES, start, 0);
                self.go_on(
                    Progress { production, start, children: Children::new(), reading },
                    0,
                    &mut found,
                );
            }
        }
        if self.is_word(start, "(") {
            self.add_groups(starts, start, &mut found);
        }
        found
    }

    /// Round brackets group, except where they read as a form.
    fn add_groups(&mut self, starts: Sorts, start: usize, found: &mut Vec<Reading>) {
        let (grammar, forms) = (self.grammar, found.len());
        let may_group = |&sort: &SortId| {
            matches!(grammar.sorts[sort].kind, Kind::Forms | Kind::Number)
                && (sort != JUDGMENTS || self.lexed.mode == Mode::Rule)
        };
        for sort in Vec::from_iter(members(starts).filter(may_group)) {
            for inner in self.readings(Slot::One(sort), 0, start + 1).iter() {
                let is_a_form = |form: &Reading| {
                    form.end == inner.end + 1
                        && grammar.tables.overlaps[form.sort] & only(sort) != 0
                };
                if !self.is_word(inner.end, ")") {
                    self.furthest.expect_closer(inner.end, start);
                } else if !found[..forms].iter().any(is_a_form) {
                    found.push(Reading {
                        rivals: inner.rivals,
                        ..Reading::closed(sort, inner.end + 1, inner.tree)
                    });
                }
            }
        }
    }

    /// Reads a production on from its symbol at `index`, and adds each way in which it ends.
    fn go_on(&mut self, mut progress: Progress, mut index: usize, found: &mut Vec<Reading>) {
        let production = &self.grammar.productions[progress.production];
        let symbols = self.grammar.symbols(production.form);
        while let Some(&Symbol::Token(token)) = symbols.get(index) {
            if !self.lexed.is(progress.reading.end, token) {
                return self.furthest.expect_token(
                    progress.reading.end,
                    token,
                    progress.production,
                    progress.start,
                );
            }
            (progress.reading.end, index) = (progress.reading.end + 1, index + 1);
        }
        let Some(&slot) = production.slots.get(progress.children.len()) else {
            return self.finish(progress, found);
        };
        let is_last = index + 1 == symbols.len();
        // The least level of an operator in this operand, if precedence has a say in it.
        let least = match production.precedence {
            _ if !is_last || !production.conflicts[1] => None,
            Some(precedence) => Some(precedence.least(Side::Right)),
            None => (!production.conflicts[0]).then_some(0),
        };
        let is_unsettled = production.precedence.is_none() && production.conflicts == [true; 2];
        let readings = self.readings(slot, least.unwrap_or(0), progress.reading.end);
        if readings.is_empty() {
            self.furthest.within(progress.reading.end, progress.production, progress.start);
        }
        let takes_the_longest =
            is_last && !is_unsettled && !self.is_patient && slot.sequence().is_none();
        for part in
            &readings[if takes_the_longest { readings.len().saturating_sub(1) } else { 0 }..]
        {
            let mut next = progress.clone();
            next.children.push(part.tree);
            next.reading.end = part.end;
            next.reading.rivals = progress.reading.rivals.or(part.rivals);
            if is_last {
                let inner = part.reach.min(least.unwrap_or(u16::MAX));
                next.reading.reach = if production.conflicts[1] { inner } else { TIGHTEST_LEVEL };
            }
            self.go_on(next, index + 1, found);
        }
    }

    fn finish(
        &mut self,
        Progress { production, start, children, reading }: Progress,
        found: &mut Vec<Reading>,
    ) {
        let production = &self.grammar.productions[production];
        let level =
            production.precedence.filter(|_| production.conflicts[0]).map_or(0, |it| it.level);
        let tree = self.node(production.form, children, start..reading.end);
        let new = Reading { sort: production.sort, tree, level, ..reading };
        match found
            .iter_mut()
            .find(|it| (it.sort, it.end, it.reach) == (new.sort, new.end, new.reach))
        {
            Some(known) => known.meet(new),
            None => found.push(new),
        }
    }

    /// Every sequence that starts here, the empty one too.
    fn sequences(&mut self, slot: Slot, start: usize) -> Vec<Reading> {
        let empty = self.node(EMPTY, Children::new(), start..start);
        let ends =
            [Some(start), self.is_word(start, "∅").then_some(start + 1)].into_iter().flatten();
        let mut pending: BTreeMap<_, _> =
            ends.map(|end| (end, Reading::closed(HOLES, end, empty))).collect();
        let (separator, mut found) = (slot.sequence().and_then(|it| it.separator), Vec::new());
        while let Some((end, earlier)) = pending.pop_first() {
            found.push(earlier);
            let next = match separator {
                Some(separator) if end > start => self.lexed.is(end, separator).then_some(end + 1),
                _ => Some(end),
            };
            for (form, piece) in
                next.map(|at| self.pieces(slot, at, at == start)).unwrap_or_default()
            {
                let tree = match form {
                    APPEND if earlier.tree == empty => piece.tree,
                    _ => self.node(form, smallvec![earlier.tree, piece.tree], start..piece.end),
                };
                let new = Reading {
                    rivals: earlier.rivals.or(piece.rivals),
                    ..Reading::closed(HOLES, piece.end, tree)
                };
                pending.entry(piece.end).and_modify(|known| known.meet(new)).or_insert(new);
            }
        }
        found
    }

    /// What may be added to a sequence here: an item to `PUSH`, or a sequence to `APPEND`.
    fn pieces(&mut self, slot: Slot, at: usize, is_first: bool) -> Vec<(FormId, Reading)> {
        let (grammar, mut pieces) = (self.grammar, Vec::new());
        let Some(Sequence { item, separator, sort }) = slot.sequence() else { return pieces };
        let sorts = match slot {
            Slot::Around { before, after, .. } => [Some(item), before, after],
            _ => [Some(item), None, None],
        };
        let is_a_question = self.lexed.tokens.get(at).is_some_and(|it| it.leaf == Leaf::Question);
        let asks_for_all = is_a_question && is_first && sort.is_some();
        for sort in sorts.into_iter().flatten() {
            for &reading in self.readings(Slot::One(sort), 0, at).iter() {
                let is_whole = asks_for_all && reading.end == at + 1;
                pieces.push((if is_whole { APPEND } else { PUSH }, reading));
                let is_parted =
                    separator.is_none_or(|separator| self.lexed.is(reading.end, separator));
                let dots = reading.end + usize::from(separator.is_some());
                if is_parted && self.lexed.mode == Mode::Rule && self.is_word(dots, "...") {
                    let tree = self.node(EACH, smallvec![reading.tree], at..dots + 1);
                    pieces.push((APPEND, Reading { tree, end: dots + 1, ..reading }));
                }
            }
        }
        for named in
            grammar.declared_sorts().filter(|_| self.lexed.mode == Mode::Rule).collect::<Vec<_>>()
        {
            let fits =
                |it: Sequence| sorts.iter().flatten().any(|&sort| grammar.is_within(it.item, sort));
            if grammar.slot_of(named).sequence().is_some_and(fits) {
                pieces.extend(
                    self.phrases(named, 0, at).into_iter().map(|reading| (APPEND, reading)),
                );
            }
        }
        pieces.retain(|(_, piece)| piece.end > at);
        pieces
    }
}
