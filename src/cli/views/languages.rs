//! The list of languages, and the description of one.

use unicode_width::UnicodeWidthStr;

use super::{indented, padded};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::wrapped;
use crate::language::Language;
use crate::registry::Registry;
use crate::tools::describe::describe;

pub fn table(registry: &Registry, style: Style) -> String {
    let Some(first) = registry.iter().next() else { return "This build has no languages.".into() };
    let header = std::iter::once("language")
        .chain(first.tables().features().map(|(heading, _)| heading))
        .map(str::to_owned);
    let row = |language: &Language| {
        std::iter::once(language.name().to_owned())
            .chain(language.tables().features().map(|(_, it)| it))
            .collect()
    };
    let table = super::table(
        std::iter::once(header.collect()).chain(registry.iter().map(row)),
        style.width,
    );
    let (header, rows) = table.split_once('\n').unwrap_or((&table, ""));
    format!(
        "{}\n{rows}\n\n`gamut describe LANG` shows a language's grammar and rules.",
        style.paint(Ink::Bold, header)
    )
}

pub fn description(language: &Language, style: Style) -> String {
    let description = describe(language);
    let taught = language.taught_in.iter().map(|course| format!("Taught in: {course}."));
    let introduction: Vec<String> =
        taught.chain(description.remarks).map(|line| wrapped(&line, style.width)).collect();
    let title = format!("{}: {}", style.paint(Ink::Bold, language.name()), language.summary());

    let nonterminals = description.grammar.iter().map(|(name, forms)| {
        let forms = forms
            .iter()
            .map(|form| wrapped(form, style.width - 15).replace('\n', &format!("\n{:13}", "")));
        format!(
            "<{name}> ::= {}",
            forms.collect::<Vec<_>>().join(&format!("\n{:1$}| ", "", name.len() + 5))
        )
    });
    let uses = |mark: &str| {
        description.grammar.iter().flat_map(|(_, forms)| forms).any(|form| form.contains(mark))
    };
    let legend = [
        (" ...", "\nX ... is any number of X."),
        ("]...", "\n[X]... is any number of X, and [X],... is that with commas between."),
        ("]?", "\n[X]? is X, or nothing."),
    ];
    let legend: String =
        legend.into_iter().filter_map(|(mark, line)| uses(mark).then_some(line)).collect();
    let nonterminals = nonterminals.chain((!legend.is_empty()).then_some(legend));
    let rules = description.typing_rules.iter().map(|rule| rule.figure(style.width - 2));
    let reductions = description.reductions.iter().map(|(name, from, to)| {
        let fits = 12 + from.width() + 5 + to.width() <= style.width - 2;
        format!(
            "{}{from}{}→  {to}",
            padded(&format!("{name} "), 12),
            if fits { "  ".into() } else { format!("\n{:14}", "") }
        )
    });
    let evaluation = std::iter::once(
        "Parts are evaluated from left to right, as far as a rule needs their values.\n".to_owned(),
    )
    .chain(description.values.iter().map(|form| format!("{:12}{form} is a value", "")))
    .chain(reductions);
    let sections = [
        ("Grammar", nonterminals.collect::<Vec<_>>().join("\n")),
        ("Typing rules", rules.collect::<Vec<_>>().join("\n\n")),
        ("Evaluation rules", evaluation.collect::<Vec<_>>().join("\n")),
        (
            "Example",
            language.examples.first().map(|(_, program)| program.clone()).unwrap_or_default(),
        ),
    ];
    let sections = sections.into_iter().filter(|(_, text)| !text.is_empty());
    let sections = sections.map(|(heading, text)| {
        format!("\n\n{}\n\n{}", style.paint(Ink::Bold, heading), indented(&text, 2))
    });
    format!("{}{}", [vec![title], introduction].concat().join("\n"), sections.collect::<String>())
}
