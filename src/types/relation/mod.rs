//! When one type fits where another is expected: unification and subtyping.

mod fit;
mod solver;

pub use fit::{Fit, Variance};
pub(crate) use solver::{Misfit, Solver, Step};
