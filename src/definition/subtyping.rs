//! The rules of a language file that conclude `A <: B`.

use indexmap::IndexSet;

use super::changes::FitChange;
use super::constructs::lasting;
use super::outline::malformed;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::syntax::Notation;
use crate::term::internal::TEXT;
use crate::term::{Construct, Sort, Term, Tree};
use crate::types::{Fit, Goal, Type, Variance};

pub(super) const SIGNS: &[&str] = &["<:", "≤"];

/// What a rule says of how types fit. Nothing if it is reflexivity or transitivity, which always hold.
pub(super) fn read(
    name: &str,
    premises: &[Snippet],
    (low, high): (Snippet, Snippet),
    notation: &Notation,
) -> Result<Option<FitChange>, Diagnostic> {
    let (whole, mut tree) = (low.to(high), Tree::default());
    let [narrow, wide] = [low, high]
        .map(|side| notation.read_schematic(side, Sort::Type, &side.ellipses(), &mut tree));
    let (narrow, wide) = (narrow?, wide?);
    let (below, above) = (tree.construct(narrow), tree.construct(wide));
    let (plain, mut sides) = (arguments(&tree, narrow).zip(arguments(&tree, wide)), Vec::new());
    for &premise in premises {
        let text = premise.without_ellipsis();
        let both_ways = text.cut(&["="]).map(|(one, other)| vec![(one, other), (other, one)]);
        let own = text.cut(SIGNS).map(|sides| vec![sides]).or(both_ways);
        sides.extend(own.ok_or_else(|| {
            malformed("a premise of subtyping is `A <: B` or `A = B`", premise, "this is neither")
        })?);
    }
    let facts: Vec<_> = sides.iter().map(|(one, other)| (one.text(), other.text())).collect();
    let general = || own_rule(name, (low, high), &sides, notation).map(Some);
    let Some((ours, theirs)) = plain else { return general() };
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
                && ours.len() == above.leaves().iter().filter(|it| it.sort().is_some()).count()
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
        _ => return general(),
    }))
}

/// The names of the arguments of a type, if they are all metavariables.
fn arguments(tree: &Tree, r#type: Term) -> Option<Vec<&str>> {
    tree.children(r#type)
        .map(|it| tree.is(it, &TEXT).then(|| tree.spelling(tree.parts(it))))
        .collect()
}

/// A type in a rule, with each metavariable by its index.
#[derive(Clone)]
enum Pattern {
    Metavariable(usize),
    Made(&'static Construct, Vec<Pattern>),
}

/// A rule that relates any two shapes. It is for the goals that its conclusion matches.
fn own_rule(
    name: &str,
    (low, high): (Snippet, Snippet),
    premises: &[(Snippet, Snippet)],
    notation: &Notation,
) -> Result<FitChange, Diagnostic> {
    let mut names = IndexSet::new();
    let mut read = |text: Snippet, introduces: bool| {
        let mut tree = Tree::default();
        let written = notation.read_schematic(text, Sort::Type, &[], &mut tree)?;
        Pattern::of(&tree, written, &mut names, introduces, 0)
    };
    let conclusion = [read(low, true)?, read(high, true)?];
    let pair = |&(one, other): &(Snippet, Snippet)| Ok([read(one, false)?, read(other, false)?]);
    let goals: Vec<[Pattern; 2]> = premises.iter().map(pair).collect::<Result<_, Diagnostic>>()?;
    let claim = |(one, other): &(Snippet, Snippet)| format!("{} <: {}", one.text(), other.text());
    let conditions: Vec<String> = premises.iter().map(claim).collect();
    let picture = lasting(
        format!("{} if {}", claim(&(low, high)), conditions.join(" and ")).trim_end_matches(" if "),
    );
    let (name, count) = (lasting(if name.is_empty() { "Sub" } else { name }), names.len());
    let applies = move |goal: &mut Goal| {
        let mut known = vec![None; count];
        let matches = conclusion[0].takes(goal.narrow, goal, &mut known)
            && conclusion[1].takes(goal.wide, goal, &mut known);
        for [narrow, wide] in goals.iter().filter(|_| matches) {
            let (narrow, wide) = (narrow.built(goal, &known), wide.built(goal, &known));
            goal.needs(narrow, wide);
        }
        matches
    };
    Ok(Box::new(move |fit: Fit| fit.rule(name, picture, applies.clone())))
}

impl Pattern {
    fn of(
        tree: &Tree,
        written: Term,
        names: &mut IndexSet<String>,
        introduces: bool,
        depth: usize,
    ) -> Result<Self, Diagnostic> {
        const DEEPEST: usize = 100;
        let construct = tree.construct(written);
        let fault = |label| {
            Diagnostic::new(
                Code::MalformedDefinition,
                "this rule of subtyping cannot be run",
                tree.span(written),
                label,
            )
        };
        if *construct == TEXT {
            let name = tree.spelling(tree.parts(written));
            let index = if introduces {
                Some(names.insert_full(name.to_owned()).0)
            } else {
                names.get_index_of(name)
            };
            return index
                .map(Self::Metavariable)
                .ok_or_else(|| fault("the conclusion does not have this"));
        }
        if construct.leaves().iter().any(|part| part.sort().is_none()) || depth > DEEPEST {
            return Err(fault("it cannot look into this type"));
        }
        let inner =
            tree.children(written).map(|it| Self::of(tree, it, names, introduces, depth + 1));
        Ok(Self::Made(construct, inner.collect::<Result<_, _>>()?))
    }

    /// A metavariable that stands twice is for two types that fit each other.
    fn takes(&self, found: Type, goal: &mut Goal, known: &mut [Option<Type>]) -> bool {
        match self {
            &Self::Metavariable(index) => {
                if let Some(earlier) = known[index].replace(found) {
                    goal.needs(earlier, found);
                    goal.needs(found, earlier);
                }
                true
            }
            Self::Made(construct, inner) => {
                goal.arguments(found, construct).is_some_and(|arguments| {
                    arguments.len() == inner.len()
                        && inner.iter().zip(arguments).all(|(own, it)| own.takes(it, goal, known))
                })
            }
        }
    }

    fn built(&self, goal: &mut Goal, known: &[Option<Type>]) -> Type {
        match self {
            &Self::Metavariable(index) => known[index].unwrap_or(goal.narrow),
            Self::Made(construct, inner) => {
                let arguments: Vec<Type> = inner.iter().map(|it| it.built(goal, known)).collect();
                goal.make(construct, arguments)
            }
        }
    }
}
