//! Two transforms of complex data with a product between them, in three sweeps over one array.
//!
//! A four-step transform has a transposed form: it transforms the columns first and the rows last,
//! and leaves bin `c + rows × j` at place `j` of row `c`. That row is what the plain form gathers
//! as its column `c`. So one after the other need no transposition, and each row is transformed,
//! multiplied and transformed again while it is in cache.

use super::merges::row_order;
use super::method::{DftProblem, Merging};
use super::strips::Strips;
use super::turns::Turns;
use crate::Error;
use crate::engine::algorithm::{Boxed, Io};
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::entry::TurnJob;
use crate::engine::kernels::memory::cells;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::vec::Vec;
use core::fmt;

pub struct Sweeps<T: 'static> {
    kernels: &'static Kernels<T>,
    strips: Strips<T>,
    /// The transform of a row.
    row: Boxed<T>,
    turns: Turns<T>,
    no_turns: Turns<T>,
    /// For each row, its place among the turns.
    places: Vec<u32>,
}

impl<T: Float> Sweeps<T> {
    /// `row` is the transform of `merging.height` points.
    pub fn new(
        sizes: &Sizes,
        problem: DftProblem,
        row: Boxed<T>,
        merging: &Merging<T>,
    ) -> Result<Self, Error> {
        let (kernels, strips) = (merging.kernels, Strips::new(sizes, problem, merging)?);
        let (turns, no_turns) = (Turns::new(problem, merging, strips.order())?, strips.no_turns()?);
        let places = row_order(&merging.radices, problem.inverse)?;
        Ok(Sweeps { kernels, strips, row, turns, no_turns, places })
    }

    pub fn rows(&self) -> usize {
        self.strips.rows()
    }

    fn row_len(&self) -> usize {
        2 * self.strips.bins()
    }

    /// The scratch of each thread.
    pub fn scratch_len(&self) -> usize {
        self.strips.scratch_len().max(room(self.row_len()) + self.row.apart_scratch_len())
    }

    /// Of one transform.
    pub fn counts(&self) -> OpCount {
        self.strips.counts() + self.row.counts() * self.rows()
    }

    /// Replaces `samples` with their bins, in the transposed order.
    pub fn transform(&self, samples: &mut [T], scratch: &mut [T]) {
        self.strips.run((None, self.rows()), &self.no_turns, samples, scratch, Crew::ALONE);
        for (index, row) in samples.chunks_exact_mut(self.row_len()).enumerate() {
            let (bins, _) = self.transform_row(index, row, scratch);
            row.copy_from_slice(bins);
        }
    }

    /// Transforms `samples`, of which the reals from `used` on count as zero, gives `filter` each
    /// row of bins with its number, and transforms the result. Returns the first bin as it was.
    pub fn run(
        &self,
        (samples, used): (&mut [T], usize),
        filter: &(dyn Fn(usize, &mut [T]) + Sync),
        scratch: &mut [T],
        crew: Crew<'_>,
    ) -> [T; 2] {
        let (row_len, crew) = (self.row_len(), crew.for_work::<T>(samples.len()));
        // One row of zeros stands for all of them.
        let given = self.rows().min(used.div_ceil(row_len) + 1);
        samples[used..given * row_len].fill(T::default());
        self.strips.run((None, given), &self.no_turns, samples, scratch, crew);

        let filter_row = |index: usize, row: &mut [T], scratch: &mut [T]| {
            let (bins, scratch) = self.transform_row(index, row, scratch);
            let first = [bins[0], bins[1]];
            filter(index, bins);
            self.row.run(Io::Apart(bins, row), scratch);
            first
        };
        let (top, rest) = samples.split_at_mut(row_len);
        let sum = filter_row(0, top, scratch);
        let rows = (1..).zip(rest.chunks_exact_mut(row_len));
        crew.share(rows, scratch, self.scratch_len(), |(index, row), scratch| {
            filter_row(index, row, scratch);
        });

        self.strips.run((None, self.rows()), &self.turns, samples, scratch, crew);
        sum
    }

    /// Spoils `row`, and returns its bins and the rest of the scratch.
    fn transform_row<'a>(
        &self,
        index: usize,
        row: &mut [T],
        scratch: &'a mut [T],
    ) -> (&'a mut [T], &'a mut [T]) {
        let factors = self.turns.from(self.places[index] as usize, 0);
        (self.kernels.turn)(&TurnJob { row: cells(row), factors });
        let (bins, scratch) = take(scratch, row.len());
        self.row.run(Io::Apart(row, bins), scratch);
        (bins, scratch)
    }
}

impl<T: Float> fmt::Display for Sweeps<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, height) = (self.kernels.name, self.strips.bins());
        write!(f, "{name} rows of {height} ({}){}", self.row, self.strips)
    }
}
