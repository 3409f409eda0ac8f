//! What a program exercises. A search keeps the smallest program for each thing that it has seen.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::places::{Place, around};
use super::trial::{Part, Trial};
use crate::term::calculus::TOP_TYPE;
use crate::term::constructs::VARIABLE;
use crate::term::{Field, Name, Role, Symbol, Term, Tree};
use crate::types::{Rigid, Type, Types, View};

/// Each aspect gets an equal share of a search, and within it each kind, however many cases that has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aspect {
    /// A form gives a type.
    Conclusion,
    /// One part of a form has a type.
    Premise,
    /// A name is used inside these binders of it.
    Scope,
    /// A type fits another that it does not equal.
    Fit,
    /// A type is generalised, or a name that has such a type is assigned.
    Generality,
    /// A type binds a variable, and uses it.
    Binder,
}

pub(super) const ASPECTS: usize = Aspect::Binder as usize + 1;

/// Something that a program exercises: its aspect, its kind, its case, and the place that does so.
pub(super) type Feature = (Aspect, u64, u64, usize);

pub(crate) fn key(of: impl Hash) -> u64 {
    FxBuildHasher.hash_one(of)
}

/// A whole program, or a whole type that is written.
pub(super) fn fingerprint(tree: &Tree, root: Term) -> u64 {
    let mut hasher = FxHasher::default();
    for term in tree.descendants(root) {
        tree.construct(term).name.hash(&mut hasher);
        for field in tree.fields(term) {
            match field {
                Field::Name(symbol, _) => symbol.hash(&mut hasher),
                Field::Datum(index) => format!("{:?}", tree.datum(*index)).hash(&mut hasher),
                Field::Rows(count) => count.hash(&mut hasher),
                other => std::mem::discriminant(other).hash(&mut hasher),
            }
        }
    }
    hasher.finish()
}

/// The top `depth` levels of a type.
fn shape(types: &Types, of: Type, depth: usize) -> u64 {
    match types.view(of) {
        View::Apply(construct, arguments) => {
            let inside =
                arguments.iter().filter(|_| depth > 1).map(|&it| shape(types, it, depth - 1));
            inside.fold(key((construct.name, arguments.len())), |sum, it| key((sum, it)))
        }
        View::Bound(index, _) => key(index),
        View::Rigid(rigid) => key(rigid.bound.filter(|_| depth > 0).map(|it| shape(types, it, 0))),
        other => key((std::mem::discriminant(&other), ())),
    }
}

/// The constructors at the first place near the top where two types differ, and the one around them.
fn difference(types: &Types, [one, other]: [Type; 2], depth: usize) -> Option<u64> {
    let heads = [one, other].map(|it| shape(types, it, 1));
    if heads[0] != heads[1] {
        // Much is below a top type, and all for one reason.
        let is_top = types.arguments_of(other, &TOP_TYPE).is_some();
        return Some(key((heads[1], (!is_top).then_some(heads[0]))));
    }
    let mut pairs =
        types.arguments(one).iter().zip(types.arguments(other)).enumerate().filter(|_| depth > 1);
    pairs.find_map(|(index, (&one, &other))| {
        Some(key((heads[0], index, difference(types, [one, other], depth - 1)?)))
    })
}

/// The most binders that stand between a variable near the top of a type and its own, if it has one.
fn binders_in(types: &Types, of: Type, depth: usize) -> Option<u32> {
    match types.view(of) {
        View::Bound(index, _) => Some(index),
        _ if depth == 0 => None,
        _ => types.arguments(of).iter().filter_map(|&it| binders_in(types, it, depth - 1)).max(),
    }
}

/// The forms around the variable at `index` that have its name in them, with where it is in each; and how many.
pub(crate) fn binders_around(tree: &Tree, places: &[Place], index: usize) -> (u64, usize) {
    let name: Name = tree.parts(places[index].term);
    let (mut hasher, mut count) = (FxHasher::default(), 0);
    for (term, offset) in around(places, index) {
        for (own, field) in tree.fields(term).iter().enumerate() {
            if matches!(field, Field::Name(symbol, _) if *symbol == name.symbol) {
                // Where one name hides another, only their forms are told apart.
                (tree.construct(term).name, (count == 0).then_some((own, offset)))
                    .hash(&mut hasher);
                count += 1;
            }
        }
    }
    (hasher.finish(), count)
}

/// The name that a node sets, if it is an assignment.
pub(super) fn assigned(tree: &Tree, term: Term) -> Option<Symbol> {
    let mentions = tree.construct(term).has_part(&|role| matches!(role, Role::Reference));
    let name = |field: &Field| if let Field::Name(name, _) = field { Some(*name) } else { None };
    tree.fields(term).iter().find_map(name).filter(|_| mentions && !tree.is(term, &VARIABLE))
}

/// What an accepted program has exercised.
pub(super) fn covered(tree: &Tree, places: &[Place], trial: &Trial) -> Vec<Feature> {
    let mut covered = Vec::with_capacity(3 * places.len());
    let position = |place: Place| {
        let (outer, offset) = place.parent.map(|(index, offset)| (places[index].term, offset))?;
        Some((tree.construct(outer).name, tree.fields(outer).len().min(12), offset.min(12)))
    };
    let Some(checked) = &trial.checked else {
        // Without types, there is only which form is in which, in a program that works.
        let feature = |(index, &it): (usize, &Place)| {
            (Aspect::Premise, key(position(it)), key(tree.construct(it.term).name), index)
        };
        return places.iter().enumerate().filter(|_| trial.has_ended).map(feature).collect();
    };
    let types = &checked.context.types;
    let has_a_scheme = |name: Symbol, index: usize| {
        let has_it = |term| {
            tree.fields(term).iter().any(|it| matches!(it, Field::Name(own, _) if *own == name))
        };
        let binding = around(places, index)
            .map(|(term, _)| term)
            .find(|&it| has_it(it) && assigned(tree, it).is_none());
        let is_its_value =
            |part: &&Part| places[part.place].parent.map(|it| places[it.0].term) == binding;
        trial.parts.iter().filter(is_its_value).any(|part| types.is_generic(part.r#type))
    };
    for &Part { place: index, r#type, was_run, is_delayed } in &trial.parts {
        let (place, head) = (places[index], shape(types, r#type, 1));
        let (form, is_open) = (tree.construct(place.term).name, !types.is_ground(r#type));
        let mut add = |aspect, kind, case| covered.push((aspect, kind, case, index));
        add(
            Aspect::Conclusion,
            key((form, head, is_open)),
            key((shape(types, r#type, 2), was_run)),
        );
        add(Aspect::Premise, key((position(place), was_run)), head);
        if tree.is(place.term, &VARIABLE) {
            match binders_around(tree, places, index) {
                (binders, 1)
                    if matches!(types.view(r#type), View::Rigid(Rigid { bound: Some(_), .. })) =>
                {
                    add(Aspect::Binder, key((binders, was_run)), key((head, position(place))))
                }
                (binders, 1..3) if was_run => add(Aspect::Scope, binders, head),
                _ => {}
            }
        }
        if types.is_generic(r#type) && !is_delayed {
            add(Aspect::Generality, head, key((form, shape(types, r#type, 2))));
        }
        if index == 0
            && trial.has_ended
            && let Some(distance) = binders_in(types, r#type, 4)
        {
            add(Aspect::Binder, key((head, distance.min(1))), shape(types, r#type, 4));
        }
        let target = place.parent.and_then(|(outer, _)| assigned(tree, places[outer].term));
        if was_run && target.is_some_and(|name| has_a_scheme(name, index)) {
            covered.push((Aspect::Generality, key(position(place)), shape(types, r#type, 2), 0));
        }
    }
    for &(actual, expected) in &checked.elaboration.fits {
        let case = || key([actual, expected].map(|it| shape(types, it, 2)));
        covered.extend(
            difference(types, [actual, expected], 2).map(|kind| (Aspect::Fit, kind, case(), 0)),
        );
    }
    covered
}
