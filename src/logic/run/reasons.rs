//! Why one premise fails, in words.

use super::explanation::subject_of;
use super::{Attempt, Goal, Run};
use crate::diagnostic::wording::{counted, listed};
use crate::logic::Complaint;
use crate::logic::compile::{Operation, Purpose, Task};
use crate::logic::grammar::Pattern;
use crate::logic::search::Frame;
use crate::logic::terms::Term;
use crate::source::Span;

const UNEXPLAINED: &str = "that does not hold";

/// What went wrong with a premise.
pub(super) struct Reason {
    /// What follows "but".
    pub but: String,
    pub label: String,
    /// The name that was not found, if that is the cause.
    pub missing: Option<Term>,
}

impl Reason {
    fn unexplained() -> Self {
        Self::new(UNEXPLAINED, "this does not hold")
    }

    fn new(but: impl Into<String>, label: impl Into<String>) -> Self {
        Self { but: but.into(), label: label.into(), missing: None }
    }
}

impl<'a> Run<'a> {
    /// Why the premise of a line fails, for a report that has named that premise already.
    pub fn cause(&mut self, attempts: &[Attempt<'a>]) -> Option<String> {
        let at = self.culprit(attempts).filter(|_| attempts.len() > 1)?;
        let (frame, but) = (attempts[at].frame.as_deref()?, self.reason(attempts, Some(at)).but);
        let is_the_line = self.calculus.relations[frame.clause.relation].purpose == Purpose::Line;
        (but != UNEXPLAINED).then(|| match is_the_line {
            true => but,
            false => {
                format!("{} needs {}, but {but}", frame.clause.rule.name, self.premise_of(frame))
            }
        })
    }

    pub(super) fn complaint_of(&self, goal: &Goal) -> Option<&'a Complaint> {
        self.calculus.written.declarations.get(goal.relation)?.complaint.as_ref()
    }

    /// The file's own words for the goal at which the attempts end, and the places that may be
    /// meant: that of the last part that they name, and then those of the goals on the way.
    pub(super) fn complaint(&self, attempts: &[Attempt]) -> Option<(String, Vec<Span>)> {
        let goal = &attempts.last().filter(|last| last.instead.is_none())?.goal;
        let Complaint { pieces, end } = self.complaint_of(goal)?;
        let words =
            pieces.iter().map(|(words, part)| words.clone() + &self.quoted(&goal.arguments[*part]));
        let named = pieces.last().into_iter().map(|(_, part)| &goal.arguments[*part]);
        let others = attempts.iter().rev().skip(1).flat_map(|attempt| &attempt.goal.arguments);
        let phrases = named.chain(others).map(Term::resolved).filter(|it| !it.is_sequence());
        Some((
            String::from_iter(words) + end,
            phrases.filter_map(|it| self.store.span_of(&it)).collect(),
        ))
    }

    /// Why the task of the attempt `at` fails; or with none, why the goal at the root does.
    pub(super) fn reason(&mut self, attempts: &[Attempt<'a>], at: Option<usize>) -> Reason {
        let own = at.and_then(|at| attempts[at].frame.as_deref().zip(attempts[at].task()));
        let Some(asked) = attempts.get(at.map_or(0, |at| at + 1)) else {
            return match own {
                Some((frame, task)) => self.reason_for_task(frame, task),
                None => Reason::new("no rule derives it", "no rule applies"),
            };
        };
        let subject = subject_of(self, &asked.goal);
        let purpose = self.calculus.relations[asked.goal.relation].purpose;
        match (purpose, &asked.instead, own) {
            (_, Some(_), _) => {
                let found =
                    listed(&Vec::from_iter(asked.wrong.iter().map(|it| self.quoted(it))), "and");
                let verb = match purpose {
                    Purpose::Function => "is",
                    _ if self.gives_types(asked.goal.relation) => "has type",
                    _ => "gives",
                };
                Reason::new(format!("it {verb} {found}"), format!("this {verb} {found}"))
            }
            _ if let Some((words, _)) = self.complaint(attempts) => {
                Reason::new(words, "because of this")
            }
            (Purpose::Not, ..) => Reason::new("what follows `not` does hold", "this is ruled out"),
            (Purpose::Function, ..) => Reason::new(
                "no equation of that function fits",
                "the function has no result for this",
            ),
            (Purpose::Each(_), _, Some(_)) => self.lengths(&attempts[..=at.unwrap_or(0)]),
            (_, _, _) if asked.frame.is_some() => Reason::unexplained(),
            _ => {
                let about =
                    subject.as_ref().map_or("it".to_owned(), |subject| self.quoted(subject));
                let missing = subject.filter(|phrase| {
                    phrase.name().is_some_and(|it| self.store.grammar.is_name(it.sort()))
                        && self.outputs(&asked.goal).next().is_some()
                });
                Reason {
                    missing,
                    ..Reason::new(format!("no rule applies to {about}"), "no rule applies to this")
                }
            }
        }
    }

    /// Whether a relation is the judgment that gives programs their types.
    fn gives_types(&self, relation: usize) -> bool {
        let written = &self.calculus.written;
        let last = written.types.first().and_then(|line| line.premises.last());
        last.and_then(|premise| written.grammar.relation_of(premise)) == Some(relation)
    }

    /// The sequences of a premise with dots do not have one length, or one has an item of another shape.
    fn lengths(&mut self, attempts: &[Attempt<'a>]) -> Reason {
        let is_a_row =
            |attempt: &&Attempt| self.calculus.relations[attempt.goal.relation].is_for_dots();
        let Some(frame) =
            attempts.iter().rfind(|it| !is_a_row(it)).and_then(|it| it.frame.as_deref())
        else {
            return Reason::unexplained();
        };
        let (mut counts, columns) =
            (Vec::new(), frame.clause.tasks[frame.current].needs(&self.calculus.relations));
        for column in columns {
            let value = self.store.build(column, &mut frame.registers.clone(), frame.clause);
            let own = column.variable().and_then(|it| frame.clause.registers[it].metavariable);
            let shown = own.map_or_else(
                || self.quoted(&value),
                |it| format!("`{}, ...`", self.store.grammar.metavariable(it).0),
            );
            counts.extend(
                value.items().map(|items| format!("{shown} has {}", counted(items.len(), "item"))),
            );
        }
        Reason::new(listed(&counts, "and"), "the numbers differ")
    }

    fn reason_for_task(&mut self, frame: &Frame<'a>, task: &Task) -> Reason {
        let mut registers = frame.registers.clone();
        let mut value = |pattern: &Pattern| self.store.build(pattern, &mut registers, frame.clause);
        let (key, sequence) = match task {
            Task::Compute(Operation::Lookup, operands, _) => {
                (value(&operands[1]), value(&operands[0]))
            }
            Task::Member(item, sequence) => {
                let (item, sequence) = (value(item), value(sequence));
                (
                    item.node().and_then(|node| node.parts.first()).unwrap_or(&item).resolved(),
                    sequence,
                )
            }
            Task::Compute(Operation::Arithmetic(_), ..) => {
                return Reason::new("the numbers do not make that so", "this does not hold");
            }
            Task::Give(register, pattern) => {
                let (wanted, given) = (value(&Pattern::Variable(*register)), value(pattern));
                let but = format!(
                    "that gives {}, where {} is wanted",
                    self.quoted(&given),
                    self.quoted(&wanted)
                );
                return Reason::new(but, format!("this gives {}", self.quoted(&given)));
            }
            _ => return Reason::unexplained(),
        };
        let has_the_key = |item: &Term| {
            let first = item.node().and_then(|node| node.parts.first());
            first.unwrap_or(item).resolved().is_identical(&key)
        };
        if let Some(item) = sequence.items_from_last().find(has_the_key) {
            return Reason::new(
                format!("what it finds is {}", self.quoted(&item)),
                format!("this has {}", self.quoted(&item)),
            );
        }
        let but = match sequence.items_from_last().next() {
            Some(_) if self.quoted(&sequence).ends_with("…`") => {
                "there is no such item".to_owned()
            }
            Some(_) => format!("there is only {}", self.quoted(&sequence)),
            None => "there is no item at all".to_owned(),
        };
        Reason {
            // A key that is a keyword, such as `self`, is as good as a name.
            missing: match key.node() {
                Some(node) => node.parts.is_empty(),
                None => key.name().and(self.store.span_of(&key)).is_some(),
            }
            .then_some(key),
            ..Reason::new(but, "not found")
        }
    }
}
