//! The scores of a class: as a table, as CSV, as JSON, and as Gradescope's `results.json`.

use serde_json::{Value, json};

use super::table;
use crate::cli::console::{Style, printable};
use crate::diagnostic::wording::counted;
use crate::tools::json::errors;
use crate::tools::sheet::{Copy, Mark, Sheet};

/// With more exercises than this, the table has only the totals.
const COLUMNS: usize = 12;

/// What is kept of a graded copy. A class's texts could fill the memory.
pub struct Grade {
    pub file: String,
    pub score: f64,
    pub problem: Option<String>,
    /// The score of each exercise, and its errors as JSON.
    pub marks: Vec<(f64, Value)>,
}

impl Grade {
    pub fn of(copy: &Copy) -> Self {
        let mark = |mark: &Mark| (mark.score, errors(&mark.errors, &copy.source));
        let (file, problem) = (copy.source.name().to_owned(), copy.problem.clone());
        Self { file, score: copy.score(), problem, marks: copy.marks.iter().map(mark).collect() }
    }

    /// The reports on one exercise, or why the copy has none.
    fn reports(&self, index: usize) -> String {
        let errors = self.marks[index].1.as_array().into_iter().flatten();
        let reports = errors.filter_map(|error| error["report"].as_str());
        self.problem.iter().map(String::as_str).chain(reports).collect()
    }
}

/// Sums of tenths are not exact, so they are rounded.
pub fn points(score: f64) -> String {
    ((score * 1e6).round() / 1e6).to_string()
}

/// A whole number of points is an integer.
pub fn number(score: f64) -> Value {
    serde_json::from_str(&points(score)).unwrap_or_default()
}

pub fn text(sheet: &Sheet, grades: &[Grade], style: Style) -> String {
    let count = Some(sheet.exercises.len()).filter(|&count| count <= COLUMNS).unwrap_or(0);
    let heading = ["file".to_owned()].into_iter().chain((1..=count).map(|it| it.to_string()));
    let row = |grade: &Grade| {
        let marks = grade.marks.iter().take(count).map(|(score, _)| points(*score));
        let total = format!("{} of {}", points(grade.score), points(sheet.points()));
        [printable(&grade.file)].into_iter().chain(marks).chain([total]).collect()
    };
    let rows =
        [heading.chain(["score".into()]).collect()].into_iter().chain(grades.iter().map(row));
    // A name that is broken over lines could not be searched for.
    let mut parts = vec![table(rows, style.width.max(10_000))];
    let problem = |grade: &Grade| {
        Some(format!("{} scores nothing: {}", printable(&grade.file), grade.problem.as_ref()?))
    };
    parts.push(Vec::from_iter(grades.iter().filter_map(problem)).join("\n"));
    match grades {
        [only] if only.problem.is_none() => {
            parts.extend((0..only.marks.len()).filter_map(|index| {
                let reports = Some(only.reports(index)).filter(|it| !it.is_empty())?;
                Some(format!("Exercise {}:\n{}", index + 1, reports.trim_end()))
            }))
        }
        [_, _, ..] => {
            let mean = grades.iter().map(|grade| grade.score).sum::<f64>() / grades.len() as f64;
            let files = counted(grades.len(), "file");
            parts.push(format!(
                "{files}, with a mean of {mean:.1}. Grade one alone to see its reports."
            ));
        }
        _ => {}
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

pub fn csv(sheet: &Sheet, grades: &[Grade]) -> String {
    let exercises = (1..=sheet.exercises.len()).map(|number| format!(",exercise {number}"));
    let row = |grade: &Grade| {
        let marks =
            String::from_iter(grade.marks.iter().map(|(score, _)| format!(",{}", points(*score))));
        let (file, problem) =
            (cell(&grade.file), cell(grade.problem.as_deref().unwrap_or_default()));
        format!("\n{file},{},{}{marks},{problem}", points(grade.score), points(sheet.points()))
    };
    format!(
        "file,score,possible{},problem{}",
        String::from_iter(exercises),
        String::from_iter(grades.iter().map(row))
    )
}

/// A spreadsheet runs a cell that starts with one of these signs, even in quotes.
fn cell(text: &str) -> String {
    let text = printable(text).replace('\t', " ");
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match text.contains([',', '"', ';']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

pub fn json(sheet: &Sheet, grades: &[Grade]) -> Value {
    let student = |grade: &Grade| {
        let exercises = sheet.exercises.iter().zip(&grade.marks).map(|(exercise, (score, errors))| {
            json!({"line": exercise.line, "score": number(*score), "possible": number(exercise.points), "errors": errors})
        });
        json!({
            "file": grade.file,
            "score": number(grade.score),
            "possible": number(sheet.points()),
            "problem": grade.problem,
            "exercises": exercises.collect::<Value>(),
        })
    };
    json!({"students": grades.iter().map(student).collect::<Value>()})
}

pub fn gradescope(sheet: &Sheet, grade: &Grade) -> Value {
    let tests = sheet.exercises.iter().zip(&grade.marks).enumerate().map(|(index, (exercise, (score, _)))| {
        json!({
            "name": format!("Exercise {} ({})", index + 1, exercise.kind.name()),
            "score": number(*score),
            "max_score": number(exercise.points),
            "output": Some(grade.reports(index)).filter(|it| !it.is_empty()).unwrap_or("Right.".into()),
            "output_format": "text",
        })
    });
    json!({"score": number(grade.score), "tests": tests.collect::<Value>()})
}
