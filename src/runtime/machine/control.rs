//! Continuations, exceptions and blame: all that looks past the newest pending call.
//!
//! Capturing moves the frames to the heap, as a list that continuations share, and a return brings
//! them back one at a time. So a frame is moved at most once for each time that it runs.

use super::{Frame, Run};
use crate::runtime::code::{Instruction, Register};
use crate::runtime::fault::{Blame, Fault, Party};
use crate::runtime::limits::CALL_LIMIT;
use crate::runtime::show::ValueWriter;
use crate::runtime::value::Value;
use crate::term::Term;

/// Before the registers of a moved frame stand its size, the frame below it, and its address with
/// the number of frames that it is the top of.
const PREFIX: usize = 3;
/// How many registers are brought back for one unit of fuel.
const REGISTERS_FOR_FUEL: usize = 16;

impl Run<'_> {
    fn captured_count(&self) -> usize {
        match self.captured {
            Value::VOID => 0,
            top => self.image.heap.words[top.payload() + 2].unpack().1 as usize,
        }
    }

    /// How many calls may be pending on the stack.
    pub(super) fn most_frames(&self) -> usize {
        CALL_LIMIT - self.captured_count()
    }

    pub(super) fn capture(&mut self, to: Register) -> Result<(), Fault> {
        let words = self.base + PREFIX * self.depth;
        if self.image.heap.top + words > self.image.heap.words.len() {
            self.collect(to, words)?;
        }
        let (frames, below) = (&self.frames[..self.depth], self.captured_count());
        let ends = frames.iter().skip(1).map(|next| next.base as usize).chain([self.base]);
        for ((frame, end), count) in frames.iter().zip(ends).zip(below as u32 + 1..) {
            let registers = &self.stack[frame.base as usize..end];
            let prefix = [self.captured, Value::header(frame.address, count)];
            self.captured = self.image.heap.tuple(&prefix, registers);
        }
        self.stack.copy_within(self.base..self.base + to as usize, 0);
        self.empty_the_stack(to, self.captured);
        Ok(())
    }

    pub(super) fn resume(&mut self, calls: Value, value: Value) {
        self.captured = calls;
        self.empty_the_stack(0, value);
    }

    /// Goes on with the running frame alone on the stack, and `value` in one of its registers.
    fn empty_the_stack(&mut self, to: Register, value: Value) {
        (self.base, self.depth, self.address) = (0, 0, self.address + 1);
        self.stack[to as usize] = value;
        self.frames.truncate(self.most_frames());
        self.sites.clear();
    }

    pub(super) fn return_to_captured(&mut self, value: Value) -> Result<(), Fault> {
        let (address, result) = self.pop_captured()?;
        (self.address, self.stack[result]) = (address as usize, value);
        Ok(())
    }

    /// Makes the newest captured frame the running one. This gives its address, and its place for a result.
    fn pop_captured(&mut self) -> Result<(u32, usize), Fault> {
        let words = &self.image.heap.words[self.captured.payload()..];
        let registers = &words[PREFIX..=words[0].unpack().1 as usize];
        let (address, count) = (words[2].unpack().0, registers.len());
        self.stack[..count].copy_from_slice(registers);
        (self.captured, self.base) = (words[1], 0);
        self.sites.clear();
        // No call has paid for this return, if it has been made before.
        self.pay((1 + count / REGISTERS_FOR_FUEL) as u64)?;
        Ok((address, count))
    }

    pub(super) fn raise(&mut self, value: Value) -> Result<(), Fault> {
        loop {
            let (address, result) = if self.depth > 0 {
                self.depth -= 1;
                let Frame { address, base } = self.frames[self.depth];
                (address, std::mem::replace(&mut self.base, base as usize))
            } else if self.captured != Value::VOID {
                self.pop_captured()?
            } else {
                self.culprit = value;
                return Err(Fault::Uncaught);
            };
            if let Some(&handler) = self.image.code.handlers.get(&address) {
                (self.address, self.stack[result]) = (handler as usize, value);
                return Ok(());
            }
        }
    }

    /// A recursive suspension is marked while it is evaluated. If no pending call is doing that any
    /// more, an exception or a continuation has left it, and it starts again.
    pub(super) fn force_again(&mut self, to: Register) -> Result<(), Fault> {
        let (words, place) = (&self.image.heap.words, self.base + to as usize);
        let function = words[self.stack[place + 1].payload() + 2];
        let below = |frame: Value| Some(frame).filter(|&it| it != Value::VOID);
        let moved =
            std::iter::successors(below(self.captured), |it| below(words[it.payload() + 1]));
        let bases =
            self.frames[..self.depth].iter().map(|frame| frame.base as usize).chain([self.base]);
        let mut running =
            bases.map(|base| self.stack[base]).chain(moved.map(|it| words[it.payload() + PREFIX]));
        if running.any(|it| it == function) {
            return Err(Fault::Unfinished);
        }
        (self.stack[place], self.address) = (function, self.address + 1);
        Ok(())
    }

    /// Puts a frame that holds only the function in `check` below the running one.
    ///
    /// If the same check is among those that are pending right below, that older one could no longer
    /// fail. The new one then takes its room, so a loop through casts does not grow the stack.
    pub(super) fn defer(&mut self, check: Register) -> Result<(), Fault> {
        let (address, instructions) = (self.address as u32 + 1, &self.image.code.instructions);
        let is_a_check = |frame: &&Frame| {
            matches!(instructions[frame.address as usize - 1], Instruction::Defer { .. })
        };
        let mut checks = self.frames[..self.depth].iter().rev().take_while(is_a_check);
        if let Some(newer) = checks.position(|frame| frame.address == address) {
            for index in self.depth - 1 - newer..self.depth - 1 {
                let (own, next) = (self.frames[index], self.frames[index + 1]);
                self.frames[index].address = next.address;
                self.stack[own.base as usize] = self.stack[next.base as usize];
            }
            self.frames[self.depth - 1].address = address;
            self.stack[self.base - 1] = self.stack[self.base + check as usize];
        } else {
            if self.depth == self.frames.len()
                || self.base + self.image.code.frame_size >= self.stack.len()
            {
                self.grow_stack(check + 1)?;
            }
            let function = self.stack[self.base + check as usize];
            self.stack.copy_within(self.base..self.base + check as usize, self.base + 1);
            self.stack[self.base] = function;
            self.frames[self.depth] = Frame { address, base: self.base as u32 };
            self.sites.resize(self.sites.len().max(self.depth + 2), None);
            self.sites[self.depth + 1] = self.sites[self.depth];
            (self.depth, self.base) = (self.depth + 1, self.base + 1);
        }
        self.address += 2;
        Ok(())
    }

    pub(super) fn blame(&mut self, [wanted, value, origin]: [Value; 3]) -> Fault {
        let site = self.sites.get(self.depth).copied().flatten();
        self.culprit = value;
        let origin = origin.as_small().unwrap_or(0);
        Fault::Cast(Blame {
            origin: self.tree.span(Term::at(origin.unsigned_abs() as usize)),
            party: Some(if origin < 0 { Party::Caller } else { Party::Value }),
            wanted: ValueWriter::new(self.semantics, self.notation, self.tree, &*self.image)
                .brief(wanted),
            site: site.map(|address| self.tree.span(self.image.code.terms[address as usize])),
        })
    }
}
