//! Finding the bracket that is one too many, which counting blames on the last.

use super::Adviser;
use super::text::Text;
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::source::Source;
use crate::syntax::TokenKind;

/// How many closing brackets are tried as the one too many. Each try parses the whole text.
const TRIES: usize = 8;

impl Adviser<'_> {
    /// The error for one bracket too many, with the place that indentation points to.
    pub(super) fn closed_too_early(
        &self,
        source: &Source,
        error: &Diagnostic,
    ) -> Option<Diagnostic> {
        let text = Text::new(&self.language.tables().notation, source);
        let stray = text.at(error.span().start());
        (error.is(Code::WrongCloser)
            && matches!(text.tokens.get(stray)?.kind, TokenKind::Close { .. }))
        .then_some(())?;
        let place = |at: usize| source.position(text.tokens[at].span.start());
        let starts_line = |at: usize| at == 0 || place(at - 1).line < place(at).line;
        // A line that is indented under a form is meant to be inside it.
        let is_early = |&closer: &usize| {
            let opener = text.partner(closer);
            opener < closer
                && starts_line(closer + 1)
                && starts_line(opener)
                && place(opener).column < place(closer + 1).column
        };
        (0..stray).filter(is_early).take(TRIES).find_map(|closer| {
            let (span, opener) = (text.tokens[closer].span, text.tokens[text.partner(closer)].span);
            let advice = format!(
                "take one `{}` from the end of line {}",
                text.word(closer),
                place(closer).line
            );
            let fix = Fix { advice, span, text: String::new() };
            let error = Diagnostic::new(
                Code::WrongCloser,
                error.message(),
                error.span(),
                "no bracket is open here",
            );
            (self.errors_after(source, &fix) == 0).then(|| {
                let early = format!(
                    "going by the indentation, this closes line {}'s too early",
                    place(text.partner(closer)).line
                );
                error
                    .with_label(span, early)
                    .with_label(opener, "what follows is indented under this")
                    .with_fix(fix)
            })
        })
    }
}
