//! TRCFAE without its types.

use gamut::languages::fae;
use gamut::prelude::*;

/// The definition of `rcfae`.
pub struct Rcfae;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("rcfae", Rcfae).summarized("TRCFAE without types").taught_in(fae::COURSE)
}

impl Syntax for Rcfae {
    fn grammar(&self) -> Grammar {
        fae::grammar()
            .form("{fun {<x>} <e>}", &FUNCTION)
            .form("{with {<x> <e1>} <e2>}", &LET)
            .form("{rec {<x> <e1>} <e2>}", &REC)
    }
}

impl TypeSystem for Rcfae {
    fn rules(&self) -> Rules {
        Rules::untyped()
    }
}

impl Runtime for Rcfae {}
