//! The picture beside a rule that is a function. It may hold sentences, but must name what is there.

use super::drawing::{TURNSTILES, neutral_type};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::source::{Snippet, Source};
use crate::term::{Construct, Role, Tree};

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
    /// The first thing that is wrong with it, as a picture of the rule for `construct`.
    pub fn fault(&self, construct: &Construct, types: &[&'static Construct]) -> Option<String> {
        let examiner = Examiner { construct, types };
        let examine = |text: &String, is_result| {
            let source = Source::new("", text);
            let text = Snippet::whole(&source).trimmed();
            let text = text.cut(&["⇐", "⇒"]).filter(|_| is_result).map_or(text, |(_, rest)| rest);
            if is_result { examiner.r#type(text) } else { examiner.premise(text) }.err()
        };
        self.premises
            .iter()
            .find_map(|premise| examine(premise, false))
            .or_else(|| examine(&self.result, true))
    }
}

struct Examiner<'a> {
    construct: &'a Construct,
    types: &'a [&'static Construct],
}

impl Examiner<'_> {
    fn premise(&self, text: Snippet) -> Result<(), String> {
        let Some((context, claim)) = text.cut(TURNSTILES) else { return self.sentence(text) };
        for (name, r#type) in
            context.split(&[","]).into_iter().filter_map(|entry| entry.cut(&[":", "<:", "="]))
        {
            self.part(name.text(), |role| !matches!(role, Role::Expression))?;
            self.r#type(r#type)?;
        }
        let (subject, rest) = claim
            .cut(&[":", "⇐", "⇒"])
            .ok_or_else(|| format!("{} lacks its type", quoted(text.text())))?;
        self.part(subject.text(), |role| matches!(role, Role::Expression))?;
        self.r#type(rest)
    }

    /// A type, which a remark or a substitution may follow.
    fn r#type(&self, text: Snippet) -> Result<(), String> {
        let (r#type, rest) = text.cut(&[" ", "["]).map_or((text, text.part(0..0)), |(first, _)| {
            (first, text.part(first.text().len()..text.text().len()))
        });
        neutral_type(r#type, self.construct, self.types, &mut Tree::default())
            .map_err(|error| in_words(&error))?;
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
