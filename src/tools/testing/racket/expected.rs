//! The values and types that tests expect, out of the constructors that courses wrap them in.

use super::document::Node;
use super::names::Site;
use super::roles::is_parser;
use crate::term::Construct;
use crate::term::constructs::*;
use crate::tools::testing::expectation::{ExpectedType, ExpectedValue};

const DEEPEST: usize = 200;
const FUNCTIONS: &str = "clos closure fun proc procedure cont continuation";
const WITH_STORES: &str = "v*s vxs value*store answer an-answer result";

/// The stems of the constructors of types: `arrowT`, `t-num`, `TNum`, `int-type`.
static TYPES: [(&Construct, &str); 7] = [
    (&NUMBER_TYPE, "num number int"),
    (&BOOLEAN_TYPE, "bool boolean"),
    (&VOID_TYPE, "void"),
    (&FUNCTION_TYPE, "arrow fun function proc -> >"),
    (&PAIR_TYPE, "pair pairof cross product prod *"),
    (&LIST_TYPE, "list listof"),
    (&BOX_TYPE, "box boxof ref refto"),
];

/// `name` in lower case, as it is and without each prefix or suffix.
pub(super) fn stems(name: &str, prefixes: &[&str], suffixes: &[&str]) -> Vec<String> {
    let name = name.to_lowercase();
    let without_prefix = prefixes.iter().filter_map(|prefix| name.strip_prefix(prefix));
    let without_suffix = suffixes.iter().filter_map(|suffix| name.strip_suffix(suffix));
    without_prefix.chain(without_suffix).chain([&name[..]]).map(str::to_owned).collect()
}

fn type_stems(name: &str) -> Vec<String> {
    stems(name, &["t", "t-", "t:", "ty-"], &["t", "te", "-t", "type", "-type"])
}

pub(super) fn is_among(stems: &[String], words: &str) -> bool {
    words.split(' ').any(|word| stems.iter().any(|stem| stem == word))
}

/// Reads expectations. It is for one test, since names can make a small file stand for a huge value.
pub(super) struct Unwrapper<'a, 'b> {
    pub site: Site<'a, 'b>,
    nodes_left: usize,
    /// Whether it has passed over some parts of a value, such as the body of a closure.
    pub is_partial: bool,
}

impl<'a, 'b> Unwrapper<'a, 'b> {
    pub fn new(site: Site<'a, 'b>) -> Self {
        Self { site, nodes_left: 100_000, is_partial: false }
    }

    pub fn enter(&mut self, node: Node<'a>, depth: usize) -> Option<Node<'a>> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        (depth < DEEPEST).then(|| self.site.resolve(node))
    }

    pub fn value(&mut self, node: Node<'a>, depth: usize) -> Option<ExpectedValue> {
        let node = self.enter(node, depth)?;
        if let Some(datum) = node.quoted() {
            return quoted_value(datum, depth);
        }
        let written = |text: &str| Some(ExpectedValue::Written(text.to_owned()));
        if let Some(text) = self.site.text(node) {
            return written(&text);
        }
        let (name, arguments) = node.call().or_else(|| Some((node.atom()?, Vec::new())))?;
        let stems = stems(name, &["a-", "v-"], &["v", "val", "-val", "-value"]);
        let is = |words| is_among(&stems, words);
        self.is_partial |=
            !arguments.is_empty() && (is(FUNCTIONS) || is(WITH_STORES) || is("box ref rec record"));
        let mut all = |nodes: &[Node<'a>]| {
            nodes.iter().map(|&it| self.value(it, depth + 1)).collect::<Option<Vec<_>>>()
        };
        match arguments[..] {
            [text] if is_parser(name) => written(&self.site.text(text)?),
            [only] if is("num number int bool boolean str string lit") || name.contains("->") => {
                all(&[only])?.pop()
            }
            [value, ..] if is(WITH_STORES) => all(&[value])?.pop(),
            [_, ..] if is(FUNCTIONS) => written("function"),
            [_] if is("box ref") => written("box"),
            [_, ..] if is("rec record") => written("record"),
            [] if is("true btrue") => written("true"),
            [] if is("false bfalse") => written("false"),
            [] if is("void") => written("void"),
            [] if is("empty null nil emptylist") => Some(ExpectedValue::List(Vec::new(), None)),
            [first, second] if is("pair cons") => {
                let mut halves = all(&[first, second])?;
                let second = halves.pop().map(Box::new);
                Some(ExpectedValue::List(halves, second))
            }
            _ if name == "list" && node.is_list() => {
                Some(ExpectedValue::List(all(&arguments)?, None))
            }
            [elements] if is("list") => all(&[elements])?.pop(),
            [tag, field] if is("variant") => {
                let (field, tag) = (all(&[field])?.pop()?, all(&[tag])?.pop()?);
                self.is_partial |= tag.is_surely_no_type();
                let tag = (!tag.is_surely_no_type()).then(|| tag.to_string());
                Some(ExpectedValue::Variant(tag, Box::new(field)))
            }
            _ => None,
        }
    }

    /// Whether a word is the constructor of a type, such as `numT`.
    pub fn names_a_type(word: &str) -> bool {
        let stems = type_stems(word);
        TYPES.iter().any(|(_, words)| is_among(&stems[..stems.len() - 1], words))
    }

    pub fn r#type(&mut self, node: Node<'a>, depth: usize) -> Option<ExpectedType> {
        let node = self.enter(node, depth).filter(|node| !node.is_constant())?;
        if let Some(text) = self.site.text(node) {
            return Some(ExpectedType::Written(text));
        }
        let (name, arguments) = node.call().or_else(|| Some((node.atom()?, Vec::new())))?;
        let stems = type_stems(name);
        if let [only] = arguments[..]
            && (is_parser(name) || is_among(&stems, "id defined some"))
        {
            return self.r#type(only, depth + 1);
        }
        let &(construct, _) = TYPES.iter().find(|(_, words)| is_among(&stems, words))?;
        let arguments = arguments.into_iter().flat_map(spread).map(|it| self.r#type(it, depth + 1));
        let arguments: Vec<_> = arguments.collect::<Option<_>>()?;
        let has_them_all = arguments.len() == construct.parts.len()
            || *construct == FUNCTION_TYPE && !arguments.is_empty();
        has_them_all.then_some(ExpectedType::Made(construct, arguments))
    }
}

/// A datum is a Scheme value, unless it starts with a word, as `{pair 1 2}` does.
pub(super) fn quoted_value(datum: Node, depth: usize) -> Option<ExpectedValue> {
    let items = datum.items();
    if !datum.is_list() || datum.head().is_some() && !items[0].is_constant() {
        let text = datum.string().map(str::to_owned).or_else(|| datum.text(&|_| None))?;
        return Some(ExpectedValue::Written(text));
    }
    let value = |&item: &Node| (depth < DEEPEST).then(|| quoted_value(item, depth + 1))?;
    let (elements, rest) = match &items[..] {
        [elements @ .., dot, rest] if dot.atom() == Some(".") => {
            (elements, Some(Box::new(value(rest)?)))
        }
        elements => (elements, None),
    };
    Some(ExpectedValue::List(elements.iter().map(value).collect::<Option<_>>()?, rest))
}

/// The items of a list that is written out, or else the argument itself.
pub(super) fn spread(argument: Node) -> Vec<Node> {
    match argument.call() {
        Some(("list", several)) => several,
        _ if argument.atom() == Some("empty") => Vec::new(),
        _ if argument.quoted().is_some_and(|it| it.written() == "()") => Vec::new(),
        _ => vec![argument],
    }
}
