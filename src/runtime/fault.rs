//! The ways a run can fail, and their reports.

use super::limits::{CALL_LIMIT, Limits};
use crate::diagnostic::wording::{counted, cut, grouped, quoted, size};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{Notation, overgrown};
use crate::term::calculus::DECLARE;
use crate::term::constructs::{CALL, FUNCTION_TYPE, REC};
use crate::term::control::BLAME;
use crate::term::scope::uses;
use crate::term::{DIGIT_LIMIT, NumberError, Sort, Symbol, Term, Tree};

#[derive(Debug)]
pub(super) enum Fault {
    /// The subexpression with this index has a value of the wrong kind.
    Wrong {
        operand: usize,
        wanted: &'static str,
    },
    Arity {
        takes: usize,
    },
    /// No reduction is for the form with these rows or these types, whatever its values are.
    Unreduced,
    Unbound,
    Unfinished,
    EmptyList,
    Number(NumberError),
    Failed(String),
    Uncaught,
    Cast(Blame),
    PendingCalls,
    Memory,
    Fuel,
    Interrupted,
    Overgrown,
}

/// A value has turned out not to be of a type.
#[derive(Debug)]
pub(super) struct Blame {
    /// The place of the term whose reductions found that out.
    pub origin: Span,
    pub wanted: String,
    /// The innermost call that was under way.
    pub site: Option<Span>,
    pub party: Option<Party>,
}

/// Who has broken the promise of a cast.
#[derive(Debug)]
pub(super) enum Party {
    /// The value that was cast, or a part or a result of it.
    Value,
    /// The code that has called it.
    Caller,
}

/// How a function prints, and any other value that binds a name.
pub(super) const OPAQUE: &str = "<function>";

pub(super) const FUNCTION: &str = "a function";
pub(super) const BOOLEAN: &str = "a boolean";
pub(super) const PAIR: &str = "a pair";
pub(super) const LIST: &str = "a list";
pub(super) const CELL: &str = "a mutable cell";
pub(super) const RECORD: &str = "a record with that field";
pub(super) const VARIANT: &str = "a variant that it has an arm for";
pub(super) const REDUCIBLE: &str = "a value that it has a reduction for";

/// Where a fault happened, and what a report may need to know.
pub(super) struct Scene<'a> {
    pub tree: &'a Tree,
    pub notation: &'a Notation,
    pub limits: &'a Limits,
    pub term: Term,
    /// The value of the operand that is wrong.
    pub found: String,
    /// The names in scope, if one is unbound.
    pub visible: Vec<Symbol>,
}

impl Fault {
    pub fn report(self, scene: &Scene) -> Diagnostic {
        let Scene { tree, notation, term, .. } = *scene;
        let span = tree.span(term);
        let form = notation.mention(tree.construct(term));
        let name = uses(tree, term).next().map(|name| (tree.spelling(name), name.span));
        let (name, name_span) = name.unwrap_or(("", span));
        let error =
            |code, message: String, label: &str| Diagnostic::new(code, message, span, label);
        match self {
            Self::Wrong { operand, wanted } => wrong_value(scene, operand, wanted),
            Self::Unreduced => error(
                Code::WrongValue,
                format!("{form} has no reduction for {}", quoted(&notation.print(tree, term, 60))),
                "no rule has this many parts, or these types",
            ),
            Self::Arity { takes } => {
                let given = tree.children(term).count().saturating_sub(1);
                let message = format!(
                    "the function takes {}, but is given {given}",
                    counted(takes, "argument")
                );
                error(Code::WrongCall, message, "in this call")
            }
            Self::Unbound => {
                let visible: Vec<&str> =
                    scene.visible.iter().map(|&symbol| tree.names.spelling(symbol)).collect();
                notation.unbound(name, name_span, &visible)
            }
            Self::Unfinished if notation.has(&DECLARE) && !notation.has(&REC) => error(
                Code::Unfinished,
                format!("{} is declared, but has no value", quoted(name)),
                "read here",
            ),
            Self::Unfinished => error(
                Code::Unfinished,
                format!("{} is read before its definition has a value", quoted(name)),
                "read here",
            )
            .with_help(
                "in its own definition, a name can be used only inside a function".to_owned(),
            ),
            Self::EmptyList => error(
                Code::EmptyList,
                format!("{form} was given the empty list"),
                "the list is empty here",
            ),
            Self::Number(NumberError::DivisionByZero) => {
                error(Code::DivisionByZero, "division by zero".into(), "this divides by 0")
            }
            Self::Number(NumberError::TooManyDigits) => {
                let message = format!(
                    "an exact number may have at most {} digits",
                    grouped(DIGIT_LIMIT as u64)
                );
                error(Code::Digits, message, "this result has more")
            }
            Self::Failed(message) => {
                error(Code::PrimitiveFailed, cut(&message, 200), "this failed")
            }
            Self::Uncaught => error(
                Code::Uncaught,
                format!("{} is raised, and nothing catches it", quoted(&scene.found)),
                "no handler is under way here",
            ),
            Self::Cast(blame) => failed_cast(scene, &blame),
            Self::PendingCalls => {
                let message =
                    format!("the limit of {} pending calls is reached", grouped(CALL_LIMIT as u64));
                let casts = notation
                    .can_print(&BLAME)
                    .then(|| "a cast around a call may keep it pending too".to_owned());
                error(Code::PendingCalls, message, "this call is one too many")
                    .with_help("does the recursion reach its base case?".to_owned())
                    .with_help(casts)
            }
            Self::Memory => error(
                Code::Memory,
                format!("the memory limit of {} is reached", size(scene.limits.memory)),
                "it ran out here",
            )
            .with_help("`--memory` changes the limit".to_owned()),
            Self::Fuel => {
                let message = format!(
                    "the fuel limit of {} is reached",
                    grouped(scene.limits.fuel.unwrap_or(0))
                );
                error(Code::Fuel, message, "it ran out here").with_help(
                    "the run may be endless, or only long; `--fuel` changes the limit".to_owned(),
                )
            }
            Self::Overgrown => overgrown(span),
            Self::Interrupted => {
                error(Code::Interrupted, "the run was interrupted".into(), "it had come this far")
            }
        }
    }
}

fn wrong_value(scene: &Scene, operand: usize, wanted: &str) -> Diagnostic {
    let Scene { tree, notation, term, .. } = *scene;
    let mut operands =
        tree.children(term).filter(|&child| tree.construct(child).sort == Sort::Expression);
    // After substitution, an operand may have been written somewhere else.
    let span = operands
        .nth(operand)
        .map(|it| tree.span(it))
        .filter(|&span| tree.span(term).contains(span));
    let found = quoted(&scene.found);
    let (code, message) = match tree.is(term, &CALL) {
        true if scene.found == OPAQUE => {
            (Code::WrongCall, "this kind of function cannot be called on a value".into())
        }
        true => (Code::WrongCall, format!("{found} is not a function, so it cannot be called")),
        false => (
            Code::WrongValue,
            format!(
                "{} needs {wanted}, but was given {found}",
                notation.mention(tree.construct(term))
            ),
        ),
    };
    match span {
        Some(span) => Diagnostic::new(code, message, span, format!("this is {found}")),
        None => Diagnostic::new(code, message, tree.span(term), format!("this is given {found}")),
    }
}

fn failed_cast(scene: &Scene, Blame { origin, wanted, site, party }: &Blame) -> Diagnostic {
    let Scene { tree, notation, .. } = *scene;
    let types_of = |term| {
        let types = tree.children(term).filter(|&it| tree.construct(it).sort == Sort::Type);
        let types = <[Term; 2]>::try_from(types.collect::<Vec<_>>()).ok()?;
        let is_cast =
            tree.construct(term).sort == Sort::Expression && !tree.construct(term).binds();
        is_cast.then_some(types)
    };
    // The cast that the program began with is the oldest node in its place.
    let cast =
        (0..tree.len()).map(Term::at).filter(|&it| tree.span(it) == *origin).find_map(types_of);
    let label = match cast.map(|types| types.map(|it| quoted(&notation.print(tree, it, 60)))) {
        Some([from, to]) => format!("the cast of this from {from} to {to} is to blame"),
        None => "this is to blame".into(),
    };
    let message =
        format!("a cast failed: {} does not have type {}", quoted(&scene.found), quoted(wanted));
    let is_of_a_call = cast.is_some_and(|types| {
        types.iter().any(|&it| tree.is(it, &FUNCTION_TYPE))
            && notation.print(tree, types[1], 40) != *wanted
    });
    let (found, wanted) = (quoted(&scene.found), quoted(wanted));
    let note = match party {
        Some(Party::Caller) => Some(format!(
            "the caller is at fault, and not the function: it gave {found} where {wanted} is needed"
        )),
        Some(Party::Value) if is_of_a_call => Some(format!(
            "the function is at fault, and not its caller: it gave {found} where {wanted} was promised"
        )),
        _ => None,
    };
    let error = Diagnostic::new(Code::FailedCast, message, *origin, label).with_note(note);
    site.iter().fold(error, |error, &site| error.with_label(site, "it failed during this call"))
}
