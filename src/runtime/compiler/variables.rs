//! Resolving names to registers, captured values and globals.

use rustc_hash::FxHashMap;

use super::{Compiler, Target};
use crate::runtime::code::{Instruction, Location, Register};
use crate::runtime::value::{Kind, Value};
use crate::term::constructs::VARIABLE;
use crate::term::{Annotation, Name, Symbol, Term};

/// What a variable's register holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Value,
    /// A cell, because the variable is assigned.
    Cell,
    /// A cell that is filled once the variable's own definition has finished.
    LateCell,
    /// A function of no arguments, which each use calls.
    Thunk,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    symbol: Symbol,
    /// How many functions enclose the one whose register it is.
    depth: usize,
    register: Register,
    pub holds: Holds,
    pub may_be_suspended: bool,
    hidden: Option<usize>,
}

/// A function that is being compiled.
#[derive(Default)]
pub(super) struct Function {
    pub entry: u32,
    pub arity: usize,
    pub captures: Vec<Location>,
    /// For each variable that it can reach from outside, where.
    pub reached: FxHashMap<usize, Location>,
}

pub(super) fn variable(compiler: &mut Compiler, term: Term, target: Target) {
    read(compiler, compiler.tree.parts(term), target);
}

pub(super) fn read(compiler: &mut Compiler, name: Name, target: Target) {
    let to = target.to;
    let Some((holder, holds)) = compiler.holder(name, to) else { return };
    match holds {
        Holds::Value => {}
        Holds::Thunk => return compiler.call_register(holder, 0, target),
        Holds::Cell | Holds::LateCell => {
            compiler.emit(Instruction::Get { kind: Kind::Cell, to, object: holder, index: 0 });
        }
    }
    if holds == Holds::LateCell {
        compiler.emit(Instruction::CheckFinished { value: to });
    }
    let from = if holds == Holds::Value { holder } else { to };
    match compiler
        .visible
        .get(&name.symbol)
        .is_some_and(|&it| compiler.variables[it].may_be_suspended)
    {
        true => compiler.developed(from, target),
        false => compiler.deliver(from, target),
    }
}

pub(super) fn bind(compiler: &mut Compiler, term: Term, target: Target) {
    let (bindings, body): (Vec<(Name, Annotation, Term)>, Term) = compiler.tree.parts(term);
    let (names, values): (Vec<Name>, Vec<Term>) =
        bindings.into_iter().map(|(name, _, value)| (name, value)).unzip();
    compiler.arguments(&values, target.to);
    compiler.declare_arguments(&names, target.to);
    compiler.body(body, names.len(), target);
}

pub(super) fn by_name(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, thunk, body): (Name, Term, Term) = compiler.tree.parts(term);
    compiler.value(thunk, target.to);
    if compiler.assigned.contains(&name.place) {
        // What is assigned must be in a cell, and so is evaluated at once.
        compiler.call_register(target.to, 0, Target { tail: false, ..target });
        compiler.declare_all(&[name], target.to);
    } else {
        compiler.declare(name, target.to, Holds::Thunk);
    }
    compiler.body(body, 1, target);
}

pub(super) fn set(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, value) = compiler.tree.parts(term);
    let from = compiler.operand(value, target.to);
    if let Some((object, _)) = compiler.holder(name, target.to + 1) {
        compiler.emit(Instruction::Set { kind: Kind::Cell, object, index: 0, from });
        compiler.assigned(from, target);
    }
}

impl Compiler<'_> {
    /// Binds `name` to what is in `register`, and gives the index of the variable.
    pub(super) fn declare(&mut self, name: Name, register: Register, holds: Holds) -> usize {
        let index = self.variables.len();
        let hidden = self.visible.insert(name.symbol, index);
        self.variables.push(Variable {
            symbol: name.symbol,
            depth: self.functions.len() - 1,
            register,
            holds,
            may_be_suspended: false,
            hidden,
        });
        self.reserve(register);
        index
    }

    /// Binds names to the values in the registers from `first` up, and puts assigned ones in cells.
    pub(super) fn declare_all(&mut self, names: &[Name], first: Register) {
        // Above all the values, since the collector keeps nothing above where it allocates.
        let scratch = first + names.len() as Register;
        self.reserve(scratch);
        for (register, &name) in (first..).zip(names) {
            let assigned = self.assigned.contains(&name.place);
            if assigned {
                self.emit(Instruction::Cell { to: scratch, contents: register });
                self.emit(Instruction::Move { to: register, from: scratch });
            }
            self.declare(name, register, if assigned { Holds::Cell } else { Holds::Value });
        }
    }

    pub(super) fn end_scope(&mut self, in_scope: usize) {
        for variable in self.variables.drain(in_scope..).rev() {
            match variable.hidden {
                Some(hidden) => self.visible.insert(variable.symbol, hidden),
                None => self.visible.remove(&variable.symbol),
            };
        }
    }

    /// The register that already holds the value of `term`, if it is such a variable.
    pub(super) fn register_of(&mut self, term: Term) -> Option<Register> {
        match self.plain_variable(term).map(|index| self.locate(index))? {
            Location::Register(register) => Some(register),
            Location::Captured(_) => None,
        }
    }

    /// The index of `term`, if it is a variable whose reading can neither fail nor do anything.
    pub(super) fn plain_variable(&self, term: Term) -> Option<usize> {
        let name: Name = self.tree.is(term, &VARIABLE).then(|| self.tree.parts(term))?;
        self.visible.get(&name.symbol).copied().filter(|&index| {
            matches!(
                self.variables[index],
                Variable { holds: Holds::Value, may_be_suspended: false, .. }
            )
        })
    }

    /// A register with what `name` is bound to, which may be `scratch`. An unbound name has none.
    pub(super) fn holder(&mut self, name: Name, scratch: Register) -> Option<(Register, Holds)> {
        let Some(&index) = self.visible.get(&name.symbol) else {
            let global = self.image.names.get(&name.symbol).copied();
            self.emit(
                global.map_or(Instruction::Unbound, |index| Instruction::Global {
                    to: scratch,
                    index,
                }),
            );
            let is_declared = global.is_some_and(|index| {
                self.image.heap.words[self.image.globals[index as usize].payload()]
                    == Value::UNFINISHED
            });
            return global
                .map(|_| (scratch, if is_declared { Holds::LateCell } else { Holds::Cell }));
        };
        let register = match self.locate(index) {
            Location::Register(register) => register,
            Location::Captured(index) => {
                self.emit(Instruction::Captured { to: scratch, index });
                scratch
            }
        };
        Some((register, self.variables[index].holds))
    }

    /// Where the current function finds a variable. Each function on the way captures it.
    fn locate(&mut self, index: usize) -> Location {
        let variable = self.variables[index];
        let mut location = Location::Register(variable.register);
        if self.captures_left == 0 {
            return location;
        }
        let inner = &mut self.functions[variable.depth + 1..];
        let knows = inner.iter().rposition(|function| function.reached.contains_key(&index));
        if let Some(knows) = knows {
            location = inner[knows].reached[&index];
        }
        for function in &mut inner[knows.map_or(0, |knows| knows + 1)..] {
            function.captures.push(location);
            location = Location::Captured(function.captures.len() as u32 - 1);
            function.reached.insert(index, location);
            self.captures_left = self.captures_left.saturating_sub(1);
        }
        location
    }
}
