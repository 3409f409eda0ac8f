//! Holding a program against a type that was stated for it.

use rustc_hash::FxHashMap;

use super::{Because, Checker, Failure};
use crate::term::calculus::TYPE_NAME;
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::TEXT;
use crate::term::{Name, Symbol, Term, descend};
use crate::types::relation::Fit;
use crate::types::store::{Content, Type};

impl Checker<'_> {
    /// Checks that `actual`, the type of the program, may stand for `stated`.
    pub(crate) fn require_stated(&mut self, program: Term, actual: Type, stated: Term, fit: Fit) {
        let stated = match self.notation.has(&TYPE_NAME) {
            true => self.annotation(stated.into()),
            false => self.stated_type(stated, &mut FxHashMap::default()),
        };
        // The declarations have ended, so a stated type can only go by their names.
        let (by_name, own) = (fit.comparing_names(), self.writer().brief(actual));
        if let Err(misfit) = self.solve_by(&by_name, program, actual, stated, Because::Program) {
            self.report(Failure::NotAsStated { program, own: &own, misfit });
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
        match self.names(written) {
            names if names.is_empty() => self.make(construct, arguments),
            names => self.types.apply_named(construct, names.into(), arguments),
        }
    }
}
