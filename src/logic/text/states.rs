//! Reading one side of a step, such as `t | μ`, which may be several phrases with tokens between.

use super::Parser;
use super::parser::Tree;
use crate::diagnostic::Diagnostic;
use crate::logic::grammar::{Slot, Symbol};

impl Parser<'_> {
    /// Reads the whole text as these symbols of a form, whose parts have these slots.
    pub fn read_symbols(
        &mut self,
        symbols: &[Symbol],
        slots: &[Slot],
    ) -> Result<Vec<Tree>, Diagnostic> {
        self.either_way(|parser| {
            // Each way to read the symbols so far: where it ends, its parts, and any rivals in them.
            let (mut ways, mut slots) = (vec![(0, Vec::new(), None)], slots.iter());
            for symbol in symbols {
                let Symbol::Token(token) = *symbol else {
                    let (slot, earlier) = (slots.next().copied(), std::mem::take(&mut ways));
                    for ((end, parts, rivals), slot) in earlier.into_iter().zip(slot.iter().cycle())
                    {
                        ways.extend(parser.readings(*slot, 0, end).iter().map(|next| {
                            (next.end, [&parts[..], &[next.tree]].concat(), next.rivals.or(rivals))
                        }));
                    }
                    continue;
                };
                ways.retain(|&(end, ..)| parser.lexed.is(end, token));
                ways.iter_mut().for_each(|(end, ..)| *end += 1);
            }
            if parser.too_deep.is_some() || parser.is_overgrown() {
                return Err(parser.beyond_limits());
            }
            let length = parser.lexed.tokens.len();
            for &(end, ..) in ways.iter().filter(|(end, ..)| *end < length) {
                parser.furthest.expect_end(end);
            }
            ways.retain(|&(end, ..)| end == length);
            match &ways[..] {
                [(_, _, Some(rivals)), ..] => Err(parser.ambiguity(*rivals)),
                [(_, one, _), (_, other, _), ..] => Err(parser.ambiguity([one[0], other[0]])),
                _ => Ok(ways.pop().map(|(_, parts, _)| parts)),
            }
        })
    }
}
