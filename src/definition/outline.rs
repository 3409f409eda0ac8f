//! The sections of a language file, and the entries of each.

use super::{Errors, fail_if_any};
use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source};
use crate::syntax::is_bar;

const HEADINGS: [&str; 5] = ["language", "summary", "without", "clues", "example"];
/// The headings that only a calculus has.
pub(super) const CALCULUS_HEADINGS: [&str; 7] =
    ["grammar", "judgments", "functions", "programs", "rules", "properties", "comments"];

/// The headings that only a variant has.
pub(super) const VARIANT_HEADINGS: [&str; 6] =
    ["syntax", "types", "expressions", "commands", "typing", "evaluation"];
pub(super) const CLAUSES: [&str; 5] = ["is", "means", "binds", "precedence", "hidden"];

pub(super) struct Outline<'a> {
    pub name: Snippet<'a>,
    pub parent: Option<Snippet<'a>>,
    pub summary: Option<Snippet<'a>>,
    pub syntax: Option<Snippet<'a>>,
    pub without: Vec<Snippet<'a>>,
    pub clues: Vec<Snippet<'a>>,
    pub types: Vec<WrittenForm<'a>>,
    pub expressions: Vec<WrittenForm<'a>>,
    pub commands: Vec<WrittenForm<'a>>,
    /// The lines of each paragraph.
    pub typing: Vec<Vec<Snippet<'a>>>,
    /// The same, where a rule that goes on over several lines counts as one.
    pub evaluation: Vec<Vec<Snippet<'a>>>,
    /// Each title, with its program.
    pub examples: Vec<(Snippet<'a>, Snippet<'a>)>,
    /// All that stands under the heading of each example, with its comments.
    pub example_bodies: Vec<Snippet<'a>>,
    /// The heading of each section, as it is meant and as it is written.
    pub headings: Vec<(String, Snippet<'a>)>,
    /// The lines of the sections of a calculus, each with its heading.
    lines: Vec<(String, Snippet<'a>)>,
}

/// A form.
pub(super) struct WrittenForm<'a> {
    pub pattern: Snippet<'a>,
    /// The first word of each line under it, and the rest.
    pub clauses: Vec<(Snippet<'a>, Snippet<'a>)>,
}

pub(super) fn malformed(message: impl Into<String>, place: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, place.span, label)
}

/// A line as the fixed sentences are spelt: in small letters, with single spaces and no full stop.
pub(super) fn as_sentence(line: Snippet) -> String {
    Vec::from_iter(line.text().trim_end_matches('.').split_whitespace()).join(" ").to_lowercase()
}

/// The name of the language, and of the one that it extends.
pub(super) fn title(source: &Source) -> Result<(Snippet<'_>, Option<Snippet<'_>>), Diagnostic> {
    let mut lines = Snippet::whole(source).lines().map(Snippet::trimmed);
    let line = lines.find(|line| !line.is_empty()).unwrap_or(Snippet::whole(source).part(0..0));
    let (word, rest) = line.first_word();
    let (name, rest) = rest.first_word();
    let (extends, parent) = rest.first_word();
    if !word.text().trim_end_matches(':').eq_ignore_ascii_case("language") || name.is_empty() {
        return Err(malformed(
            "a language file starts with `language NAME`",
            line,
            "expected `language NAME`, or `language NAME extends OTHER`",
        ));
    }
    if !rest.is_empty() && (!extends.text().eq_ignore_ascii_case("extends") || parent.is_empty()) {
        let message = "only `extends OTHER` may follow the name, which is one word";
        return Err(malformed(message, rest, "here"));
    }
    Ok((name, (!rest.is_empty()).then_some(parent)))
}

impl<'a> Outline<'a> {
    pub fn read(source: &'a Source) -> Result<Self, Errors> {
        let lines: Vec<Snippet> =
            Snippet::whole(source).lines().skip_while(|line| line.trimmed().is_empty()).collect();
        // A file that is pasted into other text may be indented as a whole.
        let margin = lines.first().map_or(0, |&first| first.indent());
        let mut sections =
            lines.chunk_by(|_, &next| next.trimmed().is_empty() || next.indent() > margin);
        let first = sections.next().unwrap_or_default();
        let (name, parent) = title(source).map_err(|error| vec![error])?;
        let mut outline = Self {
            name,
            parent,
            summary: None,
            syntax: None,
            without: Vec::new(),
            clues: Vec::new(),
            types: Vec::new(),
            expressions: Vec::new(),
            commands: Vec::new(),
            typing: Vec::new(),
            evaluation: Vec::new(),
            examples: Vec::new(),
            example_bodies: Vec::new(),
            headings: Vec::new(),
            lines: Vec::new(),
        };
        let mut errors = Vec::from_iter(nothing_under(first).err());
        errors.extend(sections.filter_map(|section| outline.add(section).err()));
        fail_if_any(errors).map(|()| outline)
    }

    fn all_lines(&self, heading: &str) -> Vec<Snippet<'a>> {
        self.lines.iter().filter(|(own, _)| own == heading).map(|&(_, line)| line).collect()
    }

    /// The lines of a section of a calculus that are not empty.
    pub fn lines(&self, heading: &str) -> Vec<Snippet<'a>> {
        self.all_lines(heading).into_iter().filter(|line| !line.trimmed().is_empty()).collect()
    }

    /// The same in paragraphs, where a rule that goes on over several lines counts as one.
    pub fn paragraphs(&self, heading: &str) -> Vec<Vec<Snippet<'a>>> {
        let mut all = Vec::new();
        for lines in self.all_lines(heading).split(|line| line.trimmed().is_empty()) {
            join_lines(lines, &mut None, &mut all);
        }
        all
    }

    fn add(&mut self, section: &[Snippet<'a>]) -> Result<(), Diagnostic> {
        let ((heading, rest), body) = (section[0].trimmed().first_word(), &section[1..]);
        let filled = || body.iter().copied().filter(|line| !line.trimmed().is_empty());
        let words = || filled().chain([rest]).flat_map(|line| line.split(&[",", " ", "\t"]));
        let paragraphs =
            || body.split(|line| line.trimmed().is_empty()).filter(|it| !it.is_empty());
        let meant =
            heading.text().trim_end_matches(':').to_lowercase().replace("judgements", "judgments");
        self.headings.push((meant.clone(), heading));
        let is_of_a_calculus = CALCULUS_HEADINGS.contains(&meant.as_str());
        match meant.as_str() {
            "comments" => {
                self.lines.extend(filled().chain([rest]).map(|line| (meant.clone(), line)))
            }
            _ if (is_of_a_calculus || VARIANT_HEADINGS[1..].contains(&meant.as_str()))
                && !rest.is_empty() =>
            {
                return Err(malformed(
                    format!("{} stands alone on its line", quoted(heading.text())),
                    rest,
                    "indent this on the next line",
                ));
            }
            _ if is_of_a_calculus => {
                self.lines.extend(body.iter().chain([&rest]).map(|&it| (meant.clone(), it)))
            }
            "summary" => self.summary = nothing_under(section).map(|()| Some(rest))?,
            "syntax" => self.syntax = nothing_under(section).map(|()| Some(rest))?,
            "without" => self.without.extend(words()),
            "clues" => self.clues.extend(words()),
            "types" => self.types.extend(entries(filled())?),
            "expressions" => self.expressions.extend(entries(filled())?),
            "commands" => self.commands.extend(entries(filled())?),
            "typing" => {
                let trimmed =
                    |lines: &[Snippet<'a>]| lines.iter().map(|line| line.trimmed()).collect();
                self.typing.extend(paragraphs().map(trimmed));
            }
            "evaluation" => {
                let mut margin = None;
                paragraphs().for_each(|lines| join_lines(lines, &mut margin, &mut self.evaluation));
            }
            "example" => {
                let program = filled().reduce(Snippet::to).ok_or_else(|| {
                    malformed("this example has no program", heading, "indent one under this")
                })?;
                self.examples.push((if rest.is_empty() { heading } else { rest }, program));
                self.example_bodies.push(body[0].to(body[body.len() - 1]));
            }
            "language" => {
                return Err(malformed("a file defines one language", heading, "this is a second"));
            }
            _ => {
                let word = heading.text().trim_end_matches(':');
                let all = [&HEADINGS[..], &VARIANT_HEADINGS, &CALCULUS_HEADINGS].concat();
                let help = suggestion(word, all.iter().copied()).unwrap_or_else(|| {
                    format!(
                        "the lines of a section are indented. The headings are: {}",
                        all.join(", ")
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

/// Adds a paragraph, in which a line that is indented beyond the `margin` of the rule before it goes
/// on with that rule. Around a bar, lines are indented only to be centred.
fn join_lines<'a>(
    lines: &[Snippet<'a>],
    margin: &mut Option<usize>,
    all: &mut Vec<Vec<Snippet<'a>>>,
) {
    let has_a_bar = lines.iter().any(|line| is_bar(line.trimmed()));
    all.push(Vec::new());
    for &line in lines {
        let goes_on = !has_a_bar && margin.is_some_and(|margin| line.indent() > margin);
        match all.iter_mut().rev().find_map(|rules| rules.last_mut()).filter(|_| goes_on) {
            Some(rule) => *rule = rule.to(line.trimmed()),
            None => {
                *margin = (!has_a_bar).then(|| line.indent());
                all.last_mut().into_iter().for_each(|rules| rules.push(line.trimmed()));
            }
        }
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

fn entries<'a>(
    lines: impl Iterator<Item = Snippet<'a>>,
) -> Result<Vec<WrittenForm<'a>>, Diagnostic> {
    let (mut entries, mut margin) = (Vec::<WrittenForm>::new(), 0);
    for line in lines {
        let (word, rest) = line.trimmed().first_word();
        // A form may well start with `hidden`.
        let (lowered, is_under) =
            (word.text().to_lowercase(), !entries.is_empty() && line.indent() > margin);
        let is_clause = CLAUSES.contains(&lowered.as_str())
            && (lowered == word.text() || is_under)
            && (lowered != "hidden" || rest.is_empty() && line.indent() > margin);
        match entries.last_mut() {
            Some(entry) if is_clause => entry.clauses.push((word, rest)),
            Some(entry) if line.indent() > margin => {
                match entry
                    .clauses
                    .last_mut()
                    .filter(|(word, _)| word.text().eq_ignore_ascii_case("means"))
                {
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
                margin = line.indent();
                entries.push(WrittenForm { pattern: line.trimmed(), clauses: Vec::new() });
            }
        }
    }
    Ok(entries)
}

/// A program without the margin that all its lines share.
/// A line that starts with `//` is a comment of the file, unless the language `has_slashes` for its own.
pub(super) fn unindented(program: Snippet, has_slashes: bool) -> String {
    let is_code = |line: &Snippet| {
        !line.trimmed().is_empty()
            && (has_slashes && line.indent() > 0 || !line.trimmed().text().starts_with("//"))
    };
    let margin = program.lines().filter(is_code).map(Snippet::indent).min().unwrap_or(0);
    let line = |line: Snippet| {
        if !is_code(&line) {
            return "\n".to_owned();
        }
        format!("{:1$}{2}\n", "", line.indent().saturating_sub(margin), line.trimmed().text())
    };
    program.lines().map(line).collect()
}

pub(super) fn unknown(message: String, place: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::UnknownInDefinition, message, place.span, label)
}
