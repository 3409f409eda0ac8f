//! INFERRED with the exercises of its chapter.

use gamut::languages::eopl::{self, Annotations};
use gamut::prelude::*;

/// The definition of `inferred-ext`.
pub struct InferredExt;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("inferred-ext", InferredExt)
        .summarized("INFERRED with the chapter's exercises: state, pairs and lists")
        .taught_in(eopl::COURSE)
}

impl Syntax for InferredExt {
    fn grammar(&self) -> Grammar {
        eopl::extended_grammar(Annotations::Optional)
    }
}

impl TypeSystem for InferredExt {
    fn rules(&self) -> Rules {
        eopl::rules()
    }
}

impl Runtime for InferredExt {
    fn semantics(&self) -> Semantics {
        eopl::semantics()
    }
}
