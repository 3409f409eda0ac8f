//! EOPL's CHECKED: every parameter and recursive result carries its type.

use gamut::languages::eopl::{self, Annotations};
use gamut::prelude::*;

/// The definition of `checked`.
pub struct Checked;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("checked", Checked)
        .summarized("CHECKED: every parameter carries its type")
        .taught_in(eopl::COURSE)
}

impl Syntax for Checked {
    fn grammar(&self) -> Grammar {
        eopl::grammar(Annotations::Required)
    }
}

impl TypeSystem for Checked {
    fn rules(&self) -> Rules {
        eopl::rules()
    }
}

impl Runtime for Checked {
    fn semantics(&self) -> Semantics {
        eopl::semantics()
    }
}
