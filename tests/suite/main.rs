//! x
mod properties;
mod soundness;
mod support;
