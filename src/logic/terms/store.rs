//! Making terms, and counting the work and the memory that they take.

use std::cell::RefCell;
use std::rc::Rc;

use smallvec::smallvec;

use super::{NOWHERE, Names, Node, Parts, Place, Term, Unknown, Weight, weight};
use crate::logic::grammar::{
    APPEND, EACH, EMPTY, FormId, Grammar, PUSH, Slot, SortId, Sorts, only,
};
use crate::source::Span;

/// An item that a lookup found far back. A store mostly grows, so the next lookup can stop here.
#[derive(Clone)]
pub(crate) struct FarFind {
    pub sequence: Term,
    /// How many items follow it.
    pub later: usize,
    pub item: Term,
}

/// All that the terms of one text and its searches share.
pub(crate) struct Store<'a> {
    pub grammar: &'a Grammar,
    pub names: Names,
    pub places: Vec<Span>,
    /// The unknowns that were found since a choice that may be taken back.
    pub trail: Vec<Rc<Unknown>>,
    /// The age of the next unknown.
    pub age: u64,
    /// Unknowns of this age or more are newer than every choice, and need no entry in the trail.
    pub watermark: u64,
    /// How many more nodes may be visited. Terms share parts, so one walk can be exponential.
    pub work: i64,
    /// The most bytes that may be held.
    pub ceiling: usize,
    pub was_full: bool,
    pub far_finds: Vec<Option<FarFind>>,
    empty: Term,
}

impl<'a> Store<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self {
            grammar,
            names: Names::new(grammar),
            places: vec![Span::NOWHERE],
            trail: Vec::new(),
            age: 0,
            watermark: u64::MAX,
            work: i64::MAX,
            ceiling: usize::MAX,
            was_full: false,
            far_finds: Vec::new(),
            empty: Self::wrapped(Node {
                form: EMPTY as u32,
                place: NOWHERE,
                newest: 0,
                is_ground: true,
                sorts: Sorts::MAX,
                free: 0,
                parts: Parts::new(),
            }),
        }
    }

    fn wrapped(node: Node) -> Term {
        weight::add(size_of::<Node>() + weight::OVERHEAD);
        Term::Node(Rc::new(node))
    }

    /// Counts one visit, and says whether it may be made.
    #[inline]
    pub fn spend(&mut self) -> bool {
        self.work -= 1;
        if self.work % 1024 == 0 && self.is_full() {
            self.work = 0;
        }
        self.work > 0
    }

    /// Whether more memory is held than may be. It stays so until the next search.
    pub fn is_full(&mut self) -> bool {
        self.was_full |= Weight::held() > self.ceiling;
        self.was_full
    }

    pub fn place(&mut self, span: Span) -> Place {
        self.places.push(span);
        self.places.len() as Place - 1
    }

    pub fn span_of(&self, term: &Term) -> Option<Span> {
        Some(self.places[term.place() as usize]).filter(|&span| span != Span::NOWHERE)
    }

    pub fn unknown(&mut self, sorts: Sorts) -> Term {
        weight::add(size_of::<Unknown>() + weight::OVERHEAD);
        self.age += 1;
        Term::Unknown(Rc::new(Unknown { value: RefCell::new(None), sorts, age: self.age - 1 }))
    }

    /// The sorts that a term surely has. A sequence has those that all of its items have.
    #[inline]
    pub fn sorts(&self, term: &Term) -> Sorts {
        match term {
            Term::Node(node) => node.sorts,
            Term::Number(..) | Term::Big(..) => self.grammar.tables.numbers,
            Term::Name(name, _) => name.sorts(self.grammar),
            Term::Unknown(unknown) => unknown.sorts,
        }
    }

    pub fn has_sort(&self, term: &Term, sort: SortId) -> bool {
        self.sorts(term) & only(sort) != 0
    }

    /// Whether a term surely fits a part of a production.
    #[inline]
    pub fn fills(&self, term: &Term, slot: Slot) -> bool {
        match slot {
            Slot::Around { before, middle, after } => {
                self.is_around(term, [before, after], middle.item)
            }
            _ => self.has_sort(term, slot.sort()),
        }
    }

    fn is_around(&self, term: &Term, [before, after]: [Option<SortId>; 2], middle: SortId) -> bool {
        let items = term.items().unwrap_or_default();
        let are_all = |items: &[Term], sort: Option<SortId>| {
            items.iter().all(|item| sort.is_some_and(|sort| self.has_sort(item, sort)))
        };
        let hole = items.iter().position(|item| self.has_sort(item, middle));
        hole.is_some_and(|at| are_all(&items[..at], before) && are_all(&items[at + 1..], after))
    }

    pub fn node(&self, form: FormId, mut parts: Parts, place: Place) -> Term {
        let (mut is_ground, mut free, mut newest) = (true, 0, 0);
        for part in &parts {
            is_ground &= part.is_ground();
            (free, newest) = (free | part.free(), newest.max(part.newest()));
        }
        let sorts = match form {
            EMPTY => return self.empty.clone(),
            PUSH | APPEND | EACH => parts.iter().fold(Sorts::MAX, |all, it| all & self.sorts(it)),
            _ => {
                let own = &self.grammar.forms[form];
                if !own.bindings.is_empty() {
                    free = self.free_under_binders(form, &parts);
                } else if own.is_a_set && is_ground {
                    parts[0] = self.in_order(&parts[0]);
                }
                self.sorts_of_node(form, &parts)
            }
        };
        Self::wrapped(Node { form: form as u32, place, newest, is_ground, sorts, free, parts })
    }

    #[inline]
    fn sorts_of_node(&self, form: FormId, parts: &[Term]) -> Sorts {
        let mut sorts = 0;
        'productions: for production in self.grammar.productions_of(form) {
            for (part, &slot) in parts.iter().zip(&production.slots) {
                if !self.fills(part, slot) {
                    continue 'productions;
                }
            }
            sorts |= self.grammar.sorts_of(production.sort);
        }
        sorts
    }

    pub fn empty(&self) -> Term {
        self.empty.clone()
    }

    /// `start`, with these items after its own.
    pub fn pushed(&self, start: Term, items: impl IntoIterator<Item = Term>) -> Term {
        items.into_iter().fold(start, |all, item| self.node(PUSH, smallvec![all, item], NOWHERE))
    }

    pub fn sequence(&self, items: impl IntoIterator<Item = Term>) -> Term {
        self.pushed(self.empty(), items)
    }

    /// The term with a new unknown for each of its own, so that a search leaves it as it is.
    pub fn renewed(&mut self, term: &Term) -> Term {
        match term {
            Term::Unknown(unknown) => self.unknown(unknown.sorts),
            Term::Node(node) if !node.is_ground => {
                let parts =
                    crate::term::descend(|| node.parts.iter().map(|it| self.renewed(it)).collect());
                self.node(node.form(), parts, node.place)
            }
            _ => term.clone(),
        }
    }

    /// The term with what has been found in the place of each unknown.
    pub fn settled(&mut self, term: &Term) -> Term {
        let term = term.resolved();
        match term.node() {
            Some(node) if !node.is_ground && self.spend() => {
                let parts =
                    crate::term::descend(|| node.parts.iter().map(|it| self.settled(it)).collect());
                self.node(node.form(), parts, node.place)
            }
            _ => term,
        }
    }
}
