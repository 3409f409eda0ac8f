//! A calculus's grammar and rules, printed from what runs.

use crate::engine::{Description, DrawnRule};
use crate::logic::compile::Purpose;
use crate::logic::grammar::{Grammar, JUDGMENTS, Kind, Pattern, Production, Role, SortId};
use crate::logic::rules::Rule;
use crate::logic::{Calculus, Line, Written};

/// The columns that a sort's forms may fill on one line.
const WIDTH: usize = 70;

pub(super) fn description(calculus: &Calculus) -> Description {
    let written @ Written { grammar, declarations, .. } = &calculus.written;
    let purpose_of = |rule: &Rule| {
        grammar
            .relation_of(&rule.conclusion)
            .map(|it| &declarations[it])
            .filter(|it| it.repeats.is_none())
            .map(|it| it.purpose)
    };
    let all =
        |patterns: &[Pattern]| Vec::from_iter(patterns.iter().map(|it| grammar.written(it, None)));
    let rules = written
        .rules
        .iter()
        .filter(|rule| matches!(purpose_of(rule), Some(Purpose::Judgment { .. })));
    let typing_rules = rules.map(|rule| DrawnRule {
        name: rule.name.clone(),
        premises: all(&rule.premises),
        conclusion: grammar.written(&rule.conclusion, None),
    });
    let properties = written.properties.iter().map(|property| DrawnRule {
        name: property.name.clone(),
        premises: all(&property.premises),
        conclusion: Vec::from_iter(property.alternatives.iter().map(|it| all(it).join("  and  ")))
            .join("  or  "),
    });
    let is_declared = |production: &&Production| match grammar.role(production.form) {
        Role::Judgment(relation) => declarations[relation].repeats.is_none(),
        _ => production.sort == JUDGMENTS,
    };
    let listings = [
        ("Grammar", grammar.declared_sorts().flat_map(|sort| sort_lines(grammar, sort)).collect()),
        ("Judgments", grammar.productions.iter().filter(is_declared).map(with_notes).collect()),
        ("Functions", function_lines(written)),
        ("Programs", program_lines(written)),
    ];
    let forms = |sort: SortId| match leaves(grammar, sort) {
        Some(leaves) => vec![leaves],
        None => grammar.alternatives(sort).into_iter().map(str::to_owned).collect(),
    };
    Description {
        grammar: grammar
            .declared_sorts()
            .map(|sort| (grammar.sort_name(sort).to_owned(), forms(sort)))
            .collect(),
        listings: listings
            .into_iter()
            .filter(|(_, lines): &(_, Vec<String>)| !lines.is_empty())
            .collect(),
        typing_rules: typing_rules.collect(),
        properties: properties.collect(),
        faults: calculus.warnings.clone(),
        ..Description::default()
    }
}

fn with_notes(production: &Production) -> String {
    let (form, notes) = production.written.clone().unwrap_or_default();
    [vec![form], notes].concat().join("    ")
}

/// What a sort is, if it has no forms of its own.
fn leaves(grammar: &Grammar, sort: SortId) -> Option<String> {
    let constants =
        grammar.constants.iter().filter(|(_, own)| *own == sort).map(|(name, _)| name.as_str());
    let including = Some(Vec::from_iter(constants).join(", ")).filter(|it| !it.is_empty());
    let including = including.map(|names| format!(", including {names}")).unwrap_or_default();
    Some(match &grammar.sorts[sort].kind {
        Kind::Forms => return None,
        Kind::Number => "number".to_owned(),
        Kind::Text => format!("string{including}"),
        Kind::Name(shape) if shape.sample.is_empty() => format!("name{including}"),
        Kind::Name(shape) => {
            format!("name like {}{including}", Vec::from_iter(shape.samples()).join(" or "))
        }
        Kind::Sequence(it) => format!(
            "{}{} ...",
            grammar.sort_name(it.item),
            it.separator.map_or("", |it| grammar.spelling(it))
        ),
    })
}

fn sort_lines(grammar: &Grammar, sort: SortId) -> Vec<String> {
    let names = grammar.sorts[sort].names.join(", ");
    if let Some(leaves) = leaves(grammar, sort) {
        let sign = if grammar.slot_of(sort).sequence().is_some() { "::=" } else { ":" };
        return vec![format!("{names} {sign} {leaves}")];
    }
    let is_own = |production: &&Production| {
        production.sort == sort
            && matches!(grammar.role(production.form), Role::Phrase | Role::Shorthand(_))
    };
    let named =
        grammar.sorts[sort].includes.iter().map(|&inner| grammar.sort_name(inner).to_owned());
    let mut lines: Vec<String> = Vec::new();
    for form in named.chain(grammar.productions.iter().filter(is_own).map(with_notes)) {
        let has_notes = |text: &str| text.trim_start().contains("    ");
        match lines.last_mut() {
            Some(line)
                if !has_notes(line)
                    && !has_notes(&form)
                    && line.chars().count() + form.len() < WIDTH =>
            {
                *line += &format!(" | {form}")
            }
            Some(_) => lines.push(format!("{:1$}| {form}", "", names.chars().count() + 3)),
            None => lines.push(format!("{names} ::= {form}")),
        }
    }
    lines
}

/// `  if PREMISE  and PREMISE`.
fn conditions(grammar: &Grammar, premises: &[Pattern]) -> String {
    let leads = std::iter::once("if").chain(std::iter::repeat("and"));
    premises
        .iter()
        .zip(leads)
        .map(|(premise, lead)| format!("  {lead} {}", grammar.written(premise, None)))
        .collect()
}

fn function_lines(Written { grammar, declarations, rules, .. }: &Written) -> Vec<String> {
    let mut lines = Vec::new();
    for (relation, function) in
        declarations.iter().enumerate().filter(|(_, it)| it.purpose == Purpose::Function)
    {
        let declared = |production: &Production| {
            Some(format!(
                "{} gives {}",
                production.written.as_ref()?.0,
                grammar.sort_name(production.sort)
            ))
        };
        lines.extend(grammar.productions_of(function.form).filter_map(declared));
        let equations =
            rules.iter().filter(|rule| grammar.relation_of(&rule.conclusion) == Some(relation));
        lines.extend(equations.map(|equation| {
            format!(
                "  {}{}",
                grammar.written(&equation.conclusion, None),
                conditions(grammar, &equation.premises)
            )
        }));
    }
    lines
}

fn program_lines(Written { grammar, program, types, values, .. }: &Written) -> Vec<String> {
    let line = |what: &str, line: &Line| {
        format!(
            "its {what} is {}{}",
            grammar.written(&line.result, Some(line.slot)),
            conditions(grammar, &line.premises)
        )
    };
    let program = program
        .iter()
        .map(|(slot, pattern)| format!("a program is {}", grammar.written(pattern, Some(*slot))));
    program
        .chain(types.iter().map(|it| line("type", it)))
        .chain(values.iter().map(|it| line("value", it)))
        .collect()
}

pub(crate) fn starter(calculus: &Calculus, name: &str, parent: &str) -> String {
    let description = description(calculus);
    let mut blocks = vec![format!(
        "// This is {name} as it is. Change a rule, or add to it; what you delete is inherited.\nlanguage my-{name} extends {parent}\nsummary a variant of {name}"
    )];
    for (heading, lines) in &description.listings {
        let advice = if *heading == "Grammar" {
            " To add forms to a sort, write `e ::= ... | FORM`."
        } else {
            ""
        };
        let lines: String = lines.iter().map(|line| format!("\n  // {line}")).collect();
        blocks
            .push(format!("{}\n  // These are inherited.{advice}{lines}", heading.to_lowercase()));
    }
    // A rule with no name cannot take the place of the one that it copies.
    let figure = |rule: &DrawnRule| {
        let margin = if rule.name.starts_with("Line-") { "  // " } else { "  " };
        Vec::from_iter(rule.figure(WIDTH).lines().map(|line| format!("{margin}{line}"))).join("\n")
    };
    blocks.push(format!(
        "rules\n{}",
        Vec::from_iter(description.typing_rules.iter().map(figure)).join("\n\n")
    ));
    blocks.join("\n\n")
}
