//! Making a program smaller for as long as it still shows what it was found for.

use indexmap::IndexSet;

use super::nodes::plain_name;
use super::places::places;
use crate::program::Program;
use crate::source::{Source, Span};
use crate::syntax::Notation;
use crate::tables::Tables;
use crate::term::constructs::{CALL, FUNCTION, LETREC, NUMBER, VARIABLE};
use crate::term::rows::RecursiveFunction;
use crate::term::scope::{references, regions};
use crate::term::{Annotation, Datum, Draft, Field, Role, Sort, Term, Tree};

/// How many parts of a binding form are tried in the place of its name. Each try is a whole check.
const VALUES: usize = 8;
/// How many small terms of the program are tried in the place of a larger one.
const STAND_INS: usize = 12;
/// How many later forms are tried, to lose a row together with this one.
const PARTNERS: usize = 6;

/// The size and the text of a smallest program near `root` that `shows` holds of.
///
/// Each candidate is printed and parsed again, so the result is always a program of the language.
pub(crate) fn shrunk(
    tables: &Tables,
    tree: &Tree,
    root: Term,
    mut shows: impl FnMut(&mut Program) -> bool,
) -> (usize, String) {
    let notation = &tables.notation;
    // The size is that of the text as it reads back, in which a missing annotation may be a `?`.
    let mut holds = |tree: &Tree, root, smaller_than| {
        let source = Source::new("", notation.print(tree, root, usize::MAX));
        let mut program = Program::read(tables, &source).ok()?;
        let parsed = (program.tree.clone(), program.root);
        (size_of(&parsed.0, parsed.1) < smaller_than && shows(&mut program)).then_some(parsed)
    };
    let (mut tree, mut root) = (tree.clone(), root);
    'smaller: loop {
        let size = size_of(&tree, root);
        let terms: Vec<Term> = tree.descendants(root).collect();
        // Changes of one place go first, and then those that need two to change together.
        for (is_joint, &term) in
            [false, true].into_iter().flat_map(|it| terms.iter().map(move |term| (it, term)))
        {
            let changes = match is_joint {
                false => Vec::from_iter(
                    simplifications(notation, &mut tree, root, term)
                        .into_iter()
                        .map(|it| vec![(term, it)]),
                ),
                true => [
                    with_a_type(notation, &mut tree, &terms, term),
                    with_a_row(&mut tree, &terms, term),
                    under_a_binder(notation, &mut tree, root, term),
                ]
                .concat(),
            };
            for change in changes {
                let candidate = replaced(&mut tree, root, &change);
                if size_of(&tree, candidate) < size
                    && let Some(parsed) = holds(&tree, candidate, size)
                {
                    (tree, root) = parsed;
                    continue 'smaller;
                }
            }
        }
        let plainer = with_short_literals(notation, &mut tree, root);
        (tree, root) = holds(&tree, plainer, usize::MAX).unwrap_or((tree, root));
        let mut tidy = tree.clone();
        rename_in_order(&mut tidy, root);
        let (tree, root) = holds(&tidy, root, usize::MAX).unwrap_or((tree, root));
        return (size, notation.lay_out(&tree, root));
    }
}

fn size_of(tree: &Tree, root: Term) -> usize {
    let weight = |term| {
        1 + tree.fields(term).iter().filter(|field| matches!(field, Field::Name(..))).count()
            * usize::from(!tree.is(term, &VARIABLE))
    };
    tree.descendants(root).map(weight).sum()
}

/// The literals, and the forms that have no parts.
fn leaves(notation: &Notation, tree: &mut Tree, sort: Sort) -> Vec<Term> {
    let mut found = Vec::new();
    for construct in notation.constructs().into_iter().filter(|it| it.sort == sort) {
        if construct.parts.is_empty() {
            found.push(tree.add(construct, Span::default(), ()));
        } else if construct.is_literal() {
            let samples = notation.samples(construct).into_iter();
            found.extend(samples.map(|datum: Datum| tree.add(construct, Span::default(), datum)));
        }
    }
    found
}

/// `root` with each literal as short as its kind has one, since a `1/2` looks as if it mattered.
fn with_short_literals(notation: &Notation, tree: &mut Tree, root: Term) -> Term {
    let leaves = leaves(notation, tree, Sort::Expression);
    let shortest = |term| {
        let alike = leaves.iter().copied().filter(|&it| tree.is(it, tree.construct(term)));
        let length = |&it: &Term| notation.print(tree, it, usize::MAX).len();
        Some((term, [term].into_iter().chain(alike).min_by_key(length)?))
    };
    let literals = tree.descendants(root).filter(|&it| tree.construct(it).is_literal());
    let changes: Vec<_> = literals.filter_map(shortest).collect();
    replaced(tree, root, &changes)
}

/// The ways to put a plain type for `written` wherever that stands, and a leaf for one expression.
fn with_a_type(
    notation: &Notation,
    tree: &mut Tree,
    terms: &[Term],
    written: Term,
) -> Vec<Vec<(Term, Term)>> {
    if tree.construct(written).sort != Sort::Type {
        return Vec::new();
    }
    let [types, mut values] = [Sort::Type, Sort::Expression].map(|it| leaves(notation, tree, it));
    values.dedup_by_key(|it| tree.construct(*it));
    let alike: Vec<Term> =
        terms.iter().copied().filter(|&it| tree.are_alike(it, written)).collect();
    let is_compound = |part: &&Term| {
        tree.construct(**part).sort == Sort::Expression && tree.children(**part).next().is_some()
    };
    let operands = terms
        .iter()
        .skip(1)
        .filter(is_compound)
        .flat_map(|&term| values.iter().map(move |&it| Some((term, it))));
    let with_each =
        |operand: Option<(Term, Term)>| {
            let places = [&alike[..], std::slice::from_ref(&written)];
            let both = types.iter().take(2).flat_map(|&plain| places.map(|it| (plain, it)));
            Vec::from_iter(both.map(|(plain, places)| {
                places.iter().map(|&it| (it, plain)).chain(operand).collect()
            }))
        };
    [None].into_iter().chain(operands).flat_map(with_each).collect()
}

/// The ways to drop a row of `term` and one of a later term, as a parameter and its argument.
fn with_a_row(tree: &mut Tree, terms: &[Term], term: Term) -> Vec<Vec<(Term, Term)>> {
    let has_rows = |tree: &Tree, it| tree.row_counts(it).iter().any(|&count| count > 0);
    let later: Vec<Term> = terms
        .iter()
        .copied()
        .skip_while(|&it| it != term)
        .skip(1)
        .filter(|&it| has_rows(tree, it))
        .collect();
    let mut changes = Vec::new();
    for other in
        later.into_iter().filter(|_| has_rows(tree, term)).take(PARTNERS).collect::<Vec<_>>()
    {
        for less in with_less(tree, other) {
            // The later one may be inside this one.
            let outer = replaced(tree, term, &[(other, less)]);
            changes.extend(
                with_less(tree, outer).into_iter().map(|it| vec![(term, it), (other, less)]),
            );
        }
    }
    changes
}

/// What might stand for `term` once it is moved into the body of a part that binds a name.
fn under_a_binder(
    notation: &Notation,
    tree: &mut Tree,
    root: Term,
    term: Term,
) -> Vec<Vec<(Term, Term)>> {
    let binders: Vec<Term> = tree.children(term).filter(|&it| tree.construct(it).binds()).collect();
    let mut changes = Vec::new();
    for binder in binders {
        let Some(body) = tree.children(binder).last() else { continue };
        let moved = replaced(tree, term, &[(binder, body)]);
        for simpler in simplifications(notation, tree, root, moved) {
            changes.push(vec![(term, replaced(tree, binder, &[(body, simpler)]))]);
        }
    }
    changes
}

/// What might stand in the place of `term`.
fn simplifications(notation: &Notation, tree: &mut Tree, root: Term, term: Term) -> Vec<Term> {
    let sort = tree.construct(term).sort;
    let mut found: Vec<Term> =
        tree.descendants(term).skip(1).filter(|&it| tree.construct(it).sort == sort).collect();
    if tree.children(term).next().is_none() {
        return found;
    }
    let leaves = leaves(notation, tree, sort);
    found.extend(&leaves);
    // Any small expression from elsewhere in the program may do here as well.
    let small = |candidate: &Term| {
        tree.construct(*candidate).sort == sort
            && !tree.is(*candidate, &NUMBER)
            && tree.descendants(*candidate).nth(3).is_none()
    };
    found.extend(tree.descendants(root).filter(small).take(STAND_INS));
    found.extend(unbound(tree, term, &leaves));
    found.extend(with_less(tree, term));
    found
}

/// Each part of `term` without the binders that `term` has for it. In the place of each name is a
/// leaf, another part of `term`, or the function that the name was for.
fn unbound(tree: &mut Tree, term: Term, leaves: &[Term]) -> Vec<Term> {
    const MOST: usize = 60;
    // A function that is called at once binds as a `let` does.
    let called =
        tree.children(term).next().filter(|&it| tree.is(term, &CALL) && tree.is(it, &FUNCTION));
    let (binding, mut found) = (called.unwrap_or(term), Vec::new());
    let is_expression = |it: &Term| tree.construct(*it).sort == Sort::Expression;
    let mut values: Vec<Term> = places(tree, term)
        .iter()
        .skip(1)
        .map(|it| it.term)
        .filter(is_expression)
        .take(VALUES)
        .collect();
    if tree.is(term, &LETREC) {
        let functions: Vec<RecursiveFunction> = tree.parts(term);
        let function = |(_, parameters, _, body)| {
            tree.add(&FUNCTION, Span::default(), (parameters, Annotation::NONE, body))
        };
        values.splice(..0, functions.into_iter().map(function).collect::<Vec<_>>());
    }
    values.extend(leaves);
    let references = references(tree, binding);
    for region in regions(tree, binding) {
        for member in &region.members {
            let inside: Vec<Term> = tree.descendants(member.term).collect();
            let mut bodies = vec![(member.term, Vec::<(Term, Term)>::new())];
            for binder in region.shared.iter().chain(&member.own) {
                let uses = references
                    .iter()
                    .filter(|it| it.binder == Some(binder.place) && inside.contains(&it.term));
                let uses: Vec<Term> = uses.map(|it| it.term).collect();
                let choices = values.iter().filter(|it| !inside.contains(it) && !uses.is_empty());
                let with = |&value: &Term| {
                    let more = uses.iter().map(move |&it| (it, value));
                    bodies.iter().map(move |(body, known)| {
                        (*body, known.iter().copied().chain(more.clone()).collect())
                    })
                };
                let extended: Vec<_> = choices.flat_map(with).take(MOST).collect();
                if !extended.is_empty() {
                    bodies = extended;
                }
            }
            let changed = bodies.iter().filter(|(_, replacements)| !replacements.is_empty());
            found.extend(changed.map(|(body, replacements)| replaced(tree, *body, replacements)));
        }
    }
    found
}

/// `term` without one of its rows, or one of its annotations, in each way.
pub(super) fn with_less(tree: &mut Tree, term: Term) -> Vec<Term> {
    let mut variants = Vec::new();
    for drafts in without_a_row(&Draft::of(tree, term)) {
        let mut fields = Vec::new();
        Draft::flatten(&drafts, &mut fields);
        variants.push(fields);
    }
    for leaf in
        tree.leaves(term).into_iter().filter(|leaf| matches!(leaf.part.role, Role::Annotation))
    {
        let mut fields = tree.fields(term).to_vec();
        fields[leaf.offset] = Field::Absent;
        variants.push(fields);
    }
    variants.iter().map(|fields| tree.rebuilt(term, fields)).collect()
}

fn without_a_row(drafts: &[Draft]) -> Vec<Vec<Draft>> {
    let mut variants = Vec::new();
    for (part, draft) in drafts.iter().enumerate() {
        let Draft::Rows(rows) = draft else { continue };
        for (index, row) in rows.iter().enumerate() {
            for replacement in [None].into_iter().chain(without_a_row(row).into_iter().map(Some)) {
                let (mut variant, mut rows) = (drafts.to_vec(), rows.clone());
                rows.splice(index..=index, replacement);
                variant[part] = Draft::Rows(rows);
                variants.push(variant);
            }
        }
    }
    variants
}

fn replaced(tree: &mut Tree, within: Term, replacements: &[(Term, Term)]) -> Term {
    match replacements.iter().find(|(old, _)| *old == within) {
        Some(&(_, new)) => new,
        None => tree.map_children(within, |tree, child| replaced(tree, child, replacements)),
    }
}

/// Calls the variables `a`, `b`, `c`, as they come.
pub(crate) fn rename_in_order(tree: &mut Tree, root: Term) {
    let mut seen = IndexSet::new();
    for term in tree.descendants(root).collect::<Vec<_>>() {
        for leaf in tree
            .leaves(term)
            .into_iter()
            .filter(|leaf| !leaf.part.names_a_type() && !matches!(leaf.part.role, Role::Label))
        {
            if let Field::Name(symbol, _) = leaf.field {
                let new = tree.names.intern(&plain_name(seen.insert_full(symbol).0));
                tree.rename(tree.place(term, leaf.offset), new);
            }
        }
    }
}
