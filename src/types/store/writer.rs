//! Writing types in a language's own syntax.

use std::cell::Cell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Rigid, Type, Types, View};
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::constructs::CYCLIC_TYPE;
use crate::term::internal::TEXT;
use crate::term::{Construct, Name, Symbol, Term, Tree, descend};

/// How many characters of a type a report shows.
pub(crate) const BRIEF: usize = 60;
/// How much is shown of a type of exponential size.
const CUT: usize = 600;

/// Writes types, and gives each variable the same name in all of them.
pub(crate) struct Writer<'a> {
    types: &'a Types,
    notation: &'a Notation,
    program: &'a Tree,
    pub(crate) names: FxHashMap<Type, String>,
    /// Whether it has written the type of something that has an error.
    pub(crate) has_guessed: Cell<bool>,
    /// What it writes for every part that is not known, if those are for a person to fill in.
    blank: Option<&'static str>,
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
    /// Every binder so far, and the indexes of those that enclose this type.
    binders: Vec<Binder>,
    open: Vec<usize>,
    /// Those of the open ones that still go by each name.
    claims: FxHashMap<Symbol, Vec<usize>>,
}

struct Binder {
    name: Symbol,
    /// The fields that hold its name.
    places: Vec<u32>,
    /// Whether its name would capture another.
    captures: bool,
}

impl<'a> Writer<'a> {
    pub fn new(types: &'a Types, notation: &'a Notation, program: &'a Tree) -> Self {
        Self {
            types,
            notation,
            program,
            names: FxHashMap::default(),
            has_guessed: Cell::new(false),
            blank: None,
        }
    }

    pub fn asking_with(self, blank: &'static str) -> Self {
        Self { blank: Some(blank), ..self }
    }

    /// A type that is cut to fit in a sentence.
    pub fn brief(&mut self, of: Type) -> String {
        self.cut_to(of, BRIEF)
    }

    pub fn cut_to(&mut self, of: Type, limit: usize) -> String {
        self.write(of, None, limit, limit).0
    }

    /// A type variable or an abbreviation, as a context lists it.
    pub fn declaration(&mut self, of: Type, limit: usize) -> String {
        let name = self.brief(of);
        match self.types.view(of) {
            _ if self.types.abbreviation(of).is_some() => {
                format!("{name} = {}", self.unabbreviated(of, limit))
            }
            View::Rigid(Rigid { bound: Some(bound), .. }) => {
                format!("{name} <: {}", self.cut_to(bound, limit))
            }
            _ => name,
        }
    }

    /// What an abbreviation stands for.
    pub fn unabbreviated(&mut self, of: Type, limit: usize) -> String {
        self.write(of, Some(&[usize::MAX]), limit, limit).0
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
        if let Some(&size) = sizes.get(&of).or(self.types.abbreviation(of).map(|_| &1)) {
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
        for binder in sketch.binders.iter().filter(|binder| binder.captures) {
            let new = sketch.tree.names.variation(binder.name);
            binder.places.iter().for_each(|&place| sketch.tree.rename(place, new));
        }
        let printed = self.notation.print_marked(&sketch.tree, root, sketch.marked, limit);
        (printed.text, printed.marked)
    }

    fn sketch(&self, of: Type, path: Option<&[usize]>, sketch: &mut Sketch) -> Term {
        if path.is_some() {
            sketch.room = sketch.room.max(BRIEF);
        }
        let resolved = self.types.resolve(of);
        // Going by classes finds a cycle without unrolling it first.
        let class = if self.types.may_cycle { self.types.class(resolved) } else { resolved };
        let written = match self.types.view(of) {
            _ if sketch.room == 0 => sketch.tree.text("…"),
            _ if let Some(name) = self.types.abbreviation(of)
                && path.is_none_or(<[usize]>::is_empty) =>
            {
                sketch.name(self.program.spelling(name), None)
            }
            View::Rigid(rigid) => {
                sketch.name(&numbered(self.program.spelling(rigid.name), rigid.hides), None)
            }
            View::Bound(index, name) => {
                let binder = sketch.open.iter().rev().nth(index as usize).copied();
                sketch.name(self.program.names.spelling(name), binder)
            }
            View::Variable | View::Anything if let Some(blank) = self.blank => {
                sketch.tree.text(blank)
            }
            View::Variable => sketch.variable(class),
            View::Anything => {
                self.has_guessed.set(true);
                sketch.tree.text("?")
            }
            View::Named(name) => sketch.tree.text(self.program.spelling(name)),
            View::Apply(..)
                if path.is_none_or(<[usize]>::is_empty)
                    && sketch.enclosing.contains_key(&class) =>
            {
                sketch.enclosing.insert(class, true);
                sketch.variable(class)
            }
            View::Apply(construct, _) => {
                let binder = sketch.uses.len();
                sketch.uses.push(None);
                sketch.enclosing.insert(class, false);
                sketch.room -= 1;
                let body = self.constructed(resolved, construct, path, sketch);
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

impl Writer<'_> {
    fn constructed(
        &self,
        of: Type,
        construct: &'static Construct,
        path: Option<&[usize]>,
        sketch: &mut Sketch,
    ) -> Term {
        let spelt = |&name: &Name| sketch.tree.names.intern(self.program.spelling(name));
        let names: Vec<Symbol> = self.types.names(of).iter().map(spelt).collect();
        let binder = names.first().filter(|_| construct.binds_a_type()).map(|&name| {
            sketch.binders.push(Binder { name, places: Vec::new(), captures: false });
            (sketch.binders.len() - 1, name)
        });
        let argument = |(index, &argument)| {
            let path =
                path.and_then(|path| path.split_first()).filter(|(first, _)| **first == index);
            if path.is_none() && self.types.is_unwritten_bound(construct, index, argument) {
                return None;
            }
            let binder = binder.filter(|_| construct.encloses(index));
            if let Some((binder, name)) = binder {
                sketch.open.push(binder);
                sketch.claims.entry(name).or_default().push(binder);
            }
            let written = descend(|| self.sketch(argument, path.map(|(_, rest)| rest), sketch));
            if let Some((binder, name)) = binder {
                sketch.open.pop();
                sketch.claims.entry(name).or_default().pop_if(|last| *last == binder);
            }
            Some(written)
        };
        let arguments: Vec<_> = self.types.arguments(of).iter().enumerate().map(argument).collect();
        let whole = sketch.tree.add_type(construct, &names, &arguments);
        if let Some((binder, _)) = binder {
            sketch.binders[binder].places.push(sketch.tree.place(whole, 0));
        }
        whole
    }
}

impl Sketch {
    /// A name that is free, or is that of `binder`. The binders that would capture it give up theirs.
    fn name(&mut self, spelling: &str, binder: Option<usize>) -> Term {
        let name =
            binder.map_or_else(|| self.tree.names.intern(spelling), |it| self.binders[it].name);
        if binder.is_none_or(|it| !self.binders[it].captures) {
            let claims = self.claims.entry(name).or_default();
            while let Some(inner) = claims.pop_if(|inner| Some(*inner) > binder) {
                self.binders[inner].captures = true;
            }
        }
        let written = self.tree.add(
            &TEXT,
            Span::default(),
            Name { symbol: name, span: Span::default(), place: u32::MAX },
        );
        if let Some(binder) = binder {
            self.binders[binder].places.push(self.tree.place(written, 0));
        }
        written
    }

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

/// The name of a variable that hides so many others of its spelling: `X`, `X₂`, `X₃`.
fn numbered(name: &str, hides: u32) -> String {
    let subscript = |digit: char| char::from_u32(u32::from('₀') + digit.to_digit(10)?);
    let number = if hides == 0 { String::new() } else { (hides + 1).to_string() };
    name.chars().chain(number.chars().filter_map(subscript)).collect()
}
