//! The `typing` section of a language file.

use rustc_hash::FxHashSet;

use super::Errors;
use super::changes::Changes;
use super::outline::{Outline, as_sentence, malformed};
use super::text::Text;
use crate::diagnostic::wording::{capitalized, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source, Span};
use crate::syntax::{
    Direction, Figure, Notation, Refusal, Relation, RuleReader, Spelling, Statement, TURNSTILES,
    Trouble, figures,
};
use crate::term::calculus::{RECORD_TYPE, VARIANT_TYPE};
use crate::term::constructs::VARIABLE;
use crate::term::declared::intern_forever;
use crate::term::template::Stands;
use crate::term::{Construct, Sort, Term};
use crate::types::Variance::{Contravariant, Covariant};
use crate::types::{Drawing, DrawingReader, Fit, Head};

const BECOMES: &[&str] = &["⇝", "↝", "~>"];
const JOINED: &str = "branches are joined";
const UNCHECKED: &str = "nothing is checked";
type Sentence = (&'static str, fn(Fit) -> Fit);
const SENTENCES: [Sentence; 7] = [
    ("a record may have more fields", |fit| {
        fit.width(&RECORD_TYPE, Covariant).variance(&RECORD_TYPE, [Covariant])
    }),
    ("a variant may have fewer labels", |fit| {
        fit.width(&VARIANT_TYPE, Contravariant).variance(&VARIANT_TYPE, [Covariant])
    }),
    (JOINED, |fit| fit),
    ("types may be cyclic", Fit::allowing_cycles),
    ("types are finite", |fit| Fit { cycles: false, ..fit }),
    ("declared types are compared by name", Fit::comparing_names),
    (UNCHECKED, |fit| fit),
];

type Read<T> = Result<T, Diagnostic>;

/// The section, as far as it has been read.
pub(super) struct Section<'a> {
    pub notation: &'a Notation,
    text: &'a Text<'a>,
    pub changes: &'a mut Changes,
    pub fit: Fit,
    /// The constructors for whose subtyping the file has a rule.
    pub varied: FxHashSet<&'static Construct>,
    /// Where the conclusion of each form's rule is.
    conclusions: Vec<(&'static Construct, Span)>,
    are_branches_joined: bool,
}

/// `Γ ⊢ e : A ⇝ TERM`
pub(super) struct Conclusion<'a> {
    pub term: Snippet<'a>,
    pub direction: Direction,
    pub r#type: Snippet<'a>,
    pub becomes: Option<Snippet<'a>>,
}

pub(super) fn read(
    outline: &Outline,
    text: &Text,
    notation: &Notation,
    changes: &mut Changes,
) -> Errors {
    let (fit, varied, conclusions) = (changes.inherited_fit(), FxHashSet::default(), Vec::new());
    let mut section =
        Section { notation, text, changes, fit, varied, conclusions, are_branches_joined: false };
    let plainly = outline.typing.iter().flat_map(|lines| figures(lines, &|_| false)).flatten();
    let wider: Vec<&Construct> =
        plainly.filter_map(|it| section.wider_constructor(it.conclusion)).collect();
    let mut errors = Vec::new();
    for lines in &outline.typing {
        let all = figures(lines, &|line| section.stands_alone(line, &wider));
        match lacking_bar(&all) {
            Some(error) => errors.push(error),
            None => errors.extend(
                all.into_iter().filter_map(|figure| figure.and_then(|it| section.add(it)).err()),
            ),
        }
    }
    let Section { fit, changes, are_branches_joined, .. } = section;
    // This is about all the other rules, wherever it stands.
    let varying: Vec<_> = fit.variances.keys().copied().filter(|_| are_branches_joined).collect();
    changes.fit = Some(fit.joining(varying));
    errors
}

/// Whether a rule that is written with these lines would be read as one for `construct`.
pub(super) fn reads_back(
    notation: &Notation,
    construct: &Construct,
    premises: &[String],
    conclusion: &str,
) -> bool {
    let source = Source::new("", [premises, &[conclusion.to_owned()]].concat().join("\n"));
    let mut lines: Vec<Snippet> = Snippet::whole(&source).lines().collect();
    let Some(Ok(Some(conclusion))) = lines.pop().map(|last| typing_conclusion(last, notation))
    else {
        return false;
    };
    matches!(drawing(notation, &lines, &conclusion), Ok(Some((own, _, flaws))) if own == construct && flaws.is_empty())
}

/// The error for a paragraph that ends in several judgments with no bar between them.
fn lacking_bar(figures: &[Read<Figure>]) -> Option<Diagnostic> {
    let is_bare = |figure: &&Figure| {
        let inline = (*figure).clone().with_inline_premises();
        !figure.has_bar && inline.name.is_none() && inline.premises.is_empty()
    };
    let bare = figures.iter().rev().map_while(|figure| figure.as_ref().ok().filter(is_bare));
    let lines: Vec<Snippet> = bare.map(|figure| figure.conclusion).collect();
    let [last, .., first] = lines[..] else { return None };
    let has_premise = lines.iter().any(|line| line.cut(&["⊢ e", "|- e"]).is_some());
    (last.cut(TURNSTILES).is_some() && has_premise).then(|| {
        malformed(
            "this rule has no bar",
            last,
            "draw `-----` between the premises and the conclusion",
        )
        .with_label(first.span, "it starts here")
    })
}

impl<'a> Section<'a> {
    /// Notes a rule that cannot be run as it is written, and gives its report.
    pub fn refuse(&mut self, trouble: Trouble, error: Diagnostic) -> Diagnostic {
        let error = self.text.flaw(error);
        self.changes.refusals.push(Refusal { trouble, error: error.clone() });
        error
    }

    /// The constructor on the right of `A <: B`.
    fn wider_constructor(&self, line: Snippet) -> Option<&'static Construct> {
        let Ok(Statement::Related { relation: Relation::Subtype, sides: [_, wide], .. }) =
            Spelling::Own(self.notation).statement(line)
        else {
            return None;
        };
        if let Ok(Head::Made(constructor)) = self.head(wide) { Some(constructor) } else { None }
    }

    /// Whether a line above a rule is a rule by itself, because it would make no sense as a premise:
    /// it has no metavariable, or is about a new type that no conclusion puts anything below.
    fn stands_alone(&self, line: Snippet, wider: &[&Construct]) -> bool {
        let mut reader = RuleReader::new(self.notation);
        let is_closed = match Spelling::Own(self.notation).statement(line) {
            Ok(Statement::Related { relation: Relation::Subtype, sides, .. }) => {
                sides.iter().all(|&side| reader.type_pattern(side).is_ok())
                    && reader.metavariables.is_empty()
            }
            _ => return SENTENCES.iter().any(|(sentence, _)| *sentence == as_sentence(line)),
        };
        let is_new =
            |constructor| self.changes.forms.iter().any(|form| form.construct == constructor);
        is_closed
            || self.wider_constructor(line).is_some_and(|it| is_new(it) && !wider.contains(&it))
    }

    /// A line that cannot be read as it is may be a whole rule, with its premises and its name.
    fn add(&mut self, figure: Figure<'a>) -> Read<()> {
        let inline = figure.clone().with_inline_premises();
        let is_other = inline.conclusion.span != figure.conclusion.span;
        self.add_figure(&figure)
            .or_else(|error| if is_other { self.add_figure(&inline) } else { Err(error) })
    }

    fn add_figure(&mut self, figure: &Figure<'a>) -> Read<()> {
        let words = as_sentence(figure.conclusion);
        if let Some((_, change)) = SENTENCES.into_iter().find(|(sentence, _)| *sentence == words) {
            if let Some(&premise) = figure.all_premises().first() {
                let error = malformed(
                    "a sentence holds always, and has no premises",
                    premise,
                    "this is one",
                );
                self.refuse(Trouble::Every, error);
            }
            self.fit = change(std::mem::take(&mut self.fit));
            self.are_branches_joined |= words == JOINED;
            self.changes.is_typed = self.changes.is_typed.map(|typed| typed && words != UNCHECKED);
            return Ok(());
        }
        if let Some(conclusion) = typing_conclusion(figure.conclusion, self.notation)? {
            return self.add_typing_rule(figure, &conclusion);
        }
        match Spelling::Own(self.notation).statement(figure.conclusion) {
            Ok(Statement::Related { relation, sides, .. }) if relation != Relation::Equal => {
                self.add_relation(figure, relation, sides)
            }
            Err(error) if figure.conclusion.cut(&["<:", "≤", "~"]).is_some() => Err(error),
            _ => {
                let all = || SENTENCES.into_iter().map(|(sentence, _)| sentence);
                let help = suggestion(&words, all()).unwrap_or_else(|| {
                    format!("the sentences are\n  {}", Vec::from_iter(all()).join("\n  "))
                });
                let label = "expected `Γ ⊢ e : A`, `A <: B`, or a sentence";
                Err(malformed("this is no conclusion", figure.conclusion, label).with_help(help))
            }
        }
    }

    fn add_typing_rule(&mut self, figure: &Figure<'a>, conclusion: &Conclusion<'a>) -> Read<()> {
        let read = drawing(self.notation, &figure.all_premises(), conclusion).or_else(|error| {
            // What stands beside the bar has never kept a file from loading.
            let without = drawing(self.notation, &figure.premises, conclusion).ok().flatten();
            let flawed = without.filter(|_| !figure.conditions.is_empty());
            flawed
                .map(|(construct, drawing, _)| Some((construct, drawing, vec![error.clone()])))
                .ok_or(error)
        });
        let Some((construct, drawing, flaws)) = read? else {
            return self.add_subsumption(figure, conclusion);
        };
        if let Some(&(_, first)) = self.conclusions.iter().find(|(known, _)| *known == construct) {
            let message = format!(
                "{} has two rules, and a form can have only one",
                self.notation.mention(construct)
            );
            let error = Diagnostic::new(
                Code::FaultyDefinition,
                message,
                figure.conclusion.span,
                "the second",
            );
            return Err(error.with_label(first, "the first"));
        }
        self.conclusions.push((construct, figure.conclusion.span));
        for flaw in flaws {
            self.refuse(Trouble::TypingRule(construct), flaw);
        }
        let unnamed = capitalized(&self.notation.called(construct));
        let name = intern_forever(figure.name.map_or(&unnamed, Snippet::text));
        self.changes.rules.push((name, construct, drawing));
        Ok(())
    }
}

/// Returns `None` if `text` is not about the type of a term.
fn typing_conclusion<'a>(text: Snippet<'a>, notation: &Notation) -> Read<Option<Conclusion<'a>>> {
    if text.cut(TURNSTILES).is_none() {
        return Ok(None);
    }
    let (claim, becomes) =
        text.cut(BECOMES).map_or((text, None), |(claim, new)| (claim, Some(new)));
    match Spelling::Own(notation).statement(claim)? {
        Statement::Has { context, .. } | Statement::Related { context, .. }
            if !context.is_empty() =>
        {
            Err(malformed(
                "the context of a conclusion is just `Γ`",
                context[0].whole,
                "this adds to it",
            ))
        }
        Statement::Has { term, direction, r#type, .. } => {
            Ok(Some(Conclusion { term, direction, r#type, becomes }))
        }
        _ => Ok(None),
    }
}

/// The rule's construct, the rule, and its flaws. Returns `None` if it is for every expression.
fn drawing<'a>(
    notation: &'a Notation,
    premises: &[Snippet<'a>],
    conclusion: &Conclusion<'a>,
) -> Read<Option<(&'static Construct, Drawing, Errors)>> {
    let mut phrases = RuleReader::new(notation);
    let term = phrases.parse(conclusion.term, Sort::Expression)?;
    let Some(subject) = subject_of(term, &mut phrases, notation)? else { return Ok(None) };
    let construct = phrases.tree.construct(subject);
    let is_a_value =
        *construct == VARIABLE && Stands::of(conclusion.term.text()) == Some(Stands::Value);
    if is_a_value && premises.is_empty() {
        phrases.note_flaw(
            "a rule is for one form, and not for every value",
            conclusion.term.span,
            "this is any value",
        );
    }
    let mut reader = DrawingReader::new(phrases, subject, conclusion.becomes.is_some())?;
    premises.iter().try_for_each(|&premise| reader.add_premise(premise))?;
    let Conclusion { direction, r#type, becomes, .. } = *conclusion;
    let (drawing, flaws) =
        reader.conclude(direction, r#type, becomes, notation.leaves_types_out())?;
    Ok(Some((construct, drawing, flaws)))
}

/// The term that a rule is for, in which `n` is any number. Returns `None` if it is for every term.
fn subject_of(term: Term, phrases: &mut RuleReader, notation: &Notation) -> Read<Option<Term>> {
    let tree = &phrases.tree;
    let fault =
        |code, message: String, label| Err(Diagnostic::new(code, message, tree.span(term), label));
    if let Some(&written) = tree.sugar.get(&term) {
        let message = format!(
            "{} is a shorthand, so it is typed as what it means",
            notation.mention(tree.construct(written))
        );
        return fault(Code::FaultyDefinition, message, "it needs no rule");
    }
    if tree.construct(term).is_literal() {
        let message = "a rule cannot be for one literal".into();
        return fault(Code::MalformedDefinition, message, "write `n` for any number");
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
            let message = format!("there is no form {}", quoted(name));
            Err(Diagnostic::new(
                Code::UnknownInDefinition,
                message,
                tree.span(named),
                "not a keyword",
            )
            .with_help(help))
        }
        Some(Stands::Number) if named == term => Ok(Some(DrawingReader::any_number(phrases, term))),
        Some(Stands::Expression) if named == term => Ok(None),
        _ => Ok(Some(term)),
    }
}
