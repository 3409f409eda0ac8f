//! Failures and limits in words, in the calculus's own syntax.

use super::explanation::subject_of;
use super::{Aim, Attempt, Run};
use crate::diagnostic::wording::{counted, cut, grouped, listed, size};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::compile::{Clause, Operation, Purpose, Task};
use crate::logic::grammar::{Builtin, EACH, Role, Slot};
use crate::logic::pattern::Pattern;
use crate::logic::search::Frame;
use crate::logic::terms::{NOWHERE, Term};
use crate::logic::text::Printer;
use crate::source::Span;

/// How many characters of one part of a premise are shown, and of a term by itself.
const PART_WIDTH: usize = 40;
const WIDTH: usize = 100;
/// How many rules for a form are named.
const NEAR_MISSES: usize = 4;

/// What went wrong with a premise.
struct Reason {
    /// What follows "but".
    but: String,
    label: String,
    /// The name that was not found, if that is the cause.
    missing: Option<Term>,
}

impl Reason {
    fn new(but: impl Into<String>, label: impl Into<String>) -> Self {
        Self { but: but.into(), label: label.into(), missing: None }
    }
}

impl<'a> Run<'a> {
    pub(super) fn quoted(&self, term: &Term) -> String {
        format!("`{}`", self.text(term, None, WIDTH))
    }

    /// A phrase of a rule, with what the frame knows put in. Contexts and stores keep their names.
    pub(super) fn instance(&mut self, frame: &Frame, pattern: &Pattern) -> String {
        let (grammar, mut values) = (self.store.grammar, Vec::new());
        for (register, value) in frame.clause.registers.iter().zip(&frame.registers) {
            let Some((index, value)) =
                register.metavariable.zip(value.as_ref().map(Term::resolved))
            else {
                continue;
            };
            let sort = grammar.metavariable(index).1;
            if value.is_unknown()
                || grammar.slot_of(sort).sequence().is_some()
                || !pattern.uses().contains(&index)
            {
                continue;
            }
            let mut printer = Printer::new(&self.store);
            let text =
                printer.text(&value, (!value.is_sequence()).then_some(Slot::One(sort)), PART_WIDTH);
            match (printer.was_cut, value.is_sequence()) {
                (false, _) => values.push((index, value)),
                (true, false) => values.push((index, self.store.symbol(&text, sort))),
                (true, true) => {}
            }
        }
        let value = |wanted: usize| {
            values.iter().find(|(index, _)| *index == wanted).map(|(_, it)| it.clone())
        };
        let term = self.store.instance(pattern, &value, NOWHERE);
        format!("`{}`", Printer::new(&self.store).split(&term, 2 * WIDTH).2)
    }

    /// The premise that a frame is at, as its rule has it.
    pub fn premise_of(&mut self, frame: &Frame) -> String {
        match &frame.clause.origins[frame.current] {
            dotted @ Pattern::Node(EACH, _) => {
                format!("`{}`", self.store.grammar.written(dotted, None))
            }
            origin => self.instance(frame, origin),
        }
    }

    pub(super) fn worded(&mut self, attempts: &[Attempt<'a>], aim: Aim) -> Diagnostic {
        let is_a_mismatch = attempts.last().is_some_and(|last| last.instead.is_some());
        let at = match is_a_mismatch {
            true => attempts.len().checked_sub(2),
            false => self.anchor(attempts).map(|anchor| self.row_of(attempts, anchor)),
        };
        let hints = attempts.last().map(|last| self.hints(last)).unwrap_or_default();
        let hint = at
            .and_then(|at| attempts[at].frame.as_deref())
            .and_then(|frame| self.name_unknowns(frame, &hints));
        let reason = self.reason(attempts, at);
        let Some((at, frame)) = at.and_then(|at| Some((at, attempts[at].frame.as_deref()?))) else {
            let message = format!("this does not hold: {}", reason.but);
            return Diagnostic::new(Code::NotDerivable, message, self.whole, reason.label);
        };
        // The premise is shown if it lies within what its rule is about.
        let relations = &self.calculus.relations;
        let is_of_a_rule = |it: &&Attempt| relations[it.goal.relation].is_judgment();
        let outer = attempts[..=at]
            .iter()
            .rev()
            .filter(is_of_a_rule)
            .find_map(|it| self.place_of_goal(&it.goal));
        let inner = reason.missing.as_ref().and_then(|name| self.store.span_of(name));
        let inner =
            inner.or_else(|| self.place_of_goal(&attempts.get(at + 1).filter(is_of_a_rule)?.goal));
        let is_inside =
            |inner: &Span| aim == Aim::Value || outer.is_none_or(|it| it.contains(*inner));
        let place = inner.filter(is_inside).or(outer).unwrap_or(self.whole);

        let (rule, needed) = (&frame.clause.rule.name, self.premise_of(frame));
        let is_a_line = self.calculus.relations[attempts[0].goal.relation].purpose == Purpose::Line
            && outer.is_none();
        let who = if is_a_line { "the program" } else { rule };
        let sentence = format!("{who} needs {needed}, but {}", reason.but);
        let mut error = match (&reason.missing, aim) {
            (Some(name), Aim::Type | Aim::Value) => {
                self.unbound_at(name, place).with_note(sentence)
            }
            (_, Aim::Type) if is_a_mismatch => {
                Diagnostic::new(Code::Mismatch, sentence, place, reason.label)
            }
            (_, Aim::Type) => Diagnostic::new(Code::Rejected, sentence, place, reason.label),
            (_, Aim::Value) => Diagnostic::new(
                Code::WrongValue,
                format!("the program is stuck: {sentence}"),
                place,
                reason.label,
            ),
            (_, Aim::Judgment) => {
                Diagnostic::new(Code::NotDerivable, sentence, place, reason.label)
            }
        };
        if let Some(outer) = outer.filter(|outer| outer.contains(place) && reason.missing.is_none())
        {
            error = error.with_label(outer, format!("{rule} is tried for this"));
        }
        let deepest = attempts
            .iter()
            .rposition(|it| it.frame.is_some() && is_of_a_rule(&it))
            .filter(|&it| it > at);
        if let Some((deepest, frame)) =
            deepest.and_then(|it| Some((it, attempts[it].frame.as_deref()?)))
        {
            let (needed, Reason { but, .. }) =
                (self.premise_of(frame), self.reason(attempts, Some(deepest)));
            error = error.with_note(format!(
                "the closest try ends where {} needs {needed}, but {but}",
                frame.clause.rule.name
            ));
        }
        let figure = (!is_a_line && reason.missing.is_none())
            .then(|| self.store.grammar.figure(&frame.clause.rule));
        error
            .with_note(hint)
            .with_note(figure.map(|figure| format!("the rule is\n{figure}")))
            .in_rule((!is_a_line).then(|| rule.clone()))
    }

    /// Each unknown that a goal wanted and could not have, with why not.
    fn hints(&mut self, attempt: &Attempt) -> Vec<(Term, String)> {
        let (grammar, mut hints) = (self.store.grammar, Vec::new());
        let found = attempt.instead.iter().flat_map(|instead| self.outputs(instead));
        for (wanted, found) in Vec::from_iter(
            self.outputs(&attempt.goal).map(Term::resolved).zip(found.map(Term::resolved)),
        ) {
            let Term::Unknown(unknown) = &wanted else { continue };
            let sort = grammar.narrowest(unknown.sorts);
            let why = match self.store.occurs(unknown, &found) {
                true => Some("would have to contain itself".to_owned()),
                false => sort.map(|sort| format!("stands for {}", grammar.sort_in_words(sort))),
            };
            hints.extend(why.map(|why| (wanted, why)));
        }
        hints
    }

    /// Calls each unknown of a frame by its metavariable from now on, and words the first of `hints`.
    fn name_unknowns(&mut self, frame: &Frame, hints: &[(Term, String)]) -> Option<String> {
        let grammar = self.store.grammar;
        for (register, value) in frame.clause.registers.iter().zip(&frame.registers) {
            if let Some((index, Term::Unknown(unknown))) =
                register.metavariable.zip(value.as_ref().map(Term::resolved))
            {
                let symbol =
                    self.store.symbol(grammar.metavariable(index).0, grammar.metavariable(index).1);
                self.store.bind(&unknown, symbol);
            }
        }
        hints.first().map(|(unknown, why)| format!("{} {why}", self.quoted(unknown)))
    }

    pub(super) fn unbound(&self, name: &Term) -> Diagnostic {
        self.unbound_at(name, self.store.span_of(name).unwrap_or(self.whole))
    }

    fn unbound_at(&self, name: &Term, place: Span) -> Diagnostic {
        Diagnostic::new(
            Code::UnboundName,
            format!("{} is not bound", self.quoted(name)),
            place,
            "not found",
        )
    }

    /// Why the task of the attempt `at` fails; or with none, why the goal at the root does.
    fn reason(&mut self, attempts: &[Attempt<'a>], at: Option<usize>) -> Reason {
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
            (_, Some(instead), _) => {
                let found =
                    listed(&Vec::from_iter(self.outputs(instead).map(|it| self.quoted(it))), "and");
                let verb = match purpose {
                    Purpose::Function => "is",
                    _ if self.gives_types(asked.goal.relation) => "has type",
                    _ => "gives",
                };
                Reason::new(format!("it {verb} {found}"), format!("this {verb} {found}"))
            }
            (Purpose::Not, ..) => Reason::new("what follows `not` does hold", "this is ruled out"),
            (Purpose::Function, ..) => Reason::new(
                "no equation of that function fits",
                "the function has no result for this",
            ),
            (Purpose::Each(_), _, Some(_)) => self.lengths(&attempts[..=at.unwrap_or(0)]),
            (_, _, _) if asked.frame.is_some() => {
                Reason::new("that does not hold", "this does not hold")
            }
            _ => {
                let about =
                    subject.as_ref().map_or("it".to_owned(), |subject| self.quoted(subject));
                let missing = subject
                    .filter(|it| it.name().is_some() && self.outputs(&asked.goal).next().is_some());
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
        let is_a_row = |it: &&Attempt| {
            matches!(self.calculus.relations[it.goal.relation].purpose, Purpose::Each(_))
        };
        let Some(frame) =
            attempts.iter().rfind(|it| !is_a_row(it)).and_then(|it| it.frame.as_deref())
        else {
            return Reason::new("that does not hold", "this does not hold");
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
            _ => return Reason::new("that does not hold", "this does not hold"),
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
            missing: key.name().and(self.store.span_of(&key)).map(|_| key),
            ..Reason::new(but, "not found")
        }
    }

    /// The rules that reduce the form of a term that is stuck.
    pub(super) fn near_misses(&self, relation: usize, term: &Term) -> Option<String> {
        let (grammar, form) = (self.store.grammar, term.node()?.form());
        let mut lines = Vec::new();
        for clause in &self.calculus.relations[relation].clauses {
            let is_a_congruence = clause
                .rule
                .premises
                .iter()
                .filter_map(|it| grammar.relation_of(it))
                .any(|it| self.is_a_step(it));
            let mut redex = None;
            for input in self.calculus.relations[relation].inputs(clause.rule.conclusion.parts()) {
                input.visit(0, &mut |inner, _| {
                    redex = redex.or((inner.form() == Some(form)).then_some(inner))
                });
            }
            let line = |redex| {
                format!(
                    "\n  {} reduces `{}`",
                    clause.rule.name,
                    cut(&grammar.written(redex, None), WIDTH)
                )
            };
            lines.extend(redex.filter(|_| !is_a_congruence).map(line));
        }
        lines.truncate(NEAR_MISSES);
        (!lines.is_empty()).then(|| format!("of the rules for this form,{}", lines.concat()))
    }

    pub(super) fn out_of_bounds(
        &self,
        looping: Option<&Clause>,
        latest: Option<&Clause>,
        is_bounded: bool,
    ) -> Diagnostic {
        let (code, message, help) = match self.fuel(is_bounded) {
            _ if self.limits.is_interrupted() => {
                (Code::Interrupted, "the search was interrupted".to_owned(), None)
            }
            Some(fuel) if !self.store.was_full => (
                Code::Fuel,
                format!("the search was given up after {} rules", grouped(fuel)),
                Some("`--fuel` changes the limit"),
            ),
            _ => {
                let message =
                    format!("the memory limit of {} is reached", size(self.memory(is_bounded)));
                (Code::Memory, message, Some("`--memory` changes the limit"))
            }
        };
        let rule = looping.or(latest).map(|clause| clause.rule.name.clone());
        let message = match (&rule, looping) {
            (Some(rule), Some(_)) => format!("{message}, since {rule} can be used again and again"),
            (Some(rule), None) => format!("{message}, at the rule {rule}"),
            _ => message,
        };
        Diagnostic::new(code, message, self.whole, "it is not known what comes of this")
            .with_help(help.map(str::to_owned))
            .in_rule(rule)
    }

    /// The error for a rule that computes from something which this goal leaves unknown.
    pub(super) fn never_known(&mut self, frame: &Frame<'a>, pending: u64) -> Diagnostic {
        let (clause, grammar) = (frame.clause, self.store.grammar);
        let tasks = || (0..clause.tasks.len()).filter(|index| pending & 1 << index != 0);
        let mut unknown = |index: usize| {
            let needed = clause.tasks[index]
                .needs(&self.calculus.relations)
                .into_iter()
                .flat_map(Pattern::uses);
            let mut is_known = |it: &usize| {
                frame.registers[*it].as_ref().is_some_and(|it| self.store.settled(it).is_ground())
            };
            Some((
                index,
                needed
                    .filter(|it| !is_known(it))
                    .find_map(|it| clause.registers[it].metavariable)?,
            ))
        };
        let (index, name) = match tasks().find_map(&mut unknown) {
            Some((index, metavariable)) => {
                (index, format!("`{}`", grammar.metavariable(metavariable).0))
            }
            None => (tasks().next().unwrap_or(0), "a part".to_owned()),
        };
        let (rule, phrase) = (&clause.rule.name, grammar.written(&clause.origins[index], None));
        let message =
            format!("{rule} cannot work out `{phrase}`, since this goal leaves {name} unknown");
        Diagnostic::new(
            Code::Undetermined,
            message,
            self.whole,
            "it is not known what comes of this",
        )
        .with_note(format!("the rule is\n{}", grammar.figure(&clause.rule)))
        .with_help(
            "the rule may still be right: a search cannot guess what is computed from".to_owned(),
        )
        .in_rule(Some(rule.clone()))
    }
}

impl crate::logic::grammar::Grammar {
    /// A rule with its bar, or an equation on its lines, for the note of a report.
    pub(super) fn figure(&self, rule: &crate::logic::pattern::Rule) -> String {
        let is_an_equation =
            rule.conclusion.form().is_some_and(|it| self.role(it) == Role::Builtin(Builtin::Equal));
        let (premises, conclusion) = (
            rule.premises.iter().map(|it| self.written(it, None)),
            self.written(&rule.conclusion, None),
        );
        let lines: Vec<String> = match is_an_equation
            || !matches!(rule.conclusion.form().map(|it| self.role(it)), Some(Role::Judgment(_)))
        {
            true => is_an_equation
                .then_some(conclusion)
                .into_iter()
                .chain(premises.map(|it| format!("  if {it}")))
                .collect(),
            false => {
                let premises: Vec<String> = premises.collect();
                let width = premises
                    .iter()
                    .chain([&conclusion])
                    .map(|it| it.chars().count())
                    .max()
                    .unwrap_or(0);
                [premises, vec![format!("{} {}", "─".repeat(width.min(44)), rule.name), conclusion]]
                    .concat()
            }
        };
        Vec::from_iter(lines.iter().map(|line| format!("  {line}"))).join("\n")
    }
}
