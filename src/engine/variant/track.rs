//! The steps that a program really takes, made as they are needed, and held against written lines.
//!
//! A written term is compared with the text that `step` prints, once both are parsed. So a location
//! or a variant, which no form spells, reads the same on both sides. A text that does not parse is
//! compared word by word.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::trace::{Ending, Walk};
use crate::diagnostic::wording::size;
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::engine::Step;
use crate::source::Source;
use crate::syntax::mended;
use crate::tables::Tables;
use crate::term::constructs::VARIABLE;
use crate::term::equivalence::{Definitions, Readings, Side};
use crate::term::internal::WORDS;
use crate::term::{Symbol, Term, Tree};
use crate::written::Names;

/// How many bytes of steps may be looked through. A term can double at each.
const ROOM: usize = 256 << 20;

/// One state of the program.
pub(super) struct Moment {
    pub step: Step,
    /// It as it is shown, with names for its functions.
    pub text: String,
    /// What the stepper needs to go on from it.
    pub term: Term,
    pub store: IndexMap<Symbol, Term, FxBuildHasher>,
}

pub(super) struct Track<'a> {
    pub walk: Walk<'a>,
    tables: &'a Tables,
    /// The state of the last line that was checked, and those after it that have been made.
    pub moments: VecDeque<Moment>,
    /// How the run ends after the last of those, if it does.
    pub ending: Option<Ending>,
    /// The texts that are compared, and what names stand for: the written ones, and the run's own.
    texts: Tree,
    definitions: [Definitions; 2],
    used: usize,
}

impl<'a> Track<'a> {
    pub fn new(tables: &'a Tables, walk: Walk<'a>, names: &Names) -> Self {
        let (moments, texts, definitions) = (VecDeque::new(), Tree::default(), Default::default());
        let mut track = Self { walk, tables, moments, ending: None, texts, definitions, used: 0 };
        names.iter().for_each(|(name, phrase)| track.define(0, name, phrase.text()));
        track
    }

    fn define(&mut self, side: usize, name: &str, text: &str) {
        let (name, readings) = (self.texts.names.intern(&mended(name)), self.read(text));
        self.definitions[side].insert(name, readings);
    }

    /// A text as a term, if it parses, and as its words.
    pub fn read(&mut self, text: &str) -> Readings {
        let (tree, plain) = (&mut self.texts, mended(text));
        let parsed = self.tables.parse_step(&Source::new("", text), tree).ok();
        let is_a_mark = |character: char| "()[]{}<>,;:=|".contains(character);
        let pieces = plain.split_whitespace().flat_map(|piece| piece.split_inclusive(is_a_mark));
        let words = pieces.flat_map(|piece| {
            let (word, mark) = piece.split_at(piece.trim_end_matches(is_a_mark).len());
            [word, mark].into_iter().filter(|it| !it.is_empty())
        });
        let as_a_name = |word: &str| {
            let name = tree.name(word);
            tree.add(&VARIABLE, name.span, name)
        };
        let words: Vec<Term> = words.map(as_a_name).collect();
        [parsed, Some(tree.add(&WORDS, Default::default(), words))]
    }

    /// Whether what is `written` is the text that a step has.
    pub fn is(&mut self, written: Readings, text: &str) -> bool {
        self.agrees(written, text, true)
    }

    /// A text that has no names for its functions may still have a variable that is called like one.
    fn agrees(&mut self, written: Readings, text: &str, has_names: bool) -> bool {
        let checkpoint = self.texts.checkpoint();
        let own = self.read(text);
        let ours = Side::new(&self.texts, Some(&self.definitions[0]));
        let theirs = Side::new(&self.texts, has_names.then_some(&self.definitions[1]));
        let terms = (0..2).find_map(|reading| Some([written[reading]?, own[reading]?]));
        let is_the_same = terms.is_some_and(|terms| ours.agrees_with(theirs, terms));
        self.texts.rewind(checkpoint);
        is_the_same
    }

    /// Whether it is this moment, in any of the ways in which `step` shows one.
    pub fn shows(&mut self, written: Readings, moment: &Moment) -> bool {
        let shortened = || moment.step.reading.program.clone().up_to_the_mark().text();
        self.is(written, &moment.text)
            || self.agrees(written, &moment.step.term, false)
            || written[0].is_none() && self.is(written, &shortened())
    }

    /// The same for the moment at `index`, which has been made.
    pub fn is_at(&mut self, written: Readings, index: usize) -> bool {
        let moments = std::mem::take(&mut self.moments);
        let is_at = self.shows(written, &moments[index]);
        self.moments = moments;
        is_at
    }

    /// A written term as the language prints it.
    pub fn printed(&self, term: Term) -> String {
        self.tables.notation.print(&self.texts, term, usize::MAX)
    }

    /// Makes the moments up to `index`, and says whether the run has one there. The error is a limit.
    pub fn reach(&mut self, index: usize) -> Result<bool, Diagnostic> {
        while self.moments.len() <= index && self.ending.is_none() {
            let (term, store) = (self.walk.stepper.term, self.walk.stepper.store.clone());
            let (Some((step, _)), ending) = self.walk.advance(true) else { break };
            (self.used, self.ending) = (self.used + std::mem::take(&mut self.walk.written), ending);
            if self.used > ROOM {
                let message = format!("the steps of this program take more than {}", size(ROOM));
                self.ending =
                    Some(Err(Diagnostic::new(Code::Memory, message, Default::default(), "here")));
            }
            step.reading.definitions.iter().for_each(|(name, it)| self.define(1, name, &it.text()));
            self.moments.push_back(Moment { text: step.reading.program.text(), step, term, store });
        }
        match &self.ending {
            Some(Err(limit)) if self.moments.len() <= index && limit.kind() == ErrorKind::Limit => {
                Err(limit.clone())
            }
            _ => Ok(index < self.moments.len()),
        }
    }

    /// Goes on from another term. It gives the moments that had been made.
    pub fn turn_to(
        &mut self,
        term: Term,
        store: IndexMap<Symbol, Term, FxBuildHasher>,
    ) -> VecDeque<Moment> {
        (self.walk.stepper.term, self.walk.stepper.store, self.ending) = (term, store, None);
        std::mem::take(&mut self.moments)
    }
}
