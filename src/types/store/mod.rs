//! The arena of types: a union-find graph whose changes can be undone.

mod binders;
mod levels;
mod names;
mod unsolving;
mod writer;
mod written;

pub use levels::Level;
pub(crate) use names::Rigid;
pub(crate) use writer::{BRIEF, Writer};

use crate::diagnostic::Diagnostic;
use crate::term::{Construct, Name, Symbol, Term};
use names::Namings;

/// How many nodes `has_variables` looks at. It runs after each failed rule, so it must be quick.
const NEAR_NODES: usize = 64;
/// How many arguments of each of those nodes it follows.
const NEAR_ARGUMENTS: usize = 8;

/// A type in the checker at hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    /// The type of an error or a hole, which fits anywhere.
    pub(crate) const ANYTHING: Self = Self(0);
}

/// A type as it stands, with solved variables looked through.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Variable,
    Apply(&'static Construct, &'a [Type]),
    /// A declared type, distinct from every other.
    Named(Name),
    /// A type variable that a program binds, or a base type.
    Rigid(Rigid),
    /// A variable whose binder is in the type itself, with this many binders between the two.
    Bound(u32, Symbol),
    Anything,
}

#[derive(Clone, Copy)]
pub(crate) enum Content {
    Unsolved,
    /// A variable, with its solution.
    Solved(Type, Provenance),
    Apply {
        construct: &'static Construct,
        start: u32,
        end: u32,
    },
    Named(Name),
    /// An index among the rigid variables.
    Rigid(u32),
    Bound(u32, Symbol),
    Anything,
}

/// How a variable came to be solved.
#[derive(Clone, Copy)]
pub(crate) struct Provenance {
    /// The number that the solver's caller gave the equation.
    pub equation: u32,
    /// Whether the variable was in the type that was found, and not in the one that was expected.
    pub was_actual: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub content: Content,
    /// A variable's level, or else a bound on the levels of the variables inside.
    pub level: u32,
    /// How many binders must enclose it, for each variable in it to have its own.
    loose: u32,
    /// The last traversal that came here.
    pub visit: u32,
    /// The union-find link. Constructed types use it only to remember that they are equal, and
    /// keep their own arguments, so that each still knows where it came from.
    same: Type,
    rank: u8,
    /// The annotation that wrote it.
    pub written: Option<Term>,
}

#[derive(Clone)]
pub(crate) struct Types {
    nodes: Vec<Node>,
    arguments: Vec<Type>,
    namings: Namings,
    /// What nodes were before the equation that is being solved.
    trail: Vec<(Type, Node)>,
    /// The level of the newest variable.
    pub(crate) level: u32,
    pub(crate) visit: u32,
    /// Whether any variable was solved without the occurs check.
    pub(crate) may_cycle: bool,
    /// How many more steps checking may take.
    pub(crate) work_left: i64,
    /// Why it may take no more, if that is not that they have run out.
    pub(crate) halted: Option<Halt>,
}

#[derive(Clone)]
pub(crate) enum Halt {
    /// The rule of subtyping with this name makes new goals without end.
    Loop(&'static str),
    /// A rule that is needed cannot be run as it is written.
    Refusal(Diagnostic),
}

impl Default for Types {
    fn default() -> Self {
        let mut types = Self {
            nodes: Default::default(),
            arguments: Default::default(),
            namings: Default::default(),
            trail: Default::default(),
            level: 0,
            visit: 0,
            may_cycle: false,
            work_left: 0,
            halted: None,
        };
        types.add(Content::Anything, 0);
        types
    }
}

impl Types {
    #[inline]
    pub(crate) fn add(&mut self, content: Content, level: u32) -> Type {
        let new = Type(self.nodes.len() as u32);
        let loose = self.looseness(content);
        self.nodes.push(Node {
            content,
            level,
            loose,
            visit: 0,
            same: new,
            rank: 0,
            written: None,
        });
        new
    }

    pub(crate) fn variable(&mut self) -> Type {
        self.level += 1;
        self.add(Content::Unsolved, self.level)
    }

    pub(crate) fn apply(
        &mut self,
        construct: &'static Construct,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        let (content, level) = self.application(construct, arguments);
        self.add(content, level)
    }

    pub(crate) fn application(
        &mut self,
        construct: &'static Construct,
        arguments: impl IntoIterator<Item = Type>,
    ) -> (Content, u32) {
        let start = self.arguments.len();
        self.arguments.extend(arguments);
        let content =
            Content::Apply { construct, start: start as u32, end: self.arguments.len() as u32 };
        (content, self.highest_level(&self.arguments[start..]))
    }

    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
        self.arguments.reserve(nodes);
    }

    pub(crate) fn highest_level(&self, types: &[Type]) -> u32 {
        types.iter().map(|&it| self.node(self.resolve(it)).level).max().unwrap_or(0)
    }

    pub(crate) fn node(&self, of: Type) -> &Node {
        &self.nodes[of.0 as usize]
    }

    /// A node to change for good.
    pub(crate) fn node_mut(&mut self, of: Type) -> &mut Node {
        &mut self.nodes[of.0 as usize]
    }

    /// A node to change in a way that [`undo`](Self::undo) takes back.
    pub(crate) fn edit(&mut self, of: Type) -> &mut Node {
        self.trail.push((of, *self.node(of)));
        self.node_mut(of)
    }

    pub(crate) fn commit(&mut self) {
        self.trail.clear();
    }

    pub(crate) fn undo(&mut self) {
        self.undo_to(0);
    }

    /// A moment to go back to with [`undo_to`](Self::undo_to).
    pub(crate) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(crate) fn undo_to(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some((of, node)) = self.trail.pop()
        {
            *self.node_mut(of) = node;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn halt(&mut self, reason: Halt) {
        self.halted.get_or_insert(reason);
        self.work_left = -1;
    }

    /// The representative of all types known to equal this one.
    pub(crate) fn class(&self, mut of: Type) -> Type {
        while self.node(of).same != of {
            of = self.node(of).same;
        }
        of
    }

    /// Joins two classes by rank, and gives the representative that is left.
    pub(crate) fn merge(&mut self, one: Type, other: Type) -> Type {
        let (one, other) = (self.class(one), self.class(other));
        let (low, high) =
            if self.node(one).rank <= self.node(other).rank { (one, other) } else { (other, one) };
        let rank = self.node(low).rank + 1;
        self.edit(low).same = high;
        let kept = self.edit(high);
        kept.rank = kept.rank.max(rank);
        high
    }

    /// The solution of a solved variable.
    pub(crate) fn solution(&self, of: Type) -> Option<(Type, Provenance)> {
        match self.node(self.class(of)).content {
            Content::Solved(solution, provenance) => Some((solution, provenance)),
            _ => None,
        }
    }

    /// Whether this was made as a variable, whatever has become of it.
    pub(crate) fn is_variable(&self, of: Type) -> bool {
        matches!(self.node(of).content, Content::Unsolved | Content::Solved(..))
    }

    /// Whether a variable, solved or not, is near the top of a type.
    pub(crate) fn has_variables(&self, of: Type) -> bool {
        let mut pending = vec![of];
        let parts = std::iter::from_fn(|| {
            pending
                .pop()
                .inspect(|&next| pending.extend(self.arguments(next).iter().take(NEAR_ARGUMENTS)))
        });
        parts.take(NEAR_NODES).any(|part| self.is_variable(part))
    }

    /// Whether a type is small, and is made of constructors and its own binders' variables alone.
    pub(crate) fn is_ground(&self, of: Type) -> bool {
        let mut pending = vec![of];
        for _ in 0..256 {
            match pending.pop().map(|next| self.view(next)) {
                None => return true,
                Some(View::Apply(_, arguments)) => pending.extend(arguments),
                Some(View::Bound(..)) => {}
                _ => break,
            }
        }
        false
    }

    pub(crate) fn resolve(&self, of: Type) -> Type {
        if !self.is_variable(of) {
            return of;
        }
        self.solution(of).map_or_else(|| self.class(of), |(solution, _)| solution)
    }

    pub(crate) fn view(&self, of: Type) -> View<'_> {
        match self.node(self.resolve(of)).content {
            Content::Unsolved | Content::Solved(..) => View::Variable,
            Content::Apply { construct, start, end } => {
                View::Apply(construct, &self.arguments[start as usize..end as usize])
            }
            Content::Named(name) => View::Named(name),
            Content::Rigid(index) => View::Rigid(self.namings.rigid[index as usize]),
            Content::Bound(index, name) => View::Bound(index, name),
            Content::Anything => View::Anything,
        }
    }

    pub(crate) fn arguments(&self, of: Type) -> &[Type] {
        match self.view(of) {
            View::Apply(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// The arguments of `whole`, if it is known to be made by `constructor`.
    pub(crate) fn arguments_of(&self, whole: Type, constructor: &Construct) -> Option<Vec<Type>> {
        matches!(self.view(whole), View::Apply(own, _) if own == constructor)
            .then(|| self.arguments(whole).to_vec())
    }

    /// The constructor of a type that has one, and its number of arguments.
    pub(crate) fn shape(&self, of: Type) -> Option<(&'static Construct, usize)> {
        match self.view(of) {
            View::Apply(construct, arguments) => Some((construct, arguments.len())),
            _ => None,
        }
    }

    /// Counts work, and says whether checking may go on.
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.work_left -= steps as i64;
        self.work_left >= 0
    }
}
