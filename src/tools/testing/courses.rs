//! Finding the tests among the data of a Racket or Scheme file.

use super::expectation::{Expectation, Failure};
use super::reader::{Data, Datum, Kind};
use super::{Action, TestCase, TestFile};
use crate::source::Source;

pub(super) fn tests(data: &Data) -> TestFile {
    let mut file = TestFile::default();
    let mut add = |case: Option<TestCase>| match case {
        Some(case) => file.cases.push(case),
        None => file.skipped += 1,
    };
    let mut pending = vec![&data.all[0]];
    while let Some(datum) = pending.pop() {
        let elements = data.elements(datum);
        let action = match elements.iter().take(2).map(|it| data.atom(it)).collect::<Vec<_>>()[..] {
            _ if datum.is_quoted => continue,
            [Some("test"), ..] if !std::ptr::eq(datum, &data.all[0]) => {
                add(racket_test(data, datum.line, &elements));
                continue;
            }
            [Some("define"), Some("tests-for-run")] => Action::RunUnchecked,
            [Some("define"), Some("tests-for-check")] => Action::Check,
            _ => {
                pending.extend(elements.into_iter().rev());
                continue;
            }
        };
        let entries =
            elements.get(2).map(|list| data.elements(data.unquoted(list))).unwrap_or_default();
        entries.into_iter().for_each(|entry| add(eopl_test(data, entry, action)));
    }
    file
}

/// `(test (run "…") => value)`, or the same with `=error> "text"`.
fn racket_test(data: &Data, line: usize, elements: &[&Datum]) -> Option<TestCase> {
    let [_, call, arrow, expected] = elements[..] else { return None };
    let [run, Datum { kind: Kind::String(program), .. }] = data.elements(call)[..] else {
        return None;
    };
    let expectation = match (data.atom(run)?, data.atom(arrow)?, &expected.kind) {
        ("run", "=error>", Kind::String(message)) => {
            Expectation::Error(Failure::of_message(message))
        }
        ("run", "=>", Kind::String(text)) => Expectation::Value(text.clone()),
        // A name or a call would need Racket to evaluate it.
        ("run", "=>", Kind::Atom) if is_constant(data.written(expected)) || expected.is_quoted => {
            Expectation::Value(data.written(expected).to_owned())
        }
        _ => return None,
    };
    Some(TestCase {
        line,
        name: None,
        program: Source::new("test", program),
        action: Action::Run,
        expectations: vec![expectation],
    })
}

fn is_constant(atom: &str) -> bool {
    crate::Number::read(atom).is_some()
        || ["#t", "#f", "#true", "#false", "true", "false"].contains(&atom)
}

/// `(name "program" expected)`.
fn eopl_test(data: &Data, entry: &Datum, action: Action) -> Option<TestCase> {
    let [name, Datum { kind: Kind::String(program), .. }, expected] = data.elements(entry)[..]
    else {
        return None;
    };
    let expectation = match (data.atom(expected), action) {
        (Some("error"), _) => Expectation::Error(Failure::Any),
        (_, Action::Check) => Expectation::Type(data.rewritten(expected, "")),
        _ => Expectation::Value(data.rewritten(expected, "list").replace("list()", "emptylist")),
    };
    let name = Some(data.written(name).to_owned());
    Some(TestCase {
        line: entry.line,
        name,
        program: Source::new("test", program),
        action,
        expectations: vec![expectation],
    })
}

impl Data<'_> {
    fn elements(&self, datum: &Datum) -> Vec<&Datum> {
        match &datum.kind {
            Kind::List(elements) => elements.iter().map(|&index| &self.all[index]).collect(),
            _ => Vec::new(),
        }
    }

    fn written(&self, datum: &Datum) -> &str {
        &self.text[datum.range.clone()]
    }

    fn atom(&self, datum: &Datum) -> Option<&str> {
        matches!(datum.kind, Kind::Atom).then(|| self.written(datum))
    }

    fn unquoted<'a>(&'a self, datum: &'a Datum) -> &'a Datum {
        match self.elements(datum)[..] {
            [quote, inside] if self.atom(quote) == Some("quote") => inside,
            _ => datum,
        }
    }

    /// A datum on one line and without comments, with `prefix` before each list.
    fn rewritten(&self, datum: &Datum, prefix: &str) -> String {
        let (mut text, mut pending) = (String::new(), vec![Some(datum)]);
        while let Some(next) = pending.pop() {
            if next.is_some() && !text.is_empty() && !text.ends_with('(') {
                text.push(' ');
            }
            match next.map(|datum| (datum, self.written(datum))) {
                None => text.push(')'),
                Some((list @ Datum { kind: Kind::List(_), .. }, _)) => {
                    text.extend([prefix, "("]);
                    pending.push(None);
                    pending.extend(self.elements(list).into_iter().rev().map(Some));
                }
                Some((_, "#t")) => text.push_str("true"),
                Some((_, "#f")) => text.push_str("false"),
                Some((_, written)) => text.push_str(written),
            }
        }
        text
    }
}
