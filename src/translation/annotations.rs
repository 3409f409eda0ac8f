//! Dropping the annotations that the target lacks, and inferring those that it needs.

use rustc_hash::FxHashSet;

use super::Translator;
use super::bridges::TYPE_BRIDGES;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::Need;
use crate::term::calculus::NATURAL_TYPE;
use crate::term::constructs::NUMBER_TYPE;
use crate::term::internal::UNKNOWN;
use crate::term::{Builder, Construct, Field, Role, Sort, Term, Tree};
use crate::types::{Checked, Job, Purpose, Type};

/// The annotations that are filled in may have this many nodes in all.
const ROOM: usize = 2_000_000;

impl Translator<'_> {
    /// `root` with just the annotations that the target has, and whether they fail to type it.
    pub(super) fn annotated(&mut self, tree: &mut Tree, root: Term) -> (Term, bool) {
        let mut wanted = FxHashSet::default();
        let root = self.with_places(tree, root, &mut wanted);
        if wanted.is_empty() || !self.errors.is_empty() {
            return (root, false);
        }
        // The target's own rules find the types, with unification for whatever it fits by.
        let context = self.to.context(tree);
        let check = |tree: &Tree, root, purpose| {
            Job { purpose, ..Job::new(&self.to.rules, &self.to.notation, tree) }.check(
                root,
                context.clone(),
                None,
            )
        };
        let (fit, notation) = (&self.to.rules.fit, &self.to.notation);
        let has_only_naturals = notation.has(&NATURAL_TYPE) && !notation.has(&NUMBER_TYPE);
        let itself = |constructor: &'static Construct| {
            if has_only_naturals && *constructor == NUMBER_TYPE {
                &NATURAL_TYPE
            } else {
                constructor
            }
        };
        // Within one language the types are the very ones that its checker finds.
        if std::ptr::eq(self.from, self.to)
            && let own = check(tree, root, Purpose::Verdict)
            && own.accepted
            && let Some(exact) = filled(tree, root, &wanted, &own, &itself, &mut { ROOM })
        {
            return (exact, false);
        }
        let guess = check(tree, root, Purpose::Guess);
        let Some(widest) =
            filled(tree, root, &wanted, &guess, &|it| itself(fit.widest(it)), &mut { ROOM })
        else {
            let message =
                format!("the annotations that {} needs are too large to write", self.target);
            self.errors.push(Diagnostic::new(
                Code::CheckingWork,
                message,
                tree.span(root),
                "for this program",
            ));
            return (root, true);
        };
        // The widest types suit most programs, but an invariant place may need the very type.
        if guess.accepted
            && fit.has_subtyping()
            && !check(tree, widest, Purpose::Verdict).accepted
            && let Some(exact) = filled(tree, root, &wanted, &guess, &itself, &mut { ROOM })
            && check(tree, exact, Purpose::Verdict).accepted
        {
            return (exact, false);
        }
        if !guess.accepted {
            self.obstacle =
                Job::new(&self.to.rules, notation, tree).obstacle(root, context.clone());
        }
        (widest, !guess.accepted)
    }

    /// Gives each annotation the form that its place allows. A `?` to be filled joins `wanted`.
    fn with_places(&mut self, tree: &mut Tree, term: Term, wanted: &mut FxHashSet<Term>) -> Term {
        if tree.construct(term).sort == Sort::Type {
            return term;
        }
        let term = tree.map_children(term, |tree, child| self.with_places(tree, child, wanted));
        let Some(mut needs) = self.to.notation.needs(tree, term) else { return term };
        needs.sort_by_key(|need| need.offset);
        let mut fields = tree.fields(term).to_vec();
        for leaf in
            tree.leaves(term).into_iter().filter(|leaf| matches!(leaf.part.role, Role::Annotation))
        {
            let need = needs.binary_search_by_key(&leaf.offset, |need| need.offset).ok();
            let written = match leaf.field {
                Field::Term(written) => Some(self.without_dynamic(tree, written)),
                _ => None,
            };
            let placed = need.and_then(|index| self.placed(tree, needs[index], written, wanted));
            fields[leaf.offset] = placed.map_or(Field::Absent, Field::Term);
        }
        tree.rebuilt(term, &fields)
    }

    /// Where the target has no dynamic type, it must find a type for each such part.
    fn without_dynamic(&self, tree: &mut Tree, written: Term) -> Term {
        match self.from.rules.fit.dynamic.filter(|&dynamic| !self.to.notation.has(dynamic)) {
            Some(dynamic) if tree.is(written, dynamic) => {
                tree.add(&UNKNOWN, tree.span(written), ())
            }
            Some(_) => tree.map_children(written, |tree, part| self.without_dynamic(tree, part)),
            None => written,
        }
    }

    fn placed(
        &mut self,
        tree: &mut Tree,
        need: Need,
        written: Option<Term>,
        wanted: &mut FxHashSet<Term>,
    ) -> Option<Term> {
        let is_partial =
            written.is_none_or(|written| tree.descendants(written).any(|it| tree.is(it, &UNKNOWN)));
        let keeps_question = need.may_be_unknown
            && written.map_or(!need.optional, |written| tree.is(written, &UNKNOWN));
        if is_partial && need.optional && !keeps_question {
            return None;
        }
        let written = written.unwrap_or_else(|| tree.add(&UNKNOWN, Default::default(), ()));
        Some(if keeps_question { written } else { self.spelt(tree, written, wanted) })
    }

    /// A written type in the target's constructors. A subtype that it lacks becomes the wider type.
    fn spelt(&mut self, tree: &mut Tree, written: Term, wanted: &mut FxHashSet<Term>) -> Term {
        let (construct, span) = (tree.construct(written), tree.span(written));
        if *construct == UNKNOWN {
            // A bridge may have used one `?` in two places, and each is inferred by itself.
            let own = tree.add(&UNKNOWN, span, ());
            wanted.insert(own);
            return own;
        }
        let bridges = TYPE_BRIDGES
            .iter()
            .filter(|(from, _)| *from == construct && !self.to.notation.has(from));
        let bridged =
            bridges.filter_map(|(_, bridge)| bridge(&Builder::new(tree, span), written)).next();
        if let Some(bridged) = bridged.filter(|&it| self.can_spell(tree, it)) {
            return self.spelt(tree, bridged, wanted);
        }
        let widest = self.from.rules.fit.widest(construct);
        let spelt = match self.to.notation.has(construct) || widest == construct {
            true => tree.map_children(written, |tree, child| self.spelt(tree, child, wanted)),
            false => tree.add(widest, span, ()),
        };
        if !self.can_spell(tree, spelt) {
            self.inexpressible(tree, written);
        }
        spelt
    }
}

/// `term` with the guessed type for each wanted `?`, if there is room for them all.
fn filled(
    tree: &mut Tree,
    term: Term,
    wanted: &FxHashSet<Term>,
    guess: &Checked,
    spelt: &dyn Fn(&'static Construct) -> &'static Construct,
    room: &mut usize,
) -> Option<Term> {
    if wanted.contains(&term) {
        let found = guess.unknowns.get(&term).copied().unwrap_or(Type::ANYTHING);
        return guess.context.types.as_annotation(found, spelt, tree, room);
    }
    let mut fits = true;
    let term = tree.map_children(term, |tree, child| {
        let filled = filled(tree, child, wanted, guess, spelt, room);
        fits &= filled.is_some();
        filled.unwrap_or(child)
    });
    fits.then_some(term)
}
