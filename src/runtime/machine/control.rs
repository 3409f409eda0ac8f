//! Continuations, exceptions and blame: all that looks past the newest pending call.
//!
//! Capturing moves the frames to the heap, as a list that continuations share, and a return brings
//! them back one at a time. So a frame is moved at most once for each time that it runs.

use super::{Frame, Run};
use crate::runtime::code::Register;
use crate::runtime::fault::{Blame, Fault};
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

    pub(super) fn blame(&mut self, [wanted, value, origin]: [Value; 3]) -> Fault {
        let site = self.sites.get(self.depth).copied().flatten();
        self.culprit = value;
        Fault::Cast(Blame {
            origin: self.tree.span(Term::at(origin.as_small().unwrap_or(0) as usize)),
            wanted: ValueWriter::new(self.semantics, self.notation, self.tree, &*self.image)
                .brief(wanted),
            site: site.map(|address| self.tree.span(self.image.code.terms[address as usize])),
        })
    }
}
