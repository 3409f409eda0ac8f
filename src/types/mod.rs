//! Types and their checking, in floors. Each uses only those below it:
//!
//! | Floor | Job |
//! |---|---|
//! | `working` | the equations of inference, solved one at a time |
//! | `examiner` | a written derivation, checked by running the rules on its premises |
//! | `elaboration` | the program that runs, where rules say what terms become |
//! | `breach` | the failed premises of a program, as data for a search |
//! | `job` | one run of the checker, for some purpose; its `blame` runs the checker again to place an error |
//! | `report` | failures into words |
//! | `rules` | `Rule` and `Rules`, drawings, the standard rules |
//! | `checker` | scope, expectations, and what `derive` and `infer` are made from |
//! | `relation` | unification, subtyping and joins |
//! | `store` | the graph of types, its levels and binders, and writing a type |

mod breach;
mod checker;
mod elaboration;
mod examiner;
mod job;
mod relation;
mod report;
mod rules;
mod store;
mod working;

pub(crate) use breach::Breach;
pub use checker::{Because, Checker};
pub(crate) use checker::{Binding, Claim, Context, Line, Meaning, Place, Record};
pub(crate) use elaboration::elaborated;
pub(crate) use examiner::Syllabus;
pub(crate) use job::{Checked, Demand, Job, Purpose};
pub(crate) use relation::{Doubt, Head, WrittenClaim, WrittenRule, is_plain};
pub use relation::{Fit, Goal, Variance};
pub(crate) use rules::{Drawing, DrawingReader, Subsumption};
pub use rules::{Rule, RuleFunction, Rules};
pub use store::{Level, Type};
pub(crate) use store::{Rigid, Types, View, Writer};
pub(crate) use working::{Solving, Working};
