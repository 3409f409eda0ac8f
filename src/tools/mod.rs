//! The tools that every language gets. Each gives data, and does no input or output.

// They stand in floors, and each uses only those below it.
//
// | Floor | Job |
// |---|---|
// | `playground` | answering the page's requests |
// | `json`, `latex` | what the tools give, in those formats |
// | `sheet`, `audit` | exercises and their grading; testing another checker |
// | `find`, `suite`, `testing`, `session` | differences between languages; generated suites; test files; the REPL |
// | `advice`, `compare` | causes and fixes for errors; one program in many languages |
// | `asking`, `infer`, `translate` | one question about one program or language |

mod advice;
mod asking;
#[cfg(feature = "cli")]
pub(crate) mod audit;
mod compare;
pub(crate) mod find;
mod infer;
pub(crate) mod json;
pub(crate) mod latex;
pub(crate) mod playground;
mod session;
pub(crate) mod sheet;
#[cfg(feature = "cli")]
pub(crate) mod suite;
pub(crate) mod testing;
mod translate;

pub use asking::{derive, fuzz, programs, step};
pub use compare::{Row, Verdict, compare};
pub use find::{Difference, find};
pub use infer::{Equation, Inference, InferenceStep, infer};
pub use playground::respond;
pub use session::Session;
pub use testing::{TestCase, TestFailure, TestFile};
pub use translate::translate;

pub use crate::engine::{
    Counterexample, Derivation, Extent, FuzzReport, Judgment, Search, Step, Trace,
};
pub use crate::translation::Translation;
