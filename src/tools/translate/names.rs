//! Keeping each name's meaning in a language with other keywords and other predefined names.

use rustc_hash::FxHashMap;

use super::Translator;
use crate::term::scope::free_names;
use crate::term::{Builder, Field, Name, Symbol, Term, Tree};

impl Translator<'_> {
    /// Binds the predefined names that the program would lose, and renames the free names that
    /// the target's would capture.
    pub(super) fn closed(&self, tree: &mut Tree, mut root: Term) -> Term {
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
                    rename(tree, root, |_, name| if name == symbol { other } else { name });
                }
                _ => {}
            }
        }
        root
    }

    /// Gives each name that the target cannot use a new one. No two get the same, so none is captured.
    pub(super) fn respell(&self, tree: &mut Tree, root: Term) {
        let notation = &self.to.notation;
        let mut new_names = FxHashMap::default();
        rename(tree, root, |tree, symbol| {
            *new_names.entry(symbol).or_insert_with(|| {
                let spelling = tree.names.spelling(symbol);
                if notation.can_name(spelling) {
                    return symbol;
                }
                let mut stem: String =
                    spelling.chars().filter(|&it| it.is_alphanumeric() || it == '-').collect();
                if !stem.starts_with(char::is_alphabetic) || !notation.can_name(&format!("{stem}1"))
                {
                    stem = "name".into();
                }
                let is_predefined = |name: &str| {
                    self.to.semantics.predefined.iter().any(|(taken, _)| *taken == name)
                };
                loop {
                    let new = tree.names.fresh(&stem);
                    let spelling = tree.names.spelling(new);
                    if notation.can_name(spelling) && !is_predefined(spelling) {
                        return new;
                    }
                }
            })
        });
    }
}

fn rename(tree: &mut Tree, root: Term, mut new_name: impl FnMut(&mut Tree, Symbol) -> Symbol) {
    for term in tree.descendants(root).collect::<Vec<_>>() {
        for offset in 0..tree.fields(term).len() {
            if let Field::Name(symbol, _) = tree.fields(term)[offset] {
                let new = new_name(tree, symbol);
                tree.rename(tree.place(term, offset), new);
            }
        }
    }
}
