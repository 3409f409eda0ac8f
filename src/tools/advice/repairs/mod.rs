//! Mending type errors by search. Small edits are made near each error, and the checker judges them.

mod calls;
mod forms;
mod functions;
mod site;
mod types;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{Adviser, SHOWN, to_write};
use crate::diagnostic::wording::{one_line, quoted};
use crate::diagnostic::{Code, Diagnostic, ErrorKind, Fix};
use crate::source::{Source, Span};
use site::Site;
pub(super) use types::takes_a_type;

/// How many edits are tried for one program, and how many bytes they may have in all.
const TRIES: usize = 400;
const BYTES: usize = 1 << 20;

/// The kinds of edit. Of two that mend as much, the earlier kind is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Grouping,
    /// That of a function which is passed to another.
    PassedParameterOrder,
    ArgumentOrder,
    ParameterOrder,
    /// A sibling of a form with one operand, as `cdr` is of `car`.
    Selector,
    Wrapping,
    Sibling,
    Annotation,
    Surplus,
    MissingArgument,
    OtherName,
    ParameterCount,
}

impl Kind {
    /// Whether the edit picks one of the names in scope. Where two would do, neither is evidence.
    fn is_a_choice(self) -> bool {
        matches!(self, Self::MissingArgument | Self::OtherName)
    }
}

struct Repair {
    kind: Kind,
    /// What was wrong, if this edit is the right one.
    cause: String,
    /// The text that is replaced.
    span: Span,
    text: String,
    /// A report that takes the place of the error, where the edit leaves no doubt about its cause.
    report: Option<Diagnostic>,
}

impl Repair {
    fn new(kind: Kind, cause: String, span: Span, text: String) -> Self {
        Self { kind, cause, span, text, report: None }
    }

    fn fix(&self) -> Fix {
        let (cause, shown) = (&self.cause, one_line(&self.text, SHOWN));
        let advice = match self.kind {
            Kind::OtherName => format!("did you mean {}? {cause}", quoted(&shown)),
            _ if self.report.is_some() => to_write(&shown),
            _ => format!("{cause}; {}", to_write(&shown)),
        };
        Fix { advice, span: self.span, text: self.text.clone() }
    }

    /// Where the text at `span` is after the edit, unless the edit cuts into it.
    fn moved(&self, span: Span) -> Option<Span> {
        let shifted = |offset: usize| offset + self.text.len() - self.span.range().len();
        if span.end() <= self.span.start() {
            Some(span)
        } else if span.start() >= self.span.end() {
            Some(Span::new(shifted(span.start()), shifted(span.end())))
        } else {
            span.contains(self.span).then(|| Span::new(span.start(), shifted(span.end())))
        }
    }
}

struct Search<'a> {
    adviser: &'a Adviser<'a>,
    source: &'a Source,
    /// How many premises the program fails as it stands.
    failures: usize,
    tries_left: usize,
}

impl Adviser<'_> {
    /// Gives type errors the fixes that remove them. Errors that one fix removes become one.
    pub(super) fn repair_types(&self, source: &Source, errors: &mut Vec<Diagnostic>) {
        if !errors.iter().any(wants_a_repair) {
            return;
        }
        let Ok(program) = self.language.program(source) else { return };
        // If one check uses up the steps, there are none for a search.
        if self.accepts(&program) || !self.can_check() {
            return;
        }
        let mut search = Search {
            adviser: self,
            source,
            failures: program.breaches().len(),
            tries_left: TRIES.min(BYTES / (1 + source.text().len())),
        };
        let found = std::mem::take(errors);
        // An error's place is emptied when the fix of another removes it too.
        let mut places = Vec::from_iter(found.iter().cloned().map(Some));
        for (index, error) in found.iter().enumerate() {
            if places[index].is_none() || !wants_a_repair(error) || !search.can_go_on() {
                continue;
            }
            let repairs = Site::new(&program, error).repairs();
            let Some((repair, gone)) = search.best(repairs, &found, index) else { continue };
            if gone.iter().all(|&other| places[other].as_ref() == Some(&found[other])) {
                gone.iter().for_each(|&other| places[other] = None);
                let gone = Vec::from_iter(gone.into_iter().map(|other| &found[other]));
                places[index] = Some(merged(&repair, &gone));
            }
        }
        errors.extend(places.into_iter().flatten());
    }
}

/// An error whose help names a cause is left with that. Only "this is no function" says too little.
fn wants_a_repair(error: &Diagnostic) -> bool {
    let is_of_the_whole = error.is(Code::ProgramType) || error.is(Code::NotAsStated);
    let is_explained = error.help().is_some() && !error.is(Code::WrongShape);
    error.kind() == ErrorKind::Type && !is_of_the_whole && !is_explained && error.fix().is_none()
}

/// The one error for all those that `repair` removes.
fn merged(repair: &Repair, errors: &[&Diagnostic]) -> Diagnostic {
    let is_there =
        |error: &&&Diagnostic| error.labels().iter().any(|label| repair.span.contains(label.span));
    let nearest = errors.iter().find(is_there).unwrap_or(&errors[0]);
    let mut error = repair.report.clone().map_or((*nearest).clone(), |it| it.in_rule_of(nearest));
    for other in errors.iter().filter(|it| *it != nearest).take(2) {
        error = error.with_label(other.span(), other.labels()[0].message.clone());
    }
    error.with_fix(repair.fix())
}

impl Search<'_> {
    fn can_go_on(&self) -> bool {
        self.tries_left > 0 && self.adviser.can_check()
    }

    /// Of the repairs that remove the error at `index`, the one that removes the most, with those.
    fn best(
        &mut self,
        mut repairs: Vec<Repair>,
        errors: &[Diagnostic],
        index: usize,
    ) -> Option<(Repair, Vec<usize>)> {
        repairs.sort_by_key(|it| it.kind);
        let (mut working, mut seen) = (Vec::<(Repair, Vec<usize>)>::new(), FxHashSet::default());
        for repair in repairs {
            let is_whole = |(found, gone): &(Repair, Vec<usize>)| {
                gone.len() == errors.len() && !found.kind.is_a_choice()
            };
            if working.last().is_some_and(is_whole) {
                break;
            }
            if !self.can_go_on() {
                working.retain(|(found, _)| !found.kind.is_a_choice());
                break;
            }
            let mended = repair.fix().applied(self.source);
            if seen.insert(mended.text().to_owned())
                && let Some(gone) = self.removed(&repair, &mended, errors)
                && gone.contains(&index)
            {
                working.push((repair, gone));
            }
        }
        let kinds = Vec::from_iter(working.iter().map(|(repair, _)| repair.kind));
        working.retain(|(Repair { kind, .. }, _)| {
            !kind.is_a_choice() || kinds.iter().filter(|it| *it == kind).count() == 1
        });
        working.into_iter().min_by_key(|(_, gone)| Reverse(gone.len()))
    }

    /// The indexes of the `errors` that `mended` no longer has, unless it has a new one.
    fn removed(
        &mut self,
        repair: &Repair,
        mended: &Source,
        errors: &[Diagnostic],
    ) -> Option<Vec<usize>> {
        self.tries_left -= 1;
        let program = self.adviser.language.program(mended).ok()?;
        if self.adviser.accepts(&program) {
            return Some(Vec::from_iter(0..errors.len()));
        }
        // A report takes a search of its own, so it is made only where something has been gained.
        (errors.len() > 1 && program.breaches().len() < self.failures).then_some(())?;
        self.tries_left = self.tries_left.saturating_sub(TRIES / 20);
        let left = program.check(None)?.errors;
        let is_same = |old: &Diagnostic, new: &Diagnostic| {
            old.code() == new.code() && repair.moved(old.span()) == Some(new.span())
        };
        let is_gone = |&index: &usize| !left.iter().any(|new| is_same(&errors[index], new));
        let are_all_old = left.iter().all(|new| errors.iter().any(|old| is_same(old, new)));
        are_all_old.then(|| (0..errors.len()).filter(is_gone).collect())
    }
}
