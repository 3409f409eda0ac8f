//! A derivation as LaTeX. A subtree too large for its place is drawn apart, under a name.

use super::proof::{Label, Piece};
use super::{listing, page};
use crate::diagnostic::wording::cut;
use crate::engine::{Contexts, Derivation, Judgment, fold};

const TERM_WIDTH: usize = 70;
const JUDGMENT_WIDTH: usize = 3 * TERM_WIDTH;
/// The most lines above one bar. A page has room for more, but TeX cannot nest much deeper.
const HEIGHT: usize = 18;

pub(crate) fn document(derivation: &Derivation) -> String {
    page(paragraphs(derivation))
}

/// The trees, and then what the names of their contexts stand for.
pub(super) fn paragraphs(derivation: &Derivation) -> Vec<String> {
    let mut contexts = Contexts::default();
    derivation.judgments.iter().for_each(|judgment| drop(contexts.abbreviated(judgment)));
    // Trees are drawn from the leaves up but numbered from the root down, so they are counted first.
    let count = trees(derivation, &mut contexts, 0).len();
    let trees = trees(derivation, &mut contexts, count)
        .into_iter()
        .map(|tree| format!("${tree}$\\par\\bigskip"));
    let definitions =
        contexts.definitions().into_iter().map(|it| listing(&cut(&it, 10 * JUDGMENT_WIDTH)));
    trees.chain(definitions).collect()
}

/// The whole tree, and then the others of the `count` that there are.
fn trees(derivation: &Derivation, contexts: &mut Contexts, count: usize) -> Vec<String> {
    let mut apart: Vec<String> = Vec::new();
    let root = fold(&derivation.judgments, |judgment, mut premises: Vec<Piece>| {
        let label = Label::new(&judgment.rule, judgment.ok);
        for index in to_draw_apart(&premises, label.room()).into_iter().rev() {
            let name = format!("\\mathcal{{D}}_{{{}}}", count.saturating_sub(apart.len() + 1));
            apart.push(format!("{name} = {}", premises[index].text));
            premises[index] = named(name);
        }
        let more = || named("\\vdots".into());
        premises.extend(judgment.elided.then(more));
        let mut rows = Piece::rows(&premises, label.room());
        if rows.len() > HEIGHT {
            rows.splice(HEIGHT - 2..rows.len() - 1, [more()]);
        }
        label.beside(rows, &conclusion(judgment, contexts, label.room()))
    });
    root.map(|root| root.text).into_iter().chain(apart.into_iter().rev()).collect()
}

fn named(text: String) -> Piece {
    Piece { text, width: 5, height: 1 }
}

/// The premises that must give way, the widest first, for the others to fit in one row.
fn to_draw_apart(premises: &[Piece], room: usize) -> Vec<usize> {
    let blank = |piece: &Piece| Piece { text: String::new(), ..*piece };
    let mut sizes: Vec<Piece> = premises.iter().map(blank).collect();
    let mut widest_first: Vec<usize> = (0..premises.len()).collect();
    widest_first.sort_by_key(|&index| {
        std::cmp::Reverse((premises[index].height > HEIGHT, premises[index].width))
    });
    let mut chosen = Vec::new();
    for index in widest_first {
        // So many never fit, and measuring them again and again would take long.
        if premises.len() <= room
            && matches!(&Piece::rows(&sizes, room)[..], [row] if row.width <= room && row.height <= HEIGHT)
        {
            break;
        }
        sizes[index] = named(String::new());
        chosen.push(index);
    }
    chosen.sort_unstable();
    chosen
}

fn conclusion(judgment: &Judgment, contexts: &mut Contexts, room: usize) -> Piece {
    let claim = judgment.written(&contexts.abbreviated(judgment), &cut(&judgment.term, TERM_WIDTH));
    let claim = cut(&claim, JUDGMENT_WIDTH);
    let Some(needed) = &judgment.needed else { return Piece::code(&claim, room) };
    let piece = Piece::code(&format!("{claim}, but needs {needed}"), room);
    Piece { text: format!("\\gamutfailed{{{}}}", piece.text), ..piece }
}
