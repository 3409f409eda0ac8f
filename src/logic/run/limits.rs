//! The errors of a search that has come to no verdict.

use super::Run;
use crate::diagnostic::wording::{grouped, size};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::compile::Clause;
use crate::logic::grammar::Pattern;
use crate::logic::search::Frame;

impl<'a> Run<'a> {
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
            let mut is_known = |register: &usize| {
                frame.registers[*register]
                    .as_ref()
                    .is_some_and(|it| self.store.settled(it).is_ground())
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
