//! Writing a program in another language, so that it means the same.

mod annotations;
mod bridges;
mod constructs;
mod names;
mod twins;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, in_order};
use crate::runtime::Reduction;
use crate::syntax::overgrown;
use crate::tables::Tables;
use crate::term::constructs::{SET, SET_BOX, SET_FIRST, SET_SECOND};
use crate::term::{Term, Tree};

/// A program in the language that it was translated to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The program, laid out within 80 columns.
    pub text: String,
    /// Whether the target needs annotations and none could type the program. They are then the
    /// best guess, and the target's checker refuses the text.
    pub untypable: bool,
    /// Why its value may not be that of the original.
    pub caveat: Option<String>,
    /// If it is untypable, why no annotations would do.
    pub(crate) obstacle: Option<String>,
    /// Each name that the program did not have, with the one that it stands for.
    pub(crate) renamed: Vec<(String, String)>,
}

impl Translation {
    /// A text that is to be read as it is.
    pub(crate) fn verbatim(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            untypable: false,
            caveat: None,
            obstacle: None,
            renamed: Vec::new(),
        }
    }
}

/// `target` is the name of the language `to`.
pub(crate) fn translated(
    tree: &Tree,
    root: Term,
    from: &Tables,
    to: &Tables,
    target: &str,
) -> Result<Translation, Vec<Diagnostic>> {
    if std::ptr::eq(from, to) {
        return Ok(Translation::verbatim(&to.notation.lay_out(tree, root)));
    }
    let mut tree = tree.clone();
    tree.sugar.clear();
    twins::use_twins(&mut tree, root, from, to);
    let mut translator = Translator { from, target, ..Translator::within(to) };

    let caveat = caveat(&tree, root, from, to, target);
    let root = translator.closed(&mut tree, root);
    let root = translator.expressed(&mut tree, root);
    translator.errors.extend(tree.is_overgrown(root).then(|| overgrown(tree.span(root))));
    translator.succeeded()?;
    let (root, untypable) = translator.annotated(&mut tree, root);
    translator.succeeded()?;
    translator.respell(&mut tree, root);
    Ok(Translation {
        text: translator.to.notation.lay_out(&tree, root),
        untypable,
        caveat,
        obstacle: translator.obstacle,
        renamed: translator.renamed,
    })
}

fn caveat(tree: &Tree, root: Term, from: &Tables, to: &Tables, target: &str) -> Option<String> {
    let (ours, theirs) = (&from.semantics, &to.semantics);
    let assigns = |term| [&SET, &SET_BOX, &SET_FIRST, &SET_SECOND].contains(&tree.construct(term));
    let is_reduced_otherwise = |construct| {
        let [own, other] = [ours, theirs]
            .map(|it| it.declared.reductions.get(construct).map_or(&[][..], Vec::as_slice));
        let sides = |all: &[Arc<Reduction>]| {
            Vec::from_iter(all.iter().map(|it| (it.rewrite.left.clone(), it.rewrite.right.clone())))
        };
        to.notation.has(construct) && sides(own) != sides(other)
    };
    let difference = if ours.order != theirs.order {
        format!("passes arguments {}, not {}", theirs.order.words(), ours.order.words())
    } else if ours.assignment_gives_value != theirs.assignment_gives_value
        && tree.descendants(root).any(assigns)
    {
        format!(
            "has an assignment give {}",
            if theirs.assignment_gives_value { "its value" } else { "void" }
        )
    } else if let Some(term) =
        tree.descendants(root).find(|&it| is_reduced_otherwise(tree.construct(it)))
    {
        format!("has other reductions for {}", from.notation.mention(tree.construct(term)))
    } else {
        return None;
    };
    Some(format!("{target} {difference}, so the value may differ"))
}

/// The text of a term that a tool put together, with any annotations that its language needs.
pub(crate) fn completed(tree: &mut Tree, root: Term, tables: &Tables) -> String {
    let (root, _) = Translator::within(tables).annotated(tree, root);
    tables.notation.lay_out(tree, root)
}

/// One form in those that the language has, if it can be said in them.
pub(crate) fn bridged(tree: &mut Tree, term: Term, tables: &Tables) -> Option<Term> {
    let mut translator = Translator::within(tables);
    let term = translator.expressed(tree, term);
    translator.errors.is_empty().then_some(term)
}

/// A step of evaluation in its language's own forms, as far as those go, with the annotations that
/// they need.
pub(crate) fn naturalized(tree: &mut Tree, root: Term, tables: &Tables) -> Term {
    let mut translator = Translator { is_for_a_step: true, ..Translator::within(tables) };
    let root = translator.expressed(tree, root);
    translator.errors.clear();
    translator.annotated(tree, root).0
}

struct Translator<'a> {
    from: &'a Tables,
    to: &'a Tables,
    target: &'a str,
    is_for_a_step: bool,
    obstacle: Option<String>,
    renamed: Vec<(String, String)>,
    errors: Vec<Diagnostic>,
}

impl<'a> Translator<'a> {
    fn within(tables: &'a Tables) -> Self {
        Self {
            from: tables,
            to: tables,
            target: "",
            is_for_a_step: false,
            obstacle: Default::default(),
            renamed: Default::default(),
            errors: Default::default(),
        }
    }

    fn succeeded(&mut self) -> Result<(), Vec<Diagnostic>> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(in_order(std::mem::take(&mut self.errors)))
        }
    }
}
