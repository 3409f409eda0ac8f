//! What a test gives beside its program: an environment, a store, a continuation or functions.

use super::document::Node;
use super::expected::{Unwrapper, spread};
use super::names::{Site, is_lambda};
use super::reader;
use super::roles::{is_parser, mentions};
use crate::term::constructs::{BOOLEAN_TYPE, FALSE, LET, LETREC, NUMBER_TYPE, TRUE};
use crate::tools::testing::expectation::{ExpectedType, ExpectedValue};
use crate::tools::testing::sketch::{Piece, Sketch};

/// The words in the name of an environment, a store or a continuation that holds nothing.
const BLANKS: &str = "mt empty null init initial done end";
/// The words in the name of what adds to an environment.
const EXTENDERS: &str = "extend bind tbind asub sub env cons binding";

/// Whether an argument is an empty environment or store, or the last continuation.
pub(super) fn is_blank<'a>(argument: Node<'a>, site: Site<'a, '_>) -> bool {
    let value = site.resolve(argument);
    if let Some(text) = site.text(value) {
        return text == "()" || text == "{}";
    }
    let is_named_so =
        |name: &str| mentions(name, BLANKS) || name.starts_with("mt") || name.starts_with("empty");
    let is_bare = |(name, arguments): (&str, Vec<Node>)| {
        arguments.is_empty() && (is_named_so(name) || name == "list" || mentions(name, "env hash"))
    };
    let is_identity = is_lambda(value) && value.items().last().is_some_and(|it| !it.is_list());
    value.call().is_some_and(is_bare)
        || is_identity
        || [argument.atom(), value.atom()].into_iter().flatten().any(is_named_so)
}

impl<'a> Unwrapper<'a, '_> {
    /// `program` with what an argument binds around it, if all of that is understood.
    pub fn surrounded(&mut self, program: Sketch, argument: Node<'a>) -> Option<Sketch> {
        self.within_environment(program.clone(), argument, 0)
            .or_else(|| self.with_functions(program, argument))
    }

    fn within_environment(
        &mut self,
        mut program: Sketch,
        node: Node<'a>,
        depth: usize,
    ) -> Option<Sketch> {
        if is_blank(node, self.site) {
            return Some(program);
        }
        let (name, arguments) = self.enter(node, depth)?.call()?;
        (mentions(name, EXTENDERS) || name == "list").then_some(())?;
        let mut rest = &arguments[..];
        if let [name, value, later @ ..] = rest
            && let Some(name) = name.quoted().and_then(Node::atom)
        {
            let value = self.sample(*value, depth)?;
            let pieces = [
                Piece::Rows(1),
                Piece::Name(name.into()),
                Piece::Type(None),
                Piece::Term(value),
                Piece::Term(program),
            ];
            (program, rest) = (Sketch::Node(&LET, pieces.into()), later);
        }
        rest.iter()
            .try_fold(program, |program, &outer| self.within_environment(program, outer, depth + 1))
    }

    /// A number or a boolean; or for the type of those, one of them.
    fn sample(&mut self, node: Node<'a>, depth: usize) -> Option<Sketch> {
        let text = match (self.value(node, depth), self.r#type(node, depth)) {
            (Some(ExpectedValue::Written(text)), _) => text,
            (_, Some(ExpectedType::Made(made, _))) if *made == NUMBER_TYPE => "0".into(),
            (_, Some(ExpectedType::Made(made, _))) if *made == BOOLEAN_TYPE => "#t".into(),
            _ => return None,
        };
        Some(match text.trim_start_matches('#') {
            "t" | "true" => Sketch::Node(&TRUE, Vec::new()),
            "f" | "false" => Sketch::Node(&FALSE, Vec::new()),
            _ => crate::Number::read(&text).map(|_| Sketch::Number(text))?,
        })
    }

    fn with_functions(&mut self, program: Sketch, node: Node<'a>) -> Option<Sketch> {
        let definitions = spread(self.site.resolve(node));
        let mut pieces = vec![Piece::Rows(definitions.len())];
        for definition in definitions {
            let (names, body) = self.function(definition)?;
            let (name, parameters) = names.split_first()?;
            pieces.extend([Piece::Name(name.clone()), Piece::Rows(parameters.len())]);
            pieces.extend(
                parameters.iter().flat_map(|it| [Piece::Name(it.clone()), Piece::Type(None)]),
            );
            pieces.extend([Piece::Type(None), Piece::Term(body)]);
        }
        pieces.push(Piece::Term(program));
        Some(Sketch::Node(&LETREC, pieces))
    }

    /// The names and the body of a first-order function: `{deffun {f x} BODY}`, or `(fd 'f 'x TREE)`.
    fn function(&mut self, node: Node<'a>) -> Option<(Vec<String>, Sketch)> {
        let (site, node) = (self.site, self.enter(node, 0)?);
        let names = |nodes: Vec<Node>| {
            nodes.iter().map(|it| Some(it.atom()?.to_owned())).collect::<Option<_>>()
        };
        let Some(text) = site.text(node) else {
            let (head, mut arguments) = node.call()?;
            let last = arguments.pop()?;
            if is_parser(head) && arguments.is_empty() {
                return site.text(last).and_then(|_| self.function(last));
            }
            let symbols = arguments.into_iter().flat_map(spread).map(Node::quoted);
            mentions(head, "fd fundef deffun").then_some(())?;
            return Some((names(symbols.collect::<Option<_>>()?)?, self.tree(last, 0)?));
        };
        let document = reader::read(&text).ok()?;
        let [whole] = Node::root(&document).items()[..] else { return None };
        let [_, header, body] = whole.items()[..] else { return None };
        whole.head().filter(|head| head.starts_with("def"))?;
        Some((names(header.items())?, Sketch::Text(body.written().into())))
    }
}
