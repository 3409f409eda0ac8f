//! TRCFAE with variants. Unlike in the slides, each `withtype` makes a new type, which is sound.

use gamut::languages::fae;
use gamut::prelude::*;

/// The definition of `tvrcfae`.
pub struct Tvrcfae;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("tvrcfae", Tvrcfae)
        .summarized("TRCFAE with variants: withtype and cases")
        .taught_in(fae::COURSE)
}

impl Syntax for Tvrcfae {
    fn grammar(&self) -> Grammar {
        fae::typed_grammar()
            .form("{withtype {<t> {<c> <A>} {<c> <A>} ...} <e>}", &WITH_TYPE)
            .form("{cases <t> <e1> {<c> {<x>} <e2>} {<c> {<x>} <e2>} ...}", &CASES)
            .form("<t>", &NAMED_TYPE)
    }
}

impl TypeSystem for Tvrcfae {
    fn rules(&self) -> Rules {
        fae::rules()
    }
}

impl Runtime for Tvrcfae {}
