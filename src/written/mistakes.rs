//! The ways in which a step of a derivation is wrong, in words.
//!
//! A report says what the rule wanted, in the student's own terms. It never gives what the student
//! has yet to work out.

use super::{By, Derivation, Dialect, Findings};
use crate::diagnostic::wording::{capitalized, cut, listed, suggestion};
use crate::diagnostic::{Code, Diagnostic};

/// How many characters of a judgment a message shows.
const WIDTH: usize = 70;
/// How many missing premises a message lists.
const LISTED: usize = 3;

pub(crate) enum Mistake {
    /// The step is right by this rule, which is not the one that it names.
    Misnamed(String),
    /// The rule that it names is for other judgments, such as this one.
    OtherForm(Option<String>),
    /// It names no rule, and none is for such a judgment.
    NoRule,
    /// The premise with this index says `written`, where the rule wants another judgment.
    Premise {
        index: usize,
        wanted: String,
        written: String,
    },
    /// The same for the context of that premise.
    Context {
        index: usize,
        wanted: String,
        written: String,
    },
    /// Each as it would be written, with `?` for what is left to find.
    Missing(Vec<String>),
    /// The rule has no use for the premise with this index.
    Extra(usize),
    Conclusion {
        wanted: String,
        written: String,
    },
    /// A side condition that does not hold.
    Condition(String),
    /// What it claims is not so, whatever stands above it.
    False,
    /// Anything else, as a clause.
    Refusal(String),
}

impl Findings {
    /// Reports the step at `index`. `rule` is how the rule that it was held against is written.
    pub fn blame(
        &mut self,
        (derivation, dialect): (&Derivation, &Dialect),
        index: usize,
        mistake: Mistake,
        note: Option<String>,
    ) {
        let step = &derivation.steps[index];
        let known = dialect.rules.iter().find(|rule| step.by.allows(rule));
        let rule = step.by.name().and(known).map(|rule| rule.to_string());
        let subject = rule.clone().unwrap_or("this step's rule".into());
        let line_of = |index: usize| derivation.steps[index].claim.span;
        let (code, label) = match mistake {
            Mistake::Missing(_) => (Code::MissingPremise, "this lacks a premise"),
            _ => (Code::WrongStep, "this does not follow"),
        };
        let wrong = |message: String| Diagnostic::new(code, message, step.claim.span, label);
        let error = match (mistake, &step.by) {
            (Mistake::Misnamed(own), By::Rule(_, name)) => {
                let message = format!("this step is right, but its rule is {own}");
                Diagnostic::new(Code::WrongRule, message, step.claim.span, "this does follow")
                    .with_label(*name, "but not by this")
            }
            (_, By::Rule(name, span)) if known.is_none() => {
                let message = format!("there is no rule `{}`", cut(name, WIDTH));
                let help = suggestion(name, dialect.rules.iter().copied());
                Diagnostic::new(Code::WrongRule, message, step.claim.span, "this step")
                    .with_label(*span, "names an unknown rule")
                    .with_help(help.unwrap_or("`gamut describe` shows the rules".into()))
            }
            (Mistake::OtherForm(Some(form)), _) => {
                wrong(format!("{subject} concludes `{form}`, and this does not have that form"))
            }
            (Mistake::OtherForm(None), _) => {
                wrong(format!("{subject} does not conclude a judgment of this form"))
            }
            (Mistake::NoRule | Mistake::Misnamed(_), _) => {
                wrong("no rule concludes a judgment of this form".into())
            }
            (Mistake::Premise { index, wanted, written }, _) => {
                let [wanted, written] = contrasted(&wanted, &written);
                wrong(format!("{subject} needs `{wanted}`, but that line says `{written}`"))
                    .with_label(line_of(index), "from this")
            }
            (Mistake::Context { index, wanted, written }, _) => {
                let [wanted, written] = contrasted(&wanted, &written)
                    .map(|it| if it.is_empty() { "`∅`".into() } else { format!("`{it}`") });
                wrong(format!("{subject} needs the context {wanted}, but that line has {written}"))
                    .with_label(line_of(index), "from this")
            }
            (Mistake::Missing(premises), _) => {
                let shown = premises.iter().take(LISTED).map(|it| format!("`{}`", ending(it)));
                let more = (premises.len() > LISTED).then(|| "more".to_owned());
                let all = listed(&Vec::from_iter(shown.chain(more)), "and");
                let count = if premises.len() == 1 { "the premise" } else { "the premises" };
                self.missing.push((step.claim.span, premises));
                wrong(format!("{subject} needs {count} {all}"))
            }
            (Mistake::Extra(index), _) => {
                wrong(format!("{subject} has no use for one of these premises"))
                    .with_label(line_of(index), "this is not one of its premises")
            }
            (Mistake::Conclusion { wanted, written }, _) => {
                let [wanted, written] = contrasted(&wanted, &written);
                wrong(format!(
                    "{subject} concludes `{wanted}` here, but this line says `{written}`"
                ))
            }
            (Mistake::Condition(condition), _) => {
                wrong(format!("{subject} needs `{condition}`, which does not hold"))
            }
            (Mistake::False, _) => wrong("this does not hold".to_owned()),
            (Mistake::Refusal(why), _) => wrong(format!("{subject} does not apply: {why}")),
        };
        self.add(error.with_note(note).in_rule(rule));
    }

    pub fn remark_on_order(&mut self, derivation: &Derivation, index: usize) {
        let step = &derivation.steps[index];
        let rule = step.by.name().map_or("its rule".into(), capitalized);
        let remark = format!("the premises are right, but {rule} has them in another order");
        self.remarks.push((step.claim.span, remark));
    }
}

/// A long judgment, without the start of its context.
fn ending(judgment: &str) -> String {
    match judgment.split_once('⊢').filter(|_| judgment.chars().count() > WIDTH) {
        Some((_, rest)) => format!("… ⊢{}", cut(rest, WIDTH)),
        None => cut(judgment, WIDTH),
    }
}

/// Two texts, with `…` for words that they share. The first stays whole if it is short.
fn contrasted(wanted: &str, written: &str) -> [String; 2] {
    let [ours, theirs] = [wanted, written].map(|text| Vec::from_iter(text.split_whitespace()));
    let same_start = ours.iter().zip(&theirs).take_while(|(one, other)| one == other).count();
    let ends = ours[same_start..].iter().rev().zip(theirs[same_start..].iter().rev());
    let same_end = ends.take_while(|(one, other)| one == other).count();
    // A word on each side shows where the difference is.
    let (start, end) = (same_start.saturating_sub(1), same_end.saturating_sub(1));
    let shortened = |words: &[&str], is_kept_whole: bool| {
        let (start, end) = if is_kept_whole { (0, 0) } else { (start, end) };
        let dots = |count: usize| (count > 0).then_some("…");
        let kept = words[start..words.len() - end].iter().copied();
        cut(&Vec::from_iter(dots(start).into_iter().chain(kept).chain(dots(end))).join(" "), WIDTH)
    };
    let is_short = wanted.chars().count() <= WIDTH;
    [shortened(&ours, is_short), shortened(&theirs, start + end < 2)]
}
