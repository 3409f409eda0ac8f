//! The lines `where NAME = PHRASE`, and putting each phrase for its name.

use indexmap::IndexMap;

use super::{By, Dialect, Phrase, are_spaced_alike, blanked, indented, malformed};
use crate::diagnostic::wording::{quoted, size};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Plain, Snippet, Source, Span};
use crate::syntax::TURNSTILES;
use crate::term::descend;

/// How many bytes may be put for names in one piece of work. Each name can double the last.
const ROOM: usize = 64 << 20;

#[derive(Default)]
pub(crate) struct Names {
    definitions: IndexMap<String, Definition>,
    /// How many bytes have been put for names.
    used: usize,
}

struct Definition {
    phrase: Phrase,
    expansion: Expansion,
}

enum Expansion {
    NotBegun,
    UnderWay,
    Done(String),
}

/// Says whether a phrase must stand in round brackets to stay one phrase.
pub(crate) type NeedsBrackets<'a> = &'a dyn Fn(&Phrase) -> bool;

impl Names {
    /// The names of a derivation, and its text without their lines.
    pub(super) fn taken_from(
        text: Snippet,
        dialect: &Dialect,
    ) -> Result<(Self, Source), Diagnostic> {
        let is_a_tree = indented::is_a_tree(text, dialect);
        // Each definition, and the indentation beyond which a line goes on with the last one.
        let (mut found, mut margin) = (Vec::<Snippet>::new(), None);
        for line in text.lines() {
            let (words, indent) = (line.trimmed(), line.indent());
            let is_a_step = || {
                TURNSTILES.iter().any(|turnstile| words.text().contains(turnstile))
                    || !matches!(dialect.without_rule(words).1, By::Nothing)
            };
            let goes_on = margin.is_some_and(|margin| indent > margin) && !words.is_empty();
            // After the first `where`, and under a tree, the name of a context needs none.
            let is_bare = (margin.is_some() || is_a_tree) && words.text().starts_with('Γ');
            if starts_a_definition(words, dialect) || is_bare && definition(words).is_some() {
                found.push(words);
                margin = Some(indent);
            } else if let Some(last) = found.last_mut().filter(|_| goes_on && !is_a_step()) {
                *last = last.to(words);
            } else {
                margin = None;
            }
        }
        let mut names = Self::default();
        found.iter().try_for_each(|&text| names.add(text))?;
        Ok((names, blanked(text.source, found.iter().map(|it| it.span))))
    }

    pub(super) fn add(&mut self, text: Snippet) -> Result<(), Diagnostic> {
        let Some((name, phrase)) = definition(text) else {
            let message = "expected `where NAME = PHRASE`";
            return Err(malformed(message, text.span, "this does not define one name"));
        };
        let new = Definition { phrase: Phrase::of(phrase), expansion: Expansion::NotBegun };
        match self.definitions.insert(plain(name.text()), new) {
            Some(earlier) if !are_spaced_alike(earlier.phrase.text(), phrase.text()) => {
                let message = format!("{} is defined twice", quoted(name.text()));
                Err(malformed(message, name.span, "defined again here")
                    .with_label(earlier.phrase.span, "what it stood for first"))
            }
            _ => Ok(()),
        }
    }

    /// Each name, with its phrase as it is written.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Phrase)> {
        self.definitions.iter().map(|(name, definition)| (name.as_str(), &definition.phrase))
    }

    /// Takes a name out, so that it is no longer replaced.
    pub fn remove(&mut self, name: &str) -> Option<Phrase> {
        self.definitions.shift_remove(name).map(|definition| definition.phrase)
    }

    /// `phrase`, with what each name stands for in its place.
    pub fn expanded(
        &mut self,
        phrase: &Phrase,
        needs_brackets: NeedsBrackets,
    ) -> Result<Phrase, Diagnostic> {
        let (mut text, mut insertions) = (String::new(), Vec::new());
        let mut rest = phrase.text();
        while !self.definitions.is_empty() && !rest.is_empty() {
            let length = rest.find(|it| !is_in_a_name(it)).unwrap_or(rest.len());
            let (word, after) = rest.split_at(length.max(rest.ceil_char_boundary(1)));
            let start = phrase.span.start() + phrase.text().len() - rest.len();
            rest = after;
            let Some(index) = self.definitions.get_index_of(&plain(word)) else {
                text.push_str(word);
                continue;
            };
            let (before, place) = (text.len(), Span::new(start, start + word.len()));
            text.push_str(self.meaning(index, place, needs_brackets)?);
            insertions.push((Span::new(before, text.len()), place));
            self.used += text.len() - before;
            if self.used > ROOM || text.len() > Source::SIZE_LIMIT {
                let message = format!("the names of this work stand for more than {}", size(ROOM));
                return Err(Diagnostic::new(Code::Expansion, message, place, "too much"));
            }
        }
        Ok(Phrase { source: Source::new("", text + rest), span: phrase.span, insertions })
    }

    fn meaning(
        &mut self,
        index: usize,
        place: Span,
        needs_brackets: NeedsBrackets,
    ) -> Result<&str, Diagnostic> {
        if let Expansion::NotBegun = self.definitions[index].expansion {
            self.definitions[index].expansion = Expansion::UnderWay;
            let written = self.definitions[index].phrase.clone();
            let phrase = descend(|| self.expanded(&written, needs_brackets))?;
            let is_loose =
                phrase.text().contains(|it| !is_in_a_name(it)) && needs_brackets(&phrase);
            let text = if is_loose { format!("({})", phrase.text()) } else { phrase.text().into() };
            self.definitions[index].expansion = Expansion::Done(text);
        }
        match &self.definitions[index].expansion {
            Expansion::Done(text) => Ok(text),
            _ => Err(malformed("this name stands for a phrase that holds it", place, "used here")),
        }
    }
}

/// In a language that has the word `where` itself, only a context can be given a name.
pub(super) fn starts_a_definition(line: Snippet, dialect: &Dialect) -> bool {
    let (first, rest) = line.first_word();
    first.text() == "where" && (!dialect.has_token("where") || rest.text().starts_with('Γ'))
}

/// The name and the phrase of `where NAME = PHRASE`, whose first word may be left out.
fn definition(text: Snippet) -> Option<(Snippet, Snippet)> {
    let (first, rest) = text.first_word();
    let text = if first.text() == "where" { rest } else { text };
    let at = text
        .text()
        .find(" = ")
        .map(|at| at + 1)
        .filter(|&at| at == text.first_word().0.text().len() + 1);
    let at = at.or(text.text().find('='))?;
    let (name, phrase) = text.around(at..at + 1);
    (name.words().len() == 1).then_some((name, phrase))
}

fn is_in_a_name(character: char) -> bool {
    character.is_alphanumeric() && character != 'λ' || matches!(character, '_' | '\'' | '′')
}

/// `Γ₁` and `Γ1` are one name.
fn plain(name: &str) -> String {
    Plain::of(name, |_, _| false).text.into_owned()
}
