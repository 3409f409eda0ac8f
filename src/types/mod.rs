//! Types, unification and subtyping, the checker, and the rules that languages reuse.

mod blame;
mod checker;
mod expectations;
mod explain;
mod fit;
mod levels;
mod names;
mod record;
mod recording;
mod rules;
mod scope;
mod standard;
mod stated;
mod store;
mod variants;
mod writer;

pub use checker::Checker;
pub(crate) use checker::{Checked, Context, Demand, Job};
pub use expectations::Because;
pub use fit::{Fit, Variance};
pub use levels::Level;
pub(crate) use record::{Claim, Event, Meaning, Record};
pub use rules::{Rule, RuleFunction, Rules};
pub(crate) use scope::Binding;
pub use store::Type;
pub(crate) use store::View;
pub(crate) use writer::{Writer, written_type};
