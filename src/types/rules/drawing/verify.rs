//! What a rule that has been read must still satisfy, and what follows from it as a whole.

use super::read::Reader;
use super::{Direction, Drawing, Pattern, Premise, Slot};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::Role;

/// How a rule uses one metavariable.
#[derive(Clone, Default)]
struct Usage {
    /// The parts beside whose rows it stands.
    rows: Vec<usize>,
    /// Whether it also stands where only one type can.
    stands_alone: bool,
    is_determined: bool,
}

impl Reader<'_> {
    pub(super) fn verified(mut self, infers: bool) -> Result<Drawing, Diagnostic> {
        for (index, (premise, &place)) in self.drawing.premises.iter().zip(&self.places).enumerate()
        {
            if let Premise::Has { bound, subject, .. } = premise {
                self.agrees_on_binders(bound, *subject, place)?;
                self.keeps_bounds(bound, &self.drawing.premises[..index], place)?;
            }
        }
        let usages = self.usages();
        for ((variable, usage), &span) in
            self.drawing.metavariables.iter_mut().zip(usages).zip(&self.first_uses)
        {
            let (name, own_rows) = (quoted(&variable.name), variable.annotation.map(Slot::rows));
            let fault =
                |message, label| Diagnostic::new(Code::FaultyDefinition, message, span, label);
            variable.rows =
                own_rows.unwrap_or(usage.rows.first().copied().filter(|_| !usage.stands_alone));
            if variable
                .rows
                .is_some_and(|rows| usage.stands_alone || usage.rows.iter().any(|&it| it != rows))
            {
                return Err(fault(
                    format!(
                        "{name} is a type for each row, and is also used apart from those rows"
                    ),
                    "one for each row",
                ));
            }
            if !usage.is_determined && own_rows.is_none() && variable.binder.is_none() && !infers {
                let help = format!(
                    "give it in the form or in a premise; or, if any type will do, add the premise `{} is any type`",
                    variable.name
                );
                return Err(fault(format!("nothing determines {name}"), "which type is this?")
                    .with_help(help));
            }
        }
        let repeats =
            |premise| matches!(premise, &Premise::Has { subject, .. } if subject.rows().is_some());
        self.drawing.alike = match self.drawing.result {
            _ if self.drawing.construct.binds() => "arms",
            Pattern::Metavariable(_) => "branches",
            _ if self.drawing.premises.iter().any(repeats) => "elements",
            _ => "operands",
        };
        Ok(self.drawing)
    }

    fn usages(&self) -> Vec<Usage> {
        let mut usages = vec![Usage::default(); self.drawing.metavariables.len()];
        // A side condition has no rows of its own, and follows those of its metavariables.
        let mut note = |pattern: &Pattern, beside: Option<Option<usize>>, determines: bool| {
            pattern.visit(false, &mut |index, in_row| {
                usages[index].rows.extend(beside.flatten());
                usages[index].stands_alone |= beside == Some(None) && !in_row;
                usages[index].is_determined |= determines;
            });
        };
        for premise in &self.drawing.premises {
            match premise {
                Premise::Has { bound, subject, r#type, .. } => {
                    bound.iter().for_each(|(binder, it)| {
                        note(it, Some(binder.rows().or(subject.rows())), false)
                    });
                    note(r#type, Some(subject.rows()), true);
                }
                Premise::Lookup(slot, it) | Premise::Annotated(slot, it) => {
                    note(it, Some(slot.rows()), true)
                }
                Premise::Equal(one, other) => {
                    [one, other].into_iter().for_each(|it| note(it, None, true))
                }
                Premise::Wider(it, ..) | Premise::Any(it) => note(it, None, true),
                Premise::Subtype(..) | Premise::Apart(..) => {}
            }
        }
        note(&self.drawing.result, Some(None), self.drawing.direction == Direction::Check);
        usages
    }

    /// A variable that comes out of a type has the bound that it had there, whatever a context says.
    fn keeps_bounds(
        &self,
        bound: &[(Slot, Pattern)],
        earlier: &[Premise],
        place: Span,
    ) -> Result<(), Diagnostic> {
        for premise in earlier {
            let Premise::Has { r#type: Pattern::Binding(constructor, index, arguments), .. } =
                premise
            else {
                continue;
            };
            let variable = &self.drawing.metavariables[*index];
            let own = constructor.bound().map_or(&Pattern::Unbounded, |part| &arguments[part - 1]);
            if bound.iter().any(|(binder, it)| variable.binder == Some(*binder) && it != own) {
                let name = quoted(&variable.name);
                let message = format!("{name} comes out of a type, and must keep its bound");
                let label = format!("{name} has another bound in this context");
                return Err(Diagnostic::new(Code::FaultyDefinition, message, place, label));
            }
        }
        Ok(())
    }

    /// Evaluation goes by the form's own account of its scopes, so the rule must have the same.
    fn agrees_on_binders(
        &self,
        bound: &[(Slot, Pattern)],
        subject: Slot,
        place: Span,
    ) -> Result<(), Diagnostic> {
        let part = self.declared(subject).name;
        let subject_name =
            self.parts().find(|&(slot, _)| slot == subject).map_or(part, |(_, name)| name);
        for (binder, name) in self.parts() {
            let is_apart = binder.part == subject.part
                && binder.within.map(|it| it.1) != subject.within.map(|it| it.1);
            let reaches = matches!(self.declared(binder).role, Role::Binder { scope, every_row } if scope.contains(&part) && (every_row || !is_apart));
            let binds_a_type = matches!(self.declared(binder).role, Role::TypeBinder { scope, .. } if scope.contains(&part));
            let (reaches, its_type) =
                (reaches || binds_a_type, if binds_a_type { "" } else { " : A" });
            let (message, label, help) =
                match (bound.iter().any(|&(slot, _)| slot == binder), reaches) {
                    (true, false) => (
                        format!(
                            "the rule binds `{name}` in `{subject_name}`, but the form does not"
                        ),
                        format!("`{name}` is in this context"),
                        format!(
                            "take it out, or write `binds {} in {part}` under the form",
                            self.declared(binder).name
                        ),
                    ),
                    (false, true) => (
                        format!(
                            "the form binds `{name}` in `{subject_name}`, but the rule does not"
                        ),
                        format!("`{name}` is not in this context"),
                        format!("add it, as in `Γ, {name}{its_type} ⊢ {subject_name} : …`"),
                    ),
                    _ => continue,
                };
            return Err(
                Diagnostic::new(Code::FaultyDefinition, message, place, label).with_help(help)
            );
        }
        Ok(())
    }
}
