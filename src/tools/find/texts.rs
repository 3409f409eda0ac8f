//! The same search where a language is a calculus. Nothing is translated, so both read one text.

use indexmap::IndexMap;

use super::{COUNT, PATIENCE, SHRUNK};
use crate::diagnostic::ErrorKind;
use crate::engine::{Search, Wish};
use crate::language::Language;
use crate::program::Action;
use crate::runtime::Limits;
use crate::source::Source;

/// How a rival takes a program otherwise than its own language does.
#[derive(Clone, PartialEq)]
struct Dissent {
    /// Whether the program fails when it is run all the same.
    fails: bool,
    /// The rule that rejects it.
    reason: Option<String>,
}

/// How many programs were tried, and the smallest for each reason, the best first.
pub(super) fn differences(
    one: &Language,
    other: &Language,
    search: &Search,
    wanted: usize,
) -> (u64, Vec<(usize, Source)>) {
    let wish = Wish { seed: search.seed, ..Wish::default() };
    let mut sides = [(one, other), (other, one)]
        .map(|(own, rival)| (own, rival, own.engine().programs(wish).fuse()));
    let (count, mut finds) = (search.count.unwrap_or(COUNT), IndexMap::new());
    let (mut tried, mut last, mut shrinks) = (0, count, 0);
    for index in 0.. {
        if index >= last || search.limits.is_interrupted() {
            break;
        }
        search.report_progress(index, count);
        let side = index as usize % 2;
        let (own, rival, programs) = &mut sides[side];
        let Some(text) =
            programs.next().filter(|it| rival.engine().parse(&it[..].into()).is_empty())
        else {
            continue;
        };
        tried += 1;
        let Some(first) = dissent(&text, own, rival) else { continue };
        let known = finds.get(&(side, first.reason.clone())).map(|&(rank, _)| rank);
        if known.is_some_and(|(fails, _)| shrinks >= SHRUNK / 2 * wanted && fails <= first.fails) {
            continue;
        }
        shrinks += 1;
        let is_alike = |other: Dissent| other.fails <= first.fails && other.reason == first.reason;
        let (size, text) =
            own.engine().shrunk(&text, &mut |it| dissent(it, own, rival).is_some_and(is_alike));
        let rank = (dissent(&text, own, rival).is_none_or(|it| it.fails), size);
        if known.is_none_or(|known| rank < known) {
            finds.insert((side, first.reason), (rank, Source::new(own.name(), text)));
        }
        if finds.len() >= wanted {
            last = last.min(index + PATIENCE);
        }
    }
    finds.sort_by_key(|_, (rank, _)| *rank);
    (tried, finds.into_iter().map(|((side, _), (_, program))| (side, program)).collect())
}

/// Between two untyped languages, it is a difference too if only one gives some value.
fn dissent(text: &str, own: &Language, rival: &Language) -> Option<Dissent> {
    let (source, limits) = (Source::from(text), Limits::default().fuel(2_000));
    let outcome = |language: &Language, action| language.engine().outcome(&source, action, &limits);
    let is_read = |text: &str| rival.engine().parse(&text.into()).is_empty();
    (is_read(text) && outcome(own, Action::Check).errors.is_empty()).then_some(())?;
    if own.engine().is_typed() || rival.engine().is_typed() {
        let errors = outcome(rival, Action::Check).errors;
        let error = errors.first().filter(|error| error.kind() != ErrorKind::Limit)?;
        let fails = !outcome(rival, Action::Evaluate).errors.is_empty();
        return Some(Dissent { fails, reason: error.rule().map(str::to_owned) });
    }
    // A closure is printed in a way of its own, so only a value that is a program is compared.
    let (value, theirs) = (outcome(own, Action::Evaluate).value?, outcome(rival, Action::Evaluate));
    let is_alike = |other: &String| *other == value || !is_read(other);
    let is_undecided = theirs.errors.iter().any(|error| error.kind() == ErrorKind::Limit);
    (is_read(&value) && !is_undecided && !theirs.value.as_ref().is_some_and(is_alike))
        .then_some(Dissent { fails: theirs.value.is_none(), reason: None })
}
