//! CHECKED with the exercises of its chapter.

use gamut::languages::eopl::{self, Annotations};
use gamut::prelude::*;

/// The definition of `checked-ext`.
pub struct CheckedExt;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("checked-ext", CheckedExt)
        .summarized("CHECKED with the chapter's exercises: state, pairs and lists")
        .taught_in(eopl::COURSE)
}

impl Syntax for CheckedExt {
    fn grammar(&self) -> Grammar {
        eopl::extended_grammar(Annotations::Required)
    }
}

impl TypeSystem for CheckedExt {
    fn rules(&self) -> Rules {
        eopl::rules()
    }
}

impl Runtime for CheckedExt {
    fn semantics(&self) -> Semantics {
        eopl::semantics()
    }
}
