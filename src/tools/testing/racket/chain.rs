//! What a chain of calls such as `(interp (parse '{+ 1 2}) mt-env)` does, and to which program.

use rustc_hash::FxHashSet;

use super::document::Node;
use super::names::{Meaning, Names, Site, is_lambda};
use crate::diagnostic::wording::quoted;

const LONGEST_CHAIN: usize = 16;

/// What a function does, going by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Checks,
    Evaluates,
    /// It does all that its language does to a program.
    Runs,
    Parses,
    /// It gives its argument in another shape.
    Converts,
}

/// The words that give a name its role. The first row that fits counts.
const ROLES: [(Role, &str); 5] = [
    (Role::Converts, "unparse external"),
    (Role::Checks, "typecheck typechecker type-check type-of typeof get-type infer tc :t check"),
    (Role::Runs, "run execute exec :e"),
    (Role::Evaluates, "interp interpret interpreter eval evaluate value-of result-of calc"),
    (Role::Parses, "parse parser string->sexpr"),
];
const CONVERTERS: &str = "to unwrap strict force resolve pretty prettify show v n b val value num";
/// The words in the name of an environment, a store or a continuation that holds nothing.
const BLANKS: &str = "mt empty null init initial done end";

/// Whether one of `words` stands in `name`, with no letter on either side of it.
pub(super) fn mentions(name: &str, words: &str) -> bool {
    let mut plain = String::new();
    for letter in name.chars() {
        plain.extend((letter.is_uppercase() && plain.ends_with(char::is_lowercase)).then_some('-'));
        plain.push(letter);
    }
    let name = plain.to_lowercase();
    words.split(' ').flat_map(|word| name.match_indices(word)).any(|(at, word)| {
        !name[..at].ends_with(char::is_alphabetic)
            && !name[at + word.len()..].starts_with(char::is_alphabetic)
    })
}

fn role_of(name: &str) -> Option<Role> {
    let listed = ROLES.iter().find(|(_, words)| mentions(name, words)).map(|&(role, _)| role);
    let converts = name.contains("->")
        || mentions(name.rsplit('-').next()?, CONVERTERS)
        || mentions(name, "to");
    listed.or(converts.then_some(Role::Converts)).filter(|_| !name.ends_with('?'))
}

pub(super) fn is_parser(name: &str) -> bool {
    role_of(name) == Some(Role::Parses)
}

pub(super) struct Chain {
    pub program: String,
    pub checks: bool,
    pub evaluates: bool,
    /// Whether it goes through a `run`, which may check without saying so.
    pub runs: bool,
}

impl Chain {
    /// The error says why `subject` is no program that is checked or run.
    pub fn of<'a>(subject: Node<'a>, site: Site<'a, '_>) -> Result<Self, String> {
        let (mut calls, mut node, mut has_context) = (Vec::new(), site.resolve(subject), false);
        let mut program = site.text(node);
        while program.is_none() && calls.len() < LONGEST_CHAIN && node.quoted().is_none() {
            let Some((name, mut arguments)) = node.call() else { break };
            calls.push((name, roles(name, node, site.names)));
            arguments.retain(|&argument| !is_blank(argument, site));
            has_context |= arguments.len() > 1;
            let Some(&first) = arguments.first() else { break };
            node = site.resolve(first);
            program = site.text(node);
        }
        let has = |role| calls.iter().any(|(_, roles)| roles.contains(&role));
        let acts = |roles: &FxHashSet<Role>| {
            [Role::Checks, Role::Evaluates, Role::Runs].iter().any(|it| roles.contains(it))
        };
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
        if has_context {
            return Err("it brings an environment or other arguments of its own".into());
        }
        Ok(Self {
            program,
            checks: has(Role::Checks),
            evaluates: has(Role::Evaluates),
            runs: has(Role::Runs),
        })
    }
}

/// The role of `name`. If that says little and the file defines it, the roles of what it calls too.
fn roles<'a>(name: &'a str, user: Node<'a>, names: &Names<'a>) -> FxHashSet<Role> {
    const MOST_HELPERS: usize = 8;
    let (mut roles, mut seen, mut pending) =
        (FxHashSet::default(), FxHashSet::default(), vec![name]);
    while let Some(name) = pending.pop() {
        let role = role_of(name);
        roles.extend(
            role.filter(|&role| seen.is_empty() || !matches!(role, Role::Converts | Role::Parses)),
        );
        if let (None | Some(Role::Runs), Some(Meaning::Function(definition))) =
            (role, names.find(name, user))
            && seen.len() < MOST_HELPERS
            && seen.insert(name)
        {
            pending.extend(definition.code().filter_map(|(node, _)| node.head()));
        }
    }
    // As in `typecheck-and-run`.
    roles.extend(
        (roles.contains(&Role::Checks) && mentions(name, "run eval interp")).then_some(Role::Runs),
    );
    roles
}

/// Whether an argument is an empty environment or store, or the last continuation.
fn is_blank<'a>(argument: Node<'a>, site: Site<'a, '_>) -> bool {
    let value = site.resolve(argument);
    if let Some(text) = site.text(value) {
        return text == "()";
    }
    let is_named_so =
        |name: &str| mentions(name, BLANKS) || name.starts_with("mt") || name.starts_with("empty");
    let is_bare_call = value.call().is_some_and(|(_, arguments)| arguments.is_empty());
    is_bare_call
        || is_lambda(value)
        || [argument.atom(), value.atom()].into_iter().flatten().any(is_named_so)
}
