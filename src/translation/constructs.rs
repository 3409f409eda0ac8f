//! Replacing the constructs that the target lacks with ones that it has.

use super::Translator;
use super::bridges::BRIDGES;
use super::twins::has_a_lookalike;
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic, ERROR_LIMIT};
use crate::term::calculus::{ABBREVIATE, RECORD};
use crate::term::constructs::{CALL, FUNCTION, FUNCTION_TYPE, LETREC, NUMBER, PAIR};
use crate::term::internal::END;
use crate::term::{Annotation, Builder, Construct, Datum, Field, Name, Sort, Term, Tree, descend};

impl Translator<'_> {
    /// `term` in constructs that the target has. Annotations are left for later.
    pub(super) fn expressed(&mut self, tree: &mut Tree, term: Term) -> Term {
        if tree.construct(term).sort == Sort::Type {
            return term;
        }
        // An abbreviation goes before its scope does, so that what is lacking there is blamed itself.
        if tree.is(term, &ABBREVIATE) && !self.can_spell(tree, term) {
            let (name, meant, rest): (Name, Annotation, Term) = tree.parts(term);
            let rest = meant.0.map_or(rest, |meant| tree.with_type_for(rest, name.symbol, meant).0);
            return descend(|| self.expressed(tree, rest));
        }
        let term = tree.map_children(term, |tree, child| self.expressed(tree, child));
        self.bridged(tree, term, &mut Vec::new()).unwrap_or_else(|| {
            self.inexpressible(tree, term);
            term
        })
    }

    pub(super) fn can_spell(&self, tree: &Tree, term: Term) -> bool {
        let notation = &self.to.notation;
        let unspellable = tree.is(term, &NUMBER)
            && matches!(tree.parts(term), Datum::Number(it) if !notation.has_number(&it));
        let loses_bound = tree.construct(term).bound().is_some_and(|offset| {
            let has_place =
                || notation.needs(tree, term).into_iter().flatten().any(|it| it.offset == offset);
            matches!(tree.fields(term)[offset], Field::Term(_)) && !has_place()
        });
        tree.is(term, &END) && notation.has_commands()
            || self.is_for_a_step && (unspellable || notation.shows_unwritten(tree.construct(term)))
            || !unspellable && !loses_bound && notation.needs(tree, term).is_some()
    }

    /// A way to say one node, whose children are done. `crossing` are the constructs whose bridges
    /// led here; going back to one of them would go round in circles.
    fn bridged(
        &self,
        tree: &mut Tree,
        term: Term,
        crossing: &mut Vec<&'static Construct>,
    ) -> Option<Term> {
        let construct = tree.construct(term);
        if construct.sort == Sort::Type || self.can_spell(tree, term) {
            return Some(term);
        }
        if crossing.contains(&construct) {
            return None;
        }
        crossing.push(construct);
        let (span, expansion) = (tree.span(term), self.from.semantics.expansions.get(construct));
        // A construct with a meaning of its own has only that to go by.
        let bridges = BRIDGES
            .iter()
            .filter(|(from, _)| *from == construct && !self.from.semantics.is_custom(construct));
        let found = bridges.map(Some).chain([None]).find_map(|bridge| {
            let newest = tree.len();
            let candidate = match bridge {
                Some((_, bridge)) => bridge(&Builder::new(tree, span), term)?,
                None => expansion?.expand(tree, term).ok()?,
            };
            self.new_nodes_bridged(tree, candidate, newest, crossing)
        });
        crossing.pop();
        found
    }

    fn new_nodes_bridged(
        &self,
        tree: &mut Tree,
        term: Term,
        newest: usize,
        crossing: &mut Vec<&'static Construct>,
    ) -> Option<Term> {
        if term.index() < newest {
            return Some(term);
        }
        let mut failed = false;
        let term = tree.map_children(term, |tree, child| {
            let bridged =
                if failed { None } else { self.new_nodes_bridged(tree, child, newest, crossing) };
            failed |= bridged.is_none();
            bridged.unwrap_or(child)
        });
        if failed { None } else { self.bridged(tree, term, crossing) }
    }

    pub(super) fn inexpressible(&mut self, tree: &Tree, term: Term) {
        if self.errors.len() > ERROR_LIMIT {
            return;
        }
        let construct = tree.construct(term);
        let recurses = !self.to.recursive_keywords().is_empty();
        let lack = if *construct == NUMBER {
            if self.to.notation.has_number(&(-1).into()) {
                "has only integers"
            } else {
                "has only natural numbers"
            }
            .into()
        } else if *construct == END {
            "has no program that ends in a definition".into()
        } else if construct.bound().is_some() && self.to.notation.has(construct) {
            "has no bounds on type variables".into()
        } else if *construct == RECORD && self.to.notation.has(&PAIR) {
            "has no records but pairs".into()
        } else if [&FUNCTION, &CALL, &FUNCTION_TYPE].contains(&construct)
            && self.to.notation.has(construct)
        {
            "has only functions of one parameter".into()
        } else if construct.name == LETREC.name && recurses {
            "lacks this kind of recursion".into()
        } else if has_a_lookalike(construct, self.to) {
            format!(
                "has a form like {}, but means something else by it",
                self.from.notation.mention(construct)
            )
        } else if construct.sort == Sort::Type {
            format!("has no type {}", quoted(&self.from.notation.print(tree, term, 40)))
        } else {
            format!("has no {}", construct.name)
        };
        let message = format!("{} {lack}", self.target);
        let error = Diagnostic::new(
            Code::Inexpressible,
            message,
            tree.span(term),
            "this cannot be translated",
        );
        // One report of each lack is enough, and the first in the text is the best.
        match self.errors.iter_mut().find(|earlier| earlier.message() == error.message()) {
            Some(earlier) if error.span() < earlier.span() => *earlier = error,
            Some(_) => {}
            None => self.errors.push(error),
        }
    }
}
