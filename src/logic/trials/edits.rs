//! The places in an instance, and small changes at one of them.

use super::{Explorer, Instance};
use crate::logic::grammar::{Builtin, EMPTY, PUSH, Production, Role, members, only};
use crate::logic::pattern::Pattern;
use crate::logic::terms::{Dice, NOWHERE, Name, Shape, Store, Term, names_in};
use crate::term::descend;

/// How many patterns are drawn in the hope of one that has room for what is to go into it.
const PATTERNS: usize = 30;

#[derive(Clone)]
pub(super) struct Place {
    pub term: Term,
    pub shape: Shape,
    /// The index of the place around it, and which part of that it is. At the top, which part of the instance.
    pub parent: Option<usize>,
    pub part: usize,
}

impl Explorer<'_> {
    /// Outer places come before those within them.
    pub(super) fn places(&self, instance: &[Term]) -> Vec<Place> {
        let roots = instance.iter().zip(&self.claim.parts).enumerate();
        let roots = roots.map(|(part, (term, own))| Place {
            term: term.clone(),
            shape: own.shape,
            parent: None,
            part,
        });
        let (mut places, mut next) = (Vec::from_iter(roots), 0);
        while let Some(Place { term, shape, .. }) = places.get(next).cloned() {
            for (node, (part, inner)) in term
                .node()
                .into_iter()
                .flat_map(|it| std::iter::repeat(it).zip(it.parts.iter().enumerate()))
            {
                let shape = self.run.store.grammar.shape_of_part(node, part, shape);
                places.push(Place { term: inner.clone(), shape, parent: Some(next), part });
            }
            next += 1;
        }
        places
    }

    pub(super) fn replaced(
        &self,
        instance: &[Term],
        places: &[Place],
        mut index: usize,
        mut new: Term,
    ) -> Instance {
        while let Some((outer, node)) =
            places[index].parent.and_then(|it| Some((it, places[it].term.node()?)))
        {
            let mut parts = node.parts.clone();
            parts[places[index].part] = new;
            (index, new) = (outer, self.run.store.node(node.form(), parts, NOWHERE));
        }
        let mut instance = Instance::from(instance);
        instance[places[index].part] = new;
        instance
    }

    /// Whether `other` may stand in the place.
    pub(super) fn suits(&self, place: &Place, other: &Place) -> bool {
        place.shape.levels == other.shape.levels
            && place.shape.sorts & !self.run.store.sorts(&other.term) == 0
    }

    /// The instance with one change, whose new parts are unknown. A `donor` may give it a phrase.
    pub(super) fn changed(
        &mut self,
        instance: &[Term],
        donor: &[Term],
        dice: &mut Dice,
    ) -> Option<Instance> {
        let (places, grammar) = (self.places(instance), self.run.store.grammar);
        // Places come level by level, so this favours the outer ones.
        let index = dice.random.choice(0..places.len())?.min(dice.random.usize(..2 * places.len()));
        let place = &places[index];
        let new = match dice.random.u32(..20) {
            15.. => self.with_a_variable(&places, index, dice)?,
            12.. => self.named(&places, index, dice)?,
            10.. => self.like_a_pattern(
                place,
                Vec::from_iter(dice.random.bool().then(|| place.term.clone())),
                None,
                dice,
            )?,
            0..3 => self.run.store.unknown(place.shape.sorts),
            3..7 if place.shape.levels > 0 => {
                let item = self.run.store.unknown(place.shape.sorts);
                self.run.store.pushed(place.term.clone(), [item])
            }
            3..7 => self.wrapped(place, dice)?,
            7 => {
                // A phrase often has to change wherever it stands, as a type does.
                let new = self.run.store.unknown(place.shape.sorts);
                let all = instance
                    .iter()
                    .map(|term| self.run.store.with_all_replaced(term, &place.term, &new));
                return (place.shape.levels == 0).then(|| all.collect());
            }
            turn => {
                let others = if turn == 8 { places.clone() } else { self.places(donor) };
                let is_alike = |other: &Place| {
                    other.term.name().is_some()
                        || !members(place.shape.sorts).any(|it| grammar.is_name(it))
                };
                let others = Vec::from_iter(
                    others.into_iter().filter(|it| self.suits(place, it) && is_alike(it)),
                );
                dice.random.choice(others)?.term
            }
        };
        Some(self.replaced(instance, &places, index, new))
    }

    /// The names that are bound around a place, the innermost first, each with the place that binds it.
    fn scope(&self, places: &[Place], index: usize) -> Vec<(Name, usize)> {
        let (mut scope, mut inner) = (Vec::new(), index);
        while let Some((outer, node)) =
            places[inner].parent.and_then(|it| Some((it, places[it].term.node()?)))
        {
            let bindings = self.run.store.grammar.forms[node.form()].bindings.iter();
            for binding in bindings.filter(|it| it.scopes.contains(&places[inner].part)) {
                scope.extend(
                    names_in(&node.parts[binding.binder], binding.sorts)
                        .iter()
                        .map(|&it| (it, outer)),
                );
            }
            inner = outer;
        }
        scope
    }

    /// If the place has a name that is bound, the place that binds it.
    pub(super) fn binding_of(&self, places: &[Place], index: usize) -> Option<usize> {
        let grammar = self.run.store.grammar;
        let name = places[index]
            .term
            .name()
            .filter(|name| name.sorts(grammar) != places[index].shape.sorts)?;
        self.scope(places, index).into_iter().find(|(own, _)| *own == name).map(|(_, outer)| outer)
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

    /// An open instance with one part that looks like what some rule is about.
    pub(super) fn with_a_pattern(&mut self, open: &[Term], dice: &mut Dice) -> Option<Instance> {
        let places = self.places(open);
        let index = dice.random.choice(0..places.len())?;
        let new = self.like_a_pattern(&places[index], Vec::new(), None, dice)?;
        Some(self.replaced(open, &places, index, new))
    }

    /// A phrase that some rule is about, such as a redex, which chance alone would seldom make.
    /// It has the `old` terms among its parts, and with a `binding`, that name and that scope.
    fn like_a_pattern(
        &mut self,
        place: &Place,
        old: Vec<Term>,
        binding: Option<[Term; 2]>,
        dice: &mut Dice,
    ) -> Option<Term> {
        (place.shape.levels == 0).then_some(())?;
        let store = &mut self.run.store;
        (0..PATTERNS).find_map(|_| {
            let (grammar, mut patterns) = (store.grammar, Vec::new());
            dice.random.choice(&self.run.calculus.written.rules)?.conclusion.visit(
                0,
                &mut |pattern, _| {
                    let mut own =
                        pattern.form().into_iter().flat_map(|form| grammar.productions_of(form));
                    let fits = |it: &Production| {
                        grammar.role(it.form) == Role::Phrase
                            && place.shape.sorts & !grammar.sorts_of(it.sort) == 0
                    };
                    patterns.extend(own.any(fits).then_some(pattern));
                },
            );
            let index = dice.random.choice(0..patterns.len()).filter(|_| dice.random.u32(..3) == 0);
            let (is_by_sort, old, binding) =
                (dice.random.u32(..4) == 0, old.clone(), binding.clone());
            let mut filling = Filling { is_by_sort, old, binding, known: Vec::new() };
            let term = filling.term(store, patterns.get(index.unwrap_or(0))?, dice)?;
            (filling.old.is_empty() && filling.binding.is_none()).then_some(term)
        })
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

/// What stands for the metavariables of one pattern.
struct Filling {
    /// Whether those of one sort are all the same, as a side condition often wants them to be.
    is_by_sort: bool,
    /// The terms that are still to be put for some of them.
    old: Vec<Term>,
    binding: Option<[Term; 2]>,
    known: Vec<(usize, Term)>,
}

impl Filling {
    /// A context is left out, and what a rule computes or repeats is unknown.
    fn term(&mut self, store: &mut Store, pattern: &Pattern, dice: &mut Dice) -> Option<Term> {
        let grammar = store.grammar;
        Some(match *pattern {
            Pattern::Number(number) => Term::Number(number, NOWHERE),
            Pattern::Name(name) => Term::Name(name, NOWHERE),
            Pattern::Variable(variable) => {
                let sort = grammar.metavariable(variable).1;
                // An old term need not be a value, since it can be run first.
                let fits = |old: &Term| {
                    store.sorts(old) & grammar.tables.overlaps[sort] & grammar.sorts_of(sort) != 0
                };
                if self.old.last().is_some_and(fits)
                    && !grammar.is_name(sort)
                    && dice.random.u32(..4) > 0
                {
                    return self.old.pop();
                }
                let key = if self.is_by_sort { sort } else { variable };
                if let Some((_, term)) = self.known.iter().find(|(own, _)| *own == key) {
                    return Some(term.clone());
                }
                let term = store.unknown(grammar.sorts_of(sort));
                self.known.push((key, term.clone()));
                term
            }
            Pattern::Node(form, ref parts) => match grammar.role(form) {
                Role::Builtin(Builtin::Plug) => self.term(store, &parts[1], dice)?,
                Role::Phrase | Role::Fixed(EMPTY | PUSH) => {
                    let own = grammar.forms[form].bindings.first();
                    let given = own.and_then(|own| {
                        Some(([own.binder, *own.scopes.last()?], self.binding.take()?))
                    });
                    let part = |(index, part)| match &given {
                        Some(([binder, _], [name, _])) if index == *binder => Some(name.clone()),
                        Some(([_, scope], [_, body])) if index == *scope => Some(body.clone()),
                        _ => self.term(store, part, dice),
                    };
                    let parts = parts.iter().enumerate().map(part).collect::<Option<_>>()?;
                    store.node(form, parts, NOWHERE)
                }
                _ => store.unknown(0),
            },
        })
    }
}

impl Store<'_> {
    /// `term` with `new` wherever it has the phrase `old`.
    pub(super) fn with_all_replaced(&self, term: &Term, old: &Term, new: &Term) -> Term {
        match term.node() {
            _ if is_spelt_alike(term, old) => new.clone(),
            Some(node) => {
                let parts = descend(|| {
                    node.parts.iter().map(|it| self.with_all_replaced(it, old, new)).collect()
                });
                self.node(node.form(), parts, NOWHERE)
            }
            None => term.clone(),
        }
    }
}

fn is_spelt_alike(one: &Term, other: &Term) -> bool {
    one.is_identical(other)
        || one.node().zip(other.node()).is_some_and(|(one, other)| {
            let mut pairs = one.parts.iter().zip(&other.parts);
            one.form() == other.form()
                && descend(|| pairs.all(|(one, other)| is_spelt_alike(one, other)))
        })
}
