//! Tables of forms, and the lexers, parser, printer and grammar that are made from them.

mod advice;
mod brackets;
mod complaint;
mod elision;
mod form;
mod grammar;
mod layout;
mod lexemes;
mod lexer;
mod lookahead;
mod matching;
mod notation;
mod parser;
mod passage;
mod pattern;
mod precedence;
mod printer;
mod queries;
mod reading;
mod rules;
mod sketches;
mod slips;
mod state;
mod stated;
mod token;
mod trie;

pub(crate) use advice::overgrown;
pub(crate) use elision::{Elidable, Layout};
pub(crate) use form::Form;
pub use grammar::{Grammar, Literal};
pub(crate) use grammar::{Refusal, Trouble};
pub(crate) use layout::{Chunk, one_line};
pub(crate) use lexer::mended;
pub(crate) use matching::Need;
pub(crate) use notation::{FormFault, Notation};
pub(crate) use passage::Passage;
pub(crate) use pattern::{Item, ItemKind, misfit, repetitions, slots_of};
pub use precedence::Precedence;
pub(crate) use printer::Printed;
pub(crate) use reading::unreadable;
pub(crate) use rules::{
    Assumption, Direction, Figure, Pen, Relation, RuleReader, Spelling, Statement, TURNSTILES,
    figures, is_a_context, is_bar, run_together,
};
pub(crate) use state::NESTING_LIMIT;
pub(crate) use token::{Token, TokenKind};
