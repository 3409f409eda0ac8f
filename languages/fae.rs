//! What RCFAE and its typed relatives share.

use gamut::prelude::*;

/// The forms that bind no name.
pub fn grammar() -> Grammar {
    Grammar::brackets()
        .form("true", &TRUE)
        .form("false", &FALSE)
        .form("{+ <e1> <e2>}", &ADD)
        .form("{- <e1> <e2>}", &SUBTRACT)
        .form("{= <e1> <e2>}", &EQUAL)
        .form("{< <e1> <e2>}", &LESS)
        .form("{> <e1> <e2>}", &GREATER)
        .form("{if0 <e1> <e2> <e3>}", &IF_ZERO)
        .form("{if <e1> <e2> <e3>}", &IF)
        .form("{pair <e1> <e2>}", &PAIR)
        .form("{fst <e>}", &FIRST)
        .form("{snd <e>}", &SECOND)
        .form("{<e1> <e2>}", &CALL)
}

/// The [`grammar`] with types, and with binders that carry them.
pub fn typed_grammar() -> Grammar {
    grammar()
        .form("{fun {<x> : <A>} <e>}", &FUNCTION)
        .form("{with {<x> : <A> <e1>} <e2>}", &LET)
        .form("{rec {<x> : <A> <e1>} <e2>}", &REC)
        .form("num", &NUMBER_TYPE)
        .form("bool", &BOOLEAN_TYPE)
        .form("(<A> -> <B>)", &FUNCTION_TYPE)
        .form("(<A> * <B>)", &PAIR_TYPE)
}

/// Simple types, with the rules called after their forms.
pub fn rules() -> Rules {
    Rules::standard().named(&LET, "With").named(&FIRST, "Fst").named(&SECOND, "Snd")
}

/// Where the family comes from.
pub const COURSE: &str = "Flatt's slides for PLAI";
