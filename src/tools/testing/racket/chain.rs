//! What a chain of calls such as `(interp (parse '{+ 1 2}) mt-env)` does, and to which program.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::super::sketch::Sketch;
use super::document::Node;
use super::expected::Unwrapper;
use super::names::{Meaning, Names, Site};
use super::roles::Role;
use super::roles::is_parser;
use super::roles::mentions;
use super::roles::role_of;
use super::surroundings::is_blank;
use crate::diagnostic::wording::quoted;

const LONGEST_CHAIN: usize = 16;

pub(super) struct Chain {
    pub program: String,
    pub sketch: Option<Sketch>,
    /// Whether all that shows it to check is a word such as `check`, in a name from another file.
    pub is_a_guess: bool,
    pub checks: bool,
    pub evaluates: bool,
    /// Whether it goes through a `run`, which may check without saying so.
    pub runs: bool,
}

impl Chain {
    /// The error says why `subject` is no program that is checked or run.
    pub fn of<'a>(subject: Node<'a>, site: Site<'a, '_>) -> Result<Self, String> {
        let (mut calls, mut node, mut others) = (Vec::new(), site.resolve(subject), Vec::new());
        let (mut program, mut sketch, mut unwrapper) =
            (site.text(node), None, Unwrapper::new(site));
        let acts = |roles: &FxHashSet<Role>| {
            [Role::Checks, Role::Evaluates, Role::Runs].iter().any(|it| roles.contains(it))
        };
        while program.is_none() && calls.len() < LONGEST_CHAIN && node.quoted().is_none() {
            let Some((name, mut arguments)) = node.call() else { break };
            let roles = roles(name, node, site.names);
            let takes_a_tree = acts(&roles);
            calls.push((name, roles));
            arguments.retain(|&argument| !is_blank(argument, site));
            let Some((&first, rest)) = arguments.split_first() else { break };
            others.extend(rest.iter().map(|&other| (other, takes_a_tree)));
            node = site.resolve(first);
            sketch = takes_a_tree.then(|| unwrapper.tree(node, 0)).flatten();
            program = site.text(node).or(sketch.as_ref().map(|_| node.written().to_owned()));
        }
        let has = |role| calls.iter().any(|(_, roles)| roles.contains(&role));
        let Some(actor) = calls.iter().position(|(_, roles)| acts(roles)) else {
            return Err(match calls.first() {
                Some(&(name, _)) if is_parser(name) => "it tests the parser".into(),
                _ => "it neither runs nor checks a program".into(),
            });
        };
        if let Some((name, _)) =
            calls[..actor].iter().find(|(_, roles)| !roles.contains(&Role::Converts))
        {
            return Err(format!("it passes the result to {}", quoted(name)));
        }
        let reads_text =
            calls.last().is_some_and(|(_, roles)| acts(roles) || roles.contains(&Role::Parses));
        let program =
            program.filter(|_| reads_text).ok_or("its program is built by Racket code")?;
        for (other, is_an_actors) in others {
            let inner = sketch.unwrap_or_else(|| Sketch::Text(program.clone()));
            let surrounded = is_an_actors.then(|| unwrapper.surrounded(inner, other)).flatten();
            sketch =
                Some(surrounded.ok_or("it brings an environment or other arguments of its own")?);
        }
        let (name, _) = calls[actor];
        Ok(Self {
            program,
            sketch,
            is_a_guess: site.names.find(name, subject).is_none()
                && !name.to_lowercase().contains("type"),
            checks: has(Role::Checks),
            evaluates: has(Role::Evaluates),
            runs: has(Role::Runs),
        })
    }
}

/// The role of `name`. If the file defines it to pass its work on, the roles of what it calls too.
fn roles<'a>(name: &'a str, user: Node<'a>, names: &Names<'a>) -> FxHashSet<Role> {
    const MOST_HELPERS: usize = 8;
    let (mut roles, mut seen, mut pending) =
        (FxHashSet::default(), FxHashSet::default(), vec![name]);
    while let Some(name) = pending.pop() {
        let definition = match names.find(name, user) {
            Some(Meaning::Function(definition)) => Some(definition),
            _ => None,
        };
        let is_meant =
            |role: &Role| *role != Role::Checks || definition.is_none_or(|it| has_types(it, name));
        let role = role_of(name).filter(is_meant);
        roles.extend(
            role.filter(|&role| seen.is_empty() || !matches!(role, Role::Converts | Role::Parses)),
        );
        // What comes back to itself is a part of the interpreter, and does not only pass a program on.
        let passes_on = match role {
            Some(Role::Runs) => true,
            None | Some(Role::Evaluates) => !is_recursive(name, user, names),
            _ => false,
        };
        if passes_on && definition.is_some() && seen.len() < MOST_HELPERS && seen.insert(name) {
            pending.extend(called_by(name, user, names));
        }
    }
    // As in `typecheck-and-run`.
    roles.extend(
        (roles.contains(&Role::Checks) && mentions(name, "run eval interp")).then_some(Role::Runs),
    );
    roles
}

/// The heads of the lists in the function that the file defines as `name`.
fn called_by<'a>(name: &str, user: Node<'a>, names: &Names<'a>) -> Vec<&'a str> {
    let Some(Meaning::Function(definition)) = names.find(name, user) else { return Vec::new() };
    let body = definition.items().split_off(2).into_iter().flat_map(Node::code);
    body.filter_map(|(node, _)| node.head()).collect()
}

fn is_recursive<'a>(name: &str, user: Node<'a>, names: &Names<'a>) -> bool {
    const MOST_CALLED: usize = 200;
    let (mut reached, mut next) = (IndexSet::<&str>::from_iter(called_by(name, user, names)), 0);
    while let Some(&other) = reached.get_index(next).filter(|&&it| it != name && next < MOST_CALLED)
    {
        reached.extend(called_by(other, user, names));
        next += 1;
    }
    reached.contains(name)
}

/// Whether a function that is named like a checker has anything to do with types.
fn has_types(definition: Node, own: &str) -> bool {
    let is_of_types = |word: &str| {
        ![own, "type-case"].contains(&word)
            && (mentions(word, "type types typecheck typeof tenv unify infer")
                || Unwrapper::names_a_type(word))
    };
    definition.code().any(|(node, _)| node.atom().or(node.string()).is_some_and(is_of_types))
}
