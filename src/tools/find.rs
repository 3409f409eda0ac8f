//! Searching for a small program on which two type systems disagree.

use super::compare::{Row, compare};
use super::fuzz::{Generator, Search, shrunk};
use super::translate::translate_term;
use crate::language::Language;
use crate::program::Program;
use crate::runtime::Limits;
use crate::source::Source;
use crate::term::{Term, Tree};

/// After a find, this many more programs are tried in the hope of a smaller one.
const PATIENCE: u64 = 1_500;

/// The sizes of the programs, in turn. A large find is shrunk.
const SIZES: [usize; 8] = [2, 3, 4, 6, 9, 14, 22, 22];

/// What a search for a difference between two languages came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// How many programs were tried that one language accepts and the other can express.
    pub tried: u64,
    /// The smallest found that the other rejects. The source is named after its language.
    pub program: Option<Source>,
    /// Both verdicts on that program.
    pub rows: Vec<Row>,
}

/// Looks for a smallest program that one language accepts and the other rejects, though both can
/// express it.
pub fn find(one: &Language, other: &Language, search: &Search) -> Difference {
    let mut sides = [(one, other), (other, one)].map(|(own, rival)| {
        let mut generator = Generator::new(own.tables(), search.seed);
        generator.keep_forms(|tree, sample| translate_term(tree, sample, own, rival).is_ok());
        (own, rival, generator)
    });
    let (mut tried, mut last) = (0, search.count);
    let mut best: Option<(usize, &Language, String)> = None;
    for index in 0..search.count {
        if index >= last {
            break;
        }
        search.report_progress(index);
        let (own, rival, generator) = &mut sides[index as usize % 2];
        let size = match best {
            Some((least, ..)) => 2 + index as usize / 2 % (least + 2),
            None => SIZES[index as usize / 2 % SIZES.len()],
        };
        let Some(root) = generator.grow(size) else { continue };
        let verdict = is_rejected(&generator.tree, root, own, rival);
        tried += u64::from(verdict.is_some());
        if verdict != Some(true) {
            continue;
        }
        let separates = |program: &mut Program| {
            program.is_accepted()
                && crate::term::scope::free_names(&program.tree, program.root).is_empty()
                && is_rejected(&program.tree, program.root, own, rival) == Some(true)
        };
        let (size, text) = shrunk(own, &generator.tree, root, separates);
        last = last.min(index + PATIENCE);
        if best.as_ref().is_none_or(|(least, ..)| size < *least) {
            best = Some((size, own, text));
        }
    }
    let Some((_, own, text)) = best else {
        return Difference { tried, program: None, rows: Vec::new() };
    };
    let source = Source::new(own.name(), text);
    let rows =
        compare(&source, own, [one, other], &Limits::default().fuel(100_000)).unwrap_or_default();
    Difference { tried, program: Some(source), rows }
}

/// Whether `rival` rejects the translation, if there is one.
fn is_rejected(tree: &Tree, root: Term, own: &Language, rival: &Language) -> Option<bool> {
    let source = Source::new("", translate_term(tree, root, own, rival).ok()?.text);
    Some(!Program::parse(rival, &source).ok()?.is_accepted())
}
