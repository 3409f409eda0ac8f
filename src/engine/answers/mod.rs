//! The data that both engines answer with.

mod derivation;
mod description;
mod extent;
mod fuzzing;
mod trace;

pub(crate) use derivation::{Contexts, fold};
pub use derivation::{Derivation, Judgment};
pub(crate) use description::{Description, DrawnRule};
pub use extent::Extent;
#[cfg(feature = "cli")]
pub(crate) use fuzzing::Job;
pub(crate) use fuzzing::{Breach, LANES, Tally};
pub use fuzzing::{Counterexample, FuzzReport, Search};
pub(crate) use trace::{FUEL, FULL_HEIGHT, READ, Reading};
pub use trace::{Step, Trace};
