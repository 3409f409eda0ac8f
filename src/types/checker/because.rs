//! Why a rule expects a type.

use crate::term::{Annotation, Name, Term};
use crate::types::store::Type;

/// Why a rule expects a type. A report of a mismatch is worded from it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Because {
    /// The form itself takes that type, as `+` takes numbers.
    Operand,
    /// It is the argument of this function.
    ArgumentOf(Term),
    /// This annotation says so; if it is left out, other uses do.
    Annotation(Annotation),
    /// It goes into this list, cell or pair.
    ContentsOf(Term),
    /// It is assigned to this variable.
    AssignedTo(Name),
    /// It must agree with this earlier expression. The text names both, as "branches" does.
    AgreesWith(Term, &'static str),
    /// It is the whole program.
    Program,
    /// One part of its type must fit another, or a written type must fit its bound.
    Premise,
}

/// The expectation that solved a variable.
#[derive(Clone, Copy)]
pub(crate) struct Cause {
    pub term: Term,
    /// The expression whose rule had the expectation.
    pub parent: Term,
    pub expected: Type,
    pub because: Because,
}
