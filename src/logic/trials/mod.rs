//! Testing what a calculus claims, on instances that its own rules help to make.
//!
//! An *instance* is a phrase for each metavariable that the premises take, such as the `t` of
//! `⊢ t : T`. What they give, such as the `T`, is always found by the ordinary search.

mod claims;
mod edits;
mod explorer;
mod judge;
mod patterns;
mod places;
mod shrinking;

pub(crate) use claims::{Claim, Conclusion, Part, Verdict};
pub(crate) use explorer::{Corpus, Explorer, Instance};
