//! The rules for declared types and their variants.

use rustc_hash::FxHashMap;

use crate::term::constructs::FUNCTION_TYPE;
use crate::term::rows::Arm;
use crate::term::{Annotation, Name, Term};
use crate::types::checker::{Because, Checker, Failure, Variants};
use crate::types::store::Type;

pub(super) fn with_type(
    checker: &mut Checker,
    name: Name,
    variants: Vec<(Name, Vec<Annotation>)>,
    body: Term,
) -> Type {
    let declared = checker.declare_type(name);
    let mut seen = FxHashMap::default();
    let mut resolved = Vec::new();
    for (variant, fields) in variants {
        let fields: Vec<Type> = fields.into_iter().map(|field| checker.annotation(field)).collect();
        let constructor = match seen.insert(variant.symbol, variant) {
            Some(first) => checker.report(Failure::RepeatedVariant { first, again: variant }),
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
        match_arms(checker, name, variants, &arms);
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

/// Reports the first place where the arms are not the variants, in their order.
fn match_arms(checker: &mut Checker, name: Name, variants: &Variants, arms: &[Arm]) {
    let same = |(variant, fields): &(Name, Vec<Type>), arm: &Arm| {
        variant.symbol == arm.0.symbol && fields.len() == arm.1.len()
    };
    let index = variants.iter().zip(arms).take_while(|(variant, arm)| same(variant, arm)).count();
    if index < variants.len().max(arms.len()) {
        checker.report(Failure::WrongArm { name, variants, arms, index });
    }
}
