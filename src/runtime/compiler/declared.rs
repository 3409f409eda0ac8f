//! Compiling the values that a language declares, and the matches that its reductions become.

use super::variables::Holds;
use super::{Compiler, Target};
use crate::runtime::code::{Class, Instruction, Register, Tag};
use crate::runtime::primitive::Comparison;
use crate::runtime::value::{Kind, Value};
use crate::term::calculus::RECORD;
use crate::term::constructs::*;
use crate::term::internal::OF_KIND;
use crate::term::template::ValueKind;
use crate::term::{Datum, Field, Sort, Term};

pub(super) fn tuple(compiler: &mut Compiler, term: Term, target: Target) {
    let fields = compiler.kept_fields(term);
    for (to, &field) in (target.to..).zip(&fields) {
        compiler.reserve(to);
        match field {
            Some(part) => compiler.value(part, to),
            None => compiler.constant(Value::UNFINISHED, Target { to, tail: false }),
        }
    }
    let variant = compiler.declared_tag(term);
    compiler.finish(
        Instruction::Variant { to: target.to, variant, count: fields.len() as u32 },
        target,
    );
}

pub(super) fn annotation(compiler: &mut Compiler, term: Term, target: Target) {
    let is_examined =
        compiler.semantics.declared.examined_types.contains(compiler.tree.construct(term));
    match !is_examined && compiler.is_static(term) {
        true => compiler.constant(Value::written(term), target),
        false => tuple(compiler, term, target),
    }
}

pub(super) fn matching(compiler: &mut Compiler, term: Term, target: Target) {
    type Arm = (Vec<Term>, Term);
    let (blamed, subjects, arms): (Datum, Vec<Term>, Vec<Arm>) = compiler.tree.parts(term);
    let mut free = target.to;
    let mut evaluate = |&subject: &Term| {
        let register = compiler.operand(subject, free);
        free += Register::from(register == free);
        register
    };
    let registers: Vec<Register> = subjects.iter().map(&mut evaluate).collect();
    let mut exits = Vec::new();
    for (patterns, body) in &arms {
        let (in_scope, mut test) = (compiler.variables.len(), Test { free, failures: Vec::new() });
        patterns
            .iter()
            .zip(&registers)
            .for_each(|(&pattern, &value)| compiler.test(pattern, value, &mut test));
        compiler.body(*body, (test.free - target.to) as usize, target);
        compiler.end_scope(in_scope);
        exits.extend((!target.tail).then(|| compiler.emit(Instruction::Jump { target: 0 })));
        test.failures.into_iter().for_each(|failure| compiler.land(failure));
    }
    if let Datum::Number(index) = blamed {
        compiler.term = Term::at(index.to_i64().unwrap_or(0) as usize);
    }
    let suspect = compiler.semantics.declared.suspect(compiler.tree, compiler.term);
    let blame = |(operand, position): (usize, usize)| {
        Some(Instruction::NoArm { operand: operand as u32, value: *registers.get(position)? })
    };
    compiler.emit(suspect.and_then(blame).unwrap_or(Instruction::NoReduction));
    exits.into_iter().for_each(|exit| compiler.land(exit));
}

/// The code that holds values against the patterns of one arm.
struct Test {
    /// The first register that holds nothing yet.
    free: Register,
    /// The jumps that are taken if a pattern does not fit.
    failures: Vec<u32>,
}

impl Compiler<'_> {
    pub(super) fn tag_index(&mut self, tag: Tag, user: Term) -> u32 {
        let entry = self.image.code.tags.entry(tag);
        let index = entry.index();
        entry.or_insert(user);
        index as u32
    }

    pub(super) fn declared_tag(&mut self, term: Term) -> u32 {
        let (labels, known) = (self.tree.labels(term), self.image.code.tags.len() as u32);
        let tag =
            Tag::Declared(self.tree.construct(term), self.tree.row_counts(term), labels.clone());
        let index = self.tag_index(tag, term);
        if index == known && self.tree.is(term, &RECORD) {
            // Of two fields with one label, which only an unchecked program has, the first counts.
            let fields = labels.into_iter().enumerate().rev();
            self.image
                .code
                .fields
                .extend(fields.map(|(place, label)| ((index, label), place as u32 + 1)));
        }
        index
    }

    /// Whether an annotation holds no part that a pattern has bound.
    pub(super) fn is_static(&self, annotation: Term) -> bool {
        self.tree.descendants(annotation).all(|part| !self.tree.is(part, &VARIABLE))
    }

    /// The parts that a tuple has a word for.
    fn kept_fields(&self, term: Term) -> Vec<Option<Term>> {
        let kept = self.tree.leaves(term).into_iter().filter(|it| it.part.sort().is_some());
        kept.map(|leaf| if let Field::Term(part) = leaf.field { Some(part) } else { None })
            .collect()
    }

    fn test(&mut self, pattern: Term, value: Register, test: &mut Test) {
        let construct = self.tree.construct(pattern);
        let (kind, first) = match construct {
            _ if *construct == VARIABLE => {
                self.declare(self.tree.parts(pattern), value, Holds::Value);
                return;
            }
            _ if *construct == OF_KIND => {
                let (kind, inner): (Datum, Term) = self.tree.parts(pattern);
                let class = match ValueKind::ALL.iter().find(|it| kind == (it.1 as i64).into()) {
                    Some((_, ValueKind::Boolean)) => Class::AnyBoolean,
                    Some((_, ValueKind::Function)) => Class::Of(Kind::Closure),
                    Some((_, ValueKind::Pair)) => Class::Of(Kind::Pair),
                    Some((_, ValueKind::List)) => Class::List,
                    _ => Class::Number,
                };
                test.failures.push(self.emit(Instruction::JumpUnlessClass {
                    class,
                    value,
                    target: 0,
                }));
                return self.test(inner, value, test);
            }
            _ if self.semantics.declared.is_value(construct) || construct.sort == Sort::Type => {
                let variant = self.declared_tag(pattern);
                test.failures.push(self.emit(Instruction::JumpUnlessVariant {
                    value,
                    variant,
                    target: 0,
                }));
                (Kind::Variant, 1)
            }
            _ => {
                let kinds = [
                    (&FUNCTION, Kind::Closure),
                    (&PAIR, Kind::Pair),
                    (&CONS, Kind::Cons),
                    (&EMPTY, Kind::Empty),
                ];
                let class = match kinds.into_iter().find(|&(known, _)| known == construct) {
                    Some((_, kind)) => Class::Of(kind),
                    None if *construct == TRUE || *construct == FALSE => {
                        Class::Boolean(*construct == TRUE)
                    }
                    None => Class::Number,
                };
                test.failures.push(self.emit(Instruction::JumpUnlessClass {
                    class,
                    value,
                    target: 0,
                }));
                match class {
                    Class::Of(kind @ (Kind::Pair | Kind::Cons)) => (kind, 0),
                    _ => return self.test_whole(pattern, value, test),
                }
            }
        };
        for (index, field) in (first..).zip(self.kept_fields(pattern)) {
            let (Some(inner), to) = (field, test.free) else { continue };
            test.free += 1;
            self.reserve(test.free);
            self.emit(Instruction::Get { kind, to, object: value, index });
            self.test(inner, to, test);
        }
    }

    /// The rest of the test, for a value of the right class that has no parts to take out.
    fn test_whole(&mut self, pattern: Term, value: Register, test: &mut Test) {
        if self.tree.is(pattern, &NUMBER) {
            test.failures.push(self.jump_unless_related_to(
                Comparison::Equal,
                value,
                pattern,
                test.free,
            ));
        } else if self.tree.is(pattern, &FUNCTION) {
            // The body of a function is the function itself, since a part that waits is one.
            let inner = self.tree.children(pattern).next_back();
            inner.into_iter().for_each(|inner| self.test(inner, value, test));
        }
    }
}
