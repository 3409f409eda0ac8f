//! Whether two terms are the same up to their bound names, where a free name may stand for a phrase.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constructs::{EMPTY, VARIABLE, WITH_TYPE};
use super::internal::UNKNOWN;
use super::scope::regions;
use super::{Field, Name, Role, Symbol, Term, Tree, descend};

/// What a free name stands for. Two of them are compared by the first reading that both have.
pub(crate) type Readings = [Option<Term>; 2];
pub(crate) type Definitions = FxHashMap<Symbol, Readings>;

/// One of the two terms' trees, with what its names stand for.
pub(crate) struct Side<'a> {
    tree: &'a Tree,
    definitions: Option<&'a Definitions>,
    /// For each name of a value or of a type, how many binders were outside each that it has.
    binders: FxHashMap<(Symbol, bool), Vec<usize>>,
}

struct Comparison<'a> {
    sides: [Side<'a>; 2],
    depth: usize,
    /// The pairs in which a name is being looked through. One that comes up again is recursive.
    assumed: FxHashSet<[Term; 2]>,
}

impl<'a> Side<'a> {
    pub fn new(tree: &'a Tree, definitions: Option<&'a Definitions>) -> Self {
        Self { tree, definitions, binders: FxHashMap::default() }
    }

    /// Whether `terms` are the same. The first is of this side.
    pub fn agrees_with(self, other: Self, terms: [Term; 2]) -> bool {
        Comparison { sides: [self, other], depth: 0, assumed: FxHashSet::default() }.agree(terms)
    }

    fn binder(&self, symbol: Symbol, is_a_type: bool) -> Option<usize> {
        self.binders.get(&(symbol, is_a_type))?.last().copied()
    }

    fn free_name(&self, term: Term) -> Option<Symbol> {
        let name: Name = self.tree.is(term, &VARIABLE).then(|| self.tree.parts(term))?;
        self.binder(name.symbol, false).is_none().then_some(name.symbol)
    }

    /// A name that only stands for other names in a circle stands for nothing.
    fn definition(&self, term: Term) -> Option<Readings> {
        let definitions = self.definitions?;
        let of = |term: Term| definitions.get(&self.free_name(term)?).copied();
        let chain = std::iter::successors(of(term), |readings| of(readings[0]?));
        let (count, last) = chain.take(definitions.len() + 1).enumerate().last()?;
        (count < definitions.len()).then_some(last)
    }

    /// The binders that `term` has for each of its parts, by the offset of that.
    fn scopes(&self, term: Term) -> FxHashMap<usize, Vec<Name>> {
        let regions = regions(self.tree, term).into_iter();
        let members = regions.flat_map(|region| {
            let shared = region.shared;
            region.members.into_iter().map(move |it| (it.offset, [&shared[..], &it.own].concat()))
        });
        members.collect()
    }
}

impl Comparison<'_> {
    fn agree(&mut self, terms: [Term; 2]) -> bool {
        let definitions = [0, 1].map(|side| self.sides[side].definition(terms[side]));
        let is_spelt_alike = || {
            let names = [0, 1].map(|side| self.sides[side].free_name(terms[side]));
            names[0].zip(names[1]).is_some_and(|(one, other)| self.are_spelt_alike([one, other]))
        };
        let inner = match definitions {
            [None, None] => return descend(|| self.have_the_same_parts(terms)),
            [Some(ours), Some(theirs)] => (0..2).find_map(|it| Some([ours[it]?, theirs[it]?])),
            // The second side may use a name before it says what that stands for.
            [Some(_), None] if is_spelt_alike() => return true,
            [Some(ours), None] => ours[0].map(|ours| [ours, terms[1]]),
            [None, Some(theirs)] => theirs[0].map(|theirs| [terms[0], theirs]),
        };
        inner.is_some_and(|inner| !self.assumed.insert(terms) || descend(|| self.agree(inner)))
    }

    /// A location may be typed with a plain `l`.
    fn are_spelt_alike(&self, symbols: [Symbol; 2]) -> bool {
        let letters = |side: usize| {
            let spelling = self.sides[side].tree.names.spelling(symbols[side]);
            spelling.chars().map(|letter| if letter == 'ℓ' { 'l' } else { letter })
        };
        letters(0).eq(letters(1))
    }

    fn have_the_same_parts(&mut self, terms: [Term; 2]) -> bool {
        let trees = [self.sides[0].tree, self.sides[1].tree];
        let construct = trees[0].construct(terms[0]);
        if !trees[1].is(terms[1], construct)
            || trees[0].row_counts(terms[0]) != trees[1].row_counts(terms[1])
        {
            return false;
        }
        let mut scopes = [0, 1].map(|side| self.sides[side].scopes(terms[side]));
        let leaves = trees[0].leaves(terms[0]).into_iter().zip(trees[1].leaves(terms[1]));
        leaves.into_iter().all(|(ours, theirs)| match (ours.field, theirs.field) {
            (Field::Term(one), Field::Term(other)) => {
                let binders = [0, 1].map(|side| {
                    let values = scopes[side].remove(&ours.offset).unwrap_or_default();
                    let types = trees[side].type_binders_around(terms[side], ours.offset);
                    let values = values.into_iter().map(|name| (name.symbol, false));
                    Vec::from_iter(values.chain(types.into_iter().map(|name| (name.symbol, true))))
                });
                self.agree_under(&binders, [one, other])
            }
            (Field::Name(one, _), Field::Name(other, _)) => match ours.part.role {
                // The arms of `cases` go by the spellings of variants.
                Role::Binder { .. } | Role::TypeBinder { .. } if *construct != WITH_TYPE => true,
                Role::Reference => self.refer_alike([one, other], false),
                Role::TypeName => self.refer_alike([one, other], true),
                _ => self.are_spelt_alike([one, other]),
            },
            (Field::Datum(one), Field::Datum(other)) => {
                trees[0].datum(one) == trees[1].datum(other)
            }
            (Field::Absent, Field::Term(written)) => trees[1].is(written, &UNKNOWN),
            // The tail of a list does not know the type of its items.
            (Field::Term(_), Field::Absent) if *construct == EMPTY => true,
            (Field::Term(written), Field::Absent) => trees[0].is(written, &UNKNOWN),
            fields => matches!(fields, (Field::Absent, Field::Absent)),
        })
    }

    fn refer_alike(&self, symbols: [Symbol; 2], is_a_type: bool) -> bool {
        match [0, 1].map(|side| self.sides[side].binder(symbols[side], is_a_type)) {
            [None, None] => self.are_spelt_alike(symbols),
            [one, other] => one == other,
        }
    }

    fn agree_under(&mut self, binders: &[Vec<(Symbol, bool)>; 2], terms: [Term; 2]) -> bool {
        for (side, own) in self.sides.iter_mut().zip(binders) {
            for (&key, depth) in own.iter().zip(self.depth..) {
                side.binders.entry(key).or_default().push(depth);
            }
        }
        self.depth += binders[0].len();
        let agree = self.agree(terms);
        self.depth -= binders[0].len();
        for (side, own) in self.sides.iter_mut().zip(binders) {
            for key in own {
                side.binders.get_mut(key).and_then(Vec::pop);
            }
        }
        agree
    }
}
