//! The test forms of `pl`, plai, plait and rackunit.

use super::super::expectation::{Expectation, ExpectedValue};
use super::super::failure::Failure;
use super::super::{Action, TestCase};
use super::chain::Chain;
use super::document::Node;
use super::expected::Unwrapper;
use super::names::{Site, is_lambda};
use crate::diagnostic::wording::quoted;

const EQUALITIES: &str =
    "test check-equal? check-eqv? check-eq? check-expect test-equal? test-eqv? test-eq?";
const ERRORS: &str = "test/exn test/regexp check-error check-exn test-exn";
const BOOLEANS: &str = "check-true check-false test-true test-false";
/// These are tests, but only Racket could judge them.
const OTHERS: &str = "test/pred check-pred check-not-exn check-not-false check-not-equal? check-not-eq? \
    check-= check-within check-match check-regexp-match check-satisfied test-pred test-not-exn";

/// The functions that compare two answers.
const COMPARISONS: &str =
    "eq? eqv? equal? = equal-up-to-gensyms? equal-types? equal-answer? type=?";

fn is_one_of(head: &str, heads: &str) -> bool {
    heads.split(' ').any(|known| known == head)
}

pub(super) fn is_test_form(node: Node) -> bool {
    node.head().is_some_and(|head| {
        [EQUALITIES, ERRORS, BOOLEANS, OTHERS].iter().any(|heads| is_one_of(head, heads))
    })
}

/// The two sides of a comparison such as `(eqv? (run "1") 1)`.
pub(super) fn compared(node: Node) -> Option<[Node; 2]> {
    node.call().filter(|(head, _)| is_one_of(head, COMPARISONS))?.1.try_into().ok()
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Equal(Node<'a>),
    /// A type that the checker's answer is unified with.
    Unified(Node<'a>),
    Boolean(bool),
    /// With its message, or with a predicate.
    Error(Option<Node<'a>>),
}

/// The test that `form` is, or why it is skipped.
pub(super) fn test_of<'a>(form: Node<'a>, site: Site<'a, '_>) -> Result<TestCase, String> {
    let (head, mut arguments) = form.call().unwrap_or_default();
    let name = (head.starts_with("test-") && !arguments.is_empty()).then(|| arguments.remove(0));
    let either = |one, other| match Chain::of(other, site) {
        Ok(_) if Chain::of(one, site).is_err() => (other, Wanted::Equal(one)),
        _ => (one, Wanted::Equal(other)),
    };
    let (subject, wanted) = match arguments[..] {
        [subject, arrow, other] if arrow.atom() == Some("=>") => (subject, Wanted::Equal(other)),
        [other, arrow, subject] if arrow.atom() == Some("<=") => (subject, Wanted::Equal(other)),
        [subject, arrow, text] if arrow.atom() == Some("=error>") => {
            (subject, Wanted::Error(Some(text)))
        }
        [one, other, ..] if is_one_of(head, EQUALITIES) => either(one, other),
        _ if let Some([one, other]) = compared(form) => either(one, other),
        [text, thunk, ..]
            if head.ends_with("-exn") && is_one_of(head, ERRORS) && is_lambda(thunk) =>
        {
            (thunk.items().pop().unwrap_or(thunk), Wanted::Error(Some(text)))
        }
        [subject, ref text @ ..] if is_one_of(head, ERRORS) => {
            (subject, Wanted::Error(text.first().copied()))
        }
        [subject, ..] if is_one_of(head, BOOLEANS) => {
            (subject, Wanted::Boolean(head.ends_with("true")))
        }
        [subject] if head == "test" => (subject, Wanted::Boolean(true)),
        _ => return Err(format!("only Racket can judge this {}", quoted(head))),
    };
    let is_true = |node| matches!(site.resolve(node).atom(), Some("#t" | "#true" | "true"));
    let holds = matches!(wanted, Wanted::Boolean(true))
        || matches!(wanted, Wanted::Equal(it) if is_true(it));
    let (subject, wanted) = match (compared(subject), subject.call(), wanted) {
        (Some([one, other]), ..) if holds => either(one, other),
        (_, Some(("unify!", arguments)), Wanted::Equal(_)) if arguments.len() >= 2 => {
            (arguments[0], Wanted::Unified(arguments[1]))
        }
        _ => (subject, wanted),
    };
    let (chain, mut unwrapper) = (Chain::of(subject, site)?, Unwrapper::new(site));
    let demand = demand(&chain, wanted, &mut unwrapper)?;
    let name = name.and_then(Node::string).map(str::to_owned);
    let case = case_of(chain, site.call.unwrap_or(form).line(), demand);
    Ok(TestCase { name, is_partial: case.is_partial || unwrapper.is_partial, ..case })
}

fn case_of(chain: Chain, line: usize, demand: (Action, Expectation)) -> TestCase {
    TestCase {
        sketch: chain.sketch,
        ..TestCase::of_course(line, None, &chain.program, vec![demand])
    }
}

fn demand<'a>(
    chain: &Chain,
    wanted: Wanted<'a>,
    unwrapper: &mut Unwrapper<'a, '_>,
) -> Result<(Action, Expectation), String> {
    let site = unwrapper.site;
    let only_checks = chain.checks && !chain.evaluates && !chain.runs;
    let action = match () {
        () if only_checks => Action::Check,
        () if chain.checks || !chain.evaluates => Action::Run,
        () => Action::Evaluate,
    };
    let is_false = |node| matches!(site.resolve(node).atom(), Some("#f" | "#false" | "false"));
    // An interpreter that gives an error as a value, such as `(errorV "free variable")`.
    let message = |node| {
        site.resolve(node).call().filter(|it| super::roles::mentions(it.0, "error"))?.1.pop()
    };
    let wanted = match wanted {
        Wanted::Equal(node) if is_false(node) && only_checks => Wanted::Boolean(false),
        Wanted::Equal(node) => message(node).map_or(wanted, |text| Wanted::Error(Some(text))),
        _ => wanted,
    };
    let expected = match wanted {
        Wanted::Unified(node) => {
            let r#type = unwrapper.r#type(node, 0).filter(|_| only_checks);
            let r#type = r#type.ok_or("its expected type is built by Racket code")?;
            return Ok((action, Expectation::Instance(r#type)));
        }
        Wanted::Error(text) => {
            let failure =
                Failure::of_message(text.and_then(|it| site.resolve(it).string()).unwrap_or(""));
            let needs_checking = !only_checks && (chain.runs || failure.is_of_a_checker());
            return Ok((
                if needs_checking { Action::Run } else { action },
                Expectation::Error(failure),
            ));
        }
        // A checker that gives false for a program without a type.
        Wanted::Boolean(false) if only_checks && !chain.is_a_guess => {
            return Ok((action, Expectation::Error(Failure::NoType)));
        }
        Wanted::Boolean(_) if only_checks => {
            return Err("it does not say which type it expects".into());
        }
        Wanted::Boolean(boolean) => {
            return Ok((action, Expectation::Value(ExpectedValue::Written(boolean.to_string()))));
        }
        Wanted::Equal(node) => node,
    };
    if let Some(other) = Chain::of(expected, site)
        .ok()
        .filter(|other| !only_checks && (other.evaluates || other.runs))
    {
        let anything = Expectation::Value(ExpectedValue::Written(String::new()));
        let other = case_of(other, expected.line(), (action, anything));
        return Ok((action, Expectation::SameAs(Box::new(other))));
    }
    let value = unwrapper.value(expected, 0).filter(|_| !only_checks);
    let is_constant = matches!(&value, Some(value) if value.is_surely_no_type());
    match unwrapper
        .r#type(expected, 0)
        .filter(|_| chain.checks && !is_constant && (value.is_none() || !chain.evaluates))
    {
        Some(r#type) => Ok((Action::Check, Expectation::Type(r#type))),
        None if only_checks => Err("its expected type is built by Racket code".into()),
        None => Ok((
            action,
            Expectation::Value(value.ok_or("its expected value is built by Racket code")?),
        )),
    }
}
