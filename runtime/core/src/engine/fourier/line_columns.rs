//! A line's own arithmetic for adjacent columns of a view, which then need no transposition.

use super::column_fft::ColumnFft;
use super::row_merges::spread;
use crate::engine::crew::Crew;
use crate::engine::float::Float;
use crate::engine::kernels::memory::{OwnedStrip, SharedBand};
use crate::engine::kernels::rows::{block_count, block_start};

#[derive(Clone, Copy)]
pub struct LineColumns<'a, T: 'static> {
    /// It has the line's radices.
    pub(super) fft: &'a ColumnFft<T>,
    /// The line's [tables](super::merges).
    pub(super) tables: &'a [T],
    pub(super) scale: T,
}

impl<'a, T: Float> LineColumns<'a, T> {
    /// Fewer columns do not repay the spreading of the table.
    pub fn fewest(self) -> usize {
        2 * self.fft.merges.kernels.lanes
    }

    /// The reals in the table of [`Self::spread`].
    pub fn table_len(self) -> usize {
        self.fft.merges.table_start(self.fft.merges.rows)
    }

    /// The scratch of each thread, for up to this many columns.
    pub fn scratch_len(self, columns: usize) -> usize {
        self.fft.scratch_len(columns.saturating_mul(2))
    }

    /// Gives each of the line's twiddle factors a block of its own. A plan that kept such a table
    /// would be several times as large.
    pub fn spread(self, table: &'a mut [T]) -> SpreadColumns<'a, T> {
        let (kernels, height) = (self.fft.merges.kernels, self.fft.merges.start);
        let (lanes, mut blocks) = (kernels.lanes, self.tables.chunks_exact(2 * kernels.lanes));
        for (radix, rows) in self.fft.merges.passes() {
            let table = &mut table[self.fft.merges.table_start(rows)..];
            let in_row = block_count(height, lanes);
            for block in 0..rows / height * in_row {
                let (top, first) =
                    (block / in_row * height, block_start(block % in_row, height, lanes));
                for (input, factors) in blocks.by_ref().take(radix - 1).enumerate() {
                    for lane in 0..lanes {
                        let bin = first + (kernels.zip_order)(lane);
                        if bin < height {
                            let block =
                                &mut table[((top + bin) * (radix - 1) + input) * 2 * lanes..];
                            spread(block, lanes, [factors[lane], factors[lanes + lane]]);
                        }
                    }
                }
            }
        }
        SpreadColumns { fft: self.fft, table, scale: self.scale }
    }
}

/// [`LineColumns`] that are ready to run, on any number of threads.
pub struct SpreadColumns<'a, T: 'static> {
    fft: &'a ColumnFft<T>,
    table: &'a [T],
    scale: T,
}

impl<T: Float> SpreadColumns<'_, T> {
    /// A matrix has at least this many columns.
    pub fn fewest(&self) -> usize {
        self.fft.merges.kernels.lanes
    }

    /// Transforms the columns of a matrix, in place if there is no `x`.
    pub fn run(
        &self,
        x: Option<SharedBand<'_, T>>,
        y: OwnedStrip<'_, T>,
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        self.fft.run((x, y), (self.table, self.scale), scratch, crew);
    }
}
