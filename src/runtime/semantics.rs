//! How a language declares what its constructs mean.

use super::primitive::{self, Operation, Primitive};
use crate::term::{Construct, ConstructMap, Expander, Expansion, Parts, Role, Term, Tree, descend};

/// An expansion may use constructs that expand in turn, this many levels deep.
const EXPANSION_LIMIT: usize = 32;

/// What a language's programs mean: call by value, from left to right, with lexical scope.
///
/// The built-in constructs have their meanings already. A new one gets its own once, as a
/// primitive or as an expansion, and both the machine and the stepper run that.
#[must_use]
pub struct Semantics {
    pub(super) primitives: ConstructMap<Box<Operation>>,
    pub(crate) expansions: ConstructMap<Expander>,
    pub(crate) predefined: Vec<(&'static str, i64)>,
    pub(crate) only_numbers: bool,
    pub(super) cell: &'static str,
    pub(crate) problems: Vec<String>,
}

impl Semantics {
    /// The meanings of the built-in constructs.
    pub fn standard() -> Self {
        let (primitives, expansions, predefined, problems) = Default::default();
        Self { primitives, expansions, predefined, only_numbers: false, cell: "<box>", problems }
    }

    /// Has `construct` evaluate its parts in order, and give what `primitive` makes of their values.
    pub fn primitive<Operands, P: Primitive<Operands>>(
        mut self,
        construct: &'static Construct,
        primitive: P,
    ) -> Self {
        let expressions = construct.parts.iter().all(|part| matches!(part.role, Role::Expression));
        if expressions && construct.parts.len() == P::ARITY {
            self.expansions.remove(construct);
            self.primitives.insert(construct, primitive::erased(primitive));
        } else {
            let name = construct.name;
            self.problems.push(format!("the primitive of `{name}` must take one operand for each part, all of them expressions"));
        }
        self
    }

    /// Has `construct` mean the term that `expansion` builds from its parts.
    pub fn expand<P: Parts>(
        mut self,
        construct: &'static Construct,
        expansion: impl Expansion<P>,
    ) -> Self {
        match Expander::new(construct, expansion) {
            Ok(expander) => drop(self.expansions.insert(construct, expander)),
            Err(problem) => self.problems.push(problem),
        }
        self
    }

    /// Starts every program with `name` bound to a number.
    pub fn predefine(mut self, name: &'static str, value: i64) -> Self {
        self.predefined.push((name, value));
        self
    }

    /// Makes it a runtime error for `run` to end in anything but a number.
    pub fn running_only_numbers(self) -> Self {
        Self { only_numbers: true, ..self }
    }

    /// Says how a mutable cell prints. Other data prints as the forms that make it.
    pub fn printing_cells_as(self, text: &'static str) -> Self {
        Self { cell: text, ..self }
    }

    /// Whether the machine can run `construct`.
    pub(crate) fn knows(&self, construct: &'static Construct) -> bool {
        self.is_custom(construct)
            || construct.is_literal()
            || super::compiler::is_built_in(construct)
    }

    pub(crate) fn is_custom(&self, construct: &'static Construct) -> bool {
        self.primitives.contains_key(construct) || self.expansions.contains_key(construct)
    }

    /// `term` with every expansion carried out.
    pub(crate) fn expanded(&self, tree: &mut Tree, term: Term) -> Result<Term, String> {
        if self.expansions.is_empty() {
            return Ok(term);
        }
        let mut problem = None;
        let expanded = self.expand_from(tree, term, 0, 0, &mut problem);
        problem.map_or(Ok(expanded), Err)
    }

    /// Nodes older than `newest` are the parts of an expansion, and are done already.
    fn expand_from(
        &self,
        tree: &mut Tree,
        term: Term,
        newest: usize,
        depth: usize,
        problem: &mut Option<String>,
    ) -> Term {
        if term.index() < newest || problem.is_some() {
            return term;
        }
        let term = tree.map_children(term, |tree, child| {
            self.expand_from(tree, child, newest, depth, problem)
        });
        let Some(expander) = self.expansions.get(tree.construct(term)) else { return term };
        let newest = tree.len();
        match expander.expand(tree, term) {
            Ok(expanded) if depth < EXPANSION_LIMIT => {
                return descend(|| self.expand_from(tree, expanded, newest, depth + 1, problem));
            }
            Ok(_) => {
                *problem =
                    Some(format!("the expansion of `{}` never ends", tree.construct(term).name))
            }
            Err(mistake) => *problem = Some(format!("an expansion builds a wrong node: {mistake}")),
        }
        term
    }
}
