//! The kinds of premise and conclusion that a variant's typing rules have.

use super::malformed;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::source::Snippet;
use crate::term::Sort;

pub(crate) const TURNSTILES: &[&str] = &["⊢", "|-", "|−", "|–"];
const CONTEXTS: [&str; 5] = ["Γ", "G", "Gamma", "gamma", "\\Gamma"];
/// What can stand between a term and its type.
const COLONS: &[&str] = &[":", "⇐", "<=", "⇒", "=>"];
const SUBTYPE_SIGNS: &[&str] = &["<:", "≤"];
const RELATION_SIGNS: &[&str] = &["<:", "≤", "=", "~"];
/// A phrase may have signs of its own. Each way to cut it costs a parse, so only so many are tried.
const MOST_CUTS: usize = 8;

/// One premise or conclusion, with its phrases still unread.
pub(crate) enum Statement<'a> {
    /// `Γ, x : A ⊢ e : B`
    Has {
        context: Vec<Assumption<'a>>,
        term: Snippet<'a>,
        direction: Direction,
        r#type: Snippet<'a>,
    },
    /// `Γ(x) = A`, or `x : A ∈ Γ`
    Lookup { name: Snippet<'a>, r#type: Snippet<'a> },
    /// `A = B`, `A <: B` or `A ~ B`, perhaps after a context.
    Related { context: Vec<Assumption<'a>>, relation: Relation, sides: [Snippet<'a>; 2] },
    /// `C is the wider of A and B`, with the word that it has for "wider".
    Wider { result: Snippet<'a>, word: &'static str, sides: [Snippet<'a>; 2] },
    /// `X ∉ A`
    Apart { variable: Snippet<'a>, within: Snippet<'a> },
    /// `A is any type`
    Any(Snippet<'a>),
}

/// What a context adds to Γ: `x : A`, `X` or `X <: A`.
pub(crate) struct Assumption<'a> {
    pub whole: Snippet<'a>,
    pub is_dotted: bool,
}

/// Which way the type of a judgment goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    /// `:`, which checks against a type that is known by then, and else infers one.
    Either,
    Check,
    Infer,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Equal,
    Subtype,
    Consistent,
}

/// Says whether a text is a phrase of a sort.
pub(crate) type Parses<'a> = &'a dyn Fn(Snippet, Sort) -> bool;

impl Direction {
    pub fn of(mark: &str) -> Self {
        match mark.trim() {
            "⇐" | "<=" => Self::Check,
            "⇒" | "=>" => Self::Infer,
            _ => Self::Either,
        }
    }

    pub fn mark(self) -> &'static str {
        match self {
            Self::Either => ":",
            Self::Check => "⇐",
            Self::Infer => "⇒",
        }
    }
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Subtype => "<:",
            Self::Consistent => "~",
        }
    }
}

impl<'a> Assumption<'a> {
    /// The type variable and its bound, if this is `X` or `X <: A`.
    pub fn bounded(&self) -> (Snippet<'a>, Option<Snippet<'a>>) {
        self.whole
            .cut(SUBTYPE_SIGNS)
            .map_or((self.whole, None), |(name, bound)| (name, Some(bound)))
    }

    /// The name and the type of `x : A`.
    pub fn typed(&self) -> Result<(Snippet<'a>, Snippet<'a>), Diagnostic> {
        let found = self.whole.cut(&[":"]).filter(|(_, r#type)| !r#type.is_empty());
        found.ok_or_else(|| lacks_its_type(self.whole))
    }
}

impl<'a> Statement<'a> {
    pub fn read(text: Snippet<'a>, parses: Parses) -> Result<Self, Diagnostic> {
        if let Some((context, claim)) = text.cut(TURNSTILES) {
            if let Some((before, after)) = claim.cut(TURNSTILES) {
                return Err(run_together(before.between(after).trimmed()));
            }
            return Self::under(assumptions(context, text)?, claim, parses);
        }
        if let Some((name, r#type)) = looked_up(text) {
            return Ok(Self::Lookup { name, r#type });
        }
        if let Some(any) = text.strip_suffix(" is any type") {
            return Ok(Self::Any(any));
        }
        if let Some((variable, within)) = text.cut(&["∉", " is not in "]) {
            return Ok(Self::Apart { variable, within });
        }
        if let Some((result, both)) = text.cut(&[" is the wider of ", " is the join of ", "="])
            && let Some((one, other)) = both.cut(&[" and ", "⊔", "∨"])
        {
            let word = if result.between(both).text().contains("wider") { "wider" } else { "join" };
            return Ok(Self::Wider { result, word, sides: [one, other] });
        }
        let cuts: Vec<_> = text.cuts(RELATION_SIGNS).take(MOST_CUTS).collect();
        match (first_of_types(&cuts, parses), &cuts[..]) {
            (Some(sides), _) | (None, &[sides]) => Ok(Self::related(Vec::new(), sides)),
            (None, [_, (before, after), ..]) => Err(run_together(before.between(*after).trimmed())),
            (None, []) => Err(not_a_premise(text)),
        }
    }

    /// What follows a turnstile. The term and the type may have colons of their own.
    fn under(
        context: Vec<Assumption<'a>>,
        claim: Snippet<'a>,
        parses: Parses,
    ) -> Result<Self, Diagnostic> {
        let cuts: Vec<_> = claim.cuts(COLONS).filter(|(_, r#type)| !r#type.is_empty()).collect();
        let is_read = |&&(term, r#type): &&(Snippet, Snippet)| {
            parses(term, Sort::Expression) && parses(r#type, Sort::Type)
        };
        let read = cuts.iter().rev().take(MOST_CUTS).find(is_read);
        let subtypings: Vec<_> = claim.cuts(SUBTYPE_SIGNS).take(MOST_CUTS).collect();
        if let Some(sides) = first_of_types(&subtypings, parses).filter(|_| read.is_none()) {
            return Ok(Self::related(context, sides));
        }
        // If no cut reads, the likeliest one gives the best report.
        let after_a_name = cuts.first().filter(|(term, _)| term.words().len() == 1);
        let &(term, r#type) =
            read.or(after_a_name).or(cuts.last()).ok_or_else(|| lacks_its_type(claim))?;
        let direction = Direction::of(term.between(r#type).text());
        Ok(Self::Has { context, term, direction, r#type })
    }

    fn related(context: Vec<Assumption<'a>>, (one, other): (Snippet<'a>, Snippet<'a>)) -> Self {
        let relation = match one.between(other).trimmed().text() {
            "=" => Relation::Equal,
            "~" => Relation::Consistent,
            _ => Relation::Subtype,
        };
        Self::Related { context, relation, sides: [one, other] }
    }
}

fn first_of_types<'a>(
    cuts: &[(Snippet<'a>, Snippet<'a>)],
    parses: Parses,
) -> Option<(Snippet<'a>, Snippet<'a>)> {
    cuts.iter().copied().find(|&(one, other)| parses(one, Sort::Type) && parses(other, Sort::Type))
}

pub(crate) fn is_a_context(name: &str) -> bool {
    CONTEXTS.contains(&name)
}

fn assumptions<'a>(
    context: Snippet<'a>,
    whole: Snippet,
) -> Result<Vec<Assumption<'a>>, Diagnostic> {
    let pieces = context.split(&[","]);
    if !pieces.first().is_some_and(|first| is_a_context(first.text())) {
        let span = if context.is_empty() { whole.span } else { context.span };
        return Err(malformed(
            "a context starts with `Γ`, `G` or `Gamma`",
            span,
            "as in `Γ, x : A`",
        ));
    }
    let mut all: Vec<Assumption> = Vec::new();
    for &piece in &pieces[1..] {
        let whole = piece.without_ellipsis();
        match all.last_mut() {
            Some(last) if whole.is_empty() => last.is_dotted = true,
            _ if whole.is_empty() => {}
            _ => all.push(Assumption { whole, is_dotted: whole.span != piece.span }),
        }
    }
    Ok(all)
}

/// The name and the type in `Γ(x) = A` or `x : A ∈ Γ`.
fn looked_up(text: Snippet) -> Option<(Snippet, Snippet)> {
    if let Some((entry, _)) = text.cuts(&["∈", " in "]).find(|(_, it)| is_a_context(it.text())) {
        let is_in_brackets = entry.text().starts_with('(') && entry.outer_offsets().count() == 1;
        let is_closed = entry.text().ends_with(')');
        return if is_in_brackets && is_closed { entry.inside() } else { entry }.cut(&[":"]);
    }
    let (applied, r#type) = text.cut(&["="])?;
    let (context, name) = applied.strip_suffix(")")?.cut(&["("])?;
    is_a_context(context.text()).then_some((name, r#type))
}

pub(crate) fn run_together(second_sign: Snippet) -> Diagnostic {
    malformed("two premises run together here", second_sign.span, "this belongs to a second one")
        .with_help("put two spaces between premises, or give each a line of its own".to_owned())
        .with_note((second_sign.text() == "<:").then(|| "`A <: B <: C` is two claims".to_owned()))
}

fn lacks_its_type(claim: Snippet) -> Diagnostic {
    malformed("this lacks its type", claim.span, "expected `:` and a type after this")
        .with_help("two spaces in a row end a premise".to_owned())
}

fn not_a_premise(text: Snippet) -> Diagnostic {
    let kinds = [
        "Γ, x : A ⊢ e : B",
        "Γ(x) = A",
        "A = B",
        "A <: B",
        "C is the wider of A and B",
        "A is any type",
        "X ∉ A",
    ];
    let help =
        format!("two spaces in a row end a premise, which is one of\n  {}", kinds.join("\n  "));
    malformed(format!("{} is not a premise", quoted(text.text())), text.span, "this cannot be read")
        .with_help(help)
}
