//! Random programs of a variant, which its own rules help to make, and the search for an unsound one.

mod changes;
mod choices;
mod conformance;
mod coverage;
mod explorer;
mod generator;
#[cfg(feature = "cli")]
mod inhabitants;
mod nodes;
mod pictures;
mod places;
mod shrink;
mod soundness;
mod trial;

pub(crate) use explorer::Explorer;
pub(crate) use places::places;
pub(crate) use shrink::shrunk;
pub(crate) use soundness::test_soundness;
#[cfg(feature = "cli")]
pub(crate) use {
    coverage::binders_around, coverage::key, inhabitants::inhabitant, shrink::rename_in_order,
};

use crate::tables::Tables;
use generator::Generator;

pub(crate) fn accepted_programs(tables: &Tables, seed: u64) -> impl Iterator<Item = String> {
    let mut explorer = Explorer::new(tables, seed);
    let mut sizes = std::iter::repeat_n(1, 30).chain([3, 16, 8, 24, 12].into_iter().cycle());
    std::iter::from_fn(move || {
        // Most should run to a value, and the search by itself keeps to small ones.
        let (wanted, may_fail) = (sizes.next()?, explorer.generator.random.u32(0..6) == 0);
        (0..1_000).find(|tries| {
            let runs = explorer.advance().is_some_and(|it| it.has_ended || may_fail);
            let Generator { tree, root, .. } = &explorer.generator;
            runs && tree.descendants(*root).count() + tries / 4 >= wanted
        })?;
        let Generator { tree, root, .. } = &explorer.generator;
        Some(tables.notation.lay_out(tree, *root))
    })
}
