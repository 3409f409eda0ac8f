//! Inference in the three stages of a textbook: variables, equations, and their solution.

use rustc_hash::FxHashMap;

use super::checker::{Context, Equations, Line, Meaning, Origin, Place};
use super::job::{Job, Purpose};
use super::relation::{Misfit, Solver, Step};
use super::store::{Type, Types, View, Writer};
use crate::term::Term;

/// How long a type may be in an equation.
const TYPE_WIDTH: usize = 200;
/// How many of the smaller equations that one splits into are told.
const PARTS: usize = 12;
/// How many of the newest solutions are told after each step.
const SUBSTITUTION: usize = 100;

/// The lines that a program's rules give, none of them solved yet.
pub(crate) struct Working<'a> {
    job: Job<'a>,
    types: Types,
    /// Names first, then expressions from the outside in, then what is left.
    pub variables: Vec<(String, Meaning)>,
    pub lines: Vec<(Place, Line)>,
    /// The type of the whole program.
    root: Type,
    names: FxHashMap<Type, String>,
    solver: Solver,
    solved: Vec<Type>,
}

/// What solving one equation came to.
#[derive(Default)]
pub(crate) struct Solving {
    /// Its sides under the substitution so far.
    pub sides: [String; 2],
    pub parts: Vec<String>,
    pub solved: Vec<(String, String)>,
    pub failure: Option<String>,
}

impl<'a> Working<'a> {
    /// Nothing, if the work ran out.
    pub fn new(job: Job<'a>, root: Term, context: &Context) -> Option<Self> {
        let checked = Job { purpose: Purpose::Equations, ..job }.check(root, context.clone(), None);
        let (mut types, Equations { variables, lines, .. }) =
            (checked.context.types, checked.equations);
        types.unsolve(&context.types);
        let mut working = Self {
            job,
            types,
            variables: Vec::new(),
            lines,
            root: checked.r#type,
            names: Default::default(),
            solver: Default::default(),
            solved: Default::default(),
        };
        // Under subtyping the first equation for a variable decides it, so their order must stay.
        if !job.rules.fit.has_subtyping() {
            working
                .eliminate(|variable| matches!(variables.get(&variable), Some(Meaning::Inside(_))));
            working
                .lines
                .sort_by_key(|(place, line)| (place.turn, matches!(line, Line::Equation(..))));
        }
        working.name(variables.into_iter().collect());
        working.has_work_left().then_some(working)
    }

    fn has_work_left(&self) -> bool {
        self.types.work_left >= 0
    }

    /// Drops each equation that only says what a rule's own variable is, or that says nothing.
    fn eliminate(&mut self, is_own: impl Fn(Type) -> bool) {
        // Conclusions go first, so that a rule's variable is called after the whole expression.
        for origin in [Origin::Conclusion, Origin::Binding, Origin::Premise] {
            self.lines.retain(|(_, line)| {
                let &Line::Equation(left, right, own) = line else { return true };
                let [left, right] = [left, right].map(|it| self.types.resolve(it));
                let mut defines =
                    |variable, it| is_own(variable) && self.types.eliminate(variable, it);
                own != origin || !(left == right || defines(right, left) || defines(left, right))
            });
        }
        self.lines.retain(|(_, line)| {
            let &Line::Equation(left, right, _) = line else { return true };
            !matches!([left, right].map(|it| self.types.view(it)), [View::Apply(one, []), View::Apply(other, [])] if one == other)
        });
    }

    /// `t_x` for the name `x`, and else `t0`, `t1`…
    fn name(&mut self, mut variables: Vec<(Type, Meaning)>) {
        variables.retain(|&(variable, _)| self.types.resolve(variable) == variable);
        variables.sort_by_key(|(_, meaning)| match meaning {
            Meaning::Name(name) => (0, name.span.start()),
            Meaning::Expression(_) => (1, 0),
            _ => (2, 0),
        });
        let mut counts = FxHashMap::<Option<&str>, usize>::default();
        for (variable, meaning) in variables {
            let stem = if let Meaning::Name(name) = meaning {
                Some(self.job.tree.spelling(name))
            } else {
                None
            };
            let count = counts.entry(stem).or_default();
            let name = match (stem, *count) {
                (None, count) => format!("t{count}"),
                (Some(stem), 0) => format!("t_{stem}"),
                (Some(stem), count) => format!("t_{stem}'{}", count + 1),
            };
            *count += 1;
            self.names.insert(variable, name.clone());
            self.variables.push((name, meaning));
        }
    }

    fn with_writer<T>(&mut self, write: impl FnOnce(&mut Writer) -> T) -> T {
        let mut writer = Writer::new(&self.types, self.job.notation, self.job.tree);
        writer.names = std::mem::take(&mut self.names);
        let written = write(&mut writer);
        self.names = writer.names;
        written
    }

    /// A type under the substitution so far.
    pub fn write(&mut self, of: Type) -> String {
        self.with_writer(|writer| writer.cut_to(of, TYPE_WIDTH))
    }

    pub fn scheme(&mut self, of: Type, generic: &[Type]) -> String {
        let generic: Vec<Type> = generic.iter().map(|&it| self.types.resolve(it)).collect();
        self.with_writer(|writer| writer.quantified(of, &generic, TYPE_WIDTH))
    }

    /// `=`, or `<:` for a premise in a language with subtyping.
    pub fn relation(&self, origin: Origin) -> &'static str {
        if origin == Origin::Premise && self.job.rules.fit.has_subtyping() { "<:" } else { "=" }
    }

    pub fn solve(&mut self, left: Type, right: Type) -> Solving {
        let (fit, sides) = (&self.job.rules.fit, [left, right].map(|it| self.write(it)));
        // Of two variables the solver replaces the expected one, and the book the left one.
        let in_order =
            |[one, other]: [Type; 2]| if fit.has_subtyping() { [one, other] } else { [other, one] };
        let [actual, expected] = in_order([left, right]);
        let outcome = self.solver.solve(&mut self.types, fit, actual, expected, 0);
        let steps = self.solver.steps.clone();
        let failure = outcome.err().zip(steps.last()).map(|(misfit, step)| match misfit {
            Misfit::Occurs(variable, within) => {
                format!("occurs check: {} occurs in {}", self.write(variable), self.write(within))
            }
            _ => {
                let [one, other] = in_order([step.actual, step.expected]).map(|it| self.write(it));
                format!("clash: {one} is not {other}")
            }
        });
        // The parts are told as they were before any of them was solved.
        self.types.undo();
        let part = |step: &Step| match step.relation() {
            "=" => in_order([step.actual, step.expected]).map(|it| self.write(it)).join(" = "),
            _ => self.with_writer(|writer| step.claim(writer)),
        };
        let parts = steps.iter().skip(1).take(PARTS).map(part).collect();
        if failure.is_some() {
            return Solving { sides, parts, failure, solved: Vec::new() };
        }
        let _ = self.solver.solve(&mut self.types, fit, actual, expected, 0);
        let solved = self.solver.solved.clone();
        solved.iter().for_each(|&variable| self.types.unrank(variable));
        self.types.commit();
        self.solved.extend(&solved);
        Solving { sides, parts, failure, solved: self.solutions(&solved) }
    }

    pub fn substitution(&mut self) -> Vec<(String, String)> {
        let newest = self.solved[self.solved.len().saturating_sub(SUBSTITUTION)..].to_vec();
        self.solutions(&newest)
    }

    fn solutions(&mut self, variables: &[Type]) -> Vec<(String, String)> {
        variables
            .iter()
            .filter_map(|&it| Some((self.names.get(&it)?.clone(), self.write(it))))
            .collect()
    }

    /// The program's type, once every equation is solved.
    pub fn solution(&mut self) -> Option<String> {
        let root = self.root;
        self.has_work_left().then(|| self.with_writer(|writer| writer.whole(root)))
    }
}
