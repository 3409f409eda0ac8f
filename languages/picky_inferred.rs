//! Picky without annotations: unification finds every type, even a cyclic one.

use gamut::languages::picky;
use gamut::prelude::*;

/// The definition of `picky-inferred`.
pub struct PickyInferred;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("picky-inferred", PickyInferred)
        .summarized("Picky with no annotations: unification without an occurs check")
        .taught_in(picky::COURSE)
}

impl Syntax for PickyInferred {
    fn grammar(&self) -> Grammar {
        picky::grammar()
            .form("{fun {<x>} <e>}", &FUNCTION)
            .form("{with {<x> <e1>} <e2>}", &LET)
            .printed_as("{Rec <t> <A>}", &CYCLIC_TYPE)
    }
}

impl TypeSystem for PickyInferred {
    fn rules(&self) -> Rules {
        picky::rules().fit_by(Fit::unification().allowing_cycles())
    }
}

impl Runtime for PickyInferred {}
