//! The engine of the languages that are built on constructs.

use super::{Action, Engine, Highlight};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::language::Tables;
use crate::program::{Mode, Outcome, Program};
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::syntax::{Token, TokenKind};
use crate::term::Sort;
use crate::tools::describe::{Description, description_of, starter};
use crate::tools::step::trace_of;
use crate::tools::{Derivation, Extent, Trace};

impl From<Action> for Mode {
    fn from(action: Action) -> Self {
        match action {
            Action::Check => Self::Check,
            Action::Run => Self::Run,
            Action::RunUnchecked => Self::RunUnchecked,
            Action::Evaluate => Self::Evaluate,
        }
    }
}

impl Engine for Tables {
    fn parse(&self, source: &Source) -> Vec<Diagnostic> {
        Program::read(self, source).err().unwrap_or_default()
    }

    fn outcome(&self, source: &Source, action: Action, limits: &Limits) -> Outcome {
        let outcome_of = |source: &Source, mode| {
            Program::read(self, source)
                .map_or_else(Outcome::failed, |it| it.within(limits).outcome(mode))
        };
        let mut outcome = outcome_of(source, action.into());
        let kind = outcome.errors.first().filter(|it| it.file().is_none()).map(Diagnostic::kind);
        if let Some(ErrorKind::Syntax | ErrorKind::Unbound | ErrorKind::Type) = kind {
            self.notation.blame_separators(source, &mut outcome.errors, |mended| match kind {
                Some(ErrorKind::Syntax) => Program::read(self, mended).is_ok(),
                _ => outcome_of(mended, Mode::Check).errors.is_empty(),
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
        Ok(program.outcome(Mode::CheckAgainst(stated)))
    }

    fn derivation(&self, source: &Source, limits: &Limits, extent: Extent) -> Derivation {
        match Program::read(self, source) {
            Ok(program) => program.within(limits).derivation(extent),
            Err(errors) => Derivation { errors, ..Derivation::default() },
        }
    }

    fn trace(&self, source: &Source, unchecked: bool, limits: &Limits, extent: Extent) -> Trace {
        match Program::read(self, source) {
            Ok(program) => trace_of(program.within(limits), unchecked, extent),
            Err(errors) => Trace { errors, ..Trace::default() },
        }
    }

    fn description(&self) -> Description {
        description_of(self)
    }

    fn starter(&self, name: &str, parent: &str) -> String {
        starter(self, name, parent)
    }

    #[cfg(feature = "cli")]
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
