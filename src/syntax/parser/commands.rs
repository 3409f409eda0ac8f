//! Programs of several commands. Each command has the rest of the program for its last part.

use chumsky::prelude::*;

use super::{Input, Step, position};
use crate::diagnostic::{Code, Diagnostic, in_order};
use crate::source::{Source, Span};
use crate::syntax::lexer;
use crate::syntax::notation::Notation;
use crate::syntax::passage::Passage;
use crate::syntax::pattern::ItemKind;
use crate::syntax::state::State;
use crate::syntax::token::{Token, TokenKind};
use crate::syntax::trie::{Reading, Trie};
use crate::term::internal::{END, SHOW};
use crate::term::{Construct, Sort, Term, Tree};

/// A command that lacks only its rest.
struct Command {
    /// An expression has none.
    reading: Option<usize>,
    start: usize,
    captured: usize,
}

/// A whole program. After a command that fails, it resumes at the next.
pub(super) fn commands<'a>(
    forms: Step<'a, usize>,
    expression: Step<'a>,
    separator: usize,
) -> Step<'a> {
    custom(move |input: &mut Input<'a, '_>| {
        let (tokens, mut commands) = (input.state().tokens, Vec::new());
        let is_separator =
            |at: usize| tokens.get(at).is_none_or(|it| it.keyword() == Some(separator));
        while let start = position(input)
            && start < tokens.len()
        {
            let state = input.state();
            let (captured, reported) = (state.captures.len(), state.errors.len());
            (state.depth, state.unwinding) = (commands.len(), false);
            let reading = match state.notation.starts_command(&tokens[start..]) {
                true => input.parse(&forms).map(Some),
                false => input.parse(&expression).map(|()| None),
            };
            let end = position(input);
            let state = input.state();
            match reading {
                Ok(reading) if is_separator(end) => {
                    commands.push(Command { reading, start, captured })
                }
                _ if state.unwinding => {}
                Ok(_) => state.errors.extend(state.runs_on(start, end, separator)),
                Err(_) => state.complain(Sort::Expression, start, reported),
            }
            if state.has_given_up() {
                return Err(EmptyErr::default());
            }
            let mut outer = std::iter::successors(Some(start), |&at| {
                Some(tokens.get(at)?.closer().unwrap_or(at) + 1)
            });
            let next = outer.find(|&at| at >= end && is_separator(at)).unwrap_or(tokens.len());
            (end..tokens.len().min(next + 1)).for_each(|_| input.skip());
        }
        input.state().nest(commands).ok_or(EmptyErr::default())
    })
    .boxed()
}

impl State<'_> {
    /// Makes one term of the commands. The last is its own result, if it is an expression.
    fn nest(&mut self, mut commands: Vec<Command>) -> Option<()> {
        let (notation, end) = (self.notation, self.tokens.len());
        let show = notation.forms.iter().position(|form| *form.construct == SHOW)?;
        let show = Reading::of(show, &notation.forms[show]);
        self.errors.is_empty().then_some(())?;
        if commands.pop_if(|last| last.reading.is_none()).is_none() {
            let rest = self.tree.add(&END, self.tokens[end - 1].span, ());
            self.push(rest);
        }
        for Command { reading, start, captured } in commands.into_iter().rev() {
            let reading = reading.map_or(&show, |index| &notation.commands.readings[index]);
            self.complete(reading, captured, start..end);
        }
        Some(())
    }
}

impl Notation {
    /// The keyword between two commands, if the language has commands.
    pub(in crate::syntax) fn separator(&self) -> Option<usize> {
        match self.forms().find(|form| form.is_command())?.items.iter().rev().nth(1)?.kind {
            ItemKind::Word(keyword) => Some(keyword),
            _ => None,
        }
    }

    pub fn has_commands(&self) -> bool {
        !self.commands.readings.is_empty()
    }

    pub fn is_command(&self, construct: &'static Construct) -> bool {
        self.has_commands() && self.forms_of(construct).any(|form| form.is_command())
    }

    /// The commands of a program, and then its last expression or its end.
    pub fn spine(&self, tree: &Tree, root: Term) -> Vec<Term> {
        let rest = |&term: &Term| {
            tree.children(term).next_back().filter(|_| self.is_command(tree.construct(term)))
        };
        std::iter::successors(Some(root), rest).collect()
    }

    /// Whether `tokens` are a command's, as far as single tokens can tell.
    fn starts_command(&self, tokens: &[Token]) -> bool {
        let mut trie: &Trie = &self.commands.trie;
        for token in tokens {
            match trie.branch_for(token, self) {
                Some(index) => trie = &trie.branches[index].next,
                None => break,
            }
        }
        trie.complete.is_some() || trie.branches.iter().any(|it| !it.edge.is_one_token())
    }

    /// Each place between two tokens where one command seems to end and another to start, with the
    /// second of those tokens.
    fn unseparated(&self, source: &Source) -> Vec<(usize, Span)> {
        let (tokens, _) = lexer::tokens(self, Passage::program(source), &mut Tree::default());
        let tokens =
            crate::syntax::brackets::matched(tokens).map(|it| it.tokens).unwrap_or_default();
        let ends = |token: &Token| {
            let is_last = |keyword| {
                self.forms().any(|form| matches!(form.items.last().map(|it| &it.kind), Some(&ItemKind::Word(own)) if own == keyword))
            };
            token.keyword().is_none_or(is_last) && !matches!(token.kind, TokenKind::Open { .. })
        };
        let (mut gaps, mut margin, mut at) = (Vec::new(), usize::MAX, 0);
        while let Some(token) = tokens.get(at) {
            let place = source.position(token.span.start());
            match at
                .checked_sub(1)
                .map(|before| &tokens[before])
                .filter(|it| it.keyword() != self.separator())
            {
                None => margin = place.column,
                Some(before) => {
                    let starts_line = place.column <= margin
                        && source.position(before.span.end()).line < place.line;
                    let is_expression = self.expressions.trie.starts(token, Sort::Expression, self);
                    let is_command = self.starts_command(&tokens[at..]);
                    if ends(before) && (starts_line && is_expression || is_command) {
                        gaps.push((before.span.end(), token.span));
                    }
                }
            }
            at = token.closer().unwrap_or(at) + 1;
        }
        gaps
    }

    /// Blames missing separators for `errors`, if the program `passes` once they are put in.
    pub fn blame_separators(
        &self,
        source: &Source,
        errors: &mut Vec<Diagnostic>,
        passes: impl FnOnce(&Source) -> bool,
    ) {
        const LONGEST: usize = 1 << 16;
        let is_worth_a_try = !errors.is_empty() && source.text().len() <= LONGEST;
        let Some(separator) = self.separator().filter(|_| is_worth_a_try) else { return };
        let (gaps, separator) = (self.unseparated(source), &self.keywords[separator]);
        let mut text = source.text().to_owned();
        gaps.iter().rev().for_each(|&(offset, _)| text.insert_str(offset, separator));
        if gaps.is_empty() || !passes(&Source::new(source.name(), text)) {
            return;
        }
        let error = |&(offset, next): &(usize, Span)| {
            let message = format!("there is no `{separator}` between two commands");
            Diagnostic::new(
                Code::Trailing,
                message,
                Span::new(offset, offset),
                format!("`{separator}` is missing here"),
            )
            .with_label(next, "the next command starts here")
            .with_help(format!("end each command with `{separator}`; a new line does not end one"))
        };
        *errors = in_order(gaps.iter().map(error).collect());
    }
}
