//! The rare cases of instructions: numbers that are not small integers, primitives, and faults.

use super::Run;
use crate::runtime::code::{Instruction, Register};
use crate::runtime::fault::{self, Fault};
use crate::runtime::primitive::{Comparison, bytes_of, calculate};
use crate::runtime::value::{Kind, Value};
use crate::term::{Arithmetic, Datum};

impl Run<'_> {
    /// Runs the instruction that the fast loop paused at.
    pub(super) fn run_slowly(&mut self) -> Result<(), Fault> {
        let (stack, base) = (&self.stack, self.base);
        let at = |register: Register| stack[base + register as usize];
        let (add, subtract, tiny) = (Arithmetic::Add, Arithmetic::Subtract, Value::tiny);
        let (operand, culprit, wanted) = match self.instruction() {
            Instruction::Add { to, left, right } => {
                return self.calculate(add, to, [at(left), at(right)]);
            }
            Instruction::AddTiny { to, left, right } => {
                return self.calculate(add, to, [at(left), tiny(right)]);
            }
            Instruction::Subtract { to, left, right } => {
                return self.calculate(subtract, to, [at(left), at(right)]);
            }
            Instruction::SubtractTiny { to, left, right } => {
                return self.calculate(subtract, to, [at(left), tiny(right)]);
            }
            Instruction::SubtractFromTiny { to, left, right } => {
                return self.calculate(subtract, to, [tiny(left), at(right)]);
            }
            Instruction::Multiply { to, left, right } => {
                return self.calculate(Arithmetic::Multiply, to, [at(left), at(right)]);
            }
            Instruction::Divide { to, left, right } => {
                return self.calculate(Arithmetic::Divide, to, [at(left), at(right)]);
            }
            Instruction::JumpUnless { comparison, left, right, target } => {
                return self.compare(comparison, target, [at(left), at(right)]);
            }
            Instruction::JumpUnlessTiny { comparison, left, right, target } => {
                return self.compare(comparison, target, [at(left), tiny(right)]);
            }
            Instruction::Primitive { to, count } => {
                return self.primitive(to, &(to..to + count).map(at).collect::<Vec<_>>());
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
            Instruction::CheckFinished { .. } => return Err(Fault::Unfinished),

            Instruction::CheckFunction { function }
            | Instruction::Call { function, .. }
            | Instruction::TailCall { function, .. } => (0, at(function), fault::FUNCTION),
            Instruction::JumpIfFalse { test, .. } => (0, at(test), fault::BOOLEAN),
            Instruction::JumpUnlessEmpty { list, .. } => (0, at(list), fault::LIST),
            Instruction::Join { second, .. } => (1, at(second), fault::LIST),
            Instruction::Get { kind, object, .. } | Instruction::Set { kind, object, .. } => {
                (0, at(object), noun(kind))
            }
            Instruction::NoArm { value } => (0, at(value), fault::VARIANT),
            _ => return Err(Fault::Unbound),
        };
        self.culprit = culprit;
        Err(Fault::Wrong { operand, wanted })
    }

    fn calculate(
        &mut self,
        operation: Arithmetic,
        to: Register,
        operands: [Value; 2],
    ) -> Result<(), Fault> {
        let data = operands.map(|value| self.image.heap.datum(value));
        self.pay_for(&data)?;
        let result = calculate(operation, data).map_err(|fault| self.blame(fault, &operands))?;
        self.deliver(result, to)
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        target: u32,
        operands: [Value; 2],
    ) -> Result<(), Fault> {
        let data = operands.map(|value| self.image.heap.datum(value));
        self.pay_for(&data)?;
        let holds = comparison.apply(data).map_err(|fault| self.blame(fault, &operands))?;
        self.address = if holds { self.address + 1 } else { target as usize };
        Ok(())
    }

    fn primitive(&mut self, to: Register, operands: &[Value]) -> Result<(), Fault> {
        let construct = self.tree.construct(self.image.code.terms[self.address]);
        let meaningless = || Fault::Failed("the language gives this no meaning".into());
        let operation = self.semantics.primitives.get(construct).ok_or_else(meaningless)?;
        let data: Vec<_> = operands.iter().map(|&value| self.image.heap.datum(value)).collect();
        // The operands are copied, and so is a result that may be as large as all of them.
        if self.pay_for(&data)? > self.limits.memory / 4 {
            return Err(Fault::Memory);
        }
        let result = operation(data).map_err(|fault| self.blame(fault, operands))?;
        self.deliver(result, to)
    }

    /// Takes fuel for working on large operands, and gives their size in bytes.
    fn pay_for(&mut self, operands: &[Option<Datum>]) -> Result<usize, Fault> {
        let bytes: usize = operands.iter().flatten().map(bytes_of).sum();
        if bytes >= 64 {
            // Reducing a fraction takes quadratic time.
            let is_fraction =
                |datum: &Datum| matches!(datum, Datum::Number(number) if !number.is_integer());
            let extra =
                if operands.iter().flatten().any(is_fraction) { bytes * bytes / 4096 } else { 0 };
            let left = (self.reserve + self.helping).checked_sub((bytes / 8 + extra) as u64);
            (self.reserve, self.helping) = (left.ok_or(Fault::Fuel)?, 0);
        }
        Ok(bytes)
    }

    fn blame(&mut self, fault: Fault, operands: &[Value]) -> Fault {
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

fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Pair => fault::PAIR,
        Kind::Cons => fault::LIST,
        _ => fault::CELL,
    }
}
