//! Compiling literals, arithmetic, and what makes data and takes it apart.

use super::{Compiler, Target};
use crate::runtime::code::{Instruction, Tag};
use crate::runtime::primitive::arithmetic_of;
use crate::runtime::value::{Kind, Value};
use crate::term::constructs::FUNCTION;
use crate::term::internal::VARIANT;
use crate::term::{Annotation, Arithmetic, Builder, Datum, Name, Term};

pub(super) fn literal(compiler: &mut Compiler, term: Term, target: Target) {
    let value = compiler.image.heap.store(compiler.tree.parts(term));
    if !value.is(Kind::External) {
        return compiler.constant(value, target);
    }
    compiler.image.globals.push(value);
    let index = compiler.image.globals.len() as u32 - 1;
    compiler.finish(Instruction::Global { to: target.to, index }, target);
}

pub(super) fn arithmetic(compiler: &mut Compiler, term: Term, target: Target) {
    let (first, second) = compiler.tree.parts(term);
    let (to, operation) =
        (target.to, arithmetic_of(compiler.tree.construct(term)).unwrap_or(Arithmetic::Add));
    let instruction = match (operation, compiler.tiny(first), compiler.tiny(second)) {
        (Arithmetic::Add, _, Some(right)) => {
            Instruction::AddTiny { to, left: compiler.operand(first, to), right }
        }
        (Arithmetic::Subtract, _, Some(right)) => {
            Instruction::SubtractTiny { to, left: compiler.operand(first, to), right }
        }
        (Arithmetic::Subtract, Some(left), _) => {
            Instruction::SubtractFromTiny { to, left, right: compiler.operand(second, to) }
        }
        _ if let Some(right) = compiler.float(second) => Instruction::CalculateWithFloat {
            operation,
            to,
            left: compiler.operand(first, to),
            right,
        },
        _ => {
            let (left, right) = compiler.operands((first, second), to);
            match operation {
                Arithmetic::Add => Instruction::Add { to, left, right },
                Arithmetic::Subtract => Instruction::Subtract { to, left, right },
                Arithmetic::Multiply => Instruction::Multiply { to, left, right },
                Arithmetic::Divide => Instruction::Divide { to, left, right },
            }
        }
    };
    compiler.finish(instruction, target);
}

pub(super) fn primitive(compiler: &mut Compiler, term: Term, target: Target) {
    let operands: Vec<Term> = compiler.tree.children(term).collect();
    compiler.values(&operands, target.to);
    compiler.finish(Instruction::Primitive { to: target.to, count: operands.len() as u32 }, target);
}

pub(super) fn join(compiler: &mut Compiler, kind: Kind, term: Term, target: Target) {
    let (first, second) = compiler.operands(compiler.tree.parts(term), target.to);
    compiler.finish(Instruction::Join { kind, to: target.to, first, second }, target);
}

pub(super) fn get(compiler: &mut Compiler, kind: Kind, index: u32, term: Term, target: Target) {
    let object = compiler.operand(compiler.tree.parts(term), target.to);
    compiler.finish(Instruction::Get { kind, to: target.to, object, index }, target);
}

pub(super) fn set(compiler: &mut Compiler, kind: Kind, index: u32, term: Term, target: Target) {
    let (object, from) = compiler.operands(compiler.tree.parts(term), target.to);
    compiler.emit(Instruction::Set { kind, object, index, from });
    compiler.assigned(from, target);
}

/// `halves` says which half each of the two binders gets.
pub(super) fn unpair(compiler: &mut Compiler, halves: [u32; 2], term: Term, target: Target) {
    let (pair, one, other, body) = compiler.tree.parts(term);
    let pair = compiler.operand(pair, target.to);
    compiler.arm(Kind::Pair, pair, &[(one, halves[0]), (other, halves[1])], body, target);
}

pub(super) fn empty(compiler: &mut Compiler, term: Term, target: Target) {
    let Annotation(written) = compiler.tree.parts(term);
    compiler.constant(Value::empty(written.filter(|&it| compiler.is_static(it))), target);
}

pub(super) fn list(compiler: &mut Compiler, term: Term, target: Target) {
    let elements: Vec<Term> = compiler.tree.parts(term);
    let end = target.above(elements.len()).to;
    compiler.values(&elements, target.to);
    compiler.emit(Instruction::Constant { to: end, value: Value::empty(None) });
    for to in (target.to..end).rev() {
        compiler.emit(Instruction::Join { kind: Kind::Cons, to, first: to, second: to + 1 });
    }
    compiler.deliver(target.to, target);
}

pub(super) fn cell(compiler: &mut Compiler, term: Term, target: Target) {
    let contents = compiler.operand(compiler.tree.parts(term), target.to);
    compiler.finish(Instruction::Cell { to: target.to, contents }, target);
}

/// Binds each variant's name to an ordinary function that makes it.
pub(super) fn with_type(compiler: &mut Compiler, term: Term, target: Target) {
    let (_, variants, body): (Name, Vec<(Name, Vec<Annotation>)>, Term) = compiler.tree.parts(term);
    let constructor = |(tag, fields): &(Name, Vec<Annotation>)| {
        let build = Builder::new(compiler.tree, tag.span);
        let names: Vec<Name> = fields.iter().map(|_| build.fresh("field")).collect();
        let values: Vec<Term> = names.iter().map(|&name| build.variable(name)).collect();
        let made = build.node(&VARIANT, (*tag, Datum::from(fields.len() as i64), values));
        names.into_iter().rfold(made, |body, name| {
            build.node(&FUNCTION, (vec![(name, Annotation::NONE)], Annotation::NONE, body))
        })
    };
    let constructors: Vec<Term> = variants.iter().map(constructor).collect();
    let names: Vec<Name> = variants.iter().map(|&(tag, _)| tag).collect();
    compiler.values(&constructors, target.to);
    compiler.declare_all(&names, target.to);
    compiler.body(body, names.len(), target);
}

pub(super) fn variant(compiler: &mut Compiler, term: Term, target: Target) {
    let (tag, _, fields): (Name, Datum, Vec<Term>) = compiler.tree.parts(term);
    compiler.values(&fields, target.to);
    let variant = compiler.variant_index(tag, fields.len());
    compiler.finish(
        Instruction::Variant { to: target.to, variant, count: fields.len() as u32 },
        target,
    );
}

impl Compiler<'_> {
    pub(super) fn variant_index(&mut self, tag: Name, fields: usize) -> u32 {
        self.tag_index(Tag::Variant(tag.symbol, fields), self.term)
    }
}
