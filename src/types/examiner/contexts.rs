//! Holding the context that is written for a premise against the one that its rule gives it.
//!
//! The order of entries matters only where one hides another or is used by another. An entry that
//! is hidden may be left out.

use rustc_hash::FxHashMap;

use super::Examiner;
use super::claims::{ContextEntry, EntryId, Meaning, Scheme};
use crate::term::{Name, Symbol};
use crate::types::checker::{Binding, Checker, Generality, Space};
use crate::types::store::{Rigid, Type, View};

/// How many characters of a declaration are written. Abbreviations can make one exponential.
const WIDTH: usize = 100_000;

/// An entry that a premise's context should have.
#[derive(Clone, Copy)]
enum Wanted {
    /// The conclusion's context has it.
    Inherited(EntryId),
    /// The rule has just bound it.
    New(Binding),
}

/// A name, and whether it is that of a type.
type Key = (Symbol, bool);

impl ContextEntry {
    fn key(&self) -> Key {
        (self.name.symbol, !matches!(self.meaning, Meaning::Value(_)))
    }
}

impl Examiner<'_> {
    /// Binds the entries of a conclusion's context, and gives those that are not predefined.
    pub(super) fn assume(&self, checker: &mut Checker, context: &[EntryId]) -> Vec<EntryId> {
        let mut own = context.to_vec();
        own.retain(|&entry| {
            let is_own = !self.is_only_predefined(checker, entry, true);
            is_own.then(|| self.bind(checker, entry)).is_some()
        });
        own
    }

    /// Makes an entry hold from here on. It keeps the binder that the program has for its name.
    fn bind(&self, checker: &mut Checker, entry: EntryId) {
        let ContextEntry { name, meaning } = &self.claims.entries[entry];
        match meaning {
            Meaning::Value(scheme) => {
                let binder = checker.binder(*name).filter(|it| it.place != u32::MAX);
                let since = checker.level();
                let (r#type, _) = self.instance(checker, scheme);
                checker.types.generalize(r#type, since);
                let generality = match scheme.quantified.is_empty() {
                    true => Generality::Single,
                    false => Generality::Polymorphic,
                };
                checker.scope.push(Space::Values, binder.unwrap_or(*name), r#type, generality, 0);
            }
            Meaning::TypeVariable(bound) => {
                let bound = bound.map(|bound| self.build(checker, bound, &[]));
                checker.bind_type(*name, bound);
            }
            Meaning::Abbreviation(meant) => {
                let meant = self.build(checker, *meant, &[]);
                let named = checker.types.abbreviated(*name, meant);
                checker.name_type(*name, named);
            }
        }
    }

    /// The type of a scheme with a new unknown for each of its variables, and those.
    fn instance(&self, checker: &mut Checker, scheme: &Scheme) -> (Type, Vec<Type>) {
        let unknowns: Vec<Type> = scheme.quantified.iter().map(|_| checker.fresh()).collect();
        (self.scheme_at(checker, scheme, &unknowns), unknowns)
    }

    fn scheme_at(&self, checker: &mut Checker, scheme: &Scheme, types: &[Type]) -> Type {
        let assigned = Vec::from_iter(scheme.quantified.iter().copied().zip(types.iter().copied()));
        self.build(checker, scheme.r#type, &assigned)
    }

    /// Goes on in the `written` context, and says whether that is the right one: the conclusion's,
    /// with what has been bound since `mark`. It gives the entries that are not predefined too.
    pub(super) fn adopt(
        &self,
        checker: &mut Checker,
        (outer, mark): (&[EntryId], Option<u32>),
        written: &[EntryId],
    ) -> (Vec<EntryId>, bool) {
        let new = self.bound_since(checker, mark);
        if new.is_empty() && outer == written {
            return (written.to_vec(), true);
        }
        // For each name, its entries that have not been found yet, and whether the visible one has.
        let mut wanted = FxHashMap::<Key, (Vec<(usize, Wanted)>, bool)>::default();
        let inherited =
            outer.iter().map(|&it| (self.claims.entries[it].key(), Wanted::Inherited(it)));
        let new = new.into_iter().map(|it| ((it.name.symbol, it.is_of_a_type()), Wanted::New(it)));
        for (position, (key, entry)) in inherited.chain(new).enumerate() {
            wanted.entry(key).or_default().0.push((position, entry));
        }
        let (mut kept, mut changed, mut is_right) = (Vec::new(), Vec::new(), true);
        for &entry in written.iter().rev() {
            let (left, is_hidden) = wanted.entry(self.claims.entries[entry].key()).or_default();
            let mut candidates =
                std::iter::from_fn(|| left.pop()).take(if *is_hidden { usize::MAX } else { 1 });
            let found =
                candidates.find(|&(_, it)| self.is_as_wanted(checker, entry, it, [outer, written]));
            let is_visible = !std::mem::replace(is_hidden, true);
            if found.is_none() && self.is_only_predefined(checker, entry, is_visible) {
                continue;
            }
            // A rule leaves it to the derivation to say how far a binding is generalised.
            let is_settled =
                |(_, it): (usize, Wanted)| !matches!(it, Wanted::New(new) if new.is_polymorphic());
            changed.extend((is_visible && !found.is_some_and(is_settled)).then_some(entry));
            is_right &= found.is_some();
            kept.push((found.map_or(usize::MAX, |(position, _)| position), entry));
        }
        kept.reverse();
        changed.into_iter().rev().for_each(|entry| self.bind(checker, entry));
        is_right &= wanted.values().all(|(_, was_found)| *was_found) && self.is_well_ordered(&kept);
        (kept.into_iter().map(|(_, entry)| entry).collect(), is_right)
    }

    /// Whether an entry only says what holds of a name in every program. It need not be written.
    fn is_only_predefined(&self, checker: &mut Checker, entry: EntryId, is_visible: bool) -> bool {
        let ContextEntry { name, meaning: Meaning::Value(scheme) } = &self.claims.entries[entry]
        else {
            return false;
        };
        let mut predefined = checker.scope.ever().take_while(|it| it.name.place == u32::MAX);
        let own = predefined.find(|it| it.name.symbol == name.symbol).map(|it| it.r#type);
        drop(predefined);
        own.is_some_and(|r#type| {
            (!is_visible || checker.binder(*name).is_some_and(|it| it.place == u32::MAX))
                && self.agrees(checker, r#type, scheme.r#type)
        })
    }

    /// The bindings that a derivation shows, of those made since `mark`. The oldest is first.
    fn bound_since(&self, checker: &Checker, mark: Option<u32>) -> Vec<Binding> {
        let mut new = checker.scope.since(mark);
        new.retain(|binding| {
            !binding.is_of_a_type()
                || !matches!(checker.types.view(binding.r#type), View::Named(_) | View::Bound(..))
        });
        new
    }

    /// The context that a rule gives a premise, as it would be written.
    pub(super) fn wanted_context(
        &self,
        checker: &Checker,
        (outer, mark): (&[EntryId], Option<u32>),
    ) -> String {
        let mut writer = checker.writer().asking_with(self.claims.blank);
        let new = self.bound_since(checker, mark).into_iter().map(|binding| {
            match binding.is_of_a_type() {
                true => writer.declaration(binding.r#type, WIDTH),
                false => {
                    format!("{} : {}", checker.spelling(binding.name), writer.whole(binding.r#type))
                }
            }
        });
        Vec::from_iter(self.claims.listed(outer).into_iter().chain(new)).join(", ")
    }

    /// No entry may have been moved before the declaration of a type that it uses.
    fn is_well_ordered(&self, entries: &[(usize, EntryId)]) -> bool {
        let uses = |entry: EntryId, name: Name| {
            let (tree, r#type) = (&self.claims.tree, self.claims.entries[entry].meaning.r#type());
            r#type.into_iter().flat_map(|it| tree.descendants(self.claims.types[it].term)).any(
                |part| {
                    tree.construct(part).is_type_name()
                        && tree.parts::<Name>(part).symbol == name.symbol
                },
            )
        };
        entries.is_sorted()
            || entries.iter().enumerate().all(|(index, &(position, entry))| {
                let own = &self.claims.entries[entry];
                let has_passed_it = |other: usize| (entries[other].0 > position) != (other > index);
                !own.key().1
                    || (0..entries.len())
                        .all(|it| !has_passed_it(it) || !uses(entries[it].1, own.name))
            })
    }

    fn is_as_wanted(
        &self,
        checker: &mut Checker,
        entry: EntryId,
        wanted: Wanted,
        contexts: [&[EntryId]; 2],
    ) -> bool {
        let binding = match wanted {
            Wanted::Inherited(other) => return self.are_the_same_entry(checker, entry, other),
            Wanted::New(binding) => binding,
        };
        let is_an_abbreviation = checker.types.abbreviation(binding.r#type).is_some();
        match (&self.claims.entries[entry].meaning, checker.types.view(binding.r#type)) {
            (Meaning::Value(scheme), _) if scheme.quantified.is_empty() => {
                self.agrees(checker, binding.r#type, scheme.r#type)
            }
            (Meaning::Value(scheme), _) => {
                binding.is_polymorphic()
                    && self.generalizes(checker, scheme, binding.r#type, contexts)
            }
            (&Meaning::Abbreviation(meant), _) if is_an_abbreviation => {
                let printed = checker.writer().unabbreviated(binding.r#type, WIDTH);
                printed == self.claims.types[meant].text
                    || self.agrees(checker, binding.r#type, meant)
            }
            (&Meaning::TypeVariable(written), View::Rigid(Rigid { bound, .. }))
                if !is_an_abbreviation =>
            {
                let bound = bound.unwrap_or_else(|| checker.bound(crate::Annotation::NONE));
                match written {
                    Some(written) => self.agrees(checker, bound, written),
                    None => checker.types.arguments_of(bound, &crate::calculus::TOP_TYPE).is_some(),
                }
            }
            _ => false,
        }
    }

    /// Whether `scheme` is `r#type`, for all types in place of variables that no context has free.
    fn generalizes(
        &self,
        checker: &mut Checker,
        scheme: &Scheme,
        r#type: Type,
        contexts: [&[EntryId]; 2],
    ) -> bool {
        let (instance, unknowns) = self.instance(checker, scheme);
        let is_free = |symbol: Symbol| {
            contexts.iter().copied().flatten().any(|&entry| {
                match &self.claims.entries[entry].meaning {
                    Meaning::Value(Scheme { quantified, r#type }) => {
                        let mut variables = self.claims.types[*r#type].variables.iter();
                        !quantified.contains(&symbol) && variables.any(|it| it.symbol == symbol)
                    }
                    _ => false,
                }
            })
        };
        let mut taken = Vec::new();
        checker.make_equal(instance, r#type)
            && unknowns.into_iter().all(|unknown| match checker.types.view(unknown) {
                View::Named(Name { symbol, .. }) => {
                    let is_a_variable = self.state.borrow().variables.contains_key(&symbol);
                    let is_new = !taken.contains(&symbol);
                    taken.push(symbol);
                    is_a_variable && is_new && !is_free(symbol)
                }
                // Only a blank or a mistake elsewhere leaves a part unknown.
                view => matches!(view, View::Variable | View::Anything),
            })
    }

    pub(super) fn are_the_same_entry(
        &self,
        checker: &mut Checker,
        one: EntryId,
        other: EntryId,
    ) -> bool {
        let [ours, theirs] = [one, other].map(|entry| &self.claims.entries[entry]);
        one == other
            || ours.key() == theirs.key()
                && match (&ours.meaning, &theirs.meaning) {
                    (Meaning::Value(one), Meaning::Value(other)) => {
                        self.are_the_same_scheme(checker, one, other)
                    }
                    (&Meaning::TypeVariable(Some(one)), &Meaning::TypeVariable(Some(other)))
                    | (&Meaning::Abbreviation(one), &Meaning::Abbreviation(other)) => {
                        let one = self.build(checker, one, &[]);
                        self.agrees(checker, one, other)
                    }
                    meanings => matches!(
                        meanings,
                        (Meaning::TypeVariable(None), Meaning::TypeVariable(None))
                    ),
                }
    }

    pub(super) fn are_the_same_scheme(
        &self,
        checker: &mut Checker,
        one: &Scheme,
        other: &Scheme,
    ) -> bool {
        let has_blanks = [one, other].iter().any(|it| self.claims.types[it.r#type].has_blanks);
        has_blanks
            || one.quantified.len() == other.quantified.len() && {
                let name =
                    |&symbol: &Symbol| Name { symbol, span: Default::default(), place: u32::MAX };
                let rigid = |symbol| checker.types.rigid(name(symbol), None, 0);
                let variables: Vec<Type> = one.quantified.iter().map(rigid).collect();
                let [one, other] =
                    [one, other].map(|scheme| self.scheme_at(checker, scheme, &variables));
                checker.make_equal(one, other)
            }
    }
}
