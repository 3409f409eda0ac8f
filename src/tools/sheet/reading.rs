//! An instructor's sheet: Markdown, in which fenced blocks are exercises.

use super::Kind;
use super::fences::{Block, Role, blocks};
use crate::diagnostic::wording::{closest, grouped, listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source};
use crate::syntax::unreadable;
use crate::written::Phrase;

const EXERCISE_LIMIT: usize = 1_000;
const POINT_LIMIT: f64 = 1e6;

pub(crate) struct Sheet<'a> {
    pub exercises: Vec<Exercise<'a>>,
    /// The text after the last exercise.
    pub ending: String,
}

pub(crate) struct Exercise<'a> {
    /// The text since the last exercise, without the answer to that.
    pub introduction: String,
    /// Its block, with the fences; and what follows the first of those.
    pub block: Snippet<'a>,
    pub heading: Snippet<'a>,
    /// The line that the block starts on.
    pub line: usize,
    pub kind: Kind,
    pub languages: Vec<Snippet<'a>>,
    pub points: f64,
    pub question: Phrase,
    /// The instructor's own answer, if the sheet has one.
    pub key: Option<Phrase>,
}

pub(super) fn malformed(message: impl Into<String>, text: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedSheet, message, text.span, label)
}

impl<'a> Sheet<'a> {
    pub fn read(source: &'a Source) -> Result<Self, Vec<Diagnostic>> {
        source.defect().map_or(Ok(()), |defect| Err(vec![unreadable(defect)]))?;
        let (text, mut exercises, mut errors) =
            (Snippet::whole(source), Vec::<Exercise>::new(), Vec::new());
        let (mut prose, mut rest, mut line, mut is_answered) =
            (String::new(), text.part(0..0), 1, true);
        for block in blocks(text) {
            let between = rest.between(block.whole);
            errors.extend(buried_fence(between));
            prose.push_str(between.text());
            line += line_ends(between.text());
            let word = block.heading.first_word().0;
            match block.role {
                Role::Other if let Some(near) = closest(word.text(), ["exercise", "answer"]) => {
                    errors.push(
                        malformed(
                            format!("{} is no kind of block", quoted(word.text())),
                            word,
                            "this",
                        )
                        .with_help(format!("did you mean `{near}`?")),
                    )
                }
                Role::Other => prose.push_str(block.whole.text()),
                _ if !block.is_closed => errors.push(malformed(
                    "this block is never closed",
                    block.heading,
                    "opened here",
                )),
                Role::Exercise if exercises.len() == EXERCISE_LIMIT => {
                    let message =
                        format!("a sheet may have {} exercises", grouped(EXERCISE_LIMIT as u64));
                    return Err(vec![Diagnostic::new(
                        Code::SourceSize,
                        message,
                        block.heading.span,
                        "one too many",
                    )]);
                }
                Role::Exercise => {
                    match Exercise::of(block, std::mem::take(&mut prose), line) {
                        Ok(exercise) => exercises.push(exercise),
                        Err(error) => errors.push(error),
                    }
                    is_answered = false;
                }
                Role::Answer if std::mem::replace(&mut is_answered, true) => {
                    errors.push(malformed(
                        "this answer has no exercise of its own",
                        block.heading,
                        "expected one above",
                    ))
                }
                Role::Answer => {
                    let key =
                        Some(Phrase::of(block.contents)).filter(|it| !it.text().trim().is_empty());
                    exercises.last_mut().into_iter().for_each(|last| last.key = key.clone());
                }
            }
            (rest, line) = (block.whole, line + line_ends(block.whole.text()));
        }
        let ending = rest.between(text.part(text.text().len()..text.text().len()));
        errors.extend(buried_fence(ending));
        if exercises.is_empty() && errors.is_empty() {
            let help =
                "an exercise is a block that opens with ```exercise KIND LANGUAGE".to_owned();
            errors.push(
                malformed("the sheet has no exercises", text.part(0..0), "expected some")
                    .with_help(help),
            );
        }
        if errors.is_empty() {
            Ok(Self { exercises, ending: prose + ending.text() })
        } else {
            Err(errors)
        }
    }

    pub fn points(&self) -> f64 {
        self.exercises.iter().map(|exercise| exercise.points).sum()
    }
}

fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// An exercise in a quotation, or on the line of a list's bullet, would go unseen.
fn buried_fence(prose: Snippet) -> Option<Diagnostic> {
    let is_buried = |line: &Snippet| {
        let rest = line
            .text()
            .trim_start_matches(|it: char| " \t>-*+.)".contains(it) || it.is_ascii_digit());
        ["```", "~~~"]
            .iter()
            .any(|fence| rest.strip_prefix(fence).is_some_and(|it| it.starts_with("exercise")))
    };
    let line = prose.lines().find(is_buried)?;
    Some(malformed(
        "the fence of an exercise must start its line",
        line.trimmed(),
        "this one does not",
    ))
}

impl<'a> Exercise<'a> {
    fn of(block: Block<'a>, introduction: String, line: usize) -> Result<Self, Diagnostic> {
        let (heading, words) = (block.heading, block.heading.words());
        let shape = "write `exercise KIND LANGUAGE [POINTS]`".to_owned();
        let Some(&word) = words.get(1) else {
            return Err(
                malformed("this exercise has no kind", heading, "expected more").with_help(shape)
            );
        };
        let Some(kind) = Kind::named(word.text()) else {
            let all = Kind::ALL.map(Kind::name);
            let help = suggestion(word.text(), all)
                .unwrap_or(format!("the kinds are {}", listed(&all, "and")));
            return Err(malformed(
                format!("{} is no kind of exercise", quoted(word.text())),
                word,
                "this",
            )
            .with_help(help));
        };
        let count = if kind == Kind::Separate { 2 } else { 1 };
        let Some((languages, rest)) = words[2..].split_at_checked(count) else {
            let message =
                format!("this exercise needs {}", ["a language", "two languages"][count - 1]);
            return Err(malformed(message, heading, "expected more").with_help(shape));
        };
        let points = match *rest {
            [] => 1.0,
            [points] => points
                .text()
                .parse()
                .ok()
                .filter(|it| (0.0..=POINT_LIMIT).contains(it))
                .ok_or_else(|| {
                    malformed(
                        "expected a number of points, such as 2 or 1.5",
                        points,
                        "this is none",
                    )
                    .with_help(shape)
                })?,
            [_, extra, ..] => {
                return Err(
                    malformed("nothing may follow the points", extra, "this does").with_help(shape)
                );
            }
        };
        let contents = block.contents.trimmed();
        match (kind == Kind::Separate, contents.is_empty()) {
            (true, false) => {
                return Err(malformed(
                    "the block of `separate` must be empty",
                    contents,
                    "put this above it",
                ));
            }
            (false, true) => {
                return Err(malformed("this exercise asks nothing", heading, "its block is empty"));
            }
            _ => {}
        }
        let (languages, question) = (languages.to_vec(), Phrase::of(contents));
        Ok(Self {
            introduction,
            block: block.whole,
            heading,
            line,
            kind,
            languages,
            points,
            question,
            key: None,
        })
    }

    /// What it asks for, in a sentence. `names` are those of its languages.
    pub fn task(&self, [first, second]: [&str; 2]) -> String {
        match self.kind {
            Kind::Derive => format!("Give a derivation, in {first}."),
            Kind::Step => format!("Give each step to the end, in {first}."),
            Kind::Type => format!("Give the type in {first}, or write \"rejected\"."),
            Kind::Inhabit => format!("Give a closed program of this type, in {first}."),
            Kind::Separate => format!("Give a program that {first} accepts and {second} rejects."),
        }
    }
}
