//! Reading `TERM is a value` and `TERM --> TERM`, and holding each against the others.

use std::sync::Arc;

use super::{BUILT_IN_VALUES, Declaration, Declared, Reduction, ValueForm, wants_value};
use crate::diagnostic::wording::capitalized;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::syntax::{Figure, Notation, RuleReader};
use crate::term::constructs::{FUNCTION, LIST};
use crate::term::template::{Node, Piece, Rewrite, Stands};
use crate::term::{Construct, Part, Role, Sort};

/// The first kind of arrow that a line has is the one that parts it.
const ARROWS: [&[&str]; 2] = [&["-->", "⟶", "—>", "−−>", "––>", "–>"], &["→"]];

/// What would not run as it is written, each with the form that it is about, if it is about one.
pub(crate) type Flaws = Vec<(Option<&'static Construct>, Diagnostic)>;
type Read<T> = Result<T, Diagnostic>;

fn malformed(message: &str, span: Span, label: &str) -> Diagnostic {
    Diagnostic::new(Code::MalformedDefinition, message, span, label)
}

pub(crate) fn is_a_reduction(line: Snippet) -> bool {
    ARROWS.into_iter().any(|arrows| line.cut(arrows).is_some())
}

/// There is no declaration if the rule says what is so already, as that a number is a value.
pub(crate) fn read_declaration(
    notation: &Notation,
    figure: Figure,
) -> Read<(Option<Declaration>, Flaws)> {
    let mut reader = RuleReader::new(notation);
    let figure = figure.with_final_name();
    let (line, mut conditions) = conditional(figure.conclusion);
    for premise in figure.all_premises() {
        let wrong = || {
            malformed(
                "a reduction can only ask what kind a value is",
                premise.span,
                "as in `v is a number`",
            )
        };
        conditions.push(premise.cut(&[" is a "]).ok_or_else(wrong)?);
    }
    let (construct, declaration) = match line
        .strip_suffix("is a value")
        .or(line.strip_suffix("is a value."))
        .filter(|_| conditions.is_empty())
    {
        Some(form) => value(form, &mut reader, notation)?,
        None => {
            let reduction = reduction(line, figure.name, &conditions, &mut reader, notation)?;
            (Some(reduction.rewrite.construct), Some(Declaration::Reduction(Arc::new(reduction))))
        }
    };
    Ok((declaration, reader.flaws.into_iter().map(|error| (construct, error)).collect()))
}

fn value<'a>(
    form: Snippet<'a>,
    reader: &mut RuleReader<'a>,
    notation: &Notation,
) -> Read<(Option<&'static Construct>, Option<Declaration>)> {
    let Node::Made(construct, pieces) = reader.left_side(form)? else {
        if reader.metavariables[0].stands == Stands::Expression {
            reader.note_flaw(
                "not every expression can be a value",
                form.span,
                "this is any expression",
            );
        }
        return Ok((None, None));
    };
    reader.nothing_is_left()?;
    let (mut evaluated, mut waiting) = (Vec::new(), Vec::new());
    for (part, piece) in leaves(construct.parts, &pieces) {
        match (part.role, piece.metavariable().map(|index| reader.metavariables[index].stands)) {
            (Role::Expression, Some(Stands::Value)) => evaluated.push(part.name),
            (Role::Expression, Some(Stands::Expression)) => waiting.push(part.name),
            (Role::Annotation, None) if piece.node().is_some() => {
                reader.note_flaw(
                    "a form is a value whatever its types are",
                    form.span,
                    "write a metavariable for each",
                );
            }
            (Role::Annotation | Role::Binder { .. } | Role::TypeBinder { .. }, _) => {}
            _ if construct.is_literal() => return Ok((None, None)),
            _ => {
                let label = "each part is `v`, `e`, a type, or a name that it binds";
                return Err(malformed("this is no form of a value", form.span, label));
            }
        }
    }
    let is_built_in = (BUILT_IN_VALUES.contains(&construct) || *construct == LIST)
        && waiting.is_empty() != (*construct == FUNCTION);
    let has_fixed_rows = pieces.iter().enumerate().any(|(part, piece)| {
        matches!(piece, Piece::Rows(rows) if rows.len() != 1 && rows.iter().all(|it| it.repeats.is_none()))
            && notation.repeats(construct, part)
    });
    if !is_built_in && (has_fixed_rows || waiting.iter().any(|part| evaluated.contains(part))) {
        let label = "write one row, and then `...`";
        reader.note_flaw(
            "a form is a value in the same way for any number of rows",
            form.span,
            label,
        );
    }
    evaluated.dedup();
    let value =
        ValueForm { construct, evaluated, pieces, metavariables: reader.metavariables.clone() };
    Ok((Some(construct), (!is_built_in).then(|| Declaration::Value(Arc::new(value)))))
}

fn reduction<'a>(
    line: Snippet<'a>,
    name: Option<Snippet>,
    conditions: &[(Snippet, Snippet)],
    reader: &mut RuleReader<'a>,
    notation: &Notation,
) -> Read<Reduction> {
    let (left, right) =
        ARROWS.into_iter().find_map(|arrows| line.cut(arrows)).ok_or_else(|| {
            malformed(
                "this is no rule of evaluation",
                line.span,
                "expected `TERM is a value`, or `TERM --> TERM`",
            )
        })?;
    let (construct, pieces) = match reader.left_side(left)? {
        Node::Made(construct, pieces) if !construct.is_literal() => (construct, pieces),
        _ => {
            return Err(malformed(
                "only a form can be reduced",
                line.span,
                "the left side must be one",
            ));
        }
    };
    conditions.iter().try_for_each(|&(subject, kind)| reader.restrict(subject, kind))?;
    let mut looks_at_a_type = false;
    for piece in &pieces {
        piece.visit(&mut |node| {
            let Node::Made(inner, pieces) = node else { return };
            let is_a_pattern = |(part, piece): &(&Part, &Piece)| {
                matches!((part.role, piece), (Role::Annotation, Piece::Node(Node::Made(..))))
            };
            looks_at_a_type |= BUILT_IN_VALUES.contains(inner)
                && leaves(inner.parts, pieces).iter().any(is_a_pattern);
        });
    }
    if looks_at_a_type {
        let label = "write a metavariable for each of its types";
        reader.note_flaw("a built-in value does not keep its annotations", left.span, label);
    }
    let name = match (name, conditions.first()) {
        (Some(name), _) => name.text().to_owned(),
        (None, Some((_, kind))) => {
            format!("{}-{}", rule_name(notation, construct, &[]), kind.text())
        }
        (None, None) => rule_name(notation, construct, &pieces),
    };
    let rewrite = reader.rewrite(construct, pieces, right).map_err(|error| {
        match error.is(Code::Trailing) {
            true => not_a_term(right, notation),
            false => error,
        }
    })?;
    Ok(Reduction { name, rewrite })
}

/// The error for a right side that goes on after its term, as `n1 + n2` does in a language of brackets.
fn not_a_term(right: Snippet, notation: &Notation) -> Diagnostic {
    let infix = match right.words()[..] {
        [left, sign, right] => notation
            .vocabulary()
            .find(|(word, it)| *word == sign.text() && it.sort == Sort::Expression)
            .map(|(_, operator)| notation.applied(operator, &[left.text(), right.text()])),
        _ => None,
    };
    let help = match infix {
        Some(term) => format!("write `{term}`"),
        None => "a condition is written `if v is a number`, and a name `(Name)`, after two spaces"
            .into(),
    };
    let message = "the right side of a reduction is one term of the language, in its own syntax";
    malformed(message, right.span, "this is more than one").with_help(help)
}

/// A reduction, and each value and kind of the `if v1 is a number and v2 is a pair` at its end.
fn conditional<'a>(line: Snippet<'a>) -> (Snippet<'a>, Vec<(Snippet<'a>, Snippet<'a>)>) {
    let (words, mut conditions) = (line.split(&[" ", "\t", "\n", "\r"]), Vec::new());
    for clause in words.rchunks_exact(5) {
        let [lead, subject, is, article, kind] = *clause else { break };
        if [is, article].map(Snippet::text) != ["is", "a"] || !["if", "and"].contains(&lead.text())
        {
            break;
        }
        conditions.insert(0, (subject, kind));
        if lead.text() == "if" {
            return (line.part(0..lead.span.start() - line.span.start()).trimmed(), conditions);
        }
    }
    (line, Vec::new())
}

/// A reduction with no name is called after its form, and the first value that it looks for: `Case-inl`.
fn rule_name(notation: &Notation, construct: &'static Construct, pieces: &[Piece]) -> String {
    let word = |construct| notation.called(construct);
    let case = leaves(construct.parts, pieces).into_iter().find_map(|(_, piece)| match piece {
        Piece::Node(Node::Made(_, inside)) if let [Piece::Datum(datum)] = &inside[..] => {
            Some(format!("-{}", notation.spell(datum)))
        }
        Piece::Node(Node::Made(inner, _)) => Some(format!("-{}", word(inner))),
        _ => None,
    });
    capitalized(&word(construct)) + &case.unwrap_or_default()
}

/// The pieces that are not rows, each with its part.
fn leaves<'a>(parts: &'static [Part], pieces: &'a [Piece]) -> Vec<(&'static Part, &'a Piece)> {
    let inside = |(part, piece): (&'static Part, &'a Piece)| match (part.role, piece) {
        (Role::Rows(columns), Piece::Rows(rows)) => {
            rows.iter().flat_map(|row| leaves(columns, &row.pieces)).collect()
        }
        _ => vec![(part, piece)],
    };
    parts.iter().zip(pieces).flat_map(inside).collect()
}

impl Declared {
    /// What is wrong with one of the declarations that this holds, in view of them all.
    pub fn fault_in(&self, declaration: &Declaration, notation: &Notation) -> Option<String> {
        let (construct, form) =
            (declaration.construct(), notation.mention(declaration.construct()));
        let rewrite = match declaration {
            Declaration::Reduction(reduction) if self.reductions.contains_key(construct) => {
                &reduction.rewrite
            }
            Declaration::Value(_) if self.values.contains_key(construct) => return None,
            _ => return Some(format!("{form} cannot both be a value and be reduced")),
        };
        let names_a_variable =
            construct.leaves().iter().any(|part| matches!(part.role, Role::Reference));
        if names_a_variable && self.recursive.contains(construct) {
            return Some(format!(
                "{form} names a variable, so its reduction cannot lead back to it"
            ));
        }
        if !self.examined_types.is_empty() && rewrite.substitutes_a_type() {
            return Some(
                "where reductions look at types, none can put a type for a variable".into(),
            );
        }
        if self.binders_by_name(rewrite).iter().any(|&(owner, _)| *owner == FUNCTION) {
            return Some("only a value can be put for the parameter of a built-in function".into());
        }
        let mut faults = Vec::new();
        for (_, piece) in leaves(construct.parts, &rewrite.left) {
            if let Piece::Node(node) = piece {
                node.visit(&mut |node| {
                    faults.extend(self.fault_in_pattern(rewrite, node, notation))
                });
            }
        }
        faults.into_iter().next()
    }

    fn fault_in_pattern(
        &self,
        rewrite: &Rewrite,
        node: &Node,
        notation: &Notation,
    ) -> Option<String> {
        let &Node::Made(construct, ref pieces) = node else { return None };
        let form = notation.mention(construct);
        let is_built_in = construct.sort == Sort::Type
            || BUILT_IN_VALUES.contains(&construct)
            || *construct == crate::term::constructs::NUMBER;
        if !self.values.contains_key(construct) && (!is_built_in || self.has(construct)) {
            return Some(format!(
                "{form} is not declared to be a value, so a reduction cannot look inside it"
            ));
        }
        let is_early = |(part, piece): (&Part, &Piece)| {
            self.waits(construct, part)
                && matches!(piece, Piece::Node(it) if wants_value(rewrite, it))
        };
        leaves(construct.parts, pieces)
            .into_iter()
            .any(is_early)
            .then(|| format!("{form} does not evaluate that part, so write `e` for it"))
    }
}
