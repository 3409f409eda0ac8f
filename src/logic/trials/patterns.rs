//! Phrases that some rule is about, such as a redex, which chance alone would seldom make.

use super::places::Place;
use super::{Explorer, Instance};
use crate::logic::grammar::{Builtin, EMPTY, PUSH, Pattern, Production, Role};
use crate::logic::terms::{Dice, NOWHERE, Store, Term};

/// How many patterns are drawn in the hope of one that has room for what is to go into it.
const PATTERNS: usize = 30;

impl Explorer<'_> {
    /// An open instance with one part that looks like what some rule is about.
    pub(super) fn with_a_pattern(&mut self, open: &[Term], dice: &mut Dice) -> Option<Instance> {
        let places = self.places(open);
        let index = dice.random.choice(0..places.len())?;
        let new = self.like_a_pattern(&places[index], Vec::new(), None, dice)?;
        Some(self.replaced(open, &places, index, new))
    }

    /// The phrase has the `old` terms among its parts, and with a `binding`, that name and that scope.
    pub(super) fn like_a_pattern(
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
                    let fits = |production: &Production| {
                        grammar.role(production.form) == Role::Phrase
                            && place.shape.sorts & !grammar.sorts_of(production.sort) == 0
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
