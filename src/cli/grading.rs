//! `gamut grade`.

use std::path::{Path, PathBuf};

use super::arguments::{GradeFormat, Grading};
use super::console::{Done, Stop};
use super::progress::Progress;
use super::views::grades::{self, Grade};
use super::{App, input};
use crate::tools::sheet::{Copy, Question};

/// How many errors are kept of one answer. To draw each takes a pass over the copy.
const ERRORS: usize = 20;

impl App<'_> {
    pub(super) fn grade(&self, Grading { sheet: path, answers, format, bounds }: &Grading) -> Done {
        let limits = bounds.limits();
        self.with_sheet(path, false, &limits, |sheet, exercises| {
            let questions: Vec<Question> = exercises.iter().map(|ready| ready.question).collect();
            let (mut files, own) = (Vec::new(), path.canonicalize().ok());
            answers.iter().for_each(|answers| add_files(answers, true, &own, &mut files));
            if files.is_empty() {
                return Err(Stop::Usage("there is no file to grade in that folder".into()));
            }
            let (progress, count) = (Progress::new("files"), files.len() as u64);
            let grade = |(done, (file, problem)): (usize, (PathBuf, Option<String>))| {
                progress.show(done as u64, count);
                let read =
                    problem.map_or_else(|| input::read(&file).map_err(|it| it.to_string()), Err);
                let mut copy = match read {
                    Ok(source) => Copy::graded(&source, sheet, &questions, &limits),
                    Err(problem) => Copy::unreadable(file.display().to_string(), problem, sheet),
                };
                copy.marks.iter_mut().for_each(|mark| mark.errors.truncate(ERRORS));
                Grade::of(&copy)
            };
            let grades: Vec<Grade> = files.into_iter().enumerate().map(grade).collect();
            drop(progress);
            self.console.say(match format {
                GradeFormat::Gradescope => {
                    grades::gradescope(sheet, submission(&grades)?).to_string()
                }
                _ if self.console.json => grades::json(sheet, &grades).to_string(),
                GradeFormat::Csv => grades::csv(sheet, &grades),
                GradeFormat::Text => grades::text(sheet, &grades, self.console.style),
            })?;
            Ok(true)
        })
    }
}

/// The one file with answers in it. A student's folder may hold other files too.
fn submission(grades: &[Grade]) -> Result<&Grade, Stop> {
    match Vec::from_iter(grades.iter().filter(|grade| grade.problem.is_none()))[..] {
        [] => Ok(&grades[0]),
        [only] => Ok(only),
        [one, other, ..] => Err(Stop::Usage(format!(
            "Gradescope's results are for one student, but both `{}` and `{}` have answers",
            one.file, other.file
        ))),
    }
}

/// Adds each file under a path, with why it cannot be read if that is plain already. Within a
/// folder, hidden files and the `sheet` itself are passed over.
fn add_files(
    path: &Path,
    is_named: bool,
    sheet: &Option<PathBuf>,
    files: &mut Vec<(PathBuf, Option<String>)>,
) {
    let kind =
        if is_named { path.metadata() } else { path.symlink_metadata() }.map(|it| it.file_type());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if !is_named
        && (name.starts_with('.') || name == "__MACOSX" || path.canonicalize().ok() == *sheet)
    {
        return;
    }
    if !kind.as_ref().is_ok_and(|kind| kind.is_dir()) {
        // A pipe might never end, and a link could lead to the key or to another student's work.
        let is_odd = !is_named && kind.is_ok_and(|kind| !kind.is_file());
        return files.push((
            path.to_owned(),
            is_odd.then(|| "it is a link or a device, and no plain file".into()),
        ));
    }
    match path
        .read_dir()
        .and_then(|entries| entries.map(|it| Ok(it?.path())).collect::<Result<Vec<_>, _>>())
    {
        Ok(mut inner) => {
            inner.sort();
            inner.iter().for_each(|inner| add_files(inner, false, sheet, files));
        }
        Err(error) => {
            files.push((path.to_owned(), Some(format!("the folder cannot be read: {error}"))))
        }
    }
}
