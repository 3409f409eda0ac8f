//! Finding the forms that only check a value, as a cast does.
//!
//! Such a form gives its value back, or one that behaves the same, or else fails. Checking twice is
//! then the same as checking once, which lets a loop through casts run in constant space.

use super::Declared;
use crate::term::constructs::{CALL, FUNCTION, VARIABLE};
use crate::term::control::BLAME;
use crate::term::template::{Node, Piece};
use crate::term::{Construct, Role};

impl Declared {
    /// Whether `construct` has types and then one expression, and each reduction only checks that.
    pub fn is_a_check(&self, construct: &'static Construct) -> bool {
        let has_the_shape = construct.parts.split_last().is_some_and(|(last, types)| {
            matches!(last.role, Role::Expression)
                && types.iter().all(|it| matches!(it.role, Role::Annotation))
        });
        has_the_shape
            && self.reductions[construct].iter().all(|reduction| {
                let (rewrite, subject) = (&reduction.rewrite, reduction.rewrite.left.last());
                let Some(value) = subject.and_then(Piece::node) else { return false };
                super::wants_value(rewrite, value) && gives(&rewrite.right, value, construct)
            })
    }
}

/// Whether `result` is `value` once the checks are taken away, or else is a failure.
fn gives(result: &Node, value: &Node, check: &Construct) -> bool {
    let Node::Made(construct, pieces) = result else { return result == value };
    let last = pieces.last().and_then(Piece::node);
    match value {
        _ if **construct == BLAME => true,
        _ if *construct == check => last.is_some_and(|inside| gives(inside, value, check)),
        _ if **construct == FUNCTION => {
            last.is_some_and(|body| passes_on(&pieces[0], body, value, check))
        }
        Node::Made(own, parts) if own == construct => {
            pieces.iter().zip(parts).all(|pair| match pair {
                (Piece::Node(result), Piece::Node(value)) => gives(result, value, check),
                (result, value) => result == value,
            })
        }
        _ => false,
    }
}

/// Whether a function with these `parameters` and this `body` only calls `function` on them.
fn passes_on(parameters: &Piece, body: &Node, function: &Node, check: &Construct) -> bool {
    match (parameters, body) {
        (_, Node::Made(construct, pieces)) if *construct == check => pieces
            .last()
            .and_then(Piece::node)
            .is_some_and(|it| passes_on(parameters, it, function, check)),
        (Piece::Rows(parameters), Node::Made(construct, pieces)) if **construct == CALL => {
            let [Piece::Node(callee), Piece::Rows(arguments)] = &pieces[..] else { return false };
            callee == function
                && parameters.len() == arguments.len()
                && parameters.iter().zip(arguments).all(|(parameter, argument)| {
                    let variable = Node::Made(&VARIABLE, vec![parameter.pieces[0].clone()]);
                    argument.pieces[0].node().is_some_and(|it| gives(it, &variable, check))
                })
        }
        _ => false,
    }
}
