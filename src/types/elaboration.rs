//! The pass between checking and running, in which terms become what their rules have said.

use super::checker::{Context, Rewriting};
use super::job::{Checked, Job, Purpose};
use super::rules::Rules;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{Notation, overgrown};
use crate::term::{Annotation, Builder, EXPANSION_ROOM, Field, Sort, Term, Tree, descend};

/// How many nodes of types each node of the program may bring, beside the room that any program has.
const GROWTH: usize = 20;

/// The program that runs in the place of `root`, and the check that it came from. Unless that
/// accepts it, the program is of no use.
pub(crate) fn elaborated(
    (rules, notation): (&Rules, &Notation),
    tree: &mut Tree,
    root: Term,
    context: Context,
    purpose: Purpose<'static>,
) -> Result<(Term, Checked), Diagnostic> {
    let mut room = GROWTH * tree.len() + EXPANSION_ROOM;
    // A shorthand may have put one node in two places, where it becomes two things.
    let root = unshared(tree, root);
    let job = Job { purpose, ..Job::new(rules, notation, tree) };
    let mut checked = job.check(root, context, None);
    if let Some(stopped) = checked.errors.pop() {
        return Err(stopped);
    }
    // Parts are older than their terms. Each is changed in place, where its term sees it.
    let mut rewritings = std::mem::take(&mut checked.elaboration.rewritings);
    rewritings.sort_by_key(|it| it.term);
    for Rewriting { term, types, build } in rewritings {
        let span = tree.span(term);
        let write = |it| checked.context.types.as_annotation(it, &|own| own, tree, &mut room);
        let written: Option<Vec<Term>> = types.into_iter().map(write).collect();
        let written = Vec::from_iter(
            written.ok_or_else(|| overgrown(span))?.into_iter().map(Annotation::from),
        );
        let before = tree.copy(term);
        let after = Builder::checked(tree, span, |builder| build(builder, before, &written));
        let wrong = |mistake| {
            let message = format!("a rule builds a wrong node: {mistake}");
            Diagnostic::new(Code::PrimitiveFailed, message, span, "for this")
        };
        let after = after.map_err(wrong)?;
        let own = tree.copy(after);
        tree.swap(term, own);
    }
    if tree.is_overgrown(root) { Err(overgrown(tree.span(root))) } else { Ok((root, checked)) }
}

fn unshared(tree: &mut Tree, term: Term) -> Term {
    if tree.construct(term).sort == Sort::Type {
        return term;
    }
    let mut fields = tree.fields(term).to_vec();
    for field in &mut fields {
        if let Field::Term(child) = field {
            *child = descend(|| unshared(tree, *child));
        }
    }
    tree.rebuilt(term, &fields)
}
