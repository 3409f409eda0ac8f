//! Programs that checkers often get wrong, and that chance seldom makes.

use indexmap::IndexSet;

use crate::program::Program;
use crate::source::Span;
use crate::tables::Tables;
use crate::term::constructs::{FUNCTION, FUNCTION_TYPE, IF, NUMBER, TRUE, VARIABLE};
use crate::term::{Annotation, Construct, Datum, Field, Name, Place, Role, Term, Tree};

/// Conditionals whose branches have each pair of shapes, the smallest first: those between two names,
/// and those between two functions, whose parameters need a meet.
pub(super) fn joins(tables: &Tables) -> Vec<Vec<String>> {
    let notation = &tables.notation;
    if !tables.rules.fit.has_subtyping()
        || ![&IF, &TRUE, &FUNCTION].iter().all(|it| notation.has(it))
    {
        return Vec::new();
    }
    let mut tree = Tree::default();
    let families = shapes(tables, &mut tree);
    let within = families.iter().flat_map(|family| pairs(family));
    let firsts = Vec::from_iter(families.iter().filter_map(|family| family.last().copied()));
    let all = Vec::from_iter(within.chain(pairs(&firsts)));
    let (here, names) = (Span::default(), ["a", "b"].map(|name| tree.name(name)));
    let function = |tree: &mut Tree, name: Name, r#type: Term, body: Term| {
        tree.add(&FUNCTION, here, (vec![(name, Annotation::from(r#type))], Annotation::NONE, body))
    };
    let mut programs = vec![Vec::new(); 2];
    for types in all {
        let (test, zero) = (tree.add(&TRUE, here, ()), tree.add(&NUMBER, here, Datum::from(0)));
        let [one, other] = names.map(|name| tree.add(&VARIABLE, here, name));
        let join = tree.add(&IF, here, (test, one, other));
        let join = function(&mut tree, names[1], types[1], join);
        let join = function(&mut tree, names[0], types[0], join);
        let [one, other] = types.map(|r#type| function(&mut tree, names[0], r#type, zero));
        let meet = tree.add(&IF, here, (test, one, other));
        programs
            .iter_mut()
            .zip([join, meet])
            .for_each(|(all, root)| all.push(notation.lay_out(&tree, root)));
    }
    programs.iter_mut().for_each(|all| all.sort_by_key(String::len));
    programs
}

fn pairs(types: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    (0..types.len()).flat_map(move |one| types[..one].iter().map(move |&other| [other, types[one]]))
}

/// Small types, by their outermost constructors. Those of one differ in one way or in several.
fn shapes(tables: &Tables, tree: &mut Tree) -> Vec<Vec<Term>> {
    let constructors = tables
        .notation
        .type_constructors()
        .filter(|it| tables.notation.has(it) && !it.is_type_name());
    let (plain, compound): (Vec<_>, Vec<_>) =
        IndexSet::<_>::from_iter(constructors).into_iter().partition(|it| it.parts.is_empty());
    let bases = Vec::from_iter(plain.iter().take(2).map(|it| tree.add(it, Span::default(), ())));
    let [first, second] = bases[..] else { return Vec::new() };
    let mut families = vec![bases];
    let [a, b, variable] = ["a", "b", "X"].map(|name| tree.name(name).symbol);
    for construct in compound {
        let count =
            construct.leaves().iter().filter(|it| matches!(it.role, Role::Annotation)).count();
        let rows: &[(&[_], &[Term])] = match construct.is_labelled() {
            true => &[
                (&[a], &[first]),
                (&[a], &[second]),
                (&[b], &[first]),
                (&[b, a], &[first, second]),
                (&[a, b], &[first, first]),
            ],
            false if count == 1 => &[(&[variable], &[first]), (&[variable], &[second])],
            // The later of a pair has two equal parts, so that taking one for the other shows.
            false => &[
                (&[variable], &[first, second]),
                (&[variable], &[first, first]),
                (&[variable], &[second, first]),
            ],
        };
        let fits = |(_, types): &&(_, &[Term])| takes(construct, types.len());
        let made = rows.iter().filter(fits).map(|(names, types)| {
            tree.add_type(construct, names, &Vec::from_iter(types.iter().copied().map(Some)))
        });
        families.push(made.collect());
    }
    // One level further in, a join or a meet has something to find on each side.
    let records = Vec::from_iter(
        families.iter().find(|it| it.len() > 3).into_iter().flatten().copied().skip(2),
    );
    for construct in
        tables.notation.type_constructors().filter(|it| it.binds_a_type() || **it == FUNCTION_TYPE)
    {
        let inside = |&inner: &Term| [[first, inner], [inner, first]];
        let types = records.iter().flat_map(inside).filter(|_| takes(construct, 2));
        families
            .push(types.map(|it| tree.add_type(construct, &[variable], &it.map(Some))).collect());
    }
    families
}

fn takes(construct: &Construct, count: usize) -> bool {
    construct.layout(count).iter().filter(|it| matches!(it, Place::Argument { .. })).count()
        == count
}

/// The program with one of its names in the place of another, so that one binder hides another;
/// and with a predefined name for a number, alone and where a binder hides that.
pub(super) fn crowded(tables: &Tables, text: &str) -> Vec<String> {
    let source = text.into();
    let Ok(Program { mut tree, root, .. }) = Program::read(tables, &source) else {
        return Vec::new();
    };
    let is_of_a_value = |role| matches!(role, Role::Binder { .. } | Role::Reference);
    let mut places = Vec::new();
    for term in tree.descendants(root) {
        for leaf in tree.leaves(term).into_iter().filter(|leaf| is_of_a_value(leaf.part.role)) {
            if let Field::Name(name, _) = leaf.field {
                places.push((tree.place(term, leaf.offset), name));
            }
        }
    }
    let names = Vec::from_iter(IndexSet::<_>::from_iter(places.iter().map(|(_, name)| *name)));
    let renamed = |tree: &Tree, old, new| {
        let mut tree = tree.clone();
        places.iter().filter(|it| it.1 == old).for_each(|it| tree.rename(it.0, new));
        tables.notation.lay_out(&tree, root)
    };
    let mut all = Vec::from_iter(names.windows(2).map(|pair| renamed(&tree, pair[1], pair[0])));
    let number = tree.descendants(root).find(|&term| tree.is(term, &NUMBER));
    let predefined = &tables.semantics.predefined;
    if let Some((number, (name, _))) =
        number.zip(predefined.get(text.len() % predefined.len().max(1)))
    {
        let name = tree.name(name);
        let variable = tree.add(&VARIABLE, Span::default(), name);
        tree.swap(number, variable);
        all.push(tables.notation.lay_out(&tree, root));
        all.extend(names.last().map(|&last| renamed(&tree, last, name.symbol)));
    }
    all
}
