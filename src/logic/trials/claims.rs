//! A property, as relations that make its instances and test them.

use indexmap::IndexSet;

use crate::logic::Written;
use crate::logic::compile::Compiler;
use crate::logic::grammar::{Builtin, EACH, NOT, Pattern, Role, Slot};
use crate::logic::rules::{Property, Rule};
use crate::logic::search::Arguments;
use crate::logic::terms::Shape;

/// One argument of a claim's relations.
pub(crate) struct Part {
    pub pattern: Pattern,
    pub shape: Shape,
    /// How it is printed.
    pub slot: Slot,
}

pub(crate) struct Claim {
    /// Its index among the properties. The claim that a typed program is not stuck has none.
    pub property: Option<usize>,
    /// The first are those that an instance has.
    pub parts: Vec<Part>,
    pub taken: usize,
    pub premises: usize,
    /// The premises as far as the last one that takes something new.
    pub making: usize,
    pub conclusion: Conclusion,
}

pub(crate) enum Conclusion {
    /// One of these relations holds.
    OneOf(Vec<usize>),
    /// The program is not stuck.
    Runs,
}

impl Written {
    pub(in crate::logic) fn claim_of_programs(&self, compiler: &mut Compiler) -> Option<Claim> {
        let part = |pattern: &Pattern, slot| Part {
            pattern: pattern.clone(),
            shape: self.grammar.shape_of(slot),
            slot,
        };
        let ((slot, program), line) = (self.program.as_ref()?, self.types.first());
        let result = line.map(|line| part(&line.result, line.slot));
        let parts = Vec::from_iter([part(program, *slot)].into_iter().chain(result));
        let premises = relation(compiler, "", &parts, 1, line.map_or(&[], |line| &line.premises));
        Some(Claim {
            property: None,
            parts,
            taken: 1,
            premises,
            making: premises,
            conclusion: Conclusion::Runs,
        })
    }

    pub(in crate::logic) fn claim(&self, compiler: &mut Compiler, index: usize) -> Claim {
        let Property { name, premises, alternatives } = &self.properties[index];
        let all = || premises.iter().chain(alternatives.iter().flatten());
        let (mut taken, mut given, mut needed) = (IndexSet::new(), IndexSet::new(), 0);
        for (count, premise) in premises.iter().enumerate() {
            let is_new = |variable: &usize| !taken.contains(variable) && !given.contains(variable);
            // What only one premise with `not` mentions belongs to that alone.
            let is_shared = |variable: &usize| {
                premise.form() != Some(NOT)
                    || all().filter(|it| it.uses().contains(variable)).count() > 1
            };
            let mut takes = Vec::new();
            self.add_taken(premise, &is_new, &mut takes);
            takes.retain(|variable| is_new(variable) && is_shared(variable));
            let gives =
                Vec::from_iter(premise.uses().into_iter().filter(|it| is_new(it) && is_shared(it)));
            needed = if takes.is_empty() { needed } else { count + 1 };
            taken.extend(takes);
            given.extend(gives.into_iter().filter(|variable| !taken.contains(variable)));
        }
        let part = |&variable: &usize| {
            let mut levels = usize::MAX;
            all().for_each(|claim| {
                claim.visit(0, &mut |inner, dots| {
                    levels =
                        if inner.variable() == Some(variable) { levels.min(dots) } else { levels };
                })
            });
            let slot = self.grammar.slot_of(self.grammar.metavariable(variable).1);
            let pattern = (0..levels)
                .fold(Pattern::Variable(variable), |it, _| Pattern::Node(EACH, vec![it]));
            let shape = self.grammar.shape_of(slot);
            Part { pattern, shape: Shape { levels: shape.levels + levels, ..shape }, slot }
        };
        let parts = Vec::from_iter(taken.iter().chain(&given).map(part));
        let mut relation =
            |inputs, premises: &[Pattern]| relation(compiler, name, &parts, inputs, premises);
        Claim {
            property: Some(index),
            taken: taken.len(),
            premises: relation(taken.len(), premises),
            making: relation(taken.len(), &premises[..needed]),
            conclusion: Conclusion::OneOf(
                alternatives.iter().map(|it| relation(parts.len(), it)).collect(),
            ),
            parts,
        }
    }

    /// Adds the metavariables that a premise must have, in order to find its others.
    fn add_taken(
        &self,
        premise: &Pattern,
        is_new: &dyn Fn(&usize) -> bool,
        taken: &mut Vec<usize>,
    ) {
        let role =
            |pattern: &Pattern| self.grammar.bare(pattern).form().map(|it| self.grammar.role(it));
        let is_computed =
            |it: &Pattern| matches!(role(it), Some(Role::Function(_) | Role::Builtin(_)));
        match (role(premise), premise.parts()) {
            (Some(Role::Judgment(relation)), parts) => {
                let parts = parts.iter().zip(&self.declarations[relation].outputs);
                taken.extend(
                    parts
                        .filter(|(part, is_output)| !**is_output || is_computed(part))
                        .flat_map(|(it, _)| it.uses()),
                );
            }
            (Some(Role::Fixed(EACH)), [inner]) => self.add_taken(inner, is_new, taken),
            (Some(Role::Builtin(Builtin::Equal)), [left, right]) => {
                let is_known = |side: &Pattern| !side.uses().iter().any(is_new);
                let takes_the_left = is_computed(left) || is_known(left);
                taken.extend(takes_the_left.then(|| left.uses()).into_iter().flatten());
                taken.extend(
                    (is_computed(right) || !takes_the_left)
                        .then(|| right.uses())
                        .into_iter()
                        .flatten(),
                );
            }
            (
                Some(Role::Builtin(Builtin::Member | Builtin::Element { is_denied: false, .. })),
                [_, sequence],
            ) => taken.extend(sequence.uses()),
            _ => taken.extend(premise.uses()),
        }
    }
}

fn relation(
    compiler: &mut Compiler,
    name: &str,
    parts: &[Part],
    inputs: usize,
    premises: &[Pattern],
) -> usize {
    let conclusion = Pattern::Node(NOT, parts.iter().map(|part| part.pattern.clone()).collect());
    compiler
        .add_line(Rule { name: name.to_owned(), premises: premises.to_vec(), conclusion }, inputs)
}

/// What a claim comes to on one instance.
pub(crate) enum Verdict {
    /// The premises do not hold.
    Vacuous,
    SetAside,
    Holds,
    /// With the value of each of the claim's parts.
    Fails(Arguments),
}
