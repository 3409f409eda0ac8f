//! Reading the premises and the conclusion of a rule.

use super::{Cell, Direction, Drawing, Pattern, Premise, Slot};
use crate::diagnostic::wording::{listed, quoted};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::syntax::Notation;
use crate::term::constructs::VARIABLE;
use crate::term::internal::TEXT;
use crate::term::{Draft, Field, Part, Role, Term, Tree};

pub(crate) const TURNSTILES: &[&str] = &["⊢", "|-", "|−", "|–"];
/// What can stand between a term and its type.
pub(crate) const COLONS: &[&str] = &[":", "⇐", "<=", "⇒", "=>"];

/// Reads a type in which each metavariable becomes a [`TEXT`].
pub(crate) type TypeReader<'a> = &'a dyn Fn(Snippet, &mut Tree) -> Result<Term, Diagnostic>;

pub(super) type Read<T> = Result<T, Diagnostic>;

pub(super) struct Reader<'a> {
    pub tree: &'a mut Tree,
    pub notation: Option<&'a Notation>,
    pub types: TypeReader<'a>,
    pub drawing: Drawing,
    /// Where each metavariable first stands, and where each premise does.
    pub first_uses: Vec<Span>,
    pub places: Vec<Span>,
}

/// The rule whose conclusion gives `subject`, a node of `tree`, the type `result`.
///
/// With a `notation` that has no form for any number of rows, the rule is for just those that
/// `subject` has. Unless the language `infers`, every metavariable must be determined.
pub(crate) fn read(
    tree: &mut Tree,
    subject: Term,
    premises: &[Snippet],
    (colon, result): (&str, Snippet),
    types: TypeReader,
    (notation, infers): (Option<&Notation>, bool),
) -> Read<Drawing> {
    let mut reader = Reader::new(tree, subject, types, notation)?;
    premises.iter().try_for_each(|&premise| reader.add_premise(premise))?;
    reader.drawing.direction = Direction::of(colon);
    reader.drawing.result = reader.pattern(result)?;
    reader.verified(infers)
}

impl<'a> Reader<'a> {
    pub fn new(
        tree: &'a mut Tree,
        subject: Term,
        types: TypeReader<'a>,
        notation: Option<&'a Notation>,
    ) -> Read<Self> {
        let construct = tree.construct(subject);
        let (cells, metavariables, premises, row_counts) = Default::default();
        let result = Pattern::Row(Vec::new());
        let drawing = Drawing {
            construct,
            subject: cells,
            metavariables,
            premises,
            result,
            direction: Direction::Either,
            row_counts,
            alike: "",
            becoming: None,
        };
        let mut reader =
            Self { tree, notation, types, drawing, first_uses: Vec::new(), places: Vec::new() };
        let span = reader.tree.span(subject);
        for (part, (draft, declared)) in
            Draft::of(reader.tree, subject).into_iter().zip(construct.parts).enumerate()
        {
            let (Draft::Rows(rows), Role::Rows(columns)) = (&draft, declared.role) else {
                reader.add_cell(&draft, declared, Slot { part, within: None }, span)?;
                continue;
            };
            let is_for_any = notation.is_none_or(|notation| notation.repeats(construct, part));
            if is_for_any && rows.len() != 1 {
                let message = "a rule shows one row of what may repeat, and is for each of them";
                return Err(Diagnostic::new(
                    Code::MalformedDefinition,
                    message,
                    span,
                    "write one row, and then `...`",
                ));
            }
            reader.drawing.row_counts.extend((!is_for_any).then_some((part, rows.len())));
            reader.drawing.subject.push(Cell::Rows(rows.len() as u32));
            for (row, drafts) in rows.iter().enumerate() {
                for (column, (draft, declared)) in drafts.iter().zip(columns).enumerate() {
                    let within = Some((column, (!is_for_any).then_some(row)));
                    reader.add_cell(draft, declared, Slot { part, within }, span)?;
                }
            }
        }
        Ok(reader)
    }

    fn add_cell(&mut self, draft: &Draft, part: &Part, slot: Slot, whole: Span) -> Read<()> {
        let malformed =
            |message, span, label| Diagnostic::new(Code::MalformedDefinition, message, span, label);
        let (name, span) = match (draft, part.role) {
            (Draft::Rows(_), _) | (_, Role::TypeName | Role::Tag | Role::Label) => {
                return Err(malformed(
                    "a drawing cannot say the rule of this form",
                    whole,
                    "its rule must be a Rust function",
                ));
            }
            (&Draft::Leaf(Field::Term(written), _), Role::Annotation) => {
                return self.add_annotation(written, slot);
            }
            (&Draft::Leaf(Field::Term(inner), _), _)
                if self.tree.is(inner, &VARIABLE) || self.tree.is(inner, &TEXT) =>
            {
                (self.tree.spelling(self.tree.parts(inner)).to_owned(), self.tree.span(inner))
            }
            (&Draft::Leaf(Field::Term(inner), _), _) => {
                let message = "a rule is for one form, whatever its parts are";
                return Err(malformed(
                    message,
                    self.tree.span(inner),
                    "write a metavariable here, such as `e1`",
                ));
            }
            (&Draft::Leaf(Field::Name(symbol, span), _), _) => {
                (self.tree.names.spelling(symbol).to_owned(), span)
            }
            (Draft::Leaf(Field::Datum(_), _), _) => (part.name.to_owned(), whole),
            _ => {
                self.drawing.subject.push(Cell::Absent);
                return Ok(());
            }
        };
        if self.parts().any(|(_, earlier)| earlier == name) {
            return Err(malformed(
                "two parts of this form have one name",
                span,
                "give this one another",
            ));
        }
        self.drawing.subject.push(Cell::Part(slot, name));
        Ok(())
    }

    fn add_annotation(&mut self, written: Term, slot: Slot) -> Read<()> {
        let known = self.drawing.metavariables.len();
        let pattern = self.pattern_of(written, 0, &mut Vec::new())?;
        match pattern {
            Pattern::Metavariable(index) if index >= known => {
                self.drawing.metavariables[index].annotation = Some(slot)
            }
            _ => self.push(Premise::Annotated(slot, pattern.clone()), self.tree.span(written)),
        }
        self.drawing.subject.push(Cell::Annotation(slot, pattern));
        Ok(())
    }

    fn push(&mut self, premise: Premise, place: Span) {
        self.drawing.premises.push(premise);
        self.places.push(place);
    }

    pub fn add_premise(&mut self, whole: Snippet) -> Read<()> {
        let text = whole.without_ellipsis();
        let premise = if let Some((context, claim)) = text.cut(TURNSTILES) {
            let (subject, r#type) = typed(claim, COLONS)?;
            let direction = Direction::of(subject.between(r#type).text());
            let bound = context_entries(context)?.into_iter().map(|entry| self.entry(entry));
            let bound = bound.collect::<Read<_>>()?;
            let subject =
                self.part(subject, "an expression", |role| matches!(role, Role::Expression))?;
            Premise::Has { bound, subject, direction, r#type: self.pattern(r#type)? }
        } else if let Some((name, r#type)) = looked_up(text) {
            Premise::Lookup(
                self.part(name, "a use of a name", |role| matches!(role, Role::Reference))?,
                self.pattern(r#type)?,
            )
        } else if let Some(any) = text.strip_suffix(" is any type") {
            Premise::Any(self.pattern(any)?)
        } else if let Some((variable, within)) = text.cut(&["∉", " is not in "]) {
            Premise::Apart(self.pattern(variable)?, self.pattern(within)?)
        } else if let Some((result, both)) =
            text.cut(&[" is the wider of ", " is the join of ", "="])
            && let Some((one, other)) = both.cut(&[" and ", "⊔", "∨"])
        {
            let word = if result.between(both).text().contains("wider") { "wider" } else { "join" };
            let both = [self.pattern(one)?, self.pattern(other)?];
            Premise::Wider(self.pattern(result)?, both, word)
        } else if let Some((one, other)) = text.cut(&["="]) {
            Premise::Equal(self.pattern(one)?, self.pattern(other)?)
        } else if let Some((narrow, wide)) = text.cut(&["<:", "≤", "~"]) {
            let sign = if narrow.between(wide).text().contains('~') { "~" } else { "<:" };
            Premise::Subtype(self.pattern(narrow)?, self.pattern(wide)?, sign)
        } else {
            return Err(not_a_premise(whole));
        };
        self.push(premise, whole.span);
        Ok(())
    }

    /// `x : A`, `X` or `X <: A` in a context.
    fn entry(&mut self, entry: Snippet) -> Read<(Slot, Pattern)> {
        let (name, bound) = entry.cut(&["<:", "≤"]).unzip();
        let is_type = |role| matches!(role, Role::TypeBinder { .. });
        if let Ok(binder) = self.part(name.unwrap_or(entry), "", is_type) {
            self.metavariable(name.unwrap_or(entry).text(), entry.span);
            return Ok((binder, bound.map_or(Ok(Pattern::Unbounded), |it| self.pattern(it))?));
        }
        let (name, r#type) = typed(entry, &[":"])?;
        let is_name = |role| matches!(role, Role::Binder { .. } | Role::Reference);
        Ok((self.part(name, "a name that the form binds", is_name)?, self.pattern(r#type)?))
    }

    pub fn parts(&self) -> impl Iterator<Item = (Slot, &str)> {
        self.drawing.subject.iter().filter_map(|cell| match cell {
            Cell::Part(slot, name) => Some((*slot, name.as_str())),
            _ => None,
        })
    }

    pub fn declared(&self, slot: Slot) -> &'static Part {
        let part = &self.drawing.construct.parts[slot.part];
        match (part.role, slot.within) {
            (Role::Rows(columns), Some((column, _))) => &columns[column],
            _ => part,
        }
    }

    fn part(&self, name: Snippet, kind: &str, is_of_kind: fn(Role) -> bool) -> Read<Slot> {
        let fitting = || self.parts().filter(|&(slot, _)| is_of_kind(self.declared(slot).role));
        fitting().find(|&(_, known)| known == name.text()).map(|(slot, _)| slot).ok_or_else(|| {
            let names: Vec<String> = fitting().map(|(_, name)| quoted(name)).collect();
            let message =
                format!("the conclusion has no part {} that is {kind}", quoted(name.text()));
            let help =
                (!names.is_empty()).then(|| format!("did you mean {}?", listed(&names, "or")));
            Diagnostic::new(Code::UnknownInDefinition, message, name.span, "no such part")
                .with_help(help)
        })
    }
}

/// What a context adds to Γ.
fn context_entries(context: Snippet) -> Read<Vec<Snippet>> {
    let mut entries: Vec<Snippet> =
        context.split(&[","]).into_iter().map(Snippet::without_ellipsis).collect();
    entries.retain(|entry| !entry.is_empty());
    match entries.first().map(|first| first.text()) {
        Some("Γ" | "G") => Ok(entries.split_off(1)),
        _ => Err(Diagnostic::new(
            Code::MalformedDefinition,
            "a context starts with `Γ`, or `G`",
            context.span,
            "as in `Γ, x : A`",
        )),
    }
}

fn typed<'a>(claim: Snippet<'a>, colons: &[&str]) -> Read<(Snippet<'a>, Snippet<'a>)> {
    claim.cut(colons).filter(|(_, r#type)| !r#type.is_empty()).ok_or_else(|| {
        Diagnostic::new(
            Code::MalformedDefinition,
            "this lacks its type",
            claim.span,
            "expected `:` and a type after this",
        )
        .with_help("two spaces in a row end a premise".to_owned())
    })
}

/// The name and the type in `Γ(x) = A` or `x : A ∈ Γ`.
fn looked_up(text: Snippet) -> Option<(Snippet, Snippet)> {
    if let Some(entry) =
        ["∈ Γ", "∈ G", " in Γ", " in G"].into_iter().find_map(|suffix| text.strip_suffix(suffix))
    {
        return entry.cut(&[":"]);
    }
    let (applied, r#type) = text.cut(&["="])?;
    let (context, name) = applied.strip_suffix(")")?.cut(&["("])?;
    matches!(context.text(), "Γ" | "G").then_some((name, r#type))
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
    Diagnostic::new(
        Code::MalformedDefinition,
        format!("{} is not a premise", quoted(text.text())),
        text.span,
        "this cannot be read",
    )
    .with_help(format!(
        "two spaces in a row end a premise, which is one of\n  {}",
        kinds.join("\n  ")
    ))
}
