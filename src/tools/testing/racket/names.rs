//! What the names of a Racket file stand for, as far as that shows without running it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::document::Node;

/// How many names are followed to reach a value, and how many bindings of one name are looked at.
const ALIASES: usize = 32;
const BINDINGS: usize = 1_000;
/// How many lists one program may be put together from.
const ASSEMBLED: usize = 50;

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    Value(Node<'a>),
    /// The `define` or `lambda` that makes it.
    Function(Node<'a>),
    /// The name of its function if that has one, and its place among the parameters.
    Parameter(Option<&'a str>, usize),
}

#[derive(Default)]
pub(super) struct Names<'a> {
    /// The bindings of each name, each with where it is made and where it is in scope.
    bindings: FxHashMap<&'a str, Vec<Binding<'a>>>,
}

type Binding<'a> = (usize, Range<usize>, Meaning<'a>);

/// The names as one test sees them.
#[derive(Clone, Copy)]
pub(super) struct Site<'a, 'b> {
    pub names: &'b Names<'a>,
    /// The call that gives the parameters their values, if the test is in a function.
    pub call: Option<Node<'a>>,
}

pub(super) fn is_lambda(node: Node) -> bool {
    matches!(node.head(), Some("lambda" | "λ" | "lambda:" | "thunk"))
}

/// The name and the parameters of the function that `node` defines.
pub(super) fn function_defined<'a>(node: Node<'a>) -> Option<(&'a str, Vec<Node<'a>>)> {
    node.head().filter(|head| matches!(*head, "define" | "define-syntax-rule"))?;
    let (target, value) = (node.item(1)?, node.item(2)?);
    target
        .call()
        .or_else(|| Some((target.atom().filter(|_| is_lambda(value))?, value.item(1)?.items())))
}

impl<'a> Names<'a> {
    pub fn of(root: Node<'a>) -> Self {
        let mut names = Self::default();
        for (node, parent) in root.code() {
            let Some((head, arguments)) = node.call() else { continue };
            // All the `module+` forms of one name are one module.
            let scope =
                if parent.head() == Some("module+") { root.range() } else { parent.range() };
            match (function_defined(node), &arguments[..]) {
                (Some((name, parameters)), _) => {
                    names.bind(name, node, scope, Meaning::Function(node));
                    names.bind_parameters(Some(name), &parameters, node);
                }
                (_, &[name, .., value]) if matches!(head, "define" | "set!") => {
                    names.bind(name.written(), node, scope, Meaning::Value(value))
                }
                (_, [parameters, ..])
                    if is_lambda(node)
                        && head != "thunk"
                        && (parent.head() != Some("define")
                            || parent.item(1).is_some_and(Node::is_list)) =>
                {
                    names.bind_parameters(None, &parameters.items(), node)
                }
                (_, [clauses, ..]) if matches!(head, "let" | "let*" | "letrec") => {
                    for clause in clauses.items() {
                        if let [name, .., value] = clause.items()[..] {
                            let scope = clause.range().end..node.range().end;
                            names.bind(name.written(), clause, scope, Meaning::Value(value));
                        }
                    }
                }
                _ => {}
            }
        }
        names.bindings.values_mut().for_each(|all| all.sort_by_key(|&(place, ..)| place));
        names
    }

    fn bind(&mut self, name: &'a str, binder: Node, scope: Range<usize>, meaning: Meaning<'a>) {
        self.bindings.entry(name).or_default().push((binder.range().start, scope, meaning));
    }

    fn bind_parameters(&mut self, function: Option<&'a str>, parameters: &[Node<'a>], scope: Node) {
        for (index, parameter) in parameters.iter().enumerate() {
            if let Some(name) = parameter.atom().or(parameter.head()) {
                self.bind(name, *parameter, scope.range(), Meaning::Parameter(function, index));
            }
        }
    }

    /// The binding of `name` that was made last before `user`, or else first after it.
    pub fn find(&self, name: &str, user: Node) -> Option<Meaning<'a>> {
        let (all, here) = (self.bindings.get(name)?, user.range().start);
        let (earlier, later) = all.split_at(all.partition_point(|&(place, ..)| place <= here));
        let mut nearest = earlier.iter().rev().take(BINDINGS).chain(later.iter().take(BINDINGS));
        nearest.find(|(_, scope, _)| scope.contains(&here)).map(|&(.., meaning)| meaning)
    }
}

impl<'a> Site<'a, '_> {
    /// What `node` is defined as, if it is such a name; or else `node` itself.
    pub fn resolve(self, node: Node<'a>) -> Node<'a> {
        let definition = |node: &Node<'a>| match self.names.find(node.atom()?, *node)? {
            Meaning::Value(value) => Some(value),
            Meaning::Parameter(Some(function), index) => {
                self.call.filter(|call| call.head() == Some(function))?.item(1 + index)
            }
            _ => None,
        };
        std::iter::successors(Some(node), definition).take(ALIASES).last().unwrap_or(node)
    }

    /// The text that a string holds, or that a constant or a quoted datum is written as.
    pub fn text(self, node: Node<'a>) -> Option<String> {
        self.text_within(node, &mut { ASSEMBLED })
    }

    /// A datum may be put together from `lists` of others.
    fn text_within(self, node: Node<'a>, lists: &mut usize) -> Option<String> {
        let datum = |node| {
            let node = self.resolve(node);
            node.quoted().or(node.is_constant().then_some(node))
        };
        let node = self.resolve(node);
        if let Some(("string-append", pieces)) = node.call() {
            return pieces.into_iter().map(|piece| self.resolve(piece).string()).collect();
        }
        if let Some(("list->s-exp", arguments)) = node.call() {
            *lists = lists.checked_sub(1)?;
            let (_, items) = arguments.first()?.call().filter(|(head, _)| *head == "list")?;
            let items = items.into_iter().map(|item| self.text_within(item, lists));
            return Some(format!("{{{}}}", items.collect::<Option<Vec<_>>>()?.join(" ")));
        }
        node.string().map(str::to_owned).or_else(|| datum(node)?.text(&datum))
    }
}
