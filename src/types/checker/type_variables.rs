//! What rules do with type variables: bind them, quantify over them, and put types for them.

use super::{Checker, Generality, Space};
use crate::term::{Construct, Name};
use crate::types::store::{Type, View};

impl Checker<'_> {
    /// Adds a type variable to the context as `name`, and gives it. It is unlike any other type, and
    /// is a subtype of its `bound`.
    pub fn bind_type(&mut self, name: Name, bound: Option<Type>) -> Type {
        let variable = self.type_variable(name, bound);
        self.name_type(name, variable);
        variable
    }

    /// A variable that is about to be bound as `name`.
    pub(crate) fn type_variable(&mut self, name: Name, bound: Option<Type>) -> Type {
        let hidden = self.scope.find(Space::Types, name.symbol).map(|it| it.r#type);
        let hides =
            match hidden.or(self.types.known_base(name.symbol)).map(|it| self.types.view(it)) {
                Some(View::Rigid(rigid)) => rigid.hides + 1,
                other => u32::from(other.is_some()),
            };
        self.types.rigid(name, bound, hides)
    }

    pub(crate) fn name_type(&mut self, name: Name, of: Type) {
        if self.notation.is_command(self.tree.construct(self.running.term))
            && let Some(hidden) = self.scope.find(Space::Types, name.symbol)
        {
            self.types.forget_abbreviation(hidden.r#type);
        }
        self.scope.push(Space::Types, name, of, Generality::Single, 0);
    }

    /// The type that a constructor with a type binder makes, by binding `variable` in its arguments.
    pub fn make_binding(
        &mut self,
        constructor: &'static Construct,
        variable: Type,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        self.types.closed(constructor, variable, arguments.into_iter().collect())
    }

    /// The arguments of `whole`, with `of` put for the variable that it binds, if it is known to be
    /// made by `constructor`. Nothing is captured.
    pub fn arguments_at(
        &mut self,
        whole: Type,
        constructor: &'static Construct,
        of: Type,
    ) -> Option<Vec<Type>> {
        let whole = self.types.exposed(whole);
        self.arguments(whole, constructor).map(|_| self.types.opened(whole, of))
    }
}
