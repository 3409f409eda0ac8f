//! A language's grammar, rules and features, read off its own definition.

mod features;
mod subtyping;

use indexmap::IndexMap;

use crate::engine::{Description, DrawnRule};
use crate::runtime::{Order, reductions_of};
use crate::syntax::{Notation, Trouble};
use crate::tables::Tables;
use crate::term::{Construct, Sort};
use crate::types::Rule;
use subtyping::subtyping_rules;

const UNDRAWN: &str = "(a Rust function, which has no picture)";

pub(crate) fn description_of(tables: &Tables) -> Description {
    let Tables { notation, semantics, .. } = tables;
    let shapes = |sort, is_command| {
        let forms = notation
            .forms()
            .filter(|it| it.construct.sort == sort && it.is_command() == is_command);
        forms.map(|form| form.shape()).collect::<Vec<_>>()
    };
    let mut grammar = vec![
        ("command", shapes(Sort::Expression, true)),
        ("expr", shapes(Sort::Expression, false)),
        ("type", shapes(Sort::Type, false)),
        ("in steps", notation.hidden_forms().map(|form| form.shape()).collect()),
    ];
    grammar.retain(|(_, shapes)| !shapes.is_empty());

    // A rule that cannot be run as it is written is reported, and not shown as if it held.
    let runs = |trouble| notation.refusals.iter().all(|refusal| refusal.trouble != trouble);
    let (mut typing_rules, mut values, mut reductions) = (Vec::new(), Vec::new(), Vec::new());
    typing_rules.extend(
        tables
            .own_rules()
            .filter(|rule| runs(Trouble::TypingRule(rule.construct)))
            .map(|rule| drawn(rule, notation)),
    );
    let constructs =
        notation.constructs().into_iter().chain(notation.hidden_forms().map(|it| it.construct));
    for construct in constructs.filter(|&construct| runs(Trouble::Meaning(construct))) {
        reductions.extend(reductions_of(semantics, notation, construct));
        values
            .extend(semantics.declared.values.get(construct).map(|value| value.written(notation)));
    }
    typing_rules.extend(subtyping_rules(tables));
    Description {
        grammar: grammar.into_iter().map(|(name, forms)| (name.to_owned(), forms)).collect(),
        listings: Vec::new(),
        properties: Vec::new(),
        typing_rules,
        values,
        reductions,
        remarks: remarks(tables),
        faults: tables.faulty_pictures(),
    }
}

pub(crate) fn drawn(rule: &Rule, notation: &Notation) -> DrawnRule {
    let (mut premises, conclusion) = match (&rule.picture, &rule.drawing) {
        (Some(picture), drawing) if rule.is_function() || drawing.is_none() => (
            picture.premises.iter().map(|premise| in_own_syntax(notation, premise)).collect(),
            format!(
                "Γ ⊢ {} : {}",
                notation.schematic(rule.construct),
                in_own_syntax(notation, &picture.result)
            ),
        ),
        (_, Some(drawing)) => drawing.written(notation),
        _ => (vec![UNDRAWN.into()], format!("Γ ⊢ {} : …", notation.schematic(rule.construct))),
    };
    premises.extend(rule.around.iter().map(|(condition, _)| in_own_syntax(notation, condition)));
    DrawnRule { name: rule.name.to_owned(), premises, conclusion }
}

fn remarks(Tables { notation, rules, semantics, .. }: &Tables) -> Vec<String> {
    let predefined: Vec<String> =
        semantics.predefined.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let levels = |sort, noun| {
        let levels: Vec<String> =
            notation.levels(sort).iter().map(|level| level.join(", ")).collect();
        (!levels.is_empty()).then(|| {
            format!("{noun} bind, from the loosest to the tightest: {}.", levels.join("; then "))
        })
    };
    let branches = if rules.fit.joined.is_empty() { "the wider" } else { "the join" };
    let remarks = [
        levels(Sort::Expression, "Expressions"),
        levels(Sort::Type, "Types"),
        (!rules.typed).then(|| "Nothing is checked: a fault shows only when the program runs into it.".into()),
        rules.fit.has_subtyping().then(|| format!("Where a rule expects a type, a subtype will do; branches take {branches} of their types.")),
        rules.fit.dynamic.map(|dynamic| format!("Where a rule expects a type, a consistent one will do; branches take the more precise of their types. A binder with no annotation has type {}.", notation.applied(dynamic, &[]))),
        (semantics.order != Order::ByValue).then(|| format!("Arguments and bound expressions are passed {}.", semantics.order.words())),
        rules.fit.cycles.then(|| "Unification has no occurs check, so a type may contain itself.".into()),
        rules.fit.by_name.then(|| "Declared types are compared by name.".into()),
        rules.program_type.map(|wanted| format!("`run` needs the whole program to have type {}.", notation.applied(wanted, &[]))),
        semantics.only_numbers.then(|| "`run` needs the program's value to be a number.".into()),
        (!predefined.is_empty()).then(|| format!("Every program starts with {}.", predefined.join(", "))),
    ];
    remarks.into_iter().flatten().collect()
}

/// Rewrites each `Function(A, B)` in the drawing of a rule as the language spells it.
fn in_own_syntax(notation: &Notation, drawing: &str) -> String {
    let types: IndexMap<&str, &'static Construct> = notation
        .constructs()
        .into_iter()
        .filter(|it| it.sort == Sort::Type)
        .map(|it| (it.name, it))
        .collect();
    // Each open bracket, with the constructor before it and the arguments so far.
    let mut open: Vec<(Option<&'static Construct>, Vec<String>)> =
        vec![(None, vec![String::new()])];
    let mut rest = drawing;
    while let Some(first) = rest.chars().next() {
        let length =
            rest.find(|it: char| !it.is_alphanumeric()).unwrap_or(rest.len()).max(first.len_utf8());
        let (token, after) = rest.split_at(length);
        rest = after;
        let is_nested = open.len() > 1;
        let text = match (token, types.get(token), open.last_mut()) {
            (_, Some(&construct), _) if after.starts_with('(') => {
                rest = &after[1..];
                open.push((Some(construct), vec![String::new()]));
                continue;
            }
            (_, Some(construct), _) if construct.parts.is_empty() => {
                notation.applied(construct, &[])
            }
            ("(", ..) => {
                open.push((None, vec![String::new()]));
                continue;
            }
            (",", _, Some((Some(_), arguments))) => {
                arguments.push(String::new());
                continue;
            }
            (")", ..) if is_nested => match open.pop() {
                Some((Some(construct), _)) if construct.is_labelled() => {
                    notation.schematic(construct)
                }
                Some((Some(construct), arguments)) => notation
                    .applied(construct, &arguments.iter().map(|it| it.trim()).collect::<Vec<_>>()),
                other => format!("({})", other.unwrap_or_default().1.concat()),
            },
            _ => token.to_owned(),
        };
        open.last_mut()
            .and_then(|(_, arguments)| arguments.last_mut())
            .into_iter()
            .for_each(|last| last.push_str(&text));
    }
    open.into_iter().flat_map(|(_, arguments)| arguments).collect()
}
