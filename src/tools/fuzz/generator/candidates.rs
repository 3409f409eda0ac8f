//! What the generator tries in a hole, and in which order.

use super::{Generator, Hole};
use crate::term::constructs::VARIABLE;
use crate::term::internal::HOLE;
use crate::term::{Name, Sort, Term};
use crate::tools::fuzz::choices::{Choice, Kind};

/// The weight of what is tried only if nothing else will do, and of what is tried first.
const SELDOM: f64 = 1e-3;
const OFTEN: f64 = 60.0;
/// How many of the types that are written already are offered for a hole.
const COPIES: usize = 4;
/// How many levels a term may go past its size, to build a value of the type that its place needs.
const OVERDRAFT: isize = 3;

#[derive(Clone, Copy)]
pub(super) enum Candidate {
    /// The choice with this index.
    Form(usize),
    Variable(Name),
    /// A form with this variable for its first operand, so that the checker picks one that suits it.
    Use(usize, Name),
    /// A type that the program has already. Where types must agree, few others would.
    Copy(Term),
}

impl Generator<'_> {
    /// Favours one way of binding, the forms of one kind of data, and a few others. Programs of few
    /// forms reach further into how those interact.
    pub(super) fn draw_weights(&mut self) {
        self.random.shuffle(&mut self.choices);
        let theme = self.choices.iter().find_map(|choice| choice.makes);
        let (mut bindings, mut others) = (1, [1, 2, 3, 5, 8, usize::MAX][self.random.usize(0..6)]);
        others = if self.is_redex { usize::MAX } else { others };
        for choice in &mut self.choices {
            let is_theme = theme.is_some() && [choice.makes, choice.takes].contains(&theme);
            let places = match choice.kind {
                Kind::Binding if !choice.is_eager && self.random.u32(0..4) > 0 => &mut 0,
                Kind::Binding if !is_theme => &mut bindings,
                _ if is_theme
                    || choice.kind == Kind::Leaf
                    || choice.form.construct.sort == Sort::Type =>
                {
                    &mut 1
                }
                _ => &mut others,
            };
            let weight = f64::from(self.random.u32(2..6).pow(2))
                * if is_theme && choice.kind != Kind::Binding { 2.0 } else { 1.0 };
            choice.weight = if *places > 0 { weight } else { 0.0 };
            *places = places.saturating_sub(1);
        }
    }

    pub(super) fn candidates(&mut self, hole: &Hole) -> Vec<Candidate> {
        let mut weighted = Vec::new();
        let own_sort = |(_, choice): &(usize, &Choice)| choice.form.construct.sort == hole.sort;
        for (index, choice) in self.choices.iter().enumerate().filter(own_sort) {
            if let Some(name) = hole.new_name.filter(|_| self.is_redex && choice.consumes) {
                weighted.push((OFTEN, Candidate::Use(index, name)));
            }
            let Some(weight) =
                self.weight_among_types(choice, hole).unwrap_or_else(|| self.weight(choice, hole))
            else {
                continue;
            };
            if *choice.form.construct == VARIABLE {
                let names = hole.scope.names().into_iter().rev().zip(1..);
                let boost = |name: Name| self.favours.get(&name.symbol).copied().unwrap_or(1.0);
                let aged = |(name, age)| {
                    (boost(name) * weight / f64::from(age).sqrt() / 1.5, Candidate::Variable(name))
                };
                weighted.extend(names.map(aged));
            } else {
                // A literal or a type's name is drawn at random, so it gets a second chance.
                let tries = 1 + usize::from(
                    choice.kind == Kind::Leaf && !choice.form.construct.parts.is_empty(),
                );
                weighted.extend(std::iter::repeat_n((weight, Candidate::Form(index)), tries));
            }
        }
        if hole.sort == Sort::Type && self.has_rich_types {
            let written = self.written_types();
            let chosen = self.random.choose_multiple(written, COPIES);
            // Outside every binder of a redex, a type must usually be the one that it opens.
            let weight = if self.is_redex && hole.scope.type_count() == 0 {
                10.0 * OFTEN
            } else {
                OFTEN / 3.0
            };
            weighted.extend(chosen.into_iter().map(|it| (weight, Candidate::Copy(it))));
        }
        // Sorting by this key draws without replacement, in proportion to the weights.
        weighted.iter_mut().for_each(|(weight, _)| *weight = -self.random.f64().ln() / *weight);
        weighted.sort_by(|one, other| one.0.total_cmp(&other.0));
        weighted.into_iter().map(|(_, candidate)| candidate).collect()
    }

    fn weight(&self, choice: &Choice, hole: &Hole) -> Option<f64> {
        let (is_small, is_long) = (hole.size <= 1, hole.is_result && hole.size > 3);
        let may_overdraw = hole.size > -OVERDRAFT && (!self.is_flat || hole.sort == Sort::Type);
        Some(match choice.kind {
            Kind::Leaf if is_small || hole.sort == Sort::Type => choice.weight,
            Kind::Leaf => 0.02 * choice.weight,
            Kind::Command if hole.takes_command && is_long => 1_000.0,
            Kind::Binding if is_long || self.is_flat && hole.size == 3 => {
                100.0 * (if choice.is_eager { 5.0 } else { 1.0 } + 10.0 * choice.weight)
            }
            Kind::Binding if !is_small && !self.is_flat => 0.5 * choice.weight + SELDOM,
            Kind::Introduction | Kind::Other if !is_small => choice.weight + SELDOM,
            // Where no leaf has the type that is needed, a value of it must still be built.
            Kind::Introduction if may_overdraw => SELDOM,
            Kind::Other if may_overdraw && hole.size == 1 => SELDOM * SELDOM,
            _ => return None,
        })
    }

    /// The weight, where type variables decide it. One matters only once a type mentions it, a
    /// parameter has it, and something is put for it.
    fn weight_among_types(&self, choice: &Choice, hole: &Hole) -> Option<Option<f64>> {
        let (construct, in_scope) = (choice.form.construct, hole.scope.type_count());
        let is_opened = self.is_redex && self.tree.children(self.root).any(|it| it == hole.term);
        let goes_on = construct.binds() || construct.binds_a_type() || hole.sort == Sort::Type;
        Some(match choice.kind {
            _ if self.is_redex && hole.term == self.root => choice.opens.then_some(OFTEN),
            Kind::Introduction if is_opened && hole.sort == Sort::Expression => {
                Some(OFTEN / SELDOM)
            }
            Kind::Introduction if is_opened && construct.binds_a_type() => Some(OFTEN),
            Kind::Introduction if hole.has_new_type && in_scope < 3 && goes_on => Some(4.0 * OFTEN),
            Kind::Leaf if construct.is_type_name() && self.has_rich_types => Some(match in_scope {
                0 if is_opened => OFTEN / 2.0,
                0 => choice.weight / 8.0,
                _ => OFTEN / 2.0,
            }),
            _ => return None,
        })
    }

    /// The compound types that the program has in full.
    fn written_types(&self) -> Vec<Term> {
        let tree = &self.tree;
        let is_compound = |&it: &Term| {
            tree.construct(it).sort == Sort::Type && tree.children(it).next().is_some()
        };
        let is_whole = |&it: &Term| tree.descendants(it).all(|part| !tree.is(part, &HOLE));
        tree.descendants(self.root).filter(is_compound).filter(is_whole).collect()
    }
}
