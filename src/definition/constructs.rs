//! The constructs of new forms.
//!
//! A construct must last for ever, so each is made once and then shared. Two files that declare a
//! form alike therefore have one construct, and a program can be translated between them.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Construct, Part, Role, Sort};

/// A part, as it is described before it is made.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Plan {
    Expression(&'static str),
    Annotation(&'static str),
    Variable(&'static str),
    Binder { name: &'static str, scope: Vec<&'static str>, every_row: bool },
    TypeBinder { name: &'static str, scope: Vec<&'static str>, bound: Option<&'static str> },
    Rows(Vec<Plan>),
}

type Key = (&'static str, Sort, Vec<Plan>);

pub(super) fn lasting(word: &str) -> &'static str {
    static WORDS: LazyLock<Mutex<FxHashSet<&'static str>>> = LazyLock::new(Mutex::default);
    let mut words = WORDS.lock().unwrap_or_else(PoisonError::into_inner);
    words.get(word).copied().unwrap_or_else(|| {
        let word: &'static str = String::leak(word.to_owned());
        words.insert(word);
        word
    })
}

pub(super) fn construct(name: &str, sort: Sort, plans: Vec<Plan>) -> &'static Construct {
    static MADE: LazyLock<Mutex<FxHashMap<Key, &'static Construct>>> =
        LazyLock::new(Mutex::default);
    let key = (lasting(name), sort, plans);
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    made.entry(key).or_insert_with_key(|(name, _, plans)| {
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
