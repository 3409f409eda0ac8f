//! Checking a written derivation with the language's own rules.
//!
//! The checker runs on the term of the conclusion. Wherever a rule asks for the type of a part, the
//! examiner answers with what is written for that premise, and then checks that premise in turn. So
//! any derivation that the rules allow is accepted, and each wrong step is found by itself.

mod claims;
mod contexts;
mod relations;
mod steps;

use std::cell::RefCell;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::checker::{Checker, Context, Failure, Guide, Listener, RuleBook};
use super::job::Job;
use super::report::Reporter;
use super::rules::Rules;
use super::store::{Content, Type};
use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::syntax::{Notation, Passage};
use crate::term::equivalence::Side;
use crate::term::internal::END;
use crate::term::{Symbol, Term, Tree};
use crate::written::{Derivation, Dialect, Findings, Mistake, Phrase, Task};
use claims::{Claim, Claims, TypeId, Typing};
use steps::Frame;

/// A language, as far as a derivation needs it.
#[derive(Clone, Copy)]
pub(crate) struct Syllabus<'a> {
    pub rules: &'a Rules,
    pub notation: &'a Notation,
    /// Makes the context that every program starts in.
    pub start: &'a dyn Fn(&mut Tree) -> Context,
}

/// One run of the checker: on the conclusion, or on a premise that no rule asked for.
struct Examiner<'a> {
    syllabus: Syllabus<'a>,
    work: &'a Derivation,
    dialect: &'a Dialect<'a>,
    task: Task<'a>,
    claims: &'a Claims,
    /// What each step claims, unless that cannot be read.
    read: &'a [Option<Claim>],
    /// The text of the term that is checked.
    source: &'a Source,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    findings: Findings,
    /// The steps whose rules are running.
    frames: Vec<Frame>,
    /// The steps that wait for a run of their own.
    orphans: Vec<usize>,
    /// The type that each written variable is. Each is unlike any other type.
    variables: FxHashMap<Symbol, Type>,
}

impl Syllabus<'_> {
    /// The errors are those of the goal's text.
    pub fn examine(
        self,
        mut work: Derivation,
        dialect: &Dialect,
        task: Task,
    ) -> Result<Findings, Vec<Diagnostic>> {
        let (mut claims, mut state) = (Claims::new(self), State::default());
        let mut read = Vec::new();
        for step in &work.steps {
            let phrase = work.names.expanded(&step.claim, &|it| self.needs_brackets(it));
            let claim = phrase.and_then(|phrase| claims.claim(self, phrase));
            read.push(claim.map_err(|error| state.findings.add(error)).ok());
            if state.findings.is_cut_short() {
                return Ok(state.findings);
            }
        }
        let goal = task.goal.map(|source| claims.goal(self, source)).transpose()?;
        let (start, root) = ((self.start)(&mut claims.tree), work.steps[0].claim.span);
        if let Some((goal, source)) = goal.as_ref().zip(task.goal).filter(|_| read[0].is_some()) {
            let examiner =
                self.examiner((&work, dialect, task), &claims, &read, source, State::default());
            if !examiner.concludes(goal, start.clone()) {
                state.findings.miss_the_goal(root, source);
            }
        }
        state.orphans.push(0);
        while let Some(index) = state.orphans.pop().filter(|_| !state.findings.is_cut_short()) {
            let subject = match &read[index] {
                Some(Claim::Typing(typing)) => self.term_of(typing, &mut claims.tree).map(Some),
                _ => Ok(None),
            };
            let Ok(subject) = subject.map_err(|error| state.findings.add(error)) else {
                state.orphans.extend(&work.steps[index].premises);
                continue;
            };
            let text = read[index].as_ref().and_then(Claim::typing).map(|it| &it.term.source);
            let examiner = self.examiner(
                (&work, dialect, task),
                &claims,
                &read,
                text.unwrap_or(task.work),
                state,
            );
            examiner.run(index, subject, start.clone());
            state = examiner.state.into_inner();
        }
        Ok(state.findings)
    }

    /// What stands for a type that is still to be found. `?` itself may be a type.
    fn blank(self) -> &'static str {
        if self.rules.fit.dynamic.is_some() { "??" } else { "?" }
    }

    /// The judgment that a program has some type.
    pub fn opening(self, program: &str) -> String {
        format!("⊢ {program} {} {}", if self.is_bidirectional() { "⇒" } else { ":" }, self.blank())
    }

    fn is_bidirectional(self) -> bool {
        self.rules.is_bidirectional()
    }

    /// The names of the rules that a derivation may use, each once.
    pub fn rule_names<'a>(self) -> Vec<&'a str> {
        let Rules { fit, subsumptions, .. } = self.rules;
        let own = self.notation.constructs().into_iter().chain([&END]);
        let own = own.filter(|&it| *it != END || self.notation.has_commands());
        let mut names =
            IndexSet::<&str>::from_iter(own.filter_map(|it| Some(self.rules.of(it)?.name)));
        names.extend(self.is_bidirectional().then_some(steps::SWITCH));
        names.extend(
            self.rules.generalizes(self.notation).then_some(["Gen", "Inst"]).into_iter().flatten(),
        );
        names.extend(fit.dynamic.map(|_| "Consistent"));
        if fit.has_subtyping() {
            names.extend(["Sub", "Same"].into_iter().chain(fit.top.map(|_| "Sub-Top")));
            names.extend(self.notation.has_type_variables().then_some("Sub-Bound"));
            names.extend(
                fit.written.iter().map(|it| it.name).chain(fit.rules.iter().map(|it| it.name)),
            );
            names.extend(subsumptions.iter().map(|it| it.name).chain([steps::SUBSUMPTION[0]]));
        }
        names.into_iter().filter(|_| self.rules.typed).collect()
    }

    fn examiner<'a>(
        self,
        (work, dialect, task): (&'a Derivation, &'a Dialect<'a>, Task<'a>),
        claims: &'a Claims,
        read: &'a [Option<Claim>],
        source: &'a Source,
        state: State,
    ) -> Examiner<'a>
    where
        Self: 'a,
    {
        let state = RefCell::new(State { variables: FxHashMap::default(), ..state });
        Examiner { syllabus: self, work, dialect, task, claims, read, source, state }
    }

    /// Whether a text is an expression or a type that round brackets keep together.
    fn needs_brackets(self, phrase: &Phrase) -> bool {
        let (source, mut tree) = (&phrase.source, Tree::default());
        let is_a_command = |tree: &Tree, term| self.notation.spine(tree, term).len() > 1;
        self.notation.groups_with_brackets()
            && (self.notation.parse(source, &mut tree).is_ok_and(|it| !is_a_command(&tree, it))
                || self.notation.parse_type(source, &mut tree).is_ok())
    }

    fn term_of(self, typing: &Typing, tree: &mut Tree) -> Result<Term, Diagnostic> {
        let parsed =
            typing.parsed.map_or_else(|| self.notation.parse(&typing.term.source, tree), Ok);
        parsed.map_err(|mut errors| typing.term.located(errors.remove(0)))
    }

    /// Reads a judgment that is to be derived: its term, its context, and its type unless that is `?`.
    pub fn question(
        self,
        source: &Source,
    ) -> Result<(Tree, Term, Context, Option<Type>), Vec<Diagnostic>> {
        let mut claims = Claims::new(self);
        let goal = claims.goal(self, source)?;
        // The term is read again where it stands, so that its errors point into the source.
        let passage = Passage { span: goal.term.span, ..Passage::program(source) };
        let term = self.notation.read(passage, &mut claims.tree)?;
        let (work, start) = (Derivation::default(), (self.start)(&mut claims.tree));
        let (dialect, limits) = (Dialect::default(), Default::default());
        let task = Task { work: source, goal: None, wants_a_hint: false, limits: &limits };
        let examiner =
            self.examiner((&work, &dialect, task), &claims, &[], source, State::default());
        let (context, r#type) = examiner.with_checker(term, start, |checker| {
            examiner.assume(checker, &goal.context);
            let stated = goal.r#type.filter(|&it| !claims.types[it].has_blanks);
            let r#type = stated.map(|stated| examiner.build(checker, stated, &[]));
            (checker.context(), r#type)
        });
        Ok((claims.tree, term, context, r#type))
    }
}

/// Tells the examiner of each failure of a rule.
struct Ear<'a>(&'a Examiner<'a>);

impl Listener for Ear<'_> {
    fn failed(&mut self, checker: &Checker, failure: Failure) {
        if self.0.refutes_a_relation(checker, &failure) {
            return;
        }
        let mistake = self.0.mistake_in_a_premise(checker, &failure).or_else(|| {
            // A premise that is checked apart has lost the declarations around it.
            let is_apart = self.0.state.borrow().frames.first().is_some_and(Frame::is_apart);
            (!is_apart || !matches!(failure, Failure::UnboundType(_))).then_some(())?;
            let mut reporter = Reporter::new(self.0.source, self.0.syllabus.rules);
            reporter.failed(checker, failure);
            Some(Mistake::Refusal(reporter.findings.pop()?.error.message().to_owned()))
        });
        mistake.into_iter().for_each(|mistake| self.0.note(mistake));
    }
}

impl<'a> Examiner<'a> {
    fn with_checker<T>(
        &self,
        root: Term,
        start: Context,
        work: impl FnOnce(&mut Checker) -> T,
    ) -> T {
        let Syllabus { rules, notation, .. } = self.syllabus;
        let interrupt = self.task.limits.interrupt.as_deref();
        let (job, mut ear) =
            (Job { interrupt, ..Job::new(rules, notation, &self.claims.tree) }, Ear(self));
        let mut checker = Checker::new(job.setting(), root, start, None, Some(&mut ear));
        (checker.types.work_left, checker.guide) = (job.budget() as i64, Some(self as &dyn Guide));
        let result = work(&mut checker);
        if let Some(stop) = job.stop(&mut checker, root) {
            let place = self.work.steps.first().map(|root| root.claim.span).unwrap_or_default();
            let stop = if stop.file().is_some() { stop } else { stop.moved(|_| place) };
            self.state.borrow_mut().findings.add(stop);
        }
        result
    }

    /// Checks the step at `index` and all above it. `subject` is its term, if it has one.
    fn run(&self, index: usize, subject: Option<Term>, start: Context) {
        self.with_checker(subject.unwrap_or(self.claims.nothing), start, |checker| {
            match (&self.read[index], subject) {
                (Some(Claim::Typing(typing)), Some(term)) => {
                    let context = self.assume(checker, &typing.context);
                    self.step(checker, index, context, term, None);
                }
                (Some(Claim::Relation(..)), _) if index == 0 => self.lone_relation(checker),
                (Some(_), _) if index == 0 => self.blame(index, Mistake::NoRule),
                // What stands above a claim of another kind may rest on a context that is not known.
                _ => {
                    let has_a_context =
                        |&&it: &&usize| !matches!(self.read[it], Some(Claim::Relation(..)));
                    let premises = self.work.steps[index].premises.iter().filter(has_a_context);
                    self.state.borrow_mut().orphans.extend(premises);
                }
            }
        });
    }

    fn concludes(&self, goal: &Typing, start: Context) -> bool {
        let Some(root) = self.read[0].as_ref().and_then(Claim::typing) else { return false };
        let (tree, Some((own, wanted))) = (&self.claims.tree, root.parsed.zip(goal.parsed)) else {
            // A term that cannot be read is reported as that.
            return true;
        };
        let is_of_the_type = |checker: &mut Checker, wanted: TypeId| {
            let wanted = self.build(checker, wanted, &[]);
            root.r#type.is_some_and(|own| self.agrees(checker, wanted, own))
        };
        Side::new(tree, None).agrees_with(Side::new(tree, None), [own, wanted])
            && (root.sign == goal.sign || goal.sign == ":" && root.sign != "⇐")
            && self.with_checker(own, start, |checker| {
                let context = self.assume(checker, &goal.context);
                let mark = checker.scope.innermost;
                self.adopt(checker, (&context, mark), &root.context).1
                    && goal.r#type.is_none_or(|wanted| is_of_the_type(checker, wanted))
            })
    }

    fn blame(&self, index: usize, mistake: Mistake) {
        self.state.borrow_mut().findings.blame((self.work, self.dialect), index, mistake, None);
    }

    /// A written type as a type. `assigned` has the types of the variables that it quantifies.
    fn build(&self, checker: &mut Checker, written: TypeId, assigned: &[(Symbol, Type)]) -> Type {
        let written = &self.claims.types[written];
        let variable = |name: &crate::Name| {
            let own = assigned.iter().find(|(symbol, _)| *symbol == name.symbol).map(|it| it.1);
            let is_blank = self.claims.tree.spelling(*name) == self.claims.blank;
            let r#type = own.or(is_blank.then_some(Type::ANYTHING)).unwrap_or_else(|| {
                let new = || checker.types.add(Content::Named(*name), 0);
                *self.state.borrow_mut().variables.entry(name.symbol).or_insert_with(new)
            });
            (*name, r#type)
        };
        let variables: Vec<_> = written.variables.iter().map(variable).collect();
        checker.claimed(written.term, &variables)
    }

    /// Whether `found` is what is written. Its unknown parts become what is written for them.
    fn agrees(&self, checker: &mut Checker, found: Type, written: TypeId) -> bool {
        // A name may be out of scope by now, or be numbered because it hides another.
        let mut writer = checker.writer();
        let is_printed_so = writer.whole(found) == self.claims.types[written].text;
        is_printed_so && writer.names.is_empty() || {
            let written = self.build(checker, written, &[]);
            checker.make_equal(found, written)
        }
    }
}
