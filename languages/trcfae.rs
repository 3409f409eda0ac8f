//! TRCFAE: simple types, `if0`, `rec` and pairs.

use gamut::languages::fae;
use gamut::prelude::*;

/// The definition of `trcfae`.
pub struct Trcfae;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("trcfae", Trcfae)
        .summarized("simple types, if0, rec and pairs")
        .taught_in(fae::COURSE)
}

impl Syntax for Trcfae {
    fn grammar(&self) -> Grammar {
        fae::typed_grammar()
    }
}

impl TypeSystem for Trcfae {
    fn rules(&self) -> Rules {
        fae::rules()
    }
}

impl Runtime for Trcfae {}
