//! One table of the built-in constructs: what each evaluates first, how it reduces, and its rules in words.

use super::control::RESUME;
use super::data::{CASE_CONS, IF_FALSE, IF_OTHER};
use super::functions::{CONSTRUCT, UNROLL_LETREC, UNROLL_REC};
use super::rule::{KEYWORD, Reduced, Rule, meaningless};
use super::{Stepper, calculus, control, data, functions, store};
use crate::diagnostic::wording::capitalized;
use crate::runtime::semantics::{Order, Semantics};
use crate::syntax::Notation;
use crate::term::calculus::*;
use crate::term::constructs::*;
use crate::term::control::*;
use crate::term::internal::{NEEDED, SHOW};
use crate::term::{Construct, Datum, Term, Tree};

use Needs::{All, Bound, Callee, First, Nothing};

/// Which subexpressions must be values before a rule applies.
#[derive(Clone, Copy)]
pub(super) enum Needs {
    Nothing,
    First,
    All,
    /// The function; and then, if it is one, the arguments.
    Callee,
    /// Those that names are bound to, which are all but the last.
    Bound,
}

pub(super) struct Meaning {
    construct: &'static Construct,
    pub needs: Needs,
    pub reduce: fn(&mut Stepper, Term) -> Reduced,
    /// The rule that `reduce` applies, unless it names one of the others.
    usual: Option<Rule>,
    others: &'static [Rule],
}

#[rustfmt::skip]
static MEANINGS: &[Meaning] = &[
    by(&VARIABLE, All, in_context, "Lookup", "its value, if x is predefined or assigned"),
    by(&CALL, Callee, functions::call, "Call", "the body of e1, with e2 put for its parameter").or(&[CONSTRUCT, RESUME]),
    by(&LET, Bound, functions::bind, "Let", "e2, with e1 put for x"),
    by(&REC, Bound, functions::rec, "Rec", "e2, with this form around x put for x").or(&[UNROLL_REC]),
    by(&FIX, Nothing, functions::fix, "Unroll", "e, with this form put for x"),
    by(&LETREC, Nothing, functions::letrec, "Letrec", "e2, with this form around f put for f").or(&[UNROLL_LETREC]),
    by(&IF, First, data::conditional, "If-true", "e2, if e1 is true").or(&[IF_FALSE]),
    by(&IF_ZERO, First, data::conditional, "If0-zero", "e2, if e1 is 0").or(&[IF_OTHER]),
    by(&ADD, All, data::arithmetic, "Add", "the sum"),
    by(&SUBTRACT, All, data::arithmetic, "Subtract", "the difference"),
    by(&MULTIPLY, All, data::arithmetic, "Multiply", "the product"),
    by(&DIVIDE, All, data::arithmetic, "Divide", "the quotient"),
    by(&EQUAL, All, data::comparison, "Equal", "whether e1 equals e2"),
    by(&LESS, All, data::comparison, "Less", "whether e1 is less than e2"),
    by(&GREATER, All, data::comparison, "Greater", "whether e1 is greater than e2"),
    by(&IS_ZERO, All, data::is_zero, "Zero", "whether e is 0"),
    by(&PAIR, All, data::allocate, KEYWORD, "a new location that holds the pair"),
    by(&FIRST, All, data::half::<0>, KEYWORD, "the first half of e"),
    by(&SECOND, All, data::half::<1>, KEYWORD, "the second half of e"),
    by(&UNPAIR, First, data::unpair, "Unpair", "e2, with the halves of e1 put for x and y"),
    by(&PAIR_CASE, First, data::unpair, "Pair-case", "e2, with the halves of e1 put for x and y"),
    by(&SET_FIRST, All, data::set_half::<0>, KEYWORD, "void; the first half of e1 becomes e2"),
    by(&SET_SECOND, All, data::set_half::<1>, KEYWORD, "void; the second half of e1 becomes e2"),
    Meaning { construct: &CONS, needs: All, reduce: data::cons, usual: None, others: &[] },
    by(&HEAD, All, data::head, KEYWORD, "the first element of e"),
    by(&TAIL, All, data::tail, KEYWORD, "e without its first element"),
    by(&IS_EMPTY, All, data::is_empty, "Null", "whether e is empty"),
    by(&LIST_CASE, First, data::list_case, "Case-empty", "e2, if e1 is empty").or(&[CASE_CONS]),
    by(&BOX, All, data::allocate, KEYWORD, "a new location that holds e"),
    by(&UNBOX, All, data::unbox, KEYWORD, "what the location e holds"),
    by(&SET_BOX, All, data::set_box, KEYWORD, "void; the location e1 now holds e2"),
    by(&SET, All, data::set, "Set", "void; x now holds e"),
    by(&BEGIN, First, data::begin, "Begin", "the rest, once the first e is a value"),
    by(&WITH_TYPE, Nothing, data::with_type, "Withtype", "e, with a constructor put for each c"),
    by(&CASES, First, data::cases, "Cases", "the e2 of the variant of e1, with its field put for x"),
    by(&SUCCESSOR, All, calculus::successor, KEYWORD, "one more than e"),
    by(&PREDECESSOR, All, calculus::predecessor, KEYWORD, "one less than e, or 0 if e is 0"),
    by(&ASCRIBE, All, data::first_part, "Ascribe", "e"),
    by(&FIXPOINT, All, calculus::fixpoint, KEYWORD, "the body of e, with this form put for its parameter"),
    by(&PROJECT, All, calculus::project, "Project", "the field l of e"),
    by(&CASE, First, calculus::case, "Case", "the e2 for the label of e1, with what e1 holds put for x"),
    by(&DEFINE, Bound, calculus::define, "Define", "e2, with e1 put for x"),
    by(&DECLARE, Nothing, calculus::declare, "Declare", "e, in which reading x is an error"),
    by(&ABBREVIATE, Nothing, calculus::rest, "Abbreviate", "e"),
    by(&DECLARE_TYPE, Nothing, calculus::rest, "Declare-type", "e"),
    by(&SHOW, First, calculus::show, "Result", "e2, once e1 is a value"),
    by(&LET_CC, Nothing, in_context, "Capture", "e, with the program around this form put for x"),
    by(&TRY, First, data::first_part, "Try", "e1, once that is a value"),
    by(&RAISE, All, in_context, "Catch", "the innermost handler around this, with e put for its name"),
    by(&BLAME, All, control::blame, "Blame", "an error, at the term that this came from"),
    by(&NEEDED, All, store::keep, "Lookup", ""),
];

const fn by(
    construct: &'static Construct,
    needs: Needs,
    reduce: fn(&mut Stepper, Term) -> Reduced,
    name: &'static str,
    result: &'static str,
) -> Meaning {
    Meaning { construct, needs, reduce, usual: Some(Rule { name, result }), others: &[] }
}

impl Meaning {
    const fn or(self, others: &'static [Rule]) -> Self {
        Self { others, ..self }
    }

    /// The built-in meaning of `construct`, unless the language has given it another.
    pub fn of(semantics: &Semantics, construct: &'static Construct) -> Option<&'static Self> {
        MEANINGS.iter().find(|it| it.construct == construct && !semantics.is_custom(construct))
    }
}

/// Stands for a reduction that needs the context of its redex. `reduce.rs` does those itself.
fn in_context(_: &mut Stepper, _: Term) -> Reduced {
    Err(meaningless())
}

/// The rules of `construct`, the usual one first.
fn rules_of(
    semantics: &Semantics,
    construct: &'static Construct,
) -> impl Iterator<Item = &'static Rule> {
    let custom = match semantics.expansions.contains_key(construct) {
        true => Some(&Rule { name: "Expand", result: "" }),
        false => semantics
            .is_custom(construct)
            .then_some(&Rule { name: KEYWORD, result: "the result of the primitive" }),
    };
    let built_in = Meaning::of(semantics, construct).into_iter();
    custom.into_iter().chain(built_in.flat_map(|it| it.usual.iter().chain(it.others)))
}

/// The name of `rule`, or else of the usual rule of `construct`.
pub(super) fn rule_name(
    semantics: &Semantics,
    notation: &Notation,
    construct: &'static Construct,
    rule: Option<&Rule>,
) -> String {
    let rule = rule.or_else(|| rules_of(semantics, construct).next());
    titled(rule.map_or(KEYWORD, |it| it.name), notation, construct)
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
            .map(|reduction| {
                let [left, right] = reduction.written(notation);
                (reduction.name.clone(), left, right)
            })
            .collect();
    }
    let applies = |rule: &&Rule| match rule.name {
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
    let worded = |&Rule { name, result }: &Rule| {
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
    rules_of(semantics, construct).filter(applies).map(worded).collect()
}
