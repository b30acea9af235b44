//! The transforms down all the columns of a large matrix, with a column in each lane.
//!
//! The matrix is taken a *strip* of adjacent columns at a time. The first pass brings the strip's
//! rows into a work array that stays in cache, merges follow there, and the last writes the same
//! strip of the output. Strips are independent, so threads share them and the bits stay.

use super::method::{Data, DftProblem, Merging};
use super::row_merges::{RowMerges, WorkRows, source_order};
use super::turns::Turns;
use crate::Error;
use crate::buffer::AlignedVec;
use crate::engine::costs::Sizes;
use crate::engine::kernels::entry::{EntryJob, EntryKernel, SPAN};
use crate::engine::kernels::memory::{OwnedStrip, Strip, cells};
use crate::engine::kernels::rows::UnpackJob;
use crate::engine::op_count::OpCount;
use crate::engine::{Crew, Float};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

pub struct Strips<T: 'static> {
    data: Data,
    /// The bins between the starts of two rows of the spectrum. Real data has half as many in each.
    height: usize,
    /// The columns in a strip. The last has what is left, and at least a block.
    width: usize,
    /// For each row of the work array, its row of the matrix.
    order: Vec<u32>,
    /// The first pass, whose radix may be one.
    enter: EntryKernel<T>,
    merges: RowMerges<T>,
    table: AlignedVec<T>,
    /// For one column.
    counts: OpCount,
}

/// How many elements of `size` to take at once from each of `rows` rows of `len`: what fits the
/// cache, or else `narrowest` bytes, unless that would be a large part of the data.
fn strip_width(sizes: &Sizes, [rows, len]: [usize; 2], size: usize, narrowest: usize) -> usize {
    let width = (sizes.strip / rows / size).max((narrowest / size).min(len / sizes.fewest_strips));
    1 << width.max(1).ilog2()
}

/// How many of `columns` the first sweep of a four-step transform takes at once.
pub fn gathered_columns<T>(sizes: &Sizes, data: Data, height: usize, columns: usize) -> usize {
    let sample = data.parts() * size_of::<T>();
    strip_width(sizes, [height, columns], sample, sizes.narrowest_gather).min(columns)
}

/// The columns in a strip of a matrix that has `rows` rows of `bins`.
pub fn strip_bins<T>(sizes: &Sizes, rows: usize, bins: usize) -> usize {
    strip_width(sizes, [rows, bins], 2 * size_of::<T>(), sizes.narrowest_strip).max(SPAN).min(bins)
}

/// `range` in pieces of `len`. What is left joins the last piece if it is shorter than `least`.
fn cut(range: Range<usize>, len: usize, least: usize) -> impl Iterator<Item = Range<usize>> + Send {
    let (starts, end) = ((range.start..=range.end - least).step_by(len), range.end);
    starts.map(move |start| start..if start + len + least > end { end } else { start + len })
}

impl<T: Float> Strips<T> {
    /// For the middle matrix of `problem`. The first of the radices is that of the first pass.
    pub fn new(sizes: &Sizes, problem: DftProblem, merging: &Merging<T>) -> Result<Self, Error> {
        let (&Merging { kernels, height, ref radices }, data) = (merging, problem.data);
        let (rows, inverse, entry) =
            (problem.n / height, problem.inverse, &kernels.entry[radices[0]]);
        let width = strip_bins::<T>(sizes, rows, data.bins(height));
        let passes = (entry.radix, &radices[1..]);
        let merges = RowMerges::new((kernels, sizes), passes, inverse, data == Data::Complex);
        let counts =
            (entry.size.counts() + OpCount::ROTATION) * (rows / entry.radix) + merges.counts;
        let (order, table) = (source_order(radices, inverse)?, merges.table(1.0)?);
        Ok(Strips { data, height, width, order, enter: entry.run, merges, table, counts })
    }

    /// The rows of the matrix, in the order that their factors are wanted.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    pub fn rows(&self) -> usize {
        self.order.len()
    }

    /// The bins in a row.
    pub fn bins(&self) -> usize {
        self.data.bins(self.height)
    }

    /// What to give [`Self::run`] for a plain transform of each column.
    pub fn no_turns(&self) -> Result<Turns<T>, Error> {
        Turns::none(self.merges.start)
    }

    /// The scratch of each thread.
    pub fn scratch_len(&self) -> usize {
        self.merges.work_len((self.width + self.merges.kernels.lanes).min(self.bins()))
    }

    pub fn counts(&self) -> OpCount {
        self.counts * self.bins()
    }

    /// Multiplies the matrix by `turns`, and transforms its columns into `output`.
    ///
    /// With no `matrix`, it is in the output. Only its first `given` rows are read, the last of
    /// which stands for any that follow.
    pub fn run(
        &self,
        (matrix, given): (Option<&mut [T]>, usize),
        turns: &Turns<T>,
        output: &mut [T],
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        let (rows, bins) = (self.rows(), self.bins());
        let mut matrix = matrix.map(|matrix| OwnedStrip::whole(matrix, rows, 2 * bins));
        let strips = cut(0..bins, self.width, self.merges.kernels.lanes);
        let scale = T::from_f64(1.0);
        if self.data == Data::Real {
            // Real data also writes mirror images, so its strips cannot be shared.
            let spectrum = cells(output);
            let whole = || Strip::whole(spectrum, rows, 2 * bins);
            let matrix = matrix.map_or_else(whole, OwnedStrip::share).top(given);
            return strips.for_each(|bins| {
                let from = matrix.columns(2 * bins.start..2 * bins.end);
                let WorkRows { cells: work, pitch: stride, .. } =
                    self.merged(from, turns, bins.start, scratch);
                let (pitch, first_bin, bins) = (self.height, bins.start, bins.len());
                let job = UnpackJob { work, stride, spectrum, rows, pitch, first_bin, bins, scale };
                self.merges.kernels.unpack(false, &job);
            });
        }
        // The output is cold, unless it has just been read.
        let ahead = if matrix.is_some() { 2 * bins } else { 0 };
        let crew = crew.for_work::<T>(output.len());
        let mut output = OwnedStrip::whole(output, rows, 2 * bins);
        let shares = strips.map(|bins| {
            let from = matrix.as_mut().map(|matrix| matrix.split_off(2 * bins.len()));
            (from, output.split_off(2 * bins.len()), bins.start)
        });
        crew.share(shares, scratch, self.scratch_len(), |(from, to, first_bin), scratch| {
            let to = to.share();
            let from = from.map_or(to, OwnedStrip::share).top(given);
            let work = self.merged(from, turns, first_bin, scratch);
            self.merges.write((work, &self.table, scale), to, ahead);
        });
    }

    /// The work array of a strip, after the merges that work in place.
    fn merged<'a>(
        &self,
        from: Strip<'_, T>,
        turns: &Turns<T>,
        first_bin: usize,
        scratch: &'a mut [T],
    ) -> WorkRows<'a, T> {
        let (work, radix) = (self.merges.work(scratch, from.width() / 2), self.merges.start);
        self.merges.run(work, &self.table, &|rows| {
            for first in rows.step_by(radix) {
                let order = &self.order[first..];
                let next = order.get(radix).unwrap_or(&order[0]);
                (self.enter)(&EntryJob {
                    from,
                    order,
                    ahead: *next as isize - order[0] as isize,
                    factors: turns.from(first, first_bin),
                    work: &work.cells[first * work.pitch..],
                    stride: work.pitch,
                });
            }
        });
        work
    }
}

impl<T: Float> fmt::Display for Strips<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, " x {}", self.merges)
    }
}
