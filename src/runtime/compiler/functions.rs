//! Compiling functions, calls and the three kinds of recursion.

use super::variables::{Function, Holds, read};
use super::{Compiler, Target};
use crate::runtime::code::{Instruction, Location, Register};
use crate::runtime::value::{Kind, Value};
use crate::term::constructs::FUNCTION;
use crate::term::rows::{Parameters, RecursiveFunction};
use crate::term::{Annotation, Name, Term};

pub(super) fn function(compiler: &mut Compiler, term: Term, target: Target) {
    let (parameters, _, body): (Parameters, Annotation, Term) = compiler.tree.parts(term);
    compiler.closure(None, &parameters, body, target.to);
    compiler.deliver(target.to, target);
}

pub(super) fn call(compiler: &mut Compiler, term: Term, target: Target) {
    let (function, arguments): (Term, Vec<Term>) = compiler.tree.parts(term);
    let (to, count) = (target.to, arguments.len() as u32);
    let callee = compiler.operand(function, to);
    let current =
        compiler.functions.last().filter(|current| callee == 0 && current.arity == arguments.len());
    let own_entry = current.map(|current| current.entry);

    // The function is checked before its arguments run, unless no one could tell.
    let inert = |&part: &Term| {
        let construct = compiler.tree.construct(part);
        construct.is_literal() || *construct == FUNCTION || compiler.plain_variable(part).is_some()
    };
    let is_lazy = compiler.is_lazy();
    if callee != 0
        && !is_lazy
        && !compiler.tree.is(function, &FUNCTION)
        && !arguments.iter().all(inert)
    {
        compiler.emit(Instruction::CheckFunction { function: callee });
    }
    // A tail call copies its argument down anyway, so a lone one can stay where it is.
    let first = match arguments[..] {
        [only] if target.tail && !is_lazy => compiler.operand(only, to + 1),
        _ => {
            compiler.arguments(&arguments, to + 1);
            to + 1
        }
    };
    // All that a reduction or an expansion makes has the one place of the term that it came from.
    let (whole, part) = (compiler.tree.span(term), compiler.tree.span(function));
    compiler.note_site(whole != part && whole.contains(part), target);
    compiler.emit(match (own_entry, target.tail) {
        (Some(entry), true) => Instruction::TailCallSelf { entry, arguments: first, count },
        (Some(entry), false) => Instruction::CallSelf { to, entry, count },
        (None, true) => Instruction::TailCall { function: callee, arguments: first, count },
        (None, false) => Instruction::Call { to, function: callee, count },
    });
}

pub(super) fn rec(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, _, value, body): (Name, Annotation, Term, Term) = compiler.tree.parts(term);
    compiler.recursive_value(name, value, target.to);
    compiler.body(body, 1, target);
}

pub(super) fn fix(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, _, value): (Name, Annotation, Term) = compiler.tree.parts(term);
    compiler.fixed(name, value, target);
}

pub(super) fn letrec(compiler: &mut Compiler, term: Term, target: Target) {
    let (functions, body): (Vec<RecursiveFunction>, Term) = compiler.tree.parts(term);
    let rows = || (target.to..).zip(&functions);
    if functions.iter().any(|(name, ..)| compiler.assigned.contains(&name.place)) {
        let scratch = target.above(functions.len()).to;
        rows().for_each(|(cell, (name, ..))| compiler.late_cell(*name, cell));
        for (object, (_, parameters, _, value)) in rows() {
            compiler.closure(None, parameters, *value, scratch);
            compiler.emit(Instruction::Set { kind: Kind::Cell, object, index: 0, from: scratch });
        }
    } else {
        let variables: Vec<usize> =
            rows().map(|(to, (name, ..))| compiler.declare(*name, to, Holds::Value)).collect();
        let closures = rows().zip(variables);
        let mut made: Vec<_> = closures
            .map(|((to, (_, parameters, _, value)), own)| {
                (to, compiler.closure(Some(own), parameters, *value, to))
            })
            .collect();
        // All but the last captured registers that were still to be filled.
        made.pop();
        for (closure, header) in made {
            compiler.emit(Instruction::Recapture { closure, header });
        }
    }
    compiler.body(body, functions.len(), target);
}

impl Compiler<'_> {
    /// Calls what is in `function`, on the arguments in the registers after the target's.
    pub(super) fn call_register(&mut self, function: Register, count: u32, target: Target) {
        self.note_site(false, target);
        self.emit(match target.tail {
            true => Instruction::TailCall { function, arguments: target.to + 1, count },
            false => Instruction::Call { to: target.to, function, count },
        });
    }

    /// `value`, in which `name` stands for all of this.
    pub(super) fn fixed(&mut self, name: Name, value: Term, target: Target) {
        let to = target.to;
        if self.assigned.contains(&name.place) {
            self.recursive_value(name, value, to);
            read(self, name, target);
        } else if self.tree.is(value, &FUNCTION) {
            self.recursive_value(name, value, to);
            self.deliver(to, target);
        } else {
            let own = self.declare(name, to, Holds::Thunk);
            self.closure(Some(own), &[], value, to);
            self.call_register(to, 0, target);
        }
    }

    /// Binds `name`, in `to`, to a value that may mention it.
    fn recursive_value(&mut self, name: Name, value: Term, to: Register) {
        if self.tree.is(value, &FUNCTION) && !self.assigned.contains(&name.place) {
            let (parameters, _, body): (Parameters, Annotation, Term) = self.tree.parts(value);
            let own = self.declare(name, to, Holds::Value);
            self.closure(Some(own), &parameters, body, to);
        } else {
            self.late_cell(name, to);
            let from = match self.is_lazy() {
                true => self.recursive_argument(value, to + 1),
                false => self.operand(value, to + 1),
            };
            self.emit(Instruction::Set { kind: Kind::Cell, object: to, index: 0, from });
        }
    }

    pub(super) fn late_cell(&mut self, name: Name, to: Register) {
        self.declare(name, to, Holds::LateCell);
        self.emit(Instruction::Constant { to, value: Value::UNFINISHED });
        self.emit(Instruction::Cell { to, contents: to });
    }

    /// Compiles a function, and makes its closure in `to`. The variable `own` is the function
    /// itself, which it finds in register 0 and need not capture. This gives the function's header.
    pub(super) fn closure(
        &mut self,
        own: Option<usize>,
        parameters: &[(Name, Annotation)],
        body: Term,
        to: Register,
    ) -> u32 {
        let names: Vec<Name> = parameters.iter().map(|&(name, _)| name).collect();
        self.closure_by(own, names.len(), to, |compiler, result| {
            let first = compiler.variables.len();
            compiler.declare_arguments(&names, 1);
            if let [only] = &mut compiler.variables[first..] {
                only.may_be_suspended |= compiler.image.has_fixpoints;
            }
            compiler.expression(body, result);
        })
    }

    /// The same, for a function whose code `body` emits.
    pub(super) fn closure_by(
        &mut self,
        own: Option<usize>,
        arity: usize,
        to: Register,
        body: impl FnOnce(&mut Self, Target),
    ) -> u32 {
        let skip = self.emit(Instruction::Jump { target: 0 });
        let header = self.emit(Instruction::Spend);
        let reached = own.map(|own| (own, Location::Register(0))).into_iter().collect();
        self.functions.push(Function { entry: header + 1, arity, captures: Vec::new(), reached });
        let (in_scope, unpaid) = (self.variables.len(), std::mem::take(&mut self.unpaid));
        self.reserve(arity as Register + 1);
        body(self, Target { to: arity as Register + 1, tail: true });
        self.end_scope(in_scope);
        let captures = self.functions.pop().unwrap_or_default().captures;
        let code = &mut self.image.code;
        code.instructions[header as usize] = Instruction::Function {
            arity: arity as u32,
            first_capture: code.captures.len() as u32,
            captures: captures.len() as u32,
        };
        code.captures.extend(&captures);
        self.land(skip);
        self.unpaid = unpaid + captures.len();
        self.reserve(to);
        self.emit(Instruction::Closure { to, header });
        header
    }
}
