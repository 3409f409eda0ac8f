//! Types that are written outside a program: one that is stated for it, or those of a derivation.

use super::{Because, Checker, Failure, Generality, Space};
use crate::term::constructs::NAMED_TYPE;
use crate::term::internal::TEXT;
use crate::term::{Name, Term, descend};
use crate::types::relation::Fit;
use crate::types::store::Type;

impl Checker<'_> {
    /// Checks that `actual`, the type of the program, may stand for `stated`.
    pub(crate) fn require_stated(&mut self, program: Term, actual: Type, stated: Term, fit: Fit) {
        // A variable becomes a type of its own, since the program must work whatever it is.
        let stated = self.claimed(stated, &[]);
        // The declarations have ended, so a stated type can only go by their names.
        let (by_name, own) = (fit.comparing_names(), self.writer().brief(actual));
        if let Err(misfit) = self.solve_by(&by_name, program, actual, stated, Because::Program) {
            self.report(Failure::NotAsStated { program, own: &own, misfit });
        }
        self.types.undo();
    }

    /// A type that is written outside a program, with these types for its `variables`. Any other
    /// variable, and a declared type that is not in scope, is a new type of that name.
    pub(crate) fn claimed(&mut self, written: Term, variables: &[(Name, Type)]) -> Type {
        self.scoped(|checker| {
            for &(name, r#type) in variables {
                checker.scope.push(Space::Types, name, r#type, Generality::Single, 0);
            }
            let tree = checker.tree;
            let is_a_name = |&term: &Term| tree.is(term, &TEXT) || tree.is(term, &NAMED_TYPE);
            for name in tree.descendants(written).filter(is_a_name).map(|it| tree.parts::<Name>(it))
            {
                if checker.scope.find(Space::Types, name.symbol).is_none() {
                    checker.declare_type(name);
                }
            }
            checker.annotation(written.into())
        })
    }

    /// The type `written`, in which its own name stands for the whole.
    pub(super) fn cyclic(&mut self, written: Term) -> Type {
        let ((name, body), whole): ((Name, Term), _) = (self.tree.parts(written), self.fresh());
        let body = self.scoped(|checker| {
            checker.scope.push(Space::Types, name, whole, Generality::Single, 0);
            descend(|| checker.annotation(body.into()))
        });
        let _ = self.solve(written, whole, body, Because::Program);
        self.types.commit();
        body
    }
}
