//! Rules as the search runs them.
//!
//! A rule becomes a clause: patterns for the goal's parts, and then a list of tasks. All that is
//! computed in a rule, such as `e[x := v]`, is a task of its own, so the patterns only match. A
//! function, a premise with dots and a premise with `not` each become a relation, like a judgment.

mod analysis;
mod clause;
mod plans;

pub(crate) use plans::{Plan, Step, Value};

use super::Written;
use super::grammar::{Binding, Combination, Comparison, FormId, Operator, Pattern, SortId, Sorts};
use super::rules::Rule;

/// A frame keeps the tasks that are left as the bits of one word.
pub(crate) const TASK_LIMIT: usize = u64::BITS as usize;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Judgment {
        is_hidden: bool,
    },
    /// Its last argument is the result.
    Function,
    /// Its first arguments are this many sequences, and it holds for each row of them.
    Each(usize),
    Not,
    /// A line under `programs`.
    Line,
    /// One rule, for a step whose premises are written out.
    Check,
}

pub(crate) struct Relation {
    pub purpose: Purpose,
    /// Whether it gives each argument.
    pub outputs: Vec<bool>,
    pub clauses: Vec<Clause>,
    /// Whether known inputs are enough for it to find all of its outputs.
    pub is_moded: bool,
    pub index: analysis::Index,
    /// One for each clause, if it is a function of its inputs.
    pub plans: Option<Vec<Plan>>,
}

pub(crate) struct Clause {
    /// The rule that it is, or is a piece of.
    pub rule: std::sync::Arc<Rule>,
    pub relation: usize,
    /// Its index among the clauses of that relation.
    pub number: usize,
    /// What the goal is matched against on entry.
    pub head: Vec<Pattern>,
    /// The same, with the outputs that are matched only later.
    pub shape: Vec<Pattern>,
    pub tasks: Vec<Task>,
    /// For each task, the premise or the phrase that it comes from.
    pub origins: Vec<Pattern>,
    pub registers: Vec<Register>,
    /// Whether it is about a certain kind of phrase, and not about any goal whatever.
    pub is_directed: bool,
    /// Whether it applies to any goal and at once asks its own judgment again, as transitivity does.
    pub is_circular: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Register {
    pub sorts: Sorts,
    /// How many levels of sequences are around the phrases of those sorts, if that is known.
    pub levels: usize,
    pub metavariable: Option<usize>,
}

pub(crate) enum Task {
    Call(usize, Vec<Pattern>),
    /// In the check of a written step, matches a premise against one of those that are written.
    Take(Pattern),
    /// Matches an output. One that is asked for waits until the end, when its parts are known.
    Give(usize, Pattern),
    Equal(Pattern, Pattern),
    Unequal(Pattern, Pattern),
    Compare(Comparison, Pattern, Pattern),
    /// The operands, and the result.
    Compute(Operation, Vec<Pattern>, Pattern),
    Member(Pattern, Pattern),
    /// With whether it is only the keys of the sequence that the item must not be among.
    Absent(Pattern, Pattern, bool),
    /// Two sequences, and the two together.
    Append(Pattern, Pattern, Pattern),
    Plug(Plug),
    Rename(Rename),
    /// Drops the other clauses, and the other solutions of the tasks before it.
    Commit,
    /// These two stand around a premise under `not`, whose failures are no mistakes.
    Suppose,
    Refute,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Arithmetic(Operator),
    Combine(Combination),
    Length,
    Lookup,
    /// With the form of the items.
    Update(FormId),
    Substitute,
    Keys,
    FreeNames,
    /// The free names of one term that another lacks.
    OwnNames,
}

pub(crate) struct Plug {
    pub sort: SortId,
    pub context: Pattern,
    pub filler: Pattern,
    pub whole: Pattern,
    /// The sorts in whose terms no hole can hold the filler, so that values are not searched.
    pub barren: Sorts,
}

/// The variable convention: changes a bound name that is free elsewhere in the goal.
pub(crate) struct Rename {
    pub binding: Binding,
    /// How many dots the form stands under. Each of its rows has a binder of its own.
    pub dots: usize,
    /// The registers of the binder, of what it reaches, and of the rest of the goal.
    pub binders: Vec<usize>,
    pub scopes: Vec<usize>,
    pub others: Vec<usize>,
    /// Whether the written premises say what the new name is.
    pub is_chosen: bool,
}

impl Task {
    /// The patterns that must be known for it to run. For some, one of them is enough.
    pub fn needs<'a>(&'a self, relations: &[Relation]) -> Vec<&'a Pattern> {
        match self {
            Self::Call(relation, arguments) => match relations[*relation].purpose {
                Purpose::Each(columns) => arguments[..columns].iter().collect(),
                _ => relations[*relation].inputs(arguments).collect(),
            },
            Self::Unequal(one, other)
            | Self::Compare(_, one, other)
            | Self::Absent(other, one, _) => {
                vec![one, other]
            }
            Self::Compute(_, operands, _) => operands.iter().collect(),
            Self::Member(_, sequence) => vec![sequence],
            Self::Append(_, part, whole) | Self::Plug(Plug { context: part, whole, .. }) => {
                vec![part, whole]
            }
            _ => Vec::new(),
        }
    }
}

impl Relation {
    fn new(purpose: Purpose, outputs: Vec<bool>) -> Self {
        Self {
            purpose,
            outputs,
            clauses: Vec::new(),
            is_moded: true,
            index: Default::default(),
            plans: None,
        }
    }

    pub fn inputs<'a, T>(&self, arguments: &'a [T]) -> impl Iterator<Item = &'a T> {
        arguments.iter().zip(&self.outputs).filter(|(_, is_output)| !**is_output).map(|(it, _)| it)
    }

    fn output_count(&self) -> usize {
        self.outputs.iter().filter(|is_output| **is_output).count()
    }

    pub fn is_judgment(&self) -> bool {
        matches!(self.purpose, Purpose::Judgment { .. })
    }

    /// Whether it stands for a premise or an item with dots.
    pub fn is_for_dots(&self) -> bool {
        matches!(self.purpose, Purpose::Each(_))
    }
}

/// The relations of a calculus. The declared ones come first, in their order.
pub(crate) struct Compiler<'a> {
    calculus: &'a Written,
    relations: Vec<Relation>,
}

impl<'a> Compiler<'a> {
    pub fn new(calculus: &'a Written) -> Self {
        let relations =
            calculus.declarations.iter().map(|it| Relation::new(it.purpose, it.outputs.clone()));
        let mut compiler = Self { calculus, relations: relations.collect() };
        calculus.rules.iter().for_each(|rule| compiler.add_rule(rule));
        compiler
    }

    fn add_relation(&mut self, purpose: Purpose, outputs: Vec<bool>) -> usize {
        self.relations.push(Relation::new(purpose, outputs));
        self.relations.len() - 1
    }

    /// For each relation so far, its checks. A function or a piece of a rule has none.
    pub fn add_all_checks(&mut self) -> Vec<Vec<usize>> {
        let count = self.relations.len();
        let checks = |index: usize| match self.relations[index].purpose {
            Purpose::Judgment { .. } | Purpose::Line => self.add_checks(index),
            _ => Vec::new(),
        };
        (0..count).map(checks).collect()
    }

    pub fn finish(mut self) -> Vec<Relation> {
        analysis::find_modes(&mut self.relations);
        plans::add_plans(self.calculus, &mut self.relations);
        self.relations.iter_mut().for_each(|relation| relation.index(&self.calculus.grammar));
        self.relations
    }
}
