//! The heap, and its collector.
//!
//! Objects are runs of words in one vector, and allocating bumps an index. The collector marks
//! what is live and slides it down in place. Unlike a copying one it needs no second space, so a
//! run can use nearly all of its memory limit.

mod marks;
mod sizing;

use super::code::Code;
use super::primitive::bytes_of;
use super::value::{Kind, Value};
use crate::term::{Datum, Number};
use marks::{Destinations, Marks};
use sizing::Census;

const WORD: usize = size_of::<Value>();

#[derive(Clone, Default)]
pub(super) struct Heap {
    pub words: Vec<Value>,
    /// The first word that is free.
    pub top: usize,
    /// The plain values that do not fit a word. They are marked and slid as words are.
    externals: Vec<Datum>,
    external_bytes: usize,
    /// A collection is due once the externals take this many bytes.
    external_allowance: usize,
}

impl Heap {
    /// The value of a datum. This never collects: see [`wants_collection`](Self::wants_collection).
    pub fn store(&mut self, datum: Datum) -> Value {
        let immediate = match &datum {
            Datum::Number(number) => match number.as_float() {
                Some(float) => Value::float(float),
                None => number.to_i64().and_then(Value::small),
            },
            Datum::Boolean(boolean) => Some(Value::boolean(*boolean)),
            Datum::Void => Some(Value::VOID),
            Datum::Text(_) => None,
        };
        immediate.unwrap_or_else(|| {
            self.external_bytes += footprint(&datum);
            self.externals.push(datum);
            Value::tagged(Kind::External, self.externals.len() - 1)
        })
    }

    /// A tuple of all these words, for which there must be room.
    pub fn tuple(&mut self, first: &[Value], rest: &[Value]) -> Value {
        let (object, count) = (self.top, first.len() + rest.len());
        self.top += 1 + count;
        let header = [Value::header(0, count as u32)];
        let words = header.iter().chain(first).chain(rest);
        self.words[object..self.top].iter_mut().zip(words).for_each(|(word, value)| *word = *value);
        Value::tagged(Kind::Variant, object)
    }

    /// The datum of a value, if it is a plain one.
    pub fn datum(&self, value: Value) -> Option<Datum> {
        match value {
            Value::TRUE | Value::FALSE => Some((value == Value::TRUE).into()),
            Value::VOID => Some(Datum::Void),
            _ if value.is(Kind::External) => Some(self.externals[value.payload()].clone()),
            _ => (value.as_small().map(Number::from))
                .or_else(|| value.as_float().map(Number::from))
                .map(Datum::from),
        }
    }

    pub fn wants_collection(&self) -> bool {
        self.external_bytes > self.external_allowance
    }

    pub fn bytes(&self) -> usize {
        self.words.len() * WORD + self.external_bytes
    }

    /// Frees what the roots cannot reach, and makes room for `needed` more words. It fails if that
    /// leaves too little of `available` bytes free to go on without collecting all the time.
    pub fn collect(
        &mut self,
        mut roots: [&mut [Value]; 3],
        code: &Code,
        needed: usize,
        available: usize,
    ) -> bool {
        let externals_ran_out = self.wants_collection();
        let (words, externals) = self.mark(roots.iter().flat_map(|it| it.iter().copied()), code);
        self.slide(&words, &externals, roots.iter_mut().flat_map(|roots| roots.iter_mut()));
        let census = Census {
            live_words: self.top + needed,
            root_words: roots[0].len(),
            former_words: self.words.len(),
            external_bytes: self.external_bytes,
            externals_ran_out,
        };
        let Some((words, external_allowance)) = census.sizes(available) else { return false };
        self.external_allowance = external_allowance;
        self.resize(words, available - external_allowance)
    }

    /// Makes the heap `size` words long, and reserves at most `bytes` for it.
    fn resize(&mut self, size: usize, bytes: usize) -> bool {
        if self.words.try_reserve_exact(size.saturating_sub(self.words.len())).is_err() {
            return false;
        }
        self.words.resize(size, Value::default());
        if size < self.words.capacity() / 2 || self.words.capacity() * WORD > bytes {
            self.words.shrink_to_fit();
        }
        true
    }

    /// Gives up most of the free room, for the stack to use.
    pub fn shrink(&mut self) {
        self.words.truncate(self.top + sizing::margin(self.top));
        self.words.shrink_to_fit();
    }

    /// Which words are live, and which externals.
    fn mark(&self, roots: impl Iterator<Item = Value>, code: &Code) -> (Marks, Marks) {
        let (mut words, mut externals) = (Marks::new(self.top), Marks::new(self.externals.len()));
        let mut reach = |value: Value, words: &mut Marks, pending: &mut Vec<Value>| {
            if value.is(Kind::External) {
                externals.set(value.payload());
            } else if value.is_on_heap() && !words.has(value.payload()) {
                words.set(value.payload());
                if pending.len() == pending.capacity() {
                    // Doubling could reserve as much again as the whole heap.
                    pending.reserve_exact(pending.len() / 4 + 64);
                }
                pending.push(value);
            }
        };
        let mut pending: Vec<Value> = Vec::new();
        for root in roots {
            reach(root, &mut words, &mut pending);
            while let Some(object) = pending.pop() {
                let start = object.payload();
                // Backward, so that the tail of a list is taken last and little waits.
                for address in (start..start + self.size(object, code)).rev() {
                    words.set(address);
                    reach(self.words[address], &mut words, &mut pending);
                }
            }
        }
        (words, externals)
    }

    /// How many words an object has.
    fn size(&self, object: Value, code: &Code) -> usize {
        let header = || self.words[object.payload()].unpack();
        if object.is(Kind::Closure) {
            1 + code.function(header().0 - 1).1.len()
        } else if object.is(Kind::Variant) {
            1 + header().1 as usize
        } else {
            2 - usize::from(object.is(Kind::Cell))
        }
    }

    /// Moves each live word and external down over the dead ones before it.
    fn slide<'a>(
        &mut self,
        words: &Marks,
        externals: &Marks,
        roots: impl Iterator<Item = &'a mut Value>,
    ) {
        let (for_words, for_externals) = (Destinations::new(words), Destinations::new(externals));
        let relocated = |value: Value| match value {
            _ if value.is_on_heap() => value.moved_to(for_words.of(value.payload())),
            _ if value.is(Kind::External) => value.moved_to(for_externals.of(value.payload())),
            _ => value,
        };
        roots.for_each(|root| *root = relocated(*root));
        let mut top = 0;
        words.for_each(|address| {
            self.words[top] = relocated(self.words[address]);
            top += 1;
        });
        self.top = top;

        let mut indexes = 0..;
        self.externals.retain(|_| indexes.next().is_some_and(|index| externals.has(index)));
        self.external_bytes = self.externals.iter().map(footprint).sum();
        self.externals
            .shrink_to(2 * self.externals.len() + sizing::EXTERNAL_BYTES / footprint(&Datum::Void));
    }
}

/// What a datum costs, counting the slack of the table that holds it.
fn footprint(datum: &Datum) -> usize {
    2 * size_of::<Datum>() + bytes_of(datum)
}
