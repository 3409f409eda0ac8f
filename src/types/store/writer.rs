//! Writing types in a language's own syntax.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Type, Types, View};
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE, NUMBER_TYPE};
use crate::term::{Construct, Field, Name, Place, Term, Tree, descend};

/// How many characters of a type a report shows.
const BRIEF: usize = 60;
/// How much is shown of a type of exponential size.
const CUT: usize = 600;

/// Writes types, and gives each variable the same name in all of them.
pub(crate) struct Writer<'a> {
    types: &'a Types,
    notation: &'a Notation,
    program: &'a Tree,
    pub(crate) names: FxHashMap<Type, String>,
}

/// A type on its way to becoming a written one.
#[derive(Default)]
struct Sketch {
    tree: Tree,
    /// How many more nodes may be made.
    room: usize,
    /// The types that enclose this one, and whether each was met again inside itself.
    enclosing: FxHashMap<Type, bool>,
    /// Each use of a variable in printing order, with the place of its name. Names are given last,
    /// since a type is known to be cyclic only once its inside is done.
    uses: Vec<Option<(Type, u32)>>,
    marked: Option<Term>,
}

impl<'a> Writer<'a> {
    pub fn new(types: &'a Types, notation: &'a Notation, program: &'a Tree) -> Self {
        Self { types, notation, program, names: FxHashMap::default() }
    }

    /// A type that is cut to fit in a sentence.
    pub fn brief(&mut self, of: Type) -> String {
        self.cut_to(of, BRIEF)
    }

    pub fn cut_to(&mut self, of: Type, limit: usize) -> String {
        self.write(of, None, limit, limit).0
    }

    /// A type in full, unless it is out of all proportion to the program.
    pub fn whole(&mut self, of: Type) -> String {
        let allowed =
            self.program.len().saturating_pow(2).clamp(2_000, 2_000_000 + 8 * self.program.len());
        let limit =
            if self.size(of, &mut FxHashMap::default()) > allowed { CUT } else { usize::MAX };
        // In a cycle the size is only an estimate, so the room for nodes stays bounded.
        self.write(of, None, limit.min(allowed), limit).0
    }

    /// A type with `∀` before it, if it has generic variables.
    pub fn scheme(&mut self, of: Type) -> String {
        self.quantified(of, &self.types.generic_variables(of), CUT)
    }

    /// A type that is for all of `variables`.
    pub fn quantified(&mut self, of: Type, variables: &[Type], limit: usize) -> String {
        let body = self.cut_to(of, limit);
        let names: Vec<&str> =
            variables.iter().filter_map(|it| Some(self.names.get(it)?.as_str())).collect();
        if names.is_empty() { body } else { format!("∀{}. {body}", names.join(" ")) }
    }

    /// A stretch of a type around the argument at `path`, and which characters that argument is.
    pub(crate) fn marked(&mut self, of: Type, path: &[usize]) -> (String, Range<usize>) {
        const DEPTH: usize = 8;
        const LEAD: usize = 30;
        let (skipped, path) = path.split_at(path.len().saturating_sub(DEPTH));
        let top = skipped.iter().fold(of, |of, &index| self.types.arguments(of)[index]);
        let (text, marked) = self.write(top, Some(path), BRIEF, usize::MAX);
        let marked = marked.unwrap_or_default();
        let from =
            if text.chars().count() <= BRIEF - 4 { 0 } else { marked.start.saturating_sub(LEAD) };
        let lead = if from > 0 || !skipped.is_empty() { "…" } else { "" };
        let shown = format!("{lead}{}", text.chars().skip(from).collect::<String>());
        let shift = |at: usize| (at - from + lead.chars().count()).min(BRIEF - 4);
        (crate::diagnostic::wording::cut(&shown, BRIEF - 4), shift(marked.start)..shift(marked.end))
    }

    fn size(&self, of: Type, sizes: &mut FxHashMap<Type, usize>) -> usize {
        let of = self.types.resolve(of);
        if let Some(&size) = sizes.get(&of) {
            return size;
        }
        sizes.insert(of, 1);
        let arguments = self.types.arguments(of).iter();
        let size = arguments
            .fold(1usize, |size, &it| size.saturating_add(descend(|| self.size(it, sizes))));
        sizes.insert(of, size);
        size
    }

    fn write(
        &mut self,
        of: Type,
        path: Option<&[usize]>,
        room: usize,
        limit: usize,
    ) -> (String, Option<Range<usize>>) {
        let mut sketch = Sketch { room, ..Sketch::default() };
        let root = self.sketch(of, path, &mut sketch);
        for (variable, place) in std::mem::take(&mut sketch.uses).into_iter().flatten() {
            let count = self.names.len();
            let name =
                self.names.entry(variable).or_insert_with(|| self.notation.type_variable(count));
            let symbol = sketch.tree.names.intern(name);
            sketch.tree.rename(place, symbol);
        }
        let printed = self.notation.print_marked(&sketch.tree, root, sketch.marked, limit);
        (printed.text, printed.marked)
    }

    fn sketch(&self, of: Type, path: Option<&[usize]>, sketch: &mut Sketch) -> Term {
        if path.is_some() {
            sketch.room = BRIEF;
        }
        let resolved = self.types.resolve(of);
        // Going by classes finds a cycle without unrolling it first.
        let class = if self.types.may_cycle { self.types.class(resolved) } else { resolved };
        let written = match self.types.view(of) {
            _ if sketch.room == 0 => sketch.tree.text("…"),
            View::Variable => sketch.variable(class),
            View::Anything => sketch.tree.text("?"),
            View::Named(name) => sketch.tree.text(self.program.spelling(name)),
            View::Apply(..)
                if path.is_none_or(<[usize]>::is_empty)
                    && sketch.enclosing.contains_key(&class) =>
            {
                sketch.enclosing.insert(class, true);
                sketch.variable(class)
            }
            View::Apply(construct, arguments) => {
                let binder = sketch.uses.len();
                sketch.uses.push(None);
                sketch.enclosing.insert(class, false);
                sketch.room -= 1;
                let argument = |(index, &argument)| {
                    let path = path
                        .and_then(|path| path.split_first())
                        .filter(|(first, _)| **first == index);
                    descend(|| self.sketch(argument, path.map(|(_, rest)| rest), sketch))
                };
                let arguments: Vec<Term> = arguments.iter().enumerate().map(argument).collect();
                let body = written_type(&mut sketch.tree, construct, &arguments);
                match sketch.enclosing.remove(&class) {
                    Some(true) => sketch.cycle(class, binder, body),
                    _ => body,
                }
            }
        };
        if path.is_some_and(<[usize]>::is_empty) {
            sketch.marked = Some(written);
        }
        written
    }
}

impl Sketch {
    fn variable(&mut self, variable: Type) -> Term {
        let written = self.tree.text("");
        self.uses.push(Some((variable, self.tree.place(written, 0))));
        written
    }

    fn cycle(&mut self, class: Type, binder: usize, body: Term) -> Term {
        let name: Name = self.tree.name("");
        let written = self.tree.add(&CYCLIC_TYPE, Span::default(), (name, body));
        self.uses[binder] = Some((class, self.tree.place(written, 0)));
        written
    }
}

pub(crate) fn written_type(
    tree: &mut Tree,
    construct: &'static Construct,
    arguments: &[Term],
) -> Term {
    let mut rest = arguments.iter();
    let field = |place| match place {
        Place::Rows(count) => Field::Rows(count),
        Place::Argument { .. } => rest.next().map_or(Field::Absent, |&it| Field::Term(it)),
    };
    let fields: Vec<Field> = construct.layout(arguments.len()).into_iter().map(field).collect();
    tree.add_fields(construct, Span::default(), &fields)
}

impl Types {
    /// A finite type as an annotation, with the number type where anything would do, and each
    /// constructor as `spelt` has it. It is `None` if it takes more nodes than there is `room` for.
    pub fn as_annotation(
        &self,
        of: Type,
        spelt: &dyn Fn(&'static Construct) -> &'static Construct,
        tree: &mut Tree,
        room: &mut usize,
    ) -> Option<Term> {
        *room = room.checked_sub(1)?;
        Some(match self.view(of) {
            View::Variable | View::Anything => written_type(tree, &NUMBER_TYPE, &[]),
            View::Named(name) => tree.add(&NAMED_TYPE, name.span, name),
            View::Apply(construct, arguments) => {
                let written = arguments
                    .iter()
                    .map(|&it| descend(|| self.as_annotation(it, spelt, tree, room)));
                let written: Vec<Term> = written.collect::<Option<_>>()?;
                written_type(tree, spelt(construct), &written)
            }
        })
    }
}
