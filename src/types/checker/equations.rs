//! The equations of inference, as the rules ask for them.
//!
//! While they are gathered, each bound name and each compound expression has a variable that stands
//! in for its type. A rule sees through it to the type, but what the rule requires is noted with the
//! variable, as a textbook would write it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Because, Checker};
use crate::term::{Name, Sort, Term};
use crate::types::store::Type;

/// What a type variable stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Name(Name),
    Expression(Term),
    /// A generic variable, at this use of a name.
    Instance(Name),
    /// A metavariable of the rule for this expression.
    Inside(Term),
}

/// Where an equation comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Premise,
    Binding,
    Conclusion,
}

pub(crate) enum Line {
    Equation(Type, Type, Origin),
    /// A name's type, with the variables that are generic in it.
    Generalization(Name, Type, Vec<Type>),
    /// The same at a use of the name, and then the instance.
    Instance(Name, Type, Vec<Type>, Type),
}

/// The expression whose rule wrote a line, and its turn. Turns go from the outside in.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub term: Term,
    pub turn: usize,
}

#[derive(Default)]
pub(crate) struct Equations {
    pub variables: IndexMap<Type, Meaning, FxBuildHasher>,
    pub lines: Vec<(Place, Line)>,
    /// The compound expressions whose rules are running.
    open: Vec<Place>,
    turns: usize,
    /// For the place of each binder, the type that it was given and the variable for that.
    binders: FxHashMap<u32, (Type, Type)>,
}

impl Checker<'_> {
    /// Runs the rule for `term`. A literal or a name needs no variable, and writes in its parent's turn.
    pub(super) fn with_equations(
        &mut self,
        term: Term,
        rule: impl FnOnce(&mut Self) -> Type,
    ) -> Type {
        if self.tree.children(term).all(|it| self.tree.construct(it).sort == Sort::Type) {
            return rule(self);
        }
        let variable = self.variable_for(Meaning::Expression(term));
        if let Some(equations) = &mut self.gathered.equations {
            equations.turns += 1;
            equations.open.push(Place { term, turn: equations.turns });
        }
        let r#type = rule(self);
        self.equate(variable, r#type, Origin::Conclusion);
        self.gathered.equations.as_mut().and_then(|equations| equations.open.pop());
        variable
    }

    /// What to bind `name` to in place of `of`.
    pub(super) fn stand_in(&mut self, name: Name, of: Type) -> Type {
        let Some(equations) = &self.gathered.equations else { return of };
        match equations.binders.get(&name.place) {
            Some(&(given, variable)) if of == given || of == variable => variable,
            _ => {
                let variable = self.variable_for(Meaning::Name(name));
                self.equate(variable, of, Origin::Binding);
                if let Some(equations) = &mut self.gathered.equations {
                    equations.binders.insert(name.place, (of, variable));
                }
                variable
            }
        }
    }

    pub(super) fn variable_for(&mut self, meaning: Meaning) -> Type {
        let variable = self.types.variable();
        if let Some(equations) = &mut self.gathered.equations {
            equations.variables.insert(variable, meaning);
        }
        variable
    }

    /// Notes an equation, and solves it if it can be, so that the rule finds the types that it would.
    pub(super) fn equate(&mut self, left: Type, right: Type, origin: Origin) {
        match self.solve(self.running.term, left, right, Because::Operand) {
            Ok(()) => self.types.commit(),
            Err(_) => self.types.undo(),
        }
        if left != Type::ANYTHING && right != Type::ANYTHING {
            self.note(Line::Equation(left, right, origin));
        }
    }

    /// What came before must be solved first, and so the rule goes on in a new turn.
    pub(super) fn note_generalization(&mut self, name: Name, scheme: Type) {
        let Some(equations) = &mut self.gathered.equations else { return };
        equations.turns += 1;
        equations.open.last_mut().into_iter().for_each(|place| place.turn = equations.turns);
        self.note(Line::Generalization(name, scheme, self.types.generic_variables(scheme)));
    }

    pub(super) fn note_instance(&mut self, name: Name, scheme: Type, instance: Type) {
        let Some(equations) = &mut self.gathered.equations else { return };
        // An instance is made from the top down, so all that is newer is a part of it.
        let new = self.types.variables_from(instance);
        equations.variables.extend(new.map(|it| (it, Meaning::Instance(name))));
        self.note(Line::Instance(name, scheme, self.types.generic_variables(scheme), instance));
    }

    fn note(&mut self, line: Line) {
        let Some(equations) = &mut self.gathered.equations else { return };
        let outermost = Place { term: self.running.term, turn: equations.turns };
        equations.lines.push((equations.open.last().copied().unwrap_or(outermost), line));
    }
}
