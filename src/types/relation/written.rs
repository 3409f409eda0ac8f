//! A rule of subtyping or consistency as a language file draws it, and its patterns held against types.

use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::syntax::{Notation, Pen, Relation};
use crate::term::Construct;
use crate::term::calculus::TOP_TYPE;
use crate::term::template::{Metavariable, Node, Piece};
use crate::types::store::{Type, Types, View};

pub(crate) struct WrittenRule {
    pub name: &'static str,
    pub metavariables: Vec<Metavariable>,
    pub premises: Vec<WrittenClaim>,
    pub conclusion: WrittenClaim,
    /// Whether the solver tries it. One that it does not try says just what the solver does anyway.
    pub is_searched: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) struct WrittenClaim {
    pub relation: Relation,
    pub sides: [Node; 2],
    pub is_dotted: bool,
}

/// A rule that cannot be run as it is written, known by the outermost shapes of its conclusion.
#[derive(Clone)]
pub(crate) struct Doubt {
    pub heads: [Head; 2],
    /// Whether the rule is needed for any two such types that differ, and not only if all else fails.
    pub is_always_needed: bool,
    pub error: Diagnostic,
}

#[derive(Clone, Copy)]
pub(crate) enum Head {
    Any,
    /// A type that is known by its name.
    Named,
    Made(&'static Construct),
}

impl Head {
    pub(super) fn fits(self, view: View) -> bool {
        match (self, view) {
            (Self::Made(wanted), View::Apply(found, _)) => wanted == found,
            (Self::Any, _) | (Self::Named, View::Named(_) | View::Rigid(_)) => true,
            _ => false,
        }
    }
}

impl WrittenRule {
    /// The premises, and the conclusion.
    pub fn written(&self, notation: &Notation) -> (Vec<String>, String) {
        let pen = Pen::new(notation, &self.metavariables);
        let claim = |WrittenClaim { relation, sides: [one, other], is_dotted }: &WrittenClaim| {
            let dots = if *is_dotted { " …" } else { "" };
            format!("{} {} {}{dots}", pen.write(one), relation.sign(), pen.write(other))
        };
        (self.premises.iter().map(claim).collect(), claim(&self.conclusion))
    }
}

/// The types that rules have built, each made once, so that a goal that comes back is recognised.
pub(crate) type Built = FxHashMap<(&'static Construct, Vec<Type>), Type>;

/// One use of a rule: what each metavariable is, in each row.
pub(crate) struct Instance<'a> {
    types: &'a mut Types,
    metavariables: &'a [Metavariable],
    pub found: Vec<Vec<Type>>,
    /// The pairs of types that one metavariable has met, which must fit each other.
    pub repeated: Vec<(Type, Type)>,
}

impl<'a> Instance<'a> {
    pub fn new(types: &'a mut Types, metavariables: &'a [Metavariable]) -> Self {
        let found = vec![Vec::new(); metavariables.len()];
        Self { types, metavariables, found, repeated: Vec::new() }
    }

    fn row_of(&self, index: usize, row: usize) -> usize {
        if self.metavariables[index].rows.is_some() { row } else { 0 }
    }

    /// Whether `found` has the shape of `pattern`, whose metavariables it then gives.
    pub fn matches(&mut self, pattern: &Node, found: Type, row: usize) -> bool {
        let (construct, pieces) = match pattern {
            Node::Made(construct, pieces) => (*construct, &pieces[..]),
            Node::Metavariable(index, _) => {
                match self.found[*index].get(self.row_of(*index, row)) {
                    Some(&earlier) => self.repeated.push((earlier, found)),
                    None => self.found[*index].push(found),
                }
                return true;
            }
        };
        let Some(mut arguments) = self.types.arguments_of(found, construct) else { return false };
        if let Some(&Piece::Name(index)) = pieces.first() {
            // Both sides of a rule are opened with one variable, whatever they call it.
            let mut binders = self.metavariables.iter().zip(&self.found);
            let known = binders.find_map(|(it, found)| it.binder.and(found.first().copied()));
            let variable = known.unwrap_or_else(|| self.types.variable_for(found));
            self.found[index] = vec![variable];
            arguments = self.types.opened(found, variable);
        }
        let Some(places) = laid_out(pieces, |spare| arguments.len().checked_sub(spare), row) else {
            return false;
        };
        places.len() == arguments.len()
            && places.into_iter().zip(arguments).all(|((pattern, row), argument)| match pattern {
                Some(pattern) => self.matches(pattern, argument, row),
                None => self.types.arguments_of(argument, &TOP_TYPE).is_some(),
            })
    }

    /// How many rows the metavariables of `patterns` have. Returns `None` if they disagree.
    pub fn row_count<'b>(&self, patterns: impl IntoIterator<Item = &'b Node>) -> Option<usize> {
        let all = patterns.into_iter().flat_map(Node::metavariables);
        let mut counts = all
            .filter(|&index| self.metavariables[index].rows.is_some())
            .map(|index| self.found[index].len());
        let first = counts.next().unwrap_or(1);
        counts.all(|count| count == first).then_some(first)
    }

    /// The type of `pattern`, with a new variable for each metavariable that is not known yet.
    pub fn build(&mut self, pattern: &Node, row: usize, built: &mut Built) -> Type {
        let (construct, pieces) = match pattern {
            Node::Made(construct, pieces) => (*construct, &pieces[..]),
            Node::Metavariable(index, put) => {
                let own = self.known(*index, row);
                return put.iter().fold(own, |within, (variable, new)| {
                    let (variable, new) = (self.known(*variable, row), self.build(new, row, built));
                    self.types.substituted(within, variable, new)
                });
            }
        };
        // Rows that nothing has given yet are as many as those of any other part of the rule.
        let all = self.metavariables.iter().zip(&self.found);
        let count = all.filter(|(it, _)| it.rows.is_some()).map(|(_, found)| found.len()).max();
        let places = laid_out(pieces, |_| count, row).unwrap_or_default();
        let argument = |(pattern, row): (Option<&Node>, usize)| match pattern {
            Some(pattern) => self.build(pattern, row, built),
            None => self.types.apply(&TOP_TYPE, []),
        };
        let arguments: Vec<Type> = places.into_iter().map(argument).collect();
        if let Some(&Piece::Name(index)) = pieces.first() {
            let variable = self.known(index, row);
            return self.types.closed(construct, variable, arguments);
        }
        let made = built.entry((construct, arguments));
        *made.or_insert_with_key(|(_, arguments)| {
            self.types.apply(construct, arguments.iter().copied())
        })
    }

    fn known(&mut self, index: usize, row: usize) -> Type {
        let row = self.row_of(index, row);
        while self.found[index].len() <= row {
            self.found[index].push(self.types.variable());
        }
        self.found[index][row]
    }
}

/// The pattern and the row of each argument of a type; no pattern stands for a bound that is left
/// out. `spread` is given the number of single arguments, and says how many the dotted row has.
fn laid_out(
    pieces: &[Piece],
    spread: impl FnOnce(usize) -> Option<usize>,
    row: usize,
) -> Option<Vec<(Option<&Node>, usize)>> {
    let (mut places, mut dotted) = (Vec::new(), None);
    for piece in pieces {
        match piece {
            Piece::Node(_) | Piece::Absent => places.push((piece.node(), row)),
            Piece::Rows(rows) => rows.iter().for_each(|own| match own.repeats {
                Some(_) => dotted = Some((places.len(), &own.pieces)),
                None => places.extend(own.pieces.iter().map(|it| (it.node(), row))),
            }),
            _ => {}
        }
    }
    if let Some((at, pieces)) = dotted {
        let rows = 0..spread(places.len())? / pieces.len();
        places.splice(at..at, rows.flat_map(|row| pieces.iter().map(move |it| (it.node(), row))));
    }
    Some(places)
}
