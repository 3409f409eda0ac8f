//! A language's grammar, rules and features, read off its own definition.

use indexmap::IndexMap;

use crate::language::{Language, Tables};
use crate::runtime::reductions_of;
use crate::syntax::{Item, ItemKind, Notation};
use crate::term::constructs::*;
use crate::term::{Construct, Role, Sort};
use crate::types::Variance;

pub(crate) struct Description {
    /// Each nonterminal, with its forms.
    pub grammar: Vec<(&'static str, Vec<String>)>,
    pub typing_rules: Vec<DrawnRule>,
    /// Each rule's name, its redex, and what that becomes.
    pub reductions: Vec<(String, String, String)>,
    /// What holds of the whole language, in sentences.
    pub remarks: Vec<String>,
}

pub(crate) struct DrawnRule {
    pub name: String,
    pub premises: Vec<String>,
    pub conclusion: String,
}

pub(crate) fn describe(language: &Language) -> Description {
    let tables @ Tables { notation, rules, semantics } = language.tables();
    let shapes = |sort| {
        notation
            .forms()
            .filter(|form| form.construct.sort == sort)
            .map(|form| form.shape())
            .collect::<Vec<_>>()
    };
    let mut grammar = vec![("expr", shapes(Sort::Expression)), ("type", shapes(Sort::Type))];
    grammar.retain(|(_, shapes)| !shapes.is_empty());

    let (mut typing_rules, mut reductions) = (Vec::new(), Vec::new());
    for construct in notation.constructs() {
        let form = notation.schematic(construct);
        typing_rules.extend(rules.of(construct).map(|rule| DrawnRule {
            name: rule.name.to_owned(),
            premises:
                rule.premises.iter().map(|premise| in_own_syntax(notation, premise)).collect(),
            conclusion: format!("Γ ⊢ {form} : {}", in_own_syntax(notation, &rule.result)),
        }));
        reductions.extend(
            reductions_of(semantics, notation, construct)
                .into_iter()
                .map(|(name, result)| (name, form.clone(), result)),
        );
    }
    typing_rules.extend(subtyping_rules(tables));
    Description { grammar, typing_rules, reductions, remarks: remarks(tables) }
}

fn subtyping_rules(Tables { notation, rules, .. }: &Tables) -> Vec<DrawnRule> {
    let rule = |premises, low: String, high: String| DrawnRule {
        name: "Sub".into(),
        premises,
        conclusion: format!("{low} <: {high}"),
    };
    let bases = rules.fit.subtypes.iter().map(|(low, high)| {
        rule(Vec::new(), notation.applied(low, &[]), notation.applied(high, &[]))
    });
    let constructed = notation.constructs().into_iter().filter_map(|construct| {
        let low: Vec<&str> = construct.leaves().iter().map(|part| part.name).collect();
        let high: Vec<String> = low.iter().map(|name| format!("{name}'")).collect();
        let premises = rules.fit.variances.get(construct)?.iter().zip(low.iter().zip(&high)).map(
            |(variance, (low, high))| match variance {
                Variance::Covariant => format!("{low} <: {high}"),
                Variance::Contravariant => format!("{high} <: {low}"),
                Variance::Invariant => format!("{low} = {high}"),
            },
        );
        let high: Vec<&str> = high.iter().map(String::as_str).collect();
        Some(rule(
            premises.collect(),
            notation.applied(construct, &low),
            notation.applied(construct, &high),
        ))
    });
    bases.chain(constructed).collect()
}

fn remarks(Tables { notation, rules, semantics }: &Tables) -> Vec<String> {
    let predefined: Vec<String> =
        semantics.predefined.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let remarks = [
        (!rules.typed).then(|| "Nothing is checked: a fault shows only when the program runs into it.".into()),
        rules.fit.has_subtyping().then(|| "Where a rule expects a type, a subtype will do; branches take the wider of their types.".into()),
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

impl Tables {
    /// Whether each annotation of `construct` that its form has may be left out or be `?`.
    fn annotations_of(&self, construct: &'static Construct) -> Vec<bool> {
        fn collect(items: &[Item], optional: bool, found: &mut Vec<bool>) {
            for item in items {
                match &item.kind {
                    ItemKind::Slot(slot) if matches!(slot.part.role, Role::Annotation) => {
                        found.push(optional || slot.may_be_unknown)
                    }
                    ItemKind::Optional(items) => collect(items, true, found),
                    ItemKind::Repeat { items, .. } => collect(items, optional, found),
                    _ => {}
                }
            }
        }
        let of_form = |items| {
            let mut found = Vec::new();
            collect(items, false, &mut found);
            found
        };
        let forms: Vec<Vec<bool>> =
            self.notation.forms_of(construct).map(|form| of_form(&form.items)).collect();
        let has_bare = forms.iter().any(Vec::is_empty);
        forms.concat().into_iter().map(|optional| optional || has_bare).collect()
    }

    /// Whether the checker may have to find the type of a parameter.
    pub fn infers(&self) -> bool {
        self.rules.typed && self.annotations_of(&FUNCTION).first().is_none_or(|&optional| optional)
    }

    /// What sets the type system apart, under the headings of `langs`.
    pub fn features(&self) -> [(&'static str, String); 5] {
        let Self { notation, rules, .. } = self;
        let annotations =
            match (&self.annotations_of(&FUNCTION)[..], self.annotations_of(&LET).is_empty()) {
                ([], _) => "none",
                ([true, ..], _) => "optional",
                ([_, _, ..], false) => "all",
                (_, false) => "binders",
                (_, true) => "params",
            };
        let inference = match () {
            () if !rules.typed => "untyped",
            () if !self.infers() => "none",
            () if rules.fit.cycles => "cyclic",
            () => "unify",
        };
        let or_none =
            |words: Vec<&str>| if words.is_empty() { "none".to_owned() } else { words.join(", ") };
        let polymorphism = [
            (rules.typed && rules.generalizes(notation), "let"),
            (rules.fit.has_subtyping(), "subtypes"),
        ];
        let recursion = [&REC, &FIX, &LETREC]
            .into_iter()
            .filter_map(|construct| notation.keyword_of(construct));
        let kinds = [
            (&PAIR, "pair"),
            (&IS_EMPTY, "list"),
            (&LIST_CASE, "list"),
            (&BOX, "ref"),
            (&WITH_TYPE, "variant"),
        ];
        let literals = notation
            .constructs()
            .into_iter()
            .filter(|it| it.is_literal() && **it != NUMBER)
            .map(|it| it.name);
        let data: indexmap::IndexSet<_> = kinds
            .into_iter()
            .filter(|(it, _)| notation.has(it))
            .map(|(_, name)| name)
            .chain(literals)
            .collect();
        [
            ("annotations", annotations.to_owned()),
            ("inference", inference.to_owned()),
            (
                "polymorphism",
                or_none(
                    polymorphism
                        .into_iter()
                        .filter_map(|(has, word)| has.then_some(word))
                        .collect(),
                ),
            ),
            ("recursion", or_none(recursion.collect())),
            ("data", or_none(data.into_iter().collect())),
        ]
    }
}
