//! A student's copy of a sheet: finding the answer to each exercise, and grading it.

use super::fences::{Block, Role, blocks};
use super::{Question, Sheet};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::source::{Snippet, Source, Span};
use crate::syntax::unreadable;
use crate::written::Phrase;

pub(crate) struct Copy {
    /// With plain quotes. The errors point into it.
    pub source: Source,
    /// Why none of it could be graded.
    pub problem: Option<String>,
    /// One for each exercise of the sheet.
    pub marks: Vec<Mark>,
}

#[derive(Default)]
pub(crate) struct Mark {
    pub score: f64,
    pub errors: Vec<Diagnostic>,
}

/// An exercise as a copy has it, with the answer blocks that follow it.
struct Filled<'a> {
    exercise: Option<Block<'a>>,
    answers: Vec<Block<'a>>,
}

impl Copy {
    pub fn unreadable(name: String, problem: String, sheet: &Sheet) -> Self {
        let marks = sheet.exercises.iter().map(|_| Mark::default()).collect();
        Self { source: Source::new(name, ""), problem: Some(problem), marks }
    }

    /// The questions are those of the instructor's sheet, whatever the copy says.
    pub fn graded(
        written: &Source,
        sheet: &Sheet,
        questions: &[Question],
        limits: &Limits,
    ) -> Self {
        let refused =
            |problem: &str| Self::unreadable(written.name().into(), problem.into(), sheet);
        if let Some(defect) = written.defect() {
            return refused(unreadable(defect).message());
        }
        let source = Source::new(written.name(), with_plain_quotes(written.text()));
        let filled = filled_in(Snippet::whole(&source));
        if filled.iter().all(|it| it.answers.is_empty()) {
            return refused("it has no block that opens with ```answer");
        }
        let mark =
            |((place, exercise), question): ((Option<usize>, &super::Exercise), &Question)| {
                let errors = faults(place.map(|index| &filled[index]), *question, limits);
                Mark { score: if errors.is_empty() { exercise.points } else { 0.0 }, errors }
            };
        let marks = places(sheet, &filled)
            .into_iter()
            .zip(&sheet.exercises)
            .zip(questions)
            .map(mark)
            .collect();
        Self { source: source.clone(), problem: None, marks }
    }

    pub fn score(&self) -> f64 {
        self.marks.iter().fold(0.0, |score, mark| score + mark.score)
    }
}

fn with_plain_quotes(text: &str) -> String {
    text.replace(['‘', '’'], "'").replace(['“', '”'], "\"").replace('\u{a0}', " ")
}

/// A copy that has kept no exercise has its answers in order.
fn filled_in(text: Snippet) -> Vec<Filled> {
    let (blocks, mut filled) = (blocks(text), Vec::<Filled>::new());
    let has_exercises = blocks.iter().any(|block| block.role == Role::Exercise);
    for block in blocks {
        match (block.role, filled.last_mut()) {
            (Role::Exercise, _) => {
                filled.push(Filled { exercise: Some(block), answers: Vec::new() })
            }
            (Role::Answer, Some(last)) if has_exercises => last.answers.push(block),
            (Role::Answer, _) => filled.push(Filled { exercise: None, answers: vec![block] }),
            (Role::Other, _) => {}
        }
    }
    filled
}

/// Where the copy has each exercise of the sheet. One that the student has changed goes by its place.
fn places(sheet: &Sheet, filled: &[Filled]) -> Vec<Option<usize>> {
    // The points are no part of what tells two exercises apart.
    let signature = |heading: Snippet, question: &str| {
        let words =
            heading.words().into_iter().skip(1).filter(|it| it.text().parse::<f64>().is_err());
        let words = words.map(|word| word.text().to_lowercase());
        String::from_iter(
            words.chain(with_plain_quotes(question).split_whitespace().map(str::to_owned)),
        )
    };
    let own =
        |it: &Filled| it.exercise.map(|block| signature(block.heading, block.contents.text()));
    let mut signatures: Vec<Option<String>> = filled.iter().map(own).collect();
    let mut is_taken = vec![false; filled.len()];
    let find = |exercise: &super::Exercise| {
        let wanted = Some(signature(exercise.heading, exercise.question.text()));
        let index = signatures.iter().position(|it| *it == wanted)?;
        (signatures[index], is_taken[index]) = (None, true);
        Some(index)
    };
    let mut places: Vec<Option<usize>> = sheet.exercises.iter().map(find).collect();
    let mut next = 0;
    for place in &mut places {
        if place.is_none() && is_taken.get(next) == Some(&false) {
            (*place, is_taken[next]) = (Some(next), true);
        }
        next = place.map_or(next, |index| index + 1);
    }
    places
}

fn faults(filled: Option<&Filled>, question: Question, limits: &Limits) -> Vec<Diagnostic> {
    let wrong = |message: &str, span: Span, label: &str| {
        Diagnostic::new(Code::WrongAnswer, message, span, label)
    };
    let Some(Filled { exercise, answers }) = filled else {
        return vec![wrong(
            "the copy does not have this exercise",
            Span::default(),
            "nowhere after this",
        )];
    };
    let written: Vec<&Block> =
        answers.iter().filter(|it| !it.contents.trimmed().is_empty()).collect();
    match written[..] {
        [] => {
            let place = answers.first().or(exercise.as_ref()).map(|it| it.heading.span);
            vec![wrong(
                "there is no answer",
                place.unwrap_or_default(),
                "nothing is written for this",
            )]
        }
        [answer] => {
            let answer = Phrase::of(answer.contents);
            question
                .faults(&answer.source, limits)
                .into_iter()
                .map(|it| answer.located(it))
                .collect()
        }
        [first, second, ..] => {
            vec![
                wrong("this exercise has two answers", second.heading.span, "the second")
                    .with_label(first.heading.span, "the first"),
            ]
        }
    }
}
