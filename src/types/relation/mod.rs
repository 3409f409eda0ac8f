//! When one type fits where another is expected: unification, subtyping and joins.

mod fit;
mod goal;
mod lattice;
mod solver;
mod written;

pub use fit::{Fit, Variance};
pub use goal::Goal;
pub(crate) use lattice::{join, more_precise};
pub(crate) use solver::{Misfit, Solver, Step, fits, is_plain};
pub(crate) use written::{Doubt, Head, Instance, WrittenClaim, WrittenRule};
