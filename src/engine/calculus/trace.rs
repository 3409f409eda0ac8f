//! The small steps of a program, each with its redex.

use super::written;
use crate::diagnostic::{Code, Diagnostic};
use crate::engine::{Extent, FUEL, READ, Reading, Step, Trace};
use crate::logic::Calculus;
use crate::logic::run::{Run, lacking};
use crate::logic::terms::Term;
use crate::logic::text::Printer;
use crate::runtime::Limits;
use crate::source::Source;
use crate::syntax::{Elidable, one_line};

/// A state as a term, and the symbols of that which are the state.
type State = Option<(Term, std::ops::Range<usize>)>;

pub(super) fn fill(
    trace: &mut Trace,
    calculus: &Calculus,
    source: &Source,
    unchecked: bool,
    limits: &Limits,
    extent: Extent,
) -> Result<(), Diagnostic> {
    // Here the fuel counts steps, and not the rules that are tried for one.
    let mut run = Run::new(calculus, &Limits { fuel: None, ..limits.clone() });
    let program = run.read_program(source)?;
    let (question, steps) = calculus.small_steps().ok_or_else(|| {
        lacking(source, "small steps", "`its value is … -->* …`")
            .with_help("`gamut derive` shows a big step".to_owned())
    })?;
    if let Some(typing) = calculus.typing.as_ref().filter(|_| !unchecked) {
        run.r#type(typing, &program, None)?;
    }
    let (mut stepping, mut rule, mut length) = (run.start(question, &program)?, None, 0);
    let fuel = limits.fuel.unwrap_or(FUEL);
    for count in 0.. {
        let state = run.state(steps.judgment, &stepping.inputs);
        let (ending, redex) = match run.step(&mut stepping, true) {
            Ok(true) if count < fuel => (None, stepping.last.clone().map(|(_, redex)| redex)),
            Ok(true) => {
                let message = format!(
                    "the run was stopped after {}",
                    crate::diagnostic::wording::counted(count as usize, "step")
                );
                let error = Diagnostic::new(
                    Code::Fuel,
                    message,
                    run.place_of(&program).unwrap_or_default(),
                    "it had not ended",
                );
                (
                    Some(Err(error.with_help(
                        "the run may be endless, or only long; `--fuel` changes the limit"
                            .to_owned(),
                    ))),
                    stepping.last.clone().map(|it| it.1),
                )
            }
            Ok(false) => match run.finish(&stepping) {
                Ok(value) => (Some(Ok(value)), None),
                Err((error, culprit)) => (Some(Err(error)), culprit),
            },
            Err(error) => (Some(Err(error)), None),
        };
        if ending.is_some() || trace.steps.len() + 1 < extent.entries().max(2) {
            let (mut step, is_cut) = shown(&run, &state, rule, redex.as_ref(), extent, length);
            // What every step depends on, such as a table of classes, is told once.
            let fixed = run.fixed_parts(steps.judgment).into_iter().zip(&stepping.inputs);
            for ((name, slot), part) in fixed.filter(|_| count == 0) {
                let chunks = Printer::new(&run.store).chunks(part, Some(slot), extent.width(0));
                step.reading.definitions.push((name.to_owned(), Elidable::new(chunks, usize::MAX)));
            }
            (length, trace.is_cut) = (length + step.term.len(), trace.is_cut || is_cut);
            trace.steps.push(step);
        } else {
            trace.omitted += 1;
        }
        if let Some(ending) = ending {
            trace.value = Some(written(&run, &ending?, question.slot));
            break;
        }
        rule = stepping.last.as_ref().map(|(name, _)| *name);
    }
    Ok(())
}

/// A step, and whether it was cut short. `length` is that of the steps before it.
fn shown(
    run: &Run,
    state: &State,
    rule: Option<&str>,
    redex: Option<&Term>,
    extent: Extent,
    length: usize,
) -> (Step, bool) {
    let (mut printer, width) = (Printer::new(&run.store), extent.width(length));
    let chunks = state
        .as_ref()
        .map(|(claim, symbols)| printer.stretch(claim, symbols.clone(), redex, width));
    let chunks = chunks.unwrap_or_default();
    let (term, marked) = one_line(&chunks);
    let reading = Reading::of(
        Elidable::new(chunks, width.min(READ)),
        rule.is_none() || redex.is_none(),
        extent,
    );
    (
        Step { rule: rule.map(str::to_owned), term, redex: marked, store: Vec::new(), reading },
        printer.was_cut,
    )
}
