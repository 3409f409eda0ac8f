//! Growing a program by filling holes for as long as the language's checker still accepts it.
//!
//! Nothing here knows what any form means. Forms are told apart only by their parts, and by the
//! type that the checker gives them while those parts are holes.

use fastrand::Rng;

use super::nodes::{InScope, NodeMaker};
use crate::language::Tables;
use crate::syntax::Form;
use crate::term::constructs::VARIABLE;
use crate::term::internal::HOLE;
use crate::term::scope::regions;
use crate::term::{Name, Role, Sort, Term, Tree};
use crate::types::{Context, Job, Rules, View};

/// A program is given up once the checker has been asked about it this often for each unit of size.
const CHECKS: usize = 25;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It has no subterms.
    Leaf,
    /// It binds names for a last part whose type it passes on, as `let` does.
    Binding,
    /// Its type has a constructor of its own, as that of a function or a pair has.
    Introduction,
    Other,
}

struct Choice<'a> {
    form: &'a Form,
    kind: Kind,
    /// Drawn anew for each program. Programs of few forms reach further into how those interact.
    weight: u32,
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
    /// The expression that gives the program's value, and the variables that could in its place.
    result: (Term, Vec<Name>),
}

impl<'a> Generator<'a> {
    pub fn new(tables: &'a Tables, seed: u64) -> Self {
        let mut tree = Tree::default();
        let (context, mut maker) =
            (tables.context(&mut tree), NodeMaker::new(&tables.notation, seed));
        let standard = Rules::standard();
        let rules = if tables.rules.typed { &tables.rules } else { &standard };
        let mut choices: Vec<Choice> = Vec::new();
        for form in tables.notation.forms().filter(|form| form.shorthand().is_none()) {
            let (construct, leaves) = (form.construct, form.construct.leaves());
            let sample = maker.sample(&mut tree, form);
            let is_open = construct.sort == Sort::Type || {
                let checked = Job::new(rules, &tables.notation, &tree).check(
                    sample,
                    Context::default(),
                    None,
                );
                matches!(
                    checked.context.types.view(checked.r#type),
                    View::Anything | View::Variable
                )
            };
            let kind = match leaves.iter().any(|part| matches!(part.role, Role::Binder { .. })) {
                _ if tree.children(sample).next().is_none() => Kind::Leaf,
                _ if !is_open => Kind::Introduction,
                true => Kind::Binding,
                false => Kind::Other,
            };
            // Two spellings of one thing are one choice.
            if choices.iter().all(|known| known.form.construct != construct || known.kind != kind) {
                choices.push(Choice { form, kind, weight: 1 });
            }
        }
        let root = tree.add(&HOLE, Default::default(), ());
        Self {
            tables,
            tree,
            context,
            maker,
            random: Rng::with_seed(!seed),
            choices,
            root,
            checks_left: 0,
            result: (root, Vec::new()),
        }
    }

    /// Drops the expression forms for which `keep` is false of some small programs made of them.
    pub fn keep_forms(&mut self, keep: impl Fn(&Tree, Term) -> bool) {
        let mut kept = vec![false; self.choices.len()];
        for size in (0..600).map(|turn| 1 + turn % 6) {
            let Some(root) = self.grow(size).filter(|&root| keep(&self.tree, root)) else {
                continue;
            };
            for construct in self.tree.descendants(root).map(|term| self.tree.construct(term)) {
                (kept.iter_mut().zip(&self.choices))
                    .for_each(|(kept, choice)| *kept |= choice.form.construct == construct);
            }
        }
        let mut kept = kept.into_iter();
        self.choices.retain(|choice| {
            kept.next() == Some(true)
                || choice.kind == Kind::Leaf
                || choice.form.construct.sort == Sort::Type
        });
    }

    /// A program of about `size` expressions that the checker accepts. It replaces the last one.
    pub fn grow(&mut self, size: usize) -> Option<Term> {
        self.tree.clear();
        self.maker.restart();
        let rarity = self.random.u32(1..4);
        for choice in &mut self.choices {
            let usual = choice.kind == Kind::Leaf || choice.form.construct.sort == Sort::Type;
            choice.weight =
                if usual || self.random.u32(0..=rarity) == 0 { self.random.u32(10..40) } else { 0 };
        }
        self.root = self.tree.add(&HOLE, Default::default(), ());
        self.result = (self.root, Vec::new());
        self.checks_left = CHECKS * (size + 4);
        self.fill(self.root, Sort::Expression, &InScope::default(), size, true).then_some(self.root)
    }

    /// Makes the last program end in another of its variables, if it has one left.
    pub fn vary_result(&mut self) -> bool {
        let Some(name) = self.result.1.pop() else { return false };
        let variable = self.tree.add(&VARIABLE, name.span, name);
        self.tree.swap(self.result.0, variable);
        true
    }

    /// Fills `hole` and the holes that this opens. `is_result` says whether it gives the program's value.
    fn fill(
        &mut self,
        hole: Term,
        sort: Sort,
        scope: &InScope,
        size: usize,
        is_result: bool,
    ) -> bool {
        let mut dead_ends = 0;
        for index in self.candidates(sort, scope, size, is_result) {
            let (checkpoint, Choice { form, kind, .. }) =
                (self.tree.checkpoint(), &self.choices[index]);
            let passes_on = is_result && *kind == Kind::Binding;
            let Some(node) = self.maker.node(&mut self.tree, form, scope) else { continue };
            self.tree.swap(hole, node);
            if self.is_accepted() {
                if is_result {
                    self.result = (hole, scope.names());
                }
                if self.fill_parts(hole, scope, size, passes_on) {
                    return true;
                }
                dead_ends += 1;
            }
            self.tree.swap(hole, node);
            self.tree.rewind(checkpoint);
            if self.checks_left == 0 || dead_ends > 1 {
                break;
            }
        }
        false
    }

    fn fill_parts(&mut self, node: Term, scope: &InScope, size: usize, passes_on: bool) -> bool {
        let (mut free, mut bound) = (Vec::new(), Vec::new());
        for region in regions(&self.tree, node) {
            for member in region.members {
                let group = if region.shared.is_empty() && member.own.is_empty() {
                    &mut free
                } else {
                    &mut bound
                };
                group.push((
                    member.term,
                    Sort::Expression,
                    scope.with(&region.shared).with(&member.own),
                ));
            }
        }
        let count = free.len() + bound.len();
        let is_type = |&child: &Term| free.iter().chain(&bound).all(|(term, ..)| *term != child);
        let types: Vec<_> = self
            .tree
            .children(node)
            .filter(is_type)
            .map(|it| (it, Sort::Type, scope.clone()))
            .collect();
        // Whichever is filled first leads, and the checker makes the others follow it.
        let mut holes = if self.random.u32(0..3) == 0 { [types, free] } else { [free, types] };
        if self.random.u32(0..4) == 0 {
            holes.iter_mut().for_each(|holes| holes.reverse());
        }

        let mut left = size.saturating_sub(1);
        let mut expressions_left = count;
        holes.into_iter().flatten().chain(bound).all(|(hole, sort, scope)| {
            if sort == Sort::Type {
                let size =
                    if count == 0 { size.saturating_sub(1) } else { self.random.usize(1..4) };
                return self.fill(hole, sort, &scope, size, false);
            }
            expressions_left -= 1;
            // A chain of small bindings goes further than one large expression does.
            let most = if passes_on {
                [1, 2, 2, 3, 3, 4, 6, 9][self.random.usize(0..8)]
            } else {
                self.random.usize(1..=left.max(1))
            };
            let share = if expressions_left == 0 {
                left
            } else {
                most.min(left.saturating_sub(expressions_left))
            };
            left -= share;
            self.fill(hole, sort, &scope, share, passes_on && expressions_left == 0)
        })
    }

    /// The choices to try for a hole, in order. Some come more than once, as their names are random.
    fn candidates(
        &mut self,
        sort: Sort,
        scope: &InScope,
        size: usize,
        is_result: bool,
    ) -> Vec<usize> {
        let mut keyed = Vec::new();
        for (index, choice) in
            self.choices.iter().enumerate().filter(|(_, it)| it.form.construct.sort == sort)
        {
            let is_variable = *choice.form.construct == VARIABLE;
            let weight = f64::from(choice.weight)
                * match choice.kind {
                    Kind::Leaf if is_variable => {
                        if size <= 1 {
                            2.0
                        } else {
                            0.1
                        }
                    }
                    Kind::Leaf if size <= 1 => 1.0,
                    Kind::Leaf => {
                        if sort == Sort::Type {
                            0.5
                        } else {
                            0.02
                        }
                    }
                    Kind::Binding if is_result && size > 5 => 30.0,
                    _ if size > 1 => 1.0,
                    _ => 0.0,
                };
            let last_resort = match choice.kind {
                Kind::Binding if is_result && size > 5 => 0.5,
                Kind::Introduction => 0.0001,
                _ if size > 1 => 0.0001,
                _ => 0.000_000_1,
            };
            let tries = if is_variable {
                scope.len().min(4)
            } else {
                1 + usize::from(
                    choice.kind == Kind::Leaf && !choice.form.construct.parts.is_empty(),
                )
            };
            // Sorting by this key draws without replacement, in proportion to the weights.
            keyed.extend(
                (0..tries).map(|_| (-self.random.f64().ln() / weight.max(last_resort), index)),
            );
        }
        keyed.sort_by(|one, other| one.0.total_cmp(&other.0));
        keyed.into_iter().map(|(_, index)| index).collect()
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
