//! Compiling what is passed unevaluated, and the uses of names that may stand for it.

use super::variables::Holds;
use super::{Compiler, Target};
use crate::runtime::Order;
use crate::runtime::code::{Instruction, Register, Tag};
use crate::runtime::value::{Kind, Value};
use crate::term::constructs::{FUNCTION, VARIABLE};
use crate::term::{Name, Term};

impl Compiler<'_> {
    pub(super) fn is_lazy(&self) -> bool {
        self.semantics.order != Order::ByValue
    }

    /// Compiles each term into its own register from `to` up, as the language passes arguments.
    pub(super) fn arguments(&mut self, terms: &[Term], to: Register) {
        for (to, &term) in (to..).zip(terms) {
            let is_inert =
                |it: &Self| it.tree.construct(term).is_literal() || it.is(term, &FUNCTION);
            if !self.is_lazy() || is_inert(self) {
                self.value(term, to);
            } else if let Some(from) = self.passed_on(term, to) {
                self.deliver(from, Target { to, tail: false });
            } else {
                self.suspend(term, to, false);
            }
        }
    }

    /// Binds names to such arguments.
    pub(super) fn declare_arguments(&mut self, names: &[Name], first: Register) {
        let (earlier, is_lazy) = (self.variables.len(), self.is_lazy());
        self.declare_all(names, first);
        self.variables[earlier..].iter_mut().for_each(|it| it.may_be_suspended = is_lazy);
    }

    /// Suspends the definition of the newest variable, which may mention that variable.
    pub(super) fn recursive_argument(&mut self, term: Term, to: Register) -> Register {
        self.variables.last_mut().into_iter().for_each(|it| it.may_be_suspended = true);
        self.suspend(term, to, true);
        to
    }

    /// A register with what the variable `term` holds, evaluated or not, if that will do for it.
    fn passed_on(&mut self, term: Term, scratch: Register) -> Option<Register> {
        let name: Name = self.tree.is(term, &VARIABLE).then(|| self.tree.parts(term))?;
        let variable = self.variables[*self.visible.get(&name.symbol)?];
        // A fixed point is developed anew at each use, which by need an argument is not.
        let is_settled = variable.holds == Holds::Value && !self.image.has_fixpoints;
        self.reserve(scratch);
        is_settled.then(|| self.holder(name, scratch))?.map(|(register, _)| register)
    }

    fn suspend(&mut self, term: Term, to: Register, is_recursive: bool) {
        let [suspended, forced] = [Tag::Suspended, Tag::Forced].map(|it| self.tag_index(it, term));
        // A recursive one keeps its function in a second field, since the first is marked meanwhile.
        let count = 1 + u32::from(is_recursive);
        let overwrite =
            |index, from| Instruction::Set { kind: Kind::Variant, object: 1, index, from };
        self.closure_by(None, 1, to, |compiler, result| {
            if compiler.semantics.order == Order::ByName {
                return compiler.expression(term, result);
            }
            let (to, tag) = (result.to, result.to + 1);
            if is_recursive {
                compiler.emit(Instruction::Constant { to, value: Value::UNFINISHED });
                compiler.emit(overwrite(1, to));
            }
            compiler.value(term, to);
            compiler.emit(overwrite(1, to));
            compiler.emit(Instruction::Constant { to: tag, value: Value::header(forced, count) });
            compiler.finish(overwrite(0, tag), result);
        });
        if is_recursive {
            self.emit(Instruction::Move { to: to + 1, from: to });
        }
        self.emit(Instruction::Variant { to, variant: suspended, count });
    }

    /// Delivers what a name holds; or, if that is suspended, what it develops into.
    pub(super) fn developed(&mut self, value: Register, target: Target) {
        let (to, is_by_need) = (target.to, self.semantics.order == Order::ByNeed);
        let contents = |object| Instruction::Get { kind: Kind::Variant, to, object, index: 1 };
        let jump_unless = |compiler: &mut Self, tag| {
            let variant = compiler.tag_index(tag, compiler.term);
            compiler.emit(Instruction::JumpUnlessVariant { value, variant, target: 0 })
        };
        let develop = |compiler: &mut Self| {
            compiler.emit(Instruction::Move { to: to + 1, from: value });
            compiler.emit(contents(to + 1));
            is_by_need.then(|| compiler.emit(Instruction::CheckSuspension { value: to }));
            compiler.call_register(to, 1, target);
        };
        let known = |compiler: &mut Self| {
            if !is_by_need {
                return compiler.deliver(value, target);
            }
            let plain = jump_unless(compiler, Tag::Forced);
            let unwrap = |it: &mut Self| it.finish(contents(value), target);
            compiler.either(plain, target, unwrap, |it| it.deliver(value, target));
        };
        let evaluated = jump_unless(self, Tag::Suspended);
        self.either(evaluated, target, develop, known);
    }
}
