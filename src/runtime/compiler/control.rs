//! Compiling tests, branches and sequences.

use super::{Compiler, Target};
use crate::runtime::code::{Instruction, Register};
use crate::runtime::primitive::Comparison;
use crate::runtime::value::{Kind, Value};
use crate::term::constructs::{IF_ZERO, IS_EMPTY, IS_ZERO};
use crate::term::rows::Arm;
use crate::term::{Name, Term};

pub(super) fn conditional(compiler: &mut Compiler, term: Term, target: Target) {
    let (test, then, otherwise) = compiler.tree.parts(term);
    let jump_to_else = match compiler.tree.is(term, &IF_ZERO) {
        true => compiler.jump_unless_zero(test, target.to),
        false => compiler.jump_unless(test, target.to),
    };
    compiler.either(
        jump_to_else,
        target,
        |it| it.expression(then, target),
        |it| it.expression(otherwise, target),
    );
}

/// A test whose value is wanted, and not only the jump.
pub(super) fn boolean(compiler: &mut Compiler, term: Term, target: Target) {
    let jump_to_else = compiler.jump_unless(term, target.to);
    compiler.either(
        jump_to_else,
        target,
        |it| it.constant(Value::TRUE, target),
        |it| it.constant(Value::FALSE, target),
    );
}

pub(super) fn begin(compiler: &mut Compiler, term: Term, target: Target) {
    let mut steps: Vec<Term> = compiler.tree.parts(term);
    let Some(last) = steps.pop() else { return compiler.constant(Value::VOID, target) };
    steps.into_iter().for_each(|step| compiler.value(step, target.to));
    compiler.expression(last, target);
}

pub(super) fn list_case(compiler: &mut Compiler, term: Term, target: Target) {
    let (list, if_empty, tail, head, if_cons): (Term, Term, Name, Name, Term) =
        compiler.tree.parts(term);
    let list = compiler.operand(list, target.to);
    let jump_to_else = compiler.emit(Instruction::JumpUnlessEmpty { list, target: 0 });
    let take_apart =
        |it: &mut Compiler| it.arm(Kind::Cons, list, &[(tail, 1), (head, 0)], if_cons, target);
    compiler.either(jump_to_else, target, |it| it.expression(if_empty, target), take_apart);
}

pub(super) fn cases(compiler: &mut Compiler, term: Term, target: Target) {
    let (_, subject, arms): (Name, Term, Vec<Arm>) = compiler.tree.parts(term);
    let arm = |(tag, fields, body): Arm| (compiler.variant_index(tag, fields.len()), fields, body);
    let arms = arms.into_iter().map(arm).collect();
    compiler.arms(subject, arms, target);
}

impl Compiler<'_> {
    /// Goes on with the arm for the tag of `subject`, with its names bound to the fields.
    pub(super) fn arms(
        &mut self,
        subject: Term,
        arms: Vec<(u32, Vec<Name>, Term)>,
        target: Target,
    ) {
        let value = self.operand(subject, target.to);
        let mut exits = Vec::new();
        for (variant, fields, body) in arms {
            let jump_to_else =
                self.emit(Instruction::JumpUnlessVariant { value, variant, target: 0 });
            let fields: Vec<(Name, u32)> = fields.into_iter().zip(1..).collect();
            self.arm(Kind::Variant, value, &fields, body, target);
            exits.extend((!target.tail).then(|| self.emit(Instruction::Jump { target: 0 })));
            self.land(jump_to_else);
        }
        self.emit(Instruction::NoArm { operand: 0, value });
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    /// Two ways to the target: the first, unless the jump at `unless` is taken.
    pub(super) fn either(
        &mut self,
        jump_to_else: u32,
        target: Target,
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        first(self);
        let exit = (!target.tail).then(|| self.emit(Instruction::Jump { target: 0 }));
        self.land(jump_to_else);
        second(self);
        exit.into_iter().for_each(|exit| self.land(exit));
    }

    /// Binds each name to the word of `object` with that index, for `body`.
    pub(super) fn arm(
        &mut self,
        kind: Kind,
        object: Register,
        fields: &[(Name, u32)],
        body: Term,
        target: Target,
    ) {
        // Backward, since the object itself may be in the first of these registers.
        for (offset, &(_, index)) in fields.iter().enumerate().rev() {
            self.emit(Instruction::Get { kind, to: target.above(offset).to, object, index });
        }
        let (in_scope, names) = (self.variables.len(), fields.iter().map(|&(name, _)| name));
        self.declare_all(&names.collect::<Vec<_>>(), target.to);
        self.body(body, fields.len(), target);
        self.end_scope(in_scope);
    }

    /// Emits a jump that is taken if `test` is false. A comparison makes no boolean on the way.
    fn jump_unless(&mut self, test: Term, scratch: Register) -> u32 {
        let construct = self.tree.construct(test);
        let comparison = Comparison::of(construct).filter(|_| self.is(test, construct));
        if comparison.is_none() && !self.is(test, &IS_ZERO) && !self.is(test, &IS_EMPTY) {
            let test = self.operand(test, scratch);
            return self.emit(Instruction::JumpIfFalse { test, target: 0 });
        }
        let outer = std::mem::replace(&mut self.term, test);
        let jump = match comparison {
            Some(comparison) => {
                self.jump_unless_related(comparison, self.tree.parts(test), scratch)
            }
            None if *construct == IS_ZERO => self.jump_unless_zero(self.tree.parts(test), scratch),
            None => {
                let list = self.operand(self.tree.parts(test), scratch);
                self.emit(Instruction::JumpUnlessEmpty { list, target: 0 })
            }
        };
        self.term = outer;
        jump
    }

    fn jump_unless_related(
        &mut self,
        comparison: Comparison,
        (left, right): (Term, Term),
        scratch: Register,
    ) -> u32 {
        let left = self.operand(left, scratch);
        self.jump_unless_related_to(
            comparison,
            left,
            right,
            scratch + Register::from(left == scratch),
        )
    }

    pub(super) fn jump_unless_related_to(
        &mut self,
        comparison: Comparison,
        left: Register,
        right: Term,
        scratch: Register,
    ) -> u32 {
        let instruction = if let Some(right) = self.tiny(right) {
            Instruction::JumpUnlessTiny { comparison, left, right, target: 0 }
        } else if let Some(right) = self.float(right) {
            Instruction::JumpUnlessFloat { comparison, left, right, target: 0 }
        } else {
            Instruction::JumpUnless {
                comparison,
                left,
                right: self.operand(right, scratch),
                target: 0,
            }
        };
        self.emit(instruction)
    }

    fn jump_unless_zero(&mut self, number: Term, scratch: Register) -> u32 {
        let left = self.operand(number, scratch);
        self.emit(Instruction::JumpUnlessTiny {
            comparison: Comparison::Equal,
            left,
            right: 0,
            target: 0,
        })
    }
}
