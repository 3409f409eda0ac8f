//! Making a program smaller for as long as it still shows what it was found for.

use indexmap::IndexSet;

use super::nodes::plain_name;
use crate::language::Language;
use crate::program::Program;
use crate::source::{Source, Span};
use crate::syntax::Notation;
use crate::term::constructs::{CALL, FUNCTION, LET, NUMBER, VARIABLE};
use crate::term::scope::references;
use crate::term::{Annotation, Datum, Draft, Field, Name, Role, Term, Tree};

/// The size and the text of a smallest program near `root` that `shows` holds of.
///
/// Each candidate is printed and parsed again, so the result is always a program of the language.
pub(crate) fn shrunk(
    language: &Language,
    tree: &Tree,
    root: Term,
    mut shows: impl FnMut(&mut Program) -> bool,
) -> (usize, String) {
    let notation = &language.tables().notation;
    // The size is that of the text as it reads back, in which a missing annotation may be a `?`.
    let mut holds = |tree: &Tree, root, smaller_than| {
        let source = Source::new("", notation.print(tree, root, usize::MAX));
        let mut program = Program::parse(language, &source).ok()?;
        let parsed = (program.tree.clone(), program.root);
        (size_of(&parsed.0, parsed.1) < smaller_than && shows(&mut program)).then_some(parsed)
    };
    let (mut tree, mut root) = (tree.clone(), root);
    'smaller: loop {
        let size = size_of(&tree, root);
        for term in tree.descendants(root).collect::<Vec<_>>() {
            for replacement in simplifications(notation, &mut tree, root, term) {
                let candidate = replaced(&mut tree, root, &[term], replacement);
                if size_of(&tree, candidate) < size
                    && let Some(parsed) = holds(&tree, candidate, size)
                {
                    (tree, root) = parsed;
                    continue 'smaller;
                }
            }
        }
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

/// What might stand in the place of `term`.
fn simplifications(notation: &Notation, tree: &mut Tree, root: Term, term: Term) -> Vec<Term> {
    let sort = tree.construct(term).sort;
    let mut found: Vec<Term> =
        tree.descendants(term).skip(1).filter(|&it| tree.construct(it).sort == sort).collect();
    if tree.children(term).next().is_none() {
        return found;
    }
    for construct in notation.constructs().into_iter().filter(|it| it.sort == sort) {
        if construct.parts.is_empty() {
            found.push(tree.add(construct, Span::default(), ()));
        } else if construct.is_literal() {
            found.extend(
                notation
                    .samples(construct)
                    .into_iter()
                    .map(|datum: Datum| tree.add(construct, Span::default(), datum)),
            );
        }
    }
    // Any small expression from elsewhere in the program may do here as well.
    let small = |it: &Term| {
        tree.construct(*it).sort == sort
            && !tree.is(*it, &NUMBER)
            && tree.descendants(*it).nth(3).is_none()
    };
    found.extend(tree.descendants(root).filter(small).take(12));
    found.extend(inlined(tree, term));
    found.extend(with_less(tree, term));
    found
}

/// The body of a binding or of a function that is called at once, with the value in the place of each use.
fn inlined(tree: &mut Tree, term: Term) -> Option<Term> {
    let (name, value, body) = if tree.is(term, &LET) {
        let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = tree.parts(term);
        let [(name, _, value)] = bindings[..] else { return None };
        (name, value, body)
    } else {
        let (function, arguments): (Term, Vec<Term>) =
            tree.is(term, &CALL).then(|| tree.parts(term))?;
        let (parameters, _, body): (Vec<(Name, Annotation)>, Annotation, Term) =
            tree.is(function, &FUNCTION).then(|| tree.parts(function))?;
        (parameters.first()?.0, *arguments.first()?, body)
    };
    let uses = references(tree, term)
        .into_iter()
        .filter(|it| it.binder == Some(name.place) && tree.is(it.term, &VARIABLE));
    let uses: Vec<Term> = uses.map(|reference| reference.term).collect();
    Some(replaced(tree, body, &uses, value))
}

/// `term` without one of its rows, or one of its annotations, in each way.
fn with_less(tree: &mut Tree, term: Term) -> Vec<Term> {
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

fn replaced(tree: &mut Tree, within: Term, targets: &[Term], replacement: Term) -> Term {
    if targets.contains(&within) {
        return replacement;
    }
    tree.map_children(within, |tree, child| replaced(tree, child, targets, replacement))
}

/// Calls the variables `a`, `b`, `c`, as they come.
fn rename_in_order(tree: &mut Tree, root: Term) {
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
