//! Run, explain, compare and extend the small typed languages of programming-language courses.
//!
//! Look a language up, and get its verdict on a program as data:
//!
//! ```
//! # #[cfg(feature = "trcfae")] {
//! use gamut::{ErrorKind, Limits, Registry, Source};
//!
//! let registry = Registry::built_in();
//! let trcfae = registry.get("trcfae").unwrap();
//!
//! let outcome = trcfae.run(&Source::from("{{fun {n : num} {+ n 1}} 41}"), &Limits::default());
//! assert_eq!(outcome.r#type.as_deref(), Some("num"));
//! assert_eq!(outcome.value.as_deref(), Some("42"));
//!
//! let outcome = trcfae.check(&Source::from("{+ 1 true}"));
//! assert_eq!(outcome.errors[0].kind(), ErrorKind::Type);
//! # }
//! ```
//!
//! A language of your own implements [`Syntax`], [`TypeSystem`] and [`Runtime`] with what is in the
//! [`prelude`]. Once it is in a [`Registry`], all the [`tools`] work on it.

// Lets the built-in languages be written exactly as an outside crate would write them.
extern crate self as gamut;

#[cfg(feature = "cli")]
pub mod cli;
mod definition;
mod diagnostic;
mod engine;
mod language;
#[path = "../languages/mod.rs"]
pub mod languages;
mod logic;
mod program;
mod registry;
mod runtime;
mod source;
mod syntax;
mod tables;
mod term;
pub mod tools;
mod traits;
mod translation;
mod types;
mod written;

pub use definition::LoadError;
pub use diagnostic::{Diagnostic, ErrorKind, Label};
pub use language::Language;
pub use program::{Answer, Outcome};
pub use registry::{RegistrationError, Registry};
pub use runtime::{Limits, Operand, Order, Primitive, PrimitiveResult, Semantics};
pub use source::{Position, Source, Span};
pub use syntax::{Grammar, Literal, Precedence};
pub use term::{
    Annotation, Builder, Construct, Datum, Expansion, Name, Number, Part, Parts, Term, calculus,
    constructs, control,
};
pub use traits::{Runtime, Syntax, TypeSystem};
pub use types::{Because, Checker, Fit, Goal, Level, Rule, RuleFunction, Rules, Type, Variance};

#[cfg(all(doctest, feature = "trcfae"))]
#[doc = include_str!("../README.md")]
struct ReadmeCompiles;

/// All that the definition of a language needs.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::constructs::*;
    #[doc(no_inline)]
    pub use crate::{
        Annotation, Because, Builder, Checker, Construct, Datum, Fit, Grammar, Language, Level,
        Literal, Name, Number, Part, Registry, Rule, Rules, Runtime, Semantics, Syntax, Term, Type,
        TypeSystem, Variance,
    };
}
