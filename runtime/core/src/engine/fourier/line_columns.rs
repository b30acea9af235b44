//! A line's own arithmetic for adjacent columns of a view, which then need no transposition.

use super::column_fft::ColumnFft;
use super::row_merges::spread;
use crate::engine::float::Float;
use crate::engine::kernels::memory::{Band, OwnedStrip};
use crate::engine::kernels::rows::{block_count, block_start};
use crate::engine::scratch::{room, take};

#[derive(Clone, Copy)]
pub struct LineColumns<'a, T: 'static> {
    /// It has the line's radices.
    pub(super) fft: &'a ColumnFft<T>,
    /// The line's [tables](super::merges).
    pub(super) tables: &'a [T],
    pub(super) scale: T,
}

impl<T: Float> LineColumns<'_, T> {
    /// Fewer columns do not repay the spreading of the table.
    pub fn fewest(self) -> usize {
        2 * self.fft.merges.kernels.lanes
    }

    fn table_len(self) -> usize {
        self.fft.merges.table_start(self.fft.merges.rows)
    }

    /// For up to this many columns.
    pub fn scratch_len(self, columns: usize) -> usize {
        room(self.table_len()) + self.fft.scratch_len(columns.saturating_mul(2))
    }

    /// Transforms the columns of each matrix, in place where there is no input.
    pub fn run<'a>(
        self,
        matrices: &mut dyn Iterator<Item = (Option<Band<'a, T>>, OwnedStrip<'a, T>)>,
        scratch: &mut [T],
    ) {
        let (table, scratch) = take(scratch, self.table_len());
        self.spread_factors(table);
        for (x, mut rest) in matrices {
            let mut first = 0;
            while rest.width() > 0 {
                let y = rest.split_off(self.fft.cuts.first(&rest)).share();
                let x = x.map_or(y.into(), |x| x.columns(first..first + y.width()));
                self.fft.run(x, y, (table, self.scale), scratch);
                first += y.width();
            }
        }
    }

    /// Gives each of the line's twiddle factors a block of its own. A plan that kept such a table
    /// would be several times as large.
    fn spread_factors(self, table: &mut [T]) {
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
    }
}
