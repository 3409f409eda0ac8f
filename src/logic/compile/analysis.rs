//! What can be known of clauses before any search, to make the search faster.

use super::{Clause, Plug, Purpose, Relation, Step, Task, Value};
use crate::logic::grammar::{
    FormId, Grammar, Kind, PUSH, Pattern, Production, SortId, Sorts, only,
};
use crate::logic::terms::Term;

/// The clauses that may apply to a goal, by the outermost form of one of its parts.
#[derive(Default)]
pub(crate) struct Index {
    /// The index of that part among all, and among the inputs.
    part: usize,
    input: usize,
    /// For each form, and then for numbers and for names. It is empty if that would not help.
    by_form: Vec<Vec<u32>>,
    all: Vec<u32>,
}

impl Index {
    #[inline]
    pub fn candidates(&self, arguments: &[Term]) -> &[u32] {
        self.candidates_for(arguments, self.part)
    }

    #[inline]
    pub fn candidates_by_inputs(&self, inputs: &[Term]) -> &[u32] {
        self.candidates_for(inputs, self.input)
    }

    #[inline]
    fn candidates_for(&self, terms: &[Term], index: usize) -> &[u32] {
        let Some(leaves) = self.by_form.len().checked_sub(2) else { return &self.all };
        match &terms[index] {
            Term::Node(node) => &self.by_form[node.form()],
            Term::Number(..) | Term::Big(..) => &self.by_form[leaves],
            Term::Name(..) => &self.by_form[leaves + 1],
            Term::Unknown(_) => &self.all,
        }
    }
}

impl Relation {
    pub(super) fn index(&mut self, grammar: &Grammar) {
        let clauses = || (0u32..).zip(&self.clauses);
        let variety = |&part: &usize| {
            let forms = clauses().filter_map(|(_, clause)| clause.shape[part].form());
            indexmap::IndexSet::<FormId>::from_iter(forms).len()
        };
        let inputs = (0..self.outputs.len()).filter(|&part| !self.outputs[part]);
        let part = inputs.max_by_key(variety).filter(|_| self.clauses.len() > 2);
        let mut by_form = Vec::new();
        if let Some(part) = part {
            let names = grammar
                .declared_sorts()
                .filter(|&it| matches!(grammar.sorts[it].kind, Kind::Name(_) | Kind::Text));
            let of_form = |form| match form {
                ..=PUSH => Sorts::MAX,
                _ => {
                    grammar.productions_of(form).fold(0, |all, it| all | grammar.sorts_of(it.sort))
                }
            };
            let leaves =
                [grammar.tables.numbers, names.fold(0, |all, it| all | grammar.sorts_of(it))];
            let count = grammar.forms.len();
            for (key, sorts) in (0..count).map(of_form).chain(leaves).enumerate() {
                let may_apply = |(_, clause): &(u32, &Clause)| match clause.shape[part] {
                    Pattern::Variable(register) => clause.registers[register].sorts & !sorts == 0,
                    Pattern::Node(form, _) => form == key,
                    Pattern::Number(_) => key == count,
                    Pattern::Name(_) => key == count + 1,
                };
                by_form.push(clauses().filter(may_apply).map(|(index, _)| index).collect());
            }
        }
        let part = part.unwrap_or(0);
        let input = self.outputs[..part].iter().filter(|is_output| !**is_output).count();
        // The index has seen the form of that input, so the plans need not.
        for plan in self.plans.iter_mut().flatten().filter(|_| !by_form.is_empty()) {
            plan.steps.retain(
                |step| !matches!(step, Step::HasForm(Value::Cell(cell), _) if *cell == input),
            );
        }
        self.index = Index { part, input, by_form, all: clauses().map(|it| it.0).collect() };
    }
}

/// Finds the relations that need only their inputs. Asking one of those for an output, in place of
/// giving it, changes no answer, so one answer can serve several rules.
pub(super) fn find_modes(relations: &mut [Relation]) {
    let fails = |relation: &Relation, relations: &[Relation]| {
        relation.is_moded && !relation.clauses.iter().all(|clause| is_moded(clause, relations))
    };
    while let Some(index) = relations.iter().position(|it| it.is_judgment() && fails(it, relations))
    {
        relations[index].is_moded = false;
    }
    for relation in relations.iter_mut().filter(|it| !it.is_judgment()) {
        relation.is_moded = relation.purpose == Purpose::Function;
    }
}

fn is_moded(clause: &Clause, relations: &[Relation]) -> bool {
    let mut known: Vec<usize> =
        relations[clause.relation].inputs(&clause.shape).flat_map(Pattern::uses).collect();
    let mut waiting: Vec<&Task> = clause.tasks.iter().collect();
    loop {
        let is_known = |pattern: &Pattern| pattern.uses().iter().all(|it| known.contains(it));
        let ready = waiting.iter().enumerate().find_map(|(index, task)| {
            let needs = task.needs(relations);
            let found: Option<Vec<&Pattern>> = match task {
                // A judgment does not wait, so one that lacks an input spoils the clause.
                Task::Call(relation, arguments) if relations[*relation].is_judgment() => {
                    let is_safe = relations[*relation].is_moded && needs.into_iter().all(is_known);
                    return Some((index, is_safe.then(|| arguments.iter().collect())));
                }
                Task::Call(relation, arguments) if relations[*relation].is_for_dots() => {
                    needs.into_iter().any(is_known).then(|| arguments.iter().collect())
                }
                Task::Call(_, arguments) => {
                    needs.into_iter().all(is_known).then(|| arguments.iter().collect())
                }
                Task::Equal(one, other) => {
                    (is_known(one) || is_known(other)).then(|| vec![one, other])
                }
                Task::Append(one, other, whole)
                | Task::Plug(Plug { context: one, filler: other, whole, .. }) => (is_known(whole)
                    || is_known(one) && is_known(other))
                .then(|| vec![one, other, whole]),
                Task::Absent(item, sequence, _) | Task::Member(item, sequence) => {
                    is_known(sequence).then(|| vec![item])
                }
                Task::Compute(_, _, result) => {
                    needs.into_iter().all(is_known).then(|| vec![result])
                }
                _ => needs.into_iter().all(is_known).then(Vec::new),
            };
            Some((index, Some(found?)))
        });
        match ready {
            Some((index, Some(found))) => {
                known.extend(found.into_iter().flat_map(Pattern::uses));
                waiting.remove(index);
            }
            Some((_, None)) => return false,
            None => return waiting.is_empty() && clause.shape.iter().all(is_known),
        }
    }
}

impl Grammar {
    /// The part of a production that has the hole, if it is one of a context.
    pub fn part_with_hole(&self, production: &Production) -> Option<usize> {
        let is_a_context = |sort: SortId| self.tables.contexts & only(sort) != 0;
        let part = production.slots.iter().position(|slot| is_a_context(slot.sort()));
        part.filter(|_| is_a_context(production.sort) && production.is_declared())
    }

    /// The sorts that cannot have this form in any place that a hole can be.
    pub(super) fn barren_sorts(&self, form: Option<FormId>) -> Sorts {
        let Some(form) = form else { return 0 };
        let declared = self.declared_sorts().map(only).sum::<Sorts>() & !self.tables.contexts;
        Self::greatest(declared, |sort, barren| {
            self.forms_of(sort).all(|own| {
                let mut holes =
                    self.productions_of(own.form).filter_map(|it| self.part_with_hole(it));
                own.form != form && holes.all(|part| barren & only(own.slots[part].sort()) != 0)
            })
        })
    }
}
