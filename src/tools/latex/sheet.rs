//! A sheet of exercises as LaTeX.

use super::{derivation, escaped, is_in_the_font, listing, page, typewritten};
use crate::engine::Derivation;
use crate::tools::sheet::prose;
use crate::tools::sheet::prose::Prose;

/// A longer word may be broken anywhere, since it could run off the page.
const LONGEST_WORD: usize = 24;
/// The most lines that are left free for one answer. A page has about fifty.
const MOST_ROOM: usize = 40;
/// Lists are indented no further than this many levels.
const DEEPEST: usize = 6;

/// One exercise, with the Markdown before it.
pub(crate) struct Section<'a> {
    pub introduction: &'a str,
    pub title: String,
    pub question: &'a str,
    pub answer: Answer,
}

pub(crate) enum Answer {
    /// So many empty lines.
    Room(usize),
    Text(String),
    Derivation(Derivation),
}

pub(crate) fn handout(sections: &[Section], ending: &str) -> String {
    let mut paragraphs = Vec::new();
    for Section { introduction, title, question, answer } in sections {
        paragraphs.push(set(introduction));
        paragraphs.push(format!("\\filbreak{}\\nopagebreak", set(title)));
        paragraphs.extend(
            (!question.is_empty())
                .then(|| format!("\\nopagebreak{}\\par\\medskip", listing(question))),
        );
        match answer {
            Answer::Room(lines) => paragraphs
                .push(format!("\\nopagebreak\\vspace*{{{}\\baselineskip}}", lines.min(&MOST_ROOM))),
            Answer::Text(text) => {
                paragraphs.push(format!("\\textit{{Answer.}}\\par\\nopagebreak{}", listing(text)))
            }
            Answer::Derivation(tree) => {
                paragraphs.push("\\textit{Answer.}\\nopagebreak".into());
                paragraphs.extend(derivation::paragraphs(tree));
            }
        }
        paragraphs.push("\\bigskip".into());
    }
    page(paragraphs.into_iter().chain([set(ending)]))
}

fn set(markdown: &str) -> String {
    format!("{{\\normalsize {}}}", all(&prose::read(markdown), 0))
}

fn all(parts: &[Prose], depth: usize) -> String {
    parts.iter().map(|part| part_of(part, depth)).collect()
}

fn part_of(part: &Prose, depth: usize) -> String {
    let (tag, parts) = match part {
        Prose::Text(text) => return words(text, roman),
        Prose::Element(tag, parts) => (*tag, parts),
    };
    let indented = |text: String| {
        format!("\\par{{\\leftskip={}em {text}\\par}}\\smallskip\n", 2 * (depth + 1).min(DEEPEST))
    };
    let item = |(index, item): (usize, &Prose)| {
        let label = if tag == "ol" { format!("{}.", index + 1) } else { "$\\bullet$".into() };
        format!("\\leavevmode\\llap{{{label} }}{}\\par\n", part_of(item, depth + 1))
    };
    match tag {
        "h2" => format!("{{\\Large\\bfseries {}\\par}}\\nopagebreak\\medskip\n", all(parts, depth)),
        "h3" => {
            format!("{{\\large\\bfseries {}\\par}}\\nopagebreak\\smallskip\n", all(parts, depth))
        }
        "p" | "table" => format!("{}\\par\\smallskip\n", all(parts, depth)),
        "pre" => format!(
            "\\par{{\\leftskip=0pt\\footnotesize {}\\par}}\\smallskip\n",
            listing(&part.plain())
        ),
        "ol" | "ul" => indented(parts.iter().enumerate().map(item).collect()),
        "blockquote" => indented(all(parts, depth + 1)),
        "tr" => {
            Vec::from_iter(parts.iter().map(|cell| part_of(cell, depth))).join(" $\\mid$ ")
                + "\\par\n"
        }
        "em" => format!("{{\\itshape {}\\/}}", all(parts, depth)),
        "strong" => format!("{{\\bfseries {}}}", all(parts, depth)),
        "code" => format!("\\texttt{{{}}}", words(&part.plain(), |it| escaped(&it.to_string()))),
        "br" => "\\par\n".into(),
        "hr" => "\\par\\smallskip\\hrule\\smallskip\n".into(),
        _ => all(parts, depth),
    }
}

/// Only the typewriter font has every sign.
fn roman(character: char) -> String {
    match character {
        '“' => "``".into(),
        '”' => "''".into(),
        '‘' => "`".into(),
        '’' => "'".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        _ if is_in_the_font(character) && !"\\{}_^~<>|\"".contains(character) => {
            escaped(&character.to_string())
        }
        _ => typewritten(&character.to_string()),
    }
}

fn words(text: &str, letter: impl Fn(char) -> String) -> String {
    let word = |word: &str| {
        let between = if super::width(word) > LONGEST_WORD { "\\allowbreak{}" } else { "" };
        Vec::from_iter(word.chars().map(&letter)).join(between)
    };
    // A line to a word, since TeX refuses a very long line.
    Vec::from_iter(text.split(char::is_whitespace).map(word)).join("{}\n")
}
