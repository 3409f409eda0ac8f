//! The rare cases of instructions: numbers that do not fit a word, primitives, and faults.

use super::Run;
use crate::runtime::code::{Class, Instruction, Register};
use crate::runtime::fault::{self, Fault};
use crate::runtime::primitive::{Comparison, bytes_of, calculate};
use crate::runtime::value::{Kind, Value};
use crate::term::{Arithmetic, Datum, Number};

/// A value to blame, and its datum if it is a plain one.
type Operand = (Value, Option<Datum>);

impl Run<'_> {
    /// Runs the instruction that the fast loop paused at.
    pub(super) fn run_slowly(&mut self) -> Result<(), Fault> {
        let (stack, base) = (&self.stack, self.base);
        let at = |register: Register| stack[base + register as usize];
        let held = |register| (at(register), self.image.heap.datum(at(register)));
        let literal = |number: Number| (Value::VOID, Some(number.into()));
        let tiny = |integer: i32| literal(i64::from(integer).into());
        let float = |index: u32| literal(self.image.code.floats[index as usize].into());
        let (add, subtract) = (Arithmetic::Add, Arithmetic::Subtract);
        let (operand, culprit, wanted) = match self.instruction() {
            Instruction::Add { to, left, right } => {
                return self.calculate(add, to, [held(left), held(right)]);
            }
            Instruction::AddTiny { to, left, right } => {
                return self.calculate(add, to, [held(left), tiny(right)]);
            }
            Instruction::Subtract { to, left, right } => {
                return self.calculate(subtract, to, [held(left), held(right)]);
            }
            Instruction::SubtractTiny { to, left, right } => {
                return self.calculate(subtract, to, [held(left), tiny(right)]);
            }
            Instruction::SubtractFromTiny { to, left, right } => {
                return self.calculate(subtract, to, [tiny(left), held(right)]);
            }
            Instruction::Multiply { to, left, right } => {
                return self.calculate(Arithmetic::Multiply, to, [held(left), held(right)]);
            }
            Instruction::Divide { to, left, right } => {
                return self.calculate(Arithmetic::Divide, to, [held(left), held(right)]);
            }
            Instruction::CalculateWithFloat { operation, to, left, right } => {
                return self.calculate(operation, to, [held(left), float(right)]);
            }
            Instruction::JumpUnlessFloat { comparison, left, right, target } => {
                return self.compare(comparison, target, [held(left), float(right)]);
            }
            Instruction::JumpUnless { comparison, left, right, target } => {
                return self.compare(comparison, target, [held(left), held(right)]);
            }
            Instruction::JumpUnlessTiny { comparison, left, right, target } => {
                return self.compare(comparison, target, [held(left), tiny(right)]);
            }
            Instruction::JumpUnlessClass { class, value, target } => {
                let holds =
                    class == Class::Number && matches!(held(value).1, Some(Datum::Number(_)));
                self.address = if holds { self.address + 1 } else { target as usize };
                return Ok(());
            }
            Instruction::Primitive { to, count } => {
                return self.primitive(to, &(to..to + count).map(at).collect::<Vec<_>>());
            }
            Instruction::Capture { to } => return self.capture(to),
            Instruction::Resume { calls, from } => {
                self.resume(at(calls), at(from));
                return Ok(());
            }
            Instruction::Raise { from } => return self.raise(at(from)),
            Instruction::Blame { first } => {
                return Err(self.blame([first, first + 1, first + 2].map(at)));
            }
            Instruction::Site { .. } => {
                self.sites.resize(self.depth + self.depth / 2 + 2, None);
                return Ok(());
            }
            Instruction::Show { from } => {
                self.image
                    .results
                    .push((self.image.code.terms[self.address], self.image.globals.len()));
                self.image.globals.push(at(from));
                self.address += 1;
                return Ok(());
            }

            Instruction::Call { function, .. } | Instruction::TailCall { function, .. }
                if at(function).is(Kind::Closure) =>
            {
                return Err(Fault::Arity {
                    takes: self.image.heap.words[at(function).payload()].unpack().1 as usize,
                });
            }
            Instruction::Get { kind: Kind::Cons, object, .. } if at(object).is(Kind::Empty) => {
                return Err(Fault::EmptyList);
            }
            Instruction::CheckSuspension { value } => return self.force_again(value),
            Instruction::Defer { check } => return self.defer(check),
            Instruction::NoReduction => return Err(Fault::Unreduced),
            Instruction::CheckFinished { .. } => return Err(Fault::Unfinished),

            Instruction::CheckFunction { function }
            | Instruction::Call { function, .. }
            | Instruction::TailCall { function, .. } => (0, at(function), fault::FUNCTION),
            Instruction::JumpIfFalse { test, .. } => (0, at(test), fault::BOOLEAN),
            Instruction::JumpUnlessEmpty { list, .. } => (0, at(list), fault::LIST),
            Instruction::Project { record, .. } => (0, at(record), fault::RECORD),
            Instruction::Join { second, .. } => (1, at(second), fault::LIST),
            Instruction::Get { kind, object, .. } | Instruction::Set { kind, object, .. } => {
                (0, at(object), noun(kind))
            }
            Instruction::NoArm { operand, value } => {
                let is_declared = self
                    .semantics
                    .declared
                    .has(self.tree.construct(self.image.code.terms[self.address]));
                (
                    operand as usize,
                    at(value),
                    if is_declared { fault::REDUCIBLE } else { fault::VARIANT },
                )
            }
            _ => return Err(Fault::Unbound),
        };
        self.culprit = culprit;
        Err(Fault::Wrong { operand, wanted })
    }

    fn calculate(
        &mut self,
        operation: Arithmetic,
        to: Register,
        [left, right]: [Operand; 2],
    ) -> Result<(), Fault> {
        let (operands, data) = ([left.0, right.0], [left.1, right.1]);
        self.pay(fuel_for(Some(operation), &data))?;
        let result =
            calculate(operation, data).map_err(|fault| self.with_culprit(fault, &operands))?;
        self.deliver(result, to)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        target: u32,
        [left, right]: [Operand; 2],
    ) -> Result<(), Fault> {
        let (operands, data) = ([left.0, right.0], [left.1, right.1]);
        self.pay(fuel_for(None, &data))?;
        let holds = comparison.apply(data).map_err(|fault| self.with_culprit(fault, &operands))?;
        self.address = if holds { self.address + 1 } else { target as usize };
        Ok(())
    }

    fn primitive(&mut self, to: Register, operands: &[Value]) -> Result<(), Fault> {
        let construct = self.tree.construct(self.image.code.terms[self.address]);
        let meaningless = || Fault::Failed("the language gives this no meaning".into());
        let operation = self.semantics.primitives.get(construct).ok_or_else(meaningless)?;
        let data: Vec<_> = operands.iter().map(|&value| self.image.heap.datum(value)).collect();
        // The operands are copied, and so is a result that may be as large as all of them.
        self.pay(fuel_for(None, &data))?;
        if data.iter().flatten().map(bytes_of).sum::<usize>() > self.limits.memory / 4 {
            return Err(Fault::Memory);
        }
        let result = operation(data).map_err(|fault| self.with_culprit(fault, operands))?;
        self.deliver(result, to)
    }

    pub(super) fn pay(&mut self, fuel: u64) -> Result<(), Fault> {
        if fuel > 0 {
            let left = (self.reserve + self.helping).checked_sub(fuel);
            (self.reserve, self.helping) = (left.ok_or(Fault::Fuel)?, 0);
        }
        Ok(())
    }

    fn with_culprit(&mut self, fault: Fault, operands: &[Value]) -> Fault {
        if let Fault::Wrong { operand, .. } = fault {
            self.culprit = operands[operand];
        }
        fault
    }

    fn deliver(&mut self, result: Datum, to: Register) -> Result<(), Fault> {
        self.stack[self.base + to as usize] = self.image.heap.store(result);
        if self.image.heap.wants_collection() {
            self.collect(to + 1, 0)?;
        }
        self.address += 1;
        Ok(())
    }
}

/// The fuel for working on large operands, in step with the time that it takes.
fn fuel_for(operation: Option<Arithmetic>, operands: &[Option<Datum>]) -> u64 {
    const FREE_WORDS: u64 = 8;
    /// How many steps of finding a common divisor take as long as one call.
    const DIVISOR_STEPS: u64 = 16;
    let data = || operands.iter().flatten();
    let sizes = || data().map(|datum| bytes_of(datum) as u64 / 8);
    let (words, smaller) = (sizes().sum::<u64>(), sizes().min().unwrap_or(0));
    let is_fraction = |datum: &Datum| matches!(datum, Datum::Number(number) if !number.is_integer() && number.size() > 0);
    match operation {
        _ if words < FREE_WORDS => 0,
        // Reducing a fraction takes quadratic time, and a division makes one.
        _ if data().any(is_fraction) => words + words * words / DIVISOR_STEPS,
        Some(Arithmetic::Divide) => words + words * smaller / DIVISOR_STEPS,
        Some(Arithmetic::Multiply) => words * u64::from(smaller.max(2).ilog2()),
        _ => words,
    }
}

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Pair => fault::PAIR,
        Kind::Cons => fault::LIST,
        _ => fault::CELL,
    }
}
