//! Holding what a rule says of binders against what its form and its types say.

use super::read::{Read, Reader};
use super::{Assumed, Claim, Premise};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::is_a_context;
use crate::term::Role;
use crate::term::template::{Node, Piece};

impl Reader<'_> {
    pub(super) fn check_binders(&mut self) -> Read<()> {
        for index in 0..self.drawing.premises.len() {
            let Claim::Has { context, subject, .. } = &self.drawing.premises[index].claim else {
                continue;
            };
            let (mut context, subject, place) =
                (context.clone(), *subject, self.written[index].span);
            self.agrees_on_binders(&context, subject, place)?;
            self.keeps_bounds(&context, &self.drawing.premises[..index], place)?;
            for assumed in &mut context {
                assumed.is_every_row = self.reaches_every_row(assumed, subject, place);
            }
            if let Claim::Has { context: own, .. } = &mut self.drawing.premises[index].claim {
                *own = context;
            }
        }
        Ok(())
    }

    /// Whether the form puts the binders of all rows around `subject`. Dots must not say otherwise.
    fn reaches_every_row(&mut self, assumed: &Assumed, subject: usize, place: Span) -> bool {
        let (binder, subject) = (self.drawing.slot(assumed.binder), self.drawing.slot(subject));
        let is_recursive = self.phrases.metavariables[assumed.binder].reaches_every_row();
        let reaches = binder.rows().is_some() && (binder.rows() != subject.rows() || is_recursive);
        let is_fixed_row = binder.within.is_some() && binder.rows().is_none();
        if assumed.is_every_row && !reaches && !is_fixed_row {
            let (name, part) = (binder.declared.name, subject.declared.name);
            let label = match binder.within {
                Some(_) => format!("for that, write `binds {name} in every {part}` under the form"),
                None => format!("the form has only one `{name}`"),
            };
            let message = format!("these dots put every `{name}` in scope, but the form does not");
            self.phrases.note_flaw(message, place, &label);
        }
        reaches
    }

    /// A variable that comes out of a type has the bound that it had there, whatever a context says.
    fn keeps_bounds(&self, context: &[Assumed], earlier: &[Premise], place: Span) -> Read<()> {
        for premise in earlier {
            let Claim::Has { r#type: Node::Made(constructor, pieces), .. } = &premise.claim else {
                continue;
            };
            let Some(&Piece::Name(variable)) = pieces.first() else { continue };
            let own = constructor.bound().and_then(|part| match &pieces[part] {
                Piece::Node(bound) => Some(bound),
                _ => None,
            });
            if context.iter().any(|it| it.binder == variable && it.r#type.as_ref() != own) {
                let name = quoted(&self.phrases.metavariables[variable].name);
                let message = format!("{name} comes out of a type, and must keep its bound");
                let label = format!("{name} has another bound in this context");
                return Err(Diagnostic::new(Code::FaultyDefinition, message, place, label));
            }
        }
        Ok(())
    }

    /// Evaluation goes by the form's own account of its scopes, so the rule must have the same.
    fn agrees_on_binders(&self, context: &[Assumed], subject: usize, place: Span) -> Read<()> {
        let (inner, subject) =
            (self.drawing.slot(subject), &self.phrases.metavariables[subject].name);
        let part = inner.declared.name;
        for (index, name) in self.parts() {
            let binder = self.drawing.slot(index);
            let is_apart = binder.part == inner.part
                && binder.within.map(|it| it.1) != inner.within.map(|it| it.1);
            let (reaches, its_type) = match binder.declared.role {
                Role::Binder { scope, every_row } => {
                    (scope.contains(&part) && (every_row || !is_apart), " : A")
                }
                Role::TypeBinder { scope, .. } => (scope.contains(&part), ""),
                _ => (false, ""),
            };
            let (message, label, help) =
                match (context.iter().any(|it| it.binder == index), reaches) {
                    (true, false) => (
                        format!("the rule binds `{name}` in `{subject}`, but the form does not"),
                        format!("`{name}` is in this context"),
                        format!(
                            "take it out, or write `binds {} in {part}` under the form",
                            binder.declared.name
                        ),
                    ),
                    (false, true) => (
                        format!("the form binds `{name}` in `{subject}`, but the rule does not"),
                        format!("`{name}` is not in this context"),
                        format!("add it, as in `Γ, {name}{its_type} ⊢ {subject} : …`"),
                    ),
                    _ => continue,
                };
            return Err(
                Diagnostic::new(Code::FaultyDefinition, message, place, label).with_help(help)
            );
        }
        Ok(())
    }

    /// `X ∉ A` and `B[X := A]` would do nothing unless something binds `X`.
    pub(super) fn check_type_variables(&mut self) {
        let (mut bound, mut needed) = (Vec::new(), Vec::new());
        let places = self.written.iter().map(|it| Some(it.span));
        for (premise, place) in self.drawing.premises.iter().zip(places) {
            if let Claim::Apart(variable, _) = &premise.claim {
                needed.push((variable.metavariable(), place));
            }
        }
        let patterns = self.drawing.premises.iter().flat_map(|premise| premise.claim.patterns());
        for pattern in patterns.chain([&self.drawing.result]) {
            pattern.visit(&mut |node| match node {
                Node::Metavariable(_, put) => {
                    needed.extend(put.iter().map(|it| (Some(it.0), None)))
                }
                Node::Made(_, pieces) => {
                    bound.extend(pieces.iter().find_map(|piece| match piece {
                        Piece::Name(index) => Some(*index),
                        _ => None,
                    }))
                }
            });
        }
        for (variable, place) in needed {
            let is_bound = |it| bound.contains(&it) || self.drawing.type_binder(it).is_some();
            let place = place.or(variable.map(|index| self.phrases.first_uses[index]));
            if let Some(place) = place.filter(|_| !variable.is_some_and(is_bound)) {
                let message =
                    "`∉` and `:=` are about a type variable that the form or a type binds";
                self.phrases.note_flaw(message, place, "nothing binds this one");
            }
        }
        let is_the_context = |name: &str| name != "G" && is_a_context(name);
        if let Some(index) =
            self.phrases.metavariables.iter().position(|it| is_the_context(&it.name))
        {
            let place = self.phrases.first_uses[index];
            self.phrases.note_flaw("the context is no type", place, "only a type can stand here");
        }
    }
}

impl Claim {
    /// Every type in it.
    pub(super) fn patterns(&self) -> Vec<&Node> {
        match self {
            Self::Has { context, r#type, .. } => {
                context.iter().filter_map(|it| it.r#type.as_ref()).chain([r#type]).collect()
            }
            Self::Lookup(_, only) | Self::Annotated(_, only) | Self::Any(only) => vec![only],
            Self::Restricted(_) => Vec::new(),
            Self::Related(_, [one, other]) | Self::Apart(one, other) => vec![one, other],
            Self::Wider(result, [one, other], _) => vec![one, other, result],
        }
    }
}
