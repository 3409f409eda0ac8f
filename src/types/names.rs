//! What rules do with names: bind them, look them up, and generalise their types.

use super::checker::{Checker, Context, Job};
use super::levels::Level;
use super::rules::Rules;
use super::scope::{Binding, Generality, Space};
use super::store::Type;
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::FUNCTION;
use crate::term::internal::PROBE;
use crate::term::{Annotation, Builder, Construct, Name, Tree};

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
            return self.report(|checker| {
                let visible = checker.visible(Space::Values);
                checker.job.notation.unbound(checker.tree.spelling(name), name.span, &visible)
            });
        };
        binding.uses += 1;
        let (binder, scheme) = (binding.name, binding.r#type);
        if binding.generality != Generality::Polymorphic {
            return scheme;
        }
        let instance = self.types.instantiate(scheme);
        self.record_instance(Name { span: name.span, ..binder }, scheme, instance);
        instance
    }

    /// The type of a variable that is about to be assigned, which must not be generalised.
    pub fn lookup_for_assignment(&mut self, name: Name) -> Type {
        let binding = self.scope.find(Space::Values, name.symbol).copied();
        // A rule sees every assignment in its scope, but a REPL's earlier entries did not see this one.
        let too_late =
            |it: &Binding| it.generality == Generality::Polymorphic && !self.is_assigned(it.name);
        let Some(binding) = binding.filter(too_late) else { return self.lookup(name) };
        self.report(|checker| {
            let message = format!(
                "{} was generalised, so it cannot be assigned",
                quoted(checker.tree.spelling(name))
            );
            Diagnostic::new(Code::Rejected, message, name.span, "assigned here").with_label(
                binding.name.span,
                format!("this has the type {}", checker.writer().scheme(binding.r#type)),
            )
        })
    }

    /// Whether the binder `name` is the target of an assignment anywhere in its scope.
    pub fn is_assigned(&self, name: Name) -> bool {
        self.assigned.contains(&name.place)
    }

    /// The present moment, to take before checking what may be generalised.
    pub fn level(&mut self) -> Level {
        // Each moment is its own, so that what an inner binding holds back an outer one may generalise.
        self.types.level += 1;
        Level(self.types.level)
    }

    /// Binds `name`, for all types in place of the variables of `of` that are newer than `since`.
    pub fn bind_generalized(&mut self, name: Name, of: Type, since: Level) {
        self.types.generalize(of, since);
        if !self.types.is_generic(of) {
            return self.bind(name, of);
        }
        self.record_generalization(name, of);
        self.bind_as(name, of, Generality::Polymorphic);
    }

    /// Binds `name` to one type, whose variables no binding made since `since` may generalise.
    ///
    /// If that is what causes an error, the report says: "it is not generalised, because `reason`".
    pub fn bind_restricted(&mut self, name: Name, of: Type, since: Level, reason: &'static str) {
        if self.job.unrestricted {
            return self.bind_generalized(name, of, since);
        }
        self.types.sink(of, since.0, None);
        self.types.commit();
        self.bind_as(name, of, Generality::Restricted(reason));
    }

    fn bind_as(&mut self, name: Name, of: Type, generality: Generality) {
        if let Some(record) = &mut self.record {
            record.bound(of, name);
        }
        self.scope.push(Space::Values, name, of, generality, self.types.causes.len() as u32);
    }

    pub(super) fn visible(&self, space: Space) -> Vec<&str> {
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

impl Rules {
    /// Whether the rule for local bindings generalises, which is found by trying it on the identity.
    pub(crate) fn generalizes(&self, notation: &Notation) -> bool {
        let mut tree = Tree::default();
        let build = Builder::new(&mut tree, Span::default());
        let name = build.fresh("x");
        let parameters = vec![(name, Annotation::NONE)];
        let identity = build.node(&FUNCTION, (parameters, Annotation::NONE, build.variable(name)));
        let program = build.bind(name, identity, build.node(&PROBE, ()));
        let checked = Job::new(self, notation, &tree).check(program, Context::default(), None);
        checked.context.types.is_generic(checked.r#type)
    }
}
