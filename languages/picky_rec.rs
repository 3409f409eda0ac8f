//! Picky with every annotation, and `rec`.

use gamut::languages::picky;
use gamut::prelude::*;

/// The definition of `picky-rec`.
pub struct PickyRec;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("picky-rec", PickyRec)
        .summarized("Picky with every annotation, and rec")
        .taught_in(picky::COURSE)
}

impl Syntax for PickyRec {
    fn grammar(&self) -> Grammar {
        picky::annotated_grammar()
    }
}

impl TypeSystem for PickyRec {
    fn rules(&self) -> Rules {
        picky::rules()
    }
}

impl Runtime for PickyRec {}
