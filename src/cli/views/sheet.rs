//! A sheet as a handout, with room for the answers or with the key.

use std::path::Path;

use serde_json::{Value, json};

use super::grades::points;
use crate::engine::Extent;
use crate::runtime::Limits;
use crate::tools::latex::sheet::{Answer, Section, handout};
use crate::tools::sheet::prose::Prose;
use crate::tools::sheet::{Exercise, Kind, Question, Sheet, prose};

/// The empty lines of an answer block. An editor makes more, so they need say nothing of the answer.
const TYPING_ROOM: usize = 3;
/// Room for handwriting grows by this many lines at a time, so that it gives little away.
const WRITING_ROOM: usize = 8;

/// The first line of an exercise, in Markdown. A fence's own heading is not shown.
/// An exercise that can be done, with an answer if one was wanted or was easy to have.
pub struct Ready<'a> {
    pub exercise: &'a Exercise<'a>,
    pub question: Question<'a>,
    pub answer: Option<String>,
}

fn title(index: usize, Ready { exercise, question, .. }: &Ready) -> String {
    let (count, task) =
        (points(exercise.points), exercise.task(question.languages.map(|it| it.name())));
    let noun = if exercise.points == 1.0 { "point" } else { "points" };
    format!("**Exercise {}** ({count} {noun}). {task}", index + 1)
}

/// All of the handout from the last answer block up to that of this exercise.
fn lead(index: usize, ready: &Ready) -> String {
    let introduction = ready.exercise.introduction.trim_end();
    let introduction = introduction.trim_start_matches(['\n', '\r']).replace("\r\n", "\n");
    // A handout can be a sheet again, and then has its titles already.
    let title = Some(title(index, ready)).filter(|title| !introduction.ends_with(title));
    let block = ready.exercise.block.text().replace("\r\n", "\n");
    let parts = [introduction, title.unwrap_or_default(), block];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("{part}\n\n")).collect()
}

pub fn markdown(sheet: &Sheet, exercises: &[Ready], key: bool) -> String {
    let section = |(index, ready): (usize, &Ready)| {
        let answer = ready.answer.clone().filter(|_| key).unwrap_or("\n".repeat(TYPING_ROOM - 1));
        let longest = answer.split(|it| it != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        format!("{}{fence}answer\n{answer}\n{fence}\n\n", lead(index, ready))
    };
    String::from_iter(exercises.iter().enumerate().map(section)) + sheet.ending.trim()
}

pub fn latex(sheet: &Sheet, exercises: &[Ready], key: bool, limits: &Limits) -> String {
    let section = |(index, ready): (usize, &Ready)| {
        let (Ready { exercise, question, .. }, text) =
            (ready, ready.answer.clone().unwrap_or_default());
        let answer = match exercise.kind {
            _ if !key => Answer::Room((2 * text.lines().count()).next_multiple_of(WRITING_ROOM)),
            Kind::Derive if exercise.key.is_none() => Answer::Derivation(
                question.languages[0].engine().derivation(question.text, limits, Extent::Whole),
            ),
            _ => Answer::Text(text),
        };
        (title(index, ready), answer)
    };
    let sections =
        exercises.iter().enumerate().map(section).zip(exercises).map(|((title, answer), ready)| {
            let Ready { exercise, question, .. } = ready;
            Section {
                introduction: &exercise.introduction,
                title,
                question: question.text.text(),
                answer,
            }
        });
    handout(&Vec::from_iter(sections), &sheet.ending)
}

/// `languages` has those of each exercise.
pub fn json(sheet: &Sheet, exercises: &[Ready], languages: Vec<Value>, key: bool) -> Value {
    let name =
        exercises.first().and_then(|it| Path::new(it.exercise.block.source.name()).file_name());
    let entry = |((index, ready), languages): ((usize, &Ready), Value)| {
        let exercise = ready.exercise;
        json!({
            "line": exercise.line,
            "kind": exercise.kind.name(),
            "languages": languages,
            "points": super::grades::number(exercise.points),
            "question": ready.question.text.text(),
            "answer": ready.answer.as_ref().filter(|_| key),
            "markdown": lead(index, ready),
            "prose": tree(&prose::read(&format!("{}\n\n{}", exercise.introduction, title(index, ready)))),
        })
    };
    let entries: Value = exercises.iter().enumerate().zip(languages).map(entry).collect();
    json!({"name": name.map(|it| it.to_string_lossy()), "exercises": entries, "ending": sheet.ending.trim()})
}

/// Text is a string, and an element is a list that starts with its tag.
fn tree(parts: &[Prose]) -> Vec<Value> {
    let part = |part: &Prose| match part {
        Prose::Text(text) => json!(text),
        Prose::Element(tag, parts) => [json!(tag)].into_iter().chain(tree(parts)).collect(),
    };
    parts.iter().map(part).collect()
}
