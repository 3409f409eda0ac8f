//! What a function does, as far as the words in its name tell.

/// What a function does, going by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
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

/// Whether one of `words` stands in `name`, with no letter on either side of it.
pub(in super::super) fn mentions(name: &str, words: &str) -> bool {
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

pub(super) fn role_of(name: &str) -> Option<Role> {
    let listed = ROLES.iter().find(|(_, words)| mentions(name, words)).map(|&(role, _)| role);
    let converts = name.contains("->")
        || mentions(name.rsplit('-').next()?, CONVERTERS)
        || mentions(name, "to");
    listed.or(converts.then_some(Role::Converts)).filter(|_| !name.ends_with('?'))
}

pub(super) fn is_parser(name: &str) -> bool {
    role_of(name) == Some(Role::Parses)
}
