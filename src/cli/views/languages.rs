//! The list of languages, and the description of one.

use unicode_width::UnicodeWidthStr;

use super::{indented, padded};
use crate::cli::console::{Ink, Style};
use crate::diagnostic::wording::{cut, wrapped};
use crate::engine::DrawnRule;
use crate::language::Language;
use crate::registry::Registry;

pub fn table(registry: &Registry, style: Style) -> String {
    let is_built_in =
        |it: &&Language| it.constructs().is_ok() && registry.shared(it.name()).is_some();
    let (variants, files): (Vec<_>, Vec<_>) = registry.everything().partition(is_built_in);
    let mut groups = Vec::from_iter(features(&variants, style));
    let heading = |language: &Language| {
        let kind = if language.constructs().is_ok() { "Dialects" } else { "Calculi" };
        language.taught_in.as_ref().map_or(kind.to_owned(), |book| format!("{kind} from {book}"))
    };
    for group in files.chunk_by(|one, other| heading(one) == heading(other)) {
        let heading = heading(group[0]);
        let width = group.iter().map(|it| it.name().width() + 2).max().unwrap_or(0);
        let line = |language: &&Language| {
            format!(
                "\n{}",
                cut(&(padded(language.name(), width) + language.summary()), style.width)
            )
        };
        groups.push(
            style.paint(Ink::Bold, wrapped(&heading, style.width))
                + &String::from_iter(group.iter().map(line)),
        );
    }
    match groups.is_empty() {
        true => "This build has no languages.".into(),
        false => {
            groups.join("\n\n") + "\n\n`gamut describe LANG` shows a language's grammar and rules."
        }
    }
}

fn features(variants: &[&Language], style: Style) -> Option<String> {
    let first = variants.first()?;
    let header = std::iter::once("language")
        .chain(first.tables().features().map(|(heading, _)| heading))
        .map(str::to_owned);
    let row = |language: &Language| {
        std::iter::once(language.name().to_owned())
            .chain(language.tables().features().map(|(_, it)| it))
            .collect()
    };
    let table = super::table(
        std::iter::once(header.collect()).chain(variants.iter().copied().map(row)),
        style.width,
    );
    let (header, rows) = table.split_once('\n').unwrap_or((&table, ""));
    Some(format!("{}\n{rows}", style.paint(Ink::Bold, header)))
}

pub fn description(language: &Language, style: Style) -> String {
    let description = language.engine().description();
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
    let drawn = |rules: &[DrawnRule]| {
        Vec::from_iter(rules.iter().map(|it| it.figure(style.width - 2))).join("\n\n")
    };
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
    let mut sections =
        Vec::from_iter(description.listings.iter().map(|(it, lines)| (*it, lines.join("\n"))));
    sections.extend(match sections.is_empty() {
        true => vec![
            ("Grammar", nonterminals.collect::<Vec<_>>().join("\n")),
            ("Typing rules", drawn(&description.typing_rules)),
            ("Evaluation rules", evaluation.collect::<Vec<_>>().join("\n")),
        ],
        false => vec![
            ("Rules", drawn(&description.typing_rules)),
            ("Properties", drawn(&description.properties)),
        ],
    });
    sections.extend(language.examples.first().map(|(_, program)| ("Example", program.clone())));
    let sections = sections.into_iter().filter(|(_, text)| !text.is_empty());
    let sections = sections.map(|(heading, text)| {
        format!("\n\n{}\n\n{}", style.paint(Ink::Bold, heading), indented(&text, 2))
    });
    format!("{}{}", [vec![title], introduction].concat().join("\n"), sections.collect::<String>())
}
