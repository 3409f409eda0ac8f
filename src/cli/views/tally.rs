//! What became of the tests, as text and as JSON.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use crate::cli::console::{Ink, Style, printable};
use crate::diagnostic::wording::{counted, cut, listed, one_line, quoted, wrapped};

/// How many places the text shows for one reason.
const PLACES: usize = 6;

#[derive(Default)]
pub struct Tally {
    pub passes: Vec<Pass>,
    pub failures: Vec<Failure>,
    pub skips: Vec<Remark>,
    pub ignored: Vec<Remark>,
    /// The files that seem to be in another language.
    pub hints: Vec<Remark>,
    /// The language that was picked for each file that needed one.
    pub choices: Vec<Remark>,
}

/// Something that is said of a place.
pub struct Remark {
    file: String,
    pub line: usize,
    text: String,
}

pub struct Pass {
    pub place: Remark,
    pub name: Option<String>,
    /// Whether only a part of the answer was compared.
    pub is_partial: bool,
}

pub struct Failure {
    /// With what was found there.
    pub place: Remark,
    pub name: Option<String>,
    /// The program, unless it is the whole file.
    pub program: Option<String>,
    pub expected: String,
    /// The language, and the form of the program that it lacks.
    pub lack: Option<(String, String)>,
}

impl Remark {
    pub fn new(file: &Path, line: usize, text: &str) -> Self {
        Self { file: file.display().to_string(), line, text: text.to_owned() }
    }
}

impl Tally {
    pub fn json(&self) -> Value {
        let failure = |Failure { place, name, program, expected, .. }: &Failure| {
            let Remark { file, line, text } = place;
            json!({"file": file, "line": line, "name": name, "program": program, "expected": expected, "found": text})
        };
        let pass = |Pass { place, name, is_partial }: &Pass| json!({"file": place.file, "line": place.line, "name": name, "partial": is_partial});
        let remarks = |remarks: &[Remark]| -> Value {
            remarks
                .iter()
                .map(|it| json!({"file": it.file, "line": it.line, "reason": it.text}))
                .collect()
        };
        json!({
            "passed": self.passes.len(),
            "passes": self.passes.iter().map(pass).collect::<Value>(),
            "languages": self.choices.iter().map(|it| json!({"file": it.file, "lang": it.text})).collect::<Value>(),
            "failed": self.failures.len(),
            "skipped": self.skips.len(),
            "failures": self.failures.iter().map(failure).collect::<Value>(),
            "skips": remarks(&self.skips),
            "ignored": remarks(&self.ignored),
            "hints": remarks(&self.hints),
        })
    }

    pub fn text(&self, style: Style) -> String {
        let hint = |Remark { file, text, .. }: &Remark| {
            format!(
                "{} {}\n{}",
                style.paint(Ink::Cyan, "HINT"),
                printable(file),
                paragraph(text, style)
            )
        };
        let (unread, others): (Vec<_>, Vec<_>) =
            self.failures.iter().partition(|it| it.lack.is_some());
        let mut blocks = by_reason(&self.choices, "LANG", "file", style);
        blocks.extend(others.into_iter().map(|it| described(it, style)));
        let by_file = unread.chunk_by(|one, other| one.place.file == other.place.file);
        blocks.extend(by_file.map(|same| match same {
            [only] => described(only, style),
            several => lacks(several, style),
        }));
        blocks.extend(by_reason(&self.skips, "SKIP", "test", style));
        blocks.extend(by_reason(&self.ignored, "IGNORE", "file", style));
        blocks.extend(self.hints.iter().map(hint));
        let (passed, failed, skipped) = (self.passes.len(), self.failures.len(), self.skips.len());
        let partial = self.passes.iter().filter(|pass| pass.is_partial).count();
        let caveat = format!(
            "Of the passes, {partial} compared only a part of the answer: its kind, or that it is an error.\n"
        );
        let caveat = if partial > 0 {
            wrapped(caveat.trim_end(), style.width) + "\n"
        } else {
            String::new()
        };
        blocks.push(format!("{caveat}{passed} passed, {failed} failed, {skipped} skipped"));
        blocks.join("\n\n")
    }
}

fn described(Failure { place, name, program, expected, .. }: &Failure, style: Style) -> String {
    let name = name.as_ref().map(|name| format!(" {}", cut(name, 60))).unwrap_or_default();
    let program = program.as_ref().map(|text| one_line(text, 200));
    let lines =
        [("program", program.as_ref()), ("expected", Some(expected)), ("found", Some(&place.text))];
    let lines = lines
        .into_iter()
        .filter_map(|(label, text)| Some(format!("\n  {label:9} {}", printable(text?))));
    let place = printable(&format!("{}:{}{name}", place.file, place.line));
    format!("{} {place}{}", style.paint(Ink::Red, "FAIL"), lines.collect::<String>())
}

/// One block for the tests of a file whose forms the language lacks.
fn lacks(failures: &[&Failure], style: Style) -> String {
    let lacks = Vec::from_iter(failures.iter().filter_map(|failure| failure.lack.as_ref()));
    let forms = IndexSet::<_>::from_iter(lacks.iter().map(|(_, form)| quoted(form)));
    let places = Vec::from_iter(failures.iter().map(|failure| &failure.place));
    let reason =
        format!("{} lacks their forms, at {}", lacks[0].0, listed(&Vec::from_iter(forms), "and"));
    format!(
        "{} {}: {}\n{}",
        style.paint(Ink::Red, "FAIL"),
        counted(failures.len(), "test"),
        printable(&reason),
        paragraph(&first_places(&places, "test"), style)
    )
}

/// One block for each reason, with its first few places.
fn by_reason(remarks: &[Remark], heading: &str, noun: &str, style: Style) -> Vec<String> {
    let mut groups: IndexMap<&str, Vec<&Remark>> = IndexMap::new();
    remarks.iter().for_each(|remark| groups.entry(&remark.text).or_default().push(remark));
    let block = |(reason, group): (&str, Vec<&Remark>)| {
        let title = format!(
            "{} {}: {}",
            style.paint(Ink::Faint, heading),
            counted(group.len(), noun),
            printable(reason)
        );
        format!("{title}\n{}", paragraph(&first_places(&group, noun), style))
    };
    groups.into_iter().map(block).collect()
}

fn first_places(group: &[&Remark], noun: &str) -> String {
    let in_file = |same: &[&Remark]| {
        let lines: Vec<String> = same.iter().map(|it| it.line.to_string()).collect();
        let is_whole_file = noun == "file" && same[0].line == 1;
        if is_whole_file {
            same[0].file.clone()
        } else {
            format!("{}:{}", same[0].file, lines.join(", "))
        }
    };
    let shown = &group[..group.len().min(PLACES)];
    let mut places: Vec<String> =
        shown.chunk_by(|one, other| one.file == other.file).map(in_file).collect();
    places.extend(
        (group.len() > PLACES)
            .then(|| format!("and {} more, which --json lists", group.len() - PLACES)),
    );
    places.join("; ")
}

fn paragraph(text: &str, style: Style) -> String {
    super::indented(&wrapped(&printable(text), style.width - 2), 2)
}
