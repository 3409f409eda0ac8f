//! What follows from a grammar: which sorts lie within which, and what each may start with.

use super::*;

#[derive(Clone, Default)]
pub(crate) struct Tables {
    /// For each sort, those that have all of its phrases, with itself among them.
    pub above: Vec<Sorts>,
    /// For each sort, those that it names as alternatives, directly or not, and itself.
    pub parts: Vec<Sorts>,
    /// The sorts that a number has.
    pub numbers: Sorts,
    /// The sorts whose every phrase has one hole.
    pub contexts: Sorts,
    /// For each sort, those that have a phrase in common with it, or may have.
    pub overlaps: Vec<Sorts>,
    /// For each sort, those of the phrases that may stand at the start of one of its own.
    pub starts: Vec<Sorts>,
    /// The productions that start with each token, with a sequence, and with an operand.
    pub by_token: Vec<Vec<usize>>,
    pub by_sequence: Vec<usize>,
    pub by_operand: Vec<usize>,
}

impl Grammar {
    pub fn is_within(&self, sort: SortId, wider: SortId) -> bool {
        self.tables.above[sort] & only(wider) != 0
    }

    /// The sorts that a term of this sort is known to have. A sequence has those of its items.
    pub fn sorts_of(&self, sort: SortId) -> Sorts {
        self.tables.above[self.slot_of(sort).sort()]
    }

    /// The sort that has just these sorts, if one has.
    pub fn narrowest(&self, sorts: Sorts) -> Option<SortId> {
        members(sorts).find(|&sort| self.tables.above[sort] == sorts)
    }

    /// The declared productions of a sort, and of the sorts that it names.
    pub fn forms_of(&self, sort: SortId) -> impl Iterator<Item = &Production> + Clone {
        let parts = self.tables.parts[sort];
        self.productions.iter().filter(move |production| {
            parts & only(production.sort) != 0 && self.role(production.form) == Role::Phrase
        })
    }

    /// Those of `sorts` for which `holds` is true, given the ones that are still left.
    pub fn greatest(sorts: Sorts, holds: impl Fn(SortId, Sorts) -> bool) -> Sorts {
        let kept = members(sorts).filter(|&sort| holds(sort, sorts)).map(only).sum();
        if kept == sorts { sorts } else { Self::greatest(kept, holds) }
    }

    /// The smallest set that has each sort for which `holds` is true, given that set.
    pub fn least(&self, holds: impl Fn(SortId, Sorts) -> bool) -> Sorts {
        let all = self.all_sorts();
        all & !Self::greatest(all, |sort, outside| !holds(sort, all & !outside))
    }

    pub fn all_sorts(&self) -> Sorts {
        Sorts::MAX >> (SORT_LIMIT - self.sorts.len())
    }

    /// `sort`, and all that can be reached from it by `next`.
    pub fn closure(sort: SortId, next: impl Fn(SortId) -> Sorts) -> Sorts {
        let (mut reached, mut done) = (only(sort), 0);
        while let Some(new) = members(reached & !done).next() {
            (reached, done) = (reached | next(new), done | only(new));
        }
        reached
    }

    pub(super) fn find_inclusions(&mut self) {
        let count = self.sorts.len();
        let named =
            |sort: SortId| self.sorts[sort].includes.iter().fold(0, |all, &it| all | only(it));
        self.tables.parts = (0..count).map(|sort| Self::closure(sort, named)).collect();
        self.tables.contexts = self.find_contexts();

        // Every inclusion is assumed, and then those that fail are struck out.
        let declared = self.all_sorts() & !(only(FIRST_DECLARED) - 1);
        let assumed = |sort| match sort {
            HOLES => declared | only(sort),
            _ if sort < FIRST_DECLARED => only(sort),
            _ => declared,
        };
        self.tables.above = (0..count).map(assumed).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for sort in 0..count {
                let wider = members(self.tables.above[sort]);
                let kept = wider.filter(|&wide| self.covers(wide, sort)).map(only).sum();
                has_changed |= std::mem::replace(&mut self.tables.above[sort], kept) != kept;
            }
        }
        let numbers = (0..count).filter(|&sort| self.sorts[sort].kind == Kind::Number);
        self.tables.numbers = numbers.fold(0, |all, sort| all | self.tables.above[sort]);
        let overlapping =
            |sort| (0..count).filter(|&it| self.may_overlap(sort, it)).map(only).sum();
        self.tables.overlaps = (0..count).map(overlapping).collect();
    }

    fn find_contexts(&self) -> Sorts {
        let holes = |production: &Production, sorts: Sorts| {
            let single = production.slots.iter().filter(|slot| !matches!(slot, Slot::Many(_)));
            single.filter(|slot| sorts & only(slot.sort()) != 0).count()
        };
        let with_holes = |sorts: Sorts, most: usize| {
            Self::greatest(sorts, |sort, sorts| {
                let has_forms = |part: SortId| self.sorts[part].kind == Kind::Forms;
                let mut forms = self.forms_of(sort).peekable();
                forms.peek().is_some()
                    && members(self.tables.parts[sort]).all(has_forms)
                    && forms.all(|it| it.form == HOLE || (1..=most).contains(&holes(it, sorts)))
            })
        };
        with_holes(with_holes(self.all_sorts(), usize::MAX), 1)
    }

    /// Whether `wide` has each phrase of `sort`, if the inclusions that are still assumed hold.
    fn covers(&self, wide: SortId, sort: SortId) -> bool {
        let has_leaves = |part: SortId| match &self.sorts[part].kind {
            Kind::Forms => true,
            Kind::Number => self.has_numbers(wide),
            Kind::Name(_) | Kind::Text => self.tables.parts[wide] & only(part) != 0,
            Kind::Sequence(own) => matches!(self.sorts[wide].kind, Kind::Sequence(other)
                if own.separator == other.separator && self.is_within(own.item, other.item)),
        };
        let fits = |(own, other): (&Slot, &Slot)| {
            let is_around = |slot: &Slot| matches!(slot, Slot::Around { .. });
            own == other
                || !is_around(own) && !is_around(other) && self.is_within(own.sort(), other.sort())
        };
        let has_form = |own: &Production| {
            let mut same = self.productions_of(own.form);
            same.any(|other| {
                self.tables.parts[wide] & only(other.sort) != 0
                    && own.slots.iter().zip(&other.slots).all(fits)
            })
        };
        members(self.tables.parts[sort]).all(has_leaves) && self.forms_of(sort).all(has_form)
    }

    fn has_numbers(&self, sort: SortId) -> bool {
        members(self.tables.parts[sort]).any(|part| self.sorts[part].kind == Kind::Number)
    }

    fn may_overlap(&self, one: SortId, other: SortId) -> bool {
        let is_the_others = |it: &Production| self.tables.parts[other] & only(it.sort) != 0;
        self.tables.parts[one] & self.tables.parts[other] != 0
            || self.has_numbers(one) && self.has_numbers(other)
            || self.forms_of(one).any(|own| self.productions_of(own.form).any(is_the_others))
    }

    /// Finds where precedence matters, and lends each form's note to its productions that lack one.
    pub(super) fn settle_conflicts(&mut self) {
        for index in 0..self.productions.len() {
            let own = &self.productions[index];
            let symbols = self.symbols(own.form);
            let same = self.productions_of(own.form);
            let wider: Vec<_> =
                same.clone().filter(|other| self.is_within(own.sort, other.sort)).collect();
            let conflicts = |symbol: Option<&Symbol>, slot: fn(&[Slot]) -> Option<&Slot>| {
                let holds_itself = |production: &Production| {
                    slot(&production.slots)
                        .is_some_and(|slot| self.is_within(production.sort, slot.sort()))
                };
                symbol == Some(&Symbol::Part) && wider.iter().copied().any(holds_itself)
            };
            let conflicts =
                [conflicts(symbols.first(), <[_]>::first), conflicts(symbols.last(), <[_]>::last)];
            let related =
                same.clone().filter(|it| self.tables.overlaps[own.sort] & only(it.sort) != 0);
            let precedence =
                [own].into_iter().chain(related).chain(same).find_map(|it| it.precedence);
            let own = &mut self.productions[index];
            (own.conflicts, own.precedence) = (conflicts, precedence);
        }
        for form in 0..self.forms.len() {
            let is_for_names = |&part: &usize| {
                self.productions_of(form).all(|it| self.is_name(it.slots[part].sort()))
            };
            let count = self.productions_of(form).next().map_or(0, |it| it.slots.len());
            self.forms[form].name_parts = (0..count).filter(is_for_names).map(only).sum();
        }
    }

    pub(super) fn index_starts(&mut self) {
        let mut by_token = vec![Vec::new(); self.tokens.len()];
        let (mut by_sequence, mut by_operand) = (Vec::new(), Vec::new());
        let mut firsts = vec![0; self.sorts.len()];
        for (index, production) in self.productions.iter().enumerate() {
            match self.symbols(production.form)[0] {
                Symbol::Token(token) => by_token[token].push(index),
                Symbol::Parts(_) => by_sequence.push(index),
                Symbol::Part => {
                    by_operand.push(index);
                    firsts[production.sort] |= only(production.slots[0].sort());
                }
            }
        }
        let next = |sort: SortId| {
            let within = (0..self.sorts.len()).filter(|&it| self.is_within(it, sort));
            within.map(only).sum::<Sorts>() | firsts[sort]
        };
        let next: Vec<Sorts> = (0..self.sorts.len()).map(next).collect();
        let starts = (0..next.len()).map(|sort| Self::closure(sort, |it| next[it])).collect();
        self.tables = Tables {
            starts,
            by_token,
            by_sequence,
            by_operand,
            ..std::mem::take(&mut self.tables)
        };
    }
}
