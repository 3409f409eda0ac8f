//! Forms that two unrelated language files both declare. They are one form only if they mean the same.

use crate::tables::Tables;
use crate::term::declared::is_declared;
use crate::term::template::{Node, Piece, Rewrite};
use crate::term::{Construct, ConstructMap, Term, Tree};

/// Puts the target's own construct for each declared one in `root` that it has a twin of.
pub(super) fn use_twins(tree: &mut Tree, root: Term, from: &Tables, to: &Tables) {
    let mut twins = ConstructMap::default();
    for term in tree.descendants(root).collect::<Vec<_>>() {
        let own = tree.construct(term);
        if let Some(twin) = *twins.entry(own).or_insert_with(|| twin_of(own, from, to)) {
            let fields = tree.fields(term).to_vec();
            let new = tree.add_fields(twin, tree.span(term), &fields);
            tree.swap(term, new);
        }
    }
}

/// Whether the target has a form that only looks like `own`.
pub(super) fn has_a_lookalike(own: &'static Construct, to: &Tables) -> bool {
    is_declared(own)
        && to.notation.constructs().iter().any(|&other| other != own && other.looks_like(own))
}

fn twin_of(own: &'static Construct, from: &Tables, to: &Tables) -> Option<&'static Construct> {
    (!to.notation.has(own) && has_a_lookalike(own, to)).then_some(())?;
    let is_a_twin = |&other: &&'static Construct| {
        Comparison { from, to, assumed: Vec::new() }.constructs(own, other)
    };
    to.notation.constructs().into_iter().find(is_a_twin)
}

struct Comparison<'a> {
    from: &'a Tables,
    to: &'a Tables,
    /// The pairs that are being compared, since a reduction may lead back to its own form.
    assumed: Vec<(&'static Construct, &'static Construct)>,
}

impl Comparison<'_> {
    fn constructs(&mut self, own: &'static Construct, other: &'static Construct) -> bool {
        if own == other || self.assumed.contains(&(own, other)) {
            return true;
        }
        if !own.looks_like(other) || !is_declared(own) || !is_declared(other) {
            return false;
        }
        self.assumed.push((own, other));
        let (ours, theirs) = (meanings(self.from, own), meanings(self.to, other));
        if ours.is_empty() && theirs.is_empty() {
            // A value or a type has nothing to be known by but how it is written.
            return as_a_value(self.from, own) == as_a_value(self.to, other)
                && keywords(self.from, own) == keywords(self.to, other);
        }
        ours.len() == theirs.len()
            && ours.into_iter().zip(theirs).all(|(own, other)| {
                own.has_the_metavariables_of(other)
                    && self.pieces(&own.left, &other.left)
                    && self.nodes(&own.right, &other.right)
            })
    }

    fn nodes(&mut self, own: &Node, other: &Node) -> bool {
        match (own, other) {
            (Node::Made(own, ours), Node::Made(other, theirs)) => {
                self.constructs(own, other) && self.pieces(ours, theirs)
            }
            (Node::Metavariable(own, ours), Node::Metavariable(other, theirs)) => {
                (own, ours.len()) == (other, theirs.len())
                    && ours
                        .iter()
                        .zip(theirs)
                        .all(|(own, other)| own.0 == other.0 && self.nodes(&own.1, &other.1))
            }
            _ => false,
        }
    }

    fn pieces(&mut self, ours: &[Piece], theirs: &[Piece]) -> bool {
        ours.iter().zip(theirs).all(|pair| match pair {
            (Piece::Node(own), Piece::Node(other)) => self.nodes(own, other),
            (Piece::Rows(ours), Piece::Rows(theirs)) => {
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(own, other)| {
                        own.repeats == other.repeats && self.pieces(&own.pieces, &other.pieces)
                    })
            }
            (own, other) => own == other,
        })
    }
}

/// The reductions of a construct, and what its typing rule says that it becomes.
fn meanings<'a>(tables: &'a Tables, construct: &'static Construct) -> Vec<&'a Rewrite> {
    let reductions = tables.semantics.declared.reductions.get(construct).into_iter().flatten();
    reductions.map(|reduction| &reduction.rewrite).chain(tables.rules.rewrite(construct)).collect()
}

fn as_a_value<'a>(tables: &'a Tables, construct: &'static Construct) -> Option<&'a [&'static str]> {
    tables.semantics.declared.values.get(construct).map(|value| &value.evaluated[..])
}

fn keywords<'a>(tables: &'a Tables, construct: &'static Construct) -> Vec<&'a str> {
    let words =
        tables.notation.forms_of(construct).take(1).flat_map(|form| tables.notation.words_of(form));
    words.filter(|word| word.contains(char::is_alphanumeric)).collect()
}
