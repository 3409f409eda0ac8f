//! The rules of a language file that conclude `A <: B`.

use super::changes::FitChange;
use super::outline::malformed;
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;
use crate::syntax::Notation;
use crate::term::internal::TEXT;
use crate::term::{Sort, Term, Tree};
use crate::types::{Fit, Variance};

pub(super) const SIGNS: &[&str] = &["<:", "≤"];

/// What a rule says of how types fit. Nothing if it is reflexivity or transitivity, which always hold.
pub(super) fn read(
    premises: &[Snippet],
    (low, high): (Snippet, Snippet),
    notation: &Notation,
) -> Result<Option<FitChange>, Diagnostic> {
    let (whole, mut tree) = (low.to(high), Tree::default());
    let [narrow, wide] = [low, high]
        .map(|side| notation.read_schematic(side, Sort::Type, &side.ellipses(), &mut tree));
    let (narrow, wide) = (narrow?, wide?);
    let (below, above) = (tree.construct(narrow), tree.construct(wide));
    let (ours, theirs) = (arguments(&tree, narrow, low)?, arguments(&tree, wide, high)?);
    let mut facts = Vec::new();
    for &premise in premises {
        let text = premise.without_ellipsis();
        let both_ways = text.cut(&["="]).map(|(one, other)| vec![(one, other), (other, one)]);
        let sides = text.cut(SIGNS).map(|sides| vec![sides]).or(both_ways);
        let sides = sides.ok_or_else(|| {
            malformed("a premise of subtyping is `A <: B` or `A = B`", premise, "this is neither")
        })?;
        facts.extend(sides.into_iter().map(|(one, other)| (one.text(), other.text())));
    }
    let unsayable = |label| Err(malformed("this rule of subtyping cannot be run", whole, label));
    Ok(Some(match (*below == TEXT, *above == TEXT) {
        (true, true) => {
            let is_chain = matches!(facts[..], [(start, middle), (again, end)] if middle == again && (start, end) == (low.text(), high.text()));
            return if low.text() == high.text() || is_chain {
                Ok(None)
            } else {
                unsayable("it is neither reflexivity nor transitivity")
            };
        }
        (true, false) if facts.is_empty() && above.parts.is_empty() => {
            Box::new(move |fit: Fit| fit.top(above))
        }
        (false, false)
            if below != above && facts.is_empty() && (ours.is_empty() || theirs.is_empty()) =>
        {
            Box::new(move |fit: Fit| fit.subtype(below, above))
        }
        (false, false)
            if below == above
                && ours.len() == above.leaves().len()
                && theirs.len() == ours.len() =>
        {
            let variance = |(&one, &other)| match (
                one == other || facts.contains(&(one, other)),
                one == other || facts.contains(&(other, one)),
            ) {
                (true, true) => Some(Variance::Invariant),
                (true, false) => Some(Variance::Covariant),
                (false, true) => Some(Variance::Contravariant),
                (false, false) => None,
            };
            let Some(variances) =
                ours.iter().zip(&theirs).map(variance).collect::<Option<Vec<_>>>()
            else {
                return unsayable(
                    "a premise must relate each part on the left to its fellow on the right",
                );
            };
            Box::new(move |fit: Fit| fit.variance(below, variances.clone()))
        }
        _ => return unsayable("write `int <: num`, `A <: top`, or one constructor on both sides"),
    }))
}

/// The names of the arguments of a type, which must all be metavariables.
fn arguments<'a>(tree: &'a Tree, r#type: Term, place: Snippet) -> Result<Vec<&'a str>, Diagnostic> {
    let names =
        tree.children(r#type).map(|it| tree.is(it, &TEXT).then(|| tree.spelling(tree.parts(it))));
    names.collect::<Option<_>>().ok_or_else(|| {
        malformed(
            "a rule of subtyping is for one constructor, whatever its parts are",
            place,
            "write a capital for each part",
        )
    })
}
