//! What a word means in any of the registered languages.

use std::cell::OnceCell;

use crate::diagnostic::wording::closest;
use crate::registry::Registry;
use crate::term::{Construct, built_in};

pub(super) struct Vocabulary<'a> {
    registry: &'a Registry,
    /// Building every language's tables takes time, so this waits until it is needed.
    words: OnceCell<Vec<(String, &'static Construct)>>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(registry: &'a Registry) -> Self {
        Self { registry, words: OnceCell::new() }
    }

    fn words(&self) -> &[(String, &'static Construct)] {
        self.words.get_or_init(|| {
            let keywords = self.registry.iter().flat_map(|it| it.tables().notation.vocabulary());
            let names = built_in().filter(|(_, it)| !it.is_literal() && it.name != "name");
            let all = keywords.map(|(word, it)| (word.to_owned(), it)).chain(names);
            all.collect::<indexmap::IndexSet<_>>().into_iter().collect()
        })
    }

    pub fn has(&self, word: &str) -> bool {
        !self.meanings(word).is_empty()
    }

    /// Capitals count only where they tell two words apart, as they do `Rec` from `rec`.
    pub fn meanings(&self, word: &str) -> Vec<&'static Construct> {
        let is_exact = self.words().iter().any(|it| it.0 == word) && word != word.to_lowercase();
        let is_meant =
            |own: &str| if is_exact { own == word } else { own.eq_ignore_ascii_case(word) };
        self.words().iter().filter(|it| is_meant(&it.0)).map(|it| it.1).collect()
    }

    /// The same, for the word that this one is or is most like.
    pub fn likely_meanings(&self, word: &str) -> Vec<&'static Construct> {
        let near =
            closest(word, self.words().iter().map(|it| it.0.as_str())).filter(|_| !self.has(word));
        self.meanings(near.unwrap_or(word))
    }
}
