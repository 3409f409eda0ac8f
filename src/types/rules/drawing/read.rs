//! Reading the premises and the conclusion of a typing rule.

use std::sync::Arc;

use super::{Assumed, Claim, Drawing, Premise, Slot};
use crate::diagnostic::wording::{listed, quoted};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::syntax::{Assumption, Direction, RuleReader, Statement, run_together};
use crate::term::constructs::{NUMBER, VARIABLE};
use crate::term::internal::TEXT;
use crate::term::template::{Node, Piece, Row, Stands};
use crate::term::{Draft, Field, Part, Role, Term};

pub(super) type Read<T> = Result<T, Diagnostic>;

pub(crate) struct Reader<'a> {
    pub(super) phrases: RuleReader<'a>,
    pub(super) drawing: Drawing,
    /// How each premise is written.
    pub(super) written: Vec<Written>,
    /// Whether the conclusion's term has dots. If it has none, the rule may leave them out anywhere.
    pub(super) has_dots: bool,
    subject: Term,
}

pub(super) struct Written {
    pub span: Span,
    pub is_dotted: bool,
}

fn malformed(message: &str, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, span, label)
}

impl<'a> Reader<'a> {
    /// Starts the rule for `subject`, which `phrases` has parsed.
    ///
    /// A row without dots stands for any number of rows all the same, unless the rule `rewrites`.
    pub fn new(phrases: RuleReader<'a>, subject: Term, rewrites: bool) -> Read<Self> {
        let construct = phrases.tree.construct(subject);
        let drawing = Drawing {
            construct,
            subject: Vec::new(),
            metavariables: Vec::new(),
            slots: Vec::new(),
            premises: Vec::new(),
            result: Node::Made(construct, Vec::new()),
            direction: Direction::Either,
            row_counts: Vec::new(),
            alike: "",
            becoming: None,
        };
        let mut reader = Self { phrases, drawing, written: Vec::new(), has_dots: false, subject };
        let drafts = Draft::of(&reader.phrases.tree, subject);
        for (part, (draft, declared)) in drafts.iter().zip(construct.parts).enumerate() {
            let piece = match (draft, declared.role) {
                (Draft::Rows(rows), Role::Rows(columns)) => {
                    reader.rows(part, columns, rows, rewrites)?
                }
                _ => reader.piece(draft, Slot { declared, part, within: None })?,
            };
            reader.drawing.subject.push(piece);
        }
        reader.note_leftovers();
        Ok(reader)
    }

    fn rows(
        &mut self,
        part: usize,
        columns: &'static [Part],
        rows: &[Vec<Draft>],
        rewrites: bool,
    ) -> Read<Piece> {
        let notation = self.phrases.spelling.notation();
        let can_repeat = notation.is_none_or(|it| it.repeats(self.drawing.construct, part));
        if can_repeat && rows.len() != 1 {
            let message = "a rule shows one row of what may repeat, and is for each of them";
            let span = self.phrases.tree.span(self.subject);
            return Err(malformed(message, span, "write one row, and then `...`"));
        }
        let is_dotted = rows.len() == 1 && self.phrases.repeats(self.subject, &rows[0]);
        let is_for_any = is_dotted || can_repeat && !rewrites;
        self.has_dots |= is_dotted;
        self.drawing.row_counts.extend((!is_for_any).then_some((part, rows.len())));
        let mut all = Vec::new();
        for (row, drafts) in rows.iter().enumerate() {
            let (first, mut pieces) = (self.phrases.metavariables.len(), Vec::new());
            for (column, (draft, declared)) in drafts.iter().zip(columns).enumerate() {
                let within = Some((column, (!is_for_any).then_some(row)));
                pieces.push(self.piece(draft, Slot { declared, part, within })?);
            }
            let own =
                (first..self.drawing.slots.len()).find(|&it| self.drawing.slots[it].is_some());
            let repeats = own.or(pieces.iter().flat_map(Piece::metavariables).next());
            all.push(Row { pieces, repeats: repeats.filter(|_| is_for_any) });
        }
        Ok(Piece::Rows(all))
    }

    fn piece(&mut self, draft: &Draft, slot: Slot) -> Read<Piece> {
        let (tree, role) = (&self.phrases.tree, slot.declared.role);
        let whole = tree.span(self.subject);
        let (name, span) = match (draft, role) {
            (Draft::Rows(_), _) | (_, Role::TypeName | Role::Tag | Role::Label) => {
                let message = "a drawing cannot say the rule of this form";
                return Err(malformed(message, whole, "its rule must be a Rust function"));
            }
            (&Draft::Leaf(Field::Term(written), _), Role::Annotation) => {
                return self.annotation(written, slot).map(Piece::Node);
            }
            (&Draft::Leaf(Field::Term(inner), _), _)
                if tree.is(inner, &VARIABLE) || tree.is(inner, &TEXT) =>
            {
                (tree.spelling(tree.parts(inner)), tree.span(inner))
            }
            (&Draft::Leaf(Field::Term(inner), _), _) => {
                let message = "a rule is for one form, whatever its parts are";
                let label = "write a metavariable here, such as `e1`";
                return Err(malformed(message, tree.span(inner), label));
            }
            (&Draft::Leaf(Field::Name(symbol, span), _), _) => (tree.names.spelling(symbol), span),
            (Draft::Leaf(Field::Datum(_), _), _) => (slot.declared.name, whole),
            _ => return Ok(Piece::Absent),
        };
        let name = name.to_owned();
        if self.parts().any(|(_, earlier)| earlier == name) {
            return Err(malformed(
                "two parts of this form have one name",
                span,
                "give this one another",
            ));
        }
        let is_in_a_file = self.phrases.spelling.notation().is_some();
        let stands = match (role, Stands::of(&name)) {
            (Role::Expression, Some(own @ (Stands::Value | Stands::Number))) if is_in_a_file => own,
            (Role::Expression | Role::Literal, _) => Stands::Expression,
            _ => Stands::Name,
        };
        // A type variable may have stood in an annotation before its binder.
        let index = match role {
            Role::TypeBinder { .. } => self.phrases.type_metavariable(&name, span),
            _ => self.phrases.add(&name, span, stands, None),
        };
        self.give(index, slot);
        let metavariable = &mut self.phrases.metavariables[index];
        metavariable.stands = stands;
        metavariable.binder = matches!(role, Role::Binder { .. } | Role::TypeBinder { .. })
            .then_some((self.drawing.construct, slot.declared.name));
        Ok(match stands {
            Stands::Name => Piece::Name(index),
            Stands::Expression => Piece::Node(Node::Metavariable(index, Vec::new())),
            _ => {
                self.push(Claim::Restricted(index), span, false);
                Piece::Node(Node::Metavariable(index, Vec::new()))
            }
        })
    }

    /// Notes that the program gives a metavariable at `slot`.
    fn give(&mut self, index: usize, slot: Slot) {
        self.drawing.slots.resize(self.phrases.metavariables.len(), None);
        self.drawing.slots[index] = Some(slot);
        self.phrases.metavariables[index].rows = slot.rows();
    }

    fn annotation(&mut self, written: Term, slot: Slot) -> Read<Node> {
        let known = self.phrases.metavariables.len();
        let pattern = self.phrases.type_node(written)?;
        match pattern.metavariable() {
            Some(index) if index >= known => self.give(index, slot),
            _ => {
                let span = self.phrases.tree.span(written);
                self.push(Claim::Annotated(slot, pattern.clone()), span, false)
            }
        }
        Ok(pattern)
    }

    fn push(&mut self, claim: Claim, span: Span, is_dotted: bool) {
        self.drawing.premises.push(Premise { claim, rows: None });
        self.written.push(Written { span, is_dotted });
    }

    /// Notes as a flaw any dots or substitution that no part has claimed.
    fn note_leftovers(&mut self) {
        let leftover = self.phrases.take_leftover();
        self.phrases.flaws.extend(leftover.filter(|_| self.phrases.spelling.notation().is_some()));
    }

    pub fn add_premise(&mut self, whole: Snippet<'a>) -> Read<()> {
        let text = whole.without_ellipsis();
        let mut is_dotted = text.span != whole.span;
        let claim = match self.phrases.spelling.statement(text)? {
            Statement::Has { context, term, direction, mut r#type } => {
                let context = context.iter().map(|it| self.assumed(it)).collect::<Read<_>>()?;
                let subject =
                    self.part(term, "an expression", |it| matches!(it, Role::Expression))?;
                // Final dots that cannot repeat the premise are a part of its type.
                if is_dotted && self.drawing.slot(subject).within.is_none() {
                    (r#type, is_dotted) = (r#type.to(whole), false);
                }
                Claim::Has { context, subject, direction, r#type: self.last_type(r#type)? }
            }
            Statement::Lookup { name, r#type } => {
                let name =
                    self.part(name, "a use of a name", |it| matches!(it, Role::Reference))?;
                Claim::Lookup(name, self.last_type(r#type)?)
            }
            Statement::Related { context, .. } if !context.is_empty() => {
                let message = "a premise about types adds nothing to the context";
                return Err(malformed(message, context[0].whole.span, "leave this out"));
            }
            Statement::Related { relation, sides, .. } => {
                Claim::Related(relation, self.both(sides)?)
            }
            Statement::Wider { result, word, sides } => {
                let sides = self.both(sides)?;
                Claim::Wider(self.phrases.type_pattern(result)?, sides, word)
            }
            Statement::Apart { variable, within } => {
                let [variable, within] = self.both([variable, within])?;
                Claim::Apart(variable, within)
            }
            Statement::Any(any) => Claim::Any(self.phrases.type_pattern(any)?),
        };
        self.push(claim, whole.span, is_dotted);
        self.note_leftovers();
        Ok(())
    }

    fn both(&mut self, [one, other]: [Snippet<'a>; 2]) -> Read<[Node; 2]> {
        Ok([self.phrases.type_pattern(one)?, self.phrases.type_pattern(other)?])
    }

    /// The type that ends a premise, and into which the next premise may have run.
    fn last_type(&mut self, text: Snippet<'a>) -> Read<Node> {
        self.phrases.type_pattern(text).map_err(|error| {
            match text.cut(&[" = ", " <: ", "∉", " is "]) {
                Some((before, after)) if !error.is(Code::UnknownInDefinition) => {
                    run_together(before.between(after).trimmed())
                }
                _ => error,
            }
        })
    }

    fn assumed(&mut self, assumption: &Assumption<'a>) -> Read<Assumed> {
        let (name, bound) = assumption.bounded();
        let (binder, r#type) = match self.part(name, "", |it| matches!(it, Role::TypeBinder { .. }))
        {
            Ok(binder) => (binder, bound),
            Err(_) => {
                let (name, r#type) = assumption.typed()?;
                let is_name = |role| matches!(role, Role::Binder { .. } | Role::Reference);
                (self.part(name, "a name that the form binds", is_name)?, Some(r#type))
            }
        };
        let r#type = r#type.map(|it| self.phrases.type_pattern(it)).transpose()?;
        Ok(Assumed { binder, r#type, is_every_row: assumption.is_dotted })
    }

    /// The index and the name of each metavariable that is a part of the form, but for annotations.
    pub(super) fn parts(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_part = |&index: &usize| {
            self.drawing.slots[index].is_some() && self.drawing.annotation(index).is_none()
        };
        let named = |index: usize| (index, self.phrases.metavariables[index].name.as_str());
        (0..self.drawing.slots.len()).filter(is_part).map(named)
    }

    fn part(&self, name: Snippet, kind: &str, is_of_kind: fn(Role) -> bool) -> Read<usize> {
        let role = |index| self.drawing.slot(index).declared.role;
        let fitting = || self.parts().filter(|&(index, _)| is_of_kind(role(index)));
        if let Some((index, _)) = fitting().find(|&(_, known)| known == name.text()) {
            return Ok(index);
        }
        let names: Vec<String> = fitting().map(|(_, name)| quoted(name)).collect();
        let message = format!("the conclusion has no part {} that is {kind}", quoted(name.text()));
        let help = (!names.is_empty()).then(|| format!("did you mean {}?", listed(&names, "or")));
        Err(Diagnostic::new(Code::UnknownInDefinition, message, name.span, "no such part")
            .with_help(help))
    }

    /// The finished rule, and what in it would not run as it is written. Unless the language
    /// `infers`, every metavariable must be determined.
    pub fn conclude(
        mut self,
        direction: Direction,
        result: Snippet<'a>,
        becomes: Option<Snippet<'a>>,
        infers: bool,
    ) -> Read<(Drawing, Vec<Diagnostic>)> {
        self.drawing.direction = direction;
        self.drawing.result = self.phrases.type_pattern(result)?;
        self.note_leftovers();
        self.drawing.slots.resize(self.phrases.metavariables.len(), None);
        self.check_binders()?;
        self.settle_rows(infers)?;
        self.check_type_variables();
        if let Some(becomes) = becomes {
            if !becomes.substitutions().is_empty() {
                let message = "only a reduction can substitute";
                return Err(malformed(message, becomes.span, "bind the name again here"));
            }
            self.phrases.note_scopes(self.subject)?;
            let (construct, left) = (self.drawing.construct, self.drawing.subject.clone());
            self.drawing.becoming = Some(Arc::new(self.phrases.rewrite(construct, left, becomes)?));
        }
        let Self { phrases, mut drawing, .. } = self;
        let repeats = |it: &Premise| it.rows.is_some() && matches!(it.claim, Claim::Has { .. });
        drawing.alike = match drawing.result.metavariable() {
            _ if drawing.construct.binds() => "arms",
            Some(_) => "branches",
            None if drawing.premises.iter().any(repeats) => "elements",
            None => "operands",
        };
        drawing.metavariables = phrases.metavariables;
        Ok((drawing, phrases.flaws))
    }

    /// The subject of a rule for every number, which a file writes as `n`.
    pub fn any_number(phrases: &mut RuleReader, name: Term) -> Term {
        let span = phrases.tree.span(name);
        phrases.tree.add_fields(&NUMBER, span, &[Field::Term(name)])
    }
}
