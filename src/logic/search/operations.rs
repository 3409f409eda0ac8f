//! What rules compute: arithmetic, lookups, updates and substitution.

use dashu_base::BitTest;
use dashu_int::IBig;
use smallvec::smallvec;

use super::{Arguments, Frame, Search, Stop, Use};
use crate::logic::compile::Operation;
use crate::logic::grammar::{Builtin, FormId, Operator, Pattern, Role};
use crate::logic::terms::{FarFind, NOWHERE, Store, Term};
use crate::term::BIT_LIMIT;

/// How many finds are remembered, and how far from the end of its sequence one must be for that.
const FAR_FINDS: usize = 256;
const NEAR: usize = 48;

/// The outer `None` means that something is not known yet, and the inner one that there is no result.
type Computed = Option<Option<Term>>;

impl<'a> Search<'_, 'a> {
    pub(super) fn compute(
        &mut self,
        frame: &mut Frame<'a>,
        operation: Operation,
        operands: &[Pattern],
        last_resort: bool,
    ) -> Result<Computed, Stop<'a>> {
        let looks_inside = matches!(operation, Operation::Substitute | Operation::FreeNames);
        let operand = |pattern| match looks_inside {
            true => self.settled(frame, pattern),
            false => self.build(pattern, &mut frame.registers, frame.clause),
        };
        let operands: Arguments = operands.iter().map(operand).collect();
        let lacks_a_term = operands[0].is_unknown() && operation != Operation::OwnNames;
        if lacks_a_term || looks_inside && !operands[0].is_ground() && !last_resort {
            return Ok(None);
        }
        let computed = self.store.apply(operation, &operands)?;
        if let (Some(used), Operation::Lookup | Operation::Update(_)) = (&mut self.used, operation)
        {
            let found = computed.iter().flatten().filter(|_| operation == Operation::Lookup);
            let (clause, outline) = (frame.clause, found.map(silhouette).sum());
            used.extend(operands[1].name().map(|key| Use { clause, outline, key: Some(key) }));
        }
        Ok(computed)
    }
}

impl Store<'_> {
    #[inline]
    pub(super) fn apply<'a>(
        &mut self,
        operation: Operation,
        operands: &[Term],
    ) -> Result<Computed, Stop<'a>> {
        Ok(match (operation, operands) {
            (Operation::Arithmetic(operator), [left, right]) => {
                return arithmetic(operator, left, right, self);
            }
            (Operation::Combine(combination), [one, other]) => {
                self.combined(combination, [one, other]).map(Some)
            }
            (Operation::Length, [text]) => text
                .name()
                .map(|text| Some(Term::Number(self.names.length_of(text) as i64, NOWHERE))),
            (Operation::Lookup, [sequence, key]) => self
                .entry(sequence, key)
                .map(|found| found.and_then(|(_, item)| Some(item.node()?.parts[1].resolved()))),
            (Operation::Update(form), [sequence, key, value]) => {
                self.updated(sequence, form, key, value).map(Some)
            }
            (Operation::Substitute, [target, replacements]) => {
                self.replaced(target, replacements).map(Some)
            }
            (Operation::Keys, [sequence]) => {
                let keys = sequence.items().map(|items| Vec::from_iter(items.iter().map(key_of)));
                self.work -= keys.as_ref().map_or(0, Vec::len) as i64;
                keys.map(|keys| Some(self.sequence(keys)))
            }
            (Operation::OwnNames, [term, other]) => Some(Some(self.own_names(term, other))),
            (_, operands) => {
                let mut names = Vec::new();
                self.free_names(&operands[0], &mut Vec::new(), &mut names);
                Some(Some(self.sequence(names.into_iter().map(|name| Term::Name(name, NOWHERE)))))
            }
        })
    }
}

/// A hash of the form of a term, and of those of its parts.
fn silhouette(term: &Term) -> u64 {
    let form = |term: &Term| term.resolved().node().map_or(0, |node| node.form() as u64 + 1);
    let parts = term.node().into_iter().flat_map(|node| &node.parts);
    parts.fold(form(term), |hash, part| hash.wrapping_mul(1021).wrapping_add(form(part)))
}

/// An item that is a name is its own key.
pub(super) fn key_of(item: &Term) -> Term {
    item.node().and_then(|node| node.parts.first()).unwrap_or(item).resolved()
}

fn arithmetic<'a>(
    operator: Operator,
    left: &Term,
    right: &Term,
    store: &mut Store,
) -> Result<Computed, Stop<'a>> {
    if let (&Term::Number(left, _), &Term::Number(right, _)) = (left, right) {
        let small = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
        };
        if let Some(small) = small {
            return Ok(Some(Some(Term::Number(small, NOWHERE))));
        }
    }
    if let (Operator::Add, Some((left, right))) = (operator, left.name().zip(right.name())) {
        let joined = store.names.joined(left, right);
        store.work -= (store.names.spelling(joined).len() / 8) as i64;
        store.work = if store.is_full() { 0 } else { store.work };
        return Ok(Some(Some(Term::Name(joined, NOWHERE))));
    }
    let is_known = !left.is_unknown() && !right.is_unknown();
    let Some((left, right)) = left.integer().zip(right.integer()) else {
        return Ok(is_known.then_some(None));
    };
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        _ if right == IBig::ZERO => return Ok(Some(None)),
        Operator::Divide => left / right,
        Operator::Remainder => left % right,
    };
    store.work -= (result.bit_len() / 64) as i64;
    match result.bit_len() <= BIT_LIMIT {
        true => Ok(Some(Some(Term::of_integer(result, NOWHERE)))),
        false => Err(Stop::TooManyDigits),
    }
}

impl Store<'_> {
    /// The free names of `term` that `other` lacks. First, each unknown of `term` that `other` lacks
    /// becomes a new name, if it can: nothing has asked more of it, so that is its most general value.
    fn own_names(&mut self, term: &Term, other: &Term) -> Term {
        let (grammar, mut pending) = (self.grammar, vec![term.clone()]);
        while let Some(part) = pending.pop().filter(|_| self.spend()) {
            match part.resolved() {
                Term::Unknown(unknown) if !self.occurs(&unknown, other) => {
                    let fits = |&sort: &usize| {
                        grammar.is_name(sort) && unknown.sorts & !grammar.sorts_of(sort) == 0
                    };
                    let Some(sort) = grammar.declared_sorts().find(fits) else { continue };
                    let name = self.fresh_name(grammar.sort_name(sort), sort);
                    self.bind(&unknown, Term::Name(name, NOWHERE));
                }
                Term::Node(node) if !node.is_ground => {
                    pending.extend(node.parts.iter().rev().cloned())
                }
                _ => {}
            }
        }
        let mut names = Vec::new();
        self.free_names(term, &mut Vec::new(), &mut names);
        names.retain(|&name| !self.is_free(name, other));
        self.sequence(names.into_iter().map(|name| Term::Name(name, NOWHERE)))
    }

    /// The last item of two parts that has this key, and how many items follow it.
    fn entry(&mut self, sequence: &Term, key: &Term) -> Option<Option<(usize, Term)>> {
        if key.name().is_some() && sequence.is_ground() {
            return Some(self.entry_by_name(sequence, key));
        }
        let key = self.settled(key);
        key.is_ground().then_some(())?;
        for (later, item) in sequence.items_from_last().enumerate() {
            self.work -= 1;
            let own = if item.is_ground() { key_of(&item) } else { self.settled(&key_of(&item)) };
            if own.is_identical(&key) || !self.clash(&own, &key) {
                own.is_ground().then_some(())?;
                if item.node().is_some_and(|node| node.parts.len() == 2) {
                    return Some(Some((later, item)));
                }
            }
        }
        sequence.has_length().then_some(None)
    }

    /// The same in the usual case, where nothing is unknown and a glance tells two keys apart.
    fn entry_by_name(&mut self, sequence: &Term, key: &Term) -> Option<(usize, Term)> {
        let slot = key.name()?.index as usize % FAR_FINDS;
        let known = self.far_finds.get(slot).and_then(Option::as_ref);
        let known = known.filter(|it| key_of(&it.item).is_identical(key));
        let (mut rest, mut passed) = (sequence, 0);
        let (later, item) = loop {
            if let Some(known) = known.filter(|it| it.sequence.is_identical(rest)) {
                break (passed + known.later, known.item.clone());
            }
            let [earlier, item] = &rest.node()?.parts[..] else { return None };
            if matches!(item.node().map(|it| &it.parts[..]), Some([own, _]) if own.is_identical(key))
            {
                break (passed, item.clone());
            }
            (rest, passed, self.work) = (earlier, passed + 1, self.work - 1);
        };
        if later > NEAR {
            self.far_finds.resize(FAR_FINDS, None);
            self.far_finds[slot] =
                Some(FarFind { sequence: sequence.clone(), later, item: item.clone() });
        }
        Some((later, item))
    }

    fn updated(&mut self, sequence: &Term, form: FormId, key: &Term, value: &Term) -> Option<Term> {
        let found = self.entry(sequence, key)?;
        let item = self.node(form, smallvec![key.clone(), value.clone()], NOWHERE);
        let (mut earlier, mut later) = (sequence.clone(), Arguments::new());
        for _ in 0..found.as_ref().map_or(0, |(later, _)| later + 1) {
            later.push(earlier.node()?.parts[1].clone());
            earlier = earlier.node()?.parts[0].resolved();
        }
        later.pop();
        Some(self.pushed(earlier, [item].into_iter().chain(later.into_iter().rev())))
    }

    fn replaced(&mut self, target: &Term, replacements: &Term) -> Option<Term> {
        let pair = |replacement: &Term| {
            let node = replacement.node()?;
            let is_reversed = self.grammar.role(node.form())
                == Role::Builtin(Builtin::Replacement { is_reversed: true });
            let [name, new] =
                [is_reversed, !is_reversed].map(|it| node.parts[usize::from(it)].resolved());
            Some((name.name()?, new))
        };
        let pairs: Vec<_> = replacements.items()?.iter().map(pair).collect::<Option<_>>()?;
        Some(self.substituted(target, &pairs))
    }
}
