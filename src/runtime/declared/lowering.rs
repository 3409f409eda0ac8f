//! Rewriting a term into the constructs that the compiler knows.
//!
//! An expansion is carried out. A part that waits becomes a function of the names that are bound
//! around it, and `e[x := v]` a call of that function. A form with reductions becomes a [`MATCH`] in
//! its place, where a part that is used once needs no function; or, if its reductions can lead
//! back to it, a call of one function that holds that match.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::fault::Fault;
use crate::runtime::semantics::Semantics;
use crate::source::Span;
use crate::term::calculus::VOID;
use crate::term::constructs::{CALL, FUNCTION, LET, LETREC, VARIABLE};
use crate::term::internal::{BY_NAME, MATCH, OF_KIND, ORIGIN, UNKNOWN};
use crate::term::rows::{Parameters, RecursiveFunction};
use crate::term::scope::regions;
use crate::term::template::{Bindings, Filler, Met, Node, Piece, Rewrite, paired};
use crate::term::{
    Annotation, Construct, Datum, EXPANSION_ROOM, Field, Name, Role, Sort, Symbol, Term, Tree,
    descend,
};

/// An expansion may use constructs that expand in turn, this many levels deep.
const EXPANSION_LIMIT: usize = 32;
/// How many nodes each one of the program may become, beside the room that any program has.
const GROWTH: usize = 100;

/// A recursive form whose types are known is put in its place all the same, this many levels deep.
const UNFOLDINGS: usize = 4;

/// The parameter that holds an [`ORIGIN`]. No program can spell it.
pub(in crate::runtime) const ORIGIN_NAME: &str = "the origin";

/// A part that is not evaluated first.
#[derive(Clone)]
struct Waiting {
    /// The binders around it, each with whether it is passed by name.
    binders: Vec<(Name, bool)>,
    /// The function that it has become, unless it is still to be put in place.
    function: Option<Term>,
}

struct Lowering<'a> {
    semantics: &'a Semantics,
    tree: &'a mut Tree,
    waiting: FxHashMap<(Term, usize), Waiting>,
    /// For each recursive construct and its numbers of rows: its function, and a term that uses it.
    functions: IndexMap<(&'static Construct, Vec<u32>), (Name, Term)>,
    /// The calls of waiting parts, and the arguments that were delayed for them.
    calls: FxHashSet<Term>,
    delays: FxHashSet<Term>,
    depth: usize,
    most_nodes: usize,
    fault: Option<Fault>,
}

pub(in crate::runtime) fn lowered(
    semantics: &Semantics,
    tree: &mut Tree,
    root: Term,
) -> Result<Term, Fault> {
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

    /// Notes the parts of `term` that are not among those `evaluated`, and gives them.
    fn note_waiting(
        &mut self,
        term: Term,
        is_evaluated: impl Fn(usize) -> bool,
        are_functions: bool,
    ) -> Vec<(usize, Term)> {
        let (construct, leaves) = (self.tree.construct(term), self.tree.leaves(term));
        let start = self.tree.place(term, 0);
        let is_by_name = |binder: &Name| {
            let leaf =
                leaves.binary_search_by_key(&((binder.place - start) as usize), |it| it.offset);
            leaf.is_ok_and(|it| {
                self.semantics.declared.by_name.contains(&(construct, leaves[it].part.name))
            })
        };
        let mut parts = Vec::new();
        for region in regions(self.tree, term) {
            for member in region.members.iter().filter(|member| !is_evaluated(member.offset)) {
                let binders = region
                    .shared
                    .iter()
                    .chain(&member.own)
                    .map(|it| (*it, is_by_name(it)))
                    .collect();
                self.waiting.insert(
                    (term, member.offset),
                    Waiting { binders, function: are_functions.then_some(member.term) },
                );
                parts.push((member.offset, member.term));
            }
        }
        parts
    }

    /// The parameters that a waiting part takes, and the part as the body under them.
    fn abstracted(&mut self, place: (Term, usize), mut body: Term) -> (Parameters, Term) {
        let mut parameters = Vec::new();
        for (mut binder, is_by_name) in self.waiting[&place].binders.clone().into_iter().rev() {
            if is_by_name {
                let (name, thunk) = self.fresh("thunk", binder.span);
                body = self.tree.add(
                    &BY_NAME,
                    self.tree.span(body),
                    (std::mem::replace(&mut binder, name), thunk, body),
                );
            }
            parameters.insert(0, (binder, Annotation::NONE));
        }
        (parameters, body)
    }

    /// The function that `body` only passes `binders` on to. A loop that wrapped it anew at each
    /// turn would take quadratic time.
    fn passed_on(&self, binders: &[(Name, bool)], body: Term) -> Option<Term> {
        let (function, arguments): (Term, Vec<Term>) =
            self.calls.contains(&body).then(|| self.tree.parts(body))?;
        let is_binder = |(&(binder, is_by_name), &argument): (&(Name, bool), &Term)| {
            let is_delayed = self.delays.contains(&argument);
            let inside =
                self.tree.children(argument).next().filter(|_| is_delayed).unwrap_or(argument);
            is_delayed == is_by_name
                && self.tree.is(inside, &VARIABLE)
                && self.tree.parts::<Name>(inside).symbol == binder.symbol
        };
        (binders.len() == arguments.len() && binders.iter().zip(&arguments).all(is_binder))
            .then_some(function)
    }

    fn delayed(&mut self, argument: Term) -> Term {
        self.passed_on(&[], argument).unwrap_or_else(|| {
            let delay = self.tree.add(
                &FUNCTION,
                self.tree.span(argument),
                (Parameters::new(), Annotation::NONE, argument),
            );
            self.delays.insert(delay);
            delay
        })
    }

    fn as_function(&mut self, place: (Term, usize), part: Term) -> Term {
        if let Some(function) = self.passed_on(&self.waiting[&place].binders, part) {
            return function;
        }
        let (parameters, body) = self.abstracted(place, part);
        self.tree.add(&FUNCTION, self.tree.span(part), (parameters, Annotation::NONE, body))
    }

    /// The fields of `term`, with a function for each part that waits.
    fn with_functions(&mut self, term: Term) -> Vec<Field> {
        let (mut fields, evaluated) = (
            self.tree.fields(term).to_vec(),
            self.semantics.declared.evaluated_first(self.tree, term),
        );
        for (offset, part) in self.note_waiting(term, |it| evaluated.contains(&it), false) {
            fields[offset] = Field::Term(self.as_function((term, offset), part));
        }
        fields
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

    fn matched(&mut self, term: Term, has_functions: bool) -> Term {
        let (declared, span) = (&self.semantics.declared, self.tree.span(term));
        let (candidates, evaluated) =
            (declared.possible(self.tree, term), declared.evaluated_first(self.tree, term));
        let open_types = declared.open_types(self.tree, term);
        let mut uses = vec![0; self.tree.fields(term).len()];
        for (reduction, pairs) in &candidates {
            for (piece, met) in pairs {
                uses[met.place.1] +=
                    piece.metavariable().map_or(0, |it| reduction.rewrite.metavariables[it].uses);
            }
        }
        let mut shared = Vec::new();
        for (offset, part) in self.note_waiting(term, |it| evaluated.contains(&it), has_functions) {
            if uses[offset] > 1 && !has_functions {
                let (name, variable) = self.fresh("part", span);
                shared.push((name, Annotation::NONE, self.as_function((term, offset), part)));
                self.waiting.entry((term, offset)).and_modify(|it| it.function = Some(variable));
            }
        }
        let mut arms = Vec::new();
        for (reduction, pairs) in candidates {
            let (rewrite, mut patterns) = (&reduction.rewrite, Vec::new());
            let (mut bindings, mut type_patterns) = (rewrite.no_bindings(), Vec::new());
            for (piece, mut met) in pairs {
                let is_open = open_types.contains(&met.place.1);
                if let (Piece::Node(node), true) =
                    (piece, is_open || evaluated.contains(&met.place.1))
                {
                    let pattern = self.pattern(rewrite, node, span);
                    met.field = Field::Term(pattern);
                    if is_open { &mut type_patterns } else { &mut patterns }.push(pattern);
                }
                self.bind(piece, met, &mut bindings);
            }
            patterns.extend(type_patterns);
            arms.push((patterns, rewrite.right_side(&bindings, span, self)));
        }
        let subjects: Vec<Term> =
            evaluated.iter().chain(&open_types).map(|&it| self.tree.parts_at(term, it)).collect();
        let matched =
            self.tree.add(&MATCH, span, (Datum::from(term.index() as i64), subjects, arms));
        self.tree.add(&LET, span, (shared, matched))
    }

    /// A node of a left side as a term, with a new name for each metavariable.
    fn pattern(&mut self, rewrite: &Rewrite, node: &Node, span: Span) -> Term {
        match *node {
            Node::Metavariable(index, _) => {
                let (_, variable) = self.fresh("value", span);
                rewrite.metavariables[index].kind.map_or(variable, |kind| {
                    self.tree.add(&OF_KIND, span, (Datum::from(kind as i64), variable))
                })
            }
            Node::Made(construct, ref pieces) => {
                let mut fields = Vec::new();
                self.pattern_fields(rewrite, pieces, span, &mut fields);
                let pattern = self.tree.add_fields(construct, span, &fields);
                // A built-in value does not keep its annotations.
                if self.semantics.declared.has(construct) || construct.sort == Sort::Type {
                    return pattern;
                }
                let annotations = self
                    .tree
                    .leaves(pattern)
                    .into_iter()
                    .filter(|it| matches!(it.part.role, Role::Annotation));
                annotations.for_each(|leaf| fields[leaf.offset] = Field::Absent);
                self.tree.rebuilt(pattern, &fields)
            }
        }
    }

    fn pattern_fields(
        &mut self,
        rewrite: &Rewrite,
        pieces: &[Piece],
        span: Span,
        fields: &mut Vec<Field>,
    ) {
        for piece in pieces {
            fields.push(match piece {
                Piece::Node(node) => Field::Term(self.pattern(rewrite, node, span)),
                Piece::Name(_) | Piece::Local(_) | Piece::Label(_) => {
                    Field::Name(self.tree.names.fresh("x"), span)
                }
                Piece::Datum(datum) => self.tree.add_datum(datum.clone()),
                Piece::Absent => Field::Absent,
                Piece::Rows(rows) => Field::Rows(rows.len() as u32),
            });
            if let Piece::Rows(rows) = piece {
                rows.iter().for_each(|row| self.pattern_fields(rewrite, &row.pieces, span, fields));
            }
        }
    }

    fn bind(&mut self, piece: &Piece, mut met: Met, bindings: &mut Bindings) {
        match (piece, met.field) {
            (Piece::Node(Node::Made(construct, pieces)), Field::Term(pattern)) => {
                let waits =
                    |it: &crate::term::Leaf| self.semantics.declared.waits(construct, it.part);
                let waiting: Vec<usize> = self
                    .tree
                    .leaves(pattern)
                    .into_iter()
                    .filter(waits)
                    .map(|it| it.offset)
                    .collect();
                self.note_waiting(pattern, |it| !waiting.contains(&it), true);
                for (piece, met) in paired(pieces, self.tree, pattern).unwrap_or_default() {
                    self.bind(piece, met, bindings);
                }
            }
            (_, Field::Term(pattern)) if self.tree.is(pattern, &OF_KIND) => {
                met.field = Field::Term(self.tree.parts_at(pattern, 1))
            }
            _ => {}
        }
        piece.metavariable().into_iter().for_each(|index| bindings[index].push(met));
    }
}

impl Filler for Lowering<'_> {
    fn tree(&mut self) -> &mut Tree {
        self.tree
    }

    fn binder(&mut self, binder: Symbol) -> Symbol {
        self.tree.names.variation(binder)
    }

    fn part(
        &mut self,
        part: Term,
        place: (Term, usize),
        replacements: Vec<(Symbol, Term)>,
    ) -> Term {
        let Some(Waiting { binders, function }) = self.waiting.get(&place).cloned() else {
            return part;
        };
        let (span, replacements) = (self.tree.span(part), FxHashMap::from_iter(replacements));
        let mut arguments = Vec::new();
        for (binder, is_by_name) in binders {
            let argument = replacements
                .get(&binder.symbol)
                .copied()
                .unwrap_or_else(|| self.tree.add(&VOID, span, ()));
            arguments.push(if is_by_name { self.delayed(argument) } else { argument });
        }
        if let Some(function) = function {
            let call = self.tree.add(&CALL, span, (function, arguments));
            self.calls.insert(call);
            return call;
        }
        let (parameters, body) = self.abstracted(place, part);
        let bindings: Vec<_> = parameters
            .into_iter()
            .zip(arguments)
            .map(|((name, none), it)| (name, none, it))
            .collect();
        if bindings.is_empty() { body } else { self.tree.add(&LET, span, (bindings, body)) }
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
        lowered
    }
}
