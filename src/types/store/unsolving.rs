//! Taking solutions back, so that equations can be shown and solved again in another order.

use super::{Content, Node, Provenance, Type, Types, View};

impl Types {
    /// The variables among `first` and the types that were made after it.
    pub(crate) fn variables_from(&self, first: Type) -> impl Iterator<Item = Type> {
        (first.0..self.nodes.len() as u32).map(Type).filter(|&it| self.is_variable(it))
    }

    /// Forgets all that has been solved since this store was `earlier`. Nothing is generic afterwards.
    pub(crate) fn unsolve(&mut self, earlier: &Self) {
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let content = match node.content {
                Content::Solved(..) => Content::Unsolved,
                other => other,
            };
            let new = Node { content, same: Type(index as u32), ..*node };
            let old = earlier.nodes.get(index).copied();
            *node = Node { level: 1, rank: 0, ..old.unwrap_or(new) };
        }
    }

    /// Has an unsolved `variable` be `solution` from now on, unless it occurs there.
    pub(crate) fn eliminate(&mut self, variable: Type, solution: Type) -> bool {
        let solution = self.resolve(solution);
        if self.obstacle(variable, solution).is_some() {
            return false;
        }
        match self.view(solution) {
            View::Variable => self.node_mut(variable).same = solution,
            _ => {
                let provenance = Provenance { equation: 0, was_actual: false };
                self.node_mut(variable).content = Content::Solved(solution, provenance);
            }
        }
        true
    }

    /// Leaves it to the order of an equation, and not to rank, which of two variables is solved.
    pub(crate) fn unrank(&mut self, variable: Type) {
        self.node_mut(self.class(variable)).rank = 0;
    }
}
