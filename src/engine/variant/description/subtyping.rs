//! A language's subtyping or consistency, as rules.

use super::in_own_syntax;
use crate::engine::DrawnRule;
use crate::syntax::{Notation, Relation};
use crate::tables::Tables;
use crate::term::template::Node;
use crate::term::{Construct, Sort};
use crate::types::{Fit, Variance};

pub(super) fn subtyping_rules(Tables { notation, rules, .. }: &Tables) -> Vec<DrawnRule> {
    let (fit, bare) = (&rules.fit, |construct| notation.applied(construct, &[]));
    // What a file has drawn is shown as it is drawn, and not once more as the solver keeps it.
    let is_drawn = |relation, heads: [Option<&Construct>; 2]| {
        let head =
            |side: &Node| if let Node::Made(construct, _) = side { Some(*construct) } else { None };
        let claims = fit.written.iter().map(|rule| &rule.conclusion);
        claims.filter(|it| it.relation == relation).any(|it| it.sides.each_ref().map(head) == heads)
    };
    let undrawn = |low, high| !is_drawn(Relation::Subtype, [low, Some(high)]);
    let pairs = fit.subtypes.iter().filter(|&&(low, high)| undrawn(Some(low), high));
    let bases = pairs.map(|(low, high)| rule("Sub", Vec::new(), &bare(low), &bare(high)));
    let top = fit
        .top
        .filter(|top| undrawn(None, top))
        .map(|top| rule("Sub-Top", Vec::new(), "A", &bare(top)));
    let constructs = notation.constructs();
    let has_bounds = fit.has_subtyping()
        && constructs
            .iter()
            .any(|it| it.bound().is_some() && !notation.annotations_of(it).is_empty());
    let bound =
        has_bounds.then(|| rule("Sub-Bound", vec!["X <: A ∈ Γ".into(), "A <: B".into()], "X", "B"));
    let constructed = constructs.into_iter().filter(|it| undrawn(Some(it), it) || it.is_labelled());
    let constructed = constructed.filter_map(|it| by_variance(notation, fit, it));
    let drawn =
        |name: &str, (premises, conclusion)| DrawnRule { name: name.into(), premises, conclusion };
    let written = fit.written.iter().map(|rule| drawn(rule.name, rule.written(notation)));
    let subsumptions =
        rules.subsumptions.iter().map(|rule| drawn(rule.name, rule.written(notation)));
    let own = fit.rules.iter().map(|own| {
        let picture = in_own_syntax(notation, own.picture);
        let (conclusion, premises) = picture.split_once(" if ").unwrap_or((&picture, ""));
        let premises =
            premises.split(" and ").filter(|it| !it.is_empty()).map(str::to_owned).collect();
        DrawnRule { name: own.name.into(), premises, conclusion: conclusion.into() }
    });
    let consistent = fit
        .dynamic
        .into_iter()
        .flat_map(|it| consistency(notation, it, &|heads| is_drawn(Relation::Consistent, heads)));
    let coercion = rules.coercion.iter().map(|(picture, _)| DrawnRule {
        name: "Coerce".into(),
        premises: vec![
            "Γ ⊢ e : A".into(),
            if fit.dynamic.is_some() { "A ~ B" } else { "A <: B" }.into(),
        ],
        conclusion: format!("Γ ⊢ e : B ⇝ {picture}"),
    });
    written
        .chain(own)
        .chain(bases)
        .chain(top)
        .chain(bound)
        .chain(constructed)
        .chain(consistent)
        .chain(subsumptions)
        .chain(coercion)
        .collect()
}

fn consistency(
    notation: &Notation,
    dynamic: &'static Construct,
    is_drawn: &dyn Fn([Option<&Construct>; 2]) -> bool,
) -> Vec<DrawnRule> {
    let rule = |premises, one: &str, other: &str| DrawnRule {
        name: "Consistent".into(),
        premises,
        conclusion: format!("{one} ~ {other}"),
    };
    let by_parts = |construct: &'static Construct| {
        let types = construct.leaves().into_iter().filter(|part| part.sort().is_some());
        let premises: Vec<String> = types.map(|part| format!("{0} ~ {0}'", part.name)).collect();
        let [one, other] = primed(notation, construct);
        (!premises.is_empty() && !is_drawn([Some(construct); 2]))
            .then(|| rule(premises, &one, &other))
    };
    let side =
        |head: Option<&'static Construct>| head.map_or("A".into(), |it| notation.applied(it, &[]));
    let heads = [[None, None], [None, Some(dynamic)], [Some(dynamic), None]];
    let plain = heads.into_iter().filter(|&heads| !is_drawn(heads));
    let plain = plain.map(|[one, other]| rule(Vec::new(), &side(one), &side(other)));
    let types = notation.constructs().into_iter().filter(|it| it.sort == Sort::Type);
    plain.chain(types.filter_map(by_parts)).collect()
}

/// A type with metavariables for its parts, and the same with primes.
fn primed(notation: &Notation, construct: &'static Construct) -> [String; 2] {
    ["", "'"].map(|mark| {
        let name = |part: &crate::Part| {
            format!("{}{}", part.name, if part.sort().is_some() { mark } else { "" })
        };
        let names: Vec<String> = construct.leaves().into_iter().map(name).collect();
        notation.applied(construct, &Vec::from_iter(names.iter().map(String::as_str)))
    })
}

fn rule(name: &str, premises: Vec<String>, low: &str, high: &str) -> DrawnRule {
    DrawnRule { name: name.into(), premises, conclusion: format!("{low} <: {high}") }
}

fn by_variance(notation: &Notation, fit: &Fit, construct: &'static Construct) -> Option<DrawnRule> {
    let parts = construct.leaves();
    let types = parts.iter().filter(|part| part.sort().is_some()).map(|part| part.name);
    let premise = |(variance, name): (&Variance, &str)| match variance {
        Variance::Covariant => format!("{name} <: {name}'"),
        Variance::Contravariant => format!("{name}' <: {name}"),
        Variance::Invariant => format!("{name} = {name}'"),
    };
    let mut premises: Vec<String> =
        fit.variances.get(construct)?.iter().zip(types).map(premise).collect();
    let [low, high] = primed(notation, construct);
    if construct.is_labelled() {
        premises.iter_mut().for_each(|premise| premise.push_str(" for each l that both have"));
        premises.push(String::from(match fit.width_of(construct) {
            Variance::Covariant => "the left may have more",
            Variance::Contravariant => "the right may have more",
            Variance::Invariant => "neither has more",
        }));
    }
    Some(rule("Sub", premises, &low, &high))
}
