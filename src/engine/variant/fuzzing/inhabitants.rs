//! Looking for a small program of a given type.

use super::generator::Generator;
use super::shrunk;
use crate::program::Program;
use crate::source::Source;
use crate::tables::Tables;
use crate::term::calculus::FIXPOINT;
use crate::term::constructs::{FIX, HEAD};
use crate::term::control::{LET_CC, RAISE};
use crate::term::{Construct, Role};
use crate::types::Demand;

/// How many programs are begun in each round, and how many more once one has been found.
const TRIES: usize = 3_000;
const PATIENCE: usize = 100;
const LARGEST: usize = 24;

/// A program of the type `stated` that `is_fit`. One that never returns has every type, so the forms
/// that allow that are tried last.
pub(crate) fn inhabitant(
    tables: &Tables,
    stated: &Source,
    is_fit: impl Fn(&Program) -> bool,
) -> Option<String> {
    let has_the_type = |program: &mut Program| {
        let stated = tables.notation.parse_type(stated, &mut program.tree);
        is_fit(program)
            && stated.is_ok_and(|it| program.checked_for(Demand::Stated(it)).errors.is_empty())
    };
    [false, true].into_iter().find_map(|may_not_return| {
        let mut generator = Generator::new(tables, 0);
        generator.aim_at(stated)?;
        generator.choices.retain(|choice| {
            !choice.form.is_command() && (may_not_return || always_returns(choice.form.construct))
        });
        let (mut best, mut last) = (None::<(usize, String)>, TRIES);
        for attempt in 0.. {
            if attempt >= last {
                break;
            } else if !generator.grow((1 + attempt % LARGEST) as isize) {
                continue;
            }
            let found = shrunk(tables, &generator.tree, generator.root, has_the_type);
            let source = Source::new("", &found.1);
            if Program::read(tables, &source).is_ok_and(|mut program| has_the_type(&mut program)) {
                best = best.into_iter().chain([found]).min();
                last = last.min(attempt + PATIENCE);
            }
        }
        let warning = if may_not_return { "// No program that returns was found.\n" } else { "" };
        best.map(|(_, program)| format!("{warning}{program}"))
    })
}

fn always_returns(construct: &Construct) -> bool {
    // A name that reaches two parts, or every row, reaches its own definition.
    let recurs =
        |role| matches!(role, Role::Binder { scope, every_row } if every_row || scope.len() > 1);
    ![&FIX, &FIXPOINT, &HEAD, &RAISE, &LET_CC].contains(&construct) && !construct.has_part(&recurs)
}
