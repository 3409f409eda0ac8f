//! The machine's instructions.
//!
//! They name registers of the current frame. Register 0 holds the running closure, and the
//! arguments follow it. Registers are used as a stack: when an instruction writes `to`, those
//! above its operands hold nothing that is needed, which is all that the collector must know.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::primitive::Comparison;
use super::value::{Kind, Value};
use crate::term::{Arithmetic, Construct, Symbol, Term};

pub(super) type Register = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Constant {
        to: Register,
        value: Value,
    },
    Move {
        to: Register,
        from: Register,
    },
    Captured {
        to: Register,
        index: u32,
    },
    /// Reads a predefined name, a REPL's definition, or a literal too big for a word.
    Global {
        to: Register,
        index: u32,
    },

    Add {
        to: Register,
        left: Register,
        right: Register,
    },
    AddTiny {
        to: Register,
        left: Register,
        right: i32,
    },
    Subtract {
        to: Register,
        left: Register,
        right: Register,
    },
    SubtractTiny {
        to: Register,
        left: Register,
        right: i32,
    },
    SubtractFromTiny {
        to: Register,
        left: i32,
        right: Register,
    },
    Multiply {
        to: Register,
        left: Register,
        right: Register,
    },
    Divide {
        to: Register,
        left: Register,
        right: Register,
    },
    /// `right` is an index among the code's floats.
    CalculateWithFloat {
        operation: Arithmetic,
        to: Register,
        left: Register,
        right: u32,
    },
    /// A language's own primitive, on the registers from `to` up.
    Primitive {
        to: Register,
        count: u32,
    },

    Jump {
        target: u32,
    },
    JumpIfFalse {
        test: Register,
        target: u32,
    },
    JumpUnless {
        comparison: Comparison,
        left: Register,
        right: Register,
        target: u32,
    },
    JumpUnlessTiny {
        comparison: Comparison,
        left: Register,
        right: i32,
        target: u32,
    },
    JumpUnlessFloat {
        comparison: Comparison,
        left: Register,
        right: u32,
        target: u32,
    },
    JumpUnlessEmpty {
        list: Register,
        target: u32,
    },
    JumpUnlessClass {
        class: Class,
        value: Register,
        target: u32,
    },
    JumpUnlessVariant {
        value: Register,
        variant: u32,
        target: u32,
    },

    /// Makes a closure of the function whose [`Instruction::Function`] is at `header`.
    Closure {
        to: Register,
        header: u32,
    },
    /// Captures again, now that the other functions of a `letrec` exist.
    Recapture {
        closure: Register,
        header: u32,
    },
    /// Stands before a function's entry, and is never run. Its captures are a range of the table.
    Function {
        arity: u32,
        first_capture: u32,
        captures: u32,
    },
    CheckFunction {
        function: Register,
    },
    /// The arguments are in the registers after `to`, which becomes the callee's register 0.
    Call {
        to: Register,
        function: Register,
        count: u32,
    },
    CallSelf {
        to: Register,
        entry: u32,
        count: u32,
    },
    TailCall {
        function: Register,
        arguments: Register,
        count: u32,
    },
    TailCallSelf {
        entry: u32,
        arguments: Register,
        count: u32,
    },
    Return {
        from: Register,
    },

    /// Moves the pending calls to the heap, and gives them.
    Capture {
        to: Register,
    },
    /// Makes captured calls the pending ones, with `from` in register 0 for the `Return` that follows.
    Resume {
        calls: Register,
        from: Register,
    },
    /// Drops the pending calls as far as one that has a handler.
    Raise {
        from: Register,
    },
    /// Fails a cast, with its type, its value and its origin in the registers from `first` up.
    Blame {
        first: Register,
    },
    /// Notes for such a report which of the program's own calls the next call is, or is a part of.
    Site {
        is_own: bool,
        is_tail: bool,
    },

    /// Makes a pair or a cons.
    Join {
        kind: Kind,
        to: Register,
        first: Register,
        second: Register,
    },
    Cell {
        to: Register,
        contents: Register,
    },
    /// Makes a variant of the registers from `to` up.
    Variant {
        to: Register,
        variant: u32,
        count: u32,
    },
    Get {
        kind: Kind,
        to: Register,
        object: Register,
        index: u32,
    },
    Set {
        kind: Kind,
        object: Register,
        index: u32,
        from: Register,
    },
    /// Reads the field of a record, wherever its labels put it.
    Project {
        to: Register,
        record: Register,
        label: Symbol,
    },
    /// Keeps the value of an expression among the commands.
    Show {
        from: Register,
    },
    CheckFinished {
        value: Register,
    },
    /// The same for the function of a suspension, which is in the next register. If its evaluation
    /// was begun and then left, this gives the function back.
    CheckSuspension {
        value: Register,
    },
    /// Has the function in `check` called on what the running call returns. That call is the next
    /// instruction, and the running one goes on after it.
    Defer {
        check: Register,
    },

    /// Takes one unit of fuel, so that long code without calls is bounded too.
    Spend,
    /// No arm or rule is for `value`, which the subexpression with the index `operand` gave.
    NoArm {
        operand: u32,
        value: Register,
    },
    NoReduction,
    Unbound,
}

/// What tells one kind of tagged tuple from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    /// A variant's name, and its number of fields.
    Variant(Symbol, usize),
    /// A form that is a value, its numbers of rows, and its labels.
    Declared(&'static Construct, Vec<u32>, Vec<Symbol>),
    /// What a name holds in the place of a value: a function, to be called on this very tuple at
    /// each use. It is a fixed point, or an expression that has not been evaluated.
    Suspended,
    /// What that becomes, once its value is known for good.
    Forced,
}

/// What a pattern can ask a built-in value to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Number,
    AnyBoolean,
    Boolean(bool),
    List,
    Of(Kind),
}

/// Where a new closure finds a value that it captures.
#[derive(Clone, Copy, Debug)]
pub(super) enum Location {
    Register(Register),
    Captured(u32),
}

#[derive(Clone, Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// The expression that each instruction came from.
    pub terms: Vec<Term>,
    pub captures: Vec<Location>,
    pub floats: Vec<f64>,
    /// Each with a term that has it.
    pub tags: IndexMap<Tag, Term, FxBuildHasher>,
    /// For the tag of a record and a label, the word that holds the field.
    pub fields: FxHashMap<(u32, Symbol), u32>,
    /// For the address that the body of a `try` returns to, that of its handler.
    pub handlers: FxHashMap<u32, u32>,
    /// No frame has more registers than this.
    pub frame_size: usize,
}

impl Code {
    /// This is kept out of the machine's loop, whose other instructions need its registers.
    #[inline(never)]
    pub fn field(&self, tag: u32, label: Symbol) -> Option<usize> {
        self.fields.get(&(tag, label)).map(|&index| index as usize)
    }

    /// The arity and the captures of the function at `header`.
    #[inline(always)]
    pub fn function(&self, header: u32) -> (u32, &[Location]) {
        match self.instructions[header as usize] {
            Instruction::Function { arity, first_capture, captures } => {
                (arity, &self.captures[first_capture as usize..][..captures as usize])
            }
            _ => (0, &[]),
        }
    }
}
