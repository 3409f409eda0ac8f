//! What is wrong with a type variable, or with the use of a type that binds one.

use super::Scene;
use crate::diagnostic::wording::{quoted, suggestion, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::term::{Construct, Sort, Term};
use crate::types::checker::Space;
use crate::types::relation::Step;
use crate::types::store::{BRIEF, Type, View, Writer};

/// How many nested binders a report looks under, so that a huge type cannot slow it.
const BINDERS: usize = 100;

impl Scene<'_, '_> {
    pub(super) fn escape(&self, term: Term, actual: Type, variable: Type) -> Diagnostic {
        let mut writer = self.writer();
        let (name, found) = (quoted(&writer.brief(variable)), with_article(&writer.brief(actual)));
        let message = format!("the type variable {name} would escape its scope");
        let error =
            Diagnostic::new(Code::Escape, message, self.tree.span(term), found).with_note(format!(
                "{name} means nothing outside {}, so the type of the whole cannot mention it",
                self.notation.mention(self.tree.construct(self.running.term))
            ));
        match self.types.view(variable) {
            View::Rigid(rigid) => {
                error.with_label(rigid.name.span, format!("{name} is bound here"))
            }
            _ => error,
        }
    }

    /// Shows where the variables of a failed step are bound, and what its abbreviations stand for.
    pub(super) fn with_meanings(
        &self,
        mut error: Diagnostic,
        writer: &mut Writer,
        last: Step,
    ) -> Diagnostic {
        let spelling = |variable| {
            if let View::Rigid(rigid) = self.types.view(variable) {
                Some(rigid.name.symbol)
            } else {
                None
            }
        };
        let are_namesakes =
            spelling(last.actual).is_some() && spelling(last.actual) == spelling(last.expected);
        for side in [last.actual, last.expected] {
            let name = writer.brief(side);
            match self.types.view(side) {
                _ if self.types.abbreviation(side).is_some() => {
                    error = error.with_note(format!(
                        "{name} stands for {}",
                        writer.unabbreviated(side, BRIEF)
                    ))
                }
                View::Rigid(rigid)
                    if self.types.known_base(rigid.name.symbol)
                        == Some(self.types.resolve(side)) =>
                {
                    let visible = self
                        .visible(Space::Types)
                        .into_iter()
                        .chain(self.notation.heads(Sort::Type));
                    let help = suggestion(&name, visible);
                    error = error
                        .with_note(format!(
                            "{name} is bound nowhere, so it is a base type with no values"
                        ))
                        .with_help(help);
                }
                View::Rigid(rigid) => {
                    let hides =
                        if rigid.hides > 0 && are_namesakes { ", and hides the other" } else { "" };
                    error =
                        error.with_label(rigid.name.span, format!("{name} is bound here{hides}"))
                }
                _ => {}
            }
        }
        error
    }

    /// How to turn `term`, whose type is `actual`, into something that `wanted` makes, if it only
    /// lacks the opening of a binder.
    pub(super) fn opening(
        &self,
        writer: &mut Writer,
        term: Term,
        actual: Type,
        wanted: &Construct,
    ) -> Option<String> {
        self.conversion(writer, term, self.types.exposed(actual), wanted, 1)
    }

    /// The same, or the other way round, for a step that failed.
    pub(super) fn missing_conversion(
        &self,
        writer: &mut Writer,
        term: Term,
        step: Step,
    ) -> Option<String> {
        let head = |whole| {
            if let View::Apply(construct, _) = self.types.view(whole) {
                Some(construct)
            } else {
                None
            }
        };
        let opening =
            head(step.expected).and_then(|wanted| self.opening(writer, term, step.actual, wanted));
        opening.or_else(|| self.conversion(writer, term, step.expected, head(step.actual)?, 0))
    }

    /// One of the two conversions of `whole`, if `inner` makes what lies under its binders.
    fn conversion(
        &self,
        writer: &mut Writer,
        term: Term,
        whole: Type,
        inner: &Construct,
        which: usize,
    ) -> Option<String> {
        let View::Apply(own, _) = self.types.view(whole) else { return None };
        let pattern = self.reporter.rules.conversions.get(own).filter(|_| own != inner)?[which];
        let body = |&it: &Type| self.types.arguments_of(it, own)?.pop();
        self.types
            .arguments_of(std::iter::successors(Some(whole), body).take(BINDERS).last()?, inner)?;
        let printed = self.notation.print_marked(self.tree, term, None, 24);
        let text =
            match (printed.is_cut, printed.text.contains(' ') && !printed.text.starts_with('{')) {
                (true, _) => "(…)".into(),
                (_, true) => format!("({})", printed.text),
                _ => printed.text,
            };
        (self.tree.construct(term).sort == Sort::Expression)
            .then(|| pattern.replace("<A>", &writer.brief(whole)).replace("<e>", &text))
    }

    pub(super) fn unguided(&self, given: Option<Type>) -> Diagnostic {
        let (form, span) = (
            self.notation.mention(self.tree.construct(self.running.term)),
            self.tree.span(self.running.term),
        );
        match given.map(|given| with_article(&self.writer().brief(given))) {
            Some(given) => Diagnostic::new(
                Code::Mismatch,
                format!("{form} cannot make {given}"),
                span,
                format!("{given} is needed here"),
            ),
            None => Diagnostic::new(
                Code::Rejected,
                format!("the type of {form} can be checked, but not inferred"),
                span,
                "nothing says what type this must have",
            )
            .with_help("give it an annotation".to_owned()),
        }
    }
}
