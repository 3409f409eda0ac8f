//! Trying each way to prove a claim of subtyping, where a language file has rules of its own.
//!
//! The solver's stack of pending steps stays the only one. A [`Choice`] remembers how tall it was,
//! so that a failure can cut it back and try the next way.

use rustc_hash::FxHashSet;

use super::{Misfit, Solver, Step};
use crate::syntax::Relation;
use crate::term::template::{Node, Piece};
use crate::types::relation::written::{Built, Instance, WrittenRule};
use crate::types::relation::{Fit, Variance};
use crate::types::store::{Halt, Rigid, Type, Types, View};

/// How many rules may be open at once in the first round. A round that was cut short is followed by
/// a deeper one, so a rule that loops cannot keep a later rule from being tried.
pub(super) const FIRST_DEPTH: usize = 8;
/// How many steps of checking one use of a rule counts as.
const RULE_COST: usize = 50;

#[derive(Default)]
pub(super) struct Search {
    choices: Vec<Choice>,
    /// The goals of those choices, and the goals that are known to fail.
    open: FxHashSet<(Type, Type)>,
    failed: FxHashSet<(Type, Type, u64)>,
    built: Built,
    pub depth: usize,
    /// Whether a goal was given up for its depth.
    pub was_cut: bool,
    /// Counts what makes a failure depend on more than its goal: a cut, a circle or a variable.
    pub accidents: usize,
}

/// A goal, with the ways to prove it that are left.
struct Choice {
    step: Step,
    goal: (Type, Type),
    /// The next is last.
    ways: Vec<Way>,
    /// Whether its one direct way is under way, whose failure explains that of the goal.
    is_telling: bool,
    /// The steps of that failure.
    told: Option<(Vec<Step>, Misfit)>,
    /// The sizes to go back to: of the steps, the pending ones, the solved variables, the assumed
    /// pairs and the trail.
    sizes: [usize; 5],
    accidents: usize,
}

enum Way {
    /// The two types are equal.
    Same,
    /// The solver's own rules: the top type, bounds, variance and width.
    BuiltIn,
    /// A rule whose conclusion matches, with its premises.
    Rule(&'static str, Vec<Step>),
    /// The same for a rule that is one link of a chain.
    Link(&'static str, Vec<Step>),
}

impl Search {
    pub fn restart(&mut self, depth: usize) {
        *self = Self { depth, built: std::mem::take(&mut self.built), ..Self::default() };
    }
}

impl Solver {
    /// Opens a choice for `step`, if a written rule may be of use. Returns `None` if none may.
    pub(super) fn choose(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        step: Step,
    ) -> Option<Result<(), Misfit>> {
        let (narrow, wide) = step.ordered();
        let goal = (types.class(types.resolve(narrow)), types.class(types.resolve(wide)));
        if self.search.failed.contains(&(goal.0, goal.1, step.links)) {
            return Some(Err(Misfit::Clash));
        }
        if self.search.open.contains(&goal) {
            // A proof that needs its own goal is none, unless types may contain themselves.
            self.search.accidents += 1;
            return Some(if fit.cycles { Ok(()) } else { Err(Misfit::Clash) });
        }
        let mut ways = self.ways(types, fit, step);
        let (Way::Rule(name, _) | Way::Link(name, _)) =
            ways.iter().find(|way| matches!(way, Way::Rule(..) | Way::Link(..)))?
        else {
            return None;
        };
        if self.search.choices.len() >= self.search.depth {
            (self.search.was_cut, self.search.accidents) = (true, self.search.accidents + 1);
            self.unfolding = name;
            ways.retain(|way| matches!(way, Way::Same | Way::BuiltIn));
        }
        ways.reverse();
        let direct = ways.iter().filter(|way| matches!(way, Way::Rule(..) | Way::BuiltIn)).count();
        let sizes = [
            self.steps.len(),
            self.pending.len(),
            self.solved.len(),
            self.assumed.len(),
            types.mark(),
        ];
        let (accidents, is_telling) = (self.search.accidents, direct == 1);
        self.search.open.insert(goal);
        self.search.choices.push(Choice {
            step,
            goal,
            ways,
            is_telling,
            told: None,
            sizes,
            accidents,
        });
        Some(self.next_way(types).ok_or(Misfit::Clash))
    }

    fn ways(&mut self, types: &mut Types, fit: &Fit, step: Step) -> Vec<Way> {
        let (narrow, wide) = step.ordered();
        let (mut ways, mut links) = (Vec::new(), Vec::new());
        let has_built_in = match (types.view(narrow), types.view(wide)) {
            (View::Apply(one, _), View::Apply(other, _)) if one == other => {
                ways.push(Way::Same);
                fit.variances.contains_key(one) || fit.widths.contains_key(one)
            }
            (low, high) if fit.absorbs(low, high, Variance::Covariant) => true,
            (low, high) if fit.is_dynamic(low) || fit.is_dynamic(high) => true,
            (View::Apply(one, _), View::Apply(other, _)) => {
                fit.relates(one, other, Variance::Covariant)
            }
            (View::Rigid(Rigid { bound, .. }), _) => bound.is_some(),
            (low, _) => matches!(low, View::Named(_) | View::Bound(..)),
        } || !fit.rules.is_empty();
        let mut link = 1u64;
        for rule in fit.written.iter().filter(|rule| rule.is_searched) {
            let direct = self.premises_of(rule, types, step, [true, true]);
            let is_exact = direct.is_some() && rule.conclusion.sides.iter().all(is_plain);
            ways.extend(direct.map(|premises| Way::Rule(rule.name, premises)));
            if step.links & link == 0 && link != 0 && !is_exact {
                links.extend(self.links(
                    rule,
                    types,
                    fit,
                    Step { links: step.links | link, ..step },
                ));
            }
            link <<= 1;
        }
        ways.extend(has_built_in.then_some(Way::BuiltIn));
        ways.extend(links);
        ways
    }

    /// The uses of `rule` by transitivity: the narrow type is below its left side by a built-in
    /// rule, and its right side is below the wide type by any.
    fn links(&mut self, rule: &WrittenRule, types: &mut Types, fit: &Fit, step: Step) -> Vec<Way> {
        let [left, right] = &rule.conclusion.sides;
        let (low, is_general) = (types.view(step.ordered().0), left.metavariable().is_some());
        let is_near = match (left, low) {
            (Node::Made(own, _), View::Apply(found, _)) => {
                *own == found || fit.relates(found, own, Variance::Covariant)
            }
            // With premises, a rule for any type carries a chain in those.
            _ => is_general && rule.premises.is_empty(),
        };
        let mut binds = false;
        [left, right].iter().for_each(|side| {
            side.visit(&mut |node| binds |= matches!(node, Node::Made(it, _) if it.binds_a_type()))
        });
        if !is_near || binds {
            return Vec::new();
        }
        let keeps_left = is_general
            || is_plain(left)
                && matches!((left, low), (Node::Made(own, _), View::Apply(it, _)) if *own == it);
        let keeps_right = right.metavariable().is_some();
        let Some(steps) = self.premises_of(rule, types, step, [keeps_left, keeps_right]) else {
            return Vec::new();
        };
        // The type in the middle is found from whichever end is solved first, so both are tried.
        let mut other_order = steps.clone();
        other_order.rotate_right(1);
        let orders =
            if keeps_right || steps.len() == 1 { vec![steps] } else { vec![steps, other_order] };
        orders.into_iter().map(|steps| Way::Link(rule.name, steps)).collect()
    }

    /// What is left to prove if `rule` is used for `step`. Each side of its conclusion must either
    /// match the goal's, or else be related to that by one more premise.
    fn premises_of(
        &mut self,
        rule: &WrittenRule,
        types: &mut Types,
        step: Step,
        matched: [bool; 2],
    ) -> Option<Vec<Step>> {
        let ((narrow, wide), [left, right]) = (step.ordered(), &rule.conclusion.sides);
        let (mut instance, built) =
            (Instance::new(types, &rule.metavariables), &mut self.search.built);
        // The wide side comes first, since a type variable has the bound that it has there.
        let fits = (!matched[1] || instance.matches(right, wide, 0))
            && (!matched[0] || instance.matches(left, narrow, 0));
        fits.then_some(())?;
        let (parent, mut steps) = (self.steps.len() - 1, Vec::new());
        let below = |low, high| Step { parent: Some(parent), ..step.for_pair(low, high) };
        if !matched[0] {
            steps.push(Step { is_built_in: true, ..below(narrow, instance.build(left, 0, built)) });
        }
        for premise in &rule.premises {
            for row in 0..if premise.is_dotted { instance.row_count(&premise.sides)? } else { 1 } {
                let [one, other] =
                    premise.sides.each_ref().map(|it| instance.build(it, row, built));
                steps.push(below(one, other));
                steps.extend((premise.relation == Relation::Equal).then(|| below(other, one)));
            }
        }
        for &(one, other) in &instance.repeated {
            steps.extend([below(one, other), below(other, one)]);
        }
        if !matched[1] {
            steps.push(Step { links: step.links, ..below(instance.build(right, 0, built), wide) });
        }
        Some(steps)
    }

    /// Starts the next way of the newest choice, if it has one.
    fn next_way(&mut self, types: &mut Types) -> Option<()> {
        let choice = self.search.choices.last_mut()?;
        let (step, way) = (choice.step, choice.ways.pop()?);
        let parent = choice.sizes[0] - 1;
        match way {
            Way::Same => {
                let same = Step::new(step.actual, step.expected, Variance::Invariant);
                self.pending.push(Step { parent: Some(parent), ..same })
            }
            Way::BuiltIn => {
                // The goal is taken again in its own place.
                self.steps.pop();
                self.pending.push(Step { is_built_in: true, ..step })
            }
            Way::Rule(name, premises) | Way::Link(name, premises) => {
                types.spend(RULE_COST);
                self.steps[parent].rule = name;
                self.note_unfolding(types, name);
                self.pending.extend(premises.into_iter().rev());
            }
        }
        Some(())
    }

    /// Forgets the choices whose goals have been proved.
    pub(super) fn close_choices(&mut self) {
        while let Some(done) = self.search.choices.pop_if(|it| it.sizes[1] >= self.pending.len()) {
            self.search.open.remove(&done.goal);
        }
    }

    /// Goes back to the newest choice that has a way left. If none has, the failure stands.
    pub(super) fn backtrack(
        &mut self,
        types: &mut Types,
        fit: &Fit,
        mut misfit: Misfit,
    ) -> Result<(), Misfit> {
        while let Some(choice) = self.search.choices.last_mut() {
            let [steps, pending, solved, assumed, trail] = choice.sizes;
            let own = self.steps.split_off(steps - 1);
            types.spend(own.len());
            let is_reflexive = own
                .get(1)
                .is_some_and(|it| it.direction == Variance::Invariant && it.places.is_none());
            if choice.is_telling && !is_reflexive {
                (choice.told, choice.is_telling) = (Some((own, misfit)), false);
            }
            self.steps.push(choice.step);
            self.pending.truncate(pending);
            self.solved.truncate(solved);
            self.assumed.truncate(assumed);
            types.undo_to(trail);
            if self.next_way(types).is_some() {
                return Ok(());
            }
            let Some(Choice { step, goal, told, accidents, .. }) = self.search.choices.pop() else {
                break;
            };
            self.search.open.remove(&goal);
            if accidents == self.search.accidents {
                self.search.failed.insert((goal.0, goal.1, step.links));
            }
            misfit = Misfit::Clash;
            if let Some((own, cause)) = told {
                self.steps.splice(steps - 1.., own);
                misfit = cause;
            }
        }
        // A rule that cannot be run might have proved any of the goals that failed.
        for step in self.failed_path().iter().filter(|step| step.direction != Variance::Invariant) {
            if let Some(doubt) = fit.doubt_about(types, step.ordered(), false) {
                types.halt(Halt::Refusal(doubt));
            }
        }
        Err(misfit)
    }
}

/// Whether a pattern is one metavariable, or a constructor of different ones.
pub(crate) fn is_plain(pattern: &Node) -> bool {
    let Node::Made(_, pieces) = pattern else { return pattern.metavariable().is_some() };
    let is_flat = |piece: &Piece| piece.node().is_none_or(|node| node.metavariable().is_some());
    let are_flat = pieces.iter().all(|piece| match piece {
        Piece::Rows(rows) => rows.iter().flat_map(|row| &row.pieces).all(is_flat),
        _ => is_flat(piece),
    });
    let all = pattern.metavariables();
    are_flat && all.iter().enumerate().all(|(position, index)| !all[..position].contains(index))
}
