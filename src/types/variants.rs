//! The rules for declared types and their variants.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::expectations::Because;
use super::scope::{Generality, Space};
use super::store::{Shape, Type};
use crate::diagnostic::wording::{closest, counted, cut, quoted};
use crate::diagnostic::{Code, Diagnostic};
use crate::term::constructs::FUNCTION_TYPE;
use crate::term::rows::Arm;
use crate::term::{Annotation, Name, Sort, Term};

/// Each variant of a type, with the types of its fields.
pub(super) type Variants = Rc<[(Name, Vec<Type>)]>;

pub(super) fn with_type(
    checker: &mut Checker,
    name: Name,
    variants: Vec<(Name, Vec<Annotation>)>,
    body: Term,
) -> Type {
    let declared = checker.types.add(Shape::Named(name), 0);
    checker.scope.push(Space::Types, name, declared, Generality::Single, 0);
    let mut seen = FxHashMap::default();
    let mut resolved = Vec::new();
    for (variant, fields) in variants {
        let fields: Vec<Type> = fields.into_iter().map(|field| checker.annotation(field)).collect();
        let constructor = match seen.insert(variant.symbol, variant) {
            Some(first) => checker.report(|checker| checker.repeated_variant(first, variant)),
            None => fields
                .iter()
                .rfold(declared, |result, &field| checker.make(&FUNCTION_TYPE, [field, result])),
        };
        checker.bind(variant, constructor);
        resolved.push((variant, fields));
    }
    // Arms are not held against a declaration that is itself wrong.
    if seen.len() == resolved.len() {
        checker.variants.insert(declared, resolved.into());
    }
    checker.infer(body)
}

pub(super) fn cases(checker: &mut Checker, name: Name, subject: Term, arms: Vec<Arm>) -> Type {
    let declared = checker.named_type(name);
    checker.expect(subject, declared, Because::Operand);
    let variants = checker.variants.get(&declared).cloned();
    if let Some(variants) = &variants {
        checker.match_arms(name, variants, &arms);
    }
    let by_name: FxHashMap<_, _> = variants
        .iter()
        .flat_map(|all| all.iter())
        .map(|(it, fields)| (it.symbol, fields))
        .collect();
    let mut typed = Vec::new();
    for (variant, names, body) in arms {
        let fields = by_name.get(&variant.symbol).filter(|fields| fields.len() == names.len());
        typed.push(checker.scoped(|checker| {
            for (index, &name) in names.iter().enumerate() {
                checker.bind(name, fields.map_or(Type::ANYTHING, |fields| fields[index]));
            }
            (body, checker.infer(body))
        }));
    }
    checker.join("arms", typed)
}

impl Checker<'_> {
    pub(super) fn named_type(&mut self, name: Name) -> Type {
        if let Some(binding) = self.scope.find(Space::Types, name.symbol) {
            return binding.r#type;
        }
        self.report(|checker| {
            let spelling = checker.tree.spelling(name);
            let known = checker
                .visible(Space::Types)
                .into_iter()
                .chain(checker.job.notation.heads(Sort::Type));
            let help =
                closest(spelling, known).map(|near| format!("did you mean {}?", quoted(near)));
            let message = format!("there is no type {} here", quoted(spelling));
            Diagnostic::new(
                Code::UnboundType,
                message,
                name.span,
                "no declaration of it is in scope",
            )
            .with_help(help)
        })
    }

    fn repeated_variant(&self, first: Name, again: Name) -> Diagnostic {
        let message =
            format!("this type has two variants called {}", quoted(self.tree.spelling(again)));
        Diagnostic::new(Code::RepeatedVariant, message, again.span, "the second")
            .with_label(first.span, "the first")
    }

    /// Reports the first place where the arms are not the variants, in their order.
    fn match_arms(&mut self, name: Name, variants: &Variants, arms: &[Arm]) {
        let same = |(variant, fields): &(Name, Vec<Type>), arm: &Arm| {
            variant.symbol == arm.0.symbol && fields.len() == arm.1.len()
        };
        let index =
            variants.iter().zip(arms).take_while(|(variant, arm)| same(variant, arm)).count();
        if index < variants.len().max(arms.len()) {
            self.report(|checker| checker.wrong_arm(name, variants, arms, index));
        }
    }

    fn wrong_arm(&self, name: Name, variants: &Variants, arms: &[Arm], index: usize) -> Diagnostic {
        let spell = |name: Name| quoted(self.tree.spelling(name));
        let error = |message: String, span, label: &str| {
            Diagnostic::new(Code::WrongArms, message, span, label)
        };
        let known = |arm: &&Arm| variants.iter().any(|(variant, _)| variant.symbol == arm.0.symbol);
        let repeated =
            |arm: &&Arm| arms[..index].iter().any(|earlier| earlier.0.symbol == arm.0.symbol);
        let error = match (arms.get(index), variants.get(index)) {
            (Some(arm), _) if !known(&arm) => {
                let near = closest(
                    self.tree.spelling(arm.0),
                    variants.iter().map(|(it, _)| self.tree.spelling(*it)),
                );
                error(
                    format!("extra arm: {} is not a variant of {}", spell(arm.0), spell(name)),
                    arm.0.span,
                    "no such variant",
                )
                .with_help(near.map(|near| format!("did you mean {}?", quoted(near))))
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
                error(message, self.tree.span(self.current.0), "this lacks an arm")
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
