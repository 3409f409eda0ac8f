//! The rules of a language file that conclude `A <: B` or `A ~ B`.
//!
//! Each is kept as it is written. One that says just what the solver can do by itself, such as the
//! variance of a constructor, is left to the solver, and any other is searched.

use std::sync::Arc;

use super::outline::malformed;
use super::typing::Section;
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;
use crate::syntax::{Assumption, Figure, Relation, RuleReader, Spelling, Statement, Trouble};
use crate::term::declared::intern_forever;
use crate::term::internal::TEXT;
use crate::term::template::{Node, Piece, Stands};
use crate::term::{Construct, Sort, Tree};
use crate::types::{Doubt, Head, Variance, WrittenClaim, WrittenRule, is_plain};

type Read<T> = Result<T, Diagnostic>;

impl<'a> Section<'a> {
    /// Adds the rule whose conclusion is that `sides` stand in the `relation`.
    pub fn add_relation(
        &mut self,
        figure: &Figure<'a>,
        relation: Relation,
        sides: [Snippet<'a>; 2],
    ) -> Read<()> {
        let heads = [self.head(sides[0])?, self.head(sides[1])?];
        let is_consistency = relation == Relation::Consistent;
        let added = match self.written_rule(figure, relation, sides) {
            Ok(rule) if is_consistency => self.add_consistency(rule, figure),
            Ok(rule) => {
                self.add_subtyping(rule);
                Ok(())
            }
            Err(error) => Err(error),
        };
        let Err(error) = added else { return Ok(()) };
        // Files with such rules have always loaded, so only the programs that need one are refused.
        let is_signed = |it: &Snippet| is_consistency || it.cut(&["<:", "≤", "="]).is_some();
        let is_tolerated = match heads {
            [Head::Made(one), Head::Made(other)] if one == other => {
                figure.premises.iter().all(is_signed)
            }
            [Head::Any, Head::Any] => sides[0].text() == sides[1].text(),
            _ => figure.premises.is_empty(),
        };
        if !is_tolerated {
            return Err(error);
        }
        if let [Head::Made(one), Head::Made(other)] = heads
            && one == other
            && !is_consistency
        {
            self.forget_inherited_variance(one);
        }
        let error = self.refuse(Trouble::Elsewhere, error);
        self.fit.doubts.push(Doubt { heads, is_always_needed: is_consistency, error });
        Ok(())
    }

    pub fn head(&self, side: Snippet) -> Read<Head> {
        let mut reader = RuleReader::new(self.notation);
        let written = reader.parse(side, Sort::Type)?;
        Ok(head_of(&reader.tree, written))
    }

    fn written_rule(
        &self,
        figure: &Figure<'a>,
        relation: Relation,
        sides: [Snippet<'a>; 2],
    ) -> Read<WrittenRule> {
        let mut reader = RuleReader::new(self.notation);
        let conclusion = claim(&mut reader, relation, sides, false)?;
        conclusion
            .sides
            .iter()
            .try_for_each(|side| note_roles(side, &mut reader, figure.conclusion))?;
        let is_labelled = matches!(conclusion.sides[0], Node::Made(it, _) if it.is_labelled());
        let given = reader.metavariables.len();
        let mut premises = Vec::new();
        for whole in figure.all_premises() {
            let text = whole.without_ellipsis();
            let statement = Spelling::Own(self.notation).statement(text)?;
            let Statement::Related { context, relation: own, sides } = statement else {
                let message = "a premise of such a rule is about two types";
                return Err(malformed(message, whole, "expected `A <: B`, `A = B` or `A ~ B`"));
            };
            if own != relation && own != Relation::Equal {
                let message = format!("a premise of such a rule has `{}` or `=`", relation.sign());
                return Err(malformed(message, whole, "this has neither"));
            }
            context
                .iter()
                .try_for_each(|it| is_the_binder(it, &conclusion.sides[1], &mut reader))?;
            let mut premise = claim(&mut reader, own, sides, text.span != whole.span)?;
            let repeats = premise.sides.iter().any(|side| repeats_outside_dots(side, &reader));
            if premise.is_dotted && !repeats && has_dots(&conclusion) {
                return Err(malformed("these dots repeat nothing", whole, "this holds just once"));
            }
            premise.is_dotted = repeats;
            premises.push(premise);
        }
        let name = intern_forever(figure.name.map_or("Sub", Snippet::text));
        let unknown = reader.first_uses.get(given).copied();
        let rule = WrittenRule {
            name,
            metavariables: reader.metavariables,
            premises,
            conclusion,
            is_searched: false,
        };
        match unknown.filter(|_| !is_transitivity(&rule)) {
            Some(span) => {
                let place = Snippet { span, ..figure.conclusion };
                Err(malformed(
                    "nothing says which type this is",
                    place,
                    "the conclusion does not have it",
                ))
            }
            None if is_labelled && variances(&rule).is_none() => {
                let label = "it can only say how the type of each label varies";
                Err(malformed("this rule about labels cannot be run", figure.conclusion, label))
            }
            None => Ok(rule),
        }
    }

    fn add_subtyping(&mut self, mut rule: WrittenRule) {
        let ([narrow, wide], is_an_axiom) = (&rule.conclusion.sides, rule.premises.is_empty());
        rule.is_searched = match (narrow, wide) {
            _ if narrow == wide || is_transitivity(&rule) => false,
            (Node::Metavariable(..), Node::Made(top, parts))
                if is_an_axiom && parts.is_empty() && self.fit.top.is_none_or(|it| it == *top) =>
            {
                self.fit.top = Some(top);
                false
            }
            (&Node::Made(one, _), &Node::Made(other, _))
                if one == other && is_plain(narrow) && is_plain(wide) =>
            {
                self.forget_inherited_variance(one);
                let variances = variances(&rule).filter(|_| !self.fit.variances.contains_key(one));
                variances.map(|variances| self.fit.variances.insert(one, variances)).is_none()
            }
            (Node::Made(one, ours), Node::Made(other, theirs))
                if is_an_axiom
                    && (ours.is_empty() && is_general(wide)
                        || theirs.is_empty() && is_general(narrow)) =>
            {
                self.fit = std::mem::take(&mut self.fit).subtype(one, other);
                !ours.is_empty() || !theirs.is_empty()
            }
            _ => true,
        };
        self.fit.written.push(Arc::new(rule));
    }

    /// A file's rules for two types of one constructor take the place of those that it inherits.
    fn forget_inherited_variance(&mut self, constructor: &'static Construct) {
        if self.varied.insert(constructor) {
            let is_of_it = |side: &Node| {
                matches!(side, Node::Made(own, _) if *own == constructor) && is_plain(side)
            };
            self.fit.variances.remove(constructor);
            self.fit.written.retain(|rule| {
                rule.conclusion.relation != Relation::Subtype
                    || !rule.conclusion.sides.iter().all(is_of_it)
            });
        }
    }

    /// Consistency is built in, so a rule for it names the dynamic type or says what holds anyway.
    fn add_consistency(&mut self, mut rule: WrittenRule, figure: &Figure) -> Read<()> {
        let refused = |label| {
            Err(malformed("this rule of consistency cannot be run", figure.conclusion, label))
        };
        let [one, other] = &rule.conclusion.sides;
        let is_symmetry =
            matches!(&rule.premises[..], [only] if only.sides == [other.clone(), one.clone()]);
        match (one, other) {
            _ if one == other || is_symmetry => {}
            (Node::Metavariable(..), Node::Made(dynamic, parts))
            | (Node::Made(dynamic, parts), Node::Metavariable(..))
                if parts.is_empty() && rule.premises.is_empty() =>
            {
                if self.fit.dynamic.is_some_and(|known| known != *dynamic) {
                    return refused("another type is consistent with all already");
                }
                self.fit.dynamic = Some(dynamic);
            }
            (Node::Made(one, _), Node::Made(other, _))
                if one == other
                    && variances(&rule).is_some()
                    && rule.premises.iter().all(|it| it.relation == Relation::Consistent) => {}
            _ => {
                return refused(
                    "one type is consistent with all, as in `A ~ ?`, and the others are so part by part",
                );
            }
        }
        rule.name = figure.name.map_or("Consistent", |_| rule.name);
        self.fit.written.push(Arc::new(rule));
        Ok(())
    }
}

fn head_of(tree: &Tree, written: crate::Term) -> Head {
    match tree.construct(written) {
        construct if *construct == TEXT => Head::Any,
        construct if construct.is_type_name() => Head::Named,
        construct => Head::Made(construct),
    }
}

pub(super) fn claim<'a>(
    reader: &mut RuleReader<'a>,
    relation: Relation,
    [one, other]: [Snippet<'a>; 2],
    is_dotted: bool,
) -> Read<WrittenClaim> {
    let sides = [reader.type_pattern(one)?, reader.type_pattern(other)?];
    reader.nothing_is_left()?;
    let mut labels = Vec::new();
    for side in &sides {
        side.visit(&mut |node| {
            labels.extend(matches!(node, Node::Made(it, _) if it.is_labelled()).then_some(node))
        });
    }
    // `{l:A} <: {l:B}` is about each label of two types that have the same ones.
    let is_for_each_label = labels.len() == 2
        && sides.iter().all(is_general)
        && label_of(labels[0]).is_some_and(|it| Some(it) == label_of(labels[1]));
    let is_of_one_kind =
        matches!(&sides, [Node::Made(one, _), Node::Made(other, _)] if one == other);
    if !(labels.is_empty() || is_for_each_label && is_of_one_kind) {
        let label = "it can only be about each label alike, as in `{l:A} <: {l:B}`";
        return Err(malformed(
            "a rule cannot tell the labels of a type apart",
            one.to(other),
            label,
        ));
    }
    Ok(WrittenClaim { relation, sides, is_dotted })
}

/// The label of a type that is written with one row, if that is a metavariable.
fn label_of(node: &Node) -> Option<&str> {
    match node {
        Node::Made(_, pieces)
            if let [Piece::Rows(rows)] = &pieces[..]
                && let [row] = &rows[..]
                && let Piece::Label(label) = &row.pieces[0]
                && Stands::of(label).is_some() =>
        {
            Some(label)
        }
        _ => None,
    }
}

/// Notes which metavariables of a pattern that is matched repeat, and which are its binders.
pub(super) fn note_roles(side: &Node, reader: &mut RuleReader, place: Snippet) -> Read<()> {
    let mut substitutes = false;
    side.visit(&mut |node| match node {
        Node::Metavariable(_, put) => substitutes |= !put.is_empty(),
        Node::Made(construct, pieces) => {
            for (piece, part) in pieces.iter().zip(construct.parts) {
                match piece {
                    Piece::Name(index) => {
                        reader.metavariables[*index].binder = Some((construct, part.name))
                    }
                    Piece::Rows(rows) => {
                        let dotted = rows.iter().filter(|row| row.repeats.is_some());
                        let inside =
                            dotted.flat_map(|row| &row.pieces).flat_map(Piece::metavariables);
                        inside.for_each(|index| reader.metavariables[index].rows = Some(0));
                    }
                    _ => {}
                }
            }
        }
    });
    match substitutes {
        true => Err(malformed("a substitution cannot be matched", place, "put it in a premise")),
        false => Ok(()),
    }
}

/// A premise may say that the variable is in scope with the bound of the wider type, as it is anyway.
fn is_the_binder<'a>(
    assumption: &Assumption<'a>,
    wide: &Node,
    reader: &mut RuleReader<'a>,
) -> Read<()> {
    let (variable, bound) = assumption.bounded();
    let (variable, bound) =
        (reader.type_pattern(variable)?, bound.map(|it| reader.type_pattern(it)).transpose()?);
    let holds = matches!(wide, Node::Made(construct, pieces)
        if pieces.first().and_then(Piece::metavariable) == variable.metavariable()
            && construct.binds_a_type()
            && construct.bound().and_then(|part| pieces[part].node()) == bound.as_ref());
    let label = "the context can only have the variable of the type on the right, with its bound";
    holds
        .then_some(())
        .ok_or_else(|| malformed("this rule of subtyping cannot be run", assumption.whole, label))
}

fn has_dots(claim: &WrittenClaim) -> bool {
    let mut found = false;
    for side in &claim.sides {
        side.visit(&mut |node| {
            let is_dotted = |piece: &Piece| matches!(piece, Piece::Rows(rows) if rows.iter().any(|it| it.repeats.is_some()));
            found |= matches!(node, Node::Made(_, pieces) if pieces.iter().any(is_dotted));
        });
    }
    found
}

fn repeats_outside_dots(node: &Node, reader: &RuleReader) -> bool {
    let repeats = |piece: &Piece| piece.node().is_some_and(|it| repeats_outside_dots(it, reader));
    match node {
        Node::Metavariable(index, _) => reader.metavariables[*index].rows.is_some(),
        Node::Made(_, pieces) => pieces.iter().any(|piece| match piece {
            Piece::Rows(rows) => {
                rows.iter().any(|row| row.repeats.is_none() && row.pieces.iter().any(repeats))
            }
            _ => repeats(piece),
        }),
    }
}

fn is_transitivity(rule: &WrittenRule) -> bool {
    let [start, end] = &rule.conclusion.sides;
    let is_chain = |first: &WrittenClaim, second: &WrittenClaim| {
        let ([from, middle], [again, to]) = (&first.sides, &second.sides);
        (from, middle, to) == (start, again, end)
            && [start, middle, end].iter().all(|it| it.metavariable().is_some())
    };
    rule.conclusion.relation == Relation::Subtype
        && matches!(&rule.premises[..], [one, other] if is_chain(one, other) || is_chain(other, one))
}

/// The metavariable for each part of a type. Returns `None` unless the pattern is for every type
/// that its constructor makes.
fn arguments(pattern: &Node) -> Option<Vec<usize>> {
    let Node::Made(_, pieces) = Some(pattern).filter(|it| is_plain(it))? else { return None };
    let mut leaves = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Rows(rows) if let [row] = &rows[..] => leaves.extend(&row.pieces),
            Piece::Rows(_) | Piece::Absent => return None,
            _ => leaves.push(piece),
        }
    }
    leaves.into_iter().filter_map(Piece::node).map(Node::metavariable).collect()
}

fn is_general(pattern: &Node) -> bool {
    arguments(pattern).is_some()
}

/// The variance of each part, if the premises relate each part to its fellow and say nothing else.
fn variances(rule: &WrittenRule) -> Option<Vec<Variance>> {
    let [ours, theirs] = rule.conclusion.sides.each_ref().map(arguments);
    let (ours, theirs) = (ours?, theirs?);
    let mut unused: Vec<&WrittenClaim> = rule.premises.iter().collect();
    let variance = |(&own, &fellow): (&usize, &usize)| {
        if own == fellow {
            return Some(Variance::Invariant);
        }
        (!theirs.contains(&own) && !ours.contains(&fellow)).then_some(())?;
        let pair = |premise: &WrittenClaim| premise.sides.each_ref().map(Node::metavariable);
        let (forward, backward) = ([Some(own), Some(fellow)], [Some(fellow), Some(own)]);
        let premise =
            unused.remove(unused.iter().position(|it| [forward, backward].contains(&pair(it)))?);
        Some(match premise.relation {
            Relation::Equal => Variance::Invariant,
            _ if pair(premise) == forward => Variance::Covariant,
            _ => Variance::Contravariant,
        })
    };
    let all: Vec<Variance> = ours.iter().zip(&theirs).map(variance).collect::<Option<_>>()?;
    unused.is_empty().then_some(all)
}
