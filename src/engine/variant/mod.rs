//! The engine of the languages that are built on constructs.

mod derivation;
pub(crate) mod description;
pub(crate) mod fuzzing;
mod reduction;
mod trace;
mod track;

use super::{Derivation, Description, Engine, Extent, FuzzReport, Highlight, Search, Trace, Wish};
use crate::diagnostic::wording::one_line;
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::program::{Action, Outcome, Program};
use crate::runtime::Limits;
use crate::source::{Snippet, Source, Span};
use crate::syntax::{TURNSTILES, Token, TokenKind};
use crate::tables::Tables;
use crate::term::{Sort, Tree};
use crate::types::{Demand, Job, Syllabus};
use crate::written::{Dialect, Findings, Phrase, Task, Work};
use description::description_of;
use trace::trace_of;

impl Tables {
    fn with_syllabus<T>(&self, work: impl FnOnce(Syllabus) -> T) -> T {
        let start = &|tree: &mut Tree| self.context(tree);
        work(Syllabus { rules: &self.rules, notation: &self.notation, start })
    }

    /// The derivation of a judgment such as `x : num ⊢ {+ x 1} : ?`.
    fn derivation_of_a_judgment(
        &self,
        source: &Source,
        limits: &Limits,
        extent: Extent,
    ) -> Derivation {
        match self.with_syllabus(|syllabus| syllabus.question(source)) {
            Ok((tree, root, context, stated)) => {
                let program =
                    Program { tables: self, source, tree, root, context, limits: limits.clone() };
                program.derivation_for(stated.map_or(Demand::Nothing, Demand::Fits), extent)
            }
            Err(errors) => Derivation { errors, ..Derivation::default() },
        }
    }
}

fn untyped(span: Span) -> Diagnostic {
    let message = "the language is untyped, so it has reductions but no derivations";
    Diagnostic::new(Code::Inexpressible, message, span, "no rule concludes this")
}

impl Engine for Tables {
    fn parse(&self, source: &Source) -> Vec<Diagnostic> {
        Program::read(self, source).err().unwrap_or_default()
    }

    fn outcome(&self, source: &Source, action: Action, limits: &Limits) -> Outcome {
        let outcome_of = |source: &Source, action| {
            Program::read(self, source)
                .map_or_else(Outcome::failed, |it| it.within(limits).outcome(action))
        };
        let mut outcome = outcome_of(source, action);
        let kind = outcome.errors.first().filter(|it| it.file().is_none()).map(Diagnostic::kind);
        if let Some(ErrorKind::Syntax | ErrorKind::Unbound | ErrorKind::Type) = kind {
            self.notation.blame_separators(source, &mut outcome.errors, |mended| match kind {
                Some(ErrorKind::Syntax) => Program::read(self, mended).is_ok(),
                _ => outcome_of(mended, Action::Check).errors.is_empty(),
            });
        }
        outcome
    }

    fn check_against(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<Outcome, Vec<Diagnostic>> {
        let mut program = match Program::read(self, source) {
            Ok(program) => program.within(limits),
            Err(errors) => return Ok(Outcome::failed(errors)),
        };
        let stated = self.notation.parse_type(stated, &mut program.tree)?;
        Ok(program.checked_for(Demand::Stated(stated)))
    }

    fn derivation(&self, source: &Source, limits: &Limits, extent: Extent) -> Derivation {
        match Program::read(self, source) {
            Ok(program) => program.within(limits).derivation(extent),
            Err(_) if self.rules.typed && Snippet::program(source).cut(TURNSTILES).is_some() => {
                self.derivation_of_a_judgment(source, limits, extent)
            }
            Err(errors) => Derivation { errors, ..Derivation::default() },
        }
    }

    fn trace(&self, source: &Source, unchecked: bool, limits: &Limits, extent: Extent) -> Trace {
        match Program::read(self, source) {
            Ok(program) => trace_of(program.within(limits), unchecked, extent),
            Err(errors) => Trace { errors, ..Trace::default() },
        }
    }

    fn verify(&self, task: Task) -> Result<Findings, Vec<Diagnostic>> {
        let [opener, closer] = self.notation.comment_marks();
        let dialect = Dialect {
            rules: self.rule_names(),
            tokens: self.keywords(),
            opens_with_a_star: self.notation.opens_with_a_star(),
            line_comment: closer.is_empty().then_some(opener.trim()),
            arrows: Vec::new(),
        };
        let is_a_term =
            |phrase: &Phrase| self.parse_step(&phrase.source, &mut Tree::default()).is_ok();
        match Work::read(task.work, &dialect, |phrase| !self.rules.typed || is_a_term(phrase)) {
            Ok(Work::Reduction(work)) => reduction::verify(self, &work, task),
            Ok(Work::Derivation(work)) if self.rules.typed => {
                self.with_syllabus(|syllabus| syllabus.examine(work, &dialect, task))
            }
            Ok(Work::Derivation(work)) => Ok(Findings::of_error(untyped(work.steps[0].claim.span))),
            Err(error) => Ok(Findings::of_error(error)),
        }
    }

    fn opening(&self, goal: &Source, _: &Limits) -> Result<String, Vec<Diagnostic>> {
        let text = Snippet::program(goal).trimmed();
        match Program::read(self, goal) {
            _ if !self.rules.typed => Err(vec![untyped(text.span)]),
            Ok(program) => {
                let term = self.notation.print(&program.tree, program.root, usize::MAX);
                Ok(self.with_syllabus(|syllabus| syllabus.opening(&term)))
            }
            Err(_) if text.cut(TURNSTILES).is_some() => self
                .with_syllabus(|it| it.question(goal))
                .map(|_| one_line(text.text(), usize::MAX)),
            Err(errors) => Err(errors),
        }
    }

    fn is_the_type(
        &self,
        source: &Source,
        stated: &Source,
        limits: &Limits,
    ) -> Result<bool, Vec<Diagnostic>> {
        let Ok(mut program) = Program::read(self, source).map(|it| it.within(limits)) else {
            return self.notation.parse_type(stated, &mut Tree::default()).map(|_| false);
        };
        let stated = self.notation.parse_type(stated, &mut program.tree)?;
        let job = Job { demand: Demand::Equal(stated), ..program.job() };
        // That lets a variable of the program's type become anything, so only the texts can show it.
        let is_equal = self.notation.has_type_variables()
            && !self.rules.infers(&self.notation)
            && job.check(program.root, program.context.clone(), None).accepted;
        let own = program.outcome(Action::Check).r#type;
        Ok(is_equal || own == Some(self.notation.canonical(&mut program.tree, stated)))
    }

    fn rule_names(&self) -> Vec<&str> {
        self.with_syllabus(|syllabus| syllabus.rule_names())
    }

    fn description(&self) -> Description {
        description_of(self)
    }

    fn fuzz(&self, search: &Search) -> FuzzReport {
        fuzzing::test_soundness(self, search)
    }

    fn programs(&self, wish: Wish) -> Box<dyn Iterator<Item = String> + '_> {
        Box::new(fuzzing::accepted_programs(self, wish.seed))
    }

    fn shrunk(&self, program: &str, shows: &mut dyn FnMut(&str) -> bool) -> (usize, String) {
        let source = Source::from(program);
        let Ok(Program { tree, root, .. }) = Program::read(self, &source) else {
            return (usize::MAX, program.to_owned());
        };
        fuzzing::shrunk(self, &tree, root, |it| shows(&self.notation.lay_out(&it.tree, it.root)))
    }

    fn is_typed(&self) -> bool {
        self.rules.typed
    }

    fn keywords(&self) -> Vec<&str> {
        self.notation.keywords().collect()
    }

    fn highlights(&self, source: &Source) -> Vec<Highlight> {
        let types: Vec<&str> = self.notation.heads(Sort::Type).collect();
        let highlight = |(token, partner): (Token, Option<Span>)| {
            let class = match token.kind {
                TokenKind::Open { .. } | TokenKind::Close { .. } => "bracket",
                _ if token.names_a_type() => "type",
                TokenKind::Word { keyword: Some(_), .. }
                    if types.contains(&source.slice(token.span)) =>
                {
                    "type"
                }
                TokenKind::Word { keyword: Some(_), .. } => "keyword",
                TokenKind::Word { .. } | TokenKind::Placeholder { .. } | TokenKind::Bad => "name",
                TokenKind::Literal { .. } => "literal",
                TokenKind::Comment | TokenKind::DatumComment => "comment",
            };
            Highlight { span: token.span, class, partner }
        };
        self.notation.highlights(source).into_iter().map(highlight).collect()
    }

    fn comment_marks(&self) -> Vec<&str> {
        self.notation.comment_marks().to_vec()
    }

    fn constructs(&self) -> Option<&Tables> {
        Some(self)
    }
}
