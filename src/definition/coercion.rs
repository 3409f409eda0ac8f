//! The rules of a language file for consistent types, and for what goes where unequal types fit.

use std::sync::Arc;

use super::changes::FitChange;
use super::outline::malformed;
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;
use crate::syntax::{Notation, RewriteReader};
use crate::term::constructs::VARIABLE;
use crate::term::internal::TEXT;
use crate::term::template::{Met, Stands};
use crate::term::{Field, Sort, Tree};
use crate::types::{Coerce, Fit};

pub(super) const CONSISTENT: &[&str] = &["~"];
pub(super) const BECOMES: &[&str] = &["⇝", "↝", "~>"];

/// What a rule that concludes `A ~ B` says. Nothing if it only relates like to like, which always holds.
pub(super) fn read_consistency(
    premises: &[Snippet],
    (one, other): (Snippet, Snippet),
    notation: &Notation,
) -> Result<Option<FitChange>, Diagnostic> {
    let mut tree = Tree::default();
    let [ours, theirs] = [one, other]
        .map(|side| notation.read_schematic(side, Sort::Type, &side.ellipses(), &mut tree));
    let (ours, theirs) = (ours?, theirs?);
    let facts = premises.iter().filter_map(|premise| premise.without_ellipsis().cut(CONSISTENT));
    let facts: Vec<[&str; 2]> = facts.map(|(one, other)| [one.text(), other.text()]).collect();
    let name = |term| tree.is(term, &TEXT).then(|| tree.spelling(tree.parts(term)));
    let are_related = |(one, other)| {
        name(one).zip(name(other)).is_some_and(|(one, other)| {
            one == other || facts.contains(&[one, other]) || facts.contains(&[other, one])
        })
    };
    match [ours, theirs].map(|it| tree.construct(it)) {
        [any, dynamic] | [dynamic, any]
            if *any == TEXT && dynamic.parts.is_empty() && premises.is_empty() =>
        {
            Ok(Some(Box::new(move |fit: Fit| fit.dynamic(dynamic))))
        }
        [any, _] if *any == TEXT && are_related((ours, theirs)) => Ok(None),
        [like, alike]
            if like == alike
                && *like != TEXT
                && tree.children(ours).zip(tree.children(theirs)).all(are_related) =>
        {
            Ok(None)
        }
        _ => Err(malformed(
            "this rule of consistency cannot be run",
            one.to(other),
            "one type is consistent with all, as in `A ~ ?`, and the others are so part by part",
        )),
    }
}

/// The coercion that makes `result` of an expression, given the names of that and of its two types.
pub(super) fn read_coercion(
    [term, from, to]: [Snippet; 3],
    result: Snippet,
    notation: &Notation,
) -> Result<Arc<Coerce>, Diagnostic> {
    let mut reader = RewriteReader::new(notation);
    let places = [(term, Stands::Expression), (from, Stands::Type), (to, Stands::Type)]
        .map(|(name, stands)| reader.admit(name.text(), stands));
    let rewrite = Arc::new(reader.rewrite(&VARIABLE, Vec::new(), result)?);
    Ok(Arc::new(move |checker, term, from, to| {
        let rewrite = rewrite.clone();
        checker.becomes(term, [from, to], move |build, term, [from, to]| {
            let mut bindings = rewrite.no_bindings();
            for (index, part) in
                places.into_iter().zip([term, build.written(from), build.written(to)])
            {
                bindings[index].push(Met { field: Field::Term(part), place: (term, 0) });
            }
            build.edit(|tree| rewrite.right_side(&bindings, tree.span(term), tree))
        });
    }))
}
