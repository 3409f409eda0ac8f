//! Writing a term in a language's own forms.

use std::borrow::Cow;
use std::ops::Range;

use super::elision::Elidable;
use super::form::Form;
use super::grammar::Style;
use super::layout;
use super::layout::Chunk;
use super::matching::{Match, Piece};
use super::notation::Notation;
use super::pattern::{Item, ItemKind};
use super::precedence::Standing;
use crate::diagnostic::wording::{cut, quoted};
use crate::term::internal::{CONTINUATION, END, LOCATION, NEEDED, TEXT, UNKNOWN, VARIANT};
use crate::term::{Construct, Datum, Field, Role, Term, Tree, descend};

/// A term on one line.
pub(crate) struct Printed {
    pub text: String,
    /// The characters of the subterm that was asked for.
    pub marked: Option<Range<usize>>,
    pub is_cut: bool,
    /// Whether it has a part that the language has no form for, or lacks an annotation that it needs.
    pub is_foreign: bool,
    /// The same for several lines, if it is a step.
    pub elidable: Elidable,
}

impl Notation {
    /// `term` on one line of at most `limit` characters.
    pub fn print(&self, tree: &Tree, term: Term, limit: usize) -> String {
        self.print_marked(tree, term, None, limit).text
    }

    /// A short term in quotes, or else `otherwise`.
    pub fn refer(&self, tree: &Tree, term: Term, otherwise: &str) -> String {
        let printed = self.print_marked(tree, term, None, 20);
        if printed.is_cut { otherwise.into() } else { quoted(&printed.text) }
    }

    pub fn print_marked(
        &self,
        tree: &Tree,
        term: Term,
        mark: Option<Term>,
        limit: usize,
    ) -> Printed {
        Printer { mark, room: limit, ..Printer::new(self, tree) }.line(term)
    }

    /// The same, with `…` for whatever is foreign to the language.
    pub fn print_step(&self, tree: &Tree, term: Term, mark: Option<Term>, limit: usize) -> Printed {
        Printer { mark, room: limit, hides_foreign: true, ..Printer::new(self, tree) }.line(term)
    }

    /// Whether steps show `construct` as it is, though no program of the language can write it.
    pub fn shows_unwritten(&self, construct: &'static Construct) -> bool {
        let is_made_by_a_run =
            [&TEXT, &LOCATION, &CONTINUATION, &NEEDED, &VARIANT].contains(&construct);
        is_made_by_a_run
            || construct.parts.is_empty()
            || self.can_print(construct) && !self.has(construct)
    }

    /// `term` over as many lines as it needs, within 80 columns.
    pub fn lay_out(&self, tree: &Tree, term: Term) -> String {
        self.laid_out(Printer::new(self, tree), term)
    }

    /// The same for a parser that takes no open form after an operator, as in `A -> (All X. B)`.
    #[cfg(feature = "cli")]
    pub fn lay_out_strictly(&self, tree: &Tree, term: Term) -> String {
        self.laid_out(Printer { is_strict: true, ..Printer::new(self, tree) }, term)
    }

    fn laid_out<'a>(&'a self, mut printer: Printer<'a>, term: Term) -> String {
        let tree = printer.tree;
        printer.term(term);
        if let Some(separator) = self.separator()
            && self.spine(tree, term).pop().is_some_and(|last| !tree.is(last, &END))
        {
            printer.text(self.keywords[separator].as_str());
        }
        layout::indented(&printer.chunks, 80).0
    }

    /// The brackets around what has no form of its own, such as a variant.
    pub fn plain_brackets(&self) -> [&'static str; 2] {
        if self.style == Style::Brackets { ["{", "}"] } else { ["(", ")"] }
    }

    /// `term` in full on one line, with its shorthands expanded.
    pub fn print_expanded(&self, tree: &Tree, term: Term) -> String {
        let mut printer = Printer { sugared: false, ..Printer::new(self, tree) };
        printer.term(term);
        layout::one_line(&printer.chunks).0
    }

    /// The same, with `…` wherever the rows of the outermost form may go on.
    pub fn print_with_ellipses(&self, tree: &Tree, term: Term) -> String {
        let mut printer = Printer { dots: true, ..Printer::new(self, tree) };
        printer.term(term);
        layout::one_line(&printer.chunks).0
    }
}

struct Printer<'a> {
    notation: &'a Notation,
    tree: &'a Tree,
    mark: Option<Term>,
    dots: bool,
    /// Whether a dot is to follow the next term, as in a projection.
    before_dot: bool,
    /// Whether the next term follows an operator, and whether an open form then needs brackets.
    after_operator: bool,
    is_strict: bool,
    sugared: bool,
    hides_foreign: bool,
    is_foreign: bool,
    /// Printing stops once more characters than this are written, so a huge term costs little.
    room: usize,
    written: usize,
    depth: usize,
    chunks: Vec<Chunk<'a>>,
}

impl<'a> Printer<'a> {
    fn new(notation: &'a Notation, tree: &'a Tree) -> Self {
        Self {
            notation,
            tree,
            mark: None,
            dots: false,
            before_dot: false,
            after_operator: false,
            is_strict: false,
            sugared: true,
            hides_foreign: false,
            is_foreign: false,
            room: usize::MAX,
            written: 0,
            depth: 0,
            chunks: Vec::new(),
        }
    }

    fn line(mut self, term: Term) -> Printed {
        self.term(term);
        let ((text, marked), limit) = (layout::one_line(&self.chunks), self.room);
        let is_cut = text.chars().nth(limit).is_some();
        let marked = marked
            .filter(|range| range.start < limit)
            .map(|range| range.start..range.end.min(limit));
        let text = if is_cut { cut(&text, limit) } else { text };
        let elidable =
            Elidable::new(if self.hides_foreign { self.chunks } else { Vec::new() }, limit);
        Printed { text, marked, is_cut, is_foreign: self.is_foreign, elidable }
    }

    fn foreign(&mut self) {
        self.is_foreign = true;
        self.text("…");
    }

    fn text(&mut self, text: impl Into<Cow<'a, str>>) {
        let text = text.into();
        self.written += text.chars().count();
        self.chunks.push(Chunk::Text(text));
    }

    fn term(&mut self, term: Term) {
        self.operand(term, 0, None);
    }

    /// `term`, in brackets if it is below the `least` level, or would swallow the operator of the
    /// level that comes `next`.
    fn operand(&mut self, whole: Term, least: u16, next: Option<u16>) {
        if self.written > self.room {
            return;
        }
        // Each level writes something, so what lies deeper than this would be cut all the same.
        if self.depth > self.room {
            return self.text("…");
        }
        let sugar = self
            .tree
            .sugar
            .get(&whole)
            .filter(|&&sugar| self.sugared && self.notation.has(self.tree.construct(sugar)));
        let term = sugar.copied().unwrap_or(whole);
        let (mut found, dots) =
            (self.notation.best_match(self.tree, term), std::mem::take(&mut self.dots));
        found.iter_mut().for_each(|spelling| {
            spelling.pieces.retain(|piece| dots || !matches!(piece.kind, ItemKind::Repeat { .. }))
        });
        let standing = found.as_ref().map_or(Standing::CLOSED, |it| it.form.standing);
        let before_dot = std::mem::take(&mut self.before_dot);
        let is_open = standing.left.is_none() && standing.right.is_some();
        let is_loose = std::mem::take(&mut self.after_operator) && is_open
            || standing.level < least
            || next.is_some_and(|level| standing.swallows(level))
            || least > 0 && self.is_loose_text(term)
            || before_dot && joins_a_dot(self.tree, term, found.as_ref());
        let marked = self.mark == Some(whole);
        is_loose.then(|| self.text("("));
        self.chunks.extend(marked.then_some(Chunk::MarkStart));
        self.depth += 1;
        descend(|| match found {
            Some(found) if found.form.is_command() => self.command(&found),
            Some(found) if self.notation.style == Style::Brackets => self.bracketed(&found.pieces),
            Some(found) => self.worded(&found.pieces, found.form.standing),
            None => self.formless(term),
        });
        self.depth -= 1;
        self.chunks.extend(marked.then_some(Chunk::MarkEnd));
        is_loose.then(|| self.text(")"));
    }

    /// Whether `term` is a negative number, or ready-made text of several words.
    fn is_loose_text(&self, term: Term) -> bool {
        match *self.tree.fields(term) {
            [Field::Datum(index)] => {
                matches!(self.tree.datum(index), Datum::Number(it) if *it < 0.into())
            }
            [Field::Name(text, _)] if self.tree.is(term, &TEXT) => {
                let text = self.tree.names.spelling(text).trim_end_matches(" …");
                text.split(['(', '[', '{', '<']).next().is_some_and(|start| start.contains(' '))
            }
            _ => false,
        }
    }

    fn piece(&mut self, piece: &Piece, next: Option<u16>) {
        match (piece.kind, piece.field) {
            (ItemKind::Word(keyword), _) => self.text(self.notation.keywords[*keyword].as_str()),
            (ItemKind::Open(bracket) | ItemKind::Close(bracket), _) => {
                self.text(bracket.to_string())
            }
            (ItemKind::Repeat { .. }, _) => self.text("…"),
            (ItemKind::Slot(slot), field)
                if self.hides_foreign && !slot.may_be_unknown && self.is_unknown(field) =>
            {
                self.foreign()
            }
            (ItemKind::Slot(slot), Field::Term(term)) => self.operand(term, slot.least, next),
            _ => self.field(piece.field),
        }
    }

    fn is_unknown(&self, field: Field) -> bool {
        match field {
            Field::Term(written) => self.tree.is(written, &UNKNOWN),
            _ => matches!(field, Field::Absent),
        }
    }

    /// Each command starts a line.
    fn command(&mut self, found: &Match) {
        let Some((rest, own)) = found.pieces.split_last() else { return };
        self.worded(own, Standing::CLOSED);
        if !matches!(rest.field, Field::Term(rest) if self.tree.is(rest, &END)) {
            self.chunks.push(Chunk::Line);
            self.piece(rest, None);
        }
    }

    fn field(&mut self, field: Field) {
        match field {
            Field::Term(term) => self.term(term),
            Field::Name(symbol, _) => self.text(self.tree.names.spelling(symbol)),
            Field::Datum(index) => self.text(self.notation.spell(self.tree.datum(index))),
            Field::Absent | Field::Rows(_) => self.text("?"),
        }
    }

    /// Each pair of brackets is a group. Its head and the element after that share a line.
    fn bracketed(&mut self, pieces: &[Piece]) {
        // For each open bracket: how many elements it has so far, and whether the first was a group.
        let mut groups: Vec<(usize, bool)> = Vec::new();
        let first_expression = pieces.iter().position(is_expression).unwrap_or(pieces.len());
        for (index, piece) in pieces.iter().enumerate() {
            let is_group = match (piece.kind, piece.field) {
                (ItemKind::Open(_), _) => true,
                (_, Field::Term(term)) => self.tree.children(term).next().is_some(),
                _ => false,
            };
            let (count, led_by_group) = groups.last().copied().unwrap_or_default();
            if piece.spaced {
                // A plain first operand stays beside the keyword, as in `{cases tree t`.
                let stands_apart = is_group || index > first_expression;
                let breaks =
                    led_by_group || count > 1 && stands_apart && holds_expression(&pieces[index..]);
                self.chunks.push(if breaks {
                    Chunk::Break(2 - usize::from(led_by_group))
                } else {
                    Chunk::Space
                });
            }
            if let Some(group) = groups.last_mut() {
                *group = (count + 1, if count == 0 { is_group } else { led_by_group });
            }
            if let ItemKind::Open(_) = piece.kind {
                groups.push((0, false));
                self.chunks.push(Chunk::Begin);
            }
            self.piece(piece, None);
            if let ItemKind::Close(_) = piece.kind {
                groups.pop();
                self.chunks.push(Chunk::End);
            }
        }
    }

    /// The whole form is a group, which breaks before `then` or `in`, and between expressions.
    fn worded(&mut self, pieces: &[Piece], standing: Standing) {
        let word = |piece: &Piece| match piece.kind {
            ItemKind::Word(keyword) => self.notation.keywords[*keyword].as_str(),
            _ => "",
        };
        let is_keyword = |piece: &Piece| word(piece).starts_with(char::is_alphabetic);
        let pieces: Vec<&Piece> = pieces.iter().collect();
        let is_ml = self.notation.style == Style::Ml;
        let is_enclosed = matches!(pieces[pieces.len() - 1].kind, ItemKind::Close(_));
        let row_indent = word(pieces[0]).len() + 1;
        let starts_row = |pair: &[&Piece]| {
            is_expression(pair[0])
                && !is_expression(pair[1])
                && pair[1].spaced
                && word(pair[1]).is_empty()
        };
        let value_indent = if pieces.windows(2).any(starts_row) { row_indent + 2 } else { 2 };
        let gaps: Vec<Option<Chunk>> = (pieces.iter().zip(&pieces[1..]))
            .map(|(before, piece)| {
                piece.spaced.then(|| match (is_expression(before), is_expression(piece)) {
                    _ if is_ml && is_enclosed && word(before) == "," => Chunk::Break(1),
                    (true, _) if is_ml && (standing.left.is_some() || word(piece) == "|") => {
                        Chunk::Break(2)
                    }
                    (true, _) if is_keyword(piece) => Chunk::Break(0),
                    (true, false) if word(piece).is_empty() => Chunk::Break(row_indent),
                    (true, true) => Chunk::Break(1),
                    (false, true) if matches!(word(before), "," | ";") => Chunk::Break(2),
                    (false, true) if !is_keyword(before) => Chunk::BreakIfNeeded(value_indent),
                    _ => Chunk::Space,
                })
            })
            .collect();
        // A `let` after `in`, or an `if` after `else`, stays at this margin, so chains do not drift.
        let chains = match pieces[..] {
            [
                _,
                ..,
                Piece { kind: ItemKind::Word(keyword), .. },
                &Piece { field: Field::Term(last), .. },
            ] => {
                let ends_alike = |form: &Form| matches!(form.items[..], [_, .., Item { kind: ItemKind::Word(own), .. }, _] if own == *keyword);
                self.notation.forms_of(self.tree.construct(last)).any(ends_alike)
                    && self.tree.row_counts(last).first().is_none_or(|&rows| rows < 2)
            }
            _ => false,
        };
        self.chunks.push(Chunk::Begin);
        for (index, (piece, gap)) in pieces.iter().zip([None].into_iter().chain(gaps)).enumerate() {
            self.chunks.extend(gap);
            self.chunks.extend((chains && index + 1 == pieces.len()).then_some(Chunk::KeepMargin));
            self.before_dot = index == 0
                && standing.left.is_some()
                && pieces.get(1).is_some_and(|it| word(it) == ".");
            self.after_operator = self.is_strict
                && standing.left.and(standing.right).is_some()
                && index + 1 == pieces.len();
            self.piece(piece, standing.left.filter(|_| index == 0).map(|_| standing.level));
        }
        self.chunks.push(Chunk::End);
    }

    /// A construct that this language cannot spell, such as a value in the stepper.
    fn formless(&mut self, term: Term) {
        let (construct, fields) = (self.tree.construct(term), self.tree.fields(term));
        if [&TEXT, &LOCATION, &CONTINUATION, &NEEDED].contains(&construct) {
            return self.field(fields[fields.len() - 1]);
        }
        if self.hides_foreign && !self.notation.shows_unwritten(construct) {
            return self.foreign();
        }
        let (head, rest) = match fields {
            [Field::Name(tag, _), _, rest @ ..] if *construct == VARIANT => {
                (self.tree.names.spelling(*tag), rest)
            }
            _ => (construct.name, fields),
        };
        let rest: Vec<Field> = rest
            .iter()
            .copied()
            .filter(|it| !matches!(it, Field::Rows(_) | Field::Absent))
            .collect();
        if rest.is_empty() {
            return self.text(head);
        }
        let [open, close] = self.notation.plain_brackets();
        self.text(format!("{open}{head}"));
        for field in rest {
            self.chunks.push(Chunk::Space);
            self.field(field);
        }
        self.text(close);
    }
}

/// Whether `.1` or `.1.2` after `term` could be read as part of a float.
fn joins_a_dot(tree: &Tree, term: Term, found: Option<&Match>) -> bool {
    let is_type = |piece: &Piece| matches!(piece.kind, ItemKind::Slot(slot) if matches!(slot.part.role, Role::Annotation));
    tree.construct(term).is_literal() || found.and_then(|it| it.pieces.last()).is_some_and(is_type)
}

fn is_expression(piece: &Piece) -> bool {
    matches!(piece.kind, ItemKind::Slot(slot) if matches!(slot.part.role, Role::Expression))
}

/// Whether the first piece is an expression, or opens brackets around one.
fn holds_expression(pieces: &[Piece]) -> bool {
    let mut depth = 0;
    for piece in pieces {
        match piece.kind {
            ItemKind::Open(_) => depth += 1,
            ItemKind::Close(_) => depth -= 1,
            _ if is_expression(piece) => return true,
            _ => {}
        }
        if depth <= 0 {
            break;
        }
    }
    false
}
