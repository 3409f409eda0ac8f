//! The heap, and its collector.
//!
//! Objects are runs of words in one vector, and allocating bumps an index. The collector marks
//! what is live and slides it down in place. Unlike a copying one it needs no second space, so a
//! run can use nearly all of its memory limit.

use super::code::Code;
use super::primitive::bytes_of;
use super::value::{Kind, Value};
use crate::term::Datum;

const WORD: usize = size_of::<Value>();
/// The heap doubles up to this many words even if little is live, so that collections are rare.
const COMFORTABLE: usize = 1 << 16;

#[derive(Clone, Default)]
pub(super) struct Heap {
    pub words: Vec<Value>,
    /// The first word that is free.
    pub top: usize,
    /// The plain values that do not fit a word. A free slot holds `Void`.
    externals: Vec<Datum>,
    free_externals: Vec<usize>,
    pub external_bytes: usize,
    /// A collection is due once the externals take this many bytes.
    external_allowance: usize,
}

/// One bit for each word of the heap, and one flag for each external.
struct Marks {
    words: Vec<u64>,
    externals: Vec<bool>,
}

impl Heap {
    /// The value of a datum. This never collects: see [`wants_collection`](Self::wants_collection).
    pub fn store(&mut self, datum: Datum) -> Value {
        let immediate = match &datum {
            Datum::Number(number) => number.to_i64().and_then(Value::small),
            Datum::Boolean(boolean) => Some(Value::boolean(*boolean)),
            Datum::Void => Some(Value::VOID),
            Datum::Text(_) => None,
        };
        immediate.unwrap_or_else(|| {
            self.external_bytes += footprint(&datum);
            let index = self.free_externals.pop().unwrap_or_else(|| {
                self.externals.push(Datum::Void);
                self.externals.len() - 1
            });
            self.externals[index] = datum;
            Value::tagged(Kind::External, index)
        })
    }

    /// The datum of a value, if it is a plain one.
    pub fn datum(&self, value: Value) -> Option<Datum> {
        match value {
            Value::TRUE | Value::FALSE => Some((value == Value::TRUE).into()),
            Value::VOID => Some(Datum::Void),
            _ if value.is(Kind::External) => Some(self.externals[value.payload()].clone()),
            _ => value.as_small().map(Datum::from),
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
        mut roots: [&mut [Value]; 2],
        code: &Code,
        needed: usize,
        available: usize,
    ) -> bool {
        let marks = self.mark(roots.iter().flat_map(|roots| roots.iter().copied()), code);
        let is_for_externals = self.wants_collection();
        for (index, datum) in self.externals.iter_mut().enumerate() {
            if !marks.externals[index] && *datum != Datum::Void {
                self.external_bytes -= footprint(&std::mem::replace(datum, Datum::Void));
                self.free_externals.push(index);
            }
        }

        let live =
            marks.words.iter().map(|block| block.count_ones() as usize).sum::<usize>() + needed;
        let Some(spare) =
            (available - available / 16).checked_sub(live * WORD + self.external_bytes)
        else {
            return false;
        };
        self.slide(&marks.words, roots.iter_mut().flat_map(|roots| roots.iter_mut()));
        let spare = spare + available / 16;
        // A collection costs as much as is live, so room in proportion keeps that cost constant.
        let scanned = live + roots[0].len();
        let external_room =
            (self.external_bytes + (1 << 18) + if is_for_externals { scanned * WORD } else { 0 })
                .min(spare / 2);
        let wanted = (2 * scanned).max((2 * self.words.len()).clamp(256, COMFORTABLE));
        let size = live + wanted.min((spare - external_room) / WORD);
        self.external_allowance = self.external_bytes + external_room;
        if self.words.try_reserve_exact(size.saturating_sub(self.words.len())).is_err() {
            return false;
        }
        self.words.resize(size, Value::default());
        if size < self.words.capacity() / 2
            || self.words.capacity() * WORD > available - self.external_allowance
        {
            self.words.shrink_to_fit();
        }
        true
    }

    /// Gives up most of the free room, for the stack to use.
    pub fn shrink(&mut self) {
        self.words.truncate(self.top + self.top / 16);
        self.words.shrink_to_fit();
    }

    fn mark(&self, roots: impl Iterator<Item = Value>, code: &Code) -> Marks {
        let mut marks = Marks {
            words: vec![0; self.top / 64 + 1],
            externals: vec![false; self.externals.len()],
        };
        let mut pending: Vec<Value> = Vec::new();
        for root in roots {
            marks.reach(root, &mut pending);
            while let Some(object) = pending.pop() {
                let start = object.payload();
                // Backward, so that the tail of a list is taken last and little waits.
                for address in (start..start + self.size(object, code)).rev() {
                    marks.words[address / 64] |= 1 << (address % 64);
                    marks.reach(self.words[address], &mut pending);
                }
            }
        }
        marks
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

    /// Moves each live word down to the number of live words before it.
    fn slide<'a>(&mut self, marks: &[u64], roots: impl Iterator<Item = &'a mut Value>) {
        let running_total = |total: &mut usize, block: &u64| {
            Some(std::mem::replace(total, *total + block.count_ones() as usize))
        };
        let before: Vec<usize> = marks.iter().scan(0, running_total).collect();
        // What is live from the very start stays where it is.
        let settled = marks.iter().take_while(|&&block| block == u64::MAX).count() * 64;
        let relocated = |value: Value| {
            let address = value.payload();
            if !value.is_on_heap() || address < settled {
                return value;
            }
            let in_block = (marks[address / 64] & ((1 << (address % 64)) - 1)).count_ones();
            value.moved_to(before[address / 64] + in_block as usize)
        };
        roots.for_each(|root| *root = relocated(*root));
        self.top = 0;
        for (index, mut block) in marks.iter().copied().enumerate() {
            while block != 0 {
                self.words[self.top] =
                    relocated(self.words[index * 64 + block.trailing_zeros() as usize]);
                self.top += 1;
                block &= block - 1;
            }
        }
    }
}

impl Marks {
    #[inline(always)]
    fn reach(&mut self, value: Value, pending: &mut Vec<Value>) {
        let address = value.payload();
        if value.is(Kind::External) {
            self.externals[address] = true;
        } else if value.is_on_heap() && self.words[address / 64] & (1 << (address % 64)) == 0 {
            self.words[address / 64] |= 1 << (address % 64);
            if pending.len() == pending.capacity() {
                // Doubling could reserve as much again as the whole heap.
                pending.reserve_exact(pending.len() / 4 + 64);
            }
            pending.push(value);
        }
    }
}

/// What a datum costs, counting the slack of the table that holds it.
fn footprint(datum: &Datum) -> usize {
    2 * size_of::<Datum>() + bytes_of(datum)
}
