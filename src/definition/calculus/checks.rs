//! The mistakes in a calculus that reading it does not show.

use std::sync::Arc;

use super::grammar::SortEntry;
use super::rules::Located;
use super::{Reader, malformed};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::Calculus;
use crate::logic::compile::{Clause, Purpose, TASK_LIMIT, Task};
use crate::logic::grammar::{Pattern, *};
use crate::logic::rules::Rule;
use crate::logic::terms::Store;
use crate::source::Snippet;

fn faulty(message: impl Into<String>, place: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::FaultyDefinition, message, place.span, label)
}

impl<'a> Reader<'a> {
    /// Refuses the grammars that would send a parser round for ever, or that have no phrase.
    pub(super) fn check_grammar(&mut self, entries: &[SortEntry<'a>]) {
        let grammar = &self.written.grammar;
        let has = |sorts: Sorts, sort: SortId| sorts & only(sort) != 0;
        let is_optional =
            |slot: &Slot, sorts: Sorts| matches!(slot, Slot::Many(_)) || has(sorts, slot.sort());
        let has_no_token = |it: &Production| it.slots.len() == it.spaces.len();
        let empty = grammar.least(|sort, empty| {
            grammar.slot_of(sort).sequence().is_some()
                || grammar
                    .forms_of(sort)
                    .any(|it| has_no_token(it) && it.slots.iter().all(|it| is_optional(it, empty)))
        });
        let ending = grammar.least(|sort, ending| {
            members(grammar.tables.parts[sort]).any(|part| grammar.sorts[part].kind != Kind::Forms)
                || grammar
                    .forms_of(sort)
                    .any(|it| it.slots.iter().all(|slot| is_optional(slot, ending)))
        });
        // The sorts that the parser asks for before it has read a token of a form.
        let asked_at_once = |production: &Production| {
            let parts = grammar
                .symbols(production.form)
                .iter()
                .take_while(|it| !matches!(it, Symbol::Token(_)))
                .count();
            let slots = &production.slots[..parts];
            let leading =
                (slots.iter().take_while(|slot| is_optional(slot, empty)).count() + 1).min(parts);
            let skipped = usize::from(matches!(slots.first(), Some(Slot::One(_))));
            slots[skipped.min(leading)..leading].iter().fold(0, |all, slot| all | only(slot.sort()))
        };
        let leads_to = |sort: SortId| {
            let own = grammar.productions.iter().filter(|it| it.is_declared() && it.sort == sort);
            own.fold(grammar.tables.starts[sort], |all, production| all | asked_at_once(production))
        };
        for &SortEntry { name, sort, .. } in entries {
            let own =
                || grammar.productions.iter().filter(|it| it.is_declared() && it.sort == sort);
            let mut sequences = own()
                .flat_map(|it| it.slots.iter().copied())
                .chain([grammar.slot_of(sort)])
                .filter_map(Slot::sequence);
            let goes_round = |production: &&Production| {
                members(asked_at_once(production))
                    .any(|first| has(Grammar::closure(first, leads_to), sort))
                    || production.conflicts[0]
                        && has_no_token(production)
                        && production.slots[1..].iter().all(|it| is_optional(it, empty))
            };
            self.errors.extend(
                if let Some(Sequence { item, .. }) = sequences.find(|it| has(empty, it.item)) {
                    let message = format!(
                        "this has a sequence of `{}`, which can be empty itself",
                        grammar.sort_name(item)
                    );
                    Some(
                        faulty(message, name, "any text would be any number of those")
                            .with_help("put brackets or a keyword around each item".to_owned()),
                    )
                } else if let Some((form, _)) =
                    own().find(goes_round).and_then(|it| it.written.as_ref())
                {
                    let message = format!(
                        "the form `{form}` can be read again and again before any token is"
                    );
                    Some(
                        faulty(message, name, "in this sort")
                            .with_help("put brackets or a keyword around its sequence".to_owned()),
                    )
                } else {
                    let message = format!("no phrase of {} can ever end", quoted(name.text()));
                    (!has(ending, sort)).then(|| {
                        faulty(message, name, "each of its forms needs another such phrase")
                    })
                },
            );
            let is_a_terms = |production: &Production| {
                grammar
                    .productions_of(production.form)
                    .any(|it| !has(grammar.tables.contexts, it.sort))
            };
            let is_used = has(grammar.tables.contexts, sort) && own().any(is_a_terms);
            for (form, _) in
                own().filter(|it| is_used && !is_a_terms(it)).filter_map(|it| it.written.as_ref())
            {
                self.warnings.push((
                    name,
                    format!("no term has the form of the context `{form}`, so it can never apply"),
                ));
            }
        }
        self.find_bound_sorts(entries);
    }

    /// A binder such as `x : T` binds the names in it that can stand for a phrase of its scope.
    fn find_bound_sorts(&mut self, entries: &[SortEntry<'a>]) {
        let grammar = &mut self.written.grammar;
        for Production { form, slots, sort, .. } in grammar.productions.clone() {
            for (index, Binding { binder, scopes, .. }) in
                grammar.forms[form].bindings.clone().into_iter().enumerate()
            {
                let is_a_variable = |&name: &SortId| {
                    grammar.is_name(name)
                        && scopes.iter().any(|&it| grammar.is_within(name, slots[it].sort()))
                };
                let sorts: Sorts = members(grammar.sorts_inside(slots[binder].sort()))
                    .filter(is_a_variable)
                    .map(only)
                    .sum();
                let bodies = scopes.iter().filter(|&&it| it != binder).map(|&it| slots[it].sort());
                let operands = operands_in(
                    grammar,
                    slots[binder].sort(),
                    bodies.fold(0, |all, it| all | only(it)),
                );
                grammar.forms[form].bindings[index].operands.extend(operands);
                let known = &mut grammar.forms[form].bindings[index].sorts;
                *known |= sorts;
                let entry = entries.iter().find(|entry| entry.sort == sort).filter(|_| *known == 0);
                self.errors.extend(entry.map(|line| {
                    faulty("a form binds a part that has no name in it", line.name, "in this sort")
                }));
            }
        }
    }

    pub(super) fn check_rules(&mut self, judgments: &[(usize, Snippet<'a>)]) {
        let grammar = &self.written.grammar;
        for &(relation, text) in judgments {
            if self
                .written
                .rules
                .iter()
                .all(|rule| grammar.relation_of(&rule.conclusion) != Some(relation))
            {
                self.errors.push(faulty(
                    "no rule concludes this judgment",
                    text,
                    "so it could never hold",
                ));
            }
        }
        self.errors
            .extend(self.own_rules.iter().filter_map(|located| never_known(grammar, located)));
    }

    pub(super) fn check_clauses(&mut self, calculus: &Calculus, name: Snippet) {
        let clauses = || calculus.relations.iter().flat_map(|relation| &relation.clauses);
        let text_of = |rule: &Arc<Rule>| {
            self.own_rules.iter().find(|it| Arc::ptr_eq(&it.rule, rule)).map(|it| it.texts[0])
        };
        for clause in clauses().filter(|clause| clause.tasks.len() > TASK_LIMIT) {
            let message = format!(
                "{} has more than {TASK_LIMIT} premises and computed parts",
                clause.rule.name
            );
            self.errors.push(malformed(
                message,
                text_of(&clause.rule).unwrap_or(name),
                "this is too large",
            ));
        }
        let mut store = Store::new(&calculus.written.grammar);
        for clause in
            clauses().filter(|clause| calculus.relations[clause.relation].purpose != Purpose::Not)
        {
            let warning =
                text_of(&clause.rule).zip(why_it_never_applies(calculus, clause, &mut store));
            self.warnings.extend(
                warning.map(|(text, why)| {
                    (text, format!("{} can never apply: {why}", clause.rule.name))
                }),
            );
        }
    }
}

/// The parts within a `binder` that hold a phrase like one of its `scopes`, or a binder of their own.
fn operands_in(grammar: &Grammar, binder: SortId, scopes: Sorts) -> Vec<(FormId, usize)> {
    let is_an_operand = |production: &Production, part: usize| {
        let (sort, own) = (production.slots[part].sort(), &grammar.forms[production.form].bindings);
        grammar.tables.overlaps[sort] & grammar.sorts_inside(sort) & scopes != 0
            || own.iter().any(|binding| binding.binder == part)
    };
    let parts = |sort| {
        grammar.forms_of(sort).flat_map(|own| (0..own.slots.len()).map(move |part| (own, part)))
    };
    let rows = Grammar::closure(binder, |sort| {
        let inner = parts(sort).filter(|&(own, part)| !is_an_operand(own, part));
        inner.fold(0, |all, (own, part)| all | only(own.slots[part].sort()))
    });
    let operands = members(rows).flat_map(parts).filter(|&(own, part)| is_an_operand(own, part));
    operands.map(|(own, part)| (own.form, part)).collect()
}

/// The error for a rule that computes from a metavariable which nothing else in it mentions, or
/// whose dots have nothing to repeat.
fn never_known(grammar: &Grammar, Located { rule, texts }: &Located) -> Option<Diagnostic> {
    let is_an_equation =
        rule.conclusion.form().is_some_and(|it| matches!(grammar.role(it), Role::Builtin(_)));
    let (mut needed, mut single) = (Vec::new(), Vec::new());
    for (index, pattern) in rule.patterns().enumerate() {
        let defined = (index == 0 && is_an_equation).then(|| grammar.bare(&pattern.parts()[0]));
        needs_in(grammar, pattern, defined, &mut |variable| needed.push((variable, texts[index])));
        pattern.visit(0, &mut |inner, dots| single.extend(inner.variable().filter(|_| dots == 0)));
    }
    let uses: Vec<usize> = rule.patterns().flat_map(Pattern::uses).collect();
    let count = |variable: usize| needed.iter().filter(|(it, _)| *it == variable).count();
    if let Some(&(variable, text)) =
        needed.iter().find(|&&(own, _)| uses.iter().filter(|&&it| it == own).count() == count(own))
    {
        let name = grammar.metavariable(variable).0;
        let message = format!("{} computes from `{name}`, which is never known", rule.name);
        let help = format!("nothing else in the rule mentions `{name}`; is it misspelt?");
        return Some(faulty(message, text, "this needs it").with_help(help));
    }
    let repeats_nothing = |(premise, _): &(&Pattern, &Snippet)| {
        premise.form() == Some(EACH) && premise.uses().iter().all(|it| single.contains(it))
    };
    let (_, &text) = rule.premises.iter().zip(&texts[1..]).find(repeats_nothing)?;
    Some(faulty(
        "these dots have nothing to repeat",
        text,
        "each of its metavariables also stands outside any dots",
    ))
}

/// Visits each use of a metavariable that must be known for `pattern` to be computed.
fn needs_in(
    grammar: &Grammar,
    pattern: &Pattern,
    defined: Option<&Pattern>,
    need: &mut impl FnMut(usize),
) {
    let needed = match pattern.form().map(|form| grammar.role(form)) {
        _ if defined.is_some_and(|call| std::ptr::eq(call, pattern)) => 0..0,
        Some(Role::Builtin(
            Builtin::Substitute { is_reversed } | Builtin::Replacement { is_reversed },
        )) => usize::from(is_reversed)..usize::from(is_reversed) + 1,
        Some(Role::Builtin(Builtin::Member | Builtin::Absent | Builtin::Element { .. })) => 1..2,
        Some(Role::Builtin(Builtin::Update { .. })) => 0..1,
        Some(Role::Builtin(
            Builtin::Equal | Builtin::Unequal | Builtin::Operand | Builtin::Plug,
        )) => 0..0,
        Some(Role::Builtin(_) | Role::Function(_)) => 0..pattern.parts().len(),
        _ => 0..0,
    };
    for (index, part) in pattern.parts().iter().enumerate() {
        match grammar.bare(part).variable().filter(|_| needed.contains(&index)) {
            Some(variable) => need(variable),
            None => needs_in(grammar, part, defined, need),
        }
    }
}

fn why_it_never_applies(calculus: &Calculus, clause: &Clause, store: &mut Store) -> Option<String> {
    let (grammar, relation) = (store.grammar, &calculus.relations[clause.relation]);
    let built = |store: &mut Store, patterns: &[Pattern], clause: &Clause| {
        let mut registers = vec![None; clause.registers.len()];
        Vec::from_iter(patterns.iter().map(|pattern| store.build(pattern, &mut registers, clause)))
    };
    let is_for_anything = |earlier: &Clause| {
        let variables: Option<Vec<usize>> = earlier.head.iter().map(Pattern::variable).collect();
        let is_plain =
            variables.is_some_and(|all| (1..all.len()).all(|it| !all[..it].contains(&all[it])));
        let slots = grammar
            .productions_of(calculus.written.declarations[clause.relation].form)
            .flat_map(|it| &it.slots);
        let mut parts = earlier.head.iter().filter_map(Pattern::variable).zip(slots);
        is_plain
            && matches!(earlier.tasks[0], Task::Commit)
            && parts.all(|(it, slot)| earlier.registers[it].sorts == grammar.sorts_of(slot.sort()))
    };
    let mut earlier = relation.clauses.iter().take_while(|other| !std::ptr::eq(*other, clause));
    if relation.purpose == Purpose::Function && earlier.any(is_for_anything) {
        return Some("an earlier equation fits everything".to_owned());
    }
    let is_hopeless = |(task, _): &(&Task, &Pattern)| match task {
        Task::Call(asked, patterns) => !calculus.relations[*asked].clauses.iter().any(|other| {
            let (own, theirs) = (built(store, patterns, clause), built(store, &other.shape, other));
            let is_only_itself = std::ptr::eq(other, clause) && relation.clauses.len() == 1;
            !is_only_itself && own.iter().zip(&theirs).all(|(one, other)| store.unify(one, other))
        }),
        Task::Equal(one, other) => {
            let both = built(store, &[one.clone(), other.clone()], clause);
            !store.unify(&both[0], &both[1])
        }
        Task::Unequal(one, other) => one == other,
        _ => false,
    };
    let (task, origin) = clause.tasks.iter().zip(&clause.origins).find(is_hopeless)?;
    let what = if matches!(task, Task::Call(..)) {
        "no other rule can derive"
    } else {
        "nothing can satisfy"
    };
    Some(format!("{what} `{}`", grammar.written(origin, None)))
}
