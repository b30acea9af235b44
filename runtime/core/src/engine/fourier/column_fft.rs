//! The `dft` down each column of a matrix, a [strip](super::strips) at a time.
//!
//! It takes the steps of a [staged](super::staged) transform with a column in each lane, and so has
//! the bits of the one with its radices.
//!
//! Its first pass reorders the rows, so in place it needs a work array in scratch, and narrow strips.
//! Otherwise it works in the output, on runs so long that memory keeps up with the arithmetic.

use super::method::{Data, DftProblem, Merging};
use super::row_merges::{RowMerges, source_order};
use super::strips::{OpenStrip, StripCuts, Strips};
use crate::buffer::OutOfMemory;
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::columns::{self, ColumnKernel};
use crate::engine::kernels::memory::{Band, OwnedStrip, SharedBand, Strip};
use crate::engine::kernels::radices::RadixKernel;
use crate::engine::op_count::OpCount;
use crate::engine::{Crew, Float};
use alloc::vec::Vec;

pub struct ColumnFft<T: 'static> {
    pub merges: RowMerges<T>,
    /// For strips that work in scratch.
    pub cuts: StripCuts,
    /// The most reals in a row of a strip that works in the output.
    widest: usize,
    first: &'static RadixKernel<ColumnKernel<T>>,
    /// The first row of each butterfly of the first pass, in the order that the merges expect.
    order: Vec<u32>,
    /// The rows from one of its inputs to the next.
    step: usize,
    inverse: bool,
    /// For one column.
    pub counts: OpCount,
}

/// The twiddle factors of the merges, and the scale that they hold.
pub type ScaledTable<'a, T> = (&'a [T], T);

impl<T: Float> ColumnFft<T> {
    /// The kernels must have a first pass down columns for the `first` radix. Unless it `writes`, it
    /// has only [`Self::merge`].
    pub fn new(
        (kernels, sizes): (&'static Kernels<T>, &Sizes),
        (first, radices): (usize, &[usize]),
        inverse: bool,
        writes: bool,
    ) -> Result<Self, OutOfMemory> {
        let (pass, order) = (&kernels.columns[first], source_order(radices, inverse)?);
        let merges = RowMerges::new((kernels, sizes), (first, radices), inverse, writes);
        Ok(ColumnFft {
            cuts: StripCuts::new::<T>(sizes, merges.rows, kernels.lanes, 2),
            widest: sizes.widest_strip / size_of::<T>(),
            counts: pass.size.counts().on_complex_data(first) * order.len() + merges.counts,
            first: pass,
            step: order.len(),
            merges,
            order,
            inverse,
        })
    }

    /// For the middle matrix of a four-step transform.
    pub fn of_four_steps(
        sizes: &Sizes,
        problem: DftProblem,
        merging: &Merging<T>,
    ) -> Result<Self, OutOfMemory> {
        let (passes, writes) =
            ((merging.radices[0], &merging.radices[1..]), problem.data == Data::Complex);
        let fft = Self::new((merging.kernels, sizes), passes, problem.inverse, writes)?;
        let share = 2 * problem.data.bins(merging.height) / sizes.fewest_strips;
        let cached = sizes.strip / size_of::<T>() / fft.merges.rows;
        Ok(ColumnFft { cuts: fft.cuts.at_most(share.max(cached)), ..fft })
    }

    /// From now on the input comes sorted. Fills `places` with where each row must be.
    pub fn sort_input(&mut self, places: &mut [u32]) {
        let radix = self.merges.start;
        for (first, place) in self.order.iter_mut().zip((0..).step_by(radix)) {
            (0..radix).for_each(|j| places[*first as usize + j * self.step] = place + j as u32);
            *first = place;
        }
        self.step = 1;
    }

    /// For matrices that have this many reals in a row.
    pub fn scratch_len(&self, width: usize) -> usize {
        self.cuts.scratch_len([self.merges.rows, width], &|width| self.merges.work_len(width / 2))
    }

    /// The strips of a matrix, of which each of so many `threads` should have one.
    #[inline]
    pub fn strips<'a>(
        &self,
        (x, y): (Option<SharedBand<'a, T>>, OwnedStrip<'a, T>),
        threads: usize,
    ) -> Strips<'a, T> {
        let is_free = x.is_some() || self.step == 1;
        let widest = if threads > 1 { self.widest.min(y.width() / threads) } else { self.widest };
        self.cuts.in_output(if is_free { widest } else { 0 }).cut(x, y)
    }

    /// Transforms the columns of a matrix, in place if there is no `x`.
    pub fn run(
        &self,
        sides: (Option<SharedBand<'_, T>>, OwnedStrip<'_, T>),
        table: ScaledTable<'_, T>,
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        let width = sides.1.width();
        let crew = crew.for_work::<T>(width * self.merges.rows);
        let strips = self.strips(sides, crew.threads());
        crew.share(strips, scratch, self.scratch_len(width), |strip, scratch| {
            strip.run(scratch, |strip, scratch| self.transform(strip, table, scratch));
        });
    }

    #[inline(always)]
    pub fn transform(&self, strip: OpenStrip<'_, T>, table: ScaledTable<'_, T>, scratch: &mut [T]) {
        let OpenStrip { x, y, in_output } = strip;
        let work = if in_output { y } else { self.merges.work(scratch, y.width() / 2) };
        self.merge(x, work, table.0);
        self.merges.write(work, table, y);
    }

    /// Fills `work` from `x`, and runs the merges that work in place.
    #[inline]
    pub fn merge(&self, x: Band<'_, T>, work: Strip<'_, T>, table: &[T]) {
        self.merges.run(work, table, &|rows| {
            let firsts = &self.order[rows.start / self.merges.start..];
            columns::run(self.first, (x, work.part(rows)), (firsts, self.step), self.inverse);
        });
    }
}
