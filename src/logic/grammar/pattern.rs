//! Phrases with metavariables.

use super::{EACH, FormId, Name};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    /// In a written rule, a metavariable of the grammar. In a compiled one, a register.
    Variable(usize),
    Number(i64),
    Name(Name),
    Node(FormId, Vec<Pattern>),
}

impl Pattern {
    pub fn form(&self) -> Option<FormId> {
        if let Self::Node(form, _) = self { Some(*form) } else { None }
    }

    pub fn parts(&self) -> &[Self] {
        if let Self::Node(_, parts) = self { parts } else { &[] }
    }

    pub fn variable(&self) -> Option<usize> {
        if let Self::Variable(index) = self { Some(*index) } else { None }
    }

    /// Visits this and all within it, each with the number of dots that it stands under.
    pub fn visit<'a>(&'a self, dots: usize, visit: &mut impl FnMut(&'a Self, usize)) {
        visit(self, dots);
        let dots = dots + usize::from(self.form() == Some(EACH));
        self.parts().iter().for_each(|part| part.visit(dots, visit));
    }

    /// Each use of a variable, from left to right.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = Vec::new();
        self.visit(0, &mut |pattern, _| uses.extend(pattern.variable()));
        uses
    }

    /// Each variable, once.
    pub fn variables(&self) -> Vec<usize> {
        indexmap::IndexSet::<usize>::from_iter(self.uses()).into_iter().collect()
    }
}
