//! Running a drawing on a term.

mod binders;
mod places;

use super::{Cell, Direction, Drawing, Pattern, Premise, Slot};
use crate::term::constructs::{FUNCTION_TYPE, VARIABLE};
use crate::term::{Annotation, Field, Sort, Term};
use crate::types::checker::{Because, Check, Checker, Failure};
use crate::types::store::{Type, View};

/// What is known of a metavariable.
#[derive(Clone, Copy)]
enum Known {
    Nothing,
    /// It is the type of this expression, and nothing rests on it yet, so it may still widen.
    Found(Type, Term),
    /// It is settled, with the expression that it came from, and the reason to expect it elsewhere.
    Fixed(Type, Term, Because),
}

struct Run<'a, 'b> {
    drawing: &'a Drawing,
    checker: &'a mut Checker<'b>,
    term: Term,
    /// `width` entries for each metavariable, which is as many as there are rows.
    known: Vec<Known>,
    width: usize,
}

impl Check for Drawing {
    fn check(&self, checker: &mut Checker, term: Term) -> Type {
        let mut run = Run { drawing: self, checker, term, known: Vec::new(), width: 1 };
        if self.row_counts.iter().any(|&(part, count)| run.count(Some(part)) != count) {
            return run
                .checker
                .reject(term, "the typing rule for this form is for another number of parts");
        }
        run.width = self.metavariables.iter().map(|it| run.count(it.rows)).fold(1, usize::max);
        run.known = vec![Known::Nothing; run.width * self.metavariables.len()];
        if self.is_given_its_type() && !run.take_given_type() {
            return Type::ANYTHING;
        }
        run.premises();
        let result = run.build(&self.result, 0);
        run.unused_annotations();
        if let Some(becoming) = &self.becoming {
            let types = becoming.types.iter().map(|&(index, _)| {
                let rows = 0..run.count(self.metavariables[index].rows);
                rows.map(|row| run.settle(index, row).0).collect()
            });
            let rewriting = becoming.rewriting(term, types.collect());
            run.checker.rewrite(rewriting);
        }
        result
    }

    fn is_given_its_type(&self) -> bool {
        self.direction == Direction::Check
    }
}

impl Run<'_, '_> {
    /// Binds the metavariables of the result from the type that the term is checked against.
    fn take_given_type(&mut self) -> bool {
        let (given, result) = (self.checker.expected(), &self.drawing.result);
        let is_possible = |&given: &Type| match (result, self.checker.types.view(given)) {
            (Pattern::Made(own, _) | Pattern::Binding(own, ..), View::Apply(other, _)) => {
                *own == other
            }
            _ => true,
        };
        let Some(possible) = given.filter(is_possible) else {
            self.checker.report(Failure::Unguided { given });
            return false;
        };
        self.equate(self.term, possible, Because::Operand, result, 0);
        for known in &mut self.known {
            if let Known::Fixed(.., because) = known {
                *because = Because::Operand;
            }
        }
        true
    }

    fn premises(&mut self) {
        let (drawing, outside) = (self.drawing, self.checker.scope.innermost);
        let mut in_scope: &[(Slot, Pattern)] = &[];
        for premise in &drawing.premises {
            let rows = drawing.repetition(premise);
            let bound = if let Premise::Has { bound, .. } = premise { &bound[..] } else { &[] };
            for row in 0..self.count(rows) {
                // Premises with one context share its bindings, as they do on the board.
                let is_own = bound.iter().any(|(binder, it)| {
                    rows.is_some() && [binder.rows(), drawing.rows_of([it])].contains(&rows)
                });
                if bound != in_scope || is_own {
                    self.checker.scope.pop_to(outside);
                    self.bind(bound, rows, row);
                    in_scope = bound;
                }
                self.premise(premise, row);
            }
        }
    }

    /// A binder in `rows` is bound for that `row` alone, and one in other rows for each of them.
    fn bind(&mut self, bound: &[(Slot, Pattern)], rows: Option<usize>, row: usize) {
        for (binder, pattern) in bound {
            let all = binder.rows().filter(|_| binder.rows() != rows);
            for row in if all.is_some() { 0..self.count(all) } else { row..row + 1 } {
                let name = self.name(*binder, row);
                match self.drawing.metavariables.iter().position(|it| it.binder == Some(*binder)) {
                    Some(index) => {
                        let variable =
                            self.variable(index, row, |run| Some(run.bound(pattern, row)));
                        self.checker.name_type(name, variable);
                    }
                    None => {
                        let r#type = self.build(pattern, row);
                        self.checker.bind(name, r#type);
                    }
                }
            }
        }
    }

    fn premise(&mut self, premise: &Premise, row: usize) {
        match premise {
            Premise::Has { subject, direction, r#type, .. } => {
                let Field::Term(subject) = self.field(*subject, row) else { return };
                if *direction != Direction::Check && self.is_open(r#type, row) {
                    let actual = self.checker.infer(subject);
                    return self.conform(subject, actual, r#type, row);
                }
                let (expected, because) = self.expectation(r#type, row);
                if *direction == Direction::Infer {
                    let actual = self.checker.infer(subject);
                    self.checker.require(subject, actual, expected, because);
                } else {
                    self.checker.expect(subject, expected, because);
                }
            }
            Premise::Lookup(slot, pattern) => {
                let name = self.name(*slot, row);
                let r#type = match *self.drawing.construct == VARIABLE {
                    true => self.checker.lookup(name),
                    false => self.checker.lookup_for_assignment(name),
                };
                self.equate(self.term, r#type, Because::AssignedTo(name), pattern, row);
            }
            Premise::Annotated(slot, pattern) => {
                let annotation = self.annotation(*slot, row);
                let r#type = self.checker.annotation(annotation);
                self.equate(
                    annotation.0.unwrap_or(self.term),
                    r#type,
                    Because::Annotation(annotation),
                    pattern,
                    row,
                );
            }
            Premise::Equal(one, other) => {
                let (known, open) =
                    if self.is_unknown(one, row) { (other, one) } else { (one, other) };
                let (r#type, because) = self.expectation(known, row);
                self.equate(self.source(known, row), r#type, because, open, row);
            }
            Premise::Subtype(narrow, wide, _) => {
                let (actual, (expected, because)) =
                    (self.build(narrow, row), self.expectation(wide, row));
                let term = self.source(narrow, row);
                let is_bare = term == self.source(wide, row)
                    || self.checker.tree.construct(term).sort == Sort::Type;
                self.checker.require(
                    term,
                    actual,
                    expected,
                    if is_bare { Because::Premise } else { because },
                );
            }
            Premise::Apart(variable, within) => {
                let (variable, actual) = (self.build(variable, row), self.build(within, row));
                if self.checker.types.mentions(actual, variable) {
                    let term = self.source(within, row);
                    let unknown = self.checker.report(Failure::Escape { term, actual, variable });
                    if let Pattern::Metavariable(index) = *within {
                        let entry = self.entry(index, row);
                        self.known[entry] = Known::Fixed(unknown, term, Because::Operand);
                    }
                }
            }
            Premise::Wider(result, both, _) => {
                let typed = both.each_ref().map(|it| (self.source(it, row), self.build(it, row)));
                let wider = self.checker.join(self.drawing.alike, typed);
                self.equate(
                    typed[0].0,
                    wider,
                    Because::AgreesWith(typed[0].0, self.drawing.alike),
                    result,
                    row,
                );
            }
            Premise::Any(pattern) => {
                self.build(pattern, row);
            }
        }
    }

    /// Whether `pattern` is a metavariable, or a constructor of different ones, that a type can
    /// still bind or widen. Any other pattern is an expectation.
    fn is_open(&self, pattern: &Pattern, row: usize) -> bool {
        let is_open = |index| {
            !matches!(self.known[self.entry(index, row)], Known::Fixed(..))
                && self.written(index, row).is_none()
                && !self.is_dynamic(index)
        };
        let arguments = match pattern {
            Pattern::Made(_, arguments) => arguments,
            &Pattern::Metavariable(index) => return is_open(index),
            Pattern::Binding(.., arguments) => {
                return arguments.iter().any(|it| self.is_unknown(it, row));
            }
            _ => return false,
        };
        let leaves = || {
            arguments.iter().flat_map(|it| {
                if let Pattern::Row(inside) = it { &inside[..] } else { std::slice::from_ref(it) }
            })
        };
        let is_own = |(position, leaf): (usize, &Pattern)| {
            matches!(*leaf, Pattern::Metavariable(index) if is_open(index))
                && !leaves().take(position).any(|it| it == leaf)
        };
        !arguments.is_empty() && leaves().enumerate().all(is_own)
    }

    fn is_unknown(&self, pattern: &Pattern, row: usize) -> bool {
        self.is_open(pattern, row)
            && !matches!(*pattern, Pattern::Metavariable(index) if matches!(self.known[self.entry(index, row)], Known::Found(..)))
    }

    /// Binds the metavariables of an open `pattern` from `actual`, the type of `term`.
    fn conform(&mut self, term: Term, actual: Type, pattern: &Pattern, row: usize) {
        let mut entries = Vec::new();
        let (constructor, arguments) = match pattern {
            Pattern::Made(constructor, arguments) => (constructor, arguments),
            Pattern::Binding(..) => return self.open(term, actual, pattern, row),
            &Pattern::Metavariable(index) => {
                let entry = self.entry(index, row);
                self.known[entry] = match self.known[entry] {
                    Known::Found(earlier, model) => Known::Found(
                        self.checker.join(self.drawing.alike, [(model, earlier), (term, actual)]),
                        model,
                    ),
                    _ => Known::Found(actual, term),
                };
                return;
            }
            _ => return,
        };
        self.each_argument(arguments, row, &mut |run, argument, row| {
            entries.extend(if let &Pattern::Metavariable(index) = argument {
                Some(run.entry(index, row))
            } else {
                None
            });
        });
        let parts = self.checker.take_apart(term, actual, constructor, entries.len());
        for (position, (&entry, mut part)) in entries.iter().zip(parts).enumerate() {
            let is_parameter = **constructor == FUNCTION_TYPE && position + 1 < entries.len();
            let because =
                if is_parameter { Because::ArgumentOf(term) } else { Because::ContentsOf(term) };
            // Where the two disagree, neither can be trusted to be what was meant.
            if let Known::Found(found, owner) = self.known[entry]
                && !self.checker.require(owner, found, part, because)
            {
                part = Type::ANYTHING;
            }
            self.known[entry] = Known::Fixed(part, term, because);
        }
    }

    /// Makes `pattern` stand for exactly `actual`, which came from `term`.
    fn equate(
        &mut self,
        term: Term,
        actual: Type,
        because: Because,
        pattern: &Pattern,
        row: usize,
    ) {
        match *pattern {
            Pattern::Metavariable(index) if self.is_unknown(pattern, row) => {
                let entry = self.entry(index, row);
                self.known[entry] = Known::Fixed(actual, term, because);
            }
            Pattern::Made(wanted, _) | Pattern::Binding(wanted, ..)
                if self.is_open(pattern, row) =>
            {
                // A variable may be used as its bound, but is not equal to it.
                let actual = match self.checker.types.view(actual) {
                    View::Rigid(_) => {
                        self.checker.report(Failure::WrongShape { term, actual, wanted, count: 1 })
                    }
                    _ => actual,
                };
                self.conform(term, actual, pattern, row)
            }
            _ => {
                let (expected, reason) = self.expectation(pattern, row);
                if self.checker.require(term, actual, expected, reason)
                    && self.checker.fit.has_subtyping()
                {
                    self.checker.require(self.source(pattern, row), expected, actual, because);
                }
            }
        }
    }

    fn expectation(&mut self, pattern: &Pattern, row: usize) -> (Type, Because) {
        match pattern {
            &Pattern::Metavariable(index) => self.settle(index, row),
            _ => (self.build(pattern, row), Because::Operand),
        }
    }

    /// The expression that a report about `pattern` should point at.
    fn source(&self, pattern: &Pattern, row: usize) -> Term {
        let &Pattern::Metavariable(index) = pattern else { return self.term };
        match self.known[self.entry(index, row)] {
            Known::Found(_, term) | Known::Fixed(_, term, _) => term,
            Known::Nothing => self.written(index, row).unwrap_or(self.term),
        }
    }

    fn build(&mut self, pattern: &Pattern, row: usize) -> Type {
        match pattern {
            &Pattern::Metavariable(index) => self.settle(index, row).0,
            Pattern::Made(constructor, arguments) if arguments.is_empty() => {
                self.checker.make(constructor, [])
            }
            Pattern::Made(constructor, arguments) => {
                let mut types = Vec::new();
                self.each_argument(arguments, row, &mut |run, argument, row| {
                    types.push(run.build(argument, row))
                });
                self.checker.make(constructor, types)
            }
            Pattern::Binding(constructor, index, arguments) => {
                let is_bound = |position| constructor.bound() == Some(position + 1);
                let argument = |(position, it)| {
                    if is_bound(position) { self.bound(it, row) } else { self.build(it, row) }
                };
                let types: Vec<Type> = arguments.iter().enumerate().map(argument).collect();
                let variable = self.variable(*index, row, |_| None);
                self.checker.make_binding(constructor, variable, types)
            }
            Pattern::Substituted(index, both) => {
                let [within, new] = both.each_ref().map(|it| self.build(it, row));
                let variable = self.variable(*index, row, |_| None);
                self.checker.types.substituted(within, variable, new)
            }
            Pattern::Unbounded => self.checker.bound(Annotation::NONE),
            Pattern::Row(_) => Type::ANYTHING,
        }
    }

    fn each_argument(
        &mut self,
        arguments: &[Pattern],
        row: usize,
        visit: &mut impl FnMut(&mut Self, &Pattern, usize),
    ) {
        for argument in arguments {
            let Pattern::Row(inside) = argument else {
                visit(self, argument, row);
                continue;
            };
            let rows = self.drawing.rows_of(inside);
            for row in if rows.is_some() { 0..self.count(rows) } else { row..row + 1 } {
                inside.iter().for_each(|it| visit(self, it, row));
            }
        }
    }

    /// The type of a metavariable, which from now on cannot change.
    fn settle(&mut self, index: usize, row: usize) -> (Type, Because) {
        let entry = self.entry(index, row);
        let (r#type, term, because) = match self.known[entry] {
            Known::Fixed(r#type, _, because) => return (r#type, because),
            Known::Found(r#type, term) => (r#type, term, Because::AgreesWith(term, "parts")),
            Known::Nothing => {
                let annotation = Annotation(self.written(index, row));
                (
                    self.checker.annotation(annotation),
                    annotation.0.unwrap_or(self.term),
                    Because::Annotation(annotation),
                )
            }
        };
        self.known[entry] = Known::Fixed(r#type, term, because);
        (r#type, because)
    }

    /// An annotation must be well formed, even if the rule has no use for it.
    fn unused_annotations(&mut self) {
        for cell in &self.drawing.subject {
            let &Cell::Annotation(slot, Pattern::Metavariable(index)) = cell else { continue };
            for row in 0..self.count(slot.rows()) {
                if self.written(index, row).is_some() {
                    self.settle(index, row);
                }
            }
        }
    }
}
