//! FLANG with `rec`: the untyped language that Picky adds types to.

use gamut::languages::picky;
use gamut::prelude::*;

/// The definition of `flang`.
pub struct Flang;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("flang", Flang).summarized("FLANG with rec: untyped").taught_in(picky::COURSE)
}

impl Syntax for Flang {
    fn grammar(&self) -> Grammar {
        Grammar::brackets()
            .form("{+ <e1> <e2>}", &ADD)
            .form("{- <e1> <e2>}", &SUBTRACT)
            .form("{* <e1> <e2>}", &MULTIPLY)
            .form("{/ <e1> <e2>}", &DIVIDE)
            .form("{with {<x> <e1>} <e2>}", &LET)
            .form("{rec {<x> <e1>} <e2>}", &REC)
            .form("{fun {<x>} <e>}", &FUNCTION)
            .form("{call <e1> <e2>}", &CALL)
            // The course's grammar lacks these, but without them `rec` could never stop.
            .form("{if <e1> <e2> <e3>}", &IF)
            .form("{= <e1> <e2>}", &EQUAL)
            .form("{< <e1> <e2>}", &LESS)
            .form("{zero? <e>}", &IS_ZERO)
    }
}

impl TypeSystem for Flang {
    fn rules(&self) -> Rules {
        Rules::untyped()
    }
}

impl Runtime for Flang {
    fn semantics(&self) -> Semantics {
        Semantics::standard().running_only_numbers()
    }
}
