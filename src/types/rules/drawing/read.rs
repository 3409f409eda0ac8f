//! Reading the premises and the conclusion of a rule.

use super::{Cell, Drawing, Metavariable, Pattern, Premise, Slot};
use crate::diagnostic::wording::{listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::syntax::Notation;
use crate::term::constructs::{NAMED_TYPE, VARIABLE};
use crate::term::internal::TEXT;
use crate::term::{Draft, Field, Name, Part, Role, Sort, Term, Tree};

pub(crate) const TURNSTILES: &[&str] = &["⊢", "|-", "|−", "|–"];
const DEEPEST: usize = 100;

/// Reads a type in which each metavariable becomes a [`TEXT`].
pub(crate) type TypeReader<'a> = &'a dyn Fn(Snippet, &mut Tree) -> Result<Term, Diagnostic>;

type Read<T> = Result<T, Diagnostic>;

pub(super) struct Reader<'a> {
    pub tree: &'a mut Tree,
    pub notation: Option<&'a Notation>,
    types: TypeReader<'a>,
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
    result: Snippet,
    types: TypeReader,
    (notation, infers): (Option<&Notation>, bool),
) -> Read<Drawing> {
    let mut reader = Reader::new(tree, subject, types, notation)?;
    premises.iter().try_for_each(|&premise| reader.add_premise(premise))?;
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
            row_counts,
            alike: "",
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
            (Draft::Rows(_), _) | (_, Role::TypeName | Role::Tag) => {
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
        let pattern = self.pattern_of(written, 0)?;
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
            let (subject, r#type) = typed(claim)?;
            let bound = context_entries(context)?.into_iter().map(|entry| {
                let (name, r#type) = typed(entry)?;
                Ok((
                    self.part(name, "a name that the form binds", |role| {
                        matches!(role, Role::Binder { .. } | Role::Reference)
                    })?,
                    self.pattern(r#type)?,
                ))
            });
            let bound = bound.collect::<Read<_>>()?;
            let subject =
                self.part(subject, "an expression", |role| matches!(role, Role::Expression))?;
            Premise::Has { bound, subject, r#type: self.pattern(r#type)? }
        } else if let Some((name, r#type)) = looked_up(text) {
            Premise::Lookup(
                self.part(name, "a use of a name", |role| matches!(role, Role::Reference))?,
                self.pattern(r#type)?,
            )
        } else if let Some(any) = text.strip_suffix(" is any type") {
            Premise::Any(self.pattern(any)?)
        } else if let Some((result, both)) = text.cut(&[" is the wider of ", "="])
            && let Some((one, other)) = both.cut(&[" and ", "⊔", "∨"])
        {
            let both = [self.pattern(one)?, self.pattern(other)?];
            Premise::Wider(self.pattern(result)?, both)
        } else if let Some((one, other)) = text.cut(&["="]) {
            Premise::Equal(self.pattern(one)?, self.pattern(other)?)
        } else if let Some((narrow, wide)) = text.cut(&["<:", "≤"]) {
            Premise::Subtype(self.pattern(narrow)?, self.pattern(wide)?)
        } else {
            return Err(not_a_premise(whole));
        };
        self.push(premise, whole.span);
        Ok(())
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

    pub fn pattern(&mut self, text: Snippet) -> Read<Pattern> {
        let written = (self.types)(text, self.tree)?;
        self.pattern_of(written, 0)
    }

    fn pattern_of(&mut self, written: Term, depth: usize) -> Read<Pattern> {
        let (construct, span) = (self.tree.construct(written), self.tree.span(written));
        if depth > DEEPEST {
            return Err(Diagnostic::new(
                Code::DefinitionSize,
                format!("a type in a rule may nest at most {DEEPEST} deep"),
                span,
                "this is deeper",
            ));
        }
        if *construct == NAMED_TYPE {
            let name = self.tree.spelling(self.tree.parts::<Name>(written));
            let help =
                suggestion(name, self.notation.into_iter().flat_map(|it| it.heads(Sort::Type)));
            return Err(Diagnostic::new(
                Code::UnknownInDefinition,
                format!("there is no type {}", quoted(name)),
                span,
                "not a type",
            )
            .with_help(help));
        }
        if *construct == TEXT {
            let (name, all) =
                (self.tree.spelling(self.tree.parts(written)), &mut self.drawing.metavariables);
            return Ok(Pattern::Metavariable(
                all.iter().position(|it| it.name == name).unwrap_or_else(|| {
                    all.push(Metavariable { name: name.to_owned(), annotation: None, rows: None });
                    self.first_uses.push(span);
                    all.len() - 1
                }),
            ));
        }
        let mut arguments = Vec::new();
        for leaves in
            self.tree.leaves(written).chunk_by(|one, next| one.row.is_some() && one.row == next.row)
        {
            let inner = leaves.iter().filter_map(|leaf| {
                if let Field::Term(inner) = leaf.field { Some(inner) } else { None }
            });
            let patterns =
                inner.map(|inner| self.pattern_of(inner, depth + 1)).collect::<Read<Vec<_>>>()?;
            match leaves[0].row {
                Some(_) => arguments.push(Pattern::Row(patterns)),
                None => arguments.extend(patterns),
            }
        }
        Ok(Pattern::Made(construct, arguments))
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

fn typed(claim: Snippet) -> Read<(Snippet, Snippet)> {
    claim.cut(&[":"]).filter(|(_, r#type)| !r#type.is_empty()).ok_or_else(|| {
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
