//! Programs that are written with the constructors of their tree, as `(add (num 1) (id 'x))` is.

use super::super::expectation::ExpectedType;
use super::super::sketch::{Piece, Sketch};
use super::document::Node;
use super::expected::{Unwrapper, is_among, spread, stems};
use super::names::Meaning;
use crate::term::calculus::{PROJECT, RECORD};
use crate::term::constructs::*;
use crate::term::control::{LET_CC, RAISE, TRY};
use crate::term::{Construct, Part, Role};

/// The stems of the constructors: `addE`, `Add`, `diff-exp`. The first whose parts fit counts.
static CONSTRUCTORS: [(&Construct, &str); 34] = [
    (&VARIABLE, "id var variable"),
    (&ADD, "add plus sum"),
    (&SUBTRACT, "sub minus diff"),
    (&MULTIPLY, "mul mult times"),
    (&DIVIDE, "div"),
    (&EQUAL, "eq equal"),
    (&LESS, "lt less"),
    (&IS_ZERO, "zero?"),
    (&IF, "if ifthenelse iff"),
    (&IF_ZERO, "if0"),
    (&FUNCTION, "fun lam lambda proc"),
    (&CALL, "app call"),
    (&LET, "with let"),
    (&REC, "rec letrec"),
    (&LETREC, "letrec"),
    (&PAIR, "pair"),
    (&FIRST, "fst"),
    (&SECOND, "snd"),
    (&LIST, "lst"),
    (&CONS, "cons"),
    (&EMPTY, "empty"),
    (&HEAD, "first car"),
    (&TAIL, "rest cdr"),
    (&BOX, "box newbox newref"),
    (&UNBOX, "unbox openbox deref"),
    (&SET_BOX, "setbox set-box setref"),
    (&SET, "set assign"),
    (&BEGIN, "begin seq seqn"),
    (&RECORD, "record"),
    (&PROJECT, "get"),
    (&WITH_TYPE, "with-type withtype"),
    (&CASES, "cases typecase"),
    (&LET_CC, "withcc let/cc letcc"),
    (&TRY, "try try1"),
];

/// The arguments of a constructor, by their kinds. Each is taken from its end.
#[derive(Clone, Default)]
struct Arguments {
    names: Vec<String>,
    types: Vec<Option<ExpectedType>>,
    terms: Vec<Sketch>,
}

impl<'a> Unwrapper<'a, '_> {
    pub fn tree(&mut self, node: Node<'a>, depth: usize) -> Option<Sketch> {
        let node = self.enter(node, depth)?;
        let (name, written) = node.call()?;
        if matches!(self.site.names.find(name, node), Some(Meaning::Function(_))) {
            return None;
        }
        let stems = stems(name, &[], &["e", "c", "s", "i", "-exp", "-expr", "exp"]);
        let (is, mut arguments) = (|words| is_among(&stems, words), Arguments::default());
        if let [only] = written[..]
            && is("num number const lit bool boolean")
        {
            return constant(self.site.resolve(only));
        }
        let site = self.site;
        for argument in written.into_iter().flat_map(|it| spread(site.resolve(it))).rev() {
            let argument = self.site.resolve(argument);
            if let Some(symbol) = argument.quoted() {
                arguments.names.push(symbol.atom()?.to_owned());
            } else if argument.head().is_some_and(|head| super::roles::mentions(head, "guess")) {
                arguments.types.push(None);
            } else if let Some(term) = crate::term::descend(|| self.tree(argument, depth + 1)) {
                arguments.terms.push(term);
            } else {
                arguments.types.push(Some(self.r#type(argument, depth + 1)?));
            }
        }
        let node = |construct, terms: Vec<Sketch>| {
            Some(Sketch::Node(construct, terms.into_iter().map(Piece::Term).collect()))
        };
        match (&arguments.terms[..], &arguments.names[..]) {
            ([], []) if is("true") => return node(&TRUE, Vec::new()),
            ([], []) if is("false") => return node(&FALSE, Vec::new()),
            ([only], []) if is("not") => {
                return node(
                    &IF,
                    vec![only.clone(), node(&FALSE, Vec::new())?, node(&TRUE, Vec::new())?],
                );
            }
            // An exception that carries nothing.
            ([], []) if is("throw") => {
                return Some(Sketch::Node(
                    &RAISE,
                    vec![Piece::Type(None), Piece::Term(Sketch::Number("0".into()))],
                ));
            }
            ([_, _], []) if is("try try1") => arguments.names.push("thrown".into()),
            // A first-order call has the name of its function.
            (_, [name]) if is("app call") => {
                arguments.terms.push(Sketch::Node(&VARIABLE, vec![Piece::Name(name.clone())]));
                arguments.names.clear();
            }
            _ => {}
        }
        let mut known = CONSTRUCTORS.iter().filter(|(_, words)| is(words));
        known.find_map(|(construct, _)| arguments.as_parts_of(construct))
    }
}

/// A number or a boolean, as a program.
pub(super) fn constant(node: Node) -> Option<Sketch> {
    Some(match node.atom().filter(|_| node.is_constant())? {
        "#t" | "#true" | "true" => Sketch::Node(&TRUE, Vec::new()),
        "#f" | "#false" | "false" => Sketch::Node(&FALSE, Vec::new()),
        number => Sketch::Number(number.to_owned()),
    })
}

impl Arguments {
    /// The node with as many rows as it takes to use them all.
    fn as_parts_of(&self, construct: &'static Construct) -> Option<Sketch> {
        let counts = [self.names.len(), self.types.len(), self.terms.len()];
        let uses_all = |&rows: &usize| {
            let [names, types, terms] = places(construct.parts, rows);
            (names, terms) == (counts[0], counts[2]) && types >= counts[1]
        };
        let (rows, mut pieces) = ((0..=counts[0].max(counts[2])).find(uses_all)?, Vec::new());
        self.clone().fill(construct.parts, rows, &mut pieces)?;
        Some(Sketch::Node(construct, pieces))
    }

    /// A row within a row is there once.
    fn fill(&mut self, parts: &[Part], rows: usize, pieces: &mut Vec<Piece>) -> Option<()> {
        for part in parts {
            pieces.push(match part.role {
                Role::Rows(_) => Piece::Rows(rows),
                Role::Expression => Piece::Term(self.terms.pop()?),
                Role::Annotation => Piece::Type(self.types.pop().flatten()),
                _ => Piece::Name(self.names.pop()?),
            });
            if let Role::Rows(columns) = part.role {
                (0..rows).try_for_each(|_| self.fill(columns, 1, pieces))?;
            }
        }
        Some(())
    }
}

/// How many names, types and terms these parts have.
fn places(parts: &[Part], rows: usize) -> [usize; 3] {
    parts.iter().fold([0; 3], |all, part| {
        let own = match part.role {
            Role::Rows(columns) => places(columns, 1).map(|count| count * rows),
            Role::Expression => [0, 0, 1],
            Role::Annotation => [0, 1, 0],
            _ => [1, 0, 0],
        };
        std::array::from_fn(|kind| all[kind] + own[kind])
    })
}
