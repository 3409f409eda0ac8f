//! The `types` and `expressions` of a language file, and what it goes `without`.

use super::changes::{Changes, Meaning, NewForm};
use super::outline::{Entry, Outline, malformed};
use super::parts::declared;
use super::{Errors, sifted, unless};
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::language::Tables;
use crate::source::Snippet;
use crate::syntax::{FormFault, Notation, RewriteReader, mended, slots_of};
use crate::term::{Construct, Sort, built_in};
use crate::{Precedence, Syntax};

/// A pattern may be this many bytes long.
const LONGEST: usize = 300;

pub(super) struct Form<'a> {
    place: Snippet<'a>,
    pattern: String,
    construct: &'static Construct,
    /// If it is a shorthand: what follows `means`, and where that goes once it is read.
    meaning: Option<(Snippet<'a>, Meaning)>,
    precedence: Option<Precedence>,
    is_hidden: bool,
}

pub(super) fn unknown(message: String, place: Snippet, label: &str) -> Diagnostic {
    Diagnostic::new(Code::UnknownInDefinition, message, place.span, label)
}

/// Reads the forms, and adds them to `changes`.
pub(super) fn read<'a>(
    outline: &Outline<'a>,
    changes: &mut Changes,
) -> Result<Vec<Form<'a>>, Errors> {
    let (inherited, mut errors) = (Notation::new(changes.grammar().for_rules()), Vec::new());
    changes.dropped =
        sifted(outline.without.iter().map(|&word| patterns_called(word, &inherited)), &mut errors)
            .concat();
    let mut all = Vec::new();
    for (sort, entries, is_command) in [
        (Sort::Type, &outline.types, false),
        (Sort::Expression, &outline.expressions, false),
        (Sort::Expression, &outline.commands, true),
    ] {
        let forms =
            sifted(entries.iter().map(|entry| Form::of(entry, sort, &inherited)), &mut errors);
        changes.forms.extend(forms.iter().map(|form| NewForm {
            pattern: form.pattern.clone(),
            construct: form.construct,
            meaning: form.meaning.clone().map(|(_, cell)| cell),
            precedence: form.precedence,
            is_command,
            is_hidden: form.is_hidden,
        }));
        all.extend(forms);
    }
    unless(errors).map(|()| all)
}

fn patterns_called(word: Snippet, notation: &Notation) -> Result<Vec<String>, Diagnostic> {
    let patterns: Vec<String> = notation
        .forms_called(&mended(word.text()))
        .iter()
        .map(|form| form.pattern.clone())
        .collect();
    if patterns.is_empty() {
        let help = suggestion(
            word.text(),
            notation.heads(Sort::Expression).chain(notation.heads(Sort::Type)),
        );
        return Err(unknown(
            format!("there is no form {} to go without", quoted(word.text())),
            word,
            "no inherited form has this keyword",
        )
        .with_help(help));
    }
    Ok(patterns)
}

/// Reports the forms that `notation` could not take, and then reads what each shorthand means.
pub(super) fn read_meanings(forms: &[Form], notation: &Notation) -> Result<(), Errors> {
    let fault = |fault: &FormFault| {
        let own = forms.iter().rfind(|form| form.pattern == fault.pattern)?;
        let error = |code, label| {
            Diagnostic::new(
                code,
                format!("this form is wrong: {}", fault.problem),
                own.place.span,
                label,
            )
        };
        let Some(rival) = &fault.rival else {
            return Some(error(Code::MalformedDefinition, "this pattern"));
        };
        let error = error(Code::FaultyDefinition, "a program could not tell this from the other");
        Some(
            match forms
                .iter()
                .find(|form| form.pattern == *rival && form.place.span != own.place.span)
            {
                Some(other) => error.with_label(other.place.span, "the other"),
                None => error.with_help(format!(
                    "the other is inherited; `without {}` drops it",
                    keyword_in(rival)
                )),
            },
        )
    };
    unless(notation.faults.iter().filter_map(fault).collect())?;
    // A shorthand that has failed cannot be used, so one error is all that can be told.
    for form in forms {
        let Some((text, cell)) = &form.meaning else { continue };
        let mut reader = RewriteReader::new(notation);
        let left = reader.parts(form.construct.parts, None);
        let rewrite = reader.rewrite(form.construct, left, *text).map_err(|error| vec![error])?;
        cell.get_or_init(|| rewrite);
    }
    Ok(())
}

/// The first word of a pattern that is no slot.
fn keyword_in(pattern: &str) -> &str {
    let words = pattern.split(|it: char| it.is_whitespace() || "()[]{}".contains(it));
    let mut keywords =
        words.map(|word| slots_of(word).next().map_or(word, |(at, _)| &word[..at - 1]));
    keywords.find(|word| !word.is_empty() && *word != "...").unwrap_or("call")
}

impl<'a> Form<'a> {
    fn of(entry: &Entry<'a>, sort: Sort, inherited: &Notation) -> Result<Self, Diagnostic> {
        let (place, pattern) = (entry.pattern, mended(entry.pattern.text()).replace('…', "..."));
        if pattern.len() > LONGEST {
            return Err(Diagnostic::new(
                Code::DefinitionSize,
                format!("a pattern may be at most {LONGEST} bytes long"),
                place.span,
                "this is longer",
            ));
        }
        let (binds, mut others): (Vec<_>, Vec<_>) =
            entry.clauses.iter().copied().partition(|(word, _)| word.text() == "binds");
        let levels = others.extract_if(.., |(word, _)| word.text() == "precedence");
        let precedence = levels.last().map(|(_, text)| precedence(text)).transpose()?;
        let hidden = others.extract_if(.., |(word, _)| word.text() == "hidden").last();
        if let Some((word, _)) = hidden
            && (sort == Sort::Type || others.iter().any(|(word, _)| word.text() == "means"))
        {
            return Err(malformed(
                "a type or a shorthand cannot be hidden",
                word,
                "leave this out",
            ));
        }
        let (construct, meaning) = match others[..] {
            [_, (second, _), ..] => {
                return Err(malformed(
                    "a form has only one `is` or `means`",
                    second,
                    "this is a second",
                ));
            }
            [(word, name)] if word.text() == "is" => {
                if let Some(&(word, _)) = binds.first() {
                    return Err(malformed(
                        "a form that `is` a construct binds what that one does",
                        word,
                        "leave this out",
                    ));
                }
                (borrowed(name, place, sort, inherited)?, None)
            }
            _ => {
                let binds: Vec<Snippet> = binds.into_iter().map(|(_, rest)| rest).collect();
                let meaning = others.first().map(|&(_, term)| (term, Meaning::default()));
                // Shorthands of one shape may mean different things, and are never shared.
                let name = meaning.as_ref().map_or(keyword_in(&pattern).to_owned(), |(term, _)| {
                    format!("{pattern} {}", term.text())
                });
                (declared(place, &pattern, &name, sort, &binds)?, meaning)
            }
        };
        Ok(Self { place, pattern, construct, meaning, precedence, is_hidden: hidden.is_some() })
    }

    /// The error, if the language has no typing rule or no meaning for this form.
    pub fn lack(&self, Tables { notation, rules, semantics }: &Tables) -> Option<Diagnostic> {
        if self.meaning.is_some() || self.construct.sort == Sort::Type {
            return None;
        }
        let (form, term) = (notation.mention(self.construct), notation.schematic(self.construct));
        let others = "or say under the form what built-in construct it `is`, or what it `means`";
        let (message, help) = if rules.typed
            && !self.is_hidden
            && rules.of(self.construct).is_none()
        {
            (
                format!("{form} has no typing rule"),
                format!("under `typing`, add a rule that concludes\n  Γ ⊢ {term} : …\n{others}"),
            )
        } else if !semantics.knows(self.construct) && !rules.rewrite(self.construct) {
            (
                format!("{form} has no meaning"),
                format!(
                    "under `evaluation`, say that it `is a value`, or what it reduces to with `-->`; {others}"
                ),
            )
        } else {
            return None;
        };
        Some(
            Diagnostic::new(Code::FaultyDefinition, message, self.place.span, "declared here")
                .with_help(help),
        )
    }
}

pub(super) fn slots(pattern: Snippet) -> impl Iterator<Item = Snippet> {
    slots_of(pattern.text()).map(move |(at, name)| pattern.part(at..at + name.len()))
}

/// The construct that follows `is`: a built-in one, or else that of an inherited form.
fn borrowed(
    name: Snippet,
    pattern: Snippet,
    sort: Sort,
    inherited: &Notation,
) -> Result<&'static Construct, Diagnostic> {
    let known: Vec<_> = built_in().filter(|(_, construct)| construct.sort == sort).collect();
    let named = known.iter().find(|(known, _)| {
        *known == name.text() || known.strip_suffix("-type") == Some(name.text())
    });
    let inherited =
        inherited.forms_called(name.text()).into_iter().filter(|form| form.shorthand().is_none());
    let construct = named
        .map(|&(_, it)| it)
        .or(inherited.map(|form| form.construct).find(|it| it.sort == sort))
        .ok_or_else(|| {
            let names = || known.iter().map(|(name, _)| name.as_str());
            let help = suggestion(name.text(), names())
                .or_else(|| suggestion(&format!("{}-type", name.text()), names()));
            let help = help.unwrap_or_else(|| {
                format!("the constructs are {}", listed(&Vec::from_iter(names()), "and"))
            });
            unknown(format!("there is no construct {}", quoted(name.text())), name, "not built in")
                .with_help(help)
        })?;
    let parts: Vec<String> =
        construct.leaves().iter().map(|part| format!("<{}>", part.name)).collect();
    match slots(pattern).find(|slot| !parts.contains(&format!("<{}>", slot.text()))) {
        None => Ok(construct),
        Some(slot) => {
            let help = if parts.is_empty() {
                "it has no parts".into()
            } else {
                format!("its parts are {}", listed(&parts, "and"))
            };
            Err(unknown(
                format!("{} has no part {}", quoted(name.text()), quoted(slot.text())),
                slot,
                "no such part",
            )
            .with_help(help))
        }
    }
}

/// Reads `6 left`, `5 right` or `4`.
fn precedence(text: Snippet) -> Result<Precedence, Diagnostic> {
    let (level, side) = text.first_word();
    match (level.text().parse(), side.text()) {
        (Ok(level), "left") => Ok(Precedence::Left(level)),
        (Ok(level), "right") => Ok(Precedence::Right(level)),
        (Ok(level), "") => Ok(Precedence::Neither(level)),
        _ => Err(malformed(
            "this is no precedence",
            text,
            "expected a level up to 255, and then `left`, `right` or nothing",
        )),
    }
}
