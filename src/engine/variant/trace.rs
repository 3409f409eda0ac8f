//! Evaluation, one reduction at a time.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::engine::{Extent, FUEL, READ, Reading, Step, Trace};
use crate::program::Program;
use crate::runtime::{Focus, State, Stepper};
use crate::source::Span;
use crate::syntax::Printed;
use crate::tables::Tables;
use crate::term::{Symbol, Term, Tree};
use crate::translation::naturalized;

/// How many of the newest places in the store are shown, unless the whole is asked for.
const PLACES: usize = 16;
/// A step of up to this many nodes is put in its language's own forms, if an expansion left others.
const TRANSLATED: usize = 5_000;

pub(crate) fn trace_of(mut program: Program, unchecked: bool, extent: Extent) -> Trace {
    if let Some(Err(errors)) = (!unchecked).then(|| program.accept()) {
        return Trace { errors, ..Trace::default() };
    }
    let (mut walk, mut trace) = (Walk::new(&mut program, extent), Trace::default());
    loop {
        let (shown, ending) = walk.advance(trace.steps.len() + 1 < extent.entries().max(2));
        trace.omitted += usize::from(shown.is_none());
        trace.is_cut |= shown.as_ref().is_some_and(|&(_, is_cut)| is_cut);
        trace.steps.extend(shown.map(|(step, _)| step));
        match ending {
            None => {}
            Some(Err(error)) => return Trace { errors: vec![error], ..trace },
            Some(Ok(value)) => return Trace { value, ..trace },
        }
    }
}

/// How a run has ended: with its value if it has one, or with an error.
pub(crate) type Ending = Result<Option<String>, Diagnostic>;

/// A program on its way through the steps that are shown.
pub(crate) struct Walk<'a> {
    pub stepper: Stepper<'a>,
    tables: &'a Tables,
    extent: Extent,
    /// The rule that led to the present state.
    rule: Option<String>,
    /// About how many bytes the steps so far take. Past a bound, later ones are cut short.
    pub written: usize,
}

impl<'a> Walk<'a> {
    pub fn new(program: &'a mut Program, extent: Extent) -> Self {
        let (tables, limits) = (program.tables, program.limits.or_fuel(FUEL));
        let (tree, root) = (&mut program.tree, program.root);
        let mut stepper = Stepper::new(&tables.semantics, &tables.notation, tree, root, &limits);
        stepper.keep_names();
        Self { stepper, tables, extent, rule: None, written: 0 }
    }

    /// Takes a step. It gives the state before that, with whether it was cut short, if that
    /// `is_wanted` or is the last.
    pub fn advance(&mut self, is_wanted: bool) -> (Option<(Step, bool)>, Option<Ending>) {
        let Self { stepper, tables, extent, rule, written } = self;
        let mut unshown = Vec::new();
        loop {
            let focus = stepper.focus();
            let snapshot = |stepper: &mut Stepper| {
                snapshot(stepper, tables, focus.as_ref(), rule.as_deref(), *extent, *written)
            };
            // A step that fails changes nothing, so one that is not shown beforehand can be afterwards.
            let mut shown = is_wanted.then(|| snapshot(stepper));
            let next = focus.as_ref().map(|focus| stepper.step(focus));
            if !matches!(next, Some(Ok(_))) {
                shown.get_or_insert_with(|| snapshot(stepper));
            } else if rule.is_some()
                && shown.as_ref().is_some_and(|(step, is_cut)| step.redex.is_none() && !is_cut)
            {
                // The language cannot show this redex, so it counts as a part of the step before.
                unshown.extend(shown.into_iter().flat_map(|(step, _)| step.reading.definitions));
                continue;
            }
            if let Some((Step { term, store, reading, .. }, _)) = &mut shown {
                reading.definitions.splice(..0, unshown);
                // The reading takes several times as much memory as the text.
                *written += term.len()
                    + 8 * term.len().min(READ)
                    + store.iter().map(|entry| size_of_val(entry) + entry.1.len()).sum::<usize>();
            }
            let ending = match next {
                Some(Ok(name)) => rule.replace(name).and(None),
                Some(Err(error)) => Some(Err(error)),
                None => Some(Ok(stepper.value())),
            };
            return (shown, ending);
        }
    }
}

/// `term` in the language's own forms. A `redex` that it cannot show is not marked.
fn in_own_forms(
    tables: &Tables,
    tree: &mut Tree,
    term: Term,
    redex: Option<Term>,
    width: usize,
) -> Printed {
    let mut printed = tables.notation.print_step(tree, term, redex, width);
    if printed.is_foreign && tree.descendants(term).nth(TRANSLATED).is_none() {
        let checkpoint = tree.checkpoint();
        let term = naturalized(tree, term, tables);
        let redex = tree.descendants(term).find(|&it| tree.span(it) == Span::NOWHERE);
        printed = tables.notation.print_step(tree, term, redex, width);
        tree.rewind(checkpoint);
    }
    let is_hidden = |range: &Range<usize>| {
        range.len() == 1 && printed.text.chars().nth(range.start) == Some('…')
    };
    Printed { marked: printed.marked.clone().filter(|it| !is_hidden(it)), ..printed }
}

/// The stepper's present state, and whether it had to be cut.
fn snapshot(
    stepper: &mut Stepper,
    tables: &Tables,
    focus: Option<&Focus>,
    rule: Option<&str>,
    extent: Extent,
    written: usize,
) -> (Step, bool) {
    let State { program, redex, store } = stepper.state(focus);
    let printed = in_own_forms(tables, stepper.tree, program, redex, extent.width(written));
    let places = store.len();
    let (hidden, width) = if extent.is_generous(written) {
        (0, extent.width(written))
    } else {
        (places.saturating_sub(PLACES), 200)
    };
    let mut is_cut = printed.is_cut || hidden > 0;
    let entry = |&(name, value)| {
        let value = in_own_forms(tables, stepper.tree, value, None, width);
        is_cut |= value.is_cut;
        (stepper.tree.names.spelling(name).to_owned(), value.text)
    };
    let entries = store[hidden..].iter().map(entry).collect();
    let is_full = rule.is_none() || focus.is_none();
    let reading =
        reading(stepper, tables, &State { program, redex, store }, is_full, extent, written);
    let (rule, Printed { text: term, marked: redex, .. }) = (rule.map(str::to_owned), printed);
    (Step { rule, term, redex, store: entries, reading }, is_cut)
}

fn reading(
    stepper: &mut Stepper,
    tables: &Tables,
    state: &State,
    is_full: bool,
    extent: Extent,
    written: usize,
) -> Reading {
    let (program, width) = (stepper.with_names(state.program), extent.width(written).min(READ));
    let marked = |&it: &Term| stepper.tree.span(it) == Span::NOWHERE;
    let redex =
        state.redex.and_then(|_| stepper.tree.descendants(program).take(width).find(marked));
    let mut store = stepper.reached(program, &state.store);
    store.drain(..store.len().saturating_sub(PLACES));
    let definitions = stepper.new_definitions();
    let mut entries = |entries: Vec<(Symbol, Term)>| {
        let entry = |(name, term)| {
            let printed = in_own_forms(tables, stepper.tree, term, None, width);
            let name = stepper.tree.names.spelling(name).to_owned();
            (printed.text != name).then_some((name, printed.elidable))
        };
        entries.into_iter().filter_map(entry).collect()
    };
    let (definitions, store) = (entries(definitions), entries(store));
    let program = in_own_forms(tables, stepper.tree, program, redex, width).elidable;
    Reading { definitions, store, ..Reading::of(program, is_full, extent) }
}
