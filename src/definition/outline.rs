//! The sections of a language file, and the entries of each.

use super::{Errors, unless};
use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source};

const HEADINGS: [&str; 10] = [
    "language",
    "summary",
    "syntax",
    "without",
    "types",
    "expressions",
    "commands",
    "typing",
    "evaluation",
    "example",
];
const CLAUSES: [&str; 5] = ["is", "means", "binds", "precedence", "hidden"];

pub(super) struct Outline<'a> {
    pub name: Snippet<'a>,
    pub parent: Option<Snippet<'a>>,
    pub summary: Option<Snippet<'a>>,
    pub syntax: Option<Snippet<'a>>,
    pub without: Vec<Snippet<'a>>,
    pub types: Vec<Entry<'a>>,
    pub expressions: Vec<Entry<'a>>,
    pub commands: Vec<Entry<'a>>,
    /// The lines of each paragraph.
    pub typing: Vec<Vec<Snippet<'a>>>,
    pub evaluation: Vec<Snippet<'a>>,
    /// Each title, with its program.
    pub examples: Vec<(Snippet<'a>, Snippet<'a>)>,
}

/// A form.
pub(super) struct Entry<'a> {
    pub pattern: Snippet<'a>,
    /// The first word of each line under it, and the rest.
    pub clauses: Vec<(Snippet<'a>, Snippet<'a>)>,
}

pub(super) fn malformed(message: impl Into<String>, place: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, place.span, label)
}

/// The columns before the text of a line.
fn indent(line: Snippet) -> usize {
    let margin = &line.text()[..line.trimmed().span.start() - line.span.start()];
    margin.chars().map(|it| if it == '\t' { 8 } else { usize::from(it.is_whitespace()) }).sum()
}

impl<'a> Outline<'a> {
    pub fn read(source: &'a Source) -> Result<Self, Errors> {
        let lines: Vec<Snippet> =
            Snippet::whole(source).lines().skip_while(|line| line.trimmed().is_empty()).collect();
        // A file that is pasted into other text may be indented as a whole.
        let margin = lines.first().map_or(0, |&first| indent(first));
        let mut sections =
            lines.chunk_by(|_, &next| next.trimmed().is_empty() || indent(next) > margin);
        let first = sections.next().unwrap_or_default();
        let mut outline = Self::titled(
            first.first().map_or(Snippet::whole(source).part(0..0), |it| it.trimmed()),
        )
        .map_err(|error| vec![error])?;
        let mut errors = Vec::from_iter(nothing_under(first).err());
        errors.extend(sections.filter_map(|section| outline.add(section).err()));
        unless(errors).map(|()| outline)
    }

    fn titled(line: Snippet<'a>) -> Result<Self, Diagnostic> {
        let (word, rest) = line.first_word();
        let (name, rest) = rest.first_word();
        let (extends, parent) = rest.first_word();
        if word.text() != "language" || name.is_empty() {
            return Err(malformed(
                "a language file starts with `language NAME`",
                line,
                "expected `language NAME`, or `language NAME extends OTHER`",
            ));
        }
        if !rest.is_empty() && (extends.text() != "extends" || parent.is_empty()) {
            return Err(malformed(
                "only `extends OTHER` may follow the name, which is one word",
                rest,
                "here",
            ));
        }
        let parent = (!rest.is_empty()).then_some(parent);
        let (without, types, expressions, commands, typing, evaluation, examples) =
            Default::default();
        Ok(Self {
            name,
            parent,
            summary: None,
            syntax: None,
            without,
            types,
            expressions,
            commands,
            typing,
            evaluation,
            examples,
        })
    }

    fn add(&mut self, section: &[Snippet<'a>]) -> Result<(), Diagnostic> {
        let ((heading, rest), body) = (section[0].trimmed().first_word(), &section[1..]);
        let filled = || body.iter().copied().filter(|line| !line.trimmed().is_empty());
        match heading.text().trim_end_matches(':') {
            "types" | "expressions" | "commands" | "typing" | "evaluation" if !rest.is_empty() => {
                return Err(malformed(
                    format!("{} stands alone on its line", quoted(heading.text())),
                    rest,
                    "indent this on the next line",
                ));
            }
            "summary" => self.summary = nothing_under(section).map(|()| Some(rest))?,
            "syntax" => self.syntax = nothing_under(section).map(|()| Some(rest))?,
            "without" => self
                .without
                .extend(filled().chain([rest]).flat_map(|line| line.split(&[",", " ", "\t"]))),
            "types" => self.types.extend(entries(filled())?),
            "expressions" => self.expressions.extend(entries(filled())?),
            "commands" => self.commands.extend(entries(filled())?),
            "typing" => {
                let paragraphs =
                    body.split(|line| line.trimmed().is_empty()).filter(|lines| !lines.is_empty());
                self.typing.extend(
                    paragraphs.map(|lines| lines.iter().map(|line| line.trimmed()).collect()),
                );
            }
            "evaluation" => {
                let mut rules: Vec<(usize, Snippet)> = Vec::new();
                for line in filled() {
                    match rules.last_mut().filter(|(margin, _)| indent(line) > *margin) {
                        Some((_, rule)) => *rule = rule.to(line.trimmed()),
                        None => rules.push((indent(line), line.trimmed())),
                    }
                }
                self.evaluation.extend(rules.into_iter().map(|(_, rule)| rule));
            }
            "example" => {
                let program = filled().reduce(Snippet::to).ok_or_else(|| {
                    malformed("this example has no program", heading, "indent one under this")
                })?;
                self.examples.push((if rest.is_empty() { heading } else { rest }, program));
            }
            "language" => {
                return Err(malformed("a file defines one language", heading, "this is a second"));
            }
            word => {
                let help = suggestion(word, HEADINGS).unwrap_or_else(|| {
                    format!(
                        "the lines of a section are indented. The headings are: {}",
                        HEADINGS.join(", ")
                    )
                });
                return Err(malformed(
                    format!("{} is no heading", quoted(word)),
                    heading,
                    "only a heading starts at the margin",
                )
                .with_help(help));
            }
        }
        Ok(())
    }
}

fn nothing_under(section: &[Snippet]) -> Result<(), Diagnostic> {
    match section.iter().skip(1).map(|line| line.trimmed()).find(|line| !line.is_empty()) {
        Some(line) => Err(malformed(
            "this line is indented, but is in no section",
            line,
            "a heading starts at the margin",
        )),
        None => Ok(()),
    }
}

fn entries<'a>(lines: impl Iterator<Item = Snippet<'a>>) -> Result<Vec<Entry<'a>>, Diagnostic> {
    let (mut entries, mut margin) = (Vec::<Entry>::new(), 0);
    for line in lines {
        let (word, rest) = line.trimmed().first_word();
        // A form may well start with `hidden`.
        let is_clause = CLAUSES.contains(&word.text())
            && (word.text() != "hidden" || rest.is_empty() && indent(line) > margin);
        match entries.last_mut() {
            Some(entry) if is_clause => entry.clauses.push((word, rest)),
            Some(entry) if indent(line) > margin => {
                match entry.clauses.last_mut().filter(|(word, _)| word.text() == "means") {
                    Some((_, term)) => *term = term.to(line).trimmed(),
                    None => {
                        let message = "a line under a form starts with `is`, `means`, `binds`, `precedence` or `hidden`";
                        return Err(malformed(message, word, "not one of those")
                            .with_help(suggestion(word.text(), CLAUSES)));
                    }
                }
            }
            None if is_clause => {
                return Err(malformed("this is under no form", word, "a pattern must come first"));
            }
            _ => {
                margin = indent(line);
                entries.push(Entry { pattern: line.trimmed(), clauses: Vec::new() });
            }
        }
    }
    Ok(entries)
}

/// A program without the margin that all its lines share.
pub(super) fn unindented(program: Snippet) -> String {
    let margin =
        program.lines().filter(|line| !line.trimmed().is_empty()).map(indent).min().unwrap_or(0);
    let line = |line: Snippet| {
        format!("{:1$}{2}\n", "", indent(line).saturating_sub(margin), line.trimmed().text())
    };
    program.lines().map(line).collect()
}
