//! The report of a failure, in the calculus's own syntax.

use super::reasons::Reason;
use super::{Aim, Attempt, Run};
use crate::diagnostic::wording::cut;
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::compile::Purpose;
use crate::logic::grammar::{EACH, Pattern, Slot};
use crate::logic::search::Frame;
use crate::logic::terms::{NOWHERE, Term};
use crate::logic::text::Printer;
use crate::source::Span;

/// How many characters of one part of a premise are shown, and of a term by itself.
const PART_WIDTH: usize = 40;
const WIDTH: usize = 100;
/// How many rules for a form are named.
const NEAR_MISSES: usize = 4;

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

    /// The attempt whose rule and premise a report names.
    pub(super) fn culprit(&self, attempts: &[Attempt]) -> Option<usize> {
        match attempts.last().is_some_and(|last| last.instead.is_some()) {
            true => attempts.len().checked_sub(2),
            false => self.anchor(attempts).map(|anchor| self.row_of(attempts, anchor)),
        }
    }

    pub(super) fn worded(&mut self, attempts: &[Attempt<'a>], aim: Aim) -> Diagnostic {
        let is_a_mismatch = attempts.last().is_some_and(|last| last.instead.is_some());
        let at = self.culprit(attempts);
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
        let (complaint, named) = self.complaint(attempts).unzip();
        let has_own_words = complaint.is_some();
        let place = named
            .into_iter()
            .flatten()
            .find(is_inside)
            .or(inner.filter(is_inside))
            .or(outer)
            .unwrap_or(self.whole);

        let (rule, needed) = (&frame.clause.rule.name, self.premise_of(frame));
        let is_a_line = self.calculus.relations[attempts[0].goal.relation].purpose == Purpose::Line
            && outer.is_none();
        let who = if is_a_line { "the program" } else { rule };
        let sentence =
            complaint.unwrap_or_else(|| format!("{who} needs {needed}, but {}", reason.but));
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
            .filter(|&it| it > at && !has_own_words);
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
                false if found.is_ground() && !self.store.clash(&wanted, &found) => None,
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
}
