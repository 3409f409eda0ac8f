//! Rewriting a term into the constructs that the compiler knows.
//!
//! An expansion is carried out. A form with reductions becomes a match in its place; or, if its
//! reductions can lead back to it, a call of one function that holds that match.

mod checks;
mod matching;
mod waiting;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::Fault;
use super::semantics::Semantics;
use crate::source::Span;
use crate::term::constructs::{CALL, LETREC, VARIABLE};
use crate::term::internal::{FOR_THE_CALLER, ORIGIN, UNKNOWN};
use crate::term::rows::RecursiveFunction;
use crate::term::template::Filler;
use crate::term::{
    Annotation, Construct, EXPANSION_ROOM, Field, Name, Symbol, Term, Tree, descend,
};
use waiting::Waiting;

/// An expansion may use constructs that expand in turn, this many levels deep.
const EXPANSION_LIMIT: usize = 32;
/// How many nodes each one of the program may become, beside the room that any program has.
const GROWTH: usize = 100;

/// A recursive form whose types are known is put in its place all the same, this many levels deep.
const UNFOLDINGS: usize = 4;

/// The parameter that holds an [`ORIGIN`]. No program can spell it.
pub(super) const ORIGIN_NAME: &str = "the origin";

struct Lowering<'a> {
    semantics: &'a Semantics,
    tree: &'a mut Tree,
    waiting: FxHashMap<(Term, usize), Waiting>,
    /// For each recursive construct and its numbers of rows: its function, and a term that uses it.
    functions: IndexMap<(&'static Construct, Vec<u32>), (Name, Term)>,
    /// The calls of waiting parts, and the arguments that were delayed for them.
    calls: FxHashSet<Term>,
    delays: FxHashSet<Term>,
    /// The parameters of the functions that reductions have made.
    parameters: FxHashSet<Symbol>,
    depth: usize,
    most_nodes: usize,
    fault: Option<Fault>,
}

pub(super) fn lowered(semantics: &Semantics, tree: &mut Tree, root: Term) -> Result<Term, Fault> {
    if semantics.expansions.is_empty() && semantics.declared.is_empty() {
        return Ok(root);
    }
    let (most_nodes, (waiting, functions, calls, delays)) =
        (GROWTH * tree.len() + EXPANSION_ROOM, Default::default());
    let mut lowering = Lowering {
        semantics,
        tree,
        waiting,
        functions,
        calls,
        delays,
        parameters: FxHashSet::default(),
        depth: 0,
        most_nodes,
        fault: None,
    };
    let mut whole = lowering.term(root, 0);
    let mut functions = Vec::new();
    while let Some((_, &(name, user))) = lowering.functions.get_index(functions.len()) {
        functions.push(lowering.function(name, user));
    }
    if !functions.is_empty() {
        whole = lowering.tree.add(&LETREC, lowering.tree.span(root), (functions, whole));
    }
    match lowering.fault {
        None if whole != root && lowering.tree.is_overgrown(whole) => Err(Fault::Overgrown),
        fault => fault.map_or(Ok(whole), Err),
    }
}

impl Lowering<'_> {
    /// Nodes older than `newest` are the parts of an expansion, and are done already.
    fn term(&mut self, term: Term, newest: usize) -> Term {
        if term.index() < newest || self.fault.is_some() {
            return term;
        }
        let mut fields = self.tree.fields(term).to_vec();
        let mut is_changed = false;
        for field in &mut fields {
            if let Field::Term(child) = field {
                let new = descend(|| self.term(*child, newest));
                is_changed |= new != std::mem::replace(child, new);
            }
        }
        let term = if is_changed { self.tree.rebuilt(term, &fields) } else { term };
        self.made(term)
    }

    fn fresh(&mut self, stem: &str, span: Span) -> (Name, Term) {
        let name = Name { symbol: self.tree.names.fresh(stem), span, place: u32::MAX };
        (name, self.tree.add(&VARIABLE, span, name))
    }

    /// Whether the types of `term` choose among its reductions, which then need not wait for a run.
    fn unfolds(&self, term: Term) -> bool {
        let declared = &self.semantics.declared;
        self.depth <= UNFOLDINGS
            && self.tree.len() < self.most_nodes / 2
            && declared.open_types(self.tree, term).is_empty()
            && declared.possible(self.tree, term).len() < declared.candidates(self.tree, term).len()
    }

    fn call(&mut self, term: Term) -> Term {
        let (span, fields) = (self.tree.span(term), self.with_functions(term));
        let key = (self.tree.construct(term), self.tree.row_counts(term));
        if !self.functions.contains_key(&key) {
            let (name, _) = self.fresh("rule", span);
            self.functions.insert(key.clone(), (name, term));
        }
        let argument = |field| match field {
            Field::Term(part) => Some(part),
            Field::Absent => Some(self.tree.add(&UNKNOWN, span, ())),
            _ => None,
        };
        let mut arguments: Vec<Term> = fields.into_iter().filter_map(argument).collect();
        arguments.extend(self.semantics.declared.blames.then(|| self.tree.add(&ORIGIN, span, ())));
        let function = self.tree.add(&VARIABLE, span, self.functions[&key].0);
        self.tree.add(&CALL, span, (function, arguments))
    }

    /// The function for terms like `user`.
    fn function(&mut self, name: Name, user: Term) -> RecursiveFunction {
        let (span, mut fields, mut parameters) =
            (self.tree.span(user), self.tree.fields(user).to_vec(), Vec::new());
        for field in &mut fields {
            let (name, variable) = self.fresh("part", span);
            match field {
                Field::Name(symbol, _) => *symbol = name.symbol,
                Field::Term(_) | Field::Absent => {
                    parameters.push((name, Annotation::NONE));
                    *field = Field::Term(variable);
                }
                _ => {}
            }
        }
        let origin = self.semantics.declared.blames.then(|| self.tree.name(ORIGIN_NAME));
        parameters.extend(origin.map(|name| (name, Annotation::NONE)));
        let general = self.tree.rebuilt(user, &fields);
        let body = if self.fault.is_some() { general } else { self.matched(general, true) };
        (name, parameters, Annotation::NONE, body)
    }
}

impl Filler for Lowering<'_> {
    fn tree(&mut self) -> &mut Tree {
        self.tree
    }

    fn binder(&mut self, binder: Symbol) -> Symbol {
        self.tree.names.variation(binder)
    }

    fn parameter(&mut self, parameter: Symbol) {
        self.parameters.insert(parameter);
    }

    fn part(
        &mut self,
        part: Term,
        place: (Term, usize),
        replacements: Vec<(Symbol, Term)>,
    ) -> Term {
        self.resumed(part, place, replacements)
    }

    /// Lowers one node, whose parts are done.
    fn made(&mut self, term: Term) -> Term {
        let (construct, semantics) = (self.tree.construct(term), self.semantics);
        let expander = semantics.expansions.get(construct);
        if self.fault.is_some() || expander.is_none() && !semantics.declared.has(construct) {
            return term;
        }
        if self.depth == EXPANSION_LIMIT || self.tree.len() > self.most_nodes {
            let endless =
                Fault::Failed(format!("the expansion of `{}` never ends", construct.name));
            self.fault =
                Some(if self.depth == EXPANSION_LIMIT { endless } else { Fault::Overgrown });
            return term;
        }
        if let Some(checked) = self.check(term) {
            return checked;
        }
        self.depth += 1;
        let newest = self.tree.len();
        let lowered = match expander.map(|expander| expander.expand(self.tree, term)) {
            Some(Ok(expanded)) => descend(|| self.term(expanded, newest)),
            Some(Err(mistake)) => {
                self.fault =
                    Some(Fault::Failed(format!("an expansion builds a wrong node: {mistake}")));
                term
            }
            None if semantics.declared.values.contains_key(construct) => {
                let fields = self.with_functions(term);
                self.tree.rebuilt(term, &fields)
            }
            None if semantics.declared.recursive.contains(construct) && !self.unfolds(term) => {
                self.call(term)
            }
            None => descend(|| self.matched(term, false)),
        };
        self.depth -= 1;
        match semantics.declared.reductions.contains_key(construct)
            && self.is_about_an_argument(term)
        {
            true => self.tree.add(&FOR_THE_CALLER, self.tree.span(term), lowered),
            false => lowered,
        }
    }
}

impl Semantics {
    /// `term` in the constructs that the machine runs, or what is wrong with an expansion.
    pub(crate) fn expanded(&self, tree: &mut Tree, term: Term) -> Result<Term, String> {
        lowered(self, tree, term).map_err(|fault| match fault {
            Fault::Failed(problem) => problem,
            _ => "its expansion is too large".into(),
        })
    }
}
