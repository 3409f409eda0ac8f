//! A rule as Rust draws it. Beside a function it may hold sentences, but must name what is there.

use super::drawing::{Drawing, DrawingReader};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::source::{Snippet, Source};
use crate::syntax::{Direction, RuleReader, Spelling, Statement, TURNSTILES};
use crate::term::{Construct, Role, Sort};

#[derive(Clone)]
pub(crate) struct Picture {
    pub premises: Vec<String>,
    pub result: String,
}

impl Default for Picture {
    fn default() -> Self {
        Self { premises: Vec::new(), result: "A".into() }
    }
}

/// An error in a drawing, on one line.
pub(super) fn in_words(error: &Diagnostic) -> String {
    [error.message()]
        .into_iter()
        .chain(error.help().and_then(|help| help.lines().next()))
        .collect::<Vec<_>>()
        .join("; ")
}

impl Picture {
    /// The rule for `construct` that this draws, in which `types` may be named.
    pub fn read(
        &self,
        construct: &'static Construct,
        types: &[&'static Construct],
        infers: bool,
    ) -> Result<Drawing, Diagnostic> {
        let source = self.source();
        let (premises, direction, result) = lines(&source);
        let mut phrases = RuleReader::spelt(Spelling::Neutral(construct, types));
        let subject = phrases.tree.sample(construct);
        let mut reader = DrawingReader::new(phrases, subject, false)?;
        premises.into_iter().try_for_each(|premise| reader.add_premise(premise))?;
        Ok(reader.conclude(direction, result, None, infers)?.0)
    }

    /// The first thing that is wrong with it, where it cannot be run and is only to be read.
    pub fn fault(
        &self,
        construct: &'static Construct,
        types: &[&'static Construct],
    ) -> Option<String> {
        let (examiner, source) = (Examiner { construct, types }, self.source());
        let (premises, _, result) = lines(&source);
        let mut faults = premises.into_iter().filter_map(|premise| examiner.premise(premise).err());
        faults.next().or_else(|| examiner.r#type(result).err())
    }

    fn source(&self) -> Source {
        Source::new(
            "",
            [&self.premises[..], std::slice::from_ref(&self.result)].concat().join("\n"),
        )
    }
}

/// The premises, and the direction and the type of the conclusion.
fn lines(source: &Source) -> (Vec<Snippet<'_>>, Direction, Snippet<'_>) {
    let mut lines: Vec<Snippet> = Snippet::whole(source).lines().map(Snippet::trimmed).collect();
    let last = lines.pop().unwrap_or(Snippet::whole(source));
    match last.cut(&[":", "⇐", "<=", "⇒", "=>"]).filter(|(before, _)| before.is_empty()) {
        Some((before, r#type)) => (lines, Direction::of(before.between(r#type).text()), r#type),
        None => (lines, Direction::Either, last),
    }
}

struct Examiner<'a> {
    construct: &'static Construct,
    types: &'a [&'static Construct],
}

impl Examiner<'_> {
    fn premise(&self, text: Snippet) -> Result<(), String> {
        // A remark may follow a type, so nothing is asked of the phrases until they are apart.
        let read = text.cut(TURNSTILES).map(|_| Statement::read(text, &|_, _| false));
        let Some(Statement::Has { context, term, r#type, .. }) =
            read.transpose().map_err(|error| in_words(&error))?
        else {
            return self.sentence(text);
        };
        for (name, r#type) in context.iter().filter_map(|it| it.whole.cut(&[":", "<:", "="])) {
            self.part(name.text(), |role| !matches!(role, Role::Expression))?;
            self.r#type(r#type)?;
        }
        self.part(term.text(), |role| matches!(role, Role::Expression))?;
        self.r#type(r#type)
    }

    /// A type, which a remark or a substitution may follow.
    fn r#type(&self, text: Snippet) -> Result<(), String> {
        let length = text.cut(&[" ", "["]).map_or(text, |(first, _)| first).text().len();
        let (r#type, rest) = text.around(length..length);
        let mut phrases = RuleReader::spelt(Spelling::Neutral(self.construct, self.types));
        phrases.parse(r#type, Sort::Type).map_err(|error| in_words(&error))?;
        self.sentence(rest)
    }

    /// Words are free. What looks like a type or an expression must be one.
    fn sentence(&self, text: Snippet) -> Result<(), String> {
        let words = text.text();
        let count = |brackets: [char; 3]| words.matches(brackets).count();
        if count(['(', '[', '{']) != count([')', ']', '}']) {
            return Err(format!("the brackets in {} do not match", quoted(words)));
        }
        for word in words.split_inclusive(|it: char| !it.is_alphanumeric()) {
            let name = word.trim_end_matches(|it: char| !it.is_alphanumeric());
            if name.strip_prefix('e').is_some_and(|rest| rest.parse::<u8>().is_ok()) {
                self.part(name, |_| true)?;
            }
            let is_constructor = word.ends_with('(')
                && name.len() > 1
                && name.starts_with(|it: char| it.is_ascii_uppercase());
            if is_constructor && self.types.iter().all(|it| it.name != name) {
                return Err(format!("there is no type {}", quoted(name)));
            }
        }
        Ok(())
    }

    fn part(&self, name: &str, is_of_kind: fn(Role) -> bool) -> Result<(), String> {
        let exists =
            self.construct.leaves().iter().any(|part| part.name == name && is_of_kind(part.role));
        if exists { Ok(()) } else { Err(format!("its form has no such part as {}", quoted(name))) }
    }
}
