//! The rows of some built-in constructs, as Rust types.

use super::{Annotation, Name, Term};

pub type Parameters = Vec<(Name, Annotation)>;

/// A row of `LETREC`: the name, the parameters, the result type and the body.
pub type RecursiveFunction = (Name, Parameters, Annotation, Term);

/// A row of `CASES`: the variant, the names for its fields, and the body.
pub type Arm = (Name, Vec<Name>, Term);
