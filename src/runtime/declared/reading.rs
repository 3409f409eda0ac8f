//! Reading `TERM is a value` and `TERM --> TERM`, and holding each against the others.

use std::sync::Arc;

use super::{BUILT_IN_VALUES, Declaration, Declared, Reduction, ValueForm, wants_value};
use crate::diagnostic::wording::{capitalized, one_line};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::syntax::{Notation, RewriteReader};
use crate::term::constructs::{FUNCTION, LIST};
use crate::term::template::{Node, Piece, Rewrite, Stands};
use crate::term::{Construct, Part, Role, Sort};

/// The first kind of arrow that a line has is the one that parts it.
const ARROWS: [&[&str]; 2] = [&["-->", "⟶", "—>", "−−>", "––>", "–>"], &["→"]];

/// Nothing if the line says what is so already, as that a number is a value.
pub(crate) fn read_declaration(
    notation: &Notation,
    line: Snippet,
) -> Result<Option<Declaration>, Diagnostic> {
    let fault = |message: &str, label: &str| {
        Diagnostic::new(Code::MalformedDefinition, message, line.span, label)
    };
    let mut reader = RewriteReader::new(notation);
    let text = |side: Snippet| one_line(side.text(), 400);
    if let Some(form) = line.strip_suffix("is a value").filter(|_| conditional(line).1.is_empty()) {
        let Node::Made(construct, pieces) = reader.left_side(form)? else { return Ok(None) };
        reader.nothing_is_left()?;
        let mut evaluated = Vec::new();
        for (part, piece) in leaves(construct.parts, &pieces) {
            match (part.role, piece.metavariable().map(|index| reader.metavariables[index].stands))
            {
                (Role::Expression, Some(Stands::Value)) => evaluated.push(part.name),
                (Role::Expression, Some(Stands::Expression))
                | (Role::Annotation | Role::Binder { .. } | Role::TypeBinder { .. }, _) => {}
                _ if construct.is_literal() => return Ok(None),
                _ => {
                    return Err(fault(
                        "this is no form of a value",
                        "each part is `v`, `e`, a type, or a name that it binds",
                    ));
                }
            }
        }
        let waits =
            |part: &&Part| matches!(part.role, Role::Expression) && !evaluated.contains(&part.name);
        let is_built_in = (BUILT_IN_VALUES.contains(&construct) || *construct == LIST)
            && construct.leaves().iter().any(waits) == (*construct == FUNCTION);
        return Ok((!is_built_in).then(|| {
            Declaration::Value(Arc::new(ValueForm { construct, evaluated, text: text(form) }))
        }));
    }
    let (line, name) = named(line);
    let (line, conditions) = conditional(line);
    let (left, right) =
        ARROWS.into_iter().find_map(|arrows| line.cut(arrows)).ok_or_else(|| {
            fault("this is no rule of evaluation", "expected `TERM is a value`, or `TERM --> TERM`")
        })?;
    let (construct, pieces) = match reader.left_side(left)? {
        Node::Made(construct, pieces) if !construct.is_literal() => (construct, pieces),
        _ => return Err(fault("only a form can be reduced", "the left side must be one")),
    };
    conditions.iter().try_for_each(|&(subject, kind)| reader.restrict(subject, kind))?;
    let name = name.map_or_else(
        || match conditions.first() {
            Some((_, kind)) => format!("{}-{}", rule_name(notation, construct, &[]), kind.text()),
            None => rule_name(notation, construct, &pieces),
        },
        str::to_owned,
    );
    let conditions = conditions.iter().map(|&(subject, kind)| text(subject.to(kind))).collect();
    let rewrite = reader.rewrite(construct, pieces, right)?;
    Ok(Some(Declaration::Reduction(Arc::new(Reduction {
        name,
        rewrite,
        text: [left, right].map(text),
        conditions,
    }))))
}

/// A reduction, and the name that stands in brackets at its end, after two spaces or more.
fn named<'a>(line: Snippet<'a>) -> (Snippet<'a>, Option<&'a str>) {
    let is_name =
        |name: &str| name.len() > 2 && name.starts_with(char::is_uppercase) && !name.contains(' ');
    let found = line.text().strip_suffix(')').and_then(|text| text.rsplit_once("  ("));
    match found.filter(|(_, name)| is_name(name)) {
        Some((rule, name)) => (line.part(0..rule.len()).trimmed(), Some(name)),
        None => (line, None),
    }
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
    let word = |construct| notation.keyword_of(construct).unwrap_or(construct.name);
    let case = leaves(construct.parts, pieces).into_iter().find_map(|(_, piece)| match piece {
        Piece::Node(Node::Made(_, inside)) if let [Piece::Datum(datum)] = &inside[..] => {
            Some(format!("-{}", notation.spell(datum)))
        }
        Piece::Node(Node::Made(inner, _)) => Some(format!("-{}", word(inner))),
        _ => None,
    });
    capitalized(word(construct)) + &case.unwrap_or_default()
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
