//! The parts of a derivation and of a trace that the page shows.

use serde_json::Value;

use crate::engine::{Derivation, Judgment, Step, Trace};

/// The proof of the judgment at the request's `root`, without the premises of those that are
/// `folded`. Both count judgments in their order, from 0.
pub(super) fn part_of(derivation: &Derivation, request: &Value) -> Derivation {
    let root = request["root"].as_u64().unwrap_or(0) as usize;
    let folded = request["folded"].as_array().map_or(&[][..], Vec::as_slice);
    let Some(first) = derivation.judgments.get(root) else { return derivation.clone() };
    let (mut judgments, mut deepest) = (Vec::new(), usize::MAX);
    for (index, judgment) in derivation.judgments.iter().enumerate().skip(root) {
        if index > root && judgment.depth <= first.depth {
            break;
        }
        if judgment.depth <= deepest {
            let is_folded = folded.contains(&index.into());
            deepest = if is_folded { judgment.depth } else { usize::MAX };
            let (depth, elided) = (judgment.depth - first.depth, judgment.elided || is_folded);
            judgments.push(Judgment { depth, elided, ..judgment.clone() });
        }
    }
    Derivation { judgments, ..derivation.clone() }
}

/// The indexes of the steps that only unroll a name, and so look just as the next one does. They are
/// found at one width, so that the steps have the same numbers on every screen.
pub(super) fn repeats(trace: &Trace) -> Vec<usize> {
    let look = |step: &Step| {
        let layout = step.reading.laid_out(80);
        let redex = layout.marked.map(|it| layout.text[it].to_owned()).unwrap_or_default();
        (layout.text, redex)
    };
    let looks = Vec::from_iter(trace.steps.iter().map(look));
    let is_repeated = |&index: &usize| {
        let [(text, redex), (next_text, next_redex)] = [&looks[index], &looks[index + 1]];
        text == next_text && redex != next_redex && !redex.contains(char::is_whitespace)
    };
    (0..looks.len().saturating_sub(1)).filter(is_repeated).collect()
}
