//! What is wrong with the variants of a declaration, or the arms for them.

use super::Scene;
use crate::diagnostic::wording::{counted, cut, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::term::Name;
use crate::term::rows::Arm;
use crate::types::checker::Variants;

impl Scene<'_, '_> {
    pub(super) fn repeated_variant(&self, first: Name, again: Name) -> Diagnostic {
        let message =
            format!("this type has two variants called {}", quoted(self.tree.spelling(again)));
        Diagnostic::new(Code::RepeatedVariant, message, again.span, "the second")
            .with_label(first.span, "the first")
    }

    pub(super) fn wrong_arm(
        &self,
        name: Name,
        variants: &Variants,
        arms: &[Arm],
        index: usize,
    ) -> Diagnostic {
        let spell = |name: Name| quoted(self.tree.spelling(name));
        let error = |message: String, span, label: &str| {
            Diagnostic::new(Code::WrongArms, message, span, label)
        };
        let known = |arm: &&Arm| variants.iter().any(|(variant, _)| variant.symbol == arm.0.symbol);
        let repeated =
            |arm: &&Arm| arms[..index].iter().any(|earlier| earlier.0.symbol == arm.0.symbol);
        let error = match (arms.get(index), variants.get(index)) {
            (Some(arm), _) if !known(&arm) => {
                let help = suggestion(
                    self.tree.spelling(arm.0),
                    variants.iter().map(|(it, _)| self.tree.spelling(*it)),
                );
                error(
                    format!("extra arm: {} is not a variant of {}", spell(arm.0), spell(name)),
                    arm.0.span,
                    "no such variant",
                )
                .with_help(help)
            }
            (Some(arm), _) if repeated(&arm) => error(
                format!("extra arm: {} has one already", spell(arm.0)),
                arm.0.span,
                "a second arm",
            ),
            (Some(arm), Some((variant, fields))) if arm.0.symbol == variant.symbol => {
                let message = format!(
                    "{} has {}, but its arm names {}",
                    spell(arm.0),
                    counted(fields.len(), "field"),
                    arm.1.len()
                );
                error(message, arm.0.span, "this arm").with_label(variant.span, "declared here")
            }
            (Some(arm), Some(&(variant, _)))
                if arms.iter().any(|arm| arm.0.symbol == variant.symbol) =>
            {
                let message =
                    format!("misplaced arm: {} must come before {}", spell(variant), spell(arm.0));
                error(message, arm.0.span, "out of order")
                    .with_label(variant.span, "this is declared first")
            }
            (_, variant) => {
                let variant = variant.map_or(name, |(variant, _)| *variant);
                let message = format!("missing arm: there is none for {}", spell(variant));
                error(message, self.tree.span(self.running.term), "this lacks an arm")
                    .with_label(variant.span, "declared here")
            }
        };
        let order: Vec<&str> =
            variants.iter().map(|(variant, _)| self.tree.spelling(*variant)).collect();
        error.with_help(format!(
            "{} needs these arms, in this order: {}",
            spell(name),
            cut(&order.join(", "), 120)
        ))
    }
}
