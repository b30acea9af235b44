//! Spreads what a long first pass writes over the sets of the cache.
//!
//! Adjacent columns belong to different *sequences*, whose transforms the last merge joins. If those
//! are whole pages long, one row after another falls in the same set, and each waits for the one before.
//!
//! So each sequence is taken to start a little later, and to wrap around. That rotates the rows of each
//! group in its first merge. It costs no arithmetic: that merge has a table for each sequence, and the
//! factors of the last merge undo the delay.

use super::merges::{self, Merge, TableMaker, position};
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::memory::keep_rolled;
use core::cell::Cell;

pub struct Skew<T> {
    /// The radices of the first merge and of the last.
    radices: [usize; 2],
    columns: usize,
    /// The first merge's, for each sequence in the order of the work array.
    tables: AlignedVec<T>,
}

impl<T: Float> Skew<T> {
    /// Whether the rows at the first few `places` all fall in one set.
    pub fn is_needed(sizes: &Sizes, places: &[u32]) -> bool {
        let &[a, b, c, d, ..] = places else { return false };
        ((a | b | c | d) as usize * size_of::<T>()).is_multiple_of(sizes.page)
    }

    /// Moves the `places` of the columns.
    #[inline(never)]
    pub fn new(
        maker: &TableMaker<'_, T>,
        [first, last]: [&Merge<T>; 2],
        places: &mut [u32],
    ) -> Result<Self, OutOfMemory> {
        let (columns, len) = (places.len(), first.table.len());
        let tables = AlignedVec::zeroed(last.radix * len)?;
        let mut skew = Skew { radices: [first.radix, last.radix], columns, tables };
        let (step, n) = (columns / first.radix, maker.roots.order());
        for sequence in 0..last.radix {
            let delay = skew.delay(sequence);
            let start =
                |input| input * step + if input * step + delay < columns { 0 } else { n - columns };
            let table = &mut skew.tables[position(sequence, last.radix, maker.inverse) * len..];
            maker.fill(first, &mut table[..len], &start, 1.0);
        }
        let row_len = (len / (first.radix - 1)) as u32;
        for (column, place) in places.iter_mut().enumerate() {
            let (input, turns) = (column / step, column % last.radix % first.radix);
            let rotated = (input + first.radix - turns) % first.radix;
            let row = |input| position(input, first.radix, maker.inverse) as u32 * row_len;
            *place = *place - row(input) + row(rotated);
            keep_rolled();
        }
        Ok(skew)
    }

    /// How many samples later a sequence starts.
    pub fn delay(&self, sequence: usize) -> usize {
        sequence % self.radices[0] * (self.columns / self.radices[0])
    }

    /// [`merges::part_by_part`] for one line.
    #[inline(never)]
    pub fn merge(&self, passes: &[Merge<T>], work: &[Cell<T>], tables: &[T], cached: usize) {
        let [len, table_len] = [work.len(), self.tables.len()].map(|all| all / self.radices[1]);
        for (part, first) in work.chunks(len).zip(self.tables.chunks(table_len)) {
            merges::part_by_part(passes, part, [first, tables], cached);
        }
    }
}
