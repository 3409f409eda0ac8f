//! Binding a REPL's definitions around an expression, to make a whole program of it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::constructs::WITH_TYPE;
use crate::term::scope::free_names;
use crate::term::{Annotation, Builder, Field, Name, Role, Symbol, Term, Tree};

/// The parts of a `WITH_TYPE`.
type Declaration = (Name, Vec<(Name, Vec<Annotation>)>, Term);

/// `body`, inside the definitions that it needs.
///
/// A binding may have to write its type, so the types that a definition declares move out of it.
pub(super) fn enclosed(tree: &mut Tree, definitions: &[(Name, Term)], mut body: Term) -> Term {
    for &(name, value) in definitions.iter().rev() {
        if !free_names(tree, body).contains(&name.symbol) {
            continue;
        }
        let mut mover = Mover { taken: FxHashSet::default(), moved: Vec::new() };
        mover.taken.extend(names_in(tree, body).chain(free_names(tree, value)));
        let value = mover.without_declarations(tree, value);
        let build = Builder::new(tree, name.span);
        let declare =
            |body, (declared, variants, _)| build.node(&WITH_TYPE, (declared, variants, body));
        body = mover.moved.into_iter().rfold(build.bind(name, value, body), declare);
    }
    body
}

/// The names of values that a command binds.
pub(super) fn binders(tree: &Tree, command: Term) -> Vec<Name> {
    let leaves =
        tree.leaves(command).into_iter().filter(|it| matches!(it.part.role, Role::Binder { .. }));
    leaves.map(|leaf| tree.parts_at(command, leaf.offset)).collect()
}

/// The commands in turn, and then `rest`.
pub(super) fn chained(tree: &mut Tree, commands: &[Term], rest: Term) -> Term {
    commands.iter().rfold(rest, |rest, &command| {
        let mut fields = tree.fields(command).to_vec();
        fields.splice(fields.len() - 1.., [Field::Term(rest)]);
        tree.rebuilt(command, &fields)
    })
}

/// `body`, after those of the commands whose names it mentions.
pub(super) fn after_those_needed(tree: &mut Tree, commands: &[Term], mut body: Term) -> Term {
    let mut mentioned: FxHashSet<Symbol> = names_in(tree, body).collect();
    for &command in commands.iter().rev() {
        if own_names(tree, command).any(|name| mentioned.contains(&name)) {
            let parts = tree.children(command).rev().skip(1);
            mentioned.extend(parts.flat_map(|part| names_in(tree, part)));
            body = chained(tree, &[command], body);
        }
    }
    body
}

struct Mover {
    /// The names that a declaration would capture in its wider scope.
    taken: FxHashSet<Symbol>,
    moved: Vec<Declaration>,
}

impl Mover {
    fn without_declarations(&mut self, tree: &mut Tree, mut term: Term) -> Term {
        while tree.is(term, &WITH_TYPE) {
            let (declared, variants, _): Declaration = tree.parts(term);
            let mut new_names = FxHashMap::default();
            for name in variants.into_iter().map(|(variant, _)| variant).chain([declared]) {
                if !self.taken.insert(name.symbol) {
                    new_names.insert(name.symbol, tree.names.variation(name.symbol));
                }
            }
            if !new_names.is_empty() {
                term = renamed(tree, term, &new_names);
            }
            let declaration: Declaration = tree.parts(term);
            term = declaration.2;
            self.moved.push(declaration);
        }
        // A binder on the way down could hide a constructor that moves out past it.
        self.taken.extend(own_names(tree, term));
        tree.map_children(term, |tree, child| self.without_declarations(tree, child))
    }
}

fn own_names(tree: &Tree, term: Term) -> impl Iterator<Item = Symbol> {
    let name =
        |field: &Field| if let Field::Name(symbol, _) = field { Some(*symbol) } else { None };
    tree.fields(term).iter().filter_map(name)
}

fn names_in(tree: &Tree, root: Term) -> impl Iterator<Item = Symbol> {
    tree.descendants(root).flat_map(|term| own_names(tree, term))
}

fn renamed(tree: &mut Tree, term: Term, new_names: &FxHashMap<Symbol, Symbol>) -> Term {
    let term = tree.map_children(term, |tree, child| renamed(tree, child, new_names));
    let rename = |&field| match field {
        Field::Name(symbol, span) => Field::Name(*new_names.get(&symbol).unwrap_or(&symbol), span),
        other => other,
    };
    let fields: Vec<Field> = tree.fields(term).iter().map(rename).collect();
    tree.rebuilt(term, &fields)
}
