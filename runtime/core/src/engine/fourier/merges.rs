//! The passes that merge the rows of a work array into one transform: their order and their tables.
//!
//! Each pass makes one transform of every `radix` adjacent ones. Its table is `radix − 1` times as
//! long as one of those, so the tables of all the passes, back to back, are a row shorter than the
//! work array.

use super::method::Merging;
use crate::buffer::{OutOfMemory, zeros};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::memory::keep_rolled;
use crate::engine::kernels::merge_job::{MergeJob, MergeShape};
use crate::engine::kernels::rows::{block_count, block_start};
use crate::engine::kernels::twiddle::MergeKernel;
use crate::engine::op_count::OpCount;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;
use kronel_maths::integers::product_of;

pub struct Merge<T> {
    pub radix: usize,
    /// In each of the transforms that it takes.
    pub rows: usize,
    pub shape: MergeShape,
    /// Its part of the tables of all the passes.
    pub table: Range<usize>,
    kernel: MergeKernel<T>,
    /// For many groups at once.
    shared_kernel: MergeKernel<T>,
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
pub fn plan<T>(sizes: &Sizes, merging: &Merging<T>, row_len: usize) -> Vec<Merge<T>> {
    let Merging { kernels, radices, .. } = merging;
    let (mut rows, mut left) = (1, product_of(radices));
    let merge = |&radix: &usize| {
        let pass = &kernels.in_place[radix];
        let bytes = rows * row_len * size_of::<T>();
        let held = kernels.holding.get(radix);
        let held = held.filter(|_| is_held(sizes, kernels, radix, bytes, left));
        let (kernel, shared_kernel) = (pass.run, held.unwrap_or(pass).run);
        let shape = MergeShape::of_line(radix, kernels.lanes, [1, rows * row_len]);
        let table = (rows - 1) * row_len..(radix * rows - 1) * row_len;
        let merge =
            Merge { radix, rows, shape, table, kernel, shared_kernel, counts: pass.size.counts() };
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

impl<T: Float> Merge<T> {
    #[inline(always)]
    pub fn job<'a>(&'a self, work: &'a [Cell<T>], tables: &'a [T]) -> MergeJob<'a, T> {
        MergeJob::new(&self.shape, work, &tables[self.table.start..])
    }

    /// Fills the table for one row of `bins`. `root(input, bin)` is that input's factor at that bin.
    pub fn fill_row(
        &self,
        table: &mut [T],
        kernels: &Kernels<T>,
        (bins, inverse): (usize, bool),
        root: impl Fn(usize, usize) -> [f64; 2],
    ) {
        let (radix, lanes) = (self.radix, kernels.lanes);
        for block in 0..block_count(bins, lanes) {
            let first = block_start(block, bins, lanes);
            for input in 1..radix {
                let at = (block * (radix - 1) + position(input, radix, inverse) - 1) * 2 * lanes;
                kernels.fill_block(&mut table[at..], |bin| root(input, first + bin));
            }
        }
    }
}

/// Runs the first few `passes` of a transform over all of a `work` array that is already filled.
/// `tables` are those of all the passes, and `cached` reals fit the first-level cache.
#[inline(always)]
pub fn run<T: Float>(passes: &[Merge<T>], work: &[Cell<T>], tables: &[T], cached: usize) {
    if work.len() <= cached {
        passes.iter().for_each(|pass| (pass.shared_kernel)(&pass.job(work, tables)));
    } else {
        part_by_part(passes, work, tables, cached);
    }
}

/// Finishes each part while it is in cache, whatever the cache's size.
#[inline(never)]
fn part_by_part<T: Float>(passes: &[Merge<T>], work: &[Cell<T>], tables: &[T], cached: usize) {
    let Some((last, earlier)) = passes.split_last() else { return };
    let group = last.shape.group();
    for part in work.chunks((cached / group).max(1) * group) {
        if group > cached {
            part_by_part(earlier, part, tables, cached);
            (last.kernel)(&last.job(part, tables));
        } else {
            run(passes, part, tables, cached);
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
