//! The files of calculi: a grammar, judgments, functions and rules, read into [`Written`].

mod atoms;
mod checks;
mod forms;
mod grammar;
mod judgments;
mod programs;
mod rules;

use super::outline::{Outline, malformed};
use super::{Errors, fail_if_any};
use crate::diagnostic::Diagnostic;
use crate::logic::grammar::{Grammar, Mode, Pattern, Slot};
use crate::logic::text::Parser;
use crate::logic::{Calculus, Written};
use crate::source::Snippet;

struct Reader<'a> {
    written: Written,
    /// The text of each shorthand's meaning, which is read once the grammar is complete.
    meanings: Vec<forms::Meaning<'a>>,
    /// The rules of this file, each with its conclusion and its premises as they are written.
    own_rules: Vec<rules::Located<'a>>,
    warnings: Vec<(Snippet<'a>, String)>,
    errors: Errors,
}

/// Each stage stops at its own errors, since the next would only repeat them.
pub(super) fn defined(outline: &Outline, parent: Option<&Calculus>) -> Result<Calculus, Errors> {
    let fresh = || Written { grammar: Grammar::new(), ..Written::default() };
    let mut reader = Reader {
        written: parent.map_or_else(fresh, |parent| parent.written.clone()),
        meanings: Vec::new(),
        own_rules: Vec::new(),
        warnings: Vec::new(),
        errors: Vec::new(),
    };
    reader.read_comment_sign(&outline.lines("comments"));
    reader.read_grammar(&outline.lines("grammar"))?;
    let judgments = reader.read_judgments(&outline.lines("judgments"));
    let equations = reader.read_functions(&outline.lines("functions"));
    reader.end_stage()?;
    reader.written.grammar.complete();
    reader.read_meanings();
    reader.end_stage()?;

    reader.drop_rules(&outline.without);
    reader.read_equations(&equations);
    reader.read_rules(&outline.paragraphs("rules"));
    reader.read_properties(&outline.paragraphs("properties"));
    reader.read_programs(&outline.lines("programs"));
    reader.end_stage()?;
    reader.check_rules(&judgments);
    reader.end_stage()?;

    let mut calculus = Calculus::new(std::mem::take(&mut reader.written));
    reader.check_clauses(&calculus, outline.name);
    reader.end_stage()?;
    let worded = |(place, warning): &(Snippet, String)| {
        format!(
            "{}:{}: {warning}",
            place.source.name(),
            place.source.position(place.span.start()).line
        )
    };
    calculus.warnings = reader.warnings.iter().map(worded).collect();
    Ok(calculus)
}

impl<'a> Reader<'a> {
    fn end_stage(&mut self) -> Result<(), Errors> {
        fail_if_any(std::mem::take(&mut self.errors))
    }

    fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    fn read_comment_sign(&mut self, lines: &[Snippet]) {
        match lines.iter().flat_map(|line| line.words()).collect::<Vec<_>>()[..] {
            [] => {}
            [sign] => {
                self.written.grammar.comment =
                    Some(sign.text().trim_matches('"').to_owned()).filter(|it| !it.is_empty())
            }
            [_, second, ..] => self.errors.push(malformed(
                "`comments` takes one sign",
                second,
                "a comment runs to the end of its line",
            )),
        }
    }

    /// Reads a phrase as the first of `goals` that it can be; or with none, a premise.
    fn phrase(
        &mut self,
        text: Snippet,
        goals: &[Slot],
    ) -> Result<(Option<Slot>, Pattern), Diagnostic> {
        let mut metavariables = std::mem::take(&mut self.written.grammar.metavariables);
        let read = Parser::new(&self.written.grammar, text, Mode::Rule).and_then(|mut parser| {
            let (slot, tree) = match goals {
                [] => (None, parser.read_premise()?),
                _ => parser.read(goals).map(|(slot, tree)| (Some(slot), tree))?,
            };
            Ok((slot, parser.pattern(tree, &mut metavariables)?))
        });
        self.written.grammar.metavariables = metavariables;
        read
    }

    fn premises(&mut self, texts: &[Snippet]) -> Option<Vec<Pattern>> {
        let read = |&text: &Snippet| {
            let premise = self.phrase(text, &[]).map_err(|error| self.advised(text, error));
            self.keep(premise).map(|(_, pattern)| pattern)
        };
        Vec::from_iter(texts.iter().map(read)).into_iter().collect()
    }

    /// Says so if a premise that cannot be read is two with one space between them.
    fn advised(&mut self, text: Snippet, error: Diagnostic) -> Diagnostic {
        /// Each word is tried as the start of a second premise, so a long text is not.
        const WORD_LIMIT: usize = 40;
        for word in text.words().into_iter().skip(1).take(WORD_LIMIT) {
            let first = text.part(0..word.span.start() - text.span.start()).trimmed();
            let first = [",", " and"].iter().find_map(|it| first.strip_suffix(it)).unwrap_or(first);
            if self.phrase(first, &[]).is_ok() && self.phrase(word.to(text), &[]).is_ok() {
                return crate::syntax::run_together(word);
            }
        }
        error
    }
}
