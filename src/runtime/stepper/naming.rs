//! The names of functions, which substitution would lose.
//!
//! Reduction only notes which name a function was put for. A reader is then shown that name, and
//! once what it stands for. Two functions that go by one name are told apart as `f` and `f₂`.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stepper;
use crate::term::calculus::FIXPOINT;
use crate::term::constructs::*;
use crate::term::internal::{CONTINUATION, LOCATION, TEXT};
use crate::term::rows::RecursiveFunction;
use crate::term::scope::{regions, uses};
use crate::term::{Field, Name, Symbol, Term, descend};

/// Definitions that agree in this many characters are taken to be the same.
const COMPARED: usize = 4_000;
/// How many nodes are looked through for the places of the store that matter.
const SEARCHED: usize = 5_000;

#[derive(Clone, Copy)]
enum Given {
    Name(Symbol),
    /// That of this term, of which it is a copy or the unrolling.
    Like(Term),
}

/// A term with names for its functions, and those names.
type Folded = (Term, Rc<BTreeSet<Symbol>>);

#[derive(Default)]
pub(super) struct Naming {
    given: FxHashMap<Term, Given>,
    /// Whether the redex is a call that the program wrote. Its argument does not take the name of
    /// the parameter, which would look as if nothing had been substituted.
    is_in_a_call: bool,
    folded: FxHashMap<Term, Folded>,
    /// What each name and definition is called, and how many definitions each name has had.
    called: FxHashMap<(Symbol, String), Symbol>,
    counts: FxHashMap<Symbol, usize>,
    definitions: FxHashMap<Symbol, Term>,
    /// The function itself that each name is shown for.
    pub functions: Vec<(Symbol, Term)>,
    /// The definitions that have not been shown yet.
    news: Vec<(Symbol, Term)>,
}

impl Stepper<'_> {
    pub fn keep_names(&mut self) {
        self.naming = Some(Naming::default());
    }

    pub(super) fn begin_naming(&mut self, redex: Term) {
        let Some(naming) = &mut self.naming else { return };
        naming.is_in_a_call = self.tree.is(redex, &CALL) && !self.tree.sugar.contains_key(&redex);
    }

    /// What to put for `name`. It is a copy, since the place where `value` is written keeps it in full.
    pub(super) fn named(&mut self, name: Symbol, value: Term) -> Term {
        let is_wanted = self
            .naming
            .as_ref()
            .is_some_and(|naming| !naming.given.contains_key(&value) && !naming.is_in_a_call);
        if is_wanted { self.give(value, Given::Name(name)) } else { value }
    }

    /// A recursive function is still called so when it is unrolled.
    pub(super) fn named_like(&mut self, original: Term, term: Term) -> Term {
        let is_wanted = self.naming.as_ref().is_some_and(|it| it.given.contains_key(&original));
        if is_wanted { self.give(term, Given::Like(original)) } else { term }
    }

    fn give(&mut self, term: Term, given: Given) -> Term {
        let construct = self.tree.construct(term);
        let is_function = construct.binds_a_name_or_a_type() && self.is_value(term);
        if !is_function && self.knot(term).is_none() {
            return term;
        }
        let copy = self.tree.copy(term);
        self.naming.as_mut().and_then(|naming| naming.given.insert(copy, given));
        copy
    }

    /// The name and the definition, if `term` only stands for a recursive function.
    fn knot(&mut self, term: Term) -> Option<(Symbol, Term)> {
        let last = self.tree.children(term).last()?;
        let variable = self.tree.is(last, &VARIABLE).then(|| self.tree.parts::<Name>(last).symbol);
        let binder = |of| regions(self.tree, of).pop()?.shared.pop().map(|it| it.symbol);
        let construct = self.tree.construct(term);
        if *construct == FIX {
            Some((binder(term)?, last))
        } else if *construct == FIXPOINT && self.tree.is(last, &FUNCTION) {
            Some((binder(last)?, self.tree.children(last).last()?))
        } else if *construct == REC && variable == binder(term) {
            Some((variable?, self.expressions(term)[0].1))
        } else if *construct == LETREC {
            let functions: Vec<RecursiveFunction> = self.tree.parts(term);
            let (name, parameters, result, body) =
                functions.into_iter().rfind(|it| Some(it.0.symbol) == variable)?;
            Some((name.symbol, self.tree.add(&FUNCTION, name.span, (parameters, result, body))))
        } else {
            None
        }
    }

    /// `term` as a reader is shown it. Each node keeps its span.
    pub fn with_names(&mut self, term: Term) -> Term {
        self.fold(term).0
    }

    /// The names that have come up since this was last asked, each with its definition.
    pub fn new_definitions(&mut self) -> Vec<(Symbol, Term)> {
        self.naming.as_mut().map(|it| std::mem::take(&mut it.news)).unwrap_or_default()
    }

    fn fold(&mut self, term: Term) -> Folded {
        let Some(naming) =
            self.naming.as_ref().filter(|it| !it.given.is_empty() && !self.is_out_of_memory())
        else {
            return (term, Rc::default());
        };
        if let Some(known) = naming.folded.get(&term) {
            return known.clone();
        }
        let name = match naming.given.get(&term).copied() {
            Some(Given::Name(name)) => Some(descend(|| self.define(name, term))),
            Some(Given::Like(original)) => descend(|| self.fold(original)).1.first().copied(),
            None => None,
        };
        let folded = match name {
            Some(name) => (self.text(name, term), Rc::new([name].into())),
            None => descend(|| self.fold_inside(term)),
        };
        self.extra_bytes += 64 + 8 * folded.1.len();
        self.naming.as_mut().and_then(|naming| naming.folded.insert(term, folded.clone()));
        folded
    }

    fn fold_inside(&mut self, term: Term) -> Folded {
        let (mut fields, mut names) = (self.tree.fields(term).to_vec(), BTreeSet::new());
        let mut captors = FxHashSet::default();
        for region in regions(self.tree, term) {
            for member in region.members {
                let (part, inside) = self.fold(member.term);
                let binders = region.shared.iter().chain(&member.own).map(|it| it.symbol);
                captors.extend(
                    binders.take_while(|_| !inside.is_empty()).filter(|it| inside.contains(it)),
                );
                fields[member.offset] = Field::Term(part);
                names.extend(inside.iter());
            }
        }
        if names.is_empty() {
            return (term, Rc::default());
        }
        // A binder must not seem to bind a name that stands for a function.
        let mut primed = FxHashMap::default();
        for captor in captors {
            let spelling = format!("{}′", self.tree.names.spelling(captor));
            primed.insert(captor, self.tree.names.intern(&spelling));
        }
        let folded = self.tree.rebuilt(term, &fields);
        let renamed = (!primed.is_empty())
            .then(|| self.rewritten(folded, &[], &|binder| primed.get(&binder.symbol).copied()));
        (renamed.unwrap_or(folded), Rc::new(names))
    }

    /// What to call `function`, which was put for `name`.
    fn define(&mut self, name: Symbol, function: Term) -> Symbol {
        let knot = self.knot(function);
        let (mut definition, _) = match knot {
            Some((_, inside)) => self.fold(inside),
            None => self.fold_inside(function),
        };
        let key = (name, self.notation.print(self.tree, definition, COMPARED));
        let Some(naming) = &mut self.naming else { return name };
        if let Some(&called) = naming.called.get(&key) {
            return called;
        }
        let count = *naming.counts.entry(name).and_modify(|it| *it += 1).or_insert(1);
        let subscript = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
        let suffix: String =
            count.to_string().chars().filter_map(subscript).filter(|_| count > 1).collect();
        let called = self.tree.names.intern(&format!("{}{suffix}", self.tree.names.spelling(name)));
        naming.called.insert(key, called);
        if let Some((itself, _)) = knot {
            let text = self.text(called, function);
            definition = self.substitute(definition, &[(itself, text)]);
        }
        if let Some(naming) = &mut self.naming {
            naming.definitions.insert(called, definition);
            naming.functions.push((called, function));
            naming.news.push((called, definition));
        }
        called
    }

    fn text(&mut self, name: Symbol, like: Term) -> Term {
        let span = self.tree.span(like);
        self.tree.add_fields(&TEXT, span, &[Field::Name(name, span)])
    }

    /// Those entries of `store` that `program`, in which functions have their names, can still reach.
    pub fn reached(&mut self, program: Term, store: &[(Symbol, Term)]) -> Vec<(Symbol, Term)> {
        let held: FxHashMap<Symbol, Term> = store.iter().copied().collect();
        let (mut pending, mut found) = (vec![program], FxHashMap::default());
        let mut entered = FxHashSet::default();
        for _ in 0..if store.is_empty() { 0 } else { SEARCHED } {
            let Some(term) = pending.pop() else { break };
            pending.extend(self.tree.children(term).rev());
            let is_name = [&TEXT, &LOCATION, &CONTINUATION].contains(&self.tree.construct(term));
            let own = is_name.then(|| self.tree.parts::<Name>(term));
            let names: Vec<Name> = uses(self.tree, term).chain(own).collect();
            for Name { symbol, .. } in names.into_iter().filter(|it| entered.insert(it.symbol)) {
                pending.extend(self.naming.iter().filter_map(|it| it.definitions.get(&symbol)));
                if let Some(&value) = held.get(&symbol) {
                    pending.push(*found.entry(symbol).or_insert(self.with_names(value)));
                }
            }
        }
        store.iter().filter_map(|(name, _)| Some((*name, *found.get(name)?))).collect()
    }
}
