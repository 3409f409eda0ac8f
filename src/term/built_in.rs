//! The built-in constructs by name.

use super::Construct;
use super::calculus::*;
use super::constructs::*;
use super::control::*;

macro_rules! named {
    ($($construct:ident)*) => { &[$((stringify!($construct), &$construct)),*] };
}

static ALL: &[(&str, &Construct)] = named! {
    VARIABLE NUMBER TRUE FALSE FUNCTION CALL LET REC FIX LETREC IF IF_ZERO ADD SUBTRACT MULTIPLY
    DIVIDE EQUAL LESS GREATER IS_ZERO PAIR FIRST SECOND UNPAIR PAIR_CASE SET_FIRST SET_SECOND
    EMPTY CONS LIST HEAD TAIL IS_EMPTY LIST_CASE BOX UNBOX SET_BOX SET BEGIN WITH_TYPE CASES
    NUMBER_TYPE BOOLEAN_TYPE VOID_TYPE FUNCTION_TYPE PAIR_TYPE LIST_TYPE BOX_TYPE NAMED_TYPE
    VOID SUCCESSOR PREDECESSOR ASCRIBE FIXPOINT RECORD PROJECT TAG CASE DEFINE DECLARE ABBREVIATE
    DECLARE_TYPE NATURAL_TYPE TOP_TYPE RECORD_TYPE VARIANT_TYPE TYPE_NAME LET_CC TRY RAISE BLAME
};

/// Each that a form can spell, under the name of its static in lower case with hyphens.
pub(crate) fn built_in() -> impl Iterator<Item = (String, &'static Construct)> {
    ALL.iter().map(|&(name, construct)| (name.to_lowercase().replace('_', "-"), construct))
}

pub(crate) fn built_in_types() -> impl Iterator<Item = &'static Construct> {
    ALL.iter()
        .map(|&(_, construct)| construct)
        .filter(|it| it.sort == super::Sort::Type && !it.is_type_name())
}
