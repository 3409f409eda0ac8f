//! Writing a term with the spaces of its declaration, and the brackets that it needs.

use rustc_hash::FxHashMap;

use crate::logic::grammar::*;
use crate::logic::terms::{Node, Store, Term, Unknown};
use crate::syntax::{Chunk, TURNSTILES, one_line};
use crate::term::descend;

/// How many earlier unknowns a new name is held against, so that printing stays linear.
const COMPARED: usize = 100;

pub(crate) struct Printer<'a> {
    store: &'a Store<'a>,
    grammar: &'a Grammar,
    /// The name of each unknown that has been shown, by its age.
    unknowns: FxHashMap<u64, String>,
    /// The part to mark, until it has been met.
    marked: Option<Term>,
    chunks: Vec<Chunk<'static>>,
    /// How many more characters may be written.
    room: usize,
    pub was_cut: bool,
    /// Whether each unknown is a `?`, for a person to fill in.
    asks: bool,
}

/// One entry of a sequence as it is written.
enum Piece {
    Item(Term),
    Dotted(Term),
    Sequence(Term),
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store<'a>) -> Self {
        let (grammar, unknowns) = (store.grammar, FxHashMap::default());
        Self {
            store,
            grammar,
            unknowns,
            marked: None,
            chunks: Vec::new(),
            room: 0,
            was_cut: false,
            asks: false,
        }
    }

    pub fn asking(store: &'a Store<'a>) -> Self {
        Self { asks: true, ..Self::new(store) }
    }

    /// The term on one line, cut to about `limit` characters.
    pub fn text(&mut self, term: &Term, slot: Option<Slot>, limit: usize) -> String {
        one_line(&self.chunks(term, slot, limit)).0
    }

    /// The same, to be laid out in lines.
    pub fn chunks(&mut self, term: &Term, slot: Option<Slot>, limit: usize) -> Vec<Chunk<'static>> {
        (self.room, self.was_cut) = (limit, false);
        self.chunks.push(Chunk::Begin);
        self.part(term, slot, true);
        self.chunks.push(Chunk::End);
        std::mem::take(&mut self.chunks)
    }

    /// Some of the symbols of a node, with the first occurrence of one part marked, or else all of them.
    pub fn stretch(
        &mut self,
        term: &Term,
        symbols: std::ops::Range<usize>,
        marked: Option<&Term>,
        limit: usize,
    ) -> Vec<Chunk<'static>> {
        (self.room, self.marked, self.was_cut) = (limit, marked.cloned(), false);
        if let Some((node, production)) =
            term.node().and_then(|it| Some((it, self.production(it, None)?)))
        {
            self.chunks.push(Chunk::Begin);
            self.symbols(node, production, symbols);
            self.chunks.push(Chunk::End);
        }
        // What is to be marked may be no phrase, as the code of a stack machine is not.
        if self.marked.take().is_some() && !self.was_cut {
            self.chunks.insert(0, Chunk::MarkStart);
            self.chunks.push(Chunk::MarkEnd);
        }
        std::mem::take(&mut self.chunks)
    }

    /// A judgment as what stands before its turnstile, that sign, and the rest. The first is its
    /// items, if it is one sequence with commas.
    pub fn split(
        &mut self,
        judgment: &Term,
        limit: usize,
    ) -> (Vec<String>, Option<String>, String) {
        let Some((node, production)) =
            judgment.node().and_then(|it| Some((it, self.production(it, None)?)))
        else {
            return (Vec::new(), None, self.text(judgment, None, limit));
        };
        let symbols = self.grammar.symbols(node.form());
        let is_a_turnstile = |symbol: &Symbol| matches!(*symbol, Symbol::Token(token) if TURNSTILES.contains(&self.grammar.spelling(token)));
        let (Some(at), Role::Judgment(_)) =
            (symbols.iter().position(is_a_turnstile), self.grammar.role(node.form()))
        else {
            return (Vec::new(), None, self.text(judgment, None, limit));
        };
        let comma = self.grammar.tokens.get_index_of(",");
        let has_commas = comma.is_some() && symbols[..at] == [Symbol::Parts(comma)];
        let items = node.parts.first().and_then(Term::items).filter(|_| has_commas);
        let mut written = |range| one_line(&self.stretch(judgment, range, None, limit)).0;
        let (sign, rest) = (written(at..at + 1), written(at + 1..symbols.len()));
        let context = match items {
            Some(items) if items.len() <= limit / 10 => {
                let slot = Some(Slot::One(production.slots[0].sort()));
                items.iter().map(|item| self.text(item, slot, limit)).collect()
            }
            _ => vec![written(0..at)],
        };
        (context, Some(sign), rest)
    }

    fn word(&mut self, text: &str) {
        if self.was_cut {
            return;
        }
        let last = self.chunks.iter().rev().map(Chunk::flat).find(|it| !it.is_empty());
        if last.is_some_and(|it| it.ends_with(is_word_character))
            && text.starts_with(is_word_character)
        {
            self.chunks.push(Chunk::Space);
        }
        self.was_cut = text.len() > self.room;
        self.room = self.room.saturating_sub(text.len() + 1);
        self.chunks.push(Chunk::Text(if self.was_cut {
            "…".into()
        } else {
            text.to_owned().into()
        }));
    }

    fn gap(&mut self, gap: Chunk<'static>) {
        let last = self.chunks.iter().rev().map(Chunk::flat).find(|it| !it.is_empty());
        if !self.was_cut && last.is_some_and(|it| it != " ") {
            self.chunks.push(gap);
        }
    }

    /// An empty sequence is `∅` if it `stands_out`, and else nothing.
    fn part(&mut self, term: &Term, slot: Option<Slot>, stands_out: bool) {
        let term = term.resolved();
        let is_a_premise = term.node().is_some_and(|it| it.form() == EACH) && slot.is_none();
        match slot.and_then(Slot::sequence) {
            Some(sequence) => self.sequence(&term, sequence, stands_out),
            None if term.is_sequence() && !is_a_premise => {
                let named = self
                    .grammar
                    .declared_sorts()
                    .filter_map(|it| self.grammar.slot_of(it).sequence());
                let comma = self.grammar.tokens.get_index_of(",");
                let own =
                    named.into_iter().find(|sequence| self.store.has_sort(&term, sequence.item));
                self.sequence(
                    &term,
                    own.unwrap_or(Sequence { item: HOLES, separator: comma, sort: None }),
                    true,
                )
            }
            None => self.phrase(&term, slot.map(Slot::sort), 0),
        }
    }

    fn sequence(&mut self, term: &Term, sequence: Sequence, stands_out: bool) {
        let (mut pieces, mut pending) = (Vec::new(), vec![term.clone()]);
        while let Some(term) = pending.pop().map(|term| term.resolved()) {
            match term.node().map(|node| (node.form(), &node.parts[..])) {
                Some((EMPTY, _)) => {}
                Some((PUSH, [earlier, last])) => {
                    pieces.push(Piece::Item(last.resolved()));
                    pending.push(earlier.clone());
                }
                Some((APPEND, parts)) => pending.extend(parts.iter().cloned()),
                Some((EACH, [item])) => pieces.push(Piece::Dotted(item.resolved())),
                _ => pieces.push(Piece::Sequence(term.clone())),
            }
        }
        if pieces.is_empty() && stands_out {
            self.word("∅");
        }
        let separator = sequence.separator.map(|token| self.grammar.spelling(token));
        let part = |printer: &mut Self| {
            if let Some(separator) = separator {
                (![",", ";"].contains(&separator)).then(|| printer.gap(Chunk::Space));
                printer.word(separator);
            }
            printer.gap(Chunk::BreakIfNeeded(0));
        };
        for (index, piece) in pieces.iter().rev().enumerate() {
            (index > 0).then(|| part(self));
            match piece {
                _ if self.was_cut => break,
                Piece::Item(item) => self.phrase(item, Some(sequence.item), 0),
                Piece::Sequence(whole) => self.phrase(whole, sequence.sort, 0),
                Piece::Dotted(item) => {
                    self.phrase(item, Some(sequence.item), 0);
                    part(self);
                    self.word("...");
                }
            }
        }
    }

    /// A phrase, in brackets if it binds less tightly than `least`.
    fn phrase(&mut self, term: &Term, sort: Option<SortId>, least: u16) {
        if self.was_cut {
            return;
        }
        let is_marked = self.marked.take_if(|marked| marked.is_the_same_occurrence(term)).is_some();
        let production = term.node().and_then(|node| self.production(node, sort));
        let is_loose = production.is_some_and(|it| level_of(it) < least);
        // What stands in brackets has a margin of its own.
        self.chunks.pop_if(|last| is_loose && matches!(last, Chunk::KeepMargin));
        self.chunks.push(Chunk::Begin);
        if is_loose {
            self.word("(");
            self.chunks.push(Chunk::Begin);
        }
        self.chunks.extend(is_marked.then_some(Chunk::MarkStart));
        match (term, production) {
            (Term::Number(number, _), _) => self.word(&number.to_string()),
            (Term::Big(big, _), _) => self.word(&big.0.to_string()),
            (Term::Name(name, _), _) => self.word(self.store.names.spelling(*name)),
            (Term::Unknown(unknown), _) => self.unknown(unknown, sort),
            (Term::Node(node), Some(production)) => {
                descend(|| self.symbols(node, production, 0..production.spaces.len()))
            }
            // A premise, with `not` or with dots.
            (Term::Node(node), None) => {
                (node.form() == NOT).then(|| self.word("not "));
                node.parts.iter().for_each(|premise| self.part(premise, None, true));
                (node.form() == EACH).then(|| self.word(" ..."));
            }
        }
        self.chunks.extend(is_marked.then_some(Chunk::MarkEnd));
        if is_loose {
            self.chunks.push(Chunk::End);
            self.word(")");
        }
        self.chunks.push(Chunk::End);
    }

    /// An unknown goes by a metavariable of its narrowest sort.
    fn unknown(&mut self, unknown: &Unknown, sort: Option<SortId>) {
        if self.asks {
            return self.word(self.grammar.question_mark());
        }
        let own = self.grammar.narrowest(unknown.sorts);
        let is_a_sequence =
            sort.is_some_and(|sort| self.grammar.slot_of(sort).sequence().is_some());
        let sort = own.filter(|_| !is_a_sequence).or(sort).filter(|&sort| sort >= FIRST_DECLARED);
        let stem = sort.map_or("?", |sort| self.grammar.sort_name(sort));
        let names = (self.unknowns.len() + 1..).map(|number| format!("{stem}{number}"));
        let is_unused = |name: &String| {
            !self.store.names.has(name, sort.unwrap_or(HOLES))
                && self.unknowns.values().take(COMPARED).all(|it| it != name)
        };
        let name = self
            .unknowns
            .get(&unknown.age)
            .cloned()
            .or_else(|| names.into_iter().find(is_unused))
            .unwrap_or_default();
        self.unknowns.insert(unknown.age, name.clone());
        self.word(&name);
    }

    /// The production that best tells how to write a node where a phrase of `sort` is expected.
    fn production(&self, node: &Node, sort: Option<SortId>) -> Option<&'a Production> {
        let score = |production: &&Production| {
            let fills = |(part, &slot): (&Term, &Slot)| self.store.fills(&part.resolved(), slot);
            let is_expected =
                sort.is_some_and(|sort| self.grammar.is_within(production.sort, sort));
            (!is_expected, !node.parts.iter().zip(&production.slots).all(fills))
        };
        self.grammar.productions_of(node.form()).min_by_key(score)
    }

    fn symbols(&mut self, node: &Node, production: &Production, range: std::ops::Range<usize>) {
        let symbols = self.grammar.symbols(node.form());
        let token = |index: usize| match symbols.get(index) {
            Some(&Symbol::Token(token)) => self.grammar.spelling(token),
            _ => "",
        };
        let mut part =
            symbols[..range.start].iter().filter(|it| !matches!(it, Symbol::Token(_))).count();
        let mut written = usize::MAX;
        for index in range {
            let (text, before) = (token(index), token(index.wrapping_sub(1)));
            // An empty sequence takes the space after it along, as in `(-> int)`.
            let follows_nothing = index > 0
                && matches!(symbols[index - 1], Symbol::Parts(_))
                && !production.spaces[index - 1]
                && self.chunks.len() == written;
            if production.spaces[index] && !follows_nothing {
                let breaks = match text {
                    "" => !before.starts_with(char::is_alphabetic) && before != "=",
                    _ => text.starts_with(char::is_alphabetic) && before.is_empty(),
                };
                self.gap(if breaks {
                    Chunk::Break(if before == ";" { 0 } else { 2 })
                } else {
                    Chunk::Space
                });
            }
            if !text.is_empty() {
                self.word(text);
                continue;
            }
            let (term, slot) = (node.parts[part].resolved(), production.slots[part]);
            (part, written) = (part + 1, self.chunks.len());
            match slot {
                Slot::One(sort) if !term.is_sequence() => {
                    let is_applied = index > 0 && before.is_empty() && production.conflicts[1];
                    let is_negative = is_applied && term.integer().is_some_and(|it| it < 0.into());
                    is_negative.then(|| self.word("("));
                    self.chunks.extend(
                        (index > 0 && index + 1 == symbols.len()).then_some(Chunk::KeepMargin),
                    );
                    self.phrase(&term, Some(sort), self.least(production, index, &term));
                    is_negative.then(|| self.word(")"));
                }
                // A sequence that is the first operand of a lookup or an update.
                Slot::One(sort) => {
                    self.word("(");
                    self.part(&term, Some(self.grammar.slot_of(sort)), true);
                    self.word(")");
                }
                _ => {
                    let is_enclosed = index == 0 && ["⊢", "|-"].contains(&token(1))
                        || before == "(" && token(index + 1) == ")";
                    let is_named = slot.sequence().is_some_and(|it| it.sort.is_some())
                        || !production.is_declared();
                    self.part(&term, Some(slot), is_named && !is_enclosed);
                }
            }
        }
    }

    /// How tightly the operand at `index` must bind to need no brackets.
    fn least(&self, production: &Production, index: usize, operand: &Term) -> u16 {
        let inner = operand.node().and_then(|node| self.production(node, None));
        let side = match index {
            0 if production.conflicts[0] => Side::Left,
            _ if index + 1 == production.spaces.len() && production.conflicts[1] => Side::Right,
            // Between two keywords no brackets are needed, but `if b then (c; c) else c` reads better.
            _ => {
                let is_an_operator =
                    inner.is_some_and(|it| it.conflicts == [true; 2] && it.sort == production.sort);
                let is_last = index + 1 == production.spaces.len();
                return production
                    .precedence
                    .filter(|_| is_an_operator && !is_last && production.conflicts == [false, true])
                    .map_or(0, |it| it.level);
            }
        };
        let inner = inner.and_then(|it| it.precedence);
        match production.precedence {
            // Two forms of one level that lean different ways cannot be read without brackets.
            Some(own) => {
                own.least(side)
                    + u16::from(inner.is_some_and(|operator| {
                        operator.level == own.level && operator.side != own.side && own.side == side
                    }))
            }
            None if production.conflicts[0] => u16::MAX,
            None => 0,
        }
    }
}

fn level_of(production: &Production) -> u16 {
    match production.precedence {
        _ if production.conflicts == [false; 2] => u16::MAX,
        Some(precedence) => precedence.level,
        None => 0,
    }
}
