//! Keeping each name's meaning in a language with other keywords and other predefined names.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Translator;
use crate::diagnostic::wording::capitalized;
use crate::term::calculus::TYPE_NAME;
use crate::term::scope::free_names;
use crate::term::{Builder, Field, Name, Part, Role, Symbol, Term, Tree};

impl Translator<'_> {
    /// Binds the predefined names that the program would lose, and renames the free names that
    /// the target's would capture.
    pub(super) fn closed(&mut self, tree: &mut Tree, mut root: Term) -> Term {
        let (ours, theirs) = (&self.from.semantics.predefined, &self.to.semantics.predefined);
        if ours == theirs {
            return root;
        }
        for symbol in free_names(tree, root).into_iter().rev() {
            let value_in = |predefined: &[(&str, i64)]| {
                predefined
                    .iter()
                    .rfind(|(name, _)| *name == tree.names.spelling(symbol))
                    .map(|it| it.1)
            };
            match (value_in(ours), value_in(theirs)) {
                (Some(value), other) if other != Some(value) => {
                    let span = tree.span(root);
                    let build = Builder::new(tree, span);
                    root = build.bind(
                        Name { symbol, span, place: u32::MAX },
                        build.number(value),
                        root,
                    );
                }
                (None, Some(_)) => {
                    let other = tree.names.variation(symbol);
                    self.note_renaming(tree, other, symbol);
                    rename(tree, root, |_, name, _| if name == symbol { other } else { name });
                }
                _ => {}
            }
        }
        root
    }

    /// Gives each name that the target cannot use a new one. No two get the same, so none is captured.
    pub(super) fn respell(&mut self, tree: &mut Tree, root: Term) {
        let mut new_names = FxHashMap::default();
        rename(tree, root, |tree, symbol, part| {
            let spelling = tree.names.spelling(symbol);
            // A position is a label everywhere, and `_` binds nothing wherever it cannot be used.
            if matches!(part.role, Role::Label) && spelling.parse::<u64>().is_ok()
                || spelling == "_" && self.from.notation.is_in_the_style_of(&self.to.notation)
            {
                return symbol;
            }
            let is_type = part.names_a_type() && self.to.notation.has(&TYPE_NAME);
            *new_names
                .entry((symbol, is_type))
                .or_insert_with(|| self.usable(tree, symbol, is_type))
        });
        for ((old, _), new) in new_names.into_iter().filter(|((old, _), new)| old != new) {
            self.note_renaming(tree, new, old);
        }
    }

    fn note_renaming(&mut self, tree: &Tree, new: Symbol, old: Symbol) {
        self.renamed.push((tree.names.spelling(new).into(), tree.names.spelling(old).into()));
    }

    fn usable(&self, tree: &mut Tree, symbol: Symbol, is_type: bool) -> Symbol {
        let notation = &self.to.notation;
        let is_usable = |name: &str| {
            if is_type { notation.can_name_type(name) } else { notation.can_name(name) }
        };
        let spelling = tree.names.spelling(symbol);
        if is_usable(spelling) {
            return symbol;
        }
        let plain: String =
            spelling.chars().filter(|&it| it.is_alphanumeric() || it == '-').collect();
        let stems =
            [plain.clone(), plain.replace('-', "_"), plain.to_lowercase(), capitalized(&plain)];
        let is_stem =
            |stem: &String| stem.starts_with(char::is_alphabetic) && is_usable(&format!("{stem}1"));
        let stem =
            stems.into_iter().find(is_stem).unwrap_or(if is_type { "T" } else { "name" }.into());
        let is_predefined =
            |name: &str| self.to.semantics.predefined.iter().any(|(taken, _)| *taken == name);
        loop {
            let new = tree.names.fresh(&stem);
            let spelling = tree.names.spelling(new);
            if is_usable(spelling) && !is_predefined(spelling) {
                return new;
            }
        }
    }
}

fn rename(
    tree: &mut Tree,
    root: Term,
    mut new_name: impl FnMut(&mut Tree, Symbol, &Part) -> Symbol,
) {
    for term in tree.descendants(root).collect::<IndexSet<_>>() {
        for leaf in tree.leaves(term) {
            if let Field::Name(symbol, _) = leaf.field {
                let new = new_name(tree, symbol, leaf.part);
                tree.rename(tree.place(term, leaf.offset), new);
            }
        }
    }
}
