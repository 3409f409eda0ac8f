//! The parts of a new form: what its pattern's names stand for, and what it `binds`.

use super::outline::{malformed, unknown};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{listed, quoted};
use crate::source::Snippet;
use crate::syntax::{repetitions, slots_of};
use crate::term::declared::{Plan, construct, intern_forever};
use crate::term::template::Stands;
use crate::term::{Construct, Sort};

/// The construct of a new form, whose parts are told by their names.
pub(super) fn declared(
    place: Snippet,
    pattern: &str,
    (name, identity): (&str, &str),
    sort: Sort,
    binds: &[Snippet],
) -> Result<&'static Construct, Diagnostic> {
    let mut flat: Vec<(&'static str, Plan)> = Vec::new();
    for slot in slots(place) {
        let name = intern_forever(slot.text());
        let plan = match (Stands::of(name), sort) {
            (Some(Stands::Type), _) => Plan::Annotation(name),
            (_, Sort::Type) => {
                return Err(malformed(
                    "the parts of a type are types",
                    slot,
                    "name it by a capital, as in `<A>`",
                ));
            }
            (Some(Stands::Expression | Stands::Value), _) => Plan::Expression(name),
            (Some(Stands::Name), _) => Plan::Variable(name),
            (Some(Stands::Number), _) => {
                return Err(malformed(
                    "a part cannot be only a number",
                    slot,
                    "write `<e>` here, and `n` for it in a reduction",
                ));
            }
            (None, _) => {
                let label = "`<e>` or `<e1>` is an expression, `<A>` a type, and `<x>` a name";
                return Err(unknown(
                    format!("{} is no name for a part", quoted(name)),
                    slot,
                    label,
                ));
            }
        };
        flat.extend(flat.iter().all(|(known, _)| *known != name).then_some((name, plan)));
    }
    binds.iter().try_for_each(|&line| add_scopes(line, &mut flat))?;
    let unrepeated = construct("", "", sort, flat.iter().map(|(_, plan)| plan.clone()).collect());
    let groups = repetitions(pattern, unrepeated).map_err(|problem| {
        malformed(format!("this form is wrong: {problem}"), place, "this pattern")
    })?;
    let group_of = |name| groups.iter().position(|group| group.contains(name));
    let is_first = |name| {
        flat.iter()
            .find(|(other, _)| group_of(other) == group_of(name))
            .is_some_and(|(first, _)| first == name)
    };
    let plans = flat.iter().filter_map(|(name, plan)| match group_of(name) {
        None => Some(plan.clone()),
        group => is_first(name).then(|| {
            Plan::Rows(
                flat.iter()
                    .filter(|(it, _)| group_of(it) == group)
                    .map(|(_, it)| it.clone())
                    .collect(),
            )
        }),
    });
    let made = construct(name, identity, sort, plans.collect());
    match made.problem() {
        Some(_) if sort == Sort::Type => {
            let label = "its binder must be its first part, and no part may repeat";
            Err(malformed("a type can bind only one variable", place, label))
        }
        _ => Ok(made),
    }
}

/// Reads `x in e1, y in e2`, or `x and y in e1 and e2`, or `f in every e1`, or `X <: A in B`.
fn add_scopes(line: Snippet, parts: &mut [(&'static str, Plan)]) -> Result<(), Diagnostic> {
    let (mut binders, mut is_after_in, mut has_scope, mut every) =
        (Vec::new(), false, false, false);
    let mut words = line.split(&[",", " ", "\t"]).into_iter().peekable();
    while let Some(word) = words.next() {
        let found = parts.iter().position(|(name, _)| *name == word.text());
        let goes_on = words.peek().is_some_and(|next| matches!(next.text(), "in" | "<:" | "≤"));
        let out_of_place = |word| {
            malformed("this is out of place", word, "write it as in `binds x in e1, y in e2`")
        };
        match (word.text(), found.map(|index| (index, parts[index].clone()))) {
            ("and", _) => {}
            ("in", _) if !binders.is_empty() => is_after_in = true,
            ("every", _) if is_after_in => every = true,
            ("<:" | "≤", _) => {
                let bound = words.next().and_then(|next| {
                    parts.iter().find(|(name, plan)| {
                        *name == next.text() && matches!(plan, Plan::Annotation(_))
                    })
                });
                let bound = bound.map(|&(name, _)| name);
                match (binders.last().map(|&index: &usize| &mut parts[index].1), bound) {
                    (Some(Plan::TypeBinder { bound: own, .. }), Some(_)) if !is_after_in => {
                        *own = bound
                    }
                    _ => return Err(out_of_place(word)),
                }
            }
            (_, Some((_, (part, plan @ (Plan::Expression(_) | Plan::Annotation(_))))))
                if is_after_in && !goes_on =>
            {
                has_scope = true;
                for &index in &binders {
                    match &mut parts[index].1 {
                        Plan::TypeBinder { scope, .. } => scope.push(part),
                        Plan::Binder { scope, every_row, .. }
                            if matches!(plan, Plan::Expression(_)) =>
                        {
                            scope.push(part);
                            *every_row |= every;
                        }
                        _ => return Err(out_of_place(word)),
                    }
                }
            }
            (_, Some((index, (name, plan))))
                if (has_scope || !is_after_in) && !matches!(plan, Plan::Expression(_)) =>
            {
                parts[index].1 = match plan {
                    Plan::Variable(_) => Plan::Binder { name, scope: Vec::new(), every_row: false },
                    Plan::Annotation(_) => {
                        Plan::TypeBinder { name, scope: Vec::new(), bound: None }
                    }
                    binder => binder,
                };
                binders.retain(|_| !has_scope);
                binders.push(index);
                (is_after_in, has_scope, every) = (false, false, false);
            }
            (_, Some(_)) | ("in" | "every", _) => return Err(out_of_place(word)),
            (name, None) => {
                let all: Vec<String> = parts.iter().map(|(name, _)| quoted(name)).collect();
                let help = format!("its parts are {}", listed(&all, "and"));
                return Err(unknown(
                    format!("the form has no part {}", quoted(name)),
                    word,
                    "no such part",
                )
                .with_help(help));
            }
        }
    }
    let lacks_scope = || {
        malformed(
            "this does not say where the name is bound",
            line,
            "write it as in `binds x in e1`",
        )
    };
    has_scope.then_some(()).ok_or_else(lacks_scope)
}

pub(super) fn slots(pattern: Snippet) -> impl Iterator<Item = Snippet> {
    slots_of(pattern.text()).map(move |(at, name)| pattern.part(at..at + name.len()))
}
