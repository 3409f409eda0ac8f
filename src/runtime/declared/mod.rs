//! Values and reductions that a language declares, as they are written on a blackboard.
//!
//! The stepper rewrites by them. For the machine, `lowering` makes tagged tuples of the values
//! and pattern matches of the reductions.

mod checks;
mod reading;
mod types;

pub(crate) use reading::{is_a_reduction, read_declaration};

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::syntax::{Notation, Pen};
use crate::term::calculus::{RECORD, TAG};
use crate::term::constructs::*;
use crate::term::control::BLAME;
use crate::term::template::{Met, Metavariable, Node, Piece, Rewrite, Stands, ValueKind, paired};
use crate::term::{Construct, ConstructMap, Part, Role, Sort, Term, Tree};

/// One line of a language's evaluation rules.
#[derive(Clone)]
pub(crate) enum Declaration {
    Value(Arc<ValueForm>),
    Reduction(Arc<Reduction>),
}

pub(crate) struct ValueForm {
    pub construct: &'static Construct,
    /// The parts that are evaluated first. The others wait, with the names that they can see.
    pub evaluated: Vec<&'static str>,
    pieces: Vec<Piece>,
    metavariables: Vec<Metavariable>,
}

pub(crate) struct Reduction {
    pub name: String,
    pub rewrite: Rewrite,
}

impl ValueForm {
    pub fn written(&self, notation: &Notation) -> String {
        Pen::new(notation, &self.metavariables).write_form(self.construct, &self.pieces)
    }
}

impl Reduction {
    /// The left side, and the right side with the conditions.
    pub fn written(&self, notation: &Notation) -> [String; 2] {
        let Rewrite { metavariables, construct, left, right } = &self.rewrite;
        let condition = |value: &Metavariable| {
            let (kind, _) =
                ValueKind::ALL.into_iter().find(|&(_, kind)| value.kind == Some(kind))?;
            (value.stands == Stands::Value).then(|| format!("{} is a {kind}", value.name))
        };
        let (pen, conditions) = (
            Pen::new(notation, metavariables),
            Vec::from_iter(metavariables.iter().filter_map(condition)),
        );
        let lead = if conditions.is_empty() { "" } else { "  if " };
        [pen.write_form(construct, left), pen.write(right) + lead + &conditions.join(" and ")]
    }

    /// Whether it is for just the terms that `other` is for.
    fn has_the_left_side_of(&self, other: &Self) -> bool {
        self.rewrite.left == other.rewrite.left
            && self.rewrite.has_the_metavariables_of(&other.rewrite)
    }
}

/// A binder, as the part of its construct.
type Binder = (&'static Construct, &'static str);

#[derive(Default)]
pub(crate) struct Declared {
    pub values: ConstructMap<Arc<ValueForm>>,
    pub reductions: ConstructMap<Vec<Arc<Reduction>>>,
    /// The binders for which some rule puts what may not be a value yet.
    pub(super) by_name: FxHashSet<Binder>,
    /// The constructs whose reductions can lead back to them.
    pub(super) recursive: FxHashSet<&'static Construct>,
    /// The type constructors that a left side has. The machine keeps their types as tuples.
    pub examined_types: FxHashSet<&'static Construct>,
    /// The constructs that only check a value.
    pub(super) checks: FxHashSet<&'static Construct>,
    /// Whether a right side can fail a cast.
    pub blames: bool,
}

/// The constructs of the built-in values, which a pattern can name as it can a declared one.
static BUILT_IN_VALUES: [&Construct; 6] = [&TRUE, &FALSE, &FUNCTION, &PAIR, &CONS, &EMPTY];

impl Declaration {
    pub fn construct(&self) -> &'static Construct {
        match self {
            Self::Value(value) => value.construct,
            Self::Reduction(reduction) => reduction.rewrite.construct,
        }
    }
}

impl Declared {
    /// The new reductions of a construct are tried before those that it had.
    pub fn extend(&mut self, declarations: &[Declaration]) {
        let mut own = Vec::new();
        for declaration in declarations.iter().rev() {
            match declaration {
                Declaration::Value(value) => {
                    self.reductions.remove(value.construct);
                    self.values.insert(value.construct, value.clone());
                }
                Declaration::Reduction(new) => {
                    self.values.remove(new.rewrite.construct);
                    let all = self.reductions.entry(new.rewrite.construct).or_default();
                    all.retain(|old| {
                        own.iter().any(|it| Arc::ptr_eq(it, old)) || !old.has_the_left_side_of(new)
                    });
                    own.push(new.clone());
                    all.insert(0, new.clone());
                }
            }
        }
        let rewrites = || self.reductions.values().flatten().map(|it| &it.rewrite);
        for rewrite in rewrites() {
            rewrite.right.visit(&mut |node| {
                self.blames |= matches!(node, Node::Made(construct, _) if **construct == BLAME);
            });
            let mut examine = |node: &Node| match *node {
                Node::Made(it, _) if it.sort == Sort::Type => _ = self.examined_types.insert(it),
                _ => {}
            };
            rewrite.left.iter().for_each(|piece| piece.visit(&mut examine));
        }
        self.by_name = rewrites().flat_map(|it| self.binders_by_name(it)).collect();
        self.recursive = self.reductions.keys().copied().filter(|it| self.leads_back(it)).collect();
        self.checks = self
            .reductions
            .keys()
            .copied()
            .filter(|it| self.blames && self.is_a_check(it))
            .collect();
    }

    pub fn remove(&mut self, construct: &'static Construct) {
        self.values.remove(construct);
        self.reductions.remove(construct);
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.reductions.is_empty()
    }

    pub fn has(&self, construct: &'static Construct) -> bool {
        !self.is_empty()
            && (self.values.contains_key(construct) || self.reductions.contains_key(construct))
    }

    pub fn is_value(&self, construct: &'static Construct) -> bool {
        self.values.contains_key(construct)
    }

    /// Whether its values are tagged tuples of their parts.
    pub fn is_tuple(&self, construct: &'static Construct) -> bool {
        self.is_value(construct) || *construct == RECORD || *construct == TAG
    }

    /// Whether the `part` of a value that `construct` makes is left as it is written.
    pub fn waits(&self, construct: &'static Construct, part: &Part) -> bool {
        let is_expression = matches!(part.role, Role::Expression);
        is_expression
            && self
                .values
                .get(construct)
                .map_or(*construct == FUNCTION, |it| !it.evaluated.contains(&part.name))
    }

    /// The reductions whose rows are those of `term`, each with its pieces beside the fields.
    pub fn candidates<'a>(
        &'a self,
        tree: &Tree,
        term: Term,
    ) -> Vec<(&'a Reduction, Vec<(&'a Piece, Met)>)> {
        let all = self.reductions.get(tree.construct(term)).into_iter().flatten();
        all.filter_map(|it| Some((&**it, paired(&it.rewrite.left, tree, term)?))).collect()
    }

    /// The offsets of the fields of `term` that are evaluated before it is a value or is reduced.
    pub fn evaluated_first(&self, tree: &Tree, term: Term) -> BTreeSet<usize> {
        if let Some(value) = self.values.get(tree.construct(term)) {
            let leaves = tree.leaves(term).into_iter();
            return leaves
                .filter(|it| value.evaluated.contains(&it.part.name))
                .map(|it| it.offset)
                .collect();
        }
        let mut offsets = BTreeSet::new();
        for (reduction, pairs) in self.candidates(tree, term) {
            let wants_value = |(piece, _): &(&Piece, Met)| matches!(piece, Piece::Node(node) if wants_value(&reduction.rewrite, node));
            offsets.extend(pairs.into_iter().filter(wants_value).map(|(_, met)| met.place.1));
        }
        offsets
    }

    /// The part to blame if no reduction is for `term`, which is the first that one looks into. This
    /// gives its index among the subexpressions, and among those that are evaluated first.
    /// Returns `None` if none is looked into.
    pub fn suspect(&self, tree: &Tree, term: Term) -> Option<(usize, usize)> {
        let mut examined = BTreeSet::new();
        for (reduction, pairs) in self.candidates(tree, term) {
            let is_examined = |piece: &Piece| match piece.metavariable() {
                Some(index) => reduction.rewrite.metavariables[index].kind.is_some(),
                None => matches!(piece, Piece::Node(it) if wants_value(&reduction.rewrite, it)),
            };
            examined.extend(
                pairs
                    .into_iter()
                    .filter(|(piece, _)| is_examined(piece))
                    .map(|(_, met)| met.place.1),
            );
        }
        let offset = examined.first().copied()?;
        let earlier = tree
            .leaves(term)
            .into_iter()
            .filter(|it| it.offset < offset && matches!(it.part.role, Role::Expression));
        Some((earlier.count(), self.evaluated_first(tree, term).range(..offset).count()))
    }

    fn binders_by_name(&self, rewrite: &Rewrite) -> Vec<Binder> {
        // A name is surely a value only where no form could bind it to something else.
        let mut binds_otherwise = false;
        rewrite.right.visit(&mut |node| {
            binds_otherwise |= matches!(node, Node::Made(it, _) if it.binds() && (self.has(it) || ![&LET, &FUNCTION].contains(it)));
        });
        let is_value = |node: &Node| match node {
            Node::Metavariable(..) => wants_value(rewrite, node),
            Node::Made(construct, _) if **construct == VARIABLE => !binds_otherwise,
            Node::Made(construct, _) => {
                !self.has(construct)
                    && (construct.is_literal() || [&TRUE, &FALSE, &FUNCTION].contains(construct))
            }
        };
        let mut binders = Vec::new();
        rewrite.right.visit(&mut |node| {
            if let Node::Metavariable(_, replacements) = node {
                let lazy = replacements.iter().filter(|(binder, it)| {
                    !rewrite.metavariables[*binder].binds_a_type() && !is_value(it)
                });
                binders
                    .extend(lazy.filter_map(|&(binder, _)| rewrite.metavariables[binder].binder));
            }
        });
        binders
    }

    fn leads_back(&self, start: &'static Construct) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![start]);
        while let Some(construct) = pending.pop() {
            for reduction in self.reductions.get(construct).into_iter().flatten() {
                reduction.rewrite.right.visit(&mut |node| {
                    pending.extend(if let &Node::Made(next, _) = node {
                        seen.insert(next).then_some(next)
                    } else {
                        None
                    });
                });
            }
        }
        seen.contains(start)
    }
}

/// Whether a node of a left side is `v`, `n` or the pattern of a value.
fn wants_value(rewrite: &Rewrite, node: &Node) -> bool {
    match *node {
        Node::Metavariable(index, _) => {
            matches!(rewrite.metavariables[index].stands, Stands::Value | Stands::Number)
        }
        Node::Made(construct, _) => construct.sort == Sort::Expression,
    }
}
