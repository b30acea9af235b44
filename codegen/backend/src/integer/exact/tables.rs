//! Turns the large dense parts of a pass into loops over tables of weights.
//!
//! Written out, the products of a 32×32 matrix overflow the cache of decoded instructions, and the
//! core then spends more time on decoding them than on running them.

use super::builder::LoopBuilder;
use super::program::{IntegerOp, ProductTable, RegisterId};
use crate::sorted_map::SortedMap;

/// With fewer products than this, straight code is short enough, and saves storing the sums.
const FEWEST_PRODUCTS: usize = 128;

/// A register of sums, each lane of which has the same weights.
pub(super) struct UniformSum {
    pub pairs: Vec<RegisterId>,
    /// For each register of `pairs`.
    pub weights: Vec<[i16; 2]>,
    pub constant: i32,
}

/// Takes numbered sums, and returns the registers of those that are worth a table, by number.
pub(super) fn tabulate(
    builder: &mut LoopBuilder,
    sums: impl Iterator<Item = (usize, UniformSum)>,
) -> SortedMap<usize, RegisterId> {
    // Sums of the same registers are the rows of a matrix.
    let mut matrices = SortedMap::<_, (Vec<_>, Vec<_>)>::default();
    for (number, sum) in sums {
        let (numbers, weights) = matrices.get_or_default((sum.pairs, sum.constant));
        numbers.push(number);
        weights.push(sum.weights);
    }
    // Groups of lines with the same matrix share the loads of its weights.
    let mut tables = SortedMap::<_, (Vec<_>, Vec<_>)>::default();
    for ((pairs, constant), (numbers, weights)) in matrices.into_entries() {
        let (numbers_by_group, groups) = tables.get_or_default((weights, constant));
        numbers_by_group.push(numbers);
        groups.push(pairs);
    }
    let mut made = SortedMap::default();
    for ((weights, constant), (numbers_by_group, groups)) in tables.into_entries() {
        let table = ProductTable { groups, weights, constant };
        if table.products() < FEWEST_PRODUCTS {
            continue;
        }
        let table = builder.push(IntegerOp::Products(table));
        for (group, numbers) in numbers_by_group.into_iter().enumerate() {
            for (row, number) in numbers.into_iter().enumerate() {
                made.insert(number, builder.push(IntegerOp::RowSum { table, row, group }));
            }
        }
    }
    made
}
