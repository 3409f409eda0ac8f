//! Growing a program by filling holes for as long as the language's checker still accepts it.
//!
//! Nothing here knows what any form means. Forms are told apart only by their parts, and by the
//! type that the checker gives them while those parts are holes.

mod candidates;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::{Choice, Kind, choices};
use super::nodes::{InScope, NodeMaker};
use crate::diagnostic::Code;
use crate::language::Tables;
use crate::source::Span;
use crate::term::constructs::{PAIR, VARIABLE};
use crate::term::internal::HOLE;
use crate::term::scope::regions;
use crate::term::{Field, Name, Role, Sort, Symbol, Term, Tree};
use crate::types::{Context, Job, Purpose, elaborated};
use candidates::Candidate;

/// A program is given up once the checker has been asked about it this often for each unit of size.
const CHECKS: usize = 20;
/// A program larger than this is a flat chain of bindings.
const LONG: usize = 20;
/// How often a program that opens a binder is begun.
const ATTEMPTS: usize = 2;
/// The favour of a name for data or a function, and of one with a short scope, such as a parameter.
const RICH: f64 = 12.0;
const LOCAL: f64 = 20.0;

struct Hole {
    term: Term,
    sort: Sort,
    scope: InScope,
    /// About how many nodes should fill it.
    size: isize,
    /// Whether it gives the program's value.
    is_result: bool,
    /// Whether only commands come before it.
    takes_command: bool,
    /// Whether a type variable has just been bound around it.
    has_new_type: bool,
    /// The variable that has just been bound around it.
    new_name: Option<Name>,
}

pub(crate) struct Generator<'a> {
    tables: &'a Tables,
    pub tree: Tree,
    context: Context,
    maker: NodeMaker<'a>,
    random: Rng,
    choices: Vec<Choice<'a>>,
    root: Term,
    checks_left: usize,
    /// Whether this program is a chain of bindings of one operation each, on names and literals.
    /// Such operations meet on the same values, as a fault that involves mutation needs.
    is_flat: bool,
    /// Whether this program opens a type's binder at once, which is where substitution goes wrong.
    is_redex: bool,
    /// Whether types have labels or binders, so that two which are drawn apart seldom agree.
    has_rich_types: bool,
    /// How much more often than others some names are used.
    favours: FxHashMap<Symbol, f64>,
    /// The expression that gives the program's value, and the variables that could in its place.
    result: (Term, Vec<Name>),
}

impl<'a> Generator<'a> {
    pub fn new(tables: &'a Tables, seed: u64) -> Self {
        let mut tree = Tree::default();
        let (context, mut maker) = (tables.context(&mut tree), NodeMaker::new(tables, seed));
        let choices = choices(tables, &mut maker, &mut tree);
        let root = tree.add(&HOLE, Span::default(), ());
        Self {
            tables,
            tree,
            context,
            maker,
            random: Rng::with_seed(!seed),
            choices,
            root,
            checks_left: 0,
            is_flat: false,
            is_redex: false,
            has_rich_types: tables
                .notation
                .type_constructors()
                .any(|it| it.is_labelled() || it.binds_a_type()),
            favours: FxHashMap::default(),
            result: (root, Vec::new()),
        }
    }

    /// Drops the forms that are in none of the small programs that `keep` is true of.
    pub fn keep_forms(&mut self, keep: impl Fn(&Tree, Term) -> bool) {
        let mut kept = FxHashSet::default();
        for size in (0..1_000).map(|turn| 1 + turn % 8) {
            if let Some(root) = self.grow(size).filter(|&root| keep(&self.tree, root)) {
                kept.extend(self.tree.descendants(root).map(|term| self.tree.construct(term)));
            }
        }
        self.choices.retain(|choice| kept.contains(choice.form.construct));
    }

    /// A program of about `size` expressions that the checker accepts. It replaces the last one.
    pub fn grow(&mut self, size: usize) -> Option<Term> {
        self.is_redex =
            size > LONG && self.choices.iter().any(|it| it.opens) && self.random.u32(0..8) > 0;
        if !self.is_redex {
            return self.attempt(size);
        }
        // Many a type that binds has no values at all.
        let size = self.random.usize(4..8);
        (0..ATTEMPTS).find_map(|_| self.attempt(size))
    }

    fn attempt(&mut self, size: usize) -> Option<Term> {
        self.tree.clear();
        self.maker.restart();
        self.favours.clear();
        self.is_flat = size > LONG;
        self.draw_weights();
        self.root = self.tree.add(&HOLE, Span::default(), ());
        self.result = (self.root, Vec::new());
        self.checks_left = CHECKS * (size + 4) * if self.is_redex { 3 } else { 1 };
        let hole = Hole {
            term: self.root,
            sort: Sort::Expression,
            scope: InScope::default(),
            size: size as isize,
            is_result: true,
            has_new_type: false,
            new_name: None,
            takes_command: self.tables.notation.has_commands()
                && !self.is_redex
                && self.random.u32(0..8) == 0,
        };
        self.fill(&hole).then_some(self.root)
    }

    /// What else the last program could end with: all its variables in nested pairs, whether or not
    /// the language has pairs, and then each variable alone.
    pub fn other_results(&mut self) -> Vec<Term> {
        let names = std::mem::take(&mut self.result.1);
        let variables: Vec<Term> =
            names.into_iter().map(|name| self.tree.add(&VARIABLE, name.span, name)).collect();
        let all = variables
            .iter()
            .copied()
            .reduce(|rest, next| self.tree.add(&PAIR, Span::default(), (next, rest)));
        all.into_iter().chain(variables).collect()
    }

    /// Puts `result` where the last program's value comes from.
    pub fn end_with(&mut self, result: Term) {
        let copy = self.tree.copy(result);
        self.tree.swap(self.result.0, copy);
    }

    /// Fills `hole`, and the holes that this opens.
    fn fill(&mut self, hole: &Hole) -> bool {
        let mut dead_ends = 0;
        for candidate in self.candidates(hole) {
            let checkpoint = self.tree.checkpoint();
            let (node, kind) = match candidate {
                Candidate::Copy(written) => (Some(self.copy(written)), Kind::Leaf),
                Candidate::Variable(name) => {
                    (Some(self.tree.add(&VARIABLE, name.span, name)), Kind::Leaf)
                }
                Candidate::Form(index) | Candidate::Use(index, _) => {
                    let Choice { form, kind, .. } = self.choices[index];
                    (self.maker.node(&mut self.tree, form, &hole.scope), kind)
                }
            };
            let Some(node) = node else { continue };
            if let Candidate::Use(_, name) = candidate
                && let Some(first) =
                    regions(&self.tree, node).iter().find_map(|it| it.members.first())
            {
                let variable = self.tree.add(&VARIABLE, name.span, name);
                self.tree.swap(first.term, variable);
            }
            let passes_on = hole.is_result && matches!(kind, Kind::Binding | Kind::Command);
            self.tree.swap(hole.term, node);
            if self.is_accepted() {
                if hole.is_result {
                    self.result = (hole.term, hole.scope.names());
                }
                if matches!(candidate, Candidate::Copy(_)) || self.fill_parts(hole, passes_on) {
                    return true;
                }
                dead_ends += 1;
            }
            self.tree.swap(hole.term, node);
            self.tree.rewind(checkpoint);
            if self.checks_left == 0
                || dead_ends > if hole.is_result || self.is_flat || self.is_redex { 4 } else { 0 }
            {
                break;
            }
        }
        false
    }

    fn copy(&mut self, original: Term) -> Term {
        let mut fields = self.tree.fields(original).to_vec();
        for field in &mut fields {
            if let Field::Term(child) = field {
                *child = self.copy(*child);
            }
        }
        self.tree.rebuilt(original, &fields)
    }

    /// `passes_on` says whether the last part gives the program's value.
    fn fill_parts(&mut self, filled: &Hole, passes_on: bool) -> bool {
        let (mut free, mut bound) = (Vec::new(), Vec::new());
        for region in regions(&self.tree, filled.term) {
            for member in region.members.into_iter().filter(|it| self.tree.is(it.term, &HOLE)) {
                let group = if region.shared.is_empty() && member.own.is_empty() {
                    &mut free
                } else {
                    &mut bound
                };
                group.push((
                    member.term,
                    Sort::Expression,
                    (filled.scope.with(&region.shared).with(&member.own))
                        .with_types(self.tree.type_binders_around(filled.term, member.offset)),
                ));
            }
        }
        let mut expressions_left = (free.len() + bound.len()) as isize;
        // A binder's type comes before its scope. Any other, as of a result, may follow what it is of.
        let (mut types, mut results) = (Vec::new(), Vec::new());
        let leaves = self.tree.leaves(filled.term);
        for (index, leaf) in leaves.iter().enumerate() {
            if let (Role::Annotation, Field::Term(hole)) = (leaf.part.role, leaf.field) {
                let is_late =
                    leaves[index..].iter().any(|it| matches!(it.part.role, Role::Expression))
                        && leaves[..index]
                            .last()
                            .is_some_and(|it| it.row != leaf.row && it.row.is_some())
                        && self.random.u32(0..4) > 0;
                if is_late { &mut results } else { &mut types }.push((
                    hole,
                    Sort::Type,
                    filled
                        .scope
                        .clone()
                        .with_types(self.tree.type_binders_around(filled.term, leaf.offset)),
                ));
            }
        }
        // Whichever is filled first leads, and the checker makes the others follow it.
        let is_bound = self.tree.construct(filled.term).binds_a_type();
        let types_lead = (self.random.u32(0..4) == 0) != self.has_rich_types;
        let mut parts = if types_lead || is_bound { [types, free] } else { [free, types] };
        if self.random.u32(0..4) == 0 {
            parts.iter_mut().for_each(|parts| parts.reverse());
        }

        let mut left = filled.size - 1;
        parts.into_iter().flatten().chain(bound).chain(results).all(|(term, sort, scope)| {
            expressions_left -= isize::from(sort == Sort::Expression);
            let size = match sort {
                Sort::Type if filled.sort == Sort::Type => left,
                Sort::Type if self.has_rich_types => self.random.isize(1..5),
                Sort::Type => self.random.isize(1..3),
                _ if left <= 0 || expressions_left == 0 && (passes_on || !self.is_flat) => left,
                _ if self.is_flat && passes_on => [1, 2, 2, 2][self.random.usize(0..4)],
                _ if self.is_flat && filled.size == 2 && scope.len() > filled.scope.len() => {
                    [1, 2, 3][self.random.usize(0..3)]
                }
                _ if self.is_flat => 1,
                // A chain of small bindings goes further than one large expression does.
                _ if passes_on => {
                    [1, 2, 2, 3, 3, 3, 4, 4, 5, 8][self.random.usize(0..10)].min(left)
                }
                _ => self
                    .random
                    .isize(1..=left)
                    .min(self.random.isize(1..=left))
                    .min((left - expressions_left).max(1)),
            };
            if sort == Sort::Expression && left > 0 {
                left = (left - size).max(1);
            }
            let is_result = passes_on && sort == Sort::Expression && expressions_left == 0;
            let is_rich = || self.tree.children(filled.term).any(|child| self.is_rich(child));
            if let Some(favour) = if is_result { is_rich().then_some(RICH) } else { Some(LOCAL) } {
                self.favours.extend(
                    scope.names()[filled.scope.len()..].iter().map(|name| (name.symbol, favour)),
                );
            }
            let takes_command =
                is_result && self.tables.notation.is_command(self.tree.construct(filled.term));
            let new_name =
                (scope.len() > filled.scope.len()).then(|| scope.names().pop()).flatten();
            let has_new_type = scope.type_count() > filled.scope.type_count();
            // What puts a type variable to use is not counted against the size.
            let size = if filled.has_new_type || has_new_type {
                size.max(self.random.isize(1..4))
            } else {
                size
            };
            (!is_result || self.runs_as_far_as_a_hole())
                && self.fill(&Hole {
                    term,
                    sort,
                    scope,
                    size,
                    is_result,
                    takes_command,
                    has_new_type,
                    new_name,
                })
        })
    }

    fn is_rich(&self, term: Term) -> bool {
        match self.tree.is(term, &VARIABLE) {
            true => self.favours.contains_key(&self.tree.parts::<Name>(term).symbol),
            false => self
                .choices
                .iter()
                .any(|choice| choice.makes.is_some() && self.tree.is(term, choice.form.construct)),
        }
    }

    /// Nothing after a binding that loops or fails would ever run, so such a binding is not kept.
    /// One that is stuck in a typed language is just what is sought.
    fn runs_as_far_as_a_hole(&mut self) -> bool {
        let Tables { rules, notation, semantics } = self.tables;
        let (checkpoint, mut machine) =
            (self.tree.checkpoint(), self.tables.machine(&mut self.tree));
        let cast = rules.coercion.as_ref().and_then(|_| {
            let context = self.context.clone();
            elaborated((rules, notation), &mut self.tree, self.root, context, Purpose::Elaborate)
                .ok()
        });
        let root = cast.map_or(self.root, |(root, _)| root);
        let ended = machine.run(semantics, notation, &mut self.tree, root, &super::limits());
        self.tree.rewind(checkpoint);
        ended
            .err()
            .is_none_or(|error| error.is(Code::PrimitiveFailed) || rules.typed && error.is_stuck())
    }

    fn is_accepted(&mut self) -> bool {
        let Some(left) = self.checks_left.checked_sub(1) else { return false };
        self.checks_left = left;
        let Tables { rules, notation, .. } = self.tables;
        !rules.typed
            || Job::new(rules, notation, &self.tree)
                .check(self.root, self.context.clone(), None)
                .accepted
    }
}
