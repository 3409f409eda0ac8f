//! Growing a program by filling holes for as long as the language's checker still accepts it.
//!
//! Nothing here knows what any form means. Forms are told apart only by their parts, and by the
//! type that the checker gives them while those parts are holes.

use fastrand::Rng;

use super::choices::{Choice, Kind, choices};
use super::nodes::NodeMaker;
use super::places::InScope;
use crate::source::Span;
use crate::tables::Tables;
use crate::term::constructs::{NUMBER_TYPE, VARIABLE};
use crate::term::internal::{HOLE, UNKNOWN};
use crate::term::{Construct, Field, Leaf, Name, Role, Sort, Term, Tree};
use crate::types::{Breach, Checked, Context, Demand, Job, View};

/// A hole is given up once the checker has been asked this often for each unit of its size.
const CHECKS: isize = 16;
/// The weight of what is tried only if nothing else will do, and of what is tried first.
const SELDOM: f64 = 1e-3;
const OFTEN: f64 = 4.0;
/// How many levels a term may go past its size, to build a value of the type that its place needs.
const OVERDRAFT: isize = 3;

pub(super) struct Hole {
    pub term: Term,
    pub sort: Sort,
    pub scope: InScope,
    /// About how many nodes should fill it.
    pub size: isize,
    /// Whether only commands come before it.
    pub takes_command: bool,
    /// Whether a type variable has just been bound around it.
    pub has_new_type: bool,
}

#[derive(Clone, Copy)]
enum Candidate {
    /// The choice with this index.
    Form(usize),
    Variable(Name),
    /// A form with this variable for its first operand, so that the checker picks one that suits it.
    Use(usize, Name),
    /// The type that the checker infers for the hole.
    Needed,
    /// A type that the program has already. Where types must agree, few others would.
    Written,
}

pub(crate) struct Generator<'a> {
    pub(super) tables: &'a Tables,
    pub tree: Tree,
    pub root: Term,
    context: Context,
    /// What the type of each program must be.
    demand: Demand,
    pub(super) maker: NodeMaker<'a>,
    pub(super) random: Rng,
    pub(super) choices: Vec<Choice<'a>>,
    checks_left: isize,
    /// Whether to fill holes without asking. A rule may reject a hole, as a linear one does.
    pub(super) is_blind: bool,
}

impl<'a> Generator<'a> {
    pub fn new(tables: &'a Tables, seed: u64) -> Self {
        let mut tree = Tree::default();
        let (context, mut maker) =
            (tables.context(&mut tree), NodeMaker::new(tables, &mut tree, seed));
        let choices = choices(tables, &mut maker, &mut tree);
        let (root, random) = (tree.add(&HOLE, Span::default(), ()), Rng::with_seed(!seed));
        Self {
            tables,
            tree,
            root,
            context,
            demand: Demand::Nothing,
            maker,
            random,
            choices,
            checks_left: 0,
            is_blind: false,
        }
    }

    /// From now on, makes only programs of the type `stated`.
    #[cfg(feature = "cli")]
    pub(super) fn aim_at(&mut self, stated: &crate::Source) -> Option<()> {
        let stated = self.tables.notation.parse_type(stated, &mut self.tree).ok()?;
        let (context, wanted) = self.job().with_type(stated, self.context.clone());
        (self.context, self.demand) = (context, Demand::Fits(wanted));
        let tree = &self.tree;
        let labels =
            |part| Vec::from_iter(tree.labels(part).into_iter().map(|it| tree.made_up(it)));
        let labelled = tree.descendants(stated).map(labels).filter(|it| !it.is_empty());
        self.maker.aim = Some(labelled.collect());
        Some(())
    }

    /// Drops the forms that are in none of the small programs that `keep` is true of.
    pub fn keep_forms(&mut self, keep: impl Fn(&Tree, Term) -> bool) {
        for size in (0..1_000).map(|turn| 1 + turn % 8) {
            if self.grow(size) && keep(&self.tree, self.root) {
                self.note_uses();
            }
        }
        self.choices.retain(|choice| choice.is_used);
    }

    pub(super) fn note_uses(&mut self) {
        for choice in self.choices.iter_mut().filter(|it| !it.is_used) {
            choice.is_used =
                self.tree.descendants(self.root).any(|it| self.tree.is(it, choice.form.construct));
        }
    }

    /// Makes a program of about `size` expressions in the place of the last one, if it can.
    pub fn grow(&mut self, size: isize) -> bool {
        self.tree.clear();
        self.root = self.hole();
        let takes_command = self.random.u32(0..8) == 0;
        self.allow(size);
        self.fill(&Hole {
            term: self.root,
            sort: Sort::Expression,
            scope: InScope::default(),
            size,
            takes_command,
            has_new_type: false,
        })
    }

    pub(super) fn hole(&mut self) -> Term {
        self.tree.add(&HOLE, Span::default(), ())
    }

    pub(super) fn allow(&mut self, size: isize) {
        self.checks_left = CHECKS * (size + 2);
    }

    /// Fills `hole`, and the holes that this opens.
    pub(super) fn fill(&mut self, hole: &Hole) -> bool {
        let (mut candidates, mut dead_ends) = (self.candidates(hole), 0);
        while let Some(candidate) = draw(&mut self.random, &mut candidates) {
            let checkpoint = self.tree.checkpoint();
            let Some(node) = self.node_for(candidate, hole) else { continue };
            self.tree.swap(hole.term, node);
            if self.is_accepted() {
                if self.fill_parts(hole) {
                    return true;
                }
                dead_ends += 1;
            }
            self.tree.swap(hole.term, node);
            self.tree.rewind(checkpoint);
            if self.checks_left <= 0 || dead_ends > 1 {
                break;
            }
        }
        false
    }

    fn candidates(&mut self, hole: &Hole) -> Vec<(f64, Candidate)> {
        let mut weighted = Vec::with_capacity(2 * self.choices.len());
        let (is_small, age) = (hole.size <= 1, self.random.usize(..6).saturating_sub(3));
        let newest = hole.scope.names().rev().take(age + 1).last();
        for (index, choice) in self.choices.iter().enumerate() {
            let construct = choice.form.construct;
            let weight = match choice.kind {
                _ if construct.sort != hole.sort => continue,
                // A name, even a free one, is what substitution can get wrong.
                Kind::Leaf
                    if construct.is_type_name()
                        && self.tree.any_construct(Construct::binds_a_type) =>
                {
                    if is_small {
                        OFTEN * OFTEN
                    } else {
                        OFTEN / 2.0
                    }
                }
                Kind::Leaf if is_small => 1.0,
                Kind::Leaf if hole.sort == Sort::Type => 1.0 / OFTEN,
                Kind::Leaf => SELDOM,
                Kind::Command if !hole.takes_command || is_small => continue,
                Kind::Binding | Kind::Command if hole.size > 4 => OFTEN * OFTEN,
                // A type variable matters only once a parameter has it.
                Kind::Introduction if hole.has_new_type && construct.binds_a_name_or_a_type() => {
                    OFTEN * OFTEN
                }
                _ if !is_small && !choice.is_used => OFTEN,
                _ if !is_small => 1.0,
                // Where no leaf has the type that is needed, a value of it must still be built.
                Kind::Introduction if hole.size > -OVERDRAFT => SELDOM,
                Kind::Other if hole.size == 1 => SELDOM * SELDOM,
                _ => continue,
            };
            if *construct == VARIABLE {
                let aged =
                    |(name, age)| (OFTEN * weight / f64::from(age), Candidate::Variable(name));
                weighted.extend(hole.scope.names().rev().zip(1..).map(aged));
                continue;
            }
            weighted.push((weight, Candidate::Form(index)));
            match newest {
                // A literal or a type's name is drawn at random, so it gets a second chance.
                _ if choice.kind == Kind::Leaf && !construct.parts.is_empty() => {
                    weighted.push((weight, Candidate::Form(index)))
                }
                Some(name) if choice.consumes && !is_small => {
                    weighted.push((OFTEN, Candidate::Use(index, name)))
                }
                _ => {}
            }
        }
        if hole.sort == Sort::Type {
            weighted.extend([(OFTEN * OFTEN, Candidate::Needed), (OFTEN, Candidate::Written)]);
        }
        weighted
    }

    fn node_for(&mut self, candidate: Candidate, hole: &Hole) -> Option<Term> {
        match candidate {
            Candidate::Variable(name) => Some(self.tree.add(&VARIABLE, name.span, name)),
            Candidate::Form(index) => {
                self.maker.node(&mut self.tree, self.choices[index].form, &hole.scope)
            }
            Candidate::Use(index, name) => {
                let node = self.node_for(Candidate::Form(index), hole)?;
                let (first, variable) =
                    (*self.operands(node).first()?, self.tree.add(&VARIABLE, name.span, name));
                self.tree.swap(first, variable);
                Some(node)
            }
            Candidate::Needed => self.needed_type(hole.term),
            Candidate::Written => {
                let tree = &self.tree;
                let is_compound = |&part: &Term| {
                    tree.construct(part).sort == Sort::Type && tree.children(part).next().is_some()
                };
                let is_whole = |&it: &Term| tree.descendants(it).all(|part| !tree.is(part, &HOLE));
                let written: Vec<Term> =
                    tree.descendants(self.root).filter(is_compound).filter(is_whole).collect();
                let chosen = self.random.choice(written)?;
                Some(self.tree.deep_copy(chosen))
            }
        }
    }

    fn needed_type(&mut self, hole: Term) -> Option<Term> {
        let unknown = self.tree.add(&UNKNOWN, Span::default(), ());
        self.tree.swap(hole, unknown);
        let checked = self.tables.rules.typed.then(|| self.check());
        self.tree.swap(hole, unknown);
        let Checked { context, unknowns, .. } = checked.filter(|it| it.accepted)?;
        let needed =
            unknowns.get(&hole).filter(|&&it| !matches!(context.types.view(it), View::Variable))?;
        let notation = &self.tables.notation;
        let plain = notation.type_constructors().find(|it| it.parts.is_empty());
        let spelt = |constructor: &'static Construct| {
            plain
                .filter(|_| *constructor == NUMBER_TYPE && !notation.has(constructor))
                .unwrap_or(constructor)
        };
        let written = context.types.as_annotation(*needed, &spelt, &mut self.tree, &mut 12)?;
        let is_nameless = |it: &Field| matches!(*it, Field::Name(name, _) if self.tree.names.spelling(name) == "_");
        self.tree
            .descendants(written)
            .all(|node| {
                notation.can_write(&self.tree, node)
                    && !self.tree.fields(node).iter().any(is_nameless)
            })
            .then_some(written)
    }

    /// The subexpressions of `term`.
    pub(super) fn operands(&self, term: Term) -> Vec<Term> {
        let operand = |leaf: Leaf| match (leaf.part.role, leaf.field) {
            (Role::Expression, Field::Term(operand)) => Some(operand),
            _ => None,
        };
        self.tree.leaves(term).into_iter().filter_map(operand).collect()
    }

    /// Fills those parts of the node at `filled` that are holes.
    pub(super) fn fill_parts(&mut self, filled: &Hole) -> bool {
        if self.tree.children(filled.term).all(|it| !self.tree.is(it, &HOLE)) {
            return true;
        }
        let (mut holes, leaves) = (Vec::<Hole>::new(), self.tree.leaves(filled.term));
        let is_command = filled.takes_command
            && self.tables.notation.is_command(self.tree.construct(filled.term));
        for (index, leaf) in leaves.iter().enumerate() {
            if let (Field::Term(term), Some(sort)) = (leaf.field, leaf.part.sort())
                && self.tree.is(term, &HOLE)
            {
                let scope = filled.scope.clone().inside(&self.tree, filled.term, leaf.offset);
                let takes_command = is_command && index + 1 == leaves.len();
                let has_new_type = sort == Sort::Expression
                    && (1..3).contains(&scope.types.len())
                    && scope.types.len() > filled.scope.types.len();
                holes.push(Hole { term, sort, scope, size: 0, takes_command, has_new_type });
            }
        }
        // Whichever is filled first leads, and the checker makes the others follow it. The type of a
        // binder comes before its scope, or else after all that could fix it.
        let types_turn = [0, 0, 2, 4][self.random.usize(0..4)];
        holes.sort_by_key(|hole| match hole.sort {
            Sort::Type => types_turn,
            _ if hole.scope.groups.len() == filled.scope.groups.len() => 1,
            _ => 3,
        });
        let mut left = filled.size - 1;
        let mut others = holes.iter().filter(|it| it.sort == Sort::Expression).count();
        holes.into_iter().all(|hole| {
            others -= usize::from(hole.sort == Sort::Expression);
            let size = match hole.sort {
                Sort::Type if filled.sort == Sort::Type => left,
                Sort::Type => self.random.isize(1..4),
                _ if left <= 1 || others == 0 => left,
                _ => self.random.isize(1..left).min(self.random.isize(1..=left)),
            };
            if hole.sort == Sort::Expression && left > 0 {
                left = (left - size).max(1);
            }
            // What puts a type variable to use is not counted against the size.
            let is_free = filled.has_new_type || hole.scope.types.len() > filled.scope.types.len();
            let size = if is_free { size.max(self.random.isize(1..3)) } else { size };
            self.fill(&Hole { size, ..hole })
        })
    }

    pub(super) fn is_accepted(&mut self) -> bool {
        self.checks_left -= 1;
        self.checks_left >= 0
            && (self.is_blind || !self.tables.rules.typed || self.check().accepted)
    }

    pub fn breaches(&self) -> Vec<Breach> {
        self.job().breaches(self.root, self.context.clone())
    }

    fn job(&self) -> Job<'_> {
        Job {
            demand: self.demand,
            ..Job::new(&self.tables.rules, &self.tables.notation, &self.tree)
        }
    }

    pub(super) fn check(&self) -> Checked {
        self.job().check(self.root, self.context.clone(), None)
    }
}

/// Takes one of the items out, in proportion to their weights.
pub(super) fn draw<T>(random: &mut Rng, weighted: &mut Vec<(f64, T)>) -> Option<T> {
    let mut left = random.f64() * weighted.iter().map(|it| it.0).sum::<f64>();
    let chosen = weighted.iter().position(|(weight, _)| {
        left -= weight;
        left <= 0.0
    });
    Some(weighted.swap_remove(chosen.or(weighted.len().checked_sub(1))?).1)
}
