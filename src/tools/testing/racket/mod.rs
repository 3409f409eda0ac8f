//! Finding the tests in a Racket or Scheme file, without running any of it.

mod chain;
mod document;
mod expected;
mod forms;
mod lists;
mod names;
mod reader;
mod roles;
mod surroundings;
mod trees;

#[cfg(feature = "cli")]
pub(super) use roles::mentions;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::forms::Dialect;
use super::{TestCase, TestFile};
use document::Node;
use forms::{compared, is_test_form, test_of};
use names::{Meaning, Names, Site, function_defined};

/// The forms whose items are run in turn, each with how many items come before those.
const SEQUENCES: [(&str, usize); 4] = [
    ("begin test-begin time thunk", 1),
    ("module+ define lambda λ let let* letrec local when unless parameterize for", 2),
    ("test-case test-suite define-test-suite define-syntax-rule with-handlers", 2),
    ("module module*", 3),
];

pub(super) fn tests(text: &str) -> Result<TestFile, (usize, String)> {
    if text.starts_with("#reader") && text.lines().next().is_some_and(|line| line.contains("WXME"))
    {
        let remedy = "in DrRacket, choose File, Save Other, Save Definitions as Text";
        return Err((1, format!("this is in DrRacket's graphical format; {remedy}")));
    }
    let document = reader::read(text)?;
    let (root, mut found) = (Node::root(&document), Vec::new());
    let names = Names::of(root);
    let (mut forms, mut calls) = (Vec::new(), FxHashMap::<&str, Vec<Node>>::default());
    // The definition of the outermost function with parameters that has been entered.
    let mut helper: Option<(&str, Node)> = None;
    let is_bare = |node, parent: Node| {
        let is_outermost =
            parent.index == 0 || parent.head().is_some_and(|it| it.starts_with("module"));
        is_outermost
            && compared(node).is_some()
            && test_of(node, Site { names: &names, call: None }).is_ok()
    };
    let is_test = |node, parent| {
        is_test_form(node) && stands_as_a_test(node, parent, &names) || is_bare(node, parent)
    };
    for (node, parent) in root.code() {
        let here = node.range().start;
        helper = helper.filter(|(_, definition)| definition.range().contains(&here));
        let defined = function_defined(node).filter(|(_, parameters)| !parameters.is_empty());
        helper = helper.or(defined.map(|(name, _)| (name, node)));
        if let Some(head) = node.head().filter(|&head| helper.is_none_or(|(name, _)| name != head))
        {
            calls.entry(head).or_default().push(node);
        }
        if forms.last().is_some_and(|(form, _): &(Node, _)| form.range().contains(&here)) {
            continue;
        } else if is_test(node, parent) {
            forms.push((node, helper.map(|(name, _)| name)));
        } else if let Some((title, entries)) = lists::entries(node, parent) {
            found.extend(lists::tests_of(title, &entries));
        }
    }
    found.extend(of_forms(&forms, &calls, &names));
    found.sort_by_key(|&(line, _)| line);
    let mut file = TestFile::of(found);
    let dialect = Arc::new(dialect_of(root, text, &file.cases));
    file.cases.iter_mut().for_each(|case| case.dialect = dialect.clone());
    Ok(file)
}

fn dialect_of(root: Node, text: &str, cases: &[TestCase]) -> Dialect {
    let (mut keywords, mut names) =
        (Vec::new(), Vec::from_iter(cases.iter().filter_map(|it| it.name.clone())));
    names.extend(text.lines().find_map(|line| line.strip_prefix("#lang ")).map(str::to_owned));
    for (node, parent) in root.code() {
        let defined = function_defined(node).map(|(name, _)| name);
        let variant = node
            .head()
            .filter(|_| matches!(parent.head(), Some("define-type" | "define-datatype")));
        let r#type =
            node.item(1).and_then(Node::atom).filter(|_| node.head() == Some("define-type"));
        names.extend(defined.or(variant).or(r#type).map(str::to_owned));
        if defined.is_some_and(roles::is_parser) {
            let data = node.code().filter_map(|(inner, _)| inner.quoted());
            let words = data.filter_map(|datum| datum.atom().or(datum.head()));
            let is_a_keyword =
                |word: &&str| !word.starts_with(char::is_uppercase) && !roles::is_parser(word);
            keywords.extend(words.filter(is_a_keyword).map(str::to_owned));
        }
    }
    let answered = cases.iter().filter(|case| !case.expects_an_error() && case.sketch.is_none());
    Dialect {
        keywords,
        names,
        programs: answered.map(|case| (case.program.clone(), case.demands[0].0)).collect(),
    }
}

/// A test in a function is one test for each call of that function.
fn of_forms<'a>(
    forms: &[(Node<'a>, Option<&'a str>)],
    calls: &FxHashMap<&'a str, Vec<Node<'a>>>,
    names: &Names<'a>,
) -> Vec<(usize, Result<TestCase, String>)> {
    let helpers: rustc_hash::FxHashSet<&str> =
        forms.iter().filter_map(|&(_, helper)| helper).collect();
    let mut found = Vec::new();
    for &(form, helper) in forms {
        if form.head().is_some_and(|head| helpers.contains(head)) {
            continue;
        }
        let test = |call: Option<Node<'a>>| {
            (call.unwrap_or(form).line(), test_of(form, Site { names, call }))
        };
        match helper.and_then(|name| calls.get(name)) {
            Some(calls) => found.extend(calls.iter().map(|&call| test(Some(call)))),
            None => found.push(test(None)),
        }
    }
    found
}

/// `test` is also a common name for a field, a parameter or a variable.
fn stands_as_a_test<'a>(form: Node<'a>, parent: Node<'a>, names: &Names<'a>) -> bool {
    let head = form.head().unwrap_or("");
    if matches!(names.find(head, form), Some(Meaning::Parameter(..) | Meaning::Value(_))) {
        return false;
    }
    let is_in_turn = |&(heads, before): &(&str, usize)| {
        parent.head().is_some_and(|head| heads.split(' ').any(|known| known == head))
            && parent.item(before).is_some_and(|first| form.index >= first.index)
    };
    parent.index == 0
        || SEQUENCES.iter().any(is_in_turn)
        || test_of(form, Site { names, call: None }).is_ok()
}

/// Whether a text that cannot be read seems to have tests in it.
#[cfg(feature = "cli")]
pub(crate) fn mentions_tests(text: &str) -> bool {
    const SIGNS: [&str; 8] = [
        "(test ",
        "(test\n",
        "(test/",
        "(check-e",
        "#\"test",
        "tests-for-",
        "test-list",
        "test-suite",
    ];
    let code: String =
        text.lines().flat_map(|line| [line.split(';').next().unwrap_or(""), "\n"]).collect();
    SIGNS.into_iter().chain(["(add-test"]).any(|sign| code.contains(sign))
}
