//! Writing values, whether the machine or the stepper holds them.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::OPAQUE;
use super::semantics::Semantics;
use crate::diagnostic::wording::cut;
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::calculus::VOID;
use crate::term::constructs::{CONS, EMPTY, FALSE, LIST, PAIR, TRUE};
use crate::term::{Annotation, Construct, Datum, Field, Role, Symbol, Term, Tree};

/// A value of up to this many characters is written without a look at how it is shared.
const SURELY_FINE: usize = 100_000;
/// How much is shown of a value that is cyclic or of exponential size.
const CUT: usize = 600;

/// The outermost layer of a value.
pub(crate) enum Shape<Handle> {
    Datum(Datum),
    Function,
    Pair(Handle, Handle),
    Cons(Handle, Handle),
    /// With its annotation, if it was written with one.
    Empty(Option<Term>),
    Cell(Handle),
    Variant(Symbol, Vec<Handle>),
    /// A value that the language declares: a term of its form, and its expressions and annotations.
    Declared(Term, Vec<Option<Handle>>),
    /// One of those annotations.
    Written(Term),
}

pub(crate) trait Inspect {
    type Handle: Copy + Eq + Hash;

    fn shape(&self, value: Self::Handle) -> Shape<Self::Handle>;
}

impl<Handle> Shape<Handle> {
    /// The parts that are written. A cell's contents are not.
    fn shown_parts(self) -> Vec<Handle> {
        match self {
            Self::Pair(first, second) | Self::Cons(first, second) => vec![first, second],
            Self::Variant(_, fields) => fields,
            Self::Declared(_, fields) => fields.into_iter().flatten().collect(),
            _ => Vec::new(),
        }
    }
}

/// What is still to be written. Values nest too deep for recursion.
enum Task<'a, Handle> {
    Value(Handle),
    /// The elements of a list after its first.
    Rest(Handle),
    Text(&'a str),
    Owned(String),
    Leave(Handle),
}

pub(crate) struct ValueWriter<'a, Values> {
    semantics: &'a Semantics,
    notation: &'a Notation,
    tree: &'a Tree,
    values: &'a Values,
}

impl<'a, Values: Inspect> ValueWriter<'a, Values> {
    pub fn new(
        semantics: &'a Semantics,
        notation: &'a Notation,
        tree: &'a Tree,
        values: &'a Values,
    ) -> Self {
        Self { semantics, notation, tree, values }
    }

    /// A value in full, unless it is cyclic, or far larger written out than it is in memory.
    pub fn whole(&self, value: Values::Handle) -> String {
        let text = self.write(value, SURELY_FINE, false);
        if text.len() <= SURELY_FINE {
            text
        } else if self.is_in_proportion(value) {
            self.write(value, usize::MAX, false)
        } else {
            self.cut_to(value, CUT)
        }
    }

    pub fn is_made_by(&self, model: Term, construct: &'static Construct) -> bool {
        self.tree.is(model, construct)
    }

    pub fn spelling(&self, tag: Symbol) -> &str {
        self.tree.names.spelling(tag)
    }

    pub fn brief(&self, value: Values::Handle) -> String {
        self.cut_to(value, 40)
    }

    pub fn cut_to(&self, value: Values::Handle, limit: usize) -> String {
        cut(&self.write(value, 4 * limit, true), limit)
    }

    /// Writes until more than `limit` bytes are there.
    fn write(&self, value: Values::Handle, limit: usize, mark_cycles: bool) -> String {
        if let Shape::Datum(datum) = self.values.shape(value) {
            return self.datum(&datum);
        }
        let as_list = self.notation.has(&LIST);
        let (pair, list) = (
            self.notation.punctuation(&PAIR),
            self.notation.punctuation(if as_list { &LIST } else { &CONS }),
        );
        let [open, close] = self.notation.plain_brackets();
        let (mut text, mut enclosing) = (String::new(), FxHashSet::default());
        let mut tasks = vec![Task::Value(value)];
        while let Some(task) = tasks.pop().filter(|_| text.len() <= limit) {
            let value = match task {
                Task::Value(value) => value,
                Task::Text(piece) => {
                    text.push_str(piece);
                    continue;
                }
                Task::Owned(piece) => {
                    text.push_str(&piece);
                    continue;
                }
                Task::Leave(value) => {
                    enclosing.remove(&value);
                    continue;
                }
                Task::Rest(rest) => {
                    if let Shape::Cons(head, tail) = self.values.shape(rest) {
                        tasks.extend([Task::Rest(tail), Task::Value(head), Task::Text(&list[1])]);
                    }
                    continue;
                }
            };
            if mark_cycles {
                if !enclosing.insert(value) {
                    text.push_str("<cycle>");
                    continue;
                }
                tasks.push(Task::Leave(value));
            }
            match self.values.shape(value) {
                Shape::Datum(datum) => text.push_str(&self.datum(&datum)),
                Shape::Function => text.push_str(OPAQUE),
                Shape::Cell(_) => text.push_str(self.semantics.cell),
                Shape::Empty(written) => text.push_str(&self.empty(written.filter(|_| !as_list))),
                Shape::Cons(head, tail) if as_list => {
                    tasks.extend([
                        Task::Text(&list[2]),
                        Task::Rest(tail),
                        Task::Value(head),
                        Task::Text(&list[0]),
                    ]);
                }
                Shape::Cons(head, tail) => tasks.extend(self.joined(&CONS, &list, [head, tail])),
                Shape::Pair(first, second) => {
                    tasks.extend(self.joined(&PAIR, &pair, [first, second]))
                }
                Shape::Declared(model, fields) => {
                    tasks.extend(self.declared(model, &fields).into_iter().rev())
                }
                Shape::Written(annotation) => {
                    text.push_str(&self.notation.print_expanded(self.tree, annotation))
                }
                Shape::Variant(tag, fields) => {
                    text.extend([open, self.tree.names.spelling(tag)]);
                    tasks.push(Task::Text(close));
                    tasks.extend(
                        fields
                            .into_iter()
                            .rev()
                            .flat_map(|field| [Task::Value(field), Task::Text(" ")]),
                    );
                }
            }
        }
        text
    }

    /// The tasks that write a declared value as its own form. A part that waits is not shown.
    fn declared(
        &self,
        model: Term,
        parts: &[Option<Values::Handle>],
    ) -> Vec<Task<'a, Values::Handle>> {
        let construct = self.tree.construct(model);
        if construct.binds_a_name_or_a_type() {
            return vec![Task::Text(OPAQUE)];
        }
        let (mut sketch, mut fields, mut index) =
            (Tree::default(), self.tree.fields(model).to_vec(), 0);
        let is_plain = self.notation.prints_plainly(construct);
        for leaf in self.tree.leaves(model) {
            let is_part = leaf.part.sort().is_some();
            fields[leaf.offset] = match leaf.field {
                Field::Name(symbol, span) => {
                    Field::Name(sketch.names.intern(self.spelling(symbol)), span)
                }
                _ if !is_part || parts[index].is_none() => Field::Absent,
                _ if is_plain && matches!(leaf.part.role, Role::Annotation) => Field::Absent,
                _ if self.semantics.declared.waits(construct, leaf.part) => {
                    Field::Term(sketch.text("…"))
                }
                _ if parts[index]
                    .is_some_and(|it| self.is_loose(it, construct, leaf.part.name)) =>
                {
                    Field::Term(sketch.text(&format!("(\0{index}\0)")))
                }
                _ => Field::Term(sketch.text(&format!("\0{index}\0"))),
            };
            index += usize::from(is_part);
        }
        let whole = sketch.add_fields(construct, Span::default(), &fields);
        let task = |(position, piece): (usize, &str)| {
            let part = piece
                .parse::<usize>()
                .ok()
                .filter(|_| position % 2 == 1)
                .and_then(|index| parts[index]);
            part.map_or_else(|| Task::Owned(piece.to_owned()), Task::Value)
        };
        self.notation.print_expanded(&sketch, whole).split('\0').enumerate().map(task).collect()
    }

    /// The tasks that write the two parts of `construct` with this punctuation, last first.
    fn joined<'b>(
        &self,
        construct: &'static Construct,
        [before, between, after]: &'b [String; 3],
        parts: [Values::Handle; 2],
    ) -> impl Iterator<Item = Task<'b, Values::Handle>> {
        let [first, second] = [0, 1].map(|index| {
            let is_loose = self.is_loose(parts[index], construct, construct.parts[index].name);
            let [open, close] = if is_loose { ["(", ")"] } else { ["", ""] };
            [Task::Text(close), Task::Value(parts[index]), Task::Text(open)]
        });
        [Task::Text(after)]
            .into_iter()
            .chain(second)
            .chain([Task::Text(between)])
            .chain(first)
            .chain([Task::Text(before)])
    }

    /// Whether `value` needs brackets as the `part` of `outer`.
    fn is_loose(&self, value: Values::Handle, outer: &'static Construct, part: &str) -> bool {
        self.notation.is_loose(outer, part, || match self.values.shape(value) {
            Shape::Pair(..) => Some(&PAIR),
            Shape::Cons(..) => Some(if self.notation.has(&LIST) { &LIST } else { &CONS }),
            Shape::Declared(model, _) => {
                Some(self.tree.construct(model)).filter(|it| !it.binds() && !it.binds_a_type())
            }
            _ => None,
        })
    }

    fn datum(&self, datum: &Datum) -> String {
        let keyword = match datum {
            Datum::Boolean(boolean) => {
                self.notation.keyword_of(if *boolean { &TRUE } else { &FALSE })
            }
            Datum::Void => self.notation.keyword_of(&VOID),
            _ => None,
        };
        keyword.map_or_else(|| self.notation.spell(datum), str::to_owned)
    }

    fn empty(&self, written: Option<Term>) -> String {
        if let Some(written) = written {
            return self
                .notation
                .applied(&EMPTY, &[&self.notation.print_expanded(self.tree, written)]);
        }
        let mut tree = Tree::default();
        let bare = tree.add(&EMPTY, Span::default(), Annotation::NONE);
        self.notation.print_expanded(&tree, bare)
    }

    /// Whether the value has no cycle, and written out is at most quadratic in its own size.
    fn is_in_proportion(&self, value: Values::Handle) -> bool {
        // `None` marks a value whose parts are still being measured.
        let mut sizes: FxHashMap<Values::Handle, Option<usize>> = FxHashMap::default();
        let mut pending = vec![(value, false)];
        let mut stored = 0usize;
        while let Some((next, measured)) = pending.pop() {
            match (measured, sizes.get(&next)) {
                (false, Some(Some(_))) => {}
                (false, Some(None)) => return false,
                (false, None) => {
                    sizes.insert(next, None);
                    pending.push((next, true));
                    pending.extend(
                        self.values.shape(next).shown_parts().into_iter().map(|part| (part, false)),
                    );
                }
                (true, _) => {
                    let shape = self.values.shape(next);
                    let own = 1 + if let Shape::Datum(datum) = &shape {
                        super::primitive::bytes_of(datum) / 4
                    } else {
                        0
                    };
                    let parts = shape.shown_parts().into_iter().filter_map(|part| sizes[&part]);
                    sizes.insert(next, Some(parts.fold(own, usize::saturating_add)));
                    stored += own;
                }
            }
        }
        sizes[&value]
            .is_some_and(|size| size <= stored.saturating_pow(2).min(8 * stored + 10_000_000))
    }
}
