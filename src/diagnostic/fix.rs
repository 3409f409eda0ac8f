//! Suggestions that can be carried out, and so tried.

use super::wording;
use crate::source::{Source, Span};

/// A change to the text that would mend an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    /// What the help says of it.
    pub advice: String,
    pub span: Span,
    pub text: String,
}

impl Fix {
    /// The advice to write `word` at `span`.
    pub fn respelling(span: Span, word: &str) -> Self {
        Self { advice: format!("did you mean {}?", wording::quoted(word)), span, text: word.into() }
    }

    pub fn applied(&self, source: &Source) -> Source {
        let mut text = source.text().to_owned();
        text.replace_range(self.span.range(), &self.text);
        source.with_text(text)
    }
}
