//! What a rule may write beyond its own grammar: conditions, substitutions, lookups and contexts.
//!
//! Each is an ordinary production, so the one parser reads it and the one printer writes it.

use super::*;

/// The level of substitutions and lookups, which is above any that a file can give.
pub(crate) const TIGHTEST_LEVEL: u16 = 1_000;
const TIGHTEST: Option<Precedence> = Some(Precedence { level: TIGHTEST_LEVEL, side: Side::Left });

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    /// A number as a sum.
    Operand,
    Arithmetic(Operator),
    Compare(Comparison),
    Equal,
    Unequal,
    Member,
    Absent,
    Keys,
    FreeNames,
    /// `FV(τ) - FV(Γ)`.
    OwnNames,
    /// `∪`, `∩` or `\` between two sets.
    Combine(Combination),
    /// `⊆`, `∈` and `∉` before a set of this form.
    Subset,
    Element {
        set: FormId,
        is_denied: bool,
    },
    /// `|s|`, of a string.
    Length,
    Lookup,
    /// `σ[x ↦ n]`, with the form of the items. In `σ[n/x]` the value comes first.
    Update {
        item: FormId,
        is_reversed: bool,
    },
    /// `x := v`, or `v/x`.
    Replacement {
        is_reversed: bool,
    },
    /// `e[…]`, or `[…]e`.
    Substitute {
        is_reversed: bool,
    },
    /// `E[e]`. It is one form for all contexts, since one kind may lie within another.
    Plug,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Combination {
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

impl Grammar {
    pub(super) fn add_builtins(&mut self) {
        for (token, mode) in [("(", Mode::Program), (")", Mode::Program), ("∅", Mode::Program)] {
            self.token(token, mode);
        }
        self.token("...", Mode::Rule);
        self.token("not", Mode::Rule);
        self.add_arithmetic();
        let sequences = self.sequences();
        let is_plain = |&sort: &SortId| self.slot_of(sort).sequence().is_none();
        let plain: Vec<SortId> = self.declared_sorts().filter(is_plain).collect();
        // Two phrases of one sort are also two of any wider sort.
        let is_widest = |&sort: &SortId| {
            members(self.tables.above[sort]).all(|wide| self.is_within(wide, sort) && wide >= sort)
        };
        let widest: Vec<_> = plain.iter().copied().filter(is_widest).map(Slot::One).collect();
        let many: Vec<_> = sequences.iter().map(|&sequence| Slot::Many(sequence)).collect();
        for &slot in widest.iter().chain(&many) {
            // A form such as `L ... e` makes each `e` a phrase of its own sort, but that is not what `e = v` means.
            let has_no_token = |it: &Production| it.slots.len() == it.spaces.len();
            let is_loose = |production: &Production| {
                has_no_token(production)
                    && production.slots.iter().any(|it| it.sequence().is_some())
            };
            let is_plain = slot.sequence().is_none() && !self.forms_of(slot.sort()).any(is_loose);
            let sort = if is_plain { CONDITIONS } else { SEQUENCE_CONDITIONS };
            self.add(sort, Builtin::Equal, "_ = _", &[slot, slot], None);
            self.add(sort, Builtin::Unequal, "_ ≠ _", &[slot, slot], None);
            self.add(NAME_SETS, Builtin::FreeNames, "FV·(·_·)", &[slot], None);
        }
        let names: Vec<SortId> = plain.iter().copied().filter(|&sort| self.is_name(sort)).collect();
        let sets = widest.iter().map(|slot| (slot.sort(), Slot::One(NAME_SETS)));
        for (item, set) in sets.chain(many.iter().map(|slot| (slot.sort(), *slot))) {
            self.add(SEQUENCE_CONDITIONS, Builtin::Member, "_ ∈ _", &[Slot::One(item), set], None);
            self.add(SEQUENCE_CONDITIONS, Builtin::Absent, "_ ∉ _", &[Slot::One(item), set], None);
        }
        let wholes = widest.iter().filter(|slot| self.sorts[slot.sort()].kind == Kind::Forms);
        for &whole in Vec::from_iter(wholes) {
            for &other in many.iter().chain([&whole]) {
                self.add(
                    NAME_SETS,
                    Builtin::OwnNames,
                    "FV·(·_·) - FV·(·_·)",
                    &[whole, other],
                    None,
                );
            }
        }
        for &slot in many.iter().filter(|slot| names.contains(&slot.sort())) {
            self.add(
                SEQUENCE_CONDITIONS,
                Builtin::Equal,
                "_ = _",
                &[slot, Slot::One(NAME_SETS)],
                None,
            );
        }
        for slot in many {
            self.add(NAME_SETS, Builtin::Keys, "dom·(·_·)", &[slot], None);
        }
        self.add_sets();
        self.add_substitutions(&names);
        for context in members(self.tables.contexts & !only(HOLES)) {
            self.add_plugs(context);
        }
    }

    /// `shape` has `_` for each slot, and `·` between two symbols that have no space between them.
    fn add(
        &mut self,
        sort: SortId,
        builtin: Builtin,
        shape: &str,
        slots: &[Slot],
        precedence: Option<Precedence>,
    ) {
        let (mut symbols, mut spaces, mut parts) = (Vec::new(), Vec::new(), slots.iter());
        for (index, group) in shape.split(' ').enumerate() {
            for (within, piece) in group.split('·').enumerate() {
                spaces.push(index > 0 && within == 0);
                symbols.push(match (piece == "_").then(|| parts.next()).flatten() {
                    Some(Slot::One(_)) => Symbol::Part,
                    Some(_) => Symbol::Parts(None),
                    None => Symbol::Token(self.token(piece, Mode::Rule)),
                });
            }
        }
        let (form, slots) = (self.form(symbols, Role::Builtin(builtin)), slots.to_vec());
        let conflicts = [false; 2];
        self.productions.push(Production {
            form,
            sort,
            slots,
            spaces,
            precedence,
            conflicts,
            written: None,
        });
    }

    /// Each kind of sequence that the grammar has, the named ones first.
    pub fn sequences(&self) -> Vec<Sequence> {
        let named = self.declared_sorts().map(|sort| self.slot_of(sort));
        let written =
            self.productions.iter().flat_map(|production| production.slots.iter().copied());
        let mut all: Vec<Sequence> = Vec::new();
        for slot in named.chain(written) {
            if let Slot::Many(new) = slot
                && all
                    .iter()
                    .all(|known| (known.item, known.separator) != (new.item, new.separator))
            {
                all.push(new);
            }
        }
        all
    }

    fn add_arithmetic(&mut self) {
        let of_kind = |kind| self.declared_sorts().find(|&it| self.sorts[it].kind == kind);
        let (number, text, sums) =
            (of_kind(Kind::Number), of_kind(Kind::Text), [Slot::One(SUMS); 2]);
        if number.or(text).is_none() {
            return;
        }
        for operand in number.into_iter().chain(text) {
            self.add(SUMS, Builtin::Operand, "_", &[Slot::One(operand)], None);
        }
        if let Some(text) = number.and(text) {
            self.add(SUMS, Builtin::Length, "|·_·|", &[Slot::One(text)], None);
        }
        let operators = [
            ("_ + _", Operator::Add, 1),
            ("_ - _", Operator::Subtract, 1),
            ("_ * _", Operator::Multiply, 2),
            ("_ / _", Operator::Divide, 2),
            ("_ mod _", Operator::Remainder, 2),
        ];
        for (shape, operator, level) in operators {
            let precedence = Some(Precedence { level, side: Side::Left });
            self.add(SUMS, Builtin::Arithmetic(operator), shape, &sums, precedence);
        }
        let comparisons = [
            ("_ = _", Builtin::Equal),
            ("_ ≠ _", Builtin::Unequal),
            ("_ < _", Builtin::Compare(Comparison::Less)),
            ("_ ≤ _", Builtin::Compare(Comparison::AtMost)),
            ("_ > _", Builtin::Compare(Comparison::Greater)),
            ("_ ≥ _", Builtin::Compare(Comparison::AtLeast)),
        ];
        for (shape, builtin) in comparisons {
            self.add(COMPARISONS, builtin, shape, &sums, None);
        }
    }

    fn add_sets(&mut self) {
        let sets = self.productions.iter().filter(|it| self.forms[it.form].is_a_set);
        for (set, sort, item) in
            Vec::from_iter(sets.map(|it| (it.form, it.sort, it.slots[0].sort())))
        {
            let [whole, item] = [sort, item].map(Slot::One);
            let combinations = [
                ("_ ∪ _", Combination::Union, 1),
                ("_ \\ _", Combination::Difference, 1),
                ("_ ∩ _", Combination::Intersection, 2),
            ];
            for (shape, combination, level) in combinations {
                let precedence = Some(Precedence { level, side: Side::Left });
                self.add(sort, Builtin::Combine(combination), shape, &[whole; 2], precedence);
            }
            self.add(CONDITIONS, Builtin::Subset, "_ ⊆ _", &[whole; 2], None);
            for (shape, is_denied) in [("_ ∈ _", false), ("_ ∉ _", true)] {
                self.add(
                    CONDITIONS,
                    Builtin::Element { set, is_denied },
                    shape,
                    &[item, whole],
                    None,
                );
            }
        }
    }

    fn add_substitutions(&mut self, names: &[SortId]) {
        // Each sort of name, with each sort of phrase that may be put for it.
        let pairs: Vec<(SortId, SortId)> = (names.iter())
            .flat_map(|&name| members(self.tables.above[name]).map(move |sort| (name, sort)))
            .collect();
        for &(name, sort) in &pairs {
            let [name, sort] = [name, sort].map(Slot::One);
            for (shape, slots) in
                [("_ := _", [name, sort]), ("_ ↦ _", [name, sort]), ("_·/·_", [sort, name])]
            {
                let builtin = Builtin::Replacement { is_reversed: shape.contains('/') };
                self.add(REPLACEMENTS, builtin, shape, &slots, None);
            }
        }
        let separator = Some(self.token(",", Mode::Rule));
        let replacements = Slot::Many(Sequence { item: REPLACEMENTS, separator, sort: None });
        for sort in self.declared_sorts() {
            let mut has_brackets = self.tables.contexts & only(sort) != 0;
            match self.sorts[sort].kind {
                Kind::Forms => {}
                Kind::Sequence(sequence) => {
                    for (key, value) in self.add_lookups(sort, sequence.item) {
                        let overlaps = |other| self.tables.overlaps[value] & only(other) != 0;
                        has_brackets |= pairs
                            .iter()
                            .any(|&(name, it)| self.is_within(name, key) && overlaps(it));
                    }
                }
                _ => continue,
            }
            if names.is_empty() {
                continue;
            }
            let [after, before] =
                [false, true].map(|is_reversed| Builtin::Substitute { is_reversed });
            self.add(sort, before, "[·_·]·_", &[replacements, Slot::One(sort)], TIGHTEST);
            if !has_brackets {
                self.add(sort, after, "_·[·_·]", &[Slot::One(sort), replacements], TIGHTEST);
            }
        }
    }

    /// Adds `Γ(x)` and `Γ[x ↦ T]` for each item of two parts, and gives the sorts of those parts.
    fn add_lookups(&mut self, sort: SortId, item: SortId) -> Vec<(SortId, SortId)> {
        let two_parts = |production: &Production| match production.slots[..] {
            [Slot::One(key), value] => Some((production.form, key, value)),
            _ => None,
        };
        let items: Vec<_> = self.forms_of(item).filter_map(two_parts).collect();
        for &(item, key, value) in &items {
            let (whole, key) = (Slot::One(sort), Slot::One(key));
            let result = value.sequence().map_or(Some(value.sort()), |sequence| sequence.sort);
            if let Some(result) = result {
                self.add(result, Builtin::Lookup, "_·(·_·)", &[whole, key], TIGHTEST);
            }
            let shapes = [
                ("_·[·_ ↦ _·]", [whole, key, value]),
                ("_·[·_ := _·]", [whole, key, value]),
                ("_·[·_·/·_·]", [whole, value, key]),
            ];
            for (shape, slots) in shapes {
                let update = Builtin::Update { item, is_reversed: shape.contains('/') };
                self.add(sort, update, shape, &slots, TIGHTEST);
            }
        }
        items.into_iter().map(|(_, key, value)| (key, value.sort())).collect()
    }

    /// Adds `E[e]` to each sort that has all the forms of `E`, and `E[E']` to `E` itself.
    fn add_plugs(&mut self, context: SortId) {
        let contexts = self.tables.contexts;
        let is_whole = |&sort: &SortId| {
            let has = |own: &Production| self.forms_of(sort).any(|other| other.form == own.form);
            contexts & only(sort) == 0
                && self.sorts[sort].kind == Kind::Forms
                && self.forms_of(context).all(|own| own.form == HOLE || has(own))
        };
        let wholes: Vec<SortId> = self.declared_sorts().filter(is_whole).collect();
        // A hole takes what a whole term has in its place.
        let inner = Self::closure(context, |sort| {
            let slots = self.forms_of(sort).flat_map(|production| &production.slots);
            slots.fold(0, |all, slot| all | only(slot.sort())) & contexts
        });
        let mut fillers: Sorts = wholes.iter().map(|&sort| only(sort)).sum();
        for own in members(inner).flat_map(|sort| self.forms_of(sort)) {
            let part = own.slots.iter().position(|slot| contexts & only(slot.sort()) != 0);
            let others =
                self.productions_of(own.form).filter_map(|it| Some(it.slots[part?].sort()));
            fillers |= others.fold(0, |all, sort| all | only(sort)) & !contexts;
        }
        let plugs = wholes.iter().flat_map(|&whole| members(fillers).map(move |it| (whole, it)));
        for (sort, filler) in plugs.chain([(context, context)]) {
            self.add(sort, Builtin::Plug, "_·[·_·]", &[context, filler].map(Slot::One), TIGHTEST);
        }
    }
}
