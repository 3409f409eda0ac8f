//! From terms to instructions.
//!
//! Each expression is compiled to a register, and may use those above it as it likes. That one
//! rule takes the place of a register allocator.

mod calculus;
mod control;
mod data;
mod declared;
mod functions;
mod jumps;
mod suspensions;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Instruction, Register};
use super::heap::Heap;
use super::primitive::{Comparison, arithmetic_of};
use super::semantics::Semantics;
use super::value::{Kind, Value};
use crate::term::calculus::*;
use crate::term::constructs::*;
use crate::term::control::*;
use crate::term::internal::{
    BY_NAME, CHECKED, END, FOR_THE_CALLER, MATCH, OBSERVE, OF_KIND, ORIGIN, SHOW, VARIANT,
};
use crate::term::scope::assigned_binders;
use crate::term::{Construct, Datum, Number, Sort, Symbol, Term, Tree, descend};
use variables::{Function, Variable};

/// One unit of fuel pays for this many instructions without a call.
const STRETCH: usize = 128;

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
struct Target {
    to: Register,
    /// Whether it is returned, so that a call there needs no frame of its own.
    tail: bool,
}

impl Target {
    fn above(self, registers: usize) -> Self {
        Self { to: self.to + registers as Register, ..self }
    }
}

/// What outlives one program: a REPL adds to it with each entry.
#[derive(Clone, Default)]
pub(super) struct Image {
    pub code: Code,
    pub heap: Heap,
    pub globals: Vec<Value>,
    /// The global that holds the cell of each defined name.
    pub names: FxHashMap<Symbol, u32>,
    /// The globals that hold the results so far, each with the term that kept it.
    pub results: Vec<(Term, usize)>,
    /// Whether a parameter may hold a fixed point in the place of a value.
    pub has_fixpoints: bool,
}

struct Compiler<'a> {
    semantics: &'a Semantics,
    tree: &'a mut Tree,
    image: &'a mut Image,
    assigned: FxHashSet<u32>,
    /// The variables in scope, and for each name the index of the visible one.
    variables: Vec<Variable>,
    visible: FxHashMap<Symbol, usize>,
    /// The functions being compiled, outermost first.
    functions: Vec<Function>,
    /// The expression being compiled.
    term: Term,
    unpaid: usize,
    /// Whether a cast that fails here is the fault of a caller.
    blames_the_caller: bool,
    /// How many more captures may be recorded. Flat closures can need quadratically many.
    captures_left: usize,
}

type Case = fn(&mut Compiler, Term, Target);

static CASES_BY_CONSTRUCT: &[(&Construct, Case)] = &[
    (&VARIABLE, variables::variable),
    (&CALL, functions::call),
    (&FUNCTION, functions::function),
    (&LET, variables::bind),
    (&IF, control::conditional),
    (&IF_ZERO, control::conditional),
    (&IS_ZERO, control::boolean),
    (&IS_EMPTY, control::boolean),
    (&REC, functions::rec),
    (&FIX, functions::fix),
    (&LETREC, functions::letrec),
    (&SET, variables::set),
    (&BEGIN, control::begin),
    (&TRUE, |compiler, _, target| compiler.constant(Value::TRUE, target)),
    (&FALSE, |compiler, _, target| compiler.constant(Value::FALSE, target)),
    (&PAIR, |compiler, term, target| data::join(compiler, Kind::Pair, term, target)),
    (&FIRST, |compiler, term, target| data::get(compiler, Kind::Pair, 0, term, target)),
    (&SECOND, |compiler, term, target| data::get(compiler, Kind::Pair, 1, term, target)),
    (&SET_FIRST, |compiler, term, target| data::set(compiler, Kind::Pair, 0, term, target)),
    (&SET_SECOND, |compiler, term, target| data::set(compiler, Kind::Pair, 1, term, target)),
    (&UNPAIR, |compiler, term, target| data::unpair(compiler, [0, 1], term, target)),
    (&PAIR_CASE, |compiler, term, target| data::unpair(compiler, [1, 0], term, target)),
    (&EMPTY, data::empty),
    (&CONS, |compiler, term, target| data::join(compiler, Kind::Cons, term, target)),
    (&HEAD, |compiler, term, target| data::get(compiler, Kind::Cons, 0, term, target)),
    (&TAIL, |compiler, term, target| data::get(compiler, Kind::Cons, 1, term, target)),
    (&LIST, data::list),
    (&LIST_CASE, control::list_case),
    (&BOX, data::cell),
    (&UNBOX, |compiler, term, target| data::get(compiler, Kind::Cell, 0, term, target)),
    (&SET_BOX, |compiler, term, target| data::set(compiler, Kind::Cell, 0, term, target)),
    (&WITH_TYPE, data::with_type),
    (&VARIANT, data::variant),
    (&CASES, control::cases),
    (&MATCH, declared::matching),
    (&BY_NAME, variables::by_name),
    (&VOID, |compiler, _, target| compiler.constant(Value::VOID, target)),
    (&SUCCESSOR, calculus::successor),
    (&PREDECESSOR, calculus::predecessor),
    (&ASCRIBE, |compiler, term, target| compiler.expression(compiler.tree.parts(term), target)),
    (&FIXPOINT, calculus::fixpoint),
    (&RECORD, declared::tuple),
    (&PROJECT, calculus::project),
    (&TAG, declared::tuple),
    (&CASE, calculus::case),
    (&DEFINE, calculus::define),
    (&DECLARE, calculus::declare),
    (&ABBREVIATE, calculus::rest),
    (&DECLARE_TYPE, calculus::rest),
    (&SHOW, calculus::show),
    (&OBSERVE, calculus::observe),
    (&LET_CC, jumps::let_cc),
    (&TRY, jumps::handle),
    (&RAISE, jumps::raise),
    (&BLAME, jumps::blame),
    (&ORIGIN, jumps::origin),
    (&CHECKED, jumps::checked),
    (&FOR_THE_CALLER, jumps::for_the_caller),
    (&END, |compiler, _, target| compiler.constant(Value::VOID, target)),
];

fn case_of(construct: &Construct) -> Option<Case> {
    if arithmetic_of(construct).is_some() {
        return Some(data::arithmetic);
    }
    if Comparison::of(construct).is_some() {
        return Some(control::boolean);
    }
    CASES_BY_CONSTRUCT.iter().find(|(known, _)| *known == construct).map(|&(_, case)| case)
}

/// Adds `root` to the image, and gives its entry, unless its closures would take more than `memory`.
pub(super) fn compile(
    semantics: &Semantics,
    tree: &mut Tree,
    image: &mut Image,
    root: Term,
    memory: usize,
) -> Option<usize> {
    let entry = image.code.instructions.len();
    let is_indirect =
        |term| tree.is(term, &FIXPOINT) && calculus::own_function(tree, term).is_none();
    image.has_fixpoints |=
        tree.any_construct(|it| *it == FIXPOINT) && tree.descendants(root).any(is_indirect);
    let mut compiler = Compiler {
        assigned: assigned_binders(tree, root),
        semantics,
        tree,
        image,
        variables: Vec::new(),
        visible: FxHashMap::default(),
        functions: vec![Function::default()],
        term: root,
        unpaid: 0,
        blames_the_caller: false,
        captures_left: memory / 128 + 1024,
    };
    compiler.expression(root, Target { to: 1, tail: true });
    (compiler.captures_left > 0).then_some(entry)
}

impl Compiler<'_> {
    fn expression(&mut self, term: Term, target: Target) {
        let construct = self.tree.construct(term);
        let case = match self.semantics.primitives.contains_key(construct) {
            _ if construct.sort == Sort::Type => declared::annotation,
            false if self.semantics.declared.is_value(construct) => declared::tuple,
            false if construct.is_literal() => data::literal,
            // A construct with no meaning fails as a primitive does, once it is reached.
            false => case_of(construct).unwrap_or(data::primitive),
            true => data::primitive,
        };
        self.reserve(target.to);
        let (outer, in_scope) = (std::mem::replace(&mut self.term, term), self.variables.len());
        descend(|| case(self, term, target));
        self.end_scope(in_scope);
        self.term = outer;
    }

    /// Makes frames large enough for `register`, and for the operands of an instruction there.
    fn reserve(&mut self, register: Register) {
        let code = &mut self.image.code;
        code.frame_size = code.frame_size.max(register as usize + 3);
    }

    /// Compiles `term` into exactly `to`.
    fn value(&mut self, term: Term, to: Register) {
        self.expression(term, Target { to, tail: false });
    }

    /// Compiles each term into its own register, from `to` up.
    fn values(&mut self, terms: &[Term], to: Register) {
        (to..).zip(terms).for_each(|(to, &term)| self.value(term, to));
    }

    /// A register with the value of `term`: that of a variable, or else `scratch`.
    fn operand(&mut self, term: Term, scratch: Register) -> Register {
        self.register_of(term).unwrap_or_else(|| {
            self.value(term, scratch);
            scratch
        })
    }

    fn operands(
        &mut self,
        (first, second): (Term, Term),
        scratch: Register,
    ) -> (Register, Register) {
        let first = self.operand(first, scratch);
        (first, self.operand(second, scratch + Register::from(first == scratch)))
    }

    /// Compiles the body of a form that holds `registers` registers, and passes its value on.
    fn body(&mut self, body: Term, registers: usize, target: Target) {
        let inner = target.above(registers);
        self.expression(body, inner);
        if !target.tail && registers > 0 {
            self.emit(Instruction::Move { to: target.to, from: inner.to });
        }
    }

    /// Ends an assignment of what is in `from`.
    fn assigned(&mut self, from: Register, target: Target) {
        match self.semantics.assignment_gives_value {
            true => self.deliver(from, target),
            false => self.constant(Value::VOID, target),
        }
    }

    fn constant(&mut self, value: Value, target: Target) {
        self.finish(Instruction::Constant { to: target.to, value }, target);
    }

    /// Emits the instruction that writes the value of the expression.
    fn finish(&mut self, instruction: Instruction, target: Target) {
        self.emit(instruction);
        self.deliver(target.to, target);
    }

    fn deliver(&mut self, from: Register, target: Target) {
        if target.tail {
            self.emit(Instruction::Return { from });
        } else if from != target.to {
            self.emit(Instruction::Move { to: target.to, from });
        }
    }

    /// Adds an instruction, and gives its address.
    fn emit(&mut self, instruction: Instruction) -> u32 {
        let code = &mut self.image.code;
        self.unpaid += 1;
        while self.unpaid >= STRETCH {
            self.unpaid -= STRETCH;
            code.instructions.push(Instruction::Spend);
        }
        code.instructions.push(instruction);
        code.terms.resize(code.instructions.len(), self.term);
        code.instructions.len() as u32 - 1
    }

    /// Makes the jump at `address` go to the next instruction.
    fn land(&mut self, address: u32) {
        let instructions = &mut self.image.code.instructions;
        let here = instructions.len() as u32;
        if let Instruction::Jump { target }
        | Instruction::JumpIfFalse { target, .. }
        | Instruction::JumpUnless { target, .. }
        | Instruction::JumpUnlessTiny { target, .. }
        | Instruction::JumpUnlessFloat { target, .. }
        | Instruction::JumpUnlessClass { target, .. }
        | Instruction::JumpUnlessEmpty { target, .. }
        | Instruction::JumpUnlessVariant { target, .. } = &mut instructions[address as usize]
        {
            *target = here;
        }
    }

    /// Whether `term` is the built-in `construct`, with its built-in meaning.
    fn is(&self, term: Term, construct: &'static Construct) -> bool {
        self.tree.is(term, construct)
            && !self.semantics.primitives.contains_key(construct)
            && !self.semantics.declared.is_value(construct)
    }

    fn number(&self, term: Term) -> Option<Number> {
        match self.is(term, &NUMBER).then(|| self.tree.parts(term))? {
            Datum::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The value of an integer literal that fits inside an instruction.
    fn tiny(&self, term: Term) -> Option<i32> {
        self.number(term)?.to_i64()?.try_into().ok()
    }

    /// Adds a float literal to the code's floats, and gives its index.
    fn float(&mut self, term: Term) -> Option<u32> {
        let float = self.number(term)?.as_float()?;
        self.image.code.floats.push(float);
        Some(self.image.code.floats.len() as u32 - 1)
    }
}

impl Semantics {
    /// Whether the machine can run `construct`.
    pub(crate) fn knows(&self, construct: &'static Construct) -> bool {
        self.is_custom(construct)
            || construct.is_literal()
            || case_of(construct).is_some()
            || *construct == OF_KIND
    }
}
