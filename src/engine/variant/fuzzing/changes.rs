//! Making one small change to a program. One that a sound checker would reject is a near miss, and a
//! faulty checker gives itself away by accepting it.

use super::choices::{Choice, Kind};
use super::coverage::assigned;
use super::generator::{Generator, Hole, draw};
use super::places::{InScope, Place, places};
use super::shrink::with_less;
use crate::term::constructs::{LET, VARIABLE};
use crate::term::internal::HOLE;
use crate::term::scope::regions;
use crate::term::{Draft, Field, Name, Role, Sort, Term, Tree};
use crate::types::Breach;

type Change = fn(&mut Generator, &Hole, &[Place]) -> bool;

/// Each is given the place to change, which is not a hole yet, and all the places.
const CHANGES: [Change; 10] = [
    regrow,
    regrow_and_mend,
    regrow_and_mend,
    wrap,
    wrap,
    consume,
    name,
    transplant,
    rename,
    rearrange,
];
/// A value that is never used shows nothing, so many changes use the result or a variable.
const USES: [Change; 3] = [consume, name, use_a_variable];

impl Generator<'_> {
    /// Changes the program at one place, which is often its result or the `notable` one. If it cannot, what is left is of no use.
    pub fn change(&mut self, is_result_usable: bool, notable: usize) -> bool {
        let places = places(&self.tree, self.root);
        // Only at the root, or at what it passes on, can a change of type not fail.
        let last = |&index: &usize| {
            let is_passed_on = self
                .kind_of(places[index].term)
                .is_some_and(|it| matches!(it, Kind::Binding | Kind::Command));
            places.iter().rposition(|it| is_passed_on && it.parent.is_some_and(|it| it.0 == index))
        };
        let result = std::iter::successors(Some(0), last).last().unwrap_or(0);
        let uses = &USES[if is_result_usable { 0 } else { 2 }..if result > 0 { 3 } else { 2 }];
        let any = &CHANGES[self.random.usize(..CHANGES.len())];
        let (index, change) = match (self.random.u32(0..5), self.random.choice(uses)) {
            (0 | 1, Some(change)) => (result, change),
            (2, _) if notable > 0 => (notable, if self.random.bool() { &USES[0] } else { any }),
            _ => (self.random.usize(..places.len()), any),
        };
        let size = self.random.isize(1..4);
        self.allow(size);
        change(self, &self.place(&places, index, size), &places)
    }

    /// The same, whether or not the checker accepts what comes of it.
    #[cfg(feature = "cli")]
    pub fn change_blindly(&mut self) -> bool {
        self.is_blind = true;
        let is_changed = self.change(true, 0);
        self.is_blind = false;
        is_changed
    }

    fn place(&self, places: &[Place], index: usize, size: isize) -> Hole {
        let Place { term, parent } = places[index];
        let is_rest = |(around, offset): (usize, usize)| {
            self.is_command(places[around].term)
                && offset + 1 == self.tree.fields(places[around].term).len()
        };
        let (sort, scope) =
            (self.tree.construct(term).sort, InScope::at(&self.tree, places, index));
        Hole {
            term,
            sort,
            scope,
            size,
            takes_command: parent.is_none_or(is_rest),
            has_new_type: false,
        }
    }

    fn kind_of(&self, term: Term) -> Option<Kind> {
        self.choices.iter().find(|it| self.tree.is(term, it.form.construct)).map(|it| it.kind)
    }

    fn is_command(&self, term: Term) -> bool {
        self.tables.notation.is_command(self.tree.construct(term))
    }

    /// Puts what is at `place` inside one of the `wanted` forms, as the part that `part` picks.
    fn surround(
        &mut self,
        place: &Hole,
        wanted: impl Fn(&Choice) -> bool,
        part: fn(&mut Self, Term, Sort) -> Option<Term>,
    ) -> bool {
        let holds_command = self.is_command(place.term);
        let fits = |choice: &Choice| match choice.kind {
            Kind::Command => place.takes_command,
            kind => {
                kind != Kind::Leaf && !holds_command && choice.form.construct.sort == place.sort
            }
        };
        let choices = self.choices.iter().filter(|it| fits(it) && wanted(it));
        let mut forms: Vec<_> =
            choices.map(|it| (if it.is_used { 1.0 } else { 10.0 }, it.form)).collect();
        while let Some(form) = draw(&mut self.random, &mut forms) {
            let Some(node) = self.maker.node(&mut self.tree, form, &place.scope) else { continue };
            let inner = if holds_command {
                self.tree.children(node).last()
            } else {
                part(self, node, place.sort)
            };
            let Some(inner) = inner else { continue };
            self.tree.swap(inner, place.term);
            self.tree.swap(place.term, node);
            if self.is_accepted() {
                return self.fill_parts(&Hole {
                    size: place.size + 1,
                    scope: place.scope.clone(),
                    ..*place
                });
            }
            self.tree.swap(place.term, node);
            self.tree.swap(inner, place.term);
        }
        false
    }

    /// A node that binds a name, with the holes for its value and its body, and the name.
    fn binding(&mut self, scope: &InScope) -> Option<(Term, [Term; 2], Name)> {
        let forms = self.choices.iter().filter(|it| it.kind == Kind::Binding && !it.consumes);
        let mut forms: Vec<_> =
            forms.map(|it| (if *it.form.construct == LET { 10.0 } else { 1.0 }, it.form)).collect();
        let form = draw(&mut self.random, &mut forms)?;
        (0..4).find_map(|_| {
            let node = self.maker.node(&mut self.tree, form, scope)?;
            let binder = regions(&self.tree, node).pop()?.shared.pop()?;
            Some((node, self.operands(node).try_into().ok()?, binder))
        })
    }

    fn put(&mut self, place: Term, new: Term) -> bool {
        self.tree.swap(place, new);
        self.is_accepted()
    }
}

/// Grows something else in the place.
fn regrow(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    let hole = generator.hole();
    generator.tree.swap(place.term, hole);
    generator.fill(place)
}

/// Grows anything there, and then anew what no longer agrees with that.
fn regrow_and_mend(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    let was_blind = std::mem::replace(&mut generator.is_blind, true);
    let is_grown = regrow(generator, place, &[]);
    generator.is_blind = was_blind;
    let breaches = generator.breaches();
    if !is_grown || breaches.len() > 2 {
        return false;
    }
    let (places, mut holes) = (places(&generator.tree, generator.root), Vec::new());
    for Breach { term, part, .. } in breaches {
        let holds_change = |it| generator.tree.descendants(it).any(|it| it == place.term);
        let is_other = |sibling: &Place| {
            sibling.parent.is_some_and(|it| places[it.0].term == term)
                && !holds_change(sibling.term)
        };
        let others: Vec<usize> = (0..places.len()).filter(|&it| is_other(&places[it])).collect();
        let culprit = others.iter().copied().find(|&it| places[it].parent.map(|it| it.1) == part);
        let Some(index) = culprit.or_else(|| generator.random.choice(others)) else { return false };
        holes.push(generator.place(&places, index, 1));
    }
    for hole in &holes {
        let new = generator.hole();
        generator.tree.swap(hole.term, new);
    }
    holes.dedup_by_key(|it| it.term);
    holes.iter().all(|it| generator.fill(it))
}

/// Ends the program by putting one of its variables to use.
fn use_a_variable(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    let Some(name) = generator.maker.recent(&Vec::from_iter(place.scope.names())).copied() else {
        return false;
    };
    let variable = generator.tree.add(&VARIABLE, name.span, name);
    // A result that assigns may have changed what the variable holds, so it is run first.
    let assigns =
        generator.tree.descendants(place.term).any(|it| assigned(&generator.tree, it).is_some());
    let before = assigns.then(|| generator.binding(&place.scope)).flatten();
    let Some((node, [value, body], _)) = before.filter(|_| !generator.is_command(place.term))
    else {
        generator.tree.swap(place.term, variable);
        return consume(generator, place, &[]);
    };
    generator.tree.swap(body, variable);
    generator.tree.swap(value, place.term);
    generator.tree.swap(place.term, node);
    let inside = Hole { term: body, scope: place.scope.clone(), takes_command: false, ..*place };
    generator.is_accepted() && generator.fill_parts(place) && consume(generator, &inside, &[])
}

/// Makes it any part of a new form.
fn wrap(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    generator.surround(
        place,
        |_| true,
        |generator, node, sort| match sort {
            Sort::Type => generator.random.choice(Vec::from_iter(generator.tree.children(node))),
            _ => generator.random.choice(generator.operands(node)),
        },
    )
}

/// Puts it to use, as a call does a function.
fn consume(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    generator.surround(
        place,
        |it| it.consumes,
        |generator, node, _| generator.operands(node).first().copied(),
    )
}

/// Binds some part of it to a name around it, so that the value can be used again.
fn name(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    let is_operand = |&it: &Term| generator.tree.construct(it).sort == Sort::Expression;
    let parts: Vec<Term> = generator.tree.descendants(place.term).filter(is_operand).collect();
    let part = if generator.random.bool() {
        parts.first().copied()
    } else {
        generator.random.choice(parts)
    };
    let (Some(part), Some((node, [value, body], binder))) =
        (part.filter(|_| !generator.is_command(place.term)), generator.binding(&place.scope))
    else {
        return false;
    };
    let inside = Hole {
        term: body,
        scope: place.scope.clone().with(binder),
        takes_command: false,
        ..*place
    };
    let variable = generator.tree.add(&VARIABLE, binder.span, binder);
    generator.tree.swap(part, variable);
    generator.tree.swap(value, variable);
    generator.tree.swap(body, place.term);
    generator.tree.swap(place.term, node);
    if !generator.is_accepted() || !generator.fill_parts(place) {
        return false;
    }
    if part == place.term {
        return consume(generator, &inside, &[]);
    }
    // The name is looked at again after all else has been done.
    let Some((node, [value, rest], _)) =
        generator.binding(&inside.scope).filter(|_| generator.random.bool())
    else {
        return true;
    };
    let variable = generator.tree.add(&VARIABLE, binder.span, binder);
    generator.tree.swap(rest, variable);
    generator.tree.swap(value, body);
    generator.put(body, node) && generator.fill_parts(&inside)
}

/// Puts another part of the program there.
fn transplant(generator: &mut Generator, place: &Hole, places: &[Place]) -> bool {
    let fits = |&candidate: &Term| {
        candidate != place.term
            && generator.tree.construct(candidate).sort == place.sort
            && !generator.is_command(candidate)
    };
    let others: Vec<Term> = places.iter().map(|it| it.term).filter(fits).collect();
    let Some(other) = generator.random.choice(others) else { return false };
    let copy = generator.tree.deep_copy(other);
    generator.put(place.term, copy)
}

/// Gives one name the spelling of another, there alone or everywhere.
fn rename(generator: &mut Generator, _: &Hole, places: &[Place]) -> bool {
    let (tree, random) = (&mut generator.tree, &mut generator.random);
    let mut names = Vec::new();
    for &Place { term, .. } in places
        .iter()
        .filter(|it| tree.fields(it.term).iter().any(|it| matches!(it, Field::Name(..))))
    {
        for leaf in tree.leaves(term) {
            let Field::Name(symbol, _) = leaf.field else { continue };
            let space = (leaf.part.names_a_type(), matches!(leaf.part.role, Role::Label));
            names.push((tree.place(term, leaf.offset), symbol, space));
        }
    }
    let Some(&(own, old, space)) = random.choice(&names) else { return false };
    names.retain(|it| it.2 == space);
    let Some(new) =
        random.choice(Vec::from_iter(names.iter().map(|it| it.1).filter(|&it| it != old)))
    else {
        return false;
    };
    // A number is the label of its own row alone.
    if tree.names.spelling(new).starts_with(char::is_numeric) {
        return false;
    }
    let is_everywhere = random.bool();
    for (place, ..) in names.into_iter().filter(|it| it.0 == own || is_everywhere && it.1 == old) {
        tree.rename(place, new);
    }
    generator.is_accepted()
}

/// Drops, repeats or moves a row, or drops or adds an annotation.
fn rearrange(generator: &mut Generator, place: &Hole, _: &[Place]) -> bool {
    let (tree, term) = (&mut generator.tree, place.term);
    let mut variants = with_less(tree, term);
    variants.extend(with_more(tree, term));
    variants
        .retain(|&it| generator.tables.notation.can_write(tree, it) && !tree.are_alike(it, term));
    let Some(variant) = generator.random.choice(variants) else { return false };
    let copy = tree.deep_copy(variant);
    generator.put(term, copy) && generator.fill_parts(place)
}

fn with_more(tree: &mut Tree, term: Term) -> Vec<Term> {
    let (drafts, mut variants) = (Draft::of(tree, term), Vec::new());
    for (part, draft) in drafts.iter().enumerate() {
        let Draft::Rows(rows) = draft else { continue };
        let is_numbered = tree
            .labels(term)
            .iter()
            .any(|&it| tree.names.spelling(it).starts_with(char::is_numeric));
        let Some((last, others)) = rows.split_last().filter(|_| !is_numbered) else { continue };
        let last = std::slice::from_ref(last);
        for rows in [[&rows[..], last].concat(), [last, others].concat()] {
            let (mut variant, mut fields) = (drafts.clone(), Vec::new());
            variant[part] = Draft::Rows(rows);
            Draft::flatten(&variant, &mut fields);
            variants.push(fields);
        }
    }
    for leaf in tree.leaves(term).into_iter().filter(|it| matches!(it.field, Field::Absent)) {
        let mut fields = tree.fields(term).to_vec();
        fields[leaf.offset] = Field::Term(tree.add(&HOLE, tree.span(term), ()));
        variants.push(fields);
    }
    variants.iter().map(|fields| tree.rebuilt(term, fields)).collect()
}
