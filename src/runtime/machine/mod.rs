//! The machine: a register machine with its own stack, proper tail calls and a collected heap.
//!
//! [`fast`] runs the common cases of each instruction in a tight loop, and pauses for anything
//! else. This file sees to each pause, [`slow`] runs the rare cases, and [`control`] the jumps.

mod control;
mod fast;
mod slow;

use super::code::{Instruction, Tag};
use super::compiler;
use super::compiler::Image;
use super::fault::{Fault, Scene};
use super::limits::Limits;
use super::lowering::lowered;
use super::semantics::Semantics;
use super::show::{Inspect, Shape, ValueWriter};
use super::value::{Kind, Value};
use crate::diagnostic::Diagnostic;
use crate::syntax::Notation;
use crate::term::scope::visible_at;
use crate::term::{Datum, Symbol, Term, Tree};
use fast::Pause;

/// How much fuel the fast loop gets at a time. Between two helpings a run can be interrupted.
const HELPING: u64 = 1 << 16;

/// Runs programs, and keeps their values and definitions.
#[derive(Clone, Default)]
pub(crate) struct Machine {
    image: Image,
}

/// Where to go on when a call returns.
#[derive(Clone, Copy, Default)]
struct Frame {
    address: u32,
    base: u32,
}

/// One run of one program.
struct Run<'a> {
    image: &'a mut Image,
    semantics: &'a Semantics,
    notation: &'a Notation,
    limits: &'a Limits,
    tree: &'a Tree,
    /// The registers of all frames. It always reaches a whole frame past `base`.
    stack: Vec<Value>,
    frames: Vec<Frame>,
    /// How many of `frames` are pending.
    depth: usize,
    /// The calls that are pending below those, which have been moved to the heap.
    captured: Value,
    /// For each depth, the address of the innermost of the program's own calls. See `Site`.
    sites: Vec<Option<u32>>,
    address: usize,
    base: usize,
    /// Fuel in the hands of the fast loop, and fuel that is held back.
    helping: u64,
    reserve: u64,
    /// The value that a fault is about.
    culprit: Value,
}

impl Machine {
    /// Gives later programs a variable with this value.
    pub fn define(&mut self, name: Symbol, value: Value) {
        let Image { heap, globals, names, .. } = &mut self.image;
        heap.words.resize(heap.words.len().max(heap.top + 1), Value::default());
        heap.words[heap.top] = value;
        names.insert(name, globals.len() as u32);
        globals.push(Value::tagged(Kind::Cell, heap.top));
        heap.top += 1;
    }

    /// Gives later programs a variable that has no value.
    pub fn declare(&mut self, name: Symbol) {
        self.define(name, Value::UNFINISHED);
    }

    /// Has each function be ready for a later program that takes its fixed point.
    pub fn expect_fixpoints(&mut self) {
        self.image.has_fixpoints = true;
    }

    /// The values of the expressions among the last program's commands, as far as it came.
    pub fn results(&self) -> impl Iterator<Item = Value> {
        self.kept().map(|(_, value)| value)
    }

    /// The same, each with its command; and likewise for each expression that was observed.
    pub fn kept(&self) -> impl Iterator<Item = (Term, Value)> {
        self.image.results.iter().map(|&(term, index)| (term, self.image.globals[index]))
    }

    /// Frees all that no definition can reach.
    pub fn tidy(&mut self) {
        let Image { heap, globals, code, .. } = &mut self.image;
        heap.collect([&mut [], globals, &mut []], code, 0, usize::MAX);
        heap.shrink();
    }

    pub fn store(&mut self, datum: Datum) -> Value {
        self.image.heap.store(datum)
    }

    pub fn run(
        &mut self,
        semantics: &Semantics,
        notation: &Notation,
        tree: &mut Tree,
        root: Term,
        limits: &Limits,
    ) -> Result<Value, Diagnostic> {
        let (fault, term, culprit) = match self.try_run(semantics, notation, tree, root, limits) {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        let mut scene =
            Scene { tree, notation, limits, term, found: String::new(), visible: Vec::new() };
        match fault {
            Fault::Wrong { .. } | Fault::Uncaught | Fault::Cast(_) => {
                scene.found = ValueWriter::new(semantics, notation, tree, self).brief(culprit)
            }
            Fault::Unbound => {
                scene.visible = visible_at(tree, root, term);
                scene.visible.extend(self.image.names.keys());
            }
            _ => {}
        }
        Err(fault.report(&scene))
    }

    fn try_run(
        &mut self,
        semantics: &Semantics,
        notation: &Notation,
        tree: &mut Tree,
        root: Term,
        limits: &Limits,
    ) -> Result<Value, (Fault, Term, Value)> {
        self.image.results.clear();
        let at_root = |fault| (fault, root, Value::VOID);
        let expanded = lowered(semantics, tree, root).map_err(at_root)?;
        let entry = compiler::compile(semantics, tree, &mut self.image, expanded, limits.memory);
        let address = entry.ok_or(Fault::Memory).map_err(at_root)?;
        let mut run = Run {
            stack: vec![Value::default(); self.image.code.frame_size],
            image: &mut self.image,
            semantics,
            notation,
            limits,
            tree,
            frames: Vec::new(),
            depth: 0,
            captured: Value::VOID,
            sites: Vec::new(),
            address,
            base: 0,
            helping: 0,
            reserve: limits.fuel.unwrap_or(u64::MAX),
            culprit: Value::VOID,
        };
        run.finish().map_err(|fault| (fault, run.image.code.terms[run.address], run.culprit))
    }
}

impl Run<'_> {
    fn finish(&mut self) -> Result<Value, Fault> {
        loop {
            match self.run_fast() {
                Pause::Done(value) if self.captured == Value::VOID => return Ok(value),
                Pause::Done(value) => self.return_to_captured(value)?,
                Pause::Fuel => self.refuel()?,
                Pause::Heap { live, words } => self.collect(live, words)?,
                Pause::Stack { live } => self.grow_stack(live)?,
                Pause::Slow => self.run_slowly()?,
            }
        }
    }

    fn instruction(&self) -> Instruction {
        self.image.code.instructions[self.address]
    }

    fn refuel(&mut self) -> Result<(), Fault> {
        self.helping = HELPING.min(self.reserve);
        self.reserve -= self.helping;
        match self.helping {
            0 => Err(Fault::Fuel),
            _ if self.limits.is_interrupted() => Err(Fault::Interrupted),
            _ => Ok(()),
        }
    }

    fn stack_bytes(&self) -> usize {
        self.stack.capacity() * size_of::<Value>()
            + self.frames.capacity() * size_of::<Frame>()
            + size_of_val(&self.sites[..])
    }

    /// Collects, keeping the first `live` registers of this frame, and makes room for `words`.
    fn collect(&mut self, live: u32, words: usize) -> Result<(), Fault> {
        let top = (self.base + live as usize).min(self.stack.len());
        // What lies above is dead, and must not be left pointing at what is about to move.
        self.stack.truncate(top);
        self.release_stack();
        let available = self.limits.memory.saturating_sub(self.stack_bytes());
        let Image { heap, globals, code, .. } = &mut *self.image;
        let roots = [&mut self.stack, globals, std::slice::from_mut(&mut self.captured)];
        let fits = heap.collect(roots, code, words, available);
        self.stack.resize(self.base + code.frame_size, Value::default());
        if fits { Ok(()) } else { Err(Fault::Memory) }
    }

    /// Gives back the room of calls that have returned, if it is enough to matter to the limit.
    fn release_stack(&mut self) {
        const TOLERATED_SHARE: usize = 64;
        let registers = self.base + self.image.code.frame_size;
        let used = registers * size_of::<Value>() + self.depth * size_of::<Frame>();
        if self.stack_bytes().saturating_sub(used) > self.limits.memory / TOLERATED_SHARE {
            self.stack.shrink_to(registers);
            self.frames.truncate(self.depth);
            self.frames.shrink_to_fit();
            self.sites.truncate(self.depth + 2);
            self.sites.shrink_to_fit();
        }
    }

    /// Makes room for one more call, whose registers start within the first `live` of this frame.
    fn grow_stack(&mut self, live: u32) -> Result<(), Fault> {
        let most_frames = self.most_frames();
        if self.depth >= most_frames {
            return Err(Fault::PendingCalls);
        }
        let needed = self.base + live as usize + self.image.code.frame_size;
        let grown = |needed: usize, capacity: usize| {
            if needed > capacity { needed + needed / 2 + 64 } else { capacity }
        };
        // How many frames and registers would be best, and how many registers there is memory for.
        let plan = |run: &Self| {
            let frames = grown(run.depth + 1, run.frames.len()).min(most_frames);
            let taken = run.image.heap.bytes() + frames * size_of::<Frame>();
            let spare = run.limits.memory.saturating_sub(taken) / size_of::<Value>();
            (frames, grown(needed, run.stack.capacity()), spare.min(u32::MAX as usize))
        };
        if matches!(plan(self), (_, registers, spare) if registers > spare) {
            self.collect(live, 0)?;
            self.image.heap.shrink();
        }
        let (frames, registers, spare) = plan(self);
        let registers = registers.min(spare);
        let reserved = registers >= needed
            && self.stack.try_reserve_exact(registers.saturating_sub(self.stack.len())).is_ok()
            && self.frames.try_reserve_exact(frames - self.frames.len()).is_ok();
        if !reserved {
            return Err(Fault::Memory);
        }
        // Only as much is cleared as is likely to be used before the next collection.
        self.stack.resize(
            (needed + needed / 2 + 64).clamp(self.stack.len().min(registers), registers),
            Value::default(),
        );
        self.frames.resize(frames, Frame::default());
        Ok(())
    }
}

impl Inspect for Machine {
    type Handle = Value;

    fn shape(&self, value: Value) -> Shape<Value> {
        self.image.shape(value)
    }
}

impl Inspect for Image {
    type Handle = Value;

    fn shape(&self, value: Value) -> Shape<Value> {
        let Self { heap, code, .. } = self;
        let word = |index| heap.words[value.payload() + index];
        if let Some(datum) = heap.datum(value) {
            Shape::Datum(datum)
        } else if value.is(Kind::Pair) {
            Shape::Pair(word(0), word(1))
        } else if value.is(Kind::Cons) {
            Shape::Cons(word(0), word(1))
        } else if value.is(Kind::Cell) {
            Shape::Cell(word(0))
        } else if value.is(Kind::Empty) {
            Shape::Empty(value.payload().checked_sub(1).map(Term::at))
        } else if value.is(Kind::Variant) {
            let (variant, count) = word(0).unpack();
            let fields = (1..=count as usize).map(word);
            match code.tags.get_index(variant as usize) {
                Some((&Tag::Variant(name, _), _)) => Shape::Variant(name, fields.collect()),
                found => {
                    let present = |field| (field != Value::UNFINISHED).then_some(field);
                    Shape::Declared(
                        found.map_or(Term::at(0), |(_, &model)| model),
                        fields.map(present).collect(),
                    )
                }
            }
        } else if let Some(written) = value.as_written() {
            Shape::Written(written)
        } else {
            Shape::Function
        }
    }
}
