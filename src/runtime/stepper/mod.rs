//! The stepper: evaluation by rewriting terms, for people to read and to check the machine.

mod calculus;
mod catalogue;
mod control;
mod data;
mod declared;
mod functions;
mod naming;
mod reduce;
mod resuming;
mod rule;
mod store;
mod substitution;
mod values;

pub(crate) use catalogue::reductions_of;
pub(crate) use store::State;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::fault::{Fault, Scene};
use super::limits::Limits;
use super::semantics::Semantics;
use super::show::ValueWriter;
use crate::diagnostic::Diagnostic;
use crate::syntax::Notation;
use crate::term::constructs::*;
use crate::term::internal::END;
use crate::term::{Datum, Field, FreeTypeNames, Role, Symbol, Term, Tree};
use substitution::FreeNames;

/// Terms are never freed, and are for reading, so they get less memory than a run may.
const MEMORY_LIMIT: usize = 256 << 20;

pub(crate) struct Stepper<'a> {
    semantics: &'a Semantics,
    notation: &'a Notation,
    limits: Limits,
    pub tree: &'a mut Tree,
    /// The whole program, as far as it has been reduced.
    pub term: Term,
    /// Predefined, assigned and shared variables, the contents of locations, and continuations.
    pub store: IndexMap<Symbol, Term, FxBuildHasher>,
    /// Names that a new variable in the store must not take.
    free_in_program: FxHashSet<Symbol>,
    /// The binders of `rec`s that were given a place there before their definitions had values.
    placed_early: FxHashSet<Symbol>,
    /// The variables there that are evaluated by need, each with whether `rec` bound it.
    shared: FxHashMap<Symbol, bool>,
    continuations: FxHashMap<Symbol, Context>,
    free_names: FxHashMap<Term, FreeNames>,
    free_type_names: FreeTypeNames,
    known_values: FxHashMap<Term, bool>,
    naming: Option<naming::Naming>,
    /// About how many bytes the caches and big numbers take.
    extra_bytes: usize,
    /// The value of the last expression among the commands so far.
    shown: Option<Term>,
    steps: u64,
    locations: usize,
}

/// Each enclosing term, outermost first, with the offset of the field that leads on.
type Context = Vec<(Term, usize)>;

/// The next expression to reduce, with the way to it.
pub(crate) struct Focus {
    context: Context,
    redex: Term,
}

impl<'a> Stepper<'a> {
    pub fn new(
        semantics: &'a Semantics,
        notation: &'a Notation,
        tree: &'a mut Tree,
        term: Term,
        limits: &Limits,
    ) -> Self {
        // A binder that is renamed takes a name that the tree has not seen, and so no keyword.
        for keyword in notation.keywords() {
            tree.names.intern(keyword);
        }
        let mut stepper = Self {
            semantics,
            notation,
            limits: limits.clone().memory(limits.memory.min(MEMORY_LIMIT)),
            free_in_program: crate::term::scope::free_names(tree, term).into_iter().collect(),
            tree,
            term,
            store: IndexMap::default(),
            placed_early: FxHashSet::default(),
            shared: FxHashMap::default(),
            continuations: FxHashMap::default(),
            free_names: FxHashMap::default(),
            free_type_names: FreeTypeNames::default(),
            known_values: FxHashMap::default(),
            naming: None,
            extra_bytes: 0,
            shown: None,
            steps: 0,
            locations: 0,
        };
        for &(name, value) in &semantics.predefined {
            let symbol = stepper.tree.names.intern(name);
            if stepper.free_in_program.contains(&symbol) {
                let value = stepper.tree.add(&NUMBER, Default::default(), Datum::from(value));
                stepper.store.insert(symbol, value);
            }
        }
        stepper
    }

    /// The leftmost expression that is ready to reduce, or `None` once the program is a value.
    pub fn focus(&mut self) -> Option<Focus> {
        if self.is_value(self.term) {
            return None;
        }
        let mut focus = Focus { context: Vec::new(), redex: self.term };
        loop {
            focus.redex = self.needed(focus.redex, &focus.context).unwrap_or(focus.redex);
            let Some((offset, child)) = self.unevaluated_part(focus.redex) else { break };
            if let Some(renamed) = self.with_binder_in_store(focus.redex) {
                focus.redex = renamed;
                continue;
            }
            focus.context.push((std::mem::replace(&mut focus.redex, child), offset));
        }
        Some(focus)
    }

    /// Takes one step, and gives the name of its rule.
    pub fn step(&mut self, focus: &Focus) -> Result<String, Diagnostic> {
        let reduced = self.check_limits().and_then(|()| {
            let (rule, program) = match self.jump(focus) {
                Some(jumped) => jumped?,
                None => {
                    self.begin_naming(focus.redex);
                    let (rule, reduct) = self.reduce(focus)?;
                    let reduct = self.named_like(focus.redex, reduct);
                    (rule, self.plug(&focus.context, reduct))
                }
            };
            // Past the limit a substitution gives up, and its result must not be used.
            if self.is_out_of_memory() { Err(Fault::Memory) } else { Ok((rule, program)) }
        });
        let (rule, program) = reduced.map_err(|fault| self.report(fault, focus))?;
        self.term = program;
        self.steps += 1;
        Ok(rule)
    }

    /// The program's last result as `run` prints it, once the program is a value.
    pub fn value(&self) -> Option<String> {
        let result = if self.tree.is(self.term, &END) { self.shown? } else { self.term };
        Some(self.writer().whole((result, 0)))
    }

    fn writer(&self) -> ValueWriter<'_, Self> {
        ValueWriter::new(self.semantics, self.notation, self.tree, self)
    }

    fn check_limits(&self) -> Result<(), Fault> {
        match self.limits.fuel {
            Some(fuel) if self.steps >= fuel => Err(Fault::Fuel),
            _ if self.is_out_of_memory() => Err(Fault::Memory),
            _ if self.limits.is_interrupted() => Err(Fault::Interrupted),
            _ => Ok(()),
        }
    }

    fn is_out_of_memory(&self) -> bool {
        self.tree.bytes() + self.extra_bytes > self.limits.memory
    }

    fn report(&self, fault: Fault, focus: &Focus) -> Diagnostic {
        let operand = match fault {
            Fault::Wrong { operand, .. } => Some(operand),
            Fault::Uncaught | Fault::Cast(_) => Some(0),
            _ => None,
        };
        let culprit = operand.and_then(|it| self.expressions(focus.redex).get(it).copied());
        let found = culprit.map(|(_, it)| self.writer().brief((it, 0))).unwrap_or_default();
        let visible = self.store.keys().copied().collect();
        fault.report(&Scene {
            tree: self.tree,
            notation: self.notation,
            limits: &self.limits,
            term: focus.redex,
            found,
            visible,
        })
    }

    fn plug(&mut self, context: &[(Term, usize)], inside: Term) -> Term {
        context.iter().rfold(inside, |child, &(parent, offset)| {
            let mut fields = self.tree.fields(parent).to_vec();
            fields[offset] = Field::Term(child);
            self.tree.rebuilt(parent, &fields)
        })
    }

    /// The subexpressions of `term`, with the offsets of their fields.
    fn expressions(&self, term: Term) -> Vec<(usize, Term)> {
        let expression = |leaf: crate::term::Leaf| match (leaf.part.role, leaf.field) {
            (Role::Expression, Field::Term(child)) => Some((leaf.offset, child)),
            _ => None,
        };
        self.tree.leaves(term).into_iter().filter_map(expression).collect()
    }

    /// The first part of `term` that must be a value before `term` can reduce, and is not one yet.
    fn unevaluated_part(&mut self, term: Term) -> Option<(usize, Term)> {
        let construct = self.tree.construct(term);
        let parts = self.expressions(term);
        if self.semantics.declared.has(construct) {
            let evaluated = self.semantics.declared.evaluated_first(self.tree, term);
            return parts
                .into_iter()
                .find(|&(offset, part)| evaluated.contains(&offset) && !self.is_value(part));
        }
        let count = self.evaluated_first(term, &parts);
        parts.into_iter().take(count).find(|&(_, part)| !self.is_value(part))
    }
}
