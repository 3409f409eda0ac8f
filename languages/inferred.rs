//! EOPL's INFERRED: unification with the occurs check finds the types that are left out.

use gamut::languages::eopl::{self, Annotations};
use gamut::prelude::*;

/// The definition of `inferred`.
pub struct Inferred;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("inferred", Inferred)
        .summarized("INFERRED: unification with the occurs check")
        .taught_in(eopl::COURSE)
}

impl Syntax for Inferred {
    fn grammar(&self) -> Grammar {
        eopl::grammar(Annotations::Optional)
    }
}

impl TypeSystem for Inferred {
    fn rules(&self) -> Rules {
        eopl::rules()
    }
}

impl Runtime for Inferred {
    fn semantics(&self) -> Semantics {
        eopl::semantics()
    }
}
