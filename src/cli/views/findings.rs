//! What a check of written work came to, beside its reports.

use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::counted;
use crate::source::Source;
use crate::written::Findings;

pub fn summary(findings: &Findings, work: &Source, style: Style) -> String {
    let mut lines = findings.notices(work);
    let (steps, unfinished) = (counted(findings.checked, "step"), findings.unfinished.len());
    let mistakes = findings.mistakes();
    let verdict = match (findings.is_cut_short(), mistakes, unfinished) {
        (true, ..) => {
            format!("the check was cut short after {steps}, so this is not known to be right")
        }
        (_, 0, 0) if findings.checked == 0 => "right: there is no step to take".to_owned(),
        (_, 0, 0) => format!("right: {steps} checked"),
        (_, 0, _) => format!("no mistake so far: {steps} checked, {unfinished} unfinished"),
        (_, _, 0) => format!("{}: {steps} checked", counted(mistakes, "mistake")),
        _ => format!("{}: {steps} checked, {unfinished} unfinished", counted(mistakes, "mistake")),
    };
    lines.push(style.paint(if findings.is_right() { Ink::Green } else { Ink::Bold }, verdict));
    lines.join("\n")
}
