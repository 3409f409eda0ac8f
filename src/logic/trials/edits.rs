//! Small changes at one place of an instance.

use super::places::Place;
use super::{Explorer, Instance};
use crate::logic::grammar::{PUSH, Role, members, only};
use crate::logic::terms::{Dice, NOWHERE, Term};

#[derive(Clone, Copy)]
enum Change {
    Regrow,
    /// Puts a node around the phrase, or one more item after a sequence.
    Wrap,
    /// A phrase often has to change wherever it stands, as a type does.
    RegrowEverywhere,
    Copy,
    Borrow,
    Imitate,
    Name,
    UseVariable,
}

/// Each change, with how often it is drawn.
const CHANGES: [(Change, u32); 8] = [
    (Change::Regrow, 3),
    (Change::Wrap, 4),
    (Change::RegrowEverywhere, 1),
    (Change::Copy, 1),
    (Change::Borrow, 1),
    (Change::Imitate, 2),
    (Change::Name, 3),
    (Change::UseVariable, 5),
];

impl Explorer<'_> {
    /// The instance with one change, whose new parts are unknown. A `donor` may give it a phrase.
    pub(super) fn changed(
        &mut self,
        instance: &[Term],
        donor: &[Term],
        dice: &mut Dice,
    ) -> Option<Instance> {
        let places = self.places(instance);
        // Places come level by level, so this favours the outer ones.
        let index = dice.random.choice(0..places.len())?.min(dice.random.usize(..2 * places.len()));
        let drawn = dice.random.u32(..CHANGES.iter().map(|(_, odds)| odds).sum::<u32>());
        let mut lots = CHANGES.iter().flat_map(|&(it, odds)| (0..odds).map(move |_| it));
        let (place, store) = (&places[index], &mut self.run.store);
        let new = match lots.nth(drawn as usize)? {
            Change::Regrow => store.unknown(place.shape.sorts),
            Change::Wrap if place.shape.levels > 0 => {
                let item = store.unknown(place.shape.sorts);
                store.pushed(place.term.clone(), [item])
            }
            Change::Wrap => self.wrapped(place, dice)?,
            Change::RegrowEverywhere => {
                let new = store.unknown(place.shape.sorts);
                let all = instance.iter().map(|it| store.with_all_replaced(it, &place.term, &new));
                return (place.shape.levels == 0).then(|| all.collect());
            }
            Change::Copy => self.one_of(&places, place, dice)?,
            Change::Borrow => self.one_of(&self.places(donor), place, dice)?,
            Change::Imitate => {
                let old = Vec::from_iter(dice.random.bool().then(|| place.term.clone()));
                self.like_a_pattern(place, old, None, dice)?
            }
            Change::Name => self.named(&places, index, dice)?,
            Change::UseVariable => self.with_a_variable(&places, index, dice)?,
        };
        Some(self.replaced(instance, &places, index, new))
    }

    /// The phrase of one of the `others` that may stand in the place.
    fn one_of(&self, others: &[Place], place: &Place, dice: &mut Dice) -> Option<Term> {
        let wants_a_name = members(place.shape.sorts).any(|it| self.run.store.grammar.is_name(it));
        let fits = |other: &&Place| {
            self.suits(place, other) && (other.term.name().is_some() || !wants_a_name)
        };
        Some(dice.random.choice(Vec::from_iter(others.iter().filter(fits)))?.term.clone())
    }

    /// Puts a name that is in scope to use: in the place, or beside what is there.
    fn with_a_variable(&mut self, places: &[Place], index: usize, dice: &mut Dice) -> Option<Term> {
        let (name, _) = dice.random.choice(self.scope(places, index))?;
        let variable = Place { term: Term::Name(name, NOWHERE), ..places[index].clone() };
        self.suits(&places[index], &variable).then_some(())?;
        let using =
            if dice.random.u32(..4) == 0 { variable.term } else { self.wrapped(&variable, dice)? };
        if dice.random.bool() {
            return Some(using);
        }
        let mut both = [using, places[index].term.clone()];
        dice.random.shuffle(&mut both);
        self.like_a_pattern(&places[index], both.into(), None, dice)
    }

    /// Takes a part out of the place and binds a name to it, as a redex with a binder does.
    fn named(&mut self, places: &[Place], index: usize, dice: &mut Dice) -> Option<Term> {
        let is_within = |&inner: &usize| {
            std::iter::successors(Some(inner), |&it| places[it].parent).any(|it| it == index)
        };
        let parts = (index..places.len())
            .filter(|it| is_within(it) && self.suits(&places[index], &places[*it]));
        let part = &places[dice.random.choice(Vec::from_iter(parts))?];
        let grammar = self.run.store.grammar;
        let sorts = grammar
            .declared_sorts()
            .filter(|&it| grammar.is_name(it) && part.shape.sorts & !grammar.sorts_of(it) == 0);
        let sort = dice.random.choice(Vec::from_iter(sorts))?;
        let name = Term::Name(dice.new_name(sort), NOWHERE);
        let body = self.run.store.with_all_replaced(&places[index].term, &part.term, &name);
        self.like_a_pattern(&places[index], vec![part.term.clone()], Some([name, body]), dice)
    }

    /// A new node that has the place's term among its parts, or among those of one of its parts.
    fn wrapped(&mut self, place: &Place, dice: &mut Dice) -> Option<Term> {
        let (store, mut term) = (&mut self.run.store, place.term.clone());
        for _ in 0..dice.random.usize(1..=2) {
            let grammar = store.grammar;
            let own = grammar.productions.iter().filter(|production| {
                grammar.role(production.form) == Role::Phrase
                    && grammar.tables.contexts & only(production.sort) == 0
                    && place.shape.sorts & !grammar.sorts_of(production.sort) == 0
            });
            let slots = own.flat_map(|production| {
                (0..production.slots.len()).map(move |part| (production, part))
            });
            let slots = Vec::from_iter(
                slots.filter(|(it, part)| store.has_sort(&term, it.slots[*part].sort())),
            );
            let (production, part) = dice.random.choice(slots)?;
            let mut parts = dice.node(store, production).node()?.parts.clone();
            parts[part] = match production.slots[part].sequence() {
                Some(_) => {
                    store.node(PUSH, [parts[part].clone(), term].into_iter().collect(), NOWHERE)
                }
                None => term,
            };
            term = store.node(production.form, parts, NOWHERE);
        }
        Some(term)
    }
}
