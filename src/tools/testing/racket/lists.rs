//! EOPL's lists of tests, whose entries are a name, a program, and its value, its type or both.

use super::super::expectation::{Expectation, ExpectedType};
use super::super::failure::Failure;
use super::super::{Action, TestCase};
use super::document::Node;
use super::expected::quoted_value;
use super::roles::mentions;

/// What the name of a list of tests is likely to hold.
const TEST_WORDS: &str = "test tests check suite cases";

/// The entries that `node` holds, with the name that they go by.
pub(super) fn entries<'a>(node: Node<'a>, parent: Node<'a>) -> Option<(&'a str, Vec<Node<'a>>)> {
    node.head()?;
    let is_defined = matches!(parent.head(), Some("define" | "set!"));
    let owner = if is_defined { parent.item(1).and_then(Node::atom) } else { parent.head() };
    let (title, entries) = match (node.quoted(), node.call()) {
        (Some(datum), _) if is_entry(datum) => (owner?, vec![datum]),
        (Some(datum), _) => (owner?, datum.items()),
        (_, Some((head, _))) if head.starts_with("add-test") && fields(node).is_some() => {
            (head, vec![node])
        }
        // A macro that takes entries without quotes, as `check-run` does.
        (_, Some((head, arguments)))
            if head.starts_with("check") && arguments.iter().all(|&it| is_entry(it)) =>
        {
            (head, arguments)
        }
        _ => return None,
    };
    let programs =
        || entries.iter().filter_map(|&entry| fields(entry)).map(|(_, program, _)| program);
    let holds_tests = match mentions(title, TEST_WORDS) {
        true => {
            programs().next().is_some() || title.starts_with("tests-for-") && !entries.is_empty()
        }
        false => {
            2 * programs().count() > entries.len() && programs().any(|it| it.contains(['(', '{']))
        }
    };
    holds_tests.then_some((title, entries))
}

fn is_entry(node: Node) -> bool {
    fields(node).is_some()
}

/// The name, the program, and the one or two expectations.
fn fields<'a>(entry: Node<'a>) -> Option<(Node<'a>, &'a str, Vec<Node<'a>>)> {
    let is_call = entry.head().is_some_and(|head| head.starts_with("add-test"));
    let items: Vec<Node> = entry
        .items()
        .into_iter()
        .skip(usize::from(is_call))
        .map(|it| it.quoted().unwrap_or(it))
        .collect();
    match items[..] {
        [name, program, ref expected @ ..]
            if !name.is_list() && matches!(expected.len(), 1 | 2) =>
        {
            Some((name, program.string()?, expected.to_vec()))
        }
        _ => None,
    }
}

/// A value is made of constants, and a type of words.
fn is_type(field: Node) -> bool {
    let is_word = |(node, _): (Node, Node)| {
        !node.is_constant()
            && node.atom().is_some_and(|atom| {
                !matches!(atom, "." | "error" | "dontrun" | "function" | "procedure")
            })
    };
    field.code().any(is_word) && !field.code().any(|(node, _)| node.is_constant())
}

/// The test that each entry is, or why it is skipped.
pub(super) fn tests_of(title: &str, entries: &[Node]) -> Vec<(usize, Result<TestCase, String>)> {
    let all_fields = || entries.iter().filter_map(|&entry| fields(entry));
    let (is_for_run, is_for_check) =
        (mentions(title, "run"), mentions(title, "for-check type types"));
    let has_types = all_fields().any(|(.., expected)| expected.into_iter().any(is_type));
    let test = |entry: Node| {
        let (name, program, expected) =
            fields(entry).ok_or("it is not a name, a program and a result")?;
        let is_checked = |field| {
            !is_for_run
                && (is_for_check || is_type(field) || has_types && field.atom() == Some("error"))
        };
        let demands = match expected[..] {
            [value, r#type] if is_type(r#type) && !is_type(value) => {
                vec![checked(r#type), run(value)]
            }
            [r#type, value] => vec![checked(r#type), run(value)],
            _ => {
                vec![if is_checked(expected[0]) { checked(expected[0]) } else { run(expected[0]) }]
            }
        };
        let demands: Vec<_> = demands.into_iter().flatten().collect();
        if demands.is_empty() {
            return Err("it expects nothing that can be tried".into());
        }
        let name = name.string().unwrap_or(name.written()).to_owned();
        Ok(TestCase::of_course(entry.line(), Some(name), program, demands))
    };
    entries.iter().map(|&entry| (entry.line(), test(entry))).collect()
}

fn checked(field: Node) -> Option<(Action, Expectation)> {
    let text = || field.string().map(str::to_owned).or_else(|| field.text(&|_| None));
    let r#type = || Some(Expectation::Type(ExpectedType::Written(text()?)));
    Some((Action::Check, special(field).unwrap_or_else(r#type)?))
}

/// The book runs a program without checking it.
fn run(field: Node) -> Option<(Action, Expectation)> {
    let value = || quoted_value(field, 0).map(Expectation::Value);
    Some((Action::Evaluate, special(field).unwrap_or_else(value)?))
}

/// What a field expects, if it is one of the book's two special words.
fn special(field: Node) -> Option<Option<Expectation>> {
    match field.atom()? {
        "error" => Some(Some(Expectation::Error(Failure::of_message("")))),
        "dontrun" => Some(None),
        _ => None,
    }
}
