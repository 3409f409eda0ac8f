//! The `typing` section of a language file.

use std::sync::Arc;

use super::changes::{Changes, FitChange};
use super::coercion::{BECOMES, CONSISTENT, read_coercion, read_consistency};
use super::constructs::lasting;
use super::outline::{Outline, malformed};
use super::{Errors, subtyping};
use crate::diagnostic::wording::{capitalized, one_line, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::syntax::Notation;
use crate::term::calculus::{RECORD_TYPE, VARIANT_TYPE};
use crate::term::constructs::{NUMBER, VARIABLE};
use crate::term::template::Stands;
use crate::term::{Construct, Datum, Sort, Term, Tree};
use crate::types::Variance::{Contravariant, Covariant};
use crate::types::{COLONS, Coerce, Drawing, Fit, TURNSTILES, read_drawing};

const JOINED: &str = "branches are joined";
const UNCHECKED: &str = "nothing is checked";
type Sentence = (&'static str, fn(Fit) -> Fit);
const SENTENCES: [Sentence; 6] = [
    ("a record may have more fields", |fit| {
        fit.width(&RECORD_TYPE, Covariant).variance(&RECORD_TYPE, [Covariant])
    }),
    ("a variant may have fewer labels", |fit| {
        fit.width(&VARIANT_TYPE, Contravariant).variance(&VARIANT_TYPE, [Covariant])
    }),
    (JOINED, |fit| {
        let varying: Vec<_> = fit.variances.keys().copied().collect();
        fit.joining(varying)
    }),
    ("types may be cyclic", Fit::allowing_cycles),
    ("types are finite", |fit| Fit { cycles: false, ..fit }),
    ("declared types are compared by name", Fit::comparing_names),
];

/// Premises, a bar with a name, and a conclusion; or only a conclusion.
struct Figure<'a> {
    premises: Vec<Snippet<'a>>,
    name: &'a str,
    conclusion: Snippet<'a>,
}

enum Reading {
    Rule(&'static Construct, Drawing),
    Fit(FitChange),
    /// Subsumption, with what its expression becomes.
    Coercion(&'static str, Arc<Coerce>),
    Unchecked,
    /// What always holds, such as subsumption.
    Truism,
}

pub(super) fn read(outline: &Outline, notation: &Notation, changes: &mut Changes) -> Errors {
    let (mut errors, mut conclusions, mut last) = (Vec::new(), Vec::<Snippet>::new(), None);
    for figure in outline.typing.iter().flat_map(|lines| figures(lines)) {
        match figure.and_then(|figure| Ok((figure.read(notation)?, figure))) {
            Err(error) => errors.push(error),
            Ok((Reading::Truism, _)) => {}
            Ok((Reading::Coercion(picture, coerce), _)) => {
                changes.coercion = Some((picture, coerce))
            }
            Ok((Reading::Unchecked, _)) => changes.is_typed = Some(false),
            // This one is about all the others, wherever it stands.
            Ok((Reading::Fit(change), figure)) if figure.conclusion.text() == JOINED => {
                last = Some(change)
            }
            Ok((Reading::Fit(change), _)) => changes.fit.push(change),
            Ok((Reading::Rule(construct, drawing), Figure { name, conclusion, .. })) => {
                if let Some(earlier) = changes.rules.iter().position(|rule| rule.1 == construct) {
                    let message = format!(
                        "{} has two rules, and a form can have only one",
                        notation.mention(construct)
                    );
                    errors.push(
                        Diagnostic::new(
                            Code::FaultyDefinition,
                            message,
                            conclusion.span,
                            "the second",
                        )
                        .with_label(conclusions[earlier].span, "the first"),
                    );
                }
                let unnamed = capitalized(notation.keyword_of(construct).unwrap_or(construct.name));
                changes.rules.push((
                    lasting(if name.is_empty() { &unnamed } else { name }),
                    construct,
                    drawing,
                ));
                conclusions.push(conclusion);
            }
        }
    }
    changes.fit.extend(last);
    errors
}

/// Whether a rule that is written with these lines would be read as one for `construct`.
pub(crate) fn reads_back(
    notation: &Notation,
    construct: &Construct,
    premises: &[String],
    conclusion: &str,
) -> bool {
    let source =
        crate::Source::new("", format!("{}\n---\n{conclusion}", premises.join("\n")).trim());
    let lines: Vec<Snippet> = Snippet::whole(&source).lines().collect();
    matches!(&figures(&lines)[..], [Ok(figure)] if matches!(figure.read(notation), Ok(Reading::Rule(found, _)) if found == construct))
}

/// The name beside a bar, if the line is one.
fn bar<'a>(line: Snippet<'a>) -> Option<&'a str> {
    let name = line.text().trim_start_matches(['-', '─', '—', '―', '–', '−', '━', '_', '=']);
    let length = line.text()[..line.text().len() - name.len()].chars().count();
    (length >= 3).then(|| name.trim_matches(|it: char| it.is_whitespace() || "()[]".contains(it)))
}

fn figures<'a>(mut lines: &[Snippet<'a>]) -> Vec<Result<Figure<'a>, Diagnostic>> {
    let mut figures = Vec::new();
    while let Some((at, name)) =
        lines.iter().enumerate().find_map(|(at, &line)| Some((at, bar(line)?)))
    {
        let premises = lines[..at]
            .iter()
            .flat_map(|line| {
                line.split(&["  ", "\t", "\u{a0}\u{a0}", " \u{a0}", "\u{a0} ", "\u{2003}"])
            })
            .collect();
        let conclusion = lines.get(at + 1).ok_or_else(|| {
            malformed("this rule has no conclusion", lines[at], "expected one on the next line")
        });
        figures.push(conclusion.map(|&conclusion| Figure { premises, name, conclusion }));
        lines = lines.get(at + 2..).unwrap_or_default();
    }
    let is_judgment = |line: &Snippet| line.cut(TURNSTILES).is_some();
    match lines {
        [first, .., last]
            if is_judgment(last)
                && lines.iter().any(|line| line.cut(&["⊢ e", "|- e"]).is_some()) =>
        {
            figures.push(Err(malformed(
                "this rule has no bar",
                *last,
                "draw `-----` between the premises and the conclusion",
            )
            .with_label(first.span, "it starts here")));
        }
        _ => figures.extend(
            lines
                .iter()
                .map(|&conclusion| Ok(Figure { premises: Vec::new(), name: "", conclusion })),
        ),
    }
    figures
}

impl Figure<'_> {
    fn read(&self, notation: &Notation) -> Result<Reading, Diagnostic> {
        let text = self.conclusion.text();
        if let Some((context, claim)) = self.conclusion.cut(TURNSTILES) {
            if !matches!(context.text(), "Γ" | "G") {
                return Err(malformed(
                    "the context of a conclusion is just `Γ`, or `G`",
                    if context.is_empty() { self.conclusion } else { context },
                    "here",
                ));
            }
            return self.read_rule(claim, notation);
        }
        if let Some(sides) = self.conclusion.cut(subtyping::SIGNS) {
            return Ok(subtyping::read(self.name, &self.premises, sides, notation)?
                .map_or(Reading::Truism, Reading::Fit));
        }
        if let Some(sides) = self.conclusion.cut(CONSISTENT) {
            let change = read_consistency(&self.premises, sides, notation)?;
            return Ok(change.map_or(Reading::Truism, Reading::Fit));
        }
        let sentence = SENTENCES
            .into_iter()
            .find(|(sentence, _)| *sentence == text)
            .map(|(_, change)| Reading::Fit(Box::new(change)));
        sentence.or((text == UNCHECKED).then_some(Reading::Unchecked)).ok_or_else(|| {
            let all = || SENTENCES.into_iter().map(|(sentence, _)| sentence).chain([UNCHECKED]);
            let help = suggestion(text, all()).unwrap_or_else(|| {
                format!("the sentences are\n  {}", Vec::from_iter(all()).join("\n  "))
            });
            malformed(
                "this is no conclusion",
                self.conclusion,
                "expected `Γ ⊢ e : A`, `A <: B`, or a sentence",
            )
            .with_help(help)
        })
    }

    fn read_rule(&self, claim: Snippet, notation: &Notation) -> Result<Reading, Diagnostic> {
        let phrase = |text: Snippet, sort, tree: &mut Tree| {
            let mut blanks = text.ellipses();
            blanks.extend(text.substitutions().iter().map(|group| group.span));
            notation.read_schematic(text, sort, &blanks, tree)
        };
        let (claim, becomes) =
            claim.cut(BECOMES).map_or((claim, None), |(it, new)| (it, Some(new)));
        let mut tree = Tree::default();
        // The term and the type may have colons of their own.
        let cuts: Vec<_> = claim.cuts(COLONS).collect();
        let reads = |&&(term, r#type): &&(Snippet, Snippet)| {
            phrase(term, Sort::Expression, &mut tree)
                .and(phrase(r#type, Sort::Type, &mut tree))
                .is_ok()
        };
        let &(term, result) =
            cuts.iter().rev().take(8).find(reads).or(cuts.last()).ok_or_else(|| {
                phrase(claim, Sort::Expression, &mut tree).err().unwrap_or_else(|| {
                    malformed(
                        "this conclusion lacks its type",
                        claim,
                        "expected `:` and a type after this",
                    )
                })
            })?;
        let Some(subject) =
            subject_of(phrase(term, Sort::Expression, &mut tree)?, &mut tree, notation)?
        else {
            return self.read_subsumption(term, result, becomes, notation);
        };
        let types = |text: Snippet, tree: &mut Tree| phrase(text, Sort::Type, tree);
        let drawing = read_drawing(
            &mut tree,
            subject,
            &self.premises,
            (term.between(result).text(), result),
            &types,
            (Some(notation), notation.leaves_types_out()),
        )?;
        let drawing = match becomes {
            Some(becomes) => drawing.becoming(term, becomes, notation)?,
            None => drawing,
        };
        Ok(Reading::Rule(tree.construct(subject), drawing))
    }

    /// The rule that concludes `term : result`, for any expression.
    fn read_subsumption(
        &self,
        term: Snippet,
        result: Snippet,
        becomes: Option<Snippet>,
        notation: &Notation,
    ) -> Result<Reading, Diagnostic> {
        let own = match self.premises[..] {
            [has, fits] if has.cut(TURNSTILES).is_some() => {
                (fits.cut(subtyping::SIGNS)).or(fits.cut(CONSISTENT)).filter(|(own, wide)| {
                    has.text().ends_with(own.text()) && wide.text() == result.text()
                })
            }
            _ => None,
        };
        let message = "a rule is for one form; only subsumption, which always holds, is for all";
        let (own, _) = own.ok_or_else(|| malformed(message, term, "this is any expression"))?;
        let Some(becomes) = becomes else { return Ok(Reading::Truism) };
        let coerce = read_coercion([term, own, result], becomes, notation)?;
        let mut picture = one_line(becomes.text(), 400);
        if [term, own, result].map(Snippet::text) != ["e", "A", "B"] {
            picture += &format!(
                ", where e is {}, A is {} and B is {}",
                term.text(),
                own.text(),
                result.text()
            );
        }
        Ok(Reading::Coercion(lasting(&picture), coerce))
    }
}

/// The term that a rule is for, in which `n` is any number. Nothing if it is for every term.
fn subject_of(
    term: Term,
    tree: &mut Tree,
    notation: &Notation,
) -> Result<Option<Term>, Diagnostic> {
    let span = tree.span(term);
    let fault = |code, message: String, label| Err(Diagnostic::new(code, message, span, label));
    if let Some(&written) = tree.sugar.get(&term) {
        let message = format!(
            "{} is a shorthand, so it is typed as what it means",
            notation.mention(tree.construct(written))
        );
        return fault(Code::FaultyDefinition, message, "it needs no rule");
    }
    if tree.construct(term).is_literal() {
        return fault(
            Code::MalformedDefinition,
            "a rule cannot be for one literal".into(),
            "write `n` for any number",
        );
    }
    // Where a call has no keyword, a form that is not declared reads as one.
    let operator = tree.children(term).next().filter(|&first| {
        tree.is(first, &VARIABLE) && notation.keyword_of(tree.construct(term)).is_none()
    });
    let Some(named) = operator.or(tree.is(term, &VARIABLE).then_some(term)) else {
        return Ok(Some(term));
    };
    let name = tree.spelling(tree.parts(named));
    match Stands::of(name) {
        None => {
            let help = suggestion(name, notation.heads(Sort::Expression))
                .unwrap_or("declare it under `expressions`".into());
            Err(Diagnostic::new(
                Code::UnknownInDefinition,
                format!("there is no form {}", quoted(name)),
                tree.span(named),
                "not a keyword",
            )
            .with_help(help))
        }
        Some(Stands::Number) if named == term => Ok(Some(tree.add(&NUMBER, span, Datum::from(0)))),
        Some(Stands::Expression) if named == term => Ok(None),
        _ => Ok(Some(term)),
    }
}
