//! The passes that merge the rows of a work array into one transform: their order and their tables.
//!
//! Each pass makes one transform of every `radix` adjacent ones. Its table is `radix − 1` times as
//! long as one of those, so the tables of all the passes, back to back, are a row shorter than the
//! work array.

use super::method::Merging;
use super::roots::Roots;
use crate::buffer::{OutOfMemory, zeros};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::memory::keep_rolled;
use crate::engine::kernels::merge_pass::MergePass;
use crate::engine::kernels::rows::{block_count, block_start};
use crate::engine::op_count::OpCount;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use kronel_maths::integers::product_of;

pub struct Merge<T> {
    pub radix: usize,
    /// In each of the transforms that it takes.
    pub rows: usize,
    /// Its part of the tables of all the passes.
    pub table: Range<usize>,
    /// For one group, and for many at once.
    single: MergePass<T>,
    pub shared: MergePass<T>,
    /// Of one butterfly.
    counts: OpCount,
}

/// Whether a pass keeps its twiddle factors in registers, when it starts with this many
/// transforms of this many bytes. That repays its shorter loops from four groups on.
pub fn is_held<T>(
    sizes: &Sizes,
    kernels: &Kernels<T>,
    radix: usize,
    bytes: usize,
    transforms: usize,
) -> bool {
    transforms >= 4 * radix
        && bytes <= sizes.held_group / radix
        && kernels.holding.get(radix).is_some()
}

/// The passes over rows of `row_len` reals.
pub fn plan<T: Copy>(sizes: &Sizes, merging: &Merging<T>, row_len: usize) -> Vec<Merge<T>> {
    let Merging { kernels, radices, .. } = merging;
    let (mut rows, mut left) = (1, product_of(radices));
    let merge = |&radix: &usize| {
        let pass = &kernels.in_place[radix];
        let bytes = rows * row_len * size_of::<T>();
        let held = kernels.holding.get(radix);
        let held = held.filter(|_| is_held(sizes, kernels, radix, bytes, left));
        let table = (rows - 1) * row_len..(radix * rows - 1) * row_len;
        let [single, shared] = [pass, held.unwrap_or(pass)]
            .map(|kernel| MergePass::new(kernel, rows * row_len, table.start));
        let merge = Merge { radix, rows, table, single, shared, counts: pass.size.counts() };
        (rows, left) = (rows * radix, left / radix);
        merge
    };
    radices.iter().map(merge).collect()
}

/// Where input `index` of a butterfly goes. The codelets are forward transforms, and reversing
/// their inputs makes them inverse ones.
pub fn position(index: usize, radix: usize, inverse: bool) -> usize {
    if inverse && index > 0 { radix - index } else { index }
}

/// For each column of the input, the row that the merges expect it in: its digits reversed.
#[inline(never)]
pub fn row_order(radices: &[usize], inverse: bool) -> Result<Vec<u32>, OutOfMemory> {
    let columns = product_of(radices);
    let mut rows = zeros::<u32>(columns)?;
    let mut known = 1;
    for &radix in radices.iter().rev() {
        for digit in 1..radix {
            let offset = (position(digit, radix, inverse) * (columns / known / radix)) as u32;
            for low in 0..known {
                rows[digit * known + low] = rows[low] + offset;
                keep_rolled();
            }
        }
        known *= radix;
    }
    Ok(rows)
}

/// Makes the twiddle factors of the merges of one transform.
pub struct TableMaker<'a, T: 'static> {
    pub merging: &'a Merging<T>,
    pub roots: Roots,
    /// Those that a row keeps.
    pub bins: usize,
    pub inverse: bool,
}

impl<T: Float> TableMaker<'_, T> {
    /// Fills the table of a merge, given the sample at which each of its inputs starts.
    #[inline(never)]
    pub fn fill(
        &self,
        merge: &Merge<T>,
        table: &mut [T],
        start: &dyn Fn(usize) -> usize,
        scale: f64,
    ) {
        let (&Merging { kernels, height, .. }, n) = (self.merging, self.roots.order() as u64);
        let (radix, lanes, blocks) =
            (merge.radix, kernels.lanes, block_count(self.bins, kernels.lanes));
        for input in 1..radix {
            let (start, mut at) = (start(input) as u64, position(input, radix, self.inverse) - 1);
            for row in 0..merge.rows {
                for block in 0..blocks {
                    let first = row * height + block_start(block, self.bins, lanes);
                    kernels.fill_block(&mut table[at * 2 * lanes..], |bin| {
                        // Few powers go all the way round, and a division is slow.
                        let power = start * (first + bin) as u64;
                        let power = if power < n { power } else { power % n };
                        self.roots.power(power as usize).map(|part| part * scale)
                    });
                    at += radix - 1;
                }
            }
        }
    }
}

/// Runs the first few `passes` of a transform, and finishes each part of `work` while it is in cache,
/// whatever the cache's size. `cached` reals fit the first level. The first pass has the first of the `tables`.
#[inline(never)]
pub fn part_by_part<T: Float>(
    passes: &[Merge<T>],
    work: &[Cell<T>],
    tables: [&[T]; 2],
    cached: usize,
) {
    let Some((last, earlier)) = passes.split_last() else { return };
    let (group, table) =
        (last.single.group(), |pass: &Merge<T>| tables[usize::from(pass.rows > 1)]);
    for part in work.chunks((cached / group).max(1) * group) {
        if group > cached {
            part_by_part(earlier, part, tables, cached);
            last.single.run(part, table(last));
        } else {
            passes.iter().for_each(|pass| pass.shared.run(part, table(pass)));
        }
    }
}

/// The operations of `passes` over `rows` rows of `bins`.
pub fn counts<'a, T: 'a>(
    passes: impl Iterator<Item = &'a Merge<T>>,
    rows: usize,
    bins: usize,
) -> OpCount {
    let each = passes.map(|pass| pass.counts * (rows / pass.radix * bins));
    each.fold(OpCount::default(), |total, counts| total + counts)
}
