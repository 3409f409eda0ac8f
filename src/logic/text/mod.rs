//! Reading and writing the phrases of a calculus.

mod complaint;
mod furthest;
mod lexer;
mod meaning;
mod parser;
mod printer;
mod showing;
mod states;

pub(crate) use lexer::{Leaf, Lexed, word_length};
pub(crate) use parser::Parser;
pub(crate) use printer::Printer;
