//! Holding a program against a type that was stated for it.

use rustc_hash::FxHashMap;

use super::{Because, Checker, Failure};
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::TEXT;
use crate::term::{Name, Symbol, Term, descend};
use crate::types::store::{Content, Type};

impl Checker<'_> {
    /// Checks that `actual`, the type of the program, may stand for `stated`.
    pub(crate) fn require_stated(&mut self, program: Term, actual: Type, stated: Term) {
        let stated = self.stated_type(stated, &mut FxHashMap::default());
        // The declarations have ended, so a stated type can only go by their names.
        let (by_name, own) = (self.fit.clone().comparing_names(), self.writer().brief(actual));
        if self.solve_by(&by_name, program, actual, stated, Because::Program).is_err() {
            self.report(Failure::NotAsStated { program, own: &own });
        }
        self.types.undo();
    }

    /// A variable becomes a type of its own, since the program must work whatever it is.
    fn stated_type(&mut self, written: Term, cycles: &mut FxHashMap<Symbol, Type>) -> Type {
        let (tree, construct) = (self.tree, self.tree.construct(written));
        if *construct == TEXT || *construct == NAMED_TYPE {
            let name: Name = tree.parts(written);
            let cycle = cycles.get(&name.symbol).copied();
            return cycle.unwrap_or_else(|| self.types.add(Content::Named(name), 0));
        }
        if *construct == CYCLIC_TYPE {
            let ((name, body), whole): ((Name, Term), _) = (tree.parts(written), self.fresh());
            let mut inner = cycles.clone();
            inner.insert(name.symbol, whole);
            let body = descend(|| self.stated_type(body, &mut inner));
            let _ = self.solve(written, whole, body, Because::Program);
            self.types.commit();
            return body;
        }
        let arguments: Vec<Type> =
            tree.children(written).map(|it| descend(|| self.stated_type(it, cycles))).collect();
        self.make(construct, arguments)
    }
}
