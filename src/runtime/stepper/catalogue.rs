//! The reduction rules by name and in words, in the order that [`super::reduce`] numbers them.

use crate::diagnostic::wording::capitalized;
use crate::runtime::semantics::{Order, Semantics};
use crate::syntax::Notation;
use crate::term::calculus::*;
use crate::term::constructs::*;
use crate::term::control::*;
use crate::term::internal::{NEEDED, SHOW};
use crate::term::{Construct, Datum, Tree};

/// A rule's name, and what the form becomes.
type Entry = (&'static str, &'static str);

/// The name of a rule that is called after its form's keyword, which differs among languages.
const KEYWORD: &str = "";

static CATALOGUE: &[(&Construct, &[Entry])] = &[
    (&VARIABLE, &[("Lookup", "its value, if x is predefined or assigned")]),
    (
        &CALL,
        &[
            ("Call", "the body of e1, with e2 put for its parameter"),
            ("Construct", "a variant that holds e2, if e1 is a constructor"),
            ("Resume", "the whole program becomes e1 with e2 in its hole, if e1 is a continuation"),
        ],
    ),
    (&LET, &[("Let", "e2, with e1 put for x")]),
    (
        &REC,
        &[
            ("Rec", "e2, with this form around x put for x"),
            ("Unroll", "e1, with this form put for x, if e2 is x"),
        ],
    ),
    (&FIX, &[("Unroll", "e, with this form put for x")]),
    (
        &LETREC,
        &[
            ("Letrec", "e2, with this form around f put for f"),
            ("Unroll", "the function f, with this form put for f, if e2 is f"),
        ],
    ),
    (&IF, &[("If-true", "e2, if e1 is true"), ("If-false", "e3, if e1 is false")]),
    (&IF_ZERO, &[("If0-zero", "e2, if e1 is 0"), ("If0-other", "e3, if e1 is another number")]),
    (&ADD, &[("Add", "the sum")]),
    (&SUBTRACT, &[("Subtract", "the difference")]),
    (&MULTIPLY, &[("Multiply", "the product")]),
    (&DIVIDE, &[("Divide", "the quotient")]),
    (&EQUAL, &[("Equal", "whether e1 equals e2")]),
    (&LESS, &[("Less", "whether e1 is less than e2")]),
    (&GREATER, &[("Greater", "whether e1 is greater than e2")]),
    (&IS_ZERO, &[("Zero", "whether e is 0")]),
    (&PAIR, &[(KEYWORD, "a new location that holds the pair")]),
    (&FIRST, &[(KEYWORD, "the first half of e")]),
    (&SECOND, &[(KEYWORD, "the second half of e")]),
    (&UNPAIR, &[("Unpair", "e2, with the halves of e1 put for x and y")]),
    (&PAIR_CASE, &[("Pair-case", "e2, with the halves of e1 put for x and y")]),
    (&SET_FIRST, &[(KEYWORD, "void; the first half of e1 becomes e2")]),
    (&SET_SECOND, &[(KEYWORD, "void; the second half of e1 becomes e2")]),
    (&HEAD, &[(KEYWORD, "the first element of e")]),
    (&TAIL, &[(KEYWORD, "e without its first element")]),
    (&IS_EMPTY, &[("Null", "whether e is empty")]),
    (
        &LIST_CASE,
        &[
            ("Case-empty", "e2, if e1 is empty"),
            ("Case-cons", "e3, with the head and tail of e1 put for h and t"),
        ],
    ),
    (&BOX, &[(KEYWORD, "a new location that holds e")]),
    (&UNBOX, &[(KEYWORD, "what the location e holds")]),
    (&SET_BOX, &[(KEYWORD, "void; the location e1 now holds e2")]),
    (&SET, &[("Set", "void; x now holds e")]),
    (&BEGIN, &[("Begin", "the rest, once the first e is a value")]),
    (&WITH_TYPE, &[("Withtype", "e, with a constructor put for each c")]),
    (&CASES, &[("Cases", "the e2 of the variant of e1, with its field put for x")]),
    (&SUCCESSOR, &[(KEYWORD, "one more than e")]),
    (&PREDECESSOR, &[(KEYWORD, "one less than e, or 0 if e is 0")]),
    (&ASCRIBE, &[("Ascribe", "e")]),
    (&FIXPOINT, &[(KEYWORD, "the body of e, with this form put for its parameter")]),
    (&PROJECT, &[("Project", "the field l of e")]),
    (&CASE, &[("Case", "the e2 for the label of e1, with what e1 holds put for x")]),
    (&DEFINE, &[("Define", "e2, with e1 put for x")]),
    (&DECLARE, &[("Declare", "e, in which reading x is an error")]),
    (&ABBREVIATE, &[("Abbreviate", "e")]),
    (&DECLARE_TYPE, &[("Declare-type", "e")]),
    (&LET_CC, &[("Capture", "e, with the program around this form put for x")]),
    (&TRY, &[("Try", "e1, once that is a value")]),
    (&RAISE, &[("Catch", "the innermost handler around this, with e put for its name")]),
    (&BLAME, &[("Blame", "an error, at the term that this came from")]),
    (&NEEDED, &[("Lookup", "")]),
    (&SHOW, &[("Result", "e2, once e1 is a value")]),
];

fn entries(semantics: &Semantics, construct: &'static Construct) -> &'static [Entry] {
    if semantics.expansions.contains_key(construct) {
        &[("Expand", "")]
    } else if semantics.is_custom(construct) {
        &[(KEYWORD, "the result of the primitive")]
    } else {
        CATALOGUE.iter().find(|(known, _)| *known == construct).map_or(&[], |(_, entries)| entries)
    }
}

pub(super) fn rule_name(
    semantics: &Semantics,
    notation: &Notation,
    construct: &'static Construct,
    index: usize,
) -> String {
    titled(
        entries(semantics, construct).get(index).map_or(KEYWORD, |(name, _)| name),
        notation,
        construct,
    )
}

fn titled(name: &str, notation: &Notation, construct: &'static Construct) -> String {
    if name == KEYWORD { capitalized(&notation.called(construct)) } else { name.to_owned() }
}

/// The rules by which `construct` reduces in this language: each one's name, its redex and its result.
pub(crate) fn reductions_of(
    semantics: &Semantics,
    notation: &Notation,
    construct: &'static Construct,
) -> Vec<(String, String, String)> {
    if semantics.declared.has(construct) {
        let declared = semantics.declared.reductions.get(construct).into_iter().flatten();
        return declared
            .map(|it| {
                let [left, right] = it.written(notation);
                (it.name.clone(), left, right)
            })
            .collect();
    }
    let applies = |(name, _): &&Entry| match *name {
        "Lookup" => {
            notation.has(&SET)
                || !semantics.predefined.is_empty()
                || semantics.order == Order::ByNeed
        }
        "Resume" => notation.has(&LET_CC),
        "Construct" => notation.has(&WITH_TYPE),
        _ if *construct == PAIR => notation.has(&SET_FIRST) || notation.has(&SET_SECOND),
        _ => true,
    };
    let expansion = semantics.expansions.get(construct).and_then(|expander| {
        let mut tree = Tree::default();
        let sample = tree.sample(construct);
        let expanded = expander.expand(&mut tree, sample).ok()?;
        Some(notation.print(&tree, expanded, 200))
    });
    let worded = |&(name, result): &Entry| {
        (
            titled(name, notation, construct),
            notation.schematic(construct),
            expansion.clone().unwrap_or_else(|| match (name, result.strip_prefix("void;")) {
                ("Lookup", _) if semantics.order == Order::ByNeed => {
                    "its value, which its first use works out".into()
                }
                (_, Some(effect)) if semantics.assignment_gives_value => {
                    format!("the new value;{effect}")
                }
                (_, Some(effect)) => format!("{};{effect}", notation.spell(&Datum::Void)),
                _ => result.to_owned(),
            }),
        )
    };
    entries(semantics, construct).iter().filter(applies).map(worded).collect()
}
