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

fn is_one_of(head: &str, heads: &str) -> bool {
    heads.split(' ').any(|known| known == head)
}

pub(super) fn is_test_form(node: Node) -> bool {
    node.head().is_some_and(|head| {
        [EQUALITIES, ERRORS, BOOLEANS, OTHERS].iter().any(|heads| is_one_of(head, heads))
    })
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Equal(Node<'a>),
    Boolean(bool),
    /// With its message, or with a predicate.
    Error(Option<Node<'a>>),
}

/// The test that `form` is, or why it is skipped.
pub(super) fn test_of<'a>(form: Node<'a>, site: Site<'a, '_>) -> Result<TestCase, String> {
    let (head, mut arguments) = form.call().unwrap_or_default();
    let name = (head.starts_with("test-") && !arguments.is_empty()).then(|| arguments.remove(0));
    let (subject, wanted) = match arguments[..] {
        [subject, arrow, other] if arrow.atom() == Some("=>") => (subject, Wanted::Equal(other)),
        [other, arrow, subject] if arrow.atom() == Some("<=") => (subject, Wanted::Equal(other)),
        [subject, arrow, text] if arrow.atom() == Some("=error>") => {
            (subject, Wanted::Error(Some(text)))
        }
        [one, other, ..] if is_one_of(head, EQUALITIES) => match Chain::of(other, site) {
            Ok(_) if Chain::of(one, site).is_err() => (other, Wanted::Equal(one)),
            _ => (one, Wanted::Equal(other)),
        },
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
    let chain = Chain::of(subject, site)?;
    let demand = demand(&chain, wanted, site)?;
    let name = name.and_then(Node::string).map(str::to_owned);
    Ok(TestCase::of_course(site.call.unwrap_or(form).line(), name, &chain.program, vec![demand]))
}

fn demand<'a>(
    chain: &Chain,
    wanted: Wanted<'a>,
    site: Site<'a, '_>,
) -> Result<(Action, Expectation), String> {
    let only_checks = chain.checks && !chain.evaluates && !chain.runs;
    let action = match () {
        () if only_checks => Action::Check,
        () if chain.checks || !chain.evaluates => Action::Run,
        () => Action::Evaluate,
    };
    let is_false = |node| matches!(site.resolve(node).atom(), Some("#f" | "#false" | "false"));
    let expected = match wanted {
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
        Wanted::Boolean(false) if only_checks => {
            return Ok((action, Expectation::Error(Failure::NoType)));
        }
        Wanted::Equal(node) if only_checks && is_false(node) => {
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
    let value = Unwrapper::new(site).value(expected, 0).filter(|_| !only_checks);
    let is_constant = matches!(&value, Some(value) if value.is_surely_no_type());
    match Unwrapper::new(site)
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
