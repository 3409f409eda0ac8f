//! The machine's inner loop: the common case of each instruction, and nothing else.
//!
//! An instruction that pauses has changed nothing, so it can be run again or run slowly.

use super::{Frame, Run};
use crate::runtime::code::{Class, Instruction, Location};
use crate::runtime::value::{Kind, Value};
use crate::term::Arithmetic::{Add, Divide, Multiply, Subtract};

/// Why the loop stopped. `live` is how many registers of the frame are in use.
pub(super) enum Pause {
    Done(Value),
    Fuel,
    Heap {
        live: u32,
        words: usize,
    },
    Stack {
        live: u32,
    },
    /// A number does not fit a word, or the instruction fails.
    Slow,
}

impl Run<'_> {
    #[inline(never)]
    pub(super) fn run_fast(&mut self) -> Pause {
        // Locals, so that they can stay in the processor's registers.
        let (code, globals) = (&self.image.code, &self.image.globals[..]);
        let (instructions, heap) = (&code.instructions[..], &mut self.image.heap.words[..]);
        let (stack, frames) = (&mut self.stack[..], &mut self.frames[..]);
        let (mut address, mut base, mut depth) = (self.address, self.base, self.depth);
        let (mut top, mut fuel) = (self.image.heap.top, self.helping);
        let last_base = stack.len() - code.frame_size;

        let pause = 'run: loop {
            macro_rules! register {
                ($index:expr) => {
                    stack[base + $index as usize]
                };
            }
            macro_rules! require {
                ($condition:expr, $pause:expr) => {
                    if !$condition {
                        std::hint::cold_path();
                        break 'run $pause;
                    }
                };
            }
            macro_rules! small {
                ($result:expr) => {{
                    let Some(result) = $result else { break 'run Pause::Slow };
                    result
                }};
            }
            macro_rules! jump_unless {
                ($condition:expr, $target:expr) => {
                    if !$condition {
                        address = $target as usize;
                        continue;
                    }
                };
            }
            // The address of `words` new words.
            macro_rules! allocate {
                ($words:expr, $live:expr) => {{
                    require!(
                        top + ($words) <= heap.len(),
                        Pause::Heap { live: $live, words: $words }
                    );
                    top += $words;
                    top - $words
                }};
            }
            // The entry of a function that takes `count` arguments.
            macro_rules! entry {
                ($function:expr, $count:expr) => {{
                    require!($function.is(Kind::Closure), Pause::Slow);
                    let (entry, arity) = heap[$function.payload()].unpack();
                    require!(arity == $count, Pause::Slow);
                    entry
                }};
            }
            macro_rules! call {
                ($to:expr, $function:expr, $entry:expr, $count:expr) => {{
                    require!(fuel > 0, Pause::Fuel);
                    let callee = base + $to as usize;
                    require!(
                        depth < frames.len() && callee <= last_base,
                        Pause::Stack { live: $to + 1 + $count }
                    );
                    frames[depth] = Frame { address: address as u32 + 1, base: base as u32 };
                    stack[callee] = $function;
                    (address, base, depth, fuel) = ($entry as usize, callee, depth + 1, fuel - 1);
                    continue;
                }};
            }
            macro_rules! tail_call {
                ($function:expr, $entry:expr, $arguments:expr, $count:expr) => {{
                    require!(fuel > 0, Pause::Fuel);
                    if $count == 1 {
                        register!(1) = register!($arguments);
                    } else {
                        let first = base + $arguments as usize;
                        stack.copy_within(first..first + $count as usize, base + 1);
                    }
                    register!(0) = $function;
                    (address, fuel) = ($entry as usize, fuel - 1);
                    continue;
                }};
            }
            macro_rules! capture {
                ($captures:expr, $closure:expr) => {
                    for (index, location) in $captures.iter().enumerate() {
                        heap[$closure + 1 + index] = match *location {
                            Location::Register(from) => register!(from),
                            Location::Captured(from) => {
                                heap[register!(0).payload() + 1 + from as usize]
                            }
                        };
                    }
                };
            }

            match instructions[address] {
                Instruction::Constant { to, value } => register!(to) = value,
                Instruction::Move { to, from } => register!(to) = register!(from),
                Instruction::Captured { to, index } => {
                    register!(to) = heap[register!(0).payload() + 1 + index as usize]
                }
                Instruction::Global { to, index } => register!(to) = globals[index as usize],

                Instruction::Add { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Add, register!(right)))
                }
                Instruction::AddTiny { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Add, Value::tiny(right)))
                }
                Instruction::Subtract { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Subtract, register!(right)))
                }
                Instruction::SubtractTiny { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Subtract, Value::tiny(right)))
                }
                Instruction::SubtractFromTiny { to, left, right } => {
                    register!(to) = small!(Value::tiny(left).calculate(Subtract, register!(right)))
                }
                Instruction::Multiply { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Multiply, register!(right)))
                }
                Instruction::Divide { to, left, right } => {
                    register!(to) = small!(register!(left).calculate(Divide, register!(right)))
                }
                Instruction::CalculateWithFloat { operation, to, left, right } => {
                    let (left, right) =
                        (small!(register!(left).as_operand()), code.floats[right as usize]);
                    register!(to) = small!(Value::float(operation.on_floats(left, right)))
                }

                Instruction::Jump { target } => jump_unless!(false, target),
                Instruction::JumpIfFalse { test, target } => {
                    require!(matches!(register!(test), Value::TRUE | Value::FALSE), Pause::Slow);
                    jump_unless!(register!(test) == Value::TRUE, target);
                }
                Instruction::JumpUnless { comparison, left, right, target } => {
                    jump_unless!(
                        comparison.accepts(small!(register!(left).compare(register!(right)))),
                        target
                    );
                }
                Instruction::JumpUnlessTiny { comparison, left, right, target } => {
                    jump_unless!(
                        comparison.accepts(small!(register!(left).compare(Value::tiny(right)))),
                        target
                    );
                }
                Instruction::JumpUnlessFloat { comparison, left, right, target } => {
                    let (left, right) =
                        (small!(register!(left).as_operand()), code.floats[right as usize]);
                    jump_unless!(comparison.accepts(small!(left.partial_cmp(&right))), target);
                }
                Instruction::JumpUnlessEmpty { list, target } => {
                    jump_unless!(!register!(list).is(Kind::Cons), target);
                    require!(register!(list).is(Kind::Empty), Pause::Slow);
                }
                Instruction::JumpUnlessClass { class, value, target } => {
                    let value = register!(value);
                    require!(!value.is(Kind::External), Pause::Slow);
                    let holds = match class {
                        Class::Number => value.is_small_number(),
                        Class::Boolean(boolean) => value == Value::boolean(boolean),
                        Class::AnyBoolean => matches!(value, Value::TRUE | Value::FALSE),
                        Class::List => value.is_list(),
                        Class::Of(kind) => value.is(kind),
                    };
                    jump_unless!(holds, target);
                }
                Instruction::JumpUnlessVariant { value, variant, target } => {
                    let value = register!(value);
                    jump_unless!(
                        value.is(Kind::Variant) && heap[value.payload()].unpack().0 == variant,
                        target
                    );
                }

                Instruction::Closure { to, header } => {
                    let (arity, captures) = code.function(header);
                    let closure = allocate!(1 + captures.len(), to);
                    heap[closure] = Value::header(header + 1, arity);
                    capture!(captures, closure);
                    register!(to) = Value::tagged(Kind::Closure, closure);
                }
                Instruction::Recapture { closure, header } => {
                    let closure = register!(closure).payload();
                    capture!(code.function(header).1, closure);
                }
                Instruction::CheckFunction { function } => {
                    require!(register!(function).is(Kind::Closure), Pause::Slow)
                }
                Instruction::Call { to, function, count } => {
                    let function = register!(function);
                    let entry = entry!(function, count);
                    call!(to, function, entry, count)
                }
                Instruction::CallSelf { to, entry, count } => call!(to, register!(0), entry, count),
                Instruction::TailCall { function, arguments, count } => {
                    let function = register!(function);
                    let entry = entry!(function, count);
                    tail_call!(function, entry, arguments, count)
                }
                Instruction::TailCallSelf { entry, arguments, count } => {
                    tail_call!(register!(0), entry, arguments, count)
                }
                Instruction::Return { from } => {
                    // The callee's register 0 is the register that the caller wants the value in.
                    register!(0) = register!(from);
                    require!(depth > 0, Pause::Done(register!(0)));
                    depth -= 1;
                    (address, base) = (frames[depth].address as usize, frames[depth].base as usize);
                    continue;
                }

                Instruction::Join { kind, to, first, second } => {
                    let (first, second) = (register!(first), register!(second));
                    require!(kind == Kind::Pair || second.is_list(), Pause::Slow);
                    let object = allocate!(2, to + 2);
                    (heap[object], heap[object + 1]) = (first, second);
                    register!(to) = Value::tagged(kind, object);
                }
                Instruction::Cell { to, contents } => {
                    let object = allocate!(1, to + 1);
                    heap[object] = register!(contents);
                    register!(to) = Value::tagged(Kind::Cell, object);
                }
                Instruction::Variant { to, variant, count } => {
                    let object = allocate!(1 + count as usize, to + count);
                    heap[object] = Value::header(variant, count);
                    for index in 0..count {
                        heap[object + 1 + index as usize] = register!(to + index);
                    }
                    register!(to) = Value::tagged(Kind::Variant, object);
                }
                Instruction::Get { kind, to, object, index } => {
                    require!(register!(object).is(kind), Pause::Slow);
                    register!(to) = heap[register!(object).payload() + index as usize];
                }
                Instruction::Set { kind, object, index, from } => {
                    require!(register!(object).is(kind), Pause::Slow);
                    heap[register!(object).payload() + index as usize] = register!(from);
                }
                Instruction::Project { to, record, label } => {
                    let record = register!(record);
                    require!(record.is(Kind::Variant), Pause::Slow);
                    let tag = heap[record.payload()].unpack().0;
                    let Some(index) = code.field(tag, label) else { break Pause::Slow };
                    register!(to) = heap[record.payload() + index];
                }
                Instruction::CheckFinished { value } | Instruction::CheckSuspension { value } => {
                    require!(register!(value) != Value::UNFINISHED, Pause::Slow)
                }

                Instruction::Site { is_own, is_tail } => {
                    require!(depth + 1 < self.sites.len(), Pause::Slow);
                    self.sites[depth + usize::from(!is_tail)] =
                        if is_own { Some(address as u32) } else { self.sites[depth] };
                }
                Instruction::Spend => {
                    require!(fuel > 0, Pause::Fuel);
                    fuel -= 1;
                }
                Instruction::Primitive { .. }
                | Instruction::Function { .. }
                | Instruction::Capture { .. }
                | Instruction::Resume { .. }
                | Instruction::Raise { .. }
                | Instruction::Blame { .. }
                | Instruction::Defer { .. }
                | Instruction::NoReduction
                | Instruction::Show { .. }
                | Instruction::NoArm { .. }
                | Instruction::Unbound => break Pause::Slow,
            }
            address += 1;
        };
        (self.address, self.base, self.depth) = (address, base, depth);
        (self.image.heap.top, self.helping) = (top, fuel);
        pause
    }
}
