//! The `types` and `expressions` of a language file, and what it goes `without`.

use super::changes::{Changes, Meaning, NewForm};
use super::outline::{Outline, WrittenForm, malformed, unknown};
use super::parts::{declared, slots};
use super::text::Text;
use super::{Errors, fail_if_any, keep_values};
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::syntax::{FormFault, Notation, Refusal, RuleReader, Trouble, mended, misfit, slots_of};
use crate::tables::Tables;
use crate::term::declared::is_declared;
use crate::term::{Construct, Role, Sort, built_in};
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
    /// Why it cannot be read as it is written.
    flaw: Option<Diagnostic>,
}

/// What the forms of a file are read against.
struct Setting<'a> {
    language: &'a str,
    inherited: &'a Notation,
    /// The patterns of the inherited forms that the file goes without.
    dropped: &'a [String],
}

/// Reads the forms, and adds them to `changes`.
pub(super) fn read<'a>(
    outline: &Outline<'a>,
    text: &Text,
    changes: &mut Changes,
) -> Result<Vec<Form<'a>>, Errors> {
    let (inherited, mut errors) = (Notation::new(changes.grammar().for_rules()), Vec::new());
    changes.dropped = keep_values(
        outline.without.iter().map(|&word| patterns_called(word, &inherited)),
        &mut errors,
    )
    .concat();
    let setting =
        Setting { language: outline.name.text(), inherited: &inherited, dropped: &changes.dropped };
    let mut all = Vec::new();
    for (sort, entries, is_command) in [
        (Sort::Type, &outline.types, false),
        (Sort::Expression, &outline.expressions, false),
        (Sort::Expression, &outline.commands, true),
    ] {
        let forms =
            keep_values(entries.iter().map(|entry| Form::of(entry, sort, &setting)), &mut errors);
        changes.forms.extend(forms.iter().map(|form| NewForm {
            pattern: form.pattern.clone(),
            construct: form.construct,
            meaning: form.meaning.clone().map(|(_, cell)| cell),
            precedence: form.precedence,
            is_command,
            is_hidden: form.is_hidden,
            flaw: form.flaw.clone().map(|error| text.flaw(error)),
        }));
        all.extend(forms);
    }
    let flaws = changes.forms.iter().filter_map(|form| form.flaw.clone());
    changes.refusals.extend(flaws.map(|error| Refusal { trouble: Trouble::Elsewhere, error }));
    fail_if_any(errors).map(|()| all)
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
                    words_in(rival).next().unwrap_or("call")
                )),
            },
        )
    };
    fail_if_any(notation.faults.iter().filter_map(fault).collect())?;
    // A shorthand that has failed cannot be used, so one error is all that can be told.
    for form in forms {
        let (Some((text, cell)), None) = (&form.meaning, &form.flaw) else { continue };
        let mut reader = RuleReader::new(notation);
        let left = reader.parts(form.construct.parts, None);
        let rewrite = reader.rewrite(form.construct, left, *text).map_err(|error| vec![error])?;
        cell.get_or_init(|| rewrite);
    }
    Ok(())
}

/// The words of a pattern that are no slots.
fn words_in(pattern: &str) -> impl Iterator<Item = &str> {
    let words = pattern.split(|it: char| it.is_whitespace() || "()[]{}".contains(it));
    let keywords = words.map(|word| slots_of(word).next().map_or(word, |(at, _)| &word[..at - 1]));
    keywords.filter(|word| !word.is_empty() && *word != "...")
}

/// The construct of a new form. One that only spells a dropped form anew is that form.
fn new_construct(
    entry: &WrittenForm,
    pattern: &str,
    sort: Sort,
    binds: &[Snippet],
    setting: &Setting,
) -> Result<&'static Construct, Diagnostic> {
    let name = words_in(pattern).next().unwrap_or("form");
    let identity =
        format!("{} {}", setting.language, Vec::from_iter(pattern.split_whitespace()).join(" "));
    let construct = declared(entry.pattern, pattern, (name, &identity), sort, binds)?;
    let keywords = |pattern| words_in(pattern).filter(|it| it.contains(char::is_alphanumeric));
    let mut dropped =
        setting.inherited.forms().filter(|form| setting.dropped.contains(&form.pattern));
    let respelt = dropped.find(|form| {
        form.construct.looks_like(construct)
            && is_declared(form.construct)
            && keywords(&form.pattern).eq(keywords(pattern))
    });
    Ok(respelt.map_or(construct, |form| form.construct))
}

impl<'a> Form<'a> {
    fn of(entry: &WrittenForm<'a>, sort: Sort, setting: &Setting) -> Result<Self, Diagnostic> {
        let (place, pattern) = (entry.pattern, mended(entry.pattern.text()).replace('…', "..."));
        if pattern.len() > LONGEST {
            return Err(Diagnostic::new(
                Code::DefinitionSize,
                format!("a pattern may be at most {LONGEST} bytes long"),
                place.span,
                "this is longer",
            ));
        }
        let is = |word: &Snippet, clause: &str| word.text().eq_ignore_ascii_case(clause);
        let (binds, mut others): (Vec<_>, Vec<_>) =
            entry.clauses.iter().copied().partition(|(word, _)| is(word, "binds"));
        let levels: Vec<_> = others.extract_if(.., |(word, _)| is(word, "precedence")).collect();
        let precedence = levels.last().map(|&(_, text)| precedence(text)).transpose()?;
        let mut flaw =
            levels.iter().find(|(_, text)| text.text() != levels[0].1.text()).map(|&(word, _)| {
                malformed("a form has only one precedence", word, "this is a second")
            });
        let hidden = others.extract_if(.., |(word, _)| is(word, "hidden")).last();
        if let Some((word, _)) = hidden
            && (sort == Sort::Type || others.iter().any(|(word, _)| is(word, "means")))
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
            [(word, name)] if is(&word, "is") => {
                if let Some(&(word, _)) = binds.first() {
                    return Err(malformed(
                        "a form that `is` a construct binds what that one does",
                        word,
                        "leave this out",
                    ));
                }
                let (construct, doubt) = borrowed(name, place, sort, setting.inherited)?;
                flaw = flaw.or(doubt);
                (construct, None)
            }
            _ => {
                let binds: Vec<Snippet> = binds.into_iter().map(|(_, rest)| rest).collect();
                let meaning = others.first().map(|&(_, term)| (term, Meaning::default()));
                let construct = match &meaning {
                    // Shorthands of one shape may mean different things, and are never shared.
                    Some((term, _)) => {
                        let name = format!("{pattern} {}", term.text());
                        declared(place, &pattern, (&name, ""), sort, &binds)?
                    }
                    None => new_construct(entry, &pattern, sort, &binds, setting)?,
                };
                (construct, meaning)
            }
        };
        let misfit = misfit(&pattern, construct).map(|problem| {
            malformed(
                format!("this pattern does not fit its parts: {problem}"),
                place,
                "this pattern",
            )
        });
        let (flaw, is_hidden) = (flaw.or(misfit), hidden.is_some());
        Ok(Self { place, pattern, construct, meaning, precedence, is_hidden, flaw })
    }

    /// What the language lacks for this form, and the error, if it has no typing rule or no meaning.
    pub fn lack(
        &self,
        Tables { notation, rules, semantics, .. }: &Tables,
    ) -> Option<(Trouble, Diagnostic)> {
        if self.meaning.is_some() || self.construct.sort == Sort::Type || self.flaw.is_some() {
            return None;
        }
        let (form, term) = (notation.mention(self.construct), notation.schematic(self.construct));
        let others = "or say under the form what built-in construct it `is`, or what it `means`";
        let (trouble, message, help) = if rules.typed
            && !self.is_hidden
            && rules.of(self.construct).is_none()
        {
            (
                Trouble::TypingRule(self.construct),
                format!("{form} has no typing rule"),
                format!("under `typing`, add a rule that concludes\n  Γ ⊢ {term} : …\n{others}"),
            )
        } else if !semantics.knows(self.construct) && rules.rewrite(self.construct).is_none() {
            (
                Trouble::Meaning(self.construct),
                format!("{form} has no meaning"),
                format!(
                    "under `evaluation`, say that it `is a value`, or what it reduces to with `-->`; {others}"
                ),
            )
        } else {
            return None;
        };
        let error =
            Diagnostic::new(Code::FaultyDefinition, message, self.place.span, "declared here");
        Some((trouble, error.with_help(help)))
    }

    /// Whether another form of these starts alike, has the same parts, and has its rules.
    pub fn has_a_twin(&self, languages: &[&Tables]) -> bool {
        languages.iter().any(|Tables { notation, rules, semantics, .. }| {
            let mut all =
                notation.forms().chain(notation.hidden_forms()).map(|form| form.construct);
            all.any(|other| {
                other != self.construct
                    && other.looks_like(self.construct)
                    && (semantics.knows(other) || rules.rewrite(other).is_some())
            })
        })
    }

    /// The advice for a file in which a part seems to be meant as an expression, but is none.
    pub fn letter_advice(&self) -> Option<String> {
        let is_misnamed = |part: &&crate::Part| match part.role {
            Role::Reference => part.name.starts_with(['t', 'a', 'b', 'c', 's']),
            Role::Annotation => {
                self.construct.sort == Sort::Expression && part.name.starts_with(['M', 'N', 'E'])
            }
            _ => false,
        };
        let part = self
            .construct
            .leaves()
            .into_iter()
            .find(is_misnamed)
            .filter(|_| is_declared(self.construct))?;
        let kind = if part.sort().is_some() { "a type" } else { "a name" };
        Some(format!(
            "in `{}`, `<{}>` is {kind}, as its letter says; a part that is an expression is written `<e>` or `<e1>`",
            self.pattern, part.name
        ))
    }
}

/// The construct that follows `is`: a built-in one, or else that of an inherited form. With it comes
/// a flaw, if several inherited forms are called so.
fn borrowed(
    name: Snippet,
    pattern: Snippet,
    sort: Sort,
    inherited: &Notation,
) -> Result<(&'static Construct, Option<Diagnostic>), Diagnostic> {
    let known: Vec<_> = built_in().filter(|(_, construct)| construct.sort == sort).collect();
    let named = known.iter().find(|(known, _)| {
        *known == name.text() || known.strip_suffix("-type") == Some(name.text())
    });
    let words: Vec<&str> = name.text().split_whitespace().collect();
    let mut called = inherited.forms_called(words.first().unwrap_or(&""));
    called.retain(|form| {
        let has_words =
            words[1..].iter().all(|word| inherited.words_of(form).any(|own| own == *word));
        form.shorthand().is_none() && form.construct.sort == sort && has_words
    });
    let has_the_parts = |construct: &&Construct| {
        slots(pattern).all(|slot| construct.leaves().iter().any(|part| part.name == slot.text()))
    };
    let mut fitting = called.iter().map(|form| form.construct).filter(has_the_parts);
    let first = fitting.next();
    let doubt = fitting
        .find(|&other| named.is_none() && Some(other) != first && is_declared(other))
        .map(|_| {
            malformed(
                format!("several inherited forms are called {}", quoted(name.text())),
                name,
                "add the keyword that tells them apart",
            )
        });
    let construct = named
        .map(|&(_, it)| it)
        .or(first)
        .or(called.first().map(|form| form.construct))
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
        None => Ok((construct, doubt)),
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
