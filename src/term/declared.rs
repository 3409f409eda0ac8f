//! The constructs that language files declare.
//!
//! The public API passes constructs as `&'static`, so these are never freed. Each is made only once:
//! it is known by its whole pattern, and so a file that is loaded twice gives the same constructs.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Construct, Part, Role, Sort};

/// A part, as it is described before it is made.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Plan {
    Expression(&'static str),
    Annotation(&'static str),
    Variable(&'static str),
    Binder { name: &'static str, scope: Vec<&'static str>, every_row: bool },
    TypeBinder { name: &'static str, scope: Vec<&'static str>, bound: Option<&'static str> },
    Rows(Vec<Plan>),
}

/// The name, what else tells the form from others, its sort and its parts.
type Key = (&'static str, String, Sort, Vec<Plan>);

static MADE: LazyLock<Mutex<FxHashMap<Key, &'static Construct>>> = LazyLock::new(Mutex::default);

pub(crate) fn intern_forever(word: &str) -> &'static str {
    static WORDS: LazyLock<Mutex<FxHashSet<&'static str>>> = LazyLock::new(Mutex::default);
    let mut words = WORDS.lock().unwrap_or_else(PoisonError::into_inner);
    words.get(word).copied().unwrap_or_else(|| {
        let word: &'static str = String::leak(word.to_owned());
        words.insert(word);
        word
    })
}

/// Whether a language file has declared `construct`.
pub(crate) fn is_declared(construct: &Construct) -> bool {
    MADE.lock().unwrap_or_else(PoisonError::into_inner).values().any(|&made| made == construct)
}

pub(crate) fn construct(
    name: &str,
    identity: &str,
    sort: Sort,
    plans: Vec<Plan>,
) -> &'static Construct {
    let key = (intern_forever(name), identity.to_owned(), sort, plans);
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    made.entry(key).or_insert_with_key(|(name, _, _, plans)| {
        Box::leak(Box::new(Construct { name, sort, parts: parts(plans) }))
    })
}

fn parts(plans: &[Plan]) -> &'static [Part] {
    let part = |plan: &Plan| match plan {
        Plan::Expression(name) => Part::expression(name),
        Plan::Annotation(name) => Part::annotation(name),
        Plan::Variable(name) => Part::variable(name),
        &Plan::Binder { name, ref scope, every_row } => {
            Part { name, role: Role::Binder { scope: scope.clone().leak(), every_row } }
        }
        &Plan::TypeBinder { name, ref scope, bound } => {
            Part { name, role: Role::TypeBinder { scope: scope.clone().leak(), bound } }
        }
        Plan::Rows(columns) => Part::rows(parts(columns)),
    };
    plans.iter().map(part).collect::<Vec<_>>().leak()
}
