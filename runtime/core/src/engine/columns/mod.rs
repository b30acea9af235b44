//! Transforms down the columns of a matrix, a strip of them at a time, with no transposition.
//!
//! A real kind is a `dft` between the two matrices of its reductions. Columns never meet, so their
//! bits do not depend on how the strips are cut.

mod blocks;
mod short;

use super::crew::Crew;
use super::float::Float;
use super::fourier::column_fft::{ColumnFft, StripCuts};
use super::fourier::row_merges::RowMerges;
use super::fourier::{choice, row_order};
use super::kernels::Cpu;
use super::kernels::memory::{Band, OwnedStrip, Strip, cells};
use super::op_count::OpCount;
use super::request::LineRequest;
use crate::Error;
use crate::buffer::AlignedVec;
use alloc::vec::Vec;
use blocks::ReducingBlocks;
use core::fmt;
use core::iter::successors;
use kronel_maths::{Kind, Reduction};
use short::ShortColumns;

pub(crate) struct ColumnPlan<T: 'static> {
    /// Of the input, and of the output.
    rows: [usize; 2],
    /// The reals in a row.
    width: usize,
    cuts: StripCuts,
    way: ColumnMethod<T>,
    /// That of the merges.
    table: AlignedVec<T>,
}

enum ColumnMethod<T: 'static> {
    Short(ShortColumns<T>),
    /// With its scale.
    Fourier(ColumnFft<T>, T),
    Reduced(ReducingBlocks<T>, RowMerges<T>),
}

/// Adjacent columns of the output, and where they start in which matrix of the input.
struct Share<'a, T> {
    x: Option<&'a [T]>,
    first: usize,
    y: OwnedStrip<'a, T>,
}

impl<T: Float> ColumnPlan<T> {
    /// For matrices of this many columns, unless they are better transposed and taken as lines.
    pub(crate) fn new(request: LineRequest, columns: usize) -> Result<Option<Self>, Error> {
        Self::on(Cpu::detect(), request, columns)
    }

    pub(super) fn on(
        cpu: Cpu<T>,
        request: LineRequest,
        columns: usize,
    ) -> Result<Option<Self>, Error> {
        let line = request.line();
        if line.n > cpu.sizes.longest_column() || line.kind == Kind::Rdft {
            return Ok(None);
        }
        let (rows, parts) = ([line.elements_in().0, line.elements_out().0], line.elements_in().1);
        let plan =
            |way, table, cuts| Some(ColumnPlan { rows, width: columns * parts, cuts, way, table });
        if let Some(short) = ShortColumns::new(cpu, request, columns * parts) {
            let cuts = StripCuts::new::<T>(cpu.sizes, line.n, short.lanes, parts).in_whole_blocks();
            return Ok(plan(ColumnMethod::Short(short), AlignedVec::default(), cuts));
        }
        let steps: Vec<_> =
            successors(Reduction::of(line), |step| Reduction::of(step.core)).collect();
        let core = steps.last().map_or(line, |step| step.core);
        // Only a line can make use of the symmetries in a longer `dft`.
        if core.kind != Kind::Dft || !(2..=line.n + 1).contains(&core.n) {
            return Ok(None);
        }
        let Some(merging) = choice::columns(cpu, [core.n, columns], !steps.is_empty()) else {
            return Ok(None);
        };
        if steps.is_empty() {
            let fft = ColumnFft::new(cpu.sizes, &merging, core.inverse)?;
            let (table, cuts) = (fft.merges.table(request.scale)?, fft.cuts);
            return Ok(plan(ColumnMethod::Fourier(fft, T::from_f64(request.scale)), table, cuts));
        }
        let (kernels, radices) = (merging.kernels, &merging.radices[..]);
        let Some(ends) = ReducingBlocks::new(request, &steps, &row_order(radices, core.inverse)?)
        else {
            return Ok(None);
        };
        let merges = RowMerges::new((kernels, cpu.sizes), (1, radices), core.inverse, false);
        let (table, cuts) =
            (merges.table(1.0)?, StripCuts::new::<T>(cpu.sizes, core.n, kernels.lanes, parts));
        Ok(plan(ColumnMethod::Reduced(ends, merges), table, cuts))
    }

    /// The operations for one column.
    pub(crate) fn counts(&self) -> OpCount {
        match &self.way {
            ColumnMethod::Short(short) => short.counts,
            ColumnMethod::Fourier(fft, _) => {
                fft.counts + OpCount::MUL * (2 * fft.merges.written_rows().unwrap_or(0))
            }
            ColumnMethod::Reduced(ends, merges) => ends.counts() + merges.counts,
        }
    }

    pub(crate) fn scratch_len(&self) -> usize {
        match &self.way {
            ColumnMethod::Short(_) => 0,
            ColumnMethod::Fourier(fft, _) => fft.scratch_len(self.width),
            ColumnMethod::Reduced(_, merges) => merges.work_len(self.cuts.widest(self.width)),
        }
    }

    /// Transforms any number of matrices back to back, in place if there is no `x`.
    pub(crate) fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let is_shared = crew.shares::<T>(y.len()) > 1;
        if !is_shared && let ColumnMethod::Short(short) = &self.way {
            let (rows, width) = (y.len() / self.width, self.width);
            let y = Strip::whole(cells(y), rows, width);
            return short.run(x.map_or(y.into(), |x| Band::of(x, [rows, width], 0..width)), y);
        }
        let shares = self.shares(x, y);
        if is_shared {
            let work = |share, scratch: &mut [T]| self.transform(share, scratch);
            return crew.share(shares, scratch, self.scratch_len(), work);
        }
        for share in shares {
            self.transform(share, scratch);
        }
    }

    #[inline(always)]
    fn shares<'a>(
        &'a self,
        mut x: Option<&'a [T]>,
        mut y: &'a mut [T],
    ) -> impl Iterator<Item = Share<'a, T>> + Send {
        let width = self.width;
        let (mut input, mut output, mut first) = (None, None, width);
        core::iter::from_fn(move || {
            if first == width {
                let matrix = y.split_off_mut(..self.rows[1] * width)?;
                input = x.as_mut().map(|x| x.split_off(..self.rows[0] * width).expect("as many"));
                (output, first) = (Some(OwnedStrip::whole(matrix, self.rows[1], width)), 0);
            }
            let rest = output.as_mut()?;
            let taken = self.cuts.first(rest);
            let share = Share { x: input, first, y: rest.split_off(taken) };
            first += taken;
            Some(share)
        })
    }

    #[inline(never)]
    fn transform(&self, Share { x, first, y }: Share<'_, T>, scratch: &mut [T]) {
        let y = y.share();
        let x = match x {
            Some(x) => Band::of(x, [self.rows[0], self.width], first..first + y.width()),
            None => y.into(),
        };
        match &self.way {
            ColumnMethod::Short(short) => short.run(x, y),
            ColumnMethod::Fourier(fft, scale) => fft.run(x, y, (&self.table, *scale), scratch),
            ColumnMethod::Reduced(ends, merges) => {
                let (work, mixers) = (merges.work(scratch, y.width()), &merges.kernels.mixers);
                let rows = Strip::whole(work.cells, merges.rows, work.pitch);
                ends.before.run(mixers, (x, rows), true);
                merges.run(work, &self.table, &|_| {});
                ends.after.run(mixers, (rows.into(), y), false);
            }
        }
    }
}

impl<T: Float> fmt::Display for ColumnPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.way {
            ColumnMethod::Short(short) => short.fmt(f),
            ColumnMethod::Fourier(fft, _) => {
                write!(f, "{} columns, radix {}", fft.merges.kernels.name, fft.merges)
            }
            ColumnMethod::Reduced(_, merges) => {
                write!(f, "{} columns, reduced(radix {merges})", merges.kernels.name)
            }
        }
    }
}
