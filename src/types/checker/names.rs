//! What rules do with names: bind them, look them up, and generalise their types.

use super::{Binding, Checker, Claim, Context, Failure, Generality, Space};
use crate::term::scope::assigned_binders;
use crate::term::{Construct, Name};
use crate::types::store::{Content, Level, Type};

impl Checker<'_> {
    /// Adds `name : of` to the context, until the rule or the enclosing [`scoped`](Self::scoped) ends.
    pub fn bind(&mut self, name: Name, of: Type) {
        self.bind_as(name, of, Generality::Single);
    }

    /// Runs `check`, and then drops the names that it bound.
    pub fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let innermost = self.scope.innermost;
        let result = check(self);
        self.scope.pop_to(innermost);
        result
    }

    /// The type of `name`, or a new instance of it if it was generalised.
    pub fn lookup(&mut self, name: Name) -> Type {
        let Some(binding) = self.scope.find(Space::Values, name.symbol) else {
            return self.report(Failure::Unbound(name));
        };
        binding.uses += 1;
        let (binder, scheme) = (binding.name, binding.r#type);
        if binding.generality != Generality::Polymorphic {
            return scheme;
        }
        let instance = self.types.instantiate(scheme);
        let used = Name { span: name.span, ..binder };
        if let Some(record) = &mut self.gathered.record {
            record.add(0, "Inst", Claim::Instance(used, scheme, instance));
        }
        self.note_instance(used, scheme, instance);
        instance
    }

    /// The type of a variable that is about to be assigned, which must not be generalised.
    pub fn lookup_for_assignment(&mut self, name: Name) -> Type {
        let binding = self.scope.find(Space::Values, name.symbol).copied();
        // A rule sees every assignment in its scope, but a REPL's earlier entries did not see this one.
        let too_late =
            |it: &Binding| it.generality == Generality::Polymorphic && !self.is_assigned(it.name);
        let Some(binding) = binding.filter(too_late) else { return self.lookup(name) };
        self.report(Failure::AssignedScheme { name, binding })
    }

    /// Makes a type that is unlike any other, and binds `name` to it.
    pub(crate) fn declare_type(&mut self, name: Name) -> Type {
        let declared = self.types.add(Content::Named(name), 0);
        self.scope.push(Space::Types, name, declared, Generality::Single, 0);
        declared
    }

    /// Whether the binder `name` is the target of an assignment anywhere in its scope.
    pub fn is_assigned(&self, name: Name) -> bool {
        let (root, assigned) = &self.assigned;
        assigned.get_or_init(|| assigned_binders(self.tree, *root)).contains(&name.place)
    }

    /// The present moment, to take before checking what may be generalised.
    pub fn level(&mut self) -> Level {
        // Each moment is its own, so that what an inner binding holds back an outer one may generalise.
        self.types.level += 1;
        Level(self.types.level)
    }

    /// Binds `name`, for all types in place of the variables of `of` that are newer than `since`.
    pub fn bind_generalized(&mut self, name: Name, of: Type, since: Level) {
        // A written derivation says for itself which variables it generalises.
        if self.guide.is_some() {
            return self.bind_as(name, of, Generality::Polymorphic);
        }
        let of = self.stand_in(name, of);
        self.types.generalize(of, since);
        if !self.types.is_generic(of) {
            return self.bind(name, of);
        }
        self.record_generalization(name, of);
        self.note_generalization(name, of);
        self.bind_as(name, of, Generality::Polymorphic);
    }

    /// Binds `name` to one type, whose variables no binding made since `since` may generalise.
    ///
    /// If that is what causes an error, the report says: "it is not generalised, because `reason`".
    pub fn bind_restricted(&mut self, name: Name, of: Type, since: Level, reason: &'static str) {
        if self.unrestricted {
            return self.bind_generalized(name, of, since);
        }
        self.types.sink(of, since.0);
        self.types.commit();
        self.bind_as(name, of, Generality::Restricted(reason));
    }

    fn bind_as(&mut self, name: Name, of: Type, generality: Generality) {
        let of = self.stand_in(name, of);
        self.scope.push(Space::Values, name, of, generality, self.causes.len() as u32);
    }

    pub(crate) fn visible(&self, space: Space) -> Vec<&str> {
        self.scope
            .outward(self.scope.innermost, space)
            .map(|it| self.tree.spelling(it.name))
            .collect()
    }
}

impl Context {
    /// Binds a name that every program starts with.
    pub fn predefine(&mut self, name: Name, of: &'static Construct) {
        let r#type = self.types.apply(of, []);
        self.scope.push(Space::Values, name, r#type, Generality::Single, 0);
    }
}
