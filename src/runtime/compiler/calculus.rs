//! Compiling naturals, records, labelled variants, fixed points and commands.

use super::{Compiler, Target};
use crate::runtime::code::{Instruction, Tag};
use crate::runtime::primitive::Comparison;
use crate::runtime::value::Value;
use crate::term::calculus::TAG;
use crate::term::constructs::FUNCTION;
use crate::term::rows::Parameters;
use crate::term::{Annotation, Name, Term, Tree};

pub(super) fn successor(compiler: &mut Compiler, term: Term, target: Target) {
    let left = compiler.operand(compiler.tree.parts(term), target.to);
    compiler.finish(Instruction::AddTiny { to: target.to, left, right: 1 }, target);
}

pub(super) fn predecessor(compiler: &mut Compiler, term: Term, target: Target) {
    let (left, comparison) =
        (compiler.operand(compiler.tree.parts(term), target.to), Comparison::Equal);
    let jump_to_else =
        compiler.emit(Instruction::JumpUnlessTiny { comparison, left, right: 0, target: 0 });
    compiler.either(
        jump_to_else,
        target,
        |it| it.constant(Value::tiny(0), target),
        |it| it.finish(Instruction::SubtractTiny { to: target.to, left, right: 1 }, target),
    );
}

pub(super) fn project(compiler: &mut Compiler, term: Term, target: Target) {
    let (record, label): (Term, Name) = compiler.tree.parts(term);
    let record = compiler.operand(record, target.to);
    compiler.finish(Instruction::Project { to: target.to, record, label: label.symbol }, target);
}

pub(super) fn case(compiler: &mut Compiler, term: Term, target: Target) {
    let (subject, arms): (Term, Vec<(Name, Name, Term)>) = compiler.tree.parts(term);
    let arm = |(label, name, body): (Name, Name, Term)| {
        let model = compiler.tree.add(&TAG, label.span, (label, subject, Annotation::NONE));
        (compiler.declared_tag(model), vec![name], body)
    };
    let arms = arms.into_iter().map(arm).collect();
    compiler.arms(subject, arms, target);
}

/// The parameter and the body of the operand of a fixed point, if that is written as a function.
pub(super) fn own_function(tree: &Tree, fixpoint: Term) -> Option<(Name, Term)> {
    let function = Some(tree.parts(fixpoint)).filter(|&it| tree.is(it, &FUNCTION))?;
    let (parameters, _, body): (Parameters, Annotation, Term) = tree.parts(function);
    (parameters.len() == 1).then(|| (parameters[0].0, body))
}

/// A function that is not known until the program runs is given its own fixed point, undeveloped.
pub(super) fn fixpoint(compiler: &mut Compiler, term: Term, target: Target) {
    if let Some((name, body)) = own_function(compiler.tree, term) {
        return compiler.fixed(name, body, target);
    }
    let (to, variant) = (target.to, compiler.tag_index(Tag::Suspended, term));
    compiler.value(compiler.tree.parts(term), to);
    compiler.emit(Instruction::Move { to: to + 1, from: to });
    compiler.emit(Instruction::Variant { to: to + 1, variant, count: 1 });
    compiler.call_register(to, 1, target);
}

pub(super) fn define(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, value, rest): (Name, Term, Term) = compiler.tree.parts(term);
    compiler.arguments(&[value], target.to);
    compiler.declare_arguments(&[name], target.to);
    compiler.body(rest, 1, target);
}

pub(super) fn declare(compiler: &mut Compiler, term: Term, target: Target) {
    let (name, _, rest): (Name, Annotation, Term) = compiler.tree.parts(term);
    compiler.late_cell(name, target.to);
    compiler.body(rest, 1, target);
}

/// A command about types leaves nothing to do.
pub(super) fn rest(compiler: &mut Compiler, term: Term, target: Target) {
    let (_, _, rest): (Name, Annotation, Term) = compiler.tree.parts(term);
    compiler.expression(rest, target);
}

pub(super) fn show(compiler: &mut Compiler, term: Term, target: Target) {
    let (result, rest) = compiler.tree.parts(term);
    let from = compiler.operand(result, target.to);
    compiler.emit(Instruction::Show { from });
    compiler.expression(rest, target);
}

pub(super) fn observe(compiler: &mut Compiler, term: Term, target: Target) {
    let from = compiler.operand(compiler.tree.parts_at(term, 1), target.to);
    compiler.emit(Instruction::Show { from });
    compiler.deliver(from, target);
}
