//! The simply typed lambda calculus, with records and variants.

use gamut::languages::tapl;
use gamut::prelude::*;

/// The definition of `stlc`.
pub struct Stlc;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("stlc", Stlc)
        .also_called("fullsimple")
        .summarized("the simply typed lambda calculus, with records and variants")
        .taught_in(&format!("{}, chapters 9 and 11", tapl::COURSE))
        .giving_way()
}

impl Syntax for Stlc {
    fn grammar(&self) -> Grammar {
        tapl::grammar_with_variants()
    }
}

impl TypeSystem for Stlc {
    fn rules(&self) -> Rules {
        tapl::rules()
    }
}

impl Runtime for Stlc {
    fn semantics(&self) -> Semantics {
        tapl::semantics()
    }
}
