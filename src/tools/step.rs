//! Evaluation, one reduction at a time.

use std::ops::Range;

use super::Extent;
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::program::Program;
use crate::runtime::{Focus, Limits, State, Stepper};
use crate::source::Source;
use crate::syntax::Notation;

/// How many reductions are made, unless the limits say otherwise.
const FUEL: u64 = 10_000;
/// How many of the newest places in the store are shown, unless the whole is asked for.
const PLACES: usize = 16;

/// The reductions of a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The program, and then what it became after each reduction.
    pub steps: Vec<Step>,
    /// How many steps were left out, just before the last.
    pub omitted: usize,
    /// Whether any term or store was cut short.
    pub is_cut: bool,
    /// The value, as `run` prints it.
    pub value: Option<String>,
    /// Why the program was rejected, or why its last step has no next.
    pub errors: Vec<Diagnostic>,
}

/// The program at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rule that led here. The first step has none.
    pub rule: Option<String>,
    /// The whole program, on one line.
    pub term: String,
    /// The characters of `term` that are reduced next, or that are stuck.
    pub redex: Option<Range<usize>>,
    /// Each variable and location in the store, with what it holds.
    pub store: Vec<(String, String)>,
}

/// Evaluates a program by substitution. Unless `unchecked`, it must be accepted first.
pub fn step(
    source: &Source,
    language: &Language,
    unchecked: bool,
    limits: &Limits,
    extent: Extent,
) -> Trace {
    let mut program = match Program::parse(language, source) {
        Ok(program) => program.within(limits),
        Err(errors) => return Trace { errors, ..Trace::default() },
    };
    if let Some(Err(errors)) = (!unchecked).then(|| program.accept()) {
        return Trace { errors, ..Trace::default() };
    }
    let (notation, limits) = (&program.tables.notation, limits.or_fuel(FUEL));
    let mut stepper =
        Stepper::new(&program.tables.semantics, notation, &mut program.tree, program.root, &limits);
    let (mut trace, mut rule) = (Trace::default(), None::<String>);
    let mut written = 0;
    loop {
        let focus = stepper.focus();
        let has_room = trace.steps.len() + 1 < extent.entries().max(2);
        // A step that fails changes nothing, so one that is not shown beforehand can be afterwards.
        let mut shown = has_room.then(|| {
            snapshot(&mut stepper, notation, focus.as_ref(), rule.as_deref(), extent, written)
        });
        let next = focus.as_ref().map(|focus| stepper.step(focus));
        if !matches!(next, Some(Ok(_))) {
            shown.get_or_insert_with(|| {
                snapshot(&mut stepper, notation, focus.as_ref(), rule.as_deref(), extent, written)
            });
        }
        if let Some((Step { term, store, .. }, _)) = &shown {
            written += term.len()
                + store.iter().map(|entry| size_of_val(entry) + entry.1.len()).sum::<usize>();
        }
        trace.omitted += usize::from(shown.is_none());
        trace.is_cut |= shown.as_ref().is_some_and(|&(_, is_cut)| is_cut);
        trace.steps.extend(shown.map(|(step, _)| step));
        match next {
            Some(Ok(name)) => rule = Some(name),
            Some(Err(error)) => return Trace { errors: vec![error], ..trace },
            None => return Trace { value: stepper.value(), ..trace },
        }
    }
}

/// The stepper's present state, and whether it had to be cut.
fn snapshot(
    stepper: &mut Stepper,
    notation: &Notation,
    focus: Option<&Focus>,
    rule: Option<&str>,
    extent: Extent,
    written: usize,
) -> (Step, bool) {
    let State { program, redex, store } = stepper.state(focus);
    let printed = notation.print_marked(stepper.tree, program, redex, extent.width(written));
    let places = store.len();
    let (hidden, width) = if extent.is_generous(written) {
        (0, extent.width(written))
    } else {
        (places.saturating_sub(PLACES), 200)
    };
    let mut is_cut = printed.is_cut || hidden > 0;
    let entry = |&(name, value)| {
        let value = notation.print_marked(stepper.tree, value, None, width);
        is_cut |= value.is_cut;
        (stepper.tree.names.spelling(name).to_owned(), value.text)
    };
    let store = store[hidden..].iter().map(entry).collect();
    (
        Step { rule: rule.map(str::to_owned), term: printed.text, redex: printed.marked, store },
        is_cut,
    )
}
