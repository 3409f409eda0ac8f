//! Picky where parameters carry types, and every other type is computed.

use gamut::languages::picky;
use gamut::prelude::*;

/// The definition of `picky-explicit`.
pub struct PickyExplicit;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("picky-explicit", PickyExplicit)
        .summarized("Picky: parameters carry types, the rest is computed")
        .taught_in(picky::COURSE)
}

impl Syntax for PickyExplicit {
    fn grammar(&self) -> Grammar {
        picky::grammar()
            .form("{fun {<x> : <A>} <e>}", &FUNCTION)
            .form("{with {<x> <e1>} <e2>}", &LET)
    }
}

impl TypeSystem for PickyExplicit {
    fn rules(&self) -> Rules {
        picky::rules()
    }
}

impl Runtime for PickyExplicit {}
