//! Transforms down the columns of a matrix, a strip of them at a time, with no transposition.
//!
//! Columns never meet, so their bits do not depend on how the strips are cut.

mod blocks;
mod reduced;
mod short;

use super::crew::Crew;
use super::float::Float;
use super::fourier::choice;
use super::fourier::column_fft::ColumnFft;
use super::fourier::strips::{OpenStrip, StripCuts, StripTask, Strips};
use super::kernels::Cpu;
use super::kernels::memory::{OwnedStrip, SharedBand, Strip, cells};
use super::op_count::OpCount;
use super::request::LineRequest;
use crate::buffer::{AlignedVec, OutOfMemory};
use core::fmt;
use core::iter::from_fn;
use kronel_maths::{Kind, Reduction};
use reduced::ReducedColumns;
pub(super) use short::ShortColumns;

pub(crate) struct ColumnPlan<T: 'static> {
    /// Of the input, and of the output.
    rows: [usize; 2],
    /// The reals in a row.
    width: usize,
    way: ColumnMethod<T>,
    /// That of the merges.
    table: AlignedVec<T>,
}

enum ColumnMethod<T: 'static> {
    Short(ShortColumns<T>, StripCuts),
    /// With its scale.
    Fourier(ColumnFft<T>, T),
    Reduced(ReducedColumns<T>, StripCuts),
}

impl<T: Float> ColumnPlan<T> {
    /// For matrices of this many columns, unless they are better transposed and taken as lines.
    pub(crate) fn new(request: LineRequest, columns: usize) -> Result<Option<Self>, OutOfMemory> {
        Self::on(Cpu::detect(), request, columns)
    }

    pub(super) fn on(
        cpu: Cpu<T>,
        request: LineRequest,
        columns: usize,
    ) -> Result<Option<Self>, OutOfMemory> {
        let line = request.line();
        if line.n > cpu.sizes.longest_column() || line.kind == Kind::Rdft {
            return Ok(None);
        }
        let (rows, parts) = ([line.elements_in().0, line.elements_out().0], line.elements_in().1);
        let plan = |way, table| Some(ColumnPlan { rows, width: columns * parts, way, table });
        if let Some(short) = ShortColumns::new(cpu, request, columns * parts, false) {
            let cuts = StripCuts::new::<T>(cpu.sizes, line.n, short.lanes, parts).adjacent();
            return Ok(plan(ColumnMethod::Short(short, cuts), AlignedVec::default()));
        }
        let steps = Reduction::down_to(line, &|_| false);
        let core = steps.last().map_or(line, |step| step.core);
        // Only a line can make use of the symmetries in a longer `dft`.
        if core.kind != Kind::Dft || !(2..=line.n + 1).contains(&core.n) {
            return Ok(None);
        }
        let Some(merging) = choice::columns(cpu, [core.n, columns], !steps.is_empty()) else {
            return Ok(None);
        };
        let (kernels, radices) = (merging.kernels, &merging.radices[..]);
        if steps.is_empty() {
            let passes = (merging.height, radices);
            let fft = ColumnFft::new((kernels, cpu.sizes), passes, core.inverse, true)?;
            let table = fft.merges.table(request.scale)?;
            return Ok(plan(ColumnMethod::Fourier(fft, T::from_f64(request.scale)), table));
        }
        let Some(reduced) = ReducedColumns::new(cpu.sizes, (request, &steps), &merging)? else {
            return Ok(None);
        };
        let (table, cuts) = (
            reduced.merges.table(1.0)?,
            StripCuts::new::<T>(cpu.sizes, core.n, kernels.lanes, parts),
        );
        Ok(plan(ColumnMethod::Reduced(reduced, cuts), table))
    }

    /// The operations for one column.
    pub(crate) fn counts(&self) -> OpCount {
        match &self.way {
            ColumnMethod::Short(short, _) => short.counts,
            ColumnMethod::Fourier(fft, _) => {
                fft.counts + OpCount::MUL * (2 * fft.merges.written_rows().unwrap_or(0))
            }
            ColumnMethod::Reduced(reduced, _) => reduced.counts(),
        }
    }

    pub(crate) fn scratch_len(&self) -> usize {
        match &self.way {
            ColumnMethod::Short(..) => 0,
            ColumnMethod::Fourier(fft, _) => fft.scratch_len(self.width),
            ColumnMethod::Reduced(ReducedColumns { merges, .. }, cuts) => {
                let rows = self.rows[0].max(self.rows[1]);
                cuts.scratch_len([rows, self.width], &|width| merges.work_len(width))
            }
        }
    }

    /// Transforms any number of matrices back to back, in place if there is no `x`.
    pub(crate) fn run<'a>(
        &self,
        mut x: Option<&'a [T]>,
        mut y: &'a mut [T],
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        let (crew, width) = (crew.for_work::<T>(y.len()), self.width);
        let threads = crew.threads();
        if let (ColumnMethod::Short(short, _), 1) = (&self.way, threads) {
            let rows = y.len() / width;
            let y = Strip::whole(cells(y), rows, width);
            return short.run(x.map_or(y.into(), |x| SharedBand::whole(x, rows, width).into()), y);
        }
        if threads > 1 {
            let strips = from_fn(move || self.next_matrix(&mut x, &mut y, threads)).flatten();
            let work = |strip, scratch: &mut [T]| self.transform(strip, scratch);
            return crew.share(strips, scratch, self.scratch_len(), work);
        }
        while let Some(strips) = self.next_matrix(&mut x, &mut y, 1) {
            for strip in strips {
                self.transform(strip, scratch);
            }
        }
    }

    /// Takes the first matrix off each side, and cuts it.
    #[inline(always)]
    fn next_matrix<'a>(
        &self,
        x: &mut Option<&'a [T]>,
        y: &mut &'a mut [T],
        threads: usize,
    ) -> Option<Strips<'a, T>> {
        let ([inputs, outputs], width) = (self.rows, self.width);
        let y = OwnedStrip::whole(y.split_off_mut(..outputs * width)?, outputs, width);
        let x = x.as_mut().map(|x| x.split_off(..inputs * width).expect("as many"));
        let x = x.map(|x| SharedBand::whole(x, inputs, width));
        Some(match &self.way {
            ColumnMethod::Fourier(fft, _) => fft.strips((x, y), threads),
            ColumnMethod::Short(_, cuts) | ColumnMethod::Reduced(_, cuts) => cuts.cut(x, y),
        })
    }

    #[inline(always)]
    fn transform(&self, strip: StripTask<'_, T>, scratch: &mut [T]) {
        strip.run(scratch, |strip @ OpenStrip { x, y, .. }, scratch| match &self.way {
            ColumnMethod::Short(short, _) => short.run(x, y),
            ColumnMethod::Fourier(fft, scale) => {
                fft.transform(strip, (&self.table, *scale), scratch)
            }
            ColumnMethod::Reduced(reduced, _) => reduced.run((x, y), &self.table, scratch),
        });
    }
}

impl<T: Float> fmt::Display for ColumnPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.way {
            ColumnMethod::Short(short, _) => short.fmt(f),
            ColumnMethod::Fourier(fft, _) => {
                write!(f, "{} columns, radix {}", fft.merges.kernels.name, fft.merges)
            }
            ColumnMethod::Reduced(ReducedColumns { merges, .. }, _) => {
                write!(f, "{} columns, reduced(radix {merges})", merges.kernels.name)
            }
        }
    }
}
