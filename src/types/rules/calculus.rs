//! The rules of the constructs in [`calculus`](crate::calculus).

use rustc_hash::FxHashSet;

use super::Rule;
use crate::term::calculus::*;
use crate::term::constructs::VOID_TYPE;
use crate::term::internal::{END, SHOW};
use crate::term::{Annotation, Name, Term};
use crate::types::checker::{Because, Checker, Failure};
use crate::types::store::Type;

pub(super) fn rules() -> Vec<Rule> {
    vec![
        Rule::operator("Unit", &VOID, [], &VOID_TYPE),
        Rule::operator("Succ", &SUCCESSOR, [&NATURAL_TYPE], &NATURAL_TYPE),
        Rule::operator("Pred", &PREDECESSOR, [&NATURAL_TYPE], &NATURAL_TYPE),
        Rule::drawn("Ascribe", &ASCRIBE, ["Γ ⊢ e : A"], "A"),
        Rule::drawn("Fix", &FIXPOINT, ["Γ ⊢ e : Function(A, B)", "B <: A"], "B"),
        Rule::new("Record", &RECORD, record).premises(["Γ ⊢ e : A …"]).gives("Record(l, A)"),
        Rule::new("Project", &PROJECT, project).premises(["Γ ⊢ e : Record(l, A) with any others"]),
        Rule::new("Tag", &TAG, tag).premises(["A has B for the label l", "Γ ⊢ e : B"]),
        Rule::new("Case", &CASE, case)
            .premises(["Γ ⊢ e1 : Variant(l, A) with just these labels", "Γ, x : A ⊢ e2 : B …"])
            .gives("B"),
        Rule::drawn("Define", &DEFINE, ["Γ ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"], "B"),
        Rule::drawn("Declare", &DECLARE, ["Γ, x : A ⊢ e : B"], "B"),
        Rule::drawn("Declare-type", &DECLARE_TYPE, ["Γ, X <: A ⊢ e : B"], "B"),
        Rule::new("Abbreviate", &ABBREVIATE, abbreviate).premises(["Γ, X = A ⊢ e : B"]).gives("B"),
        Rule::new("Result", &SHOW, show).premises(["Γ ⊢ e1 : A", "Γ ⊢ e2 : B"]).gives("B"),
        Rule::new("End", &END, end),
    ]
}

fn record(checker: &mut Checker, fields: Vec<(Name, Term)>) -> Type {
    let typed: Vec<_> = fields.into_iter().map(|(label, it)| (label, checker.infer(it))).collect();
    checker.make_labelled(&RECORD_TYPE, typed)
}

fn project(checker: &mut Checker, record: Term, label: Name) -> Type {
    let actual = checker.infer(record);
    let whole = checker.labelled_type(record, actual, &RECORD_TYPE);
    whole.map_or(Type::ANYTHING, |whole| checker.field(record, whole, label))
}

fn tag(checker: &mut Checker, label: Name, contents: Term, annotation: Annotation) -> Type {
    let (stated, written) =
        (checker.annotation(annotation), annotation.0.unwrap_or(checker.term()));
    let whole = checker.labelled_type(written, stated, &VARIANT_TYPE);
    let expected = whole.map_or(Type::ANYTHING, |whole| checker.field(written, whole, label));
    checker.expect(contents, expected, Because::Annotation(annotation));
    whole.unwrap_or(Type::ANYTHING)
}

fn case(checker: &mut Checker, subject: Term, arms: Vec<(Name, Name, Term)>) -> Type {
    let actual = checker.infer(subject);
    let whole = checker.labelled_type(subject, actual, &VARIANT_TYPE);
    let labels: Vec<Name> = arms.iter().map(|&(label, ..)| label).collect();
    let mut are_known = checker.are_distinct(&labels);
    let places = whole.map(|whole| checker.types.places(whole)).unwrap_or_default();
    let mut typed = Vec::new();
    for (label, name, body) in arms {
        let contents = match (whole, places.get(&label.symbol)) {
            (Some(whole), Some(&place)) => checker.types.arguments(whole)[place],
            (Some(whole), None) => {
                are_known = false;
                checker.report(Failure::UnknownLabel { label, term: subject, whole })
            }
            (None, _) => Type::ANYTHING,
        };
        typed.push(checker.scoped(|checker| {
            checker.bind(name, contents);
            (body, checker.infer(body))
        }));
    }
    // An arm that is misspelt is the one that seems to be missing, and is reported already.
    let covered: FxHashSet<_> = labels.iter().map(|label| label.symbol).collect();
    if let Some(whole) = whole.filter(|_| are_known)
        && let Some(&label) =
            checker.types.names(whole).iter().find(|it| !covered.contains(&it.symbol))
    {
        checker.report(Failure::MissingArm { label, term: subject, whole });
    }
    checker.join("arms", typed)
}

fn abbreviate(checker: &mut Checker, name: Name, annotation: Annotation, rest: Term) -> Type {
    let meant = checker.annotation(annotation);
    let named = checker.types.abbreviated(name, meant);
    checker.name_type(name, named);
    checker.infer(rest)
}

fn show(checker: &mut Checker, result: Term, rest: Term) -> Type {
    let own = checker.infer(result);
    checker.commands.results.push(own);
    checker.infer(rest)
}

/// A program has the type of its last result.
fn end(checker: &mut Checker) -> Type {
    checker.commands.results.last().copied().unwrap_or_else(|| checker.make(&VOID_TYPE, []))
}
