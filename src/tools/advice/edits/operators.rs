//! Operators that stand in the wrong place, in expressions and in types.

use super::{Edit, Scene, lacks};
use crate::diagnostic::wording::quoted;
use crate::term::constructs::{FUNCTION_TYPE, PAIR_TYPE};
use crate::term::{Construct, Sort};
use crate::tools::advice::text::Run;

impl Scene<'_> {
    fn meanings(&self, at: usize, sort: Sort) -> Vec<&'static Construct> {
        let word = self.text.word(at);
        let own = self.notation.vocabulary().filter(|it| it.0 == word).map(|it| it.1);
        let others =
            self.adviser.vocabulary.meanings(word).into_iter().filter(|_| !self.may_be_bound(at));
        own.chain(others).filter(|it| it.sort == sort && it.leaves().len() == 2).collect()
    }

    /// `{a + 1}`, or `a - 1` where operators are written as functions are.
    pub(super) fn operator_first(&self, at: usize) -> Option<Edit> {
        let operands = [self.text.datum_before(at)?, self.text.datum_from(at + 1)?];
        let text = self
            .meanings(at, Sort::Expression)
            .into_iter()
            .find_map(|it| self.spelt(it, &operands))?;
        let whole = self.filled(operands[0].start..operands[1].end);
        let message = match self.is_keyword(at) {
            true => "an operator comes before its operands".into(),
            false => lacks(self.text.word(at)),
        };
        Some(self.edit(
            message,
            (at..at + 1, "this is between them"),
            &whole,
            vec![(self.text.span(&whole), text)],
        ))
    }

    /// `run` with the brackets around it, if it is all that they hold and they are its own.
    fn filled(&self, run: Run) -> Run {
        let is_own = |&opener: &usize| {
            let is_of_a_form = opener > 0 && self.text.is_applied(opener - 1);
            self.text.opens(opener) && self.text.partner(opener) == run.end && !is_of_a_form
        };
        run.start
            .checked_sub(1)
            .filter(is_own)
            .map_or(run.clone(), |opener| self.text.group(opener))
    }

    /// `A -> B -> C` without its brackets, or with its arrows where this language does not have them.
    pub(super) fn type_operator(&self, at: usize) -> Option<Edit> {
        let construct =
            |at| self.meanings(at, Sort::Type).into_iter().find(|it| self.notation.has(it));
        let is_operator = |at| {
            self.text.is_word(at)
                && !self.text.word(at).starts_with(char::is_alphabetic)
                && construct(at).is_some()
        };
        let is_prefix = |at| {
            self.notation.vocabulary().any(|entry| {
                entry.0 == self.text.word(at)
                    && entry.1.sort == Sort::Type
                    && entry.1.parts.len() == 1
            })
        };
        let forward =
            |start| Some(start..self.text.datum_from((start..).find(|&it| !is_prefix(it))?)?.end);
        let backward = |end| {
            let last = self.text.datum_before(end)?;
            Some(
                (0..last.start).rev().take_while(|&it| is_prefix(it)).last().unwrap_or(last.start)
                    ..end,
            )
        };
        is_operator(at).then_some(())?;
        let (mut operands, mut operators) = (Vec::from_iter(backward(at)), Vec::new());
        let run = if operands.is_empty() {
            operands = self.text.elements(at.checked_sub(1)?).split_off(1);
            operators = vec![at; operands.len().checked_sub(1)?];
            at..operands.last()?.end
        } else {
            while let Some(earlier) = operands[0].start.checked_sub(1).filter(|&it| is_operator(it))
            {
                operands.insert(0, backward(earlier)?);
            }
            operands.truncate(1);
            while let next = operands[operands.len() - 1].end
                && is_operator(next)
            {
                operators.push(next);
                operands.push(forward(next + 1)?);
            }
            operands[0].start..operands[operands.len() - 1].end
        };
        let constructs: Vec<_> = operators.into_iter().map(construct).collect::<Option<_>>()?;
        let texts: Vec<&str> = operands.iter().map(|it| self.text.slice(it)).collect();
        let (whole, text) = (self.filled(run.clone()), self.grouped(&texts, &constructs));
        let comes_first = self.notation.keyword_of(construct(at)?).is_some();
        let message = match (comes_first, run.start == at) {
            (true, false) => {
                format!("here {} comes before the types that it joins", quoted(self.text.word(at)))
            }
            (false, true) => {
                format!("here {} goes between the types that it joins", quoted(self.text.word(at)))
            }
            _ if whole == run => "this type needs brackets".into(),
            _ => "each operator in a type needs brackets of its own".into(),
        };
        (texts.len() <= 32).then(|| {
            self.edit(
                message,
                (whole.clone(), "this is meant as one type"),
                &whole,
                vec![(self.text.span(&whole), text)],
            )
        })
    }

    /// `(num, bool)` for the type of a pair.
    pub(super) fn comma_in_a_type(&self, opener: usize) -> Option<Edit> {
        let whole = self.text.group(opener);
        (whole.len() > 2 && self.notation.has(&PAIR_TYPE)).then_some(())?;
        let (first, second) = self.text.slice(&(opener + 1..whole.end - 1)).split_once(',')?;
        let text = self.notation.applied(&PAIR_TYPE, &[first.trim(), second.trim()]);
        let splices = vec![(self.text.span(&whole), text)];
        let message = "the type of a pair is not written with a comma".into();
        Some(self.edit(message, (whole.clone(), "this has one"), &whole, splices).guessed())
    }

    /// Types with operators between them, as one. The arrow binds most loosely, and all go to the right.
    fn grouped(&self, types: &[&str], operators: &[&'static Construct]) -> String {
        let loosest = operators.iter().position(|it| **it == FUNCTION_TYPE).unwrap_or(0);
        let Some(construct) = operators.get(loosest).filter(|_| types.len() <= 32) else {
            return types[0].into();
        };
        let left = self.grouped(&types[..=loosest], &operators[..loosest]);
        self.notation.applied(
            construct,
            &[&left, &self.grouped(&types[loosest + 1..], &operators[loosest + 1..])],
        )
    }
}
