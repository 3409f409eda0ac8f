//! What came of testing the properties of a calculus.

use super::{derivation, indented};
use crate::cli::arguments::{DerivationFormat, SHOWN};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{counted, grouped, wrapped};
use crate::engine::{Breach, FuzzReport, Tally};

/// A line for each claim.
pub fn tallies(report: &FuzzReport) -> String {
    let name = |tally: &Tally| tally.property.clone().unwrap_or("Not stuck".into());
    let width = report.tallies.iter().map(|it| name(it).chars().count()).max().unwrap_or(0);
    let line = |tally: &Tally| {
        let aside = (tally.set_aside > 0)
            .then(|| format!(", and {} were set aside", grouped(tally.set_aside)));
        let held = counted(tally.held as usize, "instance");
        format!("  {:width$}  holds of {held}{}", name(tally), aside.unwrap_or_default())
    };
    Vec::from_iter(report.tallies.iter().map(line)).join("\n")
}

pub fn breach(
    property: &str,
    Breach { values, premises, reasons }: &Breach,
    style: Style,
) -> String {
    let values = Vec::from_iter(values.iter().map(|(name, text)| format!("{name} = {text}")));
    let heading = style.paint(Ink::Red, format!("{property} does not hold for"));
    let mut paragraphs = vec![heading.to_string(), indented(&values.join("\n"), 4)];
    paragraphs
        .extend((!premises.is_empty()).then(|| style.paint(Ink::Bold, "Its premises").to_string()));
    paragraphs.extend(
        premises.iter().map(|it| derivation::drawn(it, DerivationFormat::Text, SHOWN, style)),
    );
    paragraphs.push(style.paint(Ink::Bold, "Its conclusion").to_string());
    paragraphs.extend(reasons.iter().map(|reason| indented(&wrapped(reason, style.width - 4), 4)));
    paragraphs.join("\n\n")
}
