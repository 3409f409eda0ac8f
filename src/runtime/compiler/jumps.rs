//! Compiling continuations, exceptions and blame.

use super::variables::{Holds, read};
use super::{Compiler, Target};
use crate::runtime::code::Instruction;
use crate::runtime::lowering::ORIGIN_NAME;
use crate::runtime::value::Value;
use crate::term::internal::ORIGIN;
use crate::term::{Annotation, Name, Term};

pub(super) fn let_cc(compiler: &mut Compiler, term: Term, target: Target) {
    let to = target.to;
    // In tail position, the continuation is just the calls that are pending.
    if !target.tail {
        compiler.closure(None, &[], term, to);
        return compiler.call_register(to, 0, target);
    }
    let (name, _, body): (Name, Annotation, Term) = compiler.tree.parts(term);
    compiler.emit(Instruction::Capture { to });
    compiler.declare(name, to, Holds::Value);
    compiler.closure_by(None, 1, to + 1, |compiler, result| {
        let from = result.to;
        compiler.developed(1, Target { to: from, tail: false });
        if let Some((calls, _)) = compiler.holder(name, from + 1) {
            compiler.emit(Instruction::Resume { calls, from });
            compiler.deliver(0, result);
        }
    });
    compiler.declare_all(&[name], to + 1);
    compiler.body(body, 2, target);
}

/// The body is a call, whose frame marks the handler. So there is no stack of handlers to keep.
pub(super) fn handle(compiler: &mut Compiler, term: Term, target: Target) {
    let (to, (body, name, handler)) = (target.to, compiler.tree.parts(term));
    compiler.closure(None, &[], body, to);
    compiler.call_register(to, 0, Target { to, tail: false });
    let returned = compiler.image.code.instructions.len() as u32;
    compiler.deliver(to, target);
    let exit = (!target.tail).then(|| compiler.emit(Instruction::Jump { target: 0 }));

    let code = &mut compiler.image.code;
    code.handlers.insert(returned, code.instructions.len() as u32);
    compiler.declare_all(&[name], to);
    compiler.body(handler, 1, target);
    exit.into_iter().for_each(|exit| compiler.land(exit));
}

pub(super) fn raise(compiler: &mut Compiler, term: Term, target: Target) {
    let (_, value): (Annotation, Term) = compiler.tree.parts(term);
    let from = compiler.operand(value, target.to);
    compiler.emit(Instruction::Raise { from });
}

pub(super) fn blame(compiler: &mut Compiler, term: Term, target: Target) {
    let (wanted, value): (Annotation, Term) = compiler.tree.parts(term);
    let wanted = wanted.0.unwrap_or_else(|| compiler.tree.text("?"));
    let origin = compiler.tree.add(&ORIGIN, compiler.tree.span(term), ());
    compiler.values(&[wanted, value, origin], target.to);
    compiler.emit(Instruction::Blame { first: target.to });
}

/// The function that all uses of a form share is told which one it is called for. The index of that
/// is negative where its caller is to blame.
pub(super) fn origin(compiler: &mut Compiler, term: Term, target: Target) {
    let (parameter, to) = (compiler.tree.name(ORIGIN_NAME), target.to);
    match compiler.visible.contains_key(&parameter.symbol) {
        true => read(compiler, parameter, Target { to, tail: false }),
        false => compiler.constant(Value::tiny(term.index() as i32), Target { to, tail: false }),
    }
    if compiler.blames_the_caller {
        compiler.emit(Instruction::SubtractFromTiny { to, left: 0, right: to });
    }
    compiler.deliver(to, target);
}

pub(super) fn for_the_caller(compiler: &mut Compiler, term: Term, target: Target) {
    compiler.blames_the_caller ^= true;
    compiler.expression(compiler.tree.parts(term), target);
    compiler.blames_the_caller ^= true;
}

/// In tail position, the check waits below the running call, and its subject stays in tail position.
pub(super) fn checked(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, subject, test): (Name, Term, Term) = compiler.tree.parts(term);
    if !target.tail {
        compiler.value(subject, target.to);
        compiler.declare(name, target.to, Holds::Value);
        return compiler.body(test, 1, target);
    }
    compiler.closure(None, &[(name, Annotation::NONE)], test, target.to);
    // These two must be neighbours, so no fuel may be spent between them.
    compiler.emit(Instruction::Defer { check: target.to });
    let unpaid = std::mem::take(&mut compiler.unpaid);
    compiler.emit(Instruction::TailCall { function: 0, arguments: 1, count: 1 });
    compiler.unpaid = unpaid;
    compiler.expression(subject, target);
}

impl Compiler<'_> {
    /// Goes before each call. `is_own` says whether the program has written it.
    pub(super) fn note_site(&mut self, is_own: bool, target: Target) {
        if self.semantics.declared.blames && (is_own || !target.tail) {
            self.emit(Instruction::Site { is_own, is_tail: target.tail });
        }
    }
}
