//! What the Picky languages share.

use gamut::prelude::*;

/// Arithmetic, `if`, calls and the types. Each language adds its own `fun` and `with`.
pub fn grammar() -> Grammar {
    Grammar::brackets()
        .form("{+ <e1> <e2>}", &ADD)
        .form("{- <e1> <e2>}", &SUBTRACT)
        .form("{= <e1> <e2>}", &EQUAL)
        .form("{< <e1> <e2>}", &LESS)
        .form("{if <e1> <e2> <e3>}", &IF)
        .form("{call <e1> <e2>}", &CALL)
        .form("Num", &NUMBER_TYPE)
        .form("Number", &NUMBER_TYPE)
        .form("Bool", &BOOLEAN_TYPE)
        .form("Boolean", &BOOLEAN_TYPE)
        .form("{<A> -> <B>}", &FUNCTION_TYPE)
}

/// The [`grammar`] with every annotation, and `rec`.
pub fn annotated_grammar() -> Grammar {
    grammar()
        .form("{fun {<x> : <A>} : <B> <e>}", &FUNCTION)
        .form("{with {<x> : <A> <e1>} <e2>}", &LET)
        .form("{rec {<x> : <A> <e1>} <e2>}", &REC)
}

/// Simple types, and only a number may be run.
pub fn rules() -> Rules {
    Rules::standard().named(&LET, "With").running_only(&NUMBER_TYPE)
}

/// Where the family comes from.
pub const COURSE: &str = "Barzilay, Programming Languages (Northeastern)";
