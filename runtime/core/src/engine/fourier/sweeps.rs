//! Two transforms of complex data with a product between them, in three sweeps over one array.
//!
//! A four-step transform has a transposed form: it transforms the columns first and the rows last,
//! and leaves bin `c + rows × j` at place `j` of row `c`. That row is what the plain form gathers
//! as its column `c`. So one after the other need no transposition, and each row is transformed,
//! multiplied and transformed again while it is in cache.

use super::column_fft::ColumnFft;
use super::method::{DftProblem, Merging};
use super::turns::Turns;
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::algorithm::{Boxed, Io};
use crate::engine::costs::Sizes;
use crate::engine::kernels::memory::{OwnedStrip, cells};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use core::fmt;

pub struct Sweeps<T: 'static> {
    columns: ColumnFft<T>,
    table: AlignedVec<T>,
    /// The transform of a row, and its reals.
    row: Boxed<T>,
    row_len: usize,
    turns: Turns<T>,
}

impl<T: Float> Sweeps<T> {
    /// `row` is the transform of `merging.height` points.
    pub fn new(
        sizes: &Sizes,
        problem: DftProblem,
        row: Boxed<T>,
        merging: &Merging<T>,
    ) -> Result<Self, OutOfMemory> {
        let columns = ColumnFft::of_four_steps(sizes, problem, merging)?;
        let (table, turns) = (columns.merges.table(1.0)?, Turns::new(problem, merging)?);
        Ok(Sweeps { columns, table, row, row_len: 2 * merging.height, turns })
    }

    pub fn rows(&self) -> usize {
        self.columns.merges.rows
    }

    /// The scratch of each thread.
    pub fn scratch_len(&self) -> usize {
        let for_row = room(self.row_len) + self.row.apart_scratch_len();
        self.columns.scratch_len(self.row_len).max(for_row)
    }

    /// Of one transform.
    pub fn counts(&self) -> OpCount {
        self.columns.counts * (self.row_len / 2)
            + self.turns.counts
            + self.row.counts() * self.rows()
    }

    fn transform_columns(&self, samples: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let matrix = OwnedStrip::whole(samples, self.rows(), self.row_len);
        self.columns.run((None, matrix), (&self.table, T::from_f64(1.0)), scratch, crew);
    }

    /// Replaces `samples` with their bins, in the transposed order.
    pub fn transform(&self, samples: &mut [T], scratch: &mut [T]) {
        self.transform_columns(samples, scratch, Crew::ALONE);
        for (index, row) in samples.chunks_exact_mut(self.row_len).enumerate() {
            let (bins, _) = self.transform_row(index, row, scratch);
            row.copy_from_slice(bins);
        }
    }

    /// Transforms `samples`, gives `filter` each row of bins with its number, and transforms the
    /// result. Returns the first bin as it was.
    pub fn run(
        &self,
        samples: &mut [T],
        filter: &(dyn Fn(usize, &mut [T]) + Sync),
        scratch: &mut [T],
        crew: Crew<'_>,
    ) -> [T; 2] {
        // Threads allocate, so they start at the size at which they do for any other line.
        let (row_len, crew) = (self.row_len, crew.for_work::<T>(samples.len() / 2));
        self.transform_columns(samples, scratch, crew);

        let filter_row = |index: usize, row: &mut [T], scratch: &mut [T]| {
            let (bins, scratch) = self.transform_row(index, row, scratch);
            let first = [bins[0], bins[1]];
            filter(index, bins);
            self.row.run(Io::apart(bins, row), scratch, Crew::ALONE);
            self.turn(index, row);
            first
        };
        let (top, rest) = samples.split_at_mut(row_len);
        let sum = filter_row(0, top, scratch);
        let rows = (1..).zip(rest.chunks_exact_mut(row_len));
        crew.share(rows, scratch, self.scratch_len(), |(index, row), scratch| {
            filter_row(index, row, scratch);
        });

        self.transform_columns(samples, scratch, crew);
        sum
    }

    fn turn(&self, index: usize, row: &mut [T]) {
        let row = cells(row);
        self.turns.apply(index, row.into(), row);
    }

    /// Spoils `row`, and returns its bins and the rest of the scratch.
    fn transform_row<'a>(
        &self,
        index: usize,
        row: &mut [T],
        scratch: &'a mut [T],
    ) -> (&'a mut [T], &'a mut [T]) {
        self.turn(index, row);
        let (bins, scratch) = take(scratch, row.len());
        self.row.run(Io::apart(row, bins), scratch, Crew::ALONE);
        (bins, scratch)
    }
}

impl<T: Float> fmt::Display for Sweeps<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (merges, height) = (&self.columns.merges, self.row_len / 2);
        write!(f, "{} rows of {height} ({}) x {merges}", merges.kernels.name, self.row)
    }
}
