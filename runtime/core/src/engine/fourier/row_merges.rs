//! The merges of a work array that has a transform in each column.
//!
//! Columns lie in lanes of their own, so a twiddle factor is the same all along a row, and nothing
//! is transposed. The kernels are those that merge a line, and round as they do there.

use super::merges::{position, row_order};
use super::roots::Roots;
use crate::buffer::{AlignedVec, OutOfMemory, zeros};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::memory::{Strip, cells};
use crate::engine::kernels::merge_pass::{LastKernel, LastPass, MergeKernel, MergePass};
use crate::engine::kernels::radices::RadixKernel;
use crate::engine::kernels::rows::row_len;
use crate::engine::op_count::OpCount;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use kronel_maths::integers::product_of;

pub struct RowMerges<T: 'static> {
    pub kernels: &'static Kernels<T>,
    /// The rows in each transform before the first merge.
    pub start: usize,
    /// The rows in all.
    pub rows: usize,
    inverse: bool,
    /// How many reals fit the first-level cache.
    cached: usize,
    in_place: Vec<RowMerge<MergeKernel<T>>>,
    /// The merge that writes the output, if one does. Its radix may be one.
    last: Option<RowMerge<LastKernel<T>>>,
    /// For one column.
    pub counts: OpCount,
}

/// A pass that makes one transform of every `radix` adjacent ones, each of `rows` rows.
struct RowMerge<K: 'static> {
    radix: usize,
    rows: usize,
    kernel: &'static RadixKernel<K>,
}

/// For each place in the order that merges of these radices expect, the row that belongs there.
pub fn source_order(radices: &[usize], inverse: bool) -> Result<Vec<u32>, OutOfMemory> {
    let places = row_order(radices, inverse)?;
    let mut order = zeros(places.len())?;
    (0..).zip(places).for_each(|(row, place)| order[place as usize] = row);
    Ok(order)
}

/// Fills the block at the start of `table` with one complex number.
#[inline(never)]
pub fn spread<T: Copy>(table: &mut [T], lanes: usize, parts: [T; 2]) {
    for (vector, part) in table.chunks_exact_mut(lanes).zip(parts) {
        vector.as_chunks_mut().0.fill([part; 2]);
    }
}

impl<T: Float> RowMerges<T> {
    /// Merges of transforms that have `start` rows. If it `writes`, it ends with an interleaved
    /// output, and otherwise in the work array.
    #[inline(never)]
    pub fn new(
        (kernels, sizes): (&'static Kernels<T>, &Sizes),
        (start, radices): (usize, &[usize]),
        inverse: bool,
        writes: bool,
    ) -> Self {
        let all = start * product_of(radices);
        let (mut in_place, mut rows, mut counts) = (Vec::new(), start, OpCount::default());
        for &radix in radices {
            let pass = &kernels.in_place[radix];
            in_place.push(RowMerge { radix, rows, kernel: pass });
            (rows, counts) = (rows * radix, counts + pass.size.counts() * (all / radix));
        }
        let last = writes.then(|| {
            let merge = in_place.pop_if(|merge| kernels.last.get(merge.radix).is_some());
            let (radix, rows) = merge.map_or((1, all), |merge| (merge.radix, merge.rows));
            RowMerge { radix, rows, kernel: &kernels.last[radix] }
        });
        let cached = sizes.first_level / size_of::<T>();
        RowMerges { kernels, start, rows, inverse, cached, in_place, last, counts }
    }

    /// The radix of each merge, and the rows in each transform that it takes.
    pub fn passes(&self) -> impl Iterator<Item = (usize, usize)> {
        let last = self.last.iter().map(|last| (last.radix, last.rows));
        self.in_place.iter().map(|merge| (merge.radix, merge.rows)).chain(last)
    }

    /// The rows in each transform that the last merge takes, if it writes the output.
    pub fn written_rows(&self) -> Option<usize> {
        self.last.as_ref().map(|last| last.rows)
    }

    /// Where the factors of a merge of transforms of `rows` start in the table. For each row there
    /// is a block for each input but the first, with the same factor in every lane.
    pub fn table_start(&self, rows: usize) -> usize {
        (rows - self.start) * 2 * self.kernels.lanes
    }

    /// The table of all the merges, for a [`Self::write`] with this scale.
    pub fn table(&self, scale: f64) -> Result<AlignedVec<T>, OutOfMemory> {
        let (roots, lanes) = (Roots::new(self.rows, self.inverse)?, self.kernels.lanes);
        let mut table = AlignedVec::zeroed(self.table_start(self.rows))?;
        for (radix, rows) in self.passes() {
            let scale = if Some(rows) == self.written_rows() { scale } else { 1.0 };
            for at in 0..rows * (radix - 1) {
                let (row, input) = (at / (radix - 1), at % (radix - 1) + 1);
                let factor = roots.power(input * row * (self.rows / rows / radix));
                let block = row * (radix - 1) + position(input, radix, self.inverse) - 1;
                let block = &mut table[self.table_start(rows) + block * 2 * lanes..];
                spread(block, lanes, factor.map(|part| T::from_f64(part * scale)));
            }
        }
        Ok(table)
    }

    /// The reals from one row of a work array to the next. A spare block spreads the rows over the
    /// sets of the cache.
    fn pitch(&self, columns: usize) -> usize {
        row_len(columns, self.kernels.lanes) | (2 * self.kernels.lanes)
    }

    /// The reals in a work array.
    pub fn work_len(&self, columns: usize) -> usize {
        self.rows * self.pitch(columns)
    }

    /// A work array for some columns: rows of blocks, with real and imaginary parts apart.
    #[inline]
    pub fn work<'a>(&self, scratch: &'a mut [T], columns: usize) -> Strip<'a, T> {
        let padded = cells(&mut scratch[..self.work_len(columns)]);
        let padded = Strip::whole(padded, self.rows, self.pitch(columns));
        padded.columns(0..row_len(columns, self.kernels.lanes))
    }

    /// Runs the merges that work in place. `fill` is first given each range of rows, and each part
    /// is finished while it is in cache, whatever the cache's size.
    #[inline]
    pub fn run(&self, work: Strip<'_, T>, table: &[T], fill: &dyn Fn(Range<usize>)) {
        self.run_part(&self.in_place, 0..self.rows, (&work, table), fill);
    }

    fn run_part(
        &self,
        merges: &[RowMerge<MergeKernel<T>>],
        rows: Range<usize>,
        (work, table): (&Strip<'_, T>, &[T]),
        fill: &dyn Fn(Range<usize>),
    ) {
        let merge = |merge: &RowMerge<MergeKernel<T>>, rows: Range<usize>| {
            let table = &table[self.table_start(merge.rows)..];
            MergePass::run_down(merge.kernel, merge.rows, work.part(rows), table);
        };
        match merges.split_last() {
            Some((last, earlier)) if rows.len() * work.width() > self.cached => {
                let group = last.radix * last.rows;
                let part = (self.cached / (group * work.width())).max(1) * group;
                for first in rows.clone().step_by(part) {
                    let part = first..rows.end.min(first + part);
                    self.run_part(earlier, part.clone(), (work, table), fill);
                    merge(last, part);
                }
            }
            _ => {
                fill(rows.clone());
                merges.iter().for_each(|pass| merge(pass, rows.clone()));
            }
        }
    }

    /// Runs the last merge, with the table for this scale.
    #[inline]
    pub fn write(&self, work: Strip<'_, T>, (table, scale): (&[T], T), output: Strip<'_, T>) {
        let last = self.last.as_ref().expect("it was made to write");
        let table = &table[self.table_start(last.rows)..];
        LastPass::run_down(last.kernel, last.rows, [work, output], (table, scale));
    }
}

/// The radices, with the first pass's.
impl<T: Float> fmt::Display for RowMerges<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let radices = [self.start].into_iter().chain(self.passes().map(|(radix, _)| radix));
        let mut radices = radices.filter(|&radix| radix > 1);
        write!(f, "{}", radices.next().unwrap_or(1))?;
        radices.try_for_each(|radix| write!(f, " x {radix}"))
    }
}
