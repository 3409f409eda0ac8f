//! The sorts and the forms of a calculus.
//!
//! A *form* is a row of tokens and parts, such as `_ + _`. A *production* says that a form makes a
//! phrase of some sort, if its parts have certain sorts. One form may have many productions, which
//! is how sorts overlap: `λx. e` is one term, and it is both a `v` and an `e`.

mod builtin;
mod inclusion;
mod name;
mod pattern;
mod spellings;

pub(crate) use builtin::{Builtin, Combination, Comparison, Operator, TIGHTEST_LEVEL};
pub(crate) use name::Name;
pub(crate) use pattern::Pattern;
pub(crate) use spellings::{NameShape, is_greek, is_word_character, symbol_for_word};

use indexmap::{IndexMap, IndexSet};

pub(crate) type SortId = usize;
pub(crate) type FormId = usize;
pub(crate) type TokenId = usize;
/// A set of sorts, with a bit for each.
pub(crate) type Sorts = u64;

pub(crate) const SORT_LIMIT: usize = Sorts::BITS as usize;

// The sorts that every calculus has. All but the first two are for reading rules.
pub(crate) const HOLES: SortId = 0;
pub(crate) const JUDGMENTS: SortId = 1;
pub(crate) const SUMS: SortId = 2;
pub(crate) const COMPARISONS: SortId = 3;
pub(crate) const CONDITIONS: SortId = 4;
pub(crate) const SEQUENCE_CONDITIONS: SortId = 5;
pub(crate) const REPLACEMENTS: SortId = 6;
pub(crate) const NAME_SETS: SortId = 7;
pub(crate) const FIRST_DECLARED: SortId = 8;

// The forms that every calculus has. A sequence is `EMPTY`, or `PUSH` of a sequence and its last item.
pub(crate) const EMPTY: FormId = 0;
pub(crate) const PUSH: FormId = 1;
/// One sequence after another. It is only in rules, like the next two.
pub(crate) const APPEND: FormId = 2;
/// An item or a premise, with dots after it.
pub(crate) const EACH: FormId = 3;
pub(crate) const NOT: FormId = 4;
pub(crate) const HOLE: FormId = 5;

pub(crate) const fn only(sort: SortId) -> Sorts {
    1 << sort
}

pub(crate) fn members(sorts: Sorts) -> impl Iterator<Item = SortId> {
    let without_lowest = |rest: &Sorts| Some(rest & rest.wrapping_sub(1));
    std::iter::successors(Some(sorts), without_lowest)
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

#[derive(Clone)]
pub(crate) struct Sort {
    /// Its metavariables, without digits or primes.
    pub names: Vec<String>,
    pub kind: Kind,
    /// The sorts that stand alone among its forms.
    pub includes: Vec<SortId>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    Number,
    Name(NameShape),
    /// Strings. Each is kept as a name that has its quotes, and that nothing can bind.
    Text,
    Forms,
    Sequence(Sequence),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Sequence {
    pub item: SortId,
    pub separator: Option<TokenId>,
    /// The sort that names it, as `Γ` does. `e, ...` has none.
    pub sort: Option<SortId>,
}

/// What a part of a production may be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    One(SortId),
    Many(Sequence),
    /// A sequence in a context, as `v, ..., E, e, ...`. Its item is the one with the hole.
    Around {
        before: Option<SortId>,
        middle: Sequence,
        after: Option<SortId>,
    },
}

impl Slot {
    /// The sort of the phrase, or of the items.
    pub fn sort(self) -> SortId {
        match self {
            Self::One(sort) => sort,
            Self::Many(sequence) | Self::Around { middle: sequence, .. } => sequence.item,
        }
    }

    pub fn sequence(self) -> Option<Sequence> {
        match self {
            Self::One(_) => None,
            Self::Many(sequence) | Self::Around { middle: sequence, .. } => Some(sequence),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Part,
    /// A part that is a sequence, with its separator.
    Parts(Option<TokenId>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// One of the fixed forms above, which the parser and the printer know by number.
    Fixed(FormId),
    Phrase,
    /// A judgment or a function, by its index among the calculus's relations.
    Judgment(usize),
    Function(usize),
    /// By its index in [`Grammar::shorthands`].
    Shorthand(usize),
    Builtin(Builtin),
}

#[derive(Clone, Default)]
pub(crate) struct Form {
    pub bindings: Vec<Binding>,
    pub productions: Vec<usize>,
    /// A bit for each part that can only be names, so that no other term is put there.
    pub name_parts: u64,
    /// Whether its one part is a sequence in which order and repeats do not count.
    pub is_a_set: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Binding {
    pub binder: usize,
    pub scopes: Vec<usize>,
    /// The sorts of the names in the binder that are bound. In `x : T` those of `T` are not.
    pub sorts: Sorts,
    /// Each form and part within the binder that binds nothing, such as the `e` of a row `x = e`.
    pub operands: Vec<(FormId, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Precedence {
    /// From 1, so that 0 can stand for a form that reaches as far as it can.
    pub level: u16,
    pub side: Side,
}

impl Precedence {
    /// The least level of an operator that may stand bare in the operand on `side`.
    pub fn least(self, side: Side) -> u16 {
        self.level + u16::from(self.side != side)
    }
}

/// Which texts a token or a production may stand in. Each kind has all that the earlier ones have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mode {
    Program,
    Goal,
    /// A written judgment, in which a metavariable such as `τ1` stands for some one phrase.
    Work,
    Rule,
}

#[derive(Clone)]
pub(crate) struct Production {
    pub form: FormId,
    pub sort: SortId,
    pub slots: Vec<Slot>,
    /// Whether a space stands before each symbol.
    pub spaces: Vec<bool>,
    /// Its own note, or else that of another production of its form.
    pub precedence: Option<Precedence>,
    /// Whether its first and its last symbol are operands that could be this very form.
    pub conflicts: [bool; 2],
    /// The declaration, with its notes. One that is built in has none.
    pub written: Option<(String, Vec<String>)>,
}

impl Production {
    pub fn is_declared(&self) -> bool {
        self.written.is_some()
    }
}

#[derive(Clone)]
pub(crate) struct Shorthand {
    /// The metavariable of each part.
    pub parts: Vec<usize>,
    pub meaning: Pattern,
}

#[derive(Clone, Default)]
pub(crate) struct Grammar {
    pub sorts: Vec<Sort>,
    /// Each token, with the first kind of text that has it.
    pub tokens: IndexMap<String, Mode>,
    pub forms: IndexMap<(Vec<Symbol>, Role), Form>,
    pub productions: Vec<Production>,
    pub shorthands: Vec<Shorthand>,
    /// The names that rules may write as themselves, each with its sort.
    pub constants: IndexSet<(String, SortId)>,
    /// Every metavariable that a rule has, with its sort.
    pub metavariables: IndexMap<String, SortId>,
    pub comment: Option<String>,
    pub tables: inclusion::Tables,
    pub spellings: spellings::Spellings,
}

impl Grammar {
    pub fn new() -> Self {
        let mut grammar = Self::default();
        let names = ["□", "judgment", "number", "comparison", "condition", "condition"];
        for name in names.into_iter().chain(["replacement", "set of names"]) {
            let names = vec![name.to_owned()];
            grammar.sorts.push(Sort { names, kind: Kind::Forms, includes: Vec::new() });
        }
        for form in EMPTY..HOLE {
            grammar.form(Vec::new(), Role::Fixed(form));
        }
        let hole = Symbol::Token(grammar.token("□", Mode::Goal));
        grammar.form(vec![hole], Role::Phrase);
        grammar.productions.push(Production {
            form: HOLE,
            sort: HOLES,
            slots: Vec::new(),
            spaces: vec![false],
            precedence: None,
            conflicts: [false; 2],
            written: Some(Default::default()),
        });
        grammar
    }

    pub fn token(&mut self, text: &str, mode: Mode) -> TokenId {
        let entry = self.tokens.entry(text.to_owned());
        let index = entry.index();
        entry.and_modify(|known| *known = mode.min(*known)).or_insert(mode);
        index
    }

    pub fn form(&mut self, symbols: Vec<Symbol>, role: Role) -> FormId {
        let entry = self.forms.entry((symbols, role));
        let index = entry.index();
        entry.or_default();
        index
    }

    pub fn symbols(&self, form: FormId) -> &[Symbol] {
        self.forms.get_index(form).map_or(&[], |((symbols, _), _)| symbols)
    }

    pub fn role(&self, form: FormId) -> Role {
        self.forms.get_index(form).map_or(Role::Phrase, |((_, role), _)| *role)
    }

    pub fn spelling(&self, token: TokenId) -> &str {
        self.tokens.get_index(token).map_or("", |(text, _)| text)
    }

    pub fn sort_name(&self, sort: SortId) -> &str {
        &self.sorts[sort].names[0]
    }

    pub fn declared_sorts(&self) -> std::ops::Range<SortId> {
        FIRST_DECLARED..self.sorts.len()
    }

    pub fn is_name(&self, sort: SortId) -> bool {
        matches!(self.sorts[sort].kind, Kind::Name(_))
    }

    /// The slot that a metavariable of this sort makes in a form.
    pub fn slot_of(&self, sort: SortId) -> Slot {
        match self.sorts[sort].kind {
            Kind::Sequence(sequence) => Slot::Many(sequence),
            _ => Slot::One(sort),
        }
    }

    /// The sort of a word such as `e`, `e1`, `e'` or `e_body`, if it is a metavariable.
    pub fn metavariable_sort(&self, word: &str) -> Option<SortId> {
        let named = |stem: &str| {
            self.declared_sorts().find(|&sort| self.sorts[sort].names.iter().any(|it| it == stem))
        };
        let stem = word.split('_').next().unwrap_or(word);
        let stem = stem.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
        named(word).or_else(|| named(stem)).or_else(|| named(symbol_for_word(stem)?))
    }

    /// The name and the sort of a metavariable.
    pub fn metavariable(&self, index: usize) -> (&str, SortId) {
        self.metavariables.get_index(index).map_or(("", HOLES), |(name, &sort)| (name, sort))
    }

    pub fn productions_of(&self, form: FormId) -> impl Iterator<Item = &Production> + Clone {
        self.forms[form].productions.iter().map(|&index| &self.productions[index])
    }

    /// Works out all that follows from the declarations. It may be called again after more of them.
    pub fn complete(&mut self) {
        self.productions.retain(Production::is_declared);
        self.index_forms();
        self.find_inclusions();
        self.add_builtins();
        self.index_forms();
        self.settle_conflicts();
        self.index_starts();
        self.index_spellings();
    }

    fn index_forms(&mut self) {
        self.forms.values_mut().for_each(|form| form.productions.clear());
        for (index, production) in self.productions.iter().enumerate() {
            self.forms[production.form].productions.push(index);
        }
    }
}

impl Grammar {
    /// Where the arrow stands in a judgment that ends in `STATE ARROW STATE`, and how long a state is.
    pub fn arrow_in(&self, symbols: &[Symbol]) -> Option<(usize, usize)> {
        let is_an_arrow = |text: &str| {
            text.len() > 1
                && text
                    .trim_end_matches('*')
                    .ends_with(['>', '→', '⟶', '↦', '⇒', '⇝', '↝', '⇓', '↠', '⇛', '▷'])
                && !text.ends_with(":>")
        };
        (1..=symbols.len() / 2).find_map(|length| {
            let arrow = symbols.len() - length - 1;
            let (before, after) = (symbols.get(arrow.checked_sub(length)?..arrow)?, &symbols[arrow + 1..]);
            let has_a_part = after.iter().any(|symbol| !matches!(symbol, Symbol::Token(_)));
            matches!(symbols[arrow], Symbol::Token(it) if is_an_arrow(self.spelling(it)) && before == after && has_a_part)
                .then_some((arrow, length))
        })
    }
}
