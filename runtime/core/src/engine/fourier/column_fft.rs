//! The `dft` down each column of a matrix, a *strip* of adjacent columns at a time.
//!
//! It takes the steps of a [staged](super::staged) transform with a column in each lane, and so has
//! the bits of the one with its radices, however the strips are cut.

use super::method::Merging;
use super::row_merges::{RowMerges, source_order};
use crate::Error;
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::columns::{ColumnJob, ColumnKernel};
use crate::engine::kernels::memory::{Band, CACHE_LINE, OwnedStrip, Strip};
use crate::engine::op_count::OpCount;
use alloc::vec::Vec;

/// Rows of this many blocks repay the one more that it takes to align the others.
const ALIGNED_FROM: usize = 16;

pub struct ColumnFft<T: 'static> {
    pub merges: RowMerges<T>,
    pub cuts: StripCuts,
    first: ColumnKernel<T>,
    /// The first row of each butterfly of the first pass, in the order that the merges expect.
    order: Vec<u32>,
    inverse: bool,
    /// For one column.
    pub counts: OpCount,
}

/// How a matrix is cut into strips, in reals of a row.
#[derive(Clone, Copy)]
pub struct StripCuts {
    /// What becomes a block of the work array, and so the least that a strip can be.
    pub block: usize,
    width: usize,
    /// Whether the first strip may end inside a block, so that the others are aligned.
    aligns: bool,
}

impl StripCuts {
    /// For a work array of `rows`, and elements of `parts` reals.
    #[inline(never)]
    pub fn new<T>(sizes: &Sizes, rows: usize, lanes: usize, parts: usize) -> Self {
        let fitting = |bytes: usize| bytes / (2 * size_of::<T>() * rows);
        let wide = sizes.narrowest_strip / (parts * size_of::<T>());
        let columns = fitting(sizes.first_level).max(wide.min(fitting(sizes.largest_column_strip)));
        let whole_lines = lanes.max(CACHE_LINE / (parts * size_of::<T>()));
        StripCuts {
            block: parts * lanes,
            width: parts * columns.max(1).next_multiple_of(whole_lines),
            aligns: true,
        }
    }

    pub fn in_whole_blocks(self) -> Self {
        StripCuts { aligns: false, ..self }
    }

    /// The widest strip of a matrix this wide.
    pub fn widest(self, width: usize) -> usize {
        width.min(self.width.max(2 * self.block) + self.block)
    }

    /// The width of the first strip of `rest`. In a wide matrix, the next starts on a whole block.
    #[inline]
    pub fn first<T: Copy>(self, rest: &OwnedStrip<'_, T>) -> usize {
        let is_wide = self.aligns && rest.width() >= ALIGNED_FROM * self.block;
        let skew = if is_wide { rest.skew(self.block) & !1 } else { 0 };
        let wanted = if skew > 0 { 2 * self.block - skew } else { self.width };
        if wanted + self.block > rest.width() { rest.width() } else { wanted }
    }
}

impl<T: Float> ColumnFft<T> {
    /// The kernels must have a first pass down columns for `merging.height`.
    pub fn new(sizes: &Sizes, merging: &Merging<T>, inverse: bool) -> Result<Self, Error> {
        let &Merging { kernels, height, ref radices } = merging;
        let (first, order) = (&kernels.columns[height], source_order(radices, inverse)?);
        let merges = RowMerges::new((kernels, sizes), (height, radices), inverse, true);
        Ok(ColumnFft {
            cuts: StripCuts::new::<T>(sizes, merges.rows, kernels.lanes, 2),
            counts: first.size.counts().on_complex_data(height) * order.len() + merges.counts,
            first: first.run,
            merges,
            order,
            inverse,
        })
    }

    /// For matrices that have this many reals in a row.
    pub fn scratch_len(&self, width: usize) -> usize {
        self.merges.work_len(self.cuts.widest(width) / 2)
    }

    /// Transforms one strip. The table is that of the merges, for this scale.
    #[inline]
    pub fn run(
        &self,
        x: Band<'_, T>,
        y: Strip<'_, T>,
        (table, scale): (&[T], T),
        scratch: &mut [T],
    ) {
        let (work, radix) = (self.merges.work(scratch, y.width() / 2), self.merges.start);
        self.merges.run(work, table, &|rows| {
            let to =
                Strip::whole(work.part(&rows).cells, rows.len(), work.pitch).columns(0..work.len);
            let firsts = &self.order[rows.start / radix..];
            let (step, inverse) = (self.order.len(), self.inverse);
            (self.first)(&ColumnJob { from: x, to, firsts, step, inverse });
        });
        self.merges.write((work, table, scale), y, 0);
    }
}
